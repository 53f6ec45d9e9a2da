"""The brakes of a duty cycle between its stops: holding a steady speed, and cooling."""

import math
from dataclasses import dataclass, field

from dynsim.kernels.declaring import Floats
from dynsim.kernels.soak import soak
from dynsim.model.hoist import Hoist
from dynsim.model.statics import Statics
from dynsim.scenario.schema import Scenario
from dynsim.solver.run import Run
from dynsim.studies.duty_steps import Step

PIECES = 8  # of a travel over which the rope's weight or the drum's radius changes


@dataclass
class Passage:
    """What one travel or wait came to."""

    duration: float = 0.0
    level: float = 0.0  # the most of its full force that the holding brake needed
    driven: bool = False  # the load had to be driven, so there was nothing to brake
    energy: dict[str, float] = field(default_factory=dict)
    temperature: dict[str, float] = field(default_factory=dict)


def heat_states(hoist: Hoist, run: Run) -> dict[str, Floats]:
    """For each heated brake, a view of its temperatures and, at the end, its pads' wear."""
    views = {}
    for name, part in hoist.brakes.items():
        if part.fields.get("is_heated"):
            heat = run.record.table("contacts")[run.packed.index[part]]["heat"]
            views[name] = run.state[heat["lining"]["state"] : heat["wear_state"] + len(part.pads)]
    return views


class Brakes:
    """One machine that keeps the heat and wear from the first operation to the last."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.hoist = Hoist(scenario)
        self.run = Run(self.hoist.pack())
        self.states = heat_states(self.hoist, self.run)
        self.auxiliary = [
            name
            for name, brake in scenario.brakes.items()
            if name not in scenario.friction_brakes and brake.trigger is None
        ]
        for name in self.auxiliary:
            part = self.hoist.brakes[name]
            assert part.timing is not None
            signal = self.run.record.table("drives")[self.run.packed.index[part]]["signal"]
            self.run.record.put("signals", int(signal), {"piece_level": part.timing.curve[-1][1]})

    def wear(self, name: str) -> Floats:
        """By band and pad."""
        pads = self.states[name][-len(self.hoist.brakes[name].pads) :]
        return pads.reshape(self.hoist.designs[name].bands, -1)

    def surface_temperature(self, name: str) -> float:
        return float(self.states[name][: len(self.hoist.brakes[name].pads)].max())

    def wait(self, duration: float) -> Passage:
        passage = Passage(duration)
        self._cool(passage)
        return passage

    def travel(self, step: Step) -> Passage:
        passage, holding = Passage(), step.operation.brake
        rope = self.scenario.rope
        pieces = 0 if not step.travel else PIECES if rope and rope.length else 1
        for piece in range(pieces):
            statics = Statics(step.at((piece + 0.5) / pieces))
            duration = abs(step.travel) / pieces / statics.hook_speed
            passage.duration += duration
            if holding and passage.level <= 1:
                self._hold_speed(passage, holding, statics, duration)
        self._cool(passage, but=holding)
        return passage

    def _cool(self, passage: Passage, but: str = "") -> None:
        for name in self.states:
            if name != but:
                self._soak(passage, name, passage.duration, 0.0, 0.0)

    def _hold_speed(self, passage: Passage, holding: str, statics: Statics, time: float) -> None:
        """Share the load between the auxiliary brakes and, for what is left, the holding one."""
        way, needs, speeds = statics.direction, {}, {}
        for name in (*self.auxiliary, holding):
            shaft = self.scenario.brakes[name].shaft
            needs[name] = -way * statics.steady_torque(shaft, way)  # if it were alone
            speeds[name] = way * statics.hook_speed * statics.shaft_ratio(shaft)
        if needs[holding] <= 0:
            passage.driven = True
            self._soak(passage, holding, time, 0.0, 0.0)
            return
        torques = self._auxiliary_torques(speeds)
        shares = {name: torque / needs[name] for name, torque in torques.items()}
        helped = sum(shares.values())
        # Auxiliary brakes that could do more than hold the speed are turned down.
        shares = {name: share / max(helped, 1.0) for name, share in shares.items()}
        shares[holding] = max(1 - helped, 0.0)
        for name, share in shares.items():
            work = share * needs[name] * abs(speeds[name]) * time
            passage.energy[name] = passage.energy.get(name, 0.0) + work
        self._soak(passage, holding, time, speeds[holding], shares[holding] * needs[holding])

    def _auxiliary_torques(self, speeds: dict[str, float]) -> dict[str, float]:
        packed, state = self.run.packed, self.run.state.copy()
        parts = {name: self.hoist.brakes[name] for name in self.auxiliary}
        for name, part in parts.items():
            state[2 * packed.index[part.bodies[0]] - 1] = speeds[name]  # its body's speed
        if parts:
            self.run.rates(0.0, state)
        cells = self.run.record.floats
        return {name: abs(cells[packed.cell(part, "torque")]) for name, part in parts.items()}

    def _soak(self, passage: Passage, name: str, time: float, speed: float, torque: float) -> None:
        index = self.run.packed.index[self.hoist.brakes[name]]
        level, hottest = soak(self.run.record.array, index, time, speed, torque)
        passage.level = max(passage.level, level if math.isfinite(level) else math.inf)
        if name in self.states:
            passage.temperature[name] = max(passage.temperature.get(name, 0.0), hottest)
