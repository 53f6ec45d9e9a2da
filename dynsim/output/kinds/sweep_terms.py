"""The unit and meaning of each key in a sweep's summary."""

from dynsim.output import glossary
from dynsim.output.glossary import Term

PERCENTILES = {"min": 0, "p1": 1, "p5": 5, "p50": 50, "p95": 95, "p99": 99, "max": 100}
ROPE_PUSHES = "rope-pushes"  # the warning of a case whose numbers do not hold
_WORSE_WHEN_LOW = (
    *("min_rope_force", "lowest_rope_force", "holding_margin", "mean_deceleration"),
    *("brake_factor", "rope_factor", ".deviation"),
)
_BRAKE_FACTORS = {
    "brake_factor": Term("1", "Brake / static torque", "with the losses helping the brake"),
    "hoisting_brake_factor": Term("1", "Brake / hoisting torque", "with the losses against it"),
    "motor_brake_factor": Term("1", "Brake / motor torque", "the motor's rated torque"),
}
# What limits bound beyond a stop's summary. A sweep keeps these only if they are named.
_BOUNDED = {
    **_BRAKE_FACTORS,
    **{f"brakes.*.{name}": entry for name, entry in _BRAKE_FACTORS.items()},
    "rope_factor": Term("1", "Rope design factor", "in steady lifting"),
    "dynamic_rope_factor": Term("1", "Rope factor in a stop", "at the peak line force"),
    "distance_per_speed": Term("s", "Distance / speed", "stopping distance over initial speed"),
    "deceleration": Term("m/s^2", "Deceleration", "the drum's mean, from 80 % to 10 % of speed"),
    "steepest_deceleration": Term("m/s^2", "Steepest deceleration", "over a tenth of that speed"),
}

TERMS: dict[str, Term] = {
    "cases": Term("1", "Cases", "points of the grid, times samples"),
    "points": Term("1", "Points", "of the grid"),
    "samples": Term("1", "Samples", "at each point; 0 if nothing is drawn"),
    "seed": Term("1", "Seed", "of the samples"),
    "paired": Term("", "Paired", "whether the lists were walked together"),
    "varied": Term("", "Varied", "for each key its `form`, `points` and whether `logarithmic`"),
    "not_held.cases": Term("1", "Not held", "cases with any outcome of a stop but `held`"),
    "not_held.unknown": Term("1", "Unknown", "invalid, failed, or with numbers that do not hold"),
    "not_held.probability": Term("1", "Probability", "the share of those two among all cases"),
    "not_held.interval": Term("1", "Confidence interval", "95 %; null if nothing is drawn"),
    "not_held.worst_point.*": Term("1", "Worst point", "the same at one point of the grid"),
    "limits": Term(
        "", "Limits", "for each its `figure`, `bound`, `limit` in SI, `source`, and as `not_held`"
    ),
    "ranked": Term("", "Ranked", "figures for which the keys are ranked"),
    "shown": Term("", "Shown", "the figures in the tables and plots, which are ranked too"),
    "slack_cases": Term("1", "Slack cases", "in which a rope goes slack, or a rigid one would"),
    "lining_cases": Term("1", "Lining cases", "in which a lining's limit is exceeded"),
    "ranking.*": Term("", "Ranking", "for each `key` its `share` and `correlation`"),
    "reasons": Term("", "Reasons", "the commonest of invalid and failed cases"),
    "resumed": Term("1", "Resumed", "cases taken over from an interrupted run"),
    "outcomes.*": Term("1", "Cases", "with that outcome"),
    **_BOUNDED,
    **{
        f"statistics.{key}.*": entry
        for key, entry in (glossary.TERMS | _BOUNDED).items()
        if entry.unit  # not text
    },
}


def is_worse_when_low(figure: str) -> bool:
    """At which end of a figure's percentiles the cases stand that were not held."""
    return figure == "deceleration" or figure.endswith(_WORSE_WHEN_LOW)
