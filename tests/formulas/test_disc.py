"""Disc brakes, against Bondarenko et al., Rudov (2003), textbook examples and plain integration."""

import math
from math import radians

import numpy as np
import pytest
from scipy.integrate import dblquad, quad
from scipy.optimize import brentq
from scipy.special import ellipe, ellipk

from dynsim import formulas

SECTOR = formulas.sector_pad(0.31, 0.19, radians(60))
RECTANGLE = [(0.2, -0.08), (0.3, -0.08), (0.3, 0.08), (0.2, 0.08)]
CASES = [(theory, 1.0) for theory in formulas.DISC_THEORIES] + [
    ("uneven-wear", ratio) for ratio in (0.0, 0.5, 2.0, 4.0)
]
TRAIN = {"force": 10e3, "speed": 58.0}


def constant(pressure, speed):
    return 0.35


def fading(pressure, speed):
    return 0.35 * (pressure / 1e6) ** -0.25 * (speed / 10) ** -0.1


@pytest.mark.parametrize(
    ("theory", "radius", "torque"),
    [("uniform-pressure", 0.0743, 704), ("uniform-wear", 0.07, 664), ("equal-work", 0.081, 768)],
)
def test_printed_radii_and_torques_of_a_ring(theory, radius, torque):
    found = formulas.disc_friction_radius(0.1, 0.04, theory)
    assert found == pytest.approx(radius, abs=5e-5)
    assert formulas.disc_torque(15800.0, 0.3, found, 2) == pytest.approx(torque, abs=0.5)


def test_printed_allowed_force_of_a_ring_is_for_uniform_pressure():
    assert formulas.disc_allowed_force(0.6e6, 0.1, 0.04, "uniform-pressure") == pytest.approx(
        15.8e3, 3e-3
    )


@pytest.mark.parametrize(
    ("ratio", "radius", "centre"),
    [(0.5, 0.2440088, 0.2324764), (1.0, 0.25, 0.2387324), (2.0, 0.2567913, 0.2458240)],
)
def test_rudov_radius_and_centre_of_pressure_of_a_sector(ratio, radius, centre):
    wear = {"theory": "uneven-wear", "wear_ratio": ratio}
    closed = formulas.disc_friction_radius(0.31, 0.19, angle=radians(60), **wear)
    assert closed == pytest.approx(radius, abs=5e-8)
    assert formulas.pad_friction_radius(SECTOR, **wear) == pytest.approx(radius, abs=5e-8)
    assert formulas.pad_centre_of_pressure(SECTOR, ratio) == pytest.approx(centre, abs=5e-8)


def test_pad_angle_for_a_torque_at_uniform_pressure():
    """FOSSEE Scilab textbook companion 764, example 12.12."""
    radius = formulas.disc_friction_radius(0.15, 0.1, "uniform-pressure")
    force = 1500 / formulas.disc_torque(1.0, 0.35, radius, 2)
    per_degree = formulas.disc_allowed_force(2e6, 0.15, 0.1, "uniform-pressure", angle=radians(1))
    assert force == pytest.approx(16917.3, abs=0.05)
    assert force / per_degree == pytest.approx(77.54316, abs=5e-6)


def test_worn_sector_at_its_pressure_limit():
    """A published solution, which offers the 110.95 N m of one pad as the torque of both."""
    force = formulas.disc_allowed_force(1.379e6, 0.127, 0.0635, "uniform-wear", angle=radians(60))
    radius = formulas.disc_friction_radius(0.127, 0.0635, "uniform-wear")
    assert force == pytest.approx(5822.7, 5e-5)
    assert formulas.disc_torque(force, 0.2, radius, 1) == pytest.approx(110.95, 5e-4)
    assert formulas.disc_torque(force, 0.2, radius, 2) == pytest.approx(221.85, 5e-5)


@pytest.mark.parametrize(
    ("degrees", "theory", "ratio"),
    [(60, *case) for case in CASES]
    + [(degrees, "uneven-wear", ratio) for degrees in (200, 360) for ratio in (0.3, 1.2)],
)
def test_quadrature_agrees_with_the_closed_forms(degrees, theory, ratio):
    angle = radians(degrees)
    pad, sector = formulas.sector_pad(0.31, 0.19, angle), (0.31, 0.19, theory)
    radius = formulas.disc_friction_radius(*sector, angle=angle, wear_ratio=ratio)
    force = formulas.disc_allowed_force(1e6, *sector, angle=angle, wear_ratio=ratio)
    assert pad.area == pytest.approx(formulas.disc_area(0.31, 0.19, angle=angle), 1e-10)
    assert formulas.pad_friction_radius(pad, theory, wear_ratio=ratio) == pytest.approx(
        radius, 1e-10
    )
    assert formulas.pad_allowed_force(1e6, pad, theory, wear_ratio=ratio) == pytest.approx(
        force, 1e-10
    )


