"""`dynsim duty`."""

from typing import Annotated

import typer

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    OutputOption,
    PlotOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
    check_outputs,
    load,
)
from dynsim.cli.progress import progress
from dynsim.cli.results import deliver

CsvOption = Annotated[
    str | None, typer.Option("--csv", metavar="FILE", help="Save a row for each stop, in SI.")
]


def command(
    scenario: ScenarioArgument,
    output: OutputOption = None,
    csv: CsvOption = None,
    picture: PlotOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    units: UnitsOption = DEFAULT_UNITS,
) -> None:
    """Run a duty cycle, carrying heat and wear from stop to stop."""
    loaded = load(scenario, settings)
    check_outputs(output, picture, csv, inputs=[scenario])

    from dynsim.studies.duty.run import simulate_duty

    with progress("Stops") as update:
        result = simulate_duty(loaded, progress=update)
    deliver(result, units, as_json, output=output, picture=picture, csv=csv)
