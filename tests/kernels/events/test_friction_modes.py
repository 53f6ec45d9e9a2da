"""Sticking, slipping and sharing a load."""

import itertools
import math

import numpy as np
import pytest
from helpers import GRAVITY, case, events

import dynsim

METHODS = pytest.mark.parametrize("method", ["auto", "RK45", "DOP853", "LSODA", "Radau"])


def hanging(weight, **brake):
    chain = dynsim.Chain()
    chain.add_body("drum", 2.0, weight=-weight)
    chain.add_brake("brake", "drum", 100.0, **brake)
    return chain


@METHODS
@pytest.mark.parametrize("weight", [0.0, 99.0, 100.0])
def test_a_load_within_capacity_does_not_move_in_an_hour(weight, method):
    result = dynsim.simulate_chain(hanging(weight), 3600, method=method, output_step=10)
    assert not result["drum/angle"].any()
    assert result["brake/torque"] == pytest.approx(-weight)
    assert [event.kind for event in result.events] == ["brake on", "stick"]


@METHODS
def test_a_load_above_capacity_slips_at_the_analytic_rate(method):
    result = dynsim.simulate_chain(hanging(101.0), 10, method=method)
    assert result["drum/speed"] == pytest.approx(-0.5 * result.time, abs=1e-8)


def test_breakaway_takes_static_friction_and_sliding_the_lesser_one():
    chain = hanging(0.0, static_ratio=1.3)
    chain.add_torque("pull", "drum", 100.0, level=[(0, 0), (2, 2)])
    result = dynsim.simulate_chain(chain, 2.0)
    assert events(result, "brake", "slip") == [(pytest.approx(1.3), "slip", 1)]
    assert result["drum/speed"][-1] == pytest.approx(100 * (1 - 0.3**2) / 2 / 2.0)


@METHODS
def test_an_overload_of_a_few_milliseconds_still_slips(method):
    """Both crossings of the guard fall inside what would be one step."""
    chain = hanging(0.0)
    chain.add_torque("pull", "drum", 100.001, frequency=2.0)
    result = dynsim.simulate_chain(chain, 1.5, method=method, speed_scale=1e-3)
    half = math.acos(100 / 100.001) / 2.0
    assert 2 * half < 5e-3
    # Under a parabolic excess the slip lasts one and a half times as long as the excess.
    expected = [(math.pi / 4 - half, "slip", 1), (math.pi / 4 + 2 * half, "stick", 0)]
    found = events(result, "brake", "slip", "stick")[1:]
    assert found == [(pytest.approx(time, abs=2e-5), *rest) for time, *rest in expected]


@METHODS
def test_a_bounce_that_barely_passes_the_capacity_slips(method):
    chain = hanging(0.0)
    chain.add_body("load", 1.0, speed=1.00002)
    chain.add_spring("shaft", "drum", "load", 1e4)
    result = dynsim.simulate_chain(chain, 0.03, method=method, tolerance=1e-8)
    start = math.asin(1 / 1.00002) / 100
    assert events(result, "brake", "slip") == [(pytest.approx(start, abs=1e-6), "slip", 1)]


@METHODS
def test_two_shafts_that_stop_at_one_instant_both_stick(method):
    chain = dynsim.Chain()
    for name in "ab":
        chain.add_body(name, 1.0, speed=3.0)
        chain.add_brake(f"{name} brake", name, 2.0)
    result = dynsim.simulate_chain(chain, 3.0, method=method)
    for name in "ab":
        assert events(result, f"{name} brake", "stick") == [(pytest.approx(1.5), "stick", 0)]
        assert result[f"{name}/angle"][-1] == pytest.approx(2.25)
        assert result[f"{name}/speed"][-1] == 0


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_stuck_brakes_share_in_proportion_whatever_their_order(order):
    chain = dynsim.Chain()
    chain.add_body("fast", 1.0)
    chain.add_body("slow", 1.0, weight=120.0)
    chain.add_gear("gear", "fast", "slow", 4.0)
    brakes = [("a", "fast", 10.0), ("b", "fast", 30.0), ("c", "slow", 80.0)]
    for number in order:
        chain.add_brake(*brakes[number])
    result = dynsim.simulate_chain(chain, 1.0)
    assert [result[f"{name}/torque"][-1] for name in "abc"] == pytest.approx([5, 15, 40])
    assert result["slow/angle"][-1] == 0


