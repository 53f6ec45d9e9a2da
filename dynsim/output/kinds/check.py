"""What a check found, as plain data and as text."""

import dataclasses
import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from dynsim.output.sentences import in_units
from dynsim.output.text import CAVEAT, Block, Line, TextTable, assumed, counted, per_cent
from dynsim.scenario.loading import Scenario
from dynsim.sections.fields import walk
from dynsim.units.display import format_quantity

_STATUSES = {
    "pass": Line("pass", "pass"),
    "fail": Line("FAIL", "fail"),
    "unchecked": Line("NOT CHECKED", "incomplete"),
}


@dataclass(frozen=True)
class CheckRow:
    """One rule in its worst case. Values are in SI; `margin` is a fraction of the limit."""

    label: str
    measure: str
    status: str  # "pass", "fail" or "unchecked"; "info" for a figure with no limit
    value: float | None = None
    unit: str = "1"
    bound: str = ""  # "at least" or "at most"
    limit: float | None = None
    margin: float | None = None
    case: str = ""
    source: str = ""
    verified: bool = True
    note: str = ""
    figure: str = ""  # the name of the value in a stop's summary, or among a sweep's figures
    allowance: float = 0.0  # how much worse the value is than that of the stop named

    def value_text(self, units: str) -> str:
        if self.value == math.inf:
            return "unbounded"
        return format_quantity(self.value, self.unit, units) if self.measure != "outcome" else ""

    def limit_text(self, units: str) -> str:
        if self.limit is None:
            return ""
        sign = "≤" if self.bound == "at most" else "≥"
        return f"{sign} {format_quantity(self.limit, self.unit, units)}"

    @property
    def margin_text(self) -> str:
        return "" if self.margin is None or self.margin == math.inf else per_cent(self.margin)

    @property
    def source_text(self) -> str:
        return self.source + ("" if self.verified else " (unverified)")


@dataclass(frozen=True)
class CheckLoad:
    """One of the three loads, and where its mass comes from. Without a mass it was not run."""

    name: str
    mass: float | None
    origin: str


