"""Seeded random machines: the slowest, any that fail, and whether elastic bands converge."""

import itertools
import multiprocessing
import runpy
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import dynsim
from benchmarks.measuring import ROOT, at_most, duration, table, targets
from dynsim.studies.stop import convergence

FIRST_SEED, MACHINES, BANDS = 20_000, 2000, 200
TIGHT = 1e-10
SLOW, RESIDUAL = 5.0, 1e-4
machine = runpy.run_path(str(ROOT / "tests" / "support" / "designed_hoists.py"))["machine"]


class Stop(NamedTuple):
    seconds: float
    summary: Any  # None if the solver gave up

    @property
    def is_doubted(self) -> bool:
        return any("not converged" in text for text in self.summary["warnings"])


def _run(seed: int, tolerance: float | None = None) -> Stop | None:
    """None for a machine that is refused as bad input."""
    began = time.process_time()
    try:
        scenario = dynsim.load_scenario(
            machine(seed), {"solver.tolerance": tolerance} if tolerance else None
        )
        summary = dynsim.simulate(scenario).summary.to_dict()
    except dynsim.InputError:
        return None
    except dynsim.SolverError:
        summary = None
    return Stop(time.process_time() - began, summary)


def _reference(seed: int) -> Stop | None:
    convergence.MOST_COST = 0.0  # its own repeats would only cost time
    return _run(seed, TIGHT)


def _bands(seed: int) -> list[str]:
    return [
        name for name, each in machine(seed)["brakes"].items() if each.get("contact") == "elastic"
    ]


def _agrees(seed: int, usual: Any, tight: Any) -> bool:
    pairs = [
        (usual[key] or 0.0, tight[key] or 0.0, convergence.HEADLINE_ALLOWANCE)
        for key in convergence.HEADLINES
    ]
    for name in _bands(seed):
        forces = (each["brakes"][name]["peak_pad_force"] for each in (usual, tight))
        pairs.append((*forces, convergence.PAD_FORCE_ALLOWANCE))
    is_close = all(abs(first - second) <= part * abs(second) for first, second, part in pairs)
    return is_close and usual["outcome"] == tight["outcome"]


def measure(quick: bool) -> Iterator[str]:
    count, band_count = (100, 10) if quick else (MACHINES, BANDS)
    dynsim.simulate("crane-12t")
    with multiprocessing.get_context("spawn").Pool(2, dynsim.simulate, ["drawworks"]) as pool:
        tried = range(FIRST_SEED, FIRST_SEED + count)
        stops = {
            seed: stop for seed, stop in zip(tried, pool.map(_run, tried, 5), strict=True) if stop
        }
        ended = {seed: stop for seed, stop in stops.items() if stop.summary}
        seeds = list(itertools.islice(filter(_bands, ended), band_count))
        references = pool.map(_reference, seeds, 1)
    times = sorted(stop.seconds for stop in stops.values())
    yield table(
        ["machines run", "median", "9 in 10", "99 in 100", "slowest"],
        [
            [
                f"{len(times):,}",
                *(duration(times[int(part * (len(times) - 1))]) for part in (0.5, 0.9, 0.99, 1)),
            ]
        ],
    )
    agrees = {
        seed: bool(tight and tight.summary and _agrees(seed, ended[seed].summary, tight.summary))
        for seed, tight in zip(seeds, references, strict=True)
    }
    warned = {seed for seed in seeds if ended[seed].is_doubted}
    yield table(
        [f"{len(seeds)} elastic bands", f"agree with a tolerance of {TIGHT:g}", "differ"],
        [
            [name, *(sum(agrees[seed] == way for seed in own) for way in (True, False))]
            for name, own in (("no warning", set(seeds) - warned), ("with a warning", warned))
        ],
    )
    unbalanced = sum(stop.summary["energy_residual"] > RESIDUAL for stop in ended.values())
    yield targets(
        [
            at_most(f"machines that take over {SLOW:g} s", sum(each > SLOW for each in times), 2),
            at_most("machines on which the solver gives up", len(stops) - len(ended), 0),
            at_most(f"machines with an energy residual above {RESIDUAL:g}", unbalanced, 0),
            at_most(
                "bands that differ with no warning",
                sum(not agrees[seed] for seed in set(seeds) - warned),
                0,
            ),
            at_most("bands that agree but have a warning", sum(agrees[seed] for seed in warned), 6),
            at_most("bands with a warning", 100 * len(warned) / len(seeds), 10, "%"),
        ]
    )
