"""The report of a sweep."""

from dataclasses import replace

from dynsim.output.data import ResultData
from dynsim.output.kinds.sweep import figure_label, headline, text_tables
from dynsim.output.outcomes import OUTCOMES
from dynsim.plots.sweep import plot_sweep
from dynsim.report.markup import picture, section, text_table
from dynsim.report.verdict import Body
from dynsim.units.display import format_quantity

_LOST = [name for name, each in OUTCOMES.items() if name != "held" and not each.is_open]


def sweep_body(result: ResultData, units: str) -> Body:
    figure = picture(plot_sweep(result, units), "The cases of the sweep.")
    sections = {
        "Results": section("Results", map(text_table, text_tables(result, units))),
        "Plots": section("Plots", figure),
    }
    return replace(sweep_verdict(result, units), sections=sections)


def sweep_verdict(result: ResultData, units: str) -> Body:
    """That of the worst case, with no sections."""
    summary = result.summary
    varied = tuple(entry["key"] for entry in summary.varied)
    sentences = [headline(result), f"The sweep varies {', '.join(varied)}."]
    for entry in summary.limits:
        limit = format_quantity(entry["limit"], result.series[entry["figure"]].units, units)
        kept = summary.cases - entry["cases"] - entry["unknown"]
        sentences.append(
            f"{figure_label(entry['figure'])} must be {entry['bound']} {limit}. "
            f"This limit is kept in {kept} of {summary.cases} cases."
        )
    lost = sum(summary.outcomes.get(name, 0) for name in _LOST)
    unknown = summary.not_held.cases + summary.not_held.unknown - lost
    unknown = max([unknown, *(entry["unknown"] for entry in summary.limits)])
    if lost:
        word, tone = f"Load not held in {lost} of {summary.cases} cases", "fail"
    elif any(entry["cases"] for entry in summary.limits):
        word, tone = "Limits broken", "fail"
    elif unknown:
        word, tone = f"No answer in {unknown} of {summary.cases} cases", "incomplete"
    elif summary.get("unchecked_limits"):
        word, tone = "Load held in every case; limits not checked", "incomplete"
    elif summary.limits:
        word, tone = "Load held and limits kept in every case", "pass"
    else:
        word, tone = "Load held in every case; no limits set", ""
    return Body("Sweep", word, tone, sentences, {}, varied)
