"""The compiled stepper: many steps a call, exact where the machine is linear.

Elsewhere it takes Dormand and Prince's pair of orders 5 and 4, as scipy's RK45 does. Where a fast
spring would keep those steps shorter than their error asks, it takes a pair that is more stable.
"""

import math

from dynsim.kernels.data import codes
from dynsim.kernels.data.codes import END, MIDDLE, NEW, SCALE, STAGE, START, STATE, TRIAL
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.integration.dense_output import interpolate, sample_interval
from dynsim.kernels.integration.dormand_prince import (
    BASIS,
    RK_NODES,
    USUAL,
    WEIGHTS,
    WIDE,
    WIDE_SHARE,
)
from dynsim.kernels.integration.exponential import (
    QUINTIC,
    attempt_linear_step,
    clear_of_kinks,
    cut_sums,
    linearise,
)
from dynsim.kernels.integration.inspection import inspect
from dynsim.kernels.integration.long_steps import CUBIC, LONGEST, take_long_step
from dynsim.kernels.integration.recording import take_readings
from dynsim.kernels.integration.step_limits import follow_ropes
from dynsim.kernels.integration.step_matrices import step_at
from dynsim.kernels.integration.thermal_stepper import step_slow_states
from dynsim.kernels.integration.vectors import copy_row, fill
from dynsim.kernels.jit.decorators import inlined, kernel, linked
from dynsim.kernels.jit.dtypes import LANES, Pointer
from dynsim.kernels.jit.intrinsics import row_of
from dynsim.kernels.jit.lanes import Lanes, load, spread, store, total
from dynsim.kernels.physics.heat_trend import follow_trend, start_trend
from dynsim.kernels.physics.rates import compute_rates

PACE_STEPS = 20_000
FIRST_LEVEL = 4
LINEAR_PAUSE = 20.0  # radians of the fastest spring between two tries of exact steps
# A stiff method is worth trying if a spring is faster than this, or the mean step shorter.
STIFF_RATE = 2e5  # 1/s
STIFF_STEP = 4e-6  # s
SMOOTH_SWITCHES = 200  # in PACE_STEPS: with more, the events make the steps short
SLOWEST_BAND_STEP = 0.05 * STIFF_STEP  # no stiff method can help an elastic band
# The next step is this share of the one that the error allows, within these factors.
STEP_SAFETY, LEAST_STEP_FACTOR, MOST_STEP_FACTOR = 0.9, 0.2, 7.0
HUGE_ERROR, TINY_ERROR = 1e6, 1e-9  # squared: beyond these, those factors hold
# Squared: an exact step one level up makes it 32 times as large.
RISING_ERROR, LEVEL_GAIN = 0.012, 32.0
# The rattle of a closing band magnifies small errors, so it is followed this much more closely.
STRICTER, STRICTEST = 1e-4, 1e-13
MOST_STRICT_STEPS = 15_000  # what shakes for longer is self-excited, and converges at no tolerance
STRETCH_TO_SWITCH = 1.01  # a step this near a scheduled switch is taken right up to it


@inlined
def weighted_rate(machine: Machine, stage: int, earlier: int, at: int) -> Lanes:
    if not WEIGHTS[USUAL, stage, earlier]:  # then the other pair has none either
        return spread(0.0)
    rates = load(row_of(machine.vectors, STAGE + earlier), at)
    return WEIGHTS[machine.pair, stage, earlier] * rates


@inlined
def mean_rate(machine: Machine, stage: int, at: int) -> Lanes:
    """The earlier stages' rates of eight states, each with its weight for this stage.

    With no loop and a constant stage, the compiler drops the terms that have no weight.
    """
    mean = weighted_rate(machine, stage, 0, at) + weighted_rate(machine, stage, 1, at)
    mean += weighted_rate(machine, stage, 2, at) + weighted_rate(machine, stage, 3, at)
    mean += weighted_rate(machine, stage, 4, at) + weighted_rate(machine, stage, 5, at)
    return mean + weighted_rate(machine, stage, 6, at)


