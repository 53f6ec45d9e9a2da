"""Braking time, distance and work of a rigid hoist under a constant brake torque.

Torques [N m], inertias [kg m^2] and `speed` [rad/s, positive] are all at one shaft, usually the
motor's. `lowering` is True when the load drives on, and False when it helps the brake.
"""

import math

from dynsim.units.grammar import STANDARD_GRAVITY

from ._numbers import (
    Computed,
    Flag,
    Number,
    require,
    require_efficiency,
    require_not_negative,
    require_positive,
    select,
)
from .shoe import shoe_factor

# The handbook's allowance for the slower shafts, as a multiple of rotor plus coupling.
HANDBOOK_INERTIA_FACTOR = 1.2


def reduced_radius(drum_diameter: Number, ratio: Number = 1.0, reeving: Number = 1.0) -> Computed:
    """Hook travel per radian of the motor [m], for a drum diameter [m], gear ratio and reeving.

    Args:
        drum_diameter: To the rope's centre [m].
        ratio: Motor speed over drum speed.
        reeving: Rope speed at the drum over hook speed.

    Basis: drum_diameter / (2 x ratio x reeving).
    """
    require_positive(drum_diameter=drum_diameter, ratio=ratio, reeving=reeving)
    return drum_diameter / (2 * ratio * reeving)


def static_torque(
    mass: Number, radius: Number, efficiency: Number = 1.0, gravity: Number = STANDARD_GRAVITY
) -> Computed:
    """Torque [N m] with which a hanging mass [kg] drives the shaft, less the losses on the way.

    `radius` is the `reduced_radius` [m].

    Args:
        mass: The hanging mass [kg].
        radius: Hook travel for each radian of the shaft [m]; see `reduced_radius`.
        efficiency: Of the gears and sheaves, from 0 to 1.
        gravity: Its acceleration [m/s^2].

    Basis: mass x gravity x radius x efficiency.
    """
    require_not_negative(mass=mass, gravity=gravity)
    require_positive(radius=radius)
    require_efficiency(efficiency)
    return mass * gravity * radius * efficiency


def handbook_inertia(
    rotor_inertia: Number,
    mass: Number,
    radius: Number,
    efficiency: Number = 1.0,
    inertia_factor: Number = HANDBOOK_INERTIA_FACTOR,
) -> Computed:
    """The whole hoist's inertia at the motor [kg m^2], as the handbook counts it.

    `rotor_inertia` is rotor plus coupling, and `inertia_factor` stands for the slower shafts.
    `radius` is the `reduced_radius` [m].

    Args:
        rotor_inertia: Of the rotor and the coupling [kg m^2].
        mass: The hanging mass [kg].
        radius: Hook travel for each radian of the shaft [m]; see `reduced_radius`.
        efficiency: Of the gears and sheaves, from 0 to 1.
        inertia_factor: The allowance for the slower shafts.

    Reference: Bondarenko, L. M., Dyrda, V. I., Ovcharenko, Yu. M. and Tereshchenko, M. V. (2009),
    "A method to refine the braking time of crane hoisting mechanisms" (in Ukrainian), eq. (8),
    restored by dimensions.
    """
    require_not_negative(rotor_inertia=rotor_inertia, mass=mass)
    require_positive(radius=radius, inertia_factor=inertia_factor)
    require_efficiency(efficiency)
    return inertia_factor * rotor_inertia + mass * radius**2 * efficiency


def handbook_braking_time(
    torque: Number,
    *,
    rotor_inertia: Number,
    speed: Number,
    mass: Number,
    radius: Number,
    efficiency: Number,
    lowering: Flag,
    gravity: Number = STANDARD_GRAVITY,
    inertia_factor: Number = HANDBOOK_INERTIA_FACTOR,
) -> Computed:
    """Braking time [s] by the crane handbook; inf where the brake cannot stop the load.

    The load's terms carry the efficiency in both directions. In a lifting stop the rotor usually
    still drives the load, so they should carry its inverse, and the time comes out long.

    Args:
        torque: Of the brake [N m].
        rotor_inertia: Of the rotor and the coupling [kg m^2].
        speed: Of the shaft [rad/s], positive.
        mass: The hanging mass [kg].
        radius: Hook travel for each radian of the shaft [m]; see `reduced_radius`.
        efficiency: Of the gears and sheaves, from 0 to 1.
        lowering: True if the load drives on, and False if it helps the brake.
        gravity: Its acceleration [m/s^2].
        inertia_factor: The allowance for the slower shafts.

    Reference: Bondarenko, L. M., Dyrda, V. I., Ovcharenko, Yu. M. and Tereshchenko, M. V. (2009),
    "A method to refine the braking time of crane hoisting mechanisms" (in Ukrainian), eq. (8),
    restored by dimensions. That paper quotes the handbook.
    """
    return makers_braking_time(
        torque,
        inertia=handbook_inertia(rotor_inertia, mass, radius, efficiency, inertia_factor),
        speed=speed,
        load_torque=static_torque(mass, radius, efficiency, gravity),
        lowering=lowering,
    )


def bondarenko_braking_time(flat_torque: Number, wrap: Number, **hoist: Computed) -> Computed:
    """The handbook's time [s], with a shoe brake's torque reduced by the `bondarenko` factor.

    `flat_torque` is the torque by the `flat` theory and `wrap` the arc of one shoe [rad]. The
    keywords are those of `handbook_braking_time`.

    Args:
        flat_torque: Of the brake, by the `flat` theory [N m].
        wrap: The arc of one shoe [rad].
        hoist: The keywords of `handbook_braking_time`.

    Reference: Bondarenko, L. M., Dyrda, V. I., Ovcharenko, Yu. M. and Tereshchenko, M. V. (2009),
    "A method to refine the braking time of crane hoisting mechanisms" (in Ukrainian).
    """
    return handbook_braking_time(flat_torque * shoe_factor(wrap, "bondarenko"), **hoist)


