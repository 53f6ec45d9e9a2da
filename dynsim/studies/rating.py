"""What each brake gives at full force, with no simulation."""

from collections.abc import Iterator
from typing import Any

from dynsim.kernels.entries import rate_contact, reset_machine
from dynsim.model.brake_types import Design, design_brake, varies_with_speed
from dynsim.model.brakes import fit_friction_brake
from dynsim.model.chain import Chain, Timing
from dynsim.model.packing import pack
from dynsim.model.statics import Statics
from dynsim.result.summary import Summary
from dynsim.scenario.cases import either, require
from dynsim.scenario.loading import Source, load_scenario
from dynsim.scenario.units import parse_quantity
from dynsim.studies.rating_theories import pinned, theory_table
from dynsim.studies.rating_wheel import same_wheel

_WAYS = {"lowering": -1.0, "lifting": 1.0}


def rate_brakes(scenario: Source, *, speed: str | None = None) -> Summary:
    """Each brake's torque both ways, pressure, brake factor and torque under every theory.

    The scenario may hold brakes only. `speed`, such as "710 rpm", is that of each brake's own
    shaft; by default it is the speed before the stop, or rest if there is no hoist.
    docs/compare.md lists the keys.
    """
    loaded = load_scenario(scenario)
    require(bool(loaded.brakes), "[brakes] is missing; add a brake, such as [brakes.service]")
    given = None if speed is None else _shaft_speed(speed)
    statics = None if loaded.drum is None else Statics(loaded)
    direction = loaded.stop.direction if loaded.stop else "lower"
    flat: dict[str, Any] = {"name": loaded.name, "direction": direction}
    warnings: list[str] = []
    for name, brake in loaded.brakes.items():
        running = statics.hook_speed * statics.shaft_ratio(brake.shaft) if statics else None
        if name in loaded.friction_brakes:
            # A pad wears to the speed at which it works, whatever speed it is rated at.
            design = design_brake(name, brake, either(running, given or None))
            figures = _friction_figures(name, brake, design, either(given, running), direction)
            if statics is not None:
                figures.update(_against_load(figures, statics, brake.shaft))
            warnings += [f"Brake {name}: {sentence}" for sentence in _warnings(brake, figures)]
        else:
            figures = _auxiliary_figures(brake, either(given, running))
        flat.update({f"brakes.{name}.{key}": value for key, value in figures.items()})
    return Summary.from_flat({**flat, "warnings": warnings})


def _shaft_speed(text: str) -> float:
    try:
        speed = parse_quantity(text, "angular_speed")
    except ValueError as error:
        require(False, f"speed = {text!r}: {error}")
    require(0 <= speed <= 1e6, f"speed = {text!r}: it must be from 0 to 1e6 rad/s")
    return speed


def _friction_figures(
    name: str, brake: Any, design: Design, speed: float | None, direction: str
) -> dict[str, Any]:
    own = "lifting" if direction == "lift" else "lowering"
    figures: dict[str, Any] = {"type": brake.type, "theory": _theory(brake), "torque": None}
    for way, sign in _WAYS.items():
        torque, force = _loads(name, brake, design, sign, speed or 0.0, 1.0)
        figures[f"{way}_torque"] = torque
        figures[f"{way}_holding_torque"] = _loads(
            name, brake, design, sign, 0.0, brake.static_ratio
        )[0]
        if force is not None and design.pad_area is not None:
            figures[f"{way}_peak_pressure"] = design.pressure(force)
    figures["torque"] = figures[f"{own}_torque"]
    if f"{own}_peak_pressure" in figures:
        figures["peak_pressure"] = figures[f"{own}_peak_pressure"]
        if brake.pressure_limit is not None:
            highest = max(figures[f"{way}_peak_pressure"] for way in _WAYS)
            figures.update(pressure_limit=brake.pressure_limit)
            figures.update(pressure_use=highest / brake.pressure_limit)
    figures.update(design.solved, shaft_speed=speed)
    if speed is not None and design.radius is not None:
        figures["sliding_speed"] = speed * design.radius
    if brake.friction_law is not None:
        figures["temperature"] = brake.temperature
    figures.update(theory_table(name, brake, design))
    return figures | same_wheel(brake, design)


