"""The rows that the kernels write in a run. Their memory grows with the run."""

import contextlib
import copy
import math
import mmap
from collections.abc import Iterator

import numpy as np

from dynsim.errors import InputError
from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.packed import Packed

MAX_HISTORY_BYTES = 2e9
FIRST_BYTES = 2**25  # enough for most runs; pages that are never written cost nothing
GROWTH = 2
BLOCK_BYTES, LEAST_BLOCKS = 2**21, 16  # to free a smaller history in blocks would only cost time
SPARE_ROWS = 64  # for the events between the samples


def unwritten(*shape: int) -> Floats:
    """An array that takes memory only as it is written. numpy's large ones take 2 MB at a time."""
    if (size := 8 * math.prod(shape)) < 2 * BLOCK_BYTES:
        return np.empty(shape)
    return np.frombuffer(mmap.mmap(-1, size, access=mmap.ACCESS_COPY)).reshape(shape)


class History:
    """A row holds the time and then each column."""

    def __init__(self, packed: Packed) -> None:
        record = self.record = packed.record
        self.array = np.empty((0, len(packed.columns) + 1))
        self._row_bytes = 8 * (packed.kept_columns + 1)
        if packed.columns:
            limit, step = record["time_limit"], record["output_step"]
            # A run that is sure to be too long is refused before it starts.
            shortest = min(record["stop.settle_time"], limit) if record["stop.is_hoist"] else limit
            self._check(shortest / step)
            self.make_room(min(limit / step, FIRST_BYTES / self._row_bytes) + SPARE_ROWS)

    @property
    def rows(self) -> Floats:
        return self.array[: self.record["row_count"]]

    def make_room(self, wanted: float) -> None:
        if wanted <= len(self.array) or not self.record["column_count"]:
            return
        self._check(wanted)
        count = min(GROWTH * len(self.array), MAX_HISTORY_BYTES / self._row_bytes)
        old = copy.copy(self)  # so that Ctrl-C cannot leave the kernels an array that has shrunk
        self.array = np.empty((int(max(wanted, count)) + 1, old.array.shape[1]))
        self.record.set(row_capacity=len(self.array))
        for span in old.given_up():
            self.array[span] = old.array[span]

    def given_up(self) -> Iterator[slice]:
        """Spans of the rows, from the last. Each is freed after its turn, as it has been copied."""
        if self.rows.nbytes < LEAST_BLOCKS * BLOCK_BYTES:
            yield slice(len(self.rows))
            return
        width = self.array.shape[1]
        size = max(BLOCK_BYTES // (8 * width), 1)
        for end in range(len(self.rows), 0, -size):
            yield slice(start := max(end - size, 0), end)
            with contextlib.suppress(ValueError):  # a view of them is still in use
                self.array.resize((start, width))

    def _check(self, rows: float) -> None:
        if rows * self._row_bytes <= MAX_HISTORY_BYTES:
            return
        step, keys = self.record["output_step"], ("solver.output_step", "stop.time_limit")
        if not self.record["stop.is_hoist"]:
            keys = ("output_step", "duration")
        raise InputError(
            f"for histories the limit is {MAX_HISTORY_BYTES / 1e9:g} GB, which these reach after "
            f"{MAX_HISTORY_BYTES / self._row_bytes * step:.3g} s of the run; raise {keys[0]} "
            f"({step:g} s) or lower {keys[1]} ({self.record['time_limit']:g} s)"
        )
