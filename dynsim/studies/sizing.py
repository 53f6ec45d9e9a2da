"""The values of one key at which a hoist keeps all its limits."""

import math
import os
import re
from collections.abc import Callable, Iterable, Sequence

from dynsim.casewise import or_default
from dynsim.errors import InputError
from dynsim.model.hoist.statics import Statics
from dynsim.notices import Notice, phrase, wrapped
from dynsim.output.check import CheckRow
from dynsim.output.figures import figure
from dynsim.output.sizing import Margin, SizingData
from dynsim.result.shown import Shown
from dynsim.scenario.completion import fastest_shaft, is_hoist
from dynsim.scenario.known import is_torque_known
from dynsim.scenario.loading import Scenario, Source, draft
from dynsim.sections.fields import Spec
from dynsim.studies.cautions import cautions
from dynsim.studies.check import notes as check_notes
from dynsim.studies.check.checking import load_for_check
from dynsim.studies.check.family import CheckFamily
from dynsim.studies.check.judging import Checker
from dynsim.studies.check.search import Spot
from dynsim.studies.choosing import choose, is_choice
from dynsim.studies.limits.rules import RuleSets, limits_of
from dynsim.studies.obstacles import obstacle
from dynsim.studies.range_search import RangeSearch
from dynsim.studies.stop.factors import hoisting_torque, holding_brakes
from dynsim.studies.variables import Variable, search_ends, variables, with_values

DEFAULT_SPAN = 10.0  # from this part of the scenario's value to this multiple of it
MOST_COST = 120.0  # about seconds of whole checks, beyond which a range is left in doubt
_TORQUE = Spec("quantity", ("torque",))
STRENGTHS = ("torque", "force", "crank_torque", "holding_pull")


class Sizing(Shown, SizingData):
    """What `size` found. Values are in SI, in `unit`. `ranges` or `models` are those that pass."""

    kind = "sizing"


def size(
    scenario: Source,
    key: str | Iterable[str] | None = None,
    *,
    between: Sequence[str | float] | None = None,
    family: str | Iterable[str] = (),
    rules: RuleSets = (),
    progress: Callable[[int], None] | None = None,
) -> Sizing:
    """Find the ranges of a key in which `check` passes.

    `key` is by default the force or torque of the holding brakes; several keys all take the same
    value. `between` gives the two ends of the search, such as `("200 N*m", "2 kN*m")`.
    `progress` is told how many values have been tried.

    The key "brakes.NAME.model" chooses from the catalogue, or from one `family` such as "TKG".

    Returns a `Sizing`, whose `ranges` have a `low` and a `high` end in SI. A choice has `models`
    instead, each with its `model`, its `torque` and the `changes` that put it into the scenario.
    """
    rules = [rules] if isinstance(rules, str | os.PathLike) else list(rules)
    key = [key] if isinstance(key, str) and key else list(key or ())
    if is_choice(key):
        if between is not None:
            words = "the catalogue gives each brake's range; leave out {--between}"
            raise InputError(Notice("conflict", words, "between"))
        found = choose(draft(scenario), key, family, rules, progress)
        return Sizing(**vars(found))
    if family:
        words = "{--family} needs a key such as brakes.NAME.model in {--key}"
        raise InputError(Notice("conflict", words, "family"))
    added = _first_brake(scenario, key)
    scenario = load_for_check(scenario, rules, added)
    checkers: dict[float | None, Checker] = {None: Checker(scenario, rules, is_thorough=False)}
    sized = variables(scenario, key or brake_keys(scenario))
    if len({each.spec.kinds for each in sized}) > 1:
        names = " and ".join(each.key for each in sized)
        raise InputError(
            f"{names} are different kinds of quantity, so they cannot share a value; choose one"
        )
    low, high = _search_ends(sized[0], between)
    margins: dict[str, list[Margin]] = {}
    suspects: list[Spot] = []  # the stops that have failed a whole check
    governing: dict[float, list[Spot]] = {}  # the worst for each limit, by whole check
    checks = CheckFamily(scenario, sized, rules, checkers[None])

    def rows_at(value: float, is_thorough: bool) -> list[CheckRow]:
        if progress is not None:
            progress(len(search.tried))
        checker = checks.whole(value) if is_thorough else checks.quick(value)
        rows = checker.rows()
        assert not checker.stops.has_failed or any(row.status == "fail" for row in rows)
        if failing := [row for row in rows if row.status == "fail"]:
            checks.forget(value)
        if is_thorough:
            checkers[value] = checker
            governing[value] = checker.spots(row for row in rows if row.limit is not None)
            suspects.extend(each for each in checker.spots(failing) if each not in suspects)
        note_margins(value, rows, is_thorough)
        return rows

    def note_margins(value: float, rows: list[CheckRow], is_thorough: bool) -> None:
        for row in (row for row in rows if row.limit is not None):
            point = Margin(value, or_default(row.margin, math.nan), is_thorough)
            margins.setdefault(
                phrase(
                    "{label}, {bound} ({source})",
                    label=row.label,
                    bound=row.bound,
                    source=row.source,
                ),
                [],
            ).append(point)

    def suspected_at(value: float) -> list[CheckRow]:
        return with_stops(value, suspects) if suspects else []

    def guided_at(value: float) -> list[CheckRow]:
        others = (spots for at, spots in governing.items() if at != value)
        spots = list(dict.fromkeys(each for spots in others for each in spots))
        return with_stops(value, spots) if spots else []

    def with_stops(value: float, spots: list[Spot]) -> list[CheckRow]:
        rows = checks.quick(value, spots).rows()
        note_margins(value, [row for row in rows if row.status == "fail"], True)
        return rows

    def may_go_on() -> bool:
        spent = sum(each.stops.cost for each in checkers.values())
        return spent < MOST_COST * limits_of(scenario).search_effort

    own = sized[0].value if len({each.value for each in sized}) == 1 and not added else None
    search = RangeSearch(
        rows_at, sized[0].spec, own, may_go_on, suspected_at, guided_at, checks.run_ahead
    )
    search.scan(low, high)
    ranges = search.ranges() or search.in_doubt(search.ranges) or ()
    conflict = () if ranges else search.conflict()
    # Tracing a conflict tries more values, and may come upon one that passes.
    ranges = ranges or search.ranges()
    ends = list(dict.fromkeys(end for each in ranges for end in (each.low, each.high)))
    typical = checkers[ends[0] if ends else None]
    notes = check_notes.of_cases(typical)
    if len(ranges) > 1:
        notes.insert(0, "The ranges are not connected: values between them fail.")
    inside = {x: checkers[x] for x in [*ends, *sorted(search.confirmed)] if search.passes(x)}
    alerts, warnings = _notices(scenario, sized, inside)
    if search.doubtful:
        words = f"Values from {{low:{sized[0].spec.unit}}} to {{high:{sized[0].spec.unit}}} "
        words += (
            "come near a limit, and were not all checked in full; raise {limits.search_effort}."
        )
        alerts.append(
            Notice("unproved", words, low=min(search.doubtful), high=max(search.doubtful))
        )
    if not ranges and len(conflict) == 1:
        warnings += _obstacle(scenario, sized, rules, search, conflict[0].check)
    # The longest stop sets the zones near the ends of the travel.
    furthest = max(inside.values(), key=_longest_stop, default=typical)
    return Sizing(
        keys=tuple(each.key for each in sized),
        unit=sized[0].spec.unit,
        value=own,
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
        has_chosen_limits=any(rule.is_chosen for rule in (*typical.rules, *typical.tests.rules)),
        warnings=tuple(warnings),
        left_out=check_notes.left_out(furthest) if ranges else "",
        scenario=scenario,
    )


