"""The static factors of a check, at each load and wherever the hook makes them worst."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from dynsim.errors import InputError, SolverError
from dynsim.model.hoist.assembly import Hoist
from dynsim.model.hoist.position import Travel
from dynsim.model.hoist.statics import Statics
from dynsim.notices import joined, message_of
from dynsim.scenario.dotted_keys import replaced
from dynsim.scenario.loading import Scenario
from dynsim.solver.run import Run
from dynsim.studies.check.cases import Case, rope_out
from dynsim.studies.stop.factors import RestingTorques, resting_torques, static_figures
from dynsim.studies.stop.probes import StopProbes


class StaticCase(NamedTuple):
    load: str
    name: str
    figures: dict[str, float]
    doubt: str = ""


def static_cases(scenario: Scenario, travel: Travel | None, case: Case) -> Iterator[StaticCase]:
    """The torques are linear in the load, and in the hook's height within one layer of rope.

    So the three loads, the ends of the travel and the edges of the layers hold every extreme.
    """
    heights: list[float | None] = [None]
    if travel is not None:
        edges = (edge for change in travel.layer_changes for edge in change)
        heights += [
            travel.bottom,
            travel.top,
            *(x for x in edges if travel.bottom < x < travel.top),
        ]
    try:
        torques = torques_at_rest(case.scenario(scenario, travel))
        for height in heights:
            moved = Case(case.event, case.load, case.mass, case.string, height)
            statics = Statics(moved.scenario(scenario, travel))
            place = "" if height is None else rope_out(statics.sides[0].length)
            name = joined(", ", [f"{case.load} load", place])
            yield StaticCase(case.load, name, static_figures(statics, torques))
    except (InputError, SolverError) as error:
        yield StaticCase(case.load, "", {}, message_of(error))


def torques_at_rest(
    scenario: Scenario, prepare: Callable[[Hoist, Run], object] | None = None
) -> RestingTorques:
    """`prepare` may warm the brakes first."""
    probes = StopProbes(Hoist(replaced(scenario, "stop.time_limit", 1e-9)))
    run = Run(probes.packed, "compiled")
    if prepare is not None:
        prepare(probes.hoist, run)
    run.finish()
    return resting_torques(probes, run.record.floats.__getitem__)
