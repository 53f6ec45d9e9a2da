"""Running one stop of a check."""

import dataclasses
import functools
from collections.abc import Generator, Iterable, Mapping
from dataclasses import dataclass, field

from dynsim.casewise import same_in_all_cases, smaller
from dynsim.errors import InputError, SolverError
from dynsim.model.hoist.assembly import Hoist
from dynsim.model.hoist.position import Travel
from dynsim.notices import Notice, message_of
from dynsim.output.outcomes import ROPE_PUSHES
from dynsim.scenario.dotted_keys import replaced
from dynsim.scenario.loading import Scenario
from dynsim.solver.run import COST_OF_RUN, Run
from dynsim.studies.check.cases import Case
from dynsim.studies.check.protection import Protection
from dynsim.studies.limits.measures import limit_figures, stop_ratios, worst_of
from dynsim.studies.limits.rows import WOULD_PUSH
from dynsim.studies.stop.convergence import Repeat, repeated
from dynsim.studies.stop.deceleration import keep_drum_speed
from dynsim.studies.stop.factors import RestingTorques, resting_torques
from dynsim.studies.stop.finishing import finish
from dynsim.studies.stop.probes import Reader, StopProbes
from dynsim.studies.stop.warnings import CAUGHT, CUT_SHORT, NOT_CONVERGED, notice

MOST_SHIFTS = 8
SETTLING_TIME = 60.0  # s, beyond a time limit that leaves too little for it


@dataclass
class CaseRun:
    """One case and how it went. `doubt` says why its figures cannot be used, if so."""

    case: Case
    outcome: str | None = None  # None if there was no run
    doubt: str = ""
    figures: dict[str, float] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    cost: float = COST_OF_RUN
    repeats: list[dict[str, float]] = field(default_factory=list)  # if it is not converged
    resting: RestingTorques = field(default_factory=dict)  # the least that its brakes would hold
    overran: float = 0.0  # +1 or -1 if the stop did not fit before that end of the travel
    spare_room: float = 0.0  # left before that end

    @property
    def is_lost(self) -> bool:
        return self.outcome not in ("held", None)

    def worst(self, figure: str, sign: float) -> float:
        """The highest value of the stop and its repeats; with a negative `sign`, the lowest."""
        return worst_of(figure, sign, self.figures, self.repeats)

    def has(self, code: str) -> bool:
        return any(notice.code == code for notice in self.notices)


def _needs_room(scenario: Scenario, trial: CaseRun) -> bool:
    """Whether it began too near an end. At a protected end, it is the protection that fails."""
    if trial.case.height is None or not trial.overran * trial.case.height > 0:
        return False
    guard = Protection.of(scenario, trial.case.event.direction)
    return not (guard and guard.way == trial.overran)


def making_room(scenario: Scenario, trial: CaseRun) -> Generator[Case, CaseRun, CaseRun]:
    """A stop at full speed needs room, so near an end it starts as close as the rope allows.

    Yields each start to be tried, is sent how that went, and returns the stop that counts.
    """
    case = trial.case
    if case.height is None or not _needs_room(scenario, trial):
        return trial
    way, cost = trial.overran, trial.cost
    too_near, shift = abs(case.height), abs(trial.figures["final_position"])
    fitting: CaseRun | None = None
    for _ in range(MOST_SHIFTS):
        if fitting is None:
            shift = max(2 * shift, 0.01 * abs(case.height))
            distance = max(too_near - shift, 0.0)
        else:
            assert fitting.case.height is not None
            gap = too_near - abs(fitting.case.height)
            step = min(0.98 * fitting.spare_room, 0.9 * gap)
            if step < 0.01 * fitting.figures["stopping_distance"]:
                break
            distance = abs(fitting.case.height) + step
        trial = yield dataclasses.replace(case, height=way * distance)
        cost += trial.cost
        if trial.overran == way and distance > 0:
            too_near = distance
        elif trial.outcome == "held":
            fitting = trial
        else:
            fitting = None
            break
    return dataclasses.replace(fitting or trial, cost=cost)


def run_as_it_is(
    scenario: Scenario, travel: Travel | None, case: Case, with_decelerations: bool = True
) -> CaseRun:
    try:
        own = case.scenario(scenario, travel)
        trial = _simulate(case, own, with_decelerations)
        if trial.has(CUT_SHORT):  # the load is held in time, but its peaks may come later
            longer = trial.figures["end_time"] + SETTLING_TIME
            trial = _simulate(case, replaced(own, "stop.time_limit", longer), with_decelerations)
    except (InputError, SolverError) as error:
        return CaseRun(case, doubt=message_of(error))
    return trial