def _first_brake(source: Source, keys: list[str]) -> dict[str, object]:
    """To size the torque of a hoist with no brake is to give it one, on its fastest shaft."""
    given, (key, *others) = draft(source), keys or ["brakes.main.torque"]
    if given.data.get("brakes") or others or not re.fullmatch(r"brakes\.[^.]+\.torque", key):
        return {}
    scenario = given.scenario()
    shaft = fastest_shaft(scenario)
    if not (is_hoist(scenario) and is_torque_known(scenario, shaft)):
        return {}
    torque = 2 * hoisting_torque(Statics(scenario), shaft) or 1.0
    brake = {"type": "torque", "shaft": shaft, "torque": _TORQUE.written(float(f"{torque:.2g}"))}
    return {key.removesuffix(".torque"): brake}


def _longest_stop(checker: Checker) -> float:
    held = (trial for trial in checker.trials if trial.outcome == "held")
    return max((trial.figures["stopping_distance"] for trial in held), default=0.0)


def _notices(
    scenario: Scenario, sized: list[Variable], checkers: dict[float, Checker]
) -> tuple[list[Notice], list[Notice]]:
    """The alerts and the warnings: the first of each kind, at the values that pass."""
    keys, at = [each.key for each in sized], f"At {{end:{sized[0].spec.unit}}}: {{message}}"
    as_given = cautions(scenario, keys)
    alerts = {(x.code, x.part): x for x in as_given if x not in cautions(scenario)}
    warnings: dict[tuple[str, str], Notice] = {}
    for value, checker in checkers.items():
        rows = checker.rows()
        for found, kept in ((check_notes.alerts, alerts), (check_notes.warnings, warnings)):
            for each in found(checker, rows):
                said = (
                    each
                    if each in as_given or each.code == "no-stop"
                    else wrapped(at, each, end=value)
                )
                kept.setdefault((each.code, each.part), said)
    return list(alerts.values()), list(warnings.values())


def _obstacle(
    scenario: Scenario, sized: list[Variable], rules: RuleSets, search: RangeSearch, row: CheckRow
) -> Iterable[Notice]:
    """Why a limit on a stop is not met even at the best value."""
    if row.value is None or row.limit is None or figure(row.figure).basis == "static":
        return ()
    best = next(value for value, rows in search.tried.items() if row in rows.values())

    def measure(machine: Scenario) -> float:
        rows = Checker(machine, rules, is_thorough=False).rows()
        same = (
            x for x in rows if (x.label, x.bound, x.source) == (row.label, row.bound, row.source)
        )
        return next((or_default(each.value, math.nan) for each in same), math.nan)

    return obstacle(with_values(scenario, dict.fromkeys(sized, best)), measure, row.limit, row.unit)


def brake_keys(scenario: Scenario) -> list[str]:
    """The strength of the holding brake, or of several if they are equally strong."""
    strengths = {
        f"brakes.{name}.{key}": (key, value)
        for name in holding_brakes(scenario) or scenario.friction_brakes
        for key in STRENGTHS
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
