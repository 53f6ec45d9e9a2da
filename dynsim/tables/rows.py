"""Delimited text as rows of cells."""

import csv
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from dynsim.errors import InputError
from dynsim.tables.clock import stamp_in
from dynsim.tables.columns import number_in
from dynsim.tables.headings import heading_of
from dynsim.units.grammar import looks_like_unit

MAX_LINE_LENGTH = 20_000
# The layout is judged from this many rows at the top.
SAMPLE_ROWS = 400
_COMMENTS = ("#", "//")


class Row(NamedTuple):
    line: int
    cells: list[str]
    comment: bool = False

    @property
    def width(self) -> int:
        """The number of cells up to the last that is filled."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    def numbers(self) -> frozenset[int]:
        """The positions of the cells that hold numbers or a clock's readings."""
        cells = enumerate(self.cells)
        return frozenset(place for place, cell in cells if number_in(cell) or stamp_in(cell))


def text_rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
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
                yield Row(start, cells, comment)
    except csv.Error:
        raise InputError(f"{source}, line {start}: a quote is opened but never closed") from None


def find_delimiter(text: str, source: str) -> str:
    """Semicolons and tabs go first: where they separate, a comma may be a decimal mark."""
    for delimiter in ";\t":
        try:
            top = list(itertools.islice(text_rows(text, delimiter, source), SAMPLE_ROWS))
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


def _one_column(rows: list[Row]) -> bool:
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
        and not heading_of(name)[1]
    )
