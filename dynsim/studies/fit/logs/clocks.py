"""The times of a log's samples."""

from dataclasses import dataclass

import numpy as np

from dynsim.casewise import explained
from dynsim.errors import InputError
from dynsim.kernels.jit.dtypes import Floats
from dynsim.studies.fit.logs.cleaning import null_markers
from dynsim.studies.fit.logs.roles import Said, is_clock
from dynsim.tables.clock import DAY, clock_seconds, stamp_in
from dynsim.tables.reader import Column
from dynsim.text.reading import quoted
from dynsim.units.parse import parse_quantity, unit_scale


@dataclass
class TimeColumn:
    column: Column
    times: Floats  # NaN in a row that has none
    is_clock: bool

    @classmethod
    def of(cls, column: Column, said: Said) -> "TimeColumn":
        if is_clock(column):
            return cls(column, clock_seconds(column.cells), True)
        times = column.values("time", with_gaps=True)
        scale = unit_scale(column.unit, "time")[0]
        times[null_markers(np.round(times / scale, 6)) & (times < 0)] = np.nan
        return cls(column, (times - said.zero * scale) * said.scale, False)

    @property
    def known(self) -> Floats:
        return self.times[np.isfinite(self.times)]

    @property
    def ticks(self) -> int:
        """How often it moves on; 0 if it goes to and fro, as a duration does."""
        steps = np.diff(self.known)
        fewer, more = sorted((np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)))
        return int(more) if fewer <= 0.2 * more else 0


@dataclass(frozen=True)
class Clock:
    """`origin` is the time of day at the log's 0 s, if the file gives that."""

    origin: float | None
    has_own_zero: bool  # a time of day has no 0 s that could be the command

    def instant(self, name: str, text: str) -> float:
        """A time such as "2.5 s" or "10:15:59.5", on the log's own scale."""
        with explained("the {name} {text}: {message}", name=name, text=quoted(str(text))):
            if (stamp := stamp_in(str(text).strip())) is None:
                return parse_quantity(text, "time")
            if self.origin is None:
                raise InputError('this log has no time of day; write it as "12.5 s"')
        # It may lie a little before the log starts, or after a midnight.
        return (stamp.seconds - self.origin + 3600) % DAY - 3600

    def shown(self, time: float) -> str:
        text = f"{round(time, 3) + 0.0:.13g} s"
        if self.origin is None:
            return text
        minutes, seconds = divmod(round(self.origin + time, 2) % DAY, 60)
        return f"{text} ({minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:05.2f})"


def time_columns(
    found: dict[int, TimeColumn], channels: list[int]
) -> tuple[dict[int, TimeColumn], Clock]:
    """The time column of each channel, by their places in the table.

    A channel takes the finest of those between it and the channel before. Only a column that moves
    on in nearly every row can take over from an earlier one.
    """
    chosen: dict[int, TimeColumn] = {}
    current, before = None, -1
    for place in channels:
        between = [each for at, each in found.items() if before < at < place]
        if current is not None:
            between = [
                each
                for each in between
                if each.is_clock == current.is_clock and each.ticks >= 0.9 * (len(each.known) - 1)
            ]
        if between or current is None:
            current = max(between or found.values(), key=lambda c: (c.ticks, not c.is_clock))
        chosen[place], before = current, place
    first = chosen[channels[0]]
    if first.is_clock:
        origin = min(each.known.min() for each in chosen.values())
        for each in {id(each): each for each in chosen.values()}.values():
            each.times = each.times - origin
        return chosen, Clock(float(origin), has_own_zero=False)
    leads = [each.times - first.times for each in found.values() if each.is_clock]
    leads = [lead[np.isfinite(lead)] for lead in leads]
    return chosen, Clock(next((float(lead.max()) for lead in leads if len(lead)), None), True)
