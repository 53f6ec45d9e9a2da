"""The best values of a problem, refined, and how far they can be trusted."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import stats

from dynsim.kernels.jit.dtypes import Floats
from dynsim.output.fit import CONFIDENCE
from dynsim.studies.fit import statistics
from dynsim.studies.fit.model import Histories
from dynsim.studies.fit.problem import Problem
from dynsim.studies.fit.search import FINE_STEP, MOST_EFFORT, Minima, descend, search_widely
from dynsim.studies.fit.statistics import persistence, rms
from dynsim.studies.fit.unknowns import Unknown, of_acceleration

MISFIT = 1.5  # residuals this many times the noise are not noise
RIVAL_LOSS = 6.0  # above the best: noise does that about once in a thousand fits
MOST_RIVALS = 6
SURE_LOSS = 8.0  # gained by one more unknown: four standard errors
NO_SLOPE = 1e-3  # standard errors for a unit step in place
LEAST_BEFORE = 8  # samples before the command, to see whether the speed changes there


@dataclass
class Optimum:
    problem: Problem
    minima: Minima
    share: float = 1.0  # of the usual wide search

    @property
    def place(self) -> Floats:
        return self.minima.places[0]

    @functools.cached_property
    def values(self) -> Floats:
        return self.values_at(self.place)

    def values_at(self, place: Floats) -> Floats:
        return np.array(
            [each.value(own) for each, own in zip(self.problem.unknowns, place, strict=True)]
        )

    @functools.cached_property
    def runs(self) -> list[tuple[float, Histories]]:
        """Each log's command time and histories."""
        return [self.problem.run(self.place, log) for log in range(len(self.problem.subjects))]

    @functools.cached_property
    def read(self) -> list[Floats]:
        """Each sensor's history, at the instants where it reads the model."""
        pairs = zip(self.problem.subjects, self.runs, strict=True)
        return [sensor.read(*run) for subject, run in pairs for sensor in subject.sensors]

    @functools.cached_property
    def misses(self) -> list[Floats]:
        pairs = zip(self.problem.sensors, self.read, strict=True)
        return [sensor.calibration(read)[2] - sensor.target for sensor, read in pairs]

    @functools.cached_property
    def noises(self) -> list[float]:
        return [
            each.noise(read) for each, read in zip(self.problem.sensors, self.read, strict=True)
        ]

    def own_misses(self, *, may_be_filtered: bool) -> Floats:
        """For each sensor: the rms miss that its noise cannot explain."""
        found = []
        for sensor, miss, noise in zip(self.problem.sensors, self.misses, self.noises, strict=True):
            noise = statistics.steady_noise(miss, noise) if may_be_filtered else noise
            is_missed = rms(miss) > MISFIT * max(noise, 10 * sensor.floor)
            found.append(max(rms(miss) ** 2 - noise**2, 0.0) ** 0.5 * is_missed)
        return np.array(found)

    @functools.cached_property
    def uncertainty(self) -> tuple[Floats, Floats]:
        """Half the width of each value's interval in SI, and the correlation of their errors."""
        if not len(self.place):
            return np.empty(0), np.empty((0, 0))
        widths, spread, has_slopes = self._uncertainty(np.full(len(self.place), FINE_STEP))
        # A signal with jumps has a slope only over a longer step. But such a step can make two keys
        # seem to differ, so it counts only if the short one fails or gives narrower intervals.
        wider, other, _ = self._uncertainty(np.clip(widths / 2, FINE_STEP, 0.02))
        widths, spread = (np.maximum(widths, wider), spread) if has_slopes else (wider, other)
        deviations = np.sqrt(np.diag(spread))
        rates = [
            each.rate(own) for each, own in zip(self.problem.unknowns, self.place, strict=True)
        ]
        return widths * rates, spread / np.outer(deviations, deviations)

    def _uncertainty(self, steps: Floats) -> tuple[Floats, Floats, bool]:
        problem, misses = self.problem, self.misses
        here = [miss[None] for miss in misses]
        sides = (problem.slopes(self.place[None], here, way * steps) for way in (1, -1))
        # The error that an independent sample of each sensor would have.
        sizes = [
            max(rms(m) * persistence(m) ** 0.5, s.floor)
            for m, s in zip(misses, problem.sensors, strict=True)
        ]
        parts = [(up + down)[0].T / 2 / size for up, down, size in zip(*sides, sizes, strict=True)]
        slopes = np.concatenate(parts)
        spread = statistics.covariance(slopes)
        # An encoder is quiet at rest, so the noise is also judged where it matters to each unknown.
        loudness = np.concatenate([(miss / (rms(miss) or 1.0)) ** 2 for miss in misses])
        louder = np.maximum(statistics.local_loudness(slopes, spread, loudness), 1.0)
        independent = sum(len(miss) / persistence(miss) for miss in misses)
        zeros = sum(each.has_free_zero for each in problem.sensors)
        freedom = max(independent - len(steps) - zeros, 1.0)
        factor = stats.t.ppf((1 + CONFIDENCE) / 2, freedom)
        squares = factor**2 * np.diag(spread) * louder * independent / freedom
        # A wrong model does not average out. As much again as it misses may have moved the values.
        for part, size, own in zip(
            parts, sizes, self.own_misses(may_be_filtered=True), strict=True
        ):
            squares += ((part @ spread) ** 2).sum(axis=0) * len(part) * (own / size) ** 2
        return np.sqrt(squares), spread, bool(np.linalg.norm(slopes, axis=0).min() > NO_SLOPE)

    @property
    def rivals(self) -> list[Floats]:
        """The values of other minima that fit about as well, and lie well outside the intervals."""
        close = self.minima.places[1:][self.minima.losses[1:] < self.minima.losses[0] + RIVAL_LOSS]
        reach, found, is_key = 2 * self.uncertainty[0], [self.values], self.problem.is_key
        for values in map(self.values_at, close):
            if all(((np.abs(values - known) > reach) & is_key).any() for known in found):
                found.append(values)
        return found[1:]

    def with_more(self, unknowns: list[Unknown]) -> "Optimum":
        """The nearest best values with these unknowns free too."""
        wider = self.problem.with_more(unknowns)
        place = np.r_[self.place, wider.start[len(self.place) :]]
        return Optimum(wider, descend(wider, place[None], wider.cost + MOST_EFFORT / 8), self.share)

    def gain_over(self, narrower: "Optimum") -> float:
        """How much lower the loss is, if that optimum has the same weights."""
        before = narrower.problem.losses(
            narrower.place[None], [each[None] for each in narrower.misses]
        )
        return float(before[0] - self.minima.losses[0])


