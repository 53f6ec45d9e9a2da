"""What every study's result can do."""

import contextlib
import os
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from dynsim.errors import InputError
from dynsim.output.text import Block, as_html
from dynsim.result.kinds import kind_named

if TYPE_CHECKING:
    from dynsim.plots.style import Figure


class Shown:
    kind: str

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, units: str = "technical"
    ) -> "Figure":
        """Returns the main figure, and saves it to `path` (.png, .svg or .pdf) if that is given.

        `units` is "si", "technical" or "oilfield".
        """
        from dynsim.plots.style import drawn

        if not (name := kind_named(self.kind).plot):
            raise InputError(f"there is no plot of a result of kind {self.kind!r}; upgrade dynsim")
        with self.trusted():
            return drawn(lambda: resolve_name(name)(self, units), path)

    def blocks(self, units: str = "technical") -> list[Block]:
        """Returns the lines and tables that the command prints."""
        with self.trusted():
            return list(kind_named(self.kind).blocks(self, units))

    def trusted(self) -> contextlib.AbstractContextManager[None]:
        return contextlib.nullcontext()

    def _repr_html_(self) -> str:
        return as_html(self.blocks())
