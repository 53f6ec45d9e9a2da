"""A stop against time, with the handbook's stop beside it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from dynsim.output.data import ResultData
from dynsim.output.kinds.stop import is_rig, mishaps, motion, stopping_distance
from dynsim.output.outcomes import CONTROLLED, outcome, sentence
from dynsim.output.summary import has_slipped, slides_again
from dynsim.plots import style
from dynsim.plots.events import draw_events, mark_milestones, strip_height
from dynsim.plots.pads.data import Floats, Pads, along_motion, brakes_with_pads
from dynsim.plots.pads.map import draw_map, draw_profiles, map_height
from dynsim.scenario.completion import completed
from dynsim.units.display import DisplayUnit, display_unit, format_quantity

Panel = tuple[float, Callable[[Axes], None]]  # its height in inches, and what draws it

ROPES = {
    "rope/force": "at the hook",
    "rope/top_force": "at the top",
    "counterweight_rope/force": "at the counterweight",
    "string/force": "top of the string",
}
_HANDBOOK: dict[str, Any] = {"color": style.INK, "linestyle": (0, (3, 2)), "linewidth": 1.0}
_FURTHER = 1.1  # times the braking distance: beyond this, the hook goes on after the drum stops
_LEGEND_HEIGHT, _PROFILE_HEIGHT = 0.3, 2.0


def plot_stop(result: ResultData, units: str, *, with_pads: bool = True) -> style.Figure:
    """Speeds, travel, torques, rope force, temperatures and events; for a band, also its pads."""
    bands = [pads for pads in brakes_with_pads(result) if pads.is_band and with_pads]
    panels = _panels(result, units)
    panels += [(map_height(pads), partial(_map, pads, units)) for pads in bands]
    if result.events:
        panels.append((strip_height(result.events), partial(draw_events, events=result.events)))
    heights = [height for height, _ in panels]
    parts = [sum(heights) + _LEGEND_HEIGHT * len(heights) + 0.4, *[_PROFILE_HEIGHT] * len(bands)]
    figure = style.new_figure(_title(result, units), sum(parts) + 0.5)
    holders: Sequence[FigureBase] = style.parts(figure, parts) if bands else [figure]
    column = list(holders[0].subplots(len(panels), sharex=True, height_ratios=heights))
    for axes, (_, draw) in zip(column, panels, strict=True):
        draw(style.dress(axes))
    last_stop = [result.summary.final_stop_time] if slides_again(result.summary) else []
    mark_milestones(column, result.events, *last_stop)
    handbook = result.summary["normative.handbook.braking_time"] or 0.0
    end = result.time[-1]
    column[-1].set_xlim(0, max(end, min(1.02 * handbook, 2 * end)) or handbook or 1.0)
    style.label_x(column[-1], "Time from the stop command", "s", units)
    holders[0].align_ylabels(column)
    for holder, pads in zip(holders[1:], bands, strict=True):
        draw_profiles(list(holder.subplots(1, 2)), pads, units)
        if len(bands) > 1:
            holder.suptitle(f"Brake {style.plain(pads.name)}", fontsize=9)
    return figure


def _ending(result: ResultData, units: str) -> str:
    """How the stop ended, in a few words."""
    summary = result.summary
    if is_rig(result):
        is_held, time = (
            summary.outcome == "held",
            format_quantity(summary.final_stop_time, "s", units),
        )
        return f"stops in {time}" if is_held else outcome(summary.outcome).clause
    travel = stopping_distance(result)
    first, last = (
        format_quantity(summary[key], "s", units) for key in ("braking_time", "final_stop_time")
    )
    distance = format_quantity(travel, "m", units)
    for event in result.events if summary.outcome in ("held", "jammed") else ():
        if event.kind == "jammed" and event.time <= summary.braking_time:
            time = format_quantity(event.time, "s", units)
            return f"the {event.part} jams at {time}; the hook travels {distance}"
    if summary.outcome == CONTROLLED:
        return f"stepped for {format_quantity(summary.end_time, 's', units)}, over {distance}"
    if summary.outcome != "held" or summary.braking_time is None:
        return outcome(summary.outcome).clause
    if has_slipped(summary):
        return f"the wheel stops in {first}, the load in {last} and {distance}"
    if slides_again(summary):
        return f"first stop {first}, last {last}; travels {distance}"
    if travel > _FURTHER * summary.braking_distance:
        return f"the drum stops in {last}; the hook travels {distance}"
    return f"stops in {last} and {distance}"


def _title(result: ResultData, units: str) -> str:
    name = " ".join(result.scenario.name.split()) if result.scenario else ""
    lines = [name, f"{motion(result, units)}: {_ending(result, units)}"]
    return "\n".join([*lines, " ".join(map(sentence, mishaps(result)))]).strip()


def _panels(result: ResultData, units: str) -> list[Panel]:
    assert result.scenario is not None
    scenario = completed(result.scenario)
    panels: list[Panel] = [
        (1.6, partial(_shaft_speed if is_rig(result) else _speeds, result, units))
    ]
    if not is_rig(result):
        panels += [(1.0, partial(draw, result, units)) for draw in (_travel, _deceleration)]
    # Torques on the two sides of a gearbox differ too much to share an axis.
    sides: dict[bool, list[str]] = {}
    for name, brake in scenario.brakes.items():
        if result.summary.brakes[name].peak_torque:
            sides.setdefault(brake.shaft == "drum" or not scenario.gearbox, []).append(name)
    panels += [(1.2, partial(_torques, result, units, names)) for names in sides.values()]
    if "motor/torque" in result and (scenario.drive or result.summary.get("inputs")):
        panels.append((1.0, partial(_motor_torque, result, units)))
    if scenario.traction is not None:
        panels.append((1.0, partial(_tension_ratio, result, units)))
    panels += [(1.2, partial(_rope, result, units))] * (not is_rig(result))
    if heated := [pads for pads in brakes_with_pads(result) if "pad_temperature" in pads]:
        panels.append((1.1, partial(_temperatures, heated, units)))
    return panels


def _curve(
    axes: Axes, result: ResultData, values: Floats, unit: DisplayUnit, label: str, **look: Any
) -> None:
    axes.plot(*style.thinned(result.time, unit.convert(values)), label=label, **look)


def _shaft_speed(result: ResultData, units: str, axes: Axes) -> None:
    """Of a rig with no load."""
    assert result.scenario is not None
    shaft = "motor" if result.scenario.drum is None else "drum"
    unit, speed = (
        style.label_y(axes, "Speed", "rad/s", units),
        along_motion(result, f"{shaft}/speed"),
    )
    _curve(axes, result, speed, unit, shaft, **style.line_style(0))
    _handbook_speed(result, units, axes, unit, result.summary.initial_shaft_speed)


def _deceleration(result: ResultData, units: str, axes: Axes) -> None:
    unit, summary = style.label_y(axes, "Deceleration\n", "m/s^2", units), result.summary
    slowing = -along_motion(result, "load/acceleration")
    _curve(axes, result, slowing, unit, "hook", **style.line_style(0))
    if time := summary["normative.handbook.braking_time"]:
        rate = summary.initial_speed / time
        label = f"handbook: {format_quantity(rate, 'm/s^2', units)}"
        axes.plot([0, time], unit.convert([rate, rate]), label=label, **_HANDBOOK)
    axes.axhline(0, color=style.GREY, linewidth=0.6, zorder=1)
    style.legend(axes)


def _speeds(result: ResultData, units: str, axes: Axes) -> None:
    assert result.scenario is not None
    summary, gearbox = result.summary, completed(result.scenario).gearbox
    way = "up" if summary.direction == "lift" else "down"
    unit = style.label_y(axes, f"Speed {way}", "m/s", units)
    hook = along_motion(result, "load/speed")
    _curve(axes, result, hook, unit, "hook", **style.line_style(0), zorder=3)
    # The shaft is drawn as the hook speed that it would give; the axis on the right reads it true.
    shaft = "motor" if "motor/speed" in result else "drum"
    radius = summary["formula_inputs.radius"]
    radii = {"motor": radius, "drum": radius * (gearbox.ratio if gearbox else 1.0)}
    known = [name for name in (shaft, "drum") if f"{name}/speed" in result]
    speeds = {name: along_motion(result, f"{name}/speed") * radii[name] for name in known}
    for number, (name, speed) in enumerate(speeds.items(), 1):
        # The drum gets a curve of its own only if it parts from the motor.
        if name == shaft or np.abs(speed - speeds[shaft]).max() > 0.2 * np.abs(hook).max():
            _curve(axes, result, speed, unit, f"{name}, as hook speed", **style.line_style(number))
    if known:
        turning = display_unit("rad/s", units)
        factor = unit.scale / radii[shaft] / turning.scale
        right = axes.secondary_yaxis(
            "right", functions=(lambda v: np.multiply(v, factor), lambda v: np.divide(v, factor))
        )
        right.set_ylabel(style.with_unit(shaft.capitalize(), turning), fontsize=9)
        right.tick_params(labelsize=8.5, color=style.GREY)
    _handbook_speed(result, units, axes, unit, summary.initial_speed)


def _handbook_speed(
    result: ResultData, units: str, axes: Axes, unit: DisplayUnit, speed: float
) -> None:
    summary = result.summary
    time = summary["normative.handbook.braking_time"]
    if time is None:
        axes.plot([], [], " ", label="handbook: no stop")
    else:
        label = f"handbook: {format_quantity(time, 's', units)}"
        axes.plot([0, time], unit.convert([speed, 0]), label=label, **_HANDBOOK)
    axes.axhline(0, color=style.GREY, linewidth=0.6, zorder=1)
    style.legend(axes)


def _travel(result: ResultData, units: str, axes: Axes) -> None:
    unit = style.label_y(axes, "Travel", "m", units)
    travel = along_motion(result, "load/position")
    _curve(axes, result, travel - travel[0], unit, "hook", **style.line_style(0))
    handbook = result.summary["normative.handbook"]
    if handbook.braking_time:
        # Only as far as the time axis goes, or a slow handbook stop would flatten ours.
        reach = min(1.0, 2 * result.time[-1] / handbook.braking_time) if result.time[-1] else 1.0
        part = np.linspace(0, reach, 50)
        axes.plot(
            part * handbook.braking_time,
            unit.convert(handbook.braking_distance * part * (2 - part)),
            label=f"handbook: {format_quantity(handbook.braking_distance, 'm', units)}",
            **_HANDBOOK,
        )
    style.legend(axes)


def draw_torque(
    axes: Axes, result: ResultData, name: str, unit: DisplayUnit, number: int = 0
) -> None:
    """One brake's torque; for an elastic band, inside the range that it covers between samples."""
    assert result.scenario is not None
    look, group = style.line_style(number), f"brakes/{name}"
    label = f"{style.plain(name, 20)}, on the {completed(result.scenario).brakes[name].shaft}"
    _curve(axes, result, result[f"{group}/torque"], unit, label, **look)
    if f"{group}/torque_max" in result:
        high = style.thinned(result.time, unit.convert(result[f"{group}/torque_max"]))
        low = style.thinned(result.time, unit.convert(result[f"{group}/torque_min"]))
        outline = np.r_[high[0], low[0][::-1]], np.r_[high[1], low[1][::-1]]
        axes.fill(*outline, color=look["color"], alpha=0.3, linewidth=0.5)


