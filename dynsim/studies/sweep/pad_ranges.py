"""How far an elastic band's pad figures depend on the values that were assumed for it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from dynsim.brakes.band import BandBrake
from dynsim.brakes.band_sections import Elastic
from dynsim.casewise import need, require
from dynsim.errors import InputError
from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.brakes.elastic_band import band_values, clearance_of
from dynsim.model.brakes.mounting import design_brake
from dynsim.notices import wrapped
from dynsim.scenario.completion import completed
from dynsim.scenario.dotted_keys import look_up
from dynsim.scenario.given import given_keys
from dynsim.scenario.loading import Scenario, Source, load_scenario
from dynsim.scenario.reference import declaration
from dynsim.sections.fields import Spec
from dynsim.studies.band.choosing import chosen_band
from dynsim.studies.sweep.sweeping import sweep

# Each default may be wrong by this factor, either way (assumed). A factor below 1 marks a key
# whose high values soften the impacts.
FACTORS = {
    "elastic.hanger_damping": 1 / 4,
    "elastic.contact_damping": 1 / 4,
    "elastic.lever_damping": 1 / 4,
    "elastic.band_damping_ratio": 1 / 4,
    "elastic.contact_stiffness": 2.0,
    "elastic.shear_stiffness": 2.0,
    "elastic.pad_mass": 1.5,
    "elastic.lever_mass": 2.0,
    "clearance": 1.5,
}


@dataclass(frozen=True)
class Doubt:
    """One key's range in SI, and the highest force on any pad at its two ends [N]."""

    key: str
    unit: str
    values: tuple[float, float]
    peak_forces: tuple[float, float]

    @property
    def effect(self) -> float:
        return abs(self.peak_forces[1] - self.peak_forces[0])


@dataclass(frozen=True)
class PadRanges:
    """The lowest and the highest value of each pad, as [2, band, pad], in SI.

    `doubts` has the key that matters most to the peak force first.
    """

    brake: str
    peak_normal_force: Floats
    braking_impulse: Floats
    doubts: list[Doubt]
    warnings: list[str]


def pad_ranges(
    scenario: Source,
    *,
    brake: str | None = None,
    ranges: Mapping[str, tuple[float | str, float | str]] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> PadRanges:
    """Each pad's peak force and braking impulse, over ranges of an elastic band's assumed values.

    Every key that the scenario leaves at its default is tried at both ends of its range, alone.
    Then all are tried together, at their softest and at their hardest. `ranges` gives a dotted key
    two ends of your own, as SI numbers or as text with a unit. `progress` is as in `sweep`.

    Returns the ranges, and the keys in the order of their effect.
    """
    scenario = load_scenario(scenario)
    name, band = chosen_band(completed(scenario), brake)
    require(
        band.is_elastic,
        f'brake {name} has no assumed masses or damping; only a band with contact = "elastic" '
        "has them",
    )
    usual = {f"brakes.{name}.{key}": value for key, value in _taken(name, band).items()}
    given = set(given_keys(scenario.as_given()))
    ends = {
        key: (usual[key] / factor, usual[key] * factor)
        for key, factor in zip(usual, FACTORS.values(), strict=True)
        if key not in given
    }
    for key, pair in (ranges or {}).items():
        usual[key], ends[key] = _own_range(scenario, usual, key, pair)
    require(bool(ends), f"brake {name} has no assumed value left; state a range of your own")
    cases = [{}, *({key: end} for key, pair in ends.items() for end in pair)]
    cases += [{key: pair[side] for key, pair in ends.items()} for side in (0, 1)]
    vary = {
        key: (np.array([case.get(key, usual[key]) for case in cases]), _spec(key).unit)
        for key in ends
    }
    found = sweep(scenario, vary, paired=True, by_pad=True, progress=progress)
    if reasons := found.summary.reasons:
        template = "a stop within these ranges cannot be run: {message}"
        raise InputError(wrapped(template, reasons[0]["reason"]))

    forces, impulses = (
        found[f"brakes/{name}/pad_{each}"] for each in ("peak_normal_force", "braking_impulse")
    )
    peaks = forces.max(axis=(1, 2))[1:-2].reshape(-1, 2).tolist()
    doubts = [
        Doubt(key, _spec(key).unit, *zip(*sorted(zip(pair, own, strict=True)), strict=True))
        for (key, pair), own in zip(ends.items(), peaks, strict=True)
    ]
    doubts.sort(key=lambda doubt: -doubt.effect)
    spans = (np.array([np.fmin.reduce(each), np.fmax.reduce(each)]) for each in (forces, impulses))
    return PadRanges(name, *spans, doubts, found.summary.warnings)  # type: ignore[call-arg, arg-type]


def _taken(name: str, band: BandBrake) -> dict[str, float]:
    """The value in use for each key of FACTORS."""
    values = dict(band.elastic or Elastic.model_construct())
    values |= band_values(band, design_brake(name, band))._asdict()
    values["clearance"] = clearance_of(band)
    return {key: values[key.removeprefix("elastic.")] for key in FACTORS}


def _spec(key: str) -> Spec:
    found = declaration(key)
    if found is None or found.spec is None or found.spec.form != "quantity":
        raise InputError(f"{key!r} is not a key with a single value; see `dynsim keys`")
    return found.spec


def _own_range(
    scenario: Scenario, usual: Mapping[str, float], key: str, pair: tuple[float | str, float | str]
) -> tuple[float, tuple[float, float]]:
    """The value in use, and the two ends. If low values harden the impacts, the ends are turned."""
    spec = _spec(key)
    try:
        low, high = sorted(spec.parse(spec.spelled(end)) for end in pair)
    except ValueError as error:
        raise InputError(wrapped("the range of {key}: {message}", error, key=key)) from None
    value = usual[key] if key in usual else look_up(scenario, key)[0]
    need(
        value is not None, "{part} has no value in the scenario; give it one, beside its range", key
    )
    return value, (high, low) if FACTORS.get(key.split(".", 2)[-1], 1.0) < 1 else (low, high)
