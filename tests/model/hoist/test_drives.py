"""Motors, clutches, auxiliary brakes, and how a brake's force rises."""

import math

import numpy as np
import pytest
from plain_winch import (
    BRAKE_FORCE,
    FALLING,
    MASS,
    MOTOR,
    MOVING,
    RADIUS,
    SLOWING,
    SPEED,
    WEIGHT,
    event_time,
    run,
)
from scipy.optimize import brentq

from dynsim.errors import InputError

NO_BRAKE = {"brakes.main.delay": "50 s"}
EDDY = {"type": "eddy-current", "shaft": "drum", "torque": "15 kN*m", "critical_speed": "8 rad/s"}
WATER = {"type": "hydrodynamic", "shaft": "drum", "torque": "5 kN*m", "rated_speed": "4 rad/s"}
CLUTCHED = {**MOTOR, "coupling.inertia": "0 kg*m^2", "clutch.torque": "10 kN*m"}


def time_to_stop(lost):
    """From momentum, when the brake's impulse falls short by `lost` seconds of full force."""
    return (MOVING * SPEED + BRAKE_FORCE * lost) / (BRAKE_FORCE - WEIGHT)


@pytest.mark.parametrize(("direction", "sign"), [("lower", -1), ("lift", 1)])
def test_a_motor_that_drops_out_late_and_ramps_down_adds_its_impulse(direction, sign):
    late = {"motor.drop_out": "0.1 s", "motor.ramp_time": "0.1 s", "stop.direction": direction}
    summary = run(MOTOR, late).summary
    impulse = sign * WEIGHT * (0.1 + 0.1 / 2)
    assert summary.braking_time == pytest.approx(
        (MOVING * SPEED + impulse) / (BRAKE_FORCE + sign * WEIGHT)
    )


@pytest.mark.parametrize(("direction", "sign"), [("lower", -1), ("lift", 1)])
def test_a_torque_table_draws_the_speed_to_where_it_balances_the_load(direction, sign):
    # 20 kN at the hook for each m/s below the synchronous 3 m/s.
    table = {"motor.torque_table": [["0 rad/s", "30 kN*m"], ["12 rad/s", "-30 kN*m"]]}
    result = run(MOTOR, NO_BRAKE, table, {"stop.direction": direction, "stop.time_limit": "2 s"})
    final = 3 - sign * WEIGHT / 20e3
    expected = final + (SPEED - final) * np.exp(-20e3 / MOVING * result.time)
    assert sign * result["load/speed"] == pytest.approx(expected, 1e-6)


def test_a_torque_limiter_slips_at_its_torque_and_spares_the_brake_the_rotor():
    result = run(CLUTCHED, {"brakes.main.torque": "50 kN*m"})
    assert result.summary.shafts["clutch"].peak_torque == pytest.approx(10e3)
    slowing = (100e3 - WEIGHT - 20e3) / (MOVING - 2000)
    assert result.summary.braking_time == pytest.approx(SPEED / slowing)
    assert event_time(result, "stick", "clutch") == pytest.approx(SPEED / (20e3 / 2000))


def test_a_torque_limiter_below_its_torque_changes_nothing():
    assert run(CLUTCHED).summary.braking_time == pytest.approx(SPEED / SLOWING)


def test_a_clutch_that_opens_leaves_the_rotor_spinning():
    result = run(CLUTCHED, {"clutch.release_time": "0.2 s"})
    left = SPEED - 0.2 * SLOWING
    assert result.summary.braking_time == pytest.approx(0.2 + left * 4000 / (BRAKE_FORCE - WEIGHT))
    assert result["motor/speed"][-1] == pytest.approx(-left / RADIUS)


def test_a_brake_behind_an_open_clutch_holds_nothing():
    result = run(CLUTCHED, {"clutch.release_time": "0.1 s", "brakes.main.shaft": "motor"})
    assert (result.summary.outcome, result.summary.braking_time) == ("runaway", None)


