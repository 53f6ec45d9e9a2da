"""A duty cycle, stop by stop."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from dynsim.output.data import ResultData
from dynsim.output.summary import conservative
from dynsim.plots import style

MOST_MARKERS = 150
LONGEST_LIFE_SHOWN = 10  # times the shortest
MOST_FAMILIES = 4  # stops in a cycle, up to which each has a curve of its own


def plot_duty(result: ResultData, units: str) -> style.Figure:
    """Time and distance; for heated brakes also temperatures, wear, and life by pad."""
    heated = [name.split("/")[1] for name in result if name.endswith("/pad_life")]
    worn = [name for name in heated if np.isfinite(result[f"brakes/{name}/pad_life"]).any()]
    worn = [name for name in worn if result[f"brakes/{name}/pad_life"].shape[1] > 1]
    count = 4 if heated else 2
    name = result.scenario.name if result.scenario else ""
    figure = style.new_figure(name or "Duty cycle", 1.0 + 1.75 * (count + bool(worn)))
    column = [style.dress(axes) for axes in figure.subplots(count + bool(worn), 1)]
    for axes in column[: count - 1]:
        axes.sharex(column[count - 1])
        axes.tick_params(labelbottom=False)
    for axes in column:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    column[count - 1].set_xlabel("Stop")
    column[count - 1].set_xlim(0, len(result["stop"]) + 1)

    families = _families(result)
    keys = [conservative(key, result) for key in ("braking_time", "braking_distance")]
    for axes, key in zip(column, keys, strict=False):
        title = key.replace("_", " ").capitalize()
        values = style.label_y(axes, title, result.series[key].units, units).convert(result[key])
        for number, (family, chosen) in enumerate(families.items()):
            label = family if axes is column[0] else ""
            _draw(axes, result["stop"][chosen], values[chosen], number, label)
        axes.set_ylim(bottom=0, top=1.1 * np.nanmax([*values, 0.0]) or 1.0)
    if heated:
        _temperatures(column[2], result, heated, families, units)
        _wear(column[3], result, heated, units)
    if worn:
        _life(column[-1], result, worn)
    if (failure := result.summary.first_failure) is not None and failure.stop is not None:
        for axes in column[:count]:
            label = f"first failure, stop {failure.stop}" if axes is column[0] else ""
            axes.axvline(failure.stop, color=style.RED, linewidth=1, linestyle=":", label=label)
    for axes in column:
        style.legend(axes)
    figure.align_ylabels(column)
    return figure


def _families(result: ResultData) -> dict[str, slice]:
    """The stops that have the same place in each cycle, by name."""
    each = int((result["cycle"] == 1).sum())
    if result["cycle"][-1] == 1 or not 1 < each <= MOST_FAMILIES:
        return {"": slice(None)}
    ways = ["lifting" if speed > 0 else "lowering" for speed in result["hook_speed"][:each]]
    return {
        way if ways.count(way) == 1 else f"{way} ({place + 1})": slice(place, None, each)
        for place, way in enumerate(ways)
    }


def _draw(axes: Axes, x: np.ndarray, y: np.ndarray, number: int, label: str) -> None:
    marker = "o" if len(x) <= MOST_MARKERS else None
    curve = style.thinned(x, y)
    axes.plot(*curve, marker=marker, markersize=2.5, label=label, **style.line_style(number))


def _temperatures(
    axes: Axes, result: ResultData, heated: list[str], families: dict[str, slice], units: str
) -> None:
    unit = style.label_y(axes, "Peak temperature", "K", units)
    for place, name in enumerate(heated):
        peaks = unit.convert(result[f"brakes/{name}/peak_temperature"])
        for number, (family, chosen) in enumerate(families.items(), place * len(families)):
            label = ", ".join(filter(None, (style.plain(name), family)))
            _draw(axes, result["stop"][chosen], peaks[chosen], number, label)
        if (rim := f"brakes/{name}/peak_rim_temperature") in result:
            # Of each cycle's stops the hottest, or light and heavy stops would make a zigzag.
            starts = np.arange(0, len(peaks), len(families))
            hottest = np.fmax.reduceat(unit.convert(result[rim]), starts)
            curve = style.thinned(result["stop"][starts] + (len(families) - 1) / 2, hottest)
            look: Any = {
                "color": style.INK,
                "linewidth": 1,
                "linestyle": ("--", ":", "-.")[place % 3],
            }
            axes.plot(*curve, label=f"rim of {style.plain(name)}", **look)
        limit = result.scenario and result.scenario.friction_brakes[name].temperature_limit
        if limit and limit < 1.25 * np.fmax.reduce(result[f"brakes/{name}/peak_temperature"]):
            label = f"limit of {style.plain(name)}"
            axes.axhline(float(unit.convert(limit)), color=style.GREY, linewidth=1, label=label)


def _wear(axes: Axes, result: ResultData, heated: list[str], units: str) -> None:
    unit = style.wear_unit(units)
    axes.set_ylabel(style.with_unit("Deepest wear", unit))
    for number, name in enumerate(heated):
        wear = unit.convert(result[f"brakes/{name}/wear"])
        _draw(axes, result["stop"], wear, number, style.plain(name))
    axes.set_ylim(bottom=0)


def _life(axes: Axes, result: ResultData, worn: list[str]) -> None:
    axes.set_xlabel("Pad")
    axes.set_ylabel("Life [cycles]")
    for name in worn:
        lives = result[f"brakes/{name}/pad_life"]
        for band, life in enumerate(lives, 1):
            label = style.plain(name) + (f", band {band}" if len(lives) > 1 else "")
            _draw(axes, result[f"brakes/{name}/pad"], life, len(axes.lines), label)
    # Pads that hardly touch last for ever, and must not flatten those that decide.
    shortest = min(np.nanmin(result[f"brakes/{name}/pad_life"]) for name in worn)
    axes.set_ylim(0, min(axes.get_ylim()[1], LONGEST_LIFE_SHOWN * shortest))
