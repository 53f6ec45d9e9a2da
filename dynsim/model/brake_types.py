"""Each type of friction brake as pads for the kernels, with its torque in closed form."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dynsim import formulas
from dynsim.kernels import codes
from dynsim.model.friction_laws import friction_function, highest_friction
from dynsim.scenario.cases import Number, Refusal, either, require, uniform


@dataclass
class Design:
    """A brake's geometry. Torques are at full force and the plain `friction`, without its law."""

    lowering_torque: Number
    lifting_torque: Number
    handbook_torques: tuple[Number, Number]  # lowering and lifting, by the handbook's formula
    kind: int = codes.PADS
    bands: int = 1
    pads: list[dict[str, Number]] = field(default_factory=list)
    fields: dict[str, Number] = field(default_factory=dict)  # of the kernels' Contact
    radius: Number | None = None  # at which the pads slide
    pad_area: Number | None = None
    rim_area: Number | None = None  # swept, of one rim
    peak_over_mean: Number = 1.0  # of the pressure on a pad
    pad_length: Number | None = None  # of a band's pad

    def torque(self, direction: float) -> Number:
        return self.lifting_torque if direction > 0 else self.lowering_torque


def design_brake(name: str, brake: Any, shaft_speed: Number | None = None) -> Design:
    """`shaft_speed` [rad/s] matters only to a disc worn by an offset force."""
    key = f"brakes.{name}"
    try:
        design = _TYPES[brake.type](key, brake, shaft_speed)
    except Refusal:
        raise
    except ValueError as error:
        raise Refusal(f"{key}: {error}", None) from None
    if brake.thermal is not None:
        if brake.thermal.lining_area is not None:
            design.pad_area = brake.thermal.lining_area / max(len(design.pads), 1)
        if brake.thermal.rim_area is not None:
            design.rim_area = brake.thermal.rim_area / design.bands
    return design


def _one_pad(torque: Number, friction: Number, radius: Number) -> Design:
    pads = [{"force": torque / (friction * radius)}]
    return Design(torque, torque, (torque, torque), pads=pads, radius=radius)


def _torque(key: str, brake: Any, _: Number) -> Design:
    heated = brake.thermal is not None and brake.thermal.enabled
    if brake.friction_law is None and not heated:
        torques = brake.torque, brake.torque
        return Design(
            *torques, torques, kind=codes.PLAIN, bands=0, fields={"full_torque": brake.torque}
        )
    require(
        brake.diameter is not None and brake.friction is not None,
        f"{key}: a friction law or heat needs {key}.diameter and {key}.friction",
    )
    return _one_pad(brake.torque, brake.friction, brake.diameter / 2)