def machine_mark(scenario: Scenario) -> str:
    """It changes with the machine and its speed, but not with the limits or the direction."""
    others = ("name", "document.", "limits.", "solver.", "stop.direction", "catalogues")
    found = [(key, value) for key, value, _ in walk(scenario.origin) if not key.startswith(others)]
    return hashlib.sha256(json.dumps(found, default=str).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class ChecksData:
    rows: tuple[CheckRow, ...]
    figures: tuple[CheckRow, ...]
    loads: tuple[CheckLoad, ...]
    cases: tuple[dict[str, Any], ...]
    notes: tuple[str, ...]
    stops: int = 0
    coverage: str = ""
    assumptions: tuple[str, ...] = ()
    alerts: tuple[str, ...] = ()
    name: str = ""  # of the scenario
    machine: str = ""  # `machine_mark` of that scenario

    def beside(self, scenario: Scenario) -> Self:
        """With an alert if they were run on another machine, so that they cannot pass for it."""
        if self.machine in ("", machine_mark(scenario)):
            return self
        alert = "These checks were run on other inputs than this result; run them again."
        return dataclasses.replace(self, alerts=(*self.alerts, alert))

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The reverse of `to_dict`."""
        given = {
            each.name: data[each.name] for each in dataclasses.fields(cls) if each.name in data
        }
        for name, kind in (("rows", CheckRow), ("figures", CheckRow), ("loads", CheckLoad)):
            given[name] = tuple(kind(**each) for each in given[name])
        return cls(**given)

    @property
    def verdict(self) -> str:
        """`pass`, `fail`, or `incomplete` if nothing fails but a rule could not be checked."""
        statuses = {row.status for row in self.rows}
        return "fail" if "fail" in statuses else "incomplete" if "unchecked" in statuses else "pass"

    @property
    def passed(self) -> bool:
        return self.verdict == "pass"

    @property
    def headline(self) -> str:
        words = {"fail": "failed", "unchecked": "could not be checked", "pass": "passed"}
        counts = {word: sum(row.status == key for row in self.rows) for key, word in words.items()}
        tally = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
        stops = counted(self.stops, "stop")
        first = f"Of {counted(len(self.rows), 'check')} over {stops}, {tally}."
        if self.passed and len(self.rows) == 1:
            every = "the one stop" if self.stops == 1 else f"all {stops}"
            first = f"The load is held in {every}; no other limit is set."
        return " ".join([first, *self.alerts])

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dictionaries."""
        fields = dataclasses.asdict(self).items()
        data = {name: list(item) if isinstance(item, tuple) else item for name, item in fields}
        return {"verdict": self.verdict, "headline": self.headline, **data}

    def __repr__(self) -> str:
        return f"<Checks: {self.verdict}. {self.headline}>"


def blocks(checks: ChecksData, units: str, *, with_cases: bool = False) -> Iterator[Block]:
    yield Line(checks.name or "Checks", "title")
    tone = "incomplete" if checks.passed and checks.alerts else checks.verdict
    yield Line(f"{checks.verdict.upper()}. {checks.headline}", tone)
    yield from basis(checks.coverage, checks.assumptions)
    yield from rows_text(checks.rows, units, "Checks")
    # A value that a failed stop hides is left out; one that wants a key says which.
    if figures := [row for row in checks.figures if row.value is not None or not row.case]:
        cells = [
            (row.label, row.value_text(units), in_units(row.note or row.case, units))
            for row in figures
        ]
        yield TextTable("Worst values with no limit set", None, cells, "lrl")
    if with_cases:
        yield _cases(checks, units)
    yield loads_table(checks.loads, units)
    yield from map(Line, checks.notes)
    if len(checks.rows) == 1:
        yield Line('Set limits with --rules, or as in --set "limits.final_stop_time=1.5 s".')
    yield Line(CAVEAT, "aside")


def basis(coverage: str, assumptions: Iterable[str]) -> Iterator[Line]:
    """What stands beside a verdict."""
    yield Line(coverage)
    if defaults := assumed(assumptions):
        yield Line(defaults)
    yield Line()


def sources_of(rows: Iterable[CheckRow]) -> dict[str, str]:
    """Each source with its mark, such as "[1]"."""
    sources = dict.fromkeys(row.source_text for row in rows if row.source)
    return {source: f"[{number}]" for number, source in enumerate(sources, 1)}


def rows_text(rows: Sequence[CheckRow], units: str, title: str) -> Iterator[Block]:
    """Reasons and sources go below the table, which so fits a narrow terminal."""
    sources = sources_of(rows)
    cells = [
        (
            _STATUSES[row.status],
            *(
                row.label,
                row.value_text(units),
                row.limit_text(units),
                row.margin_text,
                in_units(row.case, units),
            ),
            sources.get(row.source_text, "") + ("" if row.verified else " unverified"),
        )
        for row in rows
    ]
    header = ("", "", "value", "limit", "margin", "worst case", "source")
    yield TextTable(title, header, cells, "llrrrll")
    reasons: dict[str, dict[str, None]] = {}
    for row in rows:
        if row.note:
            reasons.setdefault(row.note, {})[row.label] = None
    yield from (Line(f"  {'; '.join(labels)}: {reason}.") for reason, labels in reasons.items())
    yield from (Line(f"  {mark} {source}") for source, mark in sources.items())
    if reasons or sources:
        yield Line()


def _cases(checks: ChecksData, units: str) -> TextTable:
    columns = {
        "braking_time": ("final stop time", "s"),
        "braking_distance": ("stopping distance", "m"),
        "deceleration": ("mean deceleration", "m/s^2"),
        "peak_rope_force": ("peak rope force", "N"),
    }
    cells = [
        (
            in_units(case["name"], units),
            "not known" if case["note"] and case["outcome"] in ("held", None) else case["outcome"],
            *(format_quantity(case[key], unit, units) for key, (_, unit) in columns.items()),
        )
        for case in checks.cases
    ]
    header = ("", "outcome", *(name for name, _ in columns.values()))
    return TextTable("Stops", header, cells, "ll")


def loads_table(loads: Iterable[CheckLoad], units: str, title: str = "Loads") -> TextTable:
    cells = [(each.name, format_quantity(each.mass, "kg", units), each.origin) for each in loads]
    return TextTable(title, None, cells, "lrl")
