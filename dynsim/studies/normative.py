"""The one-line formulas, filled in for a hoist."""

from typing import Any

from dynsim import formulas
from dynsim.model.hoist import Hoist
from dynsim.scenario.cases import Number, larger, where

HANDBOOK_INERTIA_FACTOR = 1.2


def formula_inputs(hoist: Hoist) -> dict[str, Number]:
    """What the formulas take, all at the input shaft, or at the drum if there is none.

    The formulas know one efficiency, so they get that of lifting. Every friction brake that the
    stop command sets counts in full; faults, triggered brakes and auxiliary brakes do not.
    """
    scenario, statics = hoist.scenario, hoist.statics
    radius = statics.arm / statics.ratio
    lowering = statics.direction == statics.falling
    side = 0 if statics.direction < 0 else 1
    fast = [part.moment for part in (scenario.motor, scenario.coupling) if part is not None]
    efficiency = statics.gear_efficiency * statics.lifting_efficiency
    flat = refined = actual = delay = 0.0
    for name, design in hoist.designs.items():
        brake: Any = scenario.brakes[name]
        if brake.trigger is not None:
            continue
        referred = statics.gear_efficiency / statics.ratio if brake.shaft == "drum" else 1.0
        torque = design.handbook_torques[side] * referred
        flat = flat + torque
        refined = refined + torque * (
            formulas.shoe_factor(brake.wrap, "bondarenko") if brake.type == "shoe" else 1.0
        )
        actual = actual + design.torque(statics.direction) * referred
        delay = larger(delay, brake.delay)
    turning = statics.input_inertia + statics.drum_inertia / statics.ratio**2
    return {
        "lowering": lowering,
        "speed": statics.hook_speed / radius,
        "radius": radius,
        "efficiency": efficiency,
        "mass": statics.hanging_mass,
        # With no rotor there are no slower shafts to allow for: the drum itself is counted.
        "rotor_inertia": sum(fast) if fast else turning,
        "inertia_factor": HANDBOOK_INERTIA_FACTOR if fast else 1.0,
        "load_torque": abs(statics.unbalance) * radius * efficiency,
        "handbook_torque": flat,
        "bondarenko_torque": refined,
        "makers_torque": actual,
        "makers_inertia": turning + statics.hanging_mass * radius**2,
        "delay": delay,
    }


def normative(inputs: dict[str, Number], simulated_time: Number) -> dict[str, Number]:
    """Time, distance and deviation by each formula, as dotted summary keys."""
    common = {name: inputs[name] for name in ("speed", "load_torque", "lowering")}
    names = "rotor_inertia", "mass", "radius", "efficiency", "inertia_factor"
    handbook = {"inertia": formulas.handbook_inertia(*(inputs[name] for name in names))}
    makers = {"inertia": inputs["makers_inertia"], "delay": inputs["delay"]}
    simulated = where(simulated_time > 0, simulated_time, float("nan"))
    figures = {}
    for name, own in (("handbook", handbook), ("bondarenko", handbook), ("makers", makers)):
        torque = inputs[f"{name}_torque"]
        time = formulas.makers_braking_time(torque, **common, **own)
        distance = formulas.makers_braking_distance(
            torque, radius=inputs["radius"], **common, **own
        )
        figures[f"normative.{name}.braking_time"] = time
        figures[f"normative.{name}.braking_distance"] = distance
        figures[f"normative.{name}.deviation"] = time / simulated - 1
    return figures
