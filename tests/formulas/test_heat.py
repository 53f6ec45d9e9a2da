"""Brake heating, against Duhamel's integral and a textbook example."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from dynsim import formulas

STEEL = formulas.thermal_effusivity(45.0, 7800.0, 470.0)


@pytest.mark.parametrize("time", [0.1, 1.0, 2.0, 7.0])
def test_surface_rise_is_the_sum_of_the_pulses_so_far(time):
    # Integrated over the root of each pulse's age, which removes the singularity.
    def pulse(root):
        return 2 * 1e6 * (1 - (time - root**2) / 2.0) / math.sqrt(math.pi * 45 * 7800 * 470)

    rise = quad(pulse, math.sqrt(max(time - 2.0, 0)), math.sqrt(time))[0]
    assert formulas.surface_temperature_rise(time, 1e6, 2.0, STEEL) == pytest.approx(rise)


def test_surface_is_hottest_half_way_through_the_stop():
    time = np.linspace(0, 4, 401)
    assert time[formulas.surface_temperature_rise(time, 1e6, 2.0, STEEL).argmax()] == pytest.approx(
        1.0
    )


def test_heat_share_makes_both_surfaces_equally_hot():
    lining = formulas.thermal_effusivity(0.6, 2500.0, 960.0)
    share = formulas.lining_heat_share(lining, STEEL, 0.4)
    on_lining = formulas.surface_temperature_rise(1.0, 1e6 * share / 0.4, 2.0, lining)
    assert on_lining == pytest.approx(
        formulas.surface_temperature_rise(1.0, 1e6 * (1 - share), 2.0, STEEL)
    )
    with pytest.raises(ValueError, match="overlap"):
        formulas.lining_heat_share(lining, STEEL, 1.2)


def test_flywheel_warms_its_brake_drum_by_the_printed_amount():
    """FOSSEE Scilab textbook companion 764, example 12.14."""
    energy = 12.25 * (500 * math.pi / 30) ** 2 / 2
    assert formulas.bulk_temperature_rise(energy, 5.0, 460.0) == pytest.approx(7.300885, abs=5e-7)
