"""HTML and SVG from parts. All that is not `Markup` is escaped, so a user's text stays text."""

from collections.abc import Iterable, Sequence
from html import escape

from dynsim.text.reading import printable

_VOID = ("img", "input", "meta")


class Markup(str):
    """Text that is HTML already."""


def join(*parts: object) -> Markup:
    """Parts one after another: markup, plain text, lists of parts, or None."""
    pieces: list[str] = []
    for part in parts:
        if isinstance(part, Markup):
            pieces.append(part)
        elif isinstance(part, Iterable) and not isinstance(part, str):
            pieces.append(join(*part))
        elif part is not None:
            pieces.append(escape(printable(str(part))))
    return Markup("".join(pieces))


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """An element. In an attribute's name `_` stands for `-`; write `class_` for `class`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    inside = "" if name in _VOID else f"{join(*children)}</{name}>"
    return Markup(f"<{name}{written}>{inside}")


def _attribute(value: object) -> str:
    return f"{value:.5g}" if isinstance(value, float) else escape(printable(str(value)))


def aside(*words: object) -> Markup:
    return tag("p", *words, class_="aside")


def bullets(items: Iterable[object], class_: str | None = None) -> Markup | None:
    entries = [tag("li", item) for item in items]
    return tag("ul", entries, class_=class_) if entries else None


def table(
    header: Sequence[object] | None,
    rows: Iterable[Sequence[object]],
    align: str = "l",
    title: str = "",
) -> Markup:
    """`align` has an "l" or an "r" for the first columns; the rest are to the right."""

    def line(cell: str, row: Sequence[object]) -> Markup:
        sides = zip(row, align.ljust(len(row), "r"), strict=False)
        return tag("tr", [tag(cell, item, class_=side.strip("l") or None) for item, side in sides])

    lines = [line("td", row) for row in rows]
    whole = tag(
        "table",
        tag("caption", title) if title else None,
        tag("thead", line("th", header)) if header else None,
        tag("tbody", lines),
    )
    return tag("div", whole, class_="table short" if len(lines) <= 20 else "table")
