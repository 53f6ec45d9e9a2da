"""Disc brake pads of any shape, described as arcs about the disc's axis.

The axis is the origin, and the pad's centre line runs along +x. A `Pad` is one shape, so these
functions take floats, not arrays of cases.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._numbers import require, require_positive
from .disc import check_sector

_RADIAL_NODES = 32
_ANGULAR_NODES = 12
_EDGE_POINTS = 8192


class Points(NamedTuple):
    """A quadrature rule: radius [m], place along the centre line [m] and area [m^2] of points."""

    radius: np.ndarray
    x: np.ndarray
    area: np.ndarray


@dataclass(frozen=True, eq=False)
class Pad:
    """A pad's friction face. Make one with `sector_pad`, `round_pad` or `polygon_pad`.

    `inner_radius` and `outer_radius` [m] are where the centre line enters and leaves the pad, the
    two places whose wear makes the wear ratio.
    """

    inner_radius: float
    outer_radius: float
    # Rising radii, from the pad's least to its greatest, between which its outline is smooth.
    breaks: np.ndarray = field(repr=False)
    # For n radii between two breaks, the angles [n, arcs] at which the pad starts and ends.
    arcs: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]] = field(repr=False)
    # Points x + iy of the outline, close enough together to find a peak among them.
    edge: np.ndarray = field(repr=False)

    @cached_property
    def area(self) -> float:
        """Area of the face [m^2]."""
        return float(self.points.area.sum())

    @cached_property
    def strips(self) -> list[Points]:
        """Quadrature points from each break to the next."""
        return [self.strip(*ends) for ends in zip(self.breaks, self.breaks[1:], strict=False)]

    @cached_property
    def points(self) -> Points:
        """Quadrature points of the whole face."""
        return Points(*map(np.concatenate, zip(*self.strips, strict=True)))

    def strip(self, start: float, end: float) -> Points:
        """Quadrature points between two radii that have no break between them."""
        nodes, weights = _gauss(_RADIAL_NODES)
        # Where a circle touches the outline, the arc grows as a square root. The cosine
        # substitution makes that smooth.
        radius = start + (end - start) * (1 - np.cos(np.pi * nodes)) / 2
        depth = (end - start) * np.pi / 2 * np.sin(np.pi * nodes) * weights
        first, last = (angle[:, :, None] for angle in self.arcs(radius))
        nodes, weights = _gauss(_ANGULAR_NODES)
        angle = first + (last - first) * nodes
        area = (radius * depth)[:, None, None] * (last - first) * weights
        radius = np.broadcast_to(radius[:, None, None], angle.shape)
        return Points(radius.ravel(), (radius * np.cos(angle)).ravel(), area.ravel())


def sector_pad(outer_radius: float, inner_radius: float, angle: float = math.tau) -> Pad:
    """An annular sector of the given radii [m] and arc [rad]; by default a full ring."""
    check_sector(outer_radius, inner_radius, angle)
    require_positive(inner_radius=inner_radius)

    def arcs(radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        half = np.full((len(radius), 1), angle / 2)
        return -half, half

    breaks = np.array([inner_radius, outer_radius], dtype=float)
    # Wear and pressure peak at a corner or on the centre line.
    edge = np.outer(breaks, np.exp(0.5j * angle * np.array([-1, 0, 1]))).ravel()
    return Pad(inner_radius, outer_radius, breaks, arcs, edge)


def round_pad(centre_radius: float, diameter: float) -> Pad:
    """A round pad of `diameter` [m], its centre `centre_radius` [m] from the disc's axis."""
    require_positive(diameter=diameter)
    inner, outer = centre_radius - diameter / 2, centre_radius + diameter / 2
    require(
        inner > 0,
        "a round pad of diameter {:g} m at centre_radius {:g} m holds the disc's axis",
        diameter,
        centre_radius,
    )

    def arcs(radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # The law of cosines in its half-angle form, which keeps its digits for a small pad.
        square = np.abs((radius - inner) * (outer - radius)) / (4 * radius * centre_radius)
        half = 2 * np.arcsin(np.sqrt(square))[:, None]
        return -half, half

    edge = centre_radius + diameter / 2 * np.exp(1j * np.linspace(0, np.pi, _EDGE_POINTS))
    return Pad(inner, outer, np.array([inner, outer]), arcs, edge)


def polygon_pad(outline: ArrayLike) -> Pad:
    """A pad with straight edges through the corners (x, y) [m], the disc's axis at (0, 0).

    The corners may run either way round, and the pad may lie at any angle: its centre line is
    taken from the axis through its centroid. Refuses an outline that crosses or touches itself,
    or that holds the axis.
    """
    corners = _corners(outline)
    _require_simple(corners)
    _require_clear_of_axis(corners)
    following = np.roll(corners, -1)
    triangles = _cross(corners, following)
    centroid = ((corners + following) * triangles).sum() / (3 * triangles.sum())
    corners = _split_at_nearest_points(corners * np.exp(-1j * np.angle(centroid)))
    following = np.roll(corners, -1)

    radii = np.sort(np.abs(corners))
    # Mirrored corners differ by rounding alone, and would leave strips with no inside.
    breaks = radii[np.diff(radii, prepend=0.0) > 1e-12 * radii[-1]]
    steps = np.linspace(0, 1, _EDGE_POINTS // len(corners) + 2)
    edge = (corners[:, None] + (following - corners)[:, None] * steps).ravel()
    inner, outer = _centre_line_ends(corners)
    return Pad(inner, outer, breaks, _polygon_arcs(corners), edge)


@cache
def _gauss(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Legendre nodes and weights on 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first.real * second.imag - first.imag * second.real


def _corners(outline: ArrayLike) -> np.ndarray:
    """The corners as x + iy, without repeats such as a first corner given again at the end."""
    pairs = np.asarray(outline, dtype=float)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not np.isfinite(pairs).all():
        raise ValueError("the outline must be a list of (x, y) pairs of finite numbers")
    corners = pairs[:, 0] + 1j * pairs[:, 1]
    corners = corners[np.abs(corners - np.roll(corners, -1)) > 1e-12 * np.abs(corners)]
    require(len(corners) >= 3, "the outline needs at least 3 different corners")
    return corners


def _nearest_share(point: np.ndarray | float, corners: np.ndarray) -> np.ndarray:
    """How far along each edge, from 0 to 1, it comes nearest to the point."""
    return np.clip(((point - corners) / (np.roll(corners, -1) - corners)).real, 0, 1)


def _touches(point: np.ndarray | float, corners: np.ndarray) -> np.ndarray:
    """Whether the point lies on each edge."""
    nearest = corners + _nearest_share(point, corners) * (np.roll(corners, -1) - corners)
    return np.abs(nearest - point) <= 1e-13 * np.abs(corners).max()


def _require_simple(corners: np.ndarray) -> None:
    edges = np.roll(corners, -1) - corners
    # Rows are corners, or the edges that start at them; columns are edges.
    side = _cross(edges, corners[:, None] - corners)
    # Rounding must not put the corners of a straight run on different sides of it.
    side[np.abs(side) <= 1e-14 * np.abs(edges) * np.abs(corners).max()] = 0
    straddles = side * np.roll(side, -1, axis=0) < 0
    own = np.eye(len(corners), dtype=bool)
    own |= np.roll(own, 1, axis=0)
    faults = (straddles & straddles.T) | (_touches(corners[:, None], corners) & ~own)
    require(
        ~faults.any(axis=0),
        "the outline crosses or touches itself on the edge from ({:g}, {:g}) m; "
        "list the corners in order round the pad",
        corners.real,
        corners.imag,
    )


def _require_clear_of_axis(corners: np.ndarray) -> None:
    on_outline = _touches(0.0, corners).any()
    if on_outline or abs(np.angle(np.roll(corners, -1) / corners).sum()) > np.pi:
        raise ValueError("the outline holds the disc's axis; measure x and y from that axis")


def _split_at_nearest_points(corners: np.ndarray) -> np.ndarray:
    """Add corners so that along each edge the radius only rises or only falls."""
    share = _nearest_share(0.0, corners)
    nearest = corners + share * (np.roll(corners, -1) - corners)
    inside = np.flatnonzero((share > 1e-9) & (share < 1 - 1e-9))
    return np.insert(corners, inside + 1, nearest[inside])


def _centre_line_ends(corners: np.ndarray) -> tuple[float, float]:
    following = np.roll(corners, -1)
    crosses = (corners.imag > 0) != (following.imag > 0)
    start, end = corners[crosses], following[crosses]
    x = _cross(start, end) / (end.imag - start.imag)
    x = x[x > 0]
    if len(x) < 2:
        raise ValueError(
            "the outline reaches so far round the axis that the line through its centroid "
            "misses it; describe it as a ring or as shorter pads"
        )
    return float(x.min()), float(x.max())


def _polygon_arcs(corners: np.ndarray) -> Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]:
    following = np.roll(corners, -1)
    near = np.minimum(np.abs(corners), np.abs(following))
    far = np.maximum(np.abs(corners), np.abs(following))
    # Seen along its own direction, an edge lies at a fixed height and x runs along it.
    direction = (following - corners) / np.abs(following - corners)
    starts = corners / direction
    side = np.sign(((corners + following) / direction).real)
    # The outline does not hold the axis, so its angle can be made continuous all the way round.
    bearing = np.unwrap(np.angle(corners))

    def arcs(radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        middle = radius.mean()
        cut = (near < middle) & (middle <= far)
        height = starts[cut].imag
        along = side[cut] * np.sqrt(np.maximum(radius[:, None] ** 2 - height**2, 0))
        angles = np.sort(bearing[cut] + np.angle((along + 1j * height) / starts[cut]), axis=1)
        return angles[:, 0::2], angles[:, 1::2]

    return arcs
