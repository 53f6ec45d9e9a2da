"""`dynsim size`: the range of a key in which every limit holds."""

from typing import TYPE_CHECKING, Annotated

import typer

from dynsim.cli.commands.check import (
    VERDICT_STYLES,
    RulesOption,
    limit_text,
    print_basis,
    print_loads,
    print_rows,
    source_text,
)
from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
    load,
)
from dynsim.cli.output import print_json, print_table, progress, say

if TYPE_CHECKING:
    from dynsim.studies.check.judging import CheckRow
    from dynsim.studies.sizing import Sizing


def command(
    scenario: ScenarioArgument,
    keys: Annotated[
        list[str] | None,
        typer.Option(
            "--key",
            metavar="KEY",
            help="What to size. Default: the holding brake's force or torque. Repeat it for keys "
            "that take the same value.",
        ),
    ] = None,
    between: Annotated[
        tuple[str, str] | None,
        typer.Option(
            "--between",
            metavar="LOW HIGH",
            help='Where to search, as in "200 N*m" "2 kN*m". Default: from a tenth of the '
            "scenario's value to ten times it.",
        ),
    ] = None,
    rules: RulesOption = None,
    settings: SetOption = None,
    units: UnitsOption = DEFAULT_UNITS,
    as_json: JsonOption = False,
) -> None:
    """Find the range of a brake's force or torque, or of any key, in which all limits hold.

    The limits and stops are those of `dynsim check`. Exit status 1 means that no value passes, or
    that a limit could not be checked.
    """
    from dynsim.studies.check.run import CAVEAT
    from dynsim.studies.sizing import size

    loaded = load(scenario, settings)
    with progress("Values tried") as update:
        sizing = size(loaded, keys, between=between, rules=rules or (), progress=update)
    if as_json:
        print_json(sizing.to_dict())
    else:
        say(loaded.name or scenario, "bold")
        _print_sizing(sizing, units)
        say(CAVEAT, "dim")
    if sizing.verdict != "pass":
        raise typer.Exit(1)


def _print_sizing(sizing: "Sizing", units: str) -> None:
    from dynsim.units.display import format_quantity

    def shown(value: float) -> str:
        return format_quantity(value, sizing.unit, units)

    def span(low: float, high: float) -> str:
        return shown(low) if low == high else f"{shown(low)} to {shown(high)}"

    keys, style = " = ".join(sizing.keys), VERDICT_STYLES[sizing.verdict]
    if sizing.ranges:
        spans = ", or ".join(span(each.low, each.high) for each in sizing.ranges)
        caution = ", if the limits that were not checked hold" * bool(sizing.unchecked)
        say(f"{keys}: {spans}{caution}.", style)
        if sizing.value is not None:
            inside = any(each.low <= sizing.value <= each.high for each in sizing.ranges)
            say(f"The scenario's {shown(sizing.value)} is {'inside' if inside else 'outside'}.")
        for alert in sizing.alerts:
            say(alert, VERDICT_STYLES["incomplete"])
        print_basis(sizing)
        cells: list[tuple[str, ...]] = []
        for each in sizing.ranges:
            for word, end, rows in (("from", each.low, each.below), ("to", each.high, each.above)):
                reasons = [_reason(row, units) for row in rows]
                reasons = reasons or [("open: no limit binds here, where the search ended", "", "")]
                cells.append((word, shown(end), *reasons[0]))
                cells += [("", "", *reason) for reason in reasons[1:]]
        print_table(("", "", "limit that binds", "worst case", "source"), cells, align="lrlll")
    else:
        cause = "These limits conflict" if len(sizing.conflict) > 1 else "This limit is never met"
        say(f"{keys}: no value from {span(*sizing.searched)} passes. {cause}.", style)
        print_basis(sizing)
        cells = []
        for conflict in sizing.conflict:
            row = conflict.check
            holds = ", or ".join(span(*each) for each in conflict.ranges) or "nowhere"
            if not conflict.ranges and row.value is not None:
                holds += f"; at best {format_quantity(row.value, row.unit, units)}"
            what, case, source = _reason(row, units)
            cells.append((what, holds, case, source))
        print_table(("limit", "holds for", "worst case", "source"), cells, align="llll")
    if sizing.unchecked:
        print_rows(sizing.unchecked, units, "Not checked")
    print_loads(sizing.loads, units)
    say(f"{sizing.trials} values from {span(*sizing.searched)} were tried; --between sets these.")
    for sentence in sizing.notes:
        say(sentence)


def _reason(row: "CheckRow", units: str) -> tuple[str, str, str]:
    what = f"{row.label} {limit_text(row, units)}".strip()
    if row.note:
        what += f" ({'not checked: ' * (row.status == 'unchecked')}{row.note})"
    return what, row.case, source_text(row)
