"""The model's side of a fit: its histories at the log's instants, in the log's own signs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynsim.errors import InputError
from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.hoist.assembly import Hoist
from dynsim.scenario.dotted_keys import replaced
from dynsim.scenario.loading import Scenario
from dynsim.solver.run import Run
from dynsim.studies.fit.log import Log, Recorded
from dynsim.text.reading import quoted

# Histories are joined by straight lines, so they are kept finer than a drive's vibration.
FINEST_STEP, COARSEST_STEP, MOST_STEPS = 2e-4, 1e-3, 100_000
_HOOK = {"load/position": "angle", "load/speed": "speed", "load/acceleration": "acceleration"}


@dataclass(frozen=True)
class Histories:
    """One run, which can be read before the command and after its own end."""

    time: Floats
    values: dict[str, Floats]
    steady: dict[str, float]  # before the command
    speed: float  # of the hook, upward, likewise
    outcome: str

    def at(self, name: str, time: Floats) -> Floats:
        values = self.values[name]
        read = np.interp(time, self.time, values, left=self.steady[name])
        if name == "load/position":
            read += np.minimum(time, 0.0) * self.speed
        if self.outcome != "held" and len(values) > 2 and not name.endswith(("force", "ation")):
            # A runaway ends the run early; going straight on shows the search the way back.
            middle = len(values) // 2
            slope = (values[-1] - values[middle]) / (self.time[-1] - self.time[middle])
            read += np.maximum(time - self.time[-1], 0.0) * slope
        return read


def run_model(
    scenario: Scenario, names: Sequence[str], duration: float, spacing: float
) -> Histories:
    """Follow the stop for `duration` after the command, for a log with that `spacing` in time."""
    step = min(max(spacing / 10, FINEST_STEP), COARSEST_STEP)
    for key, value in (
        ("stop.settle_time", duration),
        ("stop.time_limit", duration),
        ("solver.output_step", max(step, duration / MOST_STEPS)),
    ):
        scenario = replaced(scenario, key, value)
    hoist = Hoist(scenario)
    packed, statics = hoist.pack(), hoist.statics
    speed, rope = statics.direction * statics.hook_speed, hoist.suspensions[0].bottom
    slots, steady = [], {}
    for name in names:
        if name == "rope/force":
            slots.append(packed.slot(rope))
            steady[name] = statics.sides[0].end_force(statics.direction)
        elif name in _HOOK:
            slots.append(packed.slot(hoist.hook, _HOOK[name]))
            steady[name] = speed if name == "load/speed" else 0.0
        else:
            shaft = name.partition("/")[0]
            slots.append(packed.slot(hoist.bodies[shaft], "speed"))
            steady[name] = speed * statics.shaft_ratio(shaft)
    packed.set_columns(slots)
    run = Run(packed, scenario.solver.method)
    outcome = run.finish()
    values = {name: run.rows[:, column].copy() for column, name in enumerate(names, 1)}
    return Histories(run.rows[:, 0].copy(), values, steady, speed, outcome)


class Sensor:
    """How one column shows a history: its sign, whether it has one, and its zero."""

    def __init__(self, recorded: Recorded, log: Log, scenario: Scenario) -> None:
        self.name, self.column, self.values = recorded.name, recorded.column, recorded.values
        self.sign, self.unsigned = 1.0, False
        self.has_free_zero = self.name == "load/position"
        way = 1.0 if scenario.stop.direction == "lift" else -1.0
        start = self.values[: max(3, len(self.values) // 20)]
        if self.name.endswith("speed"):
            first = float(np.median(start))
            if abs(first) < 0.1 * np.percentile(np.abs(self.values), 98):
                raise InputError(
                    f"{log.source}, column {quoted(self.column)}: the log starts at rest, but a "
                    "stop starts from steady motion; skip the run-up with --start"
                )
            self.sign = way * np.sign(first)
            # A tachometer that knows no direction shows a rebound as more of the same motion.
            self.unsigned = bool((self.values * first >= 0).all())
        elif self.has_free_zero:
            early = self.values[: max(3, len(self.values) // 4)]
            self.sign = way * (1.0 if np.median(early[1:]) >= np.median(start[:3]) else -1.0)
        self._way = way

    def shown(self, history: Floats) -> Floats:
        """What this column would hold."""
        values = self.sign * (self._way * np.abs(history) if self.unsigned else history)
        return values + np.mean(self.values - values) if self.has_free_zero else values

    @property
    def convention(self) -> str:
        if self.name == "rope/force":
            return "all falls together"
        if self.unsigned:
            return "without its sign"
        positive = f"positive {'lifting' if self.sign > 0 else 'lowering'}"
        return positive + ", zero fitted" * self.has_free_zero
