"""`run`, and the commands that read what it saves."""

import json
import shutil
import subprocess
import sys

import pytest
from helpers import CASES
from terminal import refusal, succeeds

import dynsim

RIGID = CASES / "crane-rigid.toml"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_json_is_the_summary_and_nothing_else_even_when_files_are_saved(folder):
    settings = "--set", "load.mass=10 t", "--method", "dop853"
    outcome = succeeds("run", RIGID, *settings, "--json", "-o", "a.h5", "--plot", "a.svg")
    scenario = dynsim.load_scenario(RIGID, {"load.mass": "10 t"})
    assert outcome.json() == dynsim.simulate(scenario, method="DOP853").summary.to_dict()
    assert set(contents(folder)) == {"a.h5", "a.svg"}
    assert succeeds("show", "a.h5", "--json").json() == outcome.json()


def test_the_summary_has_the_handbook_beside_the_simulation():
    summary = dynsim.simulate("crane-12t").summary
    text = " ".join(succeeds("run", "crane-12t", "--verbose").out.split())
    times = summary.braking_time, summary.normative.handbook.braking_time
    assert "Stop time {:.4g} s {:.4g} s".format(*times) in text
    assert "Brakes service Peak brake torque 373 N·m" in text
    assert "0.15 s brake on service" in text


def test_a_weak_brake_is_a_result_and_not_an_error():
    weak = "run", RIGID, "--set", "brakes.service.torque=50 N*m"
    summary = succeeds(*weak, "--json").json()
    assert (summary["outcome"], summary["braking_time"]) == ("runaway", None)
    assert summary["end_time"] < 10
    assert "RUNAWAY" in succeeds(*weak).out


def test_a_rigid_rope_that_would_push_gets_a_warning_to_give_it_a_stiffness():
    settings = "--set", "stop.direction=lift", "--set", "brakes.service.torque=20 kN*m"
    assert "stiffness" in succeeds("run", RIGID, *settings).out.partition("Warning:")[2]


def test_units_change_the_screen_and_not_the_json():
    assert "ft/min" in succeeds("run", RIGID, "--units", "Oilfield").out
    as_json = "run", RIGID, "--json"
    assert succeeds(*as_json, "--units", "oilfield").out == succeeds(*as_json).out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-o", "mine"], "an input"),
        (["-o", "./link.h5"], "an input"),
        (["-o", "other.toml"], "name it .h5"),
        (["-o", "new.h5", "--plot", "absent/a.png"], "does not exist"),
        (["-o", "earlier.h5", "--plot", "a.docx"], ".png"),
        (["-o", "a.png", "--plot", "./a.png"], "two outputs"),
        (["-o", "earlier.h5", "--set", "load.mass=-1 t"], "load.mass"),
        (["-o", "."], "folder"),
        (["-o", ""], "folder"),
    ],
)
def test_a_refused_run_does_not_start_and_touches_no_file(options, cause, folder, monkeypatch):
    monkeypatch.setattr("dynsim.studies.simulate.simulate", lambda _: pytest.fail("it ran"))
    for name in ("mine", "other.toml", "earlier.h5"):
        shutil.copy(RIGID, name)
    (folder / "link.h5").symlink_to("mine")
    before = contents(folder)
    assert cause in refusal("run", "mine", *options)
    assert contents(folder) == before


def test_show_prints_what_run_did_when_the_scenario_is_gone(folder):
    shutil.copy(CASES / "drawworks-band.toml", "mine.toml")
    printed = succeeds("run", "mine.toml", "-o", "a.h5").out
    (folder / "mine.toml").unlink()
    assert succeeds("show", "a.h5").out == printed
    assert "brakes/main/pad_torque" in succeeds("show", "a.h5", "--arrays").out


def test_saved_results_are_read_without_the_simulator(folder):
    succeeds("run", RIGID, "-o", "a.h5")
    lines = [["show", "a.h5"], ["plot", "a.h5"], ["export", "a.h5", "-o", "a.csv"]]
    code = (
        "import sys; from dynsim.cli import main\n"
        f"assert not any(map(main, {json.dumps(lines)})); assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
    assert contents(folder)["a.png"].startswith(b"\x89PNG")
    assert contents(folder)["a.csv"].startswith(b"time [s],load/position [m],")


@pytest.mark.parametrize("command", [["show"], ["plot"], ["export", "-o", "a.csv"]])
def test_a_file_that_is_no_result_is_refused(command, folder):
    succeeds("run", RIGID, "-o", "a.h5")
    (folder / "a.h5").write_bytes(contents(folder)["a.h5"][:5000])
    assert "cut short" in refusal(*command, "a.h5")
    assert "does not exist" in refusal(*command, "b.h5")
    assert "dynsim run" in refusal(*command, RIGID)
    assert set(contents(folder)) == {"a.h5"}


def test_export_names_its_tables_and_spares_its_input():
    succeeds("run", "drawworks", "-o", "a.h5")
    assert "brakes/main/pad_torque" in succeeds("export", "a.h5", "--list").out
    assert "did you mean events?" in refusal("export", "a.h5", "-o", "a.csv", "--table", "event")
    assert "an input" in refusal("export", "a.h5", "-o", "a.h5")
    assert "name it .csv" in refusal("export", "a.h5", "-o", "a.xlsx")
    assert "-o" in refusal("export", "a.h5")


def test_a_users_names_stay_text_on_the_screen():
    settings = "--set", r'name="[red]x[/blue] \u001b[2J"', "--set", "brakes.service=none"
    brake = '{type = "torque", shaft = "coupling", torque = "373 N*m"}'
    text = succeeds("run", RIGID, *settings, "--set", f"brakes.[bold]гальмо={brake}").out
    assert text.startswith(r"[red]x[/blue] \x1b[2J")
    assert "[bold]гальмо" in text


def test_the_headline_does_not_pass_off_a_first_standstill_as_the_stop():
    summary = succeeds("run", "grab-crane", "--json").json()
    assert summary["final_stop_time"] > 1.5 * summary["braking_time"]
    headline = succeeds("run", "grab-crane").out.splitlines()[1]
    assert f"held, after {summary['final_stop_time']:.4g} s" in headline
    assert f"and {1000 * summary['stopping_distance']:.4g} mm" in headline
    assert "standstill" not in succeeds("run", RIGID).out.splitlines()[1]


def test_a_runaway_shows_no_table_of_dashes():
    assert "Beside the" in succeeds("run", RIGID).out
    assert "Beside the" not in succeeds("run", RIGID, "--set", "load.mass=50 t").out
