"""What each brake gives at full force, with no simulation."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from dynsim.brakes.band import BandBrake
from dynsim.brakes.base import AuxiliaryBrake, FrictionBrake
from dynsim.brakes.design import Design
from dynsim.brakes.shoe import ShoeBrake
from dynsim.casewise import about, explained, or_default, require
from dynsim.kernels.jit.decorators import brief_work
from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.brakes.mounting import auxiliary_torque, design_brake, friction_brake
from dynsim.model.hoist.statics import Statics
from dynsim.model.hoist.traction import held_unbalance
from dynsim.model.packing import pack
from dynsim.model.parts import Assembly, Mass, Signal
from dynsim.notices import Notice, message_of
from dynsim.output.check import AT_LEAST, as_data
from dynsim.output.figures import RatingData
from dynsim.result.shown import Shown
from dynsim.scenario.assumptions import static_assumptions
from dynsim.scenario.completion import (
    completed,
    has_drum_size,
    has_load,
    is_hoist,
    is_reduction_known,
    is_stop_given,
)
from dynsim.scenario.dotted_keys import replaced
from dynsim.scenario.known import has_input_shaft, is_speed_known, is_torque_known
from dynsim.scenario.loading import Scenario, Source, load_scenario
from dynsim.scenario.winding import layer_radius
from dynsim.sections.fields import Absent
from dynsim.solver.law_errors import law_error
from dynsim.studies.cautions import cautions
from dynsim.studies.limits.measures import BRAKE_FACTORS
from dynsim.studies.limits.rules import Rule, limits_of
from dynsim.studies.limits.stops import StopLimits
from dynsim.studies.rating.evenness import evenness
from dynsim.studies.rating.given_stop import given_stop, stop_warnings
from dynsim.studies.rating.same_wheel import same_wheel
from dynsim.studies.stop.factors import (
    base_torques,
    hoisting_torque,
    side_of,
    static_figures,
    static_loads,
    waits,
)
from dynsim.studies.stop.warnings import of_brake, table_ends
from dynsim.units.parse import parse_quantity

_OF_PRESSURE = {"peak_pressure", "least_width", "least_area"}
_WAYS = {"lowering": -1.0, "lifting": 1.0}


class Rating(Shown, RatingData):
    """What `rate_brakes` found, as a summary: `rating.brakes["main"].holding_margin`."""

    kind = "rating"
    scenario: Scenario | Absent = None


@brief_work()
def rate_brakes(scenario: Source, *, speed: str | None = None) -> Rating:
    """Each brake's torque both ways, pressure, brake factor and torque under every theory.

    Under `static` are the hoist's static loads, and under `given_stop` what a stop of a given
    distance, duration or deceleration takes. The scenario may hold brakes only, or a load with no
    brake. A figure that its keys do not fix is left out. `speed`, such as "710 rpm", is that of
    each brake's own shaft; by default it is the speed before the stop, or else rest.

    Returns a `Rating` in SI; docs/result-file.md lists its keys.
    """
    loaded = completed(load_scenario(scenario))
    given = None if speed is None else _shaft_speed(speed)
    statics = Statics(loaded) if is_hoist(loaded) else None
    direction = loaded.stop.direction if loaded.stop else "lower"
    flat: dict[str, Any] = {"name": loaded.name, "direction": direction, "brakes": {}}
    flat |= {f"static.{k}": x for k, x in (static_loads(statics) if statics else {}).items()}
    flat["assumptions"], warnings = static_assumptions(loaded), cautions(loaded)
    limits = StopLimits.if_readable(loaded)
    flat |= {f"static.{k}": x for k, x in (_least_torques(loaded, limits.rules) if statics else ())}
    if not loaded.brakes and any("least" in key for key in flat):  # those limits have their answer
        limits.leave_out(BRAKE_FACTORS)
    for name, rail in loaded.rail_brakes.items():
        words = "Brake {part}: its {force:N} on the guides are in no factor; see `dynsim check`."
        warnings.append(Notice("left-out", words, name, force=rail.braking_force))
    for name in loaded.buffers:
        warnings.append(Notice("left-out", "Buffer {part} is left out; see `dynsim check`.", name))
    for name, brake in loaded.shaft_brakes.items():
        is_turning = statics and is_speed_known(loaded, brake.shaft)
        running = statics.shaft_speed(brake.shaft) if statics and is_turning else None
        if name in loaded.friction_brakes:
            # A pad wears to the speed at which it works, whatever speed it is rated at.
            design = design_brake(name, brake, or_default(running, given or None))
            brake = brake.with_force(design)
            figures = _friction_figures(name, brake, design, or_default(given, running), direction)
            if statics is not None:
                figures.update(_against_load(figures, statics, brake.shaft))
            warnings += _beyond_map(name, brake, design, figures) if brake.has_own_law else ()
            rows = limits.judge_figures(_on_lining(name, figures), "at full force")
            warnings += [row.shortfall for row in rows if row.status == "fail"]
            for code, words in _warnings(brake, figures):
                warnings.append(Notice(code, "Brake {part}: " + words, name))
        else:
            figures = _auxiliary_figures(brake, or_default(given, running), direction)
        flat.update({f"brakes.{name}.{key}": value for key, value in figures.items()})
    if statics is not None and any(r.is_static for r in limits.rules):
        from dynsim.studies.check.statics import resting_probes, torques_at_rest  # and the solver

        figures = static_figures(statics, torques_at_rest(resting_probes(loaded)))
        limits.judge_figures(figures, "this load and position")
    if statics is not None and is_stop_given(loaded):
        figures = given_stop(statics, partial(_braking, statics))
        flat |= {f"given_stop.{key}": value for key, value in figures.items()}
        warnings += stop_warnings(statics, figures)
    checks = as_data(limits.rows("this needs a stop; see `dynsim check`", with_unasked=False))
    rating = Rating.from_flat({**flat, "warnings": warnings, "checks": checks})
    rating.scenario = loaded.origin
    return rating


def _braking(statics: Statics, hook_speed: float) -> dict[str, float]:
    """At full force and after any fault, by side of the gearbox. A safety brake gives nothing."""
    scenario, way, torques = statics.scenario, statics.direction, dict[str, float]()
    left = {each.brake: each.remaining for each in scenario.faults.values()}
    for name, brake in scenario.shaft_brakes.items():
        speed, side = hook_speed * statics.shaft_ratio(brake.shaft), side_of(brake.shaft)
        if name in scenario.friction_brakes:
            design = design_brake(name, brake, statics.shaft_speed(brake.shaft) or None)
            torque = _loads(name, brake.with_force(design), design, way, speed, 1.0)[0]
        else:
            torque = auxiliary_torque(brake, speed, way)
        share = 0.0 if waits(brake.trigger) else left.get(name, 1.0)
        torques[side] = torques.get(side, 0.0) + share * torque
    return torques


def _least_torques(scenario: Scenario, rules: Sequence[Rule]) -> Iterator[tuple[str, float]]:
    """That meet the limits on brake factors, with the worst of the working loads."""
    limits, least = limits_of(scenario), dict[str, float]()
    others = filter(None, (limits.empty_load, limits.rated_load) if has_load(scenario) else ())
    for mass in (scenario.load.mass, *others):
        bases = base_torques(Statics(replaced(scenario, "load.mass", mass)))
        for rule in (each for each in rules if each.bound == AT_LEAST and each.limit):
            for side, base in bases.get(rule.measure, {}).items():
                least[side] = max(least.get(side, 0.0), or_default(rule.limit, 0.0) * base)
    if "motor" in least and (has_input_shaft(scenario) or not has_load(scenario)):
        yield "least_brake_torque", least["motor"]
    if "drum" in least and has_load(scenario):
        yield "least_drum_brake_torque", least["drum"]


def _on_lining(name: str, figures: dict[str, Any]) -> dict[str, float]:
    """Under the names that a lining's limits bound in a stop."""
    pressures = [figures[key] for way in _WAYS if (key := f"{way}_peak_pressure") in figures]
    found = {
        "peak_pressure": max(pressures, default=None),
        "peak_sliding_speed": figures.get("sliding_speed"),
    }
    return {f"brakes.{name}.{key}": value for key, value in found.items() if value is not None}


