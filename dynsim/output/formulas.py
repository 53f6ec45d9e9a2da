"""How far the one-line formulas are from a stop."""

import math
from collections.abc import Mapping

from dynsim.casewise import or_default, where

FORMULAS = ("handbook", "bondarenko", "makers")
# Each error, the formula's figure, and the stop's figure that it is held to.
ERRORS = {
    "time_error": ("braking_time", "final_stop_time"),
    "distance_error": ("braking_distance", "stopping_distance"),
}


def deviation(by_formula: float, simulated: float) -> float:
    """Negative is optimistic. NaN unless both have a value."""
    return by_formula / where(simulated > 0, simulated, math.nan) - 1


def whole_stop_errors(figures: Mapping[str, float | None]) -> dict[str, float]:
    """As dotted summary keys."""
    return {
        f"normative.{formula}.{error}": deviation(
            or_default(figures[f"normative.{formula}.{theirs}"], math.nan),
            or_default(figures[ours], math.nan),
        )
        for formula in FORMULAS
        for error, (theirs, ours) in ERRORS.items()
    }
