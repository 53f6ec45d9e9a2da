"""The enveloping shoe, against Kamalyan and Kuznetsov (2008); the geometry is assumed."""

from math import asin, cos, radians, sin

import pytest

from dynsim import formulas

BRAKE = (0.3, 0.08, 0.002)  # friction, radius, eccentricity


def test_measured_efficiency_of_six_means_a_right_angle():
    angle = formulas.enveloping_contact_angle(6.0, *BRAKE, exact=False)
    assert angle == pytest.approx(radians(90))
    assert formulas.enveloping_efficiency(*BRAKE, angle) == pytest.approx(6.14634, abs=5e-6)
    assert formulas.enveloping_torque(10.0, *BRAKE, angle, exact=False) == pytest.approx(60)


@pytest.mark.parametrize("angle", [0.2, 1.5, 3.0])
def test_exact_efficiency_equals_the_printed_form(angle):
    printed = 0.3 * 0.08 * cos(asin(0.078 * sin(angle / 2) / 0.08)) / (2 * 0.002 * sin(angle / 2))
    assert formulas.enveloping_efficiency(*BRAKE, angle) == pytest.approx(printed)
    assert formulas.enveloping_contact_angle(printed, *BRAKE) == pytest.approx(angle)


def test_torque_is_in_proportion_to_friction():
    doubled = formulas.enveloping_torque(10.0, 0.6, 0.08, 0.002, 1.0)
    assert doubled == pytest.approx(2 * formulas.enveloping_torque(10.0, *BRAKE, 1.0))


def test_impossible_enveloping_brake_is_refused():
    with pytest.raises(ValueError, match="below the drum's radius"):
        formulas.enveloping_efficiency(0.3, 0.08, 0.08, 1.0)
    with pytest.raises(ValueError, match="contact_angle"):
        formulas.enveloping_efficiency(*BRAKE, 0.0)
    with pytest.raises(ValueError, match="no contact angle"):
        formulas.enveloping_contact_angle(1.0, *BRAKE)


def test_a_theorys_name_is_not_taken_for_exact():
    with pytest.raises(ValueError, match="exact must be True or False"):
        formulas.enveloping_efficiency(0.3, 0.08, 0.002, 1.5, exact="approximate")
