"""Shoe brakes: shoes pressed straight onto a wheel, and shoes on pivoted levers.

`force` [N] presses each shoe, `wrap` [rad] is the arc of one shoe, `width` [m] its width and
`diameter` [m] the wheel's. `theory` is one of `SHOE_THEORIES`; see `shoe_factor`.
"""

import math
from typing import NamedTuple

from ._numbers import (
    HALF_TURN,
    Computed,
    Flag,
    Number,
    cos,
    require,
    require_angle,
    require_choice,
    require_count,
    require_efficiency,
    require_not_negative,
    require_positive,
    select,
    sin,
)
from .band import band_torque

SHOE_THEORIES = ("flat", "bondarenko", "long-shoe")


def shoe_factor(wrap: Number, theory: str = "long-shoe") -> Computed:
    """Sum of a shoe's normal pressure over its pressing force. Tends to 1 for a short shoe.

    flat: 1, the handbook's value.
    long-shoe: 4 sin(wrap / 2) / (wrap + sin wrap), from the equilibrium of a cosine pressure.
    bondarenko: the inverse of that, as in Bondarenko et al. (2009), eq. (4). It is below 1, which
    equilibrium does not allow, and so understates the torque.

    Args:
        wrap: The arc of one shoe [rad].
        theory: One of `SHOE_THEORIES`; see `shoe_factor`.

    Reference: For `bondarenko`: Bondarenko, L. M., Dyrda, V. I., Ovcharenko, Yu. M. and
    Tereshchenko, M. V. (2009), "A method to refine the braking time of crane hoisting mechanisms"
    (in Ukrainian), eq. (4).
    """
    require_choice("shoe theory", theory, SHOE_THEORIES)
    require_angle("the wrap of one shoe", wrap, HALF_TURN)
    if theory == "flat":
        return wrap / wrap  # ones, in the shape of wrap
    factor = 4 * sin(wrap / 2) / (wrap + sin(wrap))
    return factor if theory == "long-shoe" else 1 / factor


def equivalent_friction(friction: Number, wrap: Number, theory: str = "long-shoe") -> Computed:
    """Friction coefficient at which a very short shoe gives the same torque as this one.

    Args:
        friction: The friction coefficient.
        wrap: The arc of one shoe [rad].
        theory: One of `SHOE_THEORIES`; see `shoe_factor`.

    Basis: The pressure of each theory, summed over the shoe; `shoe_factor` has the theories and
    their reference.
    """
    require_not_negative(friction=friction)
    return friction * shoe_factor(wrap, theory)


def shoe_torque(
    force: Number,
    friction: Number,
    diameter: Number,
    wrap: Number,
    theory: str = "long-shoe",
    shoes: Number = 2,
) -> Computed:
    """Torque [N m] of all the shoes together.

    Args:
        force: That presses each shoe [N].
        friction: The friction coefficient.
        diameter: Of the wheel [m].
        wrap: The arc of one shoe [rad].
        theory: One of `SHOE_THEORIES`; see `shoe_factor`.
        shoes: The number of shoes.

    Basis: The pressure of each theory, summed over the shoe; `shoe_factor` has the theories and
    their reference.
    """
    require_not_negative(force=force)
    require_positive(diameter=diameter)
    require_count(1, shoes=shoes)
    torque = shoes * force * equivalent_friction(friction, wrap, theory) * diameter / 2
    require(
        shoes * wrap <= 2 * HALF_TURN, "{:g} shoes of {:g} rad overlap on the wheel", shoes, wrap
    )
    return torque


def shoe_force(
    torque: Number,
    friction: Number,
    diameter: Number,
    wrap: Number,
    theory: str = "long-shoe",
    shoes: Number = 2,
) -> Computed:
    """Force on each shoe [N] that gives the brake a torque [N m], such as its rated one.

    Args:
        torque: Of the whole brake [N m].
        friction: The friction coefficient.
        diameter: Of the wheel [m].
        wrap: The arc of one shoe [rad].
        theory: One of `SHOE_THEORIES`; see `shoe_factor`.
        shoes: The number of shoes.

    Basis: The pressure of each theory, summed over the shoe; `shoe_factor` has the theories and
    their reference.
    """
    require_not_negative(torque=torque)
    require_positive(friction=friction)
    return torque / shoe_torque(1.0, friction, diameter, wrap, theory, shoes)


def shoe_pressure(
    force: Number,
    diameter: Number,
    width: Number,
    wrap: Number,
    theory: str = "long-shoe",
    basis: str = "peak",
) -> Computed:
    """Lining pressure [Pa]; `basis` is "peak" (at the middle of the shoe) or "mean".

    Args:
        force: That presses each shoe [N].
        diameter: Of the wheel [m].
        width: Of a shoe [m].
        wrap: The arc of one shoe [rad].
        theory: One of `SHOE_THEORIES`; see `shoe_factor`.
        basis: "peak" or "mean" pressure.

    Reference: Bondarenko, L. N., Kolbun, V. V. and Zhakovsky, A. D. (undated), "A comparison of
    braking efficiency with shoe, disc and band brakes" (in Russian), eqs. (8) and (9), with the
    torque of one shoe.
    """
    require_not_negative(force=force)
    return force * shoe_factor(wrap, theory) / _bearing_area(diameter, width, wrap, basis)


