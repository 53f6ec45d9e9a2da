"""The torque gradient along a band: simulated and by equilibrium; on request, Voznyi's (2013)."""

import math

import numpy as np
from matplotlib.axes import Axes

from dynsim import formulas
from dynsim.brakes.band_layout import OTHER_FRICTIONS
from dynsim.plots import style
from dynsim.plots.pads.band import require_band
from dynsim.plots.pads.data import Floats, Pads
from dynsim.plots.pads.map import label_pads, pad_title
from dynsim.units.display import format_quantity

# The brake of the paper, in SI.
FRICTIONS = (0.2, 0.25, 0.3, 0.35)
_TENSION, _RADIUS, _PITCH, _PADS, _PAD_LENGTH = 50e3, 0.725, math.radians(9.8), 22, 0.12


def law_gradient(pads: Pads, friction: float, is_reversed: bool = False) -> Floats:
    """Each pad's torque over its length, in equilibrium at full force and at that mean friction.

    Raises ValueError if the band would lock itself.
    """
    layout, lifts = pads.brake.layout, (pads.result.summary.direction == "lift") != is_reversed
    torques = pads.brake.pad_loads("lift" if lifts else "lower", layout.at_friction(friction))[0]
    if np.isnan(torques).any():
        raise ValueError("the lever self-locks")
    return torques / layout.lengths


def plot_gradient(pads: Pads, units: str, voznyi: bool = False) -> style.Figure:
    require_band(pads, "the torque gradient")
    figure = style.new_figure(
        pad_title(pads, "torque gradient along the band"), 8.0 if voznyi else 4.6
    )
    own, *published = map(style.dress, figure.subplots(1 + voznyi, squeeze=False).ravel())
    _draw_own(own, pads, units)
    for axes in published:
        _draw_published(axes, units)
    return figure


def _draw_own(axes: Axes, pads: Pads, units: str) -> None:
    unit = style.label_y(axes, "Pad torque / pad length", "N*m/m", units)
    own = pads.brake.layout.mean_friction
    lines = [(own * factor, False) for factor in OTHER_FRICTIONS] + [(own, True)]
    for number, (friction, is_reversed) in enumerate(lines):
        label = f"f = {friction:.3g}" + ", other direction" * is_reversed
        try:
            gradient = unit.convert(law_gradient(pads, friction, is_reversed))
        except ValueError:
            axes.plot([], [], " ", label=f"{label}: self-locks")
        else:
            axes.plot(pads["pad"], gradient, label=label, **style.line_style(number))
    law = "the equilibrium of each pad" if pads.brake.is_padded else "Euler's law"
    caption = f"At full force. Lines: {law}, at constant friction f, with all pads in place.\n"
    window = pads.sliding(full_force=True)
    time = pads.result.time[window]
    if len(time):
        level = pads["level"][window].mean()
        mean = unit.convert(pads["pad_torque_gradient"][window].mean(axis=0) / level)
        for band, row in enumerate(np.where(pads.missing, np.nan, mean)):
            axes.plot(
                pads["pad"],
                row,
                "os^vD<>p"[band],
                color=style.INK,
                fillstyle="none" if band % 2 else "full",
                markersize=5.5 if band % 2 else 3.5,
                label=f"simulated, band {band + 1}" if len(mean) > 1 else "simulated",
            )
        friction = pads["pad_friction"][window][:, ~pads.missing].mean()
        caption += (
            f"Points: simulated mean from {time[0]:.3f} to {time[-1]:.3f} s, at a mean f of "
            f"{friction:.3f}"
        )
        caption += "." if level > 0.99 else f", scaled up from {level:.0%} of full force."
    else:
        caption += "No point is simulated, as the brake did not slide along the initial motion."
    label_pads(axes, pads)
    _finish(axes, caption)
    axes.set_ylim(bottom=min(0.0, axes.get_ylim()[0]))


def _draw_published(axes: Axes, units: str) -> None:
    unit = style.label_y(axes, "Torque of pads 1 to n / pad length", "N*m/m", units)
    numbers = np.arange(1, _PADS + 1)
    for number, friction in enumerate(FRICTIONS):
        brake, look = (_TENSION, friction, _RADIUS, _PITCH, numbers), style.line_style(number)
        printed = formulas.voznyi_aliased_table_torque(*brake) / _PAD_LENGTH
        label = f"Voznyi, f = {friction:g}"
        axes.plot(numbers, unit.convert(printed), marker=".", label=label, **look)
        law = formulas.padded_band_torque(*brake) / _PAD_LENGTH
        label = "discrete-pad law" if friction == FRICTIONS[-1] else ""
        axes.plot(numbers, unit.convert(law), lw=4, alpha=0.25, color=look["color"], label=label)
    axes.set_xlabel("Pad n, from the slack end", fontsize=9)
    axes.set_xlim(0.4, _PADS + 0.6)
    axes.set_xticks(numbers[1::2])
    _finish(
        axes,
        f"Voznyi's (2013) curve, reconstructed, for that paper's brake: rim radius "
        f"{format_quantity(_RADIUS, 'm', units)}, {_PADS} pads, "
        f"{format_quantity(_TENSION, 'N', units)}.\n"
        "It sums the first n pads. Its surges follow from degrees taken as radians; they are not "
        "pad loads.",
    )


def _finish(axes: Axes, caption: str) -> None:
    axes.set_title(caption, fontsize=8.5, loc="left")
    axes.legend(fontsize=8, frameon=False, ncols=2, handlelength=2.6)
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.15 * (high - low))  # room for the legend
