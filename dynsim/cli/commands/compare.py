"""`dynsim compare`."""

from typing import Any

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    PlotOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
    check_targets,
    load,
)
from dynsim.cli.output import note, print_json, print_table, print_warnings, say

_TERMS = (
    ("torque", "brake torque", "N*m"),
    ("load_torque", "load torque", "N*m"),
    ("inertia", "inertia", "kg*m^2"),
    ("speed", "shaft speed", "rad/s"),
    ("delay", "delay", "s"),
)


def command(
    scenario: ScenarioArgument,
    settings: SetOption = None,
    units: UnitsOption = DEFAULT_UNITS,
    plot: PlotOption = None,
    as_json: JsonOption = False,
) -> None:
    """Set simulated stops beside the handbook's, and say why they differ."""
    from dynsim.studies.compare.run import compare

    loaded = load(scenario, settings)
    if plot is not None:
        from dynsim.plots.compare import plot_comparison
        from dynsim.plots.style import check_picture, save

        check_targets(plot, inputs=[scenario])
        check_picture(plot)
    comparison = compare(loaded)
    if plot is not None:
        save(plot_comparison(comparison), plot)
        note(f"Saved {plot}")
    if as_json:
        print_json(comparison.to_dict())
        return
    if comparison.name:
        say(f"{comparison.name}\n", "bold")
    for direction, doing in (("lower", "Lowering"), ("lift", "Lifting")):
        if (stop := comparison[direction]) is not None:
            _print_stop(doing, stop, units)
    say("A formula's time: delay + inertia * speed in rad/s / (brake torque -/+ load torque).")
    say("Deviation: the formula's time over the simulated one, less 1. Negative is optimistic.")
    say("Causes are taken out from the top down; in brackets is the time that is then simulated.")
    print_warnings(comparison.warnings)


def _percent(value: float | None) -> str | None:
    return None if value is None else f"{round(100 * value, 1) + 0.0:+.1f} %"


def _print_stop(doing: str, stop: Any, units: str) -> None:
    from dynsim.units.display import format_quantity

    formulas = list(stop.normative.values())
    rows: list[list[Any]] = []
    for label, key, unit in (("Time", "braking_time", "s"), ("Distance", "braking_distance", "m")):
        cells = [format_quantity(each[key], unit, units) for each in (stop, *formulas)]
        rows.append([label, *cells])
    for label, key in (("Deviation in distance", "distance_deviation"), ("Deviation", "deviation")):
        rows.append([label, "", *(_percent(each[key]) for each in formulas)])
    before = stop.braking_time
    for cause, simpler in stop.without.items():
        time = simpler.braking_time
        shares = [each.shares[cause] for each in formulas]
        if cause not in ("faults", "control") or time != before or any(shares):
            shown = "no stop" if time is None else format_quantity(time, "s", units)
            rows.append([f"  from {cause.replace('_', ' ')}", f"({shown})", *map(_percent, shares)])
        before = time
    rows.append(["  from the formula", "", *(_percent(each.shares.formula) for each in formulas)])
    for key, label, unit in _TERMS:
        cells = [format_quantity(each.terms[key], unit, units) for each in formulas]
        rows.append([f"Formula's {label}", "", *cells])
    print_table(["", "simulated", *stop.normative], rows, title=f"{doing}: {stop.outcome}")
