"""The unit and meaning of each key in a sweep's summary."""

from dynsim.result import glossary
from dynsim.result.glossary import Term

PERCENTILES = {"min": 0, "p1": 1, "p5": 5, "p50": 50, "p95": 95, "p99": 99, "max": 100}
VOID_WORD = "rope-pushes"  # the warning of a case whose numbers do not hold
_WORSE_WHEN_LOW = ("min_rope_force", "holding_margin", "mean_deceleration", ".deviation")

TERMS: dict[str, Term] = {
    "cases": Term("1", "Cases", "points of the grid, times samples"),
    "points": Term("1", "Points", "of the grid"),
    "samples": Term("1", "Samples", "at each point; 0 if nothing is drawn"),
    "seed": Term("1", "Seed", "of the samples"),
    "paired": Term("", "Paired", "whether the lists were walked together"),
    "varied": Term("", "Varied", "for each key its `form`, `points` and whether `logarithmic`"),
    "not_held.cases": Term("1", "Not held", "runaway, unfinished, or at the end of their travel"),
    "not_held.unknown": Term("1", "Unknown", "invalid, failed, or with numbers that do not hold"),
    "not_held.probability": Term("1", "Probability", "the share of those two among all cases"),
    "not_held.interval": Term("1", "Confidence interval", "95 %; null if nothing is drawn"),
    "not_held.worst_point.*": Term("1", "Worst point", "the same at one point of the grid"),
    "limits": Term(
        "", "Limits", "for each its `figure`, `bound`, `limit` in SI, and as `not_held`"
    ),
    "ranked": Term("", "Ranked", "the figures that are ranked and plotted"),
    "ranking.*": Term("", "Ranking", "for each `key` its `share` and `correlation`"),
    "reasons": Term("", "Reasons", "the commonest of invalid and failed cases"),
    "resumed": Term("1", "Resumed", "cases taken over from an interrupted run"),
    "outcomes.*": Term("1", "Cases", "with that outcome"),
    **{
        f"statistics.{key}.*": entry
        for key, entry in glossary.TERMS.items()
        if entry.unit  # not text
    },
}


def is_worse_when_low(figure: str) -> bool:
    """At which end of a figure's percentiles the cases stand that were not held."""
    return figure.endswith(_WORSE_WHEN_LOW)
