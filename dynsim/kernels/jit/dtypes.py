"""From classes that only declare fields to the numpy types that kernels work on."""

from typing import Annotated, Any, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Pointer = Annotated[Floats, "as a pointer"]  # what `slots` returns
# Unsigned, which spares the test for a negative index. Not for sums: numba makes those floats.
Index = Annotated[int, "unsigned"]
LANES = 16  # floats that `matvec_add` takes at once


def numpy_type(annotation: Any) -> np.dtype:
    if annotation is Index:
        return np.dtype(np.uint32)
    if get_origin(annotation) is Annotated:
        container, shape = get_args(annotation)
        item = float if container is Floats else get_args(container)[0]
        return np.dtype((numpy_type(item), shape))
    if annotation is float:
        return np.dtype(np.float64)
    if annotation in (int, bool):
        return np.dtype(np.int32)
    fields = annotation.__annotations__.items()
    return np.dtype([(name, numpy_type(item)) for name, item in fields], align=True)
