"""The rate of every state in the present mode. All other outputs are left in the record."""

import math

from dynsim.kernels.codes import ELASTIC_BAND, PLAIN
from dynsim.kernels.compiling import inlined, kernel, linked
from dynsim.kernels.curves import signal_level
from dynsim.kernels.drives import drive_torque
from dynsim.kernels.elastic_band import band_rates
from dynsim.kernels.friction import resisting_torque, spread_holding_torque
from dynsim.kernels.groups import accelerate, hold
from dynsim.kernels.heat import heat_rates, read_temperatures
from dynsim.kernels.layout import Machine
from dynsim.kernels.parts import Contact
from dynsim.kernels.springs import apply_springs
from dynsim.kernels.strands import weigh_top

# A contact loaded to exactly its capacity holds, whatever the rounding.
HOLDING_ALLOWANCE = 1.0 + 1e-10
# Offsets from Contact.state and Drive.state, and from Energy.state.
WORK, IMPULSE, REGULATOR, PAD_STATES = range(4)
SUPPLIED, DAMPED, GEAR_LOSS, COOLED = range(4)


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
    rate = machine.rows[target]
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
    grip = contact.static_ratio
    contact.forward_capacity = HOLDING_ALLOWANCE * resisting_torque(machine, contact, 1.0, grip)
    contact.backward_capacity = HOLDING_ALLOWANCE * resisting_torque(machine, contact, -1.0, grip)
    if not contact.is_clutch:
        body.forward_capacity += contact.forward_capacity
        body.backward_capacity += contact.backward_capacity


@kernel
def find_holding_torque(machine: Machine, contact: Contact) -> None:
    body = machine.bodies[contact.body]
    if contact.is_clutch:
        contact.torque = -body.passed
        least = (
            body.forward_need if body.forward_need < -body.backward_need else -body.backward_need
        )
        body.reserve = contact.forward_capacity + least
    else:
        capacity = contact.forward_capacity if body.share >= 0.0 else contact.backward_capacity
        contact.torque = body.share * capacity
        if contact.kind != PLAIN:
            spread_holding_torque(machine, contact)


@linked
def evaluate(machine: Machine, time: float, source: int, target: int) -> None:
    """Write the rates at the state in row `source` to row `target`."""
    state, rate = machine.rows[source], machine.rows[target]
    for index in range(1, machine.body_count):
        body = machine.bodies[index]
        body.angle, body.speed = state[2 * index - 2], state[2 * index - 1]
        body.torque = body.weight
        body.forward_capacity = body.backward_capacity = 0.0
    supplied, damped = apply_springs(machine)

    for index in range(machine.drive_count):
        drive = machine.drives[index]
        body = machine.bodies[drive.body]
        drive.work = state[drive.state + WORK]
        drive.torque = signal_level(machine.signals[drive.signal], time)
        drive.torque *= drive_torque(machine, drive, time, body.speed)
        body.torque += drive.torque
        rate[drive.state + WORK] = drive.torque * body.speed
        rate[drive.state + IMPULSE] = drive.torque

    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        body = machine.bodies[contact.body]
        contact.level = signal_level(machine.signals[contact.signal], time)
        if contact.is_regulated:
            contact.level *= state[contact.state + REGULATOR]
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

    gear_loss = 0.0
    if machine.joint_count:
        gear_loss = accelerate(machine)
    else:
        for index in range(1, machine.body_count):
            body = machine.bodies[index]
            body.acceleration = abs(body.direction) * body.torque / body.inertia
    if machine.has_stuck_group:
        hold(machine)
    for index in range(1, machine.body_count):
        body = machine.bodies[index]
        rate[2 * index - 2] = abs(body.direction) * body.speed
        rate[2 * index - 1] = body.acceleration
    for index in range(machine.strand_count):
        weigh_top(machine, machine.strands[index])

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
    at = machine.energy.state
    rate[at + SUPPLIED], rate[at + DAMPED] = supplied, damped
    rate[at + GEAR_LOSS], rate[at + COOLED] = gear_loss, cooled
