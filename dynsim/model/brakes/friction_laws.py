"""A brake's friction law in the kernels' terms."""

import numpy as np
from numpy.typing import ArrayLike

from dynsim.brakes.base import FrictionBrake
from dynsim.brakes.design import FrictionFunction
from dynsim.casewise import same_in_all_cases
from dynsim.kernels.data import codes
from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.brakes.own_law import own_law
from dynsim.model.packing import pack
from dynsim.model.parts import Assembly, Contact, FrictionLaw, Lining, Mass, Pad


def friction_law(brake: FrictionBrake) -> FrictionLaw:
    given = brake.friction_law
    law = FrictionLaw(varies=any(each.friction_law for each in brake.pad_variants() or [brake]))
    if given is None:
        return law
    law.uses_pressure = not given.inputs.isdisjoint({"p", "N"})
    if given.is_own:
        return law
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
    if law is None or law.fade_start is None or law.is_own:
        return Lining()
    span = law.fade_end - law.fade_start
    return Lining(
        fade_start=law.fade_start, inverse_fade_span=1 / span, fade_factor=law.fade_factor
    )


def nominal_friction(brake: FrictionBrake) -> float:
    """A pad's own coefficient. A law of the user's takes the factor on its result instead."""
    return brake.friction if brake.has_own_law else brake.friction * brake.friction_factor


class LawRig:
    """One pad of a brake, by which to read its law."""

    def __init__(self, brake: FrictionBrake) -> None:
        from dynsim.kernels.entries import reset_machine  # most ratings need no kernel

        assembly = Assembly()
        wheel = assembly.add(Mass("wheel", 1.0, speed_scale=1.0))
        pad = Pad(1.0, 0.0, fading_lining(brake), nominal_friction(brake))
        laws = {"law": friction_law(brake), "own_law": own_law(brake)}
        assembly.add(Contact("pad", wheel, kind=codes.PADS, pads=[pad], bands=1, **laws))  # type: ignore[arg-type]
        self.packed = pack(assembly, time_limit=1.0, **{"energy.scale": 1.0})
        record = self.packed.record
        for slot, values in [*record.varied.items()]:
            record.floats[slot] = same_in_all_cases(values)
        reset_machine(record.array)

    def friction(self, *rubbing: ArrayLike, duration: float = 0.0) -> Floats:
        """At sliding speeds, pressures, normal forces and temperatures, after rubbing so long."""
        from dynsim.kernels.entries import write_friction

        rows = np.stack(np.broadcast_arrays(*rubbing), axis=-1).astype(float)
        result = np.empty(rows.shape[:-1])
        write_friction(self.packed.record.array, rows.reshape(-1, 4), duration, result.reshape(-1))
        return result


def friction_function(brake: FrictionBrake) -> FrictionFunction:
    """The kernels' law as a function of arrays of pressure and speed, as the brake starts."""
    if brake.friction_law is None:
        constant = same_in_all_cases(brake.friction)
        return lambda pressure, speed: np.full(np.broadcast(pressure, speed).shape, constant)
    rig, temperature = LawRig(brake), same_in_all_cases(brake.temperature)
    # Only a disc's pad, whose force is given, asks this of a law that reads the force.
    force = same_in_all_cases(getattr(brake, "force", 0.0)) if brake.has_own_law else 0.0
    return lambda pressure, speed: rig.friction(speed, pressure, force, temperature)
