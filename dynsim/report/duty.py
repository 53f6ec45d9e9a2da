"""The report of a duty cycle."""

from collections.abc import Iterator

import numpy as np

from dynsim.output.data import ResultData
from dynsim.output.kinds.duty import headline, text_tables
from dynsim.output.summary import conservative
from dynsim.plots.duty import plot_duty
from dynsim.report.markup import Markup, aside, picture, section, side_by_side, table, tag
from dynsim.report.verdict import Body
from dynsim.units.display import format_quantity

MOST_STOPS = 40  # rows of the table
_COLUMNS = {
    "load_mass": "Load",
    "hook_speed": "Speed, upward",
    "braking_time": "Time",
    "braking_distance": "Distance",
    "holding_margin": "Holding margin",
}
_TEMPERATURES = {"peak_temperature": "Peak", "peak_rim_temperature": "Rim"}


def duty_body(result: ResultData, units: str) -> Body:
    figure = picture(plot_duty(result, units), "The duty, stop by stop.")
    sections = {
        "Results": section("Results", side_by_side(text_tables(result, units))),
        "Histories": section("Histories", figure),
        "Stops": section("Stops", _stops(result, units)),
    }
    # Not green: the summary does not say whether there was any limit to break.
    word, tone = ("Duty completed", "") if result.summary.passed else ("Duty FAILED", "fail")
    return Body("Duty cycle", word, tone, [headline(result), *_lives(result)], sections)


def _lives(result: ResultData) -> Iterator[str]:
    for name, brake in result.summary.brakes.items():
        if brake.get("life") is not None:
            yield (
                f"At the given wear_rate, the first pad of brake {name} is spent after "
                f"{format_quantity(brake.life, '1', 'si')} cycles."
            )


def _stops(result: ResultData, units: str) -> list[Markup]:
    columns = {conservative(key, result): title for key, title in _COLUMNS.items()}
    for name in result:
        if part := _TEMPERATURES.get(name.rpartition("/")[2]):
            columns[name] = f"{part} temp., {name.split('/')[1]}"
    count, failed = len(result["stop"]), np.flatnonzero(result["failed"])
    shown = np.arange(count)
    if count > MOST_STOPS:
        ends = MOST_STOPS // 4
        shown = np.unique(np.r_[shown[:ends], failed[: 2 * ends], shown[-ends:]])
    rows = []
    for stop in shown:
        outcome: object = result["outcome"][stop]
        if result["failed"][stop]:
            outcome = tag("span", f"✗ {outcome}", class_="status fail")
        cells = [
            format_quantity(result[name][stop], result.series[name].units, units)
            for name in columns
        ]
        rows.append([result["stop"][stop], outcome, *cells])
    words = "A ✗ marks a load not held, or a limit broken in the stop or the travel before it."
    if len(shown) < count:
        words += (
            f" The table shows {len(shown)} of {count} stops: the first ones, the last ones, and"
            " the first that fail. The command dynsim export gives them all."
        )
    return [aside(words), table(["Stop", "Outcome", *columns.values()], rows, "rl")]
