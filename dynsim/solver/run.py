"""One run: `solve_ivp` for each smooth stretch, and the mode switch between them."""

import math
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from dynsim.errors import InputError, SolverError
from dynsim.kernels.data import codes
from dynsim.kernels.entries import reset_machine, switch_modes, write_rates
from dynsim.kernels.integration.stepper import PACE_STEPS, STIFF_RATE
from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.packing import Packed
from dynsim.solver.methods import CompiledStepper, scipy_method

MAX_HISTORY_BYTES = 2e9
EXPLICIT_METHODS = ("RK45", "RK23")  # of those that feed a vibration when their step is long
STIFF_METHOD = "Radau"
# A long first step passes over the ringing that each event starts in a very stiff link.
STIFF_FIRST_STEP = 5e-3
# A stiff method is on trial for this many steps, and kept if they are this long on average.
TRIAL_STEPS = 400
WORTHWHILE_STEP = 2e-4
# So that no run hangs: steps allowed at the start, and for each simulated second.
COMPILED_BUDGET = 1e7, 3e6
SCIPY_BUDGET = 5e4, 2e5
REFINEMENTS, REFINEMENT = 2, 30.0
_SPARE_ROWS = 64
_HUGE_RATE = 1e30


class _NotFinite(Exception):
    """A rate is NaN or infinite; scipy's methods would loop on it."""


class Run:
    """A packed chain on its way from time 0 to an outcome."""

    def __init__(self, packed: Packed, method: str = "auto") -> None:
        self.packed, self.record, self.chosen = packed, packed.record, method
        rows = self.record.table("vectors")
        count = self.record["state_count"]
        self.state: Floats = rows[codes.STATE, :count]
        self.scale: Floats = rows[codes.SCALE, :count]
        self.basis: Floats = self.record.table("basis")

        # Memory that is never written costs nothing, so the history is sized for the time limit.
        self._samples = 0
        width = len(packed.columns) + 1
        if packed.columns:
            limit, step = self.record["time_limit"], self.record["output_step"]
            self._samples = math.ceil(limit / step)
            if (size := 8.0 * self._samples * width) > MAX_HISTORY_BYTES:
                keys = ("solver.output_step", "stop.time_limit")
                if not self.record["stop.is_hoist"]:
                    keys = ("output_step", "duration")
                raise InputError(
                    f"the histories could take {size / 1e9:.3g} GB, and the limit is "
                    f"{MAX_HISTORY_BYTES / 1e9:g} GB; raise {keys[0]} ({step:g} s) or "
                    f"lower {keys[1]} ({limit:g} s)"
                )
        self.history: Floats = np.empty((0, width))
        self._grow_history(_SPARE_ROWS)
        self._reset()

    def _reset(self) -> None:
        self.method = "compiled" if self.chosen == "auto" else self.chosen
        self.events: list[tuple[float, str, str, float]] = []
        self.impacts: list[Any] = []
        self.scipy_steps = 0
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
        record, start = self.record, self.state.copy()
        outcome = self._run()
        for _ in range(REFINEMENTS):
            if not record["energy.is_doubtful"]:
                break
            record.set(tolerance=max(record["tolerance"] / REFINEMENT, 1e-13))
            self._reset()
            self.state[:] = start
            outcome = self._run()
        return outcome

    def _run(self) -> str:
        record = self.record
        switches = 0
        while True:
            switches += 1
            if self._samples and self._samples + switches >= len(self.history):
                self._grow_history(2 * switches)
            switch_modes(record.array, self.history)
            self._collect_events()
            self.collect()
            while record["status"] == codes.RUNNING and not record["at_event"]:
                self._integrate()
            if record["status"] != codes.RUNNING:
                break
        if record["status"] not in codes.OUTCOMES:
            raise SolverError(self._failure())
        return codes.OUTCOMES[record["status"]]

    @property
    def rows(self) -> Floats:
        return self.history[: self.record["row_count"]]

    @property
    def warnings(self) -> list[str]:
        if not (self.is_stiff and self.scipy_steps and self.chosen in ("auto", STIFF_METHOD)):
            return []
        return [
            f"A very stiff or light link sent this run to {STIFF_METHOD}, which may step over that "
            "link's ringing and so understate its peak force by up to half; give it a real "
            "stiffness and inertia, or make it rigid."
        ]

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
        """Take the kernels' impact log. True if the present call of `solve_ivp` should end."""
        record = self.record
        if count := record["impact_count"]:
            self.impacts.append(record.table("impacts")[:count].copy())
            record.set(impact_count=0)
        return bool(record["at_event"] or record["status"] != codes.RUNNING)

    def count_scipy_step(self) -> None:
        self.scipy_steps += 1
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
        record = self.record
        span = record["time"], record["next_time"]
        options: dict[str, Any] = {"method": CompiledStepper}
        # scipy's methods cannot cross a gap of a few roundings between two scheduled switches.
        if self.method != "compiled" and span[1] - span[0] > 1e-12 * (1 + span[0]):
            tolerance = record["tolerance"] * min(
                1.0, math.sqrt(codes.ERROR_STATES / len(self.state))
            )
            options = {"method": scipy_method(self.method), "max_step": record["max_step"]}
            options.update(rtol=max(tolerance, 3e-14), atol=tolerance * self.scale)
            if self.method in EXPLICIT_METHODS or record["has_elastic_band"]:
                options["max_step"] = min(record["max_step"], record["ringing_step"])
            elif self.method == STIFF_METHOD and self.is_stiff:
                options["first_step"] = min(STIFF_FIRST_STEP, span[1] - span[0])
        try:
            # No `t_eval` points are asked for: the kernels write the history themselves.
            if options["method"] is CompiledStepper:
                solve_ivp(self.rates, span, self.state, t_eval=(), run=self, **options)
            else:
                with np.errstate(all="ignore"):  # a step that overflows is only rejected
                    solve_ivp(self.rates, span, self.state.copy(), t_eval=(), run=self, **options)
        except _NotFinite:
            return
        if record["status"] == codes.STIFF:
            self._meet_stiffness()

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

    def _collect_events(self) -> None:
        if count := self.record["event_count"]:
            for time, kind, part, direction in self.record.table("events")[:count].tolist():
                self.events.append(
                    (time, codes.EVENT_NAMES[kind], self.packed.labels[part], direction)
                )
            self.record.set(event_count=0)

    def _grow_history(self, spare: int) -> None:
        rows = self.rows
        self.history = np.empty((self._samples + spare, rows.shape[1]))
        self.history[: len(rows)] = rows
        self.record.set(row_capacity=len(self.history))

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
