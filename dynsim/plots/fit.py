"""A recorded stop beside the model that was fitted to it."""

import numpy as np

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
    "torque": "Brake torque",
    "pad_temperature": "Pad temperature",
    "rim_temperature": "Rim temperature",
}


def plot_fit(fit: FitData, units: str) -> style.Figure:
    """For each column of the log: log, fitted and starting model, and below them what is left."""
    count = len(fit.channels)
    names = [log.name for log in fit.logs for _ in log.channels]
    joined = "fitted to" if fit.has_keys else "compared with"
    logs = names[0] if len(fit.logs) == 1 else f"{len(fit.logs)} logs"
    figure = style.new_figure(
        f"{fit.scenario.name or 'The model'}, {joined} {logs}", 1.0 + 2.9 * count
    )
    column = figure.subplots(2 * count, 1, sharex=True, height_ratios=[2.4, 1] * count)
    dots = {"linestyle": "none", "marker": ".", "markersize": 2.5, "color": style.GREY}
    for name, channel, upper, lower in zip(
        names, fit.channels, column[::2], column[1::2], strict=True
    ):
        quantity = _LABELS.get(channel.name) or _LABELS[channel.name.rpartition("/")[2]]
        unit = style.label_y(upper, quantity, channel.unit, units)
        miss = style.label_y(
            lower, "Log − model", "delta_K" if channel.unit == "K" else channel.unit, units
        )
        is_spike = channel.is_spike & (channel.low_pass is None)
        time, logged, fitted = (
            each[~is_spike] for each in (channel.time, channel.logged, channel.fitted)
        )
        label = style.plain(name, 30) if len(fit.logs) > 1 else "log"
        label += f", below {channel.low_pass:.3g} Hz" if channel.low_pass else ""
        upper.plot(*style.thinned(time, unit.convert(logged)), **dots, label=label, alpha=0.6)
        if fit.has_keys:
            initial = style.thinned(channel.time, unit.convert(channel.initial))
            upper.plot(*initial, **style.line_style(1), label="before the fit")
        look = {**style.line_style(0), "label": "fitted" if fit.has_keys else "simulated"}
        upper.plot(*style.thinned(channel.time, unit.convert(channel.fitted)), **look)
        lower.plot(*style.thinned(time, miss.convert(logged - fitted)), **dots)
        lower.axhline(0, color=style.BLUE, linewidth=1)
        # A start that runs away must not squeeze the log into a corner.
        shown = unit.convert([logged, fitted])
        reach = 0.4 * (shown.max() - shown.min())
        bottom, top = upper.get_ylim()
        upper.set_ylim(max(bottom, shown.min() - reach), min(top, shown.max() + reach))
        if is_spike.any():  # one beyond the axes is drawn at their edge
            heights = np.clip(unit.convert(channel.logged[is_spike]), *upper.get_ylim())
            look = {"color": style.RED, "label": "spike, left out", "clip_on": False}
            upper.plot(channel.time[is_spike], heights, "x", **look)
        style.legend(upper)
    for axes in column:
        style.dress(axes).axvline(0, color=style.GREY, linewidth=0.6)
    style.label_x(column[-1], "Time from the stop command", "s", units)
    figure.align_ylabels(column)
    return figure
