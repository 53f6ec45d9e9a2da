"""Sphinx's settings for `make site`. The pages are plain Markdown, and hold nothing of Sphinx."""

import re
import shutil
from pathlib import Path

from latex2mathml.converter import convert

from dynsim.version import __version__

ROOT = Path(__file__).parents[1]

project, release = "dynsim", __version__
extensions = ["myst_parser"]
root_doc = "README"
include_patterns = ["README.md", "docs/**.md", "results/*.md", "benchmarks/README.md"]
exclude_patterns = [".*", "site"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes = False

html_theme = "furo"
html_title = f"dynsim {release}"
html_math_renderer = "mathml"
html_static_path, html_css_files = ["site.css"], ["site.css"]
html_copy_source = html_show_copyright = html_use_index = False
html_show_search_summary = False  # a browser cannot fetch the excerpts from a folder


def navigation(readme):
    """A menu for each row of the README's table of pages. Pages that it lacks come last."""
    table = readme.partition("\n## Manual\n")[2]
    menus = {
        title: re.findall(r"\]\(([^)#]+\.md)\)", links)
        for title, links in re.findall(r"(?m)^\| (\w[^|]*) \| (.*\]\(.*) \|$", table)
    }
    pages = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("docs/**/*.md")}
    menus["More"] = sorted(pages.difference(*menus.values()))
    return "".join(
        f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n\n" + "\n".join(pages) + "\n```\n"
        for title, pages in menus.items()
        if pages
    )


def prepare(app, name, source):
    source[0] = source[0].replace("```csv\n", "```text\n")  # Pygments knows no CSV
    if name == root_doc:
        source[0] += navigation(source[0])


# Browsers draw MathML themselves, so the site needs no network to show an equation.
def inline_math(writer, node):
    writer.body.append(convert(node.astext()))
    node.clear()


def block_math(writer, node):
    writer.body.append(f'<div class="equation">{convert(node.astext(), display="block")}</div>')
    node.clear()


def write_index(app, error):
    if error is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.add_html_math_renderer(
        "mathml", (inline_math, lambda *_: None), (block_math, lambda *_: None)
    )
    app.connect("source-read", prepare)
    app.connect("build-finished", write_index)
