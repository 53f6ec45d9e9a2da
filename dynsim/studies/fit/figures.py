"""A stop's time, distance and deceleration, read in one way from the log and from the model."""

import numpy as np
from scipy import integrate, ndimage

from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.hoist.statics import Statics
from dynsim.notices import Notice
from dynsim.output.fit import Compared
from dynsim.scenario.completion import has_load
from dynsim.studies.fit.model import Histories
from dynsim.studies.fit.sensors import Sensor
from dynsim.studies.fit.statistics import robust_noise

# The best source of these figures comes first.
SOURCES = ("load/speed", "/speed", "load/acceleration", "load/position", "rope/force")
POINTS = 4000
SMOOTHING = 0.01  # of the stop's time
LEAST_REST = 0.5  # of the stop's time, and of the log, to find the zero of an integrated speed


def compared(
    sensors: list[Sensor], command: float, histories: Histories, statics: Statics
) -> tuple[str, tuple[Compared, ...]]:
    """The column that they are read from, and the figures."""
    sensor = next((each for end in SOURCES for each in sensors if each.name.endswith(end)), None)
    if sensor is None or statics.hook_speed == 0 or sensor.time[-1] <= command:
        return "", ()
    reading = _Reading(sensor, command, histories, statics)
    if reading.lacks_rest:
        return "", ()
    measured, simulated = (reading.figures(each) for each in (reading.logged, reading.modelled))
    length = "m" if has_load(statics.scenario) else "rad"
    units = {"speed": f"{length}/s", "time": "s", "distance": length}
    goal = f"{{speed:{units['speed']}}}" if reading.end_speed else "the first standstill"
    found = []
    for name, value in measured.items():
        unit = units.get(name.rpartition("_")[2], f"{length}/s^2")
        words = name.replace("_", " ").capitalize()
        template = f"{words} to {goal}" if name in ("time", "distance") else words
        label = Notice(name.replace("_", "-"), template, speed=reading.end_speed)
        found.append(Compared(name, label, unit, value, simulated[name]))
    return sensor.column, tuple(found)


class _Reading:
    """One sensor's log and model on an even grid, as speeds in the direction of the stop."""

    def __init__(
        self, sensor: Sensor, command: float, histories: Histories, statics: Statics
    ) -> None:
        self.name = sensor.name
        sign, zero, shown = sensor.calibration(sensor.read(command, histories))
        own = sensor.time - command
        self.time, step = np.linspace(own[0], own[-1], POINTS, retstep=True)
        self.step = float(step)
        moving = statics.direction * histories.values["load/speed"] > 0
        standstill = histories.time[-1 if moving.all() else int(moving.argmin())]
        self.rest = self.time > standstill
        self.is_integrated = self.name in ("load/acceleration", "rope/force")
        self.lacks_rest = self.is_integrated and own[-1] < (1 + LEAST_REST) * standstill

        factor = sign if sensor.is_unsigned else sign * statics.direction
        if self.name == "rope/force":
            factor /= statics.sides[0].mass
        elif not self.name.startswith("load/"):
            factor /= statics.shaft_ratio(self.name.partition("/")[0])
        factor /= 1.0 if has_load(statics.scenario) else statics.arm
        self.logged, self.modelled = (
            factor * np.interp(self.time, own, values - zero) for values in (sensor.target, shown)
        )
        # A noisy signal is smoothed, and one that is to be differentiated is smoothed more.
        is_noisy = robust_noise(sensor.target - shown) > 0.005 * sensor.range
        width = SMOOTHING * standstill * (4 if self.name == "load/position" else is_noisy)
        self.width = max(width / self.step, 0.1)
        self.end_speed = 0.0
        if not self.lacks_rest:
            speed = self._speed(self.logged)[self.time >= 0]
            if speed.min() > 0.02 * speed.max():  # the log ends first
                self.end_speed = float(speed.min() + 0.05 * np.ptp(speed))

    def _speed(self, values: Floats) -> Floats:
        if self.is_integrated:
            speed = integrate.cumulative_trapezoid(values, self.time, initial=0.0)
            return np.asarray(speed - self._drift(speed)(self.time))
        if self.name == "load/position":
            values = np.gradient(values, self.step)
        return np.asarray(ndimage.gaussian_filter1d(values, self.width, mode="nearest"))

    def _drift(self, speed: Floats) -> np.polynomial.Polynomial:
        """At rest the load only bounces, so any line in its speed is the sensor's zero."""
        weights = np.hanning(np.count_nonzero(self.rest) + 2)[1:-1]
        return np.polynomial.Polynomial.fit(self.time[self.rest], speed[self.rest], 1, w=weights)

    def figures(self, values: Floats) -> dict[str, float | None]:
        after = self.time >= 0
        time, speed = self.time[after], self._speed(values)[after]
        end = self._end(time, speed)
        during = time <= (time[-1] if end is None else max(end, time[0]))
        top = int(speed[during].argmax())
        found: dict[str, float | None] = {
            "initial_speed": float(speed[0]),
            "highest_speed": float(speed[top]),
            **dict.fromkeys(("time", "distance", "mean_deceleration")),
        }
        if end is not None and end > time[top]:
            distance = speed[0] * time[0] + integrate.trapezoid(speed[during], time[during])
            slowing = (speed[top] - self.end_speed) / (end - time[top])
            found.update(time=end, distance=float(distance), mean_deceleration=float(slowing))
        if self.is_integrated:
            found["peak_deceleration"] = float(-np.gradient(speed, self.step)[during].min())
        return found

    def _end(self, time: Floats, speed: Floats) -> float | None:
        """Noise may keep a speed above zero, so the last of its fall is carried on as a line."""
        level = self.end_speed or 0.03 * speed.max()
        below = np.flatnonzero(speed <= level)
        if not len(below) or not below[0]:
            return None
        first = max(np.flatnonzero(np.r_[True, speed[1 : below[0]] > level + 0.1 * speed.max()]))
        slope = (speed[first] - speed[below[0]]) / (time[below[0]] - time[first])
        return float(time[below[0]] + (speed[below[0]] - self.end_speed) / slope)
