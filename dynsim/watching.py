"""Lets a caller follow the stops that run under it, and end them by raising an error."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

Watcher = Callable[[float], object]  # is told the simulated time [s]
_WATCHERS: ContextVar[tuple[Watcher, ...]] = ContextVar("watchers", default=())


@contextlib.contextmanager
def watching(watcher: Watcher | None) -> Iterator[None]:
    """Any outer watcher is still told."""
    token = _WATCHERS.set((*_WATCHERS.get(), watcher) if watcher else _WATCHERS.get())
    try:
        yield
    finally:
        _WATCHERS.reset(token)


def tell_watcher(time: float) -> None:
    """A run calls this about twenty times a second."""
    for watcher in _WATCHERS.get():
        watcher(time)
