import math

import pytest

from dynsim.errors import InputError
from dynsim.units.display import SYSTEMS, display_unit, format_quantity
from dynsim.units.parse import KINDS, parse_quantity


@pytest.mark.parametrize("system", SYSTEMS)
def test_what_is_shown_reads_back_as_the_same_quantity(system):
    # The reader derives its factors apart from the display tables.
    for name, kind in KINDS.items():
        if (name, system) == ("flywheel_moment", "oilfield"):
            continue  # refused on purpose: in pounds it would be taken for WK^2
        unit = display_unit(kind.si, system)
        shown = f"{unit.convert([321.0])[0]} {unit.label}"
        assert parse_quantity(shown, name) == pytest.approx(321, rel=1e-12), shown
        for value in (321.987 * 10.0**power for power in range(-2, 9)):
            shown = format_quantity(value, kind.si, system)
            slack = 0.06 if name == "temperature" else 0
            assert parse_quantity(shown, name) == pytest.approx(value, rel=5e-4, abs=slack), shown


@pytest.mark.parametrize(
    ("value", "unit", "system", "text"),
    [
        (373.0, "N*m", "technical", "373 N·m"),
        (75901.3, "N*m", "si", "75.9 kN·m"),
        (999.97, "N", "si", "1 kN"),
        (-0.042137, "m", "technical", "-42.14 mm"),
        (1.5, "m", "technical", "1.5 m"),
        (0.1524, "m", "oilfield", "6 in"),
        (74.351, "rad/s", "technical", "710 rpm"),
        (12500.0, "kg", "technical", "12.5 t"),
        (123456.0, "kg", "si", "123500 kg"),
        (math.pi, "rad", "technical", "180°"),
        (373.15, "K", "technical", "100 °C"),
        (373.15, "K", "oilfield", "212 °F"),
        (100.0, "delta_K", "technical", "100 K"),
        (100.0, "delta_K", "oilfield", "180 °F"),
        (1.23456e-7, "1", "si", "1.235e-7"),
        (-0.0, "m", "si", "0 m"),
        (math.inf, "s", "si", "inf s"),
        (2.0, "rad/s^2", "oilfield", "2 rad/s²"),
        (None, "s", "si", "–"),
        (math.nan, "s", "si", "–"),
    ],
)
def test_a_value_has_four_digits_in_a_unit_that_suits_it(value, unit, system, text):
    assert format_quantity(value, unit, system) == text


def test_an_unknown_system_is_refused_with_the_choices():
    with pytest.raises(InputError, match="si, technical, oilfield"):
        display_unit("m", "imperial")
