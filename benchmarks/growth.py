"""How the cost grows with pads, masses, simulated time and cases."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

import dynsim
from benchmarks import crane
from benchmarks.measuring import CASES, best_times, duration, table
from dynsim.studies.sweep.sweeping import sweep

Call = Callable[[], object]


def _stop(source: object, overrides: dict[str, object]) -> Call:
    scenario = dynsim.load_scenario(source, overrides)
    return lambda: dynsim.simulate(scenario)


def _pads(count: int) -> Call:
    overrides = {"brakes.main.pads": count // 2, "brakes.main.pad_length": None}
    return _stop(CASES / "drawworks-band.toml", overrides)


def _masses(count: int) -> Call:
    return _stop("deep-hoist", {"rope.masses": count, "stop.settle_time": "0 s"})


def _seconds(time: int) -> Call:
    """With no damping the load bounces on, so the steps stay as short as they began."""
    undamped = {f"{link}.damping": None for link in ("coupling", "gearbox", "rope")}
    limits = {"stop.settle_time": f"{time} s", "stop.time_limit": f"{time + 1} s"}
    return _stop(crane.FILE, {**undamped, **limits, "brakes.service.torque": "900 N*m"})


def _cases(count: int) -> Call:
    scenario = crane.scenario()
    return lambda: sweep(scenario, {"load.mass": f"12 t:12.5 t:{count}"}, workers=1)


def measure(quick: bool) -> Iterator[str]:
    studies: list[tuple[str, Callable[[int], Call], Sequence[int]]] = [
        ("pads of a rigid band", _pads, (8, 32, 128, 512)),
        ("masses in each rope of `deep-hoist`", _masses, (5, 10, 20, 40)),
        ("simulated seconds, undamped crane", _seconds, (2, 8, 32, 128)),
        ("cases in a sweep, one thread", _cases, (10, 100, 1000, 10_000)),
    ]
    rows = []
    for name, make, sizes in studies:
        sizes = sizes[:3] if quick else sizes
        times = best_times([make(size) for size in sizes], 1 if quick else 4)
        power = np.log(times[-1] / times[-2]) / np.log(sizes[-1] / sizes[-2])
        costs = (f"{size:,}: {duration(time)}" for size, time in zip(sizes, times, strict=True))
        rows.append([name, "; ".join(costs), f"{power:.2f}"])
    yield table(["size", "cost", "power, between the last two"], rows)
