"""The fitted scenario as a file, in the user's own units and with the user's comments."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from dynsim.errors import InputError
from dynsim.scenario.loading import validate
from dynsim.sections.fields import Spec
from dynsim.text.numerals import split_number
from dynsim.text.reading import parse_toml
from dynsim.units.parse import unit_scale

DIGITS = 6
Key = tuple[str, ...]  # its sections, then its name

_SECTION = re.compile(r"\s*\[+([^#]*?)\]+\s*(?:#.*)?")
_ASSIGNMENT = re.compile(r"""(\s*([\w.-]+)\s*=\s*)("[^"]*"|'[^']*'|[^#]*?)\s*(?:#\s*(.*))?""")


def written_like(value: float, spec: Spec, before: Any) -> float | str:
    """An SI value in the unit that the key had before."""
    kind = spec.kinds[0]
    if kind == "number":
        return float(f"{value:.{DIGITS}g}")
    unit = split_number(before if isinstance(before, str) else spec.written(value))[1]
    scale, offset = unit_scale(unit, kind)
    return f"{(value - offset) / scale:.{DIGITS}g} {unit}"


def flattened(data: Mapping[str, Any], path: Key = ()) -> Iterator[tuple[Key, Any]]:
    for name, value in data.items():
        if isinstance(value, Mapping):
            yield from flattened(value, (*path, name))
        else:
            yield (*path, name), value


def scenario_text(data: Mapping[str, Any], original: str, fitted: list[str], folder: Path) -> str:
    """`data` as TOML: the original with lines changed if, read from `folder`, that says the same.

    Otherwise it is written anew, with its tables in it.
    """
    with contextlib.suppress(InputError):
        text = _edited(original, data, fitted)
        if validate(parse_toml(text, ""), folder) == validate(data):
            return text
    return tomli_w.dumps(data)


def _edited(original: str, data: Mapping[str, Any], fitted: list[str]) -> str:
    before, after = dict(flattened(parse_toml(original, ""))), dict(flattened(data))
    added = [path for path in after if path not in before]
    # A loaded scenario holds its lists and tables in SI; the file keeps its own units and files.
    after |= {path: before[path] for path in before if isinstance(after.get(path), list)}

    def literal(path: Key) -> str:
        return tomli_w.dumps({"x": after[path]})[4:].rstrip()

    def new_lines(section: Key) -> list[str]:
        paths = [path for path in added if path[:-1] == section]
        added[:] = [path for path in added if path not in paths]
        return [
            f"{path[-1]} = {literal(path)}" + "  # fitted" * (".".join(path) in fitted)
            for path in paths
        ]

    section: Key = ()
    lines = new_lines(section)
    for line in original.splitlines():
        if header := _SECTION.fullmatch(line):
            section = tuple(part.strip(" \"'") for part in header[1].split("."))
            lines += [line, *new_lines(section)]
            continue
        match = _ASSIGNMENT.fullmatch(line)
        path = (*section, *match[2].split(".")) if match else ()
        if match is None or path not in before or before[path] == after.get(path):
            lines.append(line)
        elif path in after:
            # The old comment was about the old value, so it follows that.
            remark = f"{'fitted; ' * ('.'.join(path) in fitted)}was {match[3]}"
            remark += f" ({match[4]})" if match[4] else ""
            lines.append(f"{match[1]}{literal(path)}  # {remark}")
    while added:
        section = added[0][:-1]
        lines += ["", f"[{'.'.join(section)}]", *new_lines(section)]
    return "\n".join(lines) + "\n"
