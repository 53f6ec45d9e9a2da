"""Ropes and drill strings with mass: the damping of their waves, and the force at their top.

A damper across each section would damp a mode in proportion to its frequency. A real rope damps all
its modes about alike, so each mode gets a damper of its own, which acts on all sections.
"""

import math

from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Strand
from dynsim.kernels.jit.decorators import kernel


@kernel
def reset_strand(machine: Machine, strand: Strand) -> None:
    """Sum the modes' dampers into one matrix. A mode's force goes as a cosine from the top."""
    strand.is_damped, strand.went_slack = False, 0.0
    shape = strand.speeds
    for row in range(strand.count):
        machine.springs[strand.first + row].wave_damping = 0.0
        for column in range(strand.count):
            strand.damping[row, column] = 0.0
    for number in range(strand.modes.count):
        mode = machine.points[strand.modes.first + number]
        strand.is_damped = strand.is_damped or mode.y > 0.0
        for row in range(strand.count):
            shape[row] = math.cos(mode.x * row)
        for row in range(strand.count):
            for column in range(strand.count):
                strand.damping[row, column] += mode.y * shape[row] * shape[column]


@kernel
def damp_waves(machine: Machine, strand: Strand) -> None:
    """Each section's share of the modes' damping. A slack section takes no part."""
    if not strand.is_damped:
        return
    speeds = strand.speeds
    for row in range(strand.count):
        spring = machine.springs[strand.first + row]
        speeds[row] = spring.stretch_speed * (spring.side if spring.is_rope else 1.0)
    for row in range(strand.count):
        dampers, force = strand.damping[row], 0.0
        for column in range(strand.count):
            force += dampers[column] * speeds[column]
        machine.springs[strand.first + row].wave_damping = force


@kernel
def weigh_tops(machine: Machine) -> None:
    """The tension at each top: the first section's, and that of the rope paid out since time 0."""
    for index in range(machine.strand_count):
        strand = machine.strands[index]
        top = machine.springs[strand.first]
        acceleration = top.present_arm * machine.bodies[top.first].acceleration
        per_travel = top.sense * top.weight_per_travel + strand.mass_per_travel * acceleration
        strand.top_force = max(top.force - per_travel * top.travel, 0.0)


@kernel
def note_slack(machine: Machine, strand: Strand) -> None:
    for row in range(strand.count):
        spring = machine.springs[strand.first + row]
        if spring.is_rope and spring.side == 0.0:
            strand.went_slack = 1.0
