"""A small matrix times a vector, in vector lanes.

The compiler will not vectorise this itself: all arrays lie in one record, so any might overlap.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from dynsim.kernels.codes import LINEAR_STATES

_LANES = ir.VectorType(ir.DoubleType(), LINEAR_STATES)
_FLAGS = ("contract",)


@intrinsic
def add_product(
    typing_context: Any, target: Any, base: Any, columns: Any, factors: Any, count: Any
) -> Any:
    """target = base + the sum of the first `count` columns, each times its factor.

    It reads and writes exactly LINEAR_STATES values of target, base and each column.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def data(number: int) -> Any:
            array = context.make_array(signature.args[number])(context, builder, arguments[number])
            return array.data

        target, base, columns = (builder.bitcast(data(n), _LANES.as_pointer()) for n in range(3))
        factors = data(3)
        total = cgutils.alloca_once_value(builder, _LANES(None))
        first_lane = ir.VectorType(ir.IntType(32), LINEAR_STATES)(None)
        with cgutils.for_range(builder, arguments[4]) as loop:
            factor = builder.load(builder.gep(factors, [loop.index]))
            spread = builder.insert_element(_LANES(None), factor, ir.IntType(32)(0))
            spread = builder.shuffle_vector(spread, spread, first_lane)
            column = builder.load(builder.gep(columns, [loop.index]), align=8)
            product = builder.fmul(column, spread, flags=_FLAGS)
            builder.store(builder.fadd(builder.load(total), product, flags=_FLAGS), total)
        result = builder.fadd(builder.load(base, align=8), builder.load(total))
        builder.store(result, target, align=8)

    return numba.void(target, base, columns, factors, numba.int64), generate
