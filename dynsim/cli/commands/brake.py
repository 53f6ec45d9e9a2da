"""`dynsim brake`."""

from typing import Annotated

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import (
    ScenarioArgument,
    SetOption,
    load,
    text_option,
)

_SPEED = text_option(
    "--speed",
    "SPEED",
    'Rate each brake at this speed of its shaft, as in "710 rpm". The default is the speed before '
    "the stop.",
)


@with_outputs
def command(
    outputs: Outputs,
    scenario: ScenarioArgument,
    settings: SetOption = None,
    speed: Annotated[str | None, _SPEED] = None,
) -> None:
    """Give the static loads and rate each brake, with no simulation."""
    from dynsim.studies.rating.figures import rate_brakes

    loaded = load(scenario, settings, must_run=False)
    outputs.check(scenario)
    outputs.deliver(rate_brakes(loaded, speed=speed))
