"""Exact steps for a small machine, for as long as its mode is linear.

With y' = A y + b, a step of length h adds P y' to the state, where P is the integral of exp(A t)
from 0 to h. A is measured from the ordinary rate function, with time as one more state, so no
physics is repeated here. A step is two such half steps, and its length is bounded only by what
the dense output and Simpson's rule for work and impulse can follow.
"""

import numpy as np

from dynsim.kernels.data import codes
from dynsim.kernels.data.codes import (
    ELSEWHERE,
    END,
    LINEAR_LEVELS,
    LINEAR_STATES,
    MIDDLE,
    NEW,
    SCALE,
    STAGE,
    START,
    STATE,
    TRIAL,
    TRIAL_RATE,
)
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.states import motion_states
from dynsim.kernels.integration.dense_output import interpolate
from dynsim.kernels.integration.recording import take_readings
from dynsim.kernels.jit.decorators import inlined, kernel
from dynsim.kernels.jit.intrinsics import matvec_add
from dynsim.kernels.physics.rates import compute_rates

SHORTEST_ANGLE = 0.1  # of the fastest spring in a step at level 0; each level doubles it
TAYLOR_TERMS = 8
NUDGE = 1e-5  # of a state's scale, and in seconds
# The dense output misses about a hundredth of what Simpson's rule misses over the same step.
DEFECT_ALLOWANCE = 60.0
PRODUCT = LINEAR_LEVELS  # spare matrices after the levels
JACOBIAN = LINEAR_LEVELS + 1
ZERO = LINEAR_LEVELS + 2

# Stage rows: the rate at the start, the mean rate to the middle and to the end, and the rate at
# the middle and at the end. One quintic meets all five.
TO_MIDDLE, TO_END, AT_MIDDLE, AT_END = STAGE + 1, STAGE + 2, STAGE + 3, STAGE + 6
_POWERS = np.arange(1, 6)
_CONDITIONS = [_POWERS == 1, 0.5**_POWERS, _POWERS**0, _POWERS * 0.5 ** (_POWERS - 1), _POWERS]
QUINTIC = np.zeros((7, 7))
QUINTIC[[0, 1, 2, 3, 6], :5] = np.linalg.inv(np.array(_CONDITIONS, float)).T


@kernel
def is_linear(machine: Machine) -> bool:
    """Whether the present mode is linear, but for the kinks that `note_kinks` watches."""
    is_small = motion_states(machine.body_count) < LINEAR_STATES >= machine.spring_count
    linear = machine.has_linear_parts != 0 and is_small and machine.fastest_rate > 0.0
    # Friction at rest shares the load in proportion, which is linear only for one steady contact.
    for index in range(1, machine.body_count):
        body = machine.bodies[index]
        linear = linear and not (body.is_lossy and body.direction == 0.0)
    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        is_alone = contact.kind == codes.PLAIN and machine.contact_count == 1
        is_steady = is_alone and machine.signals[contact.signal].slope == 0.0
        linear = linear and (contact.direction != 0.0 or is_steady)
    return linear


@inlined
def note_kinks(machine: Machine, sample: int) -> None:
    """How far each one-sided spring and lossy gear is from another branch of its law."""
    count = 0
    for index in range(machine.spring_count):
        spring = machine.springs[index]
        if spring.has_gap and spring.side != 0.0:
            machine.kinks[sample, count] = abs(spring.elastic) - abs(spring.force - spring.elastic)
            count += 1
    for index in range(1, machine.body_count if machine.joint_count else 0):
        body = machine.bodies[index]
        if body.is_lossy and body.engaged:
            machine.kinks[sample, count] = body.joint_torque
            count += 1
    machine.kink_count = count


@inlined
def clear_of_kinks(machine: Machine) -> bool:
    for index in range(machine.kink_count):
        start, middle = machine.kinks[START, index], machine.kinks[MIDDLE, index]
        end = machine.kinks[END, index]
        sense = 1.0 if start > 0.0 else -1.0
        if not min(sense * start, sense * middle, sense * end) > abs(2.0 * middle - start - end):
            return False
    return True


@kernel
def multiply(machine: Machine, target: int, left: int, right: int) -> None:
    """Matrices are stored by column, and padded with zeros to a size that vector lanes like."""
    matrices = machine.matrices
    size = motion_states(machine.body_count) + 1
    for column in range(size):
        factors = matrices[right, column]
        matvec_add(matrices[target, column], matrices[ZERO, 0], matrices[left], factors, size)


