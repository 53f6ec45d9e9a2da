"""Write the parts of the manual that come from the code. `make docs` runs this."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from dynsim.output.glossary import TERMS
from dynsim.scenario.reference import groups
from dynsim.sections.lining import LININGS

DOCS = Path(__file__).parent

KEYS_PREFACE = """\
# Scenario keys

<!-- Written by `make docs` from the declarations in dynsim/sections and dynsim/brakes. -->

Every dimensional value is text with a unit, such as `"12.5 t"`; [input.md](input.md) lists the
units. `NAME` is a name of your choice. A key with no default may be left out unless it is marked
as required. `dynsim keys SECTION` prints the same in the terminal.
"""


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(escaped, line))} |\n" for line in lines)


def escaped(cell: str) -> str:
    cell = cell.replace("|", r"\|")
    return cell if "`" in cell else cell.replace("*", r"\*")


def scenario_keys() -> str:
    parts = [KEYS_PREFACE]
    for group in groups():
        rows = [
            (f"`{key.name}`", key.takes, key.default, key.field.description or "")
            for key in group.keys
        ]
        title = f"`{group.title}`" if group.path else group.title
        header = ("key", "takes", "default", "meaning")
        parts.append(f"## {title}\n\n{group.about}\n\n{table(header, rows)}")
    rows = [(f"`{name}`", values(lining.keys), lining.source) for name, lining in LININGS.items()]
    parts.append(
        "## Named linings\n\nA brake's `lining` gives these keys, unless the brake does.\n\n"
        + table(("name", "keys", "source"), rows)
    )
    return "\n".join(parts)


def values(keys: dict[str, object], prefix: str = "") -> str:
    parts = [
        values(value, f"{name}.") if isinstance(value, dict) else f"`{prefix}{name}` {value}"
        for name, value in keys.items()
    ]
    return ", ".join(filter(None, parts)).replace("*", "·")


def result_file() -> str:
    """The page as it stands, with the table between its two marks renewed."""
    rows = [(f"`{key}`", term.unit, f"{term.label}: {term.meaning}") for key, term in TERMS.items()]
    return re.sub(
        r"(?s)(<!-- make docs: summary keys -->\n).*?(<!-- end -->)",
        lambda marks: f"{marks[1]}\n{table(('key', 'unit', 'meaning'), rows)}\n{marks[2]}",
        (DOCS / "result-file.md").read_text(encoding="utf-8"),
    )


def pages() -> dict[Path, str]:
    return {DOCS / "scenario-keys.md": scenario_keys(), DOCS / "result-file.md": result_file()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
