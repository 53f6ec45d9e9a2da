"""What a user waits for before any stop is simulated."""

import tempfile
from collections.abc import Iterator

from benchmarks.measuring import duration, number, run_dynsim, table, targets, under

# The stepper and the batch are compiled on first use, each for its own command.
RUN = ("run", "crane-12t")
SWEEP = ("sweep", "crane-12t", "--vary", "load.mass=5 t:12.5 t:100")


def measure(quick: bool) -> Iterator[str]:
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        cache = {"DYNSIM_CACHE_DIR": folder}
        first = [run_dynsim(*command, environment=cache) for command in (RUN, SWEEP)]
        runs["`dynsim run crane-12t`, first time"], runs["a sweep of 100, first time"] = first
        for name, command in (
            ("`dynsim run crane-12t`", RUN),
            ("a sweep of 100", SWEEP),
            ("`dynsim --help`", ("--help",)),
        ):
            runs[name] = min(
                run_dynsim(*command, environment=cache) for _ in range(1 if quick else 5)
            )
    yield table(
        ["command", "time", "peak memory"],
        (
            [name, duration(run.seconds), f"{number(run.megabytes)} MB"]
            for name, run in runs.items()
        ),
    )
    yield targets(
        [
            under("both first times together", sum(run.seconds for run in first), 60, "s"),
            under("`dynsim --help`", runs["`dynsim --help`"].seconds, 0.5, "s"),
        ]
    )
