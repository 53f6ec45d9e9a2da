"""A winch with round numbers, for hand calculations. All its constants are at the hook, in SI."""

from helpers import GRAVITY

import dynsim

RADIUS, SPEED = 0.5, 2.0
MASS, DRUM_MASS, BRAKE_FORCE = 2000.0, 4000.0, 40e3
MOVING, WEIGHT = MASS + DRUM_MASS, MASS * GRAVITY
FALLING, SLOWING = WEIGHT / MOVING, (BRAKE_FORCE - WEIGHT) / MOVING

WINCH = {
    "drum": {"diameter": "1 m", "inertia": "1000 kg*m^2"},
    "load": {"mass": "2000 kg"},
    "brakes": {"main": {"type": "torque", "shaft": "drum", "torque": "20 kN*m"}},
    "stop": {"direction": "lower", "hook_speed": "2 m/s"},
    "solver": {"tolerance": 1e-9},
}
# The same inertia, half of it in a rotor on the drum's shaft.
MOTOR = {"motor.inertia": "500 kg*m^2", "drum.inertia": "500 kg*m^2"}


def winch(*changes):
    return dynsim.load_scenario(WINCH, {k: v for change in changes for k, v in change.items()})


def run(*changes):
    """Simulate the changed winch. Every run must keep its energy balance."""
    result = dynsim.simulate(winch(*changes))
    assert result.summary.energy_residual < 1e-4
    return result


def event_time(result, kind, part=None):
    return next(e.time for e in result.events if e.kind == kind and part in (None, e.part))


def heavy_rope(masses, damping_ratio=0.0):
    """500 m of rope that weighs as much as the load. Waves run at 2500 m/s; k is 50 kN/m."""
    rope = {"axial_stiffness": "25 MN", "mass_per_metre": "4 kg/m", "length": "500 m"}
    return {"rope": {**rope, "masses": masses, "damping_ratio": damping_ratio}}