@inlined
def take_stage(machine: Machine, stage: int) -> None:
    """Put a stage's rate among the stage rows. The last stage is the step's end, in row NEW."""
    rows, step, is_last = machine.vectors, machine.step, stage == 6
    target = NEW if is_last else TRIAL
    for at in range(0, machine.state_count if is_last else machine.staged_count, LANES):
        store(
            row_of(rows, target),
            at,
            load(row_of(rows, STATE), at) + step * mean_rate(machine, stage, at),
        )
    time = machine.time + RK_NODES[machine.pair, stage] * step
    compute_rates(machine, time, target, STAGE + stage, is_last)


@kernel
def attempt_step(machine: Machine) -> float:
    """One step from STATE to NEW. Returns its squared error over the tolerance."""
    take_stage(machine, 1)
    take_stage(machine, 2)
    take_stage(machine, 3)
    take_stage(machine, 4)
    take_stage(machine, 5)
    take_stage(machine, 6)

    rows, squares = machine.vectors, spread(0.0)
    for at in range(0, machine.staged_count, LANES):
        scale = load(row_of(rows, SCALE), at) + abs(load(row_of(rows, STATE), at))
        error = mean_rate(machine, 7, at) / scale
        store(row_of(rows, TRIAL), at, error)
        squares += error * error
    tolerance = machine.tolerance
    if machine.time < machine.strict_until and machine.strict_steps < MOST_STRICT_STEPS:
        machine.strict_steps += 1
        tolerance = min(tolerance, max(STRICTER * tolerance, STRICTEST))
    return total(squares) * (machine.step / tolerance) ** 2 / codes.ERROR_STATES


@kernel
def fail_with_worst_state(machine: Machine, status: int) -> None:
    """Give up, naming the state with the worst error in the last attempt."""
    machine.status, worst = status, -1.0
    for index in range(machine.staged_count):
        error = abs(machine.vectors[TRIAL, index])
        if not error <= worst:
            machine.failed_index, worst = index, error
            if error != error:
                break


@kernel
def use_basis(machine: Machine, linear: bool) -> None:
    for power in range(7):
        for stage in range(7):
            usual = CUBIC[power, stage] if machine.is_long else BASIS[machine.pair, power, stage]
            machine.basis[power, stage] = QUINTIC[power, stage] if linear else usual
    if linear:  # rows that the quintic gives no weight must still be finite
        fill(machine, STAGE + 4, 0, machine.state_count, 0.0)
        fill(machine, STAGE + 5, 0, machine.state_count, 0.0)


@inlined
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
            rise = int(error < RISING_ERROR) + int(error < RISING_ERROR / LEVEL_GAIN)
            return min(level + rise, codes.LINEAR_LEVELS - 1)
        level -= 1
    return -1


@inlined
def take_step(machine: Machine) -> bool:
    """Try one Dormand-Prince step, and choose the length of the next. True if it is accepted."""
    remaining = machine.next_time - machine.time
    usual = min(machine.next_step, machine.max_step, machine.ringing_step)
    wide = min(WIDE_SHARE * machine.next_step, machine.max_step, machine.wide_step)
    pair, step, share = (WIDE, wide, WIDE_SHARE) if wide > usual else (USUAL, usual, 1.0)
    if pair != machine.pair:
        machine.pair = pair
        use_basis(machine, False)
    machine.step = remaining if step * STRETCH_TO_SWITCH >= remaining else step
    error = attempt_step(machine)
    machine.steps += 1.0
    was_refused, machine.is_refused = machine.is_refused != 0, not error <= 1.0
    if machine.is_refused:
        factor = STEP_SAFETY * error**-0.1 if error < HUGE_ERROR else LEAST_STEP_FACTOR
        machine.next_step = machine.step * factor / share
        if machine.next_step < 1e-15 * (machine.time + 1e-3):
            fail_with_worst_state(machine, codes.NOT_FINITE)
        return False
    machine.spared_steps += max(machine.step / machine.plain_step - 1.0, 0.0)
    if machine.step == step:
        factor = STEP_SAFETY * error**-0.1 if error > TINY_ERROR else MOST_STEP_FACTOR
        # The kink that refused a step may still lie ahead.
        machine.next_step = step * (min(factor, 1.0) if was_refused else factor) / share
    return True


