"""The friction coefficient, and the pad forces of brakes whose parts do not deform."""

import math

from dynsim.kernels.data.codes import BARE_BAND, PADS, PLAIN
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Contact, FrictionLaw
from dynsim.kernels.jit.decorators import inlined, kernel
from dynsim.kernels.physics.curves import look_up

PRECISION = 1e-13  # of the inner iterations: far below any integration tolerance
ITERATIONS = 200


@inlined
def friction_coefficient(
    machine: Machine, law: FrictionLaw, speed: float, pressure: float, temperature: float
) -> float:
    """The coefficient times one factor each for sliding speed, pressure and temperature."""
    if not law.varies:
        return law.coefficient
    factor = 1.0
    fast = speed * law.inverse_speed_scale
    hard = pressure * law.inverse_pressure_scale
    if fast != 0.0 or hard != 0.0:
        factor = (1.0 + law.high_speed_factor * fast) * (1.0 + law.high_pressure_factor * hard)
        factor /= (1.0 + fast) * (1.0 + hard)
    faded = (temperature - law.fade_start) * law.inverse_fade_span
    if faded >= 1.0:
        factor *= law.fade_factor
    elif faded > 0.0:
        factor *= 1.0 + (law.fade_factor - 1.0) * faded * faded * (3.0 - 2.0 * faded)
    if law.speed_curve.count:
        factor *= look_up(machine, law.speed_curve, speed)[0]
    if law.pressure_curve.count:
        factor *= look_up(machine, law.pressure_curve, pressure)[0]
    if law.temperature_curve.count:
        factor *= look_up(machine, law.temperature_curve, temperature)[0]
    return law.coefficient * factor


@inlined
def thick_pad(radius_ratio: float, friction: float) -> tuple[float, float]:
    """A pad's drag at the band's radius, and its normal force, per unit of radial force.

    The band bends over the back of the pad, so the rim's reaction crosses the band's radius at a
    smaller angle than the friction angle. `radius_ratio` is the rim's radius over the band's.
    """
    if radius_ratio == 1.0:
        return friction, 1.0
    normal = 1.0 / math.sqrt(1.0 + friction * friction * (1.0 - radius_ratio * radius_ratio))
    return radius_ratio * friction * normal, normal


@kernel
def across_pad(contact: Contact, friction: float, sense: float) -> tuple[float, float]:
    """Tension after a pad, and its normal force, per unit of tension before it."""
    if contact.kind == BARE_BAND:
        growth = math.expm1(sense * friction * contact.pitch)
        return 1.0 + growth, abs(growth) / friction if friction > 0.0 else contact.pitch
    drag, normal = thick_pad(contact.radius / contact.band_radius, friction)
    turn = sense * drag * contact.half_sine
    ratio = (contact.half_cosine + turn) / (contact.half_cosine - turn)
    return ratio, (1.0 + ratio) * contact.half_sine * normal


@kernel
def next_guess(
    assumed: float, found: float, low: float, high: float, last_miss: float
) -> tuple[float, float, float, float]:
    """One round toward a force that reproduces itself: the guess, its bracket, and the miss.

    Taking what was found swings for ever where friction falls steeply with pressure, so the
    bracket is halved whenever the miss is not.
    """
    low, high = (assumed, high) if found > assumed else (low, assumed)
    miss = abs(found - assumed)
    if high < math.inf and not (low < found < high and miss < 0.5 * last_miss):
        found = 0.5 * (low + high)
    return found, low, high, miss


@kernel
def load_pads(
    machine: Machine,
    contact: Contact,
    band: int,
    force: float,
    direction: float,
    friction_scale: float,
) -> tuple[float, float]:
    """Walk along one band from the lever, or over a brake's independent pads.

    Returns the torque, and the tension at the anchor. A missing pad counts like any other: the
    band turns through its angle all the same, on its neighbours.
    """
    speed = direction * contact.slip * contact.radius  # smooth through the standstill
    total = ratio = gain = 0.0
    known = -1.0
    for index in range(contact.pads):
        pad = machine.pads[contact.first_pad + band * contact.pads + index]
        normal = friction = assumed = low = 0.0
        high = miss = math.inf
        for _ in range(ITERATIONS):
            friction = friction_coefficient(
                machine, contact.law, speed, assumed / contact.pad_area, pad.temperature
            )
            if contact.kind == PADS:
                normal = (
                    force
                    * pad.force
                    / (1.0 - direction * pad.energising * friction_scale * friction)
                )
            else:
                if friction != known:
                    known = friction
                    sense = direction * contact.energising
                    ratio, gain = across_pad(contact, friction_scale * friction, sense)
                normal = force * gain
            if not contact.law.uses_pressure or abs(normal - assumed) <= PRECISION * normal:
                break
            assumed, low, high, miss = next_guess(assumed, normal, low, high, miss)
        if contact.kind != PADS:
            force *= ratio
            pad.tension = force
        torque = friction_scale * friction * normal * contact.radius
        pad.normal_force, pad.friction, pad.torque = normal, friction, direction * torque
        total += torque
    return total, force


@inlined
def resisting_torque(
    machine: Machine, contact: Contact, direction: float, friction_scale: float
) -> float:
    """Size of the torque against `direction`, with every friction coefficient scaled."""
    if contact.kind == PLAIN:
        return contact.level * contact.full_torque * friction_scale
    return torque_of_pads(machine, contact, direction, friction_scale)


@kernel
def torque_of_pads(
    machine: Machine, contact: Contact, direction: float, friction_scale: float
) -> float:
    pull = contact.level if contact.kind == PADS else contact.level * contact.band_force
    total = 0.0
    for band in range(contact.bands):
        force, torque, low, high, miss = pull, 0.0, 0.0, math.inf, math.inf
        for _ in range(ITERATIONS):
            torque, anchor = load_pads(machine, contact, band, force, direction, friction_scale)
            if contact.tight_share == 0.0 or pull == 0.0:
                break
            found = pull / (1.0 - contact.tight_share * anchor / force)
            if abs(found - force) <= PRECISION * found:
                break
            force, low, high, miss = next_guess(force, found, low, high, miss)
        total += torque
    return total


@kernel
def spread_holding_torque(machine: Machine, contact: Contact) -> None:
    """Pad forces of a stuck brake: all pads use the same part of their friction."""
    direction = 1.0 if contact.torque >= 0.0 else -1.0
    wanted = abs(contact.torque)
    capacity = contact.forward_capacity if direction > 0.0 else contact.backward_capacity
    friction_scale = contact.static_ratio
    if wanted < capacity:
        friction_scale = (
            contact.friction_scale
            if 0.0 < contact.friction_scale < friction_scale
            else friction_scale * wanted / capacity
        )
    # The torque is convex in the scale, so secants from the full scale never leave the range for
    # long; the last call's answer is a close first guess.
    last_scale, last_miss = contact.static_ratio, capacity - wanted
    for _ in range(ITERATIONS):
        miss = resisting_torque(machine, contact, direction, friction_scale) - wanted
        if abs(miss) <= 100.0 * PRECISION * capacity or miss == last_miss or wanted >= capacity:
            break
        better = friction_scale - miss * (friction_scale - last_scale) / (miss - last_miss)
        last_scale, last_miss = friction_scale, miss
        friction_scale = better if better > 0.0 else 0.0
    contact.friction_scale = friction_scale
