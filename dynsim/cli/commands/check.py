"""`dynsim check`: a hoist against its limits."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
    load,
)
from dynsim.cli.output import Styled, print_json, print_table, progress, say

if TYPE_CHECKING:
    from dynsim.studies.check.judging import CheckRow
    from dynsim.studies.check.loads import CheckLoad
    from dynsim.studies.check.run import Checks
    from dynsim.studies.sizing import Sizing

RulesOption = Annotated[
    list[str] | None,
    typer.Option(
        "--rules",
        metavar="SET",
        help="Add a rule set: a TOML file, or a bundled one such as osha, crane-medium, "
        "mine-new-brunswick or rig-drilling. May be repeated, or list several with commas.",
    ),
]
VERDICT_STYLES = {"pass": "bold green", "fail": "bold red", "incomplete": "bold yellow"}
_STATUSES = {
    "pass": Styled("pass", "green"),
    "fail": Styled("FAIL", "bold red"),
    "unchecked": Styled("NOT CHECKED", "yellow"),
}


def command(
    scenario: ScenarioArgument,
    rules: RulesOption = None,
    settings: SetOption = None,
    cases: Annotated[bool, typer.Option("--cases", help="List the main stops as well.")] = False,
    units: UnitsOption = DEFAULT_UNITS,
    as_json: JsonOption = False,
) -> None:
    """Pass or fail against limits, in the worst load, direction, hook position and fault.

    The limits are those of [limits], of the linings and of the rule sets. Exit status 1 means
    that one failed or could not be checked.
    """
    from dynsim.studies.check.run import CAVEAT, check

    loaded = load(scenario, settings)
    with progress("Stops") as update:
        checks = check(loaded, rules=rules or (), progress=update)
    if as_json:
        print_json(checks.to_dict())
    else:
        say(loaded.name or scenario, "bold")
        style = VERDICT_STYLES["incomplete" if checks.passed and checks.alerts else checks.verdict]
        say(f"{checks.verdict.upper()}. {checks.headline}", style)
        print_basis(checks)
        print_rows(checks.rows, units, "Checks")
        _print_figures(checks.figures, units)
        if cases:
            _print_cases(checks, units)
        print_loads(checks.loads, units)
        for sentence in checks.notes:
            say(sentence)
        if len(checks.rows) == 1:
            say('Set limits with --rules, or as in --set "limits.final_stop_time=1.5 s".')
        say(CAVEAT, "dim")
    if not checks.passed:
        raise typer.Exit(1)


def print_basis(result: "Checks | Sizing") -> None:
    """What stands beside a verdict."""
    from dynsim.output.overview import assumed

    say(result.coverage)
    if defaults := assumed(result.assumptions):
        say(defaults)
    say()


def limit_text(row: "CheckRow", units: str) -> str:
    from dynsim.units.display import format_quantity

    if row.limit is None:
        return ""
    return f"{'≤' if row.bound == 'at most' else '≥'} {format_quantity(row.limit, row.unit, units)}"


def source_text(row: "CheckRow") -> str:
    return row.source + ("" if row.verified else " (unverified)")


def _value_text(row: "CheckRow", units: str) -> str:
    from dynsim.units.display import format_quantity

    if row.value == float("inf"):
        return "unbounded"
    return format_quantity(row.value, row.unit, units) if row.measure != "outcome" else ""


def print_rows(rows: Sequence["CheckRow"], units: str, title: str) -> None:
    """Reasons and sources go below the table, which so fits a narrow terminal."""
    sources = list(dict.fromkeys(source_text(row) for row in rows if row.source))
    cells = []
    for row in rows:
        finite = row.margin is not None and row.margin != float("inf")
        mark = f"[{sources.index(source_text(row)) + 1}]" if row.source else ""
        cells.append(
            (
                _STATUSES[row.status],
                row.label,
                _value_text(row, units),
                limit_text(row, units),
                f"{100 * (row.margin or 0.0):+.1f} %" if finite else "",
                row.case,
                mark + ("" if row.verified else " unverified"),
            )
        )
    header = ("", "", "value", "limit", "margin", "worst case", "source")
    print_table(header, cells, title=title, align="llrrrll")
    reasons: dict[str, dict[str, None]] = {}
    for row in rows:
        if row.note:
            reasons.setdefault(row.note, {})[row.label] = None
    for reason, labels in reasons.items():
        say(f"  {'; '.join(labels)}: {reason}.")
    for number, source in enumerate(sources, 1):
        say(f"  [{number}] {source}")
    if reasons or sources:
        say()


def _print_figures(figures: Sequence["CheckRow"], units: str) -> None:
    """A value that a failed stop hides is left out; one that wants a key says which."""
    cells = [
        (row.label, _value_text(row, units), row.note or row.case)
        for row in figures
        if row.value is not None or not row.case
    ]
    if cells:
        print_table(None, cells, title="Worst values with no limit set", align="lrl")


def _print_cases(checks: "Checks", units: str) -> None:
    from dynsim.units.display import format_quantity

    columns = {
        "braking_time": ("final stop time", "s"),
        "braking_distance": ("stopping distance", "m"),
        "deceleration": ("mean deceleration", "m/s^2"),
        "peak_rope_force": ("peak rope force", "N"),
    }
    cells = [
        (
            case["name"],
            "not known" if case["note"] and case["outcome"] in ("held", None) else case["outcome"],
            *(format_quantity(case[key], unit, units) for key, (_, unit) in columns.items()),
        )
        for case in checks.cases
    ]
    header = ("", "outcome", *(name for name, _ in columns.values()))
    print_table(header, cells, title="Stops", align="ll")


def print_loads(loads: Iterable["CheckLoad"], units: str) -> None:
    from dynsim.units.display import format_quantity

    cells = [(each.name, format_quantity(each.mass, "kg", units), each.origin) for each in loads]
    print_table(None, cells, title="Loads", align="lrl")
