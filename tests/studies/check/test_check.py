"""The check's values against hand calculations on the rigid crane, and its verdicts."""

import json
import math

import pytest
from helpers import CASES, GRAVITY, case
from rigid_crane import ARM, EFFICIENCY, MASS, RATIO, SPEED, TORQUE, deceleration, weight_torque
from terminal import invoke, refusal

import dynsim
from dynsim.render.page import CAVEAT
from dynsim.studies.check.checking import check
from dynsim.studies.limits.rules import bundled_rule_sets, load_rules

SECOND = {"brakes.second": {"type": "torque", "shaft": "coupling", "torque": "300 N*m"}}
MOTOR = {"motor.rated_power": "22 kW", "motor.rated_speed": "710 rpm"}


def crane(overrides=None, rules=()):
    return check(case("crane-rigid", overrides), rules=rules)


def row(checks, measure, bound=""):
    rows = checks.rows if bound or measure == "outcome" else checks.rows + checks.figures
    (found,) = (each for each in rows if each.measure == measure and bound in each.bound)
    return found


def rule_file(folder, text):
    path = folder / "works.toml"
    path.write_text(f'[[rules]]\nsource = "Works standard"\n{text}\n')
    return path


def test_the_three_torque_bases_stay_apart():
    checks = crane(MOTOR)
    weight = weight_torque(MASS)
    assert row(checks, "brake_factor").value == pytest.approx(TORQUE / (weight * EFFICIENCY))
    assert row(checks, "hoisting_brake_factor").value == pytest.approx(TORQUE * EFFICIENCY / weight)
    assert row(checks, "motor_brake_factor").value == pytest.approx(
        TORQUE / 22e3 * 710 * math.pi / 30
    )


def test_a_drum_brake_counts_against_the_torque_at_the_drum():
    drum = {"brakes.drum": {"type": "torque", "shaft": "drum", "torque": "5 kN*m"}}
    expected = TORQUE / (weight_torque(MASS) * EFFICIENCY) + 5e3 / (MASS * GRAVITY * ARM)
    assert row(crane(drum), "brake_factor").value == pytest.approx(expected)


def test_a_brake_factor_counts_fade_and_a_clutch_but_not_static_friction():
    plain = row(crane(), "brake_factor").value
    assert row(crane({"brakes.service.static_ratio": 1.3}), "brake_factor").value == plain
    law = {"fade_start": "200 degC", "fade_end": "300 degC", "fade_factor": 0.8}
    hot = {"friction_law": law, "temperature": "350 degC", "diameter": "0.3 m", "friction": 0.35}
    faded = crane({f"brakes.service.{key}": value for key, value in hot.items()})
    assert row(faded, "brake_factor").value == pytest.approx(0.8 * plain)
    slipping = crane({"brakes.service.shaft": "motor", "clutch.torque": "300 N*m"})
    assert row(slipping, "brake_factor").value == pytest.approx(plain * 300 / TORQUE)


def test_the_rope_factor_uses_the_published_fast_line_factor():
    factor = row(check("drawworks"), "rope_factor").value
    assert factor == pytest.approx(854e3 / (0.123291 * 200e3 * GRAVITY), rel=1e-5)


def test_the_longest_stop_lowers_the_test_load():
    loads = {"limits.empty_load": "0.5 t", "limits.braking_time": "1 s"}
    found = row(crane(loads), "braking_time")
    time = SPEED / deceleration(500 + 1.25 * 12000, "lower")
    assert (found.case, found.status) == ("test, lowering", "pass")
    assert (found.value, found.margin) == pytest.approx((time, 1 - time))


def test_service_limits_spare_the_test_load():
    limit = {"limits.braking_time": "0.7 s"}
    assert crane(limit).verdict == "fail"
    assert crane({**limit, "limits.apply_to": "service"}).verdict == "pass"


def test_deceleration_leaves_out_the_delay_and_the_output_step():
    limits = {"limits.min_deceleration": "0.1 m/s^2", "limits.max_deceleration": "1 m/s^2"}
    slow = {"brakes.service.delay": "0.02 s", "solver.output_step": "0.5 s"}
    checks = crane({**limits, **slow, "limits.loads": ["rated"]})
    assert row(checks, "deceleration", "least").value == pytest.approx(deceleration(MASS, "lower"))
    assert row(checks, "deceleration", "most").value == pytest.approx(deceleration(MASS, "lift"))


def test_an_upper_limit_on_deceleration_is_not_eased_by_coasting():
    delay = 0.5 * SPEED / deceleration(MASS, "lift", torque=0)
    only = {"limits.loads": "rated", "limits.directions": "lift"}
    checks = crane({**only, "brakes.service.delay": f"{delay} s", "limits.max_deceleration": "1 g"})
    assert row(checks, "deceleration", "most").value == pytest.approx(deceleration(MASS, "lift"))


