"""`dynsim modes`."""

from typing import Annotated

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import (
    ScenarioArgument,
    SetOption,
    load,
    text_option,
)

_HELD = text_option(
    "--held",
    "BRAKE",
    "Let this brake hold its shaft. You may repeat this option. By default, the brakes without a "
    "trigger hold.",
)


@with_outputs
def command(
    outputs: Outputs,
    scenario: ScenarioArgument,
    held: Annotated[list[str] | None, _HELD] = None,
    settings: SetOption = None,
) -> None:
    """Compute the natural frequencies and mode shapes, with the brakes open and closed."""
    from dynsim.studies.natural_modes import natural_modes

    loaded = load(scenario, settings)
    outputs.check(scenario)
    outputs.deliver(natural_modes(loaded, held=held or None))
