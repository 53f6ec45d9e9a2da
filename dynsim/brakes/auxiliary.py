"""Eddy-current and hydrodynamic brakes."""

import math
from typing import ClassVar, Literal

from dynsim.brakes.base import TYPE, AuxiliaryBrake
from dynsim.casewise import or_default
from dynsim.sections.fields import Absent, option, optional, quantity, zero_or_more


class EddyCurrentBrake(AuxiliaryBrake):
    """This auxiliary brake gives the torque 2 T z / (1 + z²).

    T is its peak torque, and z is its speed divided by the critical speed.
    """

    usual_power_loss_response: ClassVar[str] = "releases"
    curve: ClassVar[Literal["eddy-current"]] = "eddy-current"

    type: Literal["eddy-current"] = option(TYPE)
    torque: float = quantity("torque", "The brake gives this peak torque, at its critical speed.")
    critical_speed: float = quantity(
        "angular_speed", "The brake gives its peak torque at this speed of its shaft."
    )
    heat_capacity: float | Absent = optional(
        "heat_capacity", "The brake warms with this heat capacity. By default it stays cool."
    )
    temperature_coefficient: float = zero_or_more(
        "per_temperature",
        "The critical speed rises with this temperature coefficient as the brake warms.",
        0.00392,
    )

    @property
    def reference_speed(self) -> float:
        return self.critical_speed

    @property
    def drift(self) -> float:
        return self.temperature_coefficient / or_default(self.heat_capacity, math.inf)


class HydrodynamicBrake(AuxiliaryBrake):
    """The torque of this auxiliary brake is proportional to the square of its speed."""

    usual_power_loss_response: ClassVar[str] = "unaffected"
    curve: ClassVar[Literal["hydrodynamic"]] = "hydrodynamic"

    type: Literal["hydrodynamic"] = option(TYPE)
    torque: float = quantity("torque", "The brake gives this torque at its rated speed.")
    rated_speed: float = quantity(
        "angular_speed", "The brake gives its `torque` at this speed of its shaft."
    )

    @property
    def reference_speed(self) -> float:
        return self.rated_speed
