"""Looking inside an accepted step, of any method, for events, peaks and history rows.

A place in the step is a fraction from 0 to 1.
"""

import math

from dynsim.kernels.data.codes import (
    ELSEWHERE,
    END,
    MIDDLE,
    NEW,
    STAGE,
    START,
    STATE,
    TRIAL,
    TRIAL_RATE,
)
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.integration.recording import (
    keep_extremes,
    take_readings,
    track_impacts,
    write_row,
)
from dynsim.kernels.jit.decorators import inlined, kernel, linked
from dynsim.kernels.jit.dtypes import Pointer
from dynsim.kernels.physics.rates import compute_rates


@kernel
def stage_weight(machine: Machine, stage: int, place: float) -> float:
    weight = 0.0
    for power in range(6, -1, -1):
        weight = (weight + machine.basis[stage, power]) * place
    return weight * machine.step


@linked
def interpolate(machine: Machine, place: float, sample: int) -> None:
    """Evaluate the dense output at one place, into row TRIAL and a sample of the readings."""
    first, second = stage_weight(machine, 0, place), stage_weight(machine, 1, place)
    third, fourth = stage_weight(machine, 2, place), stage_weight(machine, 3, place)
    fifth, sixth = stage_weight(machine, 4, place), stage_weight(machine, 5, place)
    seventh = stage_weight(machine, 6, place)
    rows = machine.vectors
    for index in range(machine.state_count):
        rows[TRIAL, index] = rows[STATE, index] + (
            first * rows[STAGE, index]
            + second * rows[STAGE + 1, index]
            + third * rows[STAGE + 2, index]
            + fourth * rows[STAGE + 3, index]
            + fifth * rows[STAGE + 4, index]
            + sixth * rows[STAGE + 5, index]
            + seventh * rows[STAGE + 6, index]
        )
    compute_rates(machine, machine.time + place * machine.step, TRIAL, TRIAL_RATE)
    take_readings(machine, sample)


@kernel
def sample_interval(machine: Machine, begin: float, end: float) -> None:
    """Prepare a part of the step for `inspect`."""
    interpolate(machine, 0.5 * (begin + end), MIDDLE)
    interpolate(machine, end, END)
    for index in range(machine.state_count):
        machine.vectors[NEW, index] = machine.vectors[TRIAL, index]


@inlined
def may_pass(start: float, middle: float, end: float, bar: float) -> bool:
    """Whether a smooth curve through three even samples may rise above `bar` between them."""
    bulge = 2.0 * middle - start - end
    if bulge <= 1e-11 * abs(middle) or abs(end - start) >= 2.0 * bulge:
        return False
    # The parabola's top, and a fair part of the bulge for what a parabola misses.
    return middle + 0.125 * (end - start) ** 2 / bulge + 0.25 * bulge > bar


@kernel
def refine_peak(
    machine: Machine, index: int, sense: float, begin: float, end: float
) -> tuple[float, float]:
    """The place and height of the top of sense x a reading, by successive parabolas."""
    readings = machine.readings
    left, centre, right = begin, 0.5 * (begin + end), end
    low, middle = sense * readings[START, index], sense * readings[MIDDLE, index]
    high = sense * readings[END, index]
    best, top = centre, middle
    for _ in range(2 if index < machine.probe_count else 8):
        rising, falling = (middle - low) / (centre - left), (high - middle) / (right - centre)
        if rising <= falling:
            break
        place = 0.5 * (left + centre + rising * (right - left) / (rising - falling))
        if not left < place < right or abs(place - centre) < 1e-6 * (end - begin):
            break
        interpolate(machine, place, ELSEWHERE)
        value = sense * readings[ELSEWHERE, index]
        if index < machine.probe_count:
            keep_extremes(machine, ELSEWHERE)
        if value > top:
            best, top = place, value
        if place < centre:
            right, high = centre, middle
        else:
            left, low = centre, middle
        centre, middle = place, value
    return best, top


@kernel
def find_crossing(
    machine: Machine, index: int, left: float, above: float, right: float, below: float
) -> float:
    """The first place found at which a guard is below zero, to rounding."""
    resolution = 1e-15 + 4e-16 * abs(machine.time) / machine.step
    kept = 0.0
    for attempt in range(100):
        if right - left <= 2.0 * resolution:
            break
        place = left + (right - left) * above / (above - below)
        if attempt % 4 == 3 or not above > 0.0 or not left <= place <= right:
            place = 0.5 * (left + right)
        # Stepping just past an end that is already the root closes the bracket at once.
        place = place if place > left + resolution else left + resolution
        place = place if place < right - resolution else right - resolution
        interpolate(machine, place, ELSEWHERE)
        value = machine.readings[ELSEWHERE, index]
        if value < 0.0:
            above *= 0.5 if kept < 0.0 else 1.0
            right, below, kept = place, value, -1.0
        else:
            below *= 0.5 if kept > 0.0 else 1.0
            left, above, kept = place, value if value > 0.0 else 1e-300, 1.0
    return right


@kernel
def first_event(machine: Machine, begin: float, end: float) -> float:
    """Where the mode ends, or infinity. A guard that dips below zero and returns counts too."""
    first = math.inf
    centre = 0.5 * (begin + end)
    for guard in range(machine.guard_count):
        index = machine.probe_count + guard
        start, middle = machine.readings[START, index], machine.readings[MIDDLE, index]
        last = machine.readings[END, index]
        left, above, right, below = centre, middle, end, last
        if middle < 0.0:
            left, above, right, below = begin, start, centre, middle
        elif last >= 0.0 and may_pass(-start, -middle, -last, 0.0):
            right, depth = refine_peak(machine, index, -1.0, begin, end)
            left, above, below = begin, start, -depth
        if below < 0.0 and left < first:
            place = find_crossing(machine, index, left, above, right, below)
            if place < first:
                first, machine.failed_index = place, machine.guards[guard].part
    return first


@kernel
def inspect(machine: Machine, history: Pointer, begin: float, end: float) -> float:
    """Record a stretch of the step up to its first event, and return where that is.

    Its three readings, and the end state in row NEW, must be in place. On return the START readings
    and row NEW are those of the place returned.
    """
    event = first_event(machine, begin, end)
    if event <= end:
        machine.at_event, end = True, event
        sample_interval(machine, begin, end)
    start_time, end_time = machine.time + begin * machine.step, machine.time + end * machine.step

    while machine.column_count and machine.next_sample * machine.output_step < end_time:
        time = machine.next_sample * machine.output_step
        interpolate(machine, (time - machine.time) / machine.step, ELSEWHERE)
        keep_extremes(machine, ELSEWHERE)
        write_row(machine, history, ELSEWHERE, time)
        machine.next_sample += 1.0
    keep_extremes(machine, MIDDLE)
    keep_extremes(machine, END)
    for index in range(machine.refined_count):
        start, middle = machine.readings[START, index], machine.readings[MIDDLE, index]
        last, probe = machine.readings[END, index], machine.probes[index]
        sense = 1.0 if 2.0 * middle > start + last else -1.0
        record = probe.high if sense > 0.0 else -probe.low
        if may_pass(sense * start, sense * middle, sense * last, record):
            refine_peak(machine, index, sense, begin, end)
    if machine.has_elastic_band:
        track_impacts(machine, start_time, end_time, False)
    for index in range(machine.probe_count + machine.guard_count):
        machine.readings[START, index] = machine.readings[END, index]
    return end
