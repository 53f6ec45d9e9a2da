"""Synthetic logs of a winch on an elastic rope, integrated here without dynsim."""

import functools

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


@functools.cache
def _lowering():
    """Rope paid out, its rate, the load's descent and its rate; the drum stays where it stops."""

    def rates(time, state, turning):
        level = min(max((time - DELAY) / RISE_TIME, 0.0), 1.0)
        brake = level * 2 * FRICTION * FORCE * FRICTION_RADIUS
        force = _rope_force(state)
        drum = (force * RADIUS - brake) * RADIUS / INERTIA
        return [state[1], drum * turning, state[3], GRAVITY - force / MASS]

    def stopped(time, state, turning):
        return state[1]

    stopped.terminal = True
    options = {"method": "DOP853", "rtol": 1e-10, "atol": 1e-12, "dense_output": True}
    first = solve_ivp(rates, (0, 9), [0, SPEED, 0, SPEED], args=(1,), events=stopped, **options)
    rest = first.y[:, -1] * [1, 0, 1, 1]
    second = solve_ivp(rates, (first.t[-1], 9), rest, args=(0,), **options)
    assert _rope_force(second.y).max() * RADIUS < 2 * FRICTION * FORCE * FRICTION_RADIUS
    return first, second


def _rope_force(state):
    return MASS * GRAVITY + STIFFNESS * (state[2] - state[0]) + DAMPING * (state[3] - state[1])


def signals(time):
    """Exact values at instants from the command. Motion is positive downward."""
    first, second = _lowering()
    stop = first.t[-1]
    state = np.where(
        time < stop, first.sol(np.clip(time, 0, stop)), second.sol(np.maximum(time, stop))
    )
    return {
        "speed": state[3],
        "position": state[2] + SPEED * np.minimum(time, 0),
        "force": _rope_force(state),
        "drum": state[1] / RADIUS,
    }


def write_log(path, columns, delimiter=",", encoding="utf-8"):
    """`columns` holds the values under each heading."""
    rows = [[f"{value:.10g}" for value in row] for row in zip(*columns.values(), strict=True)]
    if delimiter == ";":
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    lines = [delimiter.join(row) for row in (list(columns), *rows)]
    path.write_text("\n".join(lines) + "\n", encoding=encoding)
    return path
