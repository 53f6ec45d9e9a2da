"""The value of one key that gives a wanted result."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from dynsim.casewise import about, require
from dynsim.errors import InputError, SolverError
from dynsim.notices import Notice, filed, joined, message_of, phrase, wrapped
from dynsim.output.declaring import declared
from dynsim.output.figures import RatingData, ResultSummary, StopFigures, figure
from dynsim.output.outcomes import AT_REST, outcome
from dynsim.output.solution import SolutionData
from dynsim.output.summary import Summary
from dynsim.render.page import Text
from dynsim.result.result import Result
from dynsim.result.shown import Shown
from dynsim.scenario.aliases import TURNS, in_turns, usual_key
from dynsim.scenario.dotted_keys import look_up
from dynsim.scenario.given import given_values
from dynsim.scenario.loading import Draft, Scenario, Source, draft
from dynsim.scenario.reference import declaration
from dynsim.sections.fields import Spec, suggestion
from dynsim.sections.operation import Stop
from dynsim.studies.cautions import cautions
from dynsim.studies.obstacles import obstacle
from dynsim.studies.rating.figures import Rating, rate_brakes
from dynsim.studies.roots import RootSearch
from dynsim.studies.simulate import simulate_within
from dynsim.studies.variables import search_ends, variables
from dynsim.text.reading import printable, quoted
from dynsim.units.parse import KINDS, is_written_as, kind_with, parse_quantity

TOLERANCE = 1e-4  # of the target
# The search spreads over this many powers of ten to each side, and further if it finds nothing.
DECADES, VALUES_PER_DECADE = (2, 6), (6, 2)
BOUNDED_VALUES = 17  # more, evenly spaced, for a key with an upper bound
MOST_LISTED = 6
AS_NEAR = 0.01  # of the least miss
MOST_COST = 10.0  # of one stop, in about seconds; a far-fetched value can make a machine very stiff
FAR_COST = 0.3  # the same beyond two values with no figure, where a runaway can take very long
# For each name of the trade, the figures that it may mean. The first that a study has is taken.
_OTHER_NAMES = {
    other: names.split()
    for names, others in {
        "lifting_line_force": "fast_line_tension fast_line_load fast_line_pull line_pull",
        "final_stop_time duration": "stop_time stopping_time time duration braking_time",
        "stopping_distance": "distance stop_distance braking_distance braking_path",
        "braking_angle": " ".join((*TURNS, "revs", "angle", "number_of_revolutions")),
        "mean_deceleration deceleration": "deceleration retardation",
        "highest_rope_force rope_force": "rope_force rope_tension tension rope_pull",
        "rope_factor": "design_factor rope_safety_factor",
        "hoisting_power": "power",
        "hook_speed": "speed hoisting_speed",
        "energy": "heat",
        "peak_pressure": "pressure",
        "peak_temperature": "temperature",
        "static_load braking_torque": "static_torque",
    }.items()
    for other in others.split()
}
_NOT_ITS_OWN = ("derived.", "formula_", "note_", "normative.")


class Solution(Shown, SolutionData):
    """What `solve` found. `value` is None if no value gives the target."""

    kind = "solution"

    def details(self, units: str) -> list[Text]:
        """Returns the lines and tables of the stop or the rating at `nearest`."""
        return Result(**vars(self.study)).blocks(units)


def solve(
    scenario: Source,
    key: str,
    target: str | Mapping[str, float | str],
    *,
    between: Sequence[str | float] | None = None,
    overrides: Mapping[str, object] | None = None,
    progress: Callable[[int], object] | None = None,
) -> Solution:
    """Find the value of `key` at which a figure of the stop or of the rating is as wanted.

    `target` is such as "stopping_distance=0.5 m" or `{"stopping_distance": 0.5}`. The key need not
    be in the scenario. `between` gives the two ends of the search. `overrides` is as in
    `load_scenario`. `progress` is told how many values have been tried.

    Returns a `Solution` in SI, with its `value`, all `values` if there are several, and `warnings`.
    """
    problem = _Problem(draft(scenario, overrides), usual_key(key), *_read_target(target))
    key, spec, scale = problem.key, problem.spec, abs(problem.target)

    def miss(value: float) -> float:
        if progress is not None:
            progress(len(search.tried))
        most_cost = FAR_COST if search.is_far_beyond(problem.start, value) else MOST_COST
        return problem.figure(value, most_cost) - problem.target

    ends = None if between is None else search_ends(key, spec, between)
    search = RootSearch(miss, TOLERANCE * scale or 1e-9, spec.form == "count")
    for values in _values_to_try(spec, problem.start, ends):
        search.scan(sorted(values, key=lambda value: abs(value - problem.start)))
        if search.roots:
            break
    if search.nearest is None:
        raise InputError(problem.why_nothing())
    roots = sorted(
        search.roots,
        key=lambda root: abs(root - problem.start) / (abs(root) + abs(problem.start) or 1),
    )
    nearest = roots[0] if roots else search.nearest
    edge = [] if roots else [*_edge(problem, search, nearest)]
    if not (roots or edge or ends):  # a far-fetched value that gains next to nothing is no help
        least = abs(search.miss(nearest))
        as_near = (x for x, miss in search.tried.items() if abs(miss) <= (1 + AS_NEAR) * least)
        nearest = min(as_near, key=lambda value: abs(value - problem.start))
    result = problem.study(nearest, math.inf)
    summary, machine = _summary(result), problem.at(nearest).scenario()
    found = [*_warnings(problem, search, roots, summary), *edge]
    if not (roots or edge or problem.is_static):
        found += obstacle(machine, problem.measure, problem.target, problem.unit)
    found += [each for each in cautions(machine, [key]) if each not in cautions(machine)]
    return Solution(
        *(key, spec.unit, problem.quantity, problem.unit, problem.target, tuple(roots), nearest),
        reached=search.miss(nearest) + problem.target,
        tried=tuple((value, own + problem.target) for value, own in sorted(search.tried.items())),
        warnings=tuple({(each.code, each.part): each for each in found}.values()),
        study=result.stored(),
    )


def _summary(result: Result | Rating) -> Summary:
    return result.summary if isinstance(result, Result) else result


@about("target")
def _read_target(target: str | Mapping[str, float | str]) -> tuple[str, float | str]:
    name, _, text = (part.strip() for part in str(target).partition("="))
    value: float | str = text
    if isinstance(target, Mapping) and len(target) == 1:
        name, value = next(iter(target.items()))
    elif not (isinstance(target, str) and name and value):
        raise InputError(f'{quoted(str(target))} is not a target; write it as "braking_time=1.5 s"')
    if "." not in str(name):  # else it may hold the name of a brake
        name = "_".join(str(name).casefold().replace("-", " ").split())
    is_count = name != "angle" and _OTHER_NAMES.get(name) == ["braking_angle"]
    return name, str(in_turns(value)) if is_count else value


class _Problem:
    def __init__(self, given: Draft, key: str, quantity: str, wanted: float | str) -> None:
        self.key, self.quantity, self.given = key, quantity, _with_its_brake(given, key)
        self.spec = self._declared()
        self.endings: dict[float, str] = {}  # why a value has no figure
        self.is_static = False
        self.start = self._own_value()
        self.unit = self._find_quantity(wanted)
        try:
            is_bare = not isinstance(wanted, str)
            self.target = float(wanted) if is_bare else parse_quantity(wanted, kind_with(self.unit))
        except (TypeError, ValueError) as error:
            words = "the target {quantity}: {message}"
            said = filed(str(error), "bad-value", "target", words, quantity=printable(quantity))
            raise InputError(said) from None
        with about("target"):
            require(math.isfinite(self.target), f"the target {printable(quantity)} must be finite")
        stop = given.data.get("stop")
        if self.unit == "s" and isinstance(stop, dict) and "time_limit" not in stop:
            usual = Stop.model_fields["time_limit"].default
            if usual < 2 * self.target < 1e6:
                self.given = self.given.changed({"stop.time_limit": f"{2 * self.target} s"})

    def _declared(self) -> Spec:
        types = dict(given_values(self.given.data))
        found = declaration(self.key, str(types.get(".".join([*self.key.split(".")[:2], "type"]))))
        if found is None:
            self.given.changed({self.key: 1}).scenario()  # which says what is wrong with the name
        if found is None or found.spec is None or found.spec.form in ("list", "table"):
            raise InputError(f"{printable(self.key)} is not a single number; see `dynsim keys`")
        if self.key.startswith(("limits.", "solver.", "duty.", "format_version")):
            raise InputError(f"{self.key} does not describe the machine; choose a key that does")
        if found.spec.takes_any_unit:
            return variables(self.given.scenario(), self.key)[0].spec
        return found.spec

    def _own_value(self) -> float:
        """The scenario's, or else a typical one."""
        try:
            value = look_up(self.given.scenario(), self.key)[0]
        except InputError:
            value = None
        return float(value or self.spec.parse(KINDS[self.spec.kinds[0]].example))

    def at(self, value: float) -> Draft:
        value = round(value) if self.spec.form == "count" else value
        return self.given.changed({self.key: self.spec.written(value)})

    def study(self, value: float, most_cost: float = MOST_COST) -> Result | Rating:
        """With no bound on its cost it is the final one, and has its histories."""
        if self.is_static:
            return rate_brakes(self.at(value).scenario())
        given = self.at(value).changed(
            {} if most_cost == math.inf else {"solver.output_step": "1 s"}
        )
        return simulate_within(given.scenario(must_run=True), most_cost)

    def _first_figures(self) -> dict[str, object]:
        """At any value that the scenario allows."""
        values = next(_values_to_try(self.spec, self.start, None, DECADES[::-1]))
        refusals: Counter[str] = Counter()
        for value in sorted(
            values,
            key=lambda each: (
                abs(math.log((each or 1e-30) / self.start)) if each * self.start >= 0 else math.inf
            ),
        ):
            try:
                return _summary(self.study(value)).flat()
            except (InputError, SolverError) as error:
                refusals[message_of(error)] += 1
                if getattr(error, "code", "") == "missing" and refusals[message_of(error)] > 1:
                    break
        raise InputError(refusals.most_common(1)[0][0])

    def _find_quantity(self, wanted: float | str) -> str:
        """Choose the study that has it. Returns its unit."""
        known: dict[str, str] = {}
        no_stop = None
        for is_static in (False, True):
            self.is_static = is_static
            try:
                figures = self._first_figures()
            except InputError as error:  # the keys may still fix a static figure
                if is_static:
                    raise (no_stop if no_stop and "stop" in self.given.data else error) from None
                no_stop = error
                continue
            terms = {
                name: figure(name, RatingData if is_static else ResultSummary).unit
                for name in figures
            }
            names = [
                n for n, x in figures.items() if terms[n] and isinstance(x, float | int | None)
            ]
            names = [name for name in names if name == self.quantity] or names
            if len(close := _figures_named(self.quantity, names)) == 1:
                self.quantity = close[0]
                return terms[self.quantity]
            known |= {x: terms[x] for x in names if not x.startswith(_NOT_ITS_OWN)}
        close = _figures_named(self.quantity, list(known))
        of_stops = [name for name, _ in declared(StopFigures)]
        is_given = self.at(self.start).is_stop_given
        if no_stop and not (close or is_given) and _figures_named(self.quantity, of_stops):
            raise no_stop
        fitting = [x for x, unit in known.items() if is_written_as(str(wanted), kind_with(unit))]
        remedy = (
            f"write {' or '.join(close)}" if close else suggestion(self.quantity, fitting or known)
        )
        raise InputError(f"{quoted(self.quantity)} is not a figure of this scenario; {remedy}")

    def figure(self, value: float, most_cost: float) -> float:
        """NaN where there is none."""
        try:
            summary = _summary(self.study(value, most_cost))
        except (InputError, SolverError) as error:
            self.endings[value] = message_of(error)
            return math.nan
        if summary.get("outcome", "held") not in AT_REST:
            self.endings[value] = outcome(summary["outcome"]).clause
        return self.read(summary)

    def measure(self, machine: Scenario) -> float:
        return self.read(simulate_within(machine, MOST_COST).summary)

    def read(self, summary: Summary) -> float:
        is_lost = summary.get("outcome", "held") not in (*AT_REST, "end-of-travel")
        found = summary.get(self.quantity)
        is_open = is_lost and figure(self.quantity).basis == "growing"
        return math.nan if found is None or is_open else float(found)

    def why_nothing(self) -> str:
        reasons = Counter(self.endings.values()).most_common(1)
        words = "{quantity} has no value at any {key} that was tried: {message}"
        reason = reasons[0][0] if reasons else "no stop gives it"
        return wrapped(words, reason, quantity=self.quantity, key=self.key)


