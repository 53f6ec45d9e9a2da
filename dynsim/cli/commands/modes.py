"""`dynsim modes`."""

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

HeldOption = Annotated[
    list[str] | None,
    typer.Option(
        "--held",
        metavar="BRAKE",
        help="A brake that holds; may be repeated. Default: those without a trigger.",
    ),
]


def command(
    scenario: ScenarioArgument,
    held: HeldOption = None,
    output: OutputOption = None,
    picture: PlotOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    units: UnitsOption = DEFAULT_UNITS,
) -> None:
    """Natural frequencies and mode shapes, brakes open and held."""
    loaded = load(scenario, settings)
    check_outputs(output, picture, inputs=[scenario])

    from dynsim.studies.modes import natural_modes

    result = natural_modes(loaded, held=held or None)
    if picture is not None:
        from dynsim.plots import plot

        plot(result, picture, units=units)
    if output is not None:
        result.save(output)
    print_result(result, units, as_json)
    if saved := [name for name in (output, picture) if name is not None]:
        note(f"Saved {' and '.join(saved)}")
