"""A duty cycle as a few tables of text."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from dynsim.output.glossary import term
from dynsim.output.outcomes import PUSHING, SLACK, sentence
from dynsim.output.overview import TextTable
from dynsim.output.summary import CONSERVATIVE
from dynsim.text.reading import printable
from dynsim.units.display import format_quantity

if TYPE_CHECKING:
    from dynsim.result.result import Result

_IN_HEADLINE = ("outcome", "passed", "first_failure", "slack_rope", "unchecked_limits")


def headline(result: "Result", units: str) -> str:
    summary, cautions = result.summary, []
    if summary.get("slack_rope"):
        cautions.append(sentence(SLACK if summary.lowest_rope_force >= 0 else PUSHING))
    if count := summary.get("unchecked_limits"):
        cautions.append(f"{count} limit{' was' if count == 1 else 's were'} NOT CHECKED.")
    return " ".join([_verdict(result), *cautions])


def _verdict(result: "Result") -> str:
    summary, failure = result.summary, result.summary.first_failure
    if failure is None:
        made = "The stop is" if summary.stops == 1 else f"All {summary.stops} stops are"
        return f"{made} held, and no limit is broken."
    where = "after the last stop" if failure.stop is None else f"at stop {failure.stop}"
    place = f"cycle {failure.cycle}, operation {failure.operation}"
    is_whole = summary.outcome == "held" and summary.stops == summary.planned_stops
    ending = "" if is_whole else f" The duty ends at stop {summary.stops}."
    return f"FAILED first {where} ({place}). {failure.reason}{ending}"


def text_tables(result: "Result", units: str) -> list[TextTable]:
    summary = result.summary
    figures = {key: summary[key] for key in summary if key not in (*_IN_HEADLINE, "brakes")}
    for key, truth in CONSERVATIVE.items():  # where the two are the same, one row does
        for prefix in ("", "longest_"):
            if figures.get(prefix + key) == figures.get(prefix + truth):
                figures.pop(prefix + key, None)
    tables = [TextTable("Duty", None, _rows("", figures, units))]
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
