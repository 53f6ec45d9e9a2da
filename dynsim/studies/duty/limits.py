"""A duty's stops against `[limits]`, measured as `check` measures them."""

import math
from collections.abc import Container, Iterator, Mapping
from typing import Any

from dynsim.output.outcomes import PUSHING, ROPE_PUSHES
from dynsim.scenario.loading import Scenario
from dynsim.solver.run import Run
from dynsim.studies.check.measures import MEASURES, limit_figures, stop_ratios, why_missing
from dynsim.studies.check.rules import AT_MOST, Rule, all_rules, rules_of_a_stop
from dynsim.studies.stop.convergence import worst_of
from dynsim.studies.stop.deceleration import decelerations, keep_drum_speed
from dynsim.studies.stop.probes import StopProbes
from dynsim.studies.stop.warnings import CUT_SHORT, SHORT_SETTLING
from dynsim.units.display import format_quantity
from dynsim.units.parse import KINDS

_ENDS_EARLY = {SHORT_SETTLING: "stop.settle_time", CUT_SHORT: "stop.time_limit"}


class StopLimits:
    """`doubts` gathers a sentence for each limit that could not be applied."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.rules, left_out = rules_of_a_stop(scenario)
        self.doubts = dict.fromkeys(left_out)
        self._linings = [rule for rule in all_rules(scenario) if rule.lining]
        self._needs_history = any(rule.measure == "deceleration" for rule in self.rules)

    def prepare(self, probes: StopProbes) -> None:
        if self._needs_history:
            keep_drum_speed(probes)

    @property
    def has_static_rules(self) -> bool:
        return any(_is_static(rule) for rule in self.rules)

    def broken_in_travel(self, figures: Mapping[str, float], direction: str) -> Iterator[str]:
        """`figures` are the static factors at one place of the travel."""
        for rule in filter(_is_static, self.rules):
            for name in rule.figures(self.scenario) if direction in rule.directions else ():
                if name in figures and rule.is_broken_by(figures[name]):
                    yield _breach(rule, figures[name])

    def broken(
        self, probes: StopProbes, run: Run, figures: Mapping[str, Any], codes: Container[str]
    ) -> Iterator[str]:
        """A sentence for each limit that a held stop does not meet. `codes` are its warnings."""
        values = {**figures, **limit_figures(probes, run.record.floats.__getitem__, figures)}
        if self._needs_history:
            values.update(decelerations(probes, run))
        repeats = [
            each.figures | stop_ratios(probes.hoist.statics, each.figures)
            for each in figures["convergence"].repeats
        ]
        ended_by = next((key for code, key in _ENDS_EARLY.items() if code in codes), None)
        direction = probes.hoist.scenario.stop.direction
        for rule in (
            rule for rule in (*self.rules, *self._linings) if direction in rule.directions
        ):
            for name in rule.figures(self.scenario):
                value = worst_of(name, 1.0 if rule.bound == AT_MOST else -1.0, values, repeats)
                if math.isnan(value):
                    reason = why_missing(self.scenario, name)
                    self.doubts[f"The limit of {rule.source} was not checked: {reason}."] = None
                elif rule.lining:
                    continue  # the duty judges linings itself, in travel too
                elif ROPE_PUSHES in codes and not _is_static(rule):
                    yield f"{rule.source} cannot be judged: {PUSHING}; give rope.stiffness."
                elif rule.is_broken_by(value):
                    yield _breach(rule, value)
                elif ended_by and not _is_static(rule):
                    reason = f"{ended_by} ends a run before the rebound"
                    self.doubts[f"The limit of {rule.source} was not checked: {reason}."] = None


def _is_static(rule: Rule) -> bool:
    return MEASURES[rule.measure].basis == "statics"


def _breach(rule: Rule, value: float) -> str:
    measure = MEASURES[rule.measure]
    found, limit = (
        format_quantity(each, KINDS[measure.kind].si, "technical") for each in (value, rule.limit)
    )
    side = "above" if rule.bound == AT_MOST else "below"
    return f"{measure.label}: {found} is {side} the {limit} of {rule.source}."
