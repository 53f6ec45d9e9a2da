"""A scenario has one set of values, however it was made or changed."""

import pickle
import tomllib

import numpy as np
import pint
import pytest

import dynsim
from dynsim.scenario.loading import bundled_scenarios

UNITS = pint.UnitRegistry()


def crane():
    return dynsim.load_scenario("crane-12t")


def with_mass(scenario, mass):
    return scenario.model_copy(update={"load": scenario.load.model_copy(update={"mass": mass})})


@pytest.mark.parametrize("mass", [5000.0, 5000, np.float64(5e3), "5 t", 5 * UNITS.tonne])
def test_replace_takes_si_numbers_text_and_pint_quantities(mass):
    original = crane()
    assert original.replace({"load.mass": mass}).load.mass == 5000
    assert original.load.mass == 12500


def test_replace_gives_units_to_sections_tables_and_lists_and_removes_keys():
    changed = crane().replace(
        {
            "brakes.second": {"type": "torque", "shaft": "drum", "torque": 900, "delay": "5 ms"},
            "motor.torque_table": [[0, 10], ["60 rpm", 20]],
            "duty.operations": [{"action": "lower", "distance": 2}, {"action": "stop"}],
            "rope.damping": None,
            "stop.hook_speed": 0.2,
        }
    )
    assert (changed.brakes["second"].torque, changed.brakes["second"].delay) == (900, 0.005)
    assert changed.motor.torque_table == ((0, 10), (pytest.approx(2 * np.pi), 20))
    assert changed.duty.operations[0].distance == 2
    assert (changed.rope.damping, changed.stop.motor_speed) == (None, None)


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("coupling.stiffness", 3 * UNITS("kN*m/rad"), 3e3),
        ("stop.motor_speed", 30 * UNITS.rpm, np.pi),
        ("brakes.service.temperature", UNITS.Quantity(50, "degC"), 323.15),
        ("brakes.service.wrap", 60 * UNITS.degree, np.pi / 3),
        ("gearbox.efficiency", 90 * UNITS.percent, 0.9),
    ],
)
def test_a_pint_quantity_keeps_its_unit(key, value, expected):
    section = crane().replace({key: value})
    for name in key.split("."):
        section = section[name] if isinstance(section, dict) else getattr(section, name)
    assert section == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"load.mass": -1.0}, "above 0"),
        ({"load.mas": 1.0}, "did you mean mass"),
        ({"load.mass": 1 * UNITS.m}, "a mass"),
        ({"load.mass": True}, "a mass"),
        ({"rope.falls": 3}, "multiple of rope.reeving"),
    ],
)
def test_replace_checks_what_it_is_given(changes, words):
    with pytest.raises(dynsim.InputError, match=words):
        crane().replace(changes)


def test_every_study_runs_the_machine_that_model_copy_made(tmp_path):
    light = with_mass(crane(), 5000.0)
    time = dynsim.simulate(crane().replace({"load.mass": 5000.0})).summary.braking_time
    assert time == pytest.approx(0.582, abs=1e-3)
    result = dynsim.simulate(light, method="RK45")
    swept = dynsim.sweep(light, {"stop.direction": "lower; lift"})
    assert (result.summary.braking_time, swept["braking_time"][0]) == pytest.approx(
        (time,) * 2, 1e-4
    )
    assert dynsim.check(light).loads[1].mass == 5000
    result.save(tmp_path / "light.h5")
    assert dynsim.load_result(tmp_path / "light.h5").scenario.replace({}).load.mass == 5000
    dynsim.write_report(result, tmp_path / "light.html")
    assert "12.5 t<" not in (tmp_path / "light.html").read_text(encoding="utf-8")
    assert pickle.loads(pickle.dumps(light)).replace({}).load.mass == 5000


def test_a_value_that_model_copy_let_through_is_refused():
    with pytest.raises(dynsim.InputError, match=r"load\.mass"):
        dynsim.simulate(with_mass(crane(), -1.0))


def test_a_brake_that_is_taken_out_or_stripped_of_its_linings_heat_stays_so():
    scenario = dynsim.load_scenario("drawworks-trip")
    del scenario.brakes["auxiliary"]
    scenario.brakes["main"] = scenario.brakes["main"].model_copy(update={"friction_law": None})
    again = dynsim.load_scenario(scenario)
    assert list(again.brakes) == ["main"]
    assert (again.brakes["main"].friction_law, again.brakes["main"].friction) == (None, 0.375)


def test_a_scenario_made_by_its_class_can_be_swept():
    data = tomllib.loads(bundled_scenarios()["crane-12t"].read_text(encoding="utf-8"))
    made = dynsim.Scenario(**data)
    assert made == crane()
    assert dynsim.sweep(made, {"load.mass": "5 t; 6 t"})["braking_time"][0] < 0.6


@pytest.mark.parametrize(
    "masses", [np.array([5, 6]) * UNITS.tonne, [5 * UNITS.tonne, 6000 * UNITS.kg]]
)
def test_a_sweep_takes_pint_quantities(masses):
    assert dynsim.sweep("crane-12t", {"load.mass": masses})["load.mass"].tolist() == [5e3, 6e3]


def test_a_sweep_does_not_take_a_percentage_for_a_plain_number():
    swept = dynsim.sweep("crane-12t", {"brakes.service.friction": np.array([1, 2]) * UNITS.percent})
    assert swept["brakes.service.friction"] == pytest.approx([0.01, 0.02])
