"""Bondarenko, Kolbun and Zhakovsky: shoe, disc and band brakes compared."""

import math

import numpy as np

from dynsim import formulas
from dynsim.render import style
from dynsim.render.canvas import Figure
from results.papers.page import AGAINST_PRINT, Page, against_print, side_by_side

FRICTION, PRESSURE, FORCE = 0.3, 0.6e6, 15.8e3
RING = 0.1, 0.04
SHOE = 0.2, 0.09, math.radians(70)  # diameter, width and arc
TENSION, BAND_FRICTION = 12e3, 0.4
# Friction radius [mm] and torque [N m].
PRINTED_DISC = {"uniform-pressure": (74.3, 704), "uniform-wear": (70, 664), "equal-work": (81, 768)}
PRINTED_SHOE_FORCE = {"peak": 6.2, "mean": 6.6}  # kN


def write(page: Page) -> None:
    page.add(
        "## Bondarenko, Kolbun and Zhakovsky: shoe, disc and band",
        "The paper compares brakes on a wheel of radius 100 mm, with f = 0.3 and an allowed "
        "pressure of 0.6 MPa. The shoe brake has two shoes of 70°, each 90 mm wide. The disc "
        "brake has two rings with an inner radius of 40 mm.",
    )
    allowed = formulas.disc_allowed_force(PRESSURE, *RING, "uniform-pressure")
    rows = [against_print("disc: allowed force, `uniform-pressure` [kN]", 15.8, allowed / 1e3)]
    for theory, (printed_radius, printed_torque) in PRINTED_DISC.items():
        radius = formulas.disc_friction_radius(*RING, theory)
        torque = formulas.disc_torque(FORCE, FRICTION, radius, 2)
        rows += [
            against_print(f"disc: radius, `{theory}` [mm]", printed_radius, radius * 1e3),
            against_print(f"disc: torque at 15.8 kN, `{theory}` [N m]", printed_torque, torque),
        ]
    for basis, printed in PRINTED_SHOE_FORCE.items():
        force = formulas.shoe_allowed_force(PRESSURE, *SHOE, "flat", basis) / 1e3
        rows.append(against_print(f"shoe: allowed force by {basis} pressure [kN]", printed, force))
    torque = formulas.shoe_torque(FORCE, FRICTION, SHOE[0], SHOE[2], "bondarenko")
    rows.append(against_print("shoe: torque at 15.8 kN, `bondarenko` [N m]", 894, torque))
    page.table(AGAINST_PRINT, rows)

    others = [
        formulas.shoe_allowed_force(PRESSURE, *SHOE, theory) / 1e3
        for theory in ("bondarenko", "long-shoe")
    ]
    peak = formulas.shoe_pressure(FORCE, *SHOE, "bondarenko") / 1e6
    worn = formulas.disc_allowed_force(PRESSURE, *RING, "uniform-wear") / 1e3
    page.add(
        "The shoe's allowed forces follow from `flat` only: by peak pressure `bondarenko` allows "
        f"{others[0]:.2f} kN and `long-shoe` {others[1]:.2f} kN. Its torque at 15.8 kN means a "
        f"peak of {peak:.2f} MPa, well above the limit, so it cannot be set beside the disc's. "
        f"The disc's allowed force is for a new lining; run in, it is {worn:.1f} kN.",
        "The authors point out that the normal pressures on a curved shoe do not sum to the "
        "pressing force. That is right, but their factor is the inverse of the one that a "
        "cosine pressure gives: forces that fan out cannot sum to less than their resultant. "
        "Their `equal-work` radius assumes a uniform pressure, but it is not the arm of the "
        "friction from that pressure. Their Fig. 1 shows the force at which two shoes brake "
        "as hard as a band. The band has the arc of one shoe, and 12 kN at its slack end. The "
        "table is for f = 0.4.",
    )
    page.table(
        ("arc", *(f"`{theory}` [kN]" for theory in formulas.SHOE_THEORIES)),
        [
            (f"{arc}°", *(_equal(BAND_FRICTION, arc, theory) for theory in formulas.SHOE_THEORIES))
            for arc in (70, 100)
        ],
    )
    page.picture("shoe-equal-to-band", _figure(), "Shoe force against arc and against friction")


def _equal(friction: float | np.ndarray, arc: float | np.ndarray, theory: str) -> float:
    return formulas.shoe_force_equal_to_band(TENSION, friction, np.radians(arc), theory) / 1e3


def _figure() -> Figure:
    figure, (by_arc, by_friction) = side_by_side(
        "Bondarenko, Kolbun and Zhakovsky, Fig. 1: the shoe force that equals a band",
        ("Arc [°], at f = 0.4", "Force on each shoe [kN]"),
        ("Friction coefficient", "Force on each shoe [kN]"),
    )
    arcs, frictions = np.linspace(30, 130, 60), np.linspace(0.15, 0.6, 40)
    for number, theory in enumerate(("bondarenko", "long-shoe")):
        line = style.line_style(number)
        by_arc.plot(arcs, _equal(BAND_FRICTION, arcs, theory), label=theory, **line)
        for arc in (70, 100):
            forces = np.asarray(_equal(frictions, arc, theory))
            by_friction.plot(frictions, forces, **line)
            by_friction.annotate(f" {arc}°", (frictions[-1], forces[-1]), va="center", fontsize=8)
    by_friction.set_xlim(right=0.65)
    style.legend(by_arc)
    return figure
