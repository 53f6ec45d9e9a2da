"""A result as one HTML file that needs nothing else, for a reviewer."""

import importlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dynsim.errors import InputError
from dynsim.files import atomic_path, check_writable
from dynsim.text.reading import printable

if TYPE_CHECKING:
    from dynsim.result.result import Result

__all__ = ["write_report"]

_KINDS = ("stop", "duty", "sweep")


def check_report_path(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"a report is HTML, so end the name {printable(os.fspath(path))} in .html; "
            "for a PDF, print it from a browser"
        )
    check_writable(path)


def write_report(
    result: "Result", path: str | os.PathLike[str], *, checks: Any = None, units: str = "technical"
) -> None:
    """Write the report of a stop, a duty cycle or a sweep.

    `checks` is what `dynsim.check(result.scenario)` returns, or its `to_dict()`; without it the
    report says that none were run. `units` is "si", "technical" or "oilfield".
    """
    from dynsim.report.page import page

    if result.kind not in _KINDS or result.scenario is None:
        raise InputError(
            f"there is no report of a {printable(result.kind)}; give a stop, a duty cycle or a "
            "sweep, or use `dynsim plot`"
        )
    check_report_path(path)
    module = importlib.import_module(f"dynsim.report.{result.kind}")
    body = getattr(module, f"{result.kind}_body")(result, units)
    data = checks if checks is None or isinstance(checks, Mapping) else checks.to_dict()
    content = page(result, body, data, units).encode()
    with atomic_path(path) as temporary:
        temporary.write_bytes(content)