@inlined
def check_pace(machine: Machine) -> None:
    if machine.steps >= machine.pace_steps + PACE_STEPS:
        mean_step = (machine.time - machine.pace_time) / PACE_STEPS
        is_smooth = machine.switches < machine.pace_switches + SMOOTH_SWITCHES
        machine.pace_time, machine.pace_steps = machine.time, machine.steps
        machine.pace_switches = machine.switches
        if mean_step < SLOWEST_BAND_STEP and machine.has_elastic_band:
            fail_with_worst_state(machine, codes.TOO_SLOW)
        elif mean_step < STIFF_STEP and is_smooth:
            fail_with_worst_state(machine, codes.STIFF)


@inlined
def has_room_for_step(machine: Machine) -> bool:
    """Whether the history and the log of impacts can take the longest step that may come."""
    if machine.column_count:
        longest = machine.next_step * STRETCH_TO_SWITCH
        longest = max(longest, LONGEST) if machine.has_elastic_band else longest
        if machine.linear_time < math.inf:
            longest = max(longest, step_at(machine, codes.LINEAR_LEVELS))
        longest = min(longest, machine.next_time - machine.time)
        machine.wanted_rows = machine.row_count + longest / machine.output_step + 3.0
    has_rows = machine.wanted_rows <= machine.row_capacity
    return has_rows and machine.impact_count + 2 * codes.MAX_PADS <= codes.MAX_IMPACTS


@inlined
def try_exact_step(machine: Machine) -> bool:
    if machine.linear_level < 0:
        if machine.time < machine.linear_time:
            return False
        machine.linear_time = machine.time + LINEAR_PAUSE / machine.fastest_rate
        if not linearise(machine):
            return False
        machine.linear_level = FIRST_LEVEL
        use_basis(machine, True)
    machine.linear_level = choose_linear_level(machine, machine.linear_level)
    if machine.linear_level < 0:
        use_basis(machine, False)
    return machine.linear_level >= 0


@inlined
def try_long_step(machine: Machine) -> bool:
    was_long = machine.is_long
    # A band that still rings keeps the short steps below their limit.
    is_calm = machine.next_step >= machine.ringing_step and machine.time >= machine.strict_until
    # A try that failed while the bands sleep would be followed by a pause of their long steps.
    is_due = machine.time >= machine.long_time and machine.is_band_awake != 0
    if was_long or (is_due and (is_calm or machine.long_step > 0.0)):
        take_long_step(machine)
        if machine.is_long != was_long:
            use_basis(machine, False)
    return machine.is_long != 0


@linked
def advance(machine: Machine, history: Pointer) -> None:
    """Step on until an event or a scheduled switch, or until Python must have its turn."""
    use_basis(machine, machine.linear_level >= 0)
    while machine.effort < codes.TURN_EFFORT:
        check_pace(machine)
        if machine.status != codes.RUNNING or not has_room_for_step(machine):
            return
        machine.effort += machine.state_count + codes.STEP_OVERHEAD
        is_exact = try_exact_step(machine)
        if not is_exact:
            if not (try_long_step(machine) or take_step(machine)):
                continue
            take_readings(machine, END)
            interpolate(machine, 0.5, MIDDLE)

        # An exact step has a fixed length, and is cut off at the next scheduled switch.
        end = 1.0
        arrives = machine.step >= machine.next_time - machine.time
        if arrives and is_exact:
            end = (machine.next_time - machine.time) / machine.step
            sample_interval(machine, 0.0, end)
        reached = inspect(machine, history, end, 1)
        if is_exact and reached < 1.0:
            cut_sums(machine, reached)
        if machine.is_long:
            follow_trend(machine, reached)
            start_trend(machine)
        machine.time += reached * machine.step
        if (arrives and reached == end) or machine.time >= machine.next_time:
            machine.time, machine.at_event = machine.next_time, True
        copy_row(machine, STATE, NEW)
        copy_row(machine, STAGE, STAGE + 6)
        follow_ropes(machine)
        if machine.time >= machine.heat_time + machine.heat_step:
            step_slow_states(machine)
        if machine.at_event:
            return
