"""One stop."""

from typing import Any

from dynsim.model.band_mechanics import band_defaults
from dynsim.model.hoist import Hoist
from dynsim.model.thermal import lining_thickness, rim_thickness
from dynsim.result.result import Event, Result
from dynsim.result.summary import Summary
from dynsim.result.sweep_terms import VOID_WORD
from dynsim.scenario.assumptions import assumptions
from dynsim.scenario.loading import Source, load_scenario
from dynsim.solver.run import Run
from dynsim.studies.advice import Notice, warnings_for
from dynsim.studies.histories import plan_histories
from dynsim.studies.measures import Measures
from dynsim.studies.normative import formula_inputs, normative
from dynsim.studies.pad_tables import pad_tables


def simulate(scenario: Source, *, method: str | None = None) -> Result:
    """Simulate a scenario's stop. `method` overrides its `solver.method`."""
    scenario = load_scenario(scenario, {"solver.method": method} if method else None)
    measures = Measures(Hoist(scenario))
    plan = plan_histories(measures)
    measures.packed.set_columns(list(plan.columns))
    run = Run(measures.packed, scenario.solver.method)
    figures = stop_figures(measures, run)
    codes = {notice.code for notice in figures["warnings"]}
    figures["slack_rope"] = bool(codes & {"slack-rope", VOID_WORD})
    figures["warnings"] = [notice.text for notice in figures["warnings"]]
    figures["assumptions"] = assumptions(scenario)
    series = plan.series(run.rows)
    for name, part in measures.hoist.brakes.items():
        if part.pads:
            entries, arrays = pad_tables(measures, name, run.impacts)
            figures.update(entries)
            series.update(arrays)
    inputs = formula_inputs(measures.hoist)
    figures.update(normative(inputs, figures["braking_time"]))
    figures["formula_inputs"] = inputs
    figures.update({f"derived.{key}": value for key, value in _derived(measures.hoist).items()})
    if not scenario.brakes:
        figures["brakes"] = {}
    events = [Event(*event) for event in run.events]
    return Result("stop", Summary.from_flat(figures), series, events, scenario)


def stop_figures(measures: Measures, run: Run) -> dict[str, Any]:
    """Finish the run. Returns its outcome, figures and notices by dotted key; NaN is "none"."""
    hoist, read = measures.hoist, run.record.floats.__getitem__
    figures = {"outcome": run.finish(), "direction": hoist.scenario.stop.direction}
    figures.update(measures.figures(read), method=run.method)
    stiff = [Notice("stiff", text) for text in run.warnings]
    return {**figures, "warnings": [*warnings_for(measures, read, figures), *stiff]}


def _derived(hoist: Hoist) -> dict[str, float]:
    """The values taken for keys whose default follows from other keys."""
    statics, side = hoist.statics, hoist.statics.sides[0]
    derived = {"stop.settle_time": hoist.settle_time}
    if side.stiffness is not None:
        derived.update({"rope.stiffness": side.stiffness, "rope.damping": side.damping})
    if side.masses:
        derived.update({"rope.mass_per_metre": statics.mass_per_metre, "rope.masses": side.masses})
    for name, design in hoist.designs.items():
        brake = hoist.scenario.brakes[name]
        own = band_defaults(brake, design) if getattr(brake, "contact", "") == "elastic" else {}
        if hoist.brakes[name].fields.get("is_heated"):
            own["thermal.lining_thickness"] = lining_thickness(brake)
            own["thermal.rim_thickness"] = rim_thickness(brake)
        derived.update({f"brakes.{name}.{key}": value for key, value in own.items()})
    return derived
