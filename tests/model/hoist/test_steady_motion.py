"""A machine left under its motor goes on as it started, if its initial state is in balance."""

import numpy as np
import pytest
from plain_winch import SPEED, run

DRIVEN = {
    "motor": {"inertia": "2 kg*m^2", "drop_out": "5 s"},
    "gearbox": {"ratio": 20, "efficiency": 0.9, "reverse_efficiency": 0.8},
    "brakes.main.delay": "5 s",
    "stop.time_limit": "1 s",
    "solver.tolerance": 1e-10,
}
SHAFTS = {
    "coupling": {"inertia": "1 kg*m^2", "stiffness": "50 kN*m/rad", "backlash": "1 deg"},
    "gearbox.stiffness": "5 MN*m/rad",
    "gearbox.backlash": "0.2 deg",
}
CLUTCH = {"clutch": {"torque": "3 kN*m", "inertia": "0.2 kg*m^2"}}
SHEAVES = {"rope.reeving": 4, "rope.falls": 8, "rope.sheave_factor": 1.05, "rope.lead_sheaves": 1}
ELASTIC = {"rope.stiffness": "1 MN/m", "rope.damping_ratio": 0.05}
INCLINE = {"load.incline": "30 deg", "load.rolling_resistance": 0.1}
LIGHTER, HEAVIER = {"counterweight.mass": "1200 kg"}, {"counterweight.mass": "3 t"}
GIRDER = {"structure": {"type": "girder", "mass": "3 t", "stiffness": "5 MN/m"}}
DERRICK = {**GIRDER, "structure.type": "derrick"}
STRING = {
    "string": {
        "length": "300 m",
        "mass_per_metre": "10 kg/m",
        "axial_stiffness": "200 MN",
        "end_mass": "1 t",
        "buoyancy_factor": 0.85,
        "masses": 4,
    }
}
# Two ropes with mass balance each other only for an instant, so these creep.
HEAVY = {
    "rope.axial_stiffness": "25 MN",
    "rope.mass_per_metre": "1 kg/m",
    "rope.length": "200 m",
    "rope.masses": 5,
    "stop.hook_speed": "0.01 mm/s",
}
BOTH_HEAVY = {**HEAVY, **LIGHTER, "counterweight.rope_length": "50 m"}
MACHINES = {
    "rigid": [SHEAVES],
    "shafts with backlash": [SHAFTS, ELASTIC],
    "clutch": [SHAFTS, CLUTCH, SHEAVES, ELASTIC],
    "rigid counterweight": [SHEAVES, LIGHTER],
    "overhauling counterweight": [SHAFTS, SHEAVES, ELASTIC, HEAVIER],
    "two cars on an incline": [SHAFTS, SHEAVES, INCLINE, LIGHTER],
    "girder": [ELASTIC, GIRDER, LIGHTER],
    "derrick and string": [SHEAVES, ELASTIC, DERRICK, STRING],
    "string on a rigid rope": [STRING],
    "paying out": [SHEAVES, ELASTIC, {"rope.length": "10 m"}],
    "heavy ropes": [SHAFTS, SHEAVES, BOTH_HEAVY, GIRDER],
    "heavy ropes on an incline": [BOTH_HEAVY, INCLINE, {"rope.resistance": 0.2}],
}


@pytest.mark.parametrize("direction", ["lower", "lift"])
@pytest.mark.parametrize("name", MACHINES)
def test_a_machine_under_its_motor_keeps_its_speed_and_forces(name, direction):
    result = run(DRIVEN, *MACHINES[name], {"stop.direction": direction})
    assert result.time[-1] == 1.0
    assert np.ptp(result["load/speed"]) < 1e-6 * SPEED
    assert np.ptp(result["rope/force"]) < 1e-6 * result["rope/force"][0]
    assert all(event.time == 0 for event in result.events)
