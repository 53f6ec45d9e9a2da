"""The outcome of `dynsim check`, from its plain data."""

import math
from collections.abc import Mapping
from typing import Any

from dynsim.report.markup import Markup, aside, bullets, section, table, tag
from dynsim.units.display import format_quantity

Checks = Mapping[str, Any]

_STATUSES = {"pass": "✓ pass", "fail": "✗ FAIL", "unchecked": "? not checked"}


def _value(row: Checks, units: str) -> str:
    if row["measure"] == "outcome":
        return ""
    if row["value"] == math.inf:
        return "unbounded"
    return format_quantity(row["value"], row["unit"], units)


def _limit(row: Checks, units: str) -> str:
    if row["limit"] is None:
        return ""
    sign = "≤" if row["bound"] == "at most" else "≥"
    return f"{sign} {format_quantity(row['limit'], row['unit'], units)}"


def _source(row: Checks) -> str:
    return row["source"] + ("" if row["verified"] else " (unverified)")


def shortfalls(checks: Checks, units: str) -> list[str]:
    """A sentence for each check that did not pass, failures first."""
    sentences = []
    for row in sorted(checks["rows"], key=lambda row: row["status"] != "fail"):
        if row["status"] != "pass":
            figures = f"{_value(row, units)}, but must be {_limit(row, units)}"
            word = "Failed" if row["status"] == "fail" else "Not checked"
            case = f" ({row['case']})" if row["case"] else ""
            sentences.append(f"{word}: {row['label']}: {row['note'] or figures}{case}.")
    return list(dict.fromkeys(sentences))


def checks_section(checks: Checks, units: str) -> Markup:
    sources = list(dict.fromkeys(_source(row) for row in checks["rows"] if row["source"]))
    rows = [
        (
            tag("span", _STATUSES[row["status"]], class_=f"status {row['status']}"),
            [row["label"], tag("small", row["note"]) if row["note"] else None],
            _value(row, units),
            _limit(row, units),
            f"{100 * row['margin']:+.1f} %" if row["margin"] not in (None, math.inf) else "",
            row["case"],
            [
                f"[{sources.index(_source(row)) + 1}]" if row["source"] else "",
                None if row["verified"] else tag("small", "unverified"),
            ],
        )
        for row in checks["rows"]
    ]
    figures = [
        (row["label"], _value(row, units), row["case"])
        for row in checks["figures"]
        if row["value"] is not None
    ]
    loads = [
        (load["name"], format_quantity(load["mass"], "kg", units), load["origin"])
        for load in checks["loads"]
    ]
    header = ("", "Check", "Value", "Limit", "Margin", "Worst case", "Source")
    return section(
        "Checks",
        tag("p", checks["headline"]),
        table(header, rows, "llrrrll"),
        bullets((f"[{number}] {text}" for number, text in enumerate(sources, 1)), "references"),
        table(None, figures, "lrl", "Worst values with no limit set") if figures else None,
        table(None, loads, "lrl", "Loads of the checks"),
        map(aside, checks["notes"]),
    )
