"""The kernels that Python calls. Each takes the machine as an array of one record."""

import numpy as np
from numpy.typing import NDArray

from dynsim.kernels.data import codes
from dynsim.kernels.data.codes import NEW, SCALE, STAGE, STATE, TRIAL, TRIAL_RATE
from dynsim.kernels.data.machine import Machines
from dynsim.kernels.events.handling import close_run, handle_event, run_on
from dynsim.kernels.events.start import reset
from dynsim.kernels.integration.dense_output import sample_interval
from dynsim.kernels.integration.inspection import inspect
from dynsim.kernels.integration.slowing import mean_fall, shortest_tenth
from dynsim.kernels.integration.stepper import STIFF_RATE, advance
from dynsim.kernels.integration.thermal_stepper import step_slow_states
from dynsim.kernels.jit.decorators import basic_entry, entry
from dynsim.kernels.jit.dtypes import Floats, Matrix
from dynsim.kernels.jit.intrinsics import row_of, slots
from dynsim.kernels.jit.lanes import one_of
from dynsim.kernels.physics.friction import resisting_torque
from dynsim.kernels.physics.friction_law import friction_coefficient
from dynsim.kernels.physics.law_watch import is_law_sound
from dynsim.kernels.physics.own_law import evaluate_law, evolve_states, reset_states, store_states
from dynsim.kernels.physics.rates import compute_rates

NUDGE = 1e-7  # of a state's size
SETTLING_ROUNDS = 4  # since a band's forces follow the friction that its states give


@basic_entry
def reset_machine(record: Machines) -> None:
    reset(record[0])


@basic_entry
def switch_modes(record: Machines, history: Matrix) -> None:
    handle_event(record[0], slots(history))


@entry
def sum_up(record: Machines) -> None:
    close_run(record[0])


@basic_entry
def advance_machine(record: Machines, history: Matrix, past_events: bool) -> None:
    record[0].effort = 0
    if past_events:
        run_on(record[0], slots(history))
    else:
        advance(record[0], slots(history))


@entry
def write_rates(record: Machines, time: float, state: Floats, rate: Floats) -> int:
    """The rate function of a SciPy solver. Returns the first state with no finite rate, or -1."""
    machine = record[0]
    for index in range(machine.state_count):
        machine.vectors[TRIAL, index] = state[index]
    compute_rates(machine, time, TRIAL, TRIAL_RATE, False)
    total = 0.0
    for index in range(machine.state_count):
        rate[index] = machine.vectors[TRIAL_RATE, index]
        total += rate[index]
    if total * 0.0 != 0.0:
        for index in range(machine.state_count):
            if rate[index] * 0.0 != 0.0:
                return index
    return -1


@entry
def inspect_scipy_step(
    record: Machines, history: Matrix, end_time: float, samples: Matrix, pieces: int
) -> None:
    """Inspect a step of a SciPy solver, from its dense output at seven places up to its end."""
    machine = record[0]
    machine.step = end_time - machine.time
    for stage in range(7):
        for index in range(machine.state_count):
            change = samples[index, stage] - machine.vectors[STATE, index]
            machine.vectors[STAGE + stage, index] = change / machine.step
    sample_interval(machine, 0.0, 1.0)
    reached = inspect(machine, slots(history), 1.0, pieces)
    machine.time = end_time if reached == 1.0 else machine.time + reached * machine.step
    machine.at_event = machine.at_event or machine.time >= machine.next_time
    for index in range(machine.state_count):
        moved = machine.vectors[NEW, index] if reached < 1.0 else samples[index, 6]
        machine.vectors[STATE, index] = moved
    if machine.time >= machine.heat_time + machine.heat_step:
        step_slow_states(machine)


@basic_entry
def write_friction(record: Machines, rubbing: Matrix, duration: float, friction: Floats) -> None:
    """The law of a brake with one pad, after it has rubbed for that long.

    A row of `rubbing` is a sliding speed, a pressure, a normal force and a temperature.
    """
    machine = record[0]
    contact, pad = machine.contacts[0], one_of(machine.pads, 0)
    for index in range(friction.size):
        pad.sliding_speed, pad.pressure = rubbing[index, 0], rubbing[index, 1]
        pad.load, pad.temperature = rubbing[index, 2], rubbing[index, 3]
        if contact.own_law.is_given:
            contact.own_law.sound = 1.0
            reset_states(machine, contact)
            evolve_states(machine, contact, duration)
            evaluate_law(machine, contact, 0, 1)
            is_sound = contact.own_law.sound > 0.0
            friction[index] = contact.own_law.factor * pad.law_value if is_sound else np.nan
        else:
            friction[index] = friction_coefficient(
                machine, contact.law, pad, pad.sliding_speed, pad.pressure
            )


