"""`dynsim fit`."""

import os
from typing import Annotated

import typer

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import (
    ScenarioArgument,
    SetOption,
    load,
    overrides,
    text_option,
)
from dynsim.cli.progress import progress
from dynsim.errors import InputError

_Texts = list[str] | None
_KEYS = text_option(
    "--key",
    "KEY",
    "Fit this key, such as brakes.service.delay. You may repeat this option. With no key, "
    "the scenario is only compared with the log.",
)
_COLUMNS = text_option(
    "--column",
    "NAME=ROLE",
    'Say what a column is, as in "n=motor/speed", "3=ignore" or "ch1=rope/force, unit kN, '
    'scale 25, zero 4, sign -". You may repeat this option.',
)
_COMMAND_TIME = text_option(
    "--command-time",
    "TIME",
    'Say when the stop command came, as in "2.5 s" or "10:15:59.5", or write "fit". '
    "By default it is 0 s if a stop starts there, and is fitted if not.",
)
_START = text_option("--start", "TIME", "Skip the log before this.")
_END = text_option("--end", "TIME", "Skip the log after this.")
_STOP = text_option("--stop", "N", "Use this stop, if the log holds several.")
_LOW_PASS = text_option(
    "--low-pass",
    "FREQUENCY",
    'Filter log and model alike, as in "15 Hz", or "none". By default only an '
    "accelerometer is filtered.",
)
_LOGS = typer.Argument(
    metavar="LOG...", help="Give one or more logs: CSV, .xlsx, .lvm, TOA5, LAS or phyphox."
)


@with_outputs
def command(
    outputs: Outputs,
    scenario: ScenarioArgument,
    log: Annotated[list[str], _LOGS],
    keys: Annotated[_Texts, _KEYS] = None,
    columns: Annotated[_Texts, _COLUMNS] = None,
    command_time: Annotated[_Texts, _COMMAND_TIME] = None,
    start: Annotated[_Texts, _START] = None,
    end: Annotated[_Texts, _END] = None,
    stop: Annotated[_Texts, _STOP] = None,
    low_pass: Annotated[_Texts, _LOW_PASS] = None,
    settings: SetOption = None,
) -> None:
    """Fit keys, such as friction, delay or rope stiffness, to recorded stops.

    -o FITTED.toml saves the fitted scenario, and -o OUT.h5 the whole result.

    With several logs, a log's name and a colon before a value make it hold for that log alone, as
    in --set "empty.csv:load.mass=300 kg". The second log may also be called log2.
    """
    from dynsim.studies.fit.fitting import fit
    from dynsim.studies.fit.logs.choosing import Recording
    from dynsim.studies.fit.logs.roles import column_role, stop_number
    from dynsim.tables.reader import file_and_sheet

    logs, output = log, None
    if outputs.output is not None and not outputs.output.lower().endswith((".h5", ".hdf5")):
        output, outputs.output = outputs.output, None
    outputs.check(scenario, *(file_and_sheet(each)[0] for each in logs), others=[output])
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
            columns=dict(map(column_role, of_log(number, columns))),
            command_time=last(number, command_time),
            start=last(number, start),
            end=last(number, end),
            stop=stop_number(last(number, stop)),
            low_pass=last(number, low_pass),
        )
        for number, path in enumerate(logs)
    ]
    loaded = load(scenario, own_settings[-1])
    with progress("Stops run") as update:
        result = fit(loaded, recordings, keys or (), progress=update)
    if output is not None:
        result.save(output, like=scenario)
    outputs.deliver(result, saved=[output])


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
