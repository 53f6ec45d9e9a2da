"""Natural modes: the meaning of their figures, and their text."""

from collections.abc import Iterator

from dynsim.output.data import ResultData
from dynsim.output.glossary import Term
from dynsim.output.overview import overview
from dynsim.output.text import Block, TextTable
from dynsim.text.reading import printable
from dynsim.units.display import format_quantity

MOST_MODES = 8

TERMS: dict[str, Term] = {
    "held_brakes": Term("", "Held by", "the brakes that hold their shafts in the `held` modes"),
    "*.frequencies": Term("Hz", "Frequencies", "undamped, rising; for `open` and for `held`"),
    "*.damping_ratios": Term("1", "Damping ratios", "of each mode, good while they are small"),
    "*.strained_parts": Term("", "Strained parts", "where each mode has most of its strain energy"),
}


def blocks(result: ResultData, units: str) -> Iterator[Block]:
    return overview(result, headline(result, units), text_tables(result, units))


def state_titles(result: ResultData) -> dict[str, str]:
    """The states that have a mode."""
    held = printable(", ".join(result.summary.held_brakes))
    titles = {"open": "Brakes open", "held": f"Held by {held}"}
    return {state: title for state, title in titles.items() if result.summary[state].frequencies}


def headline(result: ResultData, units: str) -> str:
    lowest = [
        f"{format_quantity(result.summary[state].frequencies[0], 'Hz', units)} {state}"
        for state in state_titles(result)
    ]
    if not lowest:
        return "Every link is rigid, so nothing vibrates; give a stiffness, such as rope.stiffness."
    return f"Lowest natural frequency: {', '.join(lowest)}."


def text_tables(result: ResultData, units: str) -> list[TextTable]:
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