def _beyond_map(
    name: str, brake: FrictionBrake, design: Design, figures: dict[str, Any]
) -> Iterator[Notice]:
    words = "Brake {part}: these figures are beyond friction_law.map, at its end value. {span}."
    peaks = {"peak_sliding_speed": 0.0} | of_brake(name, _on_lining(name, figures))
    for code, applies, fields in table_ends(name, brake, peaks, design.peak_over_mean):
        if applies:
            yield Notice(code, words, name, span=fields["span"])


@about("speed")
def _shaft_speed(text: str) -> float:
    with explained("{--speed} is {text}: {message}", text=repr(text)):
        speed = parse_quantity(text, "angular_speed")
        require(0 <= speed <= 1e6, "it must be from 0 to 1e6 rad/s")
    return speed


def _friction_figures(
    name: str, brake: FrictionBrake, design: Design, speed: float | None, direction: str
) -> dict[str, Any]:
    own = "lifting" if direction == "lift" else "lowering"
    figures: dict[str, Any] = {"type": brake.type, "theory": brake.theory_in_use, "torque": None}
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
        figures["pressure_limit"] = brake.pressure_limit
        if "peak_pressure" in figures:
            highest = max(figures[f"{way}_peak_pressure"] for way in _WAYS)
            figures["pressure_use"] = highest / brake.pressure_limit
        figures.update(_least_width(name, brake, speed or 0.0))
    if isinstance(brake, BandBrake):
        figures.update(_tensions(name, brake, design, direction, speed or 0.0))
    figures.update(design.solved, shaft_speed=speed)
    figures |= {"power": speed * figures["torque"]} if speed else {}
    if speed is not None and design.pads:
        figures["sliding_speed"] = speed * design.radius
    if brake.friction_law is not None:
        figures["temperature"] = brake.temperature
    figures.update(_theory_table(name, brake, design))
    return figures | evenness(brake) | same_wheel(brake, design)


