"""A sweep's limits: those of the scenario, and what a limit on a kinder figure hides."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from dynsim.kernels.jit.dtypes import Floats
from dynsim.output.kinds.sweep import is_worse_when_low, term
from dynsim.output.summary import CONSERVATIVE
from dynsim.scenario.loading import Scenario
from dynsim.studies.check.measures import why_missing
from dynsim.studies.check.rules import AT_MOST, all_rules, rules_of_a_stop
from dynsim.studies.sweep.statistics import Limit
from dynsim.units.display import format_quantity


def scenario_limits(scenario: Scenario, known: list[str]) -> tuple[list[Limit], list[str]]:
    """Those of `[limits]`, on the figures that `check` bounds, and a sentence for each left out."""
    rules, left_out = rules_of_a_stop(scenario)
    limits = []
    # Each case judges its linings itself, but only where it has the figure.
    for rule in (*rules, *(each for each in all_rules(scenario) if each.lining)):
        assert rule.limit is not None
        for figure in rule.figures(scenario):
            if figure not in known:
                reason = why_missing(scenario, figure)
                left_out.append(f"The limit of {rule.source} was not checked: {reason}.")
            elif not rule.lining:
                is_upper = rule.bound == AT_MOST
                limits.append(Limit(figure, is_upper, rule.limit, rule.source, rule.directions))
    return limits, list(dict.fromkeys(left_out))


def hidden_breaches(
    limits: list[Limit], figures: Mapping[str, Floats], is_held: NDArray[np.bool_]
) -> Iterator[str]:
    """A sentence for each limit that cases meet only by the kinder of two figures."""
    for limit in limits:
        truth = CONSERVATIVE.get(limit.figure)
        if truth is None or limit.is_upper == is_worse_when_low(truth):
            continue
        hidden = is_held & limit.is_met_by(figures[limit.figure]) & ~limit.is_met_by(figures[truth])
        if hidden.any():
            values = figures[truth][hidden]
            worst = values.max() if limit.is_upper else values.min()
            yield (
                f"In {np.count_nonzero(hidden)} of {len(hidden)} cases the limit on {limit.figure} "
                f"is met, but {truth} breaks it, and reaches "
                f"{format_quantity(worst, term(truth).unit, 'technical')}; limit {truth} instead, "
                "as `dynsim check` does."
            )
