"""`dynsim solve`."""

from typing import Annotated

import typer

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    PlotOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
    check_outputs,
    overrides,
)
from dynsim.cli.output import note, print_blocks, print_json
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


def command(
    scenario: ScenarioArgument,
    key: KeyOption,
    target: TargetOption,
    between: BetweenOption = None,
    settings: SetOption = None,
    picture: PlotOption = None,
    as_json: JsonOption = False,
    units: UnitsOption = DEFAULT_UNITS,
) -> None:
    """Find the value of one key that gives a wanted result."""
    check_outputs(None, picture, inputs=[scenario])

    from dynsim.studies.solving import solve

    with progress("Values tried") as update:
        found = solve(
            scenario, key, target, between=between, overrides=overrides(settings), progress=update
        )
    if picture is not None:
        found.plot(picture, units=units)
        note(f"Saved {picture}")
    if as_json:
        print_json(found.to_dict())
    else:
        print_blocks(found.blocks(units))
    if found.value is None:
        raise typer.Exit(1)
