"""The value of one key that gives a wanted result."""

import numpy as np

import dynsim
from dynsim.app.blocks import study_html
from dynsim.app.charts import Chart
from dynsim.app.commands import command
from dynsim.app.jobs import Job, Reply
from dynsim.app.machine import Machine, value_at
from dynsim.app.request import Request
from dynsim.app.views.options import as_typed, between, number_spec

_NEAR = 5  # times the answer; the search goes much further, and would flatten the curve


def solve(request: Request, job: Job) -> Reply:
    machine, units = Machine(request), request.inputs.units
    key, ends = request.option("key"), between(request)
    number_spec(key)
    target = f"{request.option('quantity')}={request.option('value')}"
    count = job.counter("Values tried")
    found = dynsim.solve(machine.readable, key, target, between=ends, progress=count)
    arguments = ["--for", key, "--target", target, *(("--between", *ends) if ends else ())]
    before = value_at(machine.data, key)
    tone, remark = None, ""
    if found.value is not None:  # green would read as a pass
        tone, remark = "", "This value was not checked against any limit."
        if found.warnings:
            tone, remark = "incomplete", f"{remark} Read the warnings below."
    return {
        **study_html(found.blocks(units), tone, remark),
        "charts": [_tried(found, units).data],
        "values": {} if found.value is None else {key: as_typed(found.value, key, before)},
        "command": command(machine, "solve", *arguments),
    }


def _tried(found: dynsim.Solution, units: str) -> Chart:
    values, figures = np.transpose(found.tried)
    if sizes := [abs(value) for value in found.values if value]:
        is_near = (abs(values) >= min(sizes) / _NEAR) & (abs(values) <= max(sizes) * _NEAR)
        values, figures = values[is_near], figures[is_near]
    chart = Chart((found.key, found.unit), (found.quantity, found.quantity_unit), units)
    chart.add("tried", values, figures, "dotted")
    chart.add("target", values[[0, -1]], [found.target] * 2, "guide")
    for value in found.values:
        chart.mark("solution", value)
    chart.data["is_logarithmic"] = bool(0 < 30 * values[0] < values[-1])
    return chart
