"""From a file, a bundled name or plain data to a checked scenario, and back."""

import difflib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from dynsim.errors import InputError
from dynsim.scenario.given import given_keys, plain_copy, with_overrides
from dynsim.scenario.reference import Key, container_of, declaration, homes_of, section_in
from dynsim.scenario.schema import FORMAT_VERSION, ScenarioKeys, UnknownType, UntypedBrake
from dynsim.scenario.validation import check_scenario
from dynsim.sections.fields import UnknownKey, suggestion
from dynsim.sections.limits import is_rule_file
from dynsim.text.reading import parse_toml, printable, quoted, read_text
from dynsim.units.parse import wanted


class Scenario(ScenarioKeys):
    """A hoist, its brakes and its stop: validated, immutable, and in SI.

    Each section of the file is an attribute, such as `scenario.load.mass`. A section or key that
    the file leaves out is None, unless it has a default.
    """

    def replace(self, changes: Mapping[str, Any]) -> "Scenario":
        """A checked copy with dotted keys changed, as in `replace({"load.mass": 5000.0})`.

        A value is a number in SI, text with its unit, or a pint quantity. None removes the key.
        """
        if not isinstance(changes, Mapping):
            raise InputError('give the changes as a dictionary, such as {"load.mass": 5000.0}')
        written = {key: _with_units(str(key), plain_copy(value)) for key, value in changes.items()}
        return load_scenario(self, written)


Source = Scenario | Mapping[str, Any] | str | os.PathLike[str]


def bundled_scenarios() -> dict[str, Path]:
    """The scenario files that come with dynsim, by name."""
    package = Path(__file__).parent.parent
    folder = package / "bundled" if (package / "bundled").is_dir() else package.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def scenario_path(name: str | os.PathLike[str]) -> Path:
    """The file of that name, or else the bundled scenario."""
    if os.path.exists(name) and not os.path.isdir(name):
        return Path(name)
    bundled = bundled_scenarios()
    text = os.fspath(name)
    if text in bundled:
        return bundled[text]
    for ending in (".toml", ".txt", ".toml.txt"):  # Windows hides these, and Notepad adds .txt
        if os.path.isfile(text + ending):
            raise InputError(
                f"there is no file {quoted(text)}; did you mean {quoted(text + ending)}?"
            )
    if os.path.isdir(name) or os.path.dirname(text) or "." in text:
        return Path(name)  # reading it says what is wrong
    raise InputError(f"{quoted(text)} is no file or bundled scenario; {suggestion(text, bundled)}")


