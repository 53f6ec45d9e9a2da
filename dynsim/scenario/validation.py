"""Rules that tie keys together. They take arrays of cases as well as single ones."""

from collections.abc import Callable, Iterator
from functools import partial

from dynsim.brakes.base import Brake
from dynsim.casewise import or_default, require
from dynsim.scenario.completion import (
    PLAIN_ROPE,
    completed,
    has_drum_size,
    is_drum_known,
    is_hoist,
    is_jammed_rope,
    is_reduction_known,
    known_speeds,
    only_shaft,
)
from dynsim.scenario.schema import ScenarioKeys
from dynsim.scenario.validation_drive import check_supply, check_traction
from dynsim.sections.consistency import check_trigger, keys_given, needs, one_of, together
from dynsim.sections.fields import suggestion
from dynsim.sections.machine import MOMENT_KEYS, SIZE_KEYS, Load, Rope
from dynsim.sections.operation import MAX_STOPS
from dynsim.text.reading import quoted

MAX_BRAKES = 16
_NO_STOP = (
    "[stop] is missing; add it, with the direction and the speed. For the static loads alone, "
    "use `dynsim brake`"
)
_NO_HOIST = (
    "[load] is missing; add it with its mass, or a [drum] with its inertia for a test rig. For "
    "brakes alone, use `dynsim brake`"
)
_NO_LOAD = Load.model_construct(mass=0.0)


def rules(scenario: ScenarioKeys, must_run: bool = False) -> Iterator[Callable[[], object]]:
    """Groups of rules, each of which can be tried whatever the others found."""
    yield partial(_check_names, scenario)
    for name, brake in scenario.brakes.items():
        yield partial(_check_brake, scenario, name, brake)
    if must_run or not (scenario.brakes or is_hoist(scenario)):
        yield partial(require, is_hoist(scenario), _NO_HOIST)
        yield partial(require, scenario.stop is not None or not is_hoist(scenario), _NO_STOP)
    if not is_hoist(scenario):
        return
    for check in (
        _check_drive,
        _check_drum,
        _check_rope,
        _check_sides,
        check_supply,
        check_traction,
    ):
        yield partial(check, scenario)
    if scenario.stop is None:
        is_winch = scenario.load is not None or has_drum_size(scenario)
        yield partial(require, is_winch or must_run, _NO_STOP)
    else:
        for check in (_check_speeds, _check_masses, _check_faults, _check_duty):
            yield partial(check, scenario)


def check_scenario(scenario: ScenarioKeys, must_run: bool = False) -> None:
    """Refuse a scenario whose keys contradict each other or leave something out."""
    for rule in rules(scenario, must_run):
        rule()
    completed(scenario)


def check_hoist(scenario: ScenarioKeys) -> None:
    """The parts that a simulation needs, beyond brakes."""
    require(is_hoist(scenario), _NO_HOIST)
    require(scenario.stop is not None, _NO_STOP)


def _check_names(scenario: ScenarioKeys) -> None:
    require(len(scenario.brakes) <= MAX_BRAKES, f"brakes: the limit is {MAX_BRAKES} brakes")
    for name in (*scenario.brakes, *scenario.faults):
        plain = name.isprintable() and not set(name) & set("./") and 0 < len(name.strip()) <= 64
        require(plain, f"the name {quoted(name)} must have 1 to 64 characters, and no . or /")


def _check_brake(scenario: ScenarioKeys, name: str, brake: Brake) -> None:
    key, shaft = f"brakes.{name}", brake.shaft or only_shaft(scenario)
    if is_hoist(scenario):
        require(shaft is not None, f"{key}.shaft is missing; give motor, coupling or drum")
        require(
            shaft in (None, "drum") or getattr(scenario, shaft or "") is not None,
            f'{key}.shaft = "{shaft}": there is no [{shaft}]; add it, or choose another',
        )
        require(
            shaft != "drum" or is_drum_known(scenario),
            f"{key} acts on the drum, whose size is missing; give drum.diameter",
        )
        require(
            shaft in (None, "drum") or scenario.stop is not None or is_reduction_known(scenario),
            f"{key}: the reduction is unknown; give drum.diameter and gearbox.ratio, or give "
            "stop.hook_speed and stop.motor_speed",
        )
    if getattr(brake, "holding_pull", None) is not None:
        require(
            shaft in (None, "drum"), f"{key}.holding_pull is for a brake on the drum; give torque"
        )
        require(
            has_drum_size(scenario),
            f"{key}.holding_pull needs the drum's size; give drum.diameter",
        )
    require(
        getattr(brake, "switching", None) is None or bool(brake.model),
        f"{key}.switching needs a magnet brake from the catalogue; give model, or the delay itself",
    )
    brake.completed(key).check(key)