def settling_hoist(scenario: Scenario) -> Hoist:
    """One whose run does not miss the rebound."""
    hoist = Hoist(scenario)
    if scenario.stop.settle_time is not None and same_in_all_cases(
        hoist.settle_time < hoist.usual_settle_time
    ):
        return Hoist(replaced(scenario, "stop.settle_time", None))
    return hoist


def _simulate(case: Case, scenario: Scenario, with_decelerations: bool) -> CaseRun:
    hoist = settling_hoist(scenario)
    probes = StopProbes(hoist)
    if with_decelerations:
        keep_drum_speed(probes)
    run = Run(probes.packed, scenario.solver.method)
    stop, read = finish(probes, run), run.record.floats.__getitem__
    figures = measures(probes, read, stop.figures, case)
    trial = CaseRun(case, stop.outcome, "", figures, stop.notices, stop.cost)
    trial.resting = resting_torques(probes, read)
    _add_repeats(trial, hoist, stop.repeats)
    conclude(trial, hoist, spare_rooms(probes, read))
    return trial


def repeat_and_conclude(trial: CaseRun, scenario: Scenario, rooms: Mapping[float, float]) -> None:
    """For a stop of a batch that may be chaotic. `scenario` is its own."""
    hoist = settling_hoist(scenario)
    checked = repeated(hoist, Repeat(str(trial.outcome), trial.figures), trial.cost, True)
    if checked.doubt:
        trial.notices.append(notice(NOT_CONVERGED, doubt=checked.doubt))
    trial.cost += checked.cost
    _add_repeats(trial, hoist, checked.repeats)
    conclude(trial, hoist, rooms)


def _add_repeats(trial: CaseRun, hoist: Hoist, repeats: Iterable[Repeat]) -> None:
    for repeat in repeats:
        trial.repeats.append(repeat.figures | stop_ratios(hoist.statics, repeat.figures))
        if trial.outcome == "held" != repeat.outcome:
            trial.outcome, trial.figures = repeat.outcome, trial.repeats[-1]


def measures(
    probes: StopProbes, read: Reader, figures: dict[str, float], case: Case
) -> dict[str, float]:
    """A stop's figures, and what else a limit may bound."""
    if case.speed is not None:  # an envelope judges the static limits with each stop
        return figures | limit_figures(probes, read, figures)
    return figures | stop_ratios(probes.hoist.statics, figures)


def spare_rooms(probes: StopProbes, read: Reader) -> dict[float, float]:
    """What a stop leaves before each end of the travel."""
    hoist, found = probes.hoist, {}
    lowest, highest = probes.extremes(read, probes.hook_slot)
    for way, reached in ((-1.0, -lowest), (1.0, highest)):
        rooms = [way * end.threshold for end in hoist.assembly.ends_of_run if end.sense == way]
        found[way] = functools.reduce(smaller, rooms or [0.0]) - reached
    return found


def conclude(trial: CaseRun, hoist: Hoist, rooms: Mapping[float, float]) -> None:
    """Note what a check makes of its outcome and its warnings. `rooms` are its `spare_rooms`."""
    case, figures = trial.case, trial.figures
    if trial.has(CAUGHT) and case.event.fault == "none":  # sound brakes must need no such help
        trial.outcome = "runaway"
    if trial.has(ROPE_PUSHES):
        trial.doubt = WOULD_PUSH
    if case.height is None:
        return
    trial.spare_room = rooms[1.0 if case.height > 0 else -1.0]
    if trial.outcome == "end-of-travel":
        # More room is no cure for brakes that are all on and cannot hold the load there.
        is_waiting = any(
            (hoist.has_ramp or brake.trigger is not None)
            and figures[f"brakes.{name}.peak_torque"] == 0
            for name, brake in hoist.scenario.friction_brakes.items()
        )
        gears = (figures[f"brakes.{name}.peak_force"] for name in hoist.scenario.rail_brakes)
        is_waiting |= 0 in gears or (hoist.loose == "load" and figures["final_position"] > 0)
        if is_waiting or figures["holding_margin"] >= 1:
            trial.overran = 1.0 if figures["final_position"] > 0 else -1.0
