"""`dynsim schema`."""

import json
from typing import Annotated

import typer

from dynsim.cli.output import note

FileOption = Annotated[
    str | None,
    typer.Option(
        "-o", "--output", metavar="OUT.json", help="Write this file instead of printing the schema."
    ),
]


def command(output: FileOption = None) -> None:
    """Print a JSON Schema of scenarios, for editors."""
    from dynsim.brakes.registry import load_installed_types
    from dynsim.files import atomic_path
    from dynsim.scenario.json_schema import json_schema

    load_installed_types()
    text = json.dumps(json_schema(), indent=2)
    if output is None:
        print(text)
        return
    with atomic_path(output) as temporary:
        temporary.write_text(f"{text}\n", encoding="ascii")
    note(f"Saved {output}")
