"""A rigid, lossless hoist on which to try brakes, and a sample brake of each type."""

from helpers import GRAVITY
from scipy.integrate import quad

import dynsim

INERTIA, MASS, RADIUS, HOOK_SPEED = 50.0, 100.0, 0.25, 2.0
SPEED = HOOK_SPEED / RADIUS
LOAD = MASS * GRAVITY * RADIUS
DIRECTIONS = ("lower", "lift")

TORQUE = {"type": "torque", "torque": "700 N*m"}
SHOE = {
    "type": "shoe",
    "diameter": "0.4 m",
    "wrap": "1.4 rad",
    "width": "0.1 m",
    "force": "5 kN",
    "friction": 0.35,
}
SHOE_LEVER = {"force_arm": "0.5 m", "normal_arm": "0.25 m", "friction_arm": "0.15 m"}
DISC = {
    "type": "disc",
    "outer_radius": "0.3 m",
    "inner_radius": "0.18 m",
    "pairs": 2,
    "force": "4 kN",
    "friction": 0.4,
}
ENVELOPING = {
    "type": "enveloping",
    "diameter": "0.16 m",
    "eccentricity": "2 mm",
    "crank_torque": "100 N*m",
    "contact_angle": "1.3 rad",
    "friction": 0.3,
}
BAND = {
    "type": "band",
    "diameter": "0.8 m",
    "pads": 10,
    "wrap": "4 rad",
    "pad_width": "0.1 m",
    "force": "2 kN",
    "friction": 0.3,
}
BAND_LEVER = {"force_arm": "0.3 m", "slack_arm": "0.2 m"}


def rig(brake, direction="lower", **keys):
    """The hoist with one brake, named "main"; `keys` change it, and None removes one."""
    brake = {name: value for name, value in {**brake, **keys}.items() if value is not None}
    return dynsim.load_scenario(
        {
            "drum": {"diameter": f"{2 * RADIUS} m", "inertia": f"{INERTIA} kg*m^2"},
            "load": {"mass": f"{MASS} kg"},
            "brakes": {"main": {"shaft": "drum", **brake}},
            "stop": {"direction": direction, "hook_speed": f"{HOOK_SPEED} m/s"},
            "solver": {"tolerance": 1e-10},
        }
    )


def stop_time(torque, direction):
    """Newton's law for the rig. `torque` is a number, or a function of the drum's speed."""
    at = torque if callable(torque) else lambda speed: torque
    load = LOAD if direction == "lower" else -LOAD
    return quad(lambda speed: (INERTIA + MASS * RADIUS**2) / (at(speed) - load), 0, SPEED)[0]
