"""The limits in stops that the user chose, measured as `check` measures them."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Self

from dynsim.errors import InputError
from dynsim.notices import joined, message_of, phrase
from dynsim.output.check import AT_MOST, CheckRow
from dynsim.output.outcomes import CONTROLLED, MOVING, ROPE_PUSHES, outcome
from dynsim.scenario.completion import has_load, has_weight
from dynsim.scenario.loading import Scenario
from dynsim.scenario.position import APPROACH
from dynsim.studies.limits.measures import (
    BRAKE_FACTORS,
    OF_A_RIG,
    limit_figures,
    stop_ratios,
    why_missing,
    worst_of,
)
from dynsim.studies.limits.rows import WOULD_PUSH, blank_row, judged_row, worst_row
from dynsim.studies.limits.rules import (
    WORKING_LOADS,
    Rule,
    all_rules,
    fault_names,
    lining_rules,
    own_rules,
    part_rules,
)
from dynsim.studies.stop.probes import StopProbes
from dynsim.studies.stop.warnings import CUT_SHORT, SHORT_SETTLING

if TYPE_CHECKING:  # a rating has limits too, but seldom needs the solver
    from dynsim.solver.run import Run
    from dynsim.studies.stop.finishing import FinishedStop

_ENDS_EARLY = {
    SHORT_SETTLING: "stop.settle_time ends a run before the rebound",
    CUT_SHORT: "a run ends before the rebound is over",
}


def _wants_a_load(rule: Rule, scenario: Scenario) -> bool:
    of_torque = ("brake_factor", "holding_margin") if has_weight(scenario) else ()
    return not has_load(scenario) and rule.measure not in (*OF_A_RIG, *of_torque)


def is_for_chosen_stops(rule: Rule, scenario: Scenario) -> bool:
    """Each such stop counts as one at a working load."""
    has_fault = rule.is_static or bool(fault_names(scenario).intersection(rule.faults))
    is_flattered = rule.measure == "stalled_traction"  # by any load in the car
    is_flattered |= _wants_a_load(rule, scenario) or rule.source == APPROACH or rule.has_own_test
    return has_fault and not is_flattered and bool(set(rule.loads).intersection(WORKING_LOADS))


def unmet_row(rule: Rule, scenario: Scenario, note: str = "") -> CheckRow:
    """Of a rule for which there was no stop."""
    if _wants_a_load(rule, scenario):
        note = "it needs load.mass" if has_weight(scenario) else "a test rig has no [load]"
    elif rule.source == APPROACH:
        note = "it is for the stops along that curve; see `dynsim check`"
    elif not is_for_chosen_stops(rule, scenario):
        note = "it is for other loads or faults than these; see `dynsim check`"
    elif rule.is_static and note:
        note = why_missing(scenario, rule.figures(scenario)[0])
    ways = joined(" or ", (MOVING[each] for each in rule.directions))
    return blank_row(rule, note=note or phrase("no stop here is {ways}", ways=ways))


class StopLimits:
    """It keeps the worst row of each rule."""

    def __init__(self, scenario: Scenario, rules: Sequence[Rule]) -> None:
        self.scenario, self._all = scenario, rules
        self.rules = [rule for rule in rules if is_for_chosen_stops(rule, scenario)]
        self.needs_drum_speed = any(rule.measure == "deceleration" for rule in self.rules)
        self._worst: dict[Rule, CheckRow] = {}
        self._unread: list[CheckRow] = []
        self._in_travel: dict[Rule, CheckRow] = {}

    @classmethod
    def if_readable(cls, scenario: Scenario) -> Self:
        """For a study that needs no rule set, and so goes on without one that cannot be read."""
        try:
            return cls(scenario, all_rules(scenario))
        except InputError as error:
            limits = cls(
                scenario, [*own_rules(scenario), *lining_rules(scenario), *part_rules(scenario)]
            )
            note = message_of(error)
            limits._unread.append(CheckRow("Rule sets", "", "unchecked", note=note, is_chosen=True))
            return limits

    def leave_out(self, measures: Container[str]) -> None:
        self._all = [rule for rule in self._all if rule.measure not in measures]

    def judge_figures(self, figures: Mapping[str, float], case: str) -> list[CheckRow]:
        """Only the rules that bound one of these figures."""
        return [_kept(self._worst, *each) for each in self._judged(figures, case)]

    def judge_travel(
        self, figures: Mapping[str, float], case: str, direction: str
    ) -> list[CheckRow]:
        """A travel can break a limit, but it takes a stop to meet one."""
        return [_kept(self._in_travel, *each) for each in self._judged(figures, case, direction)]

    def _judged(
        self, figures: Mapping[str, float], case: str, direction: str = ""
    ) -> Iterator[tuple[Rule, CheckRow]]:
        for rule in self._rules_for(direction):
            for name in rule.figures(self.scenario):
                if name in figures:
                    yield rule, judged_row(rule, self.scenario, name, figures[name], case)

    def judge_stop(
        self, probes: StopProbes, run: "Run", stop: "FinishedStop", case: str
    ) -> list[CheckRow]:
        """If it is not converged, the worst of its repeats counts."""
        rules = list(self._rules_for(probes.hoist.scenario.stop.direction))
        if not rules:
            return []
        values = stop.figures | limit_figures(probes, run.record.floats.__getitem__, stop.figures)
        statics = probes.hoist.statics
        repeats = [each.figures | stop_ratios(statics, each.figures) for each in stop.repeats]
        doubts = {"void": WOULD_PUSH if stop.has(ROPE_PUSHES) else ""}
        doubts["partial"] = next((why for code, why in _ENDS_EARLY.items() if stop.has(code)), "")
        if stop.worst_outcome != "held":
            doubt = "partial" if stop.outcome == CONTROLLED else "lost"
            doubts[doubt] = outcome(stop.worst_outcome).clause
        rows = []
        for rule in rules:
            is_sound = rule.measure in BRAKE_FACTORS and self.scenario.faults
            where = phrase("{case}, before any fault", case=case) if is_sound else case
            for name in rule.figures(self.scenario):
                sign = 1.0 if rule.bound == AT_MOST else -1.0
                value = worst_of(name, sign, values, repeats) if name in values else None
                row = judged_row(rule, self.scenario, name, value, where, **doubts)
                rows.append(_kept(self._worst, rule, row))
        return rows

    def _rules_for(self, direction: str) -> Iterable[Rule]:
        return (rule for rule in self.rules if not direction or direction in rule.directions)

    def rows(self, note: str = "", with_unasked: bool = True) -> list[CheckRow]:
        """A rule with no stop is not judged. Without `with_unasked`, only a chosen one says so."""
        return self._unread + [
            self._row(rule, note)
            for rule in self._all
            if rule in self._worst or rule.is_chosen or with_unasked
        ]

    def _row(self, rule: Rule, note: str) -> CheckRow:
        row = self._worst.get(rule) or unmet_row(rule, self.scenario, note)
        return worst_row(rule, [row, self._in_travel.get(rule, row)])


def _kept(worst: dict[Rule, CheckRow], rule: Rule, row: CheckRow) -> CheckRow:
    worst[rule] = worst_row(rule, [worst.get(rule, row), row])
    return row
