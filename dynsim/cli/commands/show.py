"""`dynsim show`."""

from typing import Annotated

import typer

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import (
    ResultArgument,
)
from dynsim.cli.output import print_table


@with_outputs
def command(
    outputs: Outputs,
    file: ResultArgument,
    arrays: Annotated[bool, typer.Option("--arrays", help="Also list the arrays.")] = False,
) -> None:
    """Print the summary of a saved result."""
    from dynsim.result.result import load_result

    result = load_result(file)
    outputs.check(file)
    outputs.deliver(result)
    if arrays and not outputs.as_json:
        rows = [
            (name, " x ".join(map(str, series.values.shape)), series.units, series.description)
            for name, series in result.series.items()
        ]
        print_table(["name", "shape", "unit", ""], rows, title="Arrays", align="lrll")
