"""The histories of a chain that was built in code."""

from dynsim.plots import style
from dynsim.result.result import Result


def plot_chain(result: Result, units: str) -> style.Figure:
    """Angle and speed of each body, and the torque of each other part."""
    quantities = {
        quantity: names
        for quantity in ("angle", "speed", "torque")
        if (names := [name for name in result if name.endswith(f"/{quantity}")])
    }
    figure, column = style.panels("", len(quantities))
    for axes, (quantity, names) in zip(column, quantities.items(), strict=True):
        unit = style.label_y(axes, quantity.capitalize(), result.series[names[0]].units, units)
        for number, name in enumerate(names):
            axes.plot(
                *style.thinned(result.time, unit.convert(result[name])),
                label=style.plain(name.rpartition("/")[0], 24),
                **style.line_style(number),
            )
        style.legend(axes)
        axes.margins(x=0)
    style.label_x(column[-1], "Time", "s", units)
    return figure
