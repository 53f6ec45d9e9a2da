"""The quantities that a rule can bound, and their values in one case."""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dynsim.errors import InputError, SolverError
from dynsim.kernels.declaring import Floats
from dynsim.model.hoist import Hoist, link_quantity
from dynsim.scenario.keys import replaced
from dynsim.solver.run import Run
from dynsim.studies.check_cases import Case
from dynsim.studies.measures import UNLOADED_MARGIN, Measures, machine_cell
from dynsim.studies.stop import stop_figures

# The deceleration is the mean between the outer two of these parts of the highest speed, which
# leaves out the wait for the brake and the last creep. A lifted load slows during that wait, so an
# upper limit is held against the steeper half.
SLOWING = 0.8, 0.45, 0.1
SPEED_STEP, MOST_SPEED_SAMPLES = 1e-3, 1e6
PUSHING = "the rigid rope would have to push; give rope.stiffness"


class Measure(NamedTuple):
    label: str
    kind: str
    # "statics" needs no stop; "standstill" exists only if the load is held; "stop" is an extreme
    # of the whole stop, and "lining" such an extreme for each brake.
    basis: str
    worst: str  # "high" or "low"


MEASURES = {
    "brake_factor": Measure("Brake / static torque", "number", "statics", "low"),
    "hoisting_brake_factor": Measure("Brake / hoisting torque", "number", "statics", "low"),
    "motor_brake_factor": Measure("Brake / motor torque", "number", "statics", "low"),
    "braking_time": Measure("Braking time", "time", "standstill", "high"),
    "braking_distance": Measure("Braking distance", "length", "standstill", "high"),
    "distance_per_speed": Measure("Distance / speed", "time", "standstill", "high"),
    "deceleration": Measure("Deceleration", "acceleration", "standstill", "high"),
    "peak_deceleration": Measure("Peak hook deceleration", "acceleration", "stop", "high"),
    "peak_rope_force": Measure("Peak rope force", "force", "stop", "high"),
    "min_rope_force": Measure("Least rope force", "force", "stop", "low"),
    "dynamic_factor": Measure("Dynamic factor", "number", "stop", "high"),
    "rope_factor": Measure("Rope design factor", "number", "statics", "low"),
    "dynamic_rope_factor": Measure("Rope factor in a stop", "number", "stop", "low"),
    "peak_pressure": Measure("Lining pressure", "pressure", "lining", "high"),
    "peak_temperature": Measure("Lining temperature", "temperature", "lining", "high"),
    "peak_sliding_speed": Measure("Sliding speed", "speed", "lining", "high"),
}
_LINING_NEEDS = {
    "peak_pressure": "the lining's area is not known; give the width of {key}",
    "peak_temperature": "heat is off; give {key}.lining or {key}.thermal",
    "peak_sliding_speed": "a torque alone gives no sliding speed; give {key}.lining and diameter",
}
_NO_STRENGTH = "give rope.breaking_force"


class Unknown(Exception):
    """A value cannot be had. The message says why, and what to give."""


