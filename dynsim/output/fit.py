"""What a fit found, as plain data."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dynsim.scenario.loading import Scenario

CONFIDENCE = 0.95
COMMAND_TIME = "command time"


@dataclass(frozen=True)
class Estimate:
    """A fitted value in SI, with its 95 % interval; that is None if the log does not bound it."""

    key: str
    unit: str
    start: float
    value: float
    low: float | None
    high: float | None


@dataclass(frozen=True, eq=False)
class FitChannel:
    """One column of the log beside the model, both in SI and in the log's own sign and zero."""

    name: str
    column: str
    unit: str
    convention: str
    residual: float  # root mean square
    noise: float  # the part of it that changes from sample to sample
    logged: NDArray[np.float64] = field(repr=False)
    fitted: NDArray[np.float64] = field(repr=False)
    initial: NDArray[np.float64] = field(repr=False)  # the model before the fit
    time: NDArray[np.float64] = field(repr=False)  # from the command
    is_spike: NDArray[np.bool_] = field(repr=False)  # such samples were left out
    relative_miss: float  # `residual` over the column's range
    low_pass: float | None  # the cut-off of a filter that all three curves went through [Hz]

    @property
    def miss_unit(self) -> str:
        """That of a difference between two of its values."""
        return "delta_K" if self.unit == "K" else self.unit


@dataclass(frozen=True)
class Compared:
    """A figure of the stop in SI, read in one way from the log and from the model."""

    name: str
    label: str
    unit: str
    measured: float | None
    simulated: float | None

    @property
    def deviation(self) -> float | None:
        return self.simulated / self.measured - 1 if self.simulated and self.measured else None


@dataclass(frozen=True, eq=False)
class FittedLog:
    """One log. Its `scenario` has the fitted values, and this log's own settings."""

    name: str
    source: str
    scenario: Scenario = field(repr=False)
    command_time: float
    acceleration: float  # of the hook before the command, upward
    channels: tuple[FitChannel, ...]
    compared_column: str
    compared: tuple[Compared, ...]


@dataclass(frozen=True, eq=False, repr=False)
class FitData:
    """`log`, `command_time` and `time` are those of the first log."""

    scenario: Scenario
    estimates: dict[str, Estimate]
    correlation: NDArray[np.float64]  # in the order of `estimates`
    command_time: float
    time: NDArray[np.float64]
    channels: tuple[FitChannel, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    log: str
    logs: tuple[FittedLog, ...]
    rivals: tuple[dict[str, float], ...]  # other values that fit about as well

    @property
    def has_keys(self) -> bool:
        """If not, the scenario was only compared with the log."""
        return any(not key.startswith(COMMAND_TIME) for key in self.estimates)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, without the arrays."""
        names = ("name", "column", "unit", "convention", "residual", "noise", "relative_miss")
        return {
            "estimates": {key: dataclasses.asdict(each) for key, each in self.estimates.items()},
            "confidence": CONFIDENCE,
            "correlation": self.correlation.tolist(),
            "command_time": self.command_time,
            "samples": len(self.time),
            "channels": [
                {name: getattr(each, name) for name in (*names, "low_pass")}
                | {"log": log.name, "spike_times": each.time[each.is_spike].tolist()}
                for log in self.logs
                for each in log.channels
            ],
            "logs": [
                {
                    "name": log.name,
                    "command_time": log.command_time,
                    "acceleration": log.acceleration,
                    "compared": {each.name: dataclasses.asdict(each) for each in log.compared},
                }
                for log in self.logs
            ],
            "rivals": list(self.rivals),
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        values = ", ".join(f"{key} = {each.value:.4g}" for key, each in self.estimates.items())
        return f"<Fit: {values or 'no keys'}; {len(self.warnings)} warnings>"