@entry
def write_jacobian(
    record: Machines, settling: float, kept: NDArray[np.int64], jacobian: Matrix
) -> None:
    """Of the states `kept`, each over its scale. The friction laws' states first run on so long."""
    machine = record[0]
    rows = machine.vectors
    for _ in range(SETTLING_ROUNDS if machine.has_pad_states and settling > 0.0 else 0):
        compute_rates(machine, machine.time, STATE, STAGE, True)
        for index in range(machine.contact_count):
            evolve_states(machine, machine.contacts[index], settling / SETTLING_ROUNDS)
            store_states(machine, machine.contacts[index], row_of(rows, STATE))
    for column in range(kept.size):
        at = kept[column]
        value, nudge = rows[STATE, at], NUDGE * (rows[SCALE, at] + abs(rows[STATE, at]))
        for side in range(2):
            rows[STATE, at] = value + (2 * side - 1) * nudge
            compute_rates(machine, machine.time, STATE, STAGE + side, False)
        rows[STATE, at] = value
        for row in range(kept.size):
            change = rows[STAGE + 1, kept[row]] - rows[STAGE, kept[row]]
            jacobian[row, column] = (
                change / (2.0 * nudge) * rows[SCALE, at] / rows[SCALE, kept[row]]
            )
    compute_rates(machine, machine.time, STATE, STAGE, True)


@basic_entry
def rate_contact(
    record: Machines, index: int, direction: float, speed: float, friction_scale: float
) -> float:
    """A contact's torque at full force, leaving the pads' forces in the record."""
    machine = record[0]
    contact = machine.contacts[index]
    contact.level, contact.slip = 1.0, direction * speed
    torque = resisting_torque(machine, contact, direction, friction_scale)
    if contact.own_law.is_given and not is_law_sound(machine, contact, direction if speed else 0.0):
        machine.status, machine.failed_index = codes.UNSOUND_LAW, index
    return torque


@entry
def fall_times(
    record: Machines, time: Floats, part: Floats, top: int, passed: Floats
) -> tuple[float, float]:
    """Those of the mean and of the steepest deceleration. `part` is 1 at the sample `top`."""
    bottom, shortest = 0, np.inf
    for index in range(part.size):
        bottom = index if part[index] < part[bottom] else bottom
    for turn in range(4):  # each way, from the start and from the highest speed
        way, highest = (1.0, top) if turn < 2 else (-1.0, bottom)
        own = shortest_tenth(
            slots(time), slots(part), part.size, way, highest * (turn % 2), slots(passed)
        )
        shortest = min(shortest, own)
    return mean_fall(slots(time), slots(part), part.size, top), shortest


@entry
def run_cases(
    record: Machines,
    history: Matrix,
    inputs: NDArray[np.int64],
    values: Matrix,
    outputs: NDArray[np.int64],
    results: Matrix,
) -> int:
    """Run a case for each row of `values`, whose columns go to the slots `inputs`.

    A row of `results` gets the status, then the slots `outputs`. Returns how many cases are done
    when Python must have its turn. The next call goes on with a case that `is_midway`.
    """
    machine = record[0]
    memory, machine.effort = slots(machine), 0
    for case in range(values.shape[0]):
        if not machine.is_midway:
            for index in range(inputs.size):
                memory[inputs[index]] = values[case, index]
            reset(machine)
            handle_event(machine, slots(history))
            if machine.fastest_rate > STIFF_RATE:
                machine.status = codes.STIFF
        machine.is_midway = True
        while machine.status == codes.RUNNING:
            if machine.effort >= codes.TURN_EFFORT or machine.wanted_rows > machine.row_capacity:
                return case
            machine.event_count = machine.impact_count = 0
            run_on(machine, slots(history))
        machine.is_midway = False
        is_doubtful = machine.energy.is_doubtful or machine.may_be_chaotic
        is_doubtful = is_doubtful and machine.status < codes.CHATTER
        results[case, 0] = codes.DOUBTFUL if is_doubtful else machine.status
        for index in range(outputs.size):
            results[case, index + 1] = memory[outputs[index]]
    return len(values)
