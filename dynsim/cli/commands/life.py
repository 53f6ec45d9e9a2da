"""`dynsim life`."""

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
from dynsim.cli.progress import progress
from dynsim.cli.results import deliver

CsvOption = Annotated[
    str | None,
    typer.Option("--csv", metavar="FILE", help="Save a row for each step of wear, in SI."),
]


def command(
    scenario: ScenarioArgument,
    brake: Annotated[
        str | None,
        typer.Option(
            "--brake", metavar="NAME", help="Choose this brake, if there are several band brakes."
        ),
    ] = None,
    output: OutputOption = None,
    csv: CsvOption = None,
    picture: PlotOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    units: UnitsOption = DEFAULT_UNITS,
) -> None:
    """Estimate the life of each pad of a band, and say when to adjust or swap the pads."""
    loaded = load(scenario, settings)
    check_outputs(output, picture, csv, inputs=[scenario])

    from dynsim.studies.life.run import simulate_life

    with progress("Steps of wear") as update:
        result = simulate_life(loaded, brake=brake, progress=update)
    deliver(result, units, as_json, output=output, picture=picture, csv=csv)
