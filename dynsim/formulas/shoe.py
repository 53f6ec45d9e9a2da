"""Shoe brakes: shoes pressed straight onto a wheel, and shoes on pivoted levers.

`force` [N] presses each shoe, `wrap` [rad] is the arc of one shoe, `width` [m] its width and
`diameter` [m] the wheel's. `theory` is one of `SHOE_THEORIES`; see `shoe_factor`.
"""

from ._numbers import (
    HALF_TURN,
    Flag,
    Number,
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


def shoe_factor(wrap: Number, theory: str = "long-shoe") -> Number:
    """Sum of a shoe's normal pressure over its pressing force. Tends to 1 for a short shoe.

    flat: 1, the handbook's value.
    long-shoe: 4 sin(wrap / 2) / (wrap + sin wrap), from the equilibrium of a cosine pressure.
    bondarenko: the inverse of that, as in Bondarenko et al. (2009), eq. (4). It is below 1, which
    equilibrium does not allow, and so understates the torque.
    """
    require_choice("shoe theory", theory, SHOE_THEORIES)
    require_angle("the wrap of one shoe", wrap, HALF_TURN)
    if theory == "flat":
        return wrap / wrap  # ones, in the shape of wrap
    factor = 4 * sin(wrap / 2) / (wrap + sin(wrap))
    return factor if theory == "long-shoe" else 1 / factor


def equivalent_friction(friction: Number, wrap: Number, theory: str = "long-shoe") -> Number:
    """Friction coefficient at which a very short shoe gives the same torque as this one."""
    require_not_negative(friction=friction)
    return friction * shoe_factor(wrap, theory)


def shoe_torque(
    force: Number,
    friction: Number,
    diameter: Number,
    wrap: Number,
    theory: str = "long-shoe",
    shoes: Number = 2,
) -> Number:
    """Torque [N m] of all the shoes together."""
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
) -> Number:
    """Force on each shoe [N] that gives the brake a torque [N m], such as its rated one."""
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
) -> Number:
    """Lining pressure [Pa]; `basis` is "peak" (at the middle of the shoe) or "mean".

    Source: Bondarenko, Kolbun and Zhakovsky, eqs. (8) and (9), with the torque of one shoe.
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
) -> Number:
    """Force on each shoe [N] at which the "peak" or "mean" pressure is `pressure` [Pa]."""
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
) -> Number:
    """Least wheel diameter [m] that gives a torque [N m] within a "peak" or "mean" pressure [Pa].

    The same under every theory: they differ in the force needed, not in the pressure.
    """
    require_positive(pressure=pressure)
    # At a given torque the pressure falls as the diameter squared, so scale from a 1 m wheel.
    force = shoe_force(torque, friction, 1.0, wrap, shoes=shoes)
    return (shoe_pressure(force, 1.0, width, wrap, basis=basis) / pressure) ** 0.5


def shoe_release_work(
    force: Number, gap: Number, efficiency: Number = 1.0, shoes: Number = 2
) -> Number:
    """Work [J] to lift every shoe by `gap` [m] through levers of the given efficiency.

    Source: Bondarenko et al. (2009), eq. (6).
    """
    require_not_negative(force=force, gap=gap)
    require_efficiency(efficiency)
    require_count(1, shoes=shoes)
    return shoes * force * gap / efficiency


def shoe_lever_ratio(force: Number, rod_force: Number) -> Number:
    """Lever ratio at which the thruster's rod force [N] balances the force on a shoe.

    Source: Bondarenko et al. (2009), eq. (7), which leaves out the levers' losses.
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
) -> Number:
    """Force on each of two shoes [N] that brakes as hard as a band on the same wheel.

    `tension` [N] is at the band's slack end. The band wraps `band_wrap` [rad]; left out, that is
    the arc of one shoe, as in the source.
    Source: Bondarenko, Kolbun and Zhakovsky, eq. (11), which is the `bondarenko` theory.
    """
    torque = band_torque(tension, friction, 0.5, wrap if band_wrap is None else band_wrap)
    return shoe_force(torque, friction, 1.0, wrap, theory)


def lever_shoe_self_locks(
    friction: Number, normal_arm: Number, friction_arm: Number, *, leading: Flag = True
) -> Flag:
    """Whether friction alone pulls the shoe on. Arguments as for `lever_shoe_force`."""
    return _net_arm(friction, normal_arm, friction_arm, leading) <= 0


def lever_shoe_force(
    force: Number,
    friction: Number,
    force_arm: Number,
    normal_arm: Number,
    friction_arm: Number,
    *,
    leading: Flag,
) -> Number:
    """Force [N] that presses a shoe on a pivoted lever onto the wheel. Refuses self-locking.

    The arms [m] are those about the pivot of the applied `force`, the wheel's normal force and the
    friction force. Friction pulls a `leading` shoe on and pushes a trailing one off; a negative
    `friction_arm` swaps the two. For a long shoe pass its `equivalent_friction`: the textbook
    method, which puts the whole friction force at the middle of the lining.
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
) -> Number:
    """Torque [N m] of one shoe on a pivoted lever. Arguments as for `lever_shoe_force`.

    A double brake is the sum of a leading and a trailing shoe.
    """
    require_positive(diameter=diameter)
    normal = lever_shoe_force(force, friction, force_arm, normal_arm, friction_arm, leading=leading)
    return normal * friction * diameter / 2


def _bearing_area(diameter: Number, width: Number, wrap: Number, basis: str) -> Number:
    """Sum of the normal pressure over its peak or mean value [m^2]."""
    require_choice("pressure basis", basis, ("peak", "mean"))
    require_positive(diameter=diameter, width=width)
    return diameter * width * (sin(wrap / 2) if basis == "peak" else wrap / 2)


def _net_arm(friction: Number, normal_arm: Number, friction_arm: Number, leading: Flag) -> Number:
    require_not_negative(friction=friction)
    require_positive(normal_arm=normal_arm)
    return normal_arm - select(leading, 1.0, -1.0) * friction * friction_arm