def makers_braking_time(
    torque: Number,
    *,
    inertia: Number,
    speed: Number,
    load_torque: Number,
    lowering: Flag,
    delay: Number = 0.0,
) -> Computed:
    """Time [s] from the command to standstill; inf where the brake cannot stop the load.

    The speed is taken as constant during the `delay` [s], though a lowered load gains speed.
    A lifted load always stops, even if the brake is then too weak to hold it.

    Args:
        torque: Of the brake [N m].
        inertia: Of all that moves, at the same shaft [kg m^2].
        speed: Of the shaft [rad/s], positive.
        load_torque: At the same shaft [N m].
        lowering: True if the load drives on, and False if it helps the brake.
        delay: From the command until the brake acts [s].

    Reference: The gearmotor selection guides of Tsubaki and NORD.
    """
    require_not_negative(
        torque=torque, inertia=inertia, speed=speed, load_torque=load_torque, delay=delay
    )
    net = torque - _driving(load_torque, lowering)
    stops = net > 0
    return delay + inertia * speed / select(stops, net, 1.0) + select(stops, 0.0, math.inf)


def makers_braking_distance(
    torque: Number,
    *,
    inertia: Number,
    speed: Number,
    radius: Number,
    load_torque: Number,
    lowering: Flag,
    delay: Number = 0.0,
) -> Computed:
    """Hook travel [m] during `makers_braking_time`; `radius` is the `reduced_radius` [m].

    Args:
        torque: Of the brake [N m].
        inertia: Of all that moves, at the same shaft [kg m^2].
        speed: Of the shaft [rad/s], positive.
        radius: Hook travel for each radian of the shaft [m]; see `reduced_radius`.
        load_torque: At the same shaft [N m].
        lowering: True if the load drives on, and False if it helps the brake.
        delay: From the command until the brake acts [s].

    Reference: The gearmotor selection guides of Tsubaki and NORD.
    """
    require_positive(radius=radius)
    time = makers_braking_time(
        torque,
        inertia=inertia,
        speed=speed,
        load_torque=load_torque,
        lowering=lowering,
        delay=delay,
    )
    return _unless_endless(time + delay, speed * radius / 2)


def makers_braking_work(
    torque: Number, *, inertia: Number, speed: Number, load_torque: Number, lowering: Flag
) -> Computed:
    """Heat [J] made in the brake in one stop; inf where the brake cannot stop the load.

    The makers hold the speed constant during the delay, so the delay adds no work.

    Args:
        torque: Of the brake [N m].
        inertia: Of all that moves, at the same shaft [kg m^2].
        speed: Of the shaft [rad/s], positive.
        load_torque: At the same shaft [N m].
        lowering: True if the load drives on, and False if it helps the brake.

    Reference: The gearmotor selection guides of Tsubaki and NORD.
    """
    time = makers_braking_time(
        torque, inertia=inertia, speed=speed, load_torque=load_torque, lowering=lowering
    )
    return _unless_endless(time, torque * speed / 2)


def torque_to_stop_in_time(
    time: Number,
    *,
    inertia: Number,
    speed: Number,
    load_torque: Number,
    lowering: Flag,
    delay: Number = 0.0,
) -> Computed:
    """Brake torque [N m] for which `makers_braking_time` is `time` [s].

    Negative where a lifted load stops sooner than that by its own weight.

    Args:
        time: From the command to standstill [s].
        inertia: Of all that moves, at the same shaft [kg m^2].
        speed: Of the shaft [rad/s], positive.
        load_torque: At the same shaft [N m].
        lowering: True if the load drives on, and False if it helps the brake.
        delay: From the command until the brake acts [s].

    Reference: The gearmotor selection guides of Tsubaki and NORD.
    """
    require_not_negative(inertia=inertia, speed=speed, load_torque=load_torque, delay=delay)
    require(time > delay, "time {:g} s must be longer than the delay, {:g} s", time, delay)
    return inertia * speed / (time - delay) + _driving(load_torque, lowering)


def torque_to_stop_in_distance(
    distance: Number,
    *,
    inertia: Number,
    speed: Number,
    radius: Number,
    load_torque: Number,
    lowering: Flag,
    delay: Number = 0.0,
) -> Computed:
    """Brake torque [N m] for which `makers_braking_distance` is `distance` [m].

    Negative where a lifted load stops sooner than that by its own weight.

    Args:
        distance: Of the hook, from the command to standstill [m].
        inertia: Of all that moves, at the same shaft [kg m^2].
        speed: Of the shaft [rad/s], positive.
        radius: Hook travel for each radian of the shaft [m]; see `reduced_radius`.
        load_torque: At the same shaft [N m].
        lowering: True if the load drives on, and False if it helps the brake.
        delay: From the command until the brake acts [s].

    Reference: The gearmotor selection guides of Tsubaki and NORD.
    """
    require_positive(speed=speed, radius=radius)
    hook_speed = speed * radius
    require(
        distance > hook_speed * delay,
        "distance {:g} m must be longer than the {:g} m travelled during the delay",
        distance,
        hook_speed * delay,
    )
    return torque_to_stop_in_time(
        2 * distance / hook_speed - delay,
        inertia=inertia,
        speed=speed,
        load_torque=load_torque,
        lowering=lowering,
        delay=delay,
    )


def _driving(load_torque: Number, lowering: Flag) -> Computed:
    return load_torque * select(lowering, 1.0, -1.0)


def _unless_endless(time: Number, rate: Number) -> Computed:
    """time x rate, but inf for an endless stop even where the rate is zero."""
    return time * select(time < math.inf, rate, 1.0)
