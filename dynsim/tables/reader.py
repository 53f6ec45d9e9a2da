"""Users' CSV files: finding the delimiter, the header and the rows of numbers."""

import csv
import itertools
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from dynsim.errors import InputError
from dynsim.tables.columns import Column, decimal_marks, number_in
from dynsim.text.reading import printable, read_text
from dynsim.units.grammar import looks_like_unit

__all__ = ["Column", "Table", "read_table"]

MAX_TABLE_BYTES = 50_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 256
MAX_CELLS = 5_000_000
MAX_LINE_LENGTH = 20_000
# The layout is judged from this many rows at the top.
_SAMPLE_ROWS = 400

_COMMENTS = ("#", "//")
_NO_UNIT = ("", "-", "–", "—", "1")
_GAPS = ("", "nan", "inf", "na", "n/a", "#n/a", "#н/д", "null", "none")
_SQUARE = re.compile(r"([^\[]*)\[([^\[\]]*)\]")
_ROUND = re.compile(r"([^(]*(?:\([^()]*\)[^(]*)*?)\((.*)\)")
_TRAILING = re.compile(r"(.*)(?:,| / )(.*)")


@dataclass(frozen=True)
class Table:
    """The columns of a CSV file, all of one length."""

    source: str
    columns: list[Column]


