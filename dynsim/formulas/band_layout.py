"""A band whose pads are unevenly spaced, or differ in friction. Pads lie along the last axis.

The band is a polygon with a corner at each pad. A span that subtends twice its *half angle* meets
the pads at its two ends at that angle to the rim. N pads have N + 1 spans. The first and the last
lead to the ends of the wrap, as if the end pad were mirrored there.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._numbers import require
from .band import _SELF_LOCKS, _pull_slope

Floats = NDArray[np.float64]
SPARED = 0.024
BISECTIONS = 60
WIDEST_STEP = 1e6  # of the tension from pad to pad, over that at the lever


class PadLoads(NamedTuple):
    """Per unit of tension at the lever's end."""

    torques: Floats  # [m]
    normal_forces: Floats
    anchor_tension: Floats


def half_angles(middles: Floats, wrap: Floats) -> Floats:
    """Of the spans, from the pads' middles and the wrap [rad]."""
    mirrored = np.concatenate([-middles[..., :1], middles, 2 * wrap - middles[..., -1:]], axis=-1)
    return np.diff(mirrored) / 2


def pad_loads(
    halves: Floats, friction: Floats, radius: Floats, thickness: Floats, energising: bool
) -> PadLoads:
    """From each pad's equilibrium under the band's two pulls and the rim's reaction."""
    slope = np.asarray(_pull_slope(friction, radius, thickness))
    sine, cosine, way = np.sin(halves), np.cos(halves), 1.0 if energising else -1.0
    before = cosine[..., :-1] + way * slope * sine[..., :-1]
    after = cosine[..., 1:] - way * slope * sine[..., 1:]
    is_free = (np.minimum(before, after) > 0).all(axis=-1)
    require(is_free, _SELF_LOCKS, mu=np.max(friction, axis=-1), pitch=2 * halves.max(axis=-1))
    leaving = np.cumprod(before / after, axis=-1)
    inward = leaving * (after / before * sine[..., :-1] + sine[..., 1:])
    normal = inward * np.sqrt((1 + slope**2) / (1 + friction**2))
    return PadLoads(inward * slope * (radius + thickness), normal, leaving[..., -1])


def even_middles(friction: Floats, radius: Floats, thickness: Floats, wrap: Floats) -> Floats:
    """The pads' middles [rad] at which all have one torque, when the band self-energises.

    Along the rim the tension then rises by equal steps. Each pad needs a radial force of that step
    over its friction, and gets it from its two spans. That leaves one span free to choose, and the
    choice here is the one that alternates least from span to span.

    Only the first pad does less. For a whole share it would lie so far in that the lever's pull
    lost several per cent of its arm. So it stays where equal spacing puts it, as far as that adds
    no more than SPARED to the load on the others.
    """
    needed = 1 / np.asarray(_pull_slope(friction, radius, thickness))
    count = needed.shape[-1]
    places = np.arange(count + 1)
    signs = (-1.0) ** places
    start = np.zeros((*needed.shape[:-1], 1))
    radial = signs * np.concatenate([start, np.cumsum(signs[1:] * needed, axis=-1)], axis=-1)
    radial = radial - signs * (np.diff(radial) * signs[1:]).mean(axis=-1, keepdims=True) / 2
    require((radial > 0).all(axis=-1), "the pads differ too much in friction to do equal work")

    def middles_and_end(step: Floats) -> tuple[Floats, Floats]:
        halves = np.arctan(radial * step / (1 + places * step))
        least = np.arctan((radial[..., :1] - SPARED * count * needed[..., :1]) * step)
        first = np.minimum(halves[..., :1], np.maximum(wrap / (2 * count), least))
        halves = np.where(places == 0, first, halves)
        ends = np.cumsum(halves[..., :-1] + halves[..., 1:], axis=-1)
        return ends - halves[..., 1:], halves[..., -1:]

    low, high = np.array([-30.0]), np.log([WIDEST_STEP])
    for _ in range(BISECTIONS):
        trial = (low + high) / 2
        middles, last = middles_and_end(np.exp(trial))
        is_short = middles[..., -1:] + last < wrap
        low, high = np.where(is_short, trial, low), np.where(is_short, high, trial)
    require(
        (abs(middles[..., -1:] + last - wrap) < 1e-9)[..., 0],
        "so few pads cannot do equal work over this wrap; use more pads, or a shorter wrap",
    )
    return middles
