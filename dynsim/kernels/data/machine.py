"""The machine as one flat record: its parts, and all that a run keeps track of.

The classes only declare fields; `MACHINE` is the numpy type made from them. Python names a float by
its *slot*, its index in the record's memory: that is how histories, peaks, triggers and sweeps
refer to quantities without a kernel having to know of them.
"""

from collections.abc import Sequence
from typing import Annotated, Any

from dynsim.kernels.data import codes
from dynsim.kernels.data.parts import (
    Body,
    Catch,
    Contact,
    Controller,
    Drive,
    Lining,
    Number,
    Pad,
    PadState,
    Point,
    Signal,
    Spring,
    Strand,
)
from dynsim.kernels.jit.dtypes import LANES, Floats, Index, Rows, numpy_type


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
    body: int  # that then strikes the end; 0 for the hook
    is_gated: bool  # it waits for the command of the next signal
    gate: Index
    awaited: bool  # a runaway is not declared while the machine is heading for it

    armed: bool
    last_distance: float


class Probe:
    """Keeps the extremes of one slot."""

    slot: Index

    high: float
    low: float
    earlier_high: float  # before the probe was last restarted
    earlier_low: float
    interval_high: float  # since the last row of the history
    interval_low: float
    row_high: float  # as in that row
    row_low: float
    contact_high: float  # since a pad last left the rim
    steepest: float  # its highest rate of change, for an elastic band's torques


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
    counterweight: int  # 0 if there is none
    loose: int  # the conveyance whose rope breaks, or 0. The pulls below are those without it.
    break_time: float
    loose_weight: float
    settle_time: float
    window: float  # over which a trend in speed is judged
    last_fault: float  # its time, or 0
    rope: int  # the spring at the drum; -1 for a rigid rope
    arm: float  # of a rigid rope
    unbalance: Pull  # positive if the load's side is the heavier
    lowering_load: Pull  # what the brakes must hold against lowering, with the losses helping
    lifting_load: Pull
    grip: Pull  # the unbalance that a friction wheel can hold
    ends_on_drive: bool  # a drive stops the hoist, and then hands it to the brakes
    is_stepped: bool  # by the user, who says when the run is over
    trip_signals: int  # a bit for each signal whose command is the trip
    hook_probe: int  # of its position
    rope_probe: int  # of the rope's force there
    top_probe: int  # of its force at the top
    fading: float  # the part of a vibration that a window leaves; 0 if none can beat

    falling: float  # the direction in which gravity drives
    restarts: int  # how often a brake slid again after a standstill
    braking_time: float
    braking_distance: float
    final_stop_time: float
    trip_time: float
    trip_speed: float
    nearness: float  # of a stuck brake to sliding again
    is_unsettled: float  # 1 if the time limit came while it still might
    held_since: float
    in_flight: bool
    snatch_time: float  # when a slack rope first took the load again
    window_start: float
    check_time: float
    momentum: float
    momentum_gain: float  # over the last window
    rising_windows: int
    is_on_its_way: bool  # the motor keeps a steady speed toward a trigger
    holding_margin: float
    impact_speed: float  # at an end of the travel
    start_force: float  # the highest at the hook, up to the trip
    was_slack: bool  # this and the next three: of a hoist with a catch
    other_was_slack: bool
    slack: float
    snatch: float  # the force in a rope that has been slack
    verdict: int  # of a stepped run, if it were to end now


class Energy:
    scale: float
    state: int

    initial: float
    initial_heat: float
    slowly_cooled: float  # carried off in the slow steps
    supplied: float
    damping: float
    gears: float
    friction: float
    impact: float
    released: float  # mechanical energy at the start less that at the end
    residual: float
    is_doubtful: bool


class LinearMode:
    """The matrices of exact steps in one mode. They are stored by column, filled up with zeros."""

    made: int  # a bit for each of `steps`
    jacobian: Annotated[Floats, codes.LINEAR_STATES**2]
    steps: Annotated[Floats, (codes.LINEAR_LEVELS + 2, codes.LINEAR_STATES**2)]  # half, by level


