"""`dynsim check`: a hoist against its limits."""

from dataclasses import replace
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
from dynsim.cli.progress import progress

RulesOption = Annotated[
    list[str] | None,
    typer.Option(
        "--rules",
        metavar="SET",
        help="Add a rule set: a TOML file, or a bundled set such as osha, crane-medium, "
        "mine-new-brunswick or rig-drilling. You may repeat this option, or list several sets "
        "with commas.",
    ),
]


def command(
    scenario: ScenarioArgument,
    rules: RulesOption = None,
    settings: SetOption = None,
    cases: Annotated[bool, typer.Option("--cases", help="List the main stops as well.")] = False,
    units: UnitsOption = DEFAULT_UNITS,
    as_json: JsonOption = False,
) -> None:
    """Check the hoist against limits, in the worst load, direction, hook position and fault.

    The limits are those of [limits], of the linings and of the rule sets. Exit status 1 means
    that one failed or could not be checked.
    """
    from dynsim.output.kinds.check import blocks
    from dynsim.output.text import blocks_in_units
    from dynsim.studies.check.run import check

    loaded = load(scenario, settings)
    with progress("Stops") as update:
        checks = check(loaded, rules=rules or (), progress=update)
    if as_json:
        print_json(checks.to_dict())
    else:
        text = blocks(replace(checks, name=checks.name or scenario), units, with_cases=cases)
        print_blocks(blocks_in_units(text, units))
    if not checks.passed:
        raise typer.Exit(1)
