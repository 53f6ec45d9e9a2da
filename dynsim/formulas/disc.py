"""Disc brakes with full rings or annular sectors, in closed form.

`force` [N] presses each pair of friction surfaces, the radii [m] are the lining's, and `angle`
[rad] is a sector's arc. `theory` is one of `DISC_THEORIES`:

uniform-pressure: a new, flat lining.
uniform-wear: a lining that has run in, so that pressure x radius is constant.
equal-work: the radius with half the friction work of a uniform pressure on either side
    (Bondarenko, Kolbun and Zhakovsky, eq. 6). It overstates the torque of that pressure.
uneven-wear: wear that grows linearly along the pad's centre line, `wear_ratio` times as deep at
    the outer edge as at the inner one (Rudov, 2003).
"""

import math

from ._numbers import (
    FULL_TURN,
    Computed,
    Number,
    cos,
    require,
    require_angle,
    require_choice,
    require_count,
    require_not_negative,
    require_positive,
    select,
    sin,
)

DISC_THEORIES = ("uniform-pressure", "uniform-wear", "equal-work", "uneven-wear")
EVEN_PRESSURE_THEORIES = ("uniform-pressure", "equal-work")


def disc_torque(
    force: Number, friction: Number, friction_radius: Number, pairs: Number
) -> Computed:
    """Torque [N m] of `pairs` pairs of friction surfaces; a caliper has two.

    Args:
        force: That presses each pair of surfaces [N].
        friction: The friction coefficient.
        friction_radius: See `disc_friction_radius` [m].
        pairs: The number of pairs of surfaces.

    Basis: pairs x friction x force x friction_radius.
    """
    require_not_negative(force=force, friction=friction)
    require_positive(friction_radius=friction_radius)
    require_count(1, pairs=pairs)
    return pairs * friction * force * friction_radius


def disc_area(outer_radius: Number, inner_radius: Number, *, angle: Number = math.tau) -> Computed:
    """Area [m^2] of one ring or sector.

    Args:
        outer_radius: Of the lining [m].
        inner_radius: Of the lining [m].
        angle: The arc of a sector [rad].

    Basis: angle / 2 x (outer_radius^2 - inner_radius^2).
    """
    check_sector(outer_radius, inner_radius, angle)
    return angle / 2 * (outer_radius**2 - inner_radius**2)


def disc_friction_radius(
    outer_radius: Number,
    inner_radius: Number,
    theory: str,
    *,
    angle: Number = math.tau,
    wear_ratio: Number = 1.0,
) -> Computed:
    """Torque over the sum of the friction forces [m]. Only `uneven-wear` depends on `angle`.

    On a full ring uneven wear gains on one side what it loses on the other, and changes nothing.

    Args:
        outer_radius: Of the lining [m].
        inner_radius: Of the lining [m].
        theory: One of `DISC_THEORIES`.
        angle: The arc of a sector [rad].
        wear_ratio: Outer over inner depth of wear, for `uneven-wear`.

    Reference: For `uneven-wear`: Rudov, P. K. (2003), "The influence of uneven wear of disk brake
    cover plate on effective friction radius" (in Russian), Vestnik of the Belarusian State
    University of Transport: Science and Transport, no. 2(7), eq. (6). For `equal-work`: Bondarenko,
    L. N., Kolbun, V. V. and Zhakovsky, A. D. (undated), "A comparison of braking efficiency with
    shoe, disc and band brakes" (in Russian), eq. (6).
    """
    check_sector(outer_radius, inner_radius, angle)
    check_theory(theory, wear_ratio)
    outer, inner = outer_radius, inner_radius
    if theory == "uniform-pressure":
        return 2 / 3 * (outer**3 - inner**3) / (outer**2 - inner**2)
    if theory == "equal-work":
        return ((outer**3 + inner**3) / 2) ** (1 / 3)
    if theory == "uniform-wear":
        return (outer + inner) / 2
    base, slope = _sector_wear(outer, inner, angle, wear_ratio)
    moment = _sector_moment(outer, inner, angle, base, slope, 1)
    return moment / _sector_moment(outer, inner, angle, base, slope, 0)


