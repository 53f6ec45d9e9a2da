"""Rules that tie keys together. They take arrays of cases as well as single ones."""

import math
from typing import Any

from dynsim.scenario import brakes as types
from dynsim.scenario.cases import either, require
from dynsim.scenario.fields import Section, suggestion
from dynsim.scenario.machine import Rope
from dynsim.scenario.schema import Scenario
from dynsim.scenario.text import quoted
from dynsim.scenario.timing import MAX_STOPS, Trigger

MAX_BRAKES = 16
_PARTS = ("motor", "clutch", "coupling", "gearbox", "drum", "rope", "load", "counterweight")


def check_scenario(scenario: Scenario) -> None:
    """Refuse a scenario whose keys contradict each other or leave something out."""
    require(len(scenario.brakes) <= MAX_BRAKES, f"brakes: the limit is {MAX_BRAKES} brakes")
    for name in (*scenario.brakes, *scenario.faults):
        plain = name.isprintable() and not set(name) & set("./") and 0 < len(name.strip()) <= 64
        require(plain, f"the name {quoted(name)} must have 1 to 64 characters, and no . or /")
    for name, brake in scenario.brakes.items():
        _check_brake(f"brakes.{name}", brake)
    if any(getattr(scenario, part) is not None for part in _PARTS) or not scenario.brakes:
        check_hoist(scenario)


def check_hoist(scenario: Scenario) -> None:
    """The parts that a simulation needs, beyond brakes."""
    for part, keys in (("drum", "diameter and inertia"), ("load", "mass"), ("stop", "direction")):
        require(
            getattr(scenario, part) is not None, f"[{part}] is missing; add it, with its {keys}"
        )
    require(
        bool(scenario.brakes or scenario.faults),
        "[brakes] is missing; add a brake, such as [brakes.service] with type, shaft and torque",
    )
    _check_drive(scenario)
    _check_rope(scenario)
    _check_faults(scenario)
    _check_duty(scenario)
    for name, brake in scenario.brakes.items():
        key = f"brakes.{name}.shaft"
        require(brake.shaft is not None, f"{key} is missing; give motor, coupling or drum")
        require(
            getattr(scenario, brake.shaft or "") is not None,
            f'{key} = "{brake.shaft}": there is no [{brake.shaft}]; add it, or choose another',
        )


def _given(section: Section, *names: str) -> list[str]:
    return [name for name in names if getattr(section, name) is not None]


def _one_of(key: str, section: Section, *names: str, needed: bool = True) -> None:
    given = _given(section, *names)
    if len(given) > 1:
        require(False, f"{key}.{given[0]} and {key}.{given[1]} are both given; keep one")
    if needed and not given:
        require(False, f"{key}.{names[0]} is missing; give it, or {' or '.join(names[1:])}")


def _needs(key: str, section: Section, name: str, *others: str) -> None:
    if getattr(section, name) is not None:
        for other in others:
            if getattr(section, other) is None:
                require(False, f"{key}.{name} needs {key}.{other}; give that too")


def _together(key: str, section: Section, *names: str) -> None:
    for name in names:
        _needs(key, section, name, *names)


def _check_trigger(key: str, trigger: Trigger | None) -> None:
    if trigger is not None:
        names = list(Trigger.model_fields)
        require(bool(_given(trigger, *names)), f"{key}.trigger is empty; give {' or '.join(names)}")
        require(trigger.position != 0, f"{key}.trigger.position = 0 m is the start; use time = 0 s")


