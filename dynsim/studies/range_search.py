"""The ranges of one value in which all checks pass."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import numpy as np

from dynsim.casewise import or_default
from dynsim.errors import InputError
from dynsim.kernels.jit.dtypes import Floats
from dynsim.notices import Notice, message_of
from dynsim.output.check import CheckRow
from dynsim.output.figures import figure
from dynsim.output.sizing import Conflict, SizeRange, printed_ends
from dynsim.sections.fields import Spec
from dynsim.studies.check.maximum_search import HUMP_MARGIN, top_between

SCAN_POINTS = 49
CONFIRMING_POINTS = 12  # more, inside each range that the scan finds
TREND_POINTS = 5  # that show whether a margin only rises or only falls, as a static one does
DIGITS = 4  # of every value tried, so that an end as printed is one that passed
MOST_TRIALS = 2000
WHOLE_PIECES = 4  # a range gets the whole check at least at the ends of so many pieces
# Where the whole check was not made, it may be worse than the quick one by this many times as much
# as it is at the two nearest values to each side.
SHORTFALL = 2.5
MOST_MISSES = 6  # whole checks that may fail an end that the suspect stops have passed
NOISE = 1e-3  # of a limit: no dip that is shallower is looked for
Found = TypeVar("Found")
_NO_ROW = CheckRow("", "", "unchecked")
_REFUSED = -1  # in place of a row's number: the scenario does not allow the value


def _changes(numbers: set[int], first: set[int], second: set[int]) -> bool:
    return bool((first ^ second) & numbers)


def _may_change(first: set[int], second: set[int]) -> bool:
    """Between neighbours that fail for different reasons there may be a narrow range."""
    return bool(first or second) and not first & second


def _allowed(row: CheckRow) -> float:
    """What its allowance for untried stops takes from its margin, at least."""
    return row.allowance / abs(row.limit) if row.limit else 0.0


def _spread(low: float, high: float, count: int) -> list[float]:
    return (np.geomspace(low, high, count) if low > 0 else np.linspace(low, high, count)).tolist()


def _lowest_between(values: Floats, likely: Floats, least: Floats) -> Floats:
    """How low a margin may dip in each step, from how it bends at the ends of that step."""
    steps = np.diff(values)
    curvatures = np.abs(np.diff(np.diff(likely) / steps)) / (steps[1:] + steps[:-1])
    bends = np.maximum(np.r_[0.0, curvatures], np.r_[curvatures, 0.0]) * steps**2 / 4
    return -top_between(-least[:-1], -least[1:], HUMP_MARGIN * bends)


class RangeSearch:
    """Values tried, and the checks that bar each. Nothing is taken to be monotonic.

    The search uses a quick check, of the three loads and the ends of the travel. What that fails,
    the whole check fails too. Each range then gets the whole check at some values, and at all
    others where the margins leave room for a failure, for as long as it `may_go_on`.

    `suspected_at` is the quick check with the stops that have failed a whole one; it has no rows
    while there are none. It can only fail a value, and so spare it the whole check.

    `guided_at` is the quick check with the stops that govern the whole checks at other values. It
    comes nearer to the whole check, and so may clear a value that the quick one leaves in doubt.

    `run_ahead` is told the values that are likely to be checked next, and whether in full.
    """

    def __init__(
        self,
        rows_at: Callable[[float, bool], list[CheckRow]],
        spec: Spec,
        own: float | None,
        may_go_on: Callable[[], bool],
        suspected_at: Callable[[float], list[CheckRow]] = lambda _: [],
        guided_at: Callable[[float], list[CheckRow]] = lambda _: [],
        run_ahead: Callable[[list[float], bool], None] = lambda *_: None,
    ) -> None:
        self.suspected_at, self.misses = suspected_at, 0
        self.guided_at, self.run_ahead = guided_at, run_ahead
        self.guided: dict[float, dict[int, CheckRow]] = {}
        self.rows_at, self.own, self.may_go_on = rows_at, own, may_go_on
        self.unit, self.whole = spec.unit, spec.form == "count"
        self.quick: dict[float, dict[int, CheckRow]] = {}
        self.doubtful: list[float] = []  # where it could not go on
        self.tried: dict[float, dict[int, CheckRow]] = {}
        self.confirmed: set[float] = set()
        self.is_thorough = False  # once a whole check has failed what the quick one passed
        self.unchecked: dict[int, CheckRow] = {}
        self.finest = 0.0  # the least step, which ends the halving toward zero

    def scan(self, low: float, high: float, points: int = SCAN_POINTS) -> None:
        self.finest = 0.0 if low > 0 else (high - low) * 10.0**-DIGITS
        for value in (low, high):
            self._try(round(value) if self.whole else value)
        self._fill(low, high, points - 2)
        if self.own is not None and low < self.own < high:
            self._try(self.own)
        built = [rows for rows in self.tried.values() if _REFUSED not in rows]
        if not built:
            raise InputError(next(iter(self.tried.values()))[_REFUSED].note)
        for number in built[0]:
            rows = [each[number] for each in built if number in each]
            # A row that names no case wants a key, whatever the value; others bar their value.
            open_rows = [row for row in rows if row.status == "unchecked" and not row.case]
            if open_rows and not any(row.status == "pass" for row in rows):
                self.unchecked[number] = open_rows[0]

    def _rounded(self, value: float) -> float:
        return round(value) if self.whole else float(f"{value:.{DIGITS}g}")

    def _fill(self, low: float, high: float, count: int) -> None:
        spread = dict.fromkeys(map(self._rounded, _spread(low, high, count + 2)[1:-1]))
        values = [value for value in spread if low < value < high and value not in self.tried]
        for place, value in enumerate(values):
            self.run_ahead(values[place:], False)
            self._try(value)

    def _try(self, value: float) -> None:
        if value in self.tried:
            return
        if len(self.tried) == MOST_TRIALS:
            words = (
                "the checks still change between pass and fail after {count} values; search a "
                "narrower range with {--between}"
            )
            raise InputError(Notice("too-large", words, count=MOST_TRIALS))
        self._check(value, False)
        self.quick[value] = self.tried[value]
        if self.is_thorough and self.passes(value) and not self._refute(value):
            self._check(value, True)

    def _suspected(self, value: float) -> dict[int, CheckRow] | None:
        """The rows if the suspect stops fail that value, else none. None if they cannot tell."""
        try:
            rows = self.suspected_at(value)
        except InputError:
            return None
        if any(row.status == "fail" for row in rows):
            return dict(enumerate(rows))
        return {} if rows else None

    def _refute(self, value: float) -> bool:
        """Whether the suspect stops fail a value that the quick check has passed."""
        if rows := self._suspected(value):
            self.tried[value] = rows
        return bool(rows)

    def _close_in(self, good: float, bad: float) -> None:
        """Find where the suspect stops begin to fail, and try only the values beside that."""
        if good not in self.confirmed and self._refute(good):
            return
        while (middle := self._middle(*sorted((good, bad)))) is not None:
            if (rows := self._suspected(middle)) is None:
                self._try(middle)
                return
            good, bad = (good, middle) if rows else (middle, bad)
        self._try(bad)
        self._try(good)
        self.misses += not self.passes(good)

    def _middle(self, low: float, high: float) -> float | None:
        middle = self._rounded((low + high) / 2)
        return middle if low < middle < high and high - low > self.finest else None

    def _check(self, value: float, is_thorough: bool) -> None:
        if is_thorough:
            self.confirmed.add(value)
        try:
            self.tried[value] = dict(enumerate(self.rows_at(value, is_thorough)))
        except InputError as error:
            row = CheckRow("Value allowed", "input", "fail", note=message_of(error))
            self.tried[value] = {_REFUSED: row}

    def passes(self, value: float) -> bool:
        return not self._barring(value)

    def _barring(self, value: float) -> set[int]:
        return {
            number
            for number, row in self.tried[value].items()
            if row.status == "fail" or (row.status != "pass" and number not in self.unchecked)
        }

    def _refine(
        self, differs: Callable[[set[int], set[int]], bool], below: float = math.inf
    ) -> None:
        """Halve every step between neighbours whose barring checks `differs` picks out."""
        before = None
        while before != (now := {value: self.passes(value) for value in self.tried}):
            before = now
            for low, high in itertools.pairwise(sorted(self.tried)):
                middle, bars = self._middle(low, high), (self._barring(low), self._barring(high))
                if middle is None or high > below or not differs(*bars):
                    continue
                if self.is_thorough and self.misses < MOST_MISSES and any(bars) and not all(bars):
                    self._close_in(*((high, low) if bars[0] else (low, high)))
                else:
                    self._try(middle)

    def _spans(self, holds: Callable[[set[int]], bool]) -> list[tuple[float, float]]:
        groups = itertools.groupby(sorted(self.tried), lambda value: holds(self._barring(value)))
        runs = [list(values) for held, values in groups if held]
        return [(run[0], run[-1]) for run in runs]

    def ranges(self) -> tuple[SizeRange, ...]:
        self._refine(_may_change)
        for low, high in self._spans(lambda barring: not barring):
            self._fill(low, high, CONFIRMING_POINTS)
        self._refine(_may_change)
        while self._confirm():
            self._refine(_may_change)
        return tuple(
            SizeRange(low, high, self.beside(low, -1), self.beside(high, 1))
            for low, high in self._spans(lambda barring: not barring)
        )

    def lowest(self, hints: Iterable[float] = ()) -> float | None:
        """The lowest value that passes the whole check. `hints` may lie on either side of it."""
        low, high = min(self.tried), max(self.tried)
        for value in (each for each in hints if low < each < high):
            self._try(value)
        while True:
            count = len(self.tried)
            first = min(filter(self.passes, self.tried), default=None)
            if first is not None and not self.holds_at(first):
                continue
            self._refine(_may_change, or_default(first, math.inf))
            if first is None and count == len(self.tried) and not self._is_hopeless():
                self._fill(
                    low, high, TREND_POINTS - 2 if count < TREND_POINTS else CONFIRMING_POINTS
                )
            if count == len(self.tried):
                return first

    def holds_at(self, value: float) -> bool:
        """Whether it passes the whole check."""
        self._try(value)
        if self.passes(value) and value not in self.confirmed and not self._refute(value):
            self._check(value, True)
            self.is_thorough |= not self.passes(value)
        return self.passes(value)

    def _is_hopeless(self) -> bool:
        """Whether one limit fails at every value, and its margin has no peak between the ends."""
        tried = [self.tried[value] for value in sorted(self.tried)]
        for number in set.intersection(*map(self._barring, self.tried)):
            steps = np.diff(np.array([rows[number].margin for rows in tried], float))
            row = tried[0][number]
            is_known = len(tried) >= TREND_POINTS or (
                row.limit and figure(row.figure).basis == "static"
            )
            if is_known and not ((steps > 0).any() and (steps < 0).any()):
                return True
        return False

    def _confirm(self) -> bool:
        """Check the ranges in full, as far as they need it. True if that has failed any value."""
        while True:
            spans = self._spans(lambda barring: not barring)
            values = [each for span in spans for each in self._marks(*span)]
            values = [each for each in dict.fromkeys(values) if each not in self.confirmed]
            if not values:
                doubts = sorted(each for span in spans for each in self._doubts(*span))
                self.doubtful = [value for _, value in doubts]
                if not doubts or not (doubts[0][0] == -math.inf or self.may_go_on()):
                    return False
                # A check of the middle one also tells most about the others.
                values = [self.doubtful[0 if doubts[0][0] == -math.inf else len(doubts) // 2]]
                if values[0] not in self.guided and self._guide(values[0]):
                    continue
            if not self.is_thorough:
                self.run_ahead(values, True)
            for value in values:
                if not self.holds_at(value):
                    self.is_thorough = True
                    return True

    def _guide(self, value: float) -> bool:
        """Give a value the guided check, and the confirmed ones too. False if it is then barred."""
        self._try(value)
        known = (x for x in sorted(self.confirmed) if self.passes(x) and x not in self.guided)
        for each in (value, *known) if self.passes(value) else ():
            self.guided[each] = dict(enumerate(self.guided_at(each)))
        if any(row.status == "fail" for row in self.guided.get(value, {}).values()):
            self.tried[value] = self.guided[value]
        return self.passes(value)

    def _inside(self, low: float, high: float) -> list[float]:
        return sorted(value for value in self.tried if low <= value <= high)

    def _marks(self, low: float, high: float) -> Iterator[float]:
        """The values of a range that always get the whole check."""
        inside, rows = self._inside(low, high), self.tried[low].values()
        yield from (low, high, *(value for value in inside if value == self.own))
        has_searched = any(row.limit and figure(row.figure).basis != "static" for row in rows)
        edges = _spread(low, high, 2 * (WHOLE_PIECES if has_searched else 2) + 1)
        for start, mark, end in zip(edges[1::2], edges[2::2], edges[3::2], strict=False):
            if not any(start <= value <= end for value in self.confirmed):
                yield min(inside, key=lambda value: abs(value - mark))

    def _doubts(self, low: float, high: float) -> Iterator[tuple[float, float]]:
        """Each value at which a margin may be below 0, after how low it may be."""
        for end in () if self.whole else printed_ends(low, high, self.unit)[1]:
            if low < end < high:
                self._try(end)
        inside = self._inside(low, high)
        values, is_known = np.array(inside), np.array([x in self.confirmed for x in inside])
        yield from ((-math.inf, x) for x in inside if not self.passes(x))
        for number in self.tried[low] if len(inside) > 2 else ():
            quick, guided, found = (
                np.array([rows.get(x, {}).get(number, _NO_ROW).margin for x in inside], float)
                for rows in (self.quick, self.guided, self.tried)
            )
            if not np.isfinite(quick + found).all():
                continue
            # An allowance is a bound already, and so is counted only once.
            allowed = np.array([_allowed(self.tried[x].get(number, _NO_ROW)) for x in inside])
            shortfalls = np.maximum(quick - found - allowed, 0.0)[is_known]
            # Where a confirmed value has had no guided check, its quick one stands in.
            misses = np.maximum(np.fmin(guided, quick) - found - allowed, 0.0)[is_known]
            nearest = np.searchsorted(values[is_known], values)[:, None] + np.arange(-2, 2)
            nearest = nearest.clip(0, len(shortfalls) - 1)
            spare, own = (
                (SHORTFALL * each + allowed[is_known])[nearest].max(axis=1)
                for each in (shortfalls, misses)
            )
            least = np.where(
                is_known, found, np.where(np.isnan(guided), quick - spare, guided - own)
            )
            yield from ((least[at], inside[at]) for at in np.flatnonzero(~is_known & (least < 0)))
            likely = quick - np.interp(values, values[is_known], shortfalls)
            dips = _lowest_between(values, likely, least)
            for at in np.flatnonzero((dips < -NOISE) & (least[:-1] >= 0) & (least[1:] >= 0)):
                middle = self._rounded((inside[at] + inside[at + 1]) / 2)
                if inside[at] < middle < inside[at + 1]:
                    yield dips[at], middle

    def in_doubt(self, find: Callable[[], Found]) -> Found | None:
        """Search again where nothing fails, but some stops cannot be judged."""
        earlier = dict(self.unchecked)
        for rows in (self.tried[value] for value in sorted(self.tried)):
            if not any(row.status == "fail" for row in rows.values()):
                doubts = {number: row for number, row in rows.items() if row.status == "unchecked"}
                self.unchecked = doubts | self.unchecked
        found = find() if self.unchecked != earlier else None
        if not found:
            self.unchecked = earlier
        return found

    def _neighbour(self, value: float, step: int) -> float | None:
        values = sorted(self.tried)
        place = values.index(value) + step
        return values[place] if 0 <= place < len(values) else None

    def beside(self, end: float, step: int) -> tuple[CheckRow, ...]:
        if (outside := self._neighbour(end, step)) is None:
            return ()
        rows = [self.tried[outside][number] for number in sorted(self._barring(outside))]
        # A load that is lost takes the other checks with it.
        return tuple(rows[:1] if rows[0].measure == "outcome" else rows)

    def conflict(self, is_traced: bool = True) -> tuple[Conflict, ...]:
        """With `is_traced` off, the ranges of each check are only as fine as the values tried."""
        while True:
            numbers, count = self._fewest_barring(), len(self.tried)
            if is_traced:
                self._refine(functools.partial(_changes, numbers))
            if count == len(self.tried):
                return tuple(self._alone(number) for number in sorted(numbers))

    def _fewest_barring(self) -> set[int]:
        """Checks of which one at least bars every value: one, two, or as few as will do."""
        bars = [each for each in map(self._barring, self.tried) if _REFUSED not in each]
        statuses = [(n, row.status) for rows in self.tried.values() for n, row in rows.items()]
        # A check that fails is a better reason than one that is only in doubt.
        numbers = sorted(set().union(*bars), key=lambda n: (-statuses.count((n, "fail")), n))
        for count in (1, 2):
            for group in itertools.combinations(numbers, count):
                if all(each.intersection(group) for each in bars):
                    return set(group)
        kept = set(numbers)
        for number in numbers:
            if all(each & (kept - {number}) for each in bars):
                kept.remove(number)
        return kept

    def _alone(self, number: int) -> Conflict:
        spans = self._spans(lambda barring: not barring & {number, _REFUSED})
        rows = [
            rows[number]
            for value, rows in sorted(self.tried.items())
            if number in self._barring(value)
        ]
        nearest = max(
            rows, key=lambda row: (or_default(row.margin, -math.inf), row.status != "fail")
        )
        return Conflict(nearest, tuple(spans))
