"""Charts as plain data in the reader's units. The page gives them their colours."""

import math
from collections.abc import Iterable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from dynsim.plots.style import thinned
from dynsim.text.reading import printable
from dynsim.units.display import display_unit

MOST_POINTS = 1200
Look = Literal["line", "dotted", "dots", "guide", "limit", "failed"]
Axis = tuple[str, str]  # its name, and its unit in SI
TIME: Axis = ("Time from the stop command", "s")


class Chart:
    def __init__(self, x: Axis, y: Axis, units: str, *, title: str = "") -> None:
        self.units = units
        self._x, self._y = display_unit(x[1], units), display_unit(y[1], units)
        self._traces: list[dict[str, object]] = []
        self.data: dict[str, object] = {
            "title": title or _with_unit(y[0], self._y.label),
            "x": printable(_with_unit(x[0], self._x.label)),
            "y": printable(_with_unit(y[0], self._y.label)) if title else "",
            "unit": self._y.label,
            "traces": self._traces,
        }

    def add(self, name: str, x: ArrayLike, y: ArrayLike, look: Look = "line") -> "Chart":
        """A curve in SI. Thinning keeps its peaks."""
        x, y = thinned(self._x.convert(x), self._y.convert(y), MOST_POINTS)
        self._traces.append({"name": printable(name), "look": look, "x": _short(x), "y": _short(y)})
        return self

    def add_map(self, x: ArrayLike, y: ArrayLike, values: ArrayLike, si_unit: str) -> "Chart":
        """`values` has a row for each y. NaN leaves a gap."""
        unit = display_unit(si_unit, self.units)
        self.data["unit"] = unit.label
        places = {"x": _short(self._x.convert(x)), "y": _short(self._y.convert(y))}
        rows = [_short(row) for row in unit.convert(values)]
        self._traces.append({"name": "", "look": "map", **places, "z": rows})
        return self

    def add_border(self, name: str, level: float, si_unit: str) -> None:
        """The line on which the map has this value."""
        shown = float(display_unit(si_unit, self.units).convert(level))
        self._traces.append({**self._traces[0], "name": name, "look": "border", "level": shown})

    def scale(self, low: float, high: float, si_unit: str) -> None:
        """The values at which a map's colours end."""
        self.data["scale"] = _short(display_unit(si_unit, self.units).convert([low, high]))

    def mark(self, name: str, x: float, end: float | None = None) -> None:
        """An upright line at `x`; with `end`, a stretch that passes."""
        ends = _short(self._x.convert([x, x if end is None else end]))
        self._traces.append({"name": printable(name), "look": "mark", "x": ends})


def as_data(charts: Iterable[Chart]) -> list[dict[str, object]]:
    return [chart.data for chart in charts]


def titled(name: str, si_unit: str, units: str) -> str:
    return _with_unit(name, display_unit(si_unit, units).label)


def _with_unit(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def _short(values: ArrayLike) -> list[float | None]:
    numbers = np.asarray(values, dtype=float).tolist()
    return [float(f"{value:.6g}") if math.isfinite(value) else None for value in numbers]
