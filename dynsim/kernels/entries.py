"""The kernels that Python calls. Each takes the machine as an array of one record."""

from typing import Any

from dynsim.kernels import codes
from dynsim.kernels.codes import NEW, STAGE, START, STATE, TRIAL, TRIAL_RATE
from dynsim.kernels.compiling import cells, entry
from dynsim.kernels.declaring import Floats
from dynsim.kernels.friction import friction_coefficient, resisting_torque
from dynsim.kernels.inspection import inspect, read_stretch
from dynsim.kernels.lifecycle import reset, switch
from dynsim.kernels.rates import evaluate
from dynsim.kernels.recording import write_row
from dynsim.kernels.stepper import STIFF_RATE, advance


@entry
def reset_machine(record: Any) -> None:
    reset(record[0])


@entry
def switch_modes(record: Any, history: Floats) -> None:
    machine = record[0]
    switch(machine)
    write_row(machine, history.ctypes, START, machine.time)


@entry
def advance_machine(record: Any, history: Floats) -> None:
    advance(record[0], history.ctypes)


@entry
def write_rates(record: Any, time: float, state: Floats, rate: Floats) -> int:
    """The rate function of a stock method. Returns the first state with no finite rate, or -1."""
    machine = record[0]
    for index in range(machine.state_count):
        machine.rows[TRIAL, index] = state[index]
    evaluate(machine, time, TRIAL, TRIAL_RATE)
    total = 0.0
    for index in range(machine.state_count):
        rate[index] = machine.rows[TRIAL_RATE, index]
        total += rate[index]
    if total * 0.0 != 0.0:
        for index in range(machine.state_count):
            if rate[index] * 0.0 != 0.0:
                return index
    return -1


@entry
def inspect_stock_step(
    record: Any, history: Floats, end_time: float, samples: Floats, pieces: int
) -> None:
    """Inspect a step of a stock method, from its dense output at seven places up to its end."""
    machine = record[0]
    machine.step = end_time - machine.time
    for stage in range(7):
        for index in range(machine.state_count):
            change = samples[index, stage] - machine.rows[STATE, index]
            machine.rows[STAGE + stage, index] = change / machine.step
    reached = 0.0
    for piece in range(pieces):
        read_stretch(machine, piece / pieces, (piece + 1) / pieces)
        reached = inspect(machine, history.ctypes, piece / pieces, (piece + 1) / pieces)
        if machine.at_event:
            break
    machine.time = end_time if reached == 1.0 else machine.time + reached * machine.step
    machine.at_event = machine.at_event or machine.time >= machine.next_time
    for index in range(machine.state_count):
        moved = machine.rows[NEW, index] if reached < 1.0 else samples[index, 6]
        machine.rows[STATE, index] = moved


@entry
def write_friction(record: Any, speeds: Floats, pressures: Floats, friction: Floats) -> None:
    """The first contact's friction law, at its given temperature."""
    machine = record[0]
    contact = machine.contacts[0]
    for index in range(friction.size):
        friction[index] = friction_coefficient(
            machine, contact.law, speeds[index], pressures[index], contact.temperature
        )


@entry
def rate_contact(record: Any, index: int, direction: float, speed: float, grip: float) -> float:
    """A contact's torque at full force, leaving the pads' forces in the record."""
    machine = record[0]
    contact = machine.contacts[index]
    contact.level, contact.slip = 1.0, direction * speed
    return resisting_torque(machine, contact, direction, grip)


@entry
def run_cases(
    record: Any, history: Floats, inputs: Any, values: Floats, outputs: Any, results: Floats
) -> None:
    """Run one case for each row of `values`, whose columns go to the cells `inputs`.

    A row of `results` gets the status, then the cells `outputs`.
    """
    machine = record[0]
    memory = cells(machine)
    for case in range(values.shape[0]):
        for index in range(inputs.size):
            memory[inputs[index]] = values[case, index]
        reset(machine)
        switch(machine)
        if machine.fastest_rate > STIFF_RATE:
            machine.status = codes.STIFF
        while machine.status == codes.RUNNING:
            machine.event_count = machine.impact_count = 0
            advance(machine, history.ctypes)
            if machine.at_event:
                switch(machine)
        if machine.status < codes.CHATTER and machine.energy.is_doubtful:
            machine.status = codes.DOUBTFUL
        results[case, 0] = machine.status
        for index in range(outputs.size):
            results[case, index + 1] = memory[outputs[index]]
