"""Percentiles, probabilities and rankings that leave out no case.

A case that is not held has no figure to compare, so it counts as worse than any that is.
"""

import math
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv

from dynsim.output.figures import figure
from dynsim.output.sweep import PERCENTILES
from dynsim.studies.sweep.plan import SweepPlan

CONFIDENCE = 0.95
NOISE = 1e-5  # a relative spread below this is the solver's, and is not ranked
MOST_BINS = 32
MOST_RANKED = 2**17  # cases: more would take memory, and add nothing to a share in whole per cent


def matching(patterns: list[str], known: list[str]) -> list[str]:
    return [
        name
        for pattern in patterns
        for name in known
        if name == pattern or fnmatchcase(name, pattern)
    ]


def _worst_for_the_rest(
    name: str, values: NDArray[np.float64], counts: NDArray[np.bool_]
) -> NDArray[np.float64]:
    worst = -math.inf if figure(name).is_low_bad else math.inf
    return np.where(counts & ~np.isnan(values), values, worst)


def percentiles(
    name: str, values: NDArray[np.float64], is_held: NDArray[np.bool_]
) -> dict[str, Any]:
    """Each is the value of a case, so that none is a blend of a stop and a runaway."""
    ordered = _worst_for_the_rest(name, values, is_held)
    ordered.sort()
    figures = {
        level: ordered[max(-(-percent * ordered.size // 100) - 1, 0)]
        for level, percent in PERCENTILES.items()
    }
    held = np.count_nonzero(is_held & ~np.isnan(values))
    worst = ordered[-held if figure(name).is_low_bad else held - 1] if held else math.nan
    return {**figures, "worst_held": worst}


def interval(fewest: float, most: float, trials: int) -> list[float]:
    """Clopper and Pearson's interval for a probability, seen `fewest` to `most` times."""
    tail = (1 - CONFIDENCE) / 2
    low = betaincinv(fewest, trials - fewest + 1, tail) if fewest > 0 else 0.0
    high = betaincinv(most + 1, trials - most, 1 - tail) if most < trials else 1.0
    return [float(low), float(high)]


def chance(
    plan: SweepPlan, is_bad: NDArray[np.bool_], is_unknown: NDArray[np.bool_]
) -> dict[str, Any]:
    """How often a limit is broken. A case that is unknown counts as breaking it."""
    bad, unknown = (
        each.reshape(plan.points, -1).sum(axis=1) for each in (is_bad & ~is_unknown, is_unknown)
    )

    def share(bad: NDArray[np.bool_], unknown: NDArray[np.bool_]) -> dict[str, Any]:
        fewest, most = bad.mean(), (bad + unknown).mean()
        return {
            "cases": int(bad.sum()),
            "unknown": int(unknown.sum()),
            "probability": most / max(plan.samples, 1),
            # All points share their samples, so more points are not more trials.
            "interval": interval(fewest, most, plan.samples) if plan.samples else None,
        }

    figures = share(bad, unknown)
    if plan.samples and plan.points > 1:
        point = int((bad + unknown).argmax())
        worst = share(bad[point : point + 1], unknown[point : point + 1])
        figures["worst_point"] = {"first_case": point * plan.samples + 1, **worst}
    return figures


def _ranks(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Ranks about zero. Equal values share theirs."""
    order = np.argsort(values)
    ordered = values[order]
    starts = np.flatnonzero(np.concatenate(([True], ordered[1:] != ordered[:-1])))
    sizes = np.diff(starts, append=values.size)
    ranks = np.empty(values.size)
    ranks[order] = np.repeat(starts + (sizes - values.size) / 2, sizes)
    return ranks


def rankings(
    plan: SweepPlan,
    figures: dict[str, Any],
    is_held: NDArray[np.bool_],
    is_known: NDArray[np.bool_],
) -> dict[str, list[dict[str, Any]]]:
    """For each figure the varied keys, by the share of its rank's variance that each explains."""
    entries: dict[str, list[dict[str, Any]]] = {name: [] for name in figures}
    if len(plan.axes) < 2 or plan.is_paired or (cases := np.flatnonzero(is_known)).size < 4:
        return entries
    if cases.size > MOST_RANKED:
        np.random.default_rng(0).shuffle(cases)
        cases = cases[:MOST_RANKED].copy()
    ranks = {}
    for name, values in figures.items():
        if _varies(values := _worst_for_the_rest(name, values[cases], is_held[cases])):
            ranks[name] = _ranks(values)
    for axis in plan.axes:
        inputs = _ranks(plan.columns[axis.key][cases])
        if axis.quantile is None:
            bins = np.searchsorted(np.unique(inputs), inputs)
        else:
            count = min(MOST_BINS, max(2, math.isqrt(plan.samples) // 2))
            bins = ((inputs / cases.size + 0.5) * count).astype(np.intp)
        sizes, spread = np.bincount(bins), 0.0 if axis.choices else _dot(inputs, inputs)
        for name, outputs in ranks.items():
            total, sums = _dot(outputs, outputs), np.bincount(bins, outputs)
            share = float((sums[sizes > 0] ** 2 / sizes[sizes > 0]).sum() / total)
            correlation = _dot(inputs, outputs) / math.sqrt(spread * total) if spread else None
            entries[name].append({"key": axis.key, "share": share, "correlation": correlation})
    return {name: sorted(own, key=lambda entry: -entry["share"]) for name, own in entries.items()}


def _varies(values: NDArray[np.float64]) -> bool:
    low, high = float(values.min()), float(values.max())
    return low != high and (math.isinf(high - low) or high - low > NOISE * abs(high))


def _dot(first: NDArray[np.float64], second: NDArray[np.float64]) -> float:
    return float((first * second).sum())  # not BLAS, whose sum depends on its number of threads
