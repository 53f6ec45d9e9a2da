"""Two workers against one, and a million cases."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import crane
from benchmarks.measuring import (
    at_least,
    duration,
    number,
    run_dynsim,
    table,
    targets,
    under,
)
from dynsim.studies.sweep.sweeping import sweep

VARY = {"load.mass": "±20 %", "brakes.service.torque": "normal(450 N*m, 3 %)"}
LINEAR = 1.15  # cost of a further case in the largest sweep, over that in the one before


def _wall_and_processor_time(workers: int, samples: int) -> tuple[float, float]:
    scenario = crane.scenario()
    wall, processor = time.perf_counter(), time.process_time()
    sweep(scenario, VARY, samples=samples, workers=workers)
    return time.perf_counter() - wall, time.process_time() - processor


def measure(quick: bool) -> Iterator[str]:
    samples = 10_000 if quick else 50_000
    _wall_and_processor_time(1, 2)  # to warm up
    rounds = [
        [_wall_and_processor_time(workers, samples) for workers in (1, 2)]
        for _ in range(1 if quick else 5)
    ]
    one, two = (min(times) for times in zip(*rounds, strict=True))
    yield table(
        ["workers", f"{samples:,} cases", "cores kept busy", "processor time for each case"],
        (
            [workers, duration(wall), number(processor / wall), duration(processor / samples)]
            for workers, (wall, processor) in enumerate((one, two), 1)
        ),
    )
    counts = [1000, 10_000, 50_000] if quick else [10_000, 100_000, 1_000_000]
    options = [word for key, text in VARY.items() for word in ("--vary", f"{key}={text}")]
    options += ["--set", "stop.settle_time=0 s", "--limit", "braking_time <= 0.7 s"]
    runs, sizes = [], []
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "sweep.h5")
        for count in counts:
            runs.append(run_dynsim("sweep", crane.FILE, *options, "--samples", count, "-o", output))
            sizes.append(output.stat().st_size / 1e6)
    further = [
        (runs[place].seconds - runs[place - 1].seconds) / (counts[place] - counts[place - 1])
        for place in (1, 2)
    ]
    yield table(
        ["cases", "whole command", "each further case", "peak memory", "file"],
        (
            [
                f"{count:,}",
                duration(run.seconds),
                duration(each) if each else "",
                f"{number(run.megabytes)} MB",
                f"{number(size)} MB",
            ]
            for count, run, each, size in zip(counts, runs, [0.0, *further], sizes, strict=True)
        ),
    )
    most = f"{counts[-1]:,} cases"
    yield targets(
        [
            at_least(f"two workers against one, {samples:,} cases", one[0] / two[0], 1.7),
            under(f"memory of {most}", runs[-1].megabytes, 500, "MB"),
            under(
                f"a further case, to {most} over before", further[1] / further[0], LINEAR, "times"
            ),
        ]
    )
