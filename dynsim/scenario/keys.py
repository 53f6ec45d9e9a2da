"""Dotted keys, such as "load.mass": setting them in written data and in a scenario."""

import os
from collections.abc import Mapping
from typing import Any

from dynsim.errors import InputError
from dynsim.scenario.fields import Section, Spec, spec_of, suggestion
from dynsim.scenario.reference import declaration
from dynsim.scenario.text import parse_toml, printable, quoted

MAX_DEPTH = 16

# Two ways to say one thing: setting one replaces the other.
_ALTERNATIVES = (
    {"motor_speed", "hook_speed"},
    {"inertia", "gd2"},
    {"force", "torque"},
    {"damping", "damping_ratio"},
    {"contact_angle", "efficiency"},
    {"wear_ratio", "force_offset"},
)


def parse_setting(text: str) -> tuple[str, Any]:
    """Key and value of a command line's KEY=VALUE. The value "none" removes the key."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not key or not value:
        raise InputError(f'{quoted(text)} is not KEY=VALUE; write it as "load.mass=10 t"')
    key = ".".join(part.strip(" \"'") for part in key.split("."))  # names are quoted in TOML
    if value[0] in "[{\"'“«":
        parsed = parse_toml(f"value = {value}", key)
        if len(parsed) > 1:
            raise InputError(f"{quoted(text)} sets several keys; give each its own --set")
        return key, parsed["value"]
    if value.lower() == "none":
        declared = declaration(key)
        return key, "none" if declared is not None and "none" in declared.choices else None
    return key, value


def plain_copy(data: Any, depth: int = 0) -> Any:
    """Written data as new dictionaries and lists. A key whose value is None is left out."""
    if depth > MAX_DEPTH:
        raise InputError(f"a key or value is nested over {MAX_DEPTH} deep; see `dynsim keys`")
    if isinstance(data, Mapping):
        kept = {name: item for name, item in data.items() if item is not None}
        return {str(name): plain_copy(item, depth + 1) for name, item in kept.items()}
    if hasattr(data, "dtype"):
        data = data.tolist()
    if isinstance(data, list | tuple):
        return [plain_copy(item, depth + 1) for item in data]
    return os.fspath(data) if isinstance(data, os.PathLike) else data


def with_overrides(source: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of written data with dotted keys set, or removed where the value is None."""
    data = plain_copy(source)
    for key, value in overrides.items():
        if not isinstance(key, str) or "" in key.split("."):
            raise InputError(f'{quoted(str(key))} is not a key; write it as in "load.mass"')
        *path, last = key.split(".")
        value = plain_copy(value, len(path))
        node: Any = data
        for depth, name in enumerate(path):
            place = _place(node, name, key, depth, existing=value is None)
            node = node.setdefault(place, {}) if isinstance(node, dict) else node[place]
        place = _place(node, last, key, len(path), existing=value is None)
        if value is None:
            del node[place]
            continue
        node[place] = value
        for names in _ALTERNATIVES:
            for other in names - {last} if last in names else ():
                if ".".join([*path, other]) not in overrides:
                    node.pop(other, None)
    return data


def _place(node: Any, name: str, key: str, depth: int, *, existing: bool) -> Any:
    """The index in `node` of a key's part. Entries of a list are counted from 1."""
    shown, above = quoted(key)[1:-1], quoted(".".join(key.split(".")[:depth]))[1:-1]
    if isinstance(node, list):
        if name not in (str(number + 1) for number in range(len(node))):
            raise InputError(f"{shown}: {above} is a list; give a number from 1 to {len(node)}")
        return int(name) - 1
    if not isinstance(node, dict):
        raise InputError(f"{shown}: {above} is a value, with no keys in it; set {above} itself")
    if existing and name not in node:
        others = f"; {suggestion(name, node)}" if node else ""
        raise InputError(f"{shown} is not given in the scenario, so it cannot be removed{others}")
    return name


def _child(node: Any, name: str, key: str) -> Any:
    if isinstance(node, tuple):
        known = [str(number + 1) for number in range(len(node))]
    else:
        known = list(type(node).model_fields if isinstance(node, Section) else node or ())
    if name not in known:
        remedy = suggestion(name, known) if known else "give that section in the scenario first"
        raise InputError(f"{printable(key)}: there is no {quoted(name)} here; {remedy}")
    if isinstance(node, tuple):
        return node[int(name) - 1]
    return getattr(node, name) if isinstance(node, Section) else node[name]


def look_up(scenario: Section, key: str) -> tuple[Any, Spec | None]:
    """A key's SI value, None if it is not set, and its declaration if it is numeric."""
    node: Any = scenario
    spec = None
    for name in key.split("."):
        if not isinstance(node, Section | dict | tuple | None):
            raise InputError(f"{printable(key)}: the key before {quoted(name)} is not a section")
        parent, node = node, _child(node, name, key)
        spec = spec_of(type(parent), name) if isinstance(parent, Section) else None
    return node, spec


def replaced(node: Any, key: str, value: Any) -> Any:
    """A copy with one key's SI value replaced, unchecked. The value may be an array of cases."""
    name, _, rest = key.partition(".")
    child = replaced(_child(node, name, key), rest, value) if rest else value
    if isinstance(node, Section):
        return node.model_copy(update={name: child})
    if isinstance(node, tuple):
        return (*node[: int(name) - 1], child, *node[int(name) :])
    return {**node, name: child}
