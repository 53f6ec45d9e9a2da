"""A user's text: decoded from a file, parsed as TOML, and made safe to print."""

import codecs
import os
import re
import stat
import tomllib
import unicodedata
from typing import Any

from dynsim.errors import InputError
from dynsim.text.numerals import split_number

MAX_TEXT_BYTES = 2_000_000

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a workbook or an archive; save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook or a document; save the sheet as CSV",
    b"\x89HDF": "an HDF5 file, such as a result; give a scenario or a CSV table",
    b"%PDF-": "a PDF document; give a scenario or a CSV table",
    b"{\\rtf": "a rich-text document; save it as plain text",
}
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def printable(text: str) -> str:
    """`text` on one line, with control, escape and direction characters spelled out."""
    if text.isprintable():
        return text
    return "".join(
        character
        if character.isprintable() or unicodedata.category(character) == "Zs"
        else character.encode("unicode_escape").decode("ascii")
        for character in text
    )


def quoted(text: str, limit: int = 60) -> str:
    """A user's text as a message shows it: printable, short, in quotes."""
    return f'"{printable(text[:limit])}{"..." if len(text) > limit else ""}"'


def read_text(path: str | os.PathLike[str], limit: int = MAX_TEXT_BYTES) -> str:
    """The text of a file of at most `limit` bytes, in any usual encoding, with \\n line ends."""
    name = printable(os.fspath(path))
    try:
        if stat.S_ISDIR(os.stat(path).st_mode):
            raise IsADirectoryError
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file; check the name and folder") from None
    except IsADirectoryError:
        raise InputError(f"{name} is a folder; give a file in it") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read: {getattr(error, 'strerror', error)}") from None
    for signature, what in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{name} is {what}")
    if len(data) > limit:
        raise InputError(f"{name} is larger than the limit of {limit / 1e6:g} MB; shorten it")
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        raise InputError(
            f"{name} is cut short or mixes encodings near byte {error.start}; save it as UTF-8"
        ) from None
    if _BINARY.search(text):
        raise InputError(f"{name} is not a text file; save it as plain text in UTF-8")
    # Marks also turn up inside files that were joined, and old loggers end with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return re.sub("\r\r?\n|\r", "\n", text)


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # In UTF-16, digits, spaces and Latin letters each have a zero byte, always on the same side.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > max(len(data) / 20, 10 * min(even, odd)):
        return data.decode("UTF-16-LE" if odd > even else "UTF-16-BE")
    try:
        return data.decode("UTF-8")
    except UnicodeDecodeError:
        lenient = data.decode("UTF-8", "replace")
        damaged = lenient.count("\ufffd")
        if len(re.findall("[^\x00-\x7f]", lenient)) > 3 * damaged:
            raise
    # Digits, signs, ° and · are the same in both Windows code pages. Cyrillic letters make whole
    # words; Western accents and the ² of m² sit against Latin letters.
    text = data.decode("cp1251", "replace")
    runs = re.findall("([A-Za-z]?)[\u0400-\u04ff]+([A-Za-z]?)", text)
    western = 2 * sum(1 for before, after in runs if before or after) > len(runs)
    return data.decode("cp1252", "replace") if western else text


# Strings and comments match first, so that nothing inside them is mended.
_TOML_PARTS = re.compile(
    r"""
    (?P<kept>\#[^\n]* | \"\"\"(?:\\.|[^\\])*?\"{3,5} | '''.*?'{3,5}
      | "(?:\\.|[^"\\\n])*" | '[^'\n]*')
    | ["“”„«](?P<double>[^"“”„«»\n]*)["“”»]
    | ['‘’‚](?P<single>[^'‘’‚\n]*)['‘’]
    | =[^\S\n]*(?P<number>[-+−–]?\d+(?:[^\S\n]\d{3})*(?:[.,]\d+)?(?:[eE][-+]?\d+)?)
      (?=[^\S\n]*(?:[\n\#}]|\Z|,[^\S\n]*[^\W\d]))
    | \[(?P<list>[-+\d,;\s]*)\]
    | (?P<space>[^\S\n\t ]|\u200b)
    """,
    re.VERBOSE | re.DOTALL,
)
# The parser's time and memory grow as the square of a dotted key's length.
_ENDLESS_KEY = re.compile(r"(?:\.[\w-]{1,64}){100}")
_ASSIGNMENT = re.compile(r"\s*([^=#]+?)\s*=\s*([^#]*?)\s*(?:#.*)?")


