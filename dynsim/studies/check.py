"""A hoist against its limits, over both directions, three loads and each failed brake."""

import dataclasses
import math
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from dynsim.model.hoist import Hoist
from dynsim.scenario.limits import DIRECTIONS, LOADS
from dynsim.scenario.loading import Source, load_scenario
from dynsim.scenario.schema import Scenario
from dynsim.scenario.units import KINDS
from dynsim.studies.check_cases import (
    CheckLoad,
    case_notes,
    check_loads,
    holding_brakes,
    limits_of,
    plan_cases,
)
from dynsim.studies.check_measures import MEASURES, Trial, Unknown
from dynsim.studies.check_rules import (
    AT_LEAST,
    AT_MOST,
    Rule,
    load_rules,
    natural_bound,
    own_rule,
    own_rules,
)

CAVEAT = "dynsim aids design and certifies nothing."
RuleSets = Iterable[str | os.PathLike[str]] | str | os.PathLike[str]

ROUNDING = 1e-12  # a value this near its limit meets it
ZERO_CELSIUS = 273.15
_SEVERITY = {"fail": 0, "unchecked": 1, "pass": 2, "info": 2}
_ENDINGS = {
    "runaway": "the load runs away",
    "end-of-travel": "the load reaches the end of its travel",
    "unfinished": "the load is not held within stop.time_limit",
}
_CASE_MEASURES = ("braking_time", "braking_distance", "deceleration", "peak_rope_force")
# A stop's warnings with these words only repeat what the rows say.
_SAID = ("slides after", "lining's limit", "have to push")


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


