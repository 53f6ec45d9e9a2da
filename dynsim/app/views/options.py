"""The options that several studies share."""

import re

from dynsim.app.request import Request
from dynsim.errors import InputError
from dynsim.scenario.reference import declaration
from dynsim.sections.fields import Spec
from dynsim.text.reading import quoted
from dynsim.units.parse import unit_of, unit_scale


def between(request: Request) -> tuple[str, str] | None:
    low, high = request.option("low"), request.option("high")
    if bool(low) != bool(high):
        raise InputError("Give both ends of the search, or neither.")
    return (low, high) if low else None


def number_spec(key: str) -> Spec:
    """Only a number may be varied from the page: a table's value could name a file."""
    declared = declaration(key)
    if declared is None or declared.spec is None or declared.spec.form in ("list", "table"):
        raise InputError(f"{quoted(key)} is not the key of a number; choose one such as load.mass.")
    return declared.spec


def as_typed(value: float, key: str, before: object) -> str:
    """An SI value for a field, in the unit that the field had."""
    spec = number_spec(key)
    if spec.kinds == ("number",):
        return _digits(value)
    unit = (unit_of(before) if isinstance(before, str) else "") or spec.unit
    scale, offset = unit_scale(unit, spec.kinds[0])
    return f"{_digits((value - offset) / scale)} {unit}"


def _digits(number: float) -> str:
    """Never with three decimals, where dynsim would warn that the point may mark thousands."""
    return re.sub(r"\.\d{3}$", r"\g<0>0", f"{number:.6g}")
