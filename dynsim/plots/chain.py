"""The histories of a chain that was built in code."""

from dynsim.output.data import ResultData
from dynsim.plots import style
from dynsim.plots.events import draw_events, strip_height

MOST_NAMED = 12  # curves in a legend


def plot_chain(result: ResultData, units: str) -> style.Figure:
    """Angle and speed of each body, the torque of each other part, and the events."""
    quantities = {
        quantity: names
        for quantity in ("angle", "speed", "torque")
        if (names := [name for name in result if name.endswith(f"/{quantity}")])
    }
    heights = [1.7] * len(quantities) + [strip_height(result.events)] * bool(result.events)
    figure = style.new_figure("", sum(heights) + 0.3 * len(heights) + 0.5)
    column = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (quantity, names) in zip(column, quantities.items(), strict=False):
        si_unit = result.series[names[0]].units
        unit = style.label_y(style.dress(axes), quantity.capitalize(), si_unit, units)
        for number, name in enumerate(names):
            label = style.plain(name.rpartition("/")[0], 20) if number < MOST_NAMED else None
            curve = style.thinned(result.time, unit.convert(result[name]))
            axes.plot(*curve, label=label, **style.line_style(number))
        style.legend(axes)
    if result.events:
        draw_events(style.dress(column[-1]), result.events)
    column[-1].set_xlim(0, result.time[-1])
    style.label_x(column[-1], "Time", "s", units)
    figure.align_ylabels(column)
    return figure
