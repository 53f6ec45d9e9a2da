"""The values of one key at which a hoist keeps all its limits."""

import functools
import itertools
import math
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from dynsim.casewise import or_default
from dynsim.errors import InputError
from dynsim.notices import Notice, message_of, wrapped
from dynsim.output.check import CheckRow
from dynsim.output.sizing import Conflict, Margin, SizeRange, SizingData
from dynsim.result.shown import Shown
from dynsim.scenario.loading import Scenario, Source, load_hoist
from dynsim.studies.check import notes as check_notes
from dynsim.studies.check.judging import Checker
from dynsim.studies.limits.rules import RuleSets
from dynsim.studies.stop.factors import holding_brakes
from dynsim.studies.variables import Variable, search_ends, variables, with_values

DEFAULT_SPAN = 10.0  # from this part of the scenario's value to this multiple of it
SCAN_POINTS = 49
CONFIRMING_POINTS = 12  # more, inside each range that the scan finds
DIGITS = 4  # of every value tried, so that an end as printed is one that passed
MOST_TRIALS = 2000
_STRENGTHS = ("torque", "force", "crank_torque", "holding_pull")
_REFUSED = -1  # in place of a row's number: the scenario does not allow the value


class Sizing(Shown, SizingData):
    """What `size` found. Values are in SI, in `unit`. `ranges` are those that pass."""

    kind = "sizing"


def size(
    scenario: Source,
    key: str | Iterable[str] | None = None,
    *,
    between: Sequence[str | float] | None = None,
    rules: RuleSets = (),
    progress: Callable[[int], None] | None = None,
) -> Sizing:
    """Find the ranges of a key in which `check` passes.

    `key` is by default the force or torque of the holding brakes; several keys all take the same
    value. `between` gives the two ends of the search, such as `("200 N*m", "2 kN*m")`.
    `progress` is told how many values have been tried.

    Returns a `Sizing`, whose `ranges` have a `low` and a `high` end in SI.
    """
    scenario = load_hoist(scenario)
    rules = [rules] if isinstance(rules, str | os.PathLike) else list(rules)
    checkers: dict[float | None, Checker] = {None: Checker(scenario, rules, is_thorough=False)}
    sized = variables(scenario, key or _brake_keys(scenario))
    if len({each.spec.kinds for each in sized}) > 1:
        names = " and ".join(each.key for each in sized)
        raise InputError(
            f"{names} are different kinds of quantity, so they cannot share a value; choose one"
        )
    low, high = _search_ends(sized[0], between)
    margins: dict[str, list[Margin]] = {}

    def rows_at(value: float, is_thorough: bool) -> list[CheckRow]:
        if progress is not None:
            progress(len(search.tried))
        changed = with_values(scenario, dict.fromkeys(sized, value))
        checker = Checker(changed, rules, is_thorough=is_thorough)
        if is_thorough:
            checkers[value] = checker
        rows = checker.rows()
        for row in (row for row in rows if row.limit is not None):
            point = Margin(value, or_default(row.margin, math.nan), is_thorough)
            margins.setdefault(f"{row.label}, {row.bound} ({row.source})", []).append(point)
        return rows

    search = _Search(rows_at, whole=sized[0].spec.form == "count")
    search.scan(low, high)
    ranges = search.ranges() or search.ranges_in_doubt()
    conflict = () if ranges else search.conflict()
    # Tracing a conflict tries more values, and may come upon one that passes.
    ranges = ranges or search.ranges()
    ends = list(dict.fromkeys(end for each in ranges for end in (each.low, each.high)))
    typical = checkers[ends[0] if ends else None]
    notes = check_notes.of_cases(typical)
    if len(ranges) > 1:
        notes.insert(0, "The ranges are not connected: values between them fail.")
    at = f"At {{end:{sized[0].spec.unit}}}: {{message}}"
    alerts = [wrapped(at, each, end=x) for x in ends for each in check_notes.alerts(checkers[x])]
    warnings = {
        (each.code, each.part): wrapped(at, each, end=end)
        for end in ends
        for each in check_notes.warnings(checkers[end], checkers[end].rows())
    }
    return Sizing(
        keys=tuple(each.key for each in sized),
        unit=sized[0].spec.unit,
        value=sized[0].value if len({each.value for each in sized}) == 1 else None,
        searched=(min(search.tried), max(search.tried)),
        trials=len(search.tried),
        ranges=ranges,
        conflict=() if ranges else conflict,
        unchecked=tuple(search.unchecked.values()),
        loads=tuple(checkers[None].loads),
        notes=tuple(notes),
        coverage=check_notes.coverage(typical),
        assumptions=tuple(check_notes.assumed(typical)),
        alerts=tuple(alerts),
        name=scenario.name,
        margins={label: tuple(sorted(points)) for label, points in margins.items()},
        has_chosen_limits=any(rule.is_chosen for rule in typical.rules),
        warnings=tuple(warnings.values()),
        scenario=scenario,
    )


