"""Each brake's torque under every theory, beside the load."""

import numpy as np

from dynsim.output.figures import RatingData
from dynsim.plots import style
from dynsim.units.display import format_quantity

_WAYS = (("lowering", -0.2, style.BLUE), ("lifting", 0.2, style.ORANGE))


def plot_rating(rating: RatingData, units: str) -> style.Figure:
    bars = {
        name: {"as simulated": brake, **brake.get("theories", {})}
        for name, brake in rating.brakes.items()
    }
    sizes = [len(each) + 2 for each in bars.values()]
    figure = style.new_figure(rating.name or "Brake torque", 0.8 + 0.42 * sum(sizes))
    column = figure.subplots(len(bars), 1, squeeze=False, height_ratios=sizes)[:, 0]
    for axes, (name, rows) in zip(column, bars.items(), strict=True):
        label = f"Sliding torque of brake {style.plain(name)}, at full force"
        unit = style.label_x(style.dress(axes), label, "N*m", units)
        places = np.arange(len(rows))
        for way, shift, colour in _WAYS:
            torques = [row[f"{way}_torque"] for row in rows.values()]
            widths = unit.convert([torque or 0.0 for torque in torques])
            drawn = axes.barh(places + shift, widths, 0.38, color=colour, label=way)
            texts = [format_quantity(torque, "N*m", units) for torque in torques]
            axes.bar_label(drawn, texts, padding=3, fontsize=8)
        if load := rating.brakes[name].get("static_load"):
            axes.axvline(unit.convert(load), color=style.INK, linestyle="--", label="static load")
        axes.set_yticks(places, list(rows))
        axes.invert_yaxis()
        axes.margins(x=0.16)
        axes.grid(visible=False, axis="y")
        style.legend(axes)
    return figure
