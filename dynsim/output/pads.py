"""One brake's pads, as a result holds them: what pictures, tables and reports read."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dynsim.brakes.registry import AnyBrake
from dynsim.errors import InputError
from dynsim.notices import Notice
from dynsim.output.data import ResultData
from dynsim.scenario.completion import completed
from dynsim.sections.fields import suggestion
from dynsim.text.reading import quoted

Floats = NDArray[np.float64]
Span = tuple[float, float]

_STILL = 1e-6  # of the shaft's highest speed
_FULL = 0.99  # of the highest force at which the brake slides


@dataclass(frozen=True)
class Pads:
    result: ResultData
    name: str

    def __getitem__(self, array: str) -> NDArray[Any]:
        return self.result[f"brakes/{self.name}/{array}"]

    def __contains__(self, array: str) -> bool:
        return f"brakes/{self.name}/{array}" in self.result

    @functools.cached_property
    def brake(self) -> AnyBrake:
        assert self.result.scenario is not None
        brake = completed(self.result.scenario).brakes[self.name]
        return brake.with_force(brake.designed(self.name)) if brake.type == "band" else brake

    @property
    def is_band(self) -> bool:
        return self.brake.type == "band"

    @property
    def is_elastic(self) -> bool:
        return "pad_normal_force_max" in self

    @property
    def self_energises(self) -> bool:
        """Whether the rim starts out turning from the anchor toward the lever."""
        return self.brake.self_energising == self.result.summary.direction

    @property
    def missing(self) -> NDArray[np.bool_]:
        """By band and pad."""
        return self.brake.missing if self.is_band else np.zeros(self["pad_energy"].shape, bool)

    @property
    def force(self) -> Floats:
        """Normal force by time, band and pad: the highest since the sample before, if kept."""
        return self["pad_normal_force_max" if self.is_elastic else "pad_normal_force"]

    def rim(self, quantity: str) -> Floats:
        """The "angle" or "speed" of the braked shaft, positive along the initial motion."""
        return along_motion(self.result, f"{self.brake.shaft}/{quantity}")

    def span(self, start: float | None = None, end: float | None = None) -> Span:
        """The checked times between which to draw; by default the whole run."""
        last = float(self.result.time[-1])
        for time in (start, end):
            if time is not None and not 0 <= time <= last:
                raise InputError(
                    f"the time {time:g} s is outside the run; give a time from 0 to {last:.6g} s"
                )
        start, end = start or 0.0, last if end is None else end
        if start >= end and last > 0:
            raise InputError(f"the start, {start:g} s, must come before the end, {end:g} s")
        return start, end if end > start else 1e-3  # a run that ended as it began

    def sliding(self, *, full_force: bool) -> slice:
        """The longest run of samples in which the applied brake slides along the initial motion."""
        speed, level = self.rim("speed"), self["level"]
        chosen = (speed > _STILL * np.abs(speed).max()) & (level > 0)
        if self.is_elastic and (stop := self.result.summary.braking_time) is not None:
            chosen &= self.result.time < stop  # the stuck rim rocks on its pads
        if not chosen.any():
            return slice(0, 0)
        if full_force:
            chosen &= level >= _FULL * level[chosen].max()
        starts, ends = np.flatnonzero(np.diff(np.r_[False, chosen, False])).reshape(-1, 2).T
        longest = np.argmax(ends - starts)
        return slice(starts[longest], ends[longest])


@dataclass(frozen=True, eq=False)
class PadsData:
    """One brake of a stop and, if they were asked for, its ranges over the assumed values."""

    stop: ResultData
    brake: str
    impacts: int = 10  # how many are listed
    doubts: tuple[dict[str, Any], ...] = ()
    peak_forces: Floats | None = None  # the lowest and the highest, by band and pad
    impulses: Floats | None = None
    warnings: tuple[str, ...] = ()

    @property
    def pads(self) -> Pads:
        return Pads(self.stop, self.brake)


def along_motion(result: ResultData, name: str) -> Floats:
    """A history that is stored with lifting positive, with the initial motion positive."""
    return result[name] * (1.0 if result.summary.direction == "lift" else -1.0)


def brakes_with_pads(result: ResultData) -> list[Pads]:
    names = result.scenario.brakes if result.scenario and result.kind == "stop" else ()
    return [pads for name in names if "pad_torque" in (pads := Pads(result, name))]


def pads_of(result: ResultData, brake: str | None = None) -> Pads:
    """The named brake; or the only band brake; or the only brake with pads."""
    if result.kind != "stop":
        raise InputError(
            f"this result is of the kind {result.kind}, and pads are kept for a stop; "
            "save one with `dynsim run SCENARIO -o FILE.h5`"
        )
    found = {pads.name: pads for pads in brakes_with_pads(result)}
    if not found:
        raise InputError("no brake of this stop has pads; only bands, shoes and discs do")
    if brake is not None:
        if brake not in found:
            raise InputError(
                f"{quoted(brake)} is not a brake with pads; {suggestion(brake, found)}"
            )
        return found[brake]
    choices = [name for name, pads in found.items() if pads.is_band] or list(found)
    if len(choices) > 1:
        words = "several brakes have pads; choose one of them with {--brake}: {names}"
        raise InputError(Notice("missing", words, names=", ".join(found)))
    return found[choices[0]]


def stretch_maxima(time: Floats, values: Floats, span: Span, count: int) -> tuple[Floats, Floats]:
    """Cut `span` into equal stretches. Returns their edges, and the highest values in each.

    A sample stands for the time since the one before, so every sample counts in some stretch.
    """
    edges = np.linspace(*span, count + 1)
    last = len(time) - 1
    firsts = np.minimum(np.searchsorted(time, edges[:-1], side="right"), last)
    lasts = np.minimum(np.searchsorted(time, edges[1:], side="left"), last)
    if span[0] <= time[0]:
        firsts[0] = 0
    highest = [
        values[first : end + 1].max(axis=0) for first, end in zip(firsts, lasts, strict=True)
    ]
    return edges, np.array(highest)
