"""One stop."""

import dataclasses
import math
from collections.abc import Callable

from dynsim.brakes.band import BandBrake
from dynsim.errors import SolverError
from dynsim.kernels.data import codes
from dynsim.model.brakes.elastic_band import band_values, clearance_of
from dynsim.model.hoist.assembly import Hoist
from dynsim.model.hoist.inverter import hold_time
from dynsim.output.check import as_data
from dynsim.output.data import Event
from dynsim.output.formulas import whole_stop_errors
from dynsim.output.outcomes import meaningful
from dynsim.result.result import Result, concluded
from dynsim.scenario.assumptions import assumptions
from dynsim.scenario.completion import has_load, has_weight, is_drum_known
from dynsim.scenario.loading import Scenario, Source, load_hoist
from dynsim.solver.run import Run
from dynsim.studies.cautions import cautions
from dynsim.studies.limits.stops import StopLimits
from dynsim.studies.stop import deceleration
from dynsim.studies.stop.factors import resting_torques, static_figures, static_loads
from dynsim.studies.stop.finishing import FinishedStop, finish
from dynsim.studies.stop.histories import HistoryPlan, plan_histories
from dynsim.studies.stop.normative import formula_inputs, normative
from dynsim.studies.stop.note_inputs import note_inputs
from dynsim.studies.stop.pad_tables import pad_tables
from dynsim.studies.stop.probes import StopProbes
from dynsim.studies.stop.stability import may_judder, rigid_band_warnings, stability
from dynsim.studies.stop.vibration import vibration_figures
from dynsim.studies.stop.working import working_shares
from dynsim.watching import watching


def simulate(
    scenario: Source,
    *,
    method: str | None = None,
    progress: Callable[[float], object] | None = None,
) -> Result:
    """Simulate one stop, from the command until the load is held or lost.

    `scenario` is a `Scenario`, a TOML file, a bundled name such as "crane-12t", or a dictionary.
    `method` overrides its `solver.method`. `progress` is told the simulated time [s] now and then,
    which starts from 0 again if the stop is repeated; an error that it raises ends the run.

    Returns a `Result` in SI: figures such as `result.summary.final_stop_time` [s], histories such
    as `result["load/speed"]` [m/s] against `result.time`, and `result.events`. A load that is not
    held raises no error, and nor does a broken limit, so read `result.assessment` first.
    """
    scenario = load_hoist(scenario, {"solver.method": method} if method else None)
    with watching(progress):
        return simulate_within(scenario, math.inf)


def simulate_within(scenario: Scenario, most_cost: float) -> Result:
    """It gives up beyond that much solver work, which is the same on any computer."""
    probes = StopProbes(Hoist(scenario))
    plan = plan_histories(probes)
    plan.start(probes.packed)
    run = Run(probes.packed, scenario.solver.method)

    def watch(time: float) -> None:
        if run.record["status"] == codes.RUNNING and run.cost + run.stepping_cost > most_cost:
            raise SolverError("the stop takes too long to simulate")

    with watching(watch):
        stop = finish(probes, run)
    return stop_result(scenario, probes, plan, run, stop)


