"""`dynsim modes`."""

from typing import Annotated

import typer

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import (
    ScenarioArgument,
    SetOption,
    load,
)

HeldOption = Annotated[
    list[str] | None,
    typer.Option(
        "--held",
        metavar="BRAKE",
        help="Let this brake hold its shaft. You may repeat this option. By default, the brakes "
        "without a trigger hold.",
    ),
]


@with_outputs
def command(
    outputs: Outputs,
    scenario: ScenarioArgument,
    held: HeldOption = None,
    settings: SetOption = None,
) -> None:
    """Compute the natural frequencies and mode shapes, with the brakes open and closed."""
    from dynsim.studies.natural_modes import natural_modes

    loaded = load(scenario, settings)
    outputs.check(scenario)
    outputs.deliver(natural_modes(loaded, held=held or None))
