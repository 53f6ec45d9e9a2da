"""Quantities as users write them, converted to SI floats."""

import functools
import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any

from dynsim.errors import InputError
from dynsim.text.numerals import normalise, scan_number, split_number
from dynsim.text.reading import quoted
from dynsim.units.grammar import STANDARD_GRAVITY, UNITS, Reading, readings


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its SI unit, a typical value, and its name in a sentence."""

    si: str
    example: str
    noun: str


KINDS: dict[str, Kind] = {
    "length": Kind("m", "420 mm", "a length"),
    "area": Kind("m^2", "250 cm^2", "an area"),
    "mass": Kind("kg", "12.5 t", "a mass"),
    "time": Kind("s", "0.2 s", "a time"),
    "speed": Kind("m/s", "1.5 m/s", "a speed"),
    "acceleration": Kind("m/s^2", "9.81 m/s^2", "an acceleration"),
    "angle": Kind("rad", "70 deg", "an angle"),
    "angular_speed": Kind("rad/s", "710 rpm", "a shaft speed"),
    "force": Kind("N", "50 kN", "a force"),
    "torque": Kind("N*m", "373 N*m", "a torque"),
    "inertia": Kind("kg*m^2", "0.72 kg*m^2", "a moment of inertia"),
    "flywheel_moment": Kind("kg*m^2", "2.9 kgf*m^2", "a flywheel moment GD^2"),
    "stiffness": Kind("N/m", "4 MN/m", "a stiffness"),
    "damping": Kind("N*s/m", "9 kN*s/m", "a damping coefficient"),
    "torsional_stiffness": Kind("N*m/rad", "20 kN*m/rad", "a torsional stiffness"),
    "torsional_damping": Kind("N*m*s/rad", "4 N*m*s/rad", "a torsional damping coefficient"),
    "pressure": Kind("Pa", "0.6 MPa", "a pressure"),
    "temperature": Kind("K", "20 degC", "a temperature"),
    # Not plain "K": what is shown in °C must know whether to take 273.15 off.
    "temperature_difference": Kind("delta_K", "50 K", "a temperature difference"),
    "per_temperature": Kind("1/K", "0.001 1/K", "a change per degree"),
    "mass_per_length": Kind("kg/m", "3.4 kg/m", "a mass per length"),
    "density": Kind("kg/m^3", "7850 kg/m^3", "a density"),
    "conductivity": Kind("W/(m*K)", "45 W/(m*K)", "a thermal conductivity"),
    "specific_heat": Kind("J/(kg*K)", "470 J/(kg*K)", "a specific heat"),
    "heat_transfer": Kind("W/(m^2*K)", "30 W/(m^2*K)", "a heat transfer coefficient"),
    "heat_capacity": Kind("J/K", "12 kJ/K", "a heat capacity"),
    "energy": Kind("J", "2 MJ", "an energy"),
    "power": Kind("W", "22 kW", "a power"),
    "slowness": Kind("s/m", "0.02 s/m", "a change per unit of speed"),
    "wear_rate": Kind("m^3/J", "0.1 cm^3/MJ", "a worn volume per energy"),
    "frequency": Kind("Hz", "50 Hz", "a frequency"),
    "torque_gradient": Kind("N*m/m", "40 kN*m/m", "a torque per length"),
    "torque_impulse": Kind("N*m*s", "2 kN*m*s", "a torque impulse"),
    "impulse": Kind("N*s", "15 N*s", "an impulse"),
    "number": Kind("1", "0.85", "a plain number"),
}

# Absolute temperature: (scale, offset).
_THERMOMETERS: dict[Reading, tuple[float, float]] = {
    (("K", 1),): (1.0, 0.0),
    (("degC", 1),): (1.0, 273.15),
    (("degF", 1),): (5 / 9, 459.67 * 5 / 9),
}
_TIMES_GRAVITY: Reading = (("m", 1), ("s", -2))
_OVER_GRAVITY: Reading = (("m", -1), ("s", 2))
_MASSES = {"g", "kg", "t", "lb", "klb"}
_FORCES = {"N", "daN", "kN", "MN", "kgf", "tf", "lbf", "kip"}


def is_pint_quantity(value: object) -> bool:
    """Of any unit registry."""
    return hasattr(value, "magnitude") and hasattr(value, "to_base_units")


def pint_in_si(quantity: Any) -> tuple[Any, str]:
    """Its number or array, and its unit. Its own registry converts it, as only that knows it."""
    base = quantity.to_base_units()
    symbols = (format(type(quantity)(1, name).units, "~") for name, _ in base.unit_items())
    powers = zip(symbols, (power for _, power in base.unit_items()), strict=True)
    return base.magnitude, "*".join(
        f"{name}^{power:g}".removesuffix("^1") for name, power in powers
    )


def pint_as_text(quantity: Any) -> Any:
    """Text with a unit, or a list of such for an array."""
    if getattr(quantity.magnitude, "ndim", 0):
        return [pint_as_text(item) for item in quantity]
    number, unit = pint_in_si(quantity)
    return f"{float(number)!r} {unit}".strip()


def parse_quantity(value: object, kind: str) -> float:
    """`value`, such as "12.5 t", in the SI unit of `kind`. Only a "number" may be bare."""
    if is_pint_quantity(value):
        value = pint_as_text(value)
    if isinstance(value, str):
        return _parse_text(value, kind)
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(wanted(kind))
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"the value must be finite; {wanted(kind)}")
    scale, offset = unit_scale("", kind)
    return number * scale + offset


@functools.lru_cache(maxsize=1024)
def unit_scale(unit: str, kind: str) -> tuple[float, float]:
    """(scale, offset) such that a value in `unit` is `value * scale + offset` in SI."""
    if unit == KINDS[kind].si or (kind == "number" and not unit):
        return 1.0, 0.0
    if not unit.strip():
        raise InputError(f"the unit is missing; {wanted(kind)}")
    try:
        candidates = readings(unit)
    except InputError as error:
        raise InputError(f"{error}; {wanted(kind)}") from None
    if cause := _trap(unit, candidates, kind):
        raise InputError(cause)
    fits = {fit for reading in candidates if (fit := _fit(reading, kind))}
    if not fits:
        raise InputError(f"{_misfit(unit, candidates, kind)}; {wanted(kind)}")
    if len(fits) > 1:
        raise InputError(
            f"{quoted(unit)} is ambiguous: letter case matters (m is milli, M is mega, "
            "as in mN, MN and MPa), and so do brackets after a slash"
        )
    return fits.pop()


def kinds_of(unit: str) -> list[str]:
    """The kinds that `unit` fits, in the order of `KINDS`. No unit at all fits "number"."""
    fitting = []
    for kind in KINDS:
        try:
            unit_scale(unit, kind)
        except InputError:
            continue
        fitting.append(kind)
    return fitting


@functools.lru_cache(maxsize=4096)
def _parse_text(text: str, kind: str) -> float:
    if scan_number(text) is None:
        raise InputError(wanted(kind))
    number, unit = split_number(text)
    if unit.startswith("/") and normalise(text).endswith("1" + unit):
        raise InputError(
            f"the last 1 is ambiguous: it may be a digit or part of {quoted('1' + unit)}; "
            "put a space between the number and the unit"
        )
    scale, offset = unit_scale(unit, kind)
    try:
        # Rounding once makes "350 mm" the very same float as "0.35 m".
        return float(Fraction(repr(number)) * Fraction(repr(scale)) + Fraction(repr(offset)))
    except OverflowError:
        raise InputError(f"the value is too large; {wanted(kind)}") from None


def wanted(kind: str) -> str:
    """The remedy for a value that is not of this kind."""
    example = KINDS[kind].example
    return f"give {KINDS[kind].noun}, such as {example if kind == 'number' else quoted(example)}"


@functools.cache
def _registry() -> Any:
    import pint  # slow to import, and SI spellings never need it

    registry: Any = pint.UnitRegistry(None, non_int_type=Fraction)
    for name, (definition, _) in UNITS.items():
        registry.define(f"{name} = {definition}")
    return registry


@functools.lru_cache(maxsize=4096)
def _reduce(reading: Reading) -> tuple[float, Any]:
    """The size of a unit in base units, and those base units."""
    registry = _registry()
    quantity = registry.Quantity(Fraction(1))
    for name, power in reading:
        quantity = quantity * registry.Quantity(Fraction(1), name) ** power
    root = quantity.to_root_units()
    return float(root.magnitude), root.units


def _scale(reading: Reading, kind: str) -> float | None:
    """The size of a unit in SI, if it has the dimension of `kind`."""
    size, base = _reduce(reading)
    return size if base == _reduce(readings(KINDS[kind].si)[0])[1] else None


def _fit(reading: Reading, kind: str) -> tuple[float, float] | None:
    if kind == "temperature":
        return _THERMOMETERS.get(reading)
    if kind == "acceleration" and reading == (("g", 1),):
        return STANDARD_GRAVITY, 0.0
    if kind == "angular_speed" and reading == (("min", -1),):  # as on a motor's rating plate
        reading = (("rpm", 1),)
    scale = _scale(reading, kind)
    if scale is None and kind == "flywheel_moment":
        weight = _scale(reading + _OVER_GRAVITY, kind)
        scale = None if weight is None else weight / STANDARD_GRAVITY
    return None if scale is None else (scale, 0.0)


def _trap(unit: str, candidates: tuple[Reading, ...], kind: str) -> str:
    """Why a unit that people do write for this kind has two meanings; "" if it has not."""
    names = {name for reading in candidates for name, _ in reading}
    if kind == "angular_speed" and any(_scale(r, "frequency") == 1 for r in candidates):
        return (
            f"{quoted(unit)} is ambiguous for a shaft speed: a frequency may count turns or "
            "radians; write rpm, rev/s or rad/s"
        )
    if kind == "flywheel_moment" and names & {"lb", "lbf"}:
        return (
            f"{quoted(unit)} is ambiguous for GD^2: catalogues in pounds list WK^2, which is the "
            "inertia itself; give it as an inertia in lb*ft^2"
        )
    if kind == "time" and unit.strip(". ").lower() == "год":
        return '"год" is ambiguous: an hour in Ukrainian, a year in Russian; write h'
    return ""


def _misfit(unit: str, candidates: tuple[Reading, ...], kind: str) -> str:
    """What a unit of the wrong dimension is instead."""
    shown = quoted(unit)
    for reading in candidates:
        names = {name for name, _ in reading}
        if names & _MASSES and _scale(reading + _TIMES_GRAVITY, kind):
            return f"{shown} has a mass where a force is needed (its weight is kgf, tf or lbf)"
        if names & _FORCES and _scale(reading + _OVER_GRAVITY, kind):
            if kind == "inertia":
                return f"{shown} is a unit of the flywheel moment GD^2, which is 4 x the inertia"
            return f"{shown} has a force where a mass is needed (kg, t or lb)"
    for other, description in KINDS.items():
        if other != kind and _fit(candidates[0], other):
            return f"{shown} is a unit of {description.noun.split(' ', 1)[1]}"
    return f"{shown} has the wrong dimension"
