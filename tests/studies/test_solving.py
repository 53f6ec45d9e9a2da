"""The value of one key that gives a wanted result."""

import itertools
import math

import pytest
from helpers import case
from plain_winch import BRAKE_FORCE, MOVING, RADIUS, SPEED, WEIGHT, WINCH, winch
from terminal import invoke, refusal

import dynsim
from dynsim.studies.roots import RootSearch
from dynsim.studies.simulate import simulate_within

TORQUE = "brakes.main.torque"


@pytest.mark.parametrize("time", [0.02, 0.7, 40.0])
def test_the_torque_for_a_braking_time_follows_by_hand(time):
    found = dynsim.solve(winch(), TORQUE, {"braking_time": time})
    assert found.values == pytest.approx([(WEIGHT + MOVING * SPEED / time) * RADIUS], rel=1e-6)
    assert found.summary.braking_time == pytest.approx(time, rel=1e-4)


def test_a_busy_computer_tries_the_same_values(monkeypatch):
    calm = dynsim.solve(winch(), TORQUE, "braking_time=0.7 s")
    hours = itertools.count(step=3600.0)
    with monkeypatch.context() as busy:
        for clock in ("monotonic", "perf_counter", "process_time", "thread_time", "time"):
            busy.setattr(f"time.{clock}", lambda: next(hours))
        slow = dynsim.solve(winch(), TORQUE, "braking_time=0.7 s")
    assert slow.values == calm.values
    assert repr(slow.tried) == repr(calm.tried)


def test_a_key_that_is_not_in_the_file_can_be_found():
    delay = dynsim.solve(WINCH, "brakes.main.delay", "braking_time=1 s").value
    gained = SPEED + WEIGHT / MOVING * delay
    assert delay + gained * MOVING / (BRAKE_FORCE - WEIGHT) == pytest.approx(1, rel=1e-6)
    no_mass = WINCH | {"load": {}}
    found = dynsim.solve(no_mass, "load.mass", "holding_margin=2")
    assert found.value * 9.80665 == pytest.approx(BRAKE_FORCE / 2, rel=1e-6)


def test_a_file_of_brakes_alone_is_solved_by_its_rating():
    band = case("jobs/plain-band")
    width = dynsim.solve(band, "brakes.main.pad_width", "brakes.main.peak_pressure=1.1 MPa")
    assert width.value == pytest.approx(0.04797, rel=1e-3)
    wrap = dynsim.solve(band, "brakes.main.wrap", "brakes.main.slack_tension=5 kN").value
    assert wrap == pytest.approx(math.log(1 + 4600 / 0.325 / 5000) / 0.4, rel=1e-6)


def test_a_figure_of_the_rating_can_be_the_target_for_a_hoist():
    found = dynsim.solve("drawworks", "brakes.main.friction", "brakes.main.tight_tension=170 kN")
    rated = dynsim.rate_brakes(dynsim.load_scenario("drawworks", {found.key: found.value}))
    assert rated.brakes.main.tight_tension == pytest.approx(170e3, rel=1e-4)


def test_a_brake_that_stops_a_lift_but_does_not_hold_it_is_warned_of():
    found = dynsim.solve(winch({"stop.direction": "lift"}), TORQUE, "braking_time=0.4 s")
    assert found.value == pytest.approx((MOVING * SPEED / 0.4 - WEIGHT) * RADIUS, rel=1e-6)
    assert "the load stops, but is not held" in found.warnings[0]


def test_the_travel_of_a_runaway_is_no_stopping_distance():
    found = dynsim.solve(winch(), TORQUE, "stopping_distance=5 m")
    assert len(found.values) == 1
    assert found.summary.outcome == "held"


def test_with_no_solution_the_nearest_is_shown_and_the_status_is_1():
    settings = "--for", "brakes.service.torque", "--target", "braking_time=0.1 s"
    status, out, _ = invoke("solve", "crane-12t", *settings, "--between", "200 N*m", "9 kN*m")
    assert status == 1
    assert "FAIL. No value" in out
    assert "at brakes.service.torque = 9 kN·m" in out


def test_several_solutions_are_all_listed():
    """A small drum turns fast and has much energy; on a large one the load has the longer arm."""
    found = dynsim.solve(winch(), "drum.diameter", "braking_time=1 s")
    # t = (m r + J / r) v / (T - m g r), a quadratic in r
    a, b, c = 2000 * SPEED + WEIGHT, -20e3, 1000 * SPEED
    roots = [(-b + way * math.sqrt(b * b - 4 * a * c)) / a for way in (1, -1)]
    assert found.values == pytest.approx(roots, rel=1e-6)
    assert "several solutions" in found.warnings[0]


def test_a_key_with_no_effect_and_a_whole_number_are_told_apart():
    idle = dynsim.solve(winch(), "brakes.main.temperature", "braking_time=1 s")
    assert idle.value is None
    assert "does not depend" in idle.warnings[0]
    assert (
        dynsim.solve(winch(), "rope.reeving", {"holding_margin": 3 * BRAKE_FORCE / WEIGHT}).value
        == 3
    )
    between = dynsim.solve(winch(), "rope.reeving", {"holding_margin": 3.3 * BRAKE_FORCE / WEIGHT})
    assert (between.value, between.nearest) == (None, 3)


def test_roots_are_found_beside_an_edge_and_in_a_dip_but_not_at_a_jump():
    def roots(miss):
        search = RootSearch(miss, 1e-6, False)
        search.scan([0.0, 1.0, 2.0, 3.0])
        return search.roots

    assert roots(lambda x: 1 / (x - 0.5) - 500 if x > 0.5 else math.nan) == pytest.approx([0.502])
    assert roots(lambda x: (x - 1.3) ** 2 - 0.01) == pytest.approx([1.2, 1.4])
    assert roots(lambda x: math.copysign(1, x - 1.3)) == []


@pytest.mark.parametrize(
    ("key", "target", "words"),
    [
        ("load.mas", "braking_time=1 s", "did you mean mass"),
        ("stop.direction", "braking_time=1 s", "not a single number"),
        ("load.mass", "braking_tme=1 s", "did you mean braking_time"),
        ("load.mass", "peak_torque=1 kN*m", "brakes.service.peak_torque"),
        ("load.mass", "braking_time=1 m", "give a time"),
        ("load.mass", "braking_time", "write it as"),
        ("solver.tolerance", "braking_time=1 s", "does not describe the machine"),
    ],
)
def test_a_wrong_question_is_refused(key, target, words):
    assert words in refusal("solve", "crane-12t", "--for", key, "--target", target)


def test_a_stop_is_given_up_once_it_is_over_its_budget():
    machine = dynsim.load_scenario("drawworks-worn", {"load.mass": "20000 t"})
    with pytest.raises(dynsim.SolverError, match="too long"):
        simulate_within(machine, 0.1)


def test_only_values_beyond_a_figure_and_two_blanks_are_far():
    search = RootSearch(lambda value: 1.0 if 4 < value < 7 else math.nan, 1e-6, False)
    for value in range(1, 10):
        search.miss(value)
    assert [search.is_far_beyond(5, x) for x in (2.5, 3.5, 7.5, 8.5)] == [True, False, False, True]
    assert not search.is_far_beyond(1, 3.5)  # a brake that is too weak at first may hold there
