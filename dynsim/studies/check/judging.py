"""The verdict of each rule on the stops of one scenario."""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from dynsim.casewise import require
from dynsim.model.brakes.mounting import design_brake
from dynsim.model.hoist.assembly import Hoist
from dynsim.notices import joined, phrase
from dynsim.output.check import AT_LEAST, AT_MOST, CheckLoad, CheckRow
from dynsim.output.outcomes import OUTCOMES
from dynsim.scenario.completion import has_weight, usual_form
from dynsim.scenario.loading import Scenario
from dynsim.sections.limits import DIRECTIONS, LOADS
from dynsim.studies.cautions import unfit_linings
from dynsim.studies.check.cases import Case, StopEvent, frictions
from dynsim.studies.check.catch_tests import CatchTests
from dynsim.studies.check.loads import check_loads
from dynsim.studies.check.search import Spot, Target, WorstStops
from dynsim.studies.check.statics import StaticCase, keys_for_a_stop, static_cases
from dynsim.studies.check.trials import CaseRun
from dynsim.studies.limits.measures import MEASURES, OF_LININGS, SHOWN_FOR
from dynsim.studies.limits.rows import blank_row, goodness, judged_row, left_open, worst_row
from dynsim.studies.limits.rules import (
    Rule,
    RuleSets,
    all_rules,
    limits_of,
    natural_bound,
    own_rule,
)
from dynsim.verdict import MET


