"""A result as plain data: what tables, plots, reports and files are made from."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import NDArray

from dynsim.errors import InputError
from dynsim.output.figures import ResultSummary
from dynsim.scenario.loading import Scenario
from dynsim.sections.fields import Absent, suggestion
from dynsim.text.reading import printable
from dynsim.version import __version__


class Series(NamedTuple):
    """An array in SI. Each dimension is named after the series that is its axis."""

    values: NDArray[Any]
    units: str
    description: str
    dimensions: tuple[str, ...] = ("time",)


class Event(NamedTuple):
    time: float
    kind: str
    part: str
    direction: float  # of a slip, or the flank in contact; else 0

    @property
    def whole(self) -> str:
        """The part; for a section of a rope or a string, the whole of that."""
        return re.sub(r" section \d+$", "", self.part)


@dataclass(eq=False, repr=False)
class ResultData:
    kind: str
    summary: ResultSummary
    series: dict[str, Series]
    events: list[Event] = field(default_factory=list)
    scenario: Scenario | Absent = None
    version: str = __version__  # of the program that made it
    edited_file: str = ""  # the file that it came from, if another program has written to that
    # The fields of a result that is no plain summary, such as a check; see records.py.
    record: dict[str, object] = field(default_factory=dict)

    def __getitem__(self, name: str) -> NDArray[Any]:
        name = name.strip("/")
        if name not in self.series:
            raise KeyError(f"there is no array {name}; {suggestion(name, self.series)}")
        return self.series[name].values

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name.strip("/") in self.series

    def __iter__(self) -> Iterator[str]:
        return iter(self.series)

    @property
    def time(self) -> NDArray[Any]:
        """The instants [s] of the histories."""
        return self["time"]

    @property
    def title(self) -> str:
        return printable(self.scenario.name if self.scenario else "") or self.kind.capitalize()

    @contextlib.contextmanager
    def trusted(self) -> Iterator[None]:
        """In this block, a missing or odd value of an edited file counts as bad input."""
        try:
            yield
        except (LookupError, AttributeError, TypeError, ValueError, AssertionError) as error:
            if not self.edited_file or isinstance(error, InputError):
                raise
            raise InputError(
                f"{self.edited_file} was edited by another program, and its contents no longer fit "
                f"together ({printable(str(error))}); use the original file, or run again"
            ) from None
