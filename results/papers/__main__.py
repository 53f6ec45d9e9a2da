"""Writes the page and the pictures of results/."""

import argparse
from pathlib import Path

from dynsim.errors import InputError
from dynsim.files import atomic_path
from dynsim.render.canvas import own_style
from results.papers import crane_brake, enveloping_shoe, three_brakes, uneven_wear, voznyi_band
from results.papers.page import Page

INTRODUCTION = """\
This page recomputes the results of five papers on brakes, which the
[bibliography](../docs/bibliography.md#papers-on-brakes) lists.
[Brake theories](../docs/brake-theories.md) says which formulas to use in design.

A *printed* value comes from the paper, and all other values are computed. A difference is our
value divided by the printed one, minus 1. The papers' own figures were not available, so each
picture is drawn from the formulas and the caption, over ranges that we chose. `make results`
writes this page and its pictures, with the code in `results/papers/`."""


def build(folder: Path) -> None:
    page = Page()
    page.add("# Published results", *INTRODUCTION.split("\n\n"))
    with own_style():
        for paper in (three_brakes, uneven_wear, crane_brake, enveloping_shoe, voznyi_band):
            paper.write(page)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in page.files().items():
        with atomic_path(folder / name) as temporary:
            temporary.write_bytes(content)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m results.papers", description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write; made if it is missing")
    try:
        build(parser.parse_args().folder)
    except (InputError, OSError) as error:
        parser.error(str(error))
