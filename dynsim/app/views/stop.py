"""The live view: the form for the inputs at once, and then their stop."""

import math

import dynsim
from dynsim.app.blocks import blocks_html
from dynsim.app.charts import as_data
from dynsim.app.commands import command
from dynsim.app.form import form
from dynsim.app.jobs import Job, Reply
from dynsim.app.machine import Machine
from dynsim.app.problems import problems
from dynsim.app.request import Request
from dynsim.app.rewriting import scenario_text
from dynsim.app.stops import stop_of
from dynsim.app.views.histories import histories
from dynsim.errors import InputError
from dynsim.output.glossary import term
from dynsim.output.kinds.stop import is_rig
from dynsim.output.summary import conservative
from dynsim.output.text import TextTable
from dynsim.plots.pads.data import brakes_with_pads
from dynsim.report.diagram import diagram
from dynsim.report.stop import stop_verdict
from dynsim.report.verdict import verdict
from dynsim.units.display import format_quantity

_FIGURES = {
    "final_stop_time": "Stop time",
    "stopping_distance": "Stopping distance",
    "peak_deceleration": "Peak acceleration",
    "peak_rope_force": "Peak rope force",
    "dynamic_factor": "Dynamic factor",
    "holding_margin": "Holding margin",
}
_BY_HANDBOOK = {"final_stop_time": "braking_time", "stopping_distance": "braking_distance"}


def stop(request: Request, job: Job) -> Reply:
    machine, units = Machine(request), request.inputs.units
    parts = form(machine.data)
    job.send({"described": {"form": parts, "text": scenario_text(machine)}})
    try:
        result = stop_of(machine.scenario)
    except InputError as error:
        fields = {field["key"] for part in parts for field in part["fields"]}
        return {"problems": problems(error, machine, fields)}
    tables = [each for each in result.blocks(units) if isinstance(each, TextTable)]
    return {
        "head": verdict(result, stop_verdict(result, units), None, units),
        "figures": _figures(result, units),
        "charts": as_data(histories(result, units)),
        "sketch": diagram(machine.scenario, units),
        "html": blocks_html(tables),
        "has_band": any(pads.is_band for pads in brakes_with_pads(result)),
        "command": command(machine, "run"),
    }


def _figures(result: dynsim.Result, units: str) -> list[Reply]:
    """Those of `dynsim run`, with the handbook's beside them."""
    summary, found = result.summary.flat(), list[Reply]()
    for name in ["final_stop_time"] if is_rig(result) else _FIGURES:
        value, unit, note = _value(result, name), term(name).unit, ""
        if name in _BY_HANDBOOK and result.summary.brakes:
            theirs = summary.get(f"normative.handbook.{_BY_HANDBOOK[name]}")
            shown = "no stop" if theirs is None else format_quantity(theirs, unit, units)
            note = f"handbook: {shown}"
        text = format_quantity(value, unit, units)
        value = value if value is not None and math.isfinite(value) else None
        found.append(
            {"key": name, "label": _FIGURES[name], "text": text, "value": value, "note": note}
        )
    return found


def _value(result: dynsim.Result, name: str) -> float | None:
    """A load that is not held has no stop time and no stopping distance."""
    summary = result.summary.flat()
    if name in _BY_HANDBOOK:
        return summary.get(name) if summary["outcome"] == "held" else None
    if name == "holding_margin":
        return summary.get(name) if result.summary.brakes else None
    return summary.get(conservative(name, summary))
