"""Bands whose pads are unevenly spaced, or differ in length or lining."""

import math

import numpy as np
import pytest
from helpers import case
from scipy.optimize import fsolve
from terminal import succeeds

import dynsim

RIM, THICKNESS, FORCE, WRAP = 0.725, 0.03, 50e3, math.radians(215.6)
ANGLES = [12, 40, 55, 90, 118, 140, 170, 200]
FRICTIONS = [0.25, 0.4, 0.3, 0.3, 0.35, 0.2, 0.3, 0.45]
LENGTHS = [200, 120, 90, 260, 150, 150, 180, 110]
UNEVEN = {"pads": 8, "pad_thickness": "30 mm", "pad_angles": [f"{a} deg" for a in ANGLES]}
MIXED = UNEVEN | {"pad_length": None, "pad_lengths": [f"{each} mm" for each in LENGTHS]}
EVEN = {"pads": 14, "wrap": "270 deg", "pad_spacing": "even-load"}


def band(keys, **others):
    changes = {f"brakes.main.{key}": value for key, value in keys.items()}
    return case("drawworks-band", changes | {k.replace("_", ".", 1): v for k, v in others.items()})


def steady(result, name, start=0.7, end=0.9):
    window = (result.time > start) & (result.time < end)
    return result[f"brakes/main/pad_{name}"][window].mean(axis=0)[0]


def free_bodies(angles, frictions, way):
    """Each pad's torque and normal force, from its three equations in x and y.

    The band is a polygon through the pads' backs. The rim's reaction acts at some point of the
    pad's face, which the moment about the back decides.
    """
    angles = np.r_[-angles[0], angles, 2 * WRAP - angles[-1]]
    corners = (RIM + THICKNESS) * np.exp(1j * angles)
    tension, found = FORCE, []
    for pad, friction in enumerate(frictions, 1):
        back, on = (corners[pad + side] - corners[pad] for side in (-1, 1))

        def misses(unknowns, pad=pad, friction=friction, back=back, on=on, tension=tension):
            after, normal, shift = unknowns
            outward = np.exp(1j * (angles[pad] + shift))
            reaction = normal * outward * (1 - way * friction * 1j)
            force = tension * back / abs(back) + after * on / abs(on) + reaction
            return (
                force.real,
                force.imag,
                ((RIM * outward - corners[pad]).conjugate() * reaction).imag,
            )

        tension, normal, _ = fsolve(misses, (tension, tension / 3, 0.0), xtol=1e-12)
        found.append((friction * normal * RIM, normal))
    return np.array(found).T


@pytest.mark.parametrize(("direction", "way"), [("lower", 1), ("lift", -1)])
def test_unevenly_spaced_pads_of_mixed_friction_are_each_in_equilibrium(direction, way):
    scenario = band(MIXED | {"pad_frictions": FRICTIONS, "rise_time": "0 s", "delay": "0 s"})
    result = dynsim.simulate(scenario.replace({"stop.direction": direction}))
    torques, forces = free_bodies(np.radians(ANGLES), FRICTIONS, way)
    window = {"start": 0.01, "end": 0.1}
    assert steady(result, "torque", **window) == pytest.approx(torques, rel=1e-8)
    assert steady(result, "normal_force", **window) == pytest.approx(forces, rel=1e-8)
    areas = np.array(LENGTHS) * 0.23e-3
    assert steady(result, "pressure", **window) == pytest.approx(forces / areas, rel=1e-8)
    rated = dynsim.rate_brakes(scenario).brakes.main
    assert rated[f"{direction}ing_torque"] == pytest.approx(2 * torques.sum(), rel=1e-8)
    assert result.summary.brakes.main.peak_pressure >= (forces / areas).max() * (1 - 1e-9)


@pytest.mark.parametrize("keys", [UNEVEN, MIXED | {"pad_frictions": FRICTIONS}, EVEN])
def test_an_elastic_band_with_uneven_pitch_settles_to_the_rigid_one(keys):
    keys = keys | {"rise_time": "0.1 s", "force": "25 kN"}
    rigid, elastic = (
        dynsim.simulate(band(each, stop_time_limit="1 s"))
        for each in (keys, keys | {"contact": "elastic"})
    )
    assert steady(elastic, "torque") == pytest.approx(steady(rigid, "torque"), rel=5e-3)
    assert elastic.summary.energy_residual < 1e-4


def test_an_even_layout_shares_the_work_and_keeps_eulers_torque():
    even, equal = (dynsim.simulate(band(EVEN | keys)) for keys in ({}, {"pad_spacing": "equal"}))
    assert even.summary.brakes.main.unevenness < 1.03
    assert equal.summary.brakes.main.unevenness == pytest.approx(1.8, abs=0.03)
    euler = 2 * FORCE * RIM * (math.exp(0.3 * math.radians(270)) - 1)
    assert dynsim.rate_brakes(band(EVEN)).brakes.main.lowering_torque == pytest.approx(euler, 0.02)