def _brake_keys(scenario: Scenario) -> list[str]:
    """The strength of the holding brake, or of several if they are equally strong."""
    strengths = {
        f"brakes.{name}.{key}": (key, value)
        for name in holding_brakes(scenario) or scenario.friction_brakes
        for key in _STRENGTHS
        if (value := getattr(scenario.brakes[name], key, None)) is not None
    }
    if len(set(strengths.values())) != 1:
        choices = f", such as {' or '.join(strengths)}" if strengths else ""
        words = "it is not clear which brake to size; name a key with {--key}{choices}"
        raise InputError(Notice("missing", words, choices=choices))
    return list(strengths)


def _search_ends(sized: Variable, between: Sequence[str | float] | None) -> tuple[float, float]:
    key, value, spec = sized
    if between is None:
        if not value:
            words = "{part} is {state}, so give the two ends of the search with {--between}"
            raise InputError(
                Notice("missing", words, key, state="not set" if value is None else "0")
            )
        low, high = sorted(float(f"{value * DEFAULT_SPAN**power:.12g}") for power in (-1, 1))
        return max(low, low if spec.least is None else spec.least), min(high, spec.most or high)
    low, high = search_ends(key, spec, between)
    if not (spec.allows(low) and spec.allows(high)):
        words = "each end of the search for {part} must be {range}"
        raise InputError(Notice("bad-value", words, key, range=spec.range_text))
    if low == high:
        raise InputError(f"the two ends of the search for {key} are the same; move them apart")
    return low, high


def _changes(numbers: set[int], first: set[int], second: set[int]) -> bool:
    return bool((first ^ second) & numbers)


