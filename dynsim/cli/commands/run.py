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
    check_outputs,
    load,
)
from dynsim.cli.output import note
from dynsim.cli.results import print_result

MethodOption = Annotated[
    str | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="auto, compiled, or scipy's RK45, RK23, DOP853, LSODA, Radau or BDF.",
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
) -> None:
    """Simulate one stop."""
    chosen = [] if method is None else [f"solver.method={method}"]
    loaded = load(scenario, [*(settings or ()), *chosen])
    check_outputs(output, picture, inputs=[scenario])

    from dynsim.studies.stop import simulate

    result = simulate(loaded)
    if output is not None:
        result.save(output)
    if picture is not None:
        from dynsim.plots import plot

        plot(result, picture, units=units)
    print_result(result, units, as_json)
    if saved := [name for name in (output, picture) if name is not None]:
        note(f"Saved {' and '.join(saved)}")
