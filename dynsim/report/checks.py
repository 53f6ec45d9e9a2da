"""The outcome of `dynsim check`, from its plain data."""

from dynsim.output.kinds.check import ChecksData, loads_table, sources_of
from dynsim.output.sentences import in_units
from dynsim.report.markup import Markup, aside, bullets, section, table, tag, text_table

_STATUSES = {"pass": "✓ pass", "fail": "✗ FAIL", "unchecked": "? not checked"}


def shortfalls(checks: ChecksData, units: str) -> list[str]:
    """A sentence for each check that did not pass, failures first."""
    sentences = []
    for row in sorted(checks.rows, key=lambda row: row.status != "fail"):
        if row.status != "pass":
            figures = f"{row.value_text(units)}, but must be {row.limit_text(units)}"
            word = "Failed" if row.status == "fail" else "Not checked"
            case = f" ({row.case})" if row.case else ""
            sentences.append(f"{word}: {row.label}: {row.note or figures}{case}.")
    return list(dict.fromkeys(sentences))


def checks_section(checks: ChecksData, units: str) -> Markup:
    sources = sources_of(checks.rows)
    rows = [
        (
            tag("span", _STATUSES[row.status], class_=f"status {row.status}"),
            [row.label, tag("small", in_units(row.note, units)) if row.note else None],
            row.value_text(units),
            row.limit_text(units),
            row.margin_text,
            in_units(row.case, units),
            [
                sources.get(row.source_text, ""),
                None if row.verified else tag("small", "unverified"),
            ],
        )
        for row in checks.rows
    ]
    figures = [
        (row.label, row.value_text(units), in_units(row.case, units))
        for row in checks.figures
        if row.value is not None
    ]
    header = ("", "Check", "Value", "Limit", "Margin", "Worst case", "Source")
    return section(
        "Checks",
        tag("p", in_units(checks.headline, units)),
        table(header, rows, "llrrrll"),
        bullets((f"{mark} {text}" for text, mark in sources.items()), "references"),
        table(None, figures, "lrl", "Worst values with no limit set") if figures else None,
        text_table(loads_table(checks.loads, units, "Loads of the checks")),
        [aside(in_units(note, units)) for note in checks.notes],
    )
