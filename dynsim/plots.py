"""Pictures of a result, drawn from the result alone.

Each function returns a matplotlib figure, and also saves it if a `path` (.png, .svg or .pdf) is
given. `units` is "si", "technical" or "oilfield".
"""

import os
from functools import partial

from dynsim.output.pads import pads_of
from dynsim.pages import band_picture as band
from dynsim.pages.charts.pads import gradient_charts, map_panels
from dynsim.pages.pictures.spectrum import draw_spectrum
from dynsim.render.canvas import Figure, own_style, plot_of, saved
from dynsim.render.page import Picture, Plot
from dynsim.result.result import Result
from dynsim.result.shown import Shown

__all__ = [
    "Figure",
    "animate_band",
    "plot",
    "plot_band",
    "plot_gradient",
    "plot_pad_map",
    "plot_spectrum",
]

_Path = str | os.PathLike[str]


def plot(result: Shown, path: _Path | None = None, *, units: str = "technical") -> Figure:
    """Returns the main figure of what any study returned, as `result.plot()` does."""
    return result.plot(path, units=units)


def plot_pad_map(
    result: Result,
    path: _Path | None = None,
    *,
    brake: str | None = None,
    start: float | None = None,
    end: float | None = None,
    units: str = "technical",
) -> Figure:
    """Returns a figure of a stop's pad forces, by pad and time.

    `brake` names the brake if several have pads. `start` and `end` [s] bound the time shown.
    """
    with result.trusted():
        pads = pads_of(result, brake)
        return _drawn(
            result, units, Plot(partial(map_panels, pads, units, pads.span(start, end))), path
        )


def plot_band(
    result: Result,
    path: _Path | None = None,
    *,
    brake: str | None = None,
    time: float | None = None,
    start: float | None = None,
    end: float | None = None,
    units: str = "technical",
) -> Figure:
    """Returns a figure of the band round its rim, with each pad's force at `time` [s].

    By default that is the instant of the highest pad force between `start` and `end` [s].
    """
    with result.trusted():
        pads = pads_of(result, brake)
        picture = Picture(partial(band.draw_band, pads, units, pads.span(start, end), time))
        return _drawn(result, units, picture, path)


def plot_gradient(
    result: Result,
    path: _Path | None = None,
    *,
    brake: str | None = None,
    voznyi: bool = False,
    units: str = "technical",
) -> Figure:
    """Returns a figure of the torque gradient along a band, beside the band laws.

    `brake` names the brake if there are several bands. `voznyi` adds the curve of Voznyi (2013),
    which is that of another brake.
    """
    with result.trusted():
        pads = pads_of(result, brake)
        return _drawn(result, units, Plot(partial(gradient_charts, pads, units, voznyi)), path)


def plot_spectrum(
    result: Result,
    path: _Path | None = None,
    *,
    brake: str | None = None,
    start: float | None = None,
    end: float | None = None,
    units: str = "technical",
) -> Figure:
    """Returns a figure of the spectrum of a brake's torque while it slides.

    `start` and `end` [s] bound the time that is analysed.
    """
    with result.trusted():
        pads = pads_of(result, brake)
        picture = Picture(partial(draw_spectrum, pads, units, pads.span(start, end)))
        return _drawn(result, units, picture, path)


def animate_band(
    result: Result,
    path: _Path,
    *,
    brake: str | None = None,
    start: float | None = None,
    end: float | None = None,
    units: str = "technical",
) -> None:
    """Write the picture of `plot_band` in motion, from `start` to `end` [s], as a GIF file."""
    with result.trusted(), own_style():
        pads = pads_of(result, brake)
        titled = partial(_drawn, result, units)
        band.animate_band(pads, path, units, pads.span(start, end), titled)


def _drawn(result: Result, units: str, block: Plot | Picture, path: _Path | None = None) -> Figure:
    """Under the stop's headline."""
    return saved(plot_of(result.page(units), block), path)
