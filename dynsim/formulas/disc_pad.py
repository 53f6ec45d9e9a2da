"""The theories of `dynsim.formulas.disc` on a `Pad` of any shape, by quadrature."""

from collections.abc import Callable

import numpy as np

from dynsim.notices import phrase

from ._numbers import Computed, Number, require, require_not_negative, require_positive
from .disc import EVEN_PRESSURE_THEORIES, check_theory, wear_plane
from .pad_shapes import Pad, Points

# Friction coefficient from arrays of pressure [Pa] and sliding speed [m/s].
FrictionLaw = Callable[[np.ndarray, np.ndarray], Computed]

_MOST_ITERATIONS = 2000
_BRACKET_STEPS = 8


def pad_friction_radius(pad: Pad, theory: str, *, wear_ratio: Number = 1.0) -> Computed:
    """Torque over the sum of the friction forces [m], under one of `DISC_THEORIES`.

    For `uneven-wear` it does not depend on the lining's friction law.

    Args:
        pad: Its shape.
        theory: One of `DISC_THEORIES`.
        wear_ratio: Outer over inner depth of wear, for `uneven-wear`.

    Reference: Rudov, P. K. (2003), "The influence of uneven wear of disk brake cover plate on
    effective friction radius" (in Russian), Vestnik of the Belarusian State University of
    Transport: Science and Transport, no. 2(7), eq. (11), with the factor 1 / radius that his eqs.
    (1) and (6) imply.
    """
    check_theory(theory, wear_ratio)
    if theory == "uniform-pressure":
        return _work(pad.points) / pad.area
    if theory == "equal-work":
        return _equal_work_radius(pad)
    base, slope = _wear(pad, wear_ratio)
    return _integral(pad, base, slope, pad.points.radius) / _integral(pad, base, slope, 1.0)


def pad_peak_pressure(
    force: Number, pad: Pad, theory: str, *, wear_ratio: Number = 1.0
) -> Computed:
    """Highest pressure [Pa] under a pressing force [N], at a friction coefficient even over it.

    Args:
        force: That presses the pad [N].
        pad: Its shape.
        theory: One of `DISC_THEORIES`.
        wear_ratio: Outer over inner depth of wear, for `uneven-wear`.

    Reference: For `uneven-wear`: Rudov, P. K. (2003), "The influence of uneven wear of disk brake
    cover plate on effective friction radius" (in Russian), Vestnik of the Belarusian State
    University of Transport: Science and Transport, no. 2(7).
    """
    require_not_negative(force=force)
    check_theory(theory, wear_ratio)
    if theory in EVEN_PRESSURE_THEORIES:
        return force / pad.area
    base, slope = _wear(pad, wear_ratio)
    x, radius = pad.edge.real, np.abs(pad.edge)
    peak = _each(lambda base, slope: float(np.max((base + slope * x) / radius)), base, slope)
    return force * peak / _integral(pad, base, slope, 1.0)


def pad_allowed_force(
    pressure: Number, pad: Pad, theory: str, *, wear_ratio: Number = 1.0
) -> Computed:
    """Force on the pad [N] at which the peak pressure is `pressure` [Pa].

    Args:
        pressure: The allowed pressure [Pa].
        pad: Its shape.
        theory: One of `DISC_THEORIES`.
        wear_ratio: Outer over inner depth of wear, for `uneven-wear`.

    Reference: For `uneven-wear`: Rudov, P. K. (2003), "The influence of uneven wear of disk brake
    cover plate on effective friction radius" (in Russian), Vestnik of the Belarusian State
    University of Transport: Science and Transport, no. 2(7).
    """
    require_not_negative(pressure=pressure)
    return pressure / pad_peak_pressure(1.0, pad, theory, wear_ratio=wear_ratio)


def pad_centre_of_pressure(pad: Pad, wear_ratio: Number = 1.0) -> Computed:
    """Where on the centre line [m from the axis] to press for this wear, at constant friction.

    Args:
        pad: Its shape.
        wear_ratio: Outer over inner depth of wear, for `uneven-wear`.

    Reference: Rudov, P. K. (2003), "The influence of uneven wear of disk brake cover plate on
    effective friction radius" (in Russian), Vestnik of the Belarusian State University of
    Transport: Science and Transport, no. 2(7).
    """
    base, slope = _wear(pad, wear_ratio)
    return _integral(pad, base, slope, pad.points.x) / _integral(pad, base, slope, 1.0)


def pad_wear_ratio_from_offset(
    pad: Pad, offset: Number, *, force: Number, speed: Number, friction: FrictionLaw
) -> Computed:
    """Outer over inner wear when the force acts `offset` [m] outward of the point of even wear.

    `force` [N] presses the pad and `speed` [rad/s] is the disc's. `friction(pressure, speed)` takes
    arrays of pressure [Pa] and sliding speed [m/s]; friction x pressure must rise with pressure.
    Refuses an offset that lifts part of the pad off.

    Args:
        pad: Its shape.
        offset: Of that force, outward from the point of even wear [m].
        force: That presses the pad [N].
        speed: Of the disc [rad/s].
        friction: The coefficient, as a function of pressure [Pa] and sliding speed [m/s].

    Reference: Rudov, P. K. (2003), "The influence of uneven wear of disk brake cover plate on
    effective friction radius" (in Russian), Vestnik of the Belarusian State University of
    Transport: Science and Transport, no. 2(7), eq. (1) and Fig. 2.
    """
    require_positive(force=force, speed=speed)
    return _each(lambda *case: _wear_ratio(pad, friction, *case), offset, force, speed)


