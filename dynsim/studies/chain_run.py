"""Running a chain that was built in code."""

import math

from dynsim.errors import InputError
from dynsim.model.chain import Chain
from dynsim.model.hoist import link_quantity
from dynsim.model.packing import pack
from dynsim.result.result import Event, Result
from dynsim.result.summary import Summary
from dynsim.scenario.loading import validate
from dynsim.solver.run import Run
from dynsim.studies.histories import Plan
from dynsim.studies.measures import energy_figures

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

    The result has "<body>/angle", "/speed" and "/acceleration", and "<part>/torque" for the rest:
    on the second body for a link, on the body for a prescribed or eddy-current torque, and against
    the slip for a brake or clutch. Below `speed_scale`, errors in speed count as absolute.
    """
    for name, value in (("duration", duration), ("speed_scale", speed_scale)):
        if not 0 < value < math.inf:
            raise InputError(f"{name} = {value!r} must be a finite number above 0")
    options = {"method": method, "tolerance": tolerance, "output_step": f"{float(output_step)!r} s"}
    solver = validate({"solver": options}).solver
    energy = 0.0
    for body in chain._bodies.values():
        body.fields["speed_scale"] = max(speed_scale, abs(body.fields["initial_speed"]))
        energy += body.fields["inertia"] * body.fields["speed_scale"] ** 2 / 2
    settings = {"tolerance": solver.tolerance, "output_step": solver.output_step}
    packed = pack(chain, {**settings, "time_limit": duration, "energy.scale": energy})

    plan = Plan()
    for name, body in chain._bodies.items():
        for quantity, units in (("angle", "rad"), ("speed", "rad/s"), ("acceleration", "rad/s^2")):
            plan.add(f"{name}/{quantity}", packed.cell(body, quantity), units, f"Its {quantity}")
    watched = {}
    for name, part in chain._elements.items():
        torque = packed.cell(part, "torque" if part.array == "drives" else link_quantity(part))
        plan.add(f"{name}/torque", torque, "N*m", "Its torque")
        watched[name] = packed.add_probe(torque)
    packed.record.put("", 0, {"refined_count": len(watched)})
    packed.set_columns(list(plan.columns))

    run = Run(packed, solver.method)
    read = packed.record.floats.__getitem__
    figures = {"outcome": run.finish(), "method": run.method, **energy_figures(read)}
    for name, probe in watched.items():
        part, kept = chain._elements[name], packed.record.table("probes")[probe]
        figures[f"parts.{name}.peak_torque"] = max(kept["high"], -kept["low"])
        if part.array in ("contacts", "drives"):
            figures[f"parts.{name}.energy"] = read(packed.cell(part, "work")) * (
                -1 if part.array == "drives" else 1
            )
    events = [Event(*event) for event in run.events]
    return Result(
        "chain",
        Summary.from_flat({**figures, "warnings": run.warnings}),
        plan.series(run.rows),
        events,
    )