@dataclass(frozen=True)
class Checks:
    """What `check` found. `figures` are the worst values of what has no limit."""

    rows: tuple[CheckRow, ...]
    figures: tuple[CheckRow, ...]
    loads: tuple[CheckLoad, ...]
    cases: tuple[dict[str, Any], ...]
    notes: tuple[str, ...]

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
        if self.passed and len(self.rows) == 1:
            return f"The load is held in all {len(self.cases)} stops; no other limit is set."
        words = {"fail": "failed", "unchecked": "could not be checked", "pass": "passed"}
        counts = {word: sum(row.status == key for row in self.rows) for key, word in words.items()}
        tally = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
        return f"Of {len(self.rows)} checks over {len(self.cases)} stops, {tally}."

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dictionaries."""
        data = {name: list(items) for name, items in dataclasses.asdict(self).items()}
        return {"verdict": self.verdict, "headline": self.headline, **data}

    def __repr__(self) -> str:
        return f"<Checks: {self.verdict}. {self.headline}>"


def check(scenario: Source, *, rules: RuleSets = ()) -> Checks:
    """Hold a hoist to its `[limits]`, its linings' limits and rule sets.

    `rules` adds to `limits.rules`: names of bundled sets, or paths of TOML files.
    """
    scenario = load_scenario(scenario)
    audit = Audit(scenario, rule_sets(scenario, rules))
    return Checks(
        tuple(audit.rows()),
        tuple(audit.figures()),
        tuple(audit.loads),
        tuple(map(_case_entry, audit.trials)),
        (*case_notes(scenario), *audit.warnings()),
    )


def rule_sets(scenario: Scenario, more: RuleSets) -> list[Rule]:
    """The rules of the sets that the scenario names, and of `more`."""
    more = [more] if isinstance(more, str | os.PathLike) else more
    return load_rules([*limits_of(scenario).rules, *more])


class Audit:
    """The cases of one scenario, and the verdict of each rule on them."""

    def __init__(self, scenario: Scenario, rules: list[Rule]) -> None:
        Hoist(scenario)  # a scenario that cannot be built is bad input, not a failed check
        self.scenario = scenario
        self.loads = check_loads(scenario)
        self.trials = [Trial(case) for case in plan_cases(scenario, self.loads)]
        self.rules = [rule for rule in (*own_rules(scenario), *rules) if rule.applies_to(scenario)]

    def rows(self) -> list[CheckRow]:
        rows = [self._outcome_row()]
        rows += [
            CheckRow(f"Stops when {load.name}", "load", "unchecked", note=load.origin)
            for load in self.loads
            if load.mass is None
        ]
        return rows + [self._judge(rule) for rule in self.rules]

    def figures(self) -> Iterator[CheckRow]:
        """The worst value of each measure that no rule bounds, or why there is none."""
        bounded = {(rule.measure, rule.lining) for rule in self.rules}
        for name, measure in MEASURES.items():
            if name == "distance_per_speed" or (name, "") in bounded:
                continue
            rule = own_rule(self.scenario, name, natural_bound(name), None, "")
            if name == "deceleration":
                for word, bound in (("Least", AT_LEAST), ("Highest", AT_MOST)):
                    row = self._judge(dataclasses.replace(rule, bound=bound))
                    label = f"{word} deceleration"
                    yield dataclasses.replace(row, label=label, status="info", bound="")
                continue
            for lining in self.scenario.friction_brakes if measure.basis == "lining" else [""]:
                if (name, lining) not in bounded:
                    row = self._judge(dataclasses.replace(rule, lining=lining))
                    yield dataclasses.replace(row, status="info", bound="")

    def warnings(self) -> list[str]:
        """Each doubt once, with the cases that raise it."""
        cases: dict[str, list[str]] = {}
        for trial in self.trials:
            if trial.figures["outcome"] != "held":
                continue
            for warning in (*trial.figures["warnings"], *_false_trips(trial)):
                if not any(words in warning for words in _SAID):
                    cases.setdefault(warning, []).append(trial.case.name)
        return [
            f"{first[0].upper()}{first[1:]}{f' and {len(more)} more' if more else ''}: {warning}"
            for warning, (first, *more) in cases.items()
        ]

    def _outcome_row(self) -> CheckRow:
        row = CheckRow("Load stopped and held", "outcome", "pass", case="every stop")
        lost = [trial for trial in self.trials if trial.figures["outcome"] not in ("held", None)]
        if lost:
            lost.sort(key=lambda trial: trial.figures["outcome"] == "unfinished")
            note = f"{_ending(lost[0])}; {len(lost)} of {len(self.trials)} stops fail"
            return dataclasses.replace(row, status="fail", case=lost[0].case.name, note=note)
        for trial in self.trials:
            if doubt := trial.figures["doubt"]:
                return dataclasses.replace(
                    row, status="unchecked", case=trial.case.name, note=doubt
                )
        if not self.trials:
            return dataclasses.replace(row, status="unchecked", case="", note="no stop was run")
        return row

    def _judge(self, rule: Rule) -> CheckRow:
        measure = MEASURES[rule.measure]
        label = measure.label + (f", {rule.lining}" if rule.lining else "")
        label += ", each" * (rule.brakes == "each")
        blank = CheckRow(
            label,
            rule.measure,
            "unchecked",
            unit=KINDS[measure.kind].si,
            bound=rule.bound,
            limit=rule.limit,
            source=rule.source,
            verified=rule.verified,
        )
        trials, gap = self._trials_for(rule)
        trials.sort(key=lambda trial: trial.case.load != "rated")  # the one to name in a tie
        rows = [
            _judge_case(rule, blank, trial, brakes)
            for trial in trials
            for brakes in self._brake_groups(rule)
        ]
        if gap or not rows:
            rows.append(dataclasses.replace(blank, note=gap or "there is no friction brake"))
        # The gravest status, then the worst value; rounded, so that noise breaks no tie.
        sign = -1.0 if rule.bound == AT_MOST else 1.0
        return min(
            rows,
            key=lambda row: (
                _SEVERITY[row.status],
                -math.inf if row.value is None else sign * float(f"{row.value:.12g}"),
            ),
        )

    def _trials_for(self, rule: Rule) -> tuple[list[Trial], str]:
        """The rule's cases, and which of them are wanting, if any."""
        trials = [
            trial
            for trial in self.trials
            if trial.case.load in rule.loads
            and trial.case.direction in rule.directions
            and trial.case.fault in rule.faults
        ]
        static = MEASURES[rule.measure].basis == "statics"
        if static:
            trials = list({trial.case.load: trial for trial in trials}.values())
        if trials and not rule.needs_all_cases:
            return trials, ""
        for load in self.loads:
            if load.mass is None and load.name in rule.loads:
                return trials, load.origin
        limits = limits_of(self.scenario)
        for key, order, wanted, run in (
            ("loads", LOADS, rule.loads, limits.loads),
            ("directions", DIRECTIONS, () if static else rule.directions, limits.directions),
        ):
            if left_out := [name for name in order if name in wanted and name not in run]:
                return trials, f"limits.{key} leaves out {' and '.join(left_out)}"
        covered = {trial.case.fault for trial in trials}
        if "failed-brake" in set(rule.faults) - covered:
            return trials, "none of its stops has a failed brake, which needs a second one"
        return trials, "" if trials else "the scenario has none of this rule's cases"

    def _brake_groups(self, rule: Rule) -> list[list[str]]:
        if MEASURES[rule.measure].basis == "lining":
            return [[name] for name in self.scenario.friction_brakes if rule.lining in ("", name)]
        holding = holding_brakes(self.scenario)
        return [[name] for name in holding] if rule.brakes == "each" and holding else [holding]


