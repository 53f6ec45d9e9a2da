"""Textbook brakes with printed answers, written as scenarios."""

import math

import pytest

import dynsim
from dynsim.studies.rating.figures import rate_brakes


def rated(**brake):
    return rate_brakes({"brakes": {"main": brake}}).brakes.main


def lever(**arms):
    return {f"{name}_arm": f"{length} m" for name, length in arms.items()}


def test_single_leading_block_gives_the_printed_torque():
    shoe = {"diameter": "0.32 m", "wrap": "90 deg", "shoes": 1, "force": "820 N", "friction": 0.35}
    block = rated(type="shoe", **shoe, lever=lever(force=0.66, normal=0.3, friction=0.06))
    assert block.torque == pytest.approx(120.4553, 5e-4)  # the source takes pi as 3.14


def test_spring_set_double_shoe_needs_the_printed_spring():
    shoe = {"diameter": "0.35 m", "wrap": "100 deg", "torque": "98884.8 N*m", "friction": 0.4}
    brake = rated(type="shoe", **shoe, lever=lever(force=0.45, normal=0.2, friction=0.135))
    assert brake.force == pytest.approx(254013.28, 1e-7)


def test_differential_band_gives_the_printed_torque():
    band = {"diameter": "0.6 m", "wrap": "240 deg", "pads": 12, "friction": 0.25}
    arms = lever(force=0.95, slack=0.2, tight=0.05)
    brake = rated(type="band", **band, force="318.694 N", lever=arms)
    assert brake.theories.euler.lowering_torque == pytest.approx(2920.861, 1e-5)


def test_band_with_twelve_blocks_stops_its_flywheel():
    """The source prints no answer; its method gives 7.594 s. Its radius is the band's arm."""
    brake = {
        "type": "band",
        "shaft": "drum",
        "diameter": f"{0.9 / math.cos(math.radians(8))} m",
        "pads": 12,
        "wrap": "192 deg",
        "friction": 0.25,
        "force": "180 N",
        "lever": lever(force=0.7, slack=0.1, tight=0.03),
    }
    flywheel = {
        "gravity": "0 m/s^2",
        "drum": {"diameter": "2 m", "inertia": "499 kg*m^2"},
        "load": {"mass": "1 kg"},
        "brakes": {"main": brake},
        "stop": {"direction": "lower", "hook_speed": "37.699 m/s"},
    }
    assert dynsim.simulate(flywheel).summary.braking_time == pytest.approx(7.594, 1e-4)


def test_new_sector_pads_give_the_printed_torque_at_the_printed_pressure():
    pad = {"outer_radius": "0.15 m", "inner_radius": "0.1 m", "pad_angle": "77.54316 deg"}
    keys = {"pairs": 2, "force": "16917.3 N", "friction": 0.35, "theory": "uniform-pressure"}
    disc = rated(type="disc", **pad, **keys)
    assert (disc.torque, disc.peak_pressure) == pytest.approx((1500, 2e6), 1e-5)


def test_worn_sector_pad_gives_the_printed_torque_at_the_printed_pressure():
    """The source offers this torque as that of both pads; it is that of one."""
    pad = {"outer_radius": "5 in", "inner_radius": "2.5 in", "pad_angle": "60 deg"}
    disc = rated(type="disc", **pad, pairs=1, force="1309 lbf", friction=0.2)
    assert (disc.torque, disc.peak_pressure) == pytest.approx((110.95, 1.379e6), 5e-4)
