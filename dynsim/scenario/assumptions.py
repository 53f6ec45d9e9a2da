"""The defaults that a scenario leans on, and that could overturn a verdict."""

from collections.abc import Collection, Container, Iterator
from typing import NamedTuple

from dynsim.scenario.catalogue import ROPE_CLASSES, find
from dynsim.scenario.completion import (
    completed,
    gearing_speeds,
    is_drum_known,
    is_hoist,
    is_jammed_rope,
    known_speeds,
)
from dynsim.scenario.filling import entries_used, taken_keys
from dynsim.scenario.given import given_keys
from dynsim.scenario.schema import ScenarioKeys
from dynsim.scenario.validation import is_elastic
from dynsim.sections.consistency import keys_given
from dynsim.units.display import format_quantity

_THERMAL_KEYS = ("contact_conductance", "air_transfer", "rim_thickness", "wear_rate")
_RISES = ("rise_time", "time_constant", "level_table")


ESTIMATE_WORDS = ("an estimated", "unverified")  # with which the phrase of an estimate starts


class Taken(NamedTuple):
    """A key that the user left out, and whose value comes from a catalogue or an estimate."""

    origin: str
    mark: str  # "estimated", "unverified" or ""


def taken_values(scenario: ScenarioKeys) -> dict[str, Taken]:
    """By dotted key."""
    scenario, found = scenario.origin, {}
    for part, entry, own in entries_used(scenario.as_given(), scenario.catalogues):
        entry = entry.switched(own.get("switching"))
        for key in taken_keys(entry, own):
            found[f"{part}.{key}"] = Taken(entry.name, entry.mark(key))
    motor, rope = scenario.motor, scenario.rope
    if motor is not None and not motor.has_moment and motor.rated_power is not None:
        found["motor.inertia"] = Taken("the rated power and speed", "estimated")
    if (
        rope
        and rope.construction
        and not keys_given(rope, "modulus", "stiffness", "axial_stiffness")
    ):
        is_like = find(ROPE_CLASSES, rope.construction).estimated
        found |= {"rope.modulus": Taken("a like class of rope", "estimated")} if is_like else {}
    return found


def estimates(scenario: ScenarioKeys, also_given: Container[str] = ()) -> list[str]:
    """The estimated and unverified values, which every output must mark."""
    groups: dict[Taken, list[str]] = {}
    for key, taken in taken_values(scenario).items():
        if taken.mark and key not in also_given:
            groups.setdefault(taken, []).append(key)
    phrases = []
    for (origin, mark), keys in groups.items():
        words = "unverified values" if mark == "unverified" else "an estimated value"
        if keys == ["motor.inertia"] and not scenario.origin.motor.has_moment:
            inertia = format_quantity(completed(scenario).motor.moment, "kg*m^2", "technical")
            words = f"an estimated rotor inertia of {inertia},"
        phrases.append(f"{words} from {origin} ({', '.join(keys)})")
    return phrases


def assumptions(scenario: ScenarioKeys, also_given: Collection[str] = ()) -> list[str]:
    """Each in a few words, with the key that replaces it."""
    scenario = scenario.origin
    given = {*given_keys(scenario.as_given()), *taken_values(scenario), *also_given}
    found = [*estimates(scenario, also_given), *_of_brakes(scenario, given)]
    if is_hoist(scenario):
        found += [*_of_drum(scenario), *_of_drive(scenario, given)]
    return found + list(_of_rope(scenario, given) if scenario.load else ())


def static_assumptions(scenario: ScenarioKeys) -> list[str]:
    """Those that count where no stop is simulated."""
    marks = (*ESTIMATE_WORDS, "no losses", "the widest", "the outermost", "the motor's", "gears")
    found = [each for each in assumptions(scenario) if each.startswith(marks)]
    return [each for each in found if not each.endswith("(motor.inertia)")]


def _of_drum(scenario: ScenarioKeys) -> Iterator[str]:
    drum, stop = scenario.drum, scenario.stop
    if scenario.load and not (drum and drum.has_moment) and not is_jammed_rope(scenario):
        yield "no inertia of the drum (drum.inertia)"
    if scenario.load and drum and (drum.layers or 1) > 1 and not keys_given(drum, "width", "layer"):
        yield "the outermost layer of rope (drum.layer)"
    is_on_mains = scenario.drive is not None and scenario.drive.type == "mains"
    if (
        not is_on_mains
        and "motor_speed" in known_speeds(scenario)
        and (stop is None or stop.motor_speed is None)
    ):
        yield "the motor's rated speed (stop.motor_speed)"
    if scenario.load and gearing_speeds(scenario):
        wanted = "gearbox.ratio" if is_drum_known(scenario) else "drum.diameter, gearbox.ratio"
        yield f"gears that give these speeds, so another speed means other gears ({wanted})"