def _least_width(name: str, brake: FrictionBrake, speed: float) -> dict[str, float]:
    """At which the pressure just reaches its limit, in the worse direction."""
    key = next((key for key in ("width", "pad_width") if key in type(brake).model_fields), None)
    if key is None or (brake.thermal is not None and brake.thermal.lining_area is not None):
        return {}
    if isinstance(brake, ShoeBrake) and brake.is_short:
        forces = design_brake(name, brake).peak_forces or ()
        return {"least_area": max(forces) / brake.pressure_limit}
    width = or_default(getattr(brake, key), 1.0)
    wide = brake.model_copy(update={key: width})
    design = design_brake(name, wide)
    force = max(_loads(name, wide, design, sign, speed, 1.0)[1] or 0.0 for sign in _WAYS.values())
    return {"least_width": width * design.pressure(force) / brake.pressure_limit}


def _tensions(
    name: str, brake: BandBrake, design: Design, direction: str, speed: float
) -> dict[str, float]:
    """At the two ends of each band."""
    if _has_plain_friction(brake):
        ends = brake.end_tensions(direction)
    else:
        assert design.band is not None
        sign = 1.0 if direction == "lift" else -1.0
        anchor = float(_by_law(name, brake, design, sign, speed, 1.0)[2][-1])
        ends = anchor, design.band.force + design.band.tight_share * anchor
    found = {"tight_tension": max(ends), "slack_tension": min(ends)}
    found |= {"tension_ratio": max(ends) / min(ends)} if min(ends) > 0 else {}
    if brake.lever is not None and brake.lever.tight_arm:
        found["locking_arm"] = brake.lever.slack_arm / brake.highest_tension_ratio(brake.layout)
    return found


def _theory_table(name: str, brake: FrictionBrake, design: Design) -> dict[str, object]:
    """Dotted keys under "theories". A theory that has no answer gets the reason as its `note`."""
    flat = {}
    for theory, row in brake.theories(name, design).items():
        figures: dict[str, object] = {"lowering_torque": None, "lifting_torque": None}
        try:
            figures.update(row())
        except ValueError as error:
            figures["note"] = message_of(error)
        flat.update({f"theories.{theory}.{key}": value for key, value in figures.items()})
    return flat


def _has_plain_friction(brake: FrictionBrake) -> bool:
    """Whether the coefficient is `friction` itself: no law, or a fade that has not begun."""
    law = brake.friction_law
    if brake.pad_variants() or brake.has_own_law or brake.friction_factor != 1:
        return False
    if law is None:
        return True
    others = law.pressure_scale, law.pressure_table, law.temperature_table
    cool = law.fade_start is None or brake.temperature <= law.fade_start
    return cool and not brake.varies_with_speed and others == (None, None, None)


def _loads(
    name: str,
    brake: FrictionBrake,
    design: Design,
    sign: float,
    speed: float,
    friction_scale: float,
) -> tuple[float, float | None]:
    """The torque, and the normal force on the most loaded pad, with the friction scaled."""
    if not _has_plain_friction(brake):
        return _by_law(name, brake, design, sign, speed, friction_scale)[:2]
    if friction_scale != 1:
        friction = friction_scale * (brake.friction or 1.0)
        design = brake.pinned(design, friction=friction, static_ratio=1.0).designed(name)
    return design.torque(sign), design.peak_forces[sign > 0] if design.peak_forces else None


