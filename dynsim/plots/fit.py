"""A recorded stop beside the model that was fitted to it."""

import os

from dynsim.output.kinds.fit import FitData
from dynsim.plots import style

_LABELS = {
    "load/speed": "Hook speed",
    "load/position": "Hook position",
    "load/acceleration": "Hook acceleration",
    "rope/force": "Rope force",
    "motor/speed": "Motor speed",
    "coupling/speed": "Coupling speed",
    "drum/speed": "Drum speed",
}


def plot_fit(fit: FitData, units: str) -> style.Figure:
    """For each column of the log: log, fitted and starting model, and below them what is left."""
    count = len(fit.channels)
    title = f"{fit.scenario.name or 'The model'}, fitted to {os.path.basename(fit.log)}"
    figure = style.new_figure(title, 1.0 + 2.9 * count)
    column = figure.subplots(2 * count, 1, sharex=True, height_ratios=[2.4, 1] * count)
    dots = {"linestyle": "none", "marker": ".", "markersize": 2.5, "color": style.GREY}
    for channel, upper, lower in zip(fit.channels, column[::2], column[1::2], strict=True):
        unit = style.label_y(upper, _LABELS[channel.name], channel.unit, units)
        style.label_y(lower, "Log − fit", channel.unit, units)
        for axes, values, look in (
            (upper, channel.logged, {**dots, "label": "log", "alpha": 0.6}),
            (upper, channel.initial, {**style.line_style(1), "label": "before the fit"}),
            (upper, channel.fitted, {**style.line_style(0), "label": "fitted"}),
            (lower, channel.logged - channel.fitted, dots),
        ):
            axes.plot(*style.thinned(fit.time, unit.convert(values)), **look)
        lower.axhline(0, color=style.BLUE, linewidth=1)
        # A start that runs away must not squeeze the log into a corner.
        shown = unit.convert([channel.logged, channel.fitted])
        reach = 0.4 * (shown.max() - shown.min())
        bottom, top = upper.get_ylim()
        upper.set_ylim(max(bottom, shown.min() - reach), min(top, shown.max() + reach))
    for axes in column:
        style.dress(axes).axvline(0, color=style.GREY, linewidth=0.6)
    style.legend(column[0])
    style.label_x(column[-1], "Time from the stop command", "s", units)
    figure.align_ylabels(column)
    return figure
