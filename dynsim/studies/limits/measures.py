"""The quantities that a rule can bound, for one stop or an array of them."""

import functools
import math
from collections.abc import Iterable, Mapping

from dynsim.brakes.auxiliary import ROTOR_PEAK
from dynsim.casewise import larger, smaller, where
from dynsim.model.hoist.statics import Statics
from dynsim.notices import phrase
from dynsim.output.declaring import FigureSpec
from dynsim.output.figures import CONSERVATIVE, CatchTestFigures, figure
from dynsim.scenario.completion import has_load
from dynsim.scenario.known import is_speed_known
from dynsim.scenario.loading import Scenario
from dynsim.scenario.position import given_rooms, trip_rooms
from dynsim.studies.stop.factors import holding_brakes, margin_of, resting_torques, static_figures
from dynsim.studies.stop.probes import Reader, StopProbes

ROOM_USED = "room_used"
_NO_ROOM = 1e-9  # m
_WHEELS, _LIFTS = ("winder", "lift"), ("lift",)
# Of each brake, with the key of its limit.
OF_LININGS = {
    "peak_pressure": "pressure_limit",
    "peak_temperature": "temperature_limit",
    "peak_sliding_speed": "speed_limit",
    "peak_rim_stress": "rim_yield_stress",
}
# A limit on a figure that has a conservative twin bounds the twin.
MEASURES = (
    *("brake_factor", "hoisting_brake_factor", "motor_brake_factor", "braking_time"),
    *("braking_distance", "distance_per_speed", "deceleration", "peak_deceleration"),
    *("peak_rope_force", "min_rope_force", "dynamic_factor", "rope_factor", "dynamic_rope_factor"),
    *("traction_margin", "rope_slip", "holding_margin", "resting_traction", "loading_traction"),
    *("braking_traction", "stalled_traction", *OF_LININGS),
)
OF_TESTS = tuple(CatchTestFigures.specs)  # a check judges these apart from its stops
# With no limit set, a check shows these only for such a use of a friction wheel.
SHOWN_FOR = {
    **dict.fromkeys(("traction_margin", "rope_slip", "resting_traction"), _WHEELS),
    **dict.fromkeys(("holding_margin", "loading_traction", "braking_traction"), _LIFTS),
    "stalled_traction": _LIFTS,
}
# A limit may also be named after the figure that it bounds.
OTHER_NAMES = {CONSERVATIVE[name]: name for name in MEASURES if name in CONSERVATIVE}
BRAKE_FACTORS = tuple(name for name in MEASURES if name.endswith("brake_factor"))
# The others need a load or its hook, so a test rig would meet them by nothing.
OF_A_RIG = ("braking_time", "motor_brake_factor", *OF_LININGS, ROTOR_PEAK)
_NO_TORQUE = "the load's torque at the brake is unknown; give drum.diameter and gearbox.ratio"
_ROPE_MASS = "give rope.length and rope.mass_per_metre"
_NEEDS = {
    "peak_pressure": "the lining's area is not known; give the width of {key}",
    "peak_temperature": "heat is off; give {key}.lining or {key}.thermal",
    "peak_rim_stress": "heat is off; give {key}.lining or {key}.thermal",
    "peak_sliding_speed": "a torque alone gives no sliding speed; give {key}.lining and diameter",
    "rope_factor": "give rope.breaking_force",
    "dynamic_rope_factor": "give rope.breaking_force",
    "motor_brake_factor": "give motor.rated_power and motor.rated_speed",
}


def spec_of(measure: str) -> FigureSpec:
    """That of the figure which it bounds."""
    is_of_a_brake = measure in (*OF_LININGS, ROTOR_PEAK)
    return figure(f"brakes.*.{measure}" if is_of_a_brake else CONSERVATIVE.get(measure, measure))


def worst_of(
    key: str, sign: float, figures: Mapping[str, float], repeats: Iterable[Mapping[str, float]]
) -> float:
    """The highest value of a stop and its repeats; with a negative `sign`, the lowest."""
    worst = figures.get(key, math.nan)
    for repeat in repeats:
        if sign * (value := repeat.get(key, math.nan)) > sign * worst:
            worst = value
    return worst


def why_missing(scenario: Scenario, dotted: str) -> str:
    """What a scenario lacks for a figure that its stops do not have."""
    key, _, name = dotted.rpartition(".")
    if name.endswith("_traction") or name in ("traction_margin", "rope_slip"):
        if scenario.traction is None:
            return "this hoist has no [traction]"
        if name in ("resting_traction", "braking_traction") and not is_speed_known(
            scenario, "hook"
        ):
            return "give stop.hook_speed"
        return "give traction.groove" if scenario.traction.groove is None else _ROPE_MASS
    if name in BRAKE_FACTORS and not holding_brakes(scenario):
        return "the stop command sets no friction brake" if scenario.brakes else "add a brake"
    if name in BRAKE_FACTORS and name != "motor_brake_factor":
        return _NO_TORQUE if has_load(scenario) else "it needs load.mass"
    if name == "peak_pressure" and not {"width", "pad_width"} & set(dict(scenario.brakes[key[7:]])):
        return phrase("the lining's area is not known; give {key}.thermal.lining_area", key=key)
    return phrase(_NEEDS.get(name, "it has no value in this stop"), key=key)


def stop_ratios(statics: Statics, figures: Mapping[str, float]) -> dict[str, float]:
    """The measures that are ratios of a stop's own figures."""
    ratios = {
        "distance_per_speed": figures["stopping_distance"]
        / where(statics.hook_speed > 0, statics.hook_speed, math.nan)
    }
    if (room := given_rooms(statics.scenario).get(statics.direction)) is not None:
        switches = trip_rooms(statics.scenario).values()
        left = smaller(room, functools.reduce(larger, switches)) if switches else room
        used = larger(figures["peak_travel"] - (room - left), 0.0)
        ratios[ROOM_USED] = used / larger(left, _NO_ROOM)
    if (strength := statics.rope.breaking_force) is not None:
        ratios["dynamic_rope_factor"] = margin_of(strength, figures["peak_line_force"])
    return ratios


def limit_figures(
    probes: StopProbes, read: Reader, figures: Mapping[str, float]
) -> dict[str, float]:
    """What limits bound beyond a stop's summary, but for its decelerations."""
    statics = probes.hoist.statics
    return stop_ratios(statics, figures) | static_figures(statics, resting_torques(probes, read))
