"""Dotted keys, such as "load.mass": setting them in written data and in a scenario."""

import copy
from collections.abc import Mapping
from typing import Any

from dynsim.errors import InputError
from dynsim.scenario.fields import Section, Spec, spec_of, suggestion
from dynsim.scenario.text import parse_toml, printable, quoted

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
    if value[0] in "[{\"'“«":
        return key, parse_toml(f"value = {value}", key)["value"]
    if value.lower() == "none" and not key.endswith("cooling"):
        return key, None
    return key, value


def with_overrides(source: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of written data with dotted keys set, or removed where the value is None."""
    data = copy.deepcopy(dict(source))
    for key, value in overrides.items():
        *path, last = key.split(".")
        node: Any = data
        for depth, name in enumerate(path):
            if isinstance(node, list) and name.isdecimal() and 1 <= int(name) <= len(node):
                node = node[int(name) - 1]
            elif isinstance(node, dict):
                node = node.get(name, {}) if value is None else node.setdefault(name, {})
            else:
                raise InputError(f"{printable(key)}: {'.'.join(path[:depth])} has no part {name}")
        if not isinstance(node, dict):
            raise InputError(f"{printable(key)}: {printable('.'.join(path))} is not a section")
        if value is None:
            if last not in node:
                raise InputError(f"{printable(key)} is not set, so it cannot be removed")
            del node[last]
            continue
        for names in _ALTERNATIVES:
            for other in names - {last} if last in names else ():
                if ".".join([*path, other]) not in overrides:
                    node.pop(other, None)
        node[last] = copy.deepcopy(value)
    return data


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