@kernel
def linearise(machine: Machine) -> bool:
    """Measure A, and make P for a half step at each level. False if a kink is too close."""
    rows, matrices, clock = machine.vectors, machine.matrices, motion_states(machine.body_count)
    compute_rates(machine, machine.time, STATE, STAGE)
    note_kinks(machine, START)
    note_kinks(machine, MIDDLE)
    for column in range(clock + 1):
        for index in range(machine.state_count):
            rows[TRIAL, index] = rows[STATE, index]
        time, nudge = machine.time, NUDGE
        if column < clock:
            rows[TRIAL, column] += NUDGE * rows[SCALE, column]
            nudge = rows[TRIAL, column] - rows[STATE, column]
        else:
            time += nudge
        compute_rates(machine, time, TRIAL, TRIAL_RATE)
        note_kinks(machine, END)
        if not clear_of_kinks(machine):
            return False
        for row in range(LINEAR_STATES):
            change = rows[TRIAL_RATE, row] - rows[STAGE, row] if row < clock else 0.0
            matrices[JACOBIAN, column, row] = change / nudge
            matrices[0, column, row] = 0.0

    half = 0.5 * SHORTEST_ANGLE / machine.fastest_rate
    for term in range(TAYLOR_TERMS, 0, -1):  # Horner: P = h / term x (1 + A P)
        multiply(machine, PRODUCT, JACOBIAN, 0)
        for column in range(clock + 1):
            matrices[PRODUCT, column, column] += 1.0
            for row in range(LINEAR_STATES):
                matrices[0, column, row] = matrices[PRODUCT, column, row] * (half / term)
    for level in range(1, LINEAR_LEVELS):  # P(2 h) = P (2 + A P)
        multiply(machine, PRODUCT, JACOBIAN, level - 1)
        for column in range(clock + 1):
            matrices[PRODUCT, column, column] += 2.0
        multiply(machine, level, level - 1, PRODUCT)
    return True


@inlined
def half_step(machine: Machine, level: int, source: int, rate: int, target: int) -> None:
    rows, clock = machine.vectors, motion_states(machine.body_count)
    # Time borrows the place of the next state, which like all after it only sums up work or
    # impulse: no rate depends on those, and the caller sets them afterwards.
    borrowed, rows[rate, clock] = rows[rate, clock], 1.0
    matvec_add(rows[target], rows[source], machine.matrices[level], rows[rate], clock + 1)
    rows[rate, clock] = borrowed


@kernel
def attempt_linear_step(machine: Machine, level: int) -> float:
    """One step from STATE to NEW, with readings. Returns its squared error over the tolerance."""
    rows, motion = machine.vectors, motion_states(machine.body_count)
    step = machine.step = SHORTEST_ANGLE / machine.fastest_rate * (1 << level)
    half_step(machine, level, STATE, STAGE, TRIAL)
    compute_rates(machine, machine.time + 0.5 * step, TRIAL, AT_MIDDLE)
    take_readings(machine, MIDDLE)
    note_kinks(machine, MIDDLE)
    half_step(machine, level, TRIAL, AT_MIDDLE, NEW)
    compute_rates(machine, machine.time + step, NEW, AT_END)
    take_readings(machine, END)
    note_kinks(machine, END)

    total, inverse = 0.0, 1.0 / step
    for index in range(motion, machine.state_count):
        start, middle, end = rows[STAGE, index], rows[AT_MIDDLE, index], rows[AT_END, index]
        rows[TO_END, index] = rows[TO_MIDDLE, index] = (start + 4.0 * middle + end) / 6.0
        rows[NEW, index] = rows[STATE, index] + step * rows[TO_END, index]
    for index in range(motion):
        start, middle, end = rows[STAGE, index], rows[AT_MIDDLE, index], rows[AT_END, index]
        rows[TO_MIDDLE, index] = (rows[TRIAL, index] - rows[STATE, index]) * inverse
        rows[TO_END, index] = (rows[NEW, index] - rows[STATE, index]) * inverse
        defect = rows[TO_END, index] - (start + 4.0 * middle + end) / 6.0
        total += (defect / (rows[SCALE, index] + abs(rows[STATE, index]))) ** 2
    return total * (step / (DEFECT_ALLOWANCE * machine.tolerance)) ** 2 / codes.ERROR_STATES


@kernel
def cut_sums(machine: Machine, reached: float) -> None:
    """Redo work and impulse in row NEW for a step that ends early: they have no dense output."""
    rows, sixth = machine.vectors, reached * machine.step / 6.0
    interpolate(machine, 0.5 * reached, ELSEWHERE)
    for index in range(motion_states(machine.body_count), machine.state_count):
        rates = rows[STAGE, index] + 4.0 * rows[TRIAL_RATE, index]
        rows[NEW, index] = rows[STATE, index] + sixth * rates
    interpolate(machine, reached, ELSEWHERE)
    for index in range(motion_states(machine.body_count), machine.state_count):
        rows[NEW, index] += sixth * rows[TRIAL_RATE, index]
