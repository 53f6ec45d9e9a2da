"""Rudov (2003): the friction radius of a disc brake's pad that wears unevenly."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from dynsim import formulas
from dynsim.render import style
from dynsim.render.canvas import Figure
from results.papers.page import Page, difference, side_by_side

FORCE, TRAIN_SPEED = 10e3, 100 / 3.6
# Assumed: the paper gives no sizes, and names its two linings without their laws.
OUTER, INNER, ANGLE, WHEEL_RADIUS = 0.31, 0.19, math.radians(60), 0.475
LAWS: dict[str, Callable[[Any, Any], Any]] = {
    "constant": lambda pressure, speed: np.full_like(pressure, 0.35),
    "falls with speed": lambda pressure, speed: 0.45 * (1 + 0.5 * speed / 15) / (1 + speed / 15),
    "falls with pressure": lambda pressure, speed: 0.35 * (pressure / 3e5) ** -0.2,
}


def write(page: Page) -> None:
    pad = formulas.sector_pad(OUTER, INNER, ANGLE)
    page.add(
        "## Rudov (2003): uneven wear of a disc brake's pad",
        "The paper prints no results as numbers. The force of 10 kN and the speed of 100 km/h "
        "are published. We assume a sector of 60° between radii of 190 and 310 mm, and a "
        "train's wheel of 950 mm. The friction laws in the picture are synthetic, and are not "
        "those of his two linings. The table compares his eq. (6) with a numerical "
        "integration for any outline. That integration includes the factor 1 / radius, which "
        "his eq. (11) lacks in the available copy.",
    )
    rows = []
    for ratio in (0.5, 1.0, 2.0):
        closed = _radius(ratio)
        summed = formulas.pad_friction_radius(pad, "uneven-wear", wear_ratio=ratio)
        centre = formulas.pad_centre_of_pressure(pad, ratio)
        lengths = [f"{1e3 * length:.3f}" for length in (closed, summed, centre)]
        rows.append((f"{ratio:g}", *lengths[:2], difference(summed, closed), lengths[2]))
    header = "outer / inner wear", "eq. (6) [mm]", "quadrature [mm]", "difference"
    page.table((*header, "centre of pressure [mm]"), rows)
    page.picture("uneven-wear", _figure(pad), "Friction radius against wear and against offset")


def _radius(ratio: Any) -> Any:
    return formulas.disc_friction_radius(OUTER, INNER, "uneven-wear", angle=ANGLE, wear_ratio=ratio)


def _figure(pad: formulas.Pad) -> Figure:
    figure, (by_wear, by_offset) = side_by_side(
        "Rudov, Figs. 1 and 2: the effective friction radius",
        ("Coefficient of uneven wear, C [1/m]", "Friction radius [mm]"),
        ("Offset of the force from the point of even wear [mm]", "Friction radius [mm]"),
    )
    ratios = np.linspace(0.1, 4, 80)
    by_wear.plot((ratios - 1) / (OUTER - INNER), 1e3 * _radius(ratios), **style.line_style(0))
    offsets = np.linspace(-0.012, 0.012, 9)
    for number, (name, law) in enumerate(LAWS.items()):
        radii = formulas.pad_friction_radius_from_offset(
            pad, offsets, force=FORCE, speed=TRAIN_SPEED / WHEEL_RADIUS, friction=law
        )
        by_offset.plot(1e3 * offsets, 1e3 * radii, label=name, **style.line_style(number))
    by_offset.legend(title="Friction", fontsize=8, title_fontsize=8, frameon=False)
    return figure
