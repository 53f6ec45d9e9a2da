"""A hoist under the user's own controller."""

import numpy as np
import pytest
from helpers import GRAVITY, case, headline

import dynsim

FIGURES = ("braking_time", "final_stop_time", "stopping_distance", "peak_rope_force")
WINCH = {
    "drum": {"diameter": "400 mm", "inertia": "12 kg*m^2"},
    "load": {"mass": "2 t"},
    "brakes": {"main": {"type": "torque", "torque": "7 kN*m", "delay": "0.1 s"}},
    "stop": {"direction": "lower", "hook_speed": "0.5 m/s"},
}


def stepped(scenario, duration, step, inputs=lambda _: None, **options):
    hoist = dynsim.Simulation(scenario, **options)
    while hoist.time < duration - 1e-6:
        hoist.step(min(step, duration - hoist.time), inputs(hoist))
    return hoist


@pytest.mark.parametrize("step", [0.004, 0.37])
@pytest.mark.parametrize(
    "name", ["crane-12t", "crane-inverter", "lift", "deep-hoist", "grab-crane", "drawworks-worn"]
)
def test_a_stepped_run_equals_the_same_stop_run_whole(name, step):
    whole = dynsim.simulate(name)
    result = stepped(name, whole.summary.end_time, step).result()
    assert result.summary.outcome == whole.summary.outcome
    assert [result.summary[key] for key in FIGURES] == pytest.approx(
        [whole.summary[key] for key in FIGURES], 1e-4
    )
    position = np.interp(whole.time, result.time, result["load/position"])
    assert position == pytest.approx(whole["load/position"], abs=1e-4 * np.ptp(position))
    assert result.summary.energy_residual < 1e-4


@pytest.mark.parametrize("method", ["compiled", "RK45"])
def test_an_input_replaces_the_timing_of_its_part_at_once(method):
    hoist = dynsim.Simulation(WINCH, method=method)
    assert (hoist.time, hoist["load/speed"]) == (0, -0.5)
    hoist.step(0.05, {"brakes.main.level": 0.7})
    hoist.step(0.05)
    slowing = (0.7 * 7000 / 0.2 - 2000 * GRAVITY) / 2300
    assert hoist["load/speed"] == pytest.approx(-0.5 + 0.1 * slowing)
    hoist.step(0.2, {"brakes.main.level": 0})
    assert hoist["load/acceleration"] == pytest.approx(-2000 * GRAVITY / 2300)


def test_the_first_input_undoes_a_brake_that_would_have_set_at_time_zero():
    hoist = dynsim.Simulation(dynsim.load_scenario(WINCH, {"brakes.main.delay": "0 s"}))
    assert hoist["brakes/main/level"] == 1
    hoist.step(0.1, {"brakes.main.level": 0.1})
    assert hoist.result().summary.brakes["main"].peak_torque == pytest.approx(700)


def test_steps_add_up_without_rounding():
    hoist = dynsim.Simulation(WINCH)
    for _ in range(700):
        hoist.step(0.01)
    assert hoist.time == 7


def test_the_motors_torque_lifts_the_load_and_its_work_is_balanced():
    inputs = {"motor.torque": 400.0, "brakes.service.level": 0.0}
    result = stepped(case("crane-inverter"), 3, 0.1, lambda _: inputs).result()
    assert result["load/speed"][-1] > 0
    assert (result["motor/torque"] == 400).all()
    assert result.summary.energy_residual < 1e-6
    assert result.summary.inputs == list(inputs)


def test_a_fault_still_acts_on_a_part_with_an_input():
    failure = {"faults.f": {"type": "brake-failure", "brake": "main", "time": "0.05 s"}}
    scenario = dynsim.load_scenario(WINCH, failure)
    assert (
        stepped(scenario, 0.1, 0.01, lambda _: {"brakes.main.level": 1})["brakes/main/torque"] == 0
    )


def test_a_controlled_descent_is_no_runaway_and_can_end_as_held(tmp_path):
    def feed(hoist):
        return {"brakes.main.level": min(max(0.56 - 2 * (hoist["load/speed"] + 0.2), 0), 1)}

    hoist = stepped(WINCH, 70, 0.01, feed)
    result = hoist.result()
    assert (result.summary.outcome, hoist["load/speed"]) == (
        "controlled",
        pytest.approx(-0.2, 0.01),
    )
    assert "stepped for 70 s" in headline(result, "si")
    result.save(tmp_path / "feed.h5")
    assert dynsim.load_result(tmp_path / "feed.h5").summary == result.summary
    assert result.plot(tmp_path / "feed.png").axes
    dynsim.write_report(result, tmp_path / "feed.html")
    assert "controller set brakes.main.level" in (tmp_path / "feed.html").read_text("utf-8")

    hoist.step(2, {"brakes.main.level": 1})
    assert (hoist.result().summary.outcome, result.time[-1]) == ("held", 70)


def test_with_no_input_a_runaway_is_still_named():
    weak = dynsim.load_scenario(WINCH, {"brakes.main.torque": "1 kN*m"})
    assert stepped(weak, 3, 0.1).result().summary.outcome == "runaway"


def test_a_result_taken_on_the_way_changes_nothing():
    def impacts(look):
        hoist = stepped("drawworks-worn", 0.4, 0.1)
        if look:
            hoist.result()
        hoist.step(0.2)
        assert hoist["brakes/main/pad_torque"].shape == (2, 22)
        return hoist.result()

    plain, looked = impacts(False), impacts(True)
    assert looked.summary == plain.summary
    assert all(np.array_equal(looked[name], plain[name], equal_nan=True) for name in plain)


def test_no_step_follows_the_end_of_the_travel():
    hoist = dynsim.Simulation(dynsim.load_scenario(WINCH, {"load.room_below": "1 m"}))
    hoist.step(5, {"brakes.main.level": 0})
    assert (hoist.is_over, hoist.result().summary.outcome) == (True, "end-of-travel")
    with pytest.raises(dynsim.InputError, match="end of its travel"):
        hoist.step(0.1)


@pytest.mark.parametrize(
    ("step", "inputs", "cause"),
    [
        (0, None, "a step lasts at least"),
        ("1 s", None, "a step lasts at least"),
        (0.1, {"brakes.main.level": 1.2}, "from 0 to 1"),
        (0.1, {"brakes.main.level": float("nan")}, "from 0 to 1"),
        (0.1, {"brakes.mian.level": 1}, "did you mean brakes.main.level"),
        (0.1, {"brakes.main.level": 1, "motor.torque": 5}, "not an input of this hoist"),
    ],
)
def test_a_wrong_step_is_refused_and_changes_nothing(step, inputs, cause):
    hoist = dynsim.Simulation(WINCH)
    with pytest.raises(dynsim.InputError, match=cause):
        hoist.step(step, inputs)
    hoist.step(0.05)
    assert (hoist.time, hoist["brakes/main/level"]) == (0.05, 0)


@pytest.mark.parametrize("step", [0.05, 0.13])
def test_a_power_loss_sets_the_brake_whatever_the_input(step):
    scenario = dynsim.load_scenario(WINCH, {"faults.f": {"type": "power-loss", "time": "0.2 s"}})
    result = stepped(scenario, 3, step, lambda _: {"brakes.main.level": 0.5}).result()
    level = np.interp([0.1, 0.29, 0.31, 3], result.time, result["brakes/main/level"])
    assert (list(level), result.summary.outcome) == ([0.5, 0.5, 1, 1], "held")
    assert "The power fails at 0.2 s" in " ".join(result.summary.warnings)
