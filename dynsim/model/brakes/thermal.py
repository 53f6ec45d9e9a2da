"""A brake's lining and rim as slabs of thermal nodes."""

import functools
import math

import numpy as np

from dynsim import formulas
from dynsim.brakes.base import FrictionBrake
from dynsim.brakes.design import Design
from dynsim.casewise import or_default, require, same_in_all_cases
from dynsim.kernels.data.codes import THERMAL_NODES
from dynsim.model.parts import Heat, Layer

# The first cell is as deep as heat gets in this time; deeper cells grow geometrically.
FIRST_CELL_TIME = 0.005


@functools.lru_cache(maxsize=256)
def _mesh(depth: float) -> tuple[list[float], list[float]]:
    """Distances between nodes, and the depth that each node stands for, in a slab of depth 1.

    `depth` is the slab's thickness in first cells. Faces lie on the same exponential as the nodes,
    which is far more accurate than putting them half way.
    """
    last = THERMAL_NODES - 1
    low, high = 1e-6, 3.0
    for _ in range(50):
        growth = (low + high) / 2
        if math.expm1(growth * last) / math.expm1(growth) < depth:
            low = growth
        else:
            high = growth
    nodes = np.expm1(growth * np.arange(THERMAL_NODES)) / math.expm1(growth * last)
    faces = np.expm1(growth * (np.arange(last) + 0.5)) / math.expm1(growth * last)
    return np.diff(nodes).tolist(), np.diff([0.0, *faces, 1.0]).tolist()


def _layer(
    thickness: float,
    conductivity: float,
    capacity: float,
    transfer: float,
    area: float,
    coolant: float,
) -> Layer:
    # Rounded to quarter octaves, so that the cases of a sweep share a few meshes.
    octaves = np.log2(thickness / (conductivity / capacity * FIRST_CELL_TIME) ** 0.5)
    gaps, depths = _mesh(2 ** same_in_all_cases(np.round(4 * octaves) / 4))
    conductances = [*(conductivity / (gap * thickness) for gap in gaps), transfer]
    capacities = [capacity * depth * thickness for depth in depths]
    return Layer(
        area=area,
        capacity=dict(enumerate(capacities)),
        conductance=dict(enumerate(conductances)),
        coolant=coolant,
    )


def heat_of(key: str, brake: FrictionBrake, design: Design) -> Heat:
    data, band = brake.thermal, design.band
    require(
        design.pad_area is not None and design.rim_area is not None,
        f"{key}: heat needs the rubbing areas; give the pads' width, or {key}.thermal.lining_area "
        "and rim_area (or thermal.enabled = false)",
    )
    pads = len(design.pads) // design.bands
    # Pads that ride on the rim take turns under the band, so the whole ring shares the heat.
    is_swept = band is None or not band.is_bare
    turns = math.tau / (pads * band.pitch) if band and band.is_bare else 1.0
    assert design.pad_area is not None
    assert design.rim_area is not None
    lining_area, rim_area = design.pad_area * turns, design.rim_area
    overlap = pads * lining_area / rim_area
    require(
        (overlap <= 1 + 1e-9) | (not is_swept),
        f"{key}.thermal.lining_area is more than the rim_area that it sweeps; check both",
    )
    lining = data.lining_conductivity, data.lining_density, data.lining_specific_heat
    rim = data.rim_conductivity, data.rim_density, data.rim_specific_heat
    effusivities = formulas.thermal_effusivity(*lining), formulas.thermal_effusivity(*rim)
    if same_in_all_cases(overlap <= 1):
        share = formulas.lining_heat_share(*effusivities, overlap)
    else:
        share = 1 - formulas.lining_heat_share(*effusivities[::-1], 1 / overlap)

    air = 0.0 if data.cooling == "none" else data.air_transfer
    back, coolant = air if brake.thermal_defaults().is_back_in_air else 0.0, data.ambient
    if data.cooling == "water":
        back, coolant = data.water_transfer, or_default(data.water_temperature, data.ambient)
    lining_capacity, rim_capacity = lining[1] * lining[2], rim[1] * rim[2]
    lining_thickness, rim_thickness = brake.thicknesses
    return Heat(
        lining=_layer(lining_thickness, lining[0], lining_capacity, air, lining_area, data.ambient),
        rim=_layer(rim_thickness, rim[0], rim_capacity, back, rim_area, coolant),
        lining_share=share,
        contact_conductance=data.contact_conductance,
        air_transfer=air,
        ambient=data.ambient,
        initial_temperature=brake.temperature,
        flash_gain=data.hardness * data.spot_radius,
        lining_conductivity=lining[0],
        rim_conductivity=rim[0],
        # A contact spot stays on the lining and sweeps the rim.
        rim_peclet=data.spot_radius * rim_capacity / (2 * rim[0]),
        # A bare band does not turn, so no part of it passes under a pad.
        pass_angle=math.tau * design.faces * lining_area / rim_area * is_swept,
        overlap=overlap,
        standing_share=effusivities[1] / sum(effusivities) / (1 - share),
        rim_effusivity=effusivities[1],
        rim_capacity=rim_capacity * rim_thickness,
        wear_rate=data.wear_rate,
        wear_onset=data.wear_onset,
        wear_doubling=data.wear_doubling,
    )
