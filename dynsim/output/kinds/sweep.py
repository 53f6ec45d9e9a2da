"""A sweep: the meaning of its figures, and its text."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from dynsim.output import glossary
from dynsim.output.data import ResultData
from dynsim.output.glossary import Term
from dynsim.output.outcomes import ROPE_PUSHES, SLACK, sentence
from dynsim.output.overview import overview
from dynsim.output.summary import CONSERVATIVE, conservative
from dynsim.output.text import Block, Cell, TextTable, counted
from dynsim.text.reading import printable
from dynsim.units.display import format_quantity

MOST_CASES = 25  # up to here each case has a row
_BY_CASE = ("braking_time", "braking_distance", "dynamic_factor")
_SHOWN = {"min": "least", "p5": "5 %", "p50": "median", "p95": "95 %", "p99": "99 %", "max": "most"}

PERCENTILES = {"min": 0, "p1": 1, "p5": 5, "p50": 50, "p95": 95, "p99": 99, "max": 100}
_WORSE_WHEN_LOW = (
    *("min_rope_force", "lowest_rope_force", "holding_margin", "mean_deceleration"),
    *("brake_factor", "rope_factor", ".deviation", "traction_margin", "_traction"),
)
_BRAKE_FACTORS = {
    "brake_factor": Term("1", "Brake / static torque", "with the losses helping the brake"),
    "hoisting_brake_factor": Term("1", "Brake / hoisting torque", "with the losses against it"),
    "motor_brake_factor": Term("1", "Brake / motor torque", "the motor's rated torque"),
}
# What limits bound beyond a stop's summary. A sweep keeps these only if they are named.
_BOUNDED = {
    **_BRAKE_FACTORS,
    **{f"brakes.*.{name}": entry for name, entry in _BRAKE_FACTORS.items()},
    "rope_factor": Term("1", "Rope design factor", "in steady lifting"),
    "dynamic_rope_factor": Term("1", "Rope factor in a stop", "at the peak line force"),
    "resting_traction": Term("1", "Traction at rest", "the margin to slip"),
    "loading_traction": Term("1", "Traction in loading", "the margin to slip, in that lift case"),
    "braking_traction": Term("1", "Traction in braking", "the margin to slip, in that lift case"),
    "stalled_traction": Term("1", "Slip when stalled", "the tension ratio, over that of slip"),
    "distance_per_speed": Term("s", "Distance / speed", "stopping distance over initial speed"),
    "deceleration": Term("m/s^2", "Deceleration", "the drum's mean, from 80 % to 10 % of speed"),
    "steepest_deceleration": Term("m/s^2", "Steepest deceleration", "over a tenth of that speed"),
}

PAD_PERCENTILES = (0, 5, 50, 95, 100)
BY_PAD = {
    "peak_normal_force": ("N", "Peak force"),
    "braking_impulse": ("N*m*s", "Braking impulse"),
    "energy": ("J", "Friction work"),
    "peak_temperature": ("K", "Peak temperature"),
    "wear": ("m", "Wear"),
}
TERMS: dict[str, Term] = {
    "cases": Term("1", "Cases", "points of the grid, times samples"),
    "points": Term("1", "Points", "of the grid"),
    "samples": Term("1", "Samples", "at each point; 0 if nothing is drawn"),
    "seed": Term("1", "Seed", "of the samples"),
    "paired": Term("", "Paired", "whether the lists were walked together"),
    "varied": Term("", "Varied", "for each key its `form`, `points` and whether `logarithmic`"),
    "not_held.cases": Term("1", "Not held", "cases with any outcome of a stop but `held`"),
    "not_held.unknown": Term("1", "Unknown", "invalid, failed, or with numbers that do not hold"),
    "not_held.probability": Term("1", "Probability", "the share of those two among all cases"),
    "not_held.interval": Term("1", "Confidence interval", "95 %; null if nothing is drawn"),
    "not_held.worst_point.*": Term("1", "Worst point", "the same at one point of the grid"),
    "limits": Term(
        "", "Limits", "for each its `figure`, `bound`, `limit` in SI, `source`, and as `not_held`"
    ),
    "ranked": Term("", "Ranked", "figures for which the keys are ranked"),
    "shown": Term("", "Shown", "the figures in the tables and plots, which are ranked too"),
    "slack_cases": Term("1", "Slack cases", "in which a rope goes slack, or a rigid one would"),
    "unchecked_limits": Term("1", "Limits not checked", "each has a warning that says why"),
    "lining_cases": Term("1", "Lining cases", "in which a lining's limit is exceeded"),
    "ranking.*": Term("", "Ranking", "for each `key` its `share` and `correlation`"),
    "reasons": Term("", "Reasons", "the commonest of invalid and failed cases"),
    "resumed": Term("1", "Resumed", "cases taken over from an interrupted run"),
    "outcomes.*": Term("1", "Cases", "with that outcome"),
    **_BOUNDED,
    **{
        f"statistics.{key}.*": entry
        for key, entry in (glossary.TERMS | _BOUNDED).items()
        if entry.unit  # not text
    },
}


def is_worse_when_low(figure: str) -> bool:
    """At which end of a figure's percentiles the cases stand that were not held."""
    return figure == "deceleration" or figure.endswith(_WORSE_WHEN_LOW)


