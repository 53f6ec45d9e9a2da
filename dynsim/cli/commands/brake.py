"""`dynsim brake`."""

from typing import Annotated

import typer

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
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
            help='Of each brake\'s shaft, as in "710 rpm". Default: that before the stop.',
        ),
    ] = None,
    units: UnitsOption = DEFAULT_UNITS,
    as_json: JsonOption = False,
) -> None:
    """Rate each brake under every theory, with no simulation."""
    from dynsim.studies.rating.run import rate_brakes

    rating = rate_brakes(load(scenario, settings), speed=speed)
    if as_json:
        print_json(rating.to_dict())
    else:
        print_blocks(rating.blocks(units))