def _false_trips(trial: Trial) -> Iterator[str]:
    """Safety brakes that set in a plain stop, whose figures then lean on them."""
    scenario = trial.scenario
    holding = holding_brakes(scenario)
    for name in scenario.friction_brakes if holding and not scenario.faults else ():
        if name not in holding and trial.figures[f"brakes.{name}.peak_torque"] > 0:
            yield f"The trigger of {name} sets it, though nothing has failed."


def _ending(trial: Trial) -> str:
    return _ENDINGS.get(trial.figures["outcome"], trial.figures["outcome"])


def _judge_case(rule: Rule, blank: CheckRow, trial: Trial, brakes: list[str]) -> CheckRow:
    basis = MEASURES[rule.measure].basis
    case = f"{trial.case.load} load" if basis == "statics" else trial.case.name
    if brakes and (rule.brakes == "each" or (basis == "lining" and not rule.lining)):
        case += f"; {brakes[0]}"
    lost = basis != "statics" and trial.figures["outcome"] not in ("held", None)
    if lost and basis == "standstill":
        # A load that is never held takes too long and slows too little, whatever the limit.
        fails = (rule.bound == AT_LEAST) == (rule.measure == "deceleration")
        status = "fail" if fails else "unchecked"
        return dataclasses.replace(blank, status=status, case=case, note=_ending(trial))
    try:
        value = trial.value(rule.measure, brakes, upper=rule.bound == AT_MOST)
    except Unknown as reason:
        everywhere = basis == "statics" or not trial.figures["doubt"]
        return dataclasses.replace(blank, case="" if everywhere else case, note=str(reason))
    margin = _margin(rule, value)
    status = "fail" if margin is not None and margin < -ROUNDING else "pass"
    if lost and (status == "pass" or rule.bound != natural_bound(rule.measure)):
        # The run was cut short, so its extremes can only show that a limit is broken.
        return dataclasses.replace(blank, case=case, note=_ending(trial))
    return dataclasses.replace(blank, status=status, value=value, margin=margin, case=case)


def _margin(rule: Rule, value: float) -> float | None:
    if rule.limit is None:
        return None
    # A part of the kelvin temperature would look smaller than any reader expects.
    celsius = MEASURES[rule.measure].kind == "temperature" and rule.limit > ZERO_CELSIUS
    spare = rule.limit - value if rule.bound == AT_MOST else value - rule.limit
    return spare / (rule.limit - ZERO_CELSIUS * celsius)


def _case_entry(trial: Trial) -> dict[str, Any]:
    figures, case = trial.figures, trial.case
    entry = {"name": case.name, "load": case.load, "direction": case.direction}
    entry.update(fault=case.fault, outcome=figures["outcome"], note=figures["doubt"])
    usable = figures["outcome"] == "held" and not figures["doubt"]
    return entry | {name: float(figures[name]) if usable else None for name in _CASE_MEASURES}