def _torques(result: ResultData, units: str, names: list[str], axes: Axes) -> None:
    unit = style.label_y(axes, "Brake torque\n", "N*m", units)
    for number, name in enumerate(names):
        draw_torque(axes, result, name, unit, number)
    style.legend(axes, columns=3)


def _motor_torque(result: ResultData, units: str, axes: Axes) -> None:
    unit = style.label_y(axes, "Motor torque\n", "N*m", units)
    _curve(axes, result, result["motor/torque"], unit, "lifting positive", **style.line_style(0))
    axes.axhline(0, color=style.GREY, linewidth=0.6, zorder=1)
    style.legend(axes)


def _tension_ratio(result: ResultData, units: str, axes: Axes) -> None:
    unit, limit = (
        style.label_y(axes, "Tension ratio", "1", units),
        result.summary.static.traction_limit,
    )
    unbalance = np.minimum(np.abs(result["traction/unbalance"]), (limit - 1) / (limit + 1))
    ratio = (1 + unbalance) / (1 - unbalance)
    _curve(axes, result, ratio, unit, "at the wheel", **style.line_style(0))
    slip = format_quantity(result.summary.rope_slip, "m", units)
    label = f"limit {limit:.3f}" + f"; the ropes slip {slip}" * has_slipped(result.summary)
    axes.axhline(limit, color=style.RED, linewidth=0.8, linestyle="--", label=label)
    style.legend(axes)


