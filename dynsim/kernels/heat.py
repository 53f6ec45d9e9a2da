"""Heat and wear: conduction through lining and rim, cooling, flash temperature."""

import math

from dynsim.kernels.codes import NODES
from dynsim.kernels.compiling import kernel
from dynsim.kernels.layout import Machine
from dynsim.kernels.parts import Contact, Heat, Layer

# With this term the flash temperature of a slow spot is that of a resting one, q a / conductivity.
RESTING_PECLET = 4.0 / math.pi


@kernel
def conduct(machine: Machine, layer: Layer, columns: int, source: int, target: int) -> float:
    """Temperature rates in a slab with no heat at its face. Returns the power leaving its back."""
    leaving = 0.0
    for node in range(NODES):
        start = layer.state + node * columns
        here, rate = machine.rows[source, start:], machine.rows[target, start:]
        above = machine.rows[source, start - columns if node else start :]
        inward = layer.conductance[node] / layer.capacity[node]
        outward = layer.conductance[node - 1] / layer.capacity[node]
        if node < NODES - 1:
            below = machine.rows[source, start + columns :]
            for column in range(columns):
                rate[column] = outward * (above[column] - here[column]) + inward * (
                    below[column] - here[column]
                )
        else:
            for column in range(columns):
                excess = here[column] - layer.coolant
                rate[column] = outward * (above[column] - here[column]) - inward * excess
                leaving += excess
    return leaving * layer.conductance[NODES - 1] * layer.area


@kernel
def flash_rise(heat: Heat, speed: float) -> float:
    """Rise at a contact spot loaded to the lining's hardness, per unit of friction coefficient."""
    cooling = heat.lining_conductivity * math.sqrt(RESTING_PECLET)
    cooling += heat.rim_conductivity * math.sqrt(RESTING_PECLET + heat.rim_peclet * speed)
    return 2.0 / math.sqrt(math.pi) * heat.flash_gain * speed / cooling


@kernel
def read_temperatures(machine: Machine, contact: Contact, source: int) -> None:
    state = machine.rows[source]
    for index in range(contact.bands * contact.pads):
        pad = machine.pads[contact.first_pad + index]
        pad.temperature = state[contact.heat.lining.state + index]
        pad.wear = state[contact.heat.wear_state + index]


@kernel
def heat_rates(machine: Machine, contact: Contact, source: int, target: int) -> float:
    """Rates of temperature and wear from each pad's power. Returns the power carried off."""
    heat = contact.heat
    lining, rim = heat.lining, heat.rim
    state, rate = machine.rows[source], machine.rows[target]
    cooled = conduct(machine, lining, contact.bands * contact.pads, source, target)
    cooled += conduct(machine, rim, contact.bands, source, target)
    flash = flash_rise(heat, abs(contact.slip) * contact.radius)
    closed = contact.level if contact.level < 1.0 else 1.0
    touch = closed * heat.contact_conductance * lining.area
    draught = (1.0 - closed) * heat.air_transfer * lining.area
    bare = rim.area - closed * contact.pads * lining.area
    per_capacity, per_work = 1.0 / (lining.area * lining.capacity[0]), heat.wear_rate / lining.area
    heat.rim_temperature = 0.0
    for band in range(contact.bands):
        surface = state[rim.state + band]
        if surface > heat.rim_temperature:
            heat.rim_temperature = surface
        into_rim = heat.air_transfer * (bare if bare > 0.0 else 0.0) * (heat.ambient - surface)
        cooled -= into_rim
        for index in range(band * contact.pads, (band + 1) * contact.pads):
            pad = machine.pads[contact.first_pad + index]
            temperature = state[lining.state + index]
            into_pad = 0.0
            if not pad.missing:
                into_pad = heat.lining_share * pad.power + touch * (surface - temperature)
            into_rim += pad.power - into_pad
            to_air = draught * (temperature - heat.ambient)
            cooled += to_air
            rate[lining.state + index] += (into_pad - to_air) * per_capacity
            wear = per_work * pad.power
            if temperature > heat.wear_onset and wear != 0.0:
                wear *= math.exp2((temperature - heat.wear_onset) / heat.wear_doubling)
            rate[heat.wear_state + index] = wear
            pad.flash_temperature = temperature
            if pad.normal_force > 0.0:
                pad.flash_temperature += flash * pad.friction
        rate[rim.state + band] += into_rim / (rim.area * rim.capacity[0])
    return cooled


@kernel
def stored_heat(machine: Machine, layer: Layer, columns: int, source: int) -> float:
    """Heat in a slab, above its coolant's temperature."""
    total = 0.0
    for node in range(NODES):
        for column in range(columns):
            temperature = machine.rows[source, layer.state + node * columns + column]
            total += layer.capacity[node] * (temperature - layer.coolant)
    return total * layer.area
