"""What a user waits for before any stop is simulated."""

import tempfile
from collections.abc import Iterator

from benchmarks.measuring import duration, number, run_dynsim, table, targets, under

# The stepper and the batch are compiled on first use, each for its own command.
RUN = ("run", "crane-12t")
SWEEP = ("sweep", "crane-12t", "--vary", "load.mass=5 t:12.5 t:100")


def measure(quick: bool) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        cache = {"DYNSIM_CACHE_DIR": folder}
        first_run, first_sweep = (run_dynsim(*words, environment=cache) for words in (RUN, SWEEP))
        run, sweep, usage = (
            min(run_dynsim(*words, environment=cache) for _ in range(1 if quick else 5))
            for words in (RUN, SWEEP, ("--help",))
        )
    yield table(
        ["command", "time", "peak memory"],
        (
            [name, duration(process.seconds), f"{number(process.megabytes)} MB"]
            for name, process in (
                ("`dynsim run crane-12t`, first time", first_run),
                ("a sweep of 100, first time", first_sweep),
                ("`dynsim run crane-12t`", run),
                ("a sweep of 100", sweep),
                ("`dynsim --help`", usage),
            )
        ),
    )
    yield targets(
        [
            under("the first run", first_run.seconds, 40, "s"),
            under("both first times together", first_run.seconds + first_sweep.seconds, 60, "s"),
            under("a later run", run.seconds, 3, "s"),
            under("memory of a later run", run.megabytes, 400, "MB"),
            under("`dynsim --help`", usage.seconds, 0.5, "s"),
        ]
    )
