"""A brake's friction law in the kernels' terms."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dynsim.kernels.declaring import Floats
from dynsim.kernels.entries import write_friction
from dynsim.model.chain import Points
from dynsim.model.packing import Packed
from dynsim.scenario.cases import Number, either, larger, uniform

_TABLES = {
    "law.speed_curve": "speed_table",
    "law.pressure_curve": "pressure_table",
    "law.temperature_curve": "temperature_table",
}


def law_fields(brake: Any) -> tuple[dict[str, Number], dict[str, Points]]:
    """Fields and curves of the brake's contact."""
    law = brake.friction_law
    fields = {"law.coefficient": brake.friction, "temperature": brake.temperature}
    if law is None:
        return fields, {}
    fields["law.varies"] = True
    fields["law.uses_pressure"] = law.pressure_scale is not None or law.pressure_table is not None
    if law.speed_scale is not None:
        fields["law.inverse_speed_scale"] = 1 / law.speed_scale
        fields["law.high_speed_factor"] = law.high_speed_factor
    if law.pressure_scale is not None:
        fields["law.inverse_pressure_scale"] = 1 / law.pressure_scale
        fields["law.high_pressure_factor"] = law.high_pressure_factor
    if law.fade_start is not None:
        fields["law.fade_start"], fields["law.fade_factor"] = law.fade_start, law.fade_factor
        fields["law.inverse_fade_span"] = 1 / (law.fade_end - law.fade_start)
    tables = {curve: getattr(law, key) for curve, key in _TABLES.items()}
    return fields, {curve: rows for curve, rows in tables.items() if rows is not None}


def highest_friction(brake: Any) -> Number:
    """A bound on the coefficient, at rest or sliding: what a lever must not lock at."""
    highest, law = brake.friction * brake.static_ratio, brake.friction_law
    if law is not None:
        for factor in (law.high_speed_factor, law.high_pressure_factor, law.fade_factor):
            highest = highest * larger(either(factor, 1.0), 1.0)
        for key in _TABLES.values():
            highest = highest * max(row[1] for row in getattr(law, key) or [(0.0, 1.0)])
    return highest


def friction_function(brake: Any) -> Callable[[Any, Any], Floats]:
    """The kernels' law as a function of arrays of pressure and speed, at the given temperature."""
    if brake.friction_law is None:
        constant = uniform(brake.friction)
        return lambda pressure, speed: np.full(np.broadcast(pressure, speed).shape, constant)
    packed = Packed()
    fields, curves = law_fields(brake)
    for name, points in curves.items():
        fields.update(packed.curve(name, points))
    packed.append("contacts", {name: uniform(value) for name, value in fields.items()})

    def friction(pressure: Any, speed: Any) -> Floats:
        pressures, speeds = (np.array(part, float) for part in np.broadcast_arrays(pressure, speed))
        result = np.empty(pressures.shape)
        write_friction(packed.record.array, speeds.ravel(), pressures.ravel(), result.reshape(-1))
        return result

    return friction
