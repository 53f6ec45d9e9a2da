"""Who carries the load before the stop command: the motor, and the brakes that are already on."""

from collections.abc import Mapping
from typing import NamedTuple

from dynsim.kernels.compiling import uncompiled
from dynsim.kernels.drives import eddy_current_curve, hydrodynamic_curve
from dynsim.model.statics import Statics
from dynsim.scenario.brakes import Brake, EddyCurrentBrake, FrictionBrake, HydrodynamicBrake
from dynsim.scenario.cases import Number, uniform


class Applied(NamedTuple):
    """A brake in steady travel."""

    level: Number  # the part of its full force
    torque: Number  # against the motion [N m]


def auxiliary_torque(brake: Brake, statics: Statics) -> Number:
    """Of a cool auxiliary brake at full level and the steady speed."""
    speed = statics.hook_speed * statics.shaft_ratio(brake.shaft)
    if isinstance(brake, EddyCurrentBrake):
        return brake.torque * uncompiled(eddy_current_curve)(speed / brake.critical_speed)
    assert isinstance(brake, HydrodynamicBrake)
    return brake.torque * uncompiled(hydrodynamic_curve)(speed / brake.rated_speed)


def already_on(statics: Statics) -> dict[str, Applied]:
    """The auxiliary brakes that have no delay, rise or trigger."""
    return {
        name: Applied(1.0, auxiliary_torque(brake, statics))
        for name, brake in statics.scenario.brakes.items()
        if not isinstance(brake, FrictionBrake)
        and (brake.trigger, brake.level_table) == (None, None)
        and brake.time_constant is None
        and brake.first_stage is None
        and uniform(brake.delay + brake.rise_time == 0)
    }


def steady_torques(statics: Statics, applied: Mapping[str, Applied]) -> dict[str, Number]:
    """What the gearbox's output, the coupling and the motor pass on, with lifting positive."""
    way, brakes = statics.direction, statics.scenario.brakes

    def braking(shaft: str) -> Number:
        return way * sum(own.torque for name, own in applied.items() if brakes[name].shaft == shaft)

    gearbox = statics.drum_torque(way) + braking("drum")
    coupling = statics.at_input(gearbox, way) + braking("coupling")
    return {"gearbox": gearbox, "coupling": coupling, "motor": coupling + braking("motor")}


def is_carried(statics: Statics, torques: Mapping[str, Number]) -> bool:
    """Whether the clutch, if there is one, passes those steady torques."""
    clutch = statics.scenario.clutch
    return clutch is None or uniform(
        clutch.torque * clutch.static_ratio >= abs(torques["coupling"])
    )