def load_scenario(source: Source, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read and check a scenario.

    `source` is a TOML file, the name of a bundled scenario, the same data as a dictionary, or
    another scenario. `overrides` sets dotted keys, as in `{"load.mass": "10 t"}`; None removes one.
    A table named in a file is looked for beside that file; one named in `overrides`, from here.

    A value with a dimension needs its unit, as in "10 t". Returns a `Scenario`, in SI.
    """
    folder = Path()
    if isinstance(source, Scenario):
        if not overrides and not source.is_edited:
            check_scenario(source)
            return source
        data: Mapping[str, Any] = source.as_given()
    elif isinstance(source, Mapping):
        data = source
    elif isinstance(source, str | os.PathLike):
        path = scenario_path(source)
        data, folder = parse_toml(read_text(path), str(path)), path.parent
        if not data:
            raise InputError(f"{printable(str(path))} has no keys; start with `dynsim new FILE`")
    else:
        raise InputError(
            f"a {type(source).__name__} is not a scenario; give a file, a name or a dictionary"
        )
    if not isinstance(overrides, Mapping | None):
        raise InputError('give the overrides as a dictionary, such as {"load.mass": "10 t"}')
    overrides = {key: _from_here(str(key), value) for key, value in (overrides or {}).items()}
    data = with_overrides(data, overrides)
    version = data.get("format_version")
    if type(version) is int and FORMAT_VERSION < version < 1000:  # before its unknown keys
        raise InputError(
            f"format_version = {version}: this dynsim reads up to {FORMAT_VERSION}; upgrade dynsim"
        )
    scenario = validate(data, folder)
    check_scenario(scenario)
    return scenario


def _with_units(key: str, value: Any) -> Any:
    """Written data in which each bare number has the SI unit of its key."""
    if (declared := declaration(key)) is not None and declared.spec is not None:
        return declared.spec.spelled(value)
    if isinstance(value, dict):
        return {name: _with_units(f"{key}.{name}", item) for name, item in value.items()}
    if isinstance(value, list):
        return [_with_units(f"{key}.{number}", item) for number, item in enumerate(value, 1)]
    return value


def _from_here(key: str, value: Any) -> Any:
    """An override in which the names of tables' files no longer depend on a folder."""
    value = plain_copy(value)
    if isinstance(value, dict):
        return {name: _from_here(f"{key}.{name}", item) for name, item in value.items()}
    if key == "limits.rules" and isinstance(value, str | list):
        names = value.split(",") if isinstance(value, str) else value
        return [
            os.path.abspath(name.strip()) if isinstance(name, str) and is_rule_file(name) else name
            for name in names
        ]
    spec = declared.spec if isinstance(value, str) and (declared := declaration(key)) else None
    return os.path.abspath(value) if spec and spec.form in ("list", "table") else value


def validate(data: Mapping[str, Any], folder: Path = Path()) -> Scenario:
    """Convert each key on its own, without the rules between keys."""
    try:
        return Scenario.model_validate(data, context={"folder": folder})
    except ValidationError as error:
        first = error.errors()[0]
        kind = (
            UnknownType
            if isinstance(first.get("ctx", {}).get("error"), UnknownType)
            else InputError
        )
        raise kind(_message(first, data)) from None


def _message(error: Any, data: Mapping[str, Any]) -> str:
    path = [str(part + 1) if isinstance(part, int) else part for part in error["loc"]]
    key, value = _short(".".join(path)), error["input"]
    cause = error.get("ctx", {}).get("error")
    declared = declaration(".".join(path))
    if isinstance(cause, UnknownKey):
        return _unknown_key(path, cause, value[cause.key])
    if error["type"] == "missing" and declared is not None:
        return f"{key} is missing; give {_wanted(declared)} (see `dynsim keys {path[0]}`)"
    if isinstance(cause, UntypedBrake):
        typed = [name for name, brake in data["brakes"].items() if "type" in given_keys(brake)]
        if difflib.get_close_matches(path[1], typed):
            return f"{key}: there is no such brake; {suggestion(path[1], typed)}"
    if cause is None and declared is not None:
        remedy = f"give {_wanted(declared, key)}"
    else:
        remedy = str(cause or error["msg"].replace("Input should", "it must"))
    return f"{key} = {_shown(value)}: {remedy}"


def _unknown_key(path: list[str], cause: UnknownKey, value: Any) -> str:
    """A misspelt key, or a true one in the wrong place, as when its [section] line is lost."""
    key, name = _short(".".join([*path, cause.key])), cause.key
    if homes := homes_of(name, near=".".join(path)):
        remedy = f"it belongs under {' or '.join(homes)}"
    else:
        remedy = str(cause)
    setting = key if isinstance(value, Mapping) else f"{key} = {_shown(value)}"
    return (
        f"{setting}: there is no such key; {remedy} (see `{' '.join(['dynsim keys', *path[:1]])}`)"
    )


def _wanted(declared: Key, key: str = "") -> str:
    annotation = declared.field.annotation
    if declared.spec is not None and declared.spec.form == "quantity":
        return wanted(declared.spec.kinds[0]).removeprefix("give ")
    if key and section_in(annotation) is not None:
        header = f"[{key}.NAME]" if container_of(annotation) is dict else f"[[{key}]]"
        return f"each one a section of its own, headed {header}"
    if declared.choices:
        return f"one of {declared.takes}"
    return f"a {declared.takes}" if declared.spec else declared.takes


def _short(text: str) -> str:
    return quoted(text, 120)[1:-1]


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, Mapping | list):
        return "{...}" if isinstance(value, Mapping) else "[...]"
    if isinstance(value, int) and abs(value) > 1e60:  # Python refuses to print the longest
        return "a huge number"
    return str(value).lower() if isinstance(value, bool) else quoted(str(value))[1:-1]
