"""Each type of friction brake as pads for the kernels, with its torque in closed form."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

from dynsim import formulas
from dynsim.kernels import codes
from dynsim.model.friction_laws import friction_function, highest_friction
from dynsim.scenario.cases import Number, Refusal, either, larger, require, uniform, where


@dataclass
class Design:
    """A brake's geometry. Torques are at full force and the plain `friction`, without its law."""

    lowering_torque: Number
    lifting_torque: Number
    # Lowering and lifting, by the handbook's formula; NaN where by that one the brake self-locks.
    handbook_torques: tuple[Number, Number]
    kind: int = codes.PADS
    bands: int = 1
    pads: list[dict[str, Number]] = field(default_factory=list)
    fields: dict[str, Number] = field(default_factory=dict)  # of the kernels' Contact
    radius: Number | None = None  # at which the pads slide
    pad_area: Number | None = None
    rim_area: Number | None = None  # swept, of one rim
    faces: Number = 1.0  # the rubbing faces that make up that area
    peak_over_mean: Number = 1.0  # of the pressure on a pad
    pad_length: Number | None = None  # of a band's pad
    peak_forces: tuple[Number, Number] | None = None  # on the most loaded pad, lowering and lifting
    # Keys that were worked out from others: a shoe's force, a contact angle, a wear ratio.
    solved: dict[str, Number] = field(default_factory=dict)

    def torque(self, direction: float) -> Number:
        return self.lifting_torque if direction > 0 else self.lowering_torque

    def pressure(self, pad_force: Number) -> Number | None:
        """The peak pressure on a pad under that normal force, if the pad's area is known."""
        return None if self.pad_area is None else pad_force / self.pad_area * self.peak_over_mean


def varies_with_speed(brake: Any) -> bool:
    law = brake.friction_law
    return law is not None and (law.speed_scale is not None or law.speed_table is not None)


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
    force = torque / (friction * radius)
    design = Design(torque, torque, (torque, torque), pads=[{"force": force}], radius=radius)
    design.peak_forces = force, force
    return design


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


def _shoe_forces(brake: Any, friction: Number, direction: float) -> list[Number]:
    """The force on each shoe per unit of applied force, at an equivalent friction."""
    if (lever := brake.lever) is None:
        return [1.0] * brake.shoes
    arms = lever.force_arm, lever.normal_arm, lever.friction_arm
    return [
        formulas.lever_shoe_force(1.0, friction, *arms, leading=leads == (direction < 0))
        for leads in _leading_when_lowering(brake)
    ]


