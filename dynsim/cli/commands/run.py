"""`dynsim run`."""

from typing import Annotated

import typer

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import (
    ScenarioArgument,
    SetOption,
    load,
)
from dynsim.cli.progress import stop_progress

MethodOption = Annotated[
    str | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="Integrate with auto, compiled, or SciPy's RK45, RK23, DOP853, LSODA, Radau or BDF.",
    ),
]


@with_outputs
def command(
    outputs: Outputs,
    scenario: ScenarioArgument,
    settings: SetOption = None,
    method: MethodOption = None,
) -> None:
    """Simulate one stop."""
    from dynsim.studies.simulate import simulate

    chosen = [] if method is None else [f"solver.method={method}"]
    loaded = load(scenario, [*(settings or ()), *chosen])
    outputs.check(scenario)
    with stop_progress():
        result = simulate(loaded)
    outputs.deliver(result)