@pytest.mark.parametrize("size", [0.01, 0.3, 0.9])
def test_worn_round_pad_has_the_radius_of_the_elliptic_integrals(size):
    pad = formulas.round_pad(1.0, 2 * size)
    inverse_radius = 4 * (ellipe(size**2) - (1 - size**2) * ellipk(size**2))
    assert pad.area == pytest.approx(math.pi * size**2, 1e-9)
    assert formulas.pad_friction_radius(pad, "uniform-wear") == pytest.approx(
        math.pi * size**2 / inverse_radius, 1e-9
    )
    peak = formulas.pad_peak_pressure(1.0, pad, "uniform-wear")
    assert peak == pytest.approx(1 / ((1 - size) * inverse_radius), 1e-9)


@pytest.mark.parametrize(("theory", "ratio"), CASES)
def test_fine_polygon_tends_to_the_round_pad(theory, ratio):
    turn = np.linspace(0, math.tau, 201)
    outline = np.column_stack([0.25 + 0.05 * np.cos(turn), 0.05 * np.sin(turn)])
    polygon, circle = formulas.polygon_pad(outline), formulas.round_pad(0.25, 0.1)
    wear = {"theory": theory, "wear_ratio": ratio}
    radius = formulas.pad_friction_radius(circle, **wear)
    peak = formulas.pad_peak_pressure(1.0, circle, **wear)
    assert formulas.pad_friction_radius(polygon, **wear) == pytest.approx(radius, 2e-5)
    assert formulas.pad_peak_pressure(1.0, polygon, **wear) == pytest.approx(peak, 4e-4)


@pytest.mark.parametrize("ratio", [0.4, 1.0, 3.0])
def test_slotted_pad_agrees_with_integration_in_x_and_y(ratio):
    """A rectangle with a slot in its outer edge, turned and listed clockwise."""
    slot = [(0.3, -0.02), (0.26, -0.02), (0.26, 0.02), (0.3, 0.02)]
    corners = np.array(RECTANGLE[:2] + slot + RECTANGLE[2:])[::-1] @ [1, 1j] * np.exp(3j)
    pad = formulas.polygon_pad(np.column_stack([corners.real, corners.imag]))
    ratio = 1 + (ratio - 1) * 0.6  # measured at the slot's floor, 60 % of the way out

    def pressure(y, x):
        return (1 + (ratio - 1) * (x - 0.2) / 0.06) / np.hypot(x, y)

    def integral(function):
        whole = dblquad(function, 0.2, 0.3, -0.08, 0.08, epsabs=1e-13)[0]
        return whole - dblquad(function, 0.26, 0.3, -0.02, 0.02, epsabs=1e-13)[0]

    force = integral(pressure)
    torque = integral(lambda y, x: pressure(y, x) * math.hypot(x, y))
    moment = integral(lambda y, x: pressure(y, x) * x)
    peak = pressure(*np.array([(0, 0.2), (0, 0.26), (0.02, 0.3)]).T).max()
    wear = {"theory": "uneven-wear", "wear_ratio": ratio}
    assert (pad.inner_radius, pad.outer_radius, pad.area) == pytest.approx(
        (0.2, 0.26, 0.0144), 1e-9
    )
    assert formulas.pad_friction_radius(pad, **wear) == pytest.approx(torque / force, 1e-9)
    assert formulas.pad_centre_of_pressure(pad, ratio) == pytest.approx(moment / force, 1e-9)
    assert formulas.pad_peak_pressure(force, pad, **wear) == pytest.approx(peak, 1e-9)


def test_equal_work_radius_halves_the_work_of_a_rectangle():
    pad = formulas.polygon_pad(RECTANGLE)
    radius = formulas.pad_friction_radius(pad, "equal-work")
    whole = dblquad(math.hypot, -0.08, 0.08, 0.2, 0.3)[0]
    inside = dblquad(math.hypot, -0.08, 0.08, 0.2, lambda y: math.sqrt(radius**2 - y**2))[0]
    assert inside == pytest.approx(whole / 2, 1e-9)
    assert formulas.pad_friction_radius(pad, "uniform-pressure") == pytest.approx(
        whole / 0.016, 1e-9
    )


def test_random_outlines_keep_their_area_and_centroid():
    random = np.random.default_rng(3)
    for _ in range(50):
        count = random.integers(4, 14)
        turn = (np.arange(count) + random.uniform(0, 0.9, count)) * math.tau / count
        corners = 0.2 * np.exp(1j * random.uniform(0, math.tau))
        corners = corners + random.uniform(0.02, 0.15, count) * np.exp(1j * turn)
        triangles = (corners.conj() * np.roll(corners, -1)).imag / 2
        moment = abs(((corners + np.roll(corners, -1)) * triangles).sum()) / 3
        pad = formulas.polygon_pad(np.column_stack([corners.real, corners.imag]))
        assert pad.area == pytest.approx(triangles.sum(), 1e-8)
        assert pad.points.area @ pad.points.x == pytest.approx(moment, 1e-8)


