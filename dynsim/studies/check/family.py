"""Checks of one machine at many values of some keys, each using what the others have found."""

import contextlib
import functools
from collections import Counter
from collections.abc import Iterable, Sequence

from dynsim.errors import InputError
from dynsim.model.hoist.assembly import Hoist
from dynsim.scenario.completion import usual_form
from dynsim.scenario.dotted_keys import with_replaced
from dynsim.scenario.loading import Scenario
from dynsim.studies import cores
from dynsim.studies.check.cases import Case
from dynsim.studies.check.judging import Checker
from dynsim.studies.check.search import Spot, travel_of
from dynsim.studies.check.together import Job, run_jobs
from dynsim.studies.check.trials import CaseRun
from dynsim.studies.limits.rules import RuleSets
from dynsim.studies.variables import Variable, with_values

COST_AT_ONCE, LEAST_VALUES = 4.0, 2  # of the quick checks that are run ahead together


class CheckFamily:
    """`own` is the quick check of the scenario as it is."""

    def __init__(
        self, scenario: Scenario, keys: Sequence[Variable], rules: RuleSets, own: Checker
    ) -> None:
        self.scenario, self.keys, self.rules = scenario, keys, rules
        self._runs: dict[float, dict[Case, CaseRun]] = {}
        self._asked = Counter(own.stops.runs.keys())  # how many quick checks have run each stop
        self._cost = own.stops.cost
        self._wholes: dict[float, Checker] = {}

    def machine(self, value: float) -> Scenario:
        return with_values(self.scenario, dict.fromkeys(self.keys, value))

    def whole(self, value: float) -> Checker:
        """It borrows no stop, so that it is `check` to the last bit, until it fails."""
        ahead = self._wholes.pop(value, None)
        return ahead or Checker(self.machine(value), self.rules, ends_at_failure=True)

    def quick(self, value: float, suspects: Sequence[Spot] = ()) -> Checker:
        known = self._runs.pop(value, {})
        checker = Checker(
            self.machine(value), self.rules, is_thorough=False, suspects=suspects, known=known
        )
        self._runs[value] = checker.stops.runs
        if not suspects:
            self._asked.update(checker.stops.runs.keys())
        return checker

    def forget(self, value: float) -> None:
        self._runs.pop(value, None)

    def run_ahead(self, values: Sequence[float], is_thorough: bool) -> None:
        """For the checks that are likely to come next, at the first few of these values."""
        if not is_thorough:
            self._run_quick_stops(values)
        elif cores.core_count() > 1 and values[0] not in self._wholes:
            # One check alone leaves a core idle while it builds and chooses its stops.
            cores.share_out([functools.partial(self._keep_whole, each) for each in values])

    def _keep_whole(self, value: float) -> None:
        if not any(each.stops.has_failed for each in list(self._wholes.values())):
            with contextlib.suppress(InputError):  # it is raised when its turn comes
                self._wholes[value] = self.whole(value)

    def _run_quick_stops(self, values: Sequence[float]) -> None:
        # A case does not tell one value of a fault from another.
        is_odd = any(x.spec.form == "count" or x.key.startswith("faults.") for x in self.keys)
        if is_odd or not self._cost or values[0] in self._runs:
            return
        values = values[: max(int(COST_AT_ONCE / self._cost), LEAST_VALUES)]
        machines = dict(self._machines(each for each in values if each not in self._runs))
        cases = [case for case, count in self._asked.items() if count > 1]
        # Where a load is lost at its own position, the ends of the travel are seldom run.
        self._run(machines, [case for case in cases if case.height is None])
        held = (x for x in machines if not any(each.is_lost for each in self._runs[x].values()))
        self._run({x: machines[x] for x in held}, [x for x in cases if x.height is not None])

    def _machines(self, values: Iterable[float]) -> Iterable[tuple[float, Scenario]]:
        for value in values:
            try:
                machine = self.machine(value)
                Hoist(machine)
            except InputError:
                continue  # its own check will say why
            yield value, machine

    def _run(self, machines: dict[float, Scenario], cases: list[Case]) -> None:
        jobs: list[Job] = []
        for value, machine in machines.items():
            self._runs.setdefault(value, {})
            travel = travel_of(usual := usual_form(machine))
            jobs += (Job(usual, travel, case, value) for case in cases)

        def family(value: float) -> Scenario:
            changes = {each.key: value for each in self.keys}
            return usual_form(with_replaced(next(iter(machines.values())), changes))

        for job, trial in zip(jobs, run_jobs(jobs, family), strict=True):
            self._runs[job.value][job.case] = trial