def _edge(problem: _Problem, search: RootSearch, nearest: float) -> Iterator[Notice]:
    """What ends the search beside its best value, if anything does."""
    values = sorted(search.tried)
    at, unit = values.index(nearest), problem.spec.unit
    for beside, word in ((values[at - 1 : at], "Below"), (values[at + 1 : at + 2], "Above")):
        if beside and math.isnan(search.tried[beside[0]]) and beside[0] in problem.endings:
            words, ending = f"{word} {{edge:{unit}}}, {{ending}}.", problem.endings[beside[0]]
            yield Notice("obstacle", words, problem.key, edge=nearest, ending=ending)


def _figures_named(wanted: str, names: list[str]) -> list[str]:
    """A figure may be given by the end of its name."""
    if wanted in names:
        return [wanted]
    own = [name for name in names if not name.startswith(_NOT_ITS_OWN) and "same_" not in name]
    own = [name for name in own if ".theories." not in name]
    wanted = wanted.replace("max_", "peak_")
    for meant in (wanted, *_OTHER_NAMES.get(wanted, ())):
        found = [name for name in own if f".{name}".endswith(f".{meant}")]
        # A given stop is what a question is about, and the static loads are only its background.
        if found := [name for name in found if name.startswith("given_stop.")] or found:
            return [meant] if meant in found else found
    return []


