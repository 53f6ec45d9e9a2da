"""`dynsim compare`."""

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    PlotOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
    check_outputs,
    load,
)
from dynsim.cli.output import note, print_blocks, print_json
from dynsim.cli.progress import stop_progress


def command(
    scenario: ScenarioArgument,
    settings: SetOption = None,
    units: UnitsOption = DEFAULT_UNITS,
    plot: PlotOption = None,
    as_json: JsonOption = False,
) -> None:
    """Compare simulated stops with the handbook formula, and explain the difference."""
    from dynsim.studies.compare.run import compare

    loaded = load(scenario, settings)
    check_outputs(None, plot, inputs=[scenario])
    with stop_progress():
        comparison = compare(loaded)
    if plot is not None:
        comparison.plot(plot)
        note(f"Saved {plot}")
    if as_json:
        print_json(comparison.to_dict())
    else:
        print_blocks(comparison.blocks(units))
