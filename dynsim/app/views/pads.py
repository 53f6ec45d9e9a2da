"""The pads of each band brake: round the rim, against time, and along the band."""

import contextlib
from collections.abc import Iterator

import numpy as np

from dynsim.app.blocks import blocks_html
from dynsim.app.charts import TIME, Chart, as_data, titled
from dynsim.app.commands import command
from dynsim.app.jobs import Job, Reply
from dynsim.app.machine import Machine
from dynsim.app.request import Request
from dynsim.app.stops import stop_of
from dynsim.errors import InputError
from dynsim.plots.pads.data import Pads, brakes_with_pads, stretch_maxima
from dynsim.plots.pads.gradient import law_gradient
from dynsim.plots.pads.table import pad_text
from dynsim.report.markup import join
from dynsim.report.slider import slider

MAP_COLUMNS = 240  # each is wider than a pixel, so that drawing drops no peak
_PAD = ("Pad, from the lever end", "1")


def pads(request: Request, job: Job) -> Reply:
    machine, units = Machine(request), request.inputs.units
    bands = [each for each in brakes_with_pads(stop_of(machine.scenario)) if each.is_band]
    if not bands:
        raise InputError("This machine has no band brake.")
    return {
        "head": join(slider(each, units) for each in bands),
        "charts": as_data(
            chart for each in bands for chart in (*_maps(each, units), _gradient(each, units))
        ),
        "html": blocks_html(pad_text(each, units) for each in bands),
        "command": command(machine, "run", "-o", "stop.h5", then="dynsim pads stop.h5"),
    }


def _maps(pads: Pads, units: str) -> Iterator[Chart]:
    edges, highest = stretch_maxima(pads.result.time, pads.force, pads.span(), MAP_COLUMNS)
    forces = np.where(pads.missing, np.nan, highest)
    for band in range(len(pads.missing)):
        title = titled(f"Pad force, {pads.name}, band {band + 1}", "N", units)
        chart = Chart(TIME, ("Pad", "1"), units, title=title)
        chart.add_map((edges[:-1] + edges[1:]) / 2, pads["pad"], forces[:, band].T, "N")
        chart.scale(0, highest.max() or 1.0, "N")  # the same for all bands
        yield chart


def _gradient(pads: Pads, units: str) -> Chart:
    chart = Chart(_PAD, (f"Torque gradient, {pads.name}", "N*m/m"), units)
    chart.data["note"] = "at full force"
    window = pads.sliding(full_force=True)
    if window.stop > window.start:
        mean = pads["pad_torque_gradient"][window].mean(axis=0) / pads["level"][window].mean()
        for band, row in enumerate(np.where(pads.missing, np.nan, mean), 1):
            chart.add(f"band {band}", pads["pad"], row, "dotted")
    with contextlib.suppress(ValueError):  # a band that locks itself has no equilibrium
        law = law_gradient(pads, pads.brake.layout.mean_friction)
        chart.add("equilibrium", pads["pad"], law, "guide")
    return chart
