"""Keys for the limits that a design must keep."""

from dynsim.scenario.fields import Section, quantity


class Limits(Section):
    """The user's own limits, for `dynsim check` and `dynsim size`."""

    braking_time: float | None = quantity("time", "At most.", None)
    braking_distance: float | None = quantity("length", "At most.", None)
