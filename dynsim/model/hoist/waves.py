"""Dampers that give every mode of a lumped rope or drill string one damping ratio."""

import math
from dataclasses import dataclass

import numpy as np

NEWTON_STEPS = 8


@dataclass
class WaveDamping:
    """Each section has a damper that suits the highest mode. Each lower mode adds what it lacks."""

    per_stiffness: float  # a section's damping over its stiffness [s]
    modes: list[tuple[float, float]]  # the phase from section to section, and the damping [N s/m]


def wave_damping(
    lumps: int, stiffness: float, mass: float, end_mass: float, ratio: float
) -> WaveDamping:
    """For a strand of that stiffness and mass, fixed at its top, with `end_mass` below.

    In a mode, the force in section j goes as cos(j phase). The end mass allows the phases for which
    tan(lumps phase) x lumps sin(phase) = mass / end_mass.
    """
    load = np.asarray(lumps * end_mass / mass)[..., None]
    turns = math.pi * np.arange(lumps)
    first = np.sqrt(1 / (load / lumps + 4 / math.pi**2))
    phase = (turns + np.where(turns > 0, np.arctan2(lumps, load * turns), first)) / lumps
    for _ in range(NEWTON_STEPS):
        pull = load * np.sin(phase)
        miss = lumps * phase - turns - np.arctan2(1.0, pull)
        phase = phase - miss / (lumps + load * np.cos(phase) / (1 + pull**2))
    # The sum of cos^2 over the sections, each by its part of the length: the two at the ends are
    # half as long.
    norm = 0.5 + np.sin(2 * lumps * phase) / (4 * lumps * np.tan(phase))
    per_stiffness = ratio / (lumps * (stiffness / mass) ** 0.5)
    lacking = (1 / np.sin(phase / 2) - 1) / norm
    columns = (np.moveaxis(each, -1, 0) for each in (phase, lacking))
    modes = [
        (angle, part * per_stiffness * stiffness) for angle, part in zip(*columns, strict=True)
    ]
    return WaveDamping(per_stiffness, modes)
