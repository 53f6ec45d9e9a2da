"""The one-line formulas with a stop's numbers filled in."""

from dynsim.output.data import ResultData
from dynsim.output.summary import slides_again
from dynsim.output.text import TextTable
from dynsim.report.markup import Markup, aside, join, section, table, tag, text_table
from dynsim.units.display import format_quantity

_SYMBOLS = {
    "inertia_factor": ("δ", "", "allowance for the slower shafts"),
    "rotor_inertia": ("J", "kg·m²", "rotor and coupling; with no motor, all that turns"),
    "mass": ("m", "kg", "all that hangs on the ropes"),
    "radius": ("r", "m", "hook travel for each radian of the shaft"),
    "efficiency": ("η", "", "of gears and sheaves"),
    "speed": ("ω", "rad/s", "shaft speed before the stop"),
    "handbook_torque": ("M", "N·m", "torque of the friction brakes, at full force"),
    "load_torque": ("Mₛ", "N·m", "static torque of the load, less the losses"),
}


def _number(value: float | None) -> str:
    if value is None:
        return "?"
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.5g}"


def _fraction(above: str, below: str) -> Markup:
    return tag("span", tag("span", above), tag("span", below), class_="fraction")


def _steps(*steps: object) -> Markup:
    first, *rest = steps
    parts = [tag("span", first), *(tag("span", "= ", step) for step in rest)]
    return tag("p", parts, class_="formula")


def _later_stop(result: ResultData, units: str) -> Markup:
    time = format_quantity(result.summary.final_stop_time, "s", units)
    travel = format_quantity(result.summary.peak_travel, "m", units)
    return tag(
        "p",
        "This table shows the first standstill, which does not last. The whole stop takes "
        f"{time}, and the hook travels {travel}.",
    )


def handbook_section(result: ResultData, units: str, comparison: list[TextTable]) -> Markup:
    summary = result.summary
    inputs, handbook = summary.formula_inputs, summary.normative.handbook
    numbers = {key: _number(inputs[key]) for key in _SYMBOLS}
    sign = "−" if inputs.lowering else "+"
    time = _steps(
        "t",
        _fraction("(δ J + m r² η) ω", f"M {sign} Mₛ"),
        _fraction(
            "({inertia_factor} × {rotor_inertia} + {mass} × {radius}² × {efficiency}) × "
            "{speed}".format(**numbers),
            f"{numbers['handbook_torque']} {sign} {numbers['load_torque']}",
        ),
        *[tag("b", f"{_number(handbook.braking_time)} s")] * (handbook.braking_time is not None),
    )
    if handbook.braking_time is None:
        reason = "the brake’s torque is no more than the load’s"
        if inputs.handbook_torque is None:
            reason = "by its theory the brake locks itself"
        answer = tag("p", f"The formula gives no stop: {reason}.")
    else:
        filled = f"{numbers['speed']} × {numbers['radius']} × {_number(handbook.braking_time)}"
        distance = tag("b", f"{_number(handbook.braking_distance)} m")
        answer = _steps("s", _fraction("ω r t", "2"), _fraction(filled, "2"), distance)
    symbols = [
        (symbol, f"{numbers[key]} {unit}".strip(), meaning)
        for key, (symbol, unit, meaning) in _SYMBOLS.items()
    ]
    assert result.scenario is not None
    shaft = "input shaft" if result.scenario.gearbox or result.scenario.motor else "drum"
    delay = format_quantity(inputs.delay, "s", units)
    return section(
        "Handbook formula",
        tag("div", time, answer, class_="short"),
        table(None, symbols, "lrl", f"In SI, at the {shaft}"),
        map(text_table, comparison),
        _later_stop(result, units) if summary.outcome == "held" and slides_again(summary) else None,
        aside(
            "The handbook takes a rigid machine, and a constant brake torque from time 0. "
            "Bondarenko’s formula refines the torque of a shoe brake. The makers’ formula counts "
            f"every inertia, and adds the delay of {delay}. No formula includes faults, auxiliary "
            "brakes, fade or a motor that still drives. A negative deviation is optimistic. ",
            join(tag("code", "dynsim compare"), " splits it into its causes."),
        ),
    )
