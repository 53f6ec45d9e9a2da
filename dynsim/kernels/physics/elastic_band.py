"""A band that stretches and bends, with pads that have mass, strike the rim, stick and slip.

A pad moves radially (outward positive) and along the rim (from the lever toward the anchor, which
is the way the rim moves when it does not self-energise).
"""

import math

from dynsim.kernels.data.codes import RIM_PIECES, STATE
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Contact, Curve
from dynsim.kernels.data.states import (
    ALONG,
    ALONG_SPEED,
    NORMAL_IMPULSE,
    RADIAL,
    RADIAL_SPEED,
    SHEAR,
    SPEED,
    anchor_index,
    lever_index,
)
from dynsim.kernels.jit.decorators import inlined, kernel
from dynsim.kernels.physics.friction import friction_coefficient, thick_pad
from dynsim.kernels.physics.springs import one_sided


@inlined
def rim_shape(machine: Machine, profile: Curve, angle: float) -> tuple[float, float]:
    """The rim's rise above its mean circle, and its slope per radian: a periodic cubic."""
    if profile.count == 0:
        return 0.0, 0.0
    turns = angle / (2.0 * math.pi)
    place = (turns - math.floor(turns)) * RIM_PIECES
    index = int(place) if 0.0 < place < RIM_PIECES else 0
    part = place - index if place < RIM_PIECES else 0.0
    start, end = machine.points[profile.first + index], machine.points[profile.first + index + 1]
    width = 2.0 * math.pi / RIM_PIECES
    rise, first, last = end.y - start.y, start.slope * width, end.slope * width
    square, cube = 3.0 * rise - 2.0 * first - last, first + last - 2.0 * rise
    value = start.y + part * (first + part * (square + part * cube))
    return value, (first + part * (2.0 * square + 3.0 * part * cube)) / width


@kernel
def span_stretch(contact: Contact, advance: float, near: float, far: float, tilt: float) -> float:
    """Stretch of a span whose ends move apart along the rim, outward, and askew.

    The last term gives the band its geometric stiffness, and straightens it over a missing pad.
    """
    askew = 0.5 * tilt * tilt * contact.elastic.inverse_span
    return advance * contact.half_cosine + (near + far) * contact.half_sine + askew


@kernel
def lay_band(machine: Machine, contact: Contact) -> None:
    """Start a released band clear of the rim's high spot, with no span stretched."""
    count = contact.bands * contact.pads
    state = machine.vectors[STATE, contact.elastic.state :]
    high = 0.0
    for index in range(contact.elastic.profile.count):
        if machine.points[contact.elastic.profile.first + index].y > high:
            high = machine.points[contact.elastic.profile.first + index].y
    lever = 0.0
    for band in range(contact.bands):
        along = outer = 0.0
        for place in range(contact.pads - 1, -1, -1):
            index = band * contact.pads + place
            pad = machine.pads[contact.first_pad + index]
            radial = high - pad.gap if high > pad.gap and not pad.missing else 0.0
            tilt = outer - radial if place < contact.pads - 1 else 0.0
            along += span_stretch(contact, 0.0, radial, outer, tilt) / contact.half_cosine
            state[RADIAL * count + index], state[ALONG * count + index] = radial, along
            outer = radial
        taken = span_stretch(contact, along, 0.0, outer, 0.0) / (1.0 - contact.tight_share)
        if -taken < lever:
            lever = -taken
    state[lever_index(count)] = lever
    for band in range(contact.bands):
        # A differential lever moves the anchor too; the pads follow it.
        for index in range(band * contact.pads, (band + 1) * contact.pads):
            state[ALONG * count + index] -= contact.tight_share * lever / contact.half_cosine


