"""Whether a stop's figures are converged.

Pads that rattle or squeal, and a heavy rope that slaps, can move chaotically: any change of the
tolerance then changes the figures. The kernels say when that may be, and the stop is then repeated.
A repeat ends where the shaking ended, if it agrees with the stop there.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from dynsim.errors import SolverError
from dynsim.kernels.data import codes
from dynsim.kernels.data.states import speed_index
from dynsim.model.hoist.assembly import Hoist
from dynsim.notices import joined, phrase
from dynsim.solver.run import Run
from dynsim.studies.stop import deceleration
from dynsim.studies.stop.probes import StopProbes

TIGHTER = (0.4, 0.15, 0.06)  # the tolerance of each repeat, over that of the stop
# Three chaotic repeats may lie close by chance. These follow unless they are near, or too far.
FURTHER = (0.7, 0.5, 0.3, 0.2, 0.1)
LEAST_TOLERANCE = 1e-13
# A figure is converged if it can be trusted to this part of itself.
HEADLINE_ALLOWANCE, PAD_FORCE_ALLOWANCE = 0.01, 0.05
HEADLINES = (
    *("braking_time", "final_stop_time", "braking_distance", "stopping_distance"),
    *("peak_travel", "peak_rope_force", "highest_rope_force"),
)
# Of those allowances: a first repeat this close settles it, and three this near. Repeats beyond the
# allowance are a warning; so are those this far off, if there is no time for all of them.
CLOSE, NEAR, FAR = 0.01, 0.2, 0.8
MOST_COST = 4.0  # about seconds, for a stop with its repeats


@dataclass
class Repeat:
    outcome: str
    figures: dict[str, float]


@dataclass
class Convergence:
    """`repeats` are kept if they differ at all. `doubt` says why the figures are not converged."""

    cost: float = 0.0
    doubt: str = ""
    repeats: list[Repeat] = field(default_factory=list)


def convergence(
    probes: StopProbes, run: Run, outcome: str, figures: Mapping[str, float]
) -> Convergence:
    """Of a finished run. Repeats also get the decelerations, if the run keeps the drum's speed."""
    if not run.record["may_be_chaotic"]:
        return Convergence()
    has_speed = deceleration.keeps_drum_speed(probes)
    return repeated(probes.hoist, Repeat(outcome, dict(figures)), run.cost, has_speed, run)


def repeated(
    hoist: Hoist, stop: Repeat, own_cost: float, has_speed: bool, run: Run | None = None
) -> Convergence:
    """Of a stop that may be chaotic. Without its `run`, it is the hoist's own, as it was packed."""
    found, repeats = Convergence(), list[Repeat]()
    outcome, figures, watched, cost = stop.outcome, stop.figures, _watched(hoist), own_cost
    changes = dict.fromkeys(watched, 0.0)
    for tighter in (*TIGHTER, *FURTHER):
        spread = max(changes[key] / watched[key] for key in watched)
        is_clear = not NEAR < spread <= 1 or any(each.outcome != outcome for each in repeats)
        if own_cost + found.cost + cost > MOST_COST or (tighter in FURTHER and is_clear):
            break
        try:
            repeat, cost = _repeat(hoist, run, tighter, has_speed, may_end_early=not repeats)
        except SolverError:
            return Convergence(
                found.cost, "a repeat at a tighter tolerance did not finish", repeats
            )
        found.cost += cost
        if repeat is None:
            return found
        repeats.append(repeat)
        for key in watched:
            changes[key] = max(changes[key], _change(figures[key], repeat.figures[key]))
        if repeat.outcome == outcome and all(
            changes[key] < CLOSE * watched[key] for key in watched
        ):
            break
    most = 1.0 if len(repeats) == len(TIGHTER + FURTHER) else FAR
    if not repeats:
        found.doubt = (
            "the run is too long to be repeated; run it again with a lower solver.tolerance, "
            "and compare"
        )
    elif others := sorted({repeat.outcome for repeat in repeats} - {outcome}):
        found.doubt = phrase(
            'repeats at tighter tolerances also end as "{outcome}"', outcome=others[0]
        )
    elif far := [key for key in watched if changes[key] > most * watched[key]]:
        moved = joined(
            ", ",
            (phrase("{key} by {change:.2g} %", key=key, change=100 * changes[key]) for key in far),
        )
        found.doubt = phrase("repeats at tighter tolerances change {moved}", moved=moved)
    found.repeats = repeats if found.doubt or len(repeats) > 1 else []
    return found


def _watched(hoist: Hoist) -> dict[str, float]:
    bands = [name for name, part in hoist.friction_brakes.items() if part.elastic]
    return dict.fromkeys(HEADLINES, HEADLINE_ALLOWANCE) | {
        f"brakes.{name}.peak_pad_force": PAD_FORCE_ALLOWANCE for name in bands
    }


def _repeat(
    hoist: Hoist, run: Run | None, tighter: float, has_speed: bool, may_end_early: bool
) -> tuple[Repeat | None, float]:
    """With its cost. None if it ended early."""
    own = StopProbes(hoist)
    tolerance = (run or own.packed).record["tolerance"]
    own.packed.record.set(tolerance=max(tighter * tolerance, LEAST_TOLERANCE))
    if has_speed:
        deceleration.keep_drum_speed(own)
    again = Run(own.packed, run.chosen if run else hoist.scenario.solver.method)
    if run:
        again.all_states[:] = run.start
    if run and may_end_early and run.record["calm_time"] < run.record["time"]:
        again.run_to(run.record["calm_time"])
        if _agrees_when_calm(run, again):
            return None, again.stepping_cost
    outcome, figures = again.finish(), own.figures(again.record.floats.__getitem__)
    if has_speed:
        figures.update(deceleration.decelerations(own, again))
    return Repeat(outcome, figures), again.cost


def _agrees_when_calm(run: Run, again: Run) -> bool:
    """Then the shaking has left the same peak, and the same speed for the rest of the stop."""
    if again.record["status"] != codes.RUNNING:
        return False
    count = run.record["contact_count"]
    for first, second in zip(
        *(each.record.table("contacts")[:count] for each in (run, again)), strict=True
    ):
        if first["kind"] != codes.ELASTIC_BAND:
            continue
        band, peak = first["elastic"], second["elastic"]["highest_force"]
        if band["highest_force"] > band["calm_force"]:
            peak = max(peak, band["highest_force"])
        speed = again.state[speed_index(run.record["body_count"], first["body"])]
        if not (
            _change(band["highest_force"], peak) < CLOSE * PAD_FORCE_ALLOWANCE
            and _change(band["calm_speed"], speed) < CLOSE * HEADLINE_ALLOWANCE
        ):
            return False
    return True


def _change(value: float, other: float) -> float:
    """Relative. A figure that only one of the two has, has changed wholly."""
    if math.isnan(value) or math.isnan(other):
        return float(math.isnan(value) != math.isnan(other))
    return abs(other - value) / max(abs(value), abs(other)) if other != value else 0.0
