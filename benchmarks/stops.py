"""Whole stops of the bundled machines, beside the first release."""

import json
import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import (
    ROOT,
    at_least,
    duration,
    number,
    released_source,
    run_dynsim,
    run_python,
    table,
    targets,
    under,
)

SWEPT = ("crane-12t", "drawworks", "drawworks-trip", "grab-crane", "inclined-hoist", "deep-hoist")
BAND = "drawworks-worn"
SWEEP_TIME = 0.25  # s: about how long each sweep runs

# Both versions run this, each in a process of its own. It prints the seconds for one stop.
_TIMING = """
import json, time, dynsim
def timed(call):
    began = time.process_time()
    call()
    return time.process_time() - began
def swept(scenario, cases):
    vary = {"load.mass": f"{scenario.load.mass} kg:{scenario.load.mass * 1.001} kg:{cases}"}
    return timed(lambda: dynsim.sweep(scenario, vary, workers=1)) / cases
found = {}
for name in %r:
    scenario = dynsim.load_scenario(name)
    simulated = dynsim.simulate(scenario).summary.end_time
    found[name] = {"simulated": simulated, "alone": timed(lambda: dynsim.simulate(scenario))}
    if name != %r:
        swept(scenario, 2)
        found[name]["swept"] = swept(scenario, 5 + int(%r / swept(scenario, 10)))
print(json.dumps(found))
"""

Times = dict[str, dict[str, float]]


def _best_of_rounds(sources: tuple[Path, Path], rounds: int) -> list[Times]:
    """The two versions take turns, to share any noise."""
    code = _TIMING % ((*SWEPT, BAND), BAND, SWEEP_TIME)
    runs = [
        [json.loads(run_python(code, source=each).output) for each in sources]
        for _ in range(rounds)
    ]
    return [
        {name: {key: min(run[name][key] for run in own) for key in own[0][name]} for name in own[0]}
        for own in zip(*runs, strict=True)
    ]


def measure(quick: bool) -> Iterator[str]:
    with released_source() as released:
        now, then = _best_of_rounds((ROOT, released), 1 if quick else 5)
    gains = {name: then[name]["swept"] / now[name]["swept"] for name in SWEPT}
    band_gain = then[BAND]["alone"] / now[BAND]["alone"]
    yield table(
        [
            "machine",
            "simulated",
            "one stop with histories",
            "times as fast as the first release",
            "a stop in a sweep",
            "times as fast as the first release",
        ],
        (
            [
                f"`{name}`",
                duration(own["simulated"]),
                duration(own["alone"]),
                number(then[name]["alone"] / own["alone"]),
                *((duration(own["swept"]), number(gains[name])) if name in gains else ("", "")),
            ]
            for name, own in now.items()
        ),
    )
    yield targets(
        [
            at_least("in a sweep, geometric mean", statistics.geometric_mean(gains.values()), 3),
            at_least("in a sweep, the least gain", min(gains.values()), 1),
            at_least(f"`{BAND}` against the first release", band_gain, 5),
            at_least(
                f"`{BAND}` against real time", now[BAND]["simulated"] / now[BAND]["alone"], 15
            ),
            under(f"memory of `dynsim run {BAND}`", run_dynsim("run", BAND).megabytes, 300, "MB"),
        ]
    )
