"""Files that an earlier dynsim wrote or read, which every later one must open.

Never remake the files in stored/ or their values in stored*.json. A new release adds new files.
"""

import html
import json
import math

import pytest
from stored_files import STORED, VALUES, result_values, rule_values, scenario_values
from terminal import succeeds

import dynsim

EXPECTED = {
    name: values
    for path in VALUES
    for name, values in json.loads(path.read_text(encoding="utf-8")).items()
}


def stored(pattern):
    return pytest.mark.parametrize("name", sorted(path.name for path in STORED.glob(pattern)))


def without_additions(found, expected):
    if isinstance(found, dict) and isinstance(expected, dict):
        return {
            key: without_additions(found[key], expected[key]) for key in found.keys() & expected
        }
    if isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        return list(map(without_additions, found, expected))
    return found


def assert_same_keys(found, expected):
    """A later version may add keys, but each earlier one keeps its value."""
    assert without_additions(found, expected) == expected


def test_every_stored_file_has_expected_values_and_a_test():
    assert {path.name for path in STORED.iterdir()} == set(EXPECTED)
    assert all(
        name.endswith(".h5") or name.startswith(("scenario", "rules", "checks"))
        for name in EXPECTED
    )


@stored("*.h5")
def test_a_stored_result_is_read_whole(name):
    assert_same_keys(result_values(dynsim.load_result(STORED / name)), EXPECTED[name])


@stored("*.h5")
def test_a_stored_result_is_still_shown_plotted_and_exported(name, tmp_path):
    result = dynsim.load_result(STORED / name)
    shown = succeeds("show", STORED / name).out
    assert shown.strip()
    assert shown.startswith(EXPECTED[name]["scenario"].get("name", ""))  # a chain has none
    succeeds("plot", STORED / name, "-o", tmp_path / "a.svg")
    assert "<svg" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    for number, table in enumerate(result.tables()):
        result.to_csv(tmp_path / f"{number}.csv", table)
        assert (tmp_path / f"{number}.csv").stat().st_size


@pytest.mark.parametrize("name", ["stop-runaway", "duty-failed", "sweep-runaway"])
def test_a_stored_failure_is_reported_as_one(name, tmp_path):
    dynsim.write_report(dynsim.load_result(STORED / f"{name}-c876bd2.h5"), tmp_path / "a.html")
    assert "verdict fail" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_the_quantities_in_a_stored_warning_are_shown_in_the_readers_units():
    shown = succeeds("show", STORED / "stop-warnings-c876bd2.h5", "--units", "oilfield").out
    # The pressure's limit of 50 kPa, and the speed's of 5 m/s.
    for limit in ("7.252 psi", "984.3 ft/min"):
        assert f"limit of {limit}" in " ".join(shown.split())


@stored("checks*")
def test_a_report_still_takes_stored_checks(name, tmp_path):
    checks = json.loads((STORED / name).read_text(encoding="utf-8"))
    result = dynsim.load_result(STORED / EXPECTED[name]["result"])
    dynsim.write_report(result, tmp_path / "a.html", checks=checks)
    page = html.unescape((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert [row["label"] for row in checks["rows"] if row["label"] not in page] == []
    assert "verdict fail" in page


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


@stored("*.h5")
def test_no_result_of_an_earlier_release_is_green_by_a_limit_that_was_never_judged(name):
    assert dynsim.load_result(STORED / name).to_dict()["assessment"]["tone"] != "pass"
