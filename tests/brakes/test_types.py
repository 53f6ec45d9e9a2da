"""Each brake stops a hoist in the time that its equilibrium predicts, worked out here afresh."""

import math

import numpy as np
import pytest
from brake_rig import (
    BAND,
    BAND_LEVER,
    DIRECTIONS,
    DISC,
    ENVELOPING,
    LOAD,
    SHOE,
    SHOE_LEVER,
    SPEED,
    TORQUE,
    rig,
    stop_time,
)
from scipy.integrate import dblquad, quad
from scipy.optimize import brentq, fsolve

import dynsim
from dynsim.sections.lining import LININGS
from dynsim.studies.rating.figures import rate_brakes

pytestmark = pytest.mark.parametrize("direction", DIRECTIONS)

# A cosine pressure over the sample shoe: its sum, over its resultant.
LONG_SHOE = quad(math.cos, -0.7, 0.7)[0] / quad(lambda a: math.cos(a) ** 2, -0.7, 0.7)[0]
SHOE_FACTORS = {"flat": 1.0, "long-shoe": LONG_SHOE, "bondarenko": 1 / LONG_SHOE}


def assert_stops_with(torque, brake, direction, /, **keys):
    """The simulation and the rating agree with `torque`, and with each other on the pressure."""
    scenario = rig(brake, direction, **keys)
    result = dynsim.simulate(scenario)
    summary, rated = result.summary, rate_brakes(scenario).brakes.main
    assert summary.outcome == "held"
    assert summary.braking_time == pytest.approx(stop_time(torque, direction), 1e-6)
    assert rated.torque == pytest.approx(torque(SPEED) if callable(torque) else torque, 1e-6)
    if "peak_pressure" in rated and not callable(torque):
        sliding = result["brakes/main/pad_normal_force"][1].max()
        per_force = summary.brakes.main.peak_pressure / summary.brakes.main.peak_pad_force
        assert rated.peak_pressure == pytest.approx(sliding * per_force)


def test_torque_brake(direction):
    assert_stops_with(700.0, TORQUE, direction)


@pytest.mark.parametrize("theory", SHOE_FACTORS)
@pytest.mark.parametrize("shoes", [1, 2, 3])
def test_shoes_by_force(direction, theory, shoes):
    torque = shoes * 5e3 * 0.35 * 0.2 * SHOE_FACTORS[theory]
    assert_stops_with(torque, SHOE, direction, theory=theory, shoes=shoes)


@pytest.mark.parametrize("theory", SHOE_FACTORS)
def test_rated_torque_holds_under_every_theory(direction, theory):
    assert_stops_with(650.0, SHOE, direction, theory=theory, force=None, torque="650 N*m")


def lever_torque(leading, friction=0.35):
    """Of two shoes, from the moments about each lever's pivot."""
    friction *= LONG_SHOE
    arms = [0.25 - 0.15 * friction] * leading + [0.25 + 0.15 * friction] * (2 - leading)
    return sum(5e3 * 0.5 / arm * friction * 0.2 for arm in arms)


@pytest.mark.parametrize("leading", [None, 0, 1, 2])
def test_leading_shoes_trail_when_the_wheel_turns_back(direction, leading):
    lever = SHOE_LEVER if leading is None else {**SHOE_LEVER, "leading_shoes": leading}
    lowering = 1 if leading is None else leading
    torque = lever_torque(lowering if direction == "lower" else 2 - lowering)
    assert_stops_with(torque, SHOE, direction, lever=lever)


def test_rated_torque_of_lever_shoes_is_that_of_lowering(direction):
    torque = 900.0 * (1 if direction == "lower" else lever_torque(0) / lever_torque(2))
    lever = {**SHOE_LEVER, "leading_shoes": 2}
    assert_stops_with(torque, SHOE, direction, lever=lever, force=None, torque="900 N*m")


def over_sector(function):
    return dblquad(lambda r, a: function(r * math.cos(a), r) * r, -0.4, 0.4, 0.18, 0.3)[0]


def over_circle(function):
    def at(size, angle):
        x, y = 0.24 + size * math.cos(angle), size * math.sin(angle)
        return function(x, math.hypot(x, y)) * size

    return dblquad(at, 0, math.tau, 0, 0.06)[0]


