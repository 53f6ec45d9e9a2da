"""A scenario as a chain in steady motion at time 0."""

import math
from typing import Any

from dynsim.kernels import codes
from dynsim.model.brake_types import Design, design_brake
from dynsim.model.brakes import brake_timing, fit_auxiliary_brake, fit_friction_brake
from dynsim.model.chain import Chain, Condition, Part, Timing
from dynsim.model.packing import Packed, pack
from dynsim.model.ropes import hang, moving_body
from dynsim.model.statics import Statics
from dynsim.scenario.brakes import FrictionBrake
from dynsim.scenario.cases import Number, either, larger, require, smaller, uniform, where
from dynsim.scenario.checks import check_hoist
from dynsim.scenario.schema import Scenario
from dynsim.scenario.timing import Trigger

LEAST_SETTLE_TIME = 1.0  # s
LEAST_WINDOW = 0.5  # s, over which a rise in speed is judged
REGULATOR_TIME = 0.05  # s: the time constant of the closed loop on a rigid hoist (assumed)
JAM_TORQUE = 1e18  # more than any machine can bring to bear
SHORTEST_FALL = 0.01  # of its length at time 0: the hook has reached the top
_ON_POWER_LOSS = {"eddy-current": "releases", "hydrodynamic": "unaffected"}


