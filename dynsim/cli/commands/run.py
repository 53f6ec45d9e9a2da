"""`dynsim run`."""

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
    VerboseOption,
    check_outputs,
    load,
)
from dynsim.cli.progress import stop_progress
from dynsim.cli.results import deliver

MethodOption = Annotated[
    str | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="Integrate with auto, compiled, or SciPy's RK45, RK23, DOP853, LSODA, Radau or BDF.",
    ),
]


def command(
    scenario: ScenarioArgument,
    output: OutputOption = None,
    settings: SetOption = None,
    method: MethodOption = None,
    picture: PlotOption = None,
    as_json: JsonOption = False,
    units: UnitsOption = DEFAULT_UNITS,
    verbose: VerboseOption = False,
) -> None:
    """Simulate one stop."""
    chosen = [] if method is None else [f"solver.method={method}"]
    loaded = load(scenario, [*(settings or ()), *chosen])
    check_outputs(output, picture, inputs=[scenario])

    from dynsim.studies.stop.simulate import simulate

    with stop_progress():
        result = simulate(loaded)
    deliver(result, units, as_json, output=output, picture=picture, verbose=verbose)