def test_the_cost_of_an_even_layout_is_that_of_its_simulated_stops():
    rows = dynsim.rate_brakes(band(EVEN)).brakes.main.evenness
    assert len(rows) == 4
    for row in rows[:3]:
        keys = EVEN | {"spacing_friction": 0.3, "friction": row["friction"], "rise_time": "0 s"}
        for direction in ("lower", "lift"):
            result = dynsim.simulate(band(keys | {"delay": "0 s"}, stop_direction=direction))
            torques = steady(result, "torque", 0.01, 0.05)
            assert row[f"{direction}ing_torque"] == pytest.approx(2 * torques.sum())
            assert row[f"{direction}ing_unevenness"] == pytest.approx(
                torques.max() / torques.mean()
            )
    assert "equal spacing" in succeeds("brake", "drawworks-even").out


def test_pads_that_overlap_are_refused_with_the_number_that_fits():
    with pytest.raises(dynsim.InputError, match=r"would fit, or \d+ pads") as refused:
        band(EVEN | {"pads": 22})
    most = int(str(refused.value).split(" or ")[1].split()[0])
    band(EVEN | {"pads": most})
    with pytest.raises(dynsim.InputError, match="would fit"):
        band(EVEN | {"pads": most + 1})


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"pad_angles": UNEVEN["pad_angles"]}, "pad_angles has 8 values; give 22"),
        ({"pad_length": None, "pad_lengths": ["1 mm"] * 44}, "pad_lengths has 44 values; give 22"),
        ({"pad_linings": ["woven"]}, "pad_linings has 1 values; give 22"),
        ({"pad_linings": ["woven"] * 21 + ["wovn"]}, "pad_linings.*name 22: .*woven"),
        ({"pad_linings": "woven"}, "pad_linings.*give a list"),
        ({"pad_frictions": [0.3] * 21}, "pad_frictions has 21 values"),
        ({"pads": 2, "pad_angles": ["90 deg", "60 deg"]}, "pad_angles: pad 2.* not come after"),
        ({"pads": 2, "pad_angles": ["90 deg", "216 deg"]}, "pad_angles: pad 2.* beyond the wrap"),
        (UNEVEN | {"pad_length": "200 mm"}, "pad_length: pads 2 and 3 overlap"),
        (UNEVEN | {"wrap": "202 deg"}, "pad 8 reaches beyond the wrap"),
        (UNEVEN | {"pad_spacing": "even-load"}, "both given"),
        (MIXED | {"pad_length": "10 mm"}, "both given"),
        (UNEVEN | {"pads_on": "rim"}, 'pad_angles needs pads_on = "band"'),
        ({"spacing_friction": 0.3}, "spacing_friction needs"),
    ],
)
def test_a_wrong_list_is_refused_by_name(keys, words):
    with pytest.raises(dynsim.InputError, match=words):
        band(keys)


@pytest.mark.parametrize("contact", ["rigid", "elastic"])
def test_one_lining_listed_for_every_pad_is_that_lining(contact):
    keys = {"friction": None, "contact": contact, "pads": 6}
    listed, named = (
        dynsim.simulate(band(keys | each)).summary.brakes.main
        for each in ({"pad_linings": ["woven"] * 6}, {"lining": "woven"})
    )
    for key in ("energy", "peak_temperature", "peak_wear", "peak_rim_stress"):
        assert listed[key] == pytest.approx(named[key], rel=1e-6)


def test_mixed_linings_keep_their_own_friction_and_the_lowest_limit():
    names = ["moulded", "woven"] * 4
    alone = {
        name: band(UNEVEN | {"friction": None, "lining": name}).brakes["main"] for name in names
    }
    scenario = band(MIXED | {"friction": None, "pad_linings": names})
    result = dynsim.simulate(scenario)
    cold = result["brakes/main/pad_friction"][0, 0]
    assert cold == pytest.approx([alone[name].friction for name in names])
    limits = [brake.pressure_limit for brake in alone.values()]
    assert scenario.brakes["main"].pressure_limit == min(limits) < max(limits)
    assert result.summary.energy_residual < 1e-5


def test_a_sweep_of_an_uneven_band_gives_its_single_stops():
    scenario = band(EVEN | {"spacing_friction": 0.3, "pad_length": "100 mm"})
    values = {"brakes.main.friction": [0.25, 0.35], "brakes.main.wrap": ["250 deg", "280 deg"]}
    swept = dynsim.sweep(scenario, values, paired=True)
    for number in range(2):
        one = scenario.replace({key: own[number] for key, own in values.items()})
        assert swept["braking_time"][number] == pytest.approx(
            dynsim.simulate(one).summary.braking_time, rel=1e-6
        )
    anew = dynsim.sweep(band(EVEN), {"brakes.main.friction": [0.28, 0.3]})
    assert any("placed anew" in warning for warning in anew.summary.warnings)
