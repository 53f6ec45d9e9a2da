"""`dynsim fit`: keys of a scenario from a recorded stop."""

import os
from typing import Annotated, cast

import typer

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    PlotOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
    check_targets,
    load,
    overrides,
)
from dynsim.cli.output import note, print_blocks, print_json
from dynsim.cli.progress import progress
from dynsim.errors import InputError
from dynsim.text.reading import quoted

_Texts = list[str] | None


def _option(name: str, value: str, about: str) -> typer.models.OptionInfo:
    return cast(typer.models.OptionInfo, typer.Option(name, metavar=value, help=about))


def command(
    scenario: ScenarioArgument,
    log: Annotated[
        list[str],
        typer.Argument(
            metavar="LOG...", help="Give one or more logs: CSV, .xlsx, .lvm, TOA5, LAS or phyphox."
        ),
    ],
    keys: Annotated[
        _Texts,
        _option(
            "--key",
            "KEY",
            "Fit this key, such as brakes.service.delay. You may repeat this option. With no key, "
            "the scenario is only compared with the log.",
        ),
    ] = None,
    columns: Annotated[
        _Texts,
        _option(
            "--column",
            "NAME=ROLE",
            'Say what a column is, as in "n=motor/speed", "3=ignore" or "ch1=rope/force, unit kN, '
            'scale 25, zero 4, sign -". You may repeat this option.',
        ),
    ] = None,
    command_time: Annotated[
        _Texts,
        _option(
            "--command-time",
            "TIME",
            'Say when the stop command came, as in "2.5 s" or "10:15:59.5", or write "fit". '
            "By default it is 0 s if a stop starts there, and is fitted if not.",
        ),
    ] = None,
    start: Annotated[_Texts, _option("--start", "TIME", "Skip the log before this.")] = None,
    end: Annotated[_Texts, _option("--end", "TIME", "Skip the log after this.")] = None,
    stop: Annotated[
        _Texts, _option("--stop", "N", "Use this stop, if the log holds several.")
    ] = None,
    low_pass: Annotated[
        _Texts,
        _option(
            "--low-pass",
            "FREQUENCY",
            'Filter log and model alike, as in "15 Hz", or "none". By default only an '
            "accelerometer is filtered.",
        ),
    ] = None,
    settings: SetOption = None,
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FITTED.toml", help="Save the fitted scenario."),
    ] = None,
    picture: PlotOption = None,
    units: UnitsOption = DEFAULT_UNITS,
    as_json: JsonOption = False,
) -> None:
    """Fit keys, such as friction, delay or rope stiffness, to recorded stops.

    With several logs, a log's name and a colon before a value make it hold for that log alone, as
    in --set "empty.csv:load.mass=300 kg". The second log may also be called log2.
    """
    from dynsim.studies.fit.logs.choosing import Recording
    from dynsim.studies.fit.run import fit
    from dynsim.tables.reader import file_and_sheet

    logs = log
    check_targets(output, picture, inputs=[scenario, *(file_and_sheet(each)[0] for each in logs)])
    if picture is not None:
        from dynsim.plots import style

        style.check_picture(picture)
    if output is not None and not keys:
        raise InputError("-o saves a fitted scenario; name the keys to fit with --key")

    def of_log(number: int, texts: _Texts) -> list[str]:
        """Those for all logs, and then its own."""
        by_log = _by_log(logs, texts)
        return by_log[-1] + by_log[number]

    def last(number: int, texts: _Texts) -> str | None:
        return [None, *of_log(number, texts)][-1]

    own_settings = _by_log(logs, settings)
    recordings = [
        Recording(
            path,
            overrides(own_settings[number]),
            columns=dict(map(_column_role, of_log(number, columns))),
            command_time=last(number, command_time),
            start=last(number, start),
            end=last(number, end),
            stop=_stop_number(last(number, stop)),
            low_pass=last(number, low_pass),
        )
        for number, path in enumerate(logs)
    ]
    loaded = load(scenario, own_settings[-1])
    with progress("Stops run") as update:
        result = fit(loaded, recordings, keys or (), progress=update)
    if output is not None:
        result.save(output, like=scenario)
    if picture is not None:
        result.plot(picture, units=units)
    if as_json:
        print_json(result.to_dict())
    else:
        print_blocks(result.blocks(units))
    if saved := [name for name in (output, picture) if name is not None]:
        note(f"Saved {' and '.join(saved)}")


def _by_log(logs: list[str], texts: _Texts) -> list[list[str]]:
    """The values for each log alone, and last those for all logs."""
    found: list[list[str]] = [[] for _ in range(len(logs) + 1)]
    for text in texts or ():
        owners = [
            (number, text[len(name) + 1 :].strip())
            for number, log in enumerate(logs)
            for name in {log, os.path.basename(log), f"log{number + 1}"}
            if text.startswith(f"{name}:")
        ]
        for number, value in owners or [(-1, text)]:
            found[number].append(value)
    return found


def _stop_number(text: str | None) -> int | None:
    if text is not None and not (text.isdecimal() and len(text) < 9):
        raise InputError(f"--stop {quoted(text)} is not the number of a stop; write it as --stop 2")
    return None if text is None else int(text)


def _column_role(text: str) -> tuple[str, str]:
    name, equals, role = text.rpartition("=")
    if not equals:
        raise InputError(f'--column {quoted(text)} is not NAME=ROLE; write it as "n=motor/speed"')
    return name, role
