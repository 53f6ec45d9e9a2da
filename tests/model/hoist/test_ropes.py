import math

import numpy as np
import pytest
from helpers import GRAVITY
from plain_winch import (
    BRAKE_FORCE,
    DRUM_MASS,
    MASS,
    MOTOR,
    MOVING,
    RADIUS,
    SPEED,
    WEIGHT,
    event_time,
    heavy_rope,
    run,
)
from scipy.optimize import brentq

import dynsim
from dynsim.errors import InputError

JAM = {"faults.jam.type": "jammed-drum"}
CREEP = {"stop.hook_speed": "0.01 m/s"}
LAYERED = {
    "drum.width": "0.1 m",  # five turns a layer
    "drum.layers": 3,
    "rope": {"stiffness": "100 MN/m", "diameter": "20 mm", "length": "100 m", "damping_ratio": 0.5},
}
STEP = 0.02 * math.sqrt(3) / 2


def period(time, values):
    """Mean time between upward crossings of zero."""
    at = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    crossings = time[at] - values[at] * (time[at + 1] - time[at]) / (values[at + 1] - values[at])
    return np.diff(crossings).mean()


def test_a_jammed_drum_peaks_at_weight_plus_speed_times_impedance():
    result = run(JAM, {"rope.stiffness": "2 MN/m"})
    assert result.summary.peak_rope_force == pytest.approx(
        WEIGHT + SPEED * math.sqrt(2e6 * MASS), 1e-6
    )
    assert result.summary.energy.impact == pytest.approx(DRUM_MASS * SPEED**2 / 2)
    assert (result.summary.outcome, result.summary.braking_time) == ("held", 0)


def test_a_catalogue_rope_has_the_stiffness_and_mass_of_all_its_falls():
    rope = {"construction": "6x19-steel", "diameter": "20 mm", "length": "10 m", "falls": 4}
    result = run({"rope": {**rope, "reeving": 2}})
    assert result.summary["derived.rope.stiffness"] == pytest.approx(
        4 * 103.4e9 * 0.483 * 0.02**2 / 10
    )
    hanging = 4 * 10 * 3990 * 0.02**2 * GRAVITY
    assert result["rope/top_force"][0] - result["rope/force"][0] == pytest.approx(hanging)


@pytest.mark.parametrize(("direction", "length"), [("lower", 30.0), ("lift", 10.0)])
def test_a_rope_has_the_stiffness_of_its_length_when_the_drum_jams(direction, length):
    driven = {"motor.drop_out": "100 s", "brakes.main.delay": "100 s", "faults.jam.time": "100 s"}
    slow = {"stop.hook_speed": "0.1 m/s", "stop.time_limit": "102 s", "solver.output_step": "1 s"}
    rope = {"rope": {"axial_stiffness": "20 MN", "length": "20 m", "damping_ratio": 0}}
    summary = run(MOTOR, JAM, driven, slow, rope, {"stop.direction": direction}).summary
    assert summary.peak_rope_force - WEIGHT == pytest.approx(
        0.1 * math.sqrt(20e6 / length * MASS), 1e-4
    )


def test_rope_that_pays_out_adds_its_weight():
    # Under the steady torque of time 0, the extra weight gives x'' = (weight per metre / mass) x.
    rope = {"stiffness": "200 MN/m", "mass_per_metre": "4 kg/m", "length": "500 m", "masses": 1}
    driven = {"motor.drop_out": "9 s", "brakes.main.delay": "9 s", "stop.time_limit": "5 s"}
    result = run(MOTOR, driven, {"rope": rope})
    rate = math.sqrt(4 * GRAVITY / (MOVING + 2000))
    assert result["drum/speed"][-1] * RADIUS == pytest.approx(-SPEED * math.cosh(5 * rate), 1e-4)


