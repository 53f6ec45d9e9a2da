"""A comparison with the formulas, as text."""

from collections.abc import Iterator

from dynsim.output.figures import ComparedStop, ComparisonData
from dynsim.output.text import Block, Cell, Line, TextTable, assumed, per_cent, warning_lines
from dynsim.units.display import format_quantity

_TERMS = (
    ("torque", "brake torque", "N*m"),
    ("load_torque", "load torque", "N*m"),
    ("inertia", "inertia", "kg*m^2"),
    ("speed", "shaft speed", "rad/s"),
    ("delay", "delay", "s"),
)


def blocks(comparison: ComparisonData, units: str) -> Iterator[Block]:
    if comparison.name:
        yield Line(f"{comparison.name}\n", "title")
    if defaults := assumed(comparison.get("assumptions")):
        yield Line(f"{defaults}\n", "aside")
    for direction, doing in (("lower", "Lowering"), ("lift", "Lifting")):
        if (stop := comparison[direction]) is not None:
            yield from _stop_text(doing, stop, units)
    yield Line(
        "A formula's time is delay + inertia * speed in rad/s / (brake torque -/+ load torque)."
    )
    yield Line(
        "The deviation is the formula's time divided by the simulated time, minus 1. A "
        "negative deviation is optimistic."
    )
    yield Line(
        "The effects are removed one by one, from the top down. The brackets show the "
        "simulated time after each removal."
    )
    yield from warning_lines(comparison.warnings)


def _stop_text(doing: str, stop: ComparedStop, units: str) -> Iterator[Block]:

    formulas = list(stop.normative.values())
    rows: list[list[Cell]] = []
    for label, key, unit in (("Time", "braking_time", "s"), ("Distance", "braking_distance", "m")):
        cells = [format_quantity(each[key], unit, units) for each in (stop, *formulas)]
        rows.append([label, *cells])
    for label, key in (
        ("Deviation in distance", "distance_deviation"),
        ("Deviation in time", "deviation"),
    ):
        rows.append([label, "", *(per_cent(each[key]) for each in formulas)])
    before = stop.braking_time
    for cause, simpler in stop.without.items():
        time = simpler.braking_time
        shares = [each.shares[cause] for each in formulas]
        if cause not in ("faults", "control") or time != before or any(shares):
            shown = "no stop" if time is None else format_quantity(time, "s", units)
            rows.append([f"  from {cause.replace('_', ' ')}", f"({shown})", *map(per_cent, shares)])
        before = time
    rows.append(["  from the formula", "", *(per_cent(each.shares.formula) for each in formulas)])
    for key, label, unit in _TERMS:
        cells = [format_quantity(each.terms[key], unit, units) for each in formulas]
        rows.append([f"Formula's {label}", "", *cells])
    yield TextTable(f"{doing}: {stop.outcome}", ["", "simulated", *stop.normative], rows)
