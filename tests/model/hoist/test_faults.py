"""Triggers and faults."""

import math

import numpy as np
import pytest
from helpers import GRAVITY
from plain_winch import (
    BRAKE_FORCE,
    FALLING,
    MOTOR,
    MOVING,
    SLOWING,
    SPEED,
    WEIGHT,
    event_time,
    run,
)

import dynsim
from dynsim.errors import InputError
from dynsim.model.hoist.assembly import Hoist
from dynsim.scenario.dotted_keys import replaced
from dynsim.scenario.loading import bundled_scenarios

EDDY = {"type": "eddy-current", "shaft": "drum", "torque": "5 kN*m", "critical_speed": "4 rad/s"}
NEVER = {"overspeed": "50 m/s"}
LIFT = {"stop.direction": "lift"}


def free_fall(distance):
    return (math.sqrt(SPEED**2 + 2 * FALLING * distance) - SPEED) / FALLING


@pytest.mark.parametrize(
    ("trigger", "time"),
    [
        ({"time": "3 s"}, 3.0),
        ({"overspeed": "12 m/s"}, 10 / FALLING),
        ({"position": "-20 m"}, free_fall(20)),
        ({"time": "3 s", "overspeed": "12 m/s", "position": "-1 m"}, free_fall(1)),
    ],
)
def test_a_brake_waits_for_the_first_of_its_triggers(trigger, time):
    summary = run({"brakes.main.trigger": trigger, "brakes.main.delay": "0.1 s"}).summary
    free = time + 0.1
    assert summary.braking_time == pytest.approx(free + (SPEED + FALLING * free) / SLOWING)
    assert summary.outcome == "held"


def test_a_brake_that_trips_late_and_at_once_is_given_its_time():
    for speed in np.linspace(8, 10, 9):
        summary = run({"brakes.main.trigger.overspeed": f"{speed} m/s"}).summary
        assert summary.braking_time == pytest.approx((speed - SPEED) / FALLING + speed / SLOWING)


def test_overspeed_catches_a_lifted_load_that_falls_back():
    result = run({"brakes.main.trigger.overspeed": "3 m/s", "stop.direction": "lift"})
    assert result.summary.braking_time == pytest.approx((SPEED + 3) / FALLING + 3 / SLOWING)


def test_a_limit_switch_drops_the_motor_and_sets_the_brake():
    switch = {"position": "7 m"}
    result = run(MOTOR, {"motor.trigger": switch, "brakes.main.trigger": switch, **LIFT})
    assert result.summary.braking_distance == pytest.approx(
        7 + MOVING * SPEED**2 / (2 * (BRAKE_FORCE + WEIGHT))
    )


def test_an_overload_switch_trips_when_a_snagged_rope_reaches_its_force():
    switch = {"rope_force": "60 kN"}
    snag = {"faults.snag": {"type": "snagged-hook", "time": "2 s"}, "rope.stiffness": "2 MN/m"}
    result = run(MOTOR, LIFT, snag, {"motor.trigger": switch, "brakes.main.trigger": switch})
    rate = math.sqrt(2e6 / 4000)
    expected = 2 + math.asin((60e3 - WEIGHT) * rate / (2e6 * SPEED)) / rate
    assert event_time(result, "triggered", "main") == pytest.approx(expected)
    assert event_time(result, "triggered", "motor") == pytest.approx(expected)


def test_power_loss_drops_the_motor_sets_the_brake_and_releases_an_eddy_current_brake():
    waiting = {"motor.trigger": NEVER, "brakes.main.trigger": NEVER, "brakes.eddy": EDDY}
    result = run(MOTOR, waiting, {"faults.mains": {"type": "power-loss", "time": "0.5 s"}})
    speed = -np.interp(0.5, result.time, result["load/speed"])
    assert speed == pytest.approx(SPEED)
    assert result.summary.braking_time == pytest.approx(0.5 + SPEED / SLOWING)
    assert result.summary.brakes["eddy"].energy == pytest.approx(5e3 * 4 * 0.5)


@pytest.mark.parametrize("response", ["releases", "unaffected"])
def test_a_brake_that_power_loss_does_not_set_lets_the_load_go(response):
    brake = {"brakes.main.trigger.rope_force": "1 MN", "brakes.main.on_power_loss": response}
    result = run(brake, {"faults.mains.type": "power-loss"})
    assert (result.summary.outcome, result.summary.brakes["main"].energy) == ("runaway", 0)


def test_a_weakened_brake_keeps_its_part_of_the_force():
    fault = {"type": "brake-failure", "brake": "main", "time": "0.2 s", "remaining": 0.7}
    summary = run({"faults.oil": fault}).summary
    left = SPEED - 0.2 * SLOWING
    assert summary.braking_time == pytest.approx(0.2 + left * MOVING / (0.7 * BRAKE_FORCE - WEIGHT))
    assert summary.holding_margin == pytest.approx(0.7 * BRAKE_FORCE / WEIGHT)


@pytest.mark.parametrize("settle", [{}, {"stop.settle_time": "0 s"}])
def test_a_brake_that_fails_after_the_standstill_drops_the_load(settle):
    result = run(settle, {"faults.late": {"type": "brake-failure", "brake": "main", "time": "4 s"}})
    assert result.summary.outcome == "runaway"