def over_rectangle(function):
    return dblquad(lambda x, y: function(x, math.hypot(x, y)), -0.07, 0.07, 0.18, 0.3)[0]


RECTANGLE = [
    [f"{x} m", f"{y} m"] for x, y in [(0.18, -0.07), (0.3, -0.07), (0.3, 0.07), (0.18, 0.07)]
]
PADS = {
    "sector": (over_sector, {"pad_angle": "0.8 rad"}),
    "round": (over_circle, {"pad_shape": "round"}),
    "outline": (over_rectangle, {"outline": RECTANGLE, "outer_radius": None, "inner_radius": None}),
}


def wear(x, ratio):
    return 1 + (ratio - 1) * (x - 0.18) / 0.12


@pytest.mark.parametrize(
    ("theory", "radius"),
    [
        ("uniform-wear", 0.24),
        ("uniform-pressure", 2 / 3 * (0.3**3 - 0.18**3) / (0.3**2 - 0.18**2)),
        ("equal-work", ((0.3**3 + 0.18**3) / 2) ** (1 / 3)),
    ],
)
@pytest.mark.parametrize("pairs", [1, 4])
def test_disc_rings(direction, theory, radius, pairs):
    assert_stops_with(pairs * 0.4 * 4e3 * radius, DISC, direction, theory=theory, pairs=pairs)


@pytest.mark.parametrize("shape", PADS)
@pytest.mark.parametrize(
    ("keys", "pressure"),
    [
        ({"theory": "uniform-pressure"}, lambda x, r: 1.0),
        ({"theory": "uniform-wear"}, lambda x, r: 1 / r),
        ({"theory": "uneven-wear", "wear_ratio": 2}, lambda x, r: wear(x, 2) / r),
    ],
)
def test_disc_pads(direction, shape, keys, pressure):
    over, geometry = PADS[shape]
    radius = over(lambda x, r: pressure(x, r) * r) / over(pressure)
    assert_stops_with(2 * 0.4 * 4e3 * radius, DISC, direction, **geometry, **keys)


@pytest.mark.parametrize("high", [1.0, 0.5])
def test_disc_pad_pressed_off_centre(direction, high):
    """Friction that falls with speed moves the pressure outward, where the pad slides faster."""

    def factor(speed):
        return (1 + high * speed / 2) / (1 + speed / 2)

    def centre(ratio):
        def pressure(x, r):
            return wear(x, ratio) / (r * factor(SPEED * r))

        return over_sector(lambda x, r: pressure(x, r) * x) / over_sector(pressure)

    ratio = brentq(lambda ratio: centre(ratio) - centre(1) - 0.005, 1, 4)
    radius = over_sector(lambda x, r: wear(x, ratio)) / over_sector(lambda x, r: wear(x, ratio) / r)
    law = None if high == 1 else {"speed_scale": "2 m/s", "high_speed_factor": high}
    keys = {"theory": "uneven-wear", "force_offset": "5 mm", "pad_angle": "0.8 rad"}

    def torque(speed):
        return 2 * 0.4 * factor(speed * radius) * 4e3 * radius

    assert_stops_with(torque, DISC, direction, friction_law=law, **keys)


@pytest.mark.parametrize(
    ("keys", "efficiency"),
    [
        ({}, 6 * math.cos(math.asin(78 / 80 * math.sin(0.65))) / math.sin(0.65)),
        ({"theory": "approximate"}, 6 / math.tan(0.65)),
        ({"contact_angle": None, "efficiency": 5}, 5),
        ({"contact_angle": None, "efficiency": 5, "theory": "approximate"}, 5),
    ],
)
def test_enveloping_shoe_is_the_same_both_ways(direction, keys, efficiency):
    assert_stops_with(100 * efficiency, ENVELOPING, direction, **keys)


def across_pad(tension, friction, sense, thickness=0.0):
    """Next tension and normal force of one of the sample band's pads, from its free body.

    The band pulls at the pad's back; the rim's reaction acts at an unknown angle from its middle.
    """

    def unbalance(unknowns):
        after, normal, at = unknowns
        drag = sense * friction * normal
        return [
            (after - 1) * math.cos(0.2) - drag * math.cos(at) - normal * math.sin(at),
            (after + 1) * math.sin(0.2) - normal * math.cos(at) + drag * math.sin(at),
            (after - 1) * math.cos(0.2) * (0.4 + thickness) - drag * 0.4,
        ]

    after, normal, _ = fsolve(unbalance, [1.0, 0.4, 0.0], xtol=1e-12)
    return tension * after, tension * normal


