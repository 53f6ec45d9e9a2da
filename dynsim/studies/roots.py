"""Where a function of one value is zero, if it may jump, or have no value in places."""

import math
from collections.abc import Callable, Iterable
from itertools import groupby, pairwise

from scipy.optimize import brentq, minimize_scalar

EDGE_HALVINGS = 22
PRECISION = 1e-9  # of the value
MOST_ROOTS = 8
SAME_ROOT = 0.01  # of the value: neighbours this close that all hit the target are one root


class _Undefined(Exception):
    pass


class RootSearch:
    """`miss` is NaN where it has no value. A root leaves a miss within `tolerance`."""

    def __init__(self, miss: Callable[[float], float], tolerance: float, is_whole: bool) -> None:
        self._miss, self.tolerance, self.is_whole = miss, tolerance, is_whole
        self.tried: dict[float, float] = {}
        self.roots: list[float] = []
        self.jumps: list[float] = []  # where the sign changes with no root

    def miss(self, value: float) -> float:
        value = float(round(value) if self.is_whole else value)
        if value not in self.tried:
            self.tried[value] = self._miss(value)
        return self.tried[value]

    @property
    def nearest(self) -> float | None:
        known = [value for value, miss in self.tried.items() if math.isfinite(miss)]
        return min(known, key=lambda value: abs(self.tried[value]), default=None)

    def is_far_beyond(self, start: float, value: float) -> bool:
        """Whether, on the way from `start`, there was a miss, but none at the last two values."""
        passed = sorted(
            (x for x in self.tried if (x - start) * (x - value) <= 0), reverse=value < start
        )
        is_known = [math.isfinite(self.tried[each]) for each in passed]
        return any(is_known) and not any(is_known[-2:])

    def scan(self, values: Iterable[float]) -> None:
        """Try these values, and then look closer wherever a root may hide."""
        for value in values:
            self.miss(value)
        for one, other in pairwise(sorted(self.tried)):
            if math.isfinite(self.tried[one]) != math.isfinite(self.tried[other]):
                self._approach_edge(one, other)
        if not self._brackets():
            self._approach_nearest()
        self.roots, self.jumps = [], []
        for low, high in self._brackets()[:MOST_ROOTS]:
            self._close_in(low, high)
        if not self.roots:  # it may touch zero, and not cross it
            runs = groupby(sorted(self.tried), lambda x: abs(self.tried[x]) <= self.tolerance)
            for run in (list(values) for is_hit, values in runs if is_hit):
                is_one = run[-1] - run[0] <= SAME_ROOT * abs(run[-1])
                self.roots += [min(run, key=lambda x: abs(self.tried[x]))] if is_one else run

    def _brackets(self) -> list[tuple[float, float]]:
        """A run of values that all hit the target counts as one change of sign."""
        points = [
            (x, miss)
            for x, miss in sorted(self.tried.items())
            if not abs(miss) <= 1e-3 * self.tolerance
        ]
        return [(low, high) for (low, a), (high, b) in pairwise(points) if a * b < 0]

    def _approach_edge(self, one: float, other: float) -> None:
        """A figure often grows without bound toward the edge, as a distance does near a runaway."""
        known, unknown = (one, other) if math.isfinite(self.tried[one]) else (other, one)
        for _ in range(EDGE_HALVINGS):
            middle, before = (known + unknown) / 2, self.miss(known)
            if not math.isfinite(miss := self.miss(middle)):
                unknown = middle
            elif miss * before <= 0 or abs(miss) > abs(before):
                return  # it has passed the target, or moves away from it
            else:
                known = middle

    def _approach_nearest(self) -> None:
        values, nearest = sorted(self.tried), self.nearest
        if nearest is None or nearest in (values[0], values[-1]):
            return
        place, way = values.index(nearest), math.copysign(1.0, self.tried[nearest])
        low, high = values[place - 1], values[place + 1]

        def height(value: float) -> float:
            miss = way * self.miss(value)
            return miss if math.isfinite(miss) else 2 * abs(self.tried[nearest])

        options = {"maxiter": 20, "xatol": 1e-4 * (high - low)}
        minimize_scalar(height, bounds=(low, high), method="bounded", options=options)

    def _close_in(self, low: float, high: float) -> None:
        def defined(value: float) -> float:
            if not math.isfinite(miss := self.miss(value)):
                raise _Undefined
            return miss

        step = 0.4 if self.is_whole else PRECISION * max(abs(low), abs(high))
        try:
            value = brentq(defined, low, high, xtol=step, maxiter=60, disp=False)
        except _Undefined:
            return
        value = float(round(value) if self.is_whole else value)
        (self.roots if abs(self.miss(value)) <= self.tolerance else self.jumps).append(value)
