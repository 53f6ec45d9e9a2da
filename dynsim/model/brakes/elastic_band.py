"""An elastic band's masses, stiffnesses, pad gaps and rim shape."""

import math
from typing import NamedTuple

import numpy as np

from dynsim.brakes.band import BandBrake, Elastic, Rim
from dynsim.brakes.design import Design
from dynsim.casewise import or_default, require, same_in_all_cases
from dynsim.kernels.data import codes
from dynsim.model.parts import Contact, ElasticBand, Points

# Assumed values for a drawworks pad of this area; other pads get them in proportion.
REFERENCE_AREA = 0.12 * 0.23
PAD_MASS, CONTACT_STIFFNESS, SHEAR_STIFFNESS, HANGER_DAMPING = 3.5, 4e8, 1.5e8, 1500.0
CLEARANCE = 1.5e-3


class BandValues(NamedTuple):
    """The keys of `elastic` whose defaults follow from the pads' size, as the model takes them."""

    band_width: float
    pad_mass: float
    contact_stiffness: float
    shear_stiffness: float
    hanger_damping: float


def band_values(brake: BandBrake, design: Design) -> BandValues:
    assert design.pad_length is not None
    data = brake.elastic or Elastic.model_construct()
    size = design.pad_length * brake.pad_width / REFERENCE_AREA
    return BandValues(
        band_width=or_default(data.band_width, brake.pad_width),
        pad_mass=or_default(data.pad_mass, PAD_MASS * size),
        contact_stiffness=or_default(data.contact_stiffness, CONTACT_STIFFNESS * size),
        shear_stiffness=or_default(data.shear_stiffness, SHEAR_STIFFNESS * size),
        hanger_damping=or_default(data.hanger_damping, HANGER_DAMPING * size),
    )


def clearance_of(brake: BandBrake) -> float:
    return or_default(brake.clearance, CLEARANCE)


def make_elastic(contact: Contact, brake: BandBrake, design: Design) -> None:
    """Turn a rigid band's contact into an elastic one."""
    data, taken = brake.elastic or Elastic.model_construct(), band_values(brake, design)
    span, mass = 2 * contact.band_radius * contact.half_sine, taken.pad_mass
    section = taken.band_width * data.band_thickness
    stretching = data.modulus * section / span
    contact.kind = codes.ELASTIC_BAND
    contact.elastic = ElasticBand(
        inverse_span=1 / span,
        pad_mass=mass,
        span_stiffness=stretching,
        span_damping=2 * data.band_damping_ratio * (stretching * mass) ** 0.5,
        bending_stiffness=data.modulus * section * data.band_thickness**2 / (12 * span**3),
        contact_stiffness=taken.contact_stiffness,
        contact_damping=data.contact_damping,
        hanger_damping=taken.hanger_damping,
        shear_stiffness=taken.shear_stiffness,
        shear_damping=2 * data.shear_damping_ratio * (taken.shear_stiffness * mass) ** 0.5,
        stick_speed=data.stick_speed,
        lever_mass=data.lever_mass,
        lever_damping=data.lever_damping,
        beam_mass=data.beam_mass,
        beam_damping=data.beam_damping,
        beam_is_free=brake.beam == "free" and brake.bands > 1,
        profile=None if brake.rim is None else _rim_profile(brake.rim),
    )

    count = brake.bands * brake.pads
    missing = np.zeros((brake.bands, brake.pads), bool)
    for band, place in brake.missing_pads or ():
        missing[int(band) - 1, int(place) - 1] = True
    require(
        not missing.all(axis=1).any(),
        f"{contact.name}.missing_pads leaves a band with no pad; give fewer bands instead",
    )
    if brake.pad_thicknesses is not None:
        measured = np.array(brake.pad_thicknesses)
        extra = list(measured - measured[~missing.ravel()].mean())
    else:
        scatter = np.random.default_rng(brake.seed).standard_normal(count)
        extra = [brake.thickness_scatter * draw for draw in scatter]
    for index, pad in enumerate(contact.pads):
        band, place = divmod(index, brake.pads)
        pad.missing, pad.gap = bool(missing[band, place]), clearance_of(brake) - extra[index]
        pad.position = (place + 0.5) * contact.pitch
        pad.slack = brake.band_slack[band] if brake.band_slack and place == 0 else 0.0


def _rim_profile(rim: Rim) -> Points:
    """Angle, rise and slope, evenly from the lever end toward the anchor at time 0."""
    angle = np.linspace(0.0, math.tau, codes.RIM_PIECES + 1)
    swings = (1, rim.runout), (2, rim.ovality), (rim.waves or 0, rim.waviness)
    harmonics = [(order, same_in_all_cases(swing) / 2, 0.0) for order, swing in swings]
    rise, slope = np.zeros_like(angle), np.zeros_like(angle)
    for order, amplitude, phase in [*harmonics, *(rim.harmonics or ())]:
        rise += amplitude * np.cos(order * angle + phase)
        slope -= amplitude * order * np.sin(order * angle + phase)
    if rim.profile is not None:
        from scipy.interpolate import CubicSpline

        places, radii = (list(column) for column in zip(*rim.profile, strict=True))
        if places[-1] - places[0] > math.tau - 1e-9:  # the start, measured again
            radii[0] = (radii[0] + radii.pop()) / 2
            places.pop()
        spline = CubicSpline(
            [*places, places[0] + math.tau], [*radii, radii[0]], bc_type="periodic"
        )
        rise += spline(angle) - spline(angle[:-1]).mean()
        slope += spline(angle, 1)
    return list(zip(angle.tolist(), rise.tolist(), slope.tolist(), strict=True))