def _check_drive(scenario: Any) -> None:
    for key in ("motor", "coupling", "gearbox", "drum"):
        if (part := getattr(scenario, key)) is None:
            continue
        _one_of(key, part, "inertia", "gd2", needed=key in ("motor", "drum"))
        if key in ("coupling", "gearbox") and part.stiffness is None:
            for name in ("damping", "backlash"):
                require(
                    getattr(part, name) == 0,
                    f"{key}.{name} has no meaning in a rigid link; give {key}.stiffness too",
                )
    if scenario.motor is None:
        require(scenario.clutch is None, "[clutch] needs a [motor] to drive it")
        elastic = scenario.coupling is not None and scenario.coupling.stiffness is not None
        require(not elastic, "coupling.stiffness joins the rotor to the wheel; add a [motor]")
    else:
        require(scenario.motor.moment > 0, "motor.inertia is 0; give the rotor's inertia")
        _together("motor", scenario.motor, "rated_power", "rated_speed")
        _check_trigger("motor", scenario.motor.trigger)
    require(
        scenario.clutch is None or scenario.coupling is not None,
        "[clutch] drives the coupling; add a [coupling] with its inertia",
    )
    _one_of("stop", scenario.stop, "hook_speed", "motor_speed")
    require(
        scenario.stop.motor_speed is None or (scenario.motor or scenario.gearbox) is not None,
        "stop.motor_speed: this hoist has no motor or gearbox; give stop.hook_speed",
    )


def is_elastic(rope: Rope) -> bool:
    return bool(_given(rope, "stiffness", "axial_stiffness", "construction"))


def _check_rope(scenario: Any) -> None:
    rope: Any = scenario.rope or Rope.model_construct()
    drum, load = scenario.drum, scenario.load
    _one_of("rope", rope, "stiffness", "construction", "axial_stiffness", needed=False)
    _one_of("rope", rope, "damping", "damping_ratio", needed=False)
    _needs("rope", rope, "construction", "diameter")
    for name in ("construction", "axial_stiffness", "mass_per_metre", "total_length"):
        _needs("rope", rope, name, "length")
    _needs("drum", drum, "layers", "width")
    require(
        either(rope.falls, rope.reeving) % rope.reeving == 0,
        f"rope.falls = {rope.falls} must be a multiple of rope.reeving = {rope.reeving}",
    )
    require(
        rope.masses is None or bool(_given(rope, "construction", "mass_per_metre")),
        "rope.masses needs the rope's mass; give rope.mass_per_metre or rope.construction",
    )
    if drum.width is not None:
        require(
            len(_given(rope, "diameter", "total_length")) == 2,
            "drum.width needs rope.diameter and rope.total_length, to count the layers",
        )
        require(drum.width >= rope.diameter, "drum.width is less than rope.diameter; check both")
    if not is_elastic(rope):
        names = _given(rope, "damping", "damping_ratio", "mass_per_metre", "total_length")
        wanting = [f"rope.{name}" for name in names] + ["[structure]"] * bool(scenario.structure)
        wanting += [
            f"faults.{name}"
            for name, fault in scenario.faults.items()
            if fault.type in ("jammed-drum", "snagged-hook")
        ]
        for key in wanting:
            require(False, f"{key} needs an elastic rope; give rope.stiffness or rope.construction")
    if rope.total_length is not None:
        require(
            rope.total_length > rope.reeving * rope.length,
            "rope.total_length = {} m leaves none on the drum: the falls take {} m; lengthen it",
            rope.total_length,
            rope.reeving * rope.length,
        )
    if load.incline is None:
        require(
            (load.rolling_resistance == 0) & (rope.resistance == 0),
            "load.rolling_resistance and rope.resistance need a track; give load.incline",
        )
    if (counterweight := scenario.counterweight) is not None:
        require(
            (counterweight.rope_length is None) == (rope.length is None),
            "give both counterweight.rope_length and rope.length, or neither",
        )
        require(
            either(drum.layers, 1) == 1,
            "drum.layers above 1 cannot be joined with a [counterweight]; leave out drum.layers "
            "and drum.width, and give the working diameter",
        )


def _check_faults(scenario: Any) -> None:
    seen = set()
    for name, fault in scenario.faults.items():
        key = f"faults.{name}"
        if fault.type == "brake-failure":
            require(
                fault.brake in scenario.brakes,
                f"{key}.brake = {quoted(fault.brake)}: there is no such brake; "
                + suggestion(fault.brake, scenario.brakes),
            )
        else:
            require(
                (fault.remaining == 0) & (not fault.brake),
                f'{key}: brake and remaining belong to type = "brake-failure"; remove them',
            )
        require(
            (fault.shaft is not None) == (fault.type == "broken-shaft"),
            f'{key}.shaft goes with type = "broken-shaft", which needs it: coupling or gearbox',
        )
        if fault.shaft is not None:
            whole = getattr(scenario, fault.shaft) is not None
            whole = whole and (fault.shaft == "gearbox" or scenario.motor is not None)
            require(whole, f'{key}.shaft = "{fault.shaft}": this hoist has no such shaft')
        target = (fault.type, fault.brake, fault.shaft)
        require(target not in seen, f"{key} repeats an earlier fault; keep one")
        seen.add(target)
        require(
            fault.time < scenario.stop.time_limit,
            f"{key}.time = {{}} s is past stop.time_limit; raise that",
            fault.time,
        )