def _check_drive(scenario: ScenarioKeys) -> None:
    for key in keys_given(scenario, "motor", "coupling", "gearbox", "drum"):
        part = getattr(scenario, key)
        one_of(key, part, *MOMENT_KEYS, needed=False)
        if key == "drum" and keys_given(part, "mass", "shape"):
            one_of(key, part, "radius_of_gyration", "shape", needed=False)
            require(
                bool(keys_given(part, "radius_of_gyration", "shape")),
                'drum.mass needs drum.radius_of_gyration; give that, or shape = "solid" or "ring"',
            )
            needs(key, part, "shape", "mass")
        else:
            together(key, part, "mass", "radius_of_gyration")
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
        needs("motor", scenario.motor, "rated_power", "rated_speed")
        check_trigger("motor", scenario.motor.trigger)
    require(
        scenario.clutch is None or scenario.coupling is not None,
        "[clutch] drives the coupling; add a [coupling] with its inertia",
    )


def _check_drum(scenario: ScenarioKeys) -> None:
    drum, rope = scenario.drum, scenario.rope or PLAIN_ROPE
    if not is_drum_known(scenario):
        wanting = ["gearbox.stiffness"] * bool(scenario.gearbox and scenario.gearbox.stiffness)
        wanting += ["rope.total_length"] * (rope.total_length is not None)
        require(drum is None, "drum.diameter is missing; give it, or radius or barrel_diameter")
        for key in wanting if drum is None else ():
            require(False, f"{key} needs the drum's size; give drum.diameter")
    if drum is None:
        return
    one_of(
        "drum", drum, *SIZE_KEYS, needed=bool(keys_given(drum, "width", "layer", "layers", "shape"))
    )
    one_of("drum", drum, "width", "layer", needed=False)
    for name in keys_given(drum, "barrel_diameter", "layer", "layers"):
        require(rope.diameter is not None, f"drum.{name} needs rope.diameter; give that too")
    require(
        or_default(drum.layer, 1) <= or_default(drum.layers, 40),
        f"drum.layer = {drum.layer} is more than drum.layers = {drum.layers}",
    )
    if drum.width is not None:
        require(
            len(keys_given(rope, "diameter", "total_length")) == 2,
            "drum.width needs rope.diameter and rope.total_length, to count the layers",
        )
        require(drum.width >= rope.diameter, "drum.width is less than rope.diameter; check both")
    else:
        require(
            rope.total_length is None or not keys_given(drum, "layer", "layers"),
            "rope.total_length on a drum with layers needs drum.width, and no drum.layer",
        )


def _check_speeds(scenario: ScenarioKeys) -> None:
    stop, speeds = scenario.stop, known_speeds(scenario)
    require(bool(speeds), "stop.hook_speed is missing; give it, or motor_speed or drum_speed")
    has_input = (scenario.motor or scenario.gearbox or scenario.coupling) is not None
    require(
        stop.motor_speed is None or has_input,
        "stop.motor_speed: this hoist has no motor or gearbox; give hook_speed or drum_speed",
    )
    if scenario.load is None:
        require(
            stop.hook_speed is None,
            "[load] is missing; add it with its mass. A test rig has none, but needs "
            "stop.drum_speed or stop.motor_speed in place of stop.hook_speed",
        )
    elif stop.direction is None and speeds:
        is_still = sum(speeds.values()) == 0
        require(is_still, 'stop.direction is missing; give "lower" or "lift"')
    if not speeds or (scenario.drum is not None and not is_drum_known(scenario)):
        return
    if has_input and not is_reduction_known(scenario):
        key = "gearbox.ratio" if is_drum_known(scenario) else "drum.diameter"
        require(False, f"{key} is missing; give it, or both stop.hook_speed and stop.motor_speed")
    require(
        has_input or is_drum_known(scenario) or stop.drum_speed is None,
        "stop.drum_speed needs the drum's size; give drum.diameter",
    )


