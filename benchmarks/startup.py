"""What a user waits for before any stop is simulated."""

import functools
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import (
    ROOT,
    Process,
    at_least,
    duration,
    number,
    released_source,
    run_dynsim,
    table,
    targets,
    under,
)

# The stepper and the batch are compiled on first use, each for its own command.
RUN = ("run", "crane-12t")
SWEEP = ("sweep", "crane-12t", "--vary", "load.mass=5 t:12.5 t:100")
NAMES = (
    *("`dynsim run crane-12t`, first time", "a sweep of 100, first time"),
    *("`dynsim run crane-12t`", "a sweep of 100", "`dynsim --help`"),
)


def _processes(source: Path, repeats: int) -> list[Process]:
    """The first run and the first sweep, then the quickest later run, sweep and help."""
    with tempfile.TemporaryDirectory() as folder:
        cache = {"DYNSIM_CACHE_DIR": folder}
        first = [run_dynsim(*words, environment=cache, source=source) for words in (RUN, SWEEP)]
        # With bytecode, as an installed package has it.
        later = cache | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        run = functools.partial(run_dynsim, environment=later, source=source)
        return first + [
            min(run(*words) for _ in range(1 + repeats)) for words in (RUN, SWEEP, ("--help",))
        ]


def measure(quick: bool) -> Iterator[str]:
    with released_source() as released:
        now, then = (_processes(source, 1 if quick else 7) for source in (ROOT, released))
    first_run, first_sweep, run, _, usage = now
    yield table(
        ["command", "time", "time of the first release", "peak memory"],
        (
            [name, duration(own.seconds), duration(old.seconds), f"{number(own.megabytes)} MB"]
            for name, own, old in zip(NAMES, now, then, strict=True)
        ),
    )
    yield targets(
        [
            at_least(
                "the first run against the first release", then[0].seconds / first_run.seconds, 1
            ),
            at_least("a later run against the first release", then[2].seconds / run.seconds, 1),
            under("both first times together", first_run.seconds + first_sweep.seconds, 60, "s"),
            under("a later run", run.seconds, 3, "s"),
            under("memory of a later run", run.megabytes, 400, "MB"),
            under("`dynsim --help`", usage.seconds, 0.5, "s"),
        ]
    )
