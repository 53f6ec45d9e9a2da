"""Arithmetic and checks that take floats and arrays alike.

Plain floats go to `math`, which is several times quicker on them than numpy and gives floats back.
"""

import math
from collections.abc import Callable, Collection
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dynsim.notices import phrase


class Number(Protocol):
    """A float or a numpy array of them."""

    def __add__(self, other: Any, /) -> Any: ...
    def __radd__(self, other: Any, /) -> Any: ...
    def __sub__(self, other: Any, /) -> Any: ...
    def __rsub__(self, other: Any, /) -> Any: ...
    def __mul__(self, other: Any, /) -> Any: ...
    def __rmul__(self, other: Any, /) -> Any: ...
    def __truediv__(self, other: Any, /) -> Any: ...
    def __rtruediv__(self, other: Any, /) -> Any: ...
    def __mod__(self, other: Any, /) -> Any: ...
    def __pow__(self, other: Any, /) -> Any: ...
    def __rpow__(self, other: Any, /) -> Any: ...
    def __lt__(self, other: Any, /) -> Any: ...
    def __le__(self, other: Any, /) -> Any: ...
    def __gt__(self, other: Any, /) -> Any: ...
    def __ge__(self, other: Any, /) -> Any: ...
    def __neg__(self) -> Any: ...
    def __abs__(self) -> Any: ...


Flag: TypeAlias = bool | np.bool_ | NDArray[np.bool_]
# A result: a float or a bool if every argument is one, and else an array. No type can say that.
Computed: TypeAlias = Any

# Unit conversion may put "360 deg" a rounding error past the limit.
HALF_TURN = math.pi * (1 + 1e-12)
FULL_TURN = 2 * HALF_TURN


def _either(plain: Callable[[float], float], ufunc: np.ufunc) -> Callable[[Number], Computed]:
    def function(value: Number) -> Computed:
        return plain(value) if isinstance(value, float) else ufunc(value)

    return function


sin = _either(math.sin, np.sin)
cos = _either(math.cos, np.cos)
tan = _either(math.tan, np.tan)
asin = _either(math.asin, np.arcsin)
atan = _either(math.atan, np.arctan)
exp = _either(math.exp, np.exp)
expm1 = _either(math.expm1, np.expm1)
log = _either(math.log, np.log)


def select(condition: Flag, if_true: Number, if_false: Number) -> Computed:
    """`numpy.where` that leaves plain floats plain."""
    if condition is True or condition is np.True_:
        return if_true
    if condition is False or condition is np.False_:
        return if_false
    flags = np.asarray(condition)
    if flags.dtype != bool:
        # A direction given as "lift" would otherwise count as true.
        raise ValueError(f"expected True, False or an array of them, got {condition!r}")
    chosen = np.where(flags, np.asarray(if_true), np.asarray(if_false))
    return chosen[()]


def require(condition: Flag, message: str, *values: Number, **named: Number) -> None:
    """Raise ValueError unless `condition` holds everywhere.

    `message` is formatted with `values` as they are in the first case that fails. One that the
    user of a scenario may meet is the template of a notice instead, and takes `named` ones.
    """
    if condition is True or condition is np.True_ or np.all(condition):
        return
    holds, *spread = np.broadcast_arrays(condition, *map(np.asarray, (*values, *named.values())))
    found = [value.flat[np.argmin(holds)] for value in spread]
    if named:
        raise ValueError(phrase(message, **dict(zip(named, map(float, found), strict=True))))
    raise ValueError(message.format(*found))


def require_positive(**values: Number) -> None:
    for name, value in values.items():
        if (holds := value > 0) is not True:
            require(holds, name + " must be above zero, got {:g}", value)


def require_not_negative(**values: Number) -> None:
    for name, value in values.items():
        if (holds := value >= 0) is not True:
            require(holds, name + " must be zero or more, got {:g}", value)


def require_count(least: int, **values: Number) -> None:
    for name, value in values.items():
        if (holds := (value >= least) & (value % 1 == 0)) is not True:
            require(holds, f"{name} must be a whole number from {least} up, got {{:g}}", value)


def require_efficiency(efficiency: Number) -> None:
    require(
        (efficiency > 0) & (efficiency <= 1),
        "efficiency must be above 0 and at most 1, got {:g}",
        efficiency,
    )


def require_angle(name: str, angle: Number, limit: float) -> None:
    if (holds := (angle > 0) & (angle <= limit)) is not True and holds is not np.True_:
        message = f"{name} must be above 0 and at most {math.degrees(limit):g} deg, got "
        require(holds, message + "{:g} deg ({:g} rad)", angle * 180 / math.pi, angle)


def require_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise ValueError(f"unknown {name} {value!r}; choose one of {', '.join(choices)}")
