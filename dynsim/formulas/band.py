"""Band brakes in equilibrium: a plain band, a band with separate pads, and their levers.

`tension` [N] is at the end that the lever pulls. That is the slack end when the rim turns the
self-energising way (`energising=True`; lowering, on a hoist), and the tight end otherwise.
`radius` [m] is the rim's. Torques are for one band.
"""

from ._numbers import (
    FULL_TURN,
    HALF_TURN,
    Computed,
    Flag,
    Number,
    cos,
    exp,
    require,
    require_angle,
    require_count,
    require_not_negative,
    require_positive,
    select,
    sin,
    tan,
)

_SELF_LOCKS = (
    "a pad self-locks at friction {mu:.4g} and a pitch of {pitch:rad}; use more, shorter pads"
)


def band_tension_ratio(friction: Number, wrap: Number) -> Computed:
    """Tight over slack tension of a plain band that wraps `wrap` [rad], by Euler.

    Args:
        friction: The friction coefficient.
        wrap: The arc of the band [rad].

    Basis: The capstan law of Euler and Eytelwein, tension ratio = exp(friction x wrap).
    """
    require_not_negative(friction=friction)
    require_angle("the band's wrap", wrap, FULL_TURN)
    return exp(friction * wrap)


def band_torque(
    tension: Number, friction: Number, radius: Number, wrap: Number, *, energising: Flag = True
) -> Computed:
    """Torque [N m] of a plain band, by Euler.

    Also the equilibrium law of a bare band that slides on pads riding on the rim; `radius` is
    then that of the pads' outer faces.

    Args:
        tension: At the end that the lever pulls [N].
        friction: The friction coefficient.
        radius: Of the rim [m].
        wrap: The arc of the band [rad].
        energising: True if the rim turns so that the lever's end is the slack one.

    Basis: The capstan law of Euler and Eytelwein, tension ratio = exp(friction x wrap).
    """
    require_not_negative(tension=tension)
    require_positive(radius=radius)
    return tension * radius * abs(_directed(band_tension_ratio(friction, wrap), energising) - 1)


def band_peak_pressure(
    tension: Number,
    friction: Number,
    radius: Number,
    wrap: Number,
    width: Number,
    *,
    energising: Flag = True,
) -> Computed:
    """Pressure [Pa] under the tight end of a plain band of the given width [m].

    Args:
        tension: At the end that the lever pulls [N].
        friction: The friction coefficient.
        radius: Of the rim [m].
        wrap: The arc of the band [rad].
        width: Of the band [m].
        energising: True if the rim turns so that the lever's end is the slack one.

    Basis: The capstan law of Euler and Eytelwein, tension ratio = exp(friction x wrap).
    """
    require_not_negative(tension=tension)
    require_positive(radius=radius, width=width)
    return tension * select(energising, band_tension_ratio(friction, wrap), 1.0) / (width * radius)


def band_pad_ratio(
    friction: Number, radius: Number, pitch: Number, *, thickness: Number = 0.0
) -> Computed:
    """Factor by which the tension grows across one pad. For n pads, raise it to the power n.

    `pitch` [rad] is the angle from pad to pad. The band bends over each pad at `radius` plus
    `thickness` [m], and runs straight between them.

    Args:
        friction: The friction coefficient.
        radius: Of the rim [m].
        pitch: The angle from pad to pad [rad].
        thickness: Of a pad [m].

    Basis: The equilibrium of each pad under the band's two pulls and the rim's reaction.
    """
    require_angle("the pad pitch", pitch, HALF_TURN)
    wedge = _pull_slope(friction, radius, thickness) * tan(pitch / 2)
    require((wedge < 1) & (wedge >= 0), _SELF_LOCKS, mu=friction, pitch=pitch)
    return (1 + wedge) / (1 - wedge)


def padded_band_torque(
    tension: Number,
    friction: Number,
    radius: Number,
    pitch: Number,
    pads: Number,
    *,
    thickness: Number = 0.0,
    energising: Flag = True,
) -> Computed:
    """Torque [N m] of a band with `pads` pads.

    Args:
        tension: At the end that the lever pulls [N].
        friction: The friction coefficient.
        radius: Of the rim [m].
        pitch: The angle from pad to pad [rad].
        pads: The number of pads on the band.
        thickness: Of a pad [m].
        energising: True if the rim turns so that the lever's end is the slack one.

    Basis: The equilibrium of each pad under the band's two pulls and the rim's reaction.
    """
    ratio = _checked_pad_ratio(tension, friction, radius, pitch, pads, thickness, energising)
    return tension * abs(ratio**pads - 1) * (radius + thickness) * cos(pitch / 2)


def band_pad_torque(
    tension: Number,
    friction: Number,
    radius: Number,
    pitch: Number,
    pad: Number,
    *,
    thickness: Number = 0.0,
    energising: Flag = True,
) -> Computed:
    """Torque [N m] of pad number `pad`, counted from 1 at the lever's end.

    Pass `numpy.arange(1, pads + 1)` for all of them.

    Args:
        tension: At the end that the lever pulls [N].
        friction: The friction coefficient.
        radius: Of the rim [m].
        pitch: The angle from pad to pad [rad].
        pad: Its number, from 1 at the lever's end.
        thickness: Of a pad [m].
        energising: True if the rim turns so that the lever's end is the slack one.

    Basis: The equilibrium of each pad under the band's two pulls and the rim's reaction.
    """
    ratio = _checked_pad_ratio(tension, friction, radius, pitch, pad, thickness, energising)
    return tension * ratio ** (pad - 1) * abs(ratio - 1) * (radius + thickness) * cos(pitch / 2)


