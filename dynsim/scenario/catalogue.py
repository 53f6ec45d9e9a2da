"""Catalogues: named brakes, motors and ropes, each with the keys that it gives and its source."""

import functools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from dynsim.errors import InputError
from dynsim.sections.fields import suggestion
from dynsim.text.reading import printable, quoted, read_text
from dynsim.text.toml import parse_toml

FOLDER = Path(__file__).parent / "catalogues"
SECTIONS = ("brakes", "motor", "rope")  # of a scenario, and of a catalogue's file
ROPE_CLASSES = "construction"
MAX_CATALOGUES = 20
_TO_LATIN = str.maketrans("абвгдезиклмнопрстуфх", "abvgdeziklmnoprstufh")
Keys = dict[str, object]


@dataclass(frozen=True)
class Entry:
    section: str
    name: str
    source: str
    keys: Keys
    about: str = ""
    unverified: tuple[str, ...] = ()  # keys whose values were not seen in a source
    estimated: tuple[str, ...] = ()  # keys whose values were worked out, or taken from a like part
    ac: Keys = field(default_factory=dict)  # what changes if a magnet is switched on the AC side

    def switched(self, side: object) -> "Entry":
        """With the keys and marks for that side. The slower side is the default."""
        if not self.ac or str(side).strip().casefold() == "dc":
            return self
        own = _entry(self.section, self.name, {"source": self.source, **self.ac})
        marks = self.unverified + own.unverified, self.estimated + own.estimated
        return Entry(self.section, self.name, self.source, self.keys | own.keys, self.about, *marks)

    def mark(self, key: str) -> str:
        if key in self.unverified:
            return "unverified"
        return "estimated" if key in self.estimated else ""


def plain_name(name: str) -> str:
    """One spelling for "ТКГ-300", "TKG 300" and "tkg300"."""
    return re.sub(r"[\W_]", "", name[:200].casefold().translate(_TO_LATIN))


def entries(section: str, files: Iterable[str] = ()) -> list[Entry]:
    """Those of the user's files come first."""
    own = [entry for file in files for entry in read_catalogue(file) if entry.section == section]
    return [*own, *_bundled(section)]


def find(section: str, name: str, files: Iterable[str] = ()) -> Entry:
    """A name may leave out the maker, which is its first word."""
    known, wanted = entries(section, files), plain_name(name)
    for spell in (str, lambda full: full.partition(" ")[2]):
        if found := [each for each in known if wanted and plain_name(spell(each.name)) == wanted]:
            return found[0]
    # A near name is another size, so none is singled out.
    start = re.match(r"\D*", wanted)
    series = [
        each.name for each in known if start and start[0] and start[0] in plain_name(each.name)
    ]
    listed = f"; this series has {', '.join(series[:30])}" if series else ""
    raise InputError(f"there is no such entry{printable(listed)} (see `dynsim catalogue`)")


@functools.cache
def _bundled(section: str) -> list[Entry]:
    path = FOLDER / f"{section}.toml"
    return read_catalogue(str(path), (section,)) if path.exists() else []


def read_catalogue(path: str, sections: tuple[str, ...] = SECTIONS) -> list[Entry]:
    found = []
    for section, named in parse_toml(read_text(path), path).items():
        place = f"{printable(path)}: [{printable(section)}]"
        if section not in sections:
            raise InputError(f"{place} is not part of a catalogue; {suggestion(section, sections)}")
        if not isinstance(named, dict) or not all(isinstance(x, dict) for x in named.values()):
            raise InputError(f'{place} needs a name for each entry, as in [{section}."My 200"]')
        for name, data in named.items():
            try:
                found.append(_entry(section, name, data))
            except InputError as error:
                raise InputError(f"{printable(path)}: {quoted(name)} {error}") from None
    return found


def _entry(section: str, name: str, data: Mapping[str, object]) -> Entry:
    keys = dict(data)
    source, about, ac = keys.pop("source", ""), keys.pop("about", ""), keys.pop("ac", {})
    marks = [keys.pop(word, []) for word in ("unverified", "estimated")]
    if not (source and isinstance(source, str) and isinstance(about, str)):
        raise InputError('needs its source as text, such as source = "the maker\'s sheet of 2024"')
    if not isinstance(ac, dict):
        raise InputError('needs a table under ac, such as ac = { delay = "0.4 s" }')
    lists = []
    for mark in marks:
        names = [key for key in keys if key != "type"] if mark is True else mark or []
        if not isinstance(names, list) or not all(isinstance(x, str) and x in keys for x in names):
            raise InputError("may list only its own keys as unverified or estimated")
        lists.append(tuple(names))
    return Entry(section, name, source, keys, about, lists[0], lists[1], ac)
