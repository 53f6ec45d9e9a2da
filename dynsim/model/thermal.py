"""A brake's lining and rim as slabs of thermal nodes."""

import functools
import math
from typing import Any

import numpy as np

from dynsim import formulas
from dynsim.kernels.codes import BARE_BAND, NODES
from dynsim.model.brake_types import Design
from dynsim.scenario.cases import Number, either, require, uniform, where

# The first cell is as deep as heat gets in this time; deeper cells grow geometrically.
FIRST_CELL_TIME = 0.005


def lining_thickness(brake: Any) -> Number:
    default = 0.008
    if brake.type == "band":
        default = where(brake.pad_thickness > 0, brake.pad_thickness, 0.03)
    return either(brake.thermal.lining_thickness, default)


def rim_thickness(brake: Any) -> Number:
    default = 0.012 if brake.type != "band" else 0.025 if brake.pads_on == "band" else 0.006
    return either(brake.thermal.rim_thickness, default)


@functools.lru_cache(maxsize=256)
def _mesh(depth: float) -> tuple[list[float], list[float]]:
    """Distances between nodes, and the depth that each node stands for, in a slab of depth 1.

    `depth` is the slab's thickness in first cells. Faces lie on the same exponential as the nodes,
    which is far more accurate than putting them half way.
    """
    last = NODES - 1
    low, high = 1e-6, 3.0
    for _ in range(50):
        growth = (low + high) / 2
        if math.expm1(growth * last) / math.expm1(growth) < depth:
            low = growth
        else:
            high = growth
    nodes = np.expm1(growth * np.arange(NODES)) / math.expm1(growth * last)
    faces = np.expm1(growth * (np.arange(last) + 0.5)) / math.expm1(growth * last)
    return np.diff(nodes).tolist(), np.diff([0.0, *faces, 1.0]).tolist()


def _layer(
    name: str, thickness: Number, conductivity: Number, capacity: Number, transfer: Number
) -> dict[str, Number]:
    # Rounded to quarter octaves, so that the cases of a sweep share a few meshes.
    octaves = np.log2(thickness / (conductivity / capacity * FIRST_CELL_TIME) ** 0.5)
    gaps, depths = _mesh(2 ** uniform(np.round(4 * octaves) / 4))
    fields = {f"heat.{name}.conductance.{NODES - 1}": transfer}
    for node, gap in enumerate(gaps):
        fields[f"heat.{name}.conductance.{node}"] = conductivity / (gap * thickness)
    for node, depth in enumerate(depths):
        fields[f"heat.{name}.capacity.{node}"] = capacity * depth * thickness
    return fields


def heat_fields(key: str, brake: Any, design: Design) -> dict[str, Number]:
    """Fields of a heated contact."""
    data = brake.thermal
    require(
        design.pad_area is not None and design.rim_area is not None,
        f"{key}: heat needs the rubbing areas; give the pads' width, or {key}.thermal.lining_area "
        "and rim_area (or thermal.enabled = false)",
    )
    pads = len(design.pads) // design.bands
    # Pads that ride on the rim take turns under the band, so the whole ring shares the heat.
    is_swept = design.kind != BARE_BAND
    turns = 1.0 if is_swept else math.tau / brake.wrap
    areas: Any = design.pad_area, design.rim_area
    lining_area, rim_area = areas[0] * turns, areas[1]
    overlap = pads * lining_area / rim_area
    require(
        (overlap <= 1 + 1e-9) | (design.kind == BARE_BAND),
        f"{key}.thermal.lining_area is more than the rim_area that it sweeps; check both",
    )
    lining = data.lining_conductivity, data.lining_density, data.lining_specific_heat
    rim = data.rim_conductivity, data.rim_density, data.rim_specific_heat
    effusivities = formulas.thermal_effusivity(*lining), formulas.thermal_effusivity(*rim)
    if uniform(overlap <= 1):
        share = formulas.lining_heat_share(*effusivities, overlap)
    else:
        share = 1 - formulas.lining_heat_share(*effusivities[::-1], 1 / overlap)

    air = 0.0 if data.cooling == "none" else data.air_transfer
    # The back of a disc's slab is its own middle.
    back, coolant = 0.0 if brake.type == "disc" else air, data.ambient
    if data.cooling == "water":
        back, coolant = data.water_transfer, either(data.water_temperature, data.ambient)
    lining_capacity, rim_capacity = lining[1] * lining[2], rim[1] * rim[2]
    return {
        "is_heated": True,
        **_layer("lining", lining_thickness(brake), lining[0], lining_capacity, air),
        **_layer("rim", rim_thickness(brake), rim[0], rim_capacity, back),
        "heat.lining.area": lining_area,
        "heat.lining.coolant": data.ambient,
        "heat.rim.area": rim_area,
        "heat.rim.coolant": coolant,
        "heat.lining_share": share,
        "heat.contact_conductance": data.contact_conductance,
        "heat.air_transfer": air,
        "heat.ambient": data.ambient,
        "heat.initial_temperature": brake.temperature,
        "heat.flash_gain": data.hardness * data.spot_radius,
        "heat.lining_conductivity": lining[0],
        "heat.rim_conductivity": rim[0],
        # A contact spot stays on the lining and sweeps the rim.
        "heat.rim_peclet": data.spot_radius * rim_capacity / (2 * rim[0]),
        # A bare band does not turn, so no part of it passes under a pad.
        "heat.pass_angle": math.tau * design.faces * lining_area / rim_area * is_swept,
        "heat.overlap": overlap,
        "heat.standing_share": effusivities[1] / sum(effusivities) / (1 - share),
        "heat.rim_effusivity": effusivities[1],
        "heat.rim_capacity": rim_capacity * rim_thickness(brake),
        "heat.wear_rate": data.wear_rate,
        "heat.wear_onset": data.wear_onset,
        "heat.wear_doubling": data.wear_doubling,
    }
