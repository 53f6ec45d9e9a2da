"""Simulated stops beside the one-line formulas, and where the difference comes from."""

import math
from dataclasses import dataclass
from typing import Any

from dynsim.casewise import require
from dynsim.errors import InputError
from dynsim.model.hoist.assembly import Hoist
from dynsim.output.figures import ComparisonData
from dynsim.output.summary import has_slipped
from dynsim.result.shown import Shown
from dynsim.scenario.assumptions import estimates
from dynsim.scenario.completion import completed
from dynsim.scenario.dotted_keys import replaced
from dynsim.scenario.loading import Scenario, Source, load_hoist
from dynsim.solver.run import Run
from dynsim.studies.cautions import cautions
from dynsim.studies.compare.causes import CAUSES
from dynsim.studies.stop.normative import FORMULAS, formula_inputs, formula_terms, normative
from dynsim.studies.stop.probes import StopProbes
from dynsim.studies.stop.simulate import stop_figures

_DOING = {"lower": "Lowering", "lift": "Lifting"}
# Each quantity, and how the keys of its deviation and shares start.
_QUANTITIES = {"braking_time": "", "braking_distance": "distance_"}


@dataclass
class _Stop:
    """One run's figures, with those of the formulas for the same machine."""

    figures: dict[str, Any]

    def gap(self, formula: str, quantity: str) -> float:
        """Formula less simulation; not finite unless both stop."""
        return self.figures[f"normative.{formula}.{quantity}"] - self.figures[quantity]


class Comparison(Shown, ComparisonData):
    """What `compare` found, as a summary: `comparison.lower.normative.handbook.deviation`."""

    kind = "comparison"


def compare(scenario: Source) -> Comparison:
    """Stop the hoist lowering and lifting, beside the handbook, Bondarenko and makers' formulas.

    These effects are removed one after another, from both the simulation and the formula: faults,
    control, rope slip, delay and rise, elasticity, and the friction law. An effect's share says how
    much its removal narrows the difference. The remainder is the formula's own error.

    Returns a `Comparison` in SI; docs/result-file.md lists its keys.
    """
    loaded = completed(load_hoist(scenario))
    require(
        bool(loaded.friction_brakes),
        "the formulas are for friction brakes, and this hoist has none; use `dynsim run`",
    )
    flat: dict[str, Any] = {"name": loaded.name, "assumptions": estimates(loaded)}
    warnings = cautions(loaded)
    for direction, doing in _DOING.items():
        moving = replaced(loaded, "stop.direction", direction)
        try:
            hoist = Hoist(moving)
        except InputError as error:
            if direction == loaded.stop.direction:
                raise
            flat[direction] = None
            warnings.append(f"{doing} is left out: {error}.")
            continue
        first = _run(hoist)
        simpler = _take_out_causes(moving, first)
        figures = _figures(first, simpler)
        for formula, terms in formula_terms(formula_inputs(hoist)).items():
            figures.update({f"normative.{formula}.terms.{key}": terms[key] for key in terms})
        flat.update({f"{direction}.{key}": value for key, value in figures.items()})
        sentences = [notice.text for notice in first.figures["warnings"]]
        sentences += _gaps_in_the_shares(first, simpler)
        warnings += [f"{doing}: {sentence}" for sentence in sentences]
    return Comparison.from_flat({**flat, "warnings": warnings})


def _run(hoist: Hoist) -> _Stop:
    probes = StopProbes(hoist)
    figures = stop_figures(probes, Run(probes.packed, hoist.scenario.solver.method))
    if has_slipped(figures):  # the wheel's standstill is not the load's
        figures.update(
            braking_time=figures["final_stop_time"], braking_distance=figures["peak_travel"]
        )
    return _Stop(figures | normative(formula_inputs(hoist), figures["braking_time"]))


def _take_out_causes(scenario: Scenario, first: _Stop) -> dict[str, _Stop]:
    """The stop without each cause and those before it. One that is absent costs no run."""
    scenario = replaced(scenario, "stop.settle_time", 0.0)  # only the first standstill counts
    stops, last = {}, first
    for cause, without in CAUSES.items():
        if cause == "rope_slip" and scenario.traction is None:
            continue
        simpler = without(scenario)
        if vars(simpler) != vars(scenario):
            scenario, last = simpler, _run(Hoist(simpler))
        stops[cause] = last
    return stops


def _figures(first: _Stop, simpler: dict[str, _Stop]) -> dict[str, Any]:
    flat = {"outcome": first.figures["outcome"]}
    for quantity in _QUANTITIES:
        flat[quantity] = first.figures[quantity]
    for cause, stop in simpler.items():
        flat.update({f"without.{cause}.{name}": stop.figures[name] for name in _QUANTITIES})
    for formula in FORMULAS:
        for quantity, start in _QUANTITIES.items():
            key = f"normative.{formula}."
            simulated = first.figures[quantity] or math.nan
            flat[key + quantity] = first.figures[key + quantity]
            flat[f"{key}{start}deviation"] = first.gap(formula, quantity) / simulated
            for cause, part in _split(first, simpler, formula, quantity).items():
                flat[f"{key}{start}shares.{cause}"] = part / simulated
    return flat


def _split(
    first: _Stop, simpler: dict[str, _Stop], formula: str, quantity: str
) -> dict[str, float]:
    """The gap by cause. A cause without which there is no stop leaves its part to the next."""
    left = first.gap(formula, quantity)
    if not math.isfinite(left):
        return dict.fromkeys([*simpler, "formula"], math.nan)
    parts, last = {}, first
    for cause, stop in simpler.items():
        gap = stop.gap(formula, quantity)
        if math.isfinite(gap):
            parts[cause], left = left - gap, gap
        else:
            parts[cause] = 0.0 if stop is last else math.nan
        last = stop
    return {**parts, "formula": left}


def _gaps_in_the_shares(first: _Stop, simpler: dict[str, _Stop]) -> list[str]:
    """Say which cause decides whether the hoist stops at all, and which formula gives no stop."""
    sentences, stopped = [], math.isfinite(first.figures["braking_time"])
    shared = stopped
    for cause, stop in simpler.items():
        time, name = stop.figures["braking_time"], cause.replace("_", " ")
        if math.isfinite(time) and not stopped:
            sentences.append(f'The hoist stops, in {time:.4g} s, once "{name}" is removed.')
        elif stopped and not math.isfinite(time):
            joined = "; that share is counted with the next one" * shared
            sentences.append(f'The hoist no longer stops once "{name}" is removed{joined}.')
        stopped = math.isfinite(time)
    times = {name: first.figures[f"normative.{name}.braking_time"] for name in FORMULAS}
    for fails, reason in ((math.isinf, "do not stop the load"), (math.isnan, "self-lock")):
        if names := [name for name, time in times.items() if fails(time)]:
            sentences.append(f"By the formulas ({', '.join(names)}) the brakes {reason}.")
    return sentences
