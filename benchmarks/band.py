"""The elastic band with heat: against scipy's methods, by its number of pads, and its size."""

import contextlib
import functools
import json
import signal
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import dynsim
from benchmarks.measuring import (
    at_least,
    best_times,
    duration,
    number,
    run_dynsim,
    table,
    targets,
    under,
)
from dynsim.kernels.entries import write_rates
from dynsim.model.hoist.assembly import Hoist
from dynsim.solver.run import Run
from dynsim.studies.stop.probes import StopProbes

SCENARIO = "drawworks-worn"
STOCK_METHODS = ("RK45", "RK23", "DOP853", "LSODA", "BDF", "Radau")
LINEAR = 1.1  # the power of the pad count that the cost may follow; 2 would be quadratic
# A flywheel keeps the rims sliding through most of ten seconds; a heavier load would fade away.
LONG_STOP = (
    "load.mass=50 t",
    "drum.inertia=40000 kg*m^2",
    "stop.time_limit=10 s",
    "stop.settle_time=10 s",
)


class _Slower(BaseException):
    """A method has used more time than the best one so far."""


@contextlib.contextmanager
def _at_most(seconds: float) -> Iterator[None]:
    def give_up(*_: object) -> None:
        raise _Slower

    earlier = signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, earlier)


def _rate_call(pads: int) -> Callable[[], object]:
    """One evaluation of the rates, while the pads slide under full force."""
    overrides: dict[str, Any] = {"pads": pads // 2, "pad_length": None, "missing_pads": None}
    overrides.update(delay="0 s", rise_time="0 s")
    overrides = {f"brakes.main.{key}": value for key, value in overrides.items()}
    scenario = dynsim.load_scenario(SCENARIO, {**overrides, "stop.time_limit": "50 ms"})
    run = Run(StopProbes(Hoist(scenario)).packed, "compiled")
    run.finish()
    state = run.state.copy()
    return functools.partial(write_rates, run.record.array, 0.05, state, np.empty_like(state))


def _methods(quick: bool) -> tuple[str, list[list[str]]]:
    scenario = dynsim.load_scenario(SCENARIO, {"stop.time_limit": "0.3 s"} if quick else None)
    ours = dynsim.simulate(scenario).summary
    (cost,) = best_times([lambda: dynsim.simulate(scenario)], 1 if quick else 2)
    rows, best = [["compiled", duration(cost), ""]], 0.0
    for method in STOCK_METHODS:
        began = time.process_time()
        try:
            with _at_most(best):  # 0 is no limit
                summary = dynsim.simulate(scenario, method=method).summary
        except _Slower:
            rows.append([method, f"over {duration(best)}", ""])
        except dynsim.SolverError:
            rows.append([method, "gave up", ""])
        else:
            best = time.process_time() - began
            difference = abs(summary.peak_travel / ours.peak_travel - 1)
            rows.append([method, duration(best), f"{difference:.1e}"])
    header = ["method", f"{number(ours.end_time)} simulated seconds", "travel differs by"]
    return table(header, rows), [
        at_least("against the best SciPy solver", best / cost, 5),
    ]


def measure(quick: bool) -> Iterator[str]:
    text, verdicts = _methods(quick)
    yield text

    pads = [22, 44, 88] if quick else [22, 44, 88, 176, 352]
    times = best_times([_rate_call(count) for count in pads], 2 if quick else 30)
    further = np.diff(times) / np.diff(pads)
    yield table(
        ["pads", *map(str, pads)],
        [
            ["one rate call", *map(duration, times)],
            ["each further pad", "", *(f"{number(each * 1e9)} ns" for each in further)],
        ],
    )
    # Single differences swing with how the pads fill vector lanes, so the larger sizes are fitted.
    power = np.polyfit(np.log(pads[-3:]), np.log(times[-3:]), 1)[0]
    verdicts.append(under("power of the pad count in a rate call", power, LINEAR, ""))

    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "stop.h5")
        settings = [word for setting in LONG_STOP for word in ("--set", setting)]
        run = run_dynsim("run", SCENARIO, *settings, "-o", output, "--json")
        size = output.stat().st_size / 1e6
    stop = f"a {number(json.loads(run.output)['end_time'])} s stop"
    verdicts.append(under(f"memory of {stop}", run.megabytes, 500, "MB"))
    verdicts.append(under(f"file of {stop}", size, 50, "MB"))
    yield targets(verdicts)
