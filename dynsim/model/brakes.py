"""Fitting a scenario's brakes to a chain."""

import math
from itertools import pairwise
from typing import Any

from dynsim.kernels import codes
from dynsim.model.band_mechanics import make_elastic
from dynsim.model.brake_types import Design
from dynsim.model.chain import Chain, Part, Timing, eddy_current
from dynsim.model.friction_laws import law_fields
from dynsim.model.thermal import heat_fields
from dynsim.scenario.cases import either, larger, require, uniform

FIRST_ORDER_SETTLES = 7.0  # time constants: within 0.1 % of full force


def brake_timing(brake: Any) -> Timing:
    """How the force rises after the command."""
    rise = brake.rise_time
    timing = Timing(((0.0, 0.0), (rise, 1.0)), {"delay": brake.delay})
    if brake.time_constant is not None:
        timing.fields["time_constant"] = brake.time_constant
        timing.fields["rise_time"] = FIRST_ORDER_SETTLES * brake.time_constant
    elif brake.level_table is not None:
        timing.curve = brake.level_table
    elif brake.first_stage is not None:
        first, pause = brake.first_stage, brake.second_stage_delay
        timing.curve = (
            (0.0, 0.0),
            (rise * first, first),
            (pause, first),
            (pause + rise * (1 - first), 1.0),
        )
    elif getattr(brake, "deceleration", None) is not None:
        timing.curve, timing.fields["rise_time"] = ((0.0, 1.0),), rise  # the regulator ramps
    return timing


def start_from(timing: Timing, level: float) -> None:
    """Keep a brake that is already on at its level, until its own rise has passed that."""
    timing.fields["idle_level"] = level
    if level >= 1:
        timing.curve = ((0.0, level),)
        return
    points = [(0.0, max(timing.curve[0][1], level))]
    for (start, first), (end, last) in pairwise(timing.curve):
        if uniform((first - level) * (last - level) < 0):
            points.append((start + (end - start) * (level - first) / (last - first), level))
        points.append((end, larger(last, level)))
    timing.curve = points


def fit_friction_brake(
    chain: Chain, name: str, brake: Any, design: Design, body: Part, timing: Timing
) -> Part:
    key = f"brakes.{name}"
    contact = chain._contact(
        key, (body,), timing, is_brake=True, static_ratio=brake.static_ratio, kind=design.kind
    )
    contact.label = name
    contact.fields.update(design.fields)
    if design.kind == codes.PLAIN:
        return contact
    fields, contact.curves = law_fields(brake)
    require(
        design.pad_area is not None or not fields.get("law.uses_pressure"),
        f"{key}.friction_law depends on pressure, which needs the pads' area; give their width, "
        f"or {key}.thermal.lining_area",
    )
    contact.pads = [dict(pad) for pad in design.pads]
    contact.fields.update(fields, bands=design.bands, pads=len(design.pads) // design.bands)
    contact.fields.update(radius=design.radius, pad_area=either(design.pad_area, math.inf))
    if brake.thermal is not None and brake.thermal.enabled:
        contact.fields.update(heat_fields(key, brake, design))
    if getattr(brake, "contact", None) == "elastic":
        make_elastic(contact, brake, design)
    return contact


def fit_auxiliary_brake(chain: Chain, name: str, brake: Any, body: Part, timing: Timing) -> Part:
    if brake.type == "eddy-current":
        drift = brake.temperature_coefficient / either(brake.heat_capacity, math.inf)
        fields = eddy_current(brake.torque, brake.critical_speed, drift)
    else:
        fields = {"law": codes.HYDRODYNAMIC, "full_torque": brake.torque, "dissipates": True}
        fields["speed_scale"] = brake.rated_speed
    drive = chain._drive(f"brakes.{name}", body, timing, **fields)
    drive.label = name
    return drive
