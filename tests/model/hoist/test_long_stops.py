"""What is already on before a stop, and what changes while the hook travels."""

import math

import numpy as np
import pytest
from helpers import GRAVITY
from plain_winch import BRAKE_FORCE, MOTOR, MOVING, SLOWING, SPEED, WEIGHT, run, winch
from scipy.optimize import brentq

import dynsim

EDDY = {"type": "eddy-current", "torque": "40 N*m", "critical_speed": "30 rad/s"}
WATER = {"type": "hydrodynamic", "torque": "900 N*m", "rated_speed": "90 rad/s"}
DRIVEN = {
    "motor": {"inertia": "2 kg*m^2", "drop_out": "5 s"},
    "coupling": {"inertia": "1 kg*m^2", "stiffness": "50 kN*m/rad", "backlash": "1 deg"},
    "gearbox": {"ratio": 20, "efficiency": 0.9, "stiffness": "5 MN*m/rad", "backlash": "0.2 deg"},
    "brakes.main.delay": "5 s",
    "stop.time_limit": "1 s",
}
STOP = {"action": "stop"}
JAM = {
    "drum": {"diameter": "5 m", "inertia": "1e5 kg*m^2"},
    "rope": {"axial_stiffness": "110 MN", "length": "1000 m", "mass_per_metre": "9.6 kg/m"},
    "load": {"mass": "20 t"},
    "faults": {"jam": {"type": "jammed-drum"}},
    "stop": {"direction": "lower", "hook_speed": "3 m/s"},
}


@pytest.mark.parametrize("direction", ["lower", "lift"])
@pytest.mark.parametrize("shaft", ["motor", "coupling", "drum"])
@pytest.mark.parametrize("brake", [EDDY, WATER])
def test_the_motor_and_an_auxiliary_brake_share_the_steady_load(brake, shaft, direction):
    result = run(DRIVEN, {"brakes.aux": {**brake, "shaft": shaft}, "stop.direction": direction})
    assert result.summary.brakes["aux"].energy > 1
    assert np.ptp(result["load/speed"]) < 1e-6 * SPEED
    assert np.ptp(result["coupling/torque"]) < 1e-3


@pytest.mark.parametrize("switch", [0.6, 3.0])
def test_a_drawworks_runs_on_to_its_limit_switch_at_a_steady_speed(switch):
    at = f"{-switch} m"
    changes = {"motor.trigger.position": at, "brakes.main.trigger.position": at}
    changes |= {"duty": None, "motor.inertia": "200 kg*m^2"}
    summary = dynsim.simulate(dynsim.load_scenario("drawworks-trip", changes)).summary
    assert summary.outcome == "held"
    assert summary.stopping_distance == pytest.approx(switch + 0.51, abs=0.01)


def test_an_auxiliary_brake_that_the_clutch_could_not_drive_comes_on_at_the_command():
    clutched = {**MOTOR, "coupling.inertia": "0 kg*m^2", "clutch.torque": "10 kN*m"}
    water = {**WATER, "shaft": "drum", "rated_speed": "4 rad/s"}
    summary = run(clutched, {"brakes.aux": water, "stop.direction": "lift"}).summary
    assert any("comes on only at the command" in warning for warning in summary.warnings)


@pytest.mark.parametrize("rope", [{"stiffness": "0.5 MN/m"}, {"axial_stiffness": "20 MN"}])
def test_a_duty_follows_the_ropes_length_however_its_stiffness_is_given(rope):
    rope = {"rope": {**rope, "length": "40 m", "damping_ratio": 0.02}}
    duty = {"duty.operations": [{"action": "lift", "distance": "36 m"}, STOP]}
    found = dynsim.simulate_duty(winch(rope, duty))["peak_rope_force"][0]
    short = {"rope": {"stiffness": "5 MN/m", "length": "4 m", "damping_ratio": 0.02}}
    assert found == pytest.approx(run(short, {"stop.direction": "lift"}).summary.peak_rope_force)


@pytest.mark.parametrize(
    ("rise", "lost"),
    [
        ({}, 0.0),
        # The ramp passes the holding level, and adds the rest in the time that is left.
        ({"rise_time": "0.4 s"}, 0.4 * (1 + WEIGHT / BRAKE_FORCE) / 2),
        ({"time_constant": "0.02 s"}, 0.02),
    ],
)
def test_a_stop_starts_from_the_force_that_held_the_speed(rise, lost):
    timing = {f"brakes.main.{key}": value for key, value in {"delay": "0.3 s", **rise}.items()}
    duty = {"duty.operations": [{"action": "lower", "distance": "5 m", "brake": "main"}, STOP]}
    result = dynsim.simulate_duty(winch(timing, duty))
    assert result["braking_time"][0] == pytest.approx(0.3 + lost + SPEED / SLOWING)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("drawworks", {}),
        ("drawworks", {"brakes.main.contact": "elastic", "brakes.main.pads": 6}),
        ("drawworks-trip", {"rope.total_length": "450 m"}),
        ("deep-hoist", {"rope.mass_per_metre": "0.01 kg/m", "rope.total_length": "1900 m"}),
    ],
)
def test_every_kind_of_brake_keeps_the_speed_through_its_delay(name, changes):
    duty = {"duty": {"operations": [{"action": "lower", "brake": "main"}, STOP]}}
    waiting = {"brakes.main.delay": "9 s", "stop.time_limit": "0.5 s"}
    scenario = dynsim.load_scenario(name, changes | duty | waiting)
    travel = dynsim.simulate_duty(scenario)["peak_travel"][0]
    assert travel == pytest.approx(0.5 * scenario.stop.hook_speed, rel=0.03)


