"""Heat and wear over minutes of steady travel or rest, with the mechanics standing by.

Conduction limits an ordinary explicit step to milliseconds. A Runge-Kutta-Legendre step of second
order is stable for a time that grows as the square of its stages, on the same rate function.
"""

import math

from dynsim.kernels.data.codes import NEW, STAGE, STATE, THERMAL_NODES, TRIAL
from dynsim.kernels.data.machine import Machine, Machines
from dynsim.kernels.data.parts import Contact, Layer
from dynsim.kernels.jit.decorators import entry, kernel
from dynsim.kernels.physics.friction import ITERATIONS, resisting_torque
from dynsim.kernels.physics.heat import (
    PASS_LAG,
    heat_rates,
    note_core_temperature,
    read_temperatures,
)

FIRST_STEP = 0.01  # s; later ones are a fixed part of the time gone by
STEP_GROWTH = 0.4
LONGEST_RUBBING_STEP = 0.5  # s: the pads' shares of the power are held over a step
LONGEST_RESTING_STEP = 30.0


@kernel
def fastest_rate(layer: Layer, face_transfer: float) -> float:
    """A bound on the slab's eigenvalues, by Gershgorin's circles."""
    fastest, above = 0.0, face_transfer
    for node in range(THERMAL_NODES):
        rate = 2.0 * (above + layer.conductance[node]) / layer.capacity[node]
        fastest, above = rate if rate > fastest else fastest, layer.conductance[node]
    return fastest


@kernel
def pass_on_missing(machine: Machine, first: int, count: int) -> None:
    """Give the power of each gap in one band to the pads on its two sides."""
    before, gap = -1, 0.0
    for index in range(first, first + count):
        pad = machine.pads[index]
        if pad.missing:
            gap += pad.power
            pad.power = pad.torque = pad.normal_force = 0.0
        else:
            pad.power += 0.5 * gap
            machine.pads[before if before >= 0 else index].power += 0.5 * gap
            before, gap = index, 0.0
    machine.pads[before].power += gap


@kernel
def carry_torque(machine: Machine, contact: Contact, torque: float) -> None:
    """Apply the brake just hard enough for `torque`, as a driller holding the speed does."""
    direction = 1.0 if contact.slip >= 0.0 else -1.0
    contact.level = 1.0 if torque > 0.0 else 0.0
    for _ in range(ITERATIONS):
        reached = resisting_torque(machine, contact, direction, 1.0)
        if abs(reached - torque) <= 1e-9 * torque:
            break
        contact.level *= torque / reached
    for index in range(contact.bands * contact.pads):
        pad = machine.pads[contact.first_pad + index]
        pad.power = pad.torque * contact.slip
    for band in range(contact.bands):
        pass_on_missing(machine, contact.first_pad + band * contact.pads, contact.pads)


@kernel
def stage_weight(stage: int) -> float:
    return 1.0 / 3.0 if stage < 2 else (stage * stage + stage - 2.0) / (2.0 * stage * (stage + 1.0))


@kernel
def rkl2_step(machine: Machine, contact: Contact, step: float, stages: int) -> None:
    heat = contact.heat
    start, end = heat.lining.state, heat.wear_state + contact.bands * contact.pads
    first, latest, earlier = (
        machine.vectors[STATE, start:end],
        machine.vectors[NEW, start:end],
        machine.vectors[TRIAL, start:end],
    )
    first_rate, rate = machine.vectors[STAGE, start:end], machine.vectors[STAGE + 1, start:end]
    unit = step * 4.0 / (stages * stages + stages - 2.0)
    heat_rates(machine, contact, STATE, STAGE)
    for index in range(end - start):
        earlier[index] = first[index]
        latest[index] = first[index] + unit / 3.0 * first_rate[index]
    for stage in range(2, stages + 1):
        read_temperatures(machine, contact, NEW)
        heat_rates(machine, contact, NEW, STAGE + 1)
        onward = (2.0 * stage - 1.0) / stage * stage_weight(stage) / stage_weight(stage - 1)
        back = (1.0 - stage) / stage * stage_weight(stage) / stage_weight(stage - 2)
        spent = 1.0 - stage_weight(stage - 1)
        for index in range(end - start):
            value = onward * (latest[index] - first[index]) + back * (earlier[index] - first[index])
            value += first[index] + onward * unit * (rate[index] - spent * first_rate[index])
            earlier[index], latest[index] = latest[index], value
    for index in range(end - start):
        first[index] = latest[index]


@entry
def advance_thermal(
    record: Machines, index: int, duration: float, speed: float, torque: float
) -> tuple[float, float, float]:
    """Advance one brake's heat and wear while it carries `torque` at a signed `speed`.

    Returns the highest level that this took, and the highest temperatures of a pad, with flash,
    and of the rim.
    """
    machine = record[0]
    contact = machine.contacts[index]
    contact.slip, contact.level = speed, 1.0 if torque > 0.0 else 0.0
    if not contact.is_heated:
        carry_torque(machine, contact, torque)
        return contact.level, contact.temperature, contact.temperature
    heat = contact.heat
    note_core_temperature(machine, contact)
    face = heat.contact_conductance + heat.air_transfer
    fastest = max(fastest_rate(heat.lining, face), fastest_rate(heat.rim, face), 2.0 / PASS_LAG)
    longest = LONGEST_RUBBING_STEP if torque > 0.0 else LONGEST_RESTING_STEP
    time = level = hottest = hottest_rim = 0.0
    while True:
        read_temperatures(machine, contact, STATE)
        carry_torque(machine, contact, torque)
        heat_rates(machine, contact, STATE, STAGE)
        level = contact.level if contact.level > level else level
        hottest_rim = max(hottest_rim, heat.rim_temperature)
        for place in range(contact.bands * contact.pads):
            hottest = max(hottest, machine.pads[contact.first_pad + place].flash_temperature)
        if time >= duration:
            return level, hottest, hottest_rim
        step = FIRST_STEP + STEP_GROWTH * time
        step = step if step < longest else longest
        step = step if time + step < duration else duration - time
        rkl2_step(machine, contact, step, 2 + int(math.sqrt(2.0 * step * fastest)))
        time = time + step if time + step < duration * (1.0 - 1e-12) else duration