def _of_brakes(scenario: ScenarioKeys, given: set[str]) -> Iterator[str]:
    lacking: dict[str, list[str]] = {}
    written, used = (
        scenario.as_given().get("brakes", {}),
        entries_used(scenario.as_given(), scenario.catalogues),
    )
    magnets = {key.removeprefix("brakes.") for key, entry, _ in used if entry.ac}
    for name, brake in scenario.friction_brakes.items():
        key = f"brakes.{name}"
        own = {each.removeprefix(f"{key}.") for each in given if each.startswith(f"{key}.")}
        found = {}
        if "delay" not in own:
            found["no brake delay"] = "delay"
        if not own.intersection(_RISES):
            found["full brake force at once"] = "rise_time"
        if brake.switching is None and "delay" not in written.get(name, {}) and name in magnets:
            found["switching on the slow AC side"] = "switching"
        if getattr(brake, "force_table", None) and "gap" not in own:
            found["the widest air gap"] = "gap"
        if brake.friction_law is None:
            found["no fade"] = "friction_law"
        elif brake.lining is not None and not any(k.startswith("friction_law") for k in own):
            found["a typical fade for the lining"] = "friction_law"
        if brake.is_heated:
            left = [each for each in _THERMAL_KEYS if f"thermal.{each}" not in own]
            found |= {"typical thermal constants": f"thermal: {', '.join(left)}"} if left else {}
        if brake.is_elastic and "elastic.hanger_damping" not in own:
            found["a typical damping of the band"] = "elastic.hanger_damping"
        for words, wanted in found.items():
            lacking.setdefault(words, []).append(f"{key}.{wanted}")
    for words, keys in lacking.items():
        more = f" and {len(keys) - 1} more" if len(keys) > 1 else ""
        yield f"{words} ({keys[0]}{more})"


def _of_drive(scenario: ScenarioKeys, given: set[str]) -> Iterator[str]:
    yield from _of_supply(scenario, given)
    if scenario.counterweight is not None and scenario.traction is None:
        yield "ropes that are wound on the drum, so no rope slip (traction)"
    if scenario.traction is not None and "traction.use" not in given:
        yield "the checks of a mine winder, and not of a lift (traction.use)"
    if scenario.traction is not None and scenario.traction.friction is None:
        yield "a lift's standard friction in emergency braking (traction.friction)"
    has_ramp = scenario.drive is not None and scenario.drive.has_ramp
    is_said = has_ramp or given & {"motor.drop_out", "motor.torque_table"}
    if scenario.motor is not None and not is_said:
        yield "no delay in switching the motor off (motor.drop_out)"
    is_geared = completed(scenario).gearbox is not None
    if is_geared and "gearbox.efficiency" not in given:
        yield "no losses in the gearbox (gearbox.efficiency)"
    is_reeved = scenario.rope is not None and scenario.rope.reeving > 1
    has_sheaves = scenario.load is not None and (is_reeved or not is_geared)
    if has_sheaves and not given & {"rope.sheave_factor", "rope.block_efficiency"}:
        yield "no losses in the sheaves (rope.sheave_factor)"
    is_on_track = scenario.load is not None and scenario.load.incline is not None
    if is_on_track and "load.rolling_resistance" not in given:
        yield "no losses on the track (load.rolling_resistance)"


def _of_supply(scenario: ScenarioKeys, given: set[str]) -> Iterator[str]:
    drive, defaults = scenario.drive, {}
    if drive is not None and drive.has_ramp:
        defaults = {
            "drive.torque_limit": "no limit to the drive's torque",
            "drive.braking_power_limit": "no limit to its braking power",
            "drive.brake_speed": "the brakes' command at 1 % of the speed",
            "drive.hold_time": "a hold until the brakes are fully on",
        }
    elif drive is not None and drive.type == "mains" and "motor.drop_out" in given:
        defaults = {"motor.starting_ratio": "a starting torque that is low for a cage motor"}
    return (f"{words} ({key})" for key, words in defaults.items() if key not in given)


def _of_rope(scenario: ScenarioKeys, given: set[str]) -> Iterator[str]:
    rope = scenario.rope
    if rope is None or not is_elastic(rope):
        yield from ["a rigid rope (rope.stiffness)"] * ("rope.stiffness" not in given)
    elif not given & {"rope.damping", "rope.damping_ratio"}:
        is_undamped = rope.stiffness or (rope.modulus and not rope.construction)
        yield f"{'no' if is_undamped else 'a typical'} rope damping (rope.damping_ratio)"
