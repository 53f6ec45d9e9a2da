"""A file for HDF5 to write through. HDF5 crashes the process if a write fails or is interrupted."""

import contextlib
import io
import signal
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any


@contextlib.contextmanager
def safe_file(path: Path) -> Iterator[Any]:
    """An open file whose errors, and Ctrl-C, are raised only when the block is over."""
    with _interrupt_held_back(), path.open("w+b", buffering=0) as disk:
        file = _SpillingFile(disk)
        yield file
    if file.failure is not None:
        raise file.failure


class _SpillingFile:
    """After a failure it goes on in memory, so that HDF5 can still read what it wrote."""

    def __init__(self, disk: Any) -> None:
        self._file = disk
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

    def write(self, data: Any) -> int:
        rest = whole = memoryview(data).cast("B")
        while rest:
            rest = rest[self._attempt("write", rest) :]
        return len(whole)

    def truncate(self, size: int) -> int:
        return self._attempt("truncate", size)

    def _attempt(self, method: str, argument: Any) -> int:
        try:
            return getattr(self._file, method)(argument)
        except OSError as error:
            self.failure = error.with_traceback(None)
        position = self._file.tell()
        self._file.seek(0)
        self._file = io.BytesIO(self._file.read())
        self._file.seek(position)
        return getattr(self._file, method)(argument)


@contextlib.contextmanager
def _interrupt_held_back() -> Iterator[None]:
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield  # no interrupt is raised here
        return
    received = []
    signal.signal(signal.SIGINT, lambda *arguments: received.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if received:
        handler(*received[0])
