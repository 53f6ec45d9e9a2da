"""Voznyi (2013): the torque of a drawworks' band brake, pad by pad."""

import math
from typing import Any

import numpy as np

from dynsim import formulas
from dynsim.render import style
from dynsim.render.canvas import Figure
from results.papers.page import AGAINST_PRINT, Page, against_print, difference, side_by_side

TENSION, RADIUS, PITCH = 50e3, 0.725, math.radians(9.8)
PAD_LENGTH = 0.12  # his torques over his gradients
THICKNESS = 0.05 * RADIUS  # assumed
BAND_RADIUS = 0.755  # fitted to the part of Table 1 that the rim's radius does not give
PADS = np.arange(1, 23)
FRICTIONS = 0.2, 0.25, 0.3, 0.35
SECTIONS = {"I": PADS[:7], "II": PADS[7:14], "III": PADS[14:]}
# Table 1, a value for each of FRICTIONS: gradients [kN m/m] by pad, and torques [kN m] by section.
GRADIENTS = {
    3: (62.1, 166.8, 124.2, 111.9),
    6: (25.6, 25.46, 24.35, 19.53),
    7: (33.6, 35.83, 38.22, 36.44),
    11: (134.8, 219.8, 443.7, 750.4),
    15: (140.2, 174.6, 209.1, 243.7),
    19: (249.3, 366.2, 548.6, 878.4),
    20: (388.7, 470.5, 587.8, 723.3),
}
LEAST = {
    "I": (0.07, 1.095, 3.54, 7.94),
    "II": (5.49, 6.35, 7.48, 8.06),
    "III": (18.52, 23.44, 28.64, 34.23),
}
LEAST_AT = {"I": 2, "II": 8, "III": 16}  # not printed: the pads at which we find those values
GREATEST = {
    "I": (7.46, 20.01, 14.91, 13.43),
    "II": (18.78, 26.38, 53.24, 90.04),
    "III": (46.64, 56.46, 70.54, 105.4),
}
GREATEST_AT = {"I": (3, 3, 3, 3), "II": (12, 11, 11, 11), "III": (20, 20, 20, 19)}


def write(page: Page) -> None:
    page.add(
        "## Voznyi (2013): a drawworks' band brake",
        "The paper describes one band on a rim of radius 0.725 m, with 22 pads at a pitch of "
        "9.8° and 50 kN at the slack end. It prints no torque for the whole band. The table "
        "is for f = 0.3, and assumes that thick pads hold the band at 1.05 times the rim's "
        "radius. His laws depart from equilibrium in three ways. They depend on the point "
        "from which the angle is counted. As printed, they lack the lower limit of the "
        "integral, so a band with no wrap has a torque. They also have poles.",
    )
    laws = _laws()
    rows = [
        (name, torque / 1e3, difference(torque, laws["Euler"])) for name, torque in laws.items()
    ]
    page.table(("law", "torque [kN m]", "from Euler"), rows)
    poles = [math.degrees(math.atan2(a, b)) for a, b in ((1.05 / 0.3, 0.05), (1 / 0.3, 2))]
    page.add(
        f"His integrand has a pole at {poles[0]:.1f}° for the inner pair and at {poles[1]:.1f}° "
        "for the outer one. The wrap passes both, so even the values with the lower limit are not "
        "those of a proper integral.",
        "His Table 1 and Fig. 2 do not follow from the printed equations. They do follow from "
        "eq. (17) after two changes: the angle in degrees is taken as radians inside the "
        "sine and cosine, and the 4 in the denominator is left out. *Ours* below is that "
        "reconstruction, `formulas.voznyi_aliased_table_torque`. A gradient is that torque "
        "divided by 0.12 m. No simulation uses the reconstruction.",
    )
    _table_one(page)
    page.picture("band-pads", _figure(), "The reconstructed curves beside those of equilibrium")
    page.add(
        "The published curve is the torque of the first n pads together. Its surges at pads "
        "3, 11 and 19 appear to be the poles of a logarithm, and not pad loads. In "
        "equilibrium, each pad carries a little more than the one before it. The impacts in "
        "dynsim's elastic band have mechanical causes, and do not imitate these surges."
    )