class _Search:
    """Values tried, and the checks that bar each. Nothing is taken to be monotonic.

    The search uses a quick check, of the three loads and the ends of the travel. What that fails,
    the whole check fails too. The ends and the middle of each range then get the whole check.
    """

    def __init__(self, rows_at: Callable[[float, bool], list[CheckRow]], whole: bool) -> None:
        self.rows_at, self.whole = rows_at, whole
        self.tried: dict[float, dict[int, CheckRow]] = {}
        self.confirmed: set[float] = set()
        self.is_thorough = False  # once a whole check has failed what the quick one passed
        self.unchecked: dict[int, CheckRow] = {}
        self.finest = 0.0  # the least step, which ends the halving toward zero

    def scan(self, low: float, high: float) -> None:
        self.finest = 0.0 if low > 0 else (high - low) * 10.0**-DIGITS
        for value in (low, high):
            self._try(round(value) if self.whole else value)
        self._fill(low, high, SCAN_POINTS - 2)
        built = [rows for rows in self.tried.values() if _REFUSED not in rows]
        if not built:
            raise InputError(next(iter(self.tried.values()))[_REFUSED].note)
        for number in built[0]:
            rows = [each[number] for each in built]
            # A row that names no case wants a key, whatever the value; others bar their value.
            open_rows = [row for row in rows if row.status == "unchecked" and not row.case]
            if open_rows and not any(row.status == "pass" for row in rows):
                self.unchecked[number] = open_rows[0]

    def _rounded(self, value: float) -> float:
        return round(value) if self.whole else float(f"{value:.{DIGITS}g}")

    def _fill(self, low: float, high: float, count: int) -> None:
        spacing: Any = np.geomspace if low > 0 else np.linspace
        for value in map(self._rounded, spacing(low, high, count + 2)[1:-1].tolist()):
            if low < value < high:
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
        if self.is_thorough and not self._barring(value):
            self._check(value, True)

    def _check(self, value: float, is_thorough: bool) -> None:
        if is_thorough:
            self.confirmed.add(value)
        try:
            self.tried[value] = dict(enumerate(self.rows_at(value, is_thorough)))
        except InputError as error:
            row = CheckRow("Value allowed", "input", "fail", note=message_of(error))
            self.tried[value] = {_REFUSED: row}

    def _barring(self, value: float) -> set[int]:
        return {
            number
            for number, row in self.tried[value].items()
            if row.status == "fail" or (row.status != "pass" and number not in self.unchecked)
        }

    def _refine(self, differs: Callable[[set[int], set[int]], bool]) -> None:
        """Halve every step between neighbours whose barring checks `differs` picks out."""
        count = 0
        while count != len(self.tried):
            count = len(self.tried)
            for low, high in itertools.pairwise(sorted(self.tried)):
                middle = self._rounded((low + high) / 2)
                room = low < middle < high and high - low > self.finest
                if room and differs(self._barring(low), self._barring(high)):
                    self._try(middle)

    def _spans(self, holds: Callable[[set[int]], bool]) -> list[tuple[float, float]]:
        groups = itertools.groupby(sorted(self.tried), lambda value: holds(self._barring(value)))
        runs = [list(values) for held, values in groups if held]
        return [(run[0], run[-1]) for run in runs]

    def ranges(self) -> tuple[SizeRange, ...]:
        # Between neighbours that fail for different reasons there may be a narrow range.
        def may_change(first: set[int], second: set[int]) -> bool:
            return bool(first or second) and not first & second

        self._refine(may_change)
        for low, high in self._spans(lambda barring: not barring):
            self._fill(low, high, CONFIRMING_POINTS)
        self._refine(may_change)
        while self._confirm():
            self._refine(may_change)
        return tuple(
            SizeRange(low, high, self._beside(low, -1), self._beside(high, 1))
            for low, high in self._spans(lambda barring: not barring)
        )

    def _confirm(self) -> bool:
        """Check each range's ends and middle in full. True if that has failed any of them."""
        has_failed = False
        while True:
            values = []
            for low, high in self._spans(lambda barring: not barring):
                inside = sorted(value for value in self.tried if low <= value <= high)
                if not self.confirmed.intersection(inside[1:-1]):
                    values.append(min(inside, key=lambda value: abs(value - (low + high) / 2)))
                values += [low, high]
            if not (
                values := [each for each in dict.fromkeys(values) if each not in self.confirmed]
            ):
                return has_failed
            for value in values:
                self._check(value, True)
                if self._barring(value):
                    has_failed = self.is_thorough = True

    def ranges_in_doubt(self) -> tuple[SizeRange, ...]:
        """Where nothing fails, but some stops cannot be judged. That is then the true obstacle."""
        earlier = dict(self.unchecked)
        for rows in (self.tried[value] for value in sorted(self.tried)):
            if not any(row.status == "fail" for row in rows.values()):
                doubts = {number: row for number, row in rows.items() if row.status == "unchecked"}
                self.unchecked = doubts | self.unchecked
        ranges = self.ranges() if self.unchecked != earlier else ()
        if not ranges:
            self.unchecked = earlier
        return ranges

    def _neighbour(self, value: float, step: int) -> float | None:
        values = sorted(self.tried)
        place = values.index(value) + step
        return values[place] if 0 <= place < len(values) else None

    def _beside(self, end: float, step: int) -> tuple[CheckRow, ...]:
        if (outside := self._neighbour(end, step)) is None:
            return ()
        rows = [self.tried[outside][number] for number in sorted(self._barring(outside))]
        # A load that is lost takes the other checks with it.
        return tuple(rows[:1] if rows[0].measure == "outcome" else rows)

    def conflict(self) -> tuple[Conflict, ...]:
        while True:
            numbers, count = self._fewest_barring(), len(self.tried)
            self._refine(functools.partial(_changes, numbers))
            if count == len(self.tried):
                return tuple(self._alone(number) for number in sorted(numbers))

    def _fewest_barring(self) -> set[int]:
        """Checks of which one at least bars every value: one, two, or as few as will do."""
        bars = [each for each in map(self._barring, self.tried) if _REFUSED not in each]
        numbers = sorted(set().union(*bars))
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
        nearest = max(rows, key=lambda row: -math.inf if row.margin is None else row.margin)
        return Conflict(nearest, tuple(spans))