def test_reeved_falls_carry_the_kinetic_energy_of_their_own_speeds():
    rope = {"stiffness": "2000 MN/m", "mass_per_metre": "5 kg/m", "length": "20 m", "reeving": 4}
    result = run(CREEP, {"rope": {**rope, "masses": 1, "damping_ratio": 0.5}})
    falls = 100 * (0**2 + 2**2 + 2**2 + 4**2)  # 100 kg each, at these multiples of the hook's speed
    slowing = (4 * BRAKE_FORCE - (MASS + 400) * GRAVITY) / (MASS + 16 * DRUM_MASS + falls)
    assert result.summary.braking_time == pytest.approx(0.01 / slowing, 2e-3)


def test_the_first_wave_converges_on_speed_times_impedance():
    errors = []
    for masses in (5, 20, 80):
        result = run(JAM, CREEP, heavy_rope(masses), {"stop.time_limit": "0.35 s"})
        rise = result["rope/top_force"] - result["rope/top_force"][0]
        # Lumps ring about the step, so take its mean until shortly before the echo at 0.4 s.
        mean = np.trapezoid(rise, result.time) / 0.35
        errors.append(abs(mean / (0.01 * math.sqrt(25e6 * 4)) - 1))
    assert errors[0] > errors[1] > errors[2]
    assert errors[1] < 0.01


def test_the_wave_reaches_the_load_after_length_over_wave_speed():
    result = run(JAM, CREEP, heavy_rope(80), {"stop.time_limit": "0.3 s"})
    doubled = 2 * 0.01 * math.sqrt(25e6 * 4)  # as it reflects from the load
    arrived = np.argmax(result["rope/force"] - WEIGHT > doubled / 3)
    assert result.time[arrived] == pytest.approx(500 / 2500, 0.01)


def test_the_first_frequency_of_a_heavy_rope_converges():
    exact = math.tau / (brentq(lambda x: x * math.tan(x) - 1, 0.1, 1.5) * 2500 / 500)
    errors = []
    for masses in (1, 2, 4):
        result = run(JAM, CREEP, heavy_rope(masses, 0.005), {"stop.settle_time": "50 s"})
        late = result.time > 30  # the higher modes have died away
        errors.append(abs(period(result.time[late], result["load/speed"][late]) / exact - 1))
    assert errors[0] > 3 * errors[1] > 9 * errors[2]
    assert errors[1] < 0.01


@pytest.mark.parametrize(
    ("changes", "masses"),
    [
        ({"rope.length": "9 m"}, 1),
        ({"rope.length": "60 m"}, 4),  # waves take 24 ms
        ({"rope.length": "65 m"}, 20),
        ({"rope.length": "60 m", **JAM}, 20),
    ],
)
def test_a_rope_gets_many_masses_only_where_its_waves_matter(changes, masses):
    result = run(CREEP, heavy_rope(1, 0.02), {"rope.masses": None, **changes})
    assert result.summary.derived.rope.masses == masses


def test_the_few_masses_of_a_short_rope_give_the_stop_of_many():
    short = {"rope.length": "60 m", "brakes.main.rise_time": "0.1 s"}
    few, many = (
        run(heavy_rope(1, 0.02), short, {"rope.masses": masses}).summary for masses in (None, 20)
    )
    assert few.braking_time == pytest.approx(many.braking_time, 1e-3)
    assert few.peak_rope_force - WEIGHT == pytest.approx(many.peak_rope_force - WEIGHT, 5e-3)


def test_the_bounce_decays_at_the_given_damping_ratio():
    result = run(JAM, CREEP, heavy_rope(20, 0.03), {"stop.settle_time": "12 s"})
    swing = result["load/position"]
    first, second = (swing[(result.time > t) & (result.time < t + 1.46)].max() for t in (4.4, 8.8))
    assert math.log(first / second) / (3 * math.tau) == pytest.approx(0.03, 0.02)


