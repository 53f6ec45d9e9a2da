"""A brake's friction law in the kernels' terms."""

import numpy as np
from numpy.typing import ArrayLike

from dynsim.brakes.base import FrictionBrake
from dynsim.brakes.design import FrictionFunction
from dynsim.casewise import same_in_all_cases
from dynsim.kernels.entries import write_friction
from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.packed import Packed
from dynsim.model.parts import FrictionLaw, Lining


def friction_law(brake: FrictionBrake) -> FrictionLaw:
    given = brake.friction_law
    law = FrictionLaw(varies=any(each.friction_law for each in brake.pad_variants() or [brake]))
    if given is None:
        return law
    law.uses_pressure = given.pressure_scale is not None or given.pressure_table is not None
    if given.speed_scale is not None:
        law.inverse_speed_scale = 1 / given.speed_scale
        law.high_speed_factor = given.high_speed_factor
    if given.pressure_scale is not None:
        law.inverse_pressure_scale = 1 / given.pressure_scale
        law.high_pressure_factor = given.high_pressure_factor
    law.speed_curve, law.pressure_curve = given.speed_table, given.pressure_table
    law.temperature_curve = given.temperature_table
    return law


def fading_lining(brake: FrictionBrake) -> Lining:
    """With no thermal data yet."""
    law = brake.friction_law
    if law is None or law.fade_start is None:
        return Lining()
    span = law.fade_end - law.fade_start
    return Lining(
        fade_start=law.fade_start, inverse_fade_span=1 / span, fade_factor=law.fade_factor
    )


def friction_function(brake: FrictionBrake) -> FrictionFunction:
    """The kernels' law as a function of arrays of pressure and speed, at the given temperature."""
    if brake.friction_law is None:
        constant = same_in_all_cases(brake.friction)
        return lambda pressure, speed: np.full(np.broadcast(pressure, speed).shape, constant)
    packed = Packed()
    contact = packed.fields(friction_law(brake), "law.")
    contact.update(temperature=brake.temperature, bands=1, pads=1)
    pad = {"coefficient": brake.friction, "size": 1.0}
    for array, fields in (
        ("contacts", contact),
        ("pads", pad),
        ("linings", packed.fields(fading_lining(brake))),
    ):
        packed.append(array, {name: same_in_all_cases(value) for name, value in fields.items()})

    def friction(pressure: ArrayLike, speed: ArrayLike) -> Floats:
        pressures, speeds = (np.array(part, float) for part in np.broadcast_arrays(pressure, speed))
        result = np.empty(pressures.shape)
        write_friction(packed.record.array, speeds.ravel(), pressures.ravel(), result.reshape(-1))
        return result

    return friction
