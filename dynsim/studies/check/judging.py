"""The verdict of each rule on the stops of one scenario."""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterator

from dynsim.casewise import require
from dynsim.model.hoist.assembly import Hoist
from dynsim.output.kinds.check import CheckRow
from dynsim.output.outcomes import OUTCOMES, ROPE_PUSHES
from dynsim.scenario.completion import has_load
from dynsim.scenario.loading import Scenario
from dynsim.sections.limits import DIRECTIONS, LOADS
from dynsim.studies.check.loads import check_loads
from dynsim.studies.check.measures import MEASURES, why_missing
from dynsim.studies.check.rules import (
    AT_LEAST,
    AT_MOST,
    Rule,
    RuleSets,
    all_rules,
    limits_of,
    natural_bound,
    own_rule,
)
from dynsim.studies.check.search import ZERO_CELSIUS, Target, WorstStops
from dynsim.studies.check.statics import StaticCase, static_cases
from dynsim.studies.check.trials import CaseRun
from dynsim.units.parse import KINDS

_SEVERITY = {"fail": 0, "unchecked": 1, "pass": 2, "info": 2}


class Checker:
    """The stops of one scenario, and the verdict of each rule on them."""

    def __init__(
        self,
        scenario: Scenario,
        rule_sets: RuleSets = (),
        *,
        is_thorough: bool = True,
        progress: Callable[[int], object] | None = None,
    ) -> None:
        # A scenario that cannot be built is bad input, not a failed check.
        scenario = Hoist(scenario).scenario
        require(has_load(scenario), "a check needs a [load]; for a test rig, use `dynsim run`")
        self.scenario, self.loads = scenario, check_loads(scenario)
        self.rules = all_rules(scenario, rule_sets)
        # Every measure is searched, so that setting a limit on one does not move its value.
        searched = [*self._unbounded(), *self.rules]
        searched = [rule for rule in searched if MEASURES[rule.measure].is_searched]
        self.stops = WorstStops(scenario, self.loads, searched, is_thorough, progress)
        self.trials = self.stops.trials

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
        for rule in self._unbounded():
            if not bounded & {(rule.measure, ""), (rule.measure, rule.lining)}:
                row = dataclasses.replace(self._judge(rule), status="info", bound="")
                if rule.measure == "deceleration":
                    word = "Highest" if rule.bound == AT_MOST else "Least"
                    row = dataclasses.replace(row, label=f"{word} deceleration")
                yield row

    def name(self, trial: CaseRun) -> str:
        return trial.case.name(self.scenario)

    def _unbounded(self) -> Iterator[Rule]:
        """Each measure as a rule with no limit."""
        use = self.scenario.traction and self.scenario.traction.use
        for name, measure in MEASURES.items():
            if measure.needs and use not in measure.needs:
                continue
            bounds = (AT_LEAST, AT_MOST) if name == "deceleration" else (natural_bound(name),)
            for bound in bounds if name != "distance_per_speed" else ():
                rule = own_rule(self.scenario, name, bound, None, "")
                for lining in self.scenario.friction_brakes if measure.basis == "lining" else [""]:
                    yield dataclasses.replace(rule, lining=lining)

    def _outcome_row(self) -> CheckRow:
        row = CheckRow("Load stopped and held", "outcome", "pass", case="every stop")
        if lost := [trial for trial in self.trials if trial.is_lost]:
            worst = min(lost, key=lambda trial: OUTCOMES[str(trial.outcome)].is_open)
            note = f"{_ending(worst)}; {len(lost)} of {len(self.trials)} stops fail"
            return dataclasses.replace(row, status="fail", case=self.name(worst), note=note)
        for trial in self.trials:
            if trial.doubt:
                case = self.name(trial)
                return dataclasses.replace(row, status="unchecked", case=case, note=trial.doubt)
        if not self.trials:
            return dataclasses.replace(row, status="unchecked", case="", note="no stop was run")
        return row

    @functools.cached_property
    def _static_cases(self) -> list[StaticCase]:
        sound = {t.case.load: t.case for t in self.stops.named if t.case.event.fault == "none"}
        return [
            each
            for case in sound.values()
            for each in static_cases(self.scenario, self.stops.travel, case)
        ]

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
        is_static = measure.basis == "statics"
        trials = [
            trial
            for trial in self.trials
            if rule.covers(trial.case.load, trial.case.event.direction, trial.case.event.names)
        ]
        rows = []
        for figure in rule.figures(self.scenario):
            own = dataclasses.replace(blank, figure=figure)
            judged = self._static_rows(rule, own) if is_static else self._rows(rule, own, trials)
            is_of_one = figure.startswith("brakes.") and not rule.lining
            for row in judged:
                case = f"{row.case}; {figure.split('.')[1]}" if is_of_one and row.case else row.case
                rows.append(dataclasses.replace(row, case=case))
        if (gap := self._gap(rule, trials)) or not rows:
            rows.append(dataclasses.replace(blank, note=gap or "there is no friction brake"))
        return min(rows, key=lambda row: (_SEVERITY[row.status], _goodness(rule, row.value)))

    def _static_rows(self, rule: Rule, blank: CheckRow) -> Iterator[CheckRow]:
        cases = [each for each in self._static_cases if each.load in rule.loads]
        for case in sorted(cases, key=lambda each: each.load != "rated"):  # to name in a tie
            if not math.isnan(case.figures.get(blank.figure, math.nan)):
                yield _judged(rule, blank, float(case.figures[blank.figure]), case.name)
            else:
                note = case.doubt or why_missing(self.scenario, blank.figure)
                yield dataclasses.replace(blank, note=note)

    def _rows(self, rule: Rule, blank: CheckRow, trials: list[CaseRun]) -> Iterator[CheckRow]:
        """The worst stop that has a value, and each kind of stop that has none."""
        figure, usable = blank.figure, []
        others: dict[tuple[str, str, float | None], CheckRow] = {}
        for trial in sorted(trials, key=lambda trial: trial.case.load != "rated"):
            if trial.is_lost or trial.doubt or math.isnan(trial.figures.get(figure, math.nan)):
                row = self._row_without_value(rule, blank, trial)
                others.setdefault((row.status, row.note, row.value), row)
            else:
                usable.append(trial)
        yield from others.values()
        if usable:
            target = Target.of(rule, figure)
            worst = min(usable, key=lambda trial: _goodness(rule, trial.worst(figure, target.sign)))
            found = worst.worst(figure, target.sign)
            allowance = self.stops.allowances.get(target, 0.0)
            value = max(found + target.sign * allowance, 0.0) if allowance else found
            row = _judged(rule, blank, value, self.name(worst))
            yield dataclasses.replace(row, allowance=abs(value - found) if allowance else 0.0)

    def _row_without_value(self, rule: Rule, blank: CheckRow, trial: CaseRun) -> CheckRow:
        named = dataclasses.replace(blank, case=self.name(trial))
        if trial.is_lost and MEASURES[rule.measure].basis == "standstill":
            # A load that is never held takes too long and slows too little, whatever the limit.
            is_low_bad = rule.measure in ("deceleration", "holding_margin")
            fails = (rule.bound == AT_LEAST) == is_low_bad
            status = "fail" if fails else "unchecked"
            return dataclasses.replace(named, status=status, note=_ending(trial))
        if trial.has(ROPE_PUSHES) and rule.measure == "min_rope_force" and rule.is_broken_by(0.0):
            return dataclasses.replace(_judged(rule, blank, 0.0, named.case), note=trial.doubt)
        if trial.doubt:
            return dataclasses.replace(named, note=trial.doubt)
        if math.isnan(value := trial.figures.get(blank.figure, math.nan)):
            return dataclasses.replace(blank, note=why_missing(self.scenario, blank.figure))
        # The run was cut short, so its extremes can only show that a limit is broken.
        if rule.bound == natural_bound(rule.measure) and rule.is_broken_by(value):
            return _judged(rule, blank, value, named.case)
        return dataclasses.replace(named, note=_ending(trial))

    def _gap(self, rule: Rule, trials: list[CaseRun]) -> str:
        """Which of the rule's cases are wanting, if any."""
        if trials and not rule.needs_all_cases:
            return ""
        for load in self.loads:
            if load.mass is None and load.name in rule.loads:
                return load.origin
        limits, is_static = limits_of(self.scenario), MEASURES[rule.measure].basis == "statics"
        for key, order, wanted, run in (
            ("loads", LOADS, rule.loads, limits.loads),
            ("directions", DIRECTIONS, () if is_static else rule.directions, limits.directions),
        ):
            if left_out := [name for name in order if name in wanted and name not in run]:
                return f"limits.{key} leaves out {' and '.join(left_out)}"
        if "failed-brake" in set(rule.faults) - {trial.case.event.fault for trial in trials}:
            return "this rule needs a stop with a failed brake, and so a second brake"
        return "" if trials else "the scenario has none of this rule's cases"


def _ending(trial: CaseRun) -> str:
    return OUTCOMES[str(trial.outcome)].clause


def _goodness(rule: Rule, value: float | None) -> float:
    """Low for a bad value; rounded, so that noise breaks no tie."""
    if value is None:
        return -math.inf
    return float(f"{value:.12g}") * (-1.0 if rule.bound == AT_MOST else 1.0)


def _judged(rule: Rule, blank: CheckRow, value: float, case: str) -> CheckRow:
    status, margin = "fail" if rule.is_broken_by(value) else "pass", None
    if rule.limit is not None:
        # A part of the kelvin temperature would look smaller than any reader expects.
        celsius = MEASURES[rule.measure].kind == "temperature" and rule.limit > ZERO_CELSIUS
        spare = rule.limit - value if rule.bound == AT_MOST else value - rule.limit
        margin = spare / (rule.limit - ZERO_CELSIUS * celsius)
    return dataclasses.replace(blank, status=status, value=value, margin=margin, case=case)
