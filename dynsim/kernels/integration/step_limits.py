"""How fast the springs can ring, which bounds the step and tells a stiff machine."""

import math

from dynsim.kernels.data.codes import ELASTIC_BAND
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.jit.decorators import kernel

# Beyond one radian a step, Dormand-Prince feeds a vibration, and error control would let a barely
# damped one grow from nothing until it shows. A chain rings up to sqrt(2) faster than one link.
STEP_ANGLE = 0.7
LIGHT_DAMPING = 0.02  # above this ratio the damper takes out more than a step feeds in
# An elastic band's contacts have no guards, so even in flight its steps stay those of contact.
BAND_STEP_ANGLE = 1.5


@kernel
def survey_springs(machine: Machine) -> None:
    """Set `fastest_rate` and `ringing_step`, taking each spring alone between its rigid groups."""
    for index in range(machine.body_count):
        machine.bodies[index].rigid_inertia = machine.bodies[index].inertia
    machine.bodies[0].rigid_inertia = math.inf
    for index in range(machine.body_count - 1, 0, -1):
        body = machine.bodies[index]
        if body.engaged:
            machine.bodies[body.parent].rigid_inertia += body.rigid_inertia / body.ratio**2
    for index in range(1, machine.body_count):
        body = machine.bodies[index]
        if body.engaged:
            body.rigid_inertia = machine.bodies[body.parent].rigid_inertia * body.ratio**2

    machine.fastest_rate, machine.ringing_step = 0.0, math.inf
    for index in range(machine.spring_count):
        spring = machine.springs[index]
        inverse_mass = spring.arm**2 / machine.bodies[spring.first].rigid_inertia
        inverse_mass += 1.0 / machine.bodies[spring.second].rigid_inertia
        inverse_mass += spring.support_arm**2 / machine.bodies[spring.support].rigid_inertia
        frequency, decay = math.sqrt(spring.stiffness * inverse_mass), spring.damping * inverse_mass
        machine.fastest_rate = max(machine.fastest_rate, frequency, decay)
        if decay < 2.0 * LIGHT_DAMPING * frequency:
            machine.ringing_step = min(machine.ringing_step, STEP_ANGLE / frequency)
    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        band = contact.elastic
        if contact.kind == ELASTIC_BAND:
            frequency = math.sqrt(max(band.span_stiffness, band.contact_stiffness) / band.pad_mass)
            machine.ringing_step = min(machine.ringing_step, BAND_STEP_ANGLE / frequency)