class Machine:
    body_count: int
    joint_count: int
    spring_count: int
    single_bodies: int  # those before the strands' masses
    single_springs: int
    strand_count: int
    signal_count: int
    contact_count: int
    drive_count: int
    controller_count: int
    catch_count: int
    has_traction: bool
    traction: int  # that contact
    trigger_count: int
    pad_count: int
    probe_count: int
    refined_count: int  # the first probes, whose peaks are searched for inside steps
    column_count: int
    has_rate_columns: bool
    lone_state: int  # the state that is the only column, so that a row needs no rate call; else 0
    staged_count: int
    state_count: int
    slow_end: int
    has_elastic_band: bool
    has_own_law: bool
    has_pad_states: bool
    has_linear_parts: bool  # every part says so of itself, at least for when some bodies rest
    tolerance: float
    max_step: float
    time_limit: float
    output_step: float
    stop: StopState
    energy: Energy

    status: int
    fastest_rate: float
    plain_step: float  # the longest that the springs would allow with no damping
    chain_step: float  # the longest that the springs and a rigid brake's heat allow
    wide_chain_step: float  # the same for the wide pair of dormand_prince.py
    ringing_step: float  # these two with the bands and heat, in this mode
    wide_step: float
    pair: Index  # of the last step
    is_refused: bool  # that step missed the tolerance
    strict_until: float  # up to this time a band is followed more closely
    strict_steps: int  # so far
    is_band_awake: bool
    rope_switches: int  # how often a rope or a section of one went slack or taut
    may_be_chaotic: bool
    calm_time: float  # after it nothing rattled or shook
    is_midway: bool  # through one case of a batch
    effort: int  # since Python last had its turn, in steps times states
    failed_index: int  # a part if it chatters, a state if the step fails
    time: float
    pause_time: float  # of a stepped run: when Python has its turn
    pauses: float
    next_time: float  # of the next scheduled switch
    at_event: bool
    step: float
    next_step: float
    steps: float
    spared_steps: float  # by steps longer than `plain_step`
    switches: float
    instant_switches: int
    switch_time: float
    pace_time: float
    pace_steps: float
    pace_switches: float
    has_stuck_group: bool
    is_reading: bool  # this rate call also works out what no rate depends on
    guard_count: int
    event_count: int
    impact_count: int
    row_count: int
    row_capacity: int
    next_sample: float  # in output steps
    heat_time: float  # up to which the slow states have been stepped
    heat_step: float
    holding_time: float  # when to look next at what the brakes would hold
    wanted_rows: float  # of the history, before the next step can be taken
    basis: Annotated[Floats, (7, LANES)]  # dense output: for powers 1..7, the weight of each stage
    weights: Annotated[Floats, LANES]  # of the stages, at one place
    sample_count: int
    sample_places: Annotated[Floats, codes.SAMPLES]
    linear_level: int  # of the next exact step; -1 if there is none
    linear_time: float  # when to try exact steps next
    is_long: bool  # the last step was an implicit one
    long_step: float  # the next such step
    long_time: float  # when to try one next
    long_pause: float  # in short steps, after the next try that fails
    stage_time: float  # in an implicit stage: the part of the step for which its own rates act
    measured_time: float  # that of the bands' systems, as they were last measured
    is_just_measured: bool
    kink_count: int
    kinks: Annotated[Floats, (3, 2 * codes.LINEAR_STATES)]
    known_modes: int  # how many have been linearised
    linear_mode: int  # the one in force
    modes: Annotated[list[LinearMode], codes.LINEAR_MODES]
    jacobian: Annotated[Floats, codes.LINEAR_STATES**2]  # as just measured
    product: Annotated[Floats, codes.LINEAR_STATES**2]

    contacts: Annotated[list[Contact], codes.MAX_CONTACTS]
    drives: Annotated[list[Drive], codes.MAX_DRIVES]
    controllers: Annotated[list[Controller], codes.MAX_CONTROLLERS]
    signals: Annotated[list[Signal], codes.MAX_CONTACTS + codes.MAX_DRIVES]
    triggers: Annotated[list[Trigger], codes.MAX_TRIGGERS]
    bodies: Annotated[list[Body], codes.MAX_BODIES]
    springs: Annotated[list[Spring], codes.MAX_BODIES]
    pads: Annotated[Rows[Pad], codes.PAD_PLACES]
    linings: Annotated[list[Lining], codes.MAX_LININGS]
    points: Annotated[list[Point], codes.MAX_POINTS]
    probes: Annotated[Rows[Probe], codes.MAX_PROBES]
    guards: Annotated[list[Guard], codes.MAX_GUARDS]
    events: Annotated[list[Event], codes.MAX_EVENTS]
    impacts: Annotated[list[Impact], codes.MAX_IMPACTS]
    columns: Annotated[list[Index], codes.MAX_COLUMNS]
    is_rate: Annotated[list[bool], codes.MAX_COLUMNS]  # the column holds its slot's rate of change
    readings: Annotated[Floats, (codes.SAMPLES, codes.MAX_GUARDS + codes.MAX_PROBES + LANES)]
    vectors: Annotated[Floats, (codes.ROWS, codes.STATE_PLACES)]
    strands: Annotated[list[Strand], codes.MAX_STRANDS]
    numbers: Annotated[Rows[Number], codes.MAX_NUMBERS]
    pad_states: Annotated[Rows[PadState], codes.STATE_PLACES]
    catches: Annotated[list[Catch], codes.MAX_CATCHES]
    # The systems of the elastic bands; see band_system.py.
    band_matrix: Annotated[Floats, 2 * codes.PAD_PLACES * (2 * codes.BAND_REACH + 1)]
    band_values: Annotated[Floats, 2 * codes.PAD_PLACES]
    border_rows: Annotated[Floats, (codes.BORDER, 2 * codes.PAD_PLACES + LANES)]
    border_columns: Annotated[Floats, (codes.BORDER, 2 * codes.PAD_PLACES + LANES)]
    border_corners: Annotated[Floats, (codes.MAX_CONTACTS, codes.BORDER**2)]
    # For each elastic band, at even angles of the rim: its rise under each pad, then its slope.
    rim_tables: Annotated[Floats, 2 * (codes.RIM_PIECES + 1) * codes.PAD_PLACES]


Machines = Sequence[Machine]  # what Python passes: an array of one record
MACHINE: Any = numpy_type(Machine)


def slot_range(array: str, field: str) -> tuple[int, int]:
    """The slot of a field in the first element of one of the machine's arrays, and the stride."""
    elements, start = MACHINE.fields[array][:2]
    kind = elements.base
    for name in field.split("."):
        kind, offset = kind.fields[name][:2]
        start += offset
    return start // 8, elements.base.itemsize // 8
