"""Whole machines against published results."""

import numpy as np
import pytest
from helpers import GRAVITY

import dynsim


@pytest.mark.parametrize(
    ("time", "angle", "temperature", "power"),
    [
        (0.125, 1.776147, 458.0190, 677.851),
        (0.25, 2.363931, 490.6933, 54.5334),
        (1.0, 2.562278, 493.1498, 0.0),
    ],
)
def test_a_warming_eddy_current_brake_follows_modelica(time, angle, temperature, power):
    """Modelica Standard Library, Rotational.Examples.EddyCurrentBrake, its published results."""
    chain = dynsim.Chain()
    chain.add_body("rotor", 1.0, speed=20.0)
    chain.add_eddy_current_brake(
        "brake", "rotor", 100.0, 10.0, heat_capacity=1.0, temperature_coefficient=0.00392
    )
    result = dynsim.simulate_chain(chain, time)
    assert result["rotor/angle"][-1] == pytest.approx(angle, 1e-5)
    assert 293.15 + result.summary.parts["brake"].energy == pytest.approx(temperature, 1e-5)
    loss = -result["brake/torque"][-1] * result["rotor/speed"][-1]
    assert loss == pytest.approx(power, 1e-4, abs=1e-5)


def test_the_inclined_hoist_has_the_printed_pull_out_of_balance_and_brake_torque():
    """The Nanyangmiao mine's calculation, in kgf; the empty side is at the top of the shaft."""
    at_top = {"counterweight.rope_length": "0.5 m", "stop.time_limit": "1 ms"}
    result = dynsim.simulate(dynsim.load_scenario("inclined-hoist", at_top))
    pull = result["rope/top_force"][0] / GRAVITY
    assert pull == pytest.approx(4769.1, 1e-3)
    assert pull - result["counterweight_rope/top_force"][0] / GRAVITY == pytest.approx(2489.3, 1e-3)
    one_stage = dynsim.load_scenario("inclined-hoist", {"brakes.main.first_stage": 1})
    torque = dynsim.simulate(one_stage).summary.brakes["main"].peak_torque
    assert torque / GRAVITY == pytest.approx(20367, 1e-3)


def test_a_rope_stretches_as_in_the_wire_rope_users_manual():
    """60.96 m of 12.7 mm rope under 23.665 kN: 0.65 ft, with the modulus for a light load."""
    scenario = {
        "drum": {"diameter": "1 m", "inertia": "100 kg*m^2"},
        "rope": {"axial_stiffness": f"{93.08e9 * 77.9e-6} N", "length": "60.96 m"},
        "load": {"mass": f"{23665 / GRAVITY} kg"},
        "faults": {"jam": {"type": "jammed-drum"}},
        "stop": {"direction": "lower", "hook_speed": "0.5 m/s"},
    }
    result = dynsim.simulate(dynsim.load_scenario(scenario, {"rope.damping_ratio": 0}))
    compliance = np.polyfit(result["rope/force"], -result["load/position"], 1)[0]
    assert 23665 * compliance / 0.3048 == pytest.approx(0.65, abs=0.005)