def test_offsets_at_constant_friction_give_back_the_wear_ratios():
    offset = np.array([0.2324764, 0.2387324, 0.2458240]) - 0.2387324
    ratio = formulas.pad_wear_ratio_from_offset(SECTOR, offset, friction=constant, **TRAIN)
    radius = formulas.pad_friction_radius_from_offset(SECTOR, offset, friction=constant, **TRAIN)
    assert ratio == pytest.approx([0.5, 1, 2], 2e-5)
    assert radius == pytest.approx([0.2440088, 0.25, 0.2567913], abs=1.5e-7)


def test_offset_with_a_power_law_lining_balances_the_solved_pressure():
    """With friction ~ p^-0.25 v^-0.1, Rudov's eq. (1) gives p ~ (wear / radius^0.9)^(4/3)."""

    def centre(ratio):
        def pressure(radius, angle):
            wear = 1 + (ratio - 1) * (radius * math.cos(angle) - 0.19) / 0.12
            return radius * (wear / radius**0.9) ** (4 / 3)

        limits = (0, radians(30), 0.19, 0.31)
        moment = dblquad(lambda r, a: pressure(r, a) * r * math.cos(a), *limits)[0]
        return moment / dblquad(pressure, *limits)[0]

    offset = centre(2.0) - centre(1.0)
    ratio = formulas.pad_wear_ratio_from_offset(SECTOR, offset, friction=fading, **TRAIN)
    assert ratio == pytest.approx(2.0, 1e-8)
    assert formulas.pad_wear_ratio_from_offset(SECTOR, offset, friction=constant, **TRAIN) > 2.2


def test_offset_with_a_saturating_lining_takes_the_force_and_speed_into_account():
    """A narrow sector, so that the pressure depends on the radius alone."""
    pad = formulas.sector_pad(0.31, 0.19, 1e-4)

    def lining(pressure, speed):
        return 0.4 / (1 + pressure / 2e6) / (1 + speed / 50)

    def centre(ratio):
        def load(radius, scale):
            stress = scale * (1 + (ratio - 1) * (radius - 0.19) / 0.12) / radius
            return 1e-4 * radius / (0.4 / (1 + 58 * radius / 50) / stress - 1 / 2e6)

        scale = brentq(lambda scale: quad(load, 0.19, 0.31, args=scale)[0] - 3.0, 1, 6e4)
        return quad(lambda radius: load(radius, scale) * radius, 0.19, 0.31)[0] / 3.0

    offset = centre(2.0) - centre(1.0)
    ratio = formulas.pad_wear_ratio_from_offset(pad, offset, force=3.0, speed=58.0, friction=lining)
    assert ratio == pytest.approx(2.0)


def test_wear_or_offset_that_lifts_the_pad_is_refused():
    with pytest.raises(ValueError, match="lift off"):
        formulas.disc_friction_radius(0.31, 0.19, "uneven-wear", angle=radians(60), wear_ratio=6.0)
    with pytest.raises(ValueError, match="lift off"):
        formulas.pad_friction_radius(SECTOR, "uneven-wear", wear_ratio=6.0)
    with pytest.raises(ValueError, match=r"lift off.*limit on that side"):
        formulas.pad_wear_ratio_from_offset(SECTOR, -0.05, friction=constant, **TRAIN)


def test_friction_law_that_turns_negative_is_refused():
    with pytest.raises(ValueError, match="above zero"):
        formulas.pad_wear_ratio_from_offset(SECTOR, 0.0, friction=lambda p, v: 1 - v, **TRAIN)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"inner_radius": 0.2}, "inner_radius 0.2 m .* below outer_radius 0.1 m"),
        ({"inner_radius": 0.0}, "no finite peak"),
        ({"angle": 7.0}, "at most 360 deg"),
        ({"wear_ratio": 2.0}, "needs the theory uneven-wear"),
        ({"theory": "worn"}, "unknown disc theory"),
    ],
)
def test_impossible_ring_is_refused(change, cause):
    ring = {"outer_radius": 0.1, "inner_radius": 0.04, "theory": "uniform-wear"}
    with pytest.raises(ValueError, match=cause):
        formulas.disc_peak_pressure(1e3, **ring | change)


@pytest.mark.parametrize(
    ("outline", "cause"),
    [
        ([RECTANGLE[index] for index in (0, 2, 1, 3)], "crosses or touches itself"),
        ([(1, 0), (3, 0), (3, 2), (2, 0), (1, 2)], "crosses or touches itself"),
        ([(1, 0), (2, 0), (3, 0)], "crosses or touches itself"),
        ([(-1, -1), (2, -1), (0, 2)], "holds the disc's axis"),
        ([(0, -1), (1, 0), (0, 1)], "holds the disc's axis"),
        ([(0, 0), (1, 0), (1, 1)], "holds the disc's axis"),
        ([(1, 0), (2, 0), (1, 0)], "at least 3"),
        ([(1, 0), (2, 0), (2, math.nan)], "finite"),
        ([1, 2, 3], "pairs"),
    ],
)
def test_impossible_outline_is_refused(outline, cause):
    with pytest.raises(ValueError, match=cause):
        formulas.polygon_pad(outline)


def test_round_pad_over_the_axis_is_refused():
    with pytest.raises(ValueError, match="holds the disc's axis"):
        formulas.round_pad(0.05, 0.1)
