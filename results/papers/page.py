"""A Markdown page with tables and small pictures."""

import textwrap
from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes

from dynsim.render import canvas, style

DOTS_PER_INCH = 90
AGAINST_PRINT = ("", "printed", "ours", "difference")


class Page:
    def __init__(self) -> None:
        self._blocks: list[str] = []
        self._pictures: dict[str, bytes] = {}

    def add(self, *paragraphs: str) -> None:
        for text in paragraphs:
            whole = text.startswith("#")
            self._blocks.append(text if whole else textwrap.fill(text, 100, break_on_hyphens=False))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
        self._blocks.append("\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines))

    def picture(self, name: str, figure: canvas.Figure, caption: str) -> None:
        self._pictures[f"{name}.png"] = canvas.rendered(figure, "png", DOTS_PER_INCH)
        self._blocks.append(f"![{caption}]({name}.png)")

    def files(self) -> dict[str, bytes]:
        return {"README.md": ("\n\n".join(self._blocks) + "\n").encode(), **self._pictures}


def _cell(value: object) -> str:
    return f"{value:#.4g}".rstrip(".") if isinstance(value, float) else str(value)


def difference(ours: float, reference: float) -> str:
    return f"{round(100 * (ours / reference - 1), 2) + 0.0:+.2f} %"


def against_print(label: str, printed: float, ours: float) -> tuple[object, ...]:
    """A row under `AGAINST_PRINT`."""
    return label, f"{printed:g}", float(ours), difference(ours, printed)


def side_by_side(title: str, *labels: tuple[str, str]) -> tuple[canvas.Figure, list[Axes]]:
    """A row of panels, each with the labels of its x and y axes."""
    figure = canvas.new_figure(3.5)
    figure.set_figwidth(4.3 * len(labels) if len(labels) > 1 else 6.0)
    figure.suptitle(title, fontsize=11, color=style.INK, wrap=True)
    row = [style.dress(axes) for axes in figure.subplots(1, len(labels), squeeze=False)[0]]
    for axes, (x, y) in zip(row, labels, strict=True):
        axes.set(xlabel=x, ylabel=y)
    return figure, row
