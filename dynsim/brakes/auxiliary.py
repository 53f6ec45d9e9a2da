"""Eddy-current and hydrodynamic brakes."""

import math
from typing import ClassVar, Literal

from dynsim.brakes.base import AuxiliaryBrake
from dynsim.casewise import or_default
from dynsim.sections.fields import Absent, option, quantity


class EddyCurrentBrake(AuxiliaryBrake):
    """An auxiliary brake with torque 2 T z / (1 + z²), z the speed over the critical speed."""

    usual_power_loss_response: ClassVar[str] = "releases"
    curve: ClassVar[Literal["eddy-current"]] = "eddy-current"

    type: Literal["eddy-current"] = option("This type.")
    torque: float = quantity("torque", "T, the peak torque.")
    critical_speed: float = quantity("angular_speed", "Of its shaft, at that peak.")
    heat_capacity: float | Absent = quantity("heat_capacity", "Default: it stays cool.", None)
    temperature_coefficient: float = quantity(
        "per_temperature", "Of the critical speed, as it warms in a stop.", 0.00392, least=0
    )

    @property
    def reference_speed(self) -> float:
        return self.critical_speed

    @property
    def drift(self) -> float:
        return self.temperature_coefficient / or_default(self.heat_capacity, math.inf)


class HydrodynamicBrake(AuxiliaryBrake):
    """An auxiliary brake whose torque goes as the square of its speed."""

    usual_power_loss_response: ClassVar[str] = "unaffected"
    curve: ClassVar[Literal["hydrodynamic"]] = "hydrodynamic"

    type: Literal["hydrodynamic"] = option("This type.")
    torque: float = quantity("torque", "At the rated speed.")
    rated_speed: float = quantity("angular_speed", "Of its shaft.")

    @property
    def reference_speed(self) -> float:
        return self.rated_speed
