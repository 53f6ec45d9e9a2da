"""The rate of every state in the present mode. All other outputs are left in the record."""

import math

from dynsim.kernels.data.codes import ELASTIC_BAND, PLAIN
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Contact
from dynsim.kernels.data.states import (
    COOLED,
    DAMPED,
    GEAR_LOSS,
    IMPULSE,
    PAD_STATES,
    REGULATOR,
    SUPPLIED,
    WORK,
    angle_index,
    speed_index,
)
from dynsim.kernels.jit.decorators import inlined, kernel, linked
from dynsim.kernels.physics.curves import signal_level
from dynsim.kernels.physics.drives import drive_torque
from dynsim.kernels.physics.elastic_band import band_rates
from dynsim.kernels.physics.friction import resisting_torque, spread_holding_torque
from dynsim.kernels.physics.heat import heat_rates, read_temperatures
from dynsim.kernels.physics.rigid_groups import accelerate, hold
from dynsim.kernels.physics.springs import apply_springs
from dynsim.kernels.physics.strands import weigh_tops

# A contact loaded to exactly its capacity holds, whatever the rounding.
HOLDING_ALLOWANCE = 1.0 + 1e-10


@kernel
def regulator_rate(machine: Machine, contact: Contact, level: float) -> float:
    """Raise the force while the shaft slows too gently; after a standstill, apply it all."""
    slew = contact.regulator_slew
    rate = slew
    if contact.direction != 0.0 and math.isnan(machine.stop.braking_time):
        slowing = -contact.direction * machine.bodies[contact.body].acceleration
        rate = contact.regulator_gain * (contact.deceleration - slowing)
    # It eases into both ends of its range over the last twentieth.
    upper = slew if level < 0.95 else 20.0 * slew * (1.0 - level)
    lower = -slew if level > 0.05 else -20.0 * slew * level
    return upper if rate > upper else lower if rate < lower else rate


@kernel
def pad_rates(machine: Machine, contact: Contact, source: int, target: int) -> float:
    """Rates of each pad's impulse, work, heat and wear. Returns the power carried off as heat."""
    rate = machine.vectors[target]
    count = contact.bands * contact.pads
    total = 0.0
    for index in range(count):
        pad = machine.pads[contact.first_pad + index]
        if contact.kind != ELASTIC_BAND:
            pad.power = pad.torque * contact.slip
        rate[contact.state + PAD_STATES + index] = pad.torque
        rate[contact.state + PAD_STATES + count + index] = pad.power
        total += pad.power
    rate[contact.state + WORK] = total
    return heat_rates(machine, contact, source, target) if contact.is_heated else 0.0


@inlined
def apply_friction(machine: Machine, contact: Contact) -> None:
    """A sliding contact's torque on its bodies, or a stuck one's capacity."""
    body = machine.bodies[contact.body]
    if contact.direction != 0.0:
        torque = contact.direction * resisting_torque(machine, contact, contact.direction, 1.0)
        contact.torque = torque
        body.torque -= torque
        if contact.is_clutch:
            machine.bodies[body.parent].torque += torque
        return
    friction_scale = contact.static_ratio
    contact.forward_capacity = HOLDING_ALLOWANCE * resisting_torque(
        machine, contact, 1.0, friction_scale
    )
    contact.backward_capacity = HOLDING_ALLOWANCE * resisting_torque(
        machine, contact, -1.0, friction_scale
    )
    if not contact.is_clutch:
        body.forward_capacity += contact.forward_capacity
        body.backward_capacity += contact.backward_capacity


@kernel
def find_holding_torque(machine: Machine, contact: Contact) -> None:
    body = machine.bodies[contact.body]
    if contact.is_clutch:
        contact.torque = -body.joint_torque
        least = (
            body.forward_required
            if body.forward_required < -body.backward_required
            else -body.backward_required
        )
        body.breakaway_margin = contact.forward_capacity + least
    else:
        capacity = (
            contact.forward_capacity if body.utilisation >= 0.0 else contact.backward_capacity
        )
        contact.torque = body.utilisation * capacity
        if contact.kind != PLAIN:
            spread_holding_torque(machine, contact)


