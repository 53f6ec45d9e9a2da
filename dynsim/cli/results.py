"""A result on the terminal, and in the files that were asked for."""

from typing import TYPE_CHECKING

from dynsim.cli.output import note, print_json, print_table, print_warnings, say

if TYPE_CHECKING:
    from dynsim.result.result import Result

_CAUTIONS = ("slack_rope", "slack_cases", "unchecked_limits")


def print_result(result: "Result", units: str, as_json: bool = False) -> None:
    from dynsim.output.overview import assumed, headline, text_tables, title_of

    if as_json:
        print_json(result.summary.to_dict())
        return
    say(title_of(result), "bold")
    if sentence := headline(result, units):
        is_loose = result.kind == "stop" and result.summary.outcome != "held"
        style = "bold yellow" * any(map(result.summary.get, _CAUTIONS))
        say(sentence, "bold red" if is_loose or result.summary.get("passed") is False else style)
    if defaults := assumed(result.summary.get("assumptions")):
        say(defaults, "dim")
    say()
    for table in text_tables(result, units):
        print_table(table.header, table.rows, title=table.title, align=table.align)
    print_warnings(result.summary.get("warnings") or ())


def deliver(
    result: "Result",
    units: str,
    as_json: bool,
    *,
    output: str | None,
    picture: str | None,
    csv: str | None = None,
) -> None:
    """Save first and print last, so that neither a plot nor a closed pipe can lose the result."""
    if output is not None:
        result.save(output)
    if csv is not None:
        result.to_csv(csv)
    if picture is not None:
        from dynsim.plots import plot

        plot(result, picture, units=units)
    print_result(result, units, as_json)
    if saved := [name for name in (output, csv, picture) if name is not None]:
        note(f"Saved {' and '.join(saved)}")
