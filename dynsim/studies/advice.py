"""Warnings: where a run's numbers need care, in sentences that say what to do."""

from collections.abc import Iterator
from typing import Any

from dynsim.model.hoist import Hoist

DOUBTFUL_RESIDUAL = 1e-3
_ELASTIC_ONLY = ("clearance", "rim", "pad_thicknesses", "missing_pads", "band_slack", "elastic")


def warnings_for(hoist: Hoist, figures: dict[str, Any], lowest: list[float]) -> Iterator[str]:
    """`lowest` is the least tension in each side's rope."""
    scenario, outcome = hoist.scenario, figures["outcome"]
    if outcome == "runaway":
        yield "The brakes do not stop the load: it gains speed, or cannot be held. Use more torque."
    elif outcome == "unfinished":
        yield "The time limit came before the load was held; raise stop.time_limit, or the torque."
    elif outcome == "end-of-travel":
        yield f"The load reached the end of its travel at {figures['end_time']:.3g} s."
    for side, least in zip(hoist.statics.sides, lowest, strict=True):
        if side.stiffness is None and least < -1e-9 * abs(side.weight):
            yield (
                f"The rigid rope would have to push the {side.name}, so these numbers do not hold; "
                "give it a stiffness (rope.stiffness), and it will go slack."
            )
        elif side.stiffness is not None and least <= 0 < side.weight:
            yield f"The rope of the {side.name} goes slack."
    if outcome == "held" and figures["final_stop_time"] > 1.01 * figures["braking_time"]:
        yield (
            "The brake slides after the first standstill; the shaft comes to rest for good at "
            f"{figures['final_stop_time']:.4g} s."
        )
    rigid = [name for name, link in hoist.shafts.items() if link.array == "gears"]
    if "gearbox" in rigid and any(
        fault.type == "jammed-drum" for fault in scenario.faults.values()
    ):
        yield (
            "The jam stops the rigid drive in an instant, so the shaft torques leave out that "
            "blow; give gearbox.stiffness."
        )
    yield from _damper_blows(hoist)
    if scenario.duty is not None:
        yield "This is the single stop of [stop]; `dynsim duty` works through the [duty]."
    if figures["energy_residual"] > DOUBTFUL_RESIDUAL:
        yield "The energy balance misses by over 0.1 %; lower solver.tolerance."
    for name, brake in scenario.friction_brakes.items():
        prefix = f"brakes.{name}."
        own = {
            key[len(prefix) :]: value for key, value in figures.items() if key.startswith(prefix)
        }
        yield from _brake_warnings(name, brake, own, hoist)


def _damper_blows(hoist: Hoist) -> Iterator[str]:
    """A sudden stop meets the end damper of a lumped rope, which stiffens as masses are added."""
    if not any(f.type in ("jammed-drum", "snagged-hook") for f in hoist.scenario.faults.values()):
        return
    for side in hoist.statics.sides:
        if side.masses and 2 * side.masses * side.damping > (side.stiffness * side.mass) ** 0.5:
            yield (
                "The jam or snag meets the damper of the rope's end section, which overstates the "
                "first peak of force; set rope.damping_ratio = 0 to see the elastic wave alone."
            )
            return


def broken_lining_limits(name: str, brake: Any, figures: dict[str, Any]) -> Iterator[str]:
    """`figures` are the brake's own."""
    pressure = figures.get("peak_pressure")
    for what, value, limit, unit, scale, offset in (
        ("pressure", pressure, brake.pressure_limit, "MPa", 1e6, 0.0),
        (
            "temperature",
            figures.get("peak_temperature"),
            brake.temperature_limit,
            "°C",
            1.0,
            273.15,
        ),
        ("sliding speed", figures.get("peak_sliding_speed"), brake.speed_limit, "m/s", 1.0, 0.0),
    ):
        if value is not None and limit is not None and value > limit:
            yield (
                f"Brake {name}: the {what} reaches {(value - offset) / scale:.4g} {unit}, above "
                f"the lining's limit of {(limit - offset) / scale:.4g} {unit}."
            )


def _brake_warnings(name: str, brake: Any, figures: dict[str, Any], hoist: Hoist) -> Iterator[str]:
    yield from broken_lining_limits(name, brake, figures)
    pressure = figures.get("peak_pressure")
    if (law := brake.friction_law) is not None:
        hottest = figures.get("peak_surface_temperature", brake.temperature)
        for key, low, high in (
            ("speed_table", 0.0, figures["peak_sliding_speed"]),
            ("pressure_table", None, (pressure or 0.0) / hoist.designs[name].peak_over_mean),
            ("temperature_table", brake.temperature, hottest),
        ):
            rows = getattr(law, key)
            if rows is not None and (
                high > rows[-1][0] or (high if low is None else low) < rows[0][0]
            ):
                yield (
                    f"Brake {name}: the stop goes beyond friction_law.{key}, whose end value was "
                    "used there; extend the table."
                )
    if brake.type == "band" and brake.contact == "rigid":
        unused = [key for key in _ELASTIC_ONLY if getattr(brake, key) is not None]
        unused += ["thickness_scatter"] * (brake.thickness_scatter > 0) + ["beam"] * (
            brake.beam != "free"
        )
        if unused:
            keys = ", ".join(unused)
            yield f'Brake {name}: rigid contact ignores {keys}; set contact = "elastic".'
