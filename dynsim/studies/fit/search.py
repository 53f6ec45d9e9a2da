"""The least-squares problem of a fit, and the search for its best solution."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from dynsim.errors import InputError, SolverError
from dynsim.kernels.jit.dtypes import Floats
from dynsim.scenario.loading import Scenario
from dynsim.studies.fit.log import Log
from dynsim.studies.fit.model import Histories, Sensor, run_model
from dynsim.studies.fit.statistics import persistence, rms, sample_noise
from dynsim.studies.variables import Variable, with_values

TYPICAL_TIME = 0.1  # s: the scale of the clock's offset, and of a time that starts at 0
STEP = 5e-4  # of the differences, in scales: far above the integration's own error
QUIETEST = 2e-5  # of a column's range: the model itself is no more exact
# A faint pull toward the start keeps keys that the log cannot tell apart from drifting together.
PULL = 0.3
MISFIT = 1.5  # residuals this many times the noise are not noise
MOST_EVALUATIONS = 40
SCAN_FACTORS = np.geomspace(1 / 4, 4, 25)
MOST_RESTARTS = 3


class Problem:
    """Unknowns are keys over their starting values; the last may be the clock's offset."""

    def __init__(
        self,
        scenario: Scenario,
        keys: list[Variable],
        log: Log,
        command_time: float | None,
        progress: Callable[[int], None] | None,
    ) -> None:
        self.scenario, self.keys, self.log, self.progress = scenario, keys, log, progress
        self.sensors = [Sensor(channel, log, scenario) for channel in log.channels]
        self.floors = np.array([QUIETEST * np.ptp(sensor.values) for sensor in self.sensors])
        self.runs, self.converged = 0, True
        self.spacing = float(np.median(np.diff(log.time)))
        self._last: tuple[bytes, Floats] | None = None
        self.free_clock = command_time is None
        self.command_time = command_time or 0.0
        scales = [abs(key.value or TYPICAL_TIME) for key in keys]
        start = [(key.value or TYPICAL_TIME / 2) for key in keys]
        bounds = [_bounds(key, scale) for key, scale in zip(keys, scales, strict=True)]
        if self.free_clock:
            self.command_time = self._guess_command_time()
            span = float(np.ptp(log.time))
            scales.append(TYPICAL_TIME)
            start.append(0.0)
            latest = log.time[-2] - self.command_time
            bounds.append((log.time[0] - span - self.command_time, latest))
        self.scales = np.array(scales)
        self.start = np.array(start) / self.scales
        self.low, self.high = np.array(bounds).T / self.scales

    def values(self, unknowns: Floats) -> Floats:
        """In SI; the last is the time of the command, if that is unknown."""
        values = unknowns * self.scales
        values[len(self.keys) :] += self.command_time
        return values

    def changed(self, unknowns: Floats) -> Scenario:
        values = self.values(unknowns).tolist()
        return with_values(self.scenario, dict(zip(self.keys, values, strict=False)))

    def clock(self, unknowns: Floats) -> Floats:
        """The log's instants, from the command."""
        return self.log.time - (self.values(unknowns)[-1] if self.free_clock else self.command_time)

    def run(self, scenario: Scenario, duration: float) -> Histories:
        self.runs += 1
        if self.progress is not None:
            self.progress(self.runs)
        return run_model(scenario, [sensor.name for sensor in self.sensors], duration, self.spacing)

    def _misses(self, histories: Histories, time: Floats) -> Floats:
        return np.array(
            [
                sensor.shown(histories.at(sensor.name, time)) - sensor.values
                for sensor in self.sensors
            ]
        )

    def misses(self, unknowns: Floats) -> Floats:
        """Model less log, by channel and sample."""
        if self._last is None or self._last[0] != unknowns.tobytes():
            time = self.clock(unknowns)
            histories = self.run(self.changed(unknowns), time[-1])
            self._last = unknowns.tobytes(), self._misses(histories, time)
        return self._last[1]

    def _try(self, unknowns: Floats) -> Floats:
        """NaN where the scenario or the solver refuses, from which the search steps back."""
        try:
            return self.misses(unknowns)
        except (InputError, SolverError):
            return np.full((len(self.sensors), len(self.log.time)), math.nan)

    def slopes(self, unknowns: Floats, *, central: bool) -> Floats:
        """By channel, sample and unknown. Beside a bound the differences are one-sided."""
        here, columns = self.misses(unknowns), []
        for number, value in enumerate(unknowns):
            step = STEP * (max(abs(value), 0.1) if number < len(self.keys) else 1.0)
            sides = [] if central else [(0.0, here)]
            for offset in (step, -step):
                if len(sides) < 2 and self.low[number] <= value + offset <= self.high[number]:
                    misses = self._try(unknowns + offset * np.eye(len(unknowns))[number])
                    sides += [(offset, misses)] * bool(np.isfinite(misses).all())
            (first, before), (second, after) = [*sides, (0.0, here), (0.0, here)][:2]
            columns.append((after - before) / ((second - first) or 1.0))
        return np.stack(columns, axis=-1)

    def spreads(self, misses: Floats) -> Floats:
        """Of each channel: the error that an independent sample of it would have."""
        return np.maximum([rms(each) * persistence(each) ** 0.5 for each in misses], self.floors)

    def misfits(self, misses: Floats) -> list[bool]:
        return [
            rms(each) > MISFIT * max(sample_noise(each), 10 * floor)
            for each, floor in zip(misses, self.floors, strict=True)
        ]

    def _badness(self, misses: Floats) -> float:
        """The negative log likelihood, a sample, when each channel's noise is unknown."""
        total = float(np.log(np.maximum([rms(each) for each in misses], self.floors)).sum())
        return total if math.isfinite(total) else math.inf

    def _guess_command_time(self) -> float:
        """Slide the starting model along the log."""
        time = self.log.time
        histories = self.run(self.scenario, 1.25 * np.ptp(time))
        every = time[0] + np.ptp(time) * np.linspace(-0.25, 0.95, 481)
        return float(min(every, key=lambda at: self._badness(self._misses(histories, time - at))))

    def _descend(self, unknowns: Floats) -> tuple[float, Floats, bool]:
        """The nearest minimum, with the channels weighted anew until their noise is known."""
        misses, converged = self.misses(unknowns), False
        for _ in range(4):
            spreads = self.spreads(misses)
            unknowns, converged = self._weighted_step(unknowns, spreads)
            misses = self.misses(unknowns)
            if np.allclose(self.spreads(misses), spreads, rtol=0.2, atol=0):
                break
        return self._badness(misses), unknowns, converged

    def _weighted_step(self, unknowns: Floats, spreads: Floats) -> tuple[Floats, bool]:
        count = len(unknowns)

        def residuals(trial: Floats) -> Floats:
            weighted = self._try(trial) / spreads[:, None]
            return np.r_[weighted.ravel(), PULL * (trial - self.start)]

        def jacobian(trial: Floats) -> Floats:
            weighted = self.slopes(trial, central=False) / spreads[:, None, None]
            return np.r_[weighted.reshape(-1, count), PULL * np.eye(count)]

        found = least_squares(
            residuals,
            unknowns,
            jacobian,
            (self.low, self.high),
            ftol=0.01 / (len(spreads) * len(self.log.time)),  # a tenth of a standard error
            xtol=1e-5,
            max_nfev=MOST_EVALUATIONS,
        )
        return found.x, found.status > 0

    def solve(self) -> Floats:
        """A bounce that is a period out is a false minimum, so a misfit is met with new starts."""
        best = self._descend(self.start)
        for _ in range(MOST_RESTARTS):
            if not any(self.misfits(self.misses(best[1]))):
                break
            starts = (self._scanned(best[1], number) for number in range(len(self.keys)))
            others = [self._descend(start) for start in starts if start is not None]
            other = min(others, key=lambda found: found[0], default=best)
            if other[0] > best[0] - 0.01:
                break
            best = other
        self.converged = best[2]
        return best[1]

    def _scanned(self, unknowns: Floats, number: int) -> Floats | None:
        """The best other dip along one key, the rest staying as they are."""
        trials = np.tile(unknowns, (len(SCAN_FACTORS), 1))
        trials[:, number] = np.clip(
            self.start[number] * SCAN_FACTORS, self.low[number], self.high[number]
        )
        badness = np.array([self._badness(self._try(trial)) for trial in trials])
        padded = np.r_[math.inf, badness, math.inf]
        dips = (badness < padded[:-2]) & (badness < padded[2:])
        dips[np.abs(trials[:, number] - unknowns[number]).argmin()] = False
        return trials[np.where(dips, badness, math.inf).argmin()] if dips.any() else None


def _bounds(key: Variable, scale: float) -> tuple[float, float]:
    spec = key.spec
    low = -math.inf if spec.least is None else spec.least
    if spec.above is not None:
        low = spec.above + 1e-6 * scale
    return low, math.inf if spec.most is None else spec.most
