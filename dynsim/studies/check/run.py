"""A hoist against its limits, in the worst stop that it can make."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dynsim.scenario.loading import Source, load_scenario
from dynsim.sections.fields import Section
from dynsim.studies.check import notes
from dynsim.studies.check.judging import Checker, CheckRow
from dynsim.studies.check.loads import CheckLoad
from dynsim.studies.check.measures import MEASURES
from dynsim.studies.check.rules import RuleSets
from dynsim.studies.check.trials import CaseRun

CAVEAT = "dynsim aids design and certifies nothing."
_CASE_MEASURES = ("braking_time", "braking_distance", "deceleration", "peak_rope_force")


@dataclass(frozen=True)
class Checks:
    """What `check` found. `figures` are the worst values of what has no limit.

    `cases` lists the stops at the three loads, and any other that a row names. `stops` counts all
    that were run. `alerts` are part of the headline.
    """

    rows: tuple[CheckRow, ...]
    figures: tuple[CheckRow, ...]
    loads: tuple[CheckLoad, ...]
    cases: tuple[dict[str, Any], ...]
    notes: tuple[str, ...]
    stops: int = 0
    coverage: str = ""
    assumptions: tuple[str, ...] = ()
    alerts: tuple[str, ...] = ()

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
        checks = f"{len(self.rows)} check{'s' * (len(self.rows) > 1)}"
        first = f"Of {checks} over {self.stops} stops, {tally}."
        if self.passed and len(self.rows) == 1:
            first = f"The load is held in all {self.stops} stops; no other limit is set."
        return " ".join([first, *self.alerts])

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dictionaries."""
        fields = dataclasses.asdict(self).items()
        data = {name: list(item) if isinstance(item, tuple) else item for name, item in fields}
        return {"verdict": self.verdict, "headline": self.headline, **data}

    def __repr__(self) -> str:
        return f"<Checks: {self.verdict}. {self.headline}>"


def check(
    scenario: Source, *, rules: RuleSets = (), progress: Callable[[int], object] | None = None
) -> Checks:
    """Hold a hoist to its `[limits]`, its linings' limits and rule sets.

    `rules` adds to `limits.rules`: names of bundled sets, or paths of TOML files. `progress` is
    told how many stops have been run.
    """
    checker = Checker(load_scenario(scenario), rules, progress=progress)
    rows, figures = checker.rows(), list(checker.figures())
    worst = {row.case.partition(";")[0] for row in (*rows, *figures)}
    listed = {checker.name(trial): trial for trial in checker.stops.named}
    for trial in checker.trials:
        if checker.name(trial) in worst:
            listed.setdefault(checker.name(trial), trial)
    return Checks(
        tuple(rows),
        tuple(figures),
        tuple(checker.loads),
        tuple(_case_entry(checker, trial) for trial in listed.values()),
        tuple(notes.notes(checker, [*rows, *figures])),
        len(checker.trials),
        notes.coverage(checker),
        tuple(notes.assumed(checker)),
        tuple(notes.alerts(checker)),
    )


def _case_entry(checker: Checker, trial: CaseRun) -> dict[str, Any]:
    case = trial.case
    entry: dict[str, Any] = {"name": checker.name(trial), "load": case.load}
    entry.update(direction=case.event.direction, fault=case.event.fault)
    entry.update(outcome=trial.outcome, note=trial.doubt)
    is_usable = trial.outcome == "held" and not trial.doubt
    for name in _CASE_MEASURES:
        entry[name] = trial.figures.get(MEASURES[name].figure or name, math.nan)
        entry[name] = float(entry[name]) if is_usable else None
    return {**entry, "changes": _plain(case.changes(checker.scenario, checker.stops.travel))}


def _plain(value: object) -> object:
    if isinstance(value, Section):
        return value.model_dump(exclude_defaults=True)
    return (
        {name: _plain(item) for name, item in value.items()} if isinstance(value, dict) else value
    )
