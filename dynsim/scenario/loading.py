"""From a file, a bundled name or plain data to a checked scenario, and back."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from dynsim.errors import InputError
from dynsim.scenario.checks import check_scenario
from dynsim.scenario.fields import UnknownKey, suggestion, walk
from dynsim.scenario.keys import with_overrides
from dynsim.scenario.schema import Scenario
from dynsim.scenario.text import parse_toml, printable, quoted, read_text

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
    if os.path.isdir(name) or os.path.dirname(text) or "." in text:
        return Path(name)  # reading it says what is wrong
    raise InputError(f"{quoted(text)} is no file or bundled scenario; {suggestion(text, bundled)}")


def load_scenario(source: Source, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read and check a scenario.

    `source` is a TOML file, the name of a bundled scenario, the same data as a dictionary, or
    another scenario. `overrides` sets dotted keys, as in `{"load.mass": "10 t"}`; None removes one.
    A table named in a file is looked for beside that file; one named in `overrides`, from here.
    """
    folder = Path()
    if isinstance(source, Scenario):
        if not overrides:
            return source
        data: Mapping[str, Any] = source._source
    elif isinstance(source, Mapping):
        data = source
    else:
        path = scenario_path(source)
        data, folder = parse_toml(read_text(path), str(path)), path.parent
    overrides = {
        key: os.path.abspath(value) if _is_file_name(value) and key != "name" else value
        for key, value in (overrides or {}).items()
    }
    data = with_overrides(data, overrides)
    scenario = validate(data, folder)
    check_scenario(scenario)
    given = set(given_keys(data))
    tables = {
        key: spec.written(value)
        for key, value, spec in walk(scenario)
        if spec is not None and spec.form in ("list", "table") and key in given
    }
    scenario._source = with_overrides(data, tables) if tables else data
    return scenario


def _is_file_name(value: object) -> bool:
    return isinstance(value, str | os.PathLike) and "." in str(value) and os.path.isfile(value)


def given_keys(data: Any, prefix: str = "") -> Iterator[str]:
    """The dotted keys that written data sets."""
    sections = isinstance(data, list) and data and all(isinstance(item, Mapping) for item in data)
    if isinstance(data, Mapping) or sections:
        for name, item in data.items() if isinstance(data, Mapping) else enumerate(data, 1):
            yield from given_keys(item, f"{prefix}{name}.")
    else:
        yield prefix[:-1]


def validate(data: Mapping[str, Any], folder: Path = Path()) -> Scenario:
    """Convert each key on its own, without the rules between keys."""
    try:
        return Scenario.model_validate(data, context={"folder": folder})
    except ValidationError as error:
        raise InputError(_message(error.errors()[0])) from None


def _message(error: Any) -> str:
    path = [str(part + 1) if isinstance(part, int) else part for part in error["loc"]]
    key, value = printable(".".join(path)), error["input"]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, UnknownKey):
        return f"{printable('.'.join([*path, cause.key]))[:200]} is not a key; {cause}"
    if error["type"] == "missing":
        return f"{key} is missing; add it (`dynsim keys {path[0]}` says what it takes)"
    remedy = str(cause) if cause is not None else error["msg"].replace("Input should", "it must")
    if isinstance(value, Mapping | list):
        return f"{key}: {remedy}"
    shown = quoted(value) if isinstance(value, str) else printable(str(value))[:60]
    return f"{key} = {shown}: {remedy}"
