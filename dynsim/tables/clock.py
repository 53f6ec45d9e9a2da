"""Readings of a logger's clock: a time of day, with or without a date."""

import datetime
import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

DAY = 86_400.0
_DATE = r"(\d{4}|\d\d?|[a-z]{3,9})[-./ ](\d\d?|[a-z]{3,9})(?:[-./ ]|, )(\d{4}|\d\d?)"
_STAMP = re.compile(
    rf"(?:(?P<date>{_DATE})(?:,? +|[t_]))?"
    # A spreadsheet shows only minutes and seconds, but then with a fraction.
    r"(?:(?P<hour>\d\d?):|(?=\d\d:\d\d[.,]\d))(?P<minute>\d\d):(?P<second>\d\d)"
    r"(?:(?:[.,]|:(?=\d{3}\b))(?P<fraction>\d+))?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt)?(?:(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.ASCII | re.IGNORECASE,
)
_DATE_ALONE = re.compile(_DATE, re.ASCII | re.IGNORECASE)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


class Stamp(NamedTuple):
    date: str  # as it was written; "" for none
    seconds: float  # since midnight
    period: float  # after which a clock with no date starts again
    zone: float  # its lead over universal time [s]


def stamp_in(cell: str) -> Stamp | None:
    if ":" not in cell or (match := _STAMP.fullmatch(cell)) is None:
        return None
    hour, minute, second = (int(match[name] or 0) for name in ("hour", "minute", "second"))
    if hour > 24 or minute > 59 or second > 60:
        return None
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].lower() == "pm")
    seconds = 3600 * hour + 60 * minute + second + float(f"0.{match['fraction'] or 0}")
    zone = match["zone"] or "+0"
    lead = 3600 * int(zone) + 60 * int(zone[0] + (match["zone_minutes"] or "0"))
    return Stamp(match["date"] or "", seconds, DAY if match["hour"] else 3600.0, lead)


def clock_seconds(cells: Sequence[str]) -> NDArray[np.float64]:
    """Seconds since the midnight before the first reading. Any other cell gives NaN."""
    stamps = [stamp_in(cell) for cell in cells]
    read = [stamp for stamp in stamps if stamp is not None]
    days = _days(list(dict.fromkeys(stamp.date for stamp in read)))
    times = np.array([each.seconds + days[each.date] * DAY - each.zone for each in read])
    if read and not any(stamp.date for stamp in read):
        times = np.unwrap(times, period=read[0].period)
    seconds = np.full(len(stamps), np.nan)
    seconds[[stamp is not None for stamp in stamps]] = times + (read[0].zone if read else 0.0)
    return seconds


def _days(dates: list[str]) -> dict[str, float]:
    """Each date's days after the first. The day stands first, unless that leaves a longer gap."""
    readings = [[_ordinal(date, is_day_first) for date in dates] for is_day_first in (True, False)]

    def jumps(days: list[float]) -> tuple[int, float]:
        known = [day for day in days if not np.isnan(day)]
        return -len(known), sum(abs(after - day) for day, after in itertools.pairwise(known))

    days = min(readings, key=jumps)
    if len(dates) == 1:
        return {dates[0]: 0.0}
    first = next((day for day in days if not np.isnan(day)), 0.0)
    return {date: day - first for date, day in zip(dates, days, strict=True)}


def _ordinal(date: str, is_day_first: bool) -> float:
    if (match := _DATE_ALONE.fullmatch(date)) is None:
        return np.nan
    day, month, year = match.groups()
    if len(day) == 4 and day.isdigit():
        day, year = year, day
    elif day.isalpha() or (not is_day_first and month.isdigit()):
        day, month = month, day
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
        return datetime.date(int(year) + 2000 * (len(year) < 4), number, int(day)).toordinal()
    except ValueError:
        return np.nan
