"""Scenarios and overrides as people write them mean what the plain ones do."""

import tomllib

import numpy as np
import pytest
from helpers import CASES
from terminal import succeeds

import dynsim
from dynsim.cli.options import load
from dynsim.sections.fields import written

RIGID = CASES / "crane-rigid.toml"
LOCAL = """\
name = «Кран 12,5 т»
[motor]
gd2 = "2,88 кгс·м²"
[coupling]
inertia = "0,30 kg·m²"
[gearbox]
ratio = 50,94
efficiency = "85 %"
inertia = "0,19 кг·м2"
[drum]
diameter = "0,42 м"
inertia = "36 kgm2"
[rope]
reeving = 2
[load]
mass = "12 500 кг"
[brakes."основний"]
type = "Torque"
shaft = "COUPLING"
torque = "0,373 кН·м"
[stop]
direction = "Lower"
motor_speed = "710 об/хв"
"""
TABLE = [["0 rpm", "300 N*m"], ["750 rpm", "0 N*m"]]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_a_scenario_typed_on_windows_in_ukrainian_gives_the_same_stop(encoding, folder):
    text = LOCAL.replace("²", "^2") if encoding == "cp1251" else LOCAL
    (folder / "кран 1.toml").write_text(text, encoding=encoding, newline="\r\n")
    setting = "--set", 'brakes."основний".delay=0 с'
    summary = succeeds("run", "кран 1.toml", *setting, "--json", "-o", "кран.h5").json()
    plain = dynsim.simulate(RIGID).summary
    assert summary["braking_time"] == pytest.approx(plain.braking_time, rel=1e-12)
    assert dynsim.load_result("кран.h5")["brakes/основний/torque"].max() == pytest.approx(373)


@pytest.mark.parametrize(
    "settings",
    [
        ["load.mass=10 t"],
        [" load.mass = 10,0 т "],
        ['load.mass="10 t"'],
        ["load.mass='10 000 kg'"],
        ['load={mass = "10 t"}'],
        ["load.mass=5 t", "load.mass=10 t"],
        ["load.mass=5 t", "load=none", "load.mass=10 t"],
    ],
    ids=str,
)
def test_every_form_of_an_override_sets_the_key(settings):
    assert load(RIGID, settings).load.mass == 10_000


def test_none_removes_a_key_unless_it_is_one_of_its_choices():
    assert (
        load("crane-12t", ["coupling.stiffness=None", "coupling.damping=none"]).coupling.damping
        == 0
    )
    thermal = load("drawworks", ["brakes.main.thermal.cooling=none"]).brakes["main"].thermal
    assert thermal.cooling == "none"
    assert load(RIGID, ['name="none"']).name == "none"


def test_an_override_replaces_the_other_way_to_say_the_same():
    scenario = load(RIGID, ["stop.hook_speed=1 m/s", "motor.gd2=4 kgf*m^2"])
    assert (scenario.stop.motor_speed, scenario.motor.moment) == (None, pytest.approx(1))


def test_entries_of_a_list_are_set_and_removed_by_their_number():
    steps = 'duty.operations=[{action="lift", distance="1 m"}, {action="stop"}, {action="stop"}]'
    duty = load(RIGID, [steps, "duty.operations.3=none", "duty.operations.1.distance=2 m"]).duty
    assert [step.distance for step in duty.operations] == [2, None]
    with pytest.raises(dynsim.InputError, match="from 1 to 3"):
        load(RIGID, [steps, "duty.operations.0.distance=2 m"])


def test_overrides_leave_their_source_as_it_was():
    data = tomllib.loads(RIGID.read_text())
    first = dynsim.load_scenario(data)
    second = dynsim.load_scenario(first, {"load.mass": "1 t", "rope.reeving": np.int64(4)})
    third = dynsim.load_scenario(second, {"rope.reeving": None})
    assert (third.load.mass, third.rope.reeving, second.rope.reeving) == (1000, 1, 4)
    assert data == tomllib.loads(RIGID.read_text())
    assert dynsim.load_scenario(first, {"name": "again"}).load.mass == 12_500


def test_a_later_lining_replaces_all_that_the_earlier_one_gave():
    woven = load("drawworks", ["brakes.main.friction=none", "brakes.main.lining=woven"])
    sintered = dynsim.load_scenario(woven, {"brakes.main.lining": "sintered"}).brakes["main"]
    assert (sintered.friction, sintered.friction_law) == (0.4, None)


def test_a_table_is_found_beside_its_scenario_and_outlives_its_file(folder):
    (folder / "job").mkdir()
    table = folder / "job/мотор.csv"
    table.write_text("Двигун\nn, об/хв;M, кН·м\n\n0;0,3\n750;0\n", encoding="cp1251")
    text = RIGID.read_text().replace("[motor]", '[motor]\ntorque_table = "мотор.csv"')
    (folder / "job/a.toml").write_text(text, encoding="utf-8")
    inline = written(dynsim.load_scenario(RIGID, {"motor.torque_table": TABLE}))
    for override in ({"motor.torque_table": table}, {"motor.torque_table": "job/мотор.csv"}):
        assert written(dynsim.load_scenario(RIGID, override)) == inline
    with pytest.raises(dynsim.InputError, match="no such file"):  # an override's is from here
        dynsim.load_scenario("job/a.toml", {"motor.torque_table": "мотор.csv"})
    scenario = dynsim.load_scenario("job/a.toml")
    table.unlink()
    assert written(dynsim.load_scenario(scenario, {"load.mass": "12.5 t"})) == inline


def test_columns_are_told_apart_by_unit_unless_two_would_fit(folder):
    table, key = folder / "law.csv", "brakes.main.friction_law.speed_table"
    table.write_text("factor,load [kN],speed [m/s]\n1,5,0\n0.8,5,30\n")
    law = dynsim.load_scenario("drawworks", {key: table}).brakes["main"].friction_law
    assert law.speed_table == ((0, 1), (30, 0.8))
    table.write_text("test,speed [m/s],factor\n1,0,1\n2,30,n/a\n")
    with pytest.raises(dynsim.InputError, match="give 2 columns"):
        dynsim.load_scenario("drawworks", {key: table})


@pytest.mark.parametrize(
    "arguments", [(None,), (3,), (RIGID, ["load.mass=1 t"]), (RIGID, {1: 2}), ({1: 2},)]
)
def test_python_arguments_of_the_wrong_kind_are_bad_input(arguments):
    with pytest.raises(dynsim.InputError):
        dynsim.load_scenario(*arguments)


def test_a_ropes_construction_may_be_typed_as_a_catalogue_prints_it():
    scenario = dynsim.load_scenario("grab-crane", {"rope.construction": "6×19 Fibre"})
    assert scenario.rope.construction == "6x19-fibre"