@pytest.mark.parametrize("settle_time", ["0 s", "2 s"])
def test_a_load_that_turns_back_is_timed_to_its_last_standstill(settle_time):
    only = {"limits.loads": "rated", "limits.directions": "lift", "stop.settle_time": settle_time}
    checks = crane({**only, "brakes.service.delay": "1 s"})
    rising = SPEED / deceleration(MASS, "lift", torque=0)
    gain = -deceleration(MASS, "lower", torque=0)
    speed = gain * (1 - rising)
    catch = speed / deceleration(MASS, "lower")
    assert rising < 1
    assert row(checks, "braking_time").value == pytest.approx(1 + catch)
    assert row(checks, "braking_distance").value == pytest.approx(speed / 2 * (1 - rising + catch))


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"brakes.service.torque": "240 N*m"}, "runs away"),
        ({"load.room_below": "50 mm"}, "end of its travel"),
        ({"stop.time_limit": "0.7 s"}, "time_limit"),
    ],
)
def test_a_stop_that_is_not_held_fails_and_passes_no_limit(overrides, words):
    checks = crane({**overrides, "limits.braking_time": "99 s", "limits.dynamic_factor": 9})
    assert checks.verdict == "fail"
    assert words in row(checks, "outcome").note
    assert row(checks, "braking_time").status == "fail"
    assert row(checks, "dynamic_factor").status == "unchecked"


def test_each_brake_fails_in_turn():
    checks = crane({**SECOND, "limits.braking_time": "9 s"})
    found = row(checks, "braking_time")
    assert found.case == "rated, lowering, service failed"
    assert found.value == pytest.approx(SPEED / deceleration(MASS, "lower", torque=300))
    assert len(checks.cases) == 6 + 2 * 4


def test_osha_asks_each_of_two_brakes_to_hold_the_hoisting_torque():
    assert row(crane(rules="osha"), "hoisting_brake_factor").limit == 1.25
    found = row(
        crane({**SECOND, "brakes.second.torque": "280 N*m"}, "osha"), "hoisting_brake_factor"
    )
    assert (found.limit, found.status, found.case) == (1.0, "fail", "rated load; second")
    assert found.value == pytest.approx(280 * EFFICIENCY / weight_torque(MASS))


def test_a_safety_brake_catches_faults_but_adds_nothing_to_the_factor():
    safety = {"type": "torque", "shaft": "drum", "torque": "30 kN*m"}
    fault = {"faults.shaft": {"type": "broken-shaft", "shaft": "gearbox"}}
    trigger = {"brakes.safety.trigger.overspeed": "0.3 m/s", "rope.stiffness": "4 MN/m"}
    checks = crane({"brakes.safety": safety, **trigger, **fault, "rope.damping_ratio": 0.05})
    assert checks.passed
    assert {each["fault"] for each in checks.cases} == {"none", "scenario", "failed-brake"}
    assert row(checks, "brake_factor").value == row(crane(), "brake_factor").value
    assert "fault shaft" in row(crane(fault), "outcome").case


def test_a_safety_brake_that_trips_in_a_plain_stop_is_reported():
    safety = {"type": "torque", "shaft": "drum", "torque": "5 kN*m"}
    safety["trigger"] = {"overspeed": f"{1.05 * SPEED} m/s"}
    notes = crane({"brakes.safety": safety, "brakes.service.delay": "0.2 s"}).notes
    assert any("trigger of safety sets it" in note for note in notes)


def test_a_hoist_that_only_a_fault_stops_is_stopped_by_a_power_loss():
    overspeed = {"overspeed": "0.2 m/s"}
    waiting = {"motor.trigger": overspeed, "brakes.service.trigger": overspeed}
    checks = crane({**waiting, "faults.mains": {"type": "power-loss", "time": "0.5 s"}})
    times = {each["name"]: each["braking_time"] for each in checks.cases}
    assert times["rated, lowering"] == pytest.approx(SPEED / deceleration(MASS, "lower"))
    assert times["rated, lowering, fault mains"] == pytest.approx(times["rated, lowering"] + 0.5)


def test_a_rigid_rope_that_would_push_passes_nothing():
    checks = crane({"brakes.service.torque": "20 kN*m", "limits.braking_time": "1 s"})
    assert checks.verdict == "incomplete"
    assert {each.status for each in checks.rows} == {"unchecked"}
    assert "rope.stiffness" in row(checks, "braking_time").note


