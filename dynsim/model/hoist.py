"""A scenario as a chain in steady motion at time 0."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from dynsim.kernels import codes
from dynsim.model.brake_types import Design, design_brake
from dynsim.model.brakes import brake_timing, fit_auxiliary_brake, fit_friction_brake, start_from
from dynsim.model.chain import Chain, Condition, Part, Timing
from dynsim.model.drivetrain import Drivetrain
from dynsim.model.faults import Faults
from dynsim.model.packing import Packed, pack
from dynsim.model.ropes import ends_of_travel, hang
from dynsim.model.statics import Statics
from dynsim.model.steady import Applied, already_on, is_carried, steady_torques
from dynsim.scenario.brakes import FrictionBrake
from dynsim.scenario.cases import Number, either, larger, uniform, where
from dynsim.scenario.checks import check_hoist
from dynsim.scenario.schema import Scenario
from dynsim.scenario.timing import Trigger

LEAST_SETTLE_TIME = 1.0  # s
LEAST_WINDOW = 0.5  # s, over which a rise in speed is judged
REGULATOR_TIME = 0.05  # s: the time constant of the closed loop on a rigid hoist (assumed)


class Hoist:
    """The chain of a scenario, with its parts by role.

    `applied` names the brakes that act before the command; by default the auxiliary ones with no
    delay. The motor carries the rest of the load.
    """

    def __init__(self, scenario: Scenario, applied: Mapping[str, Applied] | None = None) -> None:
        if scenario.drum is None:
            check_hoist(scenario)
        self.scenario: Any = scenario
        self.statics = statics = Statics(scenario)
        self.chain = Chain()
        self.applied = already_on(statics) if applied is None else applied
        self.torques = steady_torques(statics, self.applied)
        # Brakes that the clutch could not drive against cannot have been on.
        self.is_applied_late = bool(self.applied) and not is_carried(statics, self.torques)
        if self.is_applied_late:
            self.applied, self.torques = {}, steady_torques(statics, {})
        drivetrain = Drivetrain(self.chain, statics, self.torques)
        self.bodies = drivetrain.bodies  # motor, coupling, drum, structure
        self.shafts = drivetrain.shafts  # clutch, coupling, gearbox
        self.brakes: dict[str, Part] = {}
        self.designs: dict[str, Design] = {}
        self.motor: Part | None = None

        support = self._build_structure()
        drum = self.bodies["drum"]
        self.hung = [hang(self.chain, statics, side, drum, support) for side in statics.sides]
        self.hook = self.hung[0].end
        for side, hung in zip(statics.sides, self.hung, strict=True):
            if uniform(side.resistance > 0):
                name = f"{side.name} track"
                self.chain._contact(name, (hung.end,), Timing(), full_torque=side.resistance)
        self._build_motor_torque()
        for name, brake in scenario.brakes.items():
            self._build_brake(name, brake)
        Faults(self.chain, scenario, self.brakes, self.motor).add(self.shafts, drum, self.hook)
        self.ends_of_travel = self.chain._limits
        for side, hung in zip(statics.sides, self.hung, strict=True):
            self.ends_of_travel += ends_of_travel(statics, side, hung)

    @property
    def usual_settle_time(self) -> Number:
        return larger(LEAST_SETTLE_TIME, 2 * self.statics.bounce_period)

    @property
    def settle_time(self) -> Number:
        return either(self.scenario.stop.settle_time, self.usual_settle_time)

    def pack(self) -> Packed:
        statics, scenario = self.statics, self.scenario
        last_fault = 0.0
        for fault in scenario.faults.values():
            last_fault = larger(last_fault, fault.time)
        settings = {
            "tolerance": scenario.solver.tolerance,
            "output_step": scenario.solver.output_step,
            "time_limit": scenario.stop.time_limit,
            "energy.scale": statics.moving_mass * statics.hook_speed**2 / 2,
            "stop.supervised": True,
            "stop.settle_time": self.settle_time,
            "stop.window": larger(LEAST_WINDOW, statics.bounce_period),
            "stop.arm": statics.arm,
            **_pull("unbalance", statics.unbalance_after),
            **_pull(
                "lowering_load", lambda travel: statics.drum_torque(-1.0, travel) / statics.arm
            ),
            **_pull("lifting_load", lambda travel: -statics.drum_torque(1.0, travel) / statics.arm),
            "stop.last_fault": last_fault,
        }
        packed = pack(self.chain, settings)
        rope = self.hung[0].top
        ends = {
            "stop.rope": packed.index[rope] if rope.array == "springs" else -1,
            "stop.drum": packed.index[self.bodies["drum"]],
            "stop.hook": packed.index[self.hook],
        }
        packed.record.put("", 0, ends)
        return packed

    def _build_structure(self) -> tuple[Part | None, Number]:
        structure, statics = self.scenario.structure, self.statics
        if structure is None:
            return None, 0.0
        share = statics.structure_share
        carried = share * sum(side.top_force(statics.direction) for side in statics.sides)
        # Its position counts from the static deflection, where its spring carries that load.
        body = self.chain._body(
            "structure",
            structure.mass,
            weight=carried,
            initial_speed=0.0,
            speed_scale=statics.hook_speed,
        )
        self.chain._spring("structure", None, body, structure.stiffness, structure.damping)
        self.bodies["structure"] = body
        return body, share

    def _command(self, timing: Timing, trigger: Trigger | None) -> None:
        """Let a trigger give the command in place of time 0."""
        if trigger is None:
            return
        timing.fields["scheduled"] = either(trigger.time, math.inf)
        if trigger.overspeed is not None:
            drum, speed = self.bodies["drum"], trigger.overspeed / self.statics.arm
            timing.triggers += [Condition(drum, "speed", way, way * speed) for way in (1.0, -1.0)]
        if trigger.position is not None:
            way = where(trigger.position > 0, 1.0, -1.0)
            timing.triggers.append(Condition(self.hook, "angle", way, trigger.position))
        if trigger.rope_force is not None:
            rope = self.hung[0].bottom
            timing.triggers.append(
                Condition(rope, link_quantity(rope), 1.0, trigger.rope_force, False)
            )

    def _build_motor_torque(self) -> None:
        motor, statics = self.scenario.motor, self.statics
        if motor is None:
            return
        table = motor.torque_table
        late = uniform(either(motor.drop_out, 0.0) + motor.ramp_time > 0)
        if not late and table is None and motor.trigger is None:
            return
        fields = {"idle_level": 1.0, "delay": either(motor.drop_out, 0.0)}
        if table is not None and motor.drop_out is None and not late:
            fields["scheduled"] = math.inf
        timing = Timing(((0.0, 1.0), (motor.ramp_time, 0.0)), fields)
        self._command(timing, motor.trigger)
        steady = self.torques["motor"]
        self.motor = self.chain._drive("motor", self.bodies["motor"], timing, full_torque=steady)
        if table is not None:
            way = statics.direction
            self.motor.fields.update(law=codes.SPEED_CURVE, full_torque=way, speed_scale=way)
            self.motor.curves["curve"] = table

    def _build_brake(self, name: str, brake: Any) -> None:
        statics, body = self.statics, self.bodies[brake.shaft]
        timing = brake_timing(brake)
        self._command(timing, brake.trigger)
        level = self.applied[name].level if name in self.applied else 0.0
        if level > 0:
            start_from(timing, level)
        if level > 0 and getattr(brake, "contact", None) == "elastic":
            brake = brake.model_copy(update={"clearance": 0.0})  # its pads are on the rim
        if not isinstance(brake, FrictionBrake):
            self.brakes[name] = fit_auxiliary_brake(self.chain, name, brake, body, timing)
            return
        ratio = statics.shaft_ratio(brake.shaft)
        design = self.designs[name] = design_brake(name, brake, statics.hook_speed * ratio)
        part = self.brakes[name] = fit_friction_brake(self.chain, name, brake, design, body, timing)
        part.fields["drum_ratio"] = statics.drum_ratio(brake.shaft)
        part.fields["behind_clutch"] = brake.shaft == "motor" and "clutch" in self.shafts
        if brake.deceleration is not None:
            authority = design.torque(statics.direction) * ratio**2 / statics.moving_mass
            part.fields.update(is_regulated=True, deceleration=brake.deceleration * ratio)
            part.fields["regulator_gain"] = 1 / (authority * REGULATOR_TIME)
            part.fields["regulator_slew"] = 1 / brake.rise_time
            # The regulator holds the level, and the signal only lets it through.
            part.fields["initial_level"], timing.fields["idle_level"] = level, float(level > 0)


def _pull(name: str, after: Callable[[float], Number]) -> dict[str, Number]:
    """The fields of a force that is linear in the load's travel."""
    return {f"stop.{name}.initial": after(0.0), f"stop.{name}.per_travel": after(1.0) - after(0.0)}


def link_quantity(link: Part) -> str:
    """The field that holds what a link passes on to its second body."""
    return {"gears": "passed", "springs": "force", "contacts": "torque"}[link.array]
