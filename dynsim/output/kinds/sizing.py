"""What a sizing found, as plain data and as text."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from dynsim.output.kinds.check import CheckLoad, CheckRow, basis, loads_table, rows_text
from dynsim.output.sentences import in_units
from dynsim.output.text import CAVEAT, Block, Line, TextTable
from dynsim.units.display import format_quantity


@dataclass(frozen=True)
class SizeRange:
    """Values that pass, with the checks that fail just below and just above them.

    An end with no such check is open: it is where the search ended.
    """

    low: float
    high: float
    below: tuple[CheckRow, ...]
    above: tuple[CheckRow, ...]


@dataclass(frozen=True)
class Conflict:
    """One of the fewest checks that no value meets together, and where it holds on its own."""

    check: CheckRow  # at its best if it never holds, else where it has just failed
    ranges: tuple[tuple[float, float], ...]


class Margin(NamedTuple):
    value: float
    margin: float  # a fraction of the limit; NaN if it is not known
    is_whole: bool  # from the whole check; the quick one may be kinder


@dataclass(frozen=True)
class SizingData:
    keys: tuple[str, ...]
    unit: str
    value: float | None  # the scenario's own
    searched: tuple[float, float]
    trials: int
    ranges: tuple[SizeRange, ...]
    conflict: tuple[Conflict, ...]  # if there is no range
    unchecked: tuple[CheckRow, ...]  # at every value, so the ranges do not answer for these
    loads: tuple[CheckLoad, ...]
    notes: tuple[str, ...]
    coverage: str = ""
    assumptions: tuple[str, ...] = ()
    alerts: tuple[str, ...] = ()  # such as a slack rope at an end of a range
    name: str = ""  # of the scenario
    # For each check, its margin at each value tried.
    margins: dict[str, tuple[Margin, ...]] = dataclasses.field(default_factory=dict)

    @property
    def verdict(self) -> str:
        """`pass` if there is a range, `incomplete` if it leaves out a check, else `fail`."""
        return "fail" if not self.ranges else "incomplete" if self.unchecked else "pass"

    def to_dict(self) -> dict[str, Any]:
        """Plain data, without the margins."""
        data = dataclasses.asdict(self)
        del data["margins"]
        return {"verdict": self.verdict, **data}

    def __repr__(self) -> str:
        spans = " or ".join(f"{each.low:g} to {each.high:g} {self.unit}" for each in self.ranges)
        return f"<Sizing of {', '.join(self.keys)}: {self.verdict}, {spans or 'no value'}>"


def is_outside(sizing: SizingData) -> bool:
    """Whether the scenario has a value of its own, and that is in no range."""
    value = sizing.value
    return value is not None and not any(each.low <= value <= each.high for each in sizing.ranges)


def blocks(sizing: SizingData, units: str) -> Iterator[Block]:
    def shown(value: float) -> str:
        return format_quantity(value, sizing.unit, units)

    def span(low: float, high: float) -> str:
        return shown(low) if low == high else f"{shown(low)} to {shown(high)}"

    yield Line(sizing.name or "Sizing", "title")
    keys, tone = " = ".join(sizing.keys), sizing.verdict
    if tone == "pass" and sizing.alerts:  # as in a check
        tone = "incomplete"
    if sizing.ranges:
        spans = ", or ".join(span(each.low, each.high) for each in sizing.ranges)
        caution = ", if the limits that were not checked hold" * bool(sizing.unchecked)
        yield Line(f"{keys}: {spans}{caution}.", tone)
        if sizing.value is not None:
            side = "outside" if is_outside(sizing) else "inside"
            where = "this range" if len(sizing.ranges) == 1 else "these ranges"
            yield Line(f"The scenario's {shown(sizing.value)} is {side} {where}.")
        for alert in sizing.alerts:
            yield Line(alert, "incomplete")
        yield from basis(sizing.coverage, sizing.assumptions)
        cells: list[tuple[str, ...]] = []
        for each in sizing.ranges:
            for word, end, rows in (("from", each.low, each.below), ("to", each.high, each.above)):
                reasons = [_reason(row, units) for row in rows]
                reasons = reasons or [("open: the search ended here", "", "")]
                cells.append((word, shown(end), *reasons[0]))
                cells += [("", "", *reason) for reason in reasons[1:]]
        yield TextTable("", ("", "", "deciding limit", "worst case", "source"), cells, "lrlll")
    else:
        cause = "These limits conflict" if len(sizing.conflict) > 1 else "This limit is never met"
        yield Line(f"{keys}: no value from {span(*sizing.searched)} passes. {cause}.", tone)
        yield from basis(sizing.coverage, sizing.assumptions)
        cells = []
        for conflict in sizing.conflict:
            row = conflict.check
            holds = ", or ".join(span(*each) for each in conflict.ranges) or "nowhere"
            if not conflict.ranges and row.value is not None:
                holds += f"; at best {format_quantity(row.value, row.unit, units)}"
            what, case, source = _reason(row, units)
            cells.append((what, holds, case, source))
        yield TextTable("", ("limit", "holds for", "worst case", "source"), cells, "llll")
    if sizing.unchecked:
        yield from rows_text(sizing.unchecked, units, "Not checked")
    yield loads_table(sizing.loads, units)
    yield Line(
        f"{sizing.trials} values from {span(*sizing.searched)} were tried. Use --between to "
        "search other values."
    )
    yield from map(Line, sizing.notes)
    yield Line(CAVEAT, "aside")


def _reason(row: CheckRow, units: str) -> tuple[str, str, str]:
    what = f"{row.label} {row.limit_text(units)}".strip()
    if row.note:
        what += f" ({'not checked: ' * (row.status == 'unchecked')}{in_units(row.note, units)})"
    return what, in_units(row.case, units), row.source_text
