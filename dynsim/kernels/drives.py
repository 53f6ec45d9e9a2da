"""Torques that do not stick: motors, prescribed torques and auxiliary brakes."""

import math

from dynsim.kernels.codes import EDDY_CURRENT, HYDRODYNAMIC, SPEED_CURVE
from dynsim.kernels.compiling import kernel
from dynsim.kernels.curves import look_up
from dynsim.kernels.layout import Machine
from dynsim.kernels.parts import Drive


@kernel
def drive_torque(machine: Machine, drive: Drive, time: float, speed: float) -> float:
    """A drive's torque at full level."""
    torque = drive.full_torque
    if drive.frequency > 0.0:
        torque *= math.sin(drive.frequency * time + drive.phase)
    relative = speed / drive.speed_scale
    if drive.law == SPEED_CURVE:
        torque *= look_up(machine, drive.curve, relative)[0]
    elif drive.law == EDDY_CURRENT:
        # Warm metal conducts less, which moves the peak of the curve to a higher speed.
        relative /= 1.0 - drive.drift * drive.work
        torque *= -2.0 * relative / (1.0 + relative * relative)
    elif drive.law == HYDRODYNAMIC:
        torque *= -relative * abs(relative)
    return torque