BROKEN = {
    "motor.inertia": "2 kg*m^2",
    "gearbox": {"ratio": 20, "efficiency": 0.9},
    "brakes.service": {"type": "torque", "shaft": "motor", "torque": "5 kN*m"},
    "brakes.main.trigger.overspeed": "2.5 m/s",
    "brakes.main.delay": "0.2 s",
    "faults.shaft": {"type": "broken-shaft", "shaft": "gearbox"},
}


@pytest.mark.parametrize("shaft", [{}, {"gearbox.stiffness": "5 MN*m/rad"}])
def test_after_a_broken_shaft_the_load_runs_free_until_the_safety_brake_catches_it(shaft):
    result = run(BROKEN, shaft)
    fastest = 2.5 + 0.2 * FALLING
    distance = (fastest**2 - SPEED**2) / (2 * FALLING) + fastest**2 / (2 * SLOWING)
    summary = result.summary
    assert event_time(result, "triggered") == pytest.approx(0.5 / FALLING)
    assert summary.peak_speed == pytest.approx(fastest)
    assert summary.braking_time == pytest.approx(0.5 / FALLING + 0.2 + fastest / SLOWING)
    assert summary.braking_distance == pytest.approx(distance)
    assert summary.holding_margin == pytest.approx(BRAKE_FORCE / WEIGHT)
    assert summary.brakes["service"].energy == pytest.approx(2 * 80**2 / 2)


def test_the_grab_crane_is_caught_as_a_hand_calculation_says():
    rigid = {"rope": {"falls": 2}, **{f"brakes.safety-{n}.rise_time": "0 s" for n in (1, 2)}}
    summary = dynsim.simulate(dynsim.load_scenario("grab-crane", rigid)).summary
    moving, start = 7250 + 45 / 0.2**2, 1480 / 60 / 52.57 * math.pi * 0.4
    falling = 7250 * GRAVITY / moving
    slowing = 2 * 2 * 77e3 * 0.4 * 0.39 / 0.2 / moving - falling
    fastest = 44 / 60 + 0.1 * falling
    assert summary.braking_time == pytest.approx((fastest - start) / falling + fastest / slowing)
    assert summary.dynamic_factor == pytest.approx(1 + slowing / GRAVITY)


def test_a_broken_coupling_takes_the_rotor_off_the_brake():
    parts = {"coupling.inertia": "0 kg*m^2", "brakes.main.shaft": "coupling"}
    summary = run(MOTOR, parts, {"faults.f": {"type": "broken-shaft", "shaft": "coupling"}}).summary
    assert summary.braking_time == pytest.approx(SPEED * 4000 / (BRAKE_FORCE - WEIGHT))


def test_a_shaft_that_breaks_under_a_held_load_drops_it():
    summary = run(BROKEN, {"faults.shaft.time": "3 s"}).summary
    fastest = 2.5 + 0.2 * FALLING
    assert summary.braking_time < 1
    assert summary.final_stop_time == pytest.approx(3 + fastest / FALLING + fastest / SLOWING)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"brakes.safety.trigger.time": "1 s"}, "brakes.safety"),
        ({"faults.f": {"type": "brake-failure", "brake": "mian"}}, "faults.f.brake"),
        ({"faults.f": {"type": "broken-shaft", "shaft": "gearbox"}}, "faults.f.shaft"),
        (
            {
                "brakes.eddy": EDDY,
                "faults.first": {"type": "brake-failure", "brake": "eddy"},
                "faults.second.type": "power-loss",
            },
            "faults.second: another fault already takes out brakes.eddy",
        ),
    ],
)
def test_a_trigger_or_fault_on_a_missing_part_is_refused_by_name(changes, named):
    with pytest.raises(InputError, match=named):
        run(changes)


@pytest.mark.parametrize("name", bundled_scenarios())
def test_every_bundled_scenario_keeps_its_energy_balance(name):
    summary = dynsim.simulate(name).summary
    assert summary.outcome == "held"
    assert summary.energy_residual < 1e-4


@pytest.mark.parametrize(
    ("name", "key", "values"),
    [
        ("grab-crane", "brakes.safety-1.trigger.overspeed", [0.7, 0.9]),
        ("grab-crane", "faults.shaft.time", [0.0, 0.3]),
        ("inclined-hoist", "load.incline", [0.4, 0.6]),
        ("inclined-hoist", "counterweight.rope_length", [20.0, 30.0]),
        ("deep-hoist", "brakes.main.deceleration", [1.0, 2.0]),
        ("deep-hoist", "load.mass", [5e3, 20e3]),
        ("drawworks-trip", "structure.stiffness", [5e7, 9e7]),
    ],
)
def test_an_array_of_cases_packs_as_each_case_does_alone(name, key, values):
    scenario = dynsim.load_scenario(name)
    together = Hoist(replaced(scenario, key, np.array(values))).pack().record
    assert together.varied
    for number, value in enumerate(values):
        for cell, column in together.varied.items():
            together.slots[cell] = column[number]
        alone = Hoist(replaced(scenario, key, value)).pack().record
        differ = together.slots.view(np.int64) != alone.slots.view(np.int64)
        assert together.slots[differ] == pytest.approx(alone.slots[differ], 1e-12)
