"""What numba has no words for. Each is written in Python, and again for the compiler."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from dynsim.kernels.jit.dtypes import LANES, Floats, Pointer
from dynsim.kernels.jit.mode import MODE

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FLAGS = ("contract",)
Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled_as(generator: Callable[..., Any]) -> Callable[[Function], Function]:
    def choose(function: Function) -> Function:
        return function if MODE == "python" else cast(Function, intrinsic(generator))

    return choose


def _first_float(typing_context: Any, memory: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = arguments[0]
        if isinstance(memory, numba.types.Array):
            start = context.make_array(memory)(context, builder, start).data
        return builder.bitcast(start, context.get_value_type(signature.return_type))

    return numba.types.CPointer(numba.types.float64)(memory), generate


@_compiled_as(_first_float)
def slots(memory: object) -> Pointer:
    """A record's or an array's memory as a row of floats, so that a number can name any of them."""
    whole = memory.base if isinstance(memory, np.void) else memory
    return np.asarray(whole).view(np.float64).reshape(-1)


def _in_lanes(
    typing_context: Any, target: Any, base: Any, columns: Any, factors: Any, count: Any
) -> Any:
    """The compiler will not vectorise this itself: any two arrays in one record might overlap."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def data(number: int) -> Any:
            array = context.make_array(signature.args[number])(context, builder, arguments[number])
            return array.data

        target, base, columns = (builder.bitcast(data(n), _VECTOR.as_pointer()) for n in range(3))
        factors = data(3)
        total = cgutils.alloca_once_value(builder, _VECTOR(None))
        first_lane = ir.VectorType(ir.IntType(32), LANES)(None)
        with cgutils.for_range(builder, arguments[4]) as loop:
            factor = builder.load(builder.gep(factors, [loop.index]))
            spread = builder.insert_element(_VECTOR(None), factor, ir.IntType(32)(0))
            spread = builder.shuffle_vector(spread, spread, first_lane)
            column = builder.load(builder.gep(columns, [loop.index]), align=8)
            product = builder.fmul(column, spread, flags=_FLAGS)
            builder.store(builder.fadd(builder.load(total), product, flags=_FLAGS), total)
        result = builder.fadd(builder.load(base, align=8), builder.load(total))
        builder.store(result, target, align=8)

    return numba.void(target, base, columns, factors, numba.int64), generate


@_compiled_as(_in_lanes)
def matvec_add(target: Floats, base: Floats, columns: Floats, factors: Floats, count: int) -> None:
    """target = base + the sum of the first `count` columns, each times its factor.

    It reads and writes exactly LANES values of target, base and each column.
    """
    target[:LANES] = base[:LANES] + factors[:count] @ columns[:count]