class Checker:
    """The stops of one scenario, and the verdict of each rule on them."""

    def __init__(
        self,
        scenario: Scenario,
        rule_sets: RuleSets = (),
        *,
        is_thorough: bool = True,
        progress: Callable[[int], object] | None = None,
        suspects: Sequence[Spot] = (),
        ends_at_failure: bool = False,
        known: Mapping[Case, CaseRun] | None = None,
    ) -> None:
        self.lacking = keys_for_a_stop(scenario)  # if there are any, only statics are judged
        # A scenario that cannot be built is bad input, not a failed check.
        if not self.lacking:
            Hoist(scenario)
        scenario = usual_form(scenario)
        require(has_weight(scenario), "a check needs a [load]; for a test rig, use `dynsim run`")
        self.scenario, self.loads = scenario, check_loads(scenario)
        rules = all_rules(scenario, rule_sets)
        self.rules = [rule for rule in rules if not rule.has_own_test]
        self._of_tests = [rule for rule in rules if rule.has_own_test]
        self.ratings = []  # that need a stop, and get none
        if self.lacking:
            self.ratings = [rule for rule in self.rules if not (rule.is_chosen or rule.is_static)]
            self.rules = [rule for rule in self.rules if rule not in self.ratings]
        # Every measure is searched, so that setting a limit on one does not move its value.
        searched = [*self._unbounded(), *self.rules]
        # Static loads are worst at the ends of their ranges, and so is the margin over them.
        searched = [r for r in searched if not (r.is_static or r.measure == "holding_margin")]
        self._names: dict[Case, str] = {}
        of_sets = [rule for rule in self.rules if rule.needs_all_cases]
        self.stops = WorstStops(
            scenario,
            self.loads,
            searched,
            is_thorough,
            progress,
            of_sets,
            not self.lacking,
            suspects,
            ends_at_failure,
            known,
        )
        self.trials = self.stops.trials

    @functools.cached_property
    def tests(self) -> CatchTests:
        return CatchTests(
            self.scenario, self.loads, self.stops.travel, self._of_tests, self.lacking
        )

    def rows(self) -> list[CheckRow]:
        rows = [self._outcome_row()]
        rows += [unknown_load_row(load) for load in self.loads if load.mass is None]
        rows += map(self._judge, self.rules)
        rows += self.tests.rows()
        rows += self._broken_at_rest()
        if unfit := joined(" ", unfit_linings(self.scenario)):
            rows.append(CheckRow("Linings fit for service", "lining", "fail", note=unfit))
        return rows

    def figures(self) -> Iterator[CheckRow]:
        """The worst value of each measure that no rule bounds, or why there is none."""
        # Programs read the rope's factor from here, so its rating does not take it away.
        bounded = {
            (rule.measure, rule.lining) for rule in self.rules if rule.lining or not rule.is_rating
        }
        for rule in (each for each in self._unbounded() if each.is_static or not self.lacking):
            if not bounded & {(rule.measure, ""), (rule.measure, rule.lining)}:
                yield dataclasses.replace(
                    self._judge(rule), status="info", bound="", is_chosen=False
                )
        yield from self.tests.figures()

    def name(self, trial: CaseRun) -> str:
        if trial.case not in self._names:
            self._names[trial.case] = trial.case.name(self.scenario)
        return self._names[trial.case]

    def named_in(self, rows: Iterable[CheckRow]) -> list[CaseRun]:
        """The stops that these rows name. Two may read alike, but each has a name of its own."""
        names = {id(row.case) for row in rows}
        return [each for each in self.trials if id(self._names.get(each.case)) in names]

    def spots(self, rows: Iterable[CheckRow]) -> list[Spot]:
        """Where the search found the stops that govern these rows."""
        named = self.named_in(rows)
        return [self.stops.spots[each.case] for each in named if each.case in self.stops.spots]

    def _unbounded(self) -> Iterator[Rule]:
        """Each measure as a rule with no limit."""
        use = self.scenario.traction and self.scenario.traction.use
        for name in MEASURES:
            if name == "distance_per_speed" or use not in SHOWN_FOR.get(name, [use]):
                continue
            for bound in (AT_LEAST, AT_MOST) if name == "deceleration" else (natural_bound(name),):
                rule = own_rule(self.scenario, name, bound, None, "")
                for lining in self.scenario.friction_brakes if name in OF_LININGS else [""]:
                    yield dataclasses.replace(rule, lining=lining)

    def _broken_at_rest(self) -> Iterator[CheckRow]:
        """With no stop, a rating can be seen to break, but not to hold."""
        for rule in self.ratings:
            name, value = rule.figures(self.scenario)[0], math.nan
            if rule.measure == "dynamic_rope_factor":
                value = min(each.figures.get("rope_factor", value) for each in self._static_cases)
            elif rule.measure == "peak_pressure":
                design = design_brake(rule.lining, self.scenario.friction_brakes[rule.lining])
                is_lined = design.peak_forces and design.pad_area is not None
                value = design.pressure(max(design.peak_forces or ())) if is_lined else value
            if (row := judged_row(rule, self.scenario, name, value, "at rest")).status == "fail":
                yield row

    def _holding_row(self) -> CheckRow:
        rule = Rule("brake_factor", AT_LEAST, 1.0, "", loads=LOADS, is_chosen=False)
        row = self._judge(rule)
        note = row.note or ("the brakes are too weak" if row.status == "fail" else "")
        return CheckRow("Load held at rest", "outcome", row.status, case=row.case, note=note)

    def _outcome_row(self) -> CheckRow:
        if self.lacking:
            return self._holding_row()
        row = CheckRow("Load stopped and held", "outcome", "pass", case="every stop")
        if lost := [trial for trial in self.trials if trial.is_lost]:
            worst = min(lost, key=lambda trial: OUTCOMES[str(trial.outcome)].is_open)
            note = phrase(
                "{ending}; {count} of {whole} stops fail",
                ending=_ending(worst),
                count=len(lost),
                whole=len(self.trials),
            )
            return dataclasses.replace(row, status="fail", case=self.name(worst), note=note)
        for trial in self.trials:
            if getattr(trial.doubt, "code", "") in ("self-locking", "bad-law"):
                return dataclasses.replace(
                    row, status="fail", case=self.name(trial), note=trial.doubt
                )
        for trial in self.trials:
            if trial.doubt:
                case = self.name(trial)
                return dataclasses.replace(row, status="unchecked", case=case, note=trial.doubt)
        if not self.trials:
            return dataclasses.replace(row, status="unchecked", case="", note="no stop was run")
        return row

    @functools.cached_property
    def _static_cases(self) -> list[StaticCase]:
        found: list[StaticCase] = []
        for friction in frictions(self.scenario):
            own = (trial for trial in self.trials if trial.case.event.friction == friction)
            reached = [trial.resting for trial in own if trial.resting]
            event = StopEvent("lower", "none", "", frozenset(), friction=friction)
            for case in self.stops.named_cases(event):
                found += static_cases(self.scenario, self.stops.travel, case, reached)
        return found

    def _judge(self, rule: Rule) -> CheckRow:
        trials = [
            trial
            for trial in self.trials
            if rule.covers(trial.case.load, trial.case.event.direction, trial.case.event.names)
        ]
        rows: list[CheckRow] = []
        for figure in rule.figures(self.scenario):
            rows += (
                self._static_rows(rule, figure)
                if rule.is_static
                else self._rows(rule, figure, trials)
            )
        if (gap := self._gap(rule, trials)) or not rows:
            rows.append(blank_row(rule, note=gap or "there is no friction brake"))
        row = worst_row(rule, rows)
        is_unsearched = rule.is_static or rule.measure == "holding_margin"
        if is_unsearched and rule.bound != natural_bound(rule.measure):
            ways = {each.falling for each in self._static_cases if rule.covers_load(each.load)}
            if {-1.0, 1.0} <= ways:
                return left_open(row, "it peaks where the counterweight balances the load")
        return row

    def _static_rows(self, rule: Rule, figure: str) -> Iterator[CheckRow]:
        cases = [each for each in self._static_cases if rule.covers_load(each.load)]
        brake = figure.split(".")[1] if "." in figure else ""
        for case in sorted(cases, key=lambda each: each.load != "rated"):  # to name in a tie
            friction = case.friction if figure.endswith("brake_factor") else ""
            name = joined("; ", [joined(", ", [case.name, friction]), brake])
            row = judged_row(rule, self.scenario, figure, case.figures.get(figure), name)
            yield dataclasses.replace(row, note=case.doubt or row.note)

    def _rows(self, rule: Rule, figure: str, trials: list[CaseRun]) -> Iterator[CheckRow]:
        """The worst stop that has a value, each that is lost or in doubt, and one with no value."""
        usable, is_missing = [], False
        for trial in sorted(trials, key=lambda trial: trial.case.load != "rated"):
            value = trial.figures.get(figure)
            if trial.is_lost or trial.doubt:
                doubts = {"lost": _ending(trial) if trial.is_lost else "", "void": trial.doubt}
                yield judged_row(rule, self.scenario, figure, value, self.name(trial), **doubts)
            elif value is None or math.isnan(value):
                if not is_missing:
                    yield judged_row(rule, self.scenario, figure, None, "")
                is_missing = True
            else:
                usable.append(trial)
        if usable:
            target = Target.of(rule, figure)
            worst = min(usable, key=lambda trial: goodness(rule, trial.worst(figure, target.sign)))
            found = worst.worst(figure, target.sign)
            allowance = self.stops.allowances.get(target, 0.0)
            value = max(found + target.sign * allowance, 0.0) if allowance else found
            row = judged_row(rule, self.scenario, figure, value, self.name(worst))
            if row.status == "fail" and rule.judge(found) == MET:
                note = "only the allowance for untried stops breaks it; raise limits.search_effort"
                row = dataclasses.replace(row, status="unchecked", note=note)
            yield dataclasses.replace(row, allowance=abs(value - found) if allowance else 0.0)

    def _gap(self, rule: Rule, trials: list[CaseRun]) -> str:
        if self.lacking and not rule.is_static:
            return phrase("it needs a stop; give {lacking}", lacking=self.lacking)
        has_cases = bool(trials) or (
            rule.is_static and any(rule.covers_load(each.load) for each in self._static_cases)
        )
        cases = [trial.case for trial in trials]
        return missing_cases(self.scenario, self.loads, rule, cases, has_cases)


