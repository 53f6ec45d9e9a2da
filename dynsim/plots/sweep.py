"""A sweep: curves over one key, maps over two, and histograms of Monte Carlo samples."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from dynsim.output.data import ResultData
from dynsim.output.kinds.sweep import (
    brakes_by_pad,
    figure_label,
    headline,
    held_cases,
    is_worse_when_low,
    shown_figures,
)
from dynsim.plots import style
from dynsim.plots.pads.spread import plot_pad_spread
from dynsim.units.display import display_unit, format_quantity

MOST_PANELS = 3
MOST_CURVES = 6
MOST_DOTS = 3000
MOST_MARKED = 40
MOST_BARS = 8
LOGARITHMIC_FROM = 30  # largest over smallest
NOT_HELD = "not held, or unknown"


def plot_sweep(result: ResultData, units: str) -> style.Figure:
    if brakes_by_pad(result):
        return plot_pad_spread(result, units)
    sweep = _Sweep(result, units)
    lists = [entry for entry in result.summary.varied if (entry["points"] or 0) > 1]
    if result.summary.paired or not (lists or result.summary.samples):
        lists = [entry for entry in result.summary.varied if entry["points"]][:1]
    if result.summary.samples:
        return sweep.bands(lists[0]) if len(lists) == 1 else sweep.histograms()
    if len(lists) > 2:
        return sweep.effects(lists)
    along, *others = sorted(lists, key=lambda entry: (entry["form"] == "choices", -entry["points"]))
    if others and others[0]["points"] > MOST_CURVES:
        return sweep.maps(*lists)
    return sweep.curves(along, others[0] if others else None, along is not lists[0])


class _Sweep:
    def __init__(self, result: ResultData, units: str) -> None:
        self.result, self.units = result, units
        self.title = f"{result.title}\n{headline(result)}"
        self.names = shown_figures(result)[:MOST_PANELS]
        self.is_held = held_cases(result)

    def shown(self, name: str) -> np.ndarray:
        """A figure in the reader's units; NaN where the case is not held."""
        values = display_unit(self.result.series[name].units, self.units).convert(self.result[name])
        return np.where(self.is_held & np.isfinite(values), values, np.nan)

    def label(self, name: str) -> str:
        unit = display_unit(self.result.series[name].units, self.units)
        return style.with_unit(style.plain(figure_label(name)), unit)

    def limits(self, name: str) -> list[float]:
        unit = display_unit(self.result.series[name].units, self.units)
        given = [entry["limit"] for entry in self.result.summary.limits if entry["figure"] == name]
        return unit.convert(given).tolist()

    def draw_limits(self, draw_line: Any, name: str) -> None:
        for number, limit in enumerate(self.limits(name)):
            label = "" if number else "limit"
            draw_line(limit, color=style.RED, linewidth=1, linestyle="--", label=label)

    def place(
        self, axes: Axes, entry: dict[str, Any], values: np.ndarray, side: str = "x"
    ) -> np.ndarray:
        """Label one side of a panel with a key. Returns where its `values` lie along it."""
        key, axis = entry["key"], axes.xaxis if side == "x" else axes.yaxis
        unit = display_unit(self.result.series[key].units, self.units)
        axis.set_label_text(style.with_unit(style.plain(key), unit), fontsize=9)
        if entry["form"] == "choices":
            places = {label: number for number, label in enumerate(dict.fromkeys(values))}
            axis.set_ticks(list(places.values()), [style.plain(label, 18) for label in places])
            return np.array([places[label] for label in values], float)
        if entry["logarithmic"]:
            (axes.set_xscale if side == "x" else axes.set_yscale)("log")
        return unit.convert(values)

    def panels(self) -> tuple[style.Figure, list[tuple[Axes, str]]]:
        figure, column = style.panels(self.title, len(self.names))
        for axes, name in zip(column, self.names, strict=True):
            axes.set_ylabel(self.label(name), fontsize=9)
            self.draw_limits(axes.axhline, name)
            _scale_to(axes, self.shown(name))
        return figure, list(zip(column, self.names, strict=True))

    def curves(self, along: dict[str, Any], by: dict[str, Any] | None, is_by_first: bool) -> Any:
        def lines(values: np.ndarray) -> np.ndarray:
            count = along["points"]
            return values.reshape(-1, count) if is_by_first else values.reshape(count, -1).T

        figure, panels = self.panels()
        x = self.place(panels[-1][0], along, lines(self.result[along["key"]])[0])
        order = np.argsort(x, kind="stable")
        for axes, name in panels:
            for number, y in enumerate(lines(self.shown(name))):
                look = style.line_style(number)
                if len(x) <= MOST_MARKED:
                    look.update(marker="osD^vP"[number], markersize=4)
                if along["form"] == "choices":
                    look.update(linestyle="none", marker="osD^vP"[number], markersize=7)
                if by is not None:
                    value = lines(self.result[by["key"]])[number, 0]
                    look["label"] = style.plain(self.text(by["key"], value), 24)
                axes.plot(*style.thinned(x[order], y[order]), **look)
                _mark_gaps(axes, x[~lines(self.is_held)[number]], number, by is not None)
        style.legend(panels[0][0], 8)
        if by is not None and (legend := panels[0][0].get_legend()) is not None:
            legend.set_title(style.plain(by["key"]))
            legend.get_title().set_fontsize(8)
            legend.set_alignment("left")
        return figure

    def text(self, key: str, value: Any) -> str:
        if isinstance(value, str):
            return value
        return format_quantity(value, self.result.series[key].units, self.units)

    def bands(self, along: dict[str, Any]) -> style.Figure:
        """Percentiles of the samples at each point. One that is not held leaves a gap."""
        figure, panels = self.panels()
        x = self.place(
            panels[-1][0], along, self.result[along["key"]][:: self.result.summary.samples]
        )
        order = np.argsort(x, kind="stable")
        for axes, name in panels:
            values = self.shown(name).reshape(len(x), -1)[order]
            values[np.isnan(values)] = -np.inf if is_worse_when_low(name) else np.inf
            levels = np.percentile(values, [5, 50, 95], axis=1, method="inverted_cdf")
            low, middle, high = np.where(np.isfinite(levels), levels, np.nan)
            axes.fill_between(x[order], low, high, color=style.SKY, alpha=0.35, linewidth=0)
            edge: Any = {"color": style.SKY, "linewidth": 0.8, "marker": "_"}
            axes.plot(x[order], low, label="5 % and 95 %", **edge)
            axes.plot(x[order], high, **edge)
            axes.plot(x[order], middle, label="median", marker=".", **style.line_style(0))
            is_mixed = ~self.is_held.reshape(len(x), -1).all(axis=1)
            _mark_gaps(axes, x[is_mixed], 0, False, f"some cases {NOT_HELD}")
        style.legend(panels[0][0])
        return figure

    def maps(self, first: dict[str, Any], second: dict[str, Any]) -> style.Figure:
        figure = style.new_figure(self.title, 1.0 + 2.6 * len(self.names))
        column = figure.subplots(len(self.names), 1, sharex=True, squeeze=False)[:, 0]
        size = second["points"]
        for axes, name in zip(column, self.names, strict=True):
            style.dress(axes).grid(False)
            x = self.place(axes, first, self.result[first["key"]][::size])
            y = self.place(axes, second, self.result[second["key"]][:size], "y")
            axes.label_outer()
            (x, columns), (y, rows) = (np.unique(each, return_index=True) for each in (x, y))
            values = self.shown(name).reshape(-1, size).T[np.ix_(rows, columns)]
            gaps = np.where(np.isnan(values), 0.0, np.nan)
            axes.pcolormesh(x, y, gaps, cmap=ListedColormap([style.GREY]), rasterized=True)
            if np.isnan(values).all():
                continue
            # Toward a runaway the time grows without bound, and would take all the colours.
            top = np.nanpercentile(values, 95)
            is_cut = np.nanmax(values) > 2 * top > 0
            mesh = axes.pcolormesh(
                x, y, values, cmap=style.COLOUR_MAP, vmax=top if is_cut else None, rasterized=True
            )
            bar = figure.colorbar(mesh, ax=axes, extend="max" if is_cut else "neither")
            bar.set_label(self.label(name), fontsize=9)
            bar.ax.tick_params(labelsize=8.5)
            for limit in self.limits(name):
                if np.nanmin(values) < limit < np.nanmax(values) and min(values.shape) > 1:
                    axes.contour(x, y, values, [limit], colors=style.RED, linestyles="--")
                    axes.plot([], [], color=style.RED, linestyle="--", label="limit")
        if not self.is_held.all():
            column[0].plot([], [], "s", color=style.GREY, label=NOT_HELD)
        style.legend(column[0])
        return figure

    def effects(self, lists: list[dict[str, Any]]) -> style.Figure:
        """The first figure against each key in turn."""
        name = self.names[0]
        ranked = [entry["key"] for entry in self.result.summary.ranking[name]]
        lists = sorted(lists, key=lambda entry: ranked.index(entry["key"]) if ranked else 0)[:6]
        rows = math.ceil(len(lists) / 3)
        figure = style.new_figure(self.title, 1.0 + 2.8 * rows)
        grid = figure.subplots(rows, 3, sharey=True, squeeze=False)
        values = self.shown(name)
        picked = np.random.default_rng(0).permutation(values.size)[:MOST_DOTS]
        for axes, entry in zip(grid.flat, lists, strict=False):
            x = self.place(style.dress(axes), entry, self.result[entry["key"]])
            size = 3 if values.size > 500 else 7
            dots = {"color": style.BLUE, "alpha": 0.4, "markersize": size, "rasterized": True}
            _scale_to(axes, values)
            label = "cases" if picked.size == values.size else f"{picked.size} of the cases"
            axes.plot(x[picked], values[picked], ".", label=label, **dots)
            self.draw_limits(axes.axhline, name)
            _mark_gaps(axes, x[~self.is_held], 0, False, f"some {NOT_HELD}")
        for axes in grid.flat[len(lists) :]:
            axes.remove()
        for axes in grid[:, 0]:
            axes.set_ylabel(self.label(name), fontsize=9)
        handles, labels = grid[0, 0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower left", ncols=3, fontsize=8, frameon=False)
        return figure

    def histograms(self) -> style.Figure:
        summary = self.result.summary
        has_ranking = any(summary.ranking[name] for name in self.names)
        figure = style.new_figure(self.title, 1.0 + 2.2 * len(self.names))
        ratios = [2.2, 1][: 1 + has_ranking]
        grid = figure.subplots(len(self.names), len(ratios), squeeze=False, width_ratios=ratios)
        for row, name in zip(grid, self.names, strict=True):
            self._histogram(style.dress(row[0]), name)
            if has_ranking:
                _ranking(style.dress(row[1]), summary.ranking[name][:MOST_BARS])
        return figure

    def _histogram(self, axes: Axes, name: str) -> None:
        values, unit = self.shown(name), display_unit(self.result.series[name].units, self.units)
        held = values[~np.isnan(values)]
        axes.set_xlabel(self.label(name), fontsize=9)
        axes.set_ylabel("Cases", fontsize=9)
        remarks = [f"{values.size - held.size} {NOT_HELD}"] * (held.size < values.size)
        if held.size:
            low, middle, high = np.percentile(held, [0, 50, 100])
            far = middle + 4 * (np.percentile(held, 90) - low)
            if low < far < high:
                remarks.append(f"{np.count_nonzero(held > far)} further right, up to {high:.4g}")
                high = far
            margin = 0.01 * abs(high) + 1e-9 if high - low <= 1e-6 * abs(high) else 0.0
            bins = min(60, max(5, math.isqrt(held.size)))
            axes.hist(held, bins, range=(low - margin, high + margin), color=style.SKY)
        tail = 5 if is_worse_when_low(name) else 95
        for level, label, dashes in (("p50", "median", "-"), (f"p{tail}", f"{tail} %", ":")):
            if (value := self.result.summary.statistics[name][level]) is not None:
                at = float(unit.convert(value))
                axes.axvline(at, color=style.INK, linewidth=1, linestyle=dashes, label=label)
        self.draw_limits(axes.axvline, name)
        style.legend(axes)
        if remarks:
            text = "\n".join(["Not shown:", *remarks])
            corner: Any = {"transform": axes.transAxes, "ha": "right", "va": "top"}
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85}
            axes.text(0.99, 0.96, text, fontsize=8, color=style.RED, bbox=box, **corner)


