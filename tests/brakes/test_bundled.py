"""Each type of brake stops a bundled hoist in the time of its closed form."""

import math

import pytest
from brake_rig import DIRECTIONS
from helpers import GRAVITY
from scipy.integrate import dblquad

import dynsim

PITCH = math.radians(9.8)


def worn_pad_radius():
    def moment(power):
        def stress(radius, angle):
            return (1 + 0.5 * (radius * math.cos(angle) - 0.13) / 0.07) * radius**power

        return dblquad(stress, 0, math.radians(20), 0.13, 0.2)[0]

    return moment(1) / moment(0)


def padded_bands(sense):
    slope = math.tan(math.asin(0.725 / 0.755 * math.sin(math.atan(0.3)))) * math.tan(PITCH / 2)
    ratio = ((1 + slope) / (1 - slope)) ** (22 * sense)
    return 2 * 50e3 * abs(ratio - 1) * 0.755 * math.cos(PITCH / 2)


TORQUES = {
    "gearmotor-hoist": lambda sense: 32.0,
    "crane-12t": lambda sense: 373.0,
    "crane-disc": lambda sense: 2 * 0.4 * 3e3 * worn_pad_radius(),
    "winch-enveloping": lambda sense: 6 * 7.0,
    "drawworks": padded_bands,
    "drawworks-outer-pair": lambda sense: 1e5 * 0.755 * abs(math.expm1(sense * 0.3 * 22 * PITCH)),
}
RIGID = {
    "crane-12t": [
        f"{part}.{key}"
        for part in ("coupling", "gearbox", "rope")
        for key in ("stiffness", "damping")
    ],
    "drawworks": ["rope.stiffness", "rope.damping_ratio"],
}


def closed_form(scenario, torque, sense):
    """A rigid hoist under a delay and a linear rise, with the load's side pulling throughout."""
    (brake,), gearbox, rope = scenario.brakes.values(), scenario.gearbox, scenario.rope
    lines, sheave = (rope.reeving, rope.sheave_factor) if rope else (1, 1.0)
    # Each line pulls one sheave factor more than the one before, going the way the rope runs.
    sheaves = lines / sum(sheave ** (sense * line) for line in range(1, lines + 1))
    ratio, gears = (gearbox.ratio, gearbox.efficiency**sense) if gearbox else (1.0, 1.0)
    radius, mass = scenario.drum.diameter / (2 * ratio * lines), scenario.load.mass * sheaves
    inertia = sum(part.moment for part in (scenario.motor, scenario.coupling, gearbox) if part)
    inertia += gears * (scenario.drum.moment / ratio**2 + mass * radius**2)
    load = sense * gears * mass * GRAVITY * radius
    speed = scenario.stop.motor_speed or scenario.stop.hook_speed / radius
    momentum = inertia * speed + load * brake.delay
    left = momentum + (load - torque / 2) * brake.rise_time
    if left > 0:
        return brake.delay + brake.rise_time + left / (torque - load)
    rate = torque / brake.rise_time
    return brake.delay + (load + math.sqrt(load**2 + 2 * rate * momentum)) / rate


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("name", TORQUES)
def test_bundled_hoist_stops_in_the_time_of_its_closed_form(name, direction):
    keys = {"stop.direction": direction, **dict.fromkeys(RIGID.get(name, ()))}
    scenario, sense = dynsim.load_scenario(name, keys), 1 if direction == "lower" else -1
    summary = dynsim.simulate(scenario).summary
    assert summary.outcome == "held"
    expected = closed_form(scenario, TORQUES[name](sense), sense)
    assert summary.braking_time == pytest.approx(expected, 1e-6)