def _leading_when_lowering(brake: Any) -> list[bool]:
    leading = either(brake.lever.leading_shoes, (brake.shoes + 1) // 2)
    return [shoe < leading for shoe in range(brake.shoes)]


def _shoe(key: str, brake: Any, _: Number) -> Design:
    radius, lever = brake.diameter / 2, brake.lever
    factor = formulas.shoe_factor(brake.wrap, brake.theory)
    gain, energising = 1.0, [0.0] * brake.shoes
    # For the handbook's torque. Where by `flat` the lever self-locks, it is worked out with no
    # friction, so that the other cases of an array go on, and then made NaN.
    flat_friction, answer = brake.friction, 1.0
    if lever is not None:
        gain, pull = lever.force_arm / lever.normal_arm, lever.friction_arm / lever.normal_arm
        highest = highest_friction(brake)
        require(
            highest * factor * pull < 1,
            f"{key}.lever self-locks: at a friction of {{}} the leading shoe pulls itself on; "
            "keep friction_arm below {} m",
            highest,
            lever.normal_arm / (highest * factor),
        )
        energising = [
            factor * pull * (-1 if leads else 1) for leads in _leading_when_lowering(brake)
        ]
        locks = formulas.lever_shoe_self_locks(brake.friction, lever.normal_arm, lever.friction_arm)
        flat_friction, answer = where(locks, 0.0, brake.friction), where(locks, math.nan, 1.0)

    def torque(forces: list[Number], theory: str) -> Number:
        shape = brake.friction, brake.diameter, brake.wrap, theory
        return formulas.shoe_torque(sum(forces), *shape, shoes=1)

    down, up = (_shoe_forces(brake, brake.friction * factor, way) for way in (-1.0, 1.0))
    lowering, lifting = torque(down, brake.theory), torque(up, brake.theory)
    force = brake.torque / lowering if brake.force is None else brake.force
    torques = handbook = force * lowering, force * lifting
    if brake.force is not None:  # the handbook takes a rated torque as it stands
        flat = [torque(_shoe_forces(brake, flat_friction, way), "flat") for way in (-1.0, 1.0)]
        handbook = answer * force * flat[0], answer * force * flat[1]
    design = Design(*torques, handbook, radius=radius, solved={"force": force})
    design.pads = [{"force": force * gain * factor, "energising": each} for each in energising]
    design.peak_forces = force * factor * reduce(larger, down), force * factor * reduce(larger, up)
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
        outer, inner = brake.outer_radius, brake.inner_radius
        angle = either(brake.pad_angle, math.tau)
        area = formulas.disc_area(outer, inner, angle=angle)
        radius = formulas.disc_friction_radius(outer, inner, theory, angle=angle, wear_ratio=wear)
        peak = formulas.disc_peak_pressure(area, outer, inner, theory, angle=angle, wear_ratio=wear)
    else:
        pad = disc_pad(brake)
        if brake.force_offset is not None:
            require(
                shaft_speed is not None or not varies_with_speed(brake),
                f"{key}.force_offset with friction that varies with speed needs the disc's speed; "
                "give it (--speed), describe the hoist, or give wear_ratio",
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
    design.rim_area, design.faces, design.peak_over_mean = faces * ring, faces, peak
    design.peak_forces = brake.force, brake.force
    design.solved = {"wear_ratio": wear} if theory == "uneven-wear" else {}
    return design


def _enveloping(key: str, brake: Any, _: Number) -> Design:
    shape = brake.friction, brake.diameter / 2, brake.eccentricity
    exact, angle = brake.theory == "exact", brake.contact_angle
    if angle is None:
        angle = formulas.enveloping_contact_angle(brake.efficiency, *shape, exact=exact)
    torque = formulas.enveloping_torque(brake.crank_torque, *shape, angle, exact=exact)
    design = _one_pad(torque, brake.friction, brake.diameter / 2)
    design.solved = {"contact_angle": angle}
    return design


def _tension_ratio(brake: Any, friction: Number, padded: bool) -> Number:
    if not padded:
        return formulas.band_tension_ratio(friction, brake.wrap)
    shape = brake.diameter / 2, brake.wrap / brake.pads
    return formulas.band_pad_ratio(friction, *shape, thickness=brake.pad_thickness) ** brake.pads


def band_tension(brake: Any, direction: str, padded: bool) -> Number:
    """At the lever's end, with discrete pads or by Euler; NaN where the lever then self-locks."""
    if (lever := brake.lever) is None:
        return brake.force
    ratio = _tension_ratio(brake, brake.friction, padded)
    way = {"energising": direction == brake.self_energising}
    locks = formulas.band_lever_self_locks(ratio, lever.slack_arm, lever.tight_arm, **way)
    arms = lever.force_arm, lever.slack_arm, where(locks, 0.0, lever.tight_arm)
    return where(locks, math.nan, formulas.band_lever_tension(brake.force, ratio, *arms, **way))


def _band(key: str, brake: Any, _: Number) -> Design:
    rim, pitch, lever = brake.diameter / 2, brake.wrap / brake.pads, brake.lever
    outside, bare = rim + brake.pad_thickness, brake.pads_on == "rim"
    radius = outside if bare else rim
    highest = _tension_ratio(brake, highest_friction(brake), not bare)
    if lever is not None:
        require(
            lever.tight_arm * highest < lever.slack_arm,
            f"{key}.lever self-locks: at a tension ratio of {{}} the band pulls its own lever on; "
            "keep tight_arm below {} m",
            highest,
            lever.slack_arm / highest,
        )

    def loads(direction: str) -> tuple[Number, Number, Number]:
        """The torque, the same by Euler, and the normal force on the pad at the tight end."""
        energising = direction == brake.self_energising
        way = {"energising": energising}
        plain = 1.0, brake.friction, radius
        tension = band_tension(brake, direction, False)
        euler = brake.bands * tension * formulas.band_torque(*plain, brake.wrap, **way)
        if bare:
            tight = tension * (_tension_ratio(brake, brake.friction, False) if energising else 1)
            drag = formulas.band_torque(*plain, pitch, energising=False) / radius
            return euler, euler, tight * drag / brake.friction
        pads = band_tension(brake, direction, True), brake.friction, rim, pitch, brake.pads
        torque = formulas.padded_band_torque(*pads, thickness=brake.pad_thickness, **way)
        # On an area of 1 the pressure is the force.
        force = formulas.padded_band_peak_pressure(*pads, 1.0, thickness=brake.pad_thickness, **way)
        return brake.bands * torque, euler, force

    torques, handbook, forces = zip(loads("lower"), loads("lift"), strict=True)
    design = Design(
        torques[0],
        torques[1],
        handbook,
        peak_forces=forces,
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
