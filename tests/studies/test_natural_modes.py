import math

import numpy as np
import pytest
from helpers import case
from plain_winch import DRUM_MASS, MASS, MOTOR, heavy_rope, winch
from scipy.optimize import brentq
from terminal import refusal, succeeds

import dynsim
from dynsim.studies.natural_modes import natural_modes

ROPE = {"rope.stiffness": "2 MN/m", "rope.damping_ratio": 0.03}


def hertz(stiffness, mass):
    return math.sqrt(stiffness / mass) / math.tau


def test_two_masses_swing_against_each_other_until_the_brake_holds_one():
    modes = natural_modes(winch(ROPE))
    assert modes["held/frequency"] == pytest.approx([hertz(2e6, MASS)])
    assert modes["held/damping_ratio"] == pytest.approx([0.03])
    assert modes["open/frequency"] == pytest.approx([hertz(2e6, 1 / (1 / MASS + 1 / DRUM_MASS))])
    assert modes["body"].tolist() == ["drum", "load"]
    assert modes["open/shape"][0] == pytest.approx([-MASS / DRUM_MASS, 1])
    assert modes["held/shape"][0] == pytest.approx([0, 1])


def test_the_rotor_of_a_held_crane_rings_on_its_coupling_alone():
    summary = natural_modes(case("crane-elastic")).summary.held
    assert summary.strained_parts == ["rope", "coupling", "gearbox"]
    assert summary.frequencies[1] == pytest.approx(hertz(20e3, 0.72))


def test_a_geared_rotor_counts_with_the_square_of_the_ratio():
    geared = {"motor.inertia": "2 kg*m^2", "gearbox.ratio": 20, "gearbox.efficiency": 0.9}
    clutch = {"coupling.inertia": "1 kg*m^2", "clutch.torque": "5 kN*m", "rope.sheave_factor": 1.05}
    modes = natural_modes(winch(ROPE, geared, clutch))
    turning = DRUM_MASS + 3 * (20 / 0.5) ** 2
    assert modes["open/frequency"] == pytest.approx([hertz(2e6, 1 / (1 / MASS + 1 / turning))])


def test_the_frequencies_of_a_heavy_rope_converge_as_the_square_of_its_masses():
    starts = np.arange(3) * math.pi
    roots = [brentq(lambda x: x * math.tan(x) - 1, start, start + 1.5) for start in starts]
    exact = np.array(roots) * 2500 / 500 / math.tau
    coarse, fine = (
        abs(natural_modes(winch(heavy_rope(masses)))["held/frequency"][:3] / exact - 1)
        for masses in (20, 40)
    )
    assert coarse.max() < 0.01
    assert coarse / fine == pytest.approx(4, 0.02)


def test_a_string_on_a_held_hook_has_the_odd_harmonics_of_a_rod():
    string = {"length": "1000 m", "mass_per_metre": "30 kg/m", "axial_stiffness": "750 MN"}
    modes = natural_modes(winch({"string": string}))
    quarter_wave = 5000 / (4 * 1000)
    assert modes["held/frequency"][:3] == pytest.approx(np.array([1, 3, 5]) * quarter_wave, 0.01)
    assert modes["held/frequency"][4] == pytest.approx(9 * quarter_wave, 0.03)
    assert "above the first 5" in modes.summary.warnings[0]
    assert modes["held/damping_ratio"][0] == pytest.approx(0.02, 1e-3)


def test_a_load_on_a_girder_has_the_two_roots_of_its_quadratic():
    girder = {"structure": {"type": "girder", "mass": "3 t", "stiffness": "5 MN/m"}}
    squares = np.roots([3000 * MASS, -(MASS * 7e6 + 3000 * 2e6), 5e6 * 2e6])
    expected = np.sqrt(np.sort(squares)) / math.tau
    assert natural_modes(winch(ROPE, girder))["held/frequency"] == pytest.approx(expected)


def test_each_side_of_a_held_drum_bounces_on_its_own_rope():
    other = {"rope.length": "10 m", "counterweight": {"mass": "1 t", "rope_length": "40 m"}}
    summary = natural_modes(winch(ROPE, other)).summary.held
    assert summary.frequencies == pytest.approx([hertz(0.5e6, 1000), hertz(2e6, MASS)])
    assert summary.strained_parts == ["counterweight rope", "rope"]


@pytest.mark.parametrize("name", ["crane-12t", "deep-hoist", "drawworks-trip"])
def test_the_simulated_load_bounces_at_the_first_held_frequency(name):
    scenario = dynsim.load_scenario(name, {"stop.hook_speed": "0.2 m/s"})
    period = 1 / natural_modes(scenario).summary.held.frequencies[0]
    result = dynsim.simulate(
        dynsim.load_scenario(scenario, {"stop.settle_time": f"{9 * period} s"})
    )
    late = result.time > result.time[-1] - 5 * period
    speed = result["load/speed"][late]
    crossings = result.time[late][1:][(speed[:-1] < 0) & (speed[1:] >= 0)]
    assert np.diff(crossings).mean() == pytest.approx(period, 0.005)


def test_brakes_with_a_trigger_hold_only_when_named():
    scenario = dynsim.load_scenario("grab-crane", {"gearbox.stiffness": "0.1 MN*m/rad"})
    service, safety = (natural_modes(scenario, held=held).summary for held in (None, ["safety-1"]))
    assert service.held_brakes == ["service-1", "service-2"]
    assert service.held.strained_parts[0] == "gearbox"
    assert service.held.frequencies[0] < hertz(0.1e6 / 0.2**2, 7250)
    assert safety.held.frequencies[0] == pytest.approx(hertz(0.1e6, 1.2 * 52.57**2))


def test_a_rigid_hoist_has_no_modes():
    summary = natural_modes(winch(MOTOR)).summary
    assert summary.open.frequencies == summary.held.frequencies == []


def test_the_command_prints_saves_and_plots_the_modes(tmp_path):
    file, picture = tmp_path / "modes.h5", tmp_path / "modes.png"
    text = succeeds("modes", "drawworks-trip", "-o", file, "--plot", picture).out
    printed = succeeds("modes", "drawworks-trip", "--json").json()["held"]["frequencies"]
    assert dynsim.load_result(file)["held/frequency"].tolist() == printed
    assert f"{printed[0]:.4g} Hz" in text
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert "no such friction brake" in refusal("modes", "drawworks-trip", "--held", "auxiliary")
