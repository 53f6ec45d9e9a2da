"""`dynsim duty`."""

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import ScenarioArgument, SetOption, load
from dynsim.cli.progress import progress


@with_outputs
def command(outputs: Outputs, scenario: ScenarioArgument, settings: SetOption = None) -> None:
    """Run a duty cycle, carrying heat and wear from stop to stop."""
    from dynsim.studies.duty.cycle import simulate_duty

    loaded = load(scenario, settings)
    outputs.check(scenario)
    with progress("Stops") as update:
        result = simulate_duty(loaded, progress=update)
    outputs.deliver(result)