class Hoist:
    """The chain of a scenario, with its parts by role."""

    def __init__(self, scenario: Scenario) -> None:
        if scenario.drum is None:
            check_hoist(scenario)
        self.scenario: Any = scenario
        self.statics = statics = Statics(scenario)
        self.chain = Chain()
        self.bodies: dict[str, Part] = {}  # motor, coupling, drum, structure
        self.shafts: dict[str, Part] = {}  # coupling, gearbox, clutch
        self.brakes: dict[str, Part] = {}
        self.designs: dict[str, Design] = {}
        self.motor: Part | None = None

        self._build_drive()
        support = self._build_structure()
        self.hung = [
            hang(self.chain, statics, side, self.bodies["drum"], support) for side in statics.sides
        ]
        self.hook = self.hung[0].end
        for side, hung in zip(statics.sides, self.hung, strict=True):
            if uniform(side.resistance > 0):
                name = f"{side.name} track"
                self.chain._contact(name, (hung.end,), Timing(), full_torque=side.resistance)
        self._build_motor_torque()
        for name, brake in scenario.brakes.items():
            self._build_brake(name, brake)
        self._build_faults()
        self._build_limits()

    @property
    def settle_time(self) -> Number:
        automatic = larger(LEAST_SETTLE_TIME, 2 * self.statics.bounce_period)
        return either(self.scenario.stop.settle_time, automatic)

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
            "stop.falling": statics.falling,
            "stop.last_fault": last_fault,
        }
        packed = pack(self.chain, settings)
        ends = {
            "stop.drum": packed.index[self.bodies["drum"]],
            "stop.hook": packed.index[self.hook],
        }
        packed.record.put("", 0, ends)
        return packed

    def _turning(self, name: str, inertia: Number, shaft: str) -> Part:
        return moving_body(self.chain, self.statics, name, inertia, self.statics.shaft_ratio(shaft))

    def _link(
        self, name: str, first: Part, second: Part, shaft: Any, torque: Number, ratio: Number
    ) -> None:
        """An elastic shaft, wound up by `torque` on the flank that carries it."""
        flank = where(torque >= 0, 0.5, -0.5) * shaft.backlash
        elastic = shaft.stiffness, shaft.damping, shaft.backlash
        preload = flank + torque / shaft.stiffness
        self.shafts[name] = self.chain._spring(
            name, first, second, *elastic, arm=1 / ratio, preload=preload
        )

    def _build_drive(self) -> None:
        scenario, statics, chain = self.scenario, self.statics, self.chain
        motor, coupling, gearbox = scenario.motor, scenario.coupling, scenario.gearbox
        steady = statics.input_torque(statics.direction)
        geared = gearbox.moment if gearbox else 0.0
        last = None
        if motor is not None:
            inertia = motor.moment + (0.0 if coupling else geared)
            last = self.bodies["motor"] = self._turning("motor", inertia, "motor")
        if coupling is not None:
            wheel = self._turning("coupling", coupling.moment + geared, "coupling")
            self.bodies["coupling"] = wheel
            if last is not None and scenario.clutch is not None:
                last = self._build_clutch(last, steady)
            if last is not None and coupling.stiffness is not None:
                self._link("coupling", last, wheel, coupling, steady, 1.0)
            elif last is not None:
                self.shafts["coupling"] = chain._gear("coupling", last, wheel, 1.0, 1.0, 1.0)
            last = wheel
        elif last is None and gearbox is not None:
            last = self._turning("gearbox", geared, "coupling")

        drum = self.bodies["drum"] = self._turning("drum", statics.drum_inertia, "drum")
        if last is None:
            return
        ratio, efficiencies = statics.ratio, (statics.gear_efficiency, statics.reverse_efficiency)
        if gearbox is None or gearbox.stiffness is None:
            self.shafts["gearbox"] = chain._gear("gearbox", last, drum, ratio, *efficiencies)
            return
        if uniform((efficiencies[0] < 1) | (efficiencies[1] < 1)):
            output = self._turning("gearbox output", 0.0, "drum")
            chain._gear("gear mesh", last, output, ratio, *efficiencies)
            last, ratio = output, 1.0
        self._link("gearbox", last, drum, gearbox, statics.drum_torque(statics.direction), ratio)

    def _build_clutch(self, motor: Part, steady: Number) -> Part:
        clutch = self.scenario.clutch
        require(
            clutch.torque * clutch.static_ratio >= abs(steady),
            "clutch.torque = {} N*m cannot carry the steady {} N*m before the stop; raise it",
            clutch.torque,
            abs(steady),
        )
        hub = self._turning("clutch", clutch.inertia, "coupling")
        timing = Timing(fields={"cut_time": either(clutch.release_time, math.inf)})
        if clutch.release_time is not None:
            timing.fields["rise_time"] = clutch.release_time
        part = self.chain._contact("clutch", (motor, hub), timing, full_torque=clutch.torque)
        part.fields.update(
            static_ratio=clutch.static_ratio, margin_weight=self._margin_weight("motor")
        )
        self.shafts["clutch"] = part
        return hub

    def _build_structure(self) -> tuple[Part | None, Number]:
        structure, statics = self.scenario.structure, self.statics
        if structure is None:
            return None, 0.0
        # A crown carries the fast line and the dead line as well as the falls.
        share = 1 + 2 / statics.rope.reeving if structure.type == "derrick" else 1.0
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
        steady = statics.input_torque(statics.direction)
        self.motor = self.chain._drive("motor", self.bodies["motor"], timing, full_torque=steady)
        if table is not None:
            way = statics.direction
            self.motor.fields.update(law=codes.SPEED_CURVE, full_torque=way, speed_scale=way)
            self.motor.curves["curve"] = table

    def _margin_weight(self, shaft: str) -> Number:
        return 1 / larger(self.statics.static_load(shaft), 1 / JAM_TORQUE)

    def _build_brake(self, name: str, brake: Any) -> None:
        statics, body = self.statics, self.bodies[brake.shaft]
        timing = brake_timing(brake)
        self._command(timing, brake.trigger)
        if not isinstance(brake, FrictionBrake):
            self.brakes[name] = fit_auxiliary_brake(self.chain, name, brake, body, timing)
            return
        ratio = statics.shaft_ratio(brake.shaft)
        design = self.designs[name] = design_brake(name, brake, statics.hook_speed * ratio)
        part = self.brakes[name] = fit_friction_brake(self.chain, name, brake, design, body, timing)
        part.fields["margin_weight"] = self._margin_weight(brake.shaft or "")
        part.fields["behind_clutch"] = brake.shaft == "motor" and "clutch" in self.shafts
        if brake.deceleration is not None:
            authority = design.torque(statics.direction) * ratio**2 / statics.moving_mass
            part.fields.update(is_regulated=True, deceleration=brake.deceleration * ratio)
            part.fields["regulator_gain"] = 1 / (authority * REGULATOR_TIME)
            part.fields["regulator_slew"] = 1 / brake.rise_time

    def _build_faults(self) -> None:
        for name, fault in self.scenario.faults.items():
            if fault.type == "brake-failure":
                _cut(f"faults.{name}", self.brakes[fault.brake], fault.time, fault.remaining)
            elif fault.type == "broken-shaft":
                self.shafts[fault.shaft].fields["break_time"] = fault.time
            elif fault.type == "power-loss":
                self._lose_power(f"faults.{name}", fault.time)
            else:
                body = self.bodies["drum"] if fault.type == "jammed-drum" else self.hook
                timing = Timing(fields={"scheduled": fault.time})
                jam = self.chain._contact(f"faults.{name}", (body,), timing, full_torque=JAM_TORQUE)
                jam.fields.update(is_jam=True, is_brake=fault.type == "jammed-drum")
                jam.label = body.name

    def _lose_power(self, key: str, time: Number) -> None:
        if self.motor is not None:
            _cut(key, self.motor, time, 0.0)
        for name, brake in self.scenario.brakes.items():
            response = brake.on_power_loss or _ON_POWER_LOSS.get(brake.type, "sets")
            timing: Any = self.brakes[name].timing
            if response == "releases":
                _cut(key, self.brakes[name], time, 0.0)
            elif response == "sets":
                timing.fields["scheduled"] = smaller(timing.fields.get("scheduled", 0.0), time)

    def _build_limits(self) -> None:
        """The ends of travel: those that the user gives, and those that the rope sets."""
        load, statics, limits = self.scenario.load, self.statics, self.chain._limits
        for way, room in ((1.0, load.room_above), (-1.0, load.room_below)):
            if room is not None:
                limits.append(Condition(self.hook, "angle", way, way * room))
        for side, hung in zip(statics.sides, self.hung, strict=True):
            if side.length is not None:
                top = side.sense * side.length * (1 - SHORTEST_FALL)
                limits.append(Condition(hung.end, "angle", side.sense, top, False))
        for way, length in ((1.0, statics.winding.room), (-1.0, statics.winding.wound)):
            if length is not None:
                travel = way * length / statics.rope.reeving
                limits.append(Condition(self.hung[0].top, "travel", way, travel, False))


def link_quantity(link: Part) -> str:
    """The field that holds what a link passes on to its second body."""
    return {"gears": "passed", "springs": "force", "contacts": "torque"}[link.array]


def _cut(key: str, part: Part, time: Number, remaining: Number) -> None:
    assert part.timing is not None
    fields = part.timing.fields
    require(
        "cut_time" not in fields, f"{key}: another fault already takes out {part.name}; keep one"
    )
    fields.update(cut_time=time, cut_factor=remaining)
