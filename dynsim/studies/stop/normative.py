"""The one-line formulas, filled in for a hoist."""

import math
from collections.abc import Mapping

from dynsim import formulas
from dynsim.casewise import larger, where
from dynsim.model.hoist.assembly import Hoist
from dynsim.output.formulas import FORMULAS, deviation
from dynsim.output.summary import has_slipped
from dynsim.scenario.loading import Scenario


def counted_brakes(scenario: Scenario) -> list[str]:
    """The friction brakes that the stop command sets; if all wait for a trigger, all of them."""
    brakes = scenario.friction_brakes
    return [name for name, brake in brakes.items() if brake.trigger is None] or list(brakes)


def formula_inputs(hoist: Hoist) -> dict[str, float]:
    """What the formulas take, all at the input shaft, or at the drum if there is none.

    The formulas know one efficiency, so they get that of lifting, and one delay, so they get the
    longest. The `counted_brakes` act in full, at the plain friction coefficient and with no fault.
    """
    scenario, statics = hoist.scenario, hoist.statics
    radius = statics.arm / statics.ratio
    lowering = statics.direction == statics.falling
    side = 0 if statics.direction < 0 else 1
    motor, coupling = scenario.motor, scenario.coupling
    efficiency = statics.gear_efficiency * statics.lifting_efficiency
    flat = refined = actual = delay = 0.0
    for name in counted_brakes(scenario):
        design = hoist.designs[name]
        brake = scenario.friction_brakes[name]
        referred = statics.gear_efficiency / statics.ratio if brake.shaft == "drum" else 1.0
        torque = design.handbook_torques[side] * referred
        flat = flat + torque
        refined = refined + torque * brake.bondarenko_factor
        actual = actual + design.torque(statics.direction) * referred
        delay = larger(delay, brake.delay)
    drag = statics.drag * statics.gear_efficiency / statics.ratio
    flat, refined, actual = flat + drag, refined + drag, actual + drag
    turning = statics.input_inertia + statics.drum_inertia / statics.ratio**2
    # With no rotor there are no slower shafts to allow for: all that turns is counted.
    rotor, factor = turning, 1.0
    if motor is not None:
        rotor = motor.moment + (coupling.moment if coupling else 0.0)
        factor = formulas.HANDBOOK_INERTIA_FACTOR
    return {
        "lowering": lowering,
        "speed": statics.hook_speed / radius,
        "radius": radius,
        "efficiency": efficiency,
        "mass": statics.hanging_mass,
        "rotor_inertia": rotor,
        "inertia_factor": factor,
        "load_torque": abs(statics.unbalance) * radius * efficiency,
        "handbook_torque": flat,
        "bondarenko_torque": refined,
        "makers_torque": actual,
        "makers_inertia": turning + statics.hanging_mass * radius**2,
        "delay": delay,
    }


def formula_terms(inputs: dict[str, float]) -> dict[str, dict[str, float]]:
    """For each formula, the terms of time = delay + inertia x speed / (torque -/+ load_torque).

    The handbook's formula is the makers' with its own inertia and no delay. Unlike
    `formulas.handbook_braking_time`, that form takes the load torque of a counterweight or a track.
    """
    common = {"speed": inputs["speed"], "load_torque": inputs["load_torque"]}
    names = "rotor_inertia", "mass", "radius", "efficiency", "inertia_factor"
    inertia = formulas.handbook_inertia(*(inputs[name] for name in names))
    handbook = {"inertia": inertia, "delay": 0.0}
    makers = {"inertia": inputs["makers_inertia"], "delay": inputs["delay"]}
    return {
        name: {"torque": inputs[f"{name}_torque"], **common, **own}
        for name, own in zip(FORMULAS, (handbook, handbook, makers), strict=True)
    }


def simulated_time(figures: Mapping[str, float]) -> float:
    """What the formulas are held to. A wheel that stops under sliding ropes has stopped no load."""
    return where(has_slipped(figures), figures["final_stop_time"], figures["braking_time"])


def normative(inputs: dict[str, float], stop_time: float) -> dict[str, float]:
    """Time, distance and deviation by each formula, as dotted summary keys."""
    figures, lowering = {}, inputs["lowering"] > 0
    for name, terms in formula_terms(inputs).items():
        known = terms["torque"] >= 0  # not NaN: a brake that self-locks by this theory has none
        terms.update(torque=where(known, terms["torque"], 0.0))
        answer = where(known, 1.0, math.nan)
        time = answer * formulas.makers_braking_time(**terms, lowering=lowering)
        distance = where(inputs["mass"] > 0, answer, math.nan) * formulas.makers_braking_distance(
            **terms, lowering=lowering, radius=inputs["radius"]
        )
        figures[f"normative.{name}.braking_time"] = time
        figures[f"normative.{name}.braking_distance"] = distance
        figures[f"normative.{name}.deviation"] = deviation(time, stop_time)
    return figures
