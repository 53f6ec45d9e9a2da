"""The search for each rule's worst stop, over loads, hook positions and moments of power loss."""

import dataclasses
import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.hoist.position import Travel, hook_travel
from dynsim.model.hoist.statics import Statics
from dynsim.output.check import AT_MOST, CheckLoad
from dynsim.scenario.dotted_keys import replaced
from dynsim.scenario.loading import Scenario
from dynsim.scenario.position import WAYS, lengths_at, protecting_keys
from dynsim.studies.check.cases import Case, StopEvent, is_on_mains
from dynsim.studies.check.maximum_search import Budget, MaximumSearch, Point, Region, Sample
from dynsim.studies.check.protection import Protection, has_ramp, is_motor_waiting, runs_on
from dynsim.studies.check.space import Side, StopSpace, longest
from dynsim.studies.check.together import run_together
from dynsim.studies.check.trials import CaseRun
from dynsim.studies.limits.measures import ROOM_USED
from dynsim.studies.limits.rules import PART_LOAD, Rule, limits_of
from dynsim.units.grammar import ZERO_CELSIUS
from dynsim.verdict import BROKEN

# Beyond the stops that every check makes, the search ends with either of these budgets.
STOPS_PER_REGION_SIDE = 80
MOST_COST = 6.0  # about seconds
SURVEY_SHARE = 0.6  # of them, for the even grid; the rest goes where a worse stop may hide
DECIDING_SHARE = 2.0  # of them, in all, where an allowance comes near a limit
# Stops are run ahead of the search, so many at once: at most this cost, but within these counts.
COST_AT_ONCE, LEAST_AT_ONCE, MOST_AT_ONCE = 1.5, 4, 256
MOST_TIGHT = 3  # of the heights at which stops use the most room, to divide the travel there


Spot = tuple[int, Point]  # a region's number and a point in it, which also fit a like machine


class Target(NamedTuple):
    """A figure whose worst value is wanted, over the stops of a rule."""

    figure: str
    sign: float  # +1 if high is bad
    loads: tuple[str, ...]
    directions: tuple[str, ...]
    faults: tuple[str, ...]

    @classmethod
    def of(cls, rule: Rule, figure: str) -> "Target":
        sign = 1.0 if rule.bound == AT_MOST else -1.0
        return cls(figure, sign, rule.loads, rule.directions, rule.faults)

    @property
    def _is_inverted(self) -> bool:
        """A rope's factor bends steeply toward light loads, but its force is nearly straight."""
        return self.figure == "dynamic_rope_factor" and self.sign < 0

    def badness(self, value: float) -> float:
        """What the search takes the highest of."""
        if self._is_inverted:
            return 1 / value if value else math.inf
        return self.sign * value

    def allowance(self, highest: float, hidden: float) -> float:
        """In the figure's own terms, of a badness that may be higher by `hidden`."""
        return 1 / highest - 1 / (highest + hidden) if self._is_inverted and hidden else hidden


class _Place(NamedTuple):
    """One height, a piece of the travel, or with neither the scenario's own position."""

    height: float | None
    sides: list[Side]
    is_on_curve: bool


class _Planned(NamedTuple):
    region: Region
    is_required: bool  # it is surveyed however slow the machine's stops are


def travel_of(scenario: Scenario) -> Travel | None:
    """If the rope has no length, the position matters only to a protection."""
    is_moved = "rope.length" in lengths_at(scenario, 0.0) or protecting_keys(scenario)
    return hook_travel(scenario) if is_moved else None