def _scale_to(axes: Axes, values: np.ndarray) -> None:
    """Toward a runaway the time grows without bound, and would flatten all else."""
    values = values[~np.isnan(values)]
    if values.size and values.max() > LOGARITHMIC_FROM * values.min() > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
    axes.margins(y=0.12)  # room for the crosses


def _mark_gaps(
    axes: Axes, x: np.ndarray, row: int, is_coloured: bool, label: str = NOT_HELD
) -> None:
    """Crosses along the top of a panel, where there is nothing to draw."""
    if not x.size:
        return
    x = np.unique(x)
    x = x[np.unique(np.linspace(0, x.size - 1, 300).astype(int))]
    colour = style.COLOURS[row] if is_coloured else style.RED
    label = "" if label in axes.get_legend_handles_labels()[1] else label
    marks: Any = {"color": colour, "markersize": 4, "transform": axes.get_xaxis_transform()}
    axes.plot(x, np.full(x.size, 0.97 - 0.04 * row), "x", label=label, **marks)


def _ranking(axes: Axes, entries: list[dict[str, Any]]) -> None:
    if not entries:
        axes.set_axis_off()
        return
    places = np.arange(len(entries))
    axes.barh(places + 0.2, [100 * entry["share"] for entry in entries], 0.35, color=style.BLUE)
    for place, entry in zip(places, entries, strict=True):
        axes.text(1, place - 0.02, style.plain(entry["key"], 36), fontsize=8, va="bottom")
    axes.set(xlim=(0, 100), ylim=(max(len(entries), 3) - 0.5, -0.6), yticks=[])
    axes.set_xlabel("Share of the variation [%]", fontsize=9)