def band_walk(friction, sense, thickness=0.0, tension=2e3):
    """Torque and anchor tension; `friction` is a number or a function of a pad's pressure."""
    law = friction if callable(friction) else lambda pressure: friction
    torque = 0.0
    for _ in range(10):

        def miss(f, tension=tension):
            return f - law(across_pad(tension, f, sense, thickness)[1] / (0.16 * 0.1))

        f = brentq(miss, 0.05, 0.8, xtol=1e-13) if callable(friction) else friction
        tension, normal = across_pad(tension, f, sense, thickness)
        torque += f * normal * 0.4
    return torque, tension


@pytest.mark.parametrize("energising", DIRECTIONS)
@pytest.mark.parametrize("thickness", [0.0, 0.04])
def test_band_with_pads(direction, energising, thickness):
    torque = 2 * band_walk(0.3, 1 if direction == energising else -1, thickness)[0]
    keys = {"bands": 2, "pad_thickness": f"{thickness} m", "self_energising": energising}
    assert_stops_with(torque, BAND, direction, **keys)


@pytest.mark.parametrize("energising", DIRECTIONS)
@pytest.mark.parametrize("tight_arm", [0.0, 0.04, -0.05])
@pytest.mark.parametrize("pads_on", ["band", "rim"])
def test_band_on_a_lever(direction, energising, tight_arm, pads_on):
    sense = 1 if direction == energising else -1
    torque, far = band_walk(0.3, sense, 0.03, tension=1.0)
    if pads_on == "rim":
        far = math.exp(sense * 0.3 * 4)
        torque = abs(far - 1) * 0.43
    tension = 2e3 * 0.3 / (0.2 - tight_arm * far)
    keys = {"self_energising": energising, "pads_on": pads_on, "pad_thickness": "30 mm"}
    lever = {**BAND_LEVER, "tight_arm": f"{tight_arm} m"}
    assert_stops_with(tension * torque, BAND, direction, lever=lever, **keys)


SPEED_LAWS = [
    (
        {"speed_scale": "1 m/s", "high_speed_factor": 0.6},
        lambda speed: 0.6 + 0.4 / (1 + speed),
    ),
    (
        {"speed_table": [["0 m/s", 1.2], ["1 m/s", 0.9], ["10 m/s", 0.8]]},
        lambda speed: np.interp(speed, [0, 1, 10], [1.2, 0.9, 0.8]),
    ),
]


@pytest.mark.parametrize(("law", "factor"), SPEED_LAWS)
@pytest.mark.parametrize(
    ("brake", "torque"),
    [
        ({**TORQUE, "diameter": "0.5 m", "friction": 0.3}, lambda f, w: 700 * f(0.25 * w)),
        ({**SHOE, "lever": SHOE_LEVER}, lambda f, w: lever_torque(1, 0.35 * f(0.2 * w))),
        (DISC, lambda f, w: 768 * f(0.24 * w)),
        ({**ENVELOPING, "contact_angle": None, "efficiency": 6}, lambda f, w: 600 * f(0.08 * w)),
    ],
)
def test_friction_that_varies_with_speed(direction, law, factor, brake, torque):
    assert_stops_with(lambda speed: torque(factor, speed), brake, direction, friction_law=law)


def test_bare_band_slides_at_the_speed_of_the_pads_outer_faces(direction):
    law, factor = SPEED_LAWS[0]
    sense = 1 if direction == "lower" else -1

    def torque(speed):
        return 2e3 * 0.44 * abs(math.expm1(sense * 0.3 * factor(0.44 * speed) * 4))

    keys = {"pads_on": "rim", "pad_thickness": "40 mm", "friction_law": law}
    assert_stops_with(torque, BAND, direction, **keys)


PRESSURE_LAWS = [
    (
        {"pressure_scale": "0.1 MPa", "high_pressure_factor": 0.5},
        lambda pressure: 0.5 + 0.5 / (1 + pressure / 1e5),
    ),
    (
        {"pressure_table": [["0 MPa", 1.2], ["0.08 MPa", 0.9], ["1 MPa", 0.6]]},
        lambda pressure: np.interp(pressure, [0, 8e4, 1e6], [1.2, 0.9, 0.6]),
    ),
]


