"""`dynsim life`."""

from typing import Annotated

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import (
    ScenarioArgument,
    SetOption,
    load,
    text_option,
)
from dynsim.cli.progress import progress

_BRAKE = text_option("--brake", "NAME", "Choose this brake, if there are several band brakes.")


@with_outputs
def command(
    outputs: Outputs,
    scenario: ScenarioArgument,
    brake: Annotated[str | None, _BRAKE] = None,
    settings: SetOption = None,
) -> None:
    """Estimate the life of each pad of a band, and say when to adjust or swap the pads."""
    from dynsim.studies.life.wearing import simulate_life

    loaded = load(scenario, settings)
    outputs.check(scenario)
    with progress("Steps of wear") as update:
        result = simulate_life(loaded, brake=brake, progress=update)
    outputs.deliver(result)
