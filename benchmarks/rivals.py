"""The same stop in other programs. Each is set up once, and only its `run` is timed."""

import math
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.crane import WHEEL, Crane

HORIZON = 2.0  # s: past any stop


class Runner(NamedTuple):
    run: Callable[[], Any]
    braking_time: Callable[[Any], float]  # from what `run` returned
    stops: int = 1  # in one run


def _accelerations(crane: Crane) -> Callable[..., list[Any]]:
    """The equations, written out once for floats and for heyoka's symbols."""
    (rotor, wheel, drum, load), (k1, k2, k3) = crane.inertias, crane.stiffnesses
    (c1, c2, c3), (drive, brake, _, _) = crane.dampings, crane.torques

    def rates(_: float, state: Any) -> list[Any]:
        x1, x2, x3, x4, v1, v2, v3, v4 = state
        coupling = k1 * (x1 - x2) + c1 * (v1 - v2)
        gearbox = k2 * (x2 - x3) + c2 * (v2 - v3)
        rope = k3 * (x3 - x4) + c3 * (v3 - v4)
        first = (drive - coupling) / rotor, (brake + coupling - gearbox) / wheel
        return [v1, v2, v3, v4, *first, (gearbox - rope) / drum, rope / load]

    return rates


def plain_script(crane: Crane, method: str, tolerance: float) -> Runner:
    rates = _accelerations(crane)

    def stopped(_: float, state: Any) -> float:
        return state[4 + WHEEL]

    stopped.terminal = True  # type: ignore[attr-defined]
    options = {"method": method, "rtol": tolerance, "atol": tolerance, "events": stopped}
    return Runner(
        lambda: solve_ivp(rates, (0, HORIZON), crane.start, **options),
        lambda solution: solution.t_events[0][0],
    )


def _after_fixed_steps(crane: Crane, time: float) -> Callable[[Any], float]:
    """These programs locate no event, so the last part of a step is added exactly, and untimed."""

    def braking_time(state: Any) -> float:
        try:
            return time + crane.time_to_stop(np.concatenate(state), -0.002, 0.008)
        except ValueError:  # the steps were unstable
            return math.nan

    return braking_time


def exudyn(crane: Crane, method: str, step: float, steps: int) -> Runner:
    sys.exudynFast = True  # type: ignore[attr-defined]  # its build without range checks
    import exudyn as program
    from exudyn import itemInterface as items

    container = program.SystemContainer()
    system = container.AddSystem()
    node = system.AddNode(
        items.NodeGenericODE2(
            numberOfODE2Coordinates=4,
            referenceCoordinates=[0.0] * 4,
            initialCoordinates=crane.start[:4],
            initialCoordinates_t=crane.start[4:],
        )
    )
    system.AddObject(
        items.ObjectGenericODE2(
            nodeNumbers=[node],
            massMatrix=np.diag(crane.inertias),
            stiffnessMatrix=crane.matrix(crane.stiffnesses),
            dampingMatrix=crane.matrix(crane.dampings),
            forceVector=crane.torques,
        )
    )
    system.Assemble()
    settings = program.SimulationSettings()
    settings.solution.file.write = settings.solution.sensors.active = False
    settings.show.globalTimers = False
    integration = settings.timeIntegration
    integration.endTime, integration.numberOfSteps = step * steps, steps
    integration.solverType = getattr(program.DynamicSolverType, method)
    integration.automaticStepSize = False
    explicit = integration.explicit
    explicit.computeEndOfStepAccelerations = False
    explicit.useLieGroupIntegration = explicit.eliminateConstraints = False
    solver = program.MainSolverExplicit()

    def run(owner: Any = container) -> Any:  # the system lives as long as its container
        solver.SolveSystem(system, settings)
        return system.systemData.GetODE2Coordinates(), system.systemData.GetODE2Coordinates_t()

    return Runner(run, _after_fixed_steps(crane, step * steps))


def mujoco(crane: Crane, method: str, step: float, steps: int) -> Runner:
    import mujoco as program

    bodies = "".join(
        f'<body><joint name="j{place}" type="slide"/>'
        f'<inertial pos="0 0 0" mass="{mass!r}" diaginertia="1 1 1"/></body>'
        for place, mass in enumerate(crane.inertias)
    )
    tendons = "".join(
        f'<fixed stiffness="{stiffness!r}" damping="{damping!r}">'
        f'<joint joint="j{place}" coef="1"/><joint joint="j{place + 1}" coef="-1"/></fixed>'
        for place, (stiffness, damping) in enumerate(
            zip(crane.stiffnesses, crane.dampings, strict=True)
        )
    )
    unused = ("constraint", "contact", "gravity", "actuation", "sensor", "warmstart", "island")
    flags = " ".join(f'{name}="disable"' for name in unused)
    model = program.MjModel.from_xml_string(
        f'<mujoco><option timestep="{step!r}" integrator="{method}"><flag {flags}/></option>'
        f"<worldbody>{bodies}</worldbody><tendon>{tendons}</tendon></mujoco>"
    )
    program.set_mju_user_warning(lambda text: None)  # or an unstable step writes a log file
    data = program.MjData(model)

    def run() -> Any:
        data.qpos, data.qvel, data.qfrc_applied = 0.0, crane.speed, crane.torques
        program.mj_step(model, data, steps)
        return data.qpos, data.qvel

    return Runner(run, _after_fixed_steps(crane, step * steps))


def heyoka(crane: Crane, method: str, tolerance: float) -> Runner:
    """`method` is "scalar", or "batch" for a stop in each of the processor's vector lanes."""
    import heyoka as program

    state = program.make_vars(*"x1 x2 x3 x4 v1 v2 v3 v4".split())  # noqa: SIM905
    system = list(zip(state, _accelerations(crane)(0.0, state), strict=True))
    options = {"tol": tolerance, "fast_math": True}
    if method == "scalar":
        start, lanes = np.array(crane.start), 1
        events = [program.t_event(state[4 + WHEEL])]
        solver = program.taylor_adaptive(system, start, t_events=events, **options)
    else:
        lanes = program.recommended_simd_size()
        start = np.repeat(np.array(crane.start)[:, None], lanes, axis=1)
        events = [program.t_event_batch(state[4 + WHEEL])]
        solver = program.taylor_adaptive_batch(system, start, t_events=events, **options)

    def run() -> float:
        solver.state[:] = start
        if lanes == 1:
            solver.time = 0.0
        else:
            solver.set_time(0.0)
        solver.reset_cooldowns()
        solver.propagate_until(HORIZON)
        return solver.time if lanes == 1 else solver.time[0]

    return Runner(run, float, lanes)
