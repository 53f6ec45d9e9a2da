"""A hoist against its limits, in the worst stop that it can make."""

import math
from collections.abc import Callable
from typing import Any

from dynsim.output.kinds.check import ChecksData, machine_mark
from dynsim.result.shown import Shown
from dynsim.scenario.loading import Source, load_hoist
from dynsim.sections.fields import Section
from dynsim.studies.check import notes
from dynsim.studies.check.judging import Checker
from dynsim.studies.check.measures import MEASURES
from dynsim.studies.check.rules import RuleSets
from dynsim.studies.check.trials import CaseRun

_CASE_MEASURES = ("braking_time", "braking_distance", "deceleration", "peak_rope_force")


class Checks(Shown, ChecksData):
    """What `check` found. `figures` holds the worst values of the quantities with no limit.

    `cases` lists the stops at the three loads, and any other that a row names. `stops` counts all
    that were run. `alerts` are part of the headline.
    """

    kind = "checks"


def check(
    scenario: Source, *, rules: RuleSets = (), progress: Callable[[int], object] | None = None
) -> Checks:
    """Check a hoist against its `[limits]`, its linings' limits and rule sets.

    `rules` adds to `limits.rules`: names of bundled sets, or paths of TOML files. `progress` is
    told how many stops have been run.

    Returns `Checks`: its `verdict`, and in `rows` the worst value of each rule, in SI.
    """
    checker = Checker(load_hoist(scenario), rules, progress=progress)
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
        checker.scenario.name,
        machine_mark(checker.scenario),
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
