"""Published worked examples, simulated as stops."""

import math

import pytest

import dynsim


def winch(mass, diameter, inertia, speed, torque, direction="lower", **more):
    return {
        "gravity": "9.81 m/s^2",
        "drum": {"diameter": f"{diameter} m", "inertia": f"{inertia} kg*m^2"},
        "load": {"mass": f"{mass} kg"},
        "brakes": {"brake": {"type": "torque", "shaft": "drum", "torque": f"{torque} N*m"}},
        "stop": {"direction": direction, "hook_speed": f"{speed} m/s"},
        **more,
    }


def test_a_lowered_load_stops_in_the_set_distance():
    """FOSSEE textbook companion 764, example 12.3: 22686 N m stops it in 0.5 m, with 15124 J."""
    summary = dynsim.simulate(winch(2500, 1.5, 24.5, 1.5, 22686)).summary
    assert summary.braking_distance == pytest.approx(0.5, rel=1e-4)
    assert summary.braking_time == pytest.approx(2 * 0.5 / 1.5, rel=1e-4)
    assert summary.brakes.brake.energy == pytest.approx(15124, rel=1e-4)


def test_a_flywheel_stops_in_the_set_time():
    """The same source, example 12.1: 3454.36 N m stops it in 1.5 s, with 94956.72 J."""
    chain = dynsim.Chain()
    chain.add_body("flywheel", 7200 * 0.2 * math.pi * 0.5**4 / 2, speed=350 * math.pi / 30)
    chain.add_brake("brake", "flywheel", 3454.36)
    result = dynsim.simulate_chain(chain, 2.0)
    assert result.events[-1][:2] == (pytest.approx(1.5, rel=1e-5), "stick")
    assert result.summary.parts.brake.energy == pytest.approx(94956.72, rel=1e-6)


def test_a_rigid_rope_carries_weight_plus_inertia():
    """physics-tutorial.net, elevator cable: 1400 kg stopped from 10 m/s in 40 m pull 15484 N."""
    summary = dynsim.simulate(winch(1400, 2, 100, 10, 15484 + 100 * 1.25)).summary
    assert summary.braking_distance == pytest.approx(40, rel=1e-9)
    assert summary.peak_rope_force == pytest.approx(15484, rel=1e-9)
    assert [summary.peak_deceleration, summary.mean_deceleration] == pytest.approx([1.25, 1.25])


def test_the_fast_line_of_ten_lines_carries_the_published_share():
    """API RP 9B, 14th edition, addendum 1: factor 0.123 at a hook load of 1779.3 kN."""
    steady = {
        "rope": {"reeving": 10, "sheave_factor": 1.04},
        "motor": {"inertia": "10 kg*m^2", "drop_out": "1 s"},
    }
    scenario = winch(1779.3e3 / 9.81, 2, 100, 0.5, 4e5, "lift", **steady)
    result = dynsim.simulate(dynsim.load_scenario(scenario, {"brakes.brake.delay": "1 s"}))
    fast_line = result["gearbox/torque"][500]  # on a radius of 1 m
    assert round(fast_line / 1779.3e3, 3) == 0.123
    assert fast_line == pytest.approx(218.85e3, rel=3e-3)  # printed from the rounded factor
    assert result.summary.peak_line_force >= fast_line * (1 - 1e-12)


def test_a_jam_adds_the_published_stress_to_the_weight():
    """askfilo.com, a rope that jams: 210.8 MPa, which is the rise above the static stress."""
    area = math.pi * 0.01**2
    jam = {
        "rope": {"stiffness": f"{205e9 * area / 8} N/m"},
        "faults": {"jam": {"type": "jammed-drum"}},
        "brakes": {},
    }
    summary = dynsim.simulate(winch(9500 / 9.81, 0.5, 10, 0.75, 1, **jam)).summary
    assert (summary.peak_rope_force - 9500) / area == pytest.approx(210.8e6, rel=2e-4)
    assert summary.peak_travel == pytest.approx(8.23e-3, rel=1e-3)
    assert summary.min_rope_force == 0
    assert summary.energy_residual < 1e-4