class Trial:
    """One case, simulated when first asked for."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.scenario: Any = case.scenario
        self._torques: dict[tuple[str, ...], float] = {}

    @functools.cached_property
    def _hoist(self) -> Hoist | str:
        """The hoist, or why it cannot be built at this load."""
        scenario = self.scenario
        step = max(SPEED_STEP, scenario.stop.time_limit / MOST_SPEED_SAMPLES)
        scenario = replaced(scenario, "solver.output_step", step)
        try:
            # A run that ended early would miss the rebound, and a load that turns back.
            hoist = Hoist(replaced(scenario, "stop.settle_time", None))
            return (
                Hoist(scenario) if (scenario.stop.settle_time or 0) > hoist.settle_time else hoist
            )
        except InputError as error:
            return str(error)

    @functools.cached_property
    def figures(self) -> dict[str, Any]:
        """The stop's summary, with the measures that are the check's own.

        "doubt" says why the numbers cannot be used, if so; "outcome" is None if there was no run.
        """
        if isinstance(hoist := self._hoist, str):
            return {"outcome": None, "doubt": hoist, "warnings": []}
        try:
            return _simulate(hoist)
        except (InputError, SolverError) as error:
            return {"outcome": None, "doubt": str(error), "warnings": []}

    def value(self, measure: str, brakes: Sequence[str], *, upper: bool) -> float:
        """For an `upper` or a lower limit; a brake factor or a lining's is of the brakes named."""
        basis = MEASURES[measure].basis
        if basis == "statics":
            if isinstance(hoist := self._hoist, str):
                raise Unknown(hoist)
            if measure == "rope_factor":
                return self._strength() / _steady_line_pull(hoist)
            return self._brake_factor(hoist, measure, brakes)
        figures = self.figures
        if figures["doubt"]:
            raise Unknown(figures["doubt"])
        if measure == "dynamic_rope_factor":
            return _ratio(self._strength(), figures["peak_line_force"])
        if basis == "lining":
            key = f"brakes.{brakes[0]}"
            if f"{key}.{measure}" not in figures:
                raise Unknown(_LINING_NEEDS[measure].format(key=key))
            return float(figures[f"{key}.{measure}"])
        if measure == "deceleration" and upper:
            measure = "steepest_deceleration"
        if math.isnan(figures[measure]):
            raise Unknown("it has no value in this stop")
        return float(figures[measure])

    def _strength(self) -> float:
        if self.scenario.rope is None or self.scenario.rope.breaking_force is None:
            raise Unknown(_NO_STRENGTH)
        return float(self.scenario.rope.breaking_force)

    def _brake_factor(self, hoist: Hoist, measure: str, brakes: Sequence[str]) -> float:
        """Each shaft's brakes count against the base torque at that shaft."""
        statics, motor = hoist.statics, self.scenario.motor
        if not brakes:
            raise Unknown("the stop command sets no friction brake")
        if measure == "brake_factor":
            bases = statics.static_load("motor"), statics.static_load("drum")
        elif measure == "hoisting_brake_factor":
            rising = -statics.falling
            bases = abs(statics.input_torque(rising)), abs(statics.drum_torque(rising))
        elif motor is None or motor.rated_power is None:
            raise Unknown("give motor.rated_power and motor.rated_speed")
        else:
            rated = motor.rated_power / motor.rated_speed
            bases = rated, rated * statics.ratio * statics.gear_efficiency
        on_drum = tuple(name for name in brakes if self.scenario.brakes[name].shaft == "drum")
        on_input = tuple(name for name in brakes if name not in on_drum)
        return sum(
            _ratio(self._resting_torque(names), base)
            for names, base in zip((on_input, on_drum), bases, strict=True)
            if names
        )

    def _resting_torque(self, names: tuple[str, ...]) -> float:
        """What these brakes hold against the falling load, with no credit for static friction.

        The kernels give it, so that friction laws, levers and a clutch count as in a stop.
        """
        if names not in self._torques:
            plain = {"static_ratio": 1.0, "trigger": None}
            brakes = {name: self.scenario.brakes[name].model_copy(update=plain) for name in names}
            scenario = self.scenario.model_copy(update={"brakes": brakes, "faults": {}})
            hoist = Hoist(replaced(scenario, "stop.time_limit", 1e-9))
            run = Run(hoist.pack(), "compiled")
            run.finish()
            margin = run.record.floats[machine_cell("stop.holding_margin")]
            self._torques[names] = float(margin / hoist.brakes[names[0]].fields["margin_weight"])
        return self._torques[names]


def _ratio(capacity: float, demand: float) -> float:
    return float(capacity / demand) if demand * UNLOADED_MARGIN > capacity else math.inf


def _steady_line_pull(hoist: Hoist) -> float:
    """In the line at the drum, while it lifts the heavier side."""
    statics = hoist.statics
    pull = max(side.top_force(side.sense) for side in statics.sides)
    return float(pull / (statics.falls * statics.lifting_efficiency))


def _simulate(hoist: Hoist) -> dict[str, Any]:
    measures, statics = Measures(hoist), hoist.statics
    packed = measures.packed
    packed.set_columns([packed.cell(hoist.bodies["drum"], "speed")])
    run = Run(packed, hoist.scenario.solver.method)
    figures = stop_figures(measures, run)
    read = run.record.floats.__getitem__
    figures["doubt"] = ""
    for side, hung in zip(statics.sides, hoist.hung, strict=True):
        if side.stiffness is None:
            ends = measures.extremes(read, packed.cell(hung.bottom, link_quantity(hung.bottom)))
            if min(side.sense * end for end in ends) < -1e-9 * abs(side.weight):
                figures["doubt"] = PUSHING
    lowest, highest = measures.extremes(read, packed.cell(hoist.hook, "angle"))
    figures["braking_time"] = figures["final_stop_time"]
    figures["braking_distance"] = highest - lowest
    figures["distance_per_speed"] = (highest - lowest) / statics.hook_speed
    rates = _decelerations(run.rows[:, 0], run.rows[:, 1] * statics.arm)
    figures["deceleration"], figures["steepest_deceleration"] = rates
    return figures


def _decelerations(time: Floats, speed: Floats) -> tuple[float, float]:
    """How fast the speed falls from its highest, in either direction: mean, and steeper half."""
    top = int(np.abs(speed).argmax())
    time, part = time[top:], speed[top:] / speed[top]
    slow = np.flatnonzero(part <= SLOWING[-1])
    if not len(slow):
        return math.nan, math.nan

    def last_crossing(level: float) -> float:
        before = np.flatnonzero(part[: slow[0]] > level)[-1]
        return float(np.interp(level, part[[before + 1, before]], time[[before + 1, before]]))

    start, middle, end = map(last_crossing, SLOWING)
    drop = (SLOWING[0] - SLOWING[-1]) * abs(speed[top])
    return _ratio(drop, end - start), _ratio(drop / 2, min(middle - start, end - middle))
