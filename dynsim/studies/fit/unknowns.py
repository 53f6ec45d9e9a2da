"""What a fit looks for, and the scale on which it looks."""

import math
from dataclasses import dataclass

import numpy as np

from dynsim.kernels.jit.dtypes import Floats
from dynsim.output.fit import COMMAND_TIME
from dynsim.studies.fit.logs.choosing import LoggedStop
from dynsim.studies.fit.model import ACCELERATION
from dynsim.studies.variables import Variable

SEARCHED, ALLOWED = 10.0, 30.0  # times the starting value, each way
TYPICAL_TIME = 0.1  # s: stands for a time that starts at 0
SHORT_TIME = 0.03  # s: below this, a time is searched in even steps and not in factors
CLOCK_STEP, MOST_ACCELERATION = 0.3, 5.0  # s, m/s^2


@dataclass(frozen=True)
class Unknown:
    """The search moves its `place`, which for most keys is the logarithm of the value."""

    key: str
    logs: tuple[int, ...]  # those that it holds for
    unit: str
    start: float
    searched: tuple[float, float]
    allowed: tuple[float, float]
    scale: float
    is_linear: bool = False
    variable: Variable | None = None

    def place(self, value: float) -> float:
        return (
            (value - self.start) / self.scale if self.is_linear else math.asinh(value / self.scale)
        )

    def value(self, place: Floats) -> Floats:
        values = self.start + place * self.scale if self.is_linear else self.scale * np.sinh(place)
        return np.clip(values, *self.allowed)

    def rate(self, place: float) -> float:
        """Of the value, for a unit step in place."""
        return self.scale * (1.0 if self.is_linear else math.cosh(place))

    def size(self, value: float) -> float:
        """An interval is judged against this."""
        if self.is_linear:
            return self.scale
        return max(abs(value), TYPICAL_TIME if self.unit == "s" else 0.0)


def of_key(variable: Variable, logs: tuple[int, ...]) -> Unknown:
    key, start, spec = variable
    assert start is not None
    is_time = spec.kinds == ("time",)
    size = max(abs(start), TYPICAL_TIME) if is_time else abs(start)
    least = spec.least if spec.above is None else spec.above + 1e-6 * size
    is_signed = least is None or least < 0

    def within(factor: float) -> tuple[float, float]:
        low = -factor * size if is_signed else 0.0 if is_time else size / factor
        low = low if least is None else max(low, least)
        return low, size * factor if spec.most is None else min(size * factor, spec.most)

    scale = SHORT_TIME if is_time else size if is_signed else size / 1e3
    ranges = within(SEARCHED), within(ALLOWED)
    return Unknown(key, logs, spec.unit, start, *ranges, scale, variable=variable)


def of_clock(stop: LoggedStop, log: int) -> Unknown:
    (first, last), (early, late) = stop.span, stop.bracket
    start = (early + late) / 2 if stop.command_time is None else stop.command_time
    searched = min(early, start), min(max(late, start), last)
    allowed = min(first, searched[0]) - (last - first) / 4, max(last - (last - first) / 50, start)
    return Unknown(COMMAND_TIME, (log,), "s", start, searched, allowed, CLOCK_STEP, is_linear=True)


def of_acceleration(log: int) -> Unknown:
    allowed = -MOST_ACCELERATION, MOST_ACCELERATION
    return Unknown(ACCELERATION, (log,), "m/s^2", 0.0, (0.0, 0.0), allowed, 1.0, is_linear=True)