def _check_duty(scenario: Any) -> None:
    if scenario.duty is None:
        return
    operations = scenario.duty.operations
    stops = scenario.duty.repeats * sum(operation.action == "stop" for operation in operations)
    require(stops > 0, 'duty.operations has no stop; add one with action = "stop"')
    require(
        scenario.duty.repeats * len(operations) <= 10 * MAX_STOPS and stops <= MAX_STOPS,
        f"duty.repeats: the limit is {MAX_STOPS} stops and {10 * MAX_STOPS} operations",
    )
    for number, operation in enumerate(operations, 1):
        key, action = f"duty.operations.{number}", operation.action
        allowed = {"wait": ["time"], "stop": []}.get(action, ["distance", "speed", "mass", "brake"])
        given = _given(operation, "distance", "speed", "time", "mass") + ["brake"] * bool(
            operation.brake
        )
        for name in given:
            require(name in allowed, f'{key}.{name} has no meaning for action = "{action}"')
        require(
            (operation.mass_step == 0) | ("mass" in allowed),
            f'{key}.mass_step has no meaning for action = "{action}"',
        )
        require(action != "wait" or "time" in given, f"{key}.time is missing; say how long to wait")
        require(
            not operation.brake or operation.brake in scenario.friction_brakes,
            f"{key}.brake = {quoted(operation.brake)}: there is no such friction brake; "
            + suggestion(operation.brake, scenario.friction_brakes),
        )
        last = either(operation.mass, scenario.load.mass)
        last = last + (scenario.duty.repeats - 1) * operation.mass_step
        require(last > 0, f"{key}.mass_step leaves a load of {{}} kg in the last cycle", last)


def _check_brake(key: str, brake: Any) -> None:
    _check_trigger(key, brake.trigger)
    _together(key, brake, "first_stage", "second_stage_delay")
    shapes = ["time_constant", "level_table", "first_stage"]
    rubs = isinstance(brake, types.FrictionBrake)
    _one_of(key, brake, *shapes, *["deceleration"] * rubs, needed=False)
    for name in _given(brake, "time_constant", "level_table"):
        require(brake.rise_time == 0, f"{key}.{name} replaces {key}.rise_time; set that to 0 s")
    if brake.level_table is not None:
        require(brake.level_table[0][0] == 0, f"{key}.level_table must start at 0 s")
    if brake.first_stage is not None:
        require(
            brake.second_stage_delay >= brake.first_stage * brake.rise_time,
            f"{key}.second_stage_delay is over before the first stage has risen; lengthen it",
        )
    if not rubs:
        return
    if brake.deceleration is not None:
        require(brake.rise_time > 0, f"{key}.deceleration needs {key}.rise_time above 0 s")
    if brake.type != "torque":
        require(brake.friction is not None, f"{key}.friction is missing; give it, or a lining")
    if (law := brake.friction_law) is not None:
        at = f"{key}.friction_law"
        _together(at, law, "speed_scale", "high_speed_factor")
        _together(at, law, "pressure_scale", "high_pressure_factor")
        _together(at, law, "fade_start", "fade_end", "fade_factor")
        if law.fade_start is not None:
            require(law.fade_end > law.fade_start, f"{at}.fade_end must be above fade_start")
    if brake.type in _GEOMETRY:
        _GEOMETRY[brake.type](key, brake)


