"""The lines and tables that a command prints, as HTML."""

from collections.abc import Iterable, Sequence
from itertools import takewhile

from dynsim.output.text import Block, Cell, Line, TextTable
from dynsim.report.markup import Markup, join, table, tag


def blocks_html(blocks: Iterable[Block]) -> Markup:
    return join(
        _table(block) if isinstance(block, TextTable) else tag("p", block.text, class_=block.tone)
        for block in blocks
        if isinstance(block, TextTable) or (block.text and block.tone != "title")
    )


def study_html(
    blocks: Sequence[Block], tone: str | None = None, remark: str = ""
) -> dict[str, Markup]:
    """The lines before the first gap or table are the verdict, and stand above the charts.

    `tone` is its colour, if that is not the colour of its first line. A `remark` follows it.
    """
    lines = list(takewhile(lambda block: isinstance(block, Line) and block.text, blocks))
    first, *more = [line for line in lines if isinstance(line, Line) and line.tone != "title"]
    more = [Line(remark), *more]
    tone = first.tone if tone is None else tone
    return {
        "head": verdict_html(first.text, more, tone),
        "html": blocks_html(blocks[len(lines) :]),
    }


def verdict_html(words: str, blocks: Iterable[Block], tone: str) -> Markup:
    return tag("div", tag("strong", words), blocks_html(blocks), class_=f"verdict {tone}".strip())


def _table(text: TextTable) -> Markup:
    return table(text.header, [list(map(_cell, row)) for row in text.rows], text.align, text.title)


def _cell(cell: Cell) -> str:
    if isinstance(cell, Line):
        return tag("span", cell.text, class_=cell.tone)
    return "–" if cell is None else cell
