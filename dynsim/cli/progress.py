"""How far a long command has come, on standard error."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from dynsim.cli.output import console_for, note
from dynsim.watching import watching

QUIET_TIME = 1.0  # s: a stop that is done sooner shows no progress
LINE_TIME = 10.0  # s between two lines, where there is no terminal


@contextlib.contextmanager
def progress(label: str) -> Iterator[Callable[..., None]]:
    """A bar on standard error, if that is a terminal. Yields `update(done, total=None)`."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    bar = Progress(
        label,
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        console=console_for(sys.stderr),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    )
    task = bar.add_task(label, total=None)
    with bar if sys.stderr.isatty() else contextlib.nullcontext():
        yield lambda done, total=None: bar.update(task, completed=done, total=total)


@contextlib.contextmanager
def stop_progress() -> Iterator[None]:
    """The simulated time of the stops that run inside, once they have taken a while."""
    from rich.live import Live

    line = Live(console=console_for(sys.stderr), transient=True, redirect_stdout=False)
    due = 0.0

    def show(simulated: float) -> None:
        nonlocal due
        now = time.monotonic()
        text = f"Simulating the stop: at {simulated:.3g} s. Ctrl-C ends the run."
        if not due:  # the clock starts after the first steps, since the kernels may have to compile
            due = now + QUIET_TIME if simulated else 0.0
        elif now >= due and sys.stderr.isatty():
            line.start()
            line.update(text)
        elif now >= due:
            note(text)
            due = now + LINE_TIME

    try:
        with watching(show):
            yield
    finally:
        line.stop()
