"""A brake's lining and rim as slabs of thermal nodes."""

import functools
import math
from typing import NamedTuple

import numpy as np

from dynsim import formulas
from dynsim.brakes.base import FrictionBrake
from dynsim.brakes.design import Design
from dynsim.casewise import agree, need, or_default, same_in_all_cases
from dynsim.kernels.data.codes import THERMAL_NODES
from dynsim.model.parts import Heat, Layer, Lining, Slab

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


def _slab(thickness: float, conductivity: float, capacity: float, transfer: float) -> Slab:
    # Rounded to quarter octaves, so that the cases of a sweep share a few meshes.
    octaves = np.log2(thickness / (conductivity / capacity * FIRST_CELL_TIME) ** 0.5)
    gaps, depths = _mesh(2 ** same_in_all_cases(np.round(4 * octaves) / 4))
    conductances = [*(conductivity / (gap * thickness) for gap in gaps), transfer]
    capacities = [capacity * depth * thickness for depth in depths]
    return Slab(capacity=dict(enumerate(capacities)), conductance=dict(enumerate(conductances)))


class _Faces(NamedTuple):
    lining_area: float  # of a pad of mean size
    rim_area: float
    overlap: float  # the part of the rim that the pads cover
    is_swept: bool
    effusivities: tuple[float, float]  # of lining and rim
    share: float  # of the heat that goes into the lining


def _faces(key: str, brake: FrictionBrake, design: Design) -> _Faces:
    data, band = brake.thermal, design.band
    need(
        design.pad_area is not None and design.rim_area is not None,
        "{part}: heat needs the rubbing areas; give the pads' width, or {.thermal.lining_area} and "
        "rim_area (or thermal.enabled = false)",
        key,
    )
    pads = len(design.pads) // design.bands
    # Pads that ride on the rim take turns under the band, so the whole ring shares the heat.
    is_swept = band is None or not band.is_bare
    turns = math.tau / (pads * band.pitch) if band and band.is_bare else 1.0
    assert design.pad_area is not None
    assert design.rim_area is not None
    lining_area, rim_area = design.pad_area * turns, design.rim_area
    overlap = pads * lining_area / rim_area
    agree(
        (overlap <= 1 + 1e-9) | (not is_swept),
        "{.thermal.lining_area} is more than the {.thermal.rim_area:name} that it sweeps; check "
        "both",
        key,
    )
    lining = data.lining_conductivity, data.lining_density, data.lining_specific_heat
    rim = data.rim_conductivity, data.rim_density, data.rim_specific_heat
    effusivities = formulas.thermal_effusivity(*lining), formulas.thermal_effusivity(*rim)
    if same_in_all_cases(overlap <= 1):
        share = formulas.lining_heat_share(*effusivities, overlap)
    else:
        share = 1 - formulas.lining_heat_share(*effusivities[::-1], 1 / overlap)
    return _Faces(lining_area, rim_area, overlap, is_swept, effusivities, share)


def _air_transfer(brake: FrictionBrake) -> float:
    return 0.0 if brake.thermal.cooling == "none" else brake.thermal.air_transfer


def add_thermal_data(lining: Lining, key: str, brake: FrictionBrake, design: Design) -> None:
    data = brake.thermal
    capacity = data.lining_density * data.lining_specific_heat
    lining.slab = _slab(
        brake.thicknesses[0], data.lining_conductivity, capacity, _air_transfer(brake)
    )
    lining.heat_share = _faces(key, brake, design).share
    lining.conductivity, lining.wear_onset = data.lining_conductivity, data.wear_onset


def heat_of(key: str, brake: FrictionBrake, design: Design) -> Heat:
    data, air = brake.thermal, _air_transfer(brake)
    lining_area, rim_area, overlap, is_swept, effusivities, share = _faces(key, brake, design)
    back, coolant = air if brake.thermal_defaults().is_back_in_air else 0.0, data.ambient
    if data.cooling == "water":
        back, coolant = data.water_transfer, or_default(data.water_temperature, data.ambient)
    rim_capacity, rim_thickness = data.rim_density * data.rim_specific_heat, brake.thicknesses[1]
    return Heat(
        lining=Layer(area=lining_area, coolant=data.ambient),
        rim=Layer(area=rim_area, coolant=coolant),
        rim_slab=_slab(rim_thickness, data.rim_conductivity, rim_capacity, back),
        stress_per_kelvin=data.rim_modulus * data.rim_expansion / (1 - data.rim_poisson_ratio),
        contact_conductance=data.contact_conductance,
        air_transfer=air,
        ambient=data.ambient,
        initial_temperature=brake.temperature,
        flash_gain=data.hardness * data.spot_radius,
        rim_conductivity=data.rim_conductivity,
        # A contact spot stays on the lining and sweeps the rim.
        rim_peclet=data.spot_radius * rim_capacity / (2 * data.rim_conductivity),
        # A bare band does not turn, so no part of it passes under a pad.
        pass_angle=math.tau * design.faces * lining_area / rim_area * is_swept,
        overlap=overlap,
        standing_share=effusivities[1] / sum(effusivities) / (1 - share),
        rim_effusivity=effusivities[1],
        rim_capacity=rim_capacity * rim_thickness,
        wear_rate=data.wear_rate,
        wear_doubling=data.wear_doubling,
    )
