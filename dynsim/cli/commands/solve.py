"""`dynsim solve`."""

from typing import Annotated

import typer

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import (
    ScenarioArgument,
    SetOption,
    overrides,
)
from dynsim.cli.progress import progress

KeyOption = Annotated[
    str,
    typer.Option("--for", metavar="KEY", help="Solve for this key. It need not be in the file."),
]
TargetOption = Annotated[
    str,
    typer.Option(
        "--target",
        metavar="QUANTITY=VALUE",
        help='Name a result of `run` or `brake` and its wanted value, as in "stopping_distance=0.5 '
        'm".',
    ),
]
BetweenOption = Annotated[
    tuple[str, str] | None,
    typer.Option("--between", metavar="LOW HIGH", help="Search between these two values."),
]


@with_outputs
def command(
    outputs: Outputs,
    scenario: ScenarioArgument,
    key: KeyOption,
    target: TargetOption,
    between: BetweenOption = None,
    settings: SetOption = None,
) -> None:
    """Find the value of one key that gives a wanted result."""
    from dynsim.studies.solving import solve

    outputs.check(scenario)
    with progress("Values tried") as update:
        found = solve(
            scenario, key, target, between=between, overrides=overrides(settings), progress=update
        )
    outputs.deliver(found)
    if found.value is None:
        raise typer.Exit(1)
