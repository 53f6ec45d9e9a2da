"""Braking time, against the crane of Bondarenko et al. (2009) and textbook stops."""

import math

import pytest

from dynsim import formulas

RADIUS = formulas.reduced_radius(0.42, 50.94, 2)
CRANE = {
    "rotor_inertia": 1.02,
    "speed": 710 * math.pi / 30,
    "mass": 12500.0,
    "radius": RADIUS,
    "efficiency": 0.85,
}
SHAFT = {"inertia": 2.0, "speed": 100.0, "load_torque": 50.0}


@pytest.mark.parametrize(("lowering", "time"), [(True, 0.5963721), (False, 0.1605417)])
def test_handbook_time_of_the_crane(lowering, time):
    assert formulas.handbook_braking_time(373.0, lowering=lowering, **CRANE) == pytest.approx(
        time, 1e-6
    )


def test_handbook_time_equals_its_printed_form_in_rpm():
    hook_speed = math.pi * 0.42 * 710 / 60 / (2 * 50.94)
    static = 12500 * 9.80665 * 0.42 * 0.85 / (2 * 2 * 50.94)
    printed = (1.2 * 1.02 * 710 / 9.55 + 9.55 * 12500 * hook_speed**2 * 0.85 / 710) / (373 - static)
    assert formulas.static_torque(12500.0, RADIUS, 0.85) == pytest.approx(static)
    assert formulas.handbook_braking_time(373.0, lowering=True, **CRANE) == pytest.approx(
        printed, 1e-4
    )


def test_handbook_is_long_when_lifting_because_the_rotor_still_drives_the_load():
    fast, slow = 1.02 + 0.19, 36 / 50.94**2 + 12500 * RADIUS**2
    weight = 12500 * 9.80665 * RADIUS
    lower = (fast + slow * 0.85) * CRANE["speed"] / (373 - weight * 0.85)
    lift = (fast + slow / 0.85) * CRANE["speed"] / (373 + weight / 0.85)
    handbook = formulas.handbook_braking_time
    assert handbook(373.0, lowering=True, **CRANE) / lower == pytest.approx(1.002, abs=5e-4)
    assert handbook(373.0, lowering=False, **CRANE) / lift == pytest.approx(1.12, abs=5e-3)


def test_bondarenko_time_is_the_handbooks_at_a_reduced_torque():
    time = formulas.bondarenko_braking_time(373.0, math.radians(70), lowering=True, **CRANE)
    reduced = formulas.handbook_braking_time(373 * 0.942082, lowering=True, **CRANE)
    assert time == pytest.approx(reduced, 1e-5)


@pytest.mark.parametrize("torque", [0.0, 49.0, 50.0])
def test_brake_no_stronger_than_the_load_never_stops_it(torque):
    assert formulas.makers_braking_time(torque, lowering=True, **SHAFT) == math.inf
    assert formulas.makers_braking_distance(torque, radius=0.01, lowering=True, **SHAFT) == math.inf
    assert formulas.makers_braking_work(torque, lowering=True, **SHAFT) == math.inf


def test_makers_add_the_delay_at_full_speed():
    stop = {**SHAFT, "lowering": True, "delay": 0.2}
    assert formulas.makers_braking_time(150.0, **stop) == pytest.approx(0.2 + 2.0)
    assert formulas.makers_braking_distance(150.0, radius=0.01, **stop) == pytest.approx(0.2 + 1.0)


@pytest.mark.parametrize(("lowering", "sign"), [(True, 1), (False, -1)])
def test_braking_work_is_the_kinetic_and_potential_energy_lost(lowering, sign):
    turned = formulas.makers_braking_distance(150.0, radius=1.0, lowering=lowering, **SHAFT)
    work = formulas.makers_braking_work(150.0, lowering=lowering, **SHAFT)
    assert work == pytest.approx(2.0 * 100**2 / 2 + sign * 50 * turned)


@pytest.mark.parametrize("lowering", [True, False])
def test_torque_for_a_time_or_a_distance_gives_that_stop(lowering):
    stop = {**SHAFT, "lowering": lowering, "delay": 0.2}
    torque = formulas.torque_to_stop_in_time(1.5, **stop)
    assert formulas.makers_braking_time(torque, **stop) == pytest.approx(1.5)
    torque = formulas.torque_to_stop_in_distance(0.7, radius=0.01, **stop)
    assert formulas.makers_braking_distance(torque, radius=0.01, **stop) == pytest.approx(0.7)


def test_load_stopped_in_half_a_metre_needs_the_printed_torque():
    """FOSSEE Scilab textbook companion 764, example 12.3."""
    stop = {
        "inertia": formulas.handbook_inertia(24.5, 2500.0, 0.75, inertia_factor=1.0),
        "speed": 1.5 / 0.75,
        "load_torque": formulas.static_torque(2500.0, 0.75, gravity=9.81),
        "lowering": True,
    }
    torque = formulas.torque_to_stop_in_distance(0.5, radius=0.75, **stop)
    assert torque == pytest.approx(22686, abs=0.5)
    assert formulas.makers_braking_work(torque, **stop) == pytest.approx(15124, abs=0.5)
    assert formulas.makers_braking_time(torque, **stop) == pytest.approx(2 * 0.5 / 1.5)


def test_flywheel_stopped_in_a_set_time_needs_the_printed_torque():
    """FOSSEE Scilab textbook companion 764, example 12.1."""
    inertia = 7200 * 0.2 * math.pi * 0.5**4 / 2
    stop = {"inertia": inertia, "speed": 350 * math.pi / 30, "load_torque": 0.0, "lowering": True}
    torque = formulas.torque_to_stop_in_time(1.5, **stop)
    assert torque == pytest.approx(3454.36, abs=0.005)
    assert formulas.makers_braking_work(torque, **stop) == pytest.approx(94956.72, abs=0.005)


def test_stop_that_ends_within_the_delay_is_refused():
    stop = {**SHAFT, "lowering": True, "delay": 0.2}
    with pytest.raises(ValueError, match="longer than the delay"):
        formulas.torque_to_stop_in_time(0.2, **stop)
    with pytest.raises(ValueError, match="travelled during the delay"):
        formulas.torque_to_stop_in_distance(0.1, radius=0.01, **stop)


def test_direction_given_as_a_word_is_refused():
    with pytest.raises(ValueError, match="True, False"):
        formulas.makers_braking_time(150.0, lowering="lift", **SHAFT)
