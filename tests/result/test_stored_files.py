"""Files that an earlier dynsim wrote or read, which every later one must open.

Never remake the files in stored/ or their values in stored.json. A new format adds new files.
"""

import json
import math

import pytest
from stored_files import STORED, VALUES, result_values, rule_values, scenario_values
from terminal import succeeds

import dynsim

EXPECTED = json.loads(VALUES.read_text(encoding="utf-8"))


def stored(pattern):
    return pytest.mark.parametrize("name", sorted(path.name for path in STORED.glob(pattern)))


def assert_same_keys(scenario, expected):
    """A later version may add keys with defaults, but each earlier one keeps its value."""
    assert {key: scenario.get(key) for key in expected} == expected


def test_every_stored_file_has_expected_values_and_a_test():
    assert {path.name for path in STORED.iterdir()} == set(EXPECTED)
    assert all(name.endswith(".h5") or name.startswith(("scenario", "rules")) for name in EXPECTED)


@stored("*.h5")
def test_a_stored_result_is_read_whole(name):
    found, expected = result_values(dynsim.load_result(STORED / name)), dict(EXPECTED[name])
    assert_same_keys(found.pop("scenario"), expected.pop("scenario"))
    assert found == expected


@stored("*.h5")
def test_a_stored_result_is_still_shown_plotted_and_exported(name, tmp_path):
    result = dynsim.load_result(STORED / name)
    assert succeeds("show", STORED / name).out.startswith(EXPECTED[name]["scenario"]["name"])
    succeeds("plot", STORED / name, "-o", tmp_path / "a.svg")
    assert "<svg" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    for number, table in enumerate(result.tables()):
        result.to_csv(tmp_path / f"{number}.csv", table)
        assert (tmp_path / f"{number}.csv").stat().st_size


@stored("scenario*")
def test_a_stored_scenario_keeps_its_meaning_and_runs(name):
    scenario = dynsim.load_scenario(STORED / name)
    assert_same_keys(scenario_values(scenario), EXPECTED[name])
    assert dynsim.simulate(scenario).summary.outcome == "held"


@stored("rules*")
def test_a_stored_rule_set_keeps_its_meaning(name):
    assert rule_values(STORED / name) == EXPECTED[name]


def test_the_first_stored_files_hold_what_their_inputs_imply():
    stop = dynsim.load_result(STORED / "stop-1.h5")
    assert (stop.summary.outcome, stop["load/speed"][0]) == ("held", pytest.approx(-1))
    assert stop["rope/force"][0] == pytest.approx(200e3 * 9.80665)
    assert stop["brakes/main/pad_temperature"][0].tolist() == [[pytest.approx(293.15)] * 4] * 2
    assert dynsim.load_result(STORED / "duty-1.h5")["stop"].tolist() == [1, 2]
    sweep = dynsim.load_result(STORED / "sweep-1.h5")
    assert sweep["load.mass"].tolist() == [5e3, 25e3, 45e3]
    crane = dynsim.load_scenario(STORED / "scenario-1.toml")
    assert crane.motor.moment == pytest.approx(2.7 / 4)
    assert crane.brakes["ТКГ-300"].torque == pytest.approx(80 * 9.80665)
    assert crane.stop.motor_speed == pytest.approx(970 * math.pi / 30)
