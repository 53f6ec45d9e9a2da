"""Machine code trusts its arguments, so the way into it must not."""

import numpy as np
import pytest

from dynsim.kernels.entries import switch_modes
from dynsim.kernels.jit.mode import MODE
from dynsim.model.record import Record


@pytest.mark.skipif(MODE != "patched", reason="in other modes numba or Python reads the arrays")
@pytest.mark.parametrize(
    "history", [np.empty(4), np.empty((4, 4), np.float32), np.empty((4, 4))[:, ::2]]
)
def test_an_array_of_another_form_is_refused(history):
    with pytest.raises(TypeError):
        switch_modes(Record().array, history)