@kernel
def band_rates(
    machine: Machine, contact: Contact, source: int, target: int
) -> tuple[float, float, float]:
    """Rates of the band's states and each pad's forces.

    Returns the lever's power, the power lost in damping, and the energy in band and pads.
    """
    band = contact.elastic
    pads, count = contact.pads, contact.bands * contact.pads
    state, rate = machine.vectors[source, band.state :], machine.vectors[target, band.state :]
    sine, cosine, sense = contact.half_sine, contact.half_cosine, -contact.energising
    rim_angle = sense * machine.bodies[contact.body].angle
    rim_speed = sense * contact.slip
    lever_at = lever_index(count)
    lever, lever_speed = state[lever_at], state[lever_at + SPEED]
    lost = energy = torque = on_lever = on_beam = 0.0
    band.gripping = False
    # Divisions are slow, and the compiler cannot lift them out of a loop that writes to the record.
    per_mass, per_area, per_damping = (
        1.0 / band.pad_mass,
        1.0 / contact.pad_area,
        1.0 / band.shear_damping,
    )
    radius_ratio = contact.radius / contact.band_radius

    for number in range(contact.bands):
        start = number * pads
        radial, radial_speed = (
            state[RADIAL * count + start :],
            state[RADIAL_SPEED * count + start :],
        )
        along, along_speed = state[ALONG * count + start :], state[ALONG_SPEED * count + start :]
        anchor = state[anchor_index(count, number)] - contact.tight_share * lever
        anchor_speed = (
            state[anchor_index(count, number) + SPEED] - contact.tight_share * lever_speed
        )

        stretch = lever + span_stretch(contact, along[0], 0.0, radial[0], 0.0)
        stretch -= machine.pads[contact.first_pad + start].slack
        speed = lever_speed + along_speed[0] * cosine + radial_speed[0] * sine
        tension_in = one_sided(band.span_stiffness * stretch, band.span_damping * speed)
        if stretch > 0.0:
            lost += (tension_in - band.span_stiffness * stretch) * speed
            energy += 0.5 * band.span_stiffness * stretch * stretch
        on_lever += tension_in
        transverse_in = bend_before = bend = 0.0

        for place in range(pads):
            index = start + place
            pad = machine.pads[contact.first_pad + index]
            offset, offset_speed = radial[place], radial_speed[place]
            slope = bend_after = 0.0
            if place < pads - 1:
                next_offset, next_speed = radial[place + 1], radial_speed[place + 1]
                slope = (next_offset - offset) * band.inverse_span
                advance = along[place + 1] - along[place]
                stretch = span_stretch(contact, advance, offset, next_offset, next_offset - offset)
                speed = (along_speed[place + 1] - along_speed[place]) * cosine
                speed += (offset_speed + next_speed) * sine + slope * (next_speed - offset_speed)
                if place < pads - 2:
                    bend_after = offset - 2.0 * next_offset + radial[place + 2]
            else:
                stretch = anchor + span_stretch(contact, -along[place], offset, 0.0, 0.0)
                speed = anchor_speed - along_speed[place] * cosine + offset_speed * sine
            tension_out = one_sided(band.span_stiffness * stretch, band.span_damping * speed)
            if stretch > 0.0:
                lost += (tension_out - band.span_stiffness * stretch) * speed
                energy += 0.5 * band.span_stiffness * stretch * stretch

            rise, rim_slope = rim_shape(machine, band.profile, pad.position - rim_angle)
            depth = rise - pad.gap - pad.wear - offset if not pad.missing else -1.0
            pressing = 0.0
            if depth > 0.0:
                # Hunt and Crossley's contact: damping in proportion to the depth.
                closing = -rim_slope * rim_speed - offset_speed
                elastic = band.contact_stiffness * depth
                pressing = elastic * (1.0 + band.contact_damping * closing)
                if pressing < 0.0:
                    pressing = 0.0
                lost += (pressing - elastic) * closing
                energy += 0.5 * elastic * depth

            sliding = rim_speed * contact.band_radius - along_speed[place]
            face_speed = abs(sliding) * radius_ratio
            friction = friction_coefficient(
                machine, contact.law, face_speed, pressing * per_area, pad.temperature
            )
            friction_scale = 1.0
            if contact.static_ratio > 1.0 and face_speed < band.stick_speed:
                still = 1.0 - (face_speed / band.stick_speed) ** 2
                friction_scale += (contact.static_ratio - 1.0) * still * still
            limit, normal = thick_pad(radius_ratio, friction_scale * friction)
            limit *= pressing
            # A spring and damper in series with a slider: it sticks without creeping.
            shear = band.shear_stiffness * state[SHEAR * count + index]
            drag = shear + band.shear_damping * sliding
            if abs(drag) < limit:
                band.gripping = True
            else:
                drag = limit if drag > 0.0 else -limit
            shear_speed = (drag - shear) * per_damping
            lost += band.shear_damping * shear_speed * shear_speed

            transverse = tension_out * slope
            outward = pressing - (tension_in + tension_out) * sine + transverse - transverse_in
            outward -= band.bending_stiffness * (bend_before - 2.0 * bend + bend_after)
            outward -= band.hanger_damping * offset_speed
            lost += band.hanger_damping * offset_speed * offset_speed
            rate[RADIAL * count + index] = offset_speed
            rate[RADIAL_SPEED * count + index] = outward * per_mass
            rate[ALONG * count + index] = along_speed[place]
            rate[ALONG_SPEED * count + index] = (
                drag + (tension_out - tension_in) * cosine
            ) * per_mass
            rate[SHEAR * count + index] = shear_speed
            rate[NORMAL_IMPULSE * count + index] = pressing * normal
            energy += 0.5 * band.pad_mass * (offset_speed**2 + along_speed[place] ** 2)
            energy += 0.5 * (band.bending_stiffness * bend * bend)
            energy += 0.5 * shear * state[SHEAR * count + index]

            pad.normal_force, pad.friction, pad.tension = pressing * normal, friction, tension_out
            pad.torque = sense * (drag * contact.band_radius - pressing * rim_slope)
            pad.power = drag * (sliding - shear_speed)
            pad.penetration, pad.radial_speed = depth, offset_speed
            torque += pad.torque
            tension_in, transverse_in, bend_before, bend = tension_out, transverse, bend, bend_after

        on_lever -= contact.tight_share * tension_in
        on_beam += tension_in

    for number in range(contact.bands):
        at = anchor_index(count, number)
        rate[at], rate[at + SPEED] = state[at + SPEED], 0.0
        if band.beam_is_free:
            tension = machine.pads[contact.first_pad + (number + 1) * pads - 1].tension
            viscous = band.beam_damping * state[at + SPEED]
            rate[at + SPEED] = (on_beam / contact.bands - tension - viscous) / band.beam_mass
            lost += viscous * state[at + SPEED]
            energy += 0.5 * band.beam_mass * state[at + SPEED] ** 2

    pull = contact.bands * contact.level * contact.band_force
    viscous = contact.bands * band.lever_damping * lever_speed
    rate[lever_at] = lever_speed
    rate[lever_at + SPEED] = (pull - on_lever - viscous) / (contact.bands * band.lever_mass)
    energy += 0.5 * contact.bands * band.lever_mass * lever_speed**2
    contact.torque = torque
    return pull * lever_speed, lost + viscous * lever_speed, energy
