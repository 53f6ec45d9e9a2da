"""Drivetrains from the Modelica Standard Library, built with `Chain`.

Event times and samples are from the Modelica Association's reference results for version 4.0.0
(Modelica.Mechanics.Rotational.Examples). Samples must hold to 5e-5 of their column's peak.
"""

import math

import numpy as np
import pytest
from helpers import events

import dynsim

METHODS = pytest.mark.parametrize("method", ["auto", "DOP853", "LSODA"])


def assert_samples(result, columns, peaks, rows):
    for time, *published in rows:
        ours = [np.interp(time, result.time, column) for column in columns]
        assert np.abs(np.subtract(ours, published) / peaks).max() < 5e-5, time


def assert_modes(result, part, published):
    found = [event for event in events(result, part, "stick", "slip") if event[0] > 0]
    assert [direction for *_, direction in found] == [mode for _, mode in published]
    assert [time for time, *_ in found] == pytest.approx([time for time, _ in published], abs=2e-5)


@METHODS
def test_friction(method):
    chain = dynsim.Chain()
    chain.add_body("motor", 1.0, speed=100)
    chain.add_body("hub", 0.05, speed=90)
    chain.add_body("load", 1.0, speed=90)
    chain.add_torque("drive", "motor", 200, frequency=100, level=[(0, 1), (0.5, 1), (0.5, 0)])
    chain.add_clutch("clutch", "motor", "hub", 80)
    chain.add_spring("shaft", "hub", "load", 160, 1)
    chain.add_brake("brake", "load", 800, level=[(0, 0), (0.5, 0), (0.5, 1)])
    result = dynsim.simulate_chain(chain, 3.0, method=method)

    clutch = [(0.0067797, 0), (0.0593401, -1), (0.1092895, 0), (0.5342486, -1), (1.6636398, 0)]
    assert_modes(result, "clutch", clutch)
    assert_modes(result, "brake", [(0.6406138, 0)])
    assert events(result, "brake", "brake on") == [(0.5, "brake on", 0)]
    columns = [
        result["hub/speed"] - result["motor/speed"],
        result["motor/speed"],
        result["motor/angle"],
        result["load/angle"] - result["hub/angle"],
        result["load/speed"] - result["hub/speed"],
    ]
    rows = [
        (0.05, 0, 98.65313, 5.052469, -0.4795431, -6.306363),
        (0.3, 0, 97.28019, 28.70016, 0.314367, -3.23308),
        (0.6, -68.0394, 85.09124, 57.00774, -0.7641206, 11.57415),
        (1.0, -53.20438, 53.09124, 84.64424, -0.5036797, 0.1131413),
        (2.5, 0, 3.227617, 101.54, 0.2209407, -3.227617),
    ]
    assert_samples(result, columns, [84.65, 102.5, 102.3, 0.9738, 20.78], rows)
    assert result.summary.energy_residual < 1e-6


def lossy_gear():
    chain = dynsim.Chain()
    chain.add_body("input", 1.0)
    chain.add_body("output", 1.5)
    chain.add_gear("gear", "input", "output", 2.0, efficiency=0.5)
    chain.add_torque("drive", "input", 10, frequency=2 * math.pi)
    chain.add_torque("load", "output", 1, level=[(0, -10), (1, -7.5)])
    return chain


@METHODS
def test_a_gear_sticks_through_its_own_losses(method):
    result = dynsim.simulate_chain(lossy_gear(), 0.5, method=method, speed_scale=0.01)
    assert_modes(result, "gear", [(0.0804771, 0), (0.1995199, 1), (0.3713427, 0), (0.4645395, -1)])
    rows = [
        (0.05, -0.0007618616, -0.01950433),
        (0.15, -0.001116888, 0),
        (0.3, -0.0005173171, 0.01318118),
        (0.42, 0.0002083579, 0),
        (0.5, 1.662169e-05, -0.01626192),
    ]
    columns = result["output/angle"], result["output/speed"]
    assert_samples(result, columns, [0.001117, 0.02084], rows)


@METHODS
def test_a_gear_and_a_bearing_stick_together(method):
    chain = lossy_gear()
    chain.add_brake("bearing", "input", 0.5)
    chain.add_spring("oil", "input", None, 0.0, 0.5)
    result = dynsim.simulate_chain(chain, 0.5, method=method, speed_scale=0.01)
    modes = [(0.0635911, 0), (0.2303740, 1), (0.3083068, 0), (0.4727383, -1)]
    assert_modes(result, "bearing", modes)
    rows = [
        (0.04, -0.0003870029, -0.0122575),
        (0.15, -0.0005590461, 0),
        (0.27, -0.0005403474, 0.001122882),
        (0.4, -0.000501772, 0),
        (0.5, -0.0005891833, -0.009624278),
    ]
    columns = result["output/angle"], result["output/speed"]
    assert_samples(result, columns, [0.0005892, 0.0132], rows)


@METHODS
def test_backlash(method):
    chain = dynsim.Chain()
    for name, gap in (("loose", math.pi / 4), ("tight", 0.0)):
        chain.add_body(name, 5.0, angle=math.pi / 2)
        chain.add_spring(f"{name} spring", None, name, 20000, 50, backlash=gap)
    result = dynsim.simulate_chain(chain, 1.0, method=method)
    columns = [result[f"{name}/{x}"] for name in ("loose", "tight") for x in ("angle", "speed")]
    rows = [
        (0.02, 0.7982416, -64.41005, 0.5407234, -85.88007),
        (0.1, 0.2498311, 52.89374, 0.9541564, -1.303347),
        (0.25, 0.5808075, 30.08073, -0.4513173, 1.538605),
        (0.5, -0.3099397, -17.22831, 0.1292915, -0.8802069),
        (1.0, -0.1555704, -7.02293, 0.01051803, -0.1437033),
    ]
    assert_samples(result, columns, [1.571, 66.2, 1.571, 88.26], rows)
    kinds = [kind for _, kind, _ in events(result, "loose spring")]
    assert kinds[:4] == ["flank release", "flank contact"] * 2
