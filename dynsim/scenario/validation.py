"""Rules that tie keys together. They take arrays of cases as well as single ones."""

from dynsim.casewise import or_default, require
from dynsim.scenario.schema import ScenarioKeys
from dynsim.sections.consistency import check_trigger, keys_given, needs, one_of, together
from dynsim.sections.fields import suggestion
from dynsim.sections.machine import Rope
from dynsim.sections.operation import MAX_STOPS
from dynsim.text.reading import quoted

MAX_BRAKES = 16
_PARTS = ("motor", "clutch", "coupling", "gearbox", "drum", "rope", "load", "counterweight")


def check_scenario(scenario: ScenarioKeys) -> None:
    """Refuse a scenario whose keys contradict each other or leave something out."""
    require(len(scenario.brakes) <= MAX_BRAKES, f"brakes: the limit is {MAX_BRAKES} brakes")
    for name in (*scenario.brakes, *scenario.faults):
        plain = name.isprintable() and not set(name) & set("./") and 0 < len(name.strip()) <= 64
        require(plain, f"the name {quoted(name)} must have 1 to 64 characters, and no . or /")
    for name, brake in scenario.brakes.items():
        brake.check(f"brakes.{name}")
    if any(getattr(scenario, part) is not None for part in _PARTS) or not scenario.brakes:
        check_hoist(scenario)


def check_hoist(scenario: ScenarioKeys) -> None:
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


def _check_drive(scenario: ScenarioKeys) -> None:
    for key in ("motor", "coupling", "gearbox", "drum"):
        if (part := getattr(scenario, key)) is None:
            continue
        one_of(key, part, "inertia", "gd2", needed=key in ("motor", "drum"))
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
        together("motor", scenario.motor, "rated_power", "rated_speed")
        check_trigger("motor", scenario.motor.trigger)
    require(
        scenario.clutch is None or scenario.coupling is not None,
        "[clutch] drives the coupling; add a [coupling] with its inertia",
    )
    one_of("stop", scenario.stop, "hook_speed", "motor_speed")
    require(
        scenario.stop.motor_speed is None or (scenario.motor or scenario.gearbox) is not None,
        "stop.motor_speed: this hoist has no motor or gearbox; give stop.hook_speed",
    )


def is_elastic(rope: Rope) -> bool:
    return bool(keys_given(rope, "stiffness", "axial_stiffness", "construction"))


def _check_rope(scenario: ScenarioKeys) -> None:
    rope = scenario.rope or Rope.model_construct()
    drum, load = scenario.drum, scenario.load
    one_of("rope", rope, "stiffness", "construction", "axial_stiffness", needed=False)
    one_of("rope", rope, "damping", "damping_ratio", needed=False)
    needs("rope", rope, "construction", "diameter")
    for name in ("construction", "axial_stiffness", "mass_per_metre", "total_length"):
        needs("rope", rope, name, "length")
    needs("drum", drum, "layers", "width")
    require(
        or_default(rope.falls, rope.reeving) % rope.reeving == 0,
        f"rope.falls = {rope.falls} must be a multiple of rope.reeving = {rope.reeving}",
    )
    require(
        rope.masses is None or bool(keys_given(rope, "construction", "mass_per_metre")),
        "rope.masses needs the rope's mass; give rope.mass_per_metre or rope.construction",
    )
    if drum.width is not None:
        require(
            len(keys_given(rope, "diameter", "total_length")) == 2,
            "drum.width needs rope.diameter and rope.total_length, to count the layers",
        )
        require(drum.width >= rope.diameter, "drum.width is less than rope.diameter; check both")
    if not is_elastic(rope):
        names = keys_given(rope, "damping", "damping_ratio", "mass_per_metre", "total_length")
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
            or_default(drum.layers, 1) == 1,
            "drum.layers above 1 cannot be joined with a [counterweight]; leave out drum.layers "
            "and drum.width, and give the working diameter",
        )


def _check_faults(scenario: ScenarioKeys) -> None:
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


def _check_duty(scenario: ScenarioKeys) -> None:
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
        given = keys_given(operation, "distance", "speed", "time", "mass") + ["brake"] * bool(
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
        last = or_default(operation.mass, scenario.load.mass)
        last = last + (scenario.duty.repeats - 1) * operation.mass_step
        require(last > 0, f"{key}.mass_step leaves a load of {{}} kg in the last cycle", last)
