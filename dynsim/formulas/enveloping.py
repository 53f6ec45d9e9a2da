"""The enveloping-shoe brake of Kamalyan and Kuznetsov (2008).

A crank of length `eccentricity` [m] rolls a shoe against the inside of a drum of `radius` [m]; the
shoe's radius is their difference. `contact_angle` [rad] is at the shoe's centre, from the line of
the crank to where the contact force acts. The brake does not self-energise, so it has no direction.
"""

from ._numbers import (
    HALF_TURN,
    Computed,
    Number,
    asin,
    atan,
    require,
    require_angle,
    require_not_negative,
    require_positive,
    sin,
    tan,
)


def enveloping_efficiency(
    friction: Number,
    radius: Number,
    eccentricity: Number,
    contact_angle: Number,
    *,
    exact: bool = True,
) -> Computed:
    """Brake torque over crank torque. `exact=False` takes the shoe's radius as the drum's.

    Args:
        friction: The friction coefficient.
        radius: Of the drum [m].
        eccentricity: The length of the crank [m].
        contact_angle: At the shoe's centre, from the crank's line to the contact force [rad].
        exact: False takes the shoe's radius as the drum's.

    Reference: Kamalyan, M. A. and Kuznetsov, S. A. (2008), a paper in Russian on the brake of their
    Russian patent 2188345, "Shoe brake".
    """
    _check(radius, eccentricity, exact)
    require_not_negative(friction=friction)
    require_angle("contact_angle", contact_angle, HALF_TURN)
    scale = friction * radius / (2 * eccentricity)
    if not exact:
        return scale / tan(contact_angle / 2)
    sine = sin(contact_angle / 2)
    return scale * (1 - ((1 - eccentricity / radius) * sine) ** 2) ** 0.5 / sine


def enveloping_contact_angle(
    efficiency: Number,
    friction: Number,
    radius: Number,
    eccentricity: Number,
    *,
    exact: bool = True,
) -> Computed:
    """Contact angle [rad] at which `enveloping_efficiency` is the measured `efficiency`.

    The paper inverts only the approximate law, which is `exact=False`.

    Args:
        efficiency: Brake torque over crank torque.
        friction: The friction coefficient.
        radius: Of the drum [m].
        eccentricity: The length of the crank [m].
        exact: False takes the shoe's radius as the drum's.

    Reference: Kamalyan, M. A. and Kuznetsov, S. A. (2008), a paper in Russian on the brake of their
    Russian patent 2188345, "Shoe brake".
    """
    _check(radius, eccentricity, exact)
    require_positive(efficiency=efficiency, friction=friction)
    cotangent = 2 * efficiency * eccentricity / (friction * radius)
    if not exact:
        return 2 * atan(1 / cotangent)
    sine = (cotangent**2 + (1 - eccentricity / radius) ** 2) ** -0.5
    require(
        sine <= 1,
        "no contact angle gives an efficiency as low as {:g} at friction {:g}",
        efficiency,
        friction,
    )
    return 2 * asin(sine)


def enveloping_torque(
    crank_torque: Number,
    friction: Number,
    radius: Number,
    eccentricity: Number,
    contact_angle: Number,
    *,
    exact: bool = True,
) -> Computed:
    """Brake torque [N m] for a torque on the crank [N m], the same both ways.

    Args:
        crank_torque: On the crank [N m].
        friction: The friction coefficient.
        radius: Of the drum [m].
        eccentricity: The length of the crank [m].
        contact_angle: At the shoe's centre, from the crank's line to the contact force [rad].
        exact: False takes the shoe's radius as the drum's.

    Reference: Kamalyan, M. A. and Kuznetsov, S. A. (2008), a paper in Russian on the brake of their
    Russian patent 2188345, "Shoe brake".
    """
    require_not_negative(crank_torque=crank_torque)
    return crank_torque * enveloping_efficiency(
        friction, radius, eccentricity, contact_angle, exact=exact
    )


def _check(radius: Number, eccentricity: Number, exact: bool) -> None:
    if exact not in (True, False):  # "approximate" would otherwise count as true
        raise ValueError(f"exact must be True or False, got {exact!r}")
    require(
        (eccentricity > 0) & (eccentricity < radius),
        "eccentricity {:g} m must be above zero and below the drum's radius, {:g} m",
        eccentricity,
        radius,
    )