def term(key: str) -> Term:
    return glossary.term(key, TERMS)


def brakes_by_pad(result: ResultData) -> list[str]:
    """The brakes for whose pads a sweep has kept figures."""
    return [name.split("/")[1] for name in result if name.endswith("/pad_energy_percentiles")]


def _by_pad(result: ResultData, name: str, units: str) -> TextTable:
    header, columns = ["Band", "Pad"], []
    for quantity in ("peak_normal_force", "braking_impulse"):
        unit, label = BY_PAD[quantity]
        spread = result[f"brakes/{name}/pad_{quantity}_percentiles"]
        for percent, values in list(zip(result["percentile"], spread, strict=True))[1:-1]:
            header.append(f"{label}, {percent} %" if len(header) % 3 == 2 else f"{percent} %")
            columns.append(
                [format_quantity(value, unit, units) for value in values.ravel().tolist()]
            )
    places = [
        (band, pad)
        for band in result[f"brakes/{name}/band"]
        for pad in result[f"brakes/{name}/pad"]
    ]
    rows: list[list[Cell]] = [
        [*map(str, place), *cells] for place, *cells in zip(places, *columns, strict=True)
    ]
    return TextTable(f"Pads of brake {printable(name)}, over the held cases", header, rows, "r")


def blocks(result: ResultData, units: str) -> Iterator[Block]:
    return overview(result, headline(result), text_tables(result, units))


def headline(result: ResultData) -> str:
    summary = result.summary
    counts = ", ".join(f"{count} {name}" for name, count in summary.outcomes.items() if count)
    each = f"{summary.samples} at each point, " if summary.points > 1 else ""
    drawn = f" ({each}drawn with seed {summary.seed})" if summary.samples else ""
    sentences = [f"{counted(summary.cases, 'case')}{drawn}: {counts}."]
    if broken := sum(entry["cases"] > 0 for entry in summary.limits):
        sentences.append(f"The cases break {broken} of {counted(len(summary.limits), 'limit')}.")
    if unchecked := summary.get("unchecked_limits"):
        sentences.append(f"{unchecked} limit{' was' if unchecked == 1 else 's were'} not checked.")
    if overloaded := summary.get("lining_cases"):
        sentences.append(f"A lining's limit is exceeded in {counted(overloaded, 'case')}.")
    if slack := summary.get("slack_cases"):
        sentences.append(sentence(f"{SLACK} in {counted(slack, 'case')}"))
    return " ".join(sentences)


def held_cases(result: ResultData) -> np.ndarray:
    """Whether each case is held, with numbers that can be trusted."""
    is_held = result["outcome"] == "held"
    for words in set(result["warnings"]):
        if ROPE_PUSHES in words:
            is_held &= result["warnings"] != words
    return is_held


def shown_figures(result: ResultData) -> list[str]:
    return result.summary.get("shown") or result.summary.ranked


def text_tables(result: ResultData, units: str) -> list[TextTable]:
    is_short = result.summary.cases <= MOST_CASES
    first = (
        [_cases(result, units)] if is_short else [_varied(result, units), _spread(result, units)]
    )
    reasons = [
        [str(entry["cases"]), str(entry["first_case"]), printable(entry["reason"])]
        for entry in result.summary.reasons
    ]
    tables = [*first, _limits(result, units), _ranking(result)]
    tables += [_by_pad(result, name, units) for name in brakes_by_pad(result)]
    tables.append(TextTable("Invalid or failed", ["cases", "first", "reason"], reasons, "rrl"))
    return [table for table in tables if table.rows]


def figure_label(name: str) -> str:
    """Such as "Peak torque, main"."""
    parts = name.split(".")
    return printable(term(name).label + (f", {parts[1]}" if len(parts) > 2 else ""))


