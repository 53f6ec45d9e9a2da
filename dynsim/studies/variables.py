"""A scenario's numeric keys as unknowns, for sizing and fitting."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from dynsim.casewise import about, explained
from dynsim.errors import InputError
from dynsim.notices import Notice
from dynsim.scenario.dotted_keys import look_up, replaced
from dynsim.scenario.loading import Scenario, load_scenario
from dynsim.scenario.validation import check_scenario
from dynsim.sections.fields import Spec
from dynsim.text.reading import printable, quoted

_NO_EFFECT = ("limits.", "solver.", "duty.", "format_version", "stop.settle_time", "stop.time_")


class Variable(NamedTuple):
    key: str
    value: float | None  # in the scenario, in SI
    spec: Spec


def variables(scenario: Scenario, keys: str | Iterable[str]) -> list[Variable]:
    """Each key once. All must be single numbers that describe the machine or its stop."""
    found = []
    for key in dict.fromkeys([keys] if isinstance(keys, str) else keys):
        value, spec = look_up(scenario, key)
        if spec is None or spec.form not in ("quantity", "count"):
            raise InputError(f"{printable(key)} is not a single number; choose a key that is")
        if key.startswith(_NO_EFFECT):
            raise InputError(f"{key} does not describe the machine; choose a key that does")
        found.append(Variable(key, value, spec))
    return found


@about("between")
def search_ends(key: str, spec: Spec, between: Sequence[str | float]) -> tuple[float, float]:
    """The lower and the higher one, in SI."""
    if isinstance(between, str) or len(between) != 2:
        words = 'give two ends for the search in {--between}, such as "200 N*m" and "2 kN*m"'
        raise InputError(Notice("bad-value", words, key))
    ends = []
    for end in between:
        with explained("{key}, searched to {end}: {message}", key=key, end=quoted(str(end))):
            ends.append(spec.parse(spec.spelled(end)))
    return min(ends), max(ends)


def with_values(scenario: Scenario, values: Mapping[Variable, float]) -> Scenario:
    """The checked scenario with these SI values, to be run but not saved."""
    if all(each.value is not None and each.spec.allows(value) for each, value in values.items()):
        for each, value in values.items():
            scenario = replaced(scenario, each.key, value)
        check_scenario(scenario)
        return scenario
    # The slow way words the refusal, and drops a key that a new one stands in for.
    written = {each.key: each.spec.written(value) for each, value in values.items()}
    return load_scenario(scenario, written)