class WorstStops(StopSpace):
    """The stops that were run, and for each target how much worse an untried stop might be.

    With `is_thorough` off, only the three loads and the ends of the travel are run, and the
    stops at the `suspects`. A search that `ends_at_failure` follows only the limits that are
    broken, once there are any. `known` stops of this machine are not run again.
    """

    def __init__(
        self,
        scenario: Scenario,
        loads: Sequence[CheckLoad],
        rules: Sequence[Rule],
        is_thorough: bool = True,
        progress: Callable[[int], object] | None = None,
        of_sets: Sequence[Rule] = (),
        can_run: bool = True,
        suspects: Sequence[Spot] = (),
        ends_at_failure: bool = False,
        known: Mapping[Case, CaseRun] | None = None,
    ) -> None:
        super().__init__(scenario, loads, of_sets, can_run)
        self.guards = {way: Protection.of(scenario, way) for way in WAYS}
        self.has_ropes = "rope.length" in lengths_at(scenario, 0.0)
        self.travel, self.progress = travel_of(scenario), progress
        self._rules = {Target.of(r, name): r for r in rules for name in r.figures(scenario)}
        self._limits = [
            (Target.of(r, name), r.limit) for r in rules for name in r.figures(scenario)
        ]
        self._deciding = [
            (list(self._rules).index(target := Target.of(rule, name)), target, rule)
            for rule in (rules if ends_at_failure and is_thorough else ())
            for name in rule.figures(scenario)
            if rule.limit is not None
        ]
        self._is_broken = np.zeros(len(self._rules), bool)
        self.runs: dict[Case, CaseRun] = {}
        self._ahead = dict(known or {})  # they count only once the search asks for them
        self._case_at: dict[Region, Callable[[Point], Case]] = {}
        self.spots: dict[Case, Spot] = {}  # of the stops that the search has asked for
        self._values: dict[Case, Floats] = {}
        self.cost = 0.0
        zeros = [
            ZERO_CELSIUS * t.sign if r.spec.unit == "K" else 0.0 for t, r in self._rules.items()
        ]
        self._search = MaximumSearch(np.array(zeros), self._run_ahead)
        self.allowances = dict.fromkeys(self._rules, 0.0)

        named = [case for event in self.events for case in self.named_cases(event)]
        self.named = self._run(named)
        is_open = can_run and self._search.is_open.any()
        self.has_travelled = bool(self.travel and is_open)
        self._placed: list[CaseRun] = []  # the named loads at the ends, and at a curve's rows
        self._placed = self._run(
            self._under_curve(dataclasses.replace(case, height=height), on_curve)
            for case in (named if self.has_travelled else ())
            for height in self._ends(case.event)
            for on_curve in self._families(case.event)
        )
        self.is_searched = can_run and is_thorough and bool(self._search.is_open.any())
        self.is_coarse = False  # the budget ended before every region was surveyed
        if self.is_searched:
            self._search_between()
        elif suspects and is_open:
            self._try_suspects(suspects)
        self._ahead.clear()

    @property
    def trials(self) -> list[CaseRun]:
        return list(self.runs.values())

    def _run(self, cases: Iterable[Case]) -> list[CaseRun]:
        cases = list(cases)
        self._ahead |= run_together(self.scenario, self.travel, list(self._new(cases)))
        return [self._trial(case) for case in cases]

    def _new(self, cases: Iterable[Case]) -> Iterator[Case]:
        """Those that have not been run, each once."""
        seen = set[Case]()
        for case in cases:
            if case not in self.runs and case not in self._ahead and case not in seen:
                seen.add(case)
                yield case

    def _cases(self, samples: Iterable[Sample]) -> Iterator[Case]:
        return (self._case_at[region](point) for region, point in samples)

    def _run_ahead(self, now: Iterable[Sample], later: Iterable[Sample], count: float) -> None:
        if needed := list(self._new(self._cases(now))):
            count = min(count, MOST_AT_ONCE, COST_AT_ONCE / self._mean_cost)
            count = max(int(count), LEAST_AT_ONCE, len(needed))
            cases = self._new(itertools.chain(needed, self._cases(later)))
            wanted = list(itertools.islice(cases, count))
            self._ahead |= run_together(self.scenario, self.travel, wanted)

    @property
    def _mean_cost(self) -> float:
        return self.cost / len(self.runs)

    def _trial(self, case: Case) -> CaseRun:
        if case not in self.runs:
            trial = self.runs[case] = self._ahead.pop(case)
            self.cost += trial.cost
            values = [each.badness(trial.worst(each.figure, each.sign)) for each in self._rules]
            if trial.doubt or trial.is_lost:
                values = [math.nan] * len(values)
            self._values[case] = np.array(values)
            # The verdict is clear once a load is lost, and a rope can be no slacker than slack.
            is_slack = [
                each.figure == "lowest_rope_force" and value == 0
                for each, value in zip(self._rules, values, strict=True)
            ]
            if trial.is_lost or any(is_slack):
                is_settled = trial.is_lost | np.array(is_slack)
                self._search.is_open &= ~(self._counts(case) & is_settled)
            self._note_failures(case)
            if self.progress is not None:
                self.progress(len(self.runs))
        return self.runs[case]

    def _note_failures(self, case: Case) -> None:
        for place, target, rule in self._deciding:
            is_known = not math.isnan(self._values[case][place])
            is_covered = rule.covers(case.load, case.event.direction, case.event.names)
            value = self.runs[case].worst(target.figure, target.sign)
            if is_known and is_covered and rule.judge(value) == BROKEN:
                self._is_broken[place] = True
                self._search.is_open &= self._is_broken

    @property
    def has_failed(self) -> bool:
        """Whether it was cut short for that."""
        return bool(self._is_broken.any())

    def _counts(self, case: Case) -> NDArray[np.bool_]:
        event = case.event
        return np.array(
            [rule.covers(case.load, event.direction, event.names) for rule in self._rules.values()]
        )

    def _try_suspects(self, spots: Sequence[Spot]) -> None:
        regions = [each.region for event in self.events for each in self._regions(event)]
        self._run(
            self._case_at[regions[number]](point)
            for number, point in spots
            if number < len(regions) and len(point) == len(regions[number].least_halvings)
        )

    def _search_between(self) -> None:
        search = self._search
        regions = [each for event in self.events for each in self._regions(event)]
        if not regions:
            return
        required = [each.region for each in regions if each.is_required]
        self._run(self._cases(corner for region in required for corner in region.corners))
        for region in required:
            search.add(region)
        most_stops = STOPS_PER_REGION_SIDE * sum(
            len(each.region.least_halvings) for each in regions
        )
        first_count, first_cost = len(self.runs), self.cost

        def within(share: float) -> Budget:
            share *= limits_of(self.scenario).search_effort
            stops, cost = first_count + share * most_stops, first_cost + share * MOST_COST
            return lambda: max(
                min(stops - len(self.runs), (cost - self.cost) / self._mean_cost), 0.0
            )

        def may_survey() -> float:
            return 0.0 if self.has_failed else for_survey()

        for_survey = within(SURVEY_SHARE)
        search.survey(lambda: math.inf, depth=1)
        others = [each.region for each in regions if not each.is_required]
        for place, region in enumerate(others):
            # The corners of a region across the whole travel have been run already.
            is_free = all(case in self.runs for case in self._cases(region.corners))
            if is_free or (may_survey() and search.is_open.any()):
                later = (corner for each in others[place:] for corner in each.corners)
                self._run_ahead(region.corners, later, may_survey())
                search.add(region)
        self.is_coarse = not may_survey() or not search.survey(may_survey, 2)
        allowances = search.finish(may_survey, within(1.0))
        for target, limit in self._limits:
            if limit is not None and allowances.any():
                own = [each.badness(limit) if each == target else math.nan for each in self._rules]
                allowances = search.decide(np.array(own), within(DECIDING_SHARE))
        found = zip(self._rules, search.highest.tolist(), allowances.tolist(), strict=True)
        self.allowances = {target: target.allowance(*own) for target, *own in found}

    def _regions(self, event: StopEvent) -> Iterator[_Planned]:
        bases: list[tuple[Case, list[Side]]] = [
            # The part loads take in one that lies between the empty and the rated one.
            (case, [])
            for case in self.named_cases(event)
            if case.load != PART_LOAD
        ]
        if self.has_part_loads:
            bases.append((Case(event, PART_LOAD, self.masses["rated"], 1.0), self.load_sides()))
        places = [_Place(None, [], False), *self._places(event)]
        for is_late, place, (case, load) in itertools.product((False, True), places, bases):
            is_guarded = self.guards[event.direction] and place is not places[0]
            last = self.latest_loss(event, self._placed if is_guarded else self.named)
            if is_late and not last > 0:
                continue
            moment = [Side("loss_time", partial(operator.mul, last), 2)] if is_late else []
            sides = [*load, *place.sides, *moment]
            if len(sides) == 1:  # a line is cheap, and the worst stop mostly lies on one
                sides = [sides[0]._replace(least_halvings=sides[0].least_halvings + 1)]
            is_required = not moment and (not place.sides or (not load and event.fault == "none"))
            # On a drive, the moment of its failure decides the stop.
            is_required |= has_ramp(self.scenario) and not (place.sides or load)
            if sides:
                base = dataclasses.replace(case, height=place.height)
                yield self._plan(base, sides, is_required, place.is_on_curve)

    def _plan(self, base: Case, sides: list[Side], is_required: bool, on_curve: bool) -> _Planned:
        @functools.cache
        def case_at(point: Point) -> Case:
            changes = {side.field: side.value(at) for side, at in zip(sides, point, strict=True)}
            case = self.with_name(dataclasses.replace(base, **changes))  # type: ignore[arg-type]
            return self._under_curve(case, on_curve)

        @functools.cache
        def values(point: Point) -> Floats:
            self.spots[self._trial(case := case_at(point)).case] = number, point
            return self._values[case]

        region = Region(values, self._counts(base), tuple(side.least_halvings for side in sides))
        number, self._case_at[region] = len(self._case_at), case_at
        return _Planned(region, is_required)

    def _families(self, event: StopEvent) -> list[bool]:
        """Whether stops are on a protection curve even where that is above full speed."""
        guard = self.guards[event.direction]
        return (
            [False, True] if guard and guard.curve and not is_on_mains(self.scenario) else [False]
        )

    def _under_curve(self, case: Case, is_on_it: bool) -> Case:
        """At full speed, or at the speed of the protection curve if that is lower."""
        guard = self.guards[case.event.direction]
        if case.height is None or guard is None or guard.curve is None:
            return case
        full = Statics(replaced(self.scenario, "stop.position", case.height)).hook_speed
        speed = min(guard.allowed(case.height), math.inf if is_on_it or not full else full)
        fastest = max((t.case.speed or 0.0 for t in self._placed), default=speed)
        loss_time = self.loss_time_at(speed, case.loss_time, fastest)
        return dataclasses.replace(case, speed=speed, loss_time=loss_time)

    def _stretches(self, event: StopEvent) -> list[tuple[float, float]]:
        """The parts of the travel in which its stops can begin."""
        if self.travel is None:
            return []
        if (guard := self.guards[event.direction]) is None:
            return [(self.travel.bottom, self.travel.top)]
        found = guard.stretches(self.travel.bottom, self.travel.top)
        is_driven = runs_on(self.scenario) and is_motor_waiting(self.scenario)
        # A given hook speed is another speed of the drum on each layer.
        is_driven &= self.scenario.stop.hook_speed is None or not self.travel.layer_changes
        if guard.curve is None and is_driven and not event.loss and event.fault != "scenario":
            # Wherever it starts, it comes to the switch at full speed.
            nearest = found[0][guard.way > 0]
            return [(nearest, nearest)]
        return found

    def _ends(self, event: StopEvent) -> Iterator[float]:
        """The heights at which every named load is run. A curve is worst at one of its rows."""
        guard = self.guards[event.direction]
        for low, high in self._stretches(event):
            yield from (low, high, *(guard.corners(low, high) if guard else ()))

    def _places(self, event: StopEvent) -> Iterator[_Place]:
        """The travel in pieces. One piece holds the stops that cross from a layer to the next."""
        overrun, marks = longest(self.named, event, "stopping_distance"), set[float]()
        for low, high in self.travel.layer_changes if self.travel else ():
            marks |= {low, high + overrun} if event.direction == "lower" else {low - overrun, high}
        own = [t for t in self._placed if t.case.event == event and self.guards[event.direction]]
        own.sort(key=lambda trial: -trial.figures.get(ROOM_USED, 0.0))
        tightest = list(dict.fromkeys(trial.case.height or 0.0 for trial in own))[:MOST_TIGHT]
        for on_curve in self._families(event):
            yield from (_Place(height, [], on_curve) for height in tightest[:1])
            for bottom, top in self._stretches(event):
                inside = {x for x in (bottom, top, *marks, *tightest) if bottom <= x <= top}
                for low, high in itertools.pairwise(sorted(inside)):
                    yield _Place(None, [Side("height", self._spacing(low, high), 1)], on_curve)

    def _spacing(self, low: float, high: float) -> Callable[[float], float]:
        """A short rope bounces faster too."""
        marks = heights = np.linspace(low, high, 65)
        if self.has_ropes:
            lengths = [lengths_at(self.scenario, height) for height in heights.tolist()]
            marks = np.array(
                [
                    each.get("counterweight.rope_length", 0.0) ** 0.5 - each["rope.length"] ** 0.5
                    for each in lengths
                ]
            )
        shares = (marks - marks[0]) / (marks[-1] - marks[0])
        return lambda share: float(np.interp(share, shares, heights))
