"""A sweep of one key as curves, or of two as maps."""

import math

import numpy as np

import dynsim
from dynsim.app.blocks import study_html
from dynsim.app.charts import Chart, as_data, titled
from dynsim.app.commands import command
from dynsim.app.jobs import Job, Reply
from dynsim.app.machine import Machine
from dynsim.app.request import Request
from dynsim.app.views.options import number_spec
from dynsim.errors import InputError
from dynsim.output.kinds.sweep import figure_label, held_cases, shown_figures
from dynsim.report.sweep import sweep_verdict
from dynsim.text.reading import quoted

MOST_POINTS = 200  # for each key; a page cannot show more
MOST_CHARTS = 6


def sweep(request: Request, job: Job) -> Reply:
    machine, units = Machine(request), request.inputs.units
    result = run_sweep(request, machine, job)
    varied = [word for each in _varied(request).items() for word in ("--vary", "=".join(each))]
    names = shown_figures(result)[:MOST_CHARTS]
    tone = sweep_verdict(result, units).tone
    if tone != "fail" and result.summary.warnings:  # as in the report
        tone = "incomplete"
    return {
        **study_html(result.blocks(units), tone),
        "charts": as_data(_chart(result, name, units) for name in names),
        "command": command(machine, "sweep", *varied),
    }


def run_sweep(request: Request, machine: Machine, job: Job) -> dynsim.Result:
    return dynsim.sweep(machine.scenario, _varied(request), progress=job.counter("Cases"))


def _varied(request: Request) -> dict[str, str]:
    varied: dict[str, str] = {}
    for row in ("", "2") if request.option("key2") else ("",):
        key, low, high, points = (request.option(n + row) for n in ("key", "low", "high", "points"))
        spec = number_spec(key)
        for end in (low, high):
            try:
                spec.parse(end)
            except InputError as error:
                raise InputError(f"{key} = {quoted(end)}: {error}") from None
        if not (points.isdecimal() and len(points) < 9 and 2 <= int(points) <= MOST_POINTS):
            raise InputError(f"Give 2 to {MOST_POINTS} points. `dynsim sweep` can run more.")
        if key in varied:
            raise InputError("Choose two different keys, or leave the second one empty.")
        varied[key] = f"{low}:{high}:{int(points)}"
    return varied


def _chart(result: dynsim.Result, name: str, units: str) -> Chart:
    """A case in which the load is not held has no figures to trust."""
    is_held = held_cases(result)
    values = np.where(is_held, result[name], math.nan)
    figure = figure_label(name), result.series[name].units
    axes = [(entry["key"], result.series[entry["key"]].units) for entry in result.summary.varied]
    x = result[axes[0][0]]
    limits = [entry["limit"] for entry in result.summary.limits if entry["figure"] == name]
    if len(axes) == 1:
        chart = Chart(axes[0], figure, units).add("held", x, values, "dotted")
        for limit in limits:
            chart.add("limit", x[[0, -1]], [limit] * 2, "limit")
        if not is_held.all():
            chart.add("not held", x[~is_held], np.zeros((~is_held).sum()), "failed")
        return chart
    shape = result.summary.varied[0]["points"], -1
    chart = Chart(axes[0], axes[1], units, title=titled(*figure, units))
    y = result[axes[1][0]].reshape(shape)[0]
    chart.add_map(x.reshape(shape)[:, 0], y, values.reshape(shape).T, figure[1])
    known, notes = values[np.isfinite(values)], ["grey: not held"] * (not is_held.all())
    for limit in limits:
        if known.size and known.min() < limit < known.max():
            chart.add_border("limit", limit, figure[1])
    # A stop that nearly runs away is so long that it would take all the colours.
    if known.size and 0 < 2 * (top := np.percentile(known, 90)) < known.max() and top > known.min():
        chart.scale(known.min(), top, figure[1])
        notes.append("yellow: this or more")
    chart.data["note"] = "; ".join(notes)
    return chart