def _shoe(key: str, brake: Any, _: Number) -> Design:
    radius, lever = brake.diameter / 2, brake.lever
    factor = formulas.shoe_factor(brake.wrap, brake.theory)
    gain, energising = 1.0, [0.0] * brake.shoes
    if lever is not None:
        gain, pull = lever.force_arm / lever.normal_arm, lever.friction_arm / lever.normal_arm
        require(
            highest_friction(brake) * factor * pull < 1,
            f"{key}.lever self-locks: at a friction of {{}} the leading shoe pulls itself on; "
            "keep friction_arm below {} m",
            highest_friction(brake),
            lever.normal_arm / (highest_friction(brake) * factor),
        )
        leading = either(lever.leading_shoes, (brake.shoes + 1) // 2)
        energising = [factor * pull * (-1 if shoe < leading else 1) for shoe in range(brake.shoes)]

    def per_force(theory: str, direction: float) -> Number:
        if lever is None:
            return formulas.shoe_torque(
                1.0, brake.friction, brake.diameter, brake.wrap, theory, brake.shoes
            )
        friction = formulas.equivalent_friction(brake.friction, brake.wrap, theory)
        arms = lever.force_arm, lever.normal_arm, lever.friction_arm
        return sum(
            formulas.lever_shoe_torque(
                1.0, friction, brake.diameter, *arms, leading=(shoe < leading) == (direction < 0)
            )
            for shoe in range(brake.shoes)
        )

    lowering, lifting = per_force(brake.theory, -1.0), per_force(brake.theory, 1.0)
    force = brake.torque / lowering if brake.force is None else brake.force
    design = Design(
        force * lowering, force * lifting, (force * lowering, force * lifting), radius=radius
    )
    if brake.force is not None:
        design.handbook_torques = force * per_force("flat", -1.0), force * per_force("flat", 1.0)
    design.pads = [{"force": force * gain * factor, "energising": each} for each in energising]
    if brake.width is not None:
        shape = 1.0, brake.diameter, brake.width, brake.wrap, "flat"
        mean = formulas.shoe_pressure(*shape, "mean")
        design.pad_area, design.peak_over_mean = 1 / mean, formulas.shoe_pressure(*shape) / mean
        design.rim_area = math.pi * brake.diameter * brake.width
    return design


def disc_pad(brake: Any) -> formulas.Pad:
    """The face of one pad of a disc brake."""
    if brake.outline is not None:
        return formulas.polygon_pad(brake.outline)
    outer, inner = uniform(brake.outer_radius), uniform(brake.inner_radius)
    if brake.pad_shape == "round":
        return formulas.round_pad((outer + inner) / 2, outer - inner)
    return formulas.sector_pad(outer, inner, uniform(either(brake.pad_angle, math.tau)))


def _disc(key: str, brake: Any, shaft_speed: Number | None) -> Design:
    theory, wear = brake.theory, either(brake.wear_ratio, 1.0)
    if brake.outline is None and brake.pad_shape == "sector" and brake.force_offset is None:
        outer, inner, angle = (
            brake.outer_radius,
            brake.inner_radius,
            either(brake.pad_angle, math.tau),
        )
        area = formulas.disc_area(outer, inner, angle=angle)
        radius = formulas.disc_friction_radius(outer, inner, theory, angle=angle, wear_ratio=wear)
        peak = formulas.disc_peak_pressure(area, outer, inner, theory, angle=angle, wear_ratio=wear)
    else:
        pad = disc_pad(brake)
        if brake.force_offset is not None:
            require(
                shaft_speed is not None or brake.friction_law is None,
                f"{key}.force_offset with a friction law needs the speed; describe the hoist, or "
                "give wear_ratio",
            )
            wear = formulas.pad_wear_ratio_from_offset(
                pad,
                brake.force_offset,
                force=brake.force,
                speed=either(shaft_speed, 1.0),
                friction=friction_function(brake),
            )
        area, inner, outer = pad.area, float(pad.breaks[0]), float(pad.breaks[-1])
        radius = formulas.pad_friction_radius(pad, theory, wear_ratio=wear)
        peak = formulas.pad_peak_pressure(area, pad, theory, wear_ratio=wear)
    torque = formulas.disc_torque(brake.force, brake.friction, radius, brake.pairs)
    ring = math.pi * (outer**2 - inner**2)
    # Pads share the two faces of one disc for as long as they fit on them.
    faces = np.maximum(min(brake.pairs, 2), np.ceil(brake.pairs * area / ring - 1e-9))
    design = Design(torque, torque, (torque, torque), radius=radius, pad_area=area)
    design.pads = [{"force": brake.force}] * brake.pairs
    design.rim_area, design.peak_over_mean = faces * ring, peak
    return design


def _enveloping(key: str, brake: Any, _: Number) -> Design:
    shape = brake.friction, brake.diameter / 2, brake.eccentricity
    exact, angle = brake.theory == "exact", brake.contact_angle
    if angle is None:
        angle = formulas.enveloping_contact_angle(brake.efficiency, *shape, exact=exact)
    torque = formulas.enveloping_torque(brake.crank_torque, *shape, angle, exact=exact)
    return _one_pad(torque, brake.friction, brake.diameter / 2)


def _band(key: str, brake: Any, _: Number) -> Design:
    rim, pitch, lever = brake.diameter / 2, brake.wrap / brake.pads, brake.lever
    outside, bare = rim + brake.pad_thickness, brake.pads_on == "rim"
    radius = outside if bare else rim

    def ratio(friction: Number, padded: bool) -> Number:
        if not padded:
            return formulas.band_tension_ratio(friction, brake.wrap)
        step = formulas.band_pad_ratio(friction, rim, pitch, thickness=brake.pad_thickness)
        return step**brake.pads

    highest = ratio(highest_friction(brake), not bare)
    if lever is not None:
        require(
            lever.tight_arm * highest < lever.slack_arm,
            f"{key}.lever self-locks: at a tension ratio of {{}} the band pulls its own lever on; "
            "keep tight_arm below {} m",
            highest,
            lever.slack_arm / highest,
        )

    def torque(direction: str, padded: bool) -> Number:
        way = {"energising": direction == brake.self_energising}
        tension = brake.force
        if lever is not None:
            arms = lever.force_arm, lever.slack_arm, lever.tight_arm
            tension = formulas.band_lever_tension(
                tension, ratio(brake.friction, padded), *arms, **way
            )
        if not padded:
            return brake.bands * formulas.band_torque(
                tension, brake.friction, radius, brake.wrap, **way
            )
        return brake.bands * formulas.padded_band_torque(
            tension, brake.friction, rim, pitch, brake.pads, thickness=brake.pad_thickness, **way
        )

    design = Design(
        torque("lower", not bare),
        torque("lift", not bare),
        (torque("lower", False), torque("lift", False)),
        kind=codes.BARE_BAND if bare else codes.BAND,
        bands=brake.bands,
        pads=[{} for _ in range(brake.bands * brake.pads)],
        radius=radius,
        pad_length=either(brake.pad_length, pitch * rim),
    )
    design.fields = {
        "band_radius": outside,
        "band_force": brake.force * (lever.force_arm / lever.slack_arm if lever else 1.0),
        "tight_share": lever.tight_arm / lever.slack_arm if lever else 0.0,
        "energising": -1.0 if brake.self_energising == "lower" else 1.0,
        "pitch": pitch,
        "half_sine": np.sin(pitch / 2),
        "half_cosine": np.cos(pitch / 2),
    }
    if brake.pad_width is not None:
        design.pad_area = design.pad_length * brake.pad_width
        design.rim_area = (brake.wrap if bare else math.tau) * radius * brake.pad_width
    return design


_TYPES: dict[str, Callable[[str, Any, Number | None], Design]] = {
    "torque": _torque,
    "shoe": _shoe,
    "disc": _disc,
    "enveloping": _enveloping,
    "band": _band,
}
