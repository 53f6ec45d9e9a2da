"""The lines and tables that a command prints, as HTML."""

from collections.abc import Iterable, Sequence

from dynsim.output.text import Block, Cell, Line, TextTable
from dynsim.report.markup import Markup, join, table, tag

_VERDICTS = ("pass", "fail", "incomplete")


def blocks_html(blocks: Iterable[Block]) -> Markup:
    return join(
        _table(block) if isinstance(block, TextTable) else tag("p", block.text, class_=block.tone)
        for block in blocks
        if isinstance(block, TextTable) or (block.text and block.tone != "title")
    )


def study_html(blocks: Sequence[Block]) -> dict[str, Markup]:
    """The lines before the first gap or table are the verdict, and stand above the charts."""
    lines = []
    for block in blocks:
        if isinstance(block, TextTable) or not block.text:
            break
        lines.append(block)
    said = [line for line in lines if line.tone != "title"]
    tone = said[0].tone if said and said[0].tone in _VERDICTS else ""
    head = tag(
        "div",
        tag("strong", said[0].text) if said else None,
        blocks_html(said[1:]),
        class_=f"verdict {tone}",
    )
    return {"head": head if said else join(), "html": blocks_html(blocks[len(lines) :])}


def _table(text: TextTable) -> Markup:
    return table(text.header, [list(map(_cell, row)) for row in text.rows], text.align, text.title)


def _cell(cell: Cell) -> str:
    if isinstance(cell, Line):
        return tag("span", cell.text, class_=cell.tone)
    return "–" if cell is None else cell
