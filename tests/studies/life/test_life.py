"""The life of a band's pads."""

import functools
import math

import numpy as np
import pytest
from helpers import GRAVITY, case
from terminal import refusal, succeeds

import dynsim

TRAVEL = {"action": "lower", "distance": "20 m", "brake": "main"}
OPERATIONS = [TRAVEL, {"action": "stop"}, {"action": "wait", "time": "600 s"}]
WEAR_RATE = 1e-12  # m^3/J: far above a real lining's, for a short life
BAND = {"contact": "elastic", "pads": 6, "pad_length": "300 mm", "pad_thickness": "30 mm"}
THERMAL = {"wear_rate": f"{WEAR_RATE} m^3/J", "wear_limit": "1.5 mm", "cooling": "water"}
WORN = {"beam": "jammed", "band_slack": ["0 mm", "0.5 mm"], "missing_pads": [[2, 4]]}
WORN |= {"pads": 14, "pad_length": "150 mm"}


def rig(keys=(), repeats=1, thermal=(), operations=OPERATIONS):
    keys = BAND | dict(keys) | {"thermal": THERMAL | {"wear_onset": "3000 K"} | dict(thermal)}
    changes = {f"brakes.main.{key}": value for key, value in keys.items()}
    changes |= {"load.mass": "30 t", "rope.sheave_factor": None}
    return case(
        "drawworks-band", changes | {"duty": {"operations": operations, "repeats": repeats}}
    )


@functools.cache
def worn_life():
    return dynsim.simulate_life(rig(WORN))


def test_the_worn_volume_is_the_wear_rate_times_the_friction_work():
    result = worn_life()
    one = dynsim.simulate_duty(rig(WORN)).summary.brakes.main
    assert one.travel_energy == pytest.approx(30e3 * GRAVITY * 20, rel=1e-6)
    volume = np.nansum(0.03 - result["brakes/main/pad_thickness"][-1]) * 0.15 * 0.23
    work = result.summary.brakes.main.life * (one.travel_energy + one.energy)
    assert volume == pytest.approx(WEAR_RATE * work, rel=5e-3)


@pytest.mark.thorough
def test_long_steps_of_wear_give_the_life_of_stepping_every_stop():
    result = worn_life()
    life = result.summary.brakes.main
    assert life.life > 40
    stepped = dynsim.simulate_duty(rig(WORN, repeats=math.floor(life.life)))
    wear = stepped["brakes/main/pad_wear"] * life.life / math.floor(life.life)
    assert wear.max() == pytest.approx(1.5e-3, rel=0.02)
    thickness = np.nan_to_num(result["brakes/main/pad_thickness"][-1], nan=0.03)
    assert 0.03 - thickness == pytest.approx(wear, abs=0.02 * 1.5e-3)


def test_wear_evens_out_the_bands_of_a_jammed_beam():
    lost = 0.03 - worn_life()["brakes/main/pad_thickness"]
    first, last = (np.nansum(lost[end] - lost[end - 1], axis=1) for end in (1, -1))
    assert first.max() > 3 * first.min()
    assert last[0] == pytest.approx(last[1], rel=0.1)


def test_a_rigid_bands_life_swap_and_adjustments_follow_by_hand():
    scenario = rig({"contact": "rigid", "adjust_after": "1 mm"})
    rates = dynsim.simulate_duty(scenario)["brakes/main/pad_wear"][0]
    result = dynsim.simulate_life(scenario)
    life = result.summary.brakes.main
    assert result["brakes/main/pad_life"][0] == pytest.approx(1.5e-3 / rates, rel=5e-3)
    assert life.most_worn_pad.pad == 6
    after = ((1.5e-3 - rates[::-1] * life.life / 2) / rates).min()
    assert life.swapped_life == pytest.approx(life.life / 2 + after, rel=5e-3)
    # Each pad that sinks shortens the polygon of the band by this much.
    per_cycle = 2 * math.sin(math.radians(215.6) / 12) * rates.sum()
    assert life.take_up == pytest.approx(per_cycle * life.life, rel=5e-3)
    assert life.adjustments[:2] == pytest.approx([1e-3 / per_cycle, 2e-3 / per_cycle], rel=5e-3)
    assert "does not shift the load" in result.summary.warnings[0]


def test_a_life_starts_from_the_measured_thicknesses():
    measured = ["30 mm"] * 7 + ["28.6 mm"] + ["30 mm"] * 4
    new, used = (
        dynsim.simulate_life(rig({"contact": "rigid"} | keys))
        for keys in ({}, {"pad_thicknesses": measured})
    )
    assert used["brakes/main/pad_thickness"][0, 1, 1] == pytest.approx(0.0286)
    assert dict(used.summary.brakes.main.most_worn_pad) == {"band": 2, "pad": 2}
    assert used.summary.brakes.main.life == pytest.approx(new["brakes/main/pad_life"][1, 1] / 15)


def test_a_growing_load_and_heat_count_in_the_life():
    heavier = [TRAVEL | {"mass": "20 t", "mass_step": "0.3 t"}, {"action": "stop"}]
    hot = {"wear_onset": "700 K", "wear_rate": "1e-14 m^3/J", "cooling": "air"}
    scenario = rig({"contact": "rigid"}, 40, hot, heavier)
    stepped = dynsim.simulate_duty(scenario).summary.brakes.main
    life = dynsim.simulate_life(scenario).summary.brakes.main
    assert life.life == pytest.approx(stepped.life, rel=0.02)
    assert life.peak_temperature == pytest.approx(stepped.peak_temperature, rel=0.02)


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (lambda: rig({"pad_thicknesses": ["28 mm"] * 12}), "a pad is spent already"),
        (lambda: rig(thermal={"enabled": False}), "wear needs the heat model"),
        (lambda: rig({"contact": "rigid", "force": "1 kN"}), "cannot hold the speed"),
        (lambda: rig({"contact": "rigid", "pads_on": "rim"}), "pads_on"),
        (lambda: dynsim.load_scenario("drawworks"), "duty"),
    ],
)
def test_a_life_that_cannot_be_worked_out_is_refused(scenario, words):
    with pytest.raises(dynsim.InputError, match=words):
        dynsim.simulate_life(scenario())


def test_the_command_prints_saves_and_draws_a_life(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rigid = ["--set", "brakes.main.contact=rigid", "--set", "duty.repeats=5"]
    out = succeeds("life", "drawworks-life", *rigid, "-o", "a.h5", "--plot", "a.svg").out
    assert "pad 22 of band 1 is spent first" in out
    assert "ignores" in out
    assert dynsim.load_result("a.h5")["brakes/main/pad_life"].shape == (2, 22)
    assert "Pad thickness [mm]" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "did you mean main" in refusal("life", "drawworks-life", "--brake", "mian")
