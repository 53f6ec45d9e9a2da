"""`dynsim modes`."""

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
from dynsim.cli.results import deliver

HeldOption = Annotated[
    list[str] | None,
    typer.Option(
        "--held",
        metavar="BRAKE",
        help="Let this brake hold its shaft. You may repeat this option. By default, the brakes "
        "without a trigger hold.",
    ),
]


def command(
    scenario: ScenarioArgument,
    held: HeldOption = None,
    output: OutputOption = None,
    picture: PlotOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    units: UnitsOption = DEFAULT_UNITS,
) -> None:
    """Compute the natural frequencies and mode shapes, with the brakes open and closed."""
    loaded = load(scenario, settings)
    check_outputs(output, picture, inputs=[scenario])

    from dynsim.studies.natural_modes import natural_modes

    result = natural_modes(loaded, held=held or None)
    deliver(result, units, as_json, output=output, picture=picture)
