import itertools
import math

import numpy as np
import pytest

import dynsim
from dynsim.verdict import BROKEN, MET, NOT_JUDGED, Bound, Tally, Verdict, judge

FLAGS = "is_lost", "is_partial", "is_void"


@pytest.mark.parametrize(
    ("bound", "value", "doubt", "answer"),
    [
        (Bound(2.0), 2.0, "", MET),
        (Bound(2.0), 2.001, "", BROKEN),
        (Bound(2.0, is_strict=True), 2.0, "", BROKEN),
        (Bound(0.0, is_upper=False, is_strict=True), 0.0, "", BROKEN),
        (Bound(2.0, is_upper=False), math.inf, "", MET),
        (Bound(2.0), math.nan, "", NOT_JUDGED),
        (Bound(2.0), 1.0, "is_partial", NOT_JUDGED),
        (Bound(2.0), 3.0, "is_partial", BROKEN),
        (Bound(2.0, is_on_bad_side=False), 3.0, "is_partial", NOT_JUDGED),
        (Bound(2.0), 3.0, "is_void", NOT_JUDGED),
        (Bound(2.0), 1.0, "is_lost", NOT_JUDGED),
        (Bound(2.0, needs_a_held_load=True), 1.0, "is_lost", BROKEN),
    ],
)
def test_a_limit_is_met_broken_or_not_judged(bound, value, doubt, answer):
    assert judge(bound, value, **({doubt: True} if doubt else {})) == answer


@pytest.mark.parametrize("options", list(itertools.product([False, True], repeat=4)))
def test_no_doubt_lets_a_limit_be_met_and_arrays_agree_with_single_stops(options):
    bound = Bound(2.0, *options)
    cases = list(itertools.product([1.0, 2.0, 3.0, math.nan], *[[False, True]] * 3))
    single = [judge(bound, value, **dict(zip(FLAGS, own, strict=True))) for value, *own in cases]
    values, *flags = map(np.array, zip(*cases, strict=True))
    assert judge(bound, values, **dict(zip(FLAGS, flags, strict=True))).tolist() == single
    assert MET not in np.array(single)[np.any(flags, axis=0) | np.isnan(values)]


@pytest.mark.parametrize(
    "spoiler",
    [
        {"limits": Tally(met=2)},
        {"limits": Tally(met=1, not_judged=1, is_chosen=True)},
        {"limits": Tally(met=1, broken=1, is_chosen=True)},
        {"has_failed": True},
        {"is_open": True},
        {"alerts": ("A rope goes slack.",)},
        {"warnings": ("The drum is small.",)},
    ],
)
def test_green_needs_chosen_limits_that_are_all_met_and_no_doubt(spoiler):
    good = {"limits": Tally(met=2, is_chosen=True)}
    assert Verdict("Held.", **good).headline == "PASS. Held."
    spoiled = Verdict("Held.", **good | spoiler)
    assert spoiled.tone != "pass"
    assert "PASS" not in spoiled.headline


def test_run_check_duty_and_sweep_give_one_stop_the_same_answers():
    """The limits lie within a thousandth of the stop's own figures, on either side."""
    one = {
        "limits.loads": "rated",
        "limits.directions": "lower",
        "duty.operations": [{"action": "stop"}],
    }
    crane = dynsim.load_scenario("crane-12t", one)
    worst = {row.figure: row.value for row in dynsim.check(crane).figures}
    for factor, status in ((1.001, "pass"), (0.999, "fail")):
        limited = crane.replace(
            {
                "limits.final_stop_time": f"{factor * worst['final_stop_time']} s",
                "limits.peak_rope_force": f"{factor * worst['highest_rope_force']} N",
                "limits.max_deceleration": f"{factor * worst['steepest_deceleration']} m/s^2",
                "limits.min_deceleration": f"{worst['deceleration'] / factor} m/s^2",
                "limits.brake_factor": worst["brake_factor"] / factor,
            }
        )
        assert [row.status for row in dynsim.check(limited).rows[1:]] == [status] * 5
        for study in (dynsim.simulate, dynsim.simulate_duty):
            assert [row["status"] for row in study(limited).summary.checks] == [status] * 5
        swept = dynsim.sweep(limited, {"load.mass": ["12.5 t"]}).summary.limits
        assert [entry["cases"] for entry in swept] == [int(status == "fail")] * 5


def test_a_sweeps_strict_limit_is_broken_by_a_value_on_it():
    crane = dynsim.load_scenario("grab-crane")
    limits = ["lowest_rope_force > 0 N", "lowest_rope_force >= 0 N"]
    swept = dynsim.sweep(crane, {"load.mass": ([crane.load.mass], "kg")}, limits=limits)
    assert [entry["cases"] for entry in swept.summary.limits[:2]] == [1, 0]


def test_a_rule_for_the_other_direction_is_not_judged_in_a_sweep_or_a_duty():
    lifting = {
        "stop.direction": "lift",
        "limits.rules": "crane-medium",
        "duty.operations": [{"action": "stop"}],
    }
    crane = dynsim.load_scenario("crane-12t", lifting | {"brakes.service.torque": "400 N*m"})
    assert dynsim.check(crane).verdict == "fail"
    for result in (dynsim.sweep(crane, {"load.mass": ["12.5 t"]}), dynsim.simulate_duty(crane)):
        assert any("no stop here is lowering" in each for each in result.summary.warnings)
        assert result.assessment.limits.not_judged


def test_a_near_miss_is_shown_with_enough_digits():
    crane = dynsim.load_scenario("crane-12t", {"brakes.service.torque": "369.7 N*m"})
    row = dynsim.check(crane, rules="osha").rows[1]
    assert row.status == "fail"
    assert float(row.value_text("si")) < float(row.limit_text("si")[2:])
    assert row.margin_text.startswith("-0.0")