def test_a_string_hangs_with_its_buoyant_weight_and_carries_a_wave():
    string = {"length": "1000 m", "mass_per_metre": "1 kg/m", "axial_stiffness": "25 MN"}
    string |= {"buoyancy_factor": 0.8, "damping_ratio": 0, "masses": 40}
    sudden = {"brakes.main.torque": "10 MN*m", "stop.time_limit": "0.35 s"}
    result = run(CREEP, sudden, {"string": string, "solver.output_step": "0.2 ms"})
    force = result["string/force"]
    assert force[0] == pytest.approx(0.8 * 1000 * GRAVITY)
    assert np.trapezoid(force - force[0], result.time) / 0.35 == pytest.approx(0.01 * 5000, 0.01)


def test_the_drum_works_at_the_radius_of_its_layer():
    result = run(CREEP, LAYERED, {"rope.total_length": "140 m"})  # 15.7 + 16.3 m fill two layers
    radius = RADIUS + 2 * STEP
    assert result["drum/speed"][0] == pytest.approx(-0.01 / radius)
    assert result.summary.holding_margin == pytest.approx(20e3 / (WEIGHT * radius))


def test_a_falling_load_crosses_a_layer_with_the_energy_that_it_released():
    late = {"brakes.main.delay": "9 s", "load.room_below": "10 m", "rope.total_length": "120 m"}
    result = run(LAYERED, late)
    start, end = (MASS + 1000 / radius**2 for radius in (RADIUS + STEP, RADIUS))
    speed = math.sqrt((start * SPEED**2 + 2 * WEIGHT * 10) / end)
    assert result["load/speed"][-1] == pytest.approx(-speed, 1e-4)
    assert result["drum/speed"][-1] == pytest.approx(-speed / RADIUS, 1e-4)


def test_wound_rope_turns_with_the_drum():
    rope = {"stiffness": "2000 MN/m", "mass_per_metre": "2 kg/m", "length": "10 m"}
    other = {"counterweight": {"mass": "1 t", "rope_length": "20 m"}}
    short = {"stop.hook_speed": "0.5 m/s", "stop.settle_time": "0 s"}
    result = run(other, short, {"rope": {**rope, "total_length": "510 m"}})
    slowing = (BRAKE_FORCE - (1000 - 20) * GRAVITY) / (MOVING + 1000 + 2 * 2 * 510)
    assert result.summary.braking_time == pytest.approx(0.5 / slowing, 1e-3)


@pytest.mark.parametrize("rope", [{}, {"rope.stiffness": "500 MN/m", "rope.damping_ratio": 0.2}])
@pytest.mark.parametrize(("direction", "sign"), [("lower", -1), ("lift", 1)])
def test_a_counterweight_adds_its_mass_and_takes_off_its_weight(rope, direction, sign):
    result = run(rope, {"counterweight.mass": "1500 kg", "stop.direction": direction})
    slowing = (BRAKE_FORCE + sign * 500 * GRAVITY) / (MOVING + 1500)
    assert result.summary.braking_time == pytest.approx(SPEED / slowing, 1e-5)
    tension = np.interp(0.2, result.time, result["counterweight_rope/force"])
    assert tension == pytest.approx(1500 * (GRAVITY + sign * slowing), 1e-4)


def test_a_heavy_counterweight_runs_away_upward():
    result = run({"counterweight.mass": "7 t", "stop.direction": "lift"})
    assert result.summary.outcome == "runaway"
    assert result.summary.holding_margin == pytest.approx(BRAKE_FORCE / (5000 * GRAVITY))


@pytest.mark.parametrize(("direction", "sign"), [("lower", -1), ("lift", 1)])
def test_rolling_resistance_helps_the_brake_both_ways(direction, sign):
    track = {"load.incline": "30 deg", "load.rolling_resistance": 0.1, "stop.direction": direction}
    summary = run(track, {"brakes.main.torque": "8 kN*m"}).summary
    along, drag = WEIGHT / 2, 0.1 * WEIGHT * math.sqrt(3) / 2
    assert summary.braking_time == pytest.approx(SPEED * MOVING / (16e3 + drag + sign * along))
    assert summary.holding_margin == pytest.approx(16e3 / (along - drag))


