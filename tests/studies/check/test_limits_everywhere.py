"""A sweep and a duty apply `[limits]` to their stops as a check does."""

import pytest
from helpers import case, headline

import dynsim

ONE_STOP = {"limits.loads": "rated", "limits.directions": "lower", "motor.rated_power": "22 kW"}
ONE_STOP |= {"motor.rated_speed": "710 rpm", "rope.breaking_force": "200 kN"}
ONE_STOP |= {"duty.operations": [{"action": "stop"}]}
AT_MOST = (
    *("braking_time", "final_stop_time", "braking_distance", "stopping_distance"),
    *("peak_deceleration", "peak_acceleration", "max_deceleration", "peak_rope_force"),
    "dynamic_factor",
)
AT_LEAST = (
    *("min_deceleration", "min_rope_force", "brake_factor", "hoisting_brake_factor"),
    *("motor_brake_factor", "rope_factor", "dynamic_rope_factor"),
)
SAME = {"gravity": ["9.80665 m/s^2"]}


@pytest.mark.parametrize("key", AT_MOST + AT_LEAST)
def test_check_sweep_and_duty_draw_each_limit_at_the_same_value(key):
    crane = case("crane-elastic", ONE_STOP)
    value = dynsim.check(crane.replace({f"limits.{key}": 1.0})).rows[1].value
    for factor in (0.999, 1.001):
        limited = crane.replace({f"limits.{key}": factor * value})
        is_met = (factor > 1) == (key in AT_MOST)
        (entry,) = dynsim.sweep(limited, SAME).summary.limits
        assert (entry["cases"] == 0, entry["source"]) == (is_met, f"limits.{key}")
        assert dynsim.simulate_duty(limited).summary.passed == is_met
        assert dynsim.check(limited).passed == is_met


def test_a_limit_on_the_first_standstill_is_told_what_it_hides():
    scenario = dynsim.load_scenario("grab-crane", {"limits.braking_distance": "0.206 m"})
    result = dynsim.sweep(scenario, SAME, limits=["braking_distance <= 0.206 m"])
    typed, own, _ = result.summary.limits
    assert result["braking_distance"][0] == pytest.approx(0.140, abs=1e-3)
    assert (typed["cases"], own["cases"], own["figure"]) == (0, 1, "stopping_distance")
    assert "stopping_distance breaks it, and reaches 271.9 mm" in " ".join(result.summary.warnings)
    assert "A rope goes slack" in headline(result, "si")


def test_a_rule_of_one_direction_spares_the_cases_of_the_other():
    crane = case("crane-rigid", {"limits.rules": "crane-light", "brakes.service.delay": "0.6 s"})
    summary = dynsim.sweep(crane, {"stop.direction": "LOWER; lift"}).summary
    assert [(each["figure"], each["cases"]) for each in summary.limits] == [
        ("brake_factor", 0),
        ("final_stop_time", 1),
        ("distance_per_speed", 1),
    ]


def test_a_limit_that_cannot_be_applied_is_in_the_headline():
    crane = case("crane-rigid", {"limits.rope_factor": 5, "duty.operations": [{"action": "stop"}]})
    for result in (dynsim.sweep(crane, SAME), dynsim.simulate_duty(crane)):
        assert "1 is not judged" in headline(result, "si")
        assert "rope.breaking_force" in result.summary.warnings[0]


def test_a_duty_passes_no_limit_on_a_rigid_rope_that_would_push():
    lifting = {"stop.direction": "lift", "duty.operations": [{"action": "stop"}]}
    result = dynsim.simulate_duty(case("rigid-winch", lifting))
    assert not result.summary.passed
    assert "would have to push" in headline(result, "si")


def test_a_run_that_ends_before_the_rebound_passes_no_limit():
    short = {"stop.direction": "lift", "stop.settle_time": "0 s"}
    crane = dynsim.load_scenario("crane-12t", short)
    swept = dynsim.sweep(crane, SAME, limits=["highest_dynamic_factor <= 1.05"])
    assert "1 is not judged" in headline(swept, "si")
    assert not dynsim.sweep(crane, SAME).summary.warnings
    duty = {"duty.operations": [{"action": "stop"}], "limits.dynamic_factor": 1.05}
    assert "1 is not judged" in headline(dynsim.simulate_duty(crane.replace(duty)), "si")
    whole = crane.replace({**duty, "stop.settle_time": None})
    assert not dynsim.simulate_duty(whole).summary.passed


def test_a_sweep_names_an_overloaded_lining_in_its_headline():
    vary = {"brakes.service.pressure_limit": "0.05; 5 MPa"}
    assert "limit is exceeded in 1 case." in headline(dynsim.sweep("crane-12t", vary), "si")


def _duty(operations, changes=()):
    scenario = dynsim.load_scenario("crane-12t", {"duty.operations": operations, **dict(changes)})
    return dynsim.simulate_duty(scenario).summary


@pytest.mark.parametrize(("mass", "holds"), [("21 t", True), ("22 t", False)])
def test_the_brakes_must_hold_the_load_that_a_duty_waits_with(mass, holds):
    # 373 N m holds 12.5 t x 373 / 216 = 21.6 t.
    lift = {"action": "lift", "distance": "2 m", "mass": mass}
    assert _duty([{"action": "stop"}, lift, {"action": "wait", "time": "60 s"}]).passed == holds


def test_a_duty_applies_static_limits_where_it_travels_without_a_stop():
    heavy = {"action": "lift", "distance": "2 m", "mass": "16 t"}
    operations = [heavy, {"action": "lower", "distance": "2 m"}, {"action": "stop"}]
    assert _duty(operations, {"limits.brake_factor": 1.3}).passed
    assert _duty(operations, {"limits.brake_factor": 1.5}).first_failure.operation == 1


@pytest.mark.parametrize("key", ["speed_limit", "pressure_limit"])
def test_a_lining_has_its_limits_in_steady_travel_too(key):
    fast = {"action": "lower", "distance": "2 m", "brake": "service", "speed": "0.6 m/s"}
    operations = [fast, {"action": "lower", "speed": "0.1 m/s"}, {"action": "stop"}]
    limit = {"speed_limit": "20 m/s", "pressure_limit": "0.05 MPa"}[key]
    assert _duty(operations, {f"brakes.service.{key}": limit}).first_failure.operation == 1
