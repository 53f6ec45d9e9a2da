"""Where a band's pads are and how long. In a sweep, the arrays have the cases before the pads."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self, cast

import numpy as np

from dynsim.casewise import accept, agree, conflict_in, or_default
from dynsim.formulas.band_layout import Floats, PadLoads, even_middles, half_angles, pad_loads
from dynsim.notices import Notice, phrase

OTHER_FRICTIONS = (0.75, 1.0, 1.25)  # of its own: at these a layout is shown
ROUNDING = 1 + 1e-9


class PadKeys(NamedTuple):
    """The keys of a band brake that place its pads."""

    pads: int
    wrap: float
    diameter: float
    friction: float
    pad_thickness: float
    pad_spacing: str
    spacing_friction: float | None
    pad_length: float | None
    pad_angles: tuple[float, ...] | None
    pad_lengths: tuple[float, ...] | None
    pad_frictions: Sequence[float] | None  # also where they come from the pads' linings


def column(value: float) -> Floats:
    """A number, or one for each case, that holds for all pads."""
    return np.asarray(value, float)[..., None]


def by_pad(values: Floats) -> list[float]:
    return values.tolist() if values.ndim == 1 else list(values.T)


def _row(values: Sequence[float], count: int) -> Floats:
    """From one value for each pad, or one for all."""
    row = np.stack(np.broadcast_arrays(*values), axis=-1) if len(values) > 1 else column(values[0])
    return row * np.ones(count)


@dataclass(frozen=True)
class Layout:
    middles: Floats  # [rad] from the lever end
    halves: Floats  # [rad] of the spans
    lengths: Floats  # [m]
    frictions: Floats
    radius: Floats  # of the rim
    thickness: Floats

    @property
    def mean_length(self) -> float:
        return self.lengths.mean(axis=-1)

    @property
    def sizes(self) -> Floats:
        """Each pad's area over the mean."""
        return self.lengths / column(self.mean_length)

    @property
    def mean_friction(self) -> float:
        """Over the wrap, as Euler's law takes it."""
        arcs, first = self.halves[..., :-1] + self.halves[..., 1:], self.frictions[..., :1]
        return first[..., 0] + ((self.frictions - first) * arcs).sum(axis=-1) / arcs.sum(axis=-1)

    def with_frictions(self, frictions: Sequence[float]) -> Self:
        return dataclasses.replace(self, frictions=_row(frictions, self.middles.shape[-1]))

    def at_friction(self, mean: float) -> Self:
        """The same pads in the same places, with all frictions scaled to that mean."""
        return dataclasses.replace(
            self, frictions=self.frictions * column(mean / self.mean_friction)
        )

    def loads(self, energising: bool) -> PadLoads:
        return pad_loads(self.halves, self.frictions, self.radius, self.thickness, energising)


def lay_out(band: PadKeys, count: int | None = None) -> Layout:
    """With a `count`, the same band with that many pads of its own lining."""
    pads = count or band.pads
    frictions = _row((None if count else band.pad_frictions) or [band.friction], pads)
    radius, thickness, wrap = map(column, (band.diameter / 2, band.pad_thickness, band.wrap))
    middles = (np.arange(pads) + 0.5) * (wrap / pads)
    halves = wrap / (2 * pads) * np.ones(pads + 1)
    if band.pad_angles is not None:
        middles = np.array(band.pad_angles) + 0.0 * wrap
    elif band.pad_spacing == "even-load":
        scale = column(or_default(band.spacing_friction, band.friction) / band.friction)
        middles = even_middles(scale * frictions, radius, thickness, wrap)
    if band.pad_angles is not None or band.pad_spacing == "even-load":
        halves = half_angles(middles, wrap)
    if band.pad_lengths is not None:
        lengths = _row([max(band.pad_lengths)] if count else band.pad_lengths, pads)
    elif band.pad_length is not None:
        lengths = _row([band.pad_length], pads)
    else:
        lengths = 2 * radius * halves.min(axis=-1, keepdims=True) * np.ones(pads)
    return Layout(middles, halves, lengths, frictions, radius, thickness)


def _crowding(layout: Layout) -> Floats:
    """For each span, the length of pad that reaches into it over its own length."""
    lengths = layout.lengths
    reach = np.concatenate([lengths[..., :1], lengths, lengths[..., -1:]], axis=-1)
    return (reach[..., :-1] + reach[..., 1:]) / (4 * layout.halves * layout.radius)


def check_layout(key: str, band: PadKeys) -> None:
    is_even = band.pad_spacing == "even-load"
    agree(
        not is_even or band.pad_angles is None,
        "{.pad_angles} and {.pad_spacing:name} are both given; keep one",
        key,
    )
    agree(
        is_even or band.spacing_friction is None,
        '{.spacing_friction} needs {.pad_spacing:name} = "even-load"',
        key,
    )
    for number, (before, angle) in enumerate(pairwise((0.0, *(band.pad_angles or ()))), 1):
        accept(
            angle > before,
            "{.pad_angles}: pad {pad}, at {angle:rad}, does not come after the one before; list "
            "them from the lever end",
            key,
            pad=number,
            angle=angle,
        )
        agree(
            angle < band.wrap,
            "{.pad_angles}: pad {pad}, at {angle:rad}, lies beyond the {.wrap:name} of {wrap:rad}",
            key,
            pad=number,
            angle=angle,
            wrap=band.wrap,
        )
    try:
        layout = lay_out(band)
    except ValueError as error:
        raise conflict_in(f"{key}.pad_spacing", error) from None
    is_close = layout.halves.max(axis=-1) < math.pi / 2
    agree(is_close, "{.wrap} gives a pitch of 180 deg or more; use more {.pads:name}", key)
    crowding = _crowding(layout)
    if not (fits := (crowding <= ROUNDING).all(axis=-1)).all():
        template = "{part}: {overlap}; shorten them, or use fewer"
        overlap = _overlap(band, crowding) if crowding.ndim == 1 else "the pads overlap"
        name = "pad_lengths" if band.pad_lengths else "pad_length"
        agree(cast(bool, fits), template, f"{key}.{name}", overlap=overlap)


def _overlap(band: PadKeys, crowding: Floats) -> Notice:
    span = int(crowding.argmax())
    where = f"pads {span} and {span + 1} overlap"
    if span in (0, band.pads):
        where = f"pad {max(span, 1)} reaches beyond the wrap"
    if band.pad_angles is None and np.ptp(crowding) < 1e-9:
        where = "the pads overlap"
    longest = max(band.pad_lengths or [band.pad_length or 0.0])
    template = f"{where}, and up to {{fitting:m}} would fit"
    if band.pad_angles is None:
        template += f", or {_most_pads(band)} pads of {{longest:m}}"
    return phrase(template, fitting=longest / crowding.max(), longest=longest)


def _most_pads(band: PadKeys) -> int:
    for count in range(band.pads - 1, 0, -1):
        try:
            if _crowding(lay_out(band, count)).max() <= ROUNDING:
                return count
        except ValueError:  # fewer pads can no longer do equal work
            break
    return 0