def test_a_clutch_too_weak_for_the_steady_load_is_refused():
    with pytest.raises(InputError) as refusal:
        run(CLUTCHED, {"clutch.torque": "9 kN*m"})
    assert (refusal.value.code, refusal.value.part) == ("too-weak", "clutch.torque")
    assert refusal.value.values["steady"] == pytest.approx(9806.65, rel=1e-4)


def test_a_hydrodynamic_brake_brings_the_load_to_its_terminal_speed():
    result = run(NO_BRAKE, {"brakes.water": WATER, "stop.time_limit": "3 s"})
    final = 2 * math.sqrt(WEIGHT / 10e3)
    expected = final * np.tanh(FALLING / final * result.time + math.atanh(SPEED / final))
    assert -result["load/speed"] == pytest.approx(expected, 1e-6)


def test_an_eddy_current_brake_holds_the_speed_at_which_its_curve_meets_the_load():
    result = run(NO_BRAKE, {"brakes.eddy": EDDY, "stop.time_limit": "15 s"})
    part = WEIGHT * RADIUS / 15e3
    assert -result["drum/speed"][-1] == pytest.approx(8 * (1 - math.sqrt(1 - part**2)) / part, 1e-6)


def test_an_auxiliary_brake_alone_never_holds_the_load():
    assert run({"brakes": {"eddy": EDDY}}).summary.outcome == "runaway"


@pytest.mark.parametrize(
    ("rise", "lost"),
    [
        ({"delay": "0.1 s", "rise_time": "0.4 s"}, 0.1 + 0.2),
        ({"level_table": [["0 s", 0.2], ["0.2 s", 0.8], ["0.5 s", 1]]}, 0.1 + 0.03),
        ({"first_stage": 0.6, "second_stage_delay": "0.5 s"}, 0.4 * 0.5),
        ({"first_stage": 0.5, "second_stage_delay": "0.6 s", "rise_time": "0.4 s"}, 0.2 + 0.2),
    ],
    ids=["linear", "table", "two steps", "two ramps"],
)
def test_a_rise_costs_the_impulse_that_it_lacks(rise, lost):
    summary = run({f"brakes.main.{key}": value for key, value in rise.items()}).summary
    assert summary.braking_time == pytest.approx(time_to_stop(lost))


def test_a_first_order_rise_costs_the_impulse_that_it_lacks():
    summary = run({"brakes.main.time_constant": "0.3 s", "brakes.main.delay": "0.1 s"}).summary
    exact = brentq(lambda t: t - time_to_stop(0.1 - 0.3 * math.expm1((0.1 - t) / 0.3)), 0.2, 9)
    assert summary.braking_time == pytest.approx(exact)


@pytest.mark.parametrize("mass", [MASS / 4, MASS])
def test_a_regulated_brake_keeps_its_deceleration_whatever_the_load(mass):
    regulated = {"brakes.main.deceleration": "1 m/s^2", "brakes.main.rise_time": "0.2 s"}
    result = run(regulated, {"load.mass": f"{mass} kg"})
    slowing = (result.time > 0.8) & (result.time < result.summary.braking_time - 1e-3)
    assert result["load/acceleration"][slowing] == pytest.approx(1.0, 1e-4)
    assert result["brakes/main/level"][-1] == pytest.approx(1.0, 1e-4)
    assert result.summary.outcome == "held"


def test_a_regulated_brake_gives_no_more_than_its_full_force():
    result = run({"brakes.main.deceleration": "9 m/s^2", "brakes.main.rise_time": "0.2 s"})
    assert result.summary.peak_deceleration == pytest.approx(SLOWING, 1e-5)


def test_a_regulated_brake_stays_off_while_gravity_alone_slows_the_lift_enough():
    regulated = {"brakes.main.deceleration": "1 m/s^2", "brakes.main.rise_time": "0.2 s"}
    summary = run(regulated, {"stop.direction": "lift"}).summary
    assert (summary.outcome, summary.braking_time) == ("held", pytest.approx(SPEED / FALLING))
