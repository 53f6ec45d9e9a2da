"""The text files of loggers that have a header of their own: TOA5, LabVIEW and LAS."""

import io
import itertools
import logging
import re
from collections.abc import Iterator

from dynsim.errors import InputError
from dynsim.tables.columns import number_in
from dynsim.tables.headings import Heading, bare_unit, heading_of
from dynsim.tables.layout import Table, table_of
from dynsim.tables.rows import Row, find_delimiter, text_rows
from dynsim.text.reading import printable

MAX_LAS_HEADER = 200_000  # characters
_LAS_DELIMITERS = {"COMMA": ",", "TAB": "\t"}


def logger_table(text: str, source: str) -> Table | None:
    """None if the text is in none of these forms."""
    start = text[:100_000]
    if re.match(r'\s*"?TOA5\b', start):
        return _toa5(text, source)
    if re.match(r"\s*LabVIEW Measurement", start):
        return _labview(text, source)
    first = re.search(r"^ *[^#\s].*", start, re.MULTILINE)
    return _las(text, source) if first and first[0].lstrip().upper().startswith("~V") else None


def _toa5(text: str, source: str) -> Table:
    """Campbell Scientific: a row on the logger, then rows of names, units and processing."""
    rows = text_rows(text, find_delimiter(text, source), source)
    top = list(itertools.islice(rows, 4))
    if len(top) < 4:
        raise InputError(f"{source} is a TOA5 file that ends inside its header")
    pairs = itertools.zip_longest(top[1].cells, top[2].cells, fillvalue="")
    headings = [Heading(name, "" if unit in ("TS", "RN") else unit) for name, unit in pairs]
    return table_of(headings, itertools.chain([top[3]] if top[3].numbers() else [], rows), source)


def _labview(text: str, source: str) -> Table:
    delimiter = "," if re.search(r"^Separator,Comma", text[:10_000], re.MULTILINE) else "\t"
    rows = text_rows(text, delimiter, source)
    facts: dict[str, list[str]] = {}
    for row in rows:
        facts[row.cells[0]] = row.cells
        if row.cells[0].startswith("X_Value"):
            names = row.cells[: row.width]
            break
    else:
        raise InputError(f"{source} is a LabVIEW file with no row of names that starts X_Value")
    is_multi = sum(name.startswith("X_Value") for name in names) > 1

    def fact(key: str, place: int) -> str:
        """With a time column for each channel, its facts may stand over either of the two."""
        cells = [*facts.get(key, ()), *[""] * len(names), ""]
        return cells[place] or (cells[place - 1] if is_multi and place > 1 else "")

    headings = []
    for place, (name, unit, _) in enumerate(map(heading_of, names)):
        is_time = name.startswith("X_Value") and fact("X_Dimension", place + 1) in ("", "Time")
        stated = "s" if is_time else bare_unit(fact("Y_Unit_Label", place)) if place else ""
        headings.append(Heading(name, unit or stated))
    if fact("X_Columns", 1) == "No":
        rows = _timed(rows, facts, source)
    return table_of(headings, rows, source)


def _timed(rows: Iterator[Row], facts: dict[str, list[str]], source: str) -> Iterator[Row]:
    """The rows of a LabVIEW file that gives only the first instant and the step of each part."""
    count = 0
    for row in rows:
        if row.cells[0]:
            facts[row.cells[0]], count = row.cells, 0
            continue
        if not count:
            given = [set(facts.get(key, ["", ""])[1:]) - {""} for key in ("X0", "Delta_X")]
            numbers = [number_in(each.pop()) if len(each) == 1 else None for each in given]
            if numbers[0] is None or numbers[1] is None:
                raise InputError(
                    f"{source} has no time column, and no single X0 and Delta_X for all channels; "
                    "save it with one time column for each channel"
                )
            first, step = numbers[0].value, numbers[1].value
        yield Row(row.line, [f"{first + count * step:.12e}", *row.cells[1:]])
        count += 1


def _las(text: str, source: str) -> Table:
    """lasio reads the header. The data go through our own rows, which know their lines."""
    import lasio

    data = re.search(r"^ *~(?:A|LOG_DATA).*\n", text[:MAX_LAS_HEADER], re.MULTILINE | re.IGNORECASE)
    if data is None:
        raise InputError(f"{source} is a LAS file with no ~A section of data")
    logging.getLogger("lasio").setLevel(logging.CRITICAL)
    try:
        # Given text and not a file, lasio might take it for an address to fetch.
        file = io.StringIO(text[: data.start()])
        header = lasio.read(file, ignore_data=True, mnemonic_case="upper")
    except Exception as error:  # lasio raises many kinds
        cause = printable(str(error)[:200])
        raise InputError(f"{source}: the LAS header cannot be read: {cause}") from None
    headings = [
        # In LAS, F is the foot.
        Heading(curve.mnemonic, re.sub(r"(?i)^F\b", "ft", curve.unit), str(curve.descr))
        for curve in header.curves
    ]
    if not headings:
        raise InputError(f"{source} is a LAS file with no ~CURVE section that names its columns")
    stated = {each.mnemonic: str(each.value).upper() for each in (*header.version, *header.well)}
    null, delimiter = number_in(stated.get("NULL", "")), _LAS_DELIMITERS.get(stated.get("DLM", ""))

    def rows() -> Iterator[Row]:
        cells: list[str] = []
        first = text.count("\n", 0, data.end()) + 1
        for number, line in enumerate(io.StringIO(text[data.end() :]), first):
            if line.lstrip().startswith("~"):
                break
            if line.strip() and not line.lstrip().startswith("#"):
                cells += [cell.strip() for cell in line.split(delimiter)]
                if len(cells) >= len(headings) or stated.get("WRAP") != "YES":
                    if len(cells) < len(headings):  # which of them is missing is not known
                        cells = [" ".join(cells)]
                    yield Row(number, ["" if is_null(cell) else cell for cell in cells])
                    cells = []

    def is_null(cell: str) -> bool:
        try:
            return null is not None and float(cell) == null.value
        except ValueError:
            return False

    return table_of(headings, rows(), source)
