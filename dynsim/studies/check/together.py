"""Running many stops of a check at once: like ones are built together, and all cores step them.

Which stops are built together depends only on the stops, so no number depends on the cores.
"""

import contextlib
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar, cast

import numpy as np

from dynsim.casewise import Rows, built_in_groups
from dynsim.errors import InputError
from dynsim.kernels.data import codes
from dynsim.kernels.entries import run_cases
from dynsim.model.hoist.position import Travel
from dynsim.model.record import float_slots
from dynsim.notices import Notice, Value
from dynsim.scenario.dotted_keys import with_replaced
from dynsim.scenario.loading import Scenario
from dynsim.solver.history import History
from dynsim.solver.run import cost_of_run
from dynsim.studies.check.cases import Case
from dynsim.studies.check.trials import (
    CaseRun,
    conclude,
    making_room,
    measures,
    repeat_and_conclude,
    run_as_it_is,
    settling_hoist,
    spare_rooms,
)
from dynsim.studies.cores import MOST_THREADS, share_out
from dynsim.studies.stop.deceleration import keep_drum_speed, slowing, speed_terms
from dynsim.studies.stop.factors import resting_torques
from dynsim.studies.stop.probes import Reader, StopProbes
from dynsim.studies.stop.warnings import CUT_SHORT, conditions, notice
from dynsim.watching import tell_watcher

Changes = dict[str, object]
Changed = TypeVar("Changed")
WORTH_HELPING = 5e-3  # of the solver's cost: another thread must first pack a record of its own


@dataclass(eq=False)
class Job:
    """One stop to be run. `value` is that of a sizing's keys, in a machine of a `Family`."""

    scenario: Scenario
    travel: Travel | None
    case: Case
    value: float = 0.0
    trial: CaseRun | None = None
    rooms: dict[float, float] | None = None  # if that trial still needs its repeats

    def finish(self) -> None:
        """Alone, from as far as a batch has brought it."""
        if self.trial and self.rooms:
            try:
                own = self.case.scenario(self.scenario, self.travel)
                repeat_and_conclude(self.trial, own, self.rooms)
            except InputError:  # a law has failed, which the stop then says
                self.trial = None
        self.trial = self.trial or run_as_it_is(self.scenario, self.travel, self.case)


Family = Callable[[float], Scenario]  # the machine at a value, or at an array of them


def run_together(
    scenario: Scenario, travel: Travel | None, cases: Sequence[Case]
) -> dict[Case, CaseRun]:
    jobs = [Job(scenario, travel, case) for case in cases]
    return dict(zip(cases, run_jobs(jobs, lambda _: scenario), strict=True))


def run_jobs(jobs: Sequence[Job], family: Family) -> list[CaseRun]:
    """Those that need more room try their next starts together too."""
    found = _run_as_they_are(jobs, family)
    shifts = {at: making_room(job.scenario, found[at]) for at, job in enumerate(jobs)}
    answers: Iterable[CaseRun | None] = [None] * len(jobs)
    while shifts:
        again = []
        for (at, shift), answer in zip(list(shifts.items()), answers, strict=True):
            try:
                case = shift.send(answer) if answer else next(shift)
                again.append(Job(jobs[at].scenario, jobs[at].travel, case, jobs[at].value))
            except StopIteration as ended:
                found[at] = ended.value
                del shifts[at]
        answers = _run_as_they_are(again, family)
    return found


def _run_as_they_are(jobs: Sequence[Job], family: Family) -> list[CaseRun]:
    """What `run_as_it_is` gives for each, to rounding."""
    alike: dict[Hashable, dict[Job, Changes]] = {}
    for job in jobs if jobs and _can_share(jobs[0].scenario) else ():
        changes = job.case.numbers(job.scenario, job.travel)
        # The sections among the changes follow from the event.
        shape = [(k, x if isinstance(x, int | None) else type(x)) for k, x in changes.items()]
        alike.setdefault((job.case.event, *shape), {})[job] = changes
    groups = [_Group(family, own) for own in alike.values() if len(own) > 1]
    groups.sort(key=lambda group: -len(group.jobs))
    grouped = {job for group in groups for job in group.jobs}
    alone = [job.finish for job in jobs if job not in grouped]
    helping = [group.help for _ in range(MOST_THREADS - 1) for group in reversed(groups)]
    share_out([*(group.run for group in groups), *alone, *helping])
    share_out([job.finish for job in jobs if job in grouped and (job.rooms or not job.trial)])
    return [cast(CaseRun, job.trial) for job in jobs]


def _can_share(scenario: Scenario) -> bool:
    """Most stops of an elastic band are repeated, and a table's warning tells of one stop."""
    return scenario.solver.method in ("auto", "compiled") and not any(
        brake.is_elastic or (brake.friction_law and brake.friction_law.ranges)
        for brake in scenario.friction_brakes.values()
    )


