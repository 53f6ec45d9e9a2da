"""A user's text: decoded from a file, and made safe to print."""

import codecs
import os
import re
import stat
import unicodedata

from dynsim.errors import InputError

MAX_TEXT_BYTES = 2_000_000

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
ZIP_SIGNATURE = b"PK\x03\x04"
_SIGNATURES = {
    ZIP_SIGNATURE: "a workbook or an archive; give a text file, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an old workbook or a document; save the sheet as .xlsx or CSV",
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
    return decoded(read_bytes(path, limit), printable(os.fspath(path)))


def read_bytes(path: str | os.PathLike[str], limit: int, may_be_zipped: bool = False) -> bytes:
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
        if data.startswith(signature) and not (may_be_zipped and signature == ZIP_SIGNATURE):
            raise InputError(f"{name} is {what}")
    if len(data) > limit:
        raise InputError(f"{name} is larger than the limit of {limit / 1e6:g} MB; shorten it")
    return data


def decoded(data: bytes, name: str) -> str:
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
