"""The torque of an induction motor on the mains, from its nameplate."""

import math
from dataclasses import dataclass

from dynsim.casewise import accept, agree, larger, or_default, require, where
from dynsim.kernels.jit.decorators import uncompiled
from dynsim.kernels.physics.drives import kloss_curve
from dynsim.scenario.loading import Scenario


@dataclass
class MotorCurve:
    """Kloss's formula; see `kloss_curve` in the kernels."""

    synchronous_speed: float
    breakdown_torque: float
    breakdown_slip: float
    resistance: float
    starting_gain: float = 0.0  # at standstill beyond that formula, over the breakdown torque

    def steady_speed(self, torque: float) -> float:
        """On the stable branch. The torque is positive along the motion."""
        motoring = self.breakdown_torque
        generating = motoring * (1 + self.resistance) / (1 - self.resistance)
        require(
            (torque < motoring) & (-torque < generating),
            "{drive:section}: the motor is too weak for its load. It must give {steady:N*m}, and "
            "its curve peaks at {peak:N*m}",
            code="too-weak",
            steady=abs(torque),
            peak=where(torque > 0, motoring, generating),
        )
        half = motoring * (1 + self.resistance) - self.resistance * torque
        slip = self.breakdown_slip * torque / (half + (half**2 - torque**2) ** 0.5)
        return self.synchronous_speed * (1 - slip)


def motor_curve(scenario: Scenario) -> MotorCurve:
    drive, motor = scenario.drive, scenario.motor
    speed, ratio = drive.synchronous_speed, or_default(drive.resistance_ratio, 0.0)
    if speed is None:
        # The most poles at which the field is still faster than the rotor.
        field = math.tau * drive.frequency
        speed = field / larger(field / motor.rated_speed // 1, 1.0)
    torque, slip = drive.breakdown_torque, drive.breakdown_slip
    if torque is None:
        torque = motor.breakdown_ratio * motor.rated_power / motor.rated_speed
        slip = _breakdown_slip(speed, motor.rated_speed, motor.breakdown_ratio, ratio)
    agree(
        (slip < 1) & (ratio * slip < 1),
        "{drive:section}: the breakdown slip comes to {slip:.4g}, which no such motor has; check "
        "{motor.rated_speed}, {drive.frequency} and {drive.resistance_ratio}",
        slip=slip,
    )
    curve = MotorCurve(speed, torque, slip, ratio * slip)
    if motor.starting_ratio is not None:
        accept(motor.starting_ratio >= 0, "{motor.starting_ratio} must not be negative")
        starting = motor.starting_ratio * motor.rated_power / motor.rated_speed
        curve.starting_gain = starting / torque - uncompiled(kloss_curve)(1.0, slip, ratio * slip)
    return curve


def _breakdown_slip(speed: float, rated_speed: float, breakdown: float, resistance: float) -> float:
    """The one that puts the rated point on the curve."""
    rated = 1 - rated_speed / speed
    agree(
        rated > 1e-6,
        "{motor.rated_speed} = {rated:rad/s} must be below the synchronous speed of "
        "{synchronous:rad/s}; give the speed on the nameplate",
        rated=rated_speed,
        synchronous=speed,
    )
    lead = larger(1 - 2 * resistance * rated * (breakdown - 1), 1e-6)
    return rated * (breakdown + (breakdown**2 - lead) ** 0.5) / lead
