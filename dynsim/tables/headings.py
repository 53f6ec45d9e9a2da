"""A column's name and unit, from the cell above it."""

import re
from typing import NamedTuple

from dynsim.units.grammar import looks_like_unit

_NO_UNIT = ("", "-", "–", "—", "1")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_SQUARE = re.compile(r"([^\[]*)\[([^\[\]]*)\]")
_ROUND = re.compile(r"([^(]*(?:\([^()]*\)[^(]*)*?)\((.*)\)")
_TRAILING = re.compile(r"(.*)(?:,| / )(.*)")
_TIME_NAME = r"(?:t|time|timestamp|elapsed|elapsed.time|время|час)"
_TIME_UNITS = {
    "s": "s",
    "sec": "s",
    "seconds": "s",
    "ms": "ms",
    "us": "µs",
    "ns": "ns",
    "min": "min",
}
# Only endings with one meaning: "ms" may be m/s, "min" a minimum, and "n" a number.
_ENDINGS = {
    **{unit.lower(): unit for unit in ("m", "mm", "ft", "rpm", "fpm", "kN", "lbf", "kg", "degC")},
    **dict.fromkeys(("mps", "m_s"), "m/s"),
    **dict.fromkeys(("mps2", "m_s2", "ms2"), "m/s^2"),
    **dict.fromkeys(("nm", "n_m"), "N*m"),
    **dict.fromkeys(("knm", "kn_m"), "kN*m"),
    **{"m_min": "m/min", "ft_min": "ft/min", "rad_s": "rad/s"},
}


class Heading(NamedTuple):
    name: str
    unit: str
    remark: str = ""  # what the file says of the column elsewhere


def unit_in_name(name: str) -> str:
    """The unit that ends a name such as "time_ms"; "" if there is none."""
    name = name.lower()
    if match := re.fullmatch(rf"{_TIME_NAME}[_ ](\w+)", name):
        return _TIME_UNITS.get(match[1], "")
    if re.fullmatch(r".*acc.*_g", name):
        return "g"
    endings = [ending for ending in _ENDINGS if name.endswith(f"_{ending}")]
    return _ENDINGS[max(endings, key=len)] if endings else ""


def bare_unit(cell: str) -> str:
    if cell[:1] + cell[-1:] in ("[]", "()"):
        cell = cell[1:-1].strip()
    return "" if cell in _NO_UNIT else cell


def heading_of(cell: str) -> Heading:
    """Name and unit from "speed [m/s]", "speed (m/s)", "speed, m/s" or "speed / m/s"."""
    cell = " ".join(cell.translate(_WIDE_BRACKETS).split())
    for pattern in (_SQUARE, _ROUND, _TRAILING):
        if match := pattern.fullmatch(cell[:200]):
            name, unit = match[1].strip(" ,"), match[2].strip()
            if unit in _NO_UNIT and pattern is _SQUARE:
                return Heading(name, "")
            # Only square brackets always hold a unit: "friction (static)" is all name.
            if pattern is _SQUARE or (unit not in _NO_UNIT and looks_like_unit(unit)):
                return Heading(name, unit)
    return Heading(cell, "")
