"""How a figure is declared. The declarations themselves are in figures.py."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar, cast

from dynsim.output.summary import Summary
from dynsim.sections.fields import Absent

# What a figure rests on, and so what it is worth if the load is not held:
#   static   it needs no stop
#   run      it is an extreme of the run
#   growing  the same, but it grows for as long as a lost load is followed
#   held     it is known, but a limit on it is met only if the load is held
#   rest     it has no meaning unless the load comes to rest
Basis = Literal["static", "run", "growing", "held", "rest"]
Entry = TypeVar("Entry")
Members = TypeVar("Members", bound="Declared")


@dataclass(frozen=True)
class FigureSpec:
    unit: str  # SI; "1" for a plain number, "" for anything else
    label: str
    meaning: str = ""
    more: str = ""  # for the manual only
    is_low_bad: bool = False
    twin: str = ""  # the conservative figure, which tells a worse truth that this one can hide
    basis: Basis = "run"
    table: str = ""  # the table of a stop's short text in which it stands, if any
    is_tile: bool = False  # the workbench shows it large
    form: Literal["", "share", "cycles"] = ""
    members: type["Declared"] | None = None  # of a group
    is_by_name: bool = False  # the group has such members for each brake, shaft or formula


class Declared(Summary):
    """A summary whose class declares its names, for editors and for all that shows them."""

    specs: ClassVar[dict[str, FigureSpec]] = {}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        own = {name: spec for name, spec in vars(cls).items() if isinstance(spec, FigureSpec)}
        for name in own:
            delattr(cls, name)  # an instance then gives the value
        inherited = (getattr(base, "specs", {}) for base in cls.__bases__)
        cls.specs = {name: spec for specs in inherited for name, spec in specs.items()} | own


class Named(Summary, Generic[Entry]):
    """Entries under names that the scenario chooses, such as those of its brakes."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Entry: ...

        def __getitem__(self, key: str) -> Entry: ...


# To a type checker, each of these gives the value that a summary holds under the name.
def number(unit: str, label: str, meaning: str = "", **more: Any) -> float | Absent:
    """It is None where there is none, as for a runaway's stop time."""
    return cast(float, FigureSpec(unit, label, meaning, **more))


def entry(kind: type[Entry], unit: str, label: str, meaning: str = "", **more: Any) -> Entry:
    return cast(Entry, FigureSpec(unit, label, meaning, **more))


def count(label: str, meaning: str = "") -> int:
    return entry(int, "1", label, meaning)


def group(members: type[Members], label: str, meaning: str = "") -> Members:
    return entry(members, "", label, meaning, members=members)


def by_name(members: type[Members], label: str) -> Named[Members]:
    return cast(Named[Members], FigureSpec("", label, members=members, is_by_name=True))


def declared(kind: type[Declared], prefix: str = "") -> Iterator[tuple[str, FigureSpec]]:
    """Every dotted key of a summary's class. A `*` stands for a name."""
    for name, spec in kind.specs.items():
        if spec.members is None or spec.meaning:
            yield prefix + name, spec
        if spec.members is not None:
            yield from declared(spec.members, prefix + name + (".*." if spec.is_by_name else "."))


@functools.lru_cache(4096)
def find(kind: type[Declared], key: str) -> FigureSpec | None:
    """What lies inside a figure, as in a mapping, has that figure's declaration."""
    name, _, rest = key.partition(".")
    spec = kind.specs.get(name)
    if spec is not None and spec.is_by_name:
        rest = rest.partition(".")[2]
    return find(spec.members, rest) if spec and spec.members and rest else spec