@pytest.mark.parametrize(
    ("overrides", "remedy"),
    [
        ({"limits.motor_brake_factor": 1.25}, "motor.rated_power"),
        ({"limits.rope_factor": 5}, "rope.breaking_force"),
        ({"limits.dynamic_rope_factor": 3}, "rope.breaking_force"),
        ({"brakes.service.pressure_limit": "1 MPa"}, "area"),
        ({"brakes.service.temperature_limit": "250 degC"}, "heat is off"),
        ({"counterweight.mass": "6 t"}, "limits.empty_load"),
        ({"clutch.torque": "300 N*m"}, "clutch.torque"),
        ({"limits.rules": "aise", "limits.loads": "empty"}, "leaves out rated"),
    ],
)
def test_what_cannot_be_evaluated_is_not_passed(overrides, remedy):
    checks = crane(overrides)
    assert checks.verdict == "incomplete"
    assert any(remedy in each.note for each in checks.rows if each.status == "unchecked")


def test_with_a_counterweight_the_empty_conveyance_can_be_the_worst():
    checks = crane({"counterweight.mass": "10 t", "limits.empty_load": "2 t"})
    found = row(checks, "brake_factor")
    assert found.case == "empty load"
    assert found.value == pytest.approx(TORQUE / (weight_torque(8000) * EFFICIENCY))


def test_a_lining_is_held_to_its_own_limits():
    found = row(
        check(case("crane-shoe", {"brakes.service.speed_limit": "5 m/s"})), "peak_sliding_speed"
    )
    assert found.status == "fail"
    assert found.value >= SPEED / ARM * RATIO * 0.15 * (1 - 1e-9)


def test_every_bundled_rule_has_a_source_and_only_read_ones_are_verified():
    sets = {name: load_rules([name]) for name in bundled_rule_sets()}
    assert all(rule.source for rules in sets.values() for rule in rules)
    verified = {name for name, rules in sets.items() if any(rule.verified for rule in rules)}
    assert verified == {"osha", "mine-new-brunswick"}


def test_a_rule_file_is_found_beside_its_scenario_and_is_unverified(tmp_path):
    rule_file(tmp_path, 'measure = "braking_distance"\nat_most = "2 см"\ndirections = ["Lift"]')
    path = tmp_path / "crane.toml"
    path.write_text((CASES / "crane-rigid.toml").read_text() + '[limits]\nrules = ["works.toml"]')
    changed = dynsim.load_scenario(dynsim.load_scenario(path), {"limits.empty_load": "1 t"})
    found = row(check(changed), "braking_distance")
    assert (found.limit, found.verified, found.case) == (0.02, False, "empty, lifting")
    assert found.value == pytest.approx(SPEED**2 / 2 / deceleration(1000, "lift"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('measure = "breaking_time"\nat_most = "1 s"', "did you mean braking_time"),
        ('measure = "braking_time"\nat_most = 1', "unit is missing"),
        ('measure = "braking_time"\natmost = "1 s"', "did you mean at_most"),
        ('measure = "braking_time"', "limit is missing"),
        ('measure = "brake_factor"\nat_least = 3\nat_most = 2', "swap"),
        ('measure = "brake_factor"\nat_least = 1\nfaults = ["failed-brake"]', "static"),
        ('measure = "brake_factor"\nat_least = 1\nverified = "no"', "true or false"),
    ],
)
def test_a_faulty_rule_is_refused_by_number(tmp_path, text, words):
    with pytest.raises(dynsim.InputError, match=f"rule 1: .*{words}"):
        crane(rules=rule_file(tmp_path, text))


@pytest.mark.parametrize("key", ["empty_load=13 t", "test_load=3 t", "loads=full", "rules=din"])
def test_limits_that_make_no_sense_are_refused(key):
    assert key.partition("=")[0].rstrip("s") in refusal(
        "check", "crane-12t", "--set", f"limits.{key}"
    )


def test_the_command_says_what_it_assumed_and_exits_by_the_verdict():
    bare = invoke("check", "crane-12t")
    assert bare.status == 0
    assert "assumed" in bare.out
    assert bare.out.count(CAVEAT) == 1
    failed = invoke("check", "crane-12t", "--rules", "crane-heavy", "--cases")
    assert failed.status == 1
    assert "unverified" in failed.out
    unchecked = invoke("check", "crane-12t", "--rules", "cmaa", "--json")
    assert (unchecked.status, json.loads(unchecked.out)["verdict"]) == (1, "incomplete")


def test_commas_join_rule_sets_but_do_not_split_a_files_name(tmp_path):
    path = tmp_path / "works, 2020.toml"
    path.write_bytes(bundled_rule_sets()["cmaa"].read_bytes())
    assert load_rules(["osha, aise", path]) == load_rules(["osha", "aise", "cmaa"])
    assert "no rule set" in refusal("check", "crane-12t", "--rules", "")
    assert "rule set gone.toml" in refusal("check", "crane-12t", "--rules", "gone.toml")
