"""The checks, and the range of a key in which they pass."""

import numpy as np

import dynsim
from dynsim.app.blocks import study_html
from dynsim.app.charts import Chart
from dynsim.app.commands import command
from dynsim.app.jobs import Job, Reply
from dynsim.app.machine import Machine
from dynsim.app.request import Request
from dynsim.app.views.options import between
from dynsim.output.kinds.sizing import is_outside
from dynsim.plots.margins import WIDEST


def checks(request: Request, job: Job) -> Reply:
    machine = Machine(request)
    found = dynsim.check(machine.scenario, progress=job.counter("Stops checked"))
    # As in the report: that the load is held is no pass, while no limit is set.
    tone = "" if found.passed and len(found.rows) == 1 and not found.alerts else None
    blocks = found.blocks(request.inputs.units)
    return {**study_html(blocks, tone), "command": command(machine, "check")}


def passing_range(request: Request, job: Job) -> Reply:
    machine, units = Machine(request), request.inputs.units
    key, ends = request.option("key"), between(request)
    count = job.counter("Values tried")
    found = dynsim.size(machine.scenario, key or None, between=ends, progress=count)
    arguments = [*(("--key", key) if key else ()), *(("--between", *ends) if ends else ())]
    # Green would read as a pass of the machine as it stands.
    tone = "incomplete" if found.ranges and is_outside(found) else None
    remark = ""
    if found.ranges and not found.margins:
        tone, remark = tone or "", "No limit is set, so this range only says that the load is held."
    return {
        **study_html(found.blocks(units), tone, remark),
        "charts": [_margins(found, units).data] if found.margins else [],
        "command": command(machine, "size", *arguments),
    }


def _margins(found: dynsim.Sizing, units: str) -> Chart:
    chart = Chart((" = ".join(found.keys), found.unit), ("Margin to the limit [%]", "1"), units)
    for label, points in found.margins.items():
        values, margins, _ = np.transpose(sorted(points))
        chart.add(label, values, np.clip(100 * margins, -WIDEST, WIDEST), "dotted")
    for each in found.ranges:
        chart.mark("not all checked" if found.unchecked else "passes", each.low, each.high)
    if found.value is not None:
        chart.mark("now", found.value)
    low, high = found.searched
    chart.data.update(is_logarithmic=bool(0 < 10 * low < high), is_sure=not found.unchecked)
    return chart