def parse_toml(text: str, source: str) -> dict[str, Any]:
    """`text` as TOML, forgiving what has one meaning only. `source` names it in messages."""
    source = printable(source)

    def mend(match: re.Match[str]) -> str:
        try:
            return _mend(match)
        except InputError as error:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"{_place(source, text, line)}: {error}") from None

    if _ENDLESS_KEY.search(text):
        raise InputError(f"{source}: a key is nested too deeply; see `dynsim keys`")
    mended = _TOML_PARTS.sub(mend, text)
    try:
        return tomllib.loads(mended)
    except tomllib.TOMLDecodeError as error:
        reason, _, where = str(error).rpartition(" (at ")
        found = re.match(r"line (\d+)", where)
        line = int(found[1]) if found else mended.rstrip().count("\n") + 1
        remedy = _remedy(mended.split("\n")[line - 1][:500], reason)
        raise InputError(f"{_place(source, text, line)}: {printable(remedy)}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{source}: a value is nested too deeply or has too many digits") from None


def _place(source: str, text: str, line: int) -> str:
    content = text.split("\n")[line - 1].strip()
    return f"{source}, line {line}: {quoted(content)[1:-1]}"


def _mend(match: re.Match[str]) -> str:
    if match["double"] is not None:
        return f'"{match["double"]}"'
    if match["single"] is not None:
        return f"'{match['single']}'"
    if match["space"]:
        return " "
    if number := match["number"]:
        if re.fullmatch(r"[-+.\deE]+", number):
            return f"= {number}"
        value, rest = split_number(number)
        if not rest:
            return f"= {value if re.search('[.,eE]', number) else int(value)}"
    if match["list"]:
        # [0,35, 0,4] is valid TOML, but for four whole numbers.
        items = re.split(r",\s+|;\s*", match["list"].strip().rstrip(","))
        commas = [item.count(",") for item in items]
        if len(items) > 1 and max(commas) == 1:
            raise InputError(
                "the commas in this list are ambiguous; write decimals with a point, and a "
                "space after each comma that separates: [0.35, 0.4]"
            )
        return re.sub(r"[^\S\n]", " ", match[0])
    return match[0]


def _remedy(line: str, reason: str) -> str:
    """What to do about the line at which the TOML parser stopped."""
    if re.search("overwrite|twice|redefine|Duplicate", reason):
        return "this is given twice; keep one"
    if re.search(r"Unescaped|hex value|Unicode scalar", reason):
        return "a backslash in double quotes starts an escape; write / or use single quotes"
    if line.lstrip().startswith(("//", ";")):
        return "start a comment with #"
    if line.lstrip().startswith("```"):
        return "remove the lines of backquotes, which only mark a sample on a page"
    assignment = _ASSIGNMENT.fullmatch(line)
    key = assignment[1] if assignment else line.partition("#")[0].strip()
    if not key.isascii() and '"' not in key and (assignment or key.startswith("[")):
        return 'put a name that is not in Latin letters in quotes, as in [brakes."основной"]'
    if assignment is None:
        if re.match(r"\s*[^\W\d]", line):
            return "write key = value, or start a comment with #"
        return f"{reason}; check the brackets, quotes and commas here and just above"
    value = assignment[2]
    if not re.fullmatch(r"""[\w.\-"' ]+""", key) or re.search(r"^\w+ \w", key):
        return "a key is one word, with _ in place of spaces"
    if not value:
        return "the value is missing; give one, or remove the line"
    if value.lower() in ("true", "false"):
        return f"write {value.lower()} in small letters"
    if re.fullmatch(r"[-+]?[\d.,]+", value):
        return "write one number, such as 0.5 or 12, with no stray zero, point or comma"
    if value[0] not in "\"'[{" and '"' not in value:
        return f"put the value in quotes: {key} = {quoted(value)}"
    if value[0] in "[{":
        return f"{reason}; put each value with a unit in quotes, and commas between values"
    return "the value needs one pair of quotes, with nothing after it but a # comment"
