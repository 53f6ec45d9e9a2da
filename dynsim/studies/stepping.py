"""A hoist that is stepped under the user's own controller."""

import copy
import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from dynsim.casewise import or_default
from dynsim.errors import InputError
from dynsim.kernels.data import codes
from dynsim.model.brakes.mounting import brake_signal, start_from
from dynsim.model.hoist.assembly import Hoist
from dynsim.model.parts import Contact, Controller, Drive
from dynsim.model.record import slot
from dynsim.notices import Notice
from dynsim.output.outcomes import CONTROLLED
from dynsim.result.result import Result
from dynsim.scenario.loading import Source, load_hoist
from dynsim.sections.fields import suggestion
from dynsim.solver.run import Run
from dynsim.studies.simulate import stop_result
from dynsim.studies.stop.finishing import so_far
from dynsim.studies.stop.histories import plan_histories
from dynsim.studies.stop.probes import StopProbes
from dynsim.studies.stop.warnings import CUT_SHORT, NOT_CONVERGED, notice
from dynsim.text.reading import quoted

# Only the name says whether it is an array, so a checker lets it be used as either.
Reading: TypeAlias = float | Any
SHORTEST_STEP, LONGEST_RUN = 1e-7, 1e6  # s
_POWER_LOST = (
    "The power fails at {time:s}. From then on, no input reaches the motor or the brakes that a "
    "power loss sets or releases."
)
_TOO_SOON = (
    "The run ends before the load has had time to bounce, so later peaks may be missing; take more "
    "steps."
)


class _Input(NamedTuple):
    part: Contact | Drive
    least: float
    most: float


