"""Synthetic logs of a winch on an elastic rope, integrated here without dynsim."""

import functools
from typing import NamedTuple

import numpy as np
from helpers import GRAVITY
from scipy.integrate import solve_ivp

RADIUS, INERTIA, MASS, SPEED, DAMPING = 0.25, 900.0, 5000.0, 1.0, 3000.0
FORCE, FRICTION_RADIUS = 60e3, 0.5  # of a disc brake with two pairs of surfaces
FRICTION, DELAY, RISE_TIME, STIFFNESS = 0.42, 0.18, 0.25, 1.2e6
TRUTH = {
    "brakes.main.friction": FRICTION,
    "brakes.main.delay": DELAY,
    "brakes.main.rise_time": RISE_TIME,
    "rope.stiffness": STIFFNESS,
}
# What an engineer might have written before the stop was recorded.
GUESS = """\
name = "Winch"  # in the yard

[drum]
diameter = "500 mm"
inertia = "900 kg*m^2"

[rope]
stiffness = "1 MN/m"  # from the catalogue
damping = "3 kN*s/m"

[load]
mass = "5 t"

[brakes.main]
type = "disc"
shaft = "drum"
pairs = 2
force = "60 kN"
outer_radius = "550 mm"
inner_radius = "450 mm"
friction = 0.35
delay = "120 ms"
rise_time = "0.2 s"

[stop]
direction = "lower"
hook_speed = "1 m/s"
"""


class Winch(NamedTuple):
    friction: float = FRICTION
    delay: float = DELAY
    rise_time: float = RISE_TIME
    stiffness: float = STIFFNESS
    mass: float = MASS
    speed: float = SPEED
    slowing: float = 0.0  # before the command

    def torque(self, time):
        level = np.clip((time - self.delay) / self.rise_time, 0.0, 1.0)
        return level * 2 * self.friction * FORCE * FRICTION_RADIUS

    def force(self, state):
        stretch = self.stiffness * (state[2] - state[0]) + DAMPING * (state[3] - state[1])
        return self.mass * (GRAVITY + self.slowing) + stretch


TRUE_WINCH = Winch()


class SlipsAgain(Exception):
    """The bounce would turn the drum again, which this integration does not follow."""


@functools.cache
def _lowering(winch):
    """Rope paid out, its rate, the load's descent and its rate; the drum stays where it stops."""

    def rates(time, state, turning):
        force = winch.force(state)
        drum = (force * RADIUS - winch.torque(time)) * RADIUS / INERTIA
        return [state[1], drum * turning, state[3], GRAVITY - force / winch.mass]

    def stopped(time, state, turning):
        return state[1]

    stopped.terminal = True
    options = {"method": "DOP853", "rtol": 1e-10, "atol": 1e-12, "dense_output": True}
    start = [0, winch.speed, 0, winch.speed]
    first = solve_ivp(rates, (0, 8), start, args=(1,), events=stopped, **options)
    rest = first.y[:, -1] * [1, 0, 1, 1]
    second = solve_ivp(rates, (first.t[-1], 12), rest, args=(0,), **options)
    if (winch.force(second.y) * RADIUS >= winch.torque(second.t)).any() or not first.status:
        raise SlipsAgain
    return first, second


def standstill(winch=TRUE_WINCH):
    return _lowering(winch)[0].t[-1]


def signals(time, winch=TRUE_WINCH):
    """Exact values at instants from the command. Motion is positive downward."""
    (first, second), stop, before = _lowering(winch), standstill(winch), np.minimum(time, 0)
    state = np.where(
        time < stop, first.sol(np.clip(time, 0, stop)), second.sol(np.clip(time, stop, 12))
    )
    force, faster = winch.force(state), -winch.slowing * before
    return {
        "speed": state[3] + faster,
        "position": state[2] + (winch.speed + faster / 2) * before,
        "acceleration": GRAVITY - force / winch.mass,
        "force": force,
        "drum": (state[1] + faster) / RADIUS,
        "torque": np.where(time < stop, winch.torque(time), force * RADIUS),
    }


def write_log(path, columns, delimiter=",", encoding="utf-8"):
    """`columns` holds the values under each heading."""
    rows = [[f"{value:.10g}" for value in row] for row in zip(*columns.values(), strict=True)]
    if delimiter == ";":
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    lines = [delimiter.join(row) for row in (list(columns), *rows)]
    path.write_text("\n".join(lines) + "\n", encoding=encoding)
    return path