def _by_law(
    name: str,
    brake: FrictionBrake,
    design: Design,
    sign: float,
    speed: float,
    friction_scale: float,
) -> tuple[float, float | None, Floats]:
    """The same from the kernels, which apply the law pad by pad; and the tension after each pad."""
    from dynsim.kernels.entries import rate_contact, reset_machine

    assembly = Assembly()
    wheel = assembly.add(Mass("wheel", 1.0, speed_scale=1.0))
    rigid = brake.without_heat().model_copy(update={"contact": "rigid"})
    contact = assembly.add(friction_brake(name, rigid, design, wheel, Signal()))
    packed = pack(assembly, time_limit=1.0, **{"energy.scale": 1.0})
    reset_machine(packed.record.array)
    torque = rate_contact(packed.record.array, packed.index[contact], sign, speed, friction_scale)
    if (error := law_error(packed, is_timed=False)) is not None:
        raise error
    forces = packed.record.slots[packed.pad_slots(contact, "normal_force")]
    tensions = packed.record.slots[packed.pad_slots(contact, "tension")]
    return torque, max((forces / design.sizes).tolist(), default=None), tensions


def _against_load(figures: dict[str, Any], statics: Statics, shaft: str | None) -> dict[str, Any]:
    """This brake alone against the load, turning the way that the load falls."""
    load, way = statics.static_load(shaft), "lowering" if statics.falling < 0 else "lifting"
    holding, drum = figures[f"{way}_holding_torque"], statics.scenario.drum
    found: dict[str, Any] = {}
    if is_torque_known(statics.scenario, shaft):
        hoisting = hoisting_torque(statics, shaft) if has_load(statics.scenario) else 0.0
        found = {
            "static_load": load,
            "brake_factor": figures[f"{way}_torque"] / load if load > 0 else None,
            "hoisting_brake_factor": figures[f"{way}_torque"] / hoisting if hoisting > 0 else None,
            "holding_margin": holding / load if load > 0 else None,
        }
        if statics.scenario.traction is not None and load > 0:
            grip = held_unbalance(statics, 0.0) * statics.arm / statics.static_load("drum")
            found["holding_margin"] = min(holding / load, grip) if grip < 1 else holding / load
    given = statics.scenario.origin
    if has_drum_size(given) and (shaft == "drum" or is_reduction_known(given)):
        layers = range(1, (drum.layers or drum.layer or 1) + 1)
        torque = holding * statics.drum_ratio(shaft)
        found["holding_pulls"] = [torque / layer_radius(drum, statics.rope, n) for n in layers]
    return found


def _auxiliary_figures(
    brake: AuxiliaryBrake, speed: float | None, direction: str
) -> dict[str, Any]:
    """Cool, and with no speed given at the one for which its torque is."""
    speed = or_default(speed, brake.reference_speed)
    torque = auxiliary_torque(brake, speed, 1.0 if direction == "lift" else -1.0)
    figures = {"type": brake.type, "theory": None, "torque": torque, "shaft_speed": speed}
    for way, sign in _WAYS.items():
        figures[f"{way}_torque"] = auxiliary_torque(brake, speed, sign)
        figures[f"{way}_holding_torque"] = 0.0
    return figures


def _warnings(brake: FrictionBrake, figures: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each with its code."""
    if brake.pressure_limit is not None and _OF_PRESSURE.isdisjoint(figures):
        yield "limit-not-judged", "pressure_limit is not judged; give thermal.lining_area."
    if min(or_default(figures.get(key), 1.0) for key in ("brake_factor", "holding_margin")) < 1:
        yield "weak-brake", "on its own it is weaker than the load."
    if figures["shaft_speed"] is None and brake.varies_with_speed:
        yield (
            "at-rest",
            "friction varies with speed, and these figures are at rest; give {--speed}.",
        )
    if brake.has_own_law and brake.friction_law.states:
        yield "first-states", "these figures are with the initial states of its friction law."
    if getattr(brake, "missing_pads", None):
        yield (
            "all-pads",
            "these figures are with all pads; `dynsim run` leaves out the missing pads.",
        )
    if brake.deceleration is not None:
        yield "full-force", "these figures are at full force; its regulator may use less."
