"""`dynsim pads`."""

import dataclasses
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
from dynsim.cli.output import note, print_blocks, print_json, print_table, say
from dynsim.cli.progress import progress
from dynsim.errors import InputError

if TYPE_CHECKING:
    from dynsim.plots.pads.data import Pads
    from dynsim.plots.pads.table import Columns
    from dynsim.studies.sweep.pad_ranges import PadRanges

Text = str | None
_RANGES = typer.Option(
    "--ranges", help="Run the stop again over ranges of the band's assumed values."
)
_RANGE = typer.Option(
    "--range",
    metavar="KEY=LOW:HIGH",
    help="Add a range of your own to --ranges. You may repeat this option.",
)


def _file(flag: str, about: str) -> Any:
    return typer.Option(flag, metavar="FILE", help=about)


def _time(flag: str, about: str) -> Any:
    return typer.Option(flag, metavar="TIME", help=about)


def command(
    file: ResultArgument,
    brake: Annotated[
        Text,
        typer.Option(
            "--brake", metavar="NAME", help="Choose this brake, if several brakes have pads."
        ),
    ] = None,
    impacts: Annotated[
        int, typer.Option("--impacts", metavar="N", min=0, help="List the N hardest impacts.")
    ] = 10,
    csv: Annotated[Text, _file("--csv", "Save the table by pad, in SI.")] = None,
    impacts_csv: Annotated[Text, _file("--impacts-csv", "Save every contact impulse.")] = None,
    pad_map: Annotated[Text, _file("--map", "Draw pad force by pad and time.")] = None,
    band: Annotated[Text, _file("--band", "Draw the band round its rim, at --time.")] = None,
    animation: Annotated[
        Text, _file("--animation", "Save an animation of the band as a .gif.")
    ] = None,
    gradient: Annotated[Text, _file("--gradient", "Draw the torque gradient by pad.")] = None,
    spectrum: Annotated[Text, _file("--spectrum", "Draw the spectrum of the torque.")] = None,
    voznyi: Annotated[
        bool,
        typer.Option(
            "--voznyi",
            help="Add the curve of Voznyi (2013), which is for another brake, to --gradient.",
        ),
    ] = False,
    with_ranges: Annotated[bool, _RANGES] = False,
    own_ranges: Annotated[list[str] | None, _RANGE] = None,
    time: Annotated[
        Text,
        _time(
            "--time",
            'Draw the band at this time, as in "0.3 s". The default is the time of the highest '
            "pad force.",
        ),
    ] = None,
    start: Annotated[
        Text, _time("--start", "Start the map, band, animation and spectrum at this time.")
    ] = None,
    end: Annotated[
        Text, _time("--end", "End the map, band, animation and spectrum at this time.")
    ] = None,
    units: UnitsOption = DEFAULT_UNITS,
    as_json: JsonOption = False,
) -> None:
    """Show the load on each pad in a saved stop, as tables or as .png, .svg or .pdf pictures."""
    from dynsim import plots
    from dynsim.plots import style
    from dynsim.plots.pads import table as pad_table
    from dynsim.plots.pads.band import require_band
    from dynsim.plots.pads.data import pads_of
    from dynsim.result.result import load_result

    if time is not None and band is None:
        raise InputError("--time applies only to the picture of the band; add --band FILE")
    if voznyi and gradient is None:
        raise InputError(
            "--voznyi applies only to the picture of the gradient; add --gradient FILE"
        )
    if (start, end) != (None, None) and {pad_map, band, animation, spectrum} == {None}:
        raise InputError(
            "--start and --end apply only to pictures; add --map, --band, --animation or --spectrum"
        )
    targets = csv, impacts_csv, pad_map, band, gradient, spectrum, animation
    check_targets(*targets, inputs=[file])
    check_csv_name(csv)
    check_csv_name(impacts_csv)
    result = load_result(file)
    with result.trusted():
        pads = pads_of(result, brake)
        columns = pad_table.pad_columns(pads)
    chosen: dict[str, Any] = {"brake": brake, "units": units}
    span: dict[str, Any] = {"start": _seconds("--start", start), "end": _seconds("--end", end)}

    # All that can be refused comes before the first file is written.
    drawings = (
        (pad_map, lambda: plots.plot_pad_map(result, **chosen, **span)),
        (band, lambda: plots.plot_band(result, time=_seconds("--time", time), **chosen, **span)),
        (gradient, lambda: plots.plot_gradient(result, voznyi=voznyi, **chosen)),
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
    ranges = _ranges(pads, own_ranges or []) if with_ranges or own_ranges else None
    if ranges is not None:
        columns |= pad_table.range_columns(ranges.peak_normal_force, ranges.braking_impulse)
    if impacts_csv is not None:
        pad_table.save_csv(pad_table.impact_columns(pads), impacts_csv)
    if csv is not None:
        pad_table.save_csv(columns, csv)
    for path, figure in figures.items():
        style.save(figure, path)
    if animation is not None:
        plots.animate_band(result, animation, **chosen, **span)

    if as_json:
        _print_data(pads, columns, ranges)
    else:
        _print_text(pads, impacts, units, ranges)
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


def _ranges(pads: "Pads", texts: list[str]) -> "PadRanges":
    from dynsim.studies.sweep.pad_ranges import pad_ranges
    from dynsim.text.reading import quoted

    own = {}
    for text in texts:
        key, _, ends = text.partition("=")
        if ends.count(":") != 1:
            raise InputError(
                f"--range {quoted(text)} is not KEY=LOW:HIGH; write it as "
                '"brakes.main.clearance=1 mm:3 mm"'
            )
        low, high = ends.split(":")
        own[key.strip()] = low, high
    with progress("Stops") as update:
        return pad_ranges(pads.result.scenario, brake=pads.name, ranges=own, progress=update)


def _print_data(pads: "Pads", columns: "Columns", ranges: "PadRanges | None") -> None:
    from dynsim.plots.pads import table as pad_table

    data: dict[str, object] = {"brake": pads.name, "pads": pad_table.records(columns)}
    if pads.is_elastic:
        data["impacts"] = pad_table.records(pad_table.impact_columns(pads))
    if ranges is not None:
        data["ranges"] = [dataclasses.asdict(doubt) for doubt in ranges.doubts]
        data.update(matters_most=ranges.doubts[0].key, warnings=ranges.warnings)
    print_json(data)


def _print_text(pads: "Pads", impacts: int, units: str, ranges: "PadRanges | None") -> None:
    from dynsim.output.sentences import in_units
    from dynsim.output.text import Cell, TextTable, warning_lines
    from dynsim.plots.pads import table as pad_table
    from dynsim.units.display import format_quantity

    tables = [pad_table.pad_text(pads, units)]
    if pads.is_elastic and (strikes := pad_table.impact_text(pads, units, impacts)).rows:
        tables.append(strikes)
    if ranges is not None:
        rows: list[list[Cell]] = [
            [
                doubt.key,
                *(format_quantity(value, doubt.unit, units) for value in doubt.values),
                *(format_quantity(force, "N", units) for force in doubt.peak_forces),
            ]
            for doubt in ranges.doubts
        ]
        header = ["Key", "From", "To", "Peak force from", "Peak force to"]
        tables.append(
            TextTable("The highest pad force, with one value changed at a time", header, rows)
        )
        spans = pad_table.range_columns(ranges.peak_normal_force, ranges.braking_impulse)
        tables.append(pad_table.pad_text(pads, units, spans))
    for table in tables:
        header = [name.replace(" ", "\n") for name in table.header or ()]
        print_table(header, table.rows, title=table.title, align=table.align)
    if ranges is not None:
        say(f"The peak force depends most on {ranges.doubts[0].key}.")
        print_blocks(warning_lines(in_units(each, units) for each in ranges.warnings))
    elif pads.is_elastic:
        say(
            "The band's damping can change the peak forces by a factor of two; add --ranges to "
            "see the spread.",
            "aside",
        )