@pytest.mark.parametrize(("law", "factor"), PRESSURE_LAWS)
def test_each_pad_of_a_band_has_the_friction_of_its_own_pressure(direction, law, factor):
    torque = band_walk(lambda p: 0.3 * factor(p), 1 if direction == "lower" else -1, 0.02)[0]
    assert_stops_with(torque, BAND, direction, friction_law=law, pad_thickness="20 mm")


@pytest.mark.parametrize(("law", "factor"), PRESSURE_LAWS)
def test_leading_and_trailing_shoes_have_the_friction_of_their_own_pressure(direction, law, factor):
    def shoe(sense):
        def friction(normal):
            return 0.35 * factor(normal / (0.2 * 1.4 * 0.1))

        def moment(normal):
            return normal * (0.25 / LONG_SHOE - sense * 0.15 * friction(normal)) - 5e3 * 0.5

        normal = brentq(moment, 0, 1e5)
        return normal * friction(normal) * 0.2

    assert_stops_with(shoe(1) + shoe(-1), SHOE, direction, friction_law=law, lever=SHOE_LEVER)


@pytest.mark.parametrize(
    ("law", "factor"),
    [
        ({"fade_start": "500 K", "fade_end": "700 K", "fade_factor": 0.6}, 0.8),
        ({"fade_start": "400 K", "fade_end": "500 K", "fade_factor": 0.7}, 0.7),
        ({"fade_start": "650 K", "fade_end": "700 K", "fade_factor": 0.6}, 1.0),
        ({"temperature_table": [["300 K", 1.0], ["700 K", 0.6]]}, 0.7),
    ],
)
def test_hot_lining(direction, law, factor):
    assert_stops_with(768 * factor, DISC, direction, friction_law=law, temperature="600 K")


@pytest.mark.parametrize("lining", LININGS)
def test_named_lining_gives_its_friction_while_it_is_cool(direction, lining):
    friction = {"woven": 0.45, "moulded": 0.35, "sintered": 0.4}.get(lining, 0.375)
    assert_stops_with(2 * friction * 4e3 * 0.24, DISC, direction, lining=lining, friction=None)


def test_static_friction_holds_more_but_stops_no_sooner(direction):
    sense = 1 if direction == "lower" else -1
    assert_stops_with(band_walk(0.3, sense)[0], BAND, direction, static_ratio=1.3)
    scenario = rig(BAND, direction, static_ratio=1.3)
    margin = pytest.approx(band_walk(0.39, 1)[0] / LOAD)
    assert dynsim.simulate(scenario).summary.holding_margin == margin
    assert rate_brakes(scenario).brakes.main.holding_margin == margin


def test_leading_shoe_finds_its_balance_under_a_steep_pressure_law(direction):
    def friction(normal):
        return 0.35 * np.interp(normal / (0.2 * 1.4 * 0.1), [1e6, 1.3e6], [1, 0.6])

    normal = brentq(lambda n: n * (0.25 / LONG_SHOE - 0.5 * friction(n)) - 5e3 * 0.5, 0, 1e6)
    lever = {**SHOE_LEVER, "friction_arm": "0.5 m", "leading_shoes": int(direction == "lower")}
    law = {"pressure_table": [["1 MPa", 1], ["1.3 MPa", 0.6]]}
    torque = normal * friction(normal) * 0.2
    assert_stops_with(torque, SHOE, direction, shoes=1, lever=lever, friction_law=law)


def test_differential_band_finds_its_balance_under_a_steep_pressure_law(direction):
    def walk(tension):
        return band_walk(lambda p: 0.3 * np.interp(p, [3e5, 5e5], [1, 0.6]), 1, tension=tension)

    tension = brentq(lambda t: t * 0.2 - 0.057 * walk(t)[1] - 2e3 * 0.3, 1e3, 1e5)
    keys = {"lever": {**BAND_LEVER, "tight_arm": "57 mm"}, "self_energising": direction}
    law = {"pressure_table": [["0.3 MPa", 1], ["0.5 MPa", 0.6]]}
    assert_stops_with(walk(tension)[0], BAND, direction, friction_law=law, **keys)
