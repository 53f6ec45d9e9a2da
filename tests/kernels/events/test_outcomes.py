"""A run goes on until its worst moment is over, and its outcome is the true one."""

import pytest
from helpers import case, events

import dynsim

SAFETY = {
    "type": "torque",
    "shaft": "drum",
    "torque": "60 kN*m",
    "trigger": {"overspeed": "0.4 m/s"},
}
LATE_CATCH = {
    "brakes.safety": SAFETY,
    "faults.failure": {"type": "brake-failure", "brake": "service", "time": "2 s"},
}
THROWN = {
    "stop.direction": "lift",
    "stop.hook_speed": "8 m/s",
    "load.mass": "20 t",
    "faults.jam": {"type": "jammed-drum"},
}
SLOW_LIFT = {"stop.direction": "lift", "brakes.service.delay": "1 s"}
FADING = {"speed_scale": "2 m/s", "high_speed_factor": 0.6}


def summary(name, changes, settle_time=None):
    settling = {"stop.settle_time": settle_time} if settle_time else {}
    return dynsim.simulate(dynsim.load_scenario(name, {**changes, **settling})).summary


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("crane-12t", LATE_CATCH),
        ("drawworks", THROWN),
        ("crane-12t", {**SLOW_LIFT, "brakes.service.torque": "900 N*m"}),
    ],
    ids=["late catch", "long flight", "turned back"],
)
def test_the_default_run_sees_the_peak_that_a_long_one_does(name, changes):
    usual, long = summary(name, changes), summary(name, changes, "15 s")
    assert usual.outcome == long.outcome == "held"
    assert usual.dynamic_factor > 1.05
    assert usual.peak_rope_force == pytest.approx(long.peak_rope_force, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "outcome"),
    [
        (
            {
                **SLOW_LIFT,
                "brakes.service.torque": "260 N*m",
                "brakes.service.friction_law": FADING,
            },
            "runaway",
        ),
        (
            {"stop.direction": "lift", "brakes.service.torque": "150 N*m", "brakes.safety": SAFETY},
            "held",
        ),
        (LATE_CATCH, "held"),
    ],
)
def test_no_settle_time_does_not_change_the_outcome(changes, outcome):
    assert (
        summary("crane-12t", changes, "0 s").outcome
        == summary("crane-12t", changes).outcome
        == outcome
    )


@pytest.mark.parametrize("time", [0.0, 0.05])
def test_a_torque_limiter_slips_when_the_drum_jams(time):
    changes = {
        "rope.stiffness": "4 MN/m",
        "clutch.torque": "400 N*m",
        "faults.jam": {"type": "jammed-drum", "time": f"{time} s"},
    }
    result = dynsim.simulate(case("crane-rigid", changes))
    speed = abs(result["motor/speed"][result.time == time][0])
    assert speed > 60  # the jam has not stopped the rotor
    assert events(result, "clutch", "stick")[-1][0] == pytest.approx(time + 0.72 * speed / 400)
    assert result.summary.energy_residual < 1e-4


def test_a_day_and_a_half_of_rest_is_not_chatter():
    long = {
        "stop.time_limit": "2e5 s",
        "solver.output_step": "1000 s",
        "stop.settle_time": "1.2e5 s",
    }
    assert dynsim.sweep(case("crane-rigid", long), {"load.mass": ["10 t"]})["outcome"][0] == "held"


def test_a_time_limit_that_cuts_the_settling_short_is_named():
    cut = summary("crane-12t", {"stop.time_limit": "1.08 s"})
    assert cut.outcome == "held"
    assert "cut the settling short" in cut.warnings[0]


def test_a_brake_behind_a_slipping_clutch_holds_what_the_clutch_passes():
    changes = {
        "clutch.torque": "240 N*m",
        "brakes.service.shaft": "motor",
        "brakes.service.torque": "2000 N*m",
        "stop.time_limit": "0.5 s",
    }
    slipping = dynsim.simulate(case("crane-rigid", changes)).summary
    assert slipping.outcome == "unfinished"
    assert slipping.holding_margin == pytest.approx(240 / (12500 * 9.80665 * 0.105 / 50.94 * 0.85))


def test_an_elastic_band_at_rest_is_no_runaway():
    brake = {"contact": "elastic", "pads": 3, "bands": 1, "pad_length": None, "force": "100 kN"}
    brake["elastic"] = {"lever_damping": "100 kN*s/m", "lever_mass": "200 kg"}
    changes = {f"brakes.main.{key}": value for key, value in brake.items()}
    changes.update({"rope.sheave_factor": 1, "load.mass": "20 t", "stop.settle_time": "20 s"})
    changes.update({"brakes.main.static_ratio": 1.15, "solver.output_step": "1 s"})
    assert dynsim.simulate(case("drawworks-band", changes)).summary.outcome == "held"


def test_a_trial_step_that_overflows_is_only_rejected():
    heated = dynsim.load_scenario("crane-12t", {"brakes.service.lining": "woven"})
    ours, theirs = (dynsim.simulate(heated, method=name).summary for name in ("auto", "DOP853"))
    assert theirs.braking_time == pytest.approx(ours.braking_time, rel=1e-5)
