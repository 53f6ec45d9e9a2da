"""`dynsim run`."""

from pathlib import Path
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
    check_targets,
    load,
)
from dynsim.cli.output import note
from dynsim.cli.results import print_result
from dynsim.errors import InputError

MethodOption = Annotated[
    str | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="auto, compiled, or scipy's RK45, RK23, DOP853, LSODA, Radau or BDF.",
    ),
]

# An HDF5 file under such a name is a slip, and may replace a scenario or one of its tables.
_OTHER_FORMATS = (".toml", ".csv", ".txt", ".json", ".html", ".png", ".svg", ".pdf")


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
    check_targets(output, picture, inputs=[scenario])
    if output is not None and Path(output).suffix.lower() in _OTHER_FORMATS:
        raise InputError(
            f"-o {output}: the result is an HDF5 file, so name it .h5; for other formats there "
            "are --plot, --json and `dynsim export`"
        )
    if picture is not None:
        from dynsim.plots.style import check_picture

        check_picture(picture)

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
