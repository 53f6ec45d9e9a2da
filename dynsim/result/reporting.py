"""Writing the report of a result."""

import os
from collections.abc import Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from dynsim.errors import InputError
from dynsim.files import atomic_path, check_writable
from dynsim.output.data import ResultData
from dynsim.output.kinds.check import ChecksData
from dynsim.result.kinds import kind_named
from dynsim.text.reading import printable


def check_report_path(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"a report is HTML, so end the name {printable(os.fspath(path))} in .html; "
            "for a PDF, print it from a browser"
        )
    check_writable(path)


def write_report(
    result: ResultData,
    path: str | os.PathLike[str],
    *,
    checks: ChecksData | Mapping[str, Any] | None = None,
    units: str = "technical",
) -> None:
    """Write the report of a stop, a duty cycle or a sweep, as one HTML file.

    `checks` is what `dynsim.check(result.scenario)` returns, or its `to_dict()`; without it the
    report says that none were run. `units` is "si", "technical" or "oilfield".
    """
    from dynsim.plots.style import own_style
    from dynsim.report.page import page

    if not (name := kind_named(result.kind).report) or result.scenario is None:
        raise InputError(
            f"there is no report of a {printable(result.kind)}; give a stop, a duty cycle or a "
            "sweep, or use `dynsim plot`"
        )
    check_report_path(path)
    data = ChecksData.from_dict(checks) if isinstance(checks, Mapping) else checks
    data = data.beside(result.scenario) if data else None
    with result.trusted(), own_style():
        content = page(result, resolve_name(name)(result, units), data, units).encode()
    with atomic_path(path) as temporary:
        temporary.write_bytes(content)
