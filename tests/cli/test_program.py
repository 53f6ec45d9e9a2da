"""What holds for every command: help, exit statuses, and hostile terminals."""

import errno
import io
import os
import subprocess
import sys

import pytest
from terminal import invoke, refusal, succeeds

import dynsim
from dynsim.cli import _is_broken_pipe, command_names, main
from dynsim.cli.output import print_json, print_table


def python(*arguments, environment=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    environment = {**os.environ, **dict(environment)}
    return subprocess.run([sys.executable, *arguments], env=environment, check=False, **options)


def test_help_lists_every_command_without_loading_the_numerical_libraries():
    code = "import sys; from dynsim.cli import main; main([]); print(*sys.modules, file=sys.stderr)"
    done = python("-c", code, text=True)
    assert all(f"\n  {name} " in done.stdout for name in command_names())
    assert not {"numpy", "numba", "pydantic", "matplotlib", "h5py"} & set(done.stderr.split())


@pytest.mark.parametrize("name", command_names())
def test_each_command_has_help(name):
    assert f"Usage: dynsim {name}" in succeeds(name, "--help").out


def test_the_package_runs_as_a_module():
    assert python("-m", "dynsim", "--version", text=True).stdout == f"dynsim {dynsim.__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["runn"], "runn"),
        (["run"], "SCENARIO"),
        (["run", "crane-12t", "--jsn"], "--json"),
        (["run", "crane-12t", "--set", "load.mass=10", "t"], "double quotes"),
        (["run", "crane-12t", "--units", "imperial"], "si, technical, oilfield"),
        (["run", "crane-12t", "--method", "euler"], "RK45"),
    ],
)
def test_a_wrong_command_line_gets_a_remedy(arguments, remedy):
    assert remedy in refusal(*arguments)


@pytest.mark.parametrize(
    ("failure", "status", "message"),
    [
        (dynsim.SolverError("at 1 s: rope chatters"), 3, "at 1 s: rope chatters"),
        (KeyboardInterrupt(), 130, "the command was interrupted"),
    ],
)
def test_a_failed_run_says_why_and_writes_nothing(failure, status, message, tmp_path, monkeypatch):
    def fail(scenario):
        raise failure

    monkeypatch.setattr("dynsim.studies.simulate.simulate", fail)
    outcome = invoke("run", "crane-12t", "--json", "-o", tmp_path / "stop.h5")
    assert outcome == (status, "", f"dynsim: {message}\n")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["list", "schema", "--help"])
def test_a_reader_that_went_away_is_no_error(command):
    reading, writing = os.pipe()
    os.close(reading)
    done = python("-m", "dynsim", command, stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_closed_standard_output_is_no_error(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert main(["list"]) == 0


@pytest.mark.parametrize(("encoding", "name"), [("ascii", r"\u041a\u0440"), ("cp1251", "Кр")])
def test_a_terminal_without_unicode_gets_plain_signs(encoding, name, monkeypatch):
    raw = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw, encoding))
    assert main(["run", "crane-12t", "--set", "name=Кр"]) == 0
    text = raw.getvalue().decode(encoding)
    assert text.startswith(name)
    assert "m/s^2" in text


def test_markup_and_escapes_in_a_table_stay_text(capsys):
    print_table(["[b]"], [["[red]:smile:[/x]\x1b[2J\u202e"]], title="[/]")
    assert capsys.readouterr().out.split() == ["[/]", "[b]", r"[red]:smile:[/x]\x1b[2J\u202e"]


def test_json_has_null_for_what_is_not_finite(capsys):
    print_json({"a": [float("nan"), {"b": float("inf")}]})
    assert "".join(capsys.readouterr().out.split()) == '{"a":[null,{"b":null}]}'


def test_a_closed_pipe_is_known_on_windows_too():
    invalid = OSError(errno.EINVAL, "Invalid argument")
    assert _is_broken_pipe(invalid, "win32")
    assert not _is_broken_pipe(invalid, "linux")
    assert not _is_broken_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.h5"), "win32")