@inlined
def read_motion(machine: Machine, source: int) -> None:
    """Each body's angle and speed. Its torque starts as its weight."""
    state = machine.vectors[source]
    for index in range(1, machine.body_count):
        body = machine.bodies[index]
        body.angle, body.speed = state[angle_index(index)], state[speed_index(index)]
        body.torque = body.weight
        body.forward_capacity = body.backward_capacity = 0.0


@inlined
def apply_drives(machine: Machine, time: float, source: int, target: int) -> None:
    state, rate = machine.vectors[source], machine.vectors[target]
    for index in range(machine.drive_count):
        drive = machine.drives[index]
        body = machine.bodies[drive.body]
        drive.work = state[drive.state + WORK]
        drive.torque = signal_level(machine.signals[drive.signal], time)
        drive.torque *= drive_torque(machine, drive, time, body.speed)
        body.torque += drive.torque
        rate[drive.state + WORK] = drive.torque * body.speed
        rate[drive.state + IMPULSE] = drive.torque


@inlined
def apply_contacts(machine: Machine, time: float, source: int, target: int) -> tuple[float, float]:
    """Returns the power that elastic bands take from their levers, and lose in damping."""
    supplied = damped = 0.0
    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        body = machine.bodies[contact.body]
        contact.level = signal_level(machine.signals[contact.signal], time)
        if contact.is_regulated:
            contact.level *= machine.vectors[source, contact.state + REGULATOR]
        contact.slip = body.speed
        if contact.is_clutch:
            contact.slip -= machine.bodies[body.parent].speed
        if contact.is_heated:
            read_temperatures(machine, contact, source)
        if contact.kind == ELASTIC_BAND:
            lever_power, lost, contact.elastic.energy = band_rates(machine, contact, source, target)
            supplied += lever_power
            damped += lost
            body.torque -= contact.torque
        else:
            apply_friction(machine, contact)
    return supplied, damped


@inlined
def move_bodies(machine: Machine, target: int) -> float:
    """Newton's law for each rigid group that moves. Returns the power lost in gears."""
    gear_loss = 0.0
    if machine.joint_count:
        gear_loss = accelerate(machine)
    else:
        for index in range(1, machine.body_count):
            body = machine.bodies[index]
            body.acceleration = abs(body.direction) * body.torque / body.inertia
    rate = machine.vectors[target]
    for index in range(1, machine.body_count):
        body = machine.bodies[index]
        rate[angle_index(index)] = abs(body.direction) * body.speed
        rate[speed_index(index)] = body.acceleration
    return gear_loss


@inlined
def contact_rates(machine: Machine, source: int, target: int) -> float:
    """Work, impulse, the regulator, heat and wear. Returns the power carried off as heat."""
    state, rate = machine.vectors[source], machine.vectors[target]
    cooled = 0.0
    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        if contact.direction == 0.0 and contact.kind != ELASTIC_BAND:
            find_holding_torque(machine, contact)
        rate[contact.state + WORK] = contact.torque * contact.slip
        rate[contact.state + IMPULSE] = contact.torque
        rate[contact.state + REGULATOR] = 0.0
        if contact.is_regulated and contact.closed and machine.signals[contact.signal].started:
            level = state[contact.state + REGULATOR]
            rate[contact.state + REGULATOR] = regulator_rate(machine, contact, level)
        if contact.kind != PLAIN:
            cooled += pad_rates(machine, contact, source, target)
    return cooled


@linked
def compute_rates(machine: Machine, time: float, source: int, target: int) -> None:
    """Write the rates at the state in vector `source` to vector `target`."""
    read_motion(machine, source)
    rope_power, spring_damping = apply_springs(machine)
    apply_drives(machine, time, source, target)
    lever_power, band_damping = apply_contacts(machine, time, source, target)
    gear_loss = move_bodies(machine, target)
    if machine.has_stuck_group:
        hold(machine)
    weigh_tops(machine)
    cooled = contact_rates(machine, source, target)

    rate, at = machine.vectors[target], machine.energy.state
    rate[at + SUPPLIED], rate[at + DAMPED] = rope_power + lever_power, spring_damping + band_damping
    rate[at + GEAR_LOSS], rate[at + COOLED] = gear_loss, cooled
