"""`dynsim compare`."""

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import ScenarioArgument, SetOption, load
from dynsim.cli.progress import stop_progress


@with_outputs
def command(outputs: Outputs, scenario: ScenarioArgument, settings: SetOption = None) -> None:
    """Compare simulated stops with the handbook formula, and explain the difference."""
    from dynsim.studies.compare.comparing import compare

    loaded = load(scenario, settings)
    outputs.check(scenario)
    with stop_progress():
        comparison = compare(loaded)
    outputs.deliver(comparison)
