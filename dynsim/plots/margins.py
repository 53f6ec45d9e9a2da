"""How far a hoist is from its limits: in a check, and across the values of a sizing."""

import numpy as np
from matplotlib.ticker import LogLocator

from dynsim.output.kinds.check import ChecksData
from dynsim.output.kinds.sizing import SizingData, is_outside
from dynsim.plots import style
from dynsim.units.display import format_quantity

WIDEST = 100.0  # %: a larger margin is cut off, so that the close ones can be read
_COLOURS = {"pass": style.GREEN, "fail": style.RED, "unchecked": style.ORANGE}
_WORDS = {"pass": "pass", "fail": "FAIL", "unchecked": "NOT CHECKED"}


def plot_checks(checks: ChecksData, units: str) -> style.Figure:
    """A bar for the margin of each check, with its value and limit in words."""
    rows = checks.rows
    title = f"{checks.name or 'Checks'}\n{checks.verdict.upper()}. {checks.headline}"
    figure = style.new_figure(title, 1.6 + 0.36 * len(rows))
    axes = style.dress(figure.subplots())
    margins = np.clip([100 * (row.margin or 0.0) for row in rows], -WIDEST, WIDEST)
    axes.barh(range(len(rows)), margins, 0.6, color=[_COLOURS[row.status] for row in rows])
    axes.set_yticks(range(len(rows)), [style.plain(row.label, 36) for row in rows])
    for place, row in enumerate(rows):
        text = _WORDS[row.status]
        if row.limit is not None and row.value is not None:
            text += f": {row.value_text(units)}, limit {row.limit_text(units)}"
        colour = style.INK if row.status == "pass" else style.RED
        where = axes.get_yaxis_transform()
        axes.text(1.02, place, text, transform=where, va="center", fontsize=8.5, color=colour)
    axes.axvline(0, color=style.INK, linewidth=0.8)
    axes.set_xlim(min(1.1 * margins.min(), -5), max(1.1 * margins.max(), 5))
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.grid(visible=False, axis="y")
    axes.set_xlabel(f"Margin to the limit [%], up to {WIDEST:g}")
    return figure


def plot_sizing(sizing: SizingData, units: str) -> style.Figure:
    """Each check's margin against the value, with the ranges that pass shaded."""
    spans = ", or ".join(
        " to ".join(format_quantity(end, sizing.unit, units) for end in (each.low, each.high))
        for each in sizing.ranges
    )
    found = f"Values from {spans} pass" if spans else "No value passes"
    found += ", but not every limit was checked" * bool(sizing.unchecked)
    if spans and sizing.value is not None:
        found += f"; the scenario's value is {'OUTSIDE' if is_outside(sizing) else 'inside'}"
    title = "\n".join([sizing.name or "Sizing", " ".join([f"{found}.", *sizing.alerts])])
    figure = style.new_figure(title, 4.2 + 0.1 * len(sizing.margins))
    axes = style.dress(figure.subplots())
    unit = style.label_x(axes, style.plain(" = ".join(sizing.keys)), sizing.unit, units)
    for number, (label, points) in enumerate(sizing.margins.items()):
        values, margins, is_whole = np.transpose(points)
        x, y, dots = unit.convert(values), np.maximum(100 * margins, -WIDEST), is_whole > 0
        look = style.line_style(number)
        axes.plot(x[~dots], y[~dots], label=style.plain(label, 56), **look)
        axes.plot(x[dots], y[dots], "o", markersize=4, color=look["color"])
    for number, each in enumerate(sizing.ranges):
        ends = unit.convert([each.low, each.high])
        axes.axvspan(*ends, color=style.GREEN, alpha=0.18, label="range found" * (number == 0))
    if sizing.value is not None:
        own = float(unit.convert(sizing.value))
        axes.axvline(own, color=style.GREY, linestyle=":", label="the scenario's value")
    low, high = unit.convert(sizing.searched)
    if 0 < 10 * low < high:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
    axes.axhline(0, color=style.INK, linewidth=0.8)
    axes.set(xlim=(low, high), ylim=(-1.04 * WIDEST, WIDEST))
    axes.set_ylabel(
        f"Margin to the limit [%], to ±{WIDEST:g}\nlines: main loads only; dots: whole check"
    )
    style.legend(axes, columns=2)
    return figure
