"""One run, from time 0 to its outcome."""

import contextlib
import functools
import math
import threading
import weakref
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dynsim.errors import SolverError
from dynsim.kernels.data import codes
from dynsim.kernels.entries import advance_machine, reset_machine, sum_up, switch_modes, write_rates
from dynsim.kernels.integration.stepper import PACE_STEPS, STIFF_RATE
from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.packed import Packed
from dynsim.model.record import Record
from dynsim.notices import Notice
from dynsim.solver.history import History
from dynsim.solver.law_errors import law_error
from dynsim.watching import tell_watcher

EXPLICIT_METHODS = ("RK45", "RK23")  # of those that feed a vibration when their step is long
STIFF_METHOD = "Radau"
IMPLICIT_METHODS = (STIFF_METHOD, "BDF")
# A long first step passes over the ringing that each event starts in a very stiff link.
STIFF_FIRST_STEP = 5e-3
# A stiff method is on trial for this many steps, and kept if they are this long on average.
TRIAL_STEPS = 400
WORTHWHILE_STEP = 2e-4
# So that no run hangs: steps allowed at the start, and for each simulated second.
COMPILED_BUDGET = 1e7, 3e6
SCIPY_BUDGET = 5e4, 2e5
REFINEMENTS, REFINEMENT = 2, 30.0
_HUGE_RATE = 1e30
# The cost of a run, in about the seconds that it takes. It is counted and not timed, so that what
# is decided by it is the same on any computer.
COST_OF_RUN, COST_OF_BODY, COST_OF_EVENT = 1e-3, 5e-5, 10.0  # the last in steps
COST_OF_STATE_STEP, COST_OF_SCIPY_STEP = 1.3e-8, 5e-4
COST_OF_MATRIX_ENTRY = 3e-7  # in a step of an implicit method
# scipy's methods hold the interpreter's lock anyway, and LSODA is not safe in two threads.
_ONE_AT_A_TIME = threading.Lock()


def solve_ivp(*arguments: object, **options: object) -> object:
    """scipy's. It takes a third of a short command to import, and rating a brake takes no step."""
    import scipy.integrate

    return scipy.integrate.solve_ivp(*arguments, **options)


class _NotFinite(Exception):
    """A rate is NaN or infinite; scipy's methods would loop on it."""


def _cost_of_steps(record: Record) -> float:
    # The steps that damping spares count too, so that a budget buys the same search sooner.
    looks = record["steps"] + record["spared_steps"]
    looks += record["row_count"] / 7 + COST_OF_EVENT * record["switches"]
    return float(COST_OF_STATE_STEP * looks * (record["state_count"] + codes.STEP_OVERHEAD))


def cost_of_run(record: Record) -> float:
    """Of one that the compiled stepper has finished."""
    return _cost_of_steps(record) + COST_OF_RUN + COST_OF_BODY * int(record["body_count"])


