"""`dynsim brake`: torques, pressures and theories with no simulation."""

import math

import pytest
from brake_rig import BAND, DISC, ENVELOPING, LOAD, SHOE, SPEED, TORQUE, rig
from helpers import case
from terminal import refusal, succeeds

import dynsim
from dynsim.scenario.loading import bundled_scenarios
from dynsim.studies.rating.figures import rate_brakes

SLIPPERY = {"speed_scale": "1 m/s", "high_speed_factor": 0.5}
EDDY = {"type": "eddy-current", "torque": "300 N*m", "critical_speed": "20 rad/s"}
HYDRODYNAMIC = {"type": "hydrodynamic", "torque": "300 N*m", "rated_speed": "20 rad/s"}
# The wheel of Bondarenko, Kolbun and Zhakovsky.
PAPERS_SHOE = """
[brakes.shoe]
type = "shoe"
diameter = "200 mm"
width = "90 mm"
wrap = "70 deg"
force = "15.8 kN"
friction = 0.3
theory = "bondarenko"
pressure_limit = "0.6 MPa"
"""


def alone(brake, speed=None, **keys):
    return rate_brakes({"brakes": {"main": {**brake, **keys}}}, speed=speed)


@pytest.fixture
def brake_file(tmp_path):
    path = tmp_path / "brake.toml"
    path.write_text(PAPERS_SHOE)
    return path


def test_file_of_brakes_alone_gives_torque_and_pressure(brake_file):
    data = succeeds("brake", brake_file, "--json").json()
    shoe = data["brakes"]["shoe"]
    assert shoe["torque"] == pytest.approx(893.1, abs=0.1)
    half_arc = math.radians(35)
    peak = shoe["torque"] / 2 / (2 * 0.09 * 0.1**2 * 0.3 * math.sin(half_arc))
    assert shoe["peak_pressure"] == pytest.approx(peak)
    assert shoe["pressure_use"] == pytest.approx(peak / 0.6e6)
    assert "brake_factor" not in shoe
    assert data["warnings"] == [
        "Lining pressure, shoe: 1.442 MPa is above the 0.6 MPa of brakes.shoe.pressure_limit."
    ]


def test_table_shows_every_theory_in_the_chosen_units(brake_file):
    text = succeeds("brake", brake_file, "--units", "oilfield", "--verbose").out
    assert f"{15.8e3 * 0.3 * 0.2 / 1.3558179:.4g} lbf·ft" in text
    assert all(word in text for word in ("flat", "long-shoe", "in use", "psi", "Warning"))


@pytest.mark.parametrize("name", bundled_scenarios())
def test_every_bundled_scenario_is_rated(name):
    text = succeeds("brake", name).out
    assert all(f"Brake {brake}:" in text for brake in dynsim.load_scenario(name).brakes)


def test_torque_is_in_the_scenarios_direction_and_else_lowering():
    lowering, lifting = 2 * 75901.3, 2 * 24472.4
    for direction, torque in (("lower", lowering), ("lift", lifting)):
        main = rate_brakes(case("drawworks-band", {"stop.direction": direction})).brakes.main
        assert main.torque == pytest.approx(torque, 1e-5)
        assert (main.lowering_torque, main.lifting_torque) == pytest.approx(
            (lowering, lifting), 1e-5
        )
    main = alone(BAND).brakes.main
    assert main.torque == main.lowering_torque > main.lifting_torque


def test_brake_factor_is_torque_over_the_load_with_the_losses_helping():
    service = rate_brakes(case("crane-rigid")).brakes.service
    load = 12500 * 9.80665 * 0.42 * 0.85 / (2 * 2 * 50.94)
    assert (service.static_load, service.brake_factor) == pytest.approx((load, 373 / load))


def test_brake_factor_is_for_the_way_that_a_heavier_counterweight_pulls():
    scenario = dynsim.load_scenario(rig(BAND), {"counterweight.mass": "150 kg"})
    main = rate_brakes(scenario).brakes.main
    assert main.brake_factor == pytest.approx(main.lifting_torque / (LOAD / 2))


def test_weak_brake_is_named():
    assert "weaker than the load" in rate_brakes(rig(TORQUE, torque="200 N*m")).warnings[0]


@pytest.mark.parametrize(
    ("brake", "keys", "theories"),
    [
        (SHOE, {}, ["flat", "bondarenko", "long-shoe"]),
        (DISC, {"pad_shape": "round"}, ["uniform-pressure", "uniform-wear", "equal-work"]),
        (ENVELOPING, {}, ["exact", "approximate"]),
    ],
)
def test_each_theory_shows_what_choosing_it_would_give(brake, keys, theories):
    table = alone(brake, **keys).brakes.main.theories
    assert list(table) == theories
    for theory in theories:
        chosen = alone(brake, theory=theory, **keys).brakes.main
        assert table[theory].lowering_torque == pytest.approx(chosen.torque)
        assert table[theory].get("peak_pressure") == pytest.approx(chosen.get("peak_pressure"))