def stop_result(
    scenario: Scenario,
    probes: StopProbes,
    plan: HistoryPlan,
    run: Run,
    stop: FinishedStop,
    inputs: list[str] | None = None,
) -> Result:
    """With all its figures and histories. A stepped run has `inputs`."""
    hoist, limits = probes.hoist, StopLimits.if_readable(probes.hoist.scenario)
    numbers, notices = meaningful(stop.figures, stop.outcome), list(stop.notices)
    # The initial speed says little of a stop that gathers speed first.
    runs_up = has_load(scenario) and (
        numbers.get("trip.time", 0) > 0 or not numbers["initial_speed"]
    )
    if inputs is None and (runs_up or limits.needs_drum_speed):
        stop = _with_decelerations(probes, run, stop)
        numbers |= {"deceleration": stop.figures["deceleration"]} if runs_up else {}
    limits.judge_stop(probes, run, stop, "this stop")
    for name, brake in scenario.friction_brakes.items():
        speed = numbers.get(f"brakes.{name}.peak_sliding_speed")
        own, found = stability(hoist, name, numbers) if may_judder(hoist, name) else ({}, [])
        if (
            brake.varies_with_speed
            and not brake.has_own_law
            and speed
            and hoist.statics.hook_speed > 0
        ):
            own, found = vibration_figures(hoist, name, speed)
        numbers.update({f"brakes.{name}.{key}": value for key, value in own.items()})
        notices += [*found, *(rigid_band_warnings(hoist.scenario, name) if own else ())]
    terms = formula_inputs(hoist, numbers)
    numbers |= _static(probes, run, numbers) | normative(terms, numbers)
    figures: dict[str, object] = {
        "outcome": stop.outcome,
        "direction": hoist.scenario.stop.direction,
    }
    figures |= numbers | whole_stop_errors(numbers, terms["start"])
    figures.update(
        method=run.method,
        warnings=[*cautions(scenario, hoist=hoist), *notices],
        assumptions=assumptions(scenario),
        checks=as_data(limits.rows(with_unasked=False)),
        slack_rope=stop.is_slack,
        formula_inputs=terms,
    )
    figures.update({} if inputs is None else {"inputs": inputs})
    figures.update({} if scenario.brakes else {"brakes": {}})
    figures.update({f"derived.{key}": value for key, value in _derived(hoist).items()})
    figures.update({f"note_inputs.{key}": value for key, value in note_inputs(hoist)})
    series = plan.series(run.history, is_last_use=inputs is None)
    for name, part in hoist.friction_brakes.items():
        if part.pads:
            entries, arrays = pad_tables(probes, name, run.impacts)
            figures.update(entries)
            series.update(arrays)
    return concluded("stop", figures, series, scenario, [Event(*event) for event in run.events])


def _with_decelerations(probes: StopProbes, run: Run, stop: FinishedStop) -> FinishedStop:
    if (column := deceleration.speed_column(probes, run)) and not stop.repeats:
        found = deceleration.decelerations(probes, run, column)
        return dataclasses.replace(stop, figures=stop.figures | found)
    again = StopProbes(probes.hoist)
    deceleration.keep_drum_speed(again)
    repeated = finish(again, Run(again.packed, probes.hoist.scenario.solver.method))
    return dataclasses.replace(repeated, notices=stop.notices)


def _static(probes: StopProbes, run: Run, stop: dict[str, float]) -> dict[str, float]:
    """The brake factors count what the faults leave of each brake."""
    statics = probes.hoist.statics
    if not has_weight(statics.scenario):
        return {}
    torques = dict(resting_torques(probes, run.record.floats.__getitem__))
    for name, share in working_shares(statics.scenario, stop).items():
        if name in torques:
            torques[name] = share * torques[name][0], share * torques[name][1]
    factors = static_figures(statics, torques)
    loads = {f"static.{key}": value for key, value in static_loads(statics).items()}
    return loads | {key: value for key, value in factors.items() if key.endswith("brake_factor")}


def _derived(hoist: Hoist) -> dict[str, float]:
    """The values taken for keys whose default follows from other keys."""
    statics, side = hoist.statics, hoist.statics.sides[0]
    derived = {"stop.settle_time": hoist.settle_time}
    if side.stiffness is not None:
        derived.update({"rope.stiffness": side.stiffness, "rope.damping": side.damping})
    if side.masses:
        derived.update({"rope.mass_per_metre": statics.mass_per_metre, "rope.masses": side.masses})
    if hoist.has_ramp:
        derived["drive.hold_time"] = hold_time(hoist.scenario)
    given, whole = hoist.scenario.origin, hoist.scenario
    filled = {"rope.breaking_force": statics.rope.breaking_force, "rope.area": statics.rope.area}
    filled |= {"motor.inertia": whole.motor.inertia} if whole.motor else {}
    filled |= {"gearbox.ratio": statics.ratio} if whole.gearbox and is_drum_known(whole) else {}
    for key, value in filled.items():
        section, name = key.split(".")
        if value is not None and getattr(getattr(given, section), name, None) is None:
            derived[key] = value
    for name, design in hoist.designs.items():
        brake, own = hoist.scenario.friction_brakes[name], {}
        if isinstance(brake, BandBrake) and brake.is_elastic:
            own["clearance"] = clearance_of(brake)
            own |= {f"elastic.{k}": v for k, v in band_values(brake, design)._asdict().items()}
        if brake.is_heated:
            own["thermal.lining_thickness"], own["thermal.rim_thickness"] = brake.thicknesses
        derived.update({f"brakes.{name}.{key}": value for key, value in own.items()})
    return derived