def _check_masses(scenario: ScenarioKeys) -> None:
    """What moves needs an inertia, and something to stop it."""
    motor, drum, rope = scenario.motor, scenario.drum, scenario.rope or PLAIN_ROPE
    require(
        bool(scenario.brakes or scenario.faults) or (drum is not None and drum.drag is not None),
        "[brakes] is missing; add a brake, such as [brakes.service] with type and torque. For a "
        "stop with no brake, give drum.drag",
    )
    if motor is not None:
        require(
            motor.has_moment or motor.rated_power is not None,
            "motor.inertia is missing; give it, or gd2 or wk2. With rated_power and rated_speed "
            "it is estimated",
        )
        require(
            not motor.has_moment or motor.moment > 0,
            "motor.inertia is 0; give the inertia of the rotor",
        )
    elif drum is None and scenario.load is not None:
        require(
            is_jammed_rope(scenario) or bool(scenario.brakes and not scenario.gearbox),
            "[drum] is missing; add it, with its diameter and inertia",
        )
    elif scenario.load is None or is_elastic(rope) or scenario.traction is not None:
        parts = (
            getattr(scenario, key) for key in keys_given(scenario, "coupling", "gearbox", "drum")
        )
        require(
            any(part.has_moment for part in parts),
            "drum.inertia is missing; give it, or gd2, wk2, or mass and radius_of_gyration",
        )
    for name in keys_given(rope, "construction", "axial_stiffness", "modulus", "mass_per_metre"):
        if rope.length is None:
            require(False, f"rope.{name} needs rope.length; give that too")
    if not is_elastic(rope):
        names = keys_given(rope, "damping", "damping_ratio", "mass_per_metre", "total_length")
        is_allowed = ["mass_per_metre"] * (scenario.traction is not None)
        wanting = [f"rope.{name}" for name in names if name not in is_allowed]
        wanting += ["rope.masses"] * (rope.masses is not None and bool(is_allowed))
        wanting += ["structure.stiffness"] * bool(
            scenario.structure and scenario.structure.stiffness is not None
        )
        wanting += [
            f"faults.{name}"
            for name, fault in scenario.faults.items()
            if fault.type in ("jammed-drum", "snagged-hook")
        ]
        for key in wanting:
            require(False, f"{key} needs an elastic rope; give rope.stiffness or rope.construction")


def is_elastic(rope: Rope) -> bool:
    return bool(keys_given(rope, "stiffness", "axial_stiffness", "modulus", "construction"))


def _check_rope(scenario: ScenarioKeys) -> None:
    rope = scenario.rope or PLAIN_ROPE
    one_of("rope", rope, "stiffness", "axial_stiffness", "modulus", needed=False)
    one_of("rope", rope, "falls", "ropes", needed=False)
    one_of("rope", rope, "damping", "damping_ratio", needed=False)
    needs("rope", rope, "construction", "diameter")
    needs("rope", rope, "grade", "construction")
    needs("rope", rope, "total_length", "length")
    if rope.construction is None:
        needs("rope", rope, "modulus", "area")
    require(
        (rope.block_efficiency is None) | (rope.sheave_factor == 1),
        "rope.block_efficiency and rope.sheave_factor are both given; keep one",
    )
    require(
        or_default(rope.falls, rope.reeving) % rope.reeving == 0,
        f"rope.falls = {rope.falls} must be a multiple of rope.reeving = {rope.reeving}",
    )
    require(
        rope.masses is None or bool(keys_given(rope, "construction", "mass_per_metre")),
        "rope.masses needs the rope's mass; give rope.mass_per_metre or rope.construction",
    )
    if rope.total_length is not None:
        require(
            rope.total_length > rope.reeving * rope.length,
            "rope.total_length = {} m leaves no rope on the drum: the falls take {} m; lengthen it",
            rope.total_length,
            rope.reeving * rope.length,
        )


def _check_sides(scenario: ScenarioKeys) -> None:
    rope, load = scenario.rope or PLAIN_ROPE, scenario.load or _NO_LOAD
    if scenario.load is None and scenario.stop is not None:
        for name in keys_given(scenario, "rope", "counterweight", "structure", "string"):
            require(False, f"[load] is missing; [{name}] needs it, with its mass")
    if (structure := scenario.structure) is not None:
        together("structure", structure, "mass", "stiffness")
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
            scenario.drum is None
            or or_default(scenario.drum.layer or scenario.drum.layers, 1) == 1,
            "drum.layers above 1 cannot be used with a [counterweight]; leave out drum.layers "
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
            f'{key}.shaft is needed for type = "broken-shaft", and only for that type; '
            "it is coupling or gearbox",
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
            f"{key}.time = {{}} s is not before stop.time_limit; raise that limit",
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
        if scenario.load is None:
            require(
                action in ("stop", "wait"), f"{key}: a rig with no [load] can only stop and wait"
            )
            continue
        last = or_default(operation.mass, scenario.load.mass)
        last = last + (scenario.duty.repeats - 1) * operation.mass_step
        require(last > 0, f"{key}.mass_step leaves a load of {{}} kg in the last cycle", last)
