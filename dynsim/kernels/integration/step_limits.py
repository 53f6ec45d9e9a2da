"""How fast springs ring and heat spreads, which bounds the step and tells a stiff machine."""

import math

from dynsim.kernels.data.codes import ELASTIC_BAND
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import ElasticBand, Pad
from dynsim.kernels.jit.decorators import inlined, kernel
from dynsim.kernels.jit.lanes import one_of

# Beyond one radian a step, Dormand-Prince feeds a vibration, and error control would let a barely
# damped one grow from nothing until it shows. A chain rings up to sqrt(2) faster than one link.
STEP_ANGLE = 0.7
LIGHT_DAMPING = 0.02  # above this ratio the damper takes out more than a step feeds in
# The wide pair feeds it up to two radians, and is stable beyond if the damping is this or more.
WIDE_DAMPING, WIDE_ANGLE = 0.01, 2.4
RESURVEY = 0.05  # a rope with mass has changed its length by this part
CONDUCTION_STEP, WIDE_CONDUCTION_STEP = 3.3, 5.1  # in time constants of the fastest thermal node
# An elastic band's contacts have no guards, so even in flight its steps stay those of contact.
CONTACT_ANGLE = 1.5
RESTING_HEAT_STEPS = 8.0  # the heat of a band that sleeps may take this many steps in one


@inlined
def ringing_angle(damping_ratio: float) -> float:
    """A fit from below to the step at which a chain's highest mode keeps 3/4 of its damping."""
    return max(STEP_ANGLE, 1.9 * damping_ratio**0.115)


@inlined
def wide_angle(damping_ratio: float) -> float:
    """The same for the wide pair."""
    return WIDE_ANGLE if damping_ratio >= WIDE_DAMPING else max(0.2, 2.3 * damping_ratio**0.2)


@kernel
def band_step(band: ElasticBand, before: Pad, pad: Pad) -> float:
    """The step that still damps the band's highest mode, where pads swing against each other.

    With a longer one, error control would keep that mode alive, and the band would never rest.
    """
    springs = (
        2.0 * (before.span_stiffness + pad.span_stiffness) * pad.inverse_size + band.shear_stiffness
    )
    dampers = 2.0 * (before.span_damping + pad.span_damping) * pad.inverse_size + band.shear_damping
    frequency = math.sqrt(springs * band.pad_mobility)
    ratio = dampers * band.pad_mobility / (2.0 * frequency)
    # A fit from below to the edge of Dormand-Prince's region of stability.
    angle = min(3.5 * ratio**0.13, 3.0 / max(2.0 * ratio, 1.0))
    return min(angle / frequency, CONTACT_ANGLE / band.contact_rate)


@kernel
def survey_springs(machine: Machine) -> float:
    """Set the chain's steps, and return its fastest rate. Each spring counts between its groups."""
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

    machine.plain_step = machine.chain_step = machine.wide_chain_step = math.inf
    fastest = 0.0
    for index in range(machine.spring_count):
        spring = machine.springs[index]
        inverse_mass = spring.arm**2 / machine.bodies[spring.first].rigid_inertia
        inverse_mass += 1.0 / machine.bodies[spring.second].rigid_inertia
        inverse_mass += spring.support_arm**2 / machine.bodies[spring.support].rigid_inertia
        inverse_mass /= spring.surveyed  # a shorter rope is stiffer
        frequency, decay = math.sqrt(spring.stiffness * inverse_mass), spring.damping * inverse_mass
        fastest = max(fastest, frequency, decay)
        if decay < 2.0 * LIGHT_DAMPING * frequency:
            ratio = 0.5 * decay / frequency
            machine.plain_step = min(machine.plain_step, STEP_ANGLE / frequency)
            machine.chain_step = min(machine.chain_step, ringing_angle(ratio) / frequency)
            machine.wide_chain_step = min(machine.wide_chain_step, wide_angle(ratio) / frequency)
    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        if contact.is_heated and contact.kind != ELASTIC_BAND:
            lag = 1.0 / contact.heat.fastest_rate
            machine.chain_step = min(machine.chain_step, CONDUCTION_STEP * lag)
            machine.wide_chain_step = min(machine.wide_chain_step, WIDE_CONDUCTION_STEP * lag)
        band, band.longest_step = contact.elastic, math.inf
        for place in range(contact.pads if contact.kind == ELASTIC_BAND else 0):
            before = one_of(machine.pads, contact.first_pad + max(place - 1, 0))
            step = band_step(band, before, one_of(machine.pads, contact.first_pad + place))
            band.longest_step = min(band.longest_step, step)
    return fastest


@inlined
def slow_step_limit(machine: Machine) -> float:
    """Of all but the elastic bands' own modes."""
    return min(machine.chain_step, RESTING_HEAT_STEPS * machine.heat_step)


@kernel
def limit_step(machine: Machine) -> None:
    """Set `ringing_step` and `wide_step` for the present mode."""
    machine.ringing_step, machine.is_band_awake = slow_step_limit(machine), False
    machine.wide_step = min(machine.wide_chain_step, RESTING_HEAT_STEPS * machine.heat_step)
    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        if contact.kind == ELASTIC_BAND and not contact.elastic.is_asleep:
            machine.ringing_step = min(machine.ringing_step, contact.elastic.longest_step)
            machine.wide_step, machine.is_band_awake = 0.0, True


@inlined
def follow_ropes(machine: Machine) -> None:
    """Keep the limits in step with the ropes' lengths, after a rate call."""
    for index in range(machine.strand_count):
        strand = machine.strands[index]
        top = machine.springs[strand.first]
        if abs(top.remaining - top.surveyed) > RESURVEY * top.surveyed:
            for section in range(strand.first, strand.first + strand.count):
                machine.springs[section].surveyed = top.remaining
            survey_springs(machine)
            limit_step(machine)
