"""Running a chain that was built in code."""

import math

from dynsim.errors import InputError
from dynsim.model.chain import Chain
from dynsim.model.packing import pack
from dynsim.model.parts import Contact, Drive
from dynsim.model.record import slot
from dynsim.output.data import Event
from dynsim.result.result import Result, concluded
from dynsim.scenario.loading import validate
from dynsim.solver.run import Run
from dynsim.studies.stop.histories import HistoryPlan
from dynsim.studies.stop.probes import energy_figures

CHAIN_TOLERANCE = 1e-9


def simulate_chain(
    chain: Chain,
    duration: float,
    *,
    method: str = "auto",
    tolerance: float = CHAIN_TOLERANCE,
    output_step: float = 1e-3,
    speed_scale: float = 1.0,
) -> Result:
    """Run a chain for `duration` [s].

    `method` and the relative `tolerance` are as in a scenario's `[solver]`. The histories have a
    row at each `output_step` [s]. Below `speed_scale` [rad/s], errors in speed count as absolute.

    Returns a `Result` with "<body>/angle", "/speed" and "/acceleration", and "<part>/torque" for
    the rest: on the second body for a link, on the body for a prescribed or eddy-current torque,
    and against the slip for a brake or clutch.
    """
    for name, value in (("duration", duration), ("speed_scale", speed_scale)):
        if not 0 < value < math.inf:
            raise InputError(f"{name} = {value!r} must be a finite number above 0")
    options = {"method": method, "tolerance": tolerance, "output_step": f"{float(output_step)!r} s"}
    solver = validate({"solver": options}).solver
    energy = 0.0
    for body in chain.assembly.bodies.values():
        body.speed_scale = max(speed_scale, abs(body.initial_speed))
        energy += body.inertia * body.speed_scale**2 / 2
    settings = {"tolerance": solver.tolerance, "output_step": solver.output_step}
    packed = pack(chain.assembly, **settings, time_limit=duration, **{"energy.scale": energy})

    plan = HistoryPlan()
    for name, body in chain.assembly.bodies.items():
        for quantity, units in (("angle", "rad"), ("speed", "rad/s"), ("acceleration", "rad/s^2")):
            plan.add(f"{name}/{quantity}", packed.slot(body, quantity), units, f"Its {quantity}")
    watched = {}
    for name, part in chain.assembly.elements.items():
        torque = packed.slot(part)
        plan.add(f"{name}/torque", torque, "N*m", "Its torque")
        watched[name] = torque
    packed.add_probes(watched.values())
    packed.record.set(refined_count=len(packed.probes))
    plan.start(packed)

    run = Run(packed, solver.method)
    read = packed.record.floats.__getitem__
    figures = {"outcome": run.finish(), "method": run.method, **energy_figures(read)}
    for name, torque in watched.items():
        part = chain.assembly.elements[name]
        high, low = (read(slot("probes", packed.probes[torque], end)) for end in ("high", "low"))
        figures[f"parts.{name}.peak_torque"] = max(high, -low)
        if isinstance(part, Contact | Drive):
            figures[f"parts.{name}.energy"] = read(packed.slot(part, "work")) * (
                -1 if isinstance(part, Drive) else 1
            )
    events = [Event(*event) for event in run.events]
    return concluded(
        "chain",
        {**figures, "warnings": run.warnings},
        plan.series(run.history, is_last_use=True),
        None,
        events,
    )
