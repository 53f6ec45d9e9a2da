"""Numbers as people type them: decimal commas, grouped thousands, powers of ten."""

import math
import re
import unicodedata
from typing import NamedTuple

from dynsim.errors import InputError

MAX_LENGTH = 200

_LOOKALIKES = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒", "-"),
        **dict.fromkeys("º˚", "°"),
        **dict.fromkeys("·⋅∙•×∗", "*"),
        **dict.fromkeys("⁄∕", "/"),
        **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff"),
        "’": "'",
    }
)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_NUMBER = re.compile(
    r"""
    (?P<sign>[+-]?)\ ?
    (?P<digits>
        (?P<spaced>[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?)
      | (?P<commas>[1-9]\d{0,2}(?:(?:,\d{3})+\.\d+|(?:,\d{3}){2,}(?!\d)))
      | (?P<points>[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,}(?!\d)))
      | \d+(?:_\d{3})*(?:\.\d*|,\d+)?
      | [.,]\d+
    )
    (?:[eEеЕ](?P<exponent>[+-]?\d+) | \ ?[*xх]\ ?10\^(?P<power>[+-]?\d+))?
    \ ?(?P<rest>.*)
    """,
    re.VERBOSE | re.ASCII,
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class Numeral(NamedTuple):
    """A number as it was written, and the text after it."""

    value: float  # with `mark` read as the decimal mark
    rest: str
    mark: str  # the decimal mark that it shows or implies; "" for none
    grouped: bool  # the other mark separates its thousands, as in 1,250.5
    doubtful: bool  # `mark` could separate thousands instead, as in 1,250


def normalise(text: str) -> str:
    """One spelling for each sign, superscript and kind of space."""
    if not text.isascii():
        # Superscripts go first, or Unicode folding would turn 10⁵ into 105.
        text = _SUPERSCRIPT.sub(r"^\g<0>", text.translate(_LOOKALIKES))
        # The space keeps 1½ from becoming 11/2.
        text = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text)
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.split())


def scan_number(text: str) -> Numeral | None:
    """The number that `text` starts with, if there is one."""
    match = _NUMBER.fullmatch(normalise(text)) if len(text) <= MAX_LENGTH else None
    if match is None:
        return None
    digits = match["digits"]
    exponent = match["exponent"] or match["power"]
    doubtful = not exponent and bool(_EITHER_WAY.fullmatch(digits))
    if match["commas"]:
        mark, digits = ".", digits.replace(",", "")
    elif match["points"]:
        mark, digits = ",", digits.replace(".", "")
    else:
        mark = "," if "," in digits else "." if "." in digits else ""
    digits = digits.replace(" ", "").replace("'", "").replace(",", ".")
    value = float(f"{match['sign']}{digits}e{exponent or 0}")
    return Numeral(value, match["rest"], mark, bool(match["commas"] or match["points"]), doubtful)


def without_mark(numeral: Numeral) -> float:
    """The value of a doubtful numeral whose mark separates thousands."""
    return float(round(numeral.value * 1000))


def doubt(numeral: Numeral) -> InputError:
    """The refusal of a doubtful numeral, with a safe spelling of each reading."""
    name = "comma" if numeral.mark == "," else "point"
    small = f"{numeral.value:g}" if numeral.mark == "," else f"{numeral.value:.4f}"
    return InputError(
        f"the {name} is ambiguous: it may mark decimals or thousands; "
        f"write {small} or {without_mark(numeral):.0f}"
    )


def split_number(text: str) -> tuple[float, str]:
    """The finite number that `text` starts with, and the rest. A lone point marks decimals."""
    numeral = scan_number(text)
    if numeral is None or not math.isfinite(numeral.value):
        raise InputError("a finite number is needed, such as 12.5")
    if numeral.doubtful and numeral.mark == ",":
        raise doubt(numeral)
    return numeral.value, numeral.rest