def _theory(brake: Any) -> str | None:
    if brake.type == "band":
        return "discrete-pads" if brake.pads_on == "band" else "euler"
    return getattr(brake, "theory", None)


def _has_plain_friction(brake: Any) -> bool:
    """Whether the coefficient is `friction` itself: no law, or a fade that has not begun."""
    law = brake.friction_law
    if law is None:
        return True
    others = law.pressure_scale, law.pressure_table, law.temperature_table
    cool = law.fade_start is None or brake.temperature <= law.fade_start
    return cool and not varies_with_speed(brake) and others == (None, None, None)


def _loads(
    name: str, brake: Any, design: Design, sign: float, speed: float, grip: float
) -> tuple[float, float | None]:
    """The torque, and the normal force on the most loaded pad, with friction times `grip`."""
    if not _has_plain_friction(brake):
        return _loads_by_law(name, brake, design, sign, speed, grip)
    if brake.type == "torque":
        return grip * brake.torque, design.peak_forces and design.peak_forces[0]
    if grip != 1:
        keys = {"friction": grip * brake.friction, "static_ratio": 1.0}
        design = design_brake(name, pinned(brake, design, **keys))
    return design.torque(sign), design.peak_forces and design.peak_forces[sign > 0]


def _loads_by_law(
    name: str, brake: Any, design: Design, sign: float, speed: float, grip: float
) -> tuple[float, float]:
    """The same from the kernels, which apply the law pad by pad."""
    chain = Chain()
    wheel = chain._body("wheel", 1.0, initial_speed=0.0, speed_scale=1.0)
    rigid = brake.model_copy(update={"thermal": None, "contact": "rigid"})
    contact = fit_friction_brake(chain, name, rigid, design, wheel, Timing())
    packed = pack(chain, {"time_limit": 1.0, "energy.scale": 1.0})
    reset_machine(packed.record.array)
    torque = rate_contact(packed.record.array, packed.index[contact], sign, speed, grip)
    return torque, float(packed.record.cells[packed.pad_cells(contact, "normal_force")].max())


def _against_load(figures: dict[str, Any], statics: Statics, shaft: str | None) -> dict[str, Any]:
    """This brake alone against the load, turning the way that the load falls."""
    load, way = statics.static_load(shaft), "lowering" if statics.falling < 0 else "lifting"
    return {
        "static_load": load,
        "brake_factor": figures[f"{way}_torque"] / load if load > 0 else None,
        "holding_margin": figures[f"{way}_holding_torque"] / load if load > 0 else None,
    }


def _auxiliary_figures(brake: Any, speed: float | None) -> dict[str, Any]:
    """Cool, and with no speed given at the one for which its torque is."""
    eddy = brake.type == "eddy-current"
    rated = brake.critical_speed if eddy else brake.rated_speed
    part = either(speed, rated) / rated
    torque = brake.torque * (2 * part / (1 + part**2) if eddy else part**2)
    figures = {"type": brake.type, "theory": None, "torque": torque, "shaft_speed": part * rated}
    for way in _WAYS:
        figures.update({f"{way}_torque": torque, f"{way}_holding_torque": 0.0})
    return figures


def _warnings(brake: Any, figures: dict[str, Any]) -> Iterator[str]:
    if (use := figures.get("pressure_use", 0.0)) > 1:
        yield f"the pressure is {use:.3g} times the lining's limit; use less force or more area."
    if brake.pressure_limit is not None and "peak_pressure" not in figures:
        yield "pressure_limit is not checked; give the pads' width, or thermal.lining_area."
    if (use := figures.get("sliding_speed", 0.0) / either(brake.speed_limit, float("inf"))) > 1:
        yield f"the sliding speed is {use:.3g} times the lining's limit."
    if min(either(figures.get(key), 1.0) for key in ("brake_factor", "holding_margin")) < 1:
        yield "on its own it is weaker than the load."
    if figures["shaft_speed"] is None and varies_with_speed(brake):
        yield "friction varies with speed, and these figures are at rest; give --speed."
    if getattr(brake, "missing_pads", None):
        yield "these figures are for a band with all its pads; `dynsim run` leaves out the missing."
    if brake.deceleration is not None:
        yield "these figures are at full force; its regulator may use less."