def _laws() -> dict[str, float]:
    band, count = (TENSION, 0.3, RADIUS), len(PADS)
    laws = {
        "Euler": formulas.band_torque(*band, count * PITCH),
        "discrete pads, thin": formulas.padded_band_torque(*band, PITCH, count),
        "discrete pads, thick": formulas.padded_band_torque(
            *band, PITCH, count, thickness=THICKNESS
        ),
    }
    for limit, words in ((False, "as printed"), (True, "with the lower limit")):
        laws[f"inner pair, eq. (10), thick, {words}"] = formulas.voznyi_inner_torque(
            *band, count * PITCH, thickness=THICKNESS, lower_limit=limit
        )
        laws[f"outer pair, eq. (17), {words}"] = formulas.voznyi_outer_torque(
            *band, count * PITCH, lower_limit=limit
        )
    return laws


def _aliased(friction: float, pads: Any) -> Any:
    """In kN m."""
    return formulas.voznyi_aliased_table_torque(TENSION, friction, RADIUS, PITCH, pads) / 1e3


def _table_one(page: Page) -> None:
    gradients = {
        f"gradient, pad {pad}": [
            (printed, _aliased(friction, pad) / PAD_LENGTH)
            for friction, printed in zip(FRICTIONS, row, strict=True)
        ]
        for pad, row in GRADIENTS.items()
    }
    torques, places = {}, []
    for section, pads in SECTIONS.items():
        curves = [_aliased(friction, pads) for friction in FRICTIONS]
        least = [_aliased(friction, LEAST_AT[section]) for friction in FRICTIONS]
        name = f"least torque, section {section} (pad {LEAST_AT[section]})"
        torques[name] = list(zip(LEAST[section], least, strict=True))
        greatest = [curve.max() for curve in curves]
        torques[f"greatest, section {section}"] = list(
            zip(GREATEST[section], greatest, strict=True)
        )
        for printed, curve in zip(GREATEST_AT[section], curves, strict=True):
            places.append(printed == pads[curve.argmax()])
    header = [
        f"f = {friction}: {word}" if word == "printed" else word
        for friction in FRICTIONS
        for word in AGAINST_PRINT[1:]
    ]
    for unit, table in (("kN m/m", gradients), ("kN m", torques)):
        page.table(
            (unit, *header),
            [
                (name, *(cell for pair in row for cell in against_print("", *pair)[1:]))
                for name, row in table.items()
            ],
        )
    ratios = [ours / printed for row in gradients.values() for printed, ours in row]
    misses = [abs(ratio * BAND_RADIUS / RADIUS - 1) for ratio in ratios if abs(ratio - 1) > 0.004]
    first = [_aliased(friction, 1) for friction in FRICTIONS]
    page.add(
        f"{len(ratios) - len(misses)} of the {len(ratios)} gradients agree within 0.4 %. The "
        f"others, at f = 0.3, agree within {100 * max(misses):.2f} % at a radius of {BAND_RADIUS} "
        "m: that of a band on pads 30 mm thick, though the paper does not say so. The greatest "
        f"torques fall on the pads that his text names in {sum(places)} of {len(places)} cases. "
        "His least torques are not all the least of their sections: pad 1, which he leaves out, "
        f"comes to between {min(first):.2f} and {max(first):.2f} kN m."
    )


def _figure() -> Figure:
    figure, (published, together, each) = side_by_side(
        "Voznyi, Fig. 2, beside the pad torques of equilibrium",
        ("Pad n, from the slack end", "Reconstructed; dots as printed [kN·m]"),
        ("Pad n", "Equilibrium, first n pads together [kN·m]"),
        ("Pad n", "Equilibrium, pad n alone [kN·m]"),
    )
    figure.set_size_inches(10, 3.6)
    together.sharey(published)
    for number, friction in enumerate(FRICTIONS):
        line = style.line_style(number)
        published.plot(PADS, _aliased(friction, PADS), **line)
        printed = [row[number] * PAD_LENGTH for row in GRADIENTS.values()]
        published.plot(list(GRADIENTS), printed, "o", color=line["color"], markersize=3.5)
        torques = formulas.band_pad_torque(TENSION, friction, RADIUS, PITCH, PADS) / 1e3
        together.plot(PADS, np.cumsum(torques), label=f"f = {friction}", **line)
        each.plot(PADS, torques, **line)
    for axes in (published, together, each):
        axes.set_xticks([1, 3, 7, 11, 15, 19, 22])
    each.set_ylim(bottom=0)
    together.legend(fontsize=8, frameon=False)
    return figure
