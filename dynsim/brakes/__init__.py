"""The types of brake, and what it takes to add one. docs/contributing.md has the steps."""

from dynsim.brakes.base import FrictionBrake
from dynsim.brakes.design import Design, PadLoad, Running, ThermalDefaults
from dynsim.brakes.registry import register_brake
from dynsim.sections.fields import count, option, quantity

__all__ = [
    "Design",
    "FrictionBrake",
    "PadLoad",
    "Running",
    "ThermalDefaults",
    "count",
    "option",
    "quantity",
    "register_brake",
]