def _cell(result: ResultData, name: str, value: Any, units: str) -> str:
    if isinstance(value, str):
        return printable(value)
    return format_quantity(value, result.series[name].units, units)


def _cases(result: ResultData, units: str) -> TextTable:
    keys = [entry["key"] for entry in result.summary.varied]
    asked = [
        name for name in shown_figures(result) if name != conservative("peak_rope_force", result)
    ]
    figures = list(dict.fromkeys([*(conservative(name, result) for name in _BY_CASE), *asked]))
    figures += ["warnings"] * any(result["warnings"])
    rows = [
        [str(case + 1)]
        + [_cell(result, name, result[name][case], units) for name in [*keys, "outcome", *figures]]
        for case in range(result.summary.cases)
    ]
    header = ["case", *map(printable, keys), "outcome", *map(figure_label, figures)]
    return TextTable("Cases", header, rows, "r")


def _varied(result: ResultData, units: str) -> TextTable:
    rows = []
    for entry in result.summary.varied:
        key, values = entry["key"], result[entry["key"]]
        if entry["form"] == "choices":
            span = printable("; ".join(dict.fromkeys(values)))
        else:
            ends = np.min(values), np.max(values)
            span = " to ".join(_cell(result, key, end, units) for end in ends)
        count = f"{entry['points']} values" if entry["points"] else "sampled"
        rows.append([printable(key), count, span])
    return TextTable("Varied", None, rows, "lrl")


def _spread(result: ResultData, units: str) -> TextTable:
    summary = result.summary
    shown = dict(_SHOWN)
    has_gaps = summary.not_held.probability > 0
    if has_gaps:
        shown["worst_held"] = "worst held"
    # The conservative figures come first. One that is the same as its twin stands for both.
    statistics = {name: summary.statistics.get(name) for name in (*CONSERVATIVE.values(), *result)}
    rows = [
        [figure_label(name), *(_cell(result, name, figures[each], units) for each in shown)]
        for name, figures in statistics.items()
        if figures is not None and figures != statistics.get(CONSERVATIVE.get(name, ""))
    ]
    note = "; a dash is a case that is not held, or unknown" if has_gaps else ""
    return TextTable(f"Percentiles of all cases{note}", ["", *shown.values()], rows)


def _percent(share: float) -> str:
    text = f"{100 * share:.3g}"
    return f"{100 * share:.6g} %" if text == "100" else f"{text} %"


def _chance_rows(result: ResultData, label: str, entry: Mapping[str, Any], units: str) -> Iterator:
    between = " to ".join(map(_percent, entry["interval"] or ()))
    yield [label, str(entry["cases"]), str(entry["unknown"]), _percent(entry["probability"])] + [
        between
    ] * bool(between)
    if worst := entry.get("worst_point"):
        keys = [each["key"] for each in result.summary.varied if each["points"]]
        values = (_cell(result, key, result[key][worst["first_case"] - 1], units) for key in keys)
        yield from _chance_rows(result, f"  most at {', '.join(values)}", worst, units)


def _limits(result: ResultData, units: str) -> TextTable:
    summary = result.summary
    rows: list[list[str]] = []
    if summary.samples or summary.limits:
        rows += _chance_rows(result, "Not held", summary.not_held, units)
    for entry in summary.limits:
        side = "above" if entry["bound"] == "at most" else "below"
        limit = _cell(result, entry["figure"], entry["limit"], units)
        label = f"{figure_label(entry['figure'])} {side} {limit}"
        label += f" ({printable(entry['source'])})" if entry.get("source") else ""
        rows += _chance_rows(result, label, entry, units)
    last = ["probability", "95 % confidence"] if summary.samples else ["share of the cases"]
    title = "Limits (a case that is not held, or is unknown, violates them all)"
    return TextTable(title, ["", "cases", "unknown", *last], rows)


def _ranking(result: ResultData) -> TextTable:
    columns = {}
    for name in shown_figures(result):
        if entries := result.summary.ranking[name]:
            columns[name] = {entry["key"]: _share(entry) for entry in entries}
    keys = next(iter(columns.values()), {})
    rows = [[printable(key), *(column[key] for column in columns.values())] for key in keys]
    title = "What matters: share of the variation, and whether it rises (+) or falls with the key"
    return TextTable(title, ["", *map(figure_label, columns)], rows)


def _share(entry: Mapping[str, Any]) -> str:
    trend = entry["correlation"] or 0.0
    sign = " " if abs(trend) < 0.1 else "+" if trend > 0 else "-"
    return f"{100 * entry['share']:.0f} % {sign}"
