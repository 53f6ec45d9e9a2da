"""`dynsim brake`."""

from typing import Annotated

import typer

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
    VerboseOption,
    load,
)
from dynsim.cli.output import print_blocks, print_json


def command(
    scenario: ScenarioArgument,
    settings: SetOption = None,
    speed: Annotated[
        str | None,
        typer.Option(
            "--speed",
            metavar="SPEED",
            help='Rate each brake at this speed of its shaft, as in "710 rpm". The default is the '
            "speed before the stop.",
        ),
    ] = None,
    units: UnitsOption = DEFAULT_UNITS,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Give the static loads and rate each brake, with no simulation."""
    from dynsim.studies.rating.run import rate_brakes

    rating = rate_brakes(load(scenario, settings, must_run=False), speed=speed)
    if as_json:
        print_json(rating.to_dict())
    else:
        print_blocks(rating.blocks(units, verbose=verbose))