def missing_cases(
    scenario: Scenario, loads: Sequence[CheckLoad], rule: Rule, cases: list[Case], has_cases: bool
) -> str:
    """Which of a rule's cases are wanting, if any. `cases` are the stops that it covers."""
    if has_cases and not rule.needs_all_cases:
        return ""
    for load in loads:
        if load.mass is None and load.name in rule.loads:
            return load.origin
    limits = limits_of(scenario)
    for key, order, wanted, run in (
        ("loads", LOADS, rule.loads, limits.loads),
        ("directions", DIRECTIONS, () if rule.is_static else rule.directions, limits.directions),
    ):
        if left_out := [name for name in order if name in wanted and name not in run]:
            return phrase(
                "limits.{key} leaves out {keys}",
                key=key,
                keys=" and ".join(left_out),
            )
    if "failed-brake" in set(rule.faults) - {case.event.fault for case in cases}:
        return "this rule needs a stop with a failed brake, and so a second brake"
    return "" if has_cases else "the scenario has none of this rule's cases"


def unknown_load_row(load: CheckLoad) -> CheckRow:
    return CheckRow(
        phrase("Stops when {load}", load=load.name), "load", "unchecked", note=load.origin
    )


def _ending(trial: CaseRun) -> str:
    return OUTCOMES[str(trial.outcome)].clause