def test_the_margin_and_the_top_force_follow_the_rope_that_a_long_stop_pays_out():
    rope = {"stiffness": "50 MN/m", "mass_per_metre": "4 kg/m", "length": "100 m", "masses": 1}
    fast = {"stop.hook_speed": "15 m/s", "rope.damping_ratio": 0.3}
    result = run({"rope": rope}, fast)
    summary = result.summary
    hanging = WEIGHT + 4 * (100 - summary.final_position) * GRAVITY
    assert -summary.final_position > 40
    assert summary.holding_margin == pytest.approx(BRAKE_FORCE / hanging, rel=1e-4)
    assert result["rope/top_force"][-1] == pytest.approx(hanging, rel=1e-4)
    slowing = (BRAKE_FORCE - hanging) / (MOVING + 400)
    assert summary.highest_rope_force == pytest.approx(hanging * (1 + slowing / GRAVITY), 0.15)
    late = np.searchsorted(result.time, summary.braking_time) - 5
    assert result["rope/top_force"][late] == pytest.approx(hanging * (1 + slowing / GRAVITY), 1e-3)


def test_a_balanced_hoist_has_a_load_to_hold_once_its_ropes_differ():
    rope = {"stiffness": "50 MN/m", "mass_per_metre": "4 kg/m", "length": "100 m", "masses": 1}
    other = {"counterweight": {"mass": "2 t", "rope_length": "100 m"}, "stop.direction": "lift"}
    summary = run({"rope": {**rope, "damping_ratio": 0.3}}, other).summary
    unbalance = 2 * 4 * summary.final_position * GRAVITY
    assert summary.holding_margin == pytest.approx(BRAKE_FORCE / unbalance, rel=2e-3)


def modal_peaks(count=400, ratio=0.02):
    """The peak forces at the hook and at the top of JAM's rope, as a sum of its exact modes."""
    roots = [
        brentq(lambda x: x * math.tan(x) - 0.48, n * math.pi, (n + 0.5) * math.pi - 1e-9)
        for n in range(count)
    ]
    roots, time = np.array(roots), np.linspace(0, 6, 6001)[:, None]
    rates = roots * math.sqrt(110e6 / 9.6) / 1000
    masses = 9600 * (0.5 - np.sin(2 * roots) / (4 * roots)) + 20e3 * np.sin(roots) ** 2
    speeds = 3 * (9600 * (1 - np.cos(roots)) / roots + 20e3 * np.sin(roots)) / masses
    swings = speeds / rates * np.exp(-ratio * rates * time) * np.sin(rates * time)
    forces = 110e3 * roots * swings
    return (forces @ np.cos(roots)).max() + 20e3 * GRAVITY, forces.sum(1).max() + 29.6e3 * GRAVITY


def test_the_peaks_of_a_jam_converge_on_the_sum_of_equally_damped_modes():
    exact = np.array(modal_peaks())
    assert exact == pytest.approx([392e3, 534e3], rel=5e-3)
    errors = []
    for masses in (20, 80, 160):
        summary = dynsim.simulate(dynsim.load_scenario(JAM, {"rope.masses": masses})).summary
        errors.append(
            np.abs([summary.peak_rope_force, summary.highest_rope_force] / exact - 1).max()
        )
    assert 0.05 > errors[0] > errors[1] > errors[2]
    assert errors[2] < 0.01


@pytest.mark.parametrize("load", ["0.1 t", "20 t", "2000 t"])
def test_every_mode_of_a_rope_has_the_given_damping_ratio(load):
    changes = {"load.mass": load, "rope.damping_ratio": 0.03}
    held = dynsim.natural_modes(dynsim.load_scenario("deep-hoist", changes)).summary.held
    assert held.damping_ratios[:-1] == pytest.approx([0.03] * (len(held.frequencies) - 1))


@pytest.mark.parametrize("end_mass", ["0 t", "3 t"])
def test_so_has_every_mode_of_a_drill_string(end_mass):
    string = {"length": "900 m", "mass_per_metre": "2 kg/m", "axial_stiffness": "50 MN"}
    held = dynsim.natural_modes(winch({"string": {**string, "end_mass": end_mass}})).summary.held
    assert held.damping_ratios[:20] == pytest.approx([0.02] * 20)


@pytest.mark.parametrize(("falls", "lines_on_the_crown"), [(4, 6), (8, 10), (16, 20)])
def test_a_derrick_carries_the_falls_and_both_ends_of_each_rope(falls, lines_on_the_crown):
    derrick = {"type": "derrick", "mass": "20 kg", "stiffness": "3 MN/m", "damping": "9 kN*s/m"}
    result = run(
        {"structure": derrick, "rope": {"stiffness": "2 MN/m", "reeving": 4, "falls": falls}}
    )
    slope = np.polyfit(result["rope/force"], -3e6 * result["structure/position"], 1)[0]
    assert slope == pytest.approx(lines_on_the_crown / falls, rel=0.01)
