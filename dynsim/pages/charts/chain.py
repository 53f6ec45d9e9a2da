"""The histories of a chain that was built in code."""

from collections.abc import Iterator

from dynsim.output.data import ResultData
from dynsim.pages.pictures.events import event_strip
from dynsim.render.chart import Axis, Chart
from dynsim.render.page import Drawing

MOST_NAMED = 12  # curves in a legend


def chain_panels(result: ResultData, units: str) -> Iterator[Chart | Drawing]:
    """Angle and speed of each body, the torque of each other part, and the events."""
    if "time" not in result:
        return
    time = Axis("Time", "s", 0.0, result.time[-1])
    for quantity in ("angle", "speed", "torque"):
        if names := [name for name in result if name.endswith(f"/{quantity}")]:
            chart = Chart(time, Axis(quantity.capitalize(), result.series[names[0]].units), units)
            for number, name in enumerate(names):
                label = name.rpartition("/")[0] if number < MOST_NAMED else ""
                chart.add(label, result.time, result[name])
            yield chart
    if result.events:
        yield event_strip(result.events, time)
