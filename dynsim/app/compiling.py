"""Whether the kernels are being compiled, so that the page can say why it waits."""

import time

from numba.core import event

from dynsim.kernels.jit.decorators import compile_wait

_PAUSE = 1.0  # s; a shorter gap between two functions is part of one compile


class _Compiles(event.Listener):
    depth = done = 0
    ended = -_PAUSE

    def on_start(self, compilation: object) -> None:
        self.depth += 1

    def on_end(self, compilation: object) -> None:
        self.depth, self.done, self.ended = self.depth - 1, self.done + 1, time.monotonic()


_COMPILES = _Compiles()
event.register("numba:compile", _COMPILES)


def compiling_words() -> str:
    """Nothing, unless a compile is under way."""
    if not _COMPILES.depth and time.monotonic() > _COMPILES.ended + _PAUSE:
        return ""
    return f"Compiling the solver, {compile_wait()}. Functions done: {_COMPILES.done}"
