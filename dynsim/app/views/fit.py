"""A scenario fitted to a dropped log, or only compared with it."""

from collections.abc import Iterator

import dynsim
from dynsim.app.blocks import blocks_html, verdict_html
from dynsim.app.charts import TIME, Chart, as_data
from dynsim.app.commands import command
from dynsim.app.jobs import Job, Reply
from dynsim.app.machine import Machine, value_at
from dynsim.app.request import Request
from dynsim.app.views.options import as_typed
from dynsim.errors import InputError
from dynsim.output.text import Block, Line, TextTable
from dynsim.text.reading import quoted


def fit(request: Request, job: Job) -> Reply:
    machine, units = Machine(request), request.inputs.units
    keys = [key for key in request.option("keys").split("\n") if key]
    columns = [each.strip() for each in request.option("columns").split(";") if each.strip()]
    time, stop = request.option("command_time"), request.option("stop")
    if stop and not (stop.isdecimal() and len(stop) < 9):
        raise InputError(f"{quoted(stop)} is not the number of a stop; count from 1.")
    with request.uploads.log(request.option("ticket")) as log:
        found = dynsim.fit(
            machine.scenario,
            log,
            keys,
            columns=dict(map(_role, columns)),
            command_time=time or None,
            stop=int(stop) if stop else None,
            progress=job.counter("Stops run"),
        )
    flags = {"--key": keys, "--column": columns, "--command-time": [time], "--stop": [stop]}
    arguments = [word for flag in flags for each in flags[flag] if each for word in (flag, each)]
    return {
        **_text(found, log.name, units),
        "charts": as_data(_charts(found, units)),
        "values": {
            key: as_typed(found.estimates[key].value, key, value_at(machine.data, key))
            for key in keys
            if key in found.estimates
        },
        "command": command(machine, "fit", log.name, *arguments),
    }


def _text(found: dynsim.Fit, name: str, units: str) -> dict[str, str]:
    """The estimates and all warnings stand above the charts, beside the button that uses them."""
    blocks = found.blocks(units)
    warnings = [each for each in blocks if isinstance(each, Line) and each.tone == "warning"]
    assumed = [each for each in blocks[:2] if isinstance(each, Line) and each.tone == "aside"]
    estimates = [each for each in blocks if isinstance(each, TextTable)][: found.has_keys]
    first: list[Block] = [*estimates, *warnings, *assumed]
    words = f"{'Fitted to' if found.has_keys else 'Compared with'} {name}"
    return {
        "head": verdict_html(words, first, "incomplete" if warnings else ""),
        "html": blocks_html(each for each in blocks if each not in first),
    }


def _role(text: str) -> tuple[str, str]:
    name, equals, role = text.rpartition("=")
    if not equals:
        raise InputError(f"{quoted(text)} is not NAME=ROLE; write it as n=motor/speed.")
    return name.strip(), role.strip()


def _charts(found: dynsim.Fit, units: str) -> Iterator[Chart]:
    for each in found.channels:
        kept, name = ~each.is_spike, each.name.replace("/", " ").capitalize()
        chart = Chart(TIME, (name, each.unit), units)
        chart.add("log", each.time[kept], each.logged[kept], "dots")
        if found.has_keys:
            chart.add("before the fit", each.time, each.initial, "guide")
        yield chart.add("fitted" if found.has_keys else "model", each.time, each.fitted)
        unit = "delta_K" if each.unit == "K" else each.unit
        chart = Chart(TIME, (f"{name}: log − model", unit), units)
        yield chart.add("residual", each.time[kept], (each.logged - each.fitted)[kept], "dots")
