"""Writing the report of a result."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dynsim.errors import InputError
from dynsim.files import atomic_path, check_writable
from dynsim.notices import PYTHON
from dynsim.output.check import ChecksData
from dynsim.output.upgrading import with_notices
from dynsim.pages import check
from dynsim.render.page import Page
from dynsim.result.shown import Shown
from dynsim.text.reading import printable


def check_report_path(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"a report is HTML, so end the name {printable(os.fspath(path))} in .html; "
            "for a PDF, print it from a browser"
        )
    check_writable(path)


def write_report(
    result: Shown,
    path: str | os.PathLike[str],
    *,
    checks: ChecksData | Mapping[str, Any] | None = None,
    units: str = "technical",
) -> None:
    """Write the report of what any study returned, as one HTML file.

    `checks` adds what `dynsim.check(result.scenario)` returns, or its `to_dict()`. `units` is "si",
    "technical" or "oilfield".
    """
    if isinstance(checks, Mapping):
        checks = ChecksData.from_dict(with_notices(dict(checks)))
    write_report_for(result, path, checks, units, PYTHON)


def write_report_for(
    result: Shown, path: str | os.PathLike[str], checks: ChecksData | None, units: str, place: str
) -> None:
    from dynsim.pages.report.frame import report, with_checks

    check_report_path(path)
    page = result.page(units, verbose=True, place=place)
    if checks is not None:
        checks = checks.beside(result.scenario) if result.scenario else checks
        blocks = list(check.blocks(checks, units, False))
        shortfalls = dict.fromkeys(row.shortfall for row in checks.rows if row.status != "pass")
        page = with_checks(
            page, Page("", "", check.verdict(checks), blocks, page.audience), list(shortfalls)
        )
    with result.trusted():
        content = report(page, result.stored()).encode()
    with atomic_path(path) as temporary:
        temporary.write_bytes(content)
