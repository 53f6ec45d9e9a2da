"""The defaults that a scenario leans on, and that could overturn a verdict."""

from collections.abc import Iterable, Iterator

from dynsim.scenario.given import given_keys
from dynsim.scenario.schema import ScenarioKeys
from dynsim.scenario.validation import is_elastic

_THERMAL_KEYS = ("contact_conductance", "air_transfer", "rim_thickness", "wear_rate")
_RISES = ("rise_time", "time_constant", "level_table")


def assumptions(scenario: ScenarioKeys, also_given: Iterable[str] = ()) -> list[str]:
    """Each in a few words, with the key that replaces it."""
    given = {*given_keys(scenario.as_given()), *also_given}
    return [*_of_brakes(scenario, given), *_of_drive(scenario, given), *_of_rope(scenario, given)]


def _of_brakes(scenario: ScenarioKeys, given: set[str]) -> Iterator[str]:
    lacking: dict[str, list[str]] = {}
    for name, brake in scenario.friction_brakes.items():
        key = f"brakes.{name}"
        own = {each.removeprefix(f"{key}.") for each in given if each.startswith(f"{key}.")}
        found = {}
        if "delay" not in own:
            found["no brake delay"] = "delay"
        if not own.intersection(_RISES):
            found["full brake force at once"] = "rise_time"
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
    if scenario.motor is not None and not given & {"motor.drop_out", "motor.torque_table"}:
        yield "no delay in switching the motor off (motor.drop_out)"
    if scenario.gearbox is not None and "gearbox.efficiency" not in given:
        yield "no losses in the gearbox (gearbox.efficiency)"
    is_reeved = scenario.rope is not None and scenario.rope.reeving > 1
    if (is_reeved or scenario.gearbox is None) and "rope.sheave_factor" not in given:
        yield "no losses in the sheaves (rope.sheave_factor)"
    is_on_track = scenario.load is not None and scenario.load.incline is not None
    if is_on_track and "load.rolling_resistance" not in given:
        yield "no losses on the track (load.rolling_resistance)"


def _of_rope(scenario: ScenarioKeys, given: set[str]) -> Iterator[str]:
    rope = scenario.rope
    if rope is None or not is_elastic(rope):
        yield from ["a rigid rope (rope.stiffness)"] * ("rope.stiffness" not in given)
    elif not given & {"rope.damping", "rope.damping_ratio"}:
        yield f"{'no' if rope.stiffness else 'a typical'} rope damping (rope.damping_ratio)"
