"""`check` and `size` of the slow bundled machines, beside the second release."""

import json
import statistics
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import (
    ROOT,
    SECOND_RELEASE,
    at_least,
    duration,
    number,
    released_source,
    run_python,
    table,
    targets,
)

CHECKED = (
    *("crane-inverter", "inclined-hoist", "deep-hoist", "koepe-winder", "drawworks-trip"),
    *("grab-crane", "drawworks-life"),
)
SIZED = (
    *("drawworks-even", "lift", "crane-inverter", "inclined-hoist", "deep-hoist", "koepe-winder"),
    *("drawworks-trip", "grab-crane", "drawworks-worn"),
)
_TIMING = """
import json, time, dynsim
study, name, cores = %r
if cores:
    import dynsim.studies.cores
    dynsim.studies.cores.core_count = lambda: cores
dynsim.check("gearmotor-hoist")
began = time.process_time(), time.perf_counter()
found = getattr(dynsim, study)(name)
times = time.process_time() - began[0], time.perf_counter() - began[1]
answer = found.stops if study == "check" else [[x.low, x.high] for x in found.ranges]
print(json.dumps([*times, [found.verdict, answer]]))
"""


class _Timed(NamedTuple):
    processor: float
    wall: float
    answer: list[object]  # the verdict, and a check's stops or a sizing's ranges


def _timed(study: str, name: str, cores: int = 0, source: Path = ROOT) -> _Timed:
    return _Timed(*json.loads(run_python(_TIMING % ((study, name, cores),), source=source).output))


def measure(quick: bool) -> Iterator[str]:
    studies = [("check", name) for name in (CHECKED[:2] if quick else CHECKED)]
    studies += [] if quick else [("size", name) for name in SIZED]
    rows, gains, sharing = [], [], []
    with released_source(SECOND_RELEASE) as released, ThreadPoolExecutor(2) as cores:
        pairs = [
            [cores.submit(_timed, *each, source=released), cores.submit(_timed, *each, 1)]
            for each in studies
        ]
        singles = [[each.result() for each in pair] for pair in pairs]
    for (study, name), (old, one) in zip(studies, singles, strict=True):
        if (two := _timed(study, name, 2)).answer != one.answer:
            raise RuntimeError(f"{study} {name} depends on the number of cores")
        gains.append(old.processor / one.processor)
        sharing.append(one.processor / two.wall)
        stops = f"{old.answer[1]:,}; {one.answer[1]:,}" if study == "check" else ""
        times = map(duration, (old.processor, one.processor, two.processor, two.wall))
        rows.append([f"`{study} {name}`", stops, *times, *map(number, (gains[-1], sharing[-1]))])
    header = ["", "stops, then and now", SECOND_RELEASE, "one core", "two cores", "their wall time"]
    yield table([*header, "times as fast on one core", "gain in wall time from two"], rows)
    mean = statistics.geometric_mean
    yield targets(
        [
            at_least(f"against {SECOND_RELEASE}, geometric mean", mean(gains), 4),
            at_least("two cores against one, geometric mean", mean(sharing), 1.6),
        ]
    )
