"""`dynsim export`."""

from typing import Annotated

import typer

from dynsim.cli.options import ResultArgument, UnitsOption, check_name, check_targets
from dynsim.cli.output import note, print_table
from dynsim.errors import InputError

CsvOption = Annotated[
    str | None, typer.Option("-o", "--output", metavar="OUT.csv", help="Write this file.")
]
TableOption = Annotated[
    str | None,
    typer.Option(
        "--table",
        metavar="NAME",
        help="Export this table. The default is the main table of histories, cases or stops.",
    ),
]
CommaOption = Annotated[
    bool,
    typer.Option(
        "--decimal-comma",
        help="Write 0,5;1,2 in place of 0.5,1.2, for a spreadsheet set to Russian, Ukrainian or "
        "German.",
    ),
]


def command(
    file: ResultArgument,
    output: CsvOption = None,
    table: TableOption = None,
    listing: Annotated[bool, typer.Option("--list", help="List the tables.")] = False,
    units: UnitsOption = "si",
    decimal_comma: CommaOption = False,
) -> None:
    """Write a table of a saved result as CSV."""
    from dynsim.result.result import load_result

    if output is None and not listing:
        raise InputError("name the CSV file with -o OUT.csv, or see the tables with --list")
    check_targets(output, inputs=[file])
    check_name(output, ".csv")
    result = load_result(file)
    if listing:
        rows = [(name, _about(arrays)) for name, arrays in result.tables().items()]
        print_table(None, rows, title="Tables", align="ll")
    if output is not None:
        result.to_csv(output, table, units=units, decimal_comma=decimal_comma)
        note(f"Saved {output}")


def _about(arrays: list[str]) -> str:
    if len(arrays) < 2:
        return ""
    return ", ".join(arrays[:3]) + (f" and {len(arrays) - 3} more" if len(arrays) > 3 else "")