def shoe_allowed_force(
    pressure: Number,
    diameter: Number,
    width: Number,
    wrap: Number,
    theory: str = "long-shoe",
    basis: str = "peak",
) -> Computed:
    """Force on each shoe [N] at which the "peak" or "mean" pressure is `pressure` [Pa].

    Args:
        pressure: The allowed pressure [Pa].
        diameter: Of the wheel [m].
        width: Of a shoe [m].
        wrap: The arc of one shoe [rad].
        theory: One of `SHOE_THEORIES`; see `shoe_factor`.
        basis: "peak" or "mean" pressure.

    Basis: The pressure of each theory, summed over the shoe; `shoe_factor` has the theories and
    their reference.
    """
    require_not_negative(pressure=pressure)
    return pressure / shoe_pressure(1.0, diameter, width, wrap, theory, basis)


def shoe_wheel_diameter(
    torque: Number,
    friction: Number,
    width: Number,
    wrap: Number,
    pressure: Number,
    basis: str = "peak",
    shoes: Number = 2,
) -> Computed:
    """Least wheel diameter [m] that gives a torque [N m] within a "peak" or "mean" pressure [Pa].

    The same under every theory: they differ in the force needed, not in the pressure.

    Args:
        torque: Of the whole brake [N m].
        friction: The friction coefficient.
        width: Of a shoe [m].
        wrap: The arc of one shoe [rad].
        pressure: The allowed pressure [Pa].
        basis: "peak" or "mean" pressure.
        shoes: The number of shoes.

    Basis: The pressure of each theory, summed over the shoe; `shoe_factor` has the theories and
    their reference.
    """
    require_positive(pressure=pressure)
    # At a given torque the pressure falls as the diameter squared, so scale from a 1 m wheel.
    force = shoe_force(torque, friction, 1.0, wrap, shoes=shoes)
    return (shoe_pressure(force, 1.0, width, wrap, basis=basis) / pressure) ** 0.5


def shoe_release_work(
    force: Number, gap: Number, efficiency: Number = 1.0, shoes: Number = 2
) -> Computed:
    """Work [J] to lift every shoe by `gap` [m] through levers of the given efficiency.

    Args:
        force: That presses each shoe [N].
        gap: Between a released shoe and the wheel [m].
        efficiency: Of the levers, from 0 to 1.
        shoes: The number of shoes.

    Reference: Bondarenko, L. M., Dyrda, V. I., Ovcharenko, Yu. M. and Tereshchenko, M. V. (2009),
    "A method to refine the braking time of crane hoisting mechanisms" (in Ukrainian), eq. (6).
    """
    require_not_negative(force=force, gap=gap)
    require_efficiency(efficiency)
    require_count(1, shoes=shoes)
    return shoes * force * gap / efficiency


def shoe_lever_ratio(force: Number, rod_force: Number) -> Computed:
    """Lever ratio at which the thruster's rod force [N] balances the force on a shoe.

    Args:
        force: That presses each shoe [N].
        rod_force: Of the thruster [N].

    Reference: Bondarenko, L. M., Dyrda, V. I., Ovcharenko, Yu. M. and Tereshchenko, M. V. (2009),
    "A method to refine the braking time of crane hoisting mechanisms" (in Ukrainian), eq. (7),
    which leaves out the levers' losses.
    """
    require_not_negative(force=force)
    require_positive(rod_force=rod_force)
    return force / rod_force


def shoe_force_equal_to_band(
    tension: Number,
    friction: Number,
    wrap: Number,
    theory: str = "long-shoe",
    band_wrap: Number | None = None,
) -> Computed:
    """Force on each of two shoes [N] that brakes as hard as a band on the same wheel.

    `tension` [N] is at the band's slack end. The band wraps `band_wrap` [rad]; left out, that is
    the arc of one shoe, as in the source.

    Args:
        tension: At the band's slack end [N].
        friction: The friction coefficient.
        wrap: The arc of one shoe [rad].
        theory: One of `SHOE_THEORIES`; see `shoe_factor`.
        band_wrap: The arc of the band [rad]; by default that of one shoe.

    Reference: Bondarenko, L. N., Kolbun, V. V. and Zhakovsky, A. D. (undated), "A comparison of
    braking efficiency with shoe, disc and band brakes" (in Russian), eq. (11), which is the
    `bondarenko` theory.
    """
    torque = band_torque(tension, friction, 0.5, wrap if band_wrap is None else band_wrap)
    return shoe_force(torque, friction, 1.0, wrap, theory)


