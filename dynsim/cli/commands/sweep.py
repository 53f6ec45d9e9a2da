"""`dynsim sweep`."""

import os
from typing import Annotated

import typer

from dynsim.cli.delivery import Outputs, with_outputs
from dynsim.cli.options import (
    ScenarioArgument,
    SetOption,
    load,
    text_option,
)
from dynsim.cli.output import note
from dynsim.cli.progress import progress
from dynsim.errors import InputError, SolverError

_VARY = text_option(
    "--vary",
    "KEY=VALUES",
    'Vary a key over a range "load.mass=5 t:12.5 t:100", a list "load.mass=5 t; 8 t", a '
    'tolerance "load.mass=+-10 %" or a distribution "load.mass=normal(10 t, 1 t)". You '
    "may repeat this option.",
)
_SAMPLES = text_option(
    "--samples",
    "N",
    "Draw this many samples from the tolerances and distributions. The default is 1024.",
)
_SEED = text_option("--seed", "N", "Draw the samples with this seed. The default is 0.")
_PAIRED = typer.Option(
    "--paired", help="Take the lists row by row, instead of in all combinations."
)
_LIMIT = text_option(
    "--limit",
    "LIMIT",
    'Count the cases that violate a limit such as "final_stop_time <= 1 s". You may '
    "repeat this option.",
)
_FIGURE = text_option(
    "--figure", "NAME", "Also keep, rank and plot this summary key. A * matches any text."
)
_BY_PAD = typer.Option(
    "--by-pad", help="Also keep the results of each pad, with their percentiles."
)
_WORKERS = text_option("--workers", "N", "Use this many threads. The default is one for each core.")
_SCHEDULER = text_option("--scheduler", "ADDRESS", "Run on this Dask cluster.")


@with_outputs
def command(
    outputs: Outputs,
    scenario: ScenarioArgument,
    vary: Annotated[list[str], _VARY],
    settings: SetOption = None,
    samples: Annotated[int | None, _SAMPLES] = None,
    seed: Annotated[int, _SEED] = 0,
    paired: Annotated[bool, _PAIRED] = False,
    limits: Annotated[list[str] | None, _LIMIT] = None,
    figures: Annotated[list[str] | None, _FIGURE] = None,
    by_pad: Annotated[bool, _BY_PAD] = False,
    workers: Annotated[int | None, _WORKERS] = None,
    scheduler: Annotated[str | None, _SCHEDULER] = None,
) -> None:
    """Simulate many stops: grids, lists and Monte Carlo.

    After Ctrl-C or a kill, the same command continues where it stopped.
    """
    varied = _varied(vary)
    loaded = load(scenario, settings)
    outputs.check(scenario)
    output, csv = outputs.output, outputs.csv

    from dynsim.kernels.jit.cache import CACHE_FOLDER
    from dynsim.studies.sweep.sweeping import sweep

    has_no_file = output is None and csv is None
    checkpoint = os.path.join(CACHE_FOLDER, "sweep") if has_no_file and CACHE_FOLDER else None
    seen: list[tuple[int, int]] = []
    try:
        with progress("Cases") as update:

            def report(done: int, total: int) -> None:
                if not seen and done:
                    note(f"Resuming: {done} of {total} cases are done")
                seen[:] = [(done, total)]
                update(done, total)

            result = sweep(
                loaded,
                varied,
                samples=samples,
                seed=seed,
                paired=paired,
                limits=limits or (),
                figures=figures or (),
                workers=workers,
                scheduler=scheduler,
                output=output,
                by_pad=by_pad,
                csv=csv,
                checkpoint=checkpoint,
                progress=report,
            )
    except (KeyboardInterrupt, SolverError):
        if seen and seen[0][0] and (checkpoint or not has_no_file):
            note("{} of {} cases are kept; the same command continues from there".format(*seen[0]))
        raise
    outputs.deliver(result, saved=[output, csv])
    outcomes = result.summary.outcomes
    if outcomes.failed + outcomes.invalid == result.summary.cases:
        raise SolverError("no case could be finished")


def _varied(texts: list[str]) -> dict[str, str]:
    from dynsim.text.reading import printable, quoted

    varied: dict[str, str] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        if not key or not values:
            raise InputError(
                f'{quoted(text)} is not KEY=VALUES; write it as "load.mass=5 t:12.5 t:100"'
            )
        if key in varied:
            raise InputError(f"{printable(key)} is varied twice; give all its values in one list")
        varied[key] = values
    return varied
