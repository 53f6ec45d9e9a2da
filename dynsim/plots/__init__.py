"""Pictures of a result, drawn from the result alone."""

import importlib
import os
from typing import Protocol

from dynsim.errors import InputError
from dynsim.plots.style import Figure, check_picture, save

__all__ = ["plot"]

_KINDS = ("stop", "chain", "duty", "sweep", "modes", "fit")


class _Drawable(Protocol):
    @property
    def kind(self) -> str: ...


def plot(
    result: _Drawable, path: str | os.PathLike[str] | None = None, *, units: str = "technical"
) -> Figure:
    """The main figure of a result or a fit, also saved to `path` (.png, .svg or .pdf) if given.

    `units` is "si", "technical" or "oilfield".
    """
    if result.kind not in _KINDS:
        raise InputError(f"there is no plot of a result of kind {result.kind!r}; upgrade dynsim")
    if path is not None:
        check_picture(path)
    module = importlib.import_module(f"dynsim.plots.{result.kind}")
    figure: Figure = getattr(module, f"plot_{result.kind}")(result, units)
    if path is not None:
        save(figure, path)
    return figure