def lever_shoe_self_locks(
    friction: Number, normal_arm: Number, friction_arm: Number, *, leading: Flag = True
) -> Computed:
    """Whether friction alone pulls the shoe on.

    Args:
        friction: The friction coefficient.
        normal_arm: Of the wheel's normal force, about the lever's pivot [m].
        friction_arm: Of the friction force [m].
        leading: True if friction pulls the shoe on.

    Basis: The balance of moments about the lever's pivot.
    """
    return _net_arm(friction, normal_arm, friction_arm, leading) <= 0


def lever_shoe_force(
    force: Number,
    friction: Number,
    force_arm: Number,
    normal_arm: Number,
    friction_arm: Number,
    *,
    leading: Flag,
) -> Computed:
    """Force [N] that presses a shoe on a pivoted lever onto the wheel. Refuses self-locking.

    The arms [m] are those about the pivot of the applied `force`, the wheel's normal force and the
    friction force. Friction pulls a `leading` shoe on and pushes a trailing one off; a negative
    `friction_arm` swaps the two. For a long shoe pass its `equivalent_friction`: the textbook
    method, which puts the whole friction force at the middle of the lining.

    Args:
        force: Applied to the lever [N].
        friction: The friction coefficient.
        force_arm: Of the applied force [m].
        normal_arm: Of the wheel's normal force, about the lever's pivot [m].
        friction_arm: Of the friction force [m].
        leading: True if friction pulls the shoe on.

    Basis: The balance of moments about the lever's pivot.
    """
    require_not_negative(force=force)
    require_positive(force_arm=force_arm)
    arm = _net_arm(friction, normal_arm, friction_arm, leading)
    require(
        arm > 0,
        "the shoe self-locks: friction {:g} x friction_arm {:g} m reaches normal_arm {:g} m; "
        "shorten friction_arm",
        friction,
        abs(friction_arm),
        normal_arm,
    )
    return force * force_arm / arm


def lever_shoe_torque(
    force: Number,
    friction: Number,
    diameter: Number,
    force_arm: Number,
    normal_arm: Number,
    friction_arm: Number,
    *,
    leading: Flag,
) -> Computed:
    """Torque [N m] of one shoe on a pivoted lever.

    A double brake is the sum of a leading and a trailing shoe.

    Args:
        force: Applied to the lever [N].
        friction: The friction coefficient.
        diameter: Of the wheel [m].
        force_arm: Of the applied force [m].
        normal_arm: Of the wheel's normal force, about the lever's pivot [m].
        friction_arm: Of the friction force [m].
        leading: True if friction pulls the shoe on.

    Basis: The balance of moments about the lever's pivot.
    """
    require_positive(diameter=diameter)
    normal = lever_shoe_force(force, friction, force_arm, normal_arm, friction_arm, leading=leading)
    return normal * friction * diameter / 2


class PivotedShoe(NamedTuple):
    """The arms [m] about the pivot of the summed normal pressure and of the summed friction."""

    normal_arm: Computed
    friction_arm: Computed
    peak_over_mean: Computed  # of the pressure along the lining


def pivoted_shoe(
    radius: Number, distance: Number, start_angle: Number, wrap: Number
) -> PivotedShoe:
    """A long rigid shoe on a fixed pivot, inside or outside its wheel.

    With these arms, `lever_shoe_torque` gives its torque under the theory "flat".

    Args:
        radius: Of the wheel [m].
        distance: From the wheel's centre to the pivot [m].
        start_angle: From the pivot to the start of the lining, about that centre [rad].
        wrap: The arc of the lining [rad].

    Basis: A pressure that goes as the sine of the angle from the pivot, and its moments.
    """
    require_positive(radius=radius, distance=distance, wrap=wrap)
    require_not_negative(start_angle=start_angle)
    end = start_angle + wrap
    require(end <= HALF_TURN, "the lining must end within pi, got {:g}", end)
    pressing = cos(start_angle) - cos(end)
    opening = wrap / 2 - (sin(2 * end) - sin(2 * start_angle)) / 4
    offset = (sin(end) ** 2 - sin(start_angle) ** 2) / 2
    top = math.pi / 2
    highest = sin(select(start_angle > top, start_angle, select(end < top, end, top)))
    return PivotedShoe(
        distance * opening / pressing,
        abs(radius - distance * offset / pressing),
        highest * wrap / pressing,
    )


def _bearing_area(diameter: Number, width: Number, wrap: Number, basis: str) -> Computed:
    """Sum of the normal pressure over its peak or mean value [m^2]."""
    require_choice("pressure basis", basis, ("peak", "mean"))
    require_positive(diameter=diameter, width=width)
    return diameter * width * (sin(wrap / 2) if basis == "peak" else wrap / 2)


def _net_arm(friction: Number, normal_arm: Number, friction_arm: Number, leading: Flag) -> Computed:
    require_not_negative(friction=friction)
    require_positive(normal_arm=normal_arm)
    return normal_arm - select(leading, 1.0, -1.0) * friction * friction_arm