def _with_its_brake(given: Draft, key: str) -> Draft:
    """To ask for the torque of a hoist's only brake is to say that it has one."""
    section, _, last = key.rpartition(".")
    is_new = key.startswith("brakes.") and key.count(".") == 2 and not given.data.get("brakes")
    return given.changed({f"{section}.type": "torque"}) if is_new and last == "torque" else given


def _values_to_try(
    spec: Spec,
    start: float,
    between: Sequence[float] | None,
    reaches: Sequence[int] = DECADES,
) -> Iterator[list[float]]:
    if between is not None:
        low, high = between
        yield (np.geomspace if low > 0 else np.linspace)(low, high, 2 * BOUNDED_VALUES).tolist()
        return
    for decades, density in zip(reaches, VALUES_PER_DECADE, strict=True):
        values = [
            0.0,
            *(start * np.logspace(-decades, decades, 2 * decades * density + 1)).tolist(),
        ]
        values += [-value for value in values] if (spec.least or 0.0) < 0 else []
        if spec.most is not None:
            values += np.linspace(
                spec.least or spec.above or 0.0, spec.most, BOUNDED_VALUES
            ).tolist()
        values = [float(round(value)) for value in values] if spec.form == "count" else values
        yield [value + 0.0 for value in dict.fromkeys(values) if spec.allows(value)]