def band_pad_normal_force(
    tension: Number,
    friction: Number,
    radius: Number,
    pitch: Number,
    pad: Number,
    *,
    thickness: Number = 0.0,
    energising: Flag = True,
) -> Computed:
    """Normal force [N] between the rim and pad number `pad`, counted from 1 at the lever's end.

    Args:
        tension: At the end that the lever pulls [N].
        friction: The friction coefficient.
        radius: Of the rim [m].
        pitch: The angle from pad to pad [rad].
        pad: Its number, from 1 at the lever's end.
        thickness: Of a pad [m].
        energising: True if the rim turns so that the lever's end is the slack one.

    Basis: The equilibrium of each pad under the band's two pulls and the rim's reaction.
    """
    ratio = _checked_pad_ratio(tension, friction, radius, pitch, pad, thickness, energising)
    inward = tension * ratio ** (pad - 1) * (ratio + 1) * sin(pitch / 2)
    # The band's whole pull equals the rim's reaction, which leans by the friction angle.
    return inward * ((1 + _pull_slope(friction, radius, thickness) ** 2) / (1 + friction**2)) ** 0.5


def padded_band_peak_pressure(
    tension: Number,
    friction: Number,
    radius: Number,
    pitch: Number,
    pads: Number,
    pad_area: Number,
    *,
    thickness: Number = 0.0,
    energising: Flag = True,
) -> Computed:
    """Mean pressure [Pa] on the most loaded pad; `pad_area` [m^2] is the face of one pad.

    Args:
        tension: At the end that the lever pulls [N].
        friction: The friction coefficient.
        radius: Of the rim [m].
        pitch: The angle from pad to pad [rad].
        pads: The number of pads on the band.
        pad_area: The face of one pad [m^2].
        thickness: Of a pad [m].
        energising: True if the rim turns so that the lever's end is the slack one.

    Basis: The equilibrium of each pad under the band's two pulls and the rim's reaction.
    """
    require_positive(pad_area=pad_area)
    _require_pads_fit(pads, pitch)
    tightest = select(energising, pads, 1)
    force = band_pad_normal_force(
        tension, friction, radius, pitch, tightest, thickness=thickness, energising=energising
    )
    return force / pad_area


def band_lever_self_locks(
    tension_ratio: Number, slack_arm: Number, tight_arm: Number, *, energising: Flag = True
) -> Computed:
    """Whether the band pulls its own lever on.

    Args:
        tension_ratio: Tight over slack tension, for the whole band.
        slack_arm: Of the slack end, about the lever's pivot [m].
        tight_arm: Of the tight end [m]; positive if that end helps the force.
        energising: True if the rim turns so that the lever's end is the slack one.

    Basis: The balance of moments about the lever's pivot.
    """
    return _net_arm(tension_ratio, slack_arm, tight_arm, energising) <= 0


def band_lever_tension(
    force: Number,
    tension_ratio: Number,
    force_arm: Number,
    slack_arm: Number,
    tight_arm: Number = 0.0,
    *,
    energising: Flag = True,
) -> Computed:
    """The `tension` [N] that a force [N] on the lever makes. Refuses self-locking.

    `tension_ratio` is tight over slack for the whole band. The arms [m] are about the lever's
    pivot, and the ends keep the names they have in the self-energising direction. `tight_arm` is
    zero for a simple lever, positive for a differential one (that end helps the force), and
    negative where the lever pulls both ends.

    Args:
        force: On the lever [N].
        tension_ratio: Tight over slack tension, for the whole band.
        force_arm: Of that force [m].
        slack_arm: Of the slack end, about the lever's pivot [m].
        tight_arm: Of the tight end [m]; positive if that end helps the force.
        energising: True if the rim turns so that the lever's end is the slack one.

    Basis: The balance of moments about the lever's pivot.
    """
    require_not_negative(force=force)
    require_positive(force_arm=force_arm)
    arm = _net_arm(tension_ratio, slack_arm, tight_arm, energising)
    require(
        arm > 0,
        "the band self-locks: tight_arm {:g} m at a tension ratio of {:g} outweighs "
        "slack_arm {:g} m; shorten tight_arm",
        tight_arm,
        tension_ratio,
        slack_arm,
    )
    return force * force_arm / arm


def _directed(ratio: Number, energising: Flag) -> Computed:
    """Tension at the far end over that at the lever's end."""
    return ratio ** select(energising, 1.0, -1.0)


def _pull_slope(friction: Number, radius: Number, thickness: Number) -> Computed:
    """Tangential over radial part of the band's pull on a sliding pad.

    The pull is in line with the rim's reaction, so it touches the friction circle.
    """
    require_not_negative(friction=friction, thickness=thickness)
    require_positive(radius=radius)
    sine = radius / (radius + thickness) * friction / (1 + friction**2) ** 0.5
    return sine / (1 - sine**2) ** 0.5


def _require_pads_fit(pads: Number, pitch: Number) -> None:
    require_count(1, pads=pads)
    require_angle("the band's wrap, pads x pitch,", pads * pitch, FULL_TURN)


def _checked_pad_ratio(
    tension: Number,
    friction: Number,
    radius: Number,
    pitch: Number,
    pads: Number,
    thickness: Number,
    energising: Flag,
) -> Computed:
    require_not_negative(tension=tension)
    _require_pads_fit(pads, pitch)
    return _directed(band_pad_ratio(friction, radius, pitch, thickness=thickness), energising)


def _net_arm(ratio: Number, slack_arm: Number, tight_arm: Number, energising: Flag) -> Computed:
    require(ratio >= 1, "tension_ratio is tight over slack and so at least 1, got {:g}", ratio)
    require_positive(slack_arm=slack_arm)
    return slack_arm - tight_arm * _directed(ratio, energising)
