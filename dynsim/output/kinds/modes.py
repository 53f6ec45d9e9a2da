"""Natural modes as tables of text."""

from typing import TYPE_CHECKING

from dynsim.output.overview import TextTable
from dynsim.text.reading import printable
from dynsim.units.display import format_quantity

if TYPE_CHECKING:
    from dynsim.result.result import Result

MOST_MODES = 8


def state_titles(result: "Result") -> dict[str, str]:
    """The states that have a mode."""
    held = printable(", ".join(result.summary.held_brakes))
    titles = {"open": "Brakes open", "held": f"Held by {held}"}
    return {state: title for state, title in titles.items() if result.summary[state].frequencies}


def headline(result: "Result", units: str) -> str:
    lowest = [
        f"{format_quantity(result.summary[state].frequencies[0], 'Hz', units)} {state}"
        for state in state_titles(result)
    ]
    if not lowest:
        return "Every link is rigid, so nothing vibrates; give a stiffness, such as rope.stiffness."
    return f"Lowest natural frequency: {', '.join(lowest)}."


def text_tables(result: "Result", units: str) -> list[TextTable]:
    tables = []
    for state, title in state_titles(result).items():
        modes = result.summary[state]
        rows = [
            [
                str(number + 1),
                format_quantity(frequency, "Hz", units),
                format_quantity(1 / frequency, "s", units),
                f"{modes.damping_ratios[number]:.2g}",
                modes.strained_parts[number],
            ]
            for number, frequency in enumerate(modes.frequencies[:MOST_MODES])
        ]
        if len(modes.frequencies) > MOST_MODES:
            title += f": the first {MOST_MODES} of {len(modes.frequencies)} modes"
        header = ["mode", "frequency", "period", "damping ratio", "most strained"]
        tables.append(TextTable(title, header, rows, "rrrrl"))
    return tables
