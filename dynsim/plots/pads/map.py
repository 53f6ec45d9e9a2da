"""Pad forces against time, and along the band."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from dynsim.plots import style
from dynsim.plots.pads.data import Pads, Span, stretch_maxima
from dynsim.units.display import display_unit

# Each is wider than a pixel, so that drawing drops none of them.
MAP_COLUMNS = 400


def pad_title(pads: Pads, subject: str) -> str:
    assert pads.result.scenario is not None
    name = " ".join(pads.result.scenario.name.split())
    return f"{name}\nBrake {pads.name}: {subject}".strip()


def label_pads(axes: Axes, pads: Pads) -> None:
    axes.set_xlabel("Pad, from the lever end" if pads.is_band else "Pad", fontsize=9)
    axes.set_xlim(0.4, len(pads["pad"]) + 0.6)
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))


def map_height(pads: Pads) -> float:
    """Inches that the map needs, for each pad to get a row of pixels at least."""
    return max(min(0.6 + 0.6 * len(pads["band"]), 4.0), pads.missing.size / 80)


def draw_map(axes: Axes, pads: Pads, units: str, span: Span) -> None:
    """Normal force by pad and time, band above band. Missing pads are grey."""
    unit = display_unit("N", units)
    _, highest = stretch_maxima(pads.result.time, pads.force, span, MAP_COLUMNS)
    bands, count = pads.missing.shape
    forces = np.where(pads.missing, np.nan, unit.convert(highest)).reshape(MAP_COLUMNS, -1).T
    axes.grid(False)
    image = axes.imshow(
        forces,
        extent=(*span, 0.5, bands * count + 0.5),
        origin="lower",
        aspect="auto",
        interpolation="none",
        cmap=colormaps[style.COLOUR_MAP].with_extremes(bad="#b5b5b5"),
        vmin=0,
        vmax=float(unit.convert(highest.max())) or 1.0,
    )
    shown = np.unique(np.linspace(1, count, 4 if bands == 1 else 3).round().astype(int))
    shown = shown if bands == 1 or count < 3 else shown[:-1]
    places = [(band, pad) for band in range(bands) for pad in shown]
    axes.set_yticks(
        [band * count + pad for band, pad in places],
        [f"{band + 1}:{pad}" if bands > 1 else f"{pad}" for band, pad in places],
    )
    for band in range(1, bands):
        axes.axhline(band * count + 0.5, color="white", linewidth=1.2)
    axes.set_ylabel("Band:pad" if bands > 1 else "Pad", fontsize=9)
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.015, 0, 0.02, 1)))
    bar.set_label(style.with_unit("Pad force", unit), fontsize=9)
    bar.ax.tick_params(labelsize=8.5)


def draw_profile(axes: Axes, pads: Pads, array: str, name: str, units: str) -> None:
    """One of the arrays by band and pad, as a bar for each."""
    si_unit = pads.result.series[f"brakes/{pads.name}/{array}"].units
    unit = style.label_y(style.dress(axes), name, si_unit, units)
    values = np.where(pads.missing, np.nan, unit.convert(pads[array]))
    width = 0.8 / len(values)
    for band, row in enumerate(values):
        places = pads["pad"] + (band + 0.5) * width - 0.4
        look = {"color": style.line_style(band)["color"], "label": f"band {band + 1}"}
        if len(values) == 1:
            del look["label"]
        if si_unit == "K":  # a thermometer's zero is no base for a bar
            axes.plot(pads["pad"], row, **{**style.line_style(band), **look}, marker=".")
        else:
            axes.bar(places, row, width, **look)
    if pads.missing.any():
        band_of, pad_of = np.nonzero(pads.missing)
        axes.plot(
            pad_of + 1 + (band_of + 0.5) * width - 0.4,
            np.full(len(pad_of), 0.04),
            "x",
            color=style.RED,
            markersize=4,
            transform=axes.get_xaxis_transform(),
            label="missing",
        )
    label_pads(axes, pads)
    axes.grid(False, axis="x")
    style.legend(axes, sample=1.2)


def draw_profiles(row: list[Axes], pads: Pads, units: str) -> None:
    """Peak force, braking impulse and peak temperature, for as many panels as are given."""
    profiles = (
        ("pad_peak_normal_force", "Peak pad force"),
        ("pad_braking_impulse", "Braking impulse"),
        ("pad_peak_temperature", "Peak temperature"),
    )
    for axes, (array, name) in zip(row, profiles, strict=False):
        draw_profile(axes, pads, array, name, units)


def plot_pad_map(pads: Pads, units: str, span: Span) -> style.Figure:
    """The map, over the profiles of the whole run."""
    heated = "pad_peak_temperature" in pads
    heights = [map_height(pads) + 1.2, 2.2 + 1.6 * heated]
    figure = style.new_figure(pad_title(pads, "normal force on each pad"), sum(heights) + 1.0)
    upper, lower = style.parts(figure, heights)
    axes = style.dress(upper.subplots())
    draw_map(axes, pads, units, span)
    style.label_x(axes, "Time from the stop command", "s", units)
    mosaic = lower.subplot_mosaic("ab;cc" if heated else "ab")
    draw_profiles(list(mosaic.values()), pads, units)
    return figure
