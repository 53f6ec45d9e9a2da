"""`dynsim report`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dynsim.cli.commands.check import RulesOption
from dynsim.cli.options import DEFAULT_UNITS, SetOption, UnitsOption, check_targets, load
from dynsim.cli.output import note
from dynsim.errors import InputError

if TYPE_CHECKING:
    from dynsim.result.result import Result


def command(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE", help="A saved stop, duty cycle or sweep; or a scenario, to simulate."
        ),
    ],
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="OUT.html", help="Default: named after SOURCE."),
    ] = None,
    settings: SetOption = None,
    rules: RulesOption = None,
    no_checks: Annotated[
        bool, typer.Option("--no-checks", help="Leave out the checks of a stop.")
    ] = False,
    units: UnitsOption = DEFAULT_UNITS,
) -> None:
    """One HTML file to hand to a reviewer. It works offline, and prints.

    The report of a stop includes `dynsim check` of its scenario. Exit status 1 means that the
    report was written, and that a check in it failed or could not be made.
    """
    from dynsim.report import check_report_path, write_report

    if rules and no_checks:
        raise InputError("--rules adds checks and --no-checks leaves them out; give one of them")
    result = _saved(source, settings)
    scenario = load(source, settings) if result is None else result.scenario
    output = str(Path(source).with_suffix(".html")) if output is None else output
    check_targets(output, inputs=[source])
    check_report_path(output)

    checks = None
    if result is not None and result.kind != "stop":
        if rules:
            raise InputError(f"--rules applies to a stop, and {source} is a {result.kind}")
    elif scenario is not None:
        if not no_checks:
            from dynsim.studies.check import check

            checks = check(scenario, rules=rules or ())
        if result is None:
            from dynsim.studies.stop import simulate

            result = simulate(scenario)
    assert result is not None
    write_report(result, output, checks=checks, units=units)
    note(f"Saved {output}")
    if checks is not None and not checks.passed:
        note(checks.headline)
        raise typer.Exit(1)


def _saved(source: str, settings: list[str] | None) -> "Result | None":
    """The result that SOURCE holds; None if it is a scenario."""
    import h5py

    from dynsim.result.hdf5 import load_result

    is_named_so = Path(source).suffix.lower() in (".h5", ".hdf5")
    if not (is_named_so or (os.path.isfile(source) and h5py.is_hdf5(source))):
        return None
    if settings:
        raise InputError(f"--set cannot change {source}, a saved result; give the scenario instead")
    return load_result(source)