def _rope(result: ResultData, units: str, axes: Axes) -> None:
    unit, summary = style.label_y(axes, "Rope force\n", "N", units), result.summary
    for number, name in enumerate(name for name in ROPES if name in result):
        _curve(axes, result, result[name], unit, ROPES[name], **style.line_style(number))
    peak = f"peak {format_quantity(summary.peak_rope_force, 'N', units)}"
    if summary.dynamic_factor:
        weight = unit.convert(summary.peak_rope_force / summary.dynamic_factor)
        axes.axhline(float(weight), color=style.GREY, linewidth=0.8, label="weight", zorder=1)
        peak += f" = {summary.dynamic_factor:.3f} × weight"
    when = result.time[np.argmax(result["rope/force"])]
    force = unit.convert(summary.peak_rope_force)
    axes.plot(when, force, "o", color=style.RED, markersize=4, label=peak, clip_on=False)
    style.legend(axes, columns=3 if len(axes.lines) > 4 else 4)


def _temperatures(heated: list[Pads], units: str, axes: Axes) -> None:
    unit = style.label_y(axes, "Surface temp.\n", "K", units)
    for number, pads in enumerate(heated):
        owner = f"{style.plain(pads.name, 16)}: " if len(heated) > 1 else ""
        hottest = pads["pad_temperature"].max(axis=(1, 2))
        for place, (name, values) in enumerate(
            (("hottest pad", hottest), ("rim", pads["rim_temperature"]))
        ):
            look = style.line_style(2 * number + place)
            _curve(axes, pads.result, values, unit, owner + name, **look)
    style.legend(axes)


def _map(pads: Pads, units: str, axes: Axes) -> None:
    draw_map(axes, pads, units, pads.span())
    axes.set_title(f"pads of brake {style.plain(pads.name)}", fontsize=8, loc="left", pad=3)
