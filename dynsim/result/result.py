"""What a simulation or a study leaves."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import NDArray

from dynsim.output.csv import export_csv
from dynsim.output.overview import as_html
from dynsim.output.summary import Summary
from dynsim.scenario.loading import Scenario
from dynsim.sections.fields import suggestion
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


@dataclass(eq=False, repr=False)
class Result:
    """A summary, arrays by name (`result["load/speed"]`), and the log of events.

    `kind` is "stop" or "chain", whose main axis is "time"; "duty", by "stop"; "sweep", by "case";
    or "modes".
    """

    kind: str
    summary: Summary
    series: dict[str, Series]
    events: list[Event] = field(default_factory=list)
    scenario: Scenario | None = None
    version: str = __version__  # of the program that made it

    def __getitem__(self, name: str) -> NDArray[Any]:
        name = name.strip("/")
        if name not in self.series:
            raise KeyError(f"there is no array {name}; {suggestion(name, self.series)}")
        return self.series[name].values

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name.strip("/") in self.series

    def __iter__(self) -> Iterator[str]:
        return iter(self.series)

    def __repr__(self) -> str:
        title = self.scenario.name if self.scenario else ""
        return f"<Result of a {self.kind} {title!r}: {len(self.series)} arrays>"

    def _repr_html_(self) -> str:
        return as_html(self, "technical")

    @property
    def time(self) -> NDArray[Any]:
        return self["time"]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an HDF5 file. An earlier file stays whole until the new one is."""
        from dynsim.output.hdf5 import save_result

        save_result(self, path)

    def to_csv(
        self,
        path: str | os.PathLike[str],
        table: str | None = None,
        *,
        units: str = "si",
        decimal_comma: bool = False,
    ) -> None:
        """Write one table, with units in its header; by default the histories, cases or stops.

        `table` may be "summary", "events", another axis such as "brakes/main/pad", or an array
        over three axes such as "brakes/main/pad_torque". `decimal_comma` writes 0,5;1,2 in place
        of 0.5,1.2, as a spreadsheet set to Russian, Ukrainian or German expects.
        """
        export_csv(self, path, table, units, decimal_comma)
