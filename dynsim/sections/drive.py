"""Keys for what feeds the motor, and for ropes that a wheel holds by friction."""

import math
from typing import Literal

from dynsim.casewise import same_in_all_cases
from dynsim.sections.fields import Absent, Section, count, option, quantity

INVERTER_KEYS = ("torque_limit", "braking_power_limit", "stop_category")
RAMP_KEYS = ("deceleration", "ramp_time", "brake_speed", "hold_time", "response_time")
MAINS_KEYS = (
    *("frequency", "synchronous_speed", "breakdown_torque", "breakdown_slip", "resistance_ratio"),
)


class Supply(Section):
    """The motor is fed by an inverter, which controls its speed, or directly by the mains."""

    type: Literal["inverter", "mains"] = option(
        "The motor is fed by an inverter or directly by the mains."
    )
    stop_category: int | Absent = count(
        "An inverter needs a stop category. Category 0 cuts the torque at the command. Category 1 "
        "ramps the speed down, commands the brakes, and then cuts the torque.",
        None,
        least=0,
        most=1,
    )
    deceleration: float | Absent = quantity(
        "acceleration", "The inverter's ramp slows the hook at this rate.", None
    )
    ramp_time: float | Absent = quantity(
        "time",
        "The ramp takes this long from the initial speed to rest. Give it instead of "
        "`deceleration`.",
        None,
    )
    torque_limit: float | Absent = quantity(
        "torque",
        "The motor gives at most this torque, in either direction. By default there is no limit.",
        None,
    )
    braking_power_limit: float | Absent = quantity(
        "power",
        "The motor takes at most this power from its shaft. By default there is no limit.",
        None,
    )
    brake_speed: float | Absent = quantity(
        "speed",
        "Below this hook speed, the brakes with no trigger get their command. The default is 1 % "
        "of the initial speed (assumed).",
        None,
    )
    hold_time: float | Absent = quantity(
        "time",
        "The drive keeps its torque for this long after it commands the brakes. By default it "
        "waits until they are fully on.",
        None,
        least=0,
    )
    response_time: float | Absent = quantity(
        "time",
        "The speed controller has this time constant, which sets its gains. The default is 0.05 s "
        "(assumed).",
        None,
        least=1e-3,
    )
    frequency: float | Absent = quantity(
        "frequency",
        "The mains have this frequency. With `motor.rated_speed`, it gives the synchronous speed.",
        None,
    )
    synchronous_speed: float | Absent = quantity(
        "angular_speed",
        "The motor turns at this speed with no load. Give it instead of `frequency`.",
        None,
        "motor speed",
    )
    breakdown_torque: float | Absent = quantity(
        "torque",
        "The motor gives at most this torque. Give it with `breakdown_slip`, instead of the "
        "nameplate data.",
        None,
    )
    breakdown_slip: float | Absent = quantity(
        "number", "The motor gives its breakdown torque at this slip.", None, above=0, most=0.99
    )
    resistance_ratio: float | Absent = quantity(
        "number",
        "This is the stator's resistance divided by the rotor's. It raises the generating peak. "
        "The default is 0.",
        None,
        least=0,
        most=10,
    )

    @property
    def has_ramp(self) -> bool:
        return self.type == "inverter" and same_in_all_cases(self.stop_category == 1)


class Traction(Section):
    """The drum is a friction wheel, whose ropes carry the load and the counterweight."""

    use: Literal["winder", "lift"] = option(
        "The use chooses the checks. A winder's ropes must never slip, and a lift has three "
        "traction cases.",
        "winder",
    )
    wrap: float = quantity(
        "angle", "The ropes touch the friction wheel over this angle.", above=0, most=2 * math.tau
    )
    friction: float | Absent = quantity(
        "number",
        "This is the effective friction coefficient or, with a `groove`, that of the materials. "
        "For a lift with a groove, the default is 0.1 / (1 + v / 10), with the rope speed v in "
        "m/s.",
        None,
        above=0,
        most=2,
    )
    groove: Literal["round", "v", "hardened-v"] | Absent = option(
        "The rope grooves have this shape. A V groove that is not hardened needs an undercut.", None
    )
    groove_angle: float | Absent = quantity(
        "angle", "The flanks of the groove enclose this angle.", None, above=0, most=math.pi
    )
    undercut: float | Absent = quantity(
        "angle",
        "The undercut leaves this arc of the rope's section unsupported.",
        None,
        least=0,
        most=2.5,
    )
    emergency_deceleration: float = quantity(
        "acceleration",
        "The car slows at this rate in a lift's traction case of emergency braking.",
        0.5,
        least=0.5,
    )
    tail_mass_per_metre: float | Absent = quantity(
        "mass_per_length",
        "All tail or compensating ropes together have this mass per length. Their length below "
        "each side equals that of the head ropes above the other side.",
        None,
        least=0,
    )
    cable_mass_per_metre: float | Absent = quantity(
        "mass_per_length",
        "A lift's travelling cable has this mass per length. The length that hangs on the car is "
        "half that of the counterweight's head ropes.",
        None,
        least=0,
    )
    deflector_inertia: float | Absent = quantity(
        "inertia", "The deflector pulley or head sheave has this moment of inertia.", None, least=0
    )
    deflector_diameter: float | Absent = quantity(
        "length", "The deflector pulley or head sheave has this diameter.", None
    )
    deflector_side: Literal["counterweight", "load", "both"] = option(
        "The deflector pulley is on this side. `both` puts one such pulley on each side.",
        "counterweight",
    )
