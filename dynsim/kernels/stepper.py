"""The compiled stepper: Dormand and Prince's (1980) pair of orders 5 and 4, many steps a call."""

import numpy as np
from scipy.integrate import RK45

from dynsim.kernels import codes
from dynsim.kernels.codes import END, NEW, SCALE, STAGE, STATE, TRIAL
from dynsim.kernels.compiling import kernel
from dynsim.kernels.inspection import inspect
from dynsim.kernels.layout import Floats, Machine
from dynsim.kernels.rates import evaluate
from dynsim.kernels.recording import take_readings

# scipy publishes the method's coefficients, those of its dense output included.
COUPLING, NODES, WEIGHTS, ERROR = (np.array(part) for part in (RK45.A, RK45.C, RK45.B, RK45.E))
BASIS = np.pad(RK45.P, ((0, 0), (0, 3)))

# Errors are summed over this many states whatever their number, so that hundreds of quiet states
# cannot dilute the error of one.
ERROR_STATES = 8
STEPS_PER_CALL = 20_000  # Python gets to see Ctrl-C this often
PACE_STEPS = 20_000
# A stiff method is worth trying if a spring is faster than this, or the mean step shorter.
STIFF_RATE = 2e5  # 1/s
STIFF_STEP = 4e-6  # s


@kernel
def attempt_step(machine: Machine) -> float:
    """One step from STATE to NEW. Returns its squared error over the tolerance."""
    rows, count, time, step = machine.rows, machine.state_count, machine.time, machine.step
    for index in range(count):
        rows[TRIAL, index] = rows[STATE, index] + step * COUPLING[1, 0] * rows[STAGE, index]
    evaluate(machine, time + NODES[1] * step, TRIAL, STAGE + 1)
    for index in range(count):
        slope = COUPLING[2, 0] * rows[STAGE, index] + COUPLING[2, 1] * rows[STAGE + 1, index]
        rows[TRIAL, index] = rows[STATE, index] + step * slope
    evaluate(machine, time + NODES[2] * step, TRIAL, STAGE + 2)
    for index in range(count):
        slope = 0.0
        for stage in range(3):
            slope += COUPLING[3, stage] * rows[STAGE + stage, index]
        rows[TRIAL, index] = rows[STATE, index] + step * slope
    evaluate(machine, time + NODES[3] * step, TRIAL, STAGE + 3)
    for index in range(count):
        slope = 0.0
        for stage in range(4):
            slope += COUPLING[4, stage] * rows[STAGE + stage, index]
        rows[TRIAL, index] = rows[STATE, index] + step * slope
    evaluate(machine, time + NODES[4] * step, TRIAL, STAGE + 4)
    for index in range(count):
        slope = 0.0
        for stage in range(5):
            slope += COUPLING[5, stage] * rows[STAGE + stage, index]
        rows[TRIAL, index] = rows[STATE, index] + step * slope
    evaluate(machine, time + step, TRIAL, STAGE + 5)
    for index in range(count):
        slope = 0.0
        for stage in range(6):
            slope += WEIGHTS[stage] * rows[STAGE + stage, index]
        rows[NEW, index] = rows[STATE, index] + step * slope
    evaluate(machine, time + step, NEW, STAGE + 6)

    total = 0.0
    for index in range(count):
        error = 0.0
        for stage in range(7):
            error += ERROR[stage] * rows[STAGE + stage, index]
        error /= rows[SCALE, index] + abs(rows[STATE, index])
        rows[TRIAL, index] = error
        total += error * error
    return total * (step / machine.tolerance) ** 2 / ERROR_STATES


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
def advance(machine: Machine, history: Floats) -> None:
    """Step on until an event or a scheduled switch, or until Python must have its turn."""
    longest = min(machine.max_step, machine.ringing_step)
    for _ in range(STEPS_PER_CALL):
        remaining = machine.next_time - machine.time
        step = min(machine.next_step, longest)
        arrives = step * 1.01 >= remaining
        machine.step = remaining if arrives else step
        error = attempt_step(machine)
        machine.steps += 1.0
        if not error <= 1.0:
            machine.next_step = machine.step * (0.9 * error**-0.1 if error < 1e6 else 0.2)
            if machine.next_step < 1e-15 * (machine.time + 1e-3):
                blame(machine, codes.NOT_FINITE)
                return
            continue
        if machine.steps >= machine.pace_steps + PACE_STEPS:
            mean_step = (machine.time - machine.pace_time) / PACE_STEPS
            machine.pace_time, machine.pace_steps = machine.time, machine.steps
            if mean_step < STIFF_STEP and not machine.has_elastic_band:
                blame(machine, codes.STIFF)
                return
            if mean_step < 0.01 * STIFF_STEP:
                blame(machine, codes.TOO_SLOW)
                return
        if not arrives:
            machine.next_step = step * (0.9 * error**-0.1 if error > 1e-9 else 7.0)

        take_readings(machine, END)
        reached = inspect(machine, history, 0.0, 1.0)
        if arrives and reached == 1.0:
            machine.time, machine.at_event = machine.next_time, True
        else:
            machine.time += reached * machine.step
        for index in range(machine.state_count):
            machine.rows[STATE, index] = machine.rows[NEW, index]
            machine.rows[STAGE, index] = machine.rows[STAGE + 6, index]
        if machine.at_event or machine.impact_count + 2 * machine.pad_count > codes.MAX_IMPACTS:
            return
