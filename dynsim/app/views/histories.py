"""A stop against time, with the handbook's stop beside it."""

from collections.abc import Iterator

import numpy as np

from dynsim.app.charts import TIME, Chart
from dynsim.output.data import ResultData
from dynsim.output.kinds.stop import is_rig
from dynsim.plots.pads.data import along_motion, brakes_with_pads
from dynsim.plots.stop import ROPES
from dynsim.scenario.completion import completed


def histories(result: ResultData, units: str) -> Iterator[Chart]:
    """Speed and travel are positive along the initial motion."""
    yield from _motion(result, units)
    time = result.time
    # Torques on the two sides of a gearbox differ too much to share an axis.
    shafts: dict[str, Chart] = {}
    for name, brake in completed(result.scenario).brakes.items():
        axis = f"Brake torque, {brake.shaft}", "N*m"
        chart = shafts.setdefault(brake.shaft, Chart(TIME, axis, units))
        chart.add(name, time, result[f"brakes/{name}/torque"])
    yield from shafts.values()
    if not is_rig(result):
        chart = Chart(TIME, ("Rope force", "N"), units)
        for name in filter(result.__contains__, ROPES):
            chart.add(ROPES[name], time, result[name])
        yield chart
    if result.scenario.drive and "motor/torque" in result:
        chart = Chart(TIME, ("Motor torque", "N*m"), units)
        yield chart.add("lifting positive", time, result["motor/torque"])
    if heated := [pads for pads in brakes_with_pads(result) if "pad_temperature" in pads]:
        chart = Chart(TIME, ("Temperature", "K"), units)
        for pads in heated:
            chart.add(f"{pads.name}: hottest pad", time, pads["pad_temperature"].max(axis=(1, 2)))
            chart.add(f"{pads.name}: rim", time, pads["rim_temperature"])
        yield chart


def _motion(result: ResultData, units: str) -> Iterator[Chart]:
    summary, time = result.summary, result.time
    handbook = summary["normative.handbook"]
    end = handbook.braking_time or 0.0
    # Only to twice our own run, or a slow handbook stop would flatten ours.
    part = np.linspace(0, min(1.0, 2 * time[-1] / end), 60) if end else np.empty(0)

    def beside(chart: Chart, values: np.ndarray) -> Chart:
        return chart.add("handbook", part * end, values, "guide") if end else chart

    if is_rig(result):
        shaft = "motor" if result.scenario.drum is None else "drum"
        chart = Chart(TIME, ("Speed", "rad/s"), units)
        chart.add(shaft, time, along_motion(result, f"{shaft}/speed"))
        yield beside(chart, summary.initial_shaft_speed * (1 - part))
        return
    travel = along_motion(result, "load/position")
    curves = {
        ("Speed", "m/s"): (along_motion(result, "load/speed"), summary.initial_speed * (1 - part)),
        ("Travel", "m"): (travel - travel[0], (handbook.braking_distance or 0) * part * (2 - part)),
        ("Deceleration", "m/s^2"): (
            -along_motion(result, "load/acceleration"),
            np.full_like(part, summary.initial_speed / (end or 1.0)),
        ),
    }
    for axis, (ours, theirs) in curves.items():
        yield beside(Chart(TIME, axis, units).add("hook", time, ours), theirs)