class _Group:
    """Stops that differ only in numbers. Any that need another way of running are left out."""

    def __init__(self, family: Family, changes: Mapping[Job, Changes]) -> None:
        self.family, self.jobs, self.changes = family, list(changes), list(changes.values())
        self.batches: list[_Batch] = []
        self._building = threading.Lock()
        self._is_built = False

    def run(self) -> None:
        self._build()
        for batch in self.batches:
            batch.step(batch.probes)

    def help(self) -> None:
        self._build()
        for batch in reversed(self.batches):
            if len(batch.waiting) > 1 and len(batch.waiting) * batch.last_cost > WORTH_HELPING:
                with np.errstate(all="ignore"):
                    own = StopProbes(batch.probes.hoist)
                batch.step(own)

    def _build(self) -> None:
        with self._building, np.errstate(all="ignore"):
            rows = np.arange(0 if self._is_built else len(self.jobs))
            self._is_built = True
            for part, built in built_in_groups(self._probes, rows):
                # A jam's deceleration is read from the events, of which a batch keeps none.
                if not (isinstance(built, ValueError) or _has_jam(built)):
                    self.batches.append(_Batch(built, [self.jobs[row] for row in part.tolist()]))

    def _probes(self, rows: Rows) -> StopProbes:
        own = [self.changes[row] for row in rows.tolist()]
        changes = {key: _one_or_each([each[key] for each in own]) for key in own[0]}
        machine = self.family(_one_or_each([self.jobs[row].value for row in rows.tolist()]))
        return StopProbes(settling_hoist(with_replaced(machine, changes)))


def _one_or_each(values: list[Changed]) -> Changed:
    is_varied = isinstance(values[0], float) and any(each != values[0] for each in values)
    return cast(Changed, np.array(values)) if is_varied else values[0]


def _has_jam(probes: StopProbes) -> bool:
    record = probes.packed.record
    return bool(record.table("contacts")["is_jam"][: record["contact_count"]].any())


def _of_case(value: Value, at: int) -> Value:
    return float(value[at]) if isinstance(value, np.ndarray) and value.ndim else value


class _Batch:
    """One hoist whose numbers are arrays. The thread that ends its last stop reads the figures."""

    def __init__(self, probes: StopProbes, jobs: list[Job]) -> None:
        self.probes, self.jobs = probes, jobs
        self.waiting = list(reversed(range(len(jobs))))
        self.last_cost = np.inf
        self._slots, self._columns = float_slots(tuple(probes.packed.counts.items()))
        self._results = np.empty((len(jobs), 1 + len(self._slots)))
        self._terms = list(zip(*map(self._each, speed_terms(probes.hoist)), strict=True))
        self._done: dict[int, tuple[float, dict[str, float]]] = {}  # the cost and decelerations
        self._restless: set[int] = set()  # they may be chaotic
        self._counting = threading.Lock()

    def _each(self, value: float) -> list[float]:
        return value.tolist() if np.ndim(value) else [float(value)] * len(self.jobs)  # type: ignore[attr-defined]

    def _waiting(self) -> Iterator[int]:
        with contextlib.suppress(IndexError):
            while True:
                yield self.waiting.pop()

    def step(self, probes: StopProbes) -> None:
        """With a record that no other thread uses."""
        keep_drum_speed(probes)
        record, history = probes.packed.record, History(probes.packed)
        inputs = np.array(list(record.varied), np.int64)
        values = np.empty((len(self.jobs), len(inputs)))
        values.T[:] = list(record.varied.values()) or np.empty((0, 1))
        for at in self._waiting():
            own, results = values[at : at + 1], self._results[at : at + 1]
            tell_watcher(0.0)
            while not run_cases(record.array, history.array, inputs, own, self._slots, results):
                tell_watcher(record["time"])
                history.make_room(record["wanted_rows"])
            if results[0, 0] == codes.DOUBTFUL and not record["energy.is_doubtful"]:
                results[0, 0] = record["status"]
                self._restless.add(at)
            is_sound = results[0, 0] in codes.OUTCOMES
            found = slowing(record, history.rows, 1, *self._terms[at]) if is_sound else {}
            self.last_cost = cost = cost_of_run(record)
            with self._counting:
                self._done[at] = cost, found
                is_last = len(self._done) == len(self.jobs)
            if is_last:
                with np.errstate(all="ignore"):
                    self._read()

    def _read(self) -> None:
        probes, readings, columns = self.probes, self._results.T[1:], self._columns
        read = cast(Reader, lambda slot: readings[columns[slot]])
        outcomes = [codes.OUTCOMES.get(int(status)) for status in self._results[:, 0]]
        figures = probes.figures(read)
        notices = self._notices(read, figures, [each == "held" for each in outcomes])
        figures = measures(probes, read, figures, self.jobs[0].case)
        values = zip(*map(self._each, figures.values()), strict=True)
        resting = {
            name: list(zip(*map(self._each, torques), strict=True))
            for name, torques in resting_torques(probes, read).items()
        }
        rooms = {way: self._each(room) for way, room in spare_rooms(probes, read).items()}
        for at, (job, outcome, own) in enumerate(zip(self.jobs, outcomes, values, strict=True)):
            cost, decelerations = self._done[at]
            found = dict(zip(figures, own, strict=True)) | decelerations
            trial = CaseRun(job.case, outcome, "", found, notices[at], cost)
            trial.resting = {name: torques[at] for name, torques in resting.items()}
            if outcome is not None and not trial.has(CUT_SHORT):
                job.trial, own_rooms = trial, {way: room[at] for way, room in rooms.items()}
                if at in self._restless:
                    job.rooms = own_rooms
                else:
                    conclude(trial, probes.hoist, own_rooms)

    def _notices(
        self, read: Reader, figures: dict[str, float], is_held: list[bool]
    ) -> list[list[Notice]]:
        """Those that a check reads. It words the loss of a load itself."""
        found: list[list[Notice]] = [[] for _ in self.jobs]
        for code, applies, fields in conditions(
            self.probes, read, figures, cast(bool, np.array(is_held))
        ):
            for at, does in enumerate(self._each(applies)):
                if does:
                    own = {name: _of_case(value, at) for name, value in fields.items()}
                    found[at].append(notice(code, **own))
        return found
