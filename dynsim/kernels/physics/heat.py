"""Heat and wear: conduction through lining and rim, cooling, flash temperature."""

import math

from dynsim.kernels.data.codes import STATE, THERMAL_NODES
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Contact, Heat, Layer
from dynsim.kernels.jit.decorators import kernel

# With this term the flash temperature of a slow spot is that of a resting one, q a / conductivity.
RESTING_PECLET = 4.0 / math.pi
# The rise under a pad follows its power with this lag, so that friction may depend on it.
PASS_LAG = 0.005  # s


@kernel
def conduct(machine: Machine, layer: Layer, columns: int, source: int, target: int) -> float:
    """Temperature rates in a slab with no heat at its face. Returns the power leaving its back."""
    leaving = 0.0
    for node in range(THERMAL_NODES):
        start = layer.state + node * columns
        here, rate = machine.vectors[source, start:], machine.vectors[target, start:]
        above = machine.vectors[source, start - columns if node else start :]
        inward = layer.conductance[node] / layer.capacity[node]
        outward = layer.conductance[node - 1] / layer.capacity[node]
        if node < THERMAL_NODES - 1:
            below = machine.vectors[source, start + columns :]
            for column in range(columns):
                rate[column] = outward * (above[column] - here[column]) + inward * (
                    below[column] - here[column]
                )
        else:
            for column in range(columns):
                excess = here[column] - layer.coolant
                rate[column] = outward * (above[column] - here[column]) - inward * excess
                leaving += excess
    return leaving * layer.conductance[THERMAL_NODES - 1] * layer.area


@kernel
def flash_rise(heat: Heat, speed: float) -> float:
    """Rise at a contact spot loaded to the lining's hardness, per unit of friction coefficient."""
    cooling = heat.lining_conductivity * math.sqrt(RESTING_PECLET)
    cooling += heat.rim_conductivity * math.sqrt(RESTING_PECLET + heat.rim_peclet * speed)
    return 2.0 / math.sqrt(math.pi) * heat.flash_gain * speed / cooling


@kernel
def pass_rise(heat: Heat, torque: float, power: float) -> float:
    """How much a point of the rim warms in one whole pass under a pad, at a steady speed.

    The first term is that of a thick rim; the second, of a rim that the heat crosses in one pass.
    """
    per_area = (1.0 - heat.lining_share) / heat.lining.area
    flux, energy = abs(power) * per_area, abs(torque) * heat.pass_angle * per_area
    thick = 4.0 / math.pi * flux * energy / heat.rim_effusivity**2
    return math.sqrt(thick + (energy / heat.rim_capacity) ** 2)


@kernel
def note_core_temperature(machine: Machine, contact: Contact) -> None:
    heat = contact.heat
    heat.core_temperature = math.inf
    for band in range(contact.bands):
        back = machine.vectors[STATE, heat.rim.state + (THERMAL_NODES - 1) * contact.bands + band]
        heat.core_temperature = min(heat.core_temperature, back)


@kernel
def read_temperatures(machine: Machine, contact: Contact, source: int) -> None:
    """The temperature of each pad's face, which is never cooler than the rim that it rubs.

    The rim's nodes hold its mean round the ring. Under a pad it is hotter, by the rise of one pass.
    A rim that has not made a whole pass has all its heat under the pads, which bounds that rise.
    """
    heat, state = contact.heat, machine.vectors[source]
    heat.rim_temperature = 0.0
    for band in range(contact.bands):
        ring = state[heat.rim.state + band]
        back = state[heat.rim.state + (THERMAL_NODES - 1) * contact.bands + band]
        warmed = max(ring - min(back, heat.core_temperature), 0.0)
        first, spread = band * contact.pads, 0.0
        for index in range(first, first + contact.pads):
            spread += state[heat.pass_state + index]
        spread *= heat.overlap / contact.pads  # the passes' share of the ring's mean
        done = heat.standing_share * warmed / spread if spread > 0.0 else 1.0
        done = min(done, 1.0)
        for index in range(first, first + contact.pads):
            pad = machine.pads[contact.first_pad + index]
            rise = done * state[heat.pass_state + index]
            # Once earlier passes have warmed the ring, this one is a ripple and counts as flash.
            under_pad = ring + max(rise - warmed, 0.0)
            heat.rim_temperature = max(heat.rim_temperature, under_pad)
            pad.temperature = pad.spot_temperature = state[heat.lining.state + index]
            if contact.level > 0.0 and not pad.missing:
                pad.temperature = max(pad.temperature, under_pad)
                pad.spot_temperature = max(pad.temperature, ring + rise - done * spread)
            pad.wear = state[heat.wear_state + index]


@kernel
def heat_rates(machine: Machine, contact: Contact, source: int, target: int) -> float:
    """Rates of temperature and wear, after `read_temperatures`. Returns the power carried off."""
    heat = contact.heat
    lining, rim = heat.lining, heat.rim
    state, rate = machine.vectors[source], machine.vectors[target]
    cooled = conduct(machine, lining, contact.bands * contact.pads, source, target)
    cooled += conduct(machine, rim, contact.bands, source, target)
    flash = flash_rise(heat, abs(contact.slip) * contact.radius)
    closed = contact.level if contact.level < 1.0 else 1.0
    contact_conductance = closed * heat.contact_conductance * lining.area
    air_conductance = (1.0 - closed) * heat.air_transfer * lining.area
    bare = rim.area - closed * contact.pads * lining.area
    per_capacity, per_work = 1.0 / (lining.area * lining.capacity[0]), heat.wear_rate / lining.area
    for band in range(contact.bands):
        surface = state[rim.state + band]
        into_rim = heat.air_transfer * (bare if bare > 0.0 else 0.0) * (heat.ambient - surface)
        cooled -= into_rim
        for index in range(band * contact.pads, (band + 1) * contact.pads):
            pad = machine.pads[contact.first_pad + index]
            temperature = state[lining.state + index]
            into_pad = 0.0
            if not pad.missing:
                into_pad = heat.lining_share * pad.power + contact_conductance * (
                    surface - temperature
                )
            into_rim += pad.power - into_pad
            to_air = air_conductance * (temperature - heat.ambient)
            cooled += to_air
            rate[lining.state + index] += (into_pad - to_air) * per_capacity
            rise = pass_rise(heat, pad.torque, pad.power)
            rate[heat.pass_state + index] = (rise - state[heat.pass_state + index]) / PASS_LAG
            wear = per_work * pad.power
            if pad.temperature > heat.wear_onset and wear != 0.0:
                wear *= 2.0 ** ((pad.temperature - heat.wear_onset) / heat.wear_doubling)
            rate[heat.wear_state + index] = wear
            pad.flash_temperature = pad.spot_temperature
            if pad.normal_force > 0.0:
                pad.flash_temperature += flash * pad.friction
        rate[rim.state + band] += into_rim / (rim.area * rim.capacity[0])
    return cooled


@kernel
def stored_heat(machine: Machine, layer: Layer, columns: int, source: int) -> float:
    """Heat in a slab, above its coolant's temperature."""
    total = 0.0
    for node in range(THERMAL_NODES):
        for column in range(columns):
            temperature = machine.vectors[source, layer.state + node * columns + column]
            total += layer.capacity[node] * (temperature - layer.coolant)
    return total * layer.area