def _check_shoe(key: str, brake: Any) -> None:
    _one_of(key, brake, "force", "torque")
    require(
        brake.shoes * brake.wrap <= math.tau * (1 + 1e-12),
        f"{key}.wrap = {{}} deg: {brake.shoes} such shoes overlap; it is the arc of one shoe",
        brake.wrap * 180 / math.pi,
    )
    if brake.lever is not None:
        require(
            either(brake.lever.leading_shoes, 0) <= brake.shoes,
            f"{key}.lever.leading_shoes is more than the {brake.shoes} shoes",
        )


def _check_disc(key: str, brake: Any) -> None:
    _one_of(key, brake, "outer_radius", "outline")
    _one_of(key, brake, "pad_angle", "outline", needed=False)
    _together(key, brake, "outer_radius", "inner_radius")
    require(
        brake.pad_shape == "sector" or not _given(brake, "pad_angle", "outline"),
        f'{key}.pad_shape = "round" takes no pad_angle or outline',
    )
    if brake.outline is None:
        require(
            brake.inner_radius < brake.outer_radius,
            f"{key}.inner_radius = {{}} m must be below outer_radius = {{}} m",
            brake.inner_radius,
            brake.outer_radius,
        )
    uneven = brake.theory == "uneven-wear"
    _one_of(key, brake, "wear_ratio", "force_offset", needed=uneven)
    for name in _given(brake, "wear_ratio", "force_offset"):
        require(uneven, f'{key}.{name} needs theory = "uneven-wear"')


def _check_enveloping(key: str, brake: Any) -> None:
    _one_of(key, brake, "contact_angle", "efficiency")
    require(
        brake.eccentricity < brake.diameter / 2,
        f"{key}.eccentricity = {{}} m must be below the drum's radius",
        brake.eccentricity,
    )


def _check_band(key: str, brake: Any) -> None:
    count = brake.bands * brake.pads
    require(count <= types.MAX_PADS, f"{key}: {count} pads; the limit is {types.MAX_PADS} in all")
    pitch = brake.wrap / brake.pads
    require(pitch < math.pi, f"{key}.wrap gives a pitch of 180 deg or more; use more pads")
    if brake.pad_length is not None:
        require(
            brake.pad_length <= pitch * brake.diameter / 2 * (1 + 1e-9),
            f"{key}.pad_length = {{}} m is more than the pitch, {{}} m, so the pads overlap; "
            "shorten it, or use fewer pads",
            brake.pad_length,
            pitch * brake.diameter / 2,
        )
    if brake.contact == "elastic":
        require(brake.pads_on == "band", f'{key}.contact = "elastic" needs pads_on = "band"')
        require(brake.pad_width is not None, f'{key}.contact = "elastic" needs {key}.pad_width')
    for name, wanted, each in (
        ("pad_thicknesses", count, "pad"),
        ("band_slack", brake.bands, "band"),
    ):
        if (given := getattr(brake, name)) is not None:
            message = f"{key}.{name} has {len(given)} values; give {wanted}, one for each {each}"
            require(len(given) == wanted, message)
    require(
        (brake.pad_thicknesses is None) | (brake.thickness_scatter == 0),
        f"{key}.pad_thicknesses and thickness_scatter are both given; keep one",
    )
    for band, pad in brake.missing_pads or ():
        require(
            band in range(1, brake.bands + 1) and pad in range(1, brake.pads + 1),
            f"{key}.missing_pads: there is no pad {pad:g} on band {band:g}; count both from 1",
        )
    require(len(set(brake.missing_pads or ())) < count, f"{key}.missing_pads leaves no pad at all")
    if (rim := brake.rim) is not None:
        require(
            (rim.waviness == 0) | (rim.waves is not None), f"{key}.rim.waviness needs rim.waves"
        )
        for order, _, _ in rim.harmonics or ():
            require(order in range(1, 65), f"{key}.rim.harmonics: orders are whole, from 1 to 64")
        if rim.profile is not None:
            require(
                len(rim.profile) >= 3 and rim.profile[-1][0] - rim.profile[0][0] <= math.tau + 1e-9,
                f"{key}.rim.profile needs at least 3 points, within one turn",
            )


_GEOMETRY = {
    "shoe": _check_shoe,
    "disc": _check_disc,
    "enveloping": _check_enveloping,
    "band": _check_band,
}