def test_theories_share_the_force_and_the_contact_angle_that_were_worked_out():
    shoe = rate_brakes("crane-12t").brakes.service
    assert shoe.theories["flat"].lowering_torque == pytest.approx(shoe.force * 0.35 * 0.3)
    assert shoe.theories["long-shoe"].lowering_torque == pytest.approx(373)
    keys = {"brakes.service.theory": "approximate"}
    enveloping = rate_brakes(dynsim.load_scenario("winch-enveloping", keys)).brakes.service
    assert enveloping.contact_angle == pytest.approx(math.pi / 2)
    assert enveloping.theories.exact.lifting_torque == pytest.approx(7 * 6.14634)


@pytest.mark.parametrize(
    ("keys", "torques"),
    [
        ({"pad_thickness": "36.25 mm"}, {"euler": 75842, "voznyi": 69500}),
        ({"pads_on": "rim"}, {"euler": 75842, "voznyi": 42230, "voznyi-lower-limit": 55790}),
    ],
)
def test_band_is_shown_under_voznyis_laws(keys, torques):
    keys = {f"brakes.main.{key}": value for key, value in keys.items()}
    table = rate_brakes(case("drawworks-band", keys)).brakes.main.theories
    for theory, torque in torques.items():
        assert table[theory].lowering_torque == pytest.approx(2 * torque, abs=10)
    assert table.voznyi.lifting_torque is None


def test_pole_of_voznyis_law_is_named_and_spoils_nothing_else():
    main = alone(BAND, pads_on="rim", wrap="239.04 deg").brakes.main
    assert main.theories.voznyi.lowering_torque is None
    assert "pole" in main.theories.voznyi.note
    assert main.torque == pytest.approx(800 * math.expm1(0.3 * math.radians(239.04)))


def test_three_types_on_the_papers_wheel(brake_file):
    wheel = rate_brakes(brake_file).brakes.shoe.same_wheel
    euler = math.exp(0.3 * 1.5 * math.pi)
    torques = [wheel.same_force[kind].torque for kind in ("shoe", "disc", "band")]
    assert torques == pytest.approx([893.1, 663.6, 1580 * (euler - 1)], abs=0.1)
    at_limit = wheel.same_pressure
    assert at_limit.shoe.torque == pytest.approx(4 * 0.6e6 * 0.09 * 0.01 * 0.3 * 0.573576, 1e-5)
    assert at_limit.disc.force == pytest.approx(0.6e6 * math.tau * 0.04 * 0.06)
    assert at_limit.band.force * euler == pytest.approx(0.6e6 * 0.09 * 0.1)
    assert wheel.shoe_force_equal_to_band == pytest.approx(15.8e3 * torques[2] / torques[0])


@pytest.mark.parametrize("brake", [SHOE, DISC, {**BAND, "pads_on": "rim"}])
def test_plain_brake_is_its_own_entry_on_the_wheel(brake):
    main = alone(brake).brakes.main
    assert main.same_wheel.same_force[brake["type"]].torque == pytest.approx(main.torque)


def test_law_of_speed_is_rated_at_a_stated_speed():
    assert rate_brakes(rig(DISC, friction_law=SLIPPERY)).brakes.main.shaft_speed == SPEED
    fast = alone(DISC, "12.5 rad/s", friction_law=SLIPPERY)
    assert fast.brakes.main.sliding_speed == pytest.approx(3.0)
    assert fast.brakes.main.torque == pytest.approx(768 * 2.5 / 4)
    assert fast.brakes.main.lowering_holding_torque == pytest.approx(768)
    assert not fast.warnings
    assert "at rest" in alone(DISC, friction_law=SLIPPERY).warnings[0]


def test_cool_named_lining_needs_no_kernel(monkeypatch):
    monkeypatch.delattr("dynsim.kernels.entries.rate_contact")
    assert alone(DISC, lining="woven").brakes.main.torque == pytest.approx(768)


@pytest.mark.parametrize("brake", [EDDY, HYDRODYNAMIC])
def test_auxiliary_brake_has_the_torque_with_which_its_stop_begins(brake):
    scenario = rig(brake)
    simulated = dynsim.simulate(scenario)["brakes/main/torque"][0]
    assert rate_brakes(scenario).brakes.main.torque == pytest.approx(abs(simulated))
    assert alone(brake).brakes.main.torque == pytest.approx(300)


def test_offset_force_with_a_law_of_speed_asks_for_the_speed():
    keys = {"theory": "uneven-wear", "force_offset": "5 mm", "pad_angle": "1 rad"}
    with pytest.raises(dynsim.InputError, match="needs the disc's speed"):
        alone(DISC, friction_law=SLIPPERY, **keys)
    assert alone(DISC, "100 rpm", friction_law=SLIPPERY, **keys).brakes.main.wear_ratio > 1


@pytest.mark.parametrize("speed", ["3 m/s", "700", "-5 rpm"])
def test_speed_that_is_no_shaft_speed_is_refused(speed):
    assert speed in refusal("brake", "crane-12t", "--speed", speed)
