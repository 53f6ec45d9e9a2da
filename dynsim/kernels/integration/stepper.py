"""The compiled stepper: many steps a call, exact where the machine is linear.

Elsewhere it takes Dormand and Prince's pair of orders 5 and 4, as scipy's RK45 does.
"""

import numpy as np
from scipy.integrate import RK45

from dynsim.kernels.data import codes
from dynsim.kernels.data.codes import END, MIDDLE, NEW, SCALE, STAGE, START, STATE, TRIAL
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.integration.dense_output import inspect, interpolate, sample_interval
from dynsim.kernels.integration.exponential import (
    QUINTIC,
    attempt_linear_step,
    clear_of_kinks,
    cut_sums,
    is_linear,
    linearise,
)
from dynsim.kernels.integration.recording import take_readings
from dynsim.kernels.jit.decorators import inlined, kernel, linked
from dynsim.kernels.jit.dtypes import Pointer
from dynsim.kernels.physics.rates import compute_rates

# scipy publishes the method's coefficients, those of its dense output included.
# The step's end is its seventh stage.
COUPLING = np.vstack([np.pad(RK45.A, ((0, 0), (0, 1))), RK45.B])
RK_NODES, ERROR = np.append(RK45.C, 1.0), np.array(RK45.E)
BASIS = np.pad(RK45.P, ((0, 0), (0, 3)))

STEPS_PER_CALL = 20_000  # Python gets to see Ctrl-C this often
PACE_STEPS = 20_000
FIRST_LEVEL = 2
LINEAR_PAUSE = 20.0  # radians of the fastest spring between two tries of exact steps
# A stiff method is worth trying if a spring is faster than this, or the mean step shorter.
STIFF_RATE = 2e5  # 1/s
STIFF_STEP = 4e-6  # s
SLOWEST_BAND_STEP = 0.05 * STIFF_STEP  # no stiff method can help an elastic band
# The next step is this share of the one that the error allows, within these factors.
STEP_SAFETY, LEAST_STEP_FACTOR, MOST_STEP_FACTOR = 0.9, 0.2, 7.0
HUGE_ERROR, TINY_ERROR = 1e6, 1e-9  # squared: beyond these, those factors hold
DOUBLING_ERROR = 5e-4  # squared: doubling an exact step makes it 1024 times as large
STRETCH_TO_SWITCH = 1.01  # a step this near a scheduled switch is taken right up to it


@inlined
def take_stage(machine: Machine, stage: int, target: int) -> None:
    """Put a stage's state in row `target`, and its rate among the stage rows."""
    rows, step = machine.vectors, machine.step
    for index in range(machine.state_count):
        slope = 0.0
        for earlier in range(stage):
            slope += COUPLING[stage, earlier] * rows[STAGE + earlier, index]
        rows[target, index] = rows[STATE, index] + step * slope
    compute_rates(machine, machine.time + RK_NODES[stage] * step, target, STAGE + stage)


@kernel
def attempt_step(machine: Machine) -> float:
    """One step from STATE to NEW. Returns its squared error over the tolerance."""
    rows, count, step = machine.vectors, machine.state_count, machine.step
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
def fail_with_worst_state(machine: Machine, status: int) -> None:
    """Give up, naming the state with the worst error in the last attempt."""
    machine.status, worst = status, -1.0
    for index in range(machine.state_count):
        error = abs(machine.vectors[TRIAL, index])
        if not error <= worst:
            machine.failed_index, worst = index, error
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
            may_double = error < DOUBLING_ERROR and level + 1 < codes.LINEAR_LEVELS
            return level + 1 if may_double else level
        level -= 1
    return -1


@kernel
def take_step(machine: Machine) -> bool:
    """Try one Dormand-Prince step, and choose the length of the next. True if it is accepted."""
    remaining = machine.next_time - machine.time
    step = min(machine.next_step, machine.max_step, machine.ringing_step)
    machine.step = remaining if step * STRETCH_TO_SWITCH >= remaining else step
    error = attempt_step(machine)
    machine.steps += 1.0
    if not error <= 1.0:
        factor = STEP_SAFETY * error**-0.1 if error < HUGE_ERROR else LEAST_STEP_FACTOR
        machine.next_step = machine.step * factor
        if machine.next_step < 1e-15 * (machine.time + 1e-3):
            fail_with_worst_state(machine, codes.NOT_FINITE)
        return False
    if machine.step == step:
        factor = STEP_SAFETY * error**-0.1 if error > TINY_ERROR else MOST_STEP_FACTOR
        machine.next_step = step * factor
    return True


@kernel
def check_pace(machine: Machine) -> None:
    if machine.steps >= machine.pace_steps + PACE_STEPS:
        mean_step = (machine.time - machine.pace_time) / PACE_STEPS
        machine.pace_time, machine.pace_steps = machine.time, machine.steps
        if mean_step < SLOWEST_BAND_STEP and machine.has_elastic_band:
            fail_with_worst_state(machine, codes.TOO_SLOW)
        elif mean_step < STIFF_STEP:
            fail_with_worst_state(machine, codes.STIFF)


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
                machine.vectors[STAGE + 4, index] = machine.vectors[STAGE + 5, index] = 0.0
        if level >= 0:
            level = choose_linear_level(machine, level)
            if level < 0:
                use_basis(machine, False)
        if level < 0:
            if not take_step(machine):
                continue
            take_readings(machine, END)
            interpolate(machine, 0.5, MIDDLE)

        # An exact step has a fixed length, and is cut off at the next scheduled switch.
        end = 1.0
        arrives = machine.step >= machine.next_time - machine.time
        if arrives and level >= 0:
            end = (machine.next_time - machine.time) / machine.step
            sample_interval(machine, 0.0, end)
        reached = inspect(machine, history, 0.0, end)
        if level >= 0 and reached < 1.0:
            cut_sums(machine, reached)
        machine.time += reached * machine.step
        if (arrives and reached == end) or machine.time >= machine.next_time:
            machine.time, machine.at_event = machine.next_time, True
        for index in range(machine.state_count):
            machine.vectors[STATE, index] = machine.vectors[NEW, index]
            machine.vectors[STAGE, index] = machine.vectors[STAGE + 6, index]
        if machine.at_event or machine.impact_count + 2 * machine.pad_count > codes.MAX_IMPACTS:
            return
