"""`dynsim plot`."""

from pathlib import Path
from typing import Annotated

import typer

from dynsim.cli.options import DEFAULT_UNITS, ResultArgument, UnitsOption, check_targets
from dynsim.cli.output import note

PictureOption = Annotated[
    str | None,
    typer.Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Write this .png, .svg or .pdf file. The default is FILE.png, beside the result.",
    ),
]


def command(
    file: ResultArgument, picture: PictureOption = None, units: UnitsOption = DEFAULT_UNITS
) -> None:
    """Plot a saved result."""
    from dynsim.result.result import load_result

    result = load_result(file)
    picture = str(Path(file).with_suffix(".png")) if picture is None else picture
    check_targets(picture, inputs=[file])
    result.plot(picture, units=units)
    note(f"Saved {picture}")
