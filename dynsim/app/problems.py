"""The field that each line of a refusal is about."""

import re
from collections.abc import Collection

from dynsim.app.machine import Machine
from dynsim.errors import InputError


def problems(error: InputError, machine: Machine, fields: Collection[str]) -> list[dict[str, str]]:
    """Each line with its key; that is "" if no field fits."""
    if machine.slips:
        return [{"key": key, "words": words} for key, words in machine.slips.items()]
    lines = [line.strip() for line in str(error).splitlines()]
    edited = [key for key, _ in reversed(machine.inputs.edits) if key in fields]
    return [
        {"key": _field_of(line, fields, edited), "words": line}
        for line in (lines[1:] if lines[0].endswith(" errors:") else lines)
    ]


def _field_of(line: str, fields: Collection[str], edited: list[str]) -> str:
    """Of the keys that a line names, the one that was changed last; else the first."""
    first = re.split(" = | is missing", line)[0]
    if first in fields:
        return first
    words = [word.rstrip(".") for word in re.findall(r"[\w.-]+", line)]
    named = [word for word in words if word in fields and "." in word]
    # A rule of one section names the section, and then its keys by their last word.
    named += [key for one in words[:2] for two in words if (key := f"{one}.{two}") in fields]
    return next((key for key in edited if key in named), named[0] if named else "")
