"""The compiled stepper: many steps a call, exact where the machine is linear.

Elsewhere it takes Dormand and Prince's pair of orders 5 and 4, as scipy's RK45 does.
"""

import numpy as np
from scipy.integrate import RK45

from dynsim.kernels import codes
from dynsim.kernels.codes import END, MIDDLE, NEW, SCALE, STAGE, START, STATE, TRIAL
from dynsim.kernels.compiling import inlined, kernel, linked
from dynsim.kernels.declaring import Pointer
from dynsim.kernels.inspection import inspect, look, read_stretch
from dynsim.kernels.layout import Machine
from dynsim.kernels.linear import (
    QUINTIC,
    attempt_linear_step,
    clear_of_kinks,
    cut_sums,
    is_linear,
    linearise,
)
from dynsim.kernels.rates import evaluate
from dynsim.kernels.recording import take_readings

# scipy publishes the method's coefficients, those of its dense output included.
# The step's end is its seventh stage.
COUPLING = np.vstack([np.pad(RK45.A, ((0, 0), (0, 1))), RK45.B])
NODES, ERROR = np.append(RK45.C, 1.0), np.array(RK45.E)
BASIS = np.pad(RK45.P, ((0, 0), (0, 3)))

STEPS_PER_CALL = 20_000  # Python gets to see Ctrl-C this often
PACE_STEPS = 20_000
FIRST_LEVEL = 2
LINEAR_PAUSE = 20.0  # radians of the fastest spring between two tries of exact steps
# A stiff method is worth trying if a spring is faster than this, or the mean step shorter.
STIFF_RATE = 2e5  # 1/s
STIFF_STEP = 4e-6  # s


@inlined
def take_stage(machine: Machine, stage: int, target: int) -> None:
    """Put a stage's state in row `target`, and its rate among the stage rows."""
    rows, step = machine.rows, machine.step
    for index in range(machine.state_count):
        slope = 0.0
        for earlier in range(stage):
            slope += COUPLING[stage, earlier] * rows[STAGE + earlier, index]
        rows[target, index] = rows[STATE, index] + step * slope
    evaluate(machine, machine.time + NODES[stage] * step, target, STAGE + stage)


@kernel
def attempt_step(machine: Machine) -> float:
    """One step from STATE to NEW. Returns its squared error over the tolerance."""
    rows, count, step = machine.rows, machine.state_count, machine.step
    # No loop: with constant stages each sum unrolls, and the states go into vector lanes.
    take_stage(machine, 1, TRIAL)
    take_stage(machine, 2, TRIAL)
    take_stage(machine, 3, TRIAL)
    take_stage(machine, 4, TRIAL)
    take_stage(machine, 5, TRIAL)
    take_stage(machine, 6, NEW)

    total = 0.0
    for index in range(count):
        error = 0.0
        for stage in range(7):
            error += ERROR[stage] * rows[STAGE + stage, index]
        error /= rows[SCALE, index] + abs(rows[STATE, index])
        rows[TRIAL, index] = error
        total += error * error
    return total * (step / machine.tolerance) ** 2 / codes.ERROR_STATES


@kernel
def blame(machine: Machine, status: int) -> None:
    """Give up, naming the state with the worst error in the last attempt."""
    machine.status, worst = status, -1.0
    for index in range(machine.state_count):
        error = abs(machine.rows[TRIAL, index])
        if not error <= worst:
            machine.culprit, worst = index, error
            if error != error:
                break


@kernel
def use_basis(machine: Machine, linear: bool) -> None:
    for stage in range(7):
        for power in range(7):
            machine.basis[stage, power] = QUINTIC[stage, power] if linear else BASIS[stage, power]


@kernel
def choose_linear_level(machine: Machine, level: int) -> int:
    """Take an exact step at this level or a lower one. Returns the next level; -1 if none did."""
    while level >= 0:
        error = attempt_linear_step(machine, level)
        machine.steps += 1.0
        if not clear_of_kinks(machine):
            break
        if error <= 1.0:
            for index in range(machine.kink_count):
                machine.kinks[START, index] = machine.kinks[END, index]
            # Doubling the step makes the squared error 1024 times as large.
            return level + 1 if error < 5e-4 and level + 1 < codes.LINEAR_LEVELS else level
        level -= 1
    return -1


@kernel
def take_step(machine: Machine) -> bool:
    """Try one Dormand-Prince step, and choose the length of the next. True if it is accepted."""
    remaining = machine.next_time - machine.time
    step = min(machine.next_step, machine.max_step, machine.ringing_step)
    machine.step = remaining if step * 1.01 >= remaining else step
    error = attempt_step(machine)
    machine.steps += 1.0
    if not error <= 1.0:
        machine.next_step = machine.step * (0.9 * error**-0.1 if error < 1e6 else 0.2)
        if machine.next_step < 1e-15 * (machine.time + 1e-3):
            blame(machine, codes.NOT_FINITE)
        return False
    if machine.step == step:
        machine.next_step = step * (0.9 * error**-0.1 if error > 1e-9 else 7.0)
    return True


@kernel
def check_pace(machine: Machine) -> None:
    if machine.steps >= machine.pace_steps + PACE_STEPS:
        mean_step = (machine.time - machine.pace_time) / PACE_STEPS
        machine.pace_time, machine.pace_steps = machine.time, machine.steps
        if mean_step < 0.05 * STIFF_STEP and machine.has_elastic_band:
            blame(machine, codes.TOO_SLOW)
        elif mean_step < STIFF_STEP:
            blame(machine, codes.STIFF)


@linked
def advance(machine: Machine, history: Pointer) -> None:
    """Step on until an event or a scheduled switch, or until Python must have its turn."""
    may_be_linear, level = is_linear(machine), -1
    use_basis(machine, False)
    for _ in range(STEPS_PER_CALL):
        check_pace(machine)
        if machine.status != codes.RUNNING:
            return
        if may_be_linear and level < 0 and machine.time >= machine.linear_time:
            level = FIRST_LEVEL if linearise(machine) else -1
            machine.linear_time = machine.time + LINEAR_PAUSE / machine.fastest_rate
            use_basis(machine, level >= 0)
            for index in range(machine.state_count):  # rows that the quintic gives no weight
                machine.rows[STAGE + 4, index] = machine.rows[STAGE + 5, index] = 0.0
        if level >= 0:
            level = choose_linear_level(machine, level)
            if level < 0:
                use_basis(machine, False)
        if level < 0:
            if not take_step(machine):
                continue
            take_readings(machine, END)
            look(machine, 0.5, MIDDLE)

        # An exact step has a fixed length, and is cut off at the next scheduled switch.
        end = 1.0
        arrives = machine.step >= machine.next_time - machine.time
        if arrives and level >= 0:
            end = (machine.next_time - machine.time) / machine.step
            read_stretch(machine, 0.0, end)
        reached = inspect(machine, history, 0.0, end)
        if level >= 0 and reached < 1.0:
            cut_sums(machine, reached)
        machine.time += reached * machine.step
        if (arrives and reached == end) or machine.time >= machine.next_time:
            machine.time, machine.at_event = machine.next_time, True
        for index in range(machine.state_count):
            machine.rows[STATE, index] = machine.rows[NEW, index]
            machine.rows[STAGE, index] = machine.rows[STAGE + 6, index]
        if machine.at_event or machine.impact_count + 2 * machine.pad_count > codes.MAX_IMPACTS:
            return
