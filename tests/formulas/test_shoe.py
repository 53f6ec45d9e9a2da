"""Shoe brakes, against the two Bondarenko papers, textbook examples and integrated pressure."""

from math import cos, radians

import pytest
from scipy.integrate import quad

from dynsim import formulas

WRAP = radians(70)


@pytest.mark.parametrize(
    ("theory", "factor"), [("flat", 1.0), ("bondarenko", 0.942082), ("long-shoe", 1.061479)]
)
def test_factor_at_70_degrees_and_for_a_short_shoe(theory, factor):
    assert formulas.shoe_factor(WRAP, theory) == pytest.approx(factor, abs=5e-7)
    assert formulas.shoe_factor(1e-4, theory) == pytest.approx(1)


@pytest.mark.parametrize("wrap", [radians(30), WRAP, radians(180)])
def test_long_shoe_pressure_balances_the_force_and_gives_the_torque(wrap):
    force, radius, width = 5000.0, 0.15, 0.1
    peak = formulas.shoe_pressure(force, 2 * radius, width, wrap)
    resultant = quad(lambda a: peak * cos(a) ** 2 * width * radius, -wrap / 2, wrap / 2)[0]
    normal = quad(lambda a: peak * cos(a) * width * radius, -wrap / 2, wrap / 2)[0]
    mean = formulas.shoe_pressure(force, 2 * radius, width, wrap, basis="mean")
    assert resultant == pytest.approx(force)
    assert formulas.shoe_torque(force, 0.3, 2 * radius, wrap) == pytest.approx(
        2 * 0.3 * normal * radius
    )
    assert mean == pytest.approx(normal / (width * radius * wrap))


@pytest.mark.parametrize(("basis", "force"), [("peak", 6200), ("mean", 6600)])
def test_printed_allowed_forces_follow_from_the_flat_theory(basis, force):
    allowed = formulas.shoe_allowed_force(0.6e6, 0.2, 0.09, WRAP, "flat", basis)
    assert allowed == pytest.approx(force, abs=50)


def test_bondarenko_torque_at_the_force_of_the_disc_brake():
    assert formulas.shoe_torque(15800.0, 0.3, 0.2, WRAP, "bondarenko") == pytest.approx(
        893, abs=0.5
    )


def test_crane_brake_force_release_work_and_lever_ratio():
    assert formulas.shoe_force(373.0, 0.35, 0.3, WRAP, "flat") == pytest.approx(3552.4, abs=0.05)
    force = formulas.shoe_force(373.0, 0.35, 0.3, WRAP, "bondarenko")
    assert force == pytest.approx(3770.8, abs=0.05)
    assert formulas.shoe_release_work(force, 1.6e-3, 0.95) == pytest.approx(12.70, abs=0.005)
    assert formulas.shoe_lever_ratio(force, 500.0) == pytest.approx(3770.8 / 500, 1e-4)


@pytest.mark.parametrize("theory", formulas.SHOE_THEORIES)
@pytest.mark.parametrize("basis", ["peak", "mean"])
def test_wheel_sized_for_a_pressure_runs_at_it_under_every_theory(theory, basis):
    diameter = formulas.shoe_wheel_diameter(373.0, 0.35, 0.14, WRAP, 0.3e6, basis)
    force = formulas.shoe_force(373.0, 0.35, diameter, WRAP, theory)
    assert formulas.shoe_pressure(force, diameter, 0.14, WRAP, theory, basis) == pytest.approx(
        0.3e6
    )


@pytest.mark.parametrize(("degrees", "force"), [(70, 10030), (100, 17000)])
def test_shoe_force_that_equals_a_band(degrees, force):
    found = formulas.shoe_force_equal_to_band(12e3, 0.4, radians(degrees), "bondarenko")
    assert found == pytest.approx(force, abs=5)


def test_shoes_equal_a_band_of_another_wrap_on_any_wheel():
    force = formulas.shoe_force_equal_to_band(12e3, 0.4, WRAP, band_wrap=4.5)
    band = formulas.band_torque(12e3, 0.4, 0.35, 4.5)
    assert formulas.shoe_torque(force, 0.4, 0.7, WRAP) == pytest.approx(band)


def test_block_that_holds_a_geared_hoist():
    """FOSSEE Scilab textbook companion 764, example 12.6."""
    radius = formulas.reduced_radius(0.3, ratio=4)
    torque = formulas.static_torque(500.0, radius, gravity=9.81)
    assert torque == pytest.approx(183.94, abs=0.005)
    assert formulas.shoe_force(torque, 0.2, 0.4, WRAP, "flat", shoes=1) == pytest.approx(
        4598.44, abs=5e-3
    )
    rim_speed = 2e6 / 1e6  # the limit on pressure x speed, over the pressure
    assert rim_speed / 0.2 * radius == pytest.approx(0.375)


def test_single_leading_block_with_equivalent_friction():
    """A textbook example that prints 120.4553 N m, having taken pi as 3.14."""
    friction = formulas.equivalent_friction(0.35, radians(90))
    torque = formulas.lever_shoe_torque(820.0, friction, 0.32, 0.66, 0.3, 0.06, leading=True)
    assert friction == pytest.approx(0.385075, abs=5e-7)
    assert torque == pytest.approx(120.422, abs=5e-4)
    assert torque == pytest.approx(120.4553, 3.1416 / 3.14 - 1)


def test_spring_set_double_shoe_brake():
    """A published design spreadsheet; its width spreads the force evenly over the shoe's chord."""
    wrap, arms = radians(100), (0.45, 0.2, 0.135)
    friction = formulas.equivalent_friction(0.4, wrap)
    torque_per_newton = sum(
        formulas.lever_shoe_torque(1.0, friction, 0.35, *arms, leading=leading)
        for leading in (True, False)
    )
    spring = 98884.8 / torque_per_newton
    normal = formulas.lever_shoe_force(spring, friction, *arms, leading=True)
    assert friction == pytest.approx(0.448941, abs=5e-7)
    assert spring == pytest.approx(254013.28, abs=0.005)
    assert normal == pytest.approx(820027.06, abs=0.005)
    assert formulas.shoe_pressure(normal, 0.35, 0.101949, wrap, "flat") == pytest.approx(30e6, 5e-6)
    assert 1400 / torque_per_newton == pytest.approx(3596.3, abs=0.05)


def test_only_the_shoe_that_friction_pulls_on_can_self_lock():
    assert formulas.lever_shoe_self_locks(0.5, 0.1, 0.2)
    assert not formulas.lever_shoe_self_locks(0.49, 0.1, 0.2)
    assert not formulas.lever_shoe_self_locks(0.5, 0.1, 0.2, leading=False)
    assert formulas.lever_shoe_self_locks(0.5, 0.1, -0.2, leading=False)
    with pytest.raises(ValueError, match="self-locks"):
        formulas.lever_shoe_force(100.0, 0.5, 0.4, 0.1, 0.2, leading=True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"wrap": radians(181)}, "at most 180 deg, got 181 deg"),
        ({"wrap": 0.0}, "wrap of one shoe"),
        ({"wrap": float("nan")}, "got nan"),
        ({"shoes": 6}, "overlap"),
        ({"shoes": 1.5}, "whole number"),
        ({"diameter": -0.3}, "diameter"),
        ({"theory": "long"}, "flat, bondarenko, long-shoe"),
    ],
)
def test_impossible_shoe_brake_is_refused(change, cause):
    brake = {"force": 1e3, "friction": 0.3, "diameter": 0.3, "wrap": WRAP}
    with pytest.raises(ValueError, match=cause):
        formulas.shoe_torque(**brake | change)