def solve(problem: Problem) -> Optimum:
    if not problem.unknowns:
        return _refined(Optimum(problem, Minima(problem.start[None], np.zeros(1))))
    optimum = _refined(Optimum(problem, *search_widely(problem)))
    for log in range(len(problem.subjects)):
        optimum = _with_acceleration(optimum, log)
    return optimum


def _refined(rough: Optimum) -> Optimum:
    """The best minima again, with fine histories, no spikes, and each sensor's true weight."""
    problem, limit = rough.problem, rough.problem.cost + MOST_EFFORT
    best = Optimum(problem, descend(problem, rough.minima.places[:1], limit))
    for _ in range(3):
        weights, is_changed = problem.weights, False
        for subject, (command, histories) in zip(problem.subjects, best.runs, strict=True):
            for sensor in subject.sensors:
                sign, zero, _ = sensor.calibration(sensor.read(command, histories))
                history = histories.at(sensor.name, sensor.channel.time - command)
                is_changed |= sensor.find_spikes(sensor.unfiltered(history, sign, zero))
        problem.weigh(best.place)
        best = Optimum(problem, descend(problem, best.place[None], limit))
        if not is_changed and np.allclose(problem.weights, weights, rtol=0.3):
            break
    others = rough.minima.places[1 : 1 + 3 * MOST_RIVALS]
    if len(others):
        losses = problem.losses(others, problem.misses(others))
        close = np.argsort(losses)[:MOST_RIVALS]
        others = others[close[losses[close] < best.minima.losses[0] + 3 * RIVAL_LOSS]]
    if not len(others):
        return Optimum(problem, best.minima, rough.share)
    return Optimum(problem, descend(problem, np.r_[best.place[None], others], limit), rough.share)


def _with_acceleration(optimum: Optimum, log: int) -> Optimum:
    """Let the speed change before the command, if the samples there show that it does."""
    problem, command = optimum.problem, optimum.runs[log][0]
    own = [each for each in problem.subjects[log].sensors if not each.name.startswith("brakes/")]
    befores = {problem.sensors.index(each): each.time < command - each.reach for each in own}
    befores = {at: marks for at, marks in befores.items() if marks.sum() >= LEAST_BEFORE}
    if not befores:
        return optimum
    wider, gain, is_halved = optimum.with_more([of_acceleration(log)]), 0.0, False
    for at, marks in befores.items():
        was, now = optimum.misses[at][marks], wider.misses[at][marks]
        floor = 10 * problem.sensors[at].floor
        gain += len(now) / persistence(now) * np.log((rms(was) + floor) / (rms(now) + floor))
        # A real change is never quite even, and what is left of it is no noise.
        is_halved |= rms(was) > max(2 * rms(now), 5 * optimum.noises[at], floor)
    if gain < SURE_LOSS and not is_halved:
        return optimum
    others = optimum.minima.places[1:]
    others = np.c_[others, np.full(len(others), wider.place[-1])]
    minima = Minima(np.r_[wider.place[None], others], np.zeros(len(others) + 1))
    return _refined(Optimum(wider.problem, minima, optimum.share))
