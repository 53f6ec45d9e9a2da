"""Temperature rise of a brake in one stop, with no cooling."""

import math

from ._numbers import Computed, Number, require, require_not_negative, require_positive, select


def thermal_effusivity(conductivity: Number, density: Number, specific_heat: Number) -> Computed:
    """Effusivity [W s^0.5 / (m^2 K)] from values in W/(m K), kg/m^3 and J/(kg K).

    Args:
        conductivity: In W/(m K).
        density: In kg/m^3.
        specific_heat: In J/(kg K).

    Basis: sqrt(conductivity x density x specific_heat).
    """
    require_positive(conductivity=conductivity, density=density, specific_heat=specific_heat)
    return (conductivity * density * specific_heat) ** 0.5


def surface_temperature_rise(
    time: Number, flux: Number, stop_time: Number, effusivity: Number
) -> Computed:
    """Rise [K] of a thick rim's surface at `time` [s], during or after a stop.

    The flux into the rim falls linearly from `flux` [W/m^2] to zero at `stop_time` [s]; the rise
    peaks half way. Thick means deeper than the heat reaches, about 2 sqrt(diffusivity x time).

    Args:
        time: From the start of the stop [s].
        flux: Into the rim, at the start [W/m^2].
        stop_time: At which the flux has fallen to zero [s].
        effusivity: Of the rim [W s^0.5 / (m^2 K)].

    Basis: Duhamel's integral for a half-space under a falling flux.
    """
    require_not_negative(time=time, flux=flux)
    require_positive(stop_time=stop_time, effusivity=effusivity)
    # After the stop, an opposite ramp holds the flux at zero.
    after = select(time > stop_time, time - stop_time, 0.0)
    shape = time**0.5 - 2 * (time**1.5 - after**1.5) / (3 * stop_time)
    return 2 * flux / (effusivity * math.sqrt(math.pi)) * shape


def lining_heat_share(
    lining_effusivity: Number, rim_effusivity: Number, overlap: Number
) -> Computed:
    """Share of the friction heat that enters the lining, if both surfaces are equally hot.

    `overlap` is the lining's area over the area that it sweeps on the rim.

    Args:
        lining_effusivity: See `thermal_effusivity` [W s^0.5 / (m^2 K)].
        rim_effusivity: In the same unit.
        overlap: The lining's area over the area that it sweeps.

    Basis: Two half-spaces, which take up heat in the ratio of effusivity x area.
    """
    require_positive(lining_effusivity=lining_effusivity, rim_effusivity=rim_effusivity)
    require(
        (overlap > 0) & (overlap <= 1), "overlap must be above 0 and at most 1, got {:g}", overlap
    )
    return overlap * lining_effusivity / (overlap * lining_effusivity + rim_effusivity)


def bulk_temperature_rise(energy: Number, mass: Number, specific_heat: Number) -> Computed:
    """Rise [K] once `energy` [J] has spread through a mass [kg] of `specific_heat` [J/(kg K)].

    Args:
        energy: The heat [J].
        mass: That takes it up [kg].
        specific_heat: In J/(kg K).

    Basis: energy / (mass x specific_heat).
    """
    require_not_negative(energy=energy)
    require_positive(mass=mass, specific_heat=specific_heat)
    return energy / (mass * specific_heat)
