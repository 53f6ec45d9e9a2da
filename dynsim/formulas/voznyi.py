"""The band laws of Voznyi (2013), for comparison only.

They depend on where the angle is counted from, which no equilibrium of a band does, and they have
poles. Use `band_torque` or `padded_band_torque` for design. `tension` [N] is at the slack end,
and `wrap` [rad] is pads x pitch.
"""

import math

from ._numbers import (
    FULL_TURN,
    Computed,
    Flag,
    Number,
    cos,
    expm1,
    log,
    require,
    require_angle,
    require_count,
    require_not_negative,
    require_positive,
    select,
    sin,
)

# Wide enough to catch a pole's angle written to two decimals of a degree.
_POLE_WIDTH = math.radians(0.01)
_OUTER_PAIR_SINE_WEIGHT = 2.0


def voznyi_inner_torque(
    tension: Number,
    friction: Number,
    radius: Number,
    wrap: Number,
    *,
    thickness: Number,
    lower_limit: Flag = False,
) -> Computed:
    """Torque [N m] of pads fixed to the band, by eq. (10). Refuses within 0.01 deg of a pole.

    The band lies `thickness` [m] above the rim of `radius` [m]; at zero this is Euler's law.
    `lower_limit` adds the integral's lower limit, which the printed equation leaves out.

    Args:
        tension: At the slack end [N].
        friction: The friction coefficient.
        radius: Of the rim [m].
        wrap: Pads times pitch [rad].
        thickness: Of a pad [m].
        lower_limit: True adds the integral's lower limit.

    Reference: Voznyi, A. V. (2013), "Braking torque for contact-impulse interaction of
    metal-polymer friction pairs" (in Ukrainian), eq. (10).
    """
    _check(tension, friction, radius, wrap)
    require_not_negative(thickness=thickness)
    lift = thickness / radius
    return tension * radius * expm1(_exponent((1 + lift) / friction, lift, wrap, lower_limit))


def voznyi_outer_torque(
    tension: Number, friction: Number, radius: Number, wrap: Number, *, lower_limit: Flag = False
) -> Computed:
    """Torque [N m] of a bare band on pads that ride on the rim, by eq. (17).

    `radius` [m] is the band's. Otherwise as `voznyi_inner_torque`.

    Args:
        tension: At the slack end [N].
        friction: The friction coefficient.
        radius: Of the band [m].
        wrap: Pads times pitch [rad].
        lower_limit: True adds the integral's lower limit.

    Reference: Voznyi, A. V. (2013), "Braking torque for contact-impulse interaction of
    metal-polymer friction pairs" (in Ukrainian), eq. (17).
    """
    _check(tension, friction, radius, wrap)
    exponent = _exponent(1 / friction, _OUTER_PAIR_SINE_WEIGHT, wrap, lower_limit)
    return tension * radius * expm1(exponent)


def voznyi_aliased_table_torque(
    tension: Number, friction: Number, radius: Number, pitch: Number, pads: Number
) -> Computed:
    """The numbers of the paper's Table 1 and Fig. 2 [N m], reconstructed. Not a brake's torque.

    They follow from eq. (17) if the angle in degrees is taken as radians inside the sine and
    cosine, and the 4 is left out of the denominator. The value is for the first `pads` pads
    together; the printed gradient is that over 0.12 m. Give `pitch` in radians, as everywhere.

    Args:
        tension: At the slack end [N].
        friction: The friction coefficient.
        radius: Of the rim [m].
        pitch: The angle from pad to pad [rad].
        pads: The number of pads counted.

    Reference: Voznyi, A. V. (2013), "Braking torque for contact-impulse interaction of
    metal-polymer friction pairs" (in Ukrainian).
    """
    require_count(1, pads=pads)
    wrap = pads * pitch
    _check(tension, friction, radius, wrap)
    a, b = 1 / friction, _OUTER_PAIR_SINE_WEIGHT
    exponent = (a * wrap - _logarithm(a, b, wrap * 180 / math.pi, wrap)) / a**2
    return tension * radius * expm1(exponent)


def _check(tension: Number, friction: Number, radius: Number, wrap: Number) -> None:
    require_not_negative(tension=tension)
    require_positive(friction=friction, radius=radius)
    require_angle("the band's wrap", wrap, FULL_TURN)


def _exponent(a: Number, b: Number, wrap: Number, lower_limit: Flag) -> Computed:
    """The paper's kappa, with its constants A and B."""
    start = select(lower_limit, b * log(a), 0.0)
    return (a * wrap - _logarithm(a, b, wrap, wrap) + start) / (a**2 + b**2)


def _logarithm(a: Number, b: Number, angle: Number, wrap: Number) -> Computed:
    """B ln|A cos(angle) - B sin(angle)|; `wrap` is only named in the refusal."""
    argument = select(b == 0, a, abs(a * cos(angle) - b * sin(angle)))
    require(
        argument > _POLE_WIDTH * (a**2 + b**2) ** 0.5,
        "Voznyi's law has a pole at a wrap of {:.2f} deg and gives no torque there; "
        "use Euler's law or discrete pads",
        wrap * 180 / math.pi,
    )
    return b * log(argument)
