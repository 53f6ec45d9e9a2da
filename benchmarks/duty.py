"""A drawworks trip: its time, and its memory against the number of stands."""

import json
from collections.abc import Iterator

from benchmarks.measuring import duration, number, run_dynsim, table, targets, under

STANDS = 100
FLAT = 1.05  # memory of the longest trip over that of the shortest
ADDED_MASS = 99_000  # kg, from the first stand to the last


def measure(quick: bool) -> Iterator[str]:
    counts = [10, STANDS] if quick else [10, STANDS, 1000]
    runs = {}
    run_dynsim("duty", "drawworks-trip", "--set", "duty.repeats=1")  # compiles its own kernel
    for count in counts:
        step = f"duty.operations.4.mass_step={ADDED_MASS / (count - 1)!r} kg"
        settings = "--set", f"duty.repeats={count}", "--set", step
        runs[count] = run_dynsim("duty", "drawworks-trip", *settings, "--json")
        if (outcome := json.loads(runs[count].output)["outcome"]) != "held":
            raise RuntimeError(f"the trip of {count} stands ended early: {outcome}")
    yield table(
        ["stands, two stops each", "whole command", "peak memory"],
        (
            [count, duration(run.seconds), f"{number(run.megabytes)} MB"]
            for count, run in runs.items()
        ),
    )
    growth = runs[counts[-1]].megabytes / runs[counts[0]].megabytes
    yield targets(
        [
            under(f"{STANDS} stands", runs[STANDS].seconds, 10, "s"),
            under(f"memory of {counts[-1]} stands over that of {counts[0]}", growth, FLAT, "times"),
        ]
    )
