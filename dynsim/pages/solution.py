"""The value of one key that gives a wanted result."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from dynsim.output.solution import SolutionData
from dynsim.pages import rating, stop
from dynsim.render.chart import Axis, Chart, is_wide
from dynsim.render.page import Block, Heading, Hint, Plot, Tile
from dynsim.verdict import Verdict

_NEAR = 5  # times the answer; the search goes much further, and would flatten the curve


def verdict(found: SolutionData) -> Verdict:
    """It is as bad as the stop at that value, and never a pass: one stop checks no design."""
    study = found.study
    own = stop.verdict(study) if study.kind == "stop" else rating.verdict(study.summary)
    unchecked = "This value was not checked at other loads or with faults." if found.values else ""
    return Verdict(
        found.finding,
        has_failed=own.has_failed or not found.values,
        limits=own.limits._replace(is_chosen=False),
        on_limits=own.on_limits,
        alerts=own.alerts,
        remarks=tuple(filter(None, [own.finding, unchecked])),
        warnings=(*found.warnings, *own.warnings),
        assumptions=own.assumptions,
    )


def blocks(found: SolutionData, units: str, is_full: bool) -> Iterator[Block]:
    study = found.study
    yield Heading("Search")
    yield Plot(partial(_tried, found, units), "The quantity at each value that was tried.")
    own = (
        stop.blocks(study, units, is_full)
        if study.kind == "stop"
        else rating.blocks(study.summary, units, is_full)
    )
    left_out = (Tile, Hint) if is_full else (Tile, Plot)
    yield from (block for block in own if not isinstance(block, left_out))


def _tried(found: SolutionData, units: str) -> list[Chart]:
    values, figures = np.array([each for each in found.tried if np.isfinite(each[1])]).T
    if sizes := [abs(value) for value in found.values if value]:
        is_near = (abs(values) >= min(sizes) / _NEAR) & (abs(values) <= max(sizes) * _NEAR)
        values, figures = values[is_near], figures[is_near]
    along = Axis(found.key, found.unit, is_logarithmic=is_wide(values))
    up = Axis(found.quantity, found.quantity_unit, is_logarithmic=is_wide([*figures, found.target]))
    chart = Chart(along, up, units, 3.2).add("tried", values, figures, "dotted")
    marked = found.values or (found.nearest,)
    chart.add(
        "solution" if found.values else "nearest", marked, [found.reached] * len(marked), "peak"
    )
    return [chart.level("target", found.target)]
