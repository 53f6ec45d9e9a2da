"""A duty cycle: the meaning of its figures, and its text."""

from collections.abc import Iterator, Mapping
from typing import Any

from dynsim.output import glossary
from dynsim.output.data import ResultData
from dynsim.output.glossary import Term
from dynsim.output.outcomes import PUSHING, SLACK, sentence
from dynsim.output.overview import overview
from dynsim.output.summary import CONSERVATIVE
from dynsim.output.text import Block, TextTable
from dynsim.text.reading import printable
from dynsim.units.display import format_quantity

_GROUPS = ("brakes", "drive")
_IN_HEADLINE = ("outcome", "passed", "first_failure", "slack_rope", "unchecked_limits")

TERMS: dict[str, Term] = {
    "passed": Term("", "Passed", "no stop or travel of a duty failed"),
    "stops": Term("1", "Stops made", "a duty ends early at a load not held or a spent pad"),
    "planned_stops": Term("1", "Stops planned", "repeats x the stops of one cycle"),
    "failed_stops": Term("1", "Stops that failed", "with the travel before each"),
    "first_failure.stop": Term("1", "Stop", "the first to fail, or the next after a failed travel"),
    "first_failure.cycle": Term("1", "Cycle", "in which that happened, from 1"),
    "first_failure.operation": Term("1", "Operation", "its place in the list, from 1"),
    "first_failure.reason": Term("", "Reason", "a sentence"),
    "duration": Term("s", "Duration", "of all travels, stops and waits"),
    "longest_final_stop_time": Term("s", "Longest final stop time", "of any stop"),
    "longest_stopping_distance": Term("m", "Longest stopping distance", "of any stop"),
    "unchecked_limits": Term("1", "Limits not checked", "each has a warning that says why"),
    "longest_braking_time": Term("s", "Longest braking time", "of any stop"),
    "longest_braking_distance": Term("m", "Longest braking distance", "of any stop"),
    "least_holding_margin": Term("1", "Least holding margin", "at the end of any stop"),
    "brakes.*.travel_energy": Term("J", "Energy in travel", "taken while holding a steady speed"),
    "brakes.*.wear_limit": Term("m", "Wear limit", "at which a pad is spent"),
    "brakes.*.most_worn_pad.*": Term(
        "1", "Most worn pad", "`band` and `pad` that will be spent first, from 1"
    ),
    "brakes.*.life": Term("1", "Its life in cycles", "at the mean wear of this duty"),
    "brakes.*.pad_life": Term("1", "Pad life", "in cycles, by band and pad"),
}

# Unit and description, by the last part of an array's name.
BY_STOP: dict[str, tuple[str, str]] = {
    "stop": ("1", "Stop number"),
    "cycle": ("1", "Cycle number"),
    "start_time": ("s", "Time of the stop command, from the start of the duty"),
    "position": ("m", "Of the hook at the command, above its start"),
    "load_mass": ("kg", "Mass on the hook, with any string"),
    "hook_speed": ("m/s", "Before the command, upward"),
    "braking_time": ("s", "From the command to the first standstill"),
    "braking_distance": ("m", "Hook travel over that time"),
    "peak_deceleration": ("m/s^2", "Of the hook, against the initial motion"),
    "peak_rope_force": ("N", "Of all falls at the hook"),
    "holding_margin": ("1", "Static torque of the brakes over that of the load, after the stop"),
    "energy_residual": ("1", "What the stop's energy balance misses, over the energy dissipated"),
    "final_stop_time": ("s", "From the command to the last standstill"),
    "stopping_distance": ("m", "From the hook's highest point to its lowest"),
    "peak_acceleration": ("m/s^2", "Of any conveyance, in either direction"),
    "highest_rope_force": ("N", "Of all falls of any rope, at either end"),
    "lowest_rope_force": ("N", "Of all falls of any rope; 0 if one goes slack"),
    "outcome": ("1", "How the stop ended"),
    "failed": ("1", "1 if the stop, or the travel before it, broke a limit or was not held"),
    "energy": ("J", "Taken by the brake in the stop"),
    "travel_energy": ("J", "Taken by the brake in steady travel since the stop before"),
    "start_temperature": ("K", "Surface of the hottest pad at the command"),
    "peak_temperature": ("K", "Surface plus flash, in the stop or the travel before it"),
    "peak_rim_temperature": ("K", "Surface of the rim, in the stop or the travel before it"),
    "peak_rim_stress": ("Pa", "Thermal, at its surface, in the stop or the travel before it"),
    "wear": ("m", "Of the most worn pad, since the start of the duty"),
}


def term(key: str) -> Term:
    return glossary.term(key, TERMS)


def blocks(result: ResultData, units: str) -> Iterator[Block]:
    return overview(result, headline(result), text_tables(result, units), not result.summary.passed)


def headline(result: ResultData) -> str:
    summary, cautions = result.summary, []
    if summary.get("slack_rope"):
        cautions.append(sentence(SLACK if summary.lowest_rope_force >= 0 else PUSHING))
    if count := summary.get("unchecked_limits"):
        cautions.append(f"{count} limit{' was' if count == 1 else 's were'} NOT CHECKED.")
    return " ".join([_verdict(result), *cautions])


def _verdict(result: ResultData) -> str:
    summary, failure = result.summary, result.summary.first_failure
    if failure is None:
        made = "The stop is" if summary.stops == 1 else f"All {summary.stops} stops are"
        return f"{made} held, and no limit is broken."
    where = "after the last stop" if failure.stop is None else f"at stop {failure.stop}"
    place = f"cycle {failure.cycle}, operation {failure.operation}"
    is_whole = summary.outcome == "held" and summary.stops == summary.planned_stops
    ending = "" if is_whole else f" The duty ends at stop {summary.stops}."
    return f"FAILED first {where} ({place}). {failure.reason}{ending}"


def text_tables(result: ResultData, units: str) -> list[TextTable]:
    summary = result.summary
    figures = {key: summary[key] for key in summary if key not in (*_IN_HEADLINE, *_GROUPS)}
    for key, truth in CONSERVATIVE.items():  # where the two are the same, one row does
        for prefix in ("", "longest_"):
            if figures.get(prefix + key) == figures.get(prefix + truth):
                figures.pop(prefix + key, None)
    tables = [TextTable("Duty", None, _rows("", figures, units))]
    if "drive" in summary:
        tables.append(TextTable("Drive", None, _rows("drive.", summary.drive, units)))
    for name, own in summary.get("brakes", {}).items():
        rows = _rows(f"brakes.{name}.", own, units)
        tables.append(TextTable(f"Brake {printable(name)}", None, rows))
    return tables


def _rows(prefix: str, figures: Mapping[str, Any], units: str) -> list[list[str]]:
    rows = []
    for name, value in figures.items():
        if isinstance(value, Mapping):
            place = ", ".join(f"{axis} {number}" for axis, number in value.items())
            rows.append([term(f"{prefix}{name}.pad").label, place])
        elif isinstance(value, int | float):
            entry = term(prefix + name)
            is_count = isinstance(value, int)
            shown = str(value) if is_count else format_quantity(value, entry.unit, units)
            rows.append([entry.label, shown])
    return rows
