"""A run of a hoist, brought to its end."""

from dataclasses import dataclass, field

from dynsim.notices import Notice
from dynsim.output.outcomes import ROPE_PUSHES
from dynsim.solver.run import Run
from dynsim.studies.stop.convergence import Repeat, convergence
from dynsim.studies.stop.deceleration import decelerations, keeps_drum_speed
from dynsim.studies.stop.probes import StopProbes
from dynsim.studies.stop.warnings import NOT_CONVERGED, notice, warnings_for


@dataclass
class FinishedStop:
    outcome: str
    figures: dict[str, float]  # by dotted key; NaN stands for one that does not exist
    notices: list[Notice]
    cost: float = 0.0  # with that of any repeats
    repeats: list[Repeat] = field(default_factory=list)  # if it may not be converged

    def has(self, code: str) -> bool:
        return any(each.code == code for each in self.notices)

    @property
    def is_slack(self) -> bool:
        return self.has("slack-rope") or self.has(ROPE_PUSHES)

    @property
    def worst_outcome(self) -> str:
        """The load must be held in each repeat too."""
        outcomes = (self.outcome, *(each.outcome for each in self.repeats))
        return next((each for each in outcomes if each != "held"), "held")


def finish(probes: StopProbes, run: Run) -> FinishedStop:
    """It has the decelerations too, if the run keeps the drum's speed."""
    stop = so_far(probes, run, run.finish())
    checked = convergence(probes, run, stop.outcome, stop.figures)
    if checked.doubt:
        stop.notices.append(notice(NOT_CONVERGED, doubt=checked.doubt))
    if keeps_drum_speed(probes):
        stop.figures.update(decelerations(probes, run))
    stop.cost, stop.repeats = run.cost + checked.cost, checked.repeats
    return stop


def so_far(probes: StopProbes, run: Run, outcome: str) -> FinishedStop:
    read = run.record.floats.__getitem__
    figures = probes.figures(read)
    return FinishedStop(
        outcome, figures, [*warnings_for(probes, read, outcome, figures), *run.warnings]
    )