@pytest.mark.parametrize(("kind", "share"), [("girder", 1.0), ("derrick", 6 / 4)])
def test_a_light_structure_is_a_spring_in_series_with_the_rope(kind, share):
    structure = {"type": kind, "mass": "0.2 kg", "stiffness": "3 MN/m"}
    rope = {"stiffness": "2 MN/m", "reeving": 4}
    result = run(JAM, CREEP, {"structure": structure, "rope": rope, "stop.time_limit": "0.2 s"})
    added = 0.01 * math.sqrt(MASS / (1 / 2e6 + share**2 / 3e6))
    assert result.summary.peak_rope_force - WEIGHT == pytest.approx(added, 0.01)
    assert result["structure/position"].min() == pytest.approx(-share * added / 3e6, 0.01)


def test_a_snagged_hook_stretches_the_rope_until_the_drum_has_spent_its_energy():
    snag = {"faults.snag.type": "snagged-hook", "stop.direction": "lift"}
    result = run(snag, {"rope.stiffness": "2 MN/m"})
    resisting = WEIGHT + BRAKE_FORCE
    peak = math.sqrt(resisting**2 + 2e6 * DRUM_MASS * SPEED**2) - BRAKE_FORCE
    assert result.summary.peak_rope_force == pytest.approx(peak, 1e-6)
    assert result.summary.peak_travel == 0


@pytest.mark.parametrize(
    ("changes", "position"),
    [
        ({"load.room_below": "0.3 m"}, -0.3),
        ({"load.room_above": "0.1 m", "stop.direction": "lift"}, 0.1),
        ({"rope.length": "0.1 m", "stop.direction": "lift"}, 0.099),
        ({"rope.length": "9 m", "counterweight": {"mass": "1 kg", "rope_length": "0.2 m"}}, -0.198),
        ({**LAYERED, "rope.total_length": "100.25 m"}, -0.25),
        (
            {**LAYERED, "drum.layers": 1, "rope.total_length": "115.6 m", "stop.direction": "lift"},
            5 * math.pi - 15.6,
        ),
    ],
    ids=["floor", "head", "hook at the top", "counterweight at the top", "bare drum", "full drum"],
)
def test_the_end_of_travel_ends_the_run(changes, position):
    result = run(changes, {"brakes.main.torque": "12 kN*m"})
    assert result.summary.outcome == "end-of-travel"
    assert result.summary.final_position == pytest.approx(position, abs=3e-4)
    assert result.time[-1] == event_time(result, "end of travel")


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({**LAYERED, "rope.axial_stiffness": "9 MN"}, "rope.stiffness and rope.axial_stiffness"),
        ({**LAYERED, "rope.total_length": "200 m"}, "leaves 100 m on the drum, which holds 48.7"),
        ({**LAYERED, "rope.total_length": "90 m"}, "rope.total_length = 90 m leaves no rope"),
        (
            {
                "rope": {"stiffness": "1 MN/m", "length": "10 m", "total_length": "50 m"},
                "counterweight": {"mass": "1 t", "rope_length": "60 m"},
            },
            "the falls take 60 m",
        ),
        ({"load.incline": "2 deg", "load.rolling_resistance": 0.1}, "load.incline is too flat"),
        (JAM, "faults.jam needs an elastic rope"),
    ],
)
def test_contradictory_ropes_are_refused_by_name(changes, named):
    with pytest.raises(InputError, match=named):
        run(changes)


def test_cars_that_rock_on_their_track_are_no_sliding_brake():
    result = dynsim.simulate("inclined-hoist")
    assert max(event.time for event in result.events) > 2 * result.summary.braking_time
    assert result.summary.final_stop_time == result.summary.braking_time
