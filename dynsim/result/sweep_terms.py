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
