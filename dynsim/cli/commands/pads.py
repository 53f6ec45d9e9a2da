"""`dynsim pads`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    ResultArgument,
    UnitsOption,
    check_csv_name,
    check_targets,
)
from dynsim.cli.output import note, print_json, print_table
from dynsim.errors import InputError

if TYPE_CHECKING:
    from dynsim.plots.pads.data import Pads

Text = str | None


def _file(flag: str, about: str) -> Any:
    return typer.Option(flag, metavar="FILE", help=about)


def _time(flag: str, about: str) -> Any:
    return typer.Option(flag, metavar="TIME", help=about)


def command(
    file: ResultArgument,
    brake: Annotated[
        Text, typer.Option("--brake", metavar="NAME", help="Which, if several have pads.")
    ] = None,
    impacts: Annotated[
        int, typer.Option("--impacts", metavar="N", min=0, help="List the N hardest strikes.")
    ] = 10,
    csv: Annotated[Text, _file("--csv", "Save the table by pad, in SI.")] = None,
    impacts_csv: Annotated[Text, _file("--impacts-csv", "Save every contact impulse.")] = None,
    pad_map: Annotated[Text, _file("--map", "Draw pad force by pad and time.")] = None,
    band: Annotated[Text, _file("--band", "Draw the band round its rim, at --time.")] = None,
    animation: Annotated[Text, _file("--animation", "The same in motion, as a .gif.")] = None,
    gradient: Annotated[Text, _file("--gradient", "Draw the torque gradient by pad.")] = None,
    spectrum: Annotated[Text, _file("--spectrum", "Draw the spectrum of the torque.")] = None,
    time: Annotated[Text, _time("--time", 'As "0.3 s". Default: the highest pad force.')] = None,
    start: Annotated[Text, _time("--start", "Of the map, band, animation and spectrum.")] = None,
    end: Annotated[Text, _time("--end", "Likewise.")] = None,
    units: UnitsOption = DEFAULT_UNITS,
    as_json: JsonOption = False,
) -> None:
    """What each pad went through in a saved stop: tables, and pictures as .png, .svg or .pdf."""
    from dynsim import plots
    from dynsim.plots import style
    from dynsim.plots.pads import table as pad_table
    from dynsim.plots.pads.band import require_band
    from dynsim.plots.pads.data import pads_of
    from dynsim.result.result import load_result

    if time is not None and band is None:
        raise InputError("--time is the instant of a picture; add --band FILE")
    if (start, end) != (None, None) and {pad_map, band, animation, spectrum} == {None}:
        raise InputError(
            "--start and --end bound a picture; add --map, --band, --animation or --spectrum"
        )
    targets = csv, impacts_csv, pad_map, band, gradient, spectrum, animation
    check_targets(*targets, inputs=[file])
    check_csv_name(csv)
    check_csv_name(impacts_csv)
    result = load_result(file)
    with result.trusted():
        pads = pads_of(result, brake)
        pad_table.pad_columns(pads)
    chosen: dict[str, Any] = {"brake": brake, "units": units}
    span: dict[str, Any] = {"start": _seconds("--start", start), "end": _seconds("--end", end)}

    # All that can be refused comes before the first file is written.
    drawings = (
        (pad_map, lambda: plots.plot_pad_map(result, **chosen, **span)),
        (band, lambda: plots.plot_band(result, time=_seconds("--time", time), **chosen, **span)),
        (gradient, lambda: plots.plot_gradient(result, **chosen)),
        (spectrum, lambda: plots.plot_spectrum(result, **chosen, **span)),
    )
    figures = {}
    for path, draw in drawings:
        if path is not None:
            style.check_picture(path)
            figures[path] = draw()
    if animation is not None:
        style.check_picture(animation, ("gif",))
        require_band(pads, "the animation")
        pads.span(**span)
    if impacts_csv is not None:
        pad_table.save_csv(pad_table.impact_columns(pads), impacts_csv)
    if csv is not None:
        pad_table.save_csv(pad_table.pad_columns(pads), csv)
    for path, figure in figures.items():
        style.save(figure, path)
    if animation is not None:
        plots.animate_band(result, animation, **chosen, **span)

    _print(pads, impacts, units, as_json)
    for target in filter(None, targets):
        note(f"Saved {target}")


def _seconds(flag: str, text: str | None) -> float | None:
    from dynsim.text.reading import quoted
    from dynsim.units.parse import parse_quantity

    if text is None:
        return None
    try:
        return parse_quantity(text, "time")
    except InputError as error:
        raise InputError(f"{flag} {quoted(text)}: {error}") from None


def _print(pads: "Pads", impacts: int, units: str, as_json: bool) -> None:
    from dynsim.plots.pads import table as pad_table

    if as_json:
        data = {"brake": pads.name, "pads": pad_table.records(pad_table.pad_columns(pads))}
        if pads.is_elastic:
            data["impacts"] = pad_table.records(pad_table.impact_columns(pads))
        print_json(data)
        return
    tables = [pad_table.pad_text(pads, units)]
    if pads.is_elastic and (strikes := pad_table.impact_text(pads, units, impacts)).rows:
        tables.append(strikes)
    for table in tables:
        header = [name.replace(" ", "\n") for name in table.header or ()]
        print_table(header, table.rows, title=table.title, align=table.align)
