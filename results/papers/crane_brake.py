"""Bondarenko, Dyrda, Ovcharenko and Tereshchenko (2009): a crane's shoe brake and braking time."""

from typing import Any

import numpy as np

from dynsim import formulas, load_scenario, simulate
from dynsim.output.figures import ResultSummary
from dynsim.render import style
from dynsim.render.canvas import Figure
from results.papers.page import Page, difference, side_by_side

TORQUE, FRICTION, DIAMETER, WIDTH, PRESSURE = 373.0, 0.35, 0.3, 0.14, 0.3e6
GAP, LEVER_EFFICIENCY, USUAL_ARC = 1.6e-3, 0.95, 70
ROD_FORCE = 500.0  # assumed
ARCS = range(40, 121, 10)
DIRECTIONS = {"lower": "Lowering", "lift": "Lifting"}
# The simulated stops of Fig. 4: the shoes' theory, whether they are late, and a marker.
RUNS = {
    "bondarenko": ("bondarenko", False, "o"),
    "long-shoe": ("long-shoe", False, "s"),
    "long-shoe, late": ("long-shoe", True, "^"),
}


def write(page: Page) -> None:
    page.add(
        "## Bondarenko, Dyrda, Ovcharenko and Tereshchenko (2009): a crane's braking time",
        "The paper gives its results only as graphs. It publishes a torque of 373 N m on a "
        "wheel of 300 mm, f = 0.35, linings 140 mm wide at 0.3 MPa, a gap of 1.6 mm and a "
        "lever efficiency of 95 %. We assume a rod force of 500 N, and that 0.3 MPa limits "
        "the peak pressure. The table is for an arc of 70°.",
    )
    sizes = {theory: _sizes(USUAL_ARC, theory) for theory in formulas.SHOE_THEORIES}
    page.table(
        ("", *(f"`{theory}`" for theory in sizes)),
        [(label, *(own[label] for own in sizes.values())) for label in sizes["flat"]],
    )
    labels = list(sizes["flat"])
    for name, title, shown in (
        ("shoe-force-and-wheel", "Fig. 2: force and wheel for 373 N·m", labels[:2]),
        ("release-work-and-lever", "Fig. 3: release work and lever ratio", labels[2:]),
    ):
        page.picture(name, _size_figure(f"Bondarenko et al., {title}", shown), title)

    stops = {
        (direction, run): {arc: _stop(direction, arc, *RUNS[run][:2]) for arc in ARCS}
        for direction in DIRECTIONS
        for run in RUNS
    }
    page.add(
        "Their Fig. 4 is for a rigid 12.5 t hoist, with the force that gives 373 N m by "
        "`flat`. We assume an efficiency of 0.85, and the gearbox and drum inertias of "
        "`crane-disc`. The late brake has an assumed delay of 0.2 s and a rise time of 0.1 s. "
        "The table gives the times at 70°, and the difference of each formula from the "
        "simulation."
    )
    rows = []
    for (direction, run), by_arc in stops.items():
        stop, cells = by_arc[USUAL_ARC], []
        for name in ("handbook", "bondarenko"):
            time = stop.normative[name].braking_time
            cells += [time, difference(time, stop.braking_time)]
        rows.append((f"{DIRECTIONS[direction].lower()}, {run}", stop.braking_time, *cells))
    header = "simulated [s]", "`handbook` [s]", "difference", "`bondarenko` [s]", "difference"
    page.table(("", *header), rows)
    page.picture("braking-time", _time_figure(stops), "Braking time against the shoe's arc")


def _sizes(arc: Any, theory: str) -> dict[str, Any]:
    wrap = np.radians(arc)
    force = formulas.shoe_force(TORQUE, FRICTION, DIAMETER, wrap, theory)
    wheel = formulas.shoe_wheel_diameter(TORQUE, FRICTION, WIDTH, wrap, PRESSURE)
    return {
        "Force on each shoe [N]": force,
        "Least wheel diameter [mm]": 1e3 * wheel,
        "Release work [J]": formulas.shoe_release_work(force, GAP, LEVER_EFFICIENCY),
        "Lever ratio": formulas.shoe_lever_ratio(force, ROD_FORCE),
    }


def _size_figure(title: str, labels: list[str]) -> Figure:
    figure, row = side_by_side(title, *(("Arc of one shoe [°]", label) for label in labels))
    arcs = np.linspace(ARCS[0], ARCS[-1], 60)
    for axes, label in zip(row, labels, strict=True):
        by_theory = "diameter" not in label  # the theories differ in force, not in pressure
        for number, theory in enumerate(
            ("bondarenko", "long-shoe", "flat")[: 3 if by_theory else 1]
        ):
            name = theory if by_theory else "every theory"
            axes.plot(arcs, _sizes(arcs, theory)[label], label=name, **style.line_style(number))
        usual = _sizes(USUAL_ARC, "bondarenko")[label]
        axes.plot(USUAL_ARC, usual, "o", color=style.BLUE, markersize=4)
        scale = (lambda y, at=usual: 100 * (y / at - 1), lambda p, at=usual: at * (1 + p / 100))
        percent = axes.secondary_yaxis("right", functions=scale)
        percent.set_ylabel("From the dot at 70° [%]", fontsize=9)
        percent.tick_params(labelsize=8.5)
        style.legend(axes)
    return figure


def _stop(direction: str, arc: float, theory: str, late: bool) -> ResultSummary:
    brake = {
        "type": "shoe",
        "shaft": "coupling",
        "diameter": f"{DIAMETER} m",
        "wrap": f"{arc} deg",
        "force": f"{TORQUE / (FRICTION * DIAMETER)} N",
        "friction": FRICTION,
        "theory": theory,
        **({"delay": "0.2 s", "rise_time": "0.1 s"} if late else {}),
    }
    keys = {"brakes.service": brake, "stop.direction": direction, "stop.settle_time": "0 s"}
    return simulate(load_scenario("crane-disc", keys)).summary


def _time_figure(stops: dict[tuple[str, str], dict[int, ResultSummary]]) -> Figure:
    figure, row = side_by_side(
        "Bondarenko et al., Fig. 4: braking time by the formulas, and simulated",
        *(("Arc of one shoe [°]", f"{doing}: braking time [s]") for doing in DIRECTIONS.values()),
    )
    for axes, direction in zip(row, DIRECTIONS, strict=True):
        prompt = stops[direction, "bondarenko"].values()
        for name, number in (("bondarenko", 0), ("handbook", 2)):
            times = [stop.normative[name].braking_time for stop in prompt]
            axes.plot(ARCS, times, label=f"formula: {name}", **style.line_style(number))
        for (run, (*_, marker)), colour in zip(
            RUNS.items(), (style.BLUE, style.ORANGE, style.RED), strict=True
        ):
            times = [stop.braking_time for stop in stops[direction, run].values()]
            axes.plot(ARCS, times, marker, color=colour, markersize=4, label=f"simulated: {run}")
        axes.set_ylim(bottom=0)
    row[1].legend(fontsize=8, frameon=False, loc="lower left", ncols=2, columnspacing=0.8)
    return figure