def test_an_unloaded_gear_takes_no_share_of_a_held_load():
    result = dynsim.simulate(
        case("crane-rigid", {"brakes.service.shaft": "drum", "brakes.service.torque": "20 kN*m"})
    )
    assert result["brakes/service/torque"][-1] == pytest.approx(12500 * GRAVITY * 0.105)
    assert result["gearbox/torque"][-1] == pytest.approx(0, abs=1e-6)


def test_brakes_on_both_sides_of_a_weak_clutch_hold_only_what_it_passes():
    def run(weight):
        chain = dynsim.Chain()
        chain.add_body("motor", 1.0)
        chain.add_body("drum", 2.0, weight=weight)
        chain.add_clutch("clutch", "motor", "drum", 10.0)
        chain.add_brake("strong", "motor", 1000.0)
        chain.add_brake("weak", "drum", 50.0)
        return dynsim.simulate_chain(chain, 1.0)

    held, slipping = run(55.0), run(64.0)
    torques = [held[f"{name}/torque"][-1] for name in ("strong", "clutch", "weak")]
    assert torques == pytest.approx([10, 10, 45])
    assert held["drum/angle"][-1] == slipping["motor/angle"][-1] == 0
    assert slipping["drum/speed"][-1] == pytest.approx(4.0 / 2.0)


def test_a_weak_clutch_slips_rather_than_drag_a_held_shaft():
    chain = dynsim.Chain()
    chain.add_body("motor", 1.0)
    chain.add_body("drum", 2.0)
    chain.add_torque("drive", "motor", 30.0, level=[(0, 0), (1, 1)])
    chain.add_clutch("clutch", "motor", "drum", 10.0, static_ratio=1.5)
    chain.add_brake("brake", "drum", 20.0)
    result = dynsim.simulate_chain(chain, 1.0)
    assert events(result, "clutch", "slip") == [(pytest.approx(0.5), "slip", -1)]
    assert result["motor/speed"][-1] == pytest.approx(15 * (1 - 0.25) - 10 * 0.5)
    assert not result["drum/angle"].any()


@pytest.mark.parametrize(("torque", "gain"), [(30.0, 0.8), (-30.0, 0.8), (2.0, 1 / 0.6)])
def test_a_gear_loses_power_in_the_direction_it_flows(torque, gain):
    """Driving in both directions, and overhauled; the closed form is the gear law solved."""
    weight = -20.0 if torque > 0 else 0.0
    chain = dynsim.Chain()
    chain.add_body("fast", 1.0)
    chain.add_body("slow", 3.0, weight=weight)
    chain.add_gear("gear", "fast", "slow", 2.0, efficiency=0.8, reverse_efficiency=0.6)
    chain.add_torque("drive", "fast", torque)
    result = dynsim.simulate_chain(chain, 1.0)
    expected = (weight + 2 * gain * torque) / (3 + gain * 4)
    assert result["slow/speed"][-1] == pytest.approx(expected)
    assert result.summary.energy_residual < 1e-8


def test_a_band_holds_more_against_lowering_than_against_lifting():
    lower, lift = (
        dynsim.simulate(case("drawworks-band", {"stop.direction": way}))
        for way in ("lower", "lift")
    )
    sliding = lift["brakes/main/torque"][lift.time < lift.summary.braking_time]
    level = lift["brakes/main/level"][lift.time < lift.summary.braking_time]
    assert sliding == pytest.approx(2 * 24472.4 * level, rel=1e-5)
    # After the lift it holds a load that pulls the other way, far above its lifting torque.
    assert -lift["brakes/main/torque"][-1] > 2 * 24472.4 * 1.3
    assert lift["brakes/main/torque"][-1] == pytest.approx(-lower["brakes/main/torque"][-1])


def test_the_pads_of_a_held_band_are_in_equilibrium():
    result = dynsim.simulate(case("drawworks-band"))
    torque, tension = (result[f"brakes/main/pad_{name}"][-1, 0] for name in ("torque", "tension"))
    assert 2 * torque.sum() == pytest.approx(result["brakes/main/torque"][-1])
    steps = np.diff(tension, prepend=50e3)
    assert torque == pytest.approx(steps * 0.725 * math.cos(math.radians(4.9)))
