"""`dynsim keys`."""

from typing import Annotated

import typer

from dynsim.cli.output import print_table, say

TopicArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="[SECTION]",
        help="Name a section (rope), a type of brake (band), a key (load.mass), or linings.",
    ),
]


def command(topic: TopicArgument = None) -> None:
    """Describe the keys of a scenario."""
    from dynsim.brakes.registry import BRAKE_TYPES, load_installed_types
    from dynsim.scenario.reference import groups, groups_about
    from dynsim.sections.lining import LININGS

    load_installed_types()
    if topic is not None and topic.casefold() == "linings":
        rows = [(name, lining.source) for name, lining in LININGS.items()]
        print_table(None, rows, title="Named linings", align="ll")
        return
    for group in groups()[:1] if topic is None else groups_about(topic):
        say(group.title, "title")
        say(group.about)
        print_table(None, [(key.name, key.explanation) for key in group.keys], align="ll")
    if topic is None:
        say("Name a section to see its keys, as in `dynsim keys rope`, or a type of brake:")
        say(f"{', '.join(BRAKE_TYPES)}. `dynsim keys linings` lists the named linings.")
