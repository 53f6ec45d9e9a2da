"""The rigid reference crane in closed form, with all torques at the brake's shaft."""

import math

from helpers import GRAVITY

RATIO, EFFICIENCY, ARM, MASS, TORQUE = 50.94, 0.85, 0.105, 12500.0, 373.0
FAST_INERTIA, DRUM_INERTIA = 0.72 + 0.30 + 0.19, 36.0
SPEED = 710 * math.pi / 30 / RATIO * ARM


def weight_torque(mass):
    return mass * GRAVITY * ARM / RATIO


def _terms(mass, direction):
    """Inertia, and the load's torque against the motion. The load's side carries the losses."""
    losses = 1 / EFFICIENCY if direction == "lift" else EFFICIENCY
    inertia = FAST_INERTIA + (DRUM_INERTIA + mass * ARM**2) / RATIO**2 * losses
    return inertia, weight_torque(mass) * losses * (1 if direction == "lift" else -1)


def deceleration(mass, direction, torque=TORQUE):
    inertia, load = _terms(mass, direction)
    return (torque + load) / inertia * ARM / RATIO


def torque_for(rate, mass, direction):
    """The brake torque that gives this deceleration of the hook."""
    inertia, load = _terms(mass, direction)
    return rate * RATIO / ARM * inertia - load