class Run:
    """A packed chain on its way from time 0 to an outcome."""

    def __init__(self, packed: Packed, method: str = "auto") -> None:
        self.packed, self.record, self.chosen = packed, packed.record, method
        rows = self.record.table("vectors")
        count = self.record["state_count"]
        self.state: Floats = rows[codes.STATE, :count]
        self.all_states: Floats = rows[codes.STATE, : self.record["slow_end"]]
        self.scale: Floats = rows[codes.SCALE, :count]
        self.basis: Floats = self.record.table("basis")

        self.cost = 0.0
        self.history = History(packed)
        self._reset()

    def _reset(self) -> None:
        self.method = "compiled" if self.chosen == "auto" else self.chosen
        self.events: list[tuple[float, str, str, float]] = []
        self.impacts: list[NDArray[np.void]] = []
        self.scipy_steps, self._scipy_cost = 0, 0.0
        self._trial: tuple[int, float] | None = None
        self._next_trial = 0.0
        reset_machine(self.record.array)
        self.is_stiff = self.record["fastest_rate"] > STIFF_RATE
        if self.is_stiff:
            self._meet_stiffness()

    def finish(self) -> str:
        """Run to the end, and return the outcome.

        A stop that dissipates little of its energy can miss the balance at a tolerance that does
        for others; it is then run again, tighter.
        """
        record = self.record
        self._pause_at(math.inf)
        outcome = self._run()
        for _ in range(REFINEMENTS):
            if not record["energy.is_doubtful"]:
                break
            record.set(tolerance=max(record["tolerance"] / REFINEMENT, 1e-13))
            self._reset()
            self.all_states[:] = self.start
            outcome = self._run()
        return outcome

    def _pause_at(self, time: float) -> None:
        if not self.record["switches"]:
            self.start = self.all_states.copy()
        self.record.set(pause_time=time, pauses=self.record["pauses"] + 1)

    def _run(self) -> str:
        record = self.record
        record.set(at_event=True)
        while record["status"] == codes.RUNNING:
            if record["at_event"]:
                self._switch()
            else:
                self._integrate()
        self.cost += cost_of_run(record) + self._scipy_cost
        if record["status"] not in codes.OUTCOMES:
            raise self._error()
        return codes.OUTCOMES[record["status"]]

    @property
    def stepping_cost(self) -> float:
        """Of the steps so far, since the last start from time 0."""
        return _cost_of_steps(self.record) + self._scipy_cost

    def _switch(self) -> None:
        self.history.make_room(self.record["row_count"] + 1)
        switch_modes(self.record.array, self.history.array)
        self.collect()

    def run_to(self, time: float) -> None:
        """Go on to that time, with any inputs that have changed, and then pause."""
        record = self.record
        self._pause_at(time)
        self._switch()
        while record["status"] == codes.RUNNING and (record["at_event"] or record["time"] < time):
            if record["at_event"]:
                self._switch()
            elif self.method == "compiled":  # solve_ivp would cost more than a short step does
                self.history.make_room(record["wanted_rows"])
                advance_machine(record.array, self.history.array, True)
                self.collect()
                if record["status"] == codes.STIFF:
                    self._meet_stiffness()
            else:
                self._integrate()
        if record["status"] >= codes.CHATTER:
            raise self._error()

    def sum_up(self) -> None:
        """Give a paused run the sums that a finished one has. It can still go on."""
        pads, probes = self.record.table("pads"), self.record.table("probes")
        kept = pads["touching"].copy(), probes["contact_high"].copy()
        sum_up(self.record.array)
        pads["touching"], probes["contact_high"] = kept

    @property
    def rows(self) -> Floats:
        return self.history.rows

    @property
    def warnings(self) -> list[Notice]:
        if not (self.is_stiff and self.scipy_steps and self.chosen in ("auto", STIFF_METHOD)):
            return []
        words = (
            "A very stiff or light link sent this run to {name}, which may step over that "
            "link's ringing and so understate its peak force by up to half; give it a real "
            "stiffness and inertia, or make it rigid."
        )
        return [Notice("stiff", words, name=STIFF_METHOD)]

    def rates(self, time: float, state: Floats) -> Floats:
        rate = np.empty(len(state))
        failed_index = write_rates(self.record.array, time, np.ascontiguousarray(state), rate)
        if failed_index < 0:
            return rate
        # A step that is too long may overflow on its way; a huge rate gets it rejected.
        failed_index = write_rates(self.record.array, self.record["time"], self.state, rate)
        if failed_index >= 0:
            self.record.set(status=codes.NOT_FINITE, failed_index=failed_index)
            raise _NotFinite
        return np.full(len(state), _HUGE_RATE)

    def collect(self) -> bool:
        """Take the kernels' logs. True if the present call of `solve_ivp` should end."""
        record = self.record
        tell_watcher(record["time"])
        if count := record["event_count"]:
            for time, kind, part, way in record.table("events")[:count].tolist():
                self.events.append((time, codes.EVENT_NAMES[kind], self.packed.labels[part], way))
            record.set(event_count=0)
        if count := record["impact_count"]:
            self.impacts.append(record.table("impacts")[:count].copy())
            record.set(impact_count=0)
        return bool(record["at_event"] or record["status"] != codes.RUNNING)

    def count_scipy_step(self) -> None:
        self.scipy_steps += 1
        entries = len(self.state) ** 2 if self.method in IMPLICIT_METHODS else 0
        self._scipy_cost += COST_OF_SCIPY_STEP + COST_OF_MATRIX_ENTRY * entries
        time = self.record["time"]
        if self._trial is not None and self.scipy_steps >= self._trial[0] + TRIAL_STEPS:
            if time - self._trial[1] < TRIAL_STEPS * WORTHWHILE_STEP:
                # The fast motion is real and must be followed, which compiled code does best.
                self.method, self._trial = "compiled", None
                self._next_trial = 3 * self.record["steps"] + 10 * PACE_STEPS
                self.record.set(at_event=True)
            else:
                self._trial = self.scipy_steps, time
        if self.scipy_steps > SCIPY_BUDGET[0] + SCIPY_BUDGET[1] * time:
            self.record.set(status=codes.TOO_SLOW, failed_index=self.fastest_state())

    def fastest_state(self) -> int:
        """The state whose rate reacts most to a small nudge: the one that limits the step."""
        time, state = self.record["time"], self.state.copy()
        nudge = np.cos(np.arange(len(state)) ** 2.0)
        base = self.rates(time, state)
        for _ in range(6):
            nudge = (self.rates(time, state + 1e-9 * self.scale * nudge) - base) / self.scale
            nudge /= np.abs(nudge).max() or 1.0
        return int(np.abs(nudge).argmax())

    def _integrate(self) -> None:
        from dynsim.solver.methods import CompiledStepper

        record = self.record
        span = record["time"], record["next_time"]
        # scipy's methods cannot cross a gap of a few roundings between two scheduled switches.
        if self.method == "compiled" or span[1] - span[0] <= 1e-12 * (1 + span[0]):
            span = span[0], record["time_limit"]
            self._solve(span, {"method": CompiledStepper})
        else:
            # A step that overflows is only rejected.
            with _ONE_AT_A_TIME, np.errstate(all="ignore"), contextlib.suppress(_NotFinite):
                self._solve(span, self._scipy_options(span[1] - span[0]))
        if record["status"] == codes.STIFF:
            self._meet_stiffness()

    def _solve(self, span: tuple[float, float], options: dict[str, Any]) -> None:
        # A scipy solver refers to itself, and so lives until the next garbage collection. It
        # gets only a weak hold on the run, whose record takes tens of MB of address space.
        run = weakref.proxy(self)
        # No `t_eval` points are asked for: the kernels write the history themselves.
        rates = functools.partial(Run.rates, run)
        solve_ivp(rates, span, self.state.copy(), t_eval=(), run=run, **options)

    def _scipy_options(self, duration: float) -> dict[str, Any]:
        from dynsim.solver.methods import scipy_method

        record = self.record
        tolerance = record["tolerance"] * min(1.0, math.sqrt(codes.ERROR_STATES / len(self.state)))
        options = {"method": scipy_method(self.method), "max_step": record["max_step"]}
        options.update(rtol=max(tolerance, 3e-14), atol=tolerance * self.scale)
        if self.method in EXPLICIT_METHODS or record["has_elastic_band"]:
            options["max_step"] = min(record["max_step"], record["ringing_step"])
        elif self.method == STIFF_METHOD and self.is_stiff:
            options["first_step"] = min(STIFF_FIRST_STEP, duration)
        return options

    def _meet_stiffness(self) -> None:
        record = self.record
        status = codes.RUNNING
        # An elastic band's impacts must be followed, so no stiff method can take long steps.
        may_try = self.chosen == "auto" and not record["has_elastic_band"]
        if may_try and record["steps"] >= self._next_trial:
            self.method, self._trial = STIFF_METHOD, (self.scipy_steps, record["time"])
        elif record["steps"] > COMPILED_BUDGET[0] + COMPILED_BUDGET[1] * record["time"]:
            status = codes.TOO_SLOW
        record.set(status=status)

    def _error(self) -> Exception:
        return law_error(self.packed) or SolverError(self._failure())

    def _failure(self) -> str:
        status, failed_index = self.record["status"], self.record["failed_index"]
        when = f"the solver gave up at {self.record['time']:.6g} s"
        if status == codes.CHATTER:
            return (
                f"{when}: {self.packed.labels[failed_index]} chatters, changing state without end; "
                "give that part some damping or elasticity"
            )
        part = self.packed.owner(failed_index)
        if status == codes.NOT_FINITE:
            return (
                f"{when}: the motion of {part} is no longer finite; check the values of that part"
            )
        return (
            f"{when}: {part} moves too fast to follow; make its link rigid by leaving out the "
            "stiffness, or give it more inertia or damping"
        )