def disc_peak_pressure(
    force: Number,
    outer_radius: Number,
    inner_radius: Number,
    theory: str,
    *,
    angle: Number = math.tau,
    wear_ratio: Number = 1.0,
) -> Computed:
    """Highest pressure [Pa] on a ring or sector, at a friction coefficient even over it.

    Args:
        force: That presses each pair of surfaces [N].
        outer_radius: Of the lining [m].
        inner_radius: Of the lining [m].
        theory: One of `DISC_THEORIES`.
        angle: The arc of a sector [rad].
        wear_ratio: Outer over inner depth of wear, for `uneven-wear`.

    Basis: The pressure of each theory, integrated over the lining; `disc_friction_radius` has their
    references.
    """
    require_not_negative(force=force)
    area = disc_area(outer_radius, inner_radius, angle=angle)
    check_theory(theory, wear_ratio)
    if theory in EVEN_PRESSURE_THEORIES:
        return force / area
    require(inner_radius > 0, "a worn lining with inner_radius 0 has no finite peak pressure")
    base, slope = _sector_wear(outer_radius, inner_radius, angle, wear_ratio)
    # Pressure goes as base / radius + slope x cos(angle), and each term peaks on its own.
    peak = base / select(base > 0, inner_radius, outer_radius)
    peak = peak + slope * select(slope > 0, 1.0, cos(angle / 2))
    return force * peak / _sector_moment(outer_radius, inner_radius, angle, base, slope, 0)


def disc_allowed_force(
    pressure: Number,
    outer_radius: Number,
    inner_radius: Number,
    theory: str,
    *,
    angle: Number = math.tau,
    wear_ratio: Number = 1.0,
) -> Computed:
    """Force on each pair [N] at which the peak pressure is `pressure` [Pa].

    Args:
        pressure: The allowed pressure [Pa].
        outer_radius: Of the lining [m].
        inner_radius: Of the lining [m].
        theory: One of `DISC_THEORIES`.
        angle: The arc of a sector [rad].
        wear_ratio: Outer over inner depth of wear, for `uneven-wear`.

    Basis: The pressure of each theory, integrated over the lining; `disc_friction_radius` has their
    references.
    """
    require_not_negative(pressure=pressure)
    return pressure / disc_peak_pressure(
        1.0, outer_radius, inner_radius, theory, angle=angle, wear_ratio=wear_ratio
    )


def check_sector(outer_radius: Number, inner_radius: Number, angle: Number) -> None:
    require(
        (inner_radius >= 0) & (inner_radius < outer_radius),
        "inner_radius {:g} m must be zero or more, and below outer_radius {:g} m",
        inner_radius,
        outer_radius,
    )
    require_angle("the sector's angle", angle, FULL_TURN)


def check_theory(theory: str, wear_ratio: Number) -> None:
    require_choice("disc theory", theory, DISC_THEORIES)
    if theory != "uneven-wear":
        require(wear_ratio == 1, "wear_ratio {:g} needs the theory uneven-wear", wear_ratio)


def wear_plane(
    wear_ratio: Number, inner: Number, outer: Number, nearest: Number, farthest: Number
) -> tuple[Computed, Computed]:
    """Rudov's wear as base + slope x, with x [m] along the centre line from the disc's axis.

    The wear is 1 at x = `inner` and `wear_ratio` at `outer`. The whole pad spans x from `nearest`
    to `farthest`, and must touch the disc throughout.
    """
    require_not_negative(wear_ratio=wear_ratio)
    slope = (wear_ratio - 1) / (outer - inner)
    base = 1 - slope * inner
    require(
        (base + slope * nearest > -1e-12) & (base + slope * farthest > -1e-12),
        "at wear_ratio {:g} part of the pad would lift off the disc; bring it nearer to 1",
        wear_ratio,
    )
    return base, slope


def _sector_wear(
    outer: Number, inner: Number, angle: Number, wear_ratio: Number
) -> tuple[Computed, Computed]:
    nearest = select(angle < math.pi, inner, outer) * cos(angle / 2)
    return wear_plane(wear_ratio, inner, outer, nearest, outer)


def _sector_moment(
    outer: Number, inner: Number, angle: Number, base: Number, slope: Number, power: int
) -> Computed:
    """Integral over the sector of (wear / radius) x radius^power."""
    first, second = power + 1, power + 2
    even = angle * (outer**first - inner**first) / first
    tilted = 2 * sin(angle / 2) * (outer**second - inner**second) / second
    return base * even + slope * tilted
