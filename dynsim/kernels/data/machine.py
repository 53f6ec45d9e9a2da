"""The machine as one flat record: its parts, and all that a run keeps track of.

The classes only declare fields; `MACHINE` is the numpy type made from them. Python names a float by
its *slot*, its index in the record's memory: that is how histories, peaks, triggers and sweeps
refer to quantities without a kernel having to know of them.
"""

from collections.abc import Sequence
from typing import Annotated, Any

from dynsim.kernels.data import codes
from dynsim.kernels.data.parts import Body, Contact, Drive, Pad, Point, Signal, Spring, Strand
from dynsim.kernels.jit.dtypes import Floats, Index, numpy_type


class Guard:
    """sense x slot - threshold stays positive while the mode holds."""

    slot: Index
    sense: float
    threshold: float
    part: int


class Trigger:
    guard: Guard
    signal: Index
    ends_run: bool
    awaited: bool  # a runaway is not declared while the machine is heading for it

    armed: bool
    last_distance: float


class Probe:
    """Keeps the extremes of one slot."""

    slot: Index

    high: float
    low: float
    interval_high: float  # since the last row of the history
    interval_low: float
    row_high: float  # as in that row
    row_low: float
    contact_high: float  # since a pad last left the rim


class Event:
    time: float
    kind: int
    part: int
    direction: float


class Impact:
    pad: int
    start: float
    duration: float
    peak: float
    impulse: float


class Pull:
    """A static force at the drum, in terms of the hook, that changes as rope is paid out."""

    initial: float
    per_travel: float


class StopState:
    """What turns a chain into a hoist: when its stop is over, and how it ended."""

    is_hoist: bool
    drum: int
    hook: int
    settle_time: float
    window: float  # over which a trend in speed is judged
    last_fault: float  # its time, or 0
    rope: int  # the spring at the drum; -1 for a rigid rope
    arm: float  # of a rigid rope
    unbalance: Pull  # positive if the load's side is the heavier
    lowering_load: Pull  # what the brakes must hold against lowering, with the losses helping
    lifting_load: Pull

    falling: float  # the direction in which gravity drives
    restarts: int  # how often a brake slid again after a standstill
    braking_time: float
    braking_distance: float
    final_stop_time: float
    held_since: float
    in_flight: bool
    snatch_time: float  # when a slack rope first took the load again
    check_time: float
    momentum: float
    momentum_gain: float  # over the last window
    rising_windows: int
    holding_margin: float


class Energy:
    scale: float
    state: int

    initial: float
    initial_heat: float
    supplied: float
    damping: float
    gears: float
    friction: float
    impact: float
    released: float  # mechanical energy at the start less that at the end
    residual: float
    is_doubtful: bool


class Machine:
    body_count: int
    joint_count: int
    spring_count: int
    strand_count: int
    signal_count: int
    contact_count: int
    drive_count: int
    trigger_count: int
    pad_count: int
    probe_count: int
    refined_count: int  # the first probes, whose peaks are searched for inside steps
    column_count: int
    state_count: int
    has_elastic_band: bool
    has_linear_parts: bool  # every part says so of itself
    tolerance: float
    max_step: float
    time_limit: float
    output_step: float
    stop: StopState
    energy: Energy

    status: int
    fastest_rate: float
    ringing_step: float
    failed_index: int  # a part if it chatters, a state if the step fails
    time: float
    next_time: float  # of the next scheduled switch
    at_event: bool
    step: float
    next_step: float
    steps: float
    switches: float
    instant_switches: int
    switch_time: float
    pace_time: float
    pace_steps: float
    has_stuck_group: bool
    guard_count: int
    event_count: int
    impact_count: int
    row_count: int
    row_capacity: int
    next_sample: float  # in output steps
    basis: Annotated[Floats, (7, 7)]  # dense output: the weight of each stage, in powers 1..7
    linear_time: float  # when to try exact steps next
    kink_count: int
    kinks: Annotated[Floats, (3, 2 * codes.LINEAR_STATES)]
    matrices: Annotated[Floats, (codes.LINEAR_LEVELS + 3, codes.LINEAR_STATES, codes.LINEAR_STATES)]

    contacts: Annotated[list[Contact], codes.MAX_CONTACTS]
    drives: Annotated[list[Drive], codes.MAX_DRIVES]
    signals: Annotated[list[Signal], codes.MAX_CONTACTS + codes.MAX_DRIVES]
    triggers: Annotated[list[Trigger], codes.MAX_TRIGGERS]
    bodies: Annotated[list[Body], codes.MAX_BODIES]
    springs: Annotated[list[Spring], codes.MAX_BODIES]
    pads: Annotated[list[Pad], codes.MAX_PADS]
    points: Annotated[list[Point], codes.MAX_POINTS]
    probes: Annotated[list[Probe], codes.MAX_PROBES]
    guards: Annotated[list[Guard], codes.MAX_GUARDS]
    events: Annotated[list[Event], codes.MAX_EVENTS]
    impacts: Annotated[list[Impact], codes.MAX_IMPACTS]
    columns: Annotated[list[Index], 12 * codes.MAX_PADS + 6 * codes.MAX_BODIES]
    readings: Annotated[Floats, (4, codes.MAX_GUARDS + codes.MAX_PROBES)]
    vectors: Annotated[Floats, (codes.ROWS, codes.MAX_STATES)]
    strands: Annotated[list[Strand], codes.MAX_STRANDS]


Machines = Sequence[Machine]  # what Python passes: an array of one record
MACHINE: Any = numpy_type(Machine)


def slot_range(array: str, field: str) -> tuple[int, int]:
    """The slot of a field in the first element of one of the machine's arrays, and the stride."""
    elements, start = MACHINE.fields[array][:2]
    return (start + elements.base.fields[field][1]) // 8, elements.base.itemsize // 8