class Simulation:
    """A hoist in steady motion at time 0, which advances only as far as you step it.

    `hoist["load/speed"]` is the present value of any history, in SI. Each part follows its own
    timing until you give it an input. `method` overrides the scenario's `solver.method`.
    """

    def __init__(self, scenario: Source, *, method: str | None = None) -> None:
        self._scenario = load_hoist(scenario, {"solver.method": method} if method else None)
        hoist = Hoist(self._scenario, is_stepped=True)
        self._probes = StopProbes(hoist)
        self._plan = plan_histories(self._probes)
        self._plan.start(self._probes.packed)
        self._record = self._probes.packed.record
        self._record.set(**{"stop.is_stepped": True, "time_limit": 2 * LONGEST_RUN})
        self._run = Run(self._probes.packed, self._scenario.solver.method)
        self._entries = {entry[0]: entry for entry in self._plan.entries}
        self._inputs = {f"brakes.{n}.level": _Input(p, 0.0, 1.0) for n, p in hoist.brakes.items()}
        if hoist.motor is not None:
            limit = (hoist.scenario.drive and hoist.scenario.drive.torque_limit) or math.inf
            self._inputs["motor.torque"] = _Input(hoist.motor, -limit, limit)
        self._taken: dict[str, int] = {}  # the slot of each input that has been given
        faults = hoist.scenario.faults.values()
        self._loss = min((f.time for f in faults if f.type == "power-loss"), default=math.inf)
        self._set_by_loss = {
            f"brakes.{name}.level": brake
            for name, brake in hoist.scenario.brakes.items()
            if brake.power_loss_response == "sets"
        }
        self._has_started = False
        self._at_start: Run | None = None
        self._rounding = 0.0  # left over from adding up the steps

    @property
    def time(self) -> float:
        """From the start [s]."""
        return float(self._record["time"])

    @property
    def is_over(self) -> bool:
        """True once the load has reached an end of its travel. No step can follow."""
        return bool(self._record["status"] != codes.RUNNING)

    @property
    def inputs(self) -> list[str]:
        """The names that `step` takes."""
        return list(self._inputs)

    @property
    def names(self) -> list[str]:
        """The histories that can be read."""
        return ["time", *self._entries]

    def __getitem__(self, name: str) -> Reading:
        """A number or, for a brake's pads, an array by band and pad."""
        if name == "time":
            return self.time
        if name not in self._entries:
            raise KeyError(
                f"there is no history {quoted(str(name))}; {suggestion(str(name), self.names)}"
            )
        run = self._run if self._has_started else self._preview()
        _, columns, _, _, factor, bands = self._entries[name]
        row = run.history.array[run.record["row_count"] - 1]
        return (
            (row[columns] * factor).reshape(bands, -1) if bands else float(row[columns[0]] * factor)
        )

    def _preview(self) -> Run:
        """Time 0, in a run of its own, since the first inputs may yet undo what happens then."""
        if self._at_start is None:
            probes = StopProbes(self._probes.hoist)
            plan_histories(probes).start(probes.packed)
            self._at_start = Run(probes.packed, "compiled")
            self._at_start.run_to(0.0)
        return self._at_start

    def step(self, duration: float, inputs: Mapping[str, float] | None = None) -> None:
        """Advance by `duration` [s].

        `inputs` sets "brakes.NAME.level", from 0 to 1, and "motor.torque" [N m, lifting positive].
        An input acts at once, and stays until you change it. It replaces that part's delay, rise,
        trigger and controller; a fault of the scenario still acts on the part.
        """
        if self.is_over:
            raise InputError(
                f"the load reached the end of its travel at {self.time:.6g} s, so no step can "
                "follow; test is_over in your loop, and then call result()"
            )
        now = self.time
        if not (isinstance(duration, Real) and SHORTEST_STEP <= duration <= LONGEST_RUN - now):
            raise InputError(
                f"a step lasts at least {SHORTEST_STEP:g} s, and all steps together last at most "
                f"{LONGEST_RUN:g} s; got {duration!r}"
            )
        if inputs is not None:
            self._set(inputs)
        # Rounding keeps a hundred steps of 0.01 s from ending just short of 1 s.
        exact = now + self._rounding + float(duration)
        end = float(f"{exact:.14g}")
        self._rounding = exact - end if abs(exact - end) > 4 * math.ulp(end) else 0.0
        self._has_started = True
        if now < self._loss <= end:
            self._run.run_to(self._loss)
            self._lose_power()
        self._run.run_to(end)

    def _lose_power(self) -> None:
        """No controller can keep a brake open then. It closes from its level, in its own time."""
        for name in self._set_by_loss.keys() & self._taken.keys():
            signal = brake_signal(self._set_by_loss[name].model_copy(update={"deceleration": None}))
            start_from(signal, self._record.floats[self._taken[name]])
            packed, own = self._probes.packed, self._inputs[name].part.signal
            signal.cut_time, signal.cut_factor = own.cut_time, own.cut_factor
            signal.rise_time = or_default(signal.rise_time, signal.curve[-1][0])
            fields = packed.fields(signal) | {"idle_level": signal.idle_level}
            self._record.put("signals", packed.signals[own], fields | {"command_time": self._loss})

    def _set(self, inputs: Mapping[str, float]) -> None:
        if not isinstance(inputs, Mapping):
            raise InputError('give the inputs as a dictionary, such as {"brakes.main.level": 0.5}')
        for name, value in inputs.items():
            if (known := self._inputs.get(name)) is None:
                remedy = suggestion(str(name), self._inputs)
                raise InputError(f"{quoted(str(name))} is not an input of this hoist; {remedy}")
            is_number = isinstance(value, Real | np.bool_) and math.isfinite(value)
            if not (is_number and known.least <= value <= known.most):
                raise InputError(
                    f"{name} = {value!r}: give a number from {known.least:g} to {known.most:g}"
                )
        for name, value in inputs.items():
            if self.time >= self._loss and name in self._set_by_loss:
                continue
            if name not in self._taken:
                self._taken[name] = self._take_over(self._inputs[name].part)
            self._record.floats[self._taken[name]] = float(value)

    def _take_over(self, part: Contact | Drive) -> int:
        """Make a part's signal one point, in force from now. Returns the slot of its level."""
        packed, record, hoist = self._probes.packed, self._record, self._probes.hoist
        index = packed.signals[part.signal]
        point = packed.append("points", {})
        at_once = {"delay": 0.0, "rise_time": 0.0, "time_constant": 0.0, "command_time": self.time}
        record.put("signals", index, {"curve.first": point, "curve.count": 1, **at_once})
        for controller in hoist.assembly.of_type(Controller):
            if controller.signal is part.signal:
                record.put("controllers", packed.index[controller], {"law": codes.NO_CONTROL})
        if part is hoist.motor:
            record.put("drives", packed.index[part], {"law": codes.CONSTANT, "full_torque": 1.0})
        return slot("points", point, "y")

    def result(self) -> Result:
        """The run so far, as a `Result` like that of `simulate`. You can step on afterwards.

        Its outcome is "controlled" if the brakes do not yet hold the load.
        """
        if not self._has_started:
            raise InputError("there is no result before the first step")
        record, run = self._record, copy.copy(self._run)
        run.events, run.impacts = list(run.events), list(run.impacts)
        if not self.is_over:
            run.sum_up()
            run.collect()
        outcome = codes.OUTCOMES[record["status"] or record["stop.verdict"]]
        # Under a user's inputs, a rising speed may be just what was wanted.
        if outcome == "unfinished" or (outcome == "runaway" and self._taken):
            outcome = CONTROLLED
        stop = so_far(self._probes, run, outcome)
        stop.notices = [each for each in stop.notices if each.code not in (CUT_SHORT, "duty")]
        settled = stop.figures["final_stop_time"] + self._probes.hoist.usual_settle_time / 2
        if outcome == "held" and self.time < settled:
            stop.notices.append(Notice(CUT_SHORT, _TOO_SOON))
        if record["may_be_chaotic"]:
            doubt = "step it again with a lower solver.tolerance, and compare"
            stop.notices.append(notice(NOT_CONVERGED, doubt=doubt))
        if self.time >= self._loss:
            stop.notices.append(Notice("power-loss", _POWER_LOST, time=self._loss))
        if "motor.torque" in self._taken:
            stop.figures.pop("drive.release_time", None)
        return stop_result(self._scenario, self._probes, self._plan, run, stop, list(self._taken))