class _Row(NamedTuple):
    line: int
    cells: list[str]
    comment: bool

    @property
    def width(self) -> int:
        """The number of cells up to the last that is filled."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    def numbers(self) -> frozenset[int]:
        """The positions of the cells that hold numbers."""
        return frozenset(i for i, cell in enumerate(self.cells) if number_in(cell))


def read_table(path: str | os.PathLike[str]) -> Table:
    """Read a CSV file that has a header row above rows of numbers."""
    source = printable(os.fspath(path))
    text = read_text(path, MAX_TABLE_BYTES)
    delimiter = _delimiter(text, source)
    rows = _rows(text, delimiter, source)
    top = list(itertools.islice(rows, _SAMPLE_ROWS))
    headings, start = _header(top, source)
    data: Iterator[_Row] = (row for row in itertools.chain(top[start:], rows) if not row.comment)
    # Dashes under the header are a rule, or a row of units that has none.
    data = itertools.dropwhile(lambda row: not "".join(row.cells).strip("-–—="), data)
    while len(headings) > 1 and not any(headings[-1]):
        headings.pop()
    lines, cells = _body(data, len(headings), source)
    marks = frozenset(decimal_marks(c for column in cells for c in column[:_SAMPLE_ROWS]))
    columns = []
    for position, ((name, unit), column) in enumerate(zip(headings, cells, strict=True), 1):
        if name or unit or any(column):
            first = next(filter(None, map(number_in, column[:_SAMPLE_ROWS])), None)
            columns.append(
                Column(
                    name=name or f"column {position}",
                    unit=unit or (first.rest if first else ""),
                    source=source,
                    cells=column,
                    lines=lines,
                    unit_in_header=bool(unit),
                    table_marks=marks,
                )
            )
    return Table(source, columns)


def _rows(text: str, delimiter: str, source: str) -> Iterator[_Row]:
    """The rows that are not empty, with their cells trimmed."""
    comment = False
    starting = True
    start = 0

    def lines() -> Iterator[str]:
        nonlocal comment, starting, start
        for number, match in enumerate(re.finditer(r".+\n?|\n", text), 1):
            line = match[0]
            if len(line) > MAX_LINE_LENGTH:
                raise InputError(
                    f"{source}, line {number} is longer than {MAX_LINE_LENGTH} characters; "
                    "put each sample on a line of its own"
                )
            if starting:
                start, starting = number, False
                # "#N/A" is a spreadsheet's failed cell: to skip its row would hide the fault.
                bare = line.lstrip()
                comment = bare.startswith(_COMMENTS) and not re.match(
                    r"#(Н/Д|N/A|[A-ZА-Я/0]+[!?])", bare
                )
                if comment:
                    # A stray quote in a comment must not swallow the rows below it.
                    line = bare.lstrip("#/") if bare.count('"') % 2 == 0 else "\n"
            yield line
        if not starting:
            raise csv.Error

    try:
        for raw in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            starting = True
            cells = [cell.strip() for cell in raw]
            if any(cells):
                yield _Row(start, cells, comment)
    except csv.Error:
        raise InputError(f"{source}, line {start}: a quote is opened but never closed") from None


def _delimiter(text: str, source: str) -> str:
    """Semicolons and tabs go first: where they separate, a comma may be a decimal mark."""
    for delimiter in ";\t":
        try:
            top = list(itertools.islice(_rows(text, delimiter, source), _SAMPLE_ROWS))
        except InputError:
            continue
        rows = [row for row in top if not row.comment][-20:]
        split = [
            row
            for row in rows
            if len(row.cells) > 1 and row.numbers() and not row.cells[0].endswith(",")
        ]
        whole = [row for row in rows if len(row.cells) == 1 and re.search(r"\d,", row.cells[0])]
        if len(split) > len(whole):
            return delimiter
        # One column of numbers with decimal commas, under a header that names one column.
        if delimiter == "\t" and _one_column(top):
            return delimiter
    return ","


def _one_column(rows: list[_Row]) -> bool:
    texts = [row.cells[0] for row in rows if not row.comment and len(row.cells) == 1]
    numbers = [number_in(text) is not None for text in texts]
    if True not in numbers[1:] or numbers[0] or not all(numbers[numbers.index(True) :]):
        return False
    heading = texts[numbers.index(True) - 1]
    name, comma, unit = heading.partition(",")
    return not comma or (
        unit.startswith(" ")
        and looks_like_unit(unit)
        and not looks_like_unit(name)
        and not _heading(name)[1]
    )


def _header(rows: list[_Row], source: str) -> tuple[list[tuple[str, str]], int]:
    """The name and unit of each column, and the index of the first row of data."""
    numbers = [row.numbers() for row in rows]
    patterns = Counter(n for row, n in zip(rows, numbers, strict=True) if n and not row.comment)
    if not patterns:
        raise InputError(
            f"{source} has no rows of numbers; give a header row, then rows of numbers "
            "separated by commas, semicolons or tabs"
        )
    # Title rows may hold numbers too ("Rate;100"), so go by where most rows have theirs.
    usual = max(patterns, key=lambda pattern: patterns[pattern] * len(pattern))
    above: list[int] = []
    for index, row in enumerate(rows):
        if not row.comment and numbers[index] >= usual and above:
            break
        if not _is_data(row, numbers[index]) and (row.width > max(usual) or _is_units(row)):
            above.append(index)
    # Some programs write the header as a comment; a real row goes before that.
    above = [index for index in above if not rows[index].comment] or above
    if not above or not any(n >= usual for n in numbers[above[-1] + 1 :]):
        raise InputError(
            f"{source} has no header that names every column; put a row such as "
            '"time [s],speed [m/s]" above the numbers, and use the same delimiter in it '
            "(with decimal commas, a semicolon)"
        )
    last = rows[above[-1]]
    if len(above) == 1 or not _is_units(last) or rows[above[-2]].width < last.width:
        return [_heading(cell) for cell in last.cells], above[-1] + 1
    pairs = itertools.zip_longest(rows[above[-2]].cells, last.cells, fillvalue="")
    headings = [(_heading(name), _bare_unit(unit)) for name, unit in pairs]
    return [(name, unit or inline) for (name, inline), unit in headings], above[-1] + 1


def _is_data(row: _Row, numbers: frozenset[int]) -> bool:
    """Whether a row has gaps for numbers, or numbers other than the "1" of a row of units."""
    if all(cell.lower().strip("-–—=") in _GAPS for cell in row.cells):
        return True
    return bool(numbers) and not (all(row.cells[i] == "1" for i in numbers) and _is_units(row))


def _is_units(row: _Row) -> bool:
    units = [unit for unit in map(_bare_unit, row.cells) if unit]
    known = sum(map(looks_like_unit, units))
    named = any(all(_heading(cell)) for cell in row.cells if not looks_like_unit(cell))
    return known > 0 and 2 * known >= len(units) and not named


def _bare_unit(cell: str) -> str:
    if cell[:1] + cell[-1:] in ("[]", "()"):
        cell = cell[1:-1].strip()
    return "" if cell in _NO_UNIT else cell


def _heading(cell: str) -> tuple[str, str]:
    """Name and unit from "speed [m/s]", "speed (m/s)", "speed, m/s" or "speed / m/s"."""
    cell = " ".join(cell.split())
    for pattern in (_SQUARE, _ROUND, _TRAILING):
        if match := pattern.fullmatch(cell[:200]):
            name, unit = match[1].strip(" ,"), match[2].strip()
            if unit in _NO_UNIT and pattern is _SQUARE:
                return name, ""
            # Only square brackets always hold a unit: "friction (static)" is all name.
            if pattern is _SQUARE or (unit not in _NO_UNIT and looks_like_unit(unit)):
                return name, unit
    return cell, ""


def _body(rows: Iterator[_Row], width: int, source: str) -> tuple[list[int], list[list[str]]]:
    """The line of each row, and the cells of each column."""
    if width > MAX_COLUMNS:
        raise InputError(f"{source} has more than {MAX_COLUMNS} columns; keep those you need")
    limit = min(MAX_ROWS, MAX_CELLS // width)
    lines: list[int] = []
    flat: list[str] = []
    widest = 0
    for row in rows:
        if len(lines) == limit:
            raise InputError(
                f"{source} has more than {limit} rows of {width} columns; keep the part you need"
            )
        if len(row.cells) > width and row.width > width:
            raise InputError(
                f"{source}, line {row.line} has {row.width} cells but the header has {width}; "
                "name every column, and with decimal commas separate the cells by semicolons"
            )
        widest = max(widest, len(row.cells))
        lines.append(row.line)
        flat += row.cells[:width] + [""] * (width - len(row.cells))
    if widest < width:
        # An unquoted "speed, m/s" would shift every later name onto the wrong numbers.
        raise InputError(
            f"{source}: the header has {width} cells but no row has more than {widest}; "
            'remove the spare names, and put a name with a comma in quotes or write "speed [m/s]"'
        )
    return lines, [flat[position::width] for position in range(width)]