def pad_friction_radius_from_offset(
    pad: Pad, offset: Number, *, force: Number, speed: Number, friction: FrictionLaw
) -> Computed:
    """Rudov's effective radius [m] at the wear that `pad_wear_ratio_from_offset` finds.

    Args:
        pad: Its shape.
        offset: Of that force, outward from the point of even wear [m].
        force: That presses the pad [N].
        speed: Of the disc [rad/s].
        friction: The coefficient, as a function of pressure [Pa] and sliding speed [m/s].

    Reference: Rudov, P. K. (2003), "The influence of uneven wear of disk brake cover plate on
    effective friction radius" (in Russian), Vestnik of the Belarusian State University of
    Transport: Science and Transport, no. 2(7).
    """
    ratio = pad_wear_ratio_from_offset(pad, offset, force=force, speed=speed, friction=friction)
    return pad_friction_radius(pad, "uneven-wear", wear_ratio=ratio)


def _each(function: Callable[..., float], *values: Number) -> Computed:
    if all(isinstance(value, float | int) for value in values):
        return function(*values)
    return np.vectorize(function, otypes=[float])(*values)


def _wear(pad: Pad, wear_ratio: Number) -> tuple[Computed, Computed]:
    x = pad.edge.real
    return wear_plane(wear_ratio, pad.inner_radius, pad.outer_radius, x.min(), x.max())


def _integral(pad: Pad, base: Number, slope: Number, quantity: Number) -> Computed:
    """Integral over the pad of quantity x wear / radius; the friction stress goes as the latter."""
    weight = quantity * pad.points.area / pad.points.radius
    return base * float(weight.sum()) + slope * float((weight * pad.points.x).sum())


def _work(points: Points) -> float:
    """Friction work per radian at unit friction stress."""
    return float((points.radius * points.area).sum())


def _equal_work_radius(pad: Pad) -> float:
    from scipy.optimize import brentq

    work = np.array([_work(strip) for strip in pad.strips])
    inside = np.cumsum(work)
    index = int(np.searchsorted(inside, inside[-1] / 2))
    start, end = pad.breaks[index : index + 2]
    wanted = work[index] - (inside[index] - inside[-1] / 2)

    def excess(radius: float) -> float:
        return (_work(pad.strip(start, radius)) if radius > start else 0.0) - wanted

    return start if wanted <= 0 else brentq(excess, start, end, xtol=1e-13 * end)


def _wear_ratio(
    pad: Pad, friction: FrictionLaw, offset: float, force: float, speed: float
) -> float:
    from scipy.optimize import brentq

    nearest, farthest = pad.edge.real.min(), pad.edge.real.max()

    def wear(tilt: float, x: Number) -> Computed:
        # At a tilt of 1 the nearest point just lifts off, and at -1 the farthest.
        return 1 + tilt * (2 * x - nearest - farthest) / (farthest - nearest)

    def centre(tilt: float) -> float:
        pressure = _pressure(pad.points, wear(tilt, pad.points.x), friction, force, speed)
        return float((pressure * pad.points.area * pad.points.x).sum() / force)

    even = centre(0.0)
    # Step outward from even wear, so that the law is not tried at pressures far beyond the answer.
    for limit in np.linspace(0, 1 if offset > 0 else -1, _BRACKET_STEPS + 1)[1:]:
        reach = centre(limit) - even
        if abs(reach) > abs(offset):
            tilt = brentq(lambda tilt: centre(tilt) - even - offset, 0.0, limit, xtol=1e-12)
            return float(wear(tilt, pad.outer_radius) / wear(tilt, pad.inner_radius))
    template = (
        "at an offset of {offset:m} part of the pad would lift off the disc; "
        "the limit on that side is {limit:m}"
    )
    raise ValueError(phrase(template, offset=offset, limit=reach))


def _pressure(
    points: Points, wear: np.ndarray, friction: FrictionLaw, force: float, speed: float
) -> np.ndarray:
    """The pressure that sums to `force` and makes a friction power in proportion to `wear`."""
    stress = wear / points.radius
    pressure = stress * force / (stress * points.area).sum()
    for _ in range(_MOST_ITERATIONS):
        coefficient = friction(pressure, speed * points.radius)
        require(
            coefficient > 0,
            "the friction law gives {friction:.4g} at {pressure:Pa}; it must stay above zero",
            friction=coefficient,
            pressure=pressure,
        )
        # Half a step, in logarithms, also settles where friction rises steeply with pressure.
        better = np.sqrt(pressure * stress / coefficient)
        better *= force / (better * points.area).sum()
        if np.abs(better - pressure).max() <= 1e-13 * better.max():
            return better
        pressure = better
    raise ValueError("no steady pressure found: friction x pressure must rise with pressure")
