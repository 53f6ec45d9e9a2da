"""Kamalyan and Kuznetsov (2008): the enveloping-shoe brake."""

import math
from typing import Any

import numpy as np

from dynsim import Result, formulas, load_scenario, simulate
from dynsim.render import style
from dynsim.render.canvas import Figure
from results.papers.page import AGAINST_PRINT, Page, against_print, difference, side_by_side

MEASURED, TIMES_A_DISC = 6, 20
SHAPE = 0.3, 0.08, 0.002  # friction, radius and crank: assumed, as in the bundled winch
SHOWN = 0.15  # s of the reversal
# A load too heavy to hold is lifted against the brake, stops, and drags it the other way.
REVERSAL = {"load.mass": "4 t", "stop.direction": "lift", "stop.time_limit": f"{SHOWN} s"}
BAND = {
    "type": "band",
    "shaft": "motor",
    "diameter": "160 mm",
    "pads": 12,
    "wrap": "270 deg",
    "force": "170 N",
    "friction": 0.3,
}


def write(page: Page) -> None:
    angle = formulas.enveloping_contact_angle(MEASURED, *SHAPE, exact=False)
    prompt = {"brakes.service.delay": None, "brakes.service.rise_time": None}
    runs = {
        "enveloping shoe": _reverse(prompt),
        "band, for contrast": _reverse({"brakes.service": BAND}),
    }
    winch: Any = runs["enveloping shoe"].scenario
    crank = winch.brakes["service"].crank_torque
    forward, back = _torques(runs["enveloping shoe"])
    page.add(
        "## Kamalyan and Kuznetsov (2008): the enveloping shoe",
        "They measured an efficiency of 6 and give no sizes. Assumed: a drum of radius 80 mm, a "
        "crank of 2 mm and f = 0.3. Their approximate law then puts the contact at "
        f"{math.degrees(angle):.1f}°.",
    )
    exact = formulas.enveloping_efficiency(*SHAPE, angle)
    disc = formulas.disc_torque(1.0, SHAPE[0], 1.0, 1)
    page.table(
        AGAINST_PRINT,
        [
            against_print("efficiency by the exact law at that angle", MEASURED, exact),
            against_print("the same, over that of one disc pad", TIMES_A_DISC, exact / disc),
        ],
    )
    page.add(
        "In the reversal, `winch-enveloping` lifts 4 t, more than its brake can hold, so the brake "
        f"slides one way and then the other, with {crank:g} N m on its crank. The equal torques "
        "show that the simulation keeps to their law, which has no direction; they are no second "
        "measurement of it."
    )
    rows = [("enveloping shoe", forward, -back, difference(-back, forward))]
    forward, back = _torques(runs["band, for contrast"])
    rows.append(("band, for contrast", forward, -back, difference(-back, forward)))
    page.table(("", "forward [N m]", "reversed [N m]", "difference"), rows)
    page.picture("enveloping-shoe", _figure(runs, angle), "Efficiency, and torque in a reversal")


def _reverse(keys: dict[str, Any]) -> Result:
    return simulate(load_scenario("winch-enveloping", REVERSAL | keys))


def _torques(run: Result) -> tuple[float, float]:
    torque = run["brakes/service/torque"]
    return float(torque[0]), float(torque[-1])


def _figure(runs: dict[str, Result], angle: float) -> Figure:
    figure, (law, reversal) = side_by_side(
        "Kamalyan and Kuznetsov: efficiency, and Fig. 2, the reversal",
        ("Contact angle [°]", "Brake torque / crank torque"),
        ("Time [s]", "Brake torque [N·m]"),
    )
    angles = np.linspace(45, 170, 80)
    for number, name in enumerate(("exact", "approximate")):
        values = formulas.enveloping_efficiency(*SHAPE, np.radians(angles), exact=name == "exact")
        law.plot(angles, values, label=name, **style.line_style(number))
    law.plot(
        math.degrees(angle),
        MEASURED,
        "o",
        color=style.INK,
        markersize=4,
        label="measured; angle inferred",
    )
    for number, (name, run) in enumerate(runs.items()):
        reversal.plot(
            run.time, run["brakes/service/torque"], label=name, **style.line_style(number)
        )
    reversal.axhline(0, color=style.GREY, linewidth=0.6)
    for axes in (law, reversal):
        style.legend(axes)
    return figure