def _warnings(
    problem: _Problem, search: RootSearch, roots: list[float], summary: Summary
) -> Iterator[Notice]:
    def listed(values: list[float]) -> Notice:
        shown = [phrase(f"{{x:{problem.spec.unit}}}", x=value) for value in values[:MOST_LISTED]]
        return joined(", ", [*shown, "and more" if values[MOST_LISTED:] else ""])

    known = [miss for miss in search.tried.values() if math.isfinite(miss)]
    key, name = problem.key, problem.quantity
    if max(known) - min(known) <= search.tolerance:
        yield Notice("no-effect", "{name} does not depend on {part} here.", key, name=name)
    elif len(roots) > 1:
        words = (
            "There are several solutions: {roots}. The nearest to {start} is shown; choose "
            "another with {--between}."
        )
        yield Notice(
            "several", words, key, roots=listed(sorted(roots)), start=listed([problem.start])
        )
    if search.jumps and not roots:
        words = "{name} jumps past the target near {places}."
        yield Notice("jump", words, key, name=name, places=listed(search.jumps))
    if (ending := summary.get("outcome", "held")) not in AT_REST:
        words = "With this value the load is not held: {ending}."
        if summary["braking_time"] is not None:
            words = "With this value the load stops, but is not held: {ending}."
        yield Notice("not-held", words, ending=outcome(ending).clause)
    elif (summary.get("holding_margin") or 1.0) < 1 or any(
        problem.is_static
        and (brake.get("holding_margin") or 1.0) < 1
        and len(summary["brakes"]) == 1
        for brake in summary["brakes"].values()
    ):
        yield Notice("not-held", "With this value the brakes do not hold the load at rest.")
