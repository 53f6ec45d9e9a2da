"""The kinds of result. Each has a module in pages/, and an entry here."""

import importlib
import pkgutil
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, cast

from dynsim.output.check import ChecksData, as_data
from dynsim.output.csv import Columns, columns_of
from dynsim.output.declaring import Declared
from dynsim.output.figures import ComparisonData, RatingData, ResultSummary
from dynsim.output.pads import PadsData
from dynsim.render.page import Block
from dynsim.verdict import Verdict

if TYPE_CHECKING:
    from dynsim.output.fit import FitData
    from dynsim.output.sizing import SizingData
    from dynsim.output.solution import SolutionData


class Layout(Protocol):
    """A module of pages/. Each takes the data of its own kind."""

    def verdict(self, data: Any, /) -> Verdict: ...

    def blocks(self, data: Any, units: str, is_full: bool, /) -> Iterator[Block]: ...


class ResultKind(NamedTuple):
    title: str
    module: str  # in pages/
    axis: str = "time"  # of its main table
    names: type[Declared] = ResultSummary  # if another, its page is made from the summary alone
    declared: str = ""  # in output/: the dataclass that its page is made from, if any
    table: Callable[[Any], Columns] | None = None  # the main table of such a dataclass

    @property
    def layout(self) -> Layout:
        """Loaded only now, since a command shows one kind of result."""
        return cast(Layout, importlib.import_module(f"dynsim.pages.{self.module}"))

    @property
    def record(self) -> type | None:
        return pkgutil.resolve_name(f"dynsim.output.{self.declared}") if self.declared else None


def _checks(checks: ChecksData) -> Columns:
    judged = "label", "status", "value", "bound", "limit", "unit", "margin"
    return columns_of(as_data(checks.rows), *judged, "case", "source", "note")


def _ranges(found: "SizingData") -> Columns:
    if found.models or found.rejected:
        rows = [
            vars(each) | {"limit": "; ".join(row.label for row in each.limits)}
            for each in (*found.models, *found.rejected)
        ]
        torques = dict.fromkeys(("torque", "least_torque", "rating"), found.unit)
        return columns_of(rows, "model", "status", "limit", "note", **torques)
    return columns_of([vars(each) for each in found.ranges], low=found.unit, high=found.unit)


def _tried(found: "SolutionData") -> Columns:
    rows = [{"value": value, "figure": figure} for value, figure in found.tried]
    return columns_of(rows, value=found.unit, figure=found.quantity_unit)


def _estimates(found: "FitData") -> Columns:
    rows = [vars(each) for each in found.estimates.values()]
    return columns_of(rows, "key", "start", "value", "low", "high", "unit")


def _of_pads(found: PadsData) -> Columns:
    from dynsim.pages.pad_tables import pad_columns_of

    return pad_columns_of(found)


KINDS = {
    "stop": ResultKind("Stop", "stop"),
    "chain": ResultKind("Chain", "every_figure"),
    "duty": ResultKind("Duty cycle", "duty", "stop"),
    "life": ResultKind("Life", "life", "cycle"),
    "sweep": ResultKind("Sweep", "sweep", "case"),
    "envelope": ResultKind("Safe speeds", "envelope", "position"),
    "modes": ResultKind("Natural modes", "modes"),
    "comparison": ResultKind("Comparison", "compare", names=ComparisonData),
    "rating": ResultKind("Rating", "rating", names=RatingData),
    "checks": ResultKind("Checks", "check", declared="check:ChecksData", table=_checks),
    "sizing": ResultKind("Sizing", "sizing", declared="sizing:SizingData", table=_ranges),
    "solution": ResultKind("Solution", "solution", declared="solution:SolutionData", table=_tried),
    "fit": ResultKind("Fit", "fit", declared="fit:FitData", table=_estimates),
    "pads": ResultKind("Pads", "pads", declared="pads:PadsData", table=_of_pads),
}


def kind_named(name: str) -> ResultKind:
    """A kind from a later version can still be shown and exported."""
    return KINDS.get(name) or ResultKind(name.capitalize(), "every_figure")
