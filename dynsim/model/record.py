"""The kernels' machine record as Python sees it: fields by name, and numbers that vary by case."""

import functools
import mmap
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from dynsim.casewise import same_in_all_cases
from dynsim.errors import InputError
from dynsim.kernels.data.codes import THERMAL_NODES
from dynsim.kernels.data.machine import MACHINE, Machines
from dynsim.kernels.jit.dtypes import Floats


def _leaves(dtype: Any, prefix: str = "", start: int = 0) -> dict[str, tuple[int, bool]]:
    """Byte offset of each number in a record, by dotted name, and whether it is a float."""
    leaves = {}
    for name, (kind, offset) in dtype.fields.items():
        if kind.fields:
            leaves.update(_leaves(kind, f"{prefix}{name}.", start + offset))
        elif not kind.shape:
            leaves[prefix + name] = start + offset, kind == np.float64
        elif kind.base == np.float64 and kind.itemsize <= 8 * THERMAL_NODES:
            for index in range(kind.shape[0]):
                leaves[f"{prefix}{name}.{index}"] = start + offset + 8 * index, True
    return leaves


@functools.cache
def _layout(array: str) -> tuple[int, int, int, dict[str, tuple[int, bool]]]:
    """Start, stride, capacity and fields of one of the machine's arrays; "" is the machine."""
    if not array:
        return 0, 0, 1, _leaves(MACHINE)
    kind, start = MACHINE.fields[array][:2]
    return start, kind.base.itemsize, kind.shape[0], _leaves(kind.base)


def slot(array: str, index: int, name: str) -> int:
    """The number by which the kernels know a float field."""
    start, stride, _, leaves = _layout(array)
    return (start + index * stride + leaves[name][0]) // 8


class Record:
    """One machine's memory. Numbers given as arrays are kept aside in `varied`, by slot."""

    def __init__(self) -> None:
        # Fresh pages are zero, and cost nothing until touched; a small machine touches few.
        memory = mmap.mmap(-1, MACHINE.itemsize, access=mmap.ACCESS_COPY)
        self._array = np.frombuffer(memory, MACHINE)
        self.array = cast(Machines, self._array)
        self.slots: Floats = self._array.view(np.float64)
        self.varied: dict[int, Floats] = {}
        # Far quicker than numpy's access by field.
        self.floats: Any = self.slots.data
        self._integers: Any = self._array.view(np.int32).data
        self._own = _layout("")[3]

    def put(self, array: str, index: int, fields: Mapping[str, float]) -> None:
        start, stride, capacity, leaves = _layout(array)
        if index >= capacity:
            raise InputError(f"the machine has too many {array}: the limit is {capacity}")
        start += index * stride
        for name, value in fields.items():
            offset, is_float = leaves[name]
            offset += start
            if not is_float:
                self._integers[offset >> 2] = int(same_in_all_cases(value))
            elif isinstance(value, np.ndarray) and value.ndim:
                self.varied[offset >> 3] = value
            else:
                self.floats[offset >> 3] = value

    def set(self, **fields: float) -> None:
        """Fields of the machine itself."""
        self.put("", 0, fields)

    def __getitem__(self, name: str) -> Any:
        """A field of the machine itself, such as "time" or "stop.braking_time"."""
        offset, is_float = self._own[name]
        return self.floats[offset >> 3] if is_float else self._integers[offset >> 2]

    def table(self, array: str) -> Any:
        """One of the machine's arrays, as a numpy view."""
        return self._array[array][0]
