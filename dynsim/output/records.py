"""Notices, and results that are dataclasses, as JSON and back."""

import dataclasses
import math
import types
import typing
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from dynsim.notices import Notice
from dynsim.output.data import ResultData
from dynsim.output.figures import ResultSummary
from dynsim.scenario.loading import Scenario, validate
from dynsim.sections.fields import written

_NOTICE = "notice"  # the one key of a mapping that stands for one
Path = tuple[str | int, ...]


def notices_in(data: object, path: Path = ()) -> Iterator[tuple[Path, object]]:
    """To be stored beside a summary, which keeps its plain sentences."""
    if isinstance(data, Notice):
        yield path, packed(data)
    elif isinstance(data, Mapping | list):
        for name, item in data.items() if isinstance(data, Mapping) else enumerate(data):
            yield from notices_in(item, (*path, name))


def put_notices(figures: Any, notices: list[tuple[Path, object]]) -> None:
    for (*path, last), data in notices:
        holder = figures
        for name in path:
            holder = holder[name]
        if holder[last] == (notice := _loose(data)):  # else another program has changed the text
            holder[last] = notice


def packed(value: object) -> Any:
    """A stop inside a record is stored as the file's own arrays and events."""
    if isinstance(value, Notice):
        return {_NOTICE: [str(value), value.code, value.template, value.part, packed(value.values)]}
    if isinstance(value, ResultData):
        return {"kind": value.kind, "summary": packed(value.summary)}
    if isinstance(value, Scenario):
        return [written(value), packed(value.as_given())]
    if dataclasses.is_dataclass(value):
        return {each.name: packed(getattr(value, each.name)) for each in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {name: packed(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return packed(value.tolist())
    if isinstance(value, list | tuple):
        return list(map(packed, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else repr(value)  # JSON has no such numbers
    return value if isinstance(value, str | int | None) else str(value)


def unpacked(kind: Any, data: Any, file: ResultData) -> Any:
    """The value of that type which `packed` made this data of."""
    origin, inner = typing.get_origin(kind), typing.get_args(kind)
    if data is None:
        return None
    if origin in (typing.Union, types.UnionType):
        return unpacked(inner[0], data, file)
    if kind is ResultData:
        summary = ResultSummary(_loose(data["summary"]))
        return ResultData(
            data["kind"], summary, file.series, file.events, file.scenario, file.version
        )
    if kind is Scenario:
        scenario = validate(data[0], is_stored=True)
        scenario.spell(data[1])
        return scenario
    if origin is np.ndarray:
        return np.array(data, dtype=typing.get_args(inner[1])[0])
    if origin is dict:
        return {name: unpacked(inner[1], item, file) for name, item in data.items()}
    if origin is tuple:
        return tuple(unpacked(inner[0], item, file) for item in data)
    if dataclasses.is_dataclass(kind) or hasattr(kind, "_fields"):
        hints = typing.get_type_hints(kind)
        given = data if isinstance(data, dict) else dict(zip(hints, data, strict=False))
        return kind(
            **{n: unpacked(hints[n], item, file) for n, item in given.items() if n in hints}
        )
    return float(data) if kind is float else _loose(data)


def _loose(data: Any) -> Any:
    if isinstance(data, list):
        return list(map(_loose, data))
    if not isinstance(data, dict):
        return data
    if list(data) == [_NOTICE] and isinstance(data[_NOTICE], list):
        return Notice.restored(*map(_loose, data[_NOTICE]))
    return {name: _loose(item) for name, item in data.items()}
