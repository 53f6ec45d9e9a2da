"""The records of a machine's parts.

In each, the model's constants come first, then the mode (set at events), then the values of the
last rate call. A body turns or travels; "angle", "torque" and "inertia" stand for position, force
and mass too.
"""

from typing import Annotated

from dynsim.kernels.data import codes
from dynsim.kernels.jit.dtypes import Floats, Index, Rows


class Point:
    x: float
    y: float
    area: float  # under the curve, up to this point
    slope: float  # on to the next point; 0 at the last


class Curve:
    first: int  # in Machine.points
    count: int


class Body:
    inertia: float
    weight: float  # a constant torque with a potential
    initial_angle: float
    initial_speed: float
    speed_scale: float
    hook_ratio: float  # its speed over the hook's, all links taken as rigid
    # Gears and clutches form trees. Bodies are numbered depth first, so that a subtree is a range.
    parent: Index
    subtree_end: int
    joint_part: int  # the name under which events are logged
    is_clutched: bool
    clutch: int
    ratio: float  # parent's speed over its own
    is_lossy: bool
    efficiency: float  # when the parent drives
    reverse_efficiency: float
    drag: float  # at the parent's shaft
    reverse_drag: float
    break_time: float
    is_linear_at_rest_only: bool  # as a drum that changes its rope's length

    engaged: bool  # moves rigidly with its parent
    group: int  # the first body of its rigid group
    direction: float  # +1, -1, or 0 while stuck
    logged_direction: float
    has_friction: bool  # of a group's first body: friction or a brake cares when the group stops
    friction_part: int
    braked: bool
    connected: bool  # to the drum
    gain: float  # the branch of the gear law in force
    branch_drag: float
    carried_inertia: float  # of its subtree, with the gears' losses
    # Worked out with the mode, since a division takes as long as four products.
    mobility: float  # 1 / carried_inertia
    inverse_ratio: float
    inverse_efficiency: float
    rigid_inertia: float  # of all that it is geared to, as felt at this body

    angle: float
    speed: float
    acceleration: float
    torque: float  # from everything but its joints and stuck contacts
    joint_torque: float  # the torque that its joint delivers to it
    forward_capacity: float
    backward_capacity: float
    forward_required: float  # what the joint must deliver to start it forward
    backward_required: float
    utilisation: float  # the part of their capacity that its stuck contacts use
    breakaway_margin: float  # below zero, it breaks away


class Spring:
    """stretch = preload + sense x (arm x first - slack - second) + support_arm x support"""

    first: Index
    second: Index
    support: Index
    arm: float
    support_arm: float
    sense: float
    preload: float
    slack: float  # of a rope at time 0
    stiffness: float
    damping: float
    has_gap: bool
    is_rope: bool
    upper_flank: float  # the stretches between which it carries nothing
    lower_flank: float
    winding: Curve  # the arm against the first body's angle, on a drum with layers
    length: float  # of a rope whose stiffness changes as it pays out; else 0
    weight_per_travel: float
    break_time: float
    part: int

    wound: float  # the area under the winding at time 0
    side: float  # +1 or -1: the flank in contact
    broken: bool

    present_arm: float
    travel: float
    remaining: float  # the part of its length at time 0 that still hangs
    surveyed: float  # that part, when the step's limits were last set
    shortening: float  # the rate at which that part falls
    stretch: float
    force: float
    elastic: float  # the part of it that is not damping
    energy: float


class RopeSection:
    """The spring of one section of a strand, laid out for lanes."""

    preload: float
    stiffness: float
    damping: float

    carries: float  # 1, or 0 while it is slack

    stretch: float
    stretch_speed: float
    carried_speed: float
    force: float
    elastic: float


class Strand:
    """A rope or drill string with mass: a run of springs and masses, with modes damped alike.

    They are the machine's last springs and bodies, and their rates are worked out in lanes.
    """

    first: int  # spring, at the top
    count: int
    first_mass: int
    masses: int  # one fewer than the springs, unless the lower end is free
    modes: Curve  # x: the phase from one section to the next; y: the damping coefficient
    mass_per_travel: float

    is_damped: bool
    went_slack: float  # 1 once any section has

    top_force: float  # with the rope that has been paid out or wound in
    sections: Annotated[Rows[RopeSection], codes.MAX_SECTIONS]
    damping: Annotated[Floats, (codes.MAX_SECTIONS, codes.MAX_SECTIONS)]


class Signal:
    """The level of a brake or drive in time, counted from its command."""

    curve: Curve
    time_constant: float  # above 0: a first-order rise in place of the curve
    idle_level: float  # before its delay is over
    scheduled: float  # the time of the command, unless a trigger comes first
    delay: float
    rise_time: float  # after which it changes no more, or next to nothing
    cut_time: float
    cut_factor: float
    part: int

    command_time: float
    started: bool  # its delay is over
    active: bool
    factor: float
    piece_time: float
    piece_level: float
    slope: float

    demand: float  # a controller's output, by which the level is multiplied; else 1


class Controller:
    """A closed loop with its own state. It watches a body, and sets the demand of a signal."""

    law: int
    body: Index
    signal: Index
    ramp: Index  # a signal by which the setpoint is multiplied
    setpoint: float
    gain: float
    response_time: float
    feed_forward: float  # added while the ramp falls
    run_up: float  # the time in which the setpoint first rises from zero; else 0
    run_up_torque: float  # added in that time
    drive: Index  # of an ideal one
    limit: float  # of a torque, or of the rate of a brake's level
    power_limit: float  # in braking
    initial_state: float
    state_scale: float
    state: int

    error: float
    excess: float  # what the limits take off the output


class FrictionLaw:
    """What holds for all pads of a brake. Each has its own coefficient, and its lining's fade."""

    varies: bool
    uses_pressure: bool
    inverse_speed_scale: float
    high_speed_factor: float
    inverse_pressure_scale: float
    high_pressure_factor: float
    speed_curve: Curve
    pressure_curve: Curve
    temperature_curve: Curve


class OwnLaw:
    """A law of the user's, in place of that one. Its numbers are in Machine.numbers."""

    is_given: bool
    remembers: bool  # what the brake holds at rest changes with its states or its heat
    factor: float
    # The addresses of its formula's machine code and of its rates', or 0.
    for_one: float
    for_lanes: float
    rates_for_one: float
    rates_for_lanes: float
    numbers: int  # its first parameter
    initials: int  # of each state: its initial value, then its scale
    map: int  # by speed, pressure and temperature
    speed_axis: Curve  # the number of a point in the map, against its value
    pressure_axis: Curve
    temperature_axis: Curve
    state: int  # each of its states is a block of one value for each pad's place
    state_count: int

    sound: float  # 1, or -1 where the law has no usable value
    locks: bool
    rested_share: float  # of what it holds at the end of the stop: the least that a rest leaves


class Number:
    value: float


class PadState:
    """One state of one pad, at its index in the state vector."""

    value: float
    law_rate: float  # as its formula gave it
    rate: float
    scale: float
    # Of a step between stops.
    start: float
    start_rate: float
    decay: float


class Slab:
    """Nodes from the rubbing face inward; all per unit area."""

    capacity: Annotated[Floats, codes.THERMAL_NODES]
    conductance: Annotated[
        Floats, codes.THERMAL_NODES
    ]  # to the next node; the last, to the coolant


class Lining:
    fade_start: float
    inverse_fade_span: float
    fade_factor: float
    slab: Slab
    heat_share: float  # of a pad's friction power
    conductivity: float
    wear_onset: float


class Layer:
    """The columns of nodes of a brake's pads, or of its rims."""

    state: int  # temperatures, as [node, column]
    area: float  # of one column, or of a pad of mean size
    coolant: float


class Heat:
    lining: Layer
    rim: Layer
    rim_slab: Slab
    contact_conductance: float
    air_transfer: float
    ambient: float
    initial_temperature: float
    flash_gain: float  # hardness x spot radius
    rim_conductivity: float
    rim_peclet: float  # per unit of speed
    wear_rate: float
    wear_doubling: float
    wear_state: int
    end_state: int  # the first beyond its own
    pass_state: int  # for each pad: how much one pass under it warms the rim
    pass_angle: float  # the arc of one pad
    overlap: float  # the part of the rim that the pads cover
    standing_share: float  # of the rim's heat, which it keeps where it stands under a pad
    rim_effusivity: float
    rim_capacity: float  # of its whole thickness, per unit area
    stress_per_kelvin: float  # at the rim's surface, of its excess over the mean

    fastest_rate: float  # of any node
    core_temperature: float  # at the back of the coolest rim, when the run began

    rim_temperature: float  # the hottest rim's surface
    rim_stress: float  # the highest at any rim's surface, in compression


class ElasticBand:
    state: int
    sums: int  # its first summed state
    block: int  # the places of all its bands
    axial_stiffness: float  # of the steel: E A
    flexural_stiffness: float  # E I
    damping_ratio: float  # of a pad on one span
    pad_mass: float  # this and the next seven: of a pad of mean size
    pad_mobility: float  # 1 / pad_mass
    contact_stiffness: float
    contact_damping: float
    hanger_damping: float  # radial, from each pad to the frame
    shear_stiffness: float
    shear_damping: float
    inverse_stick_speed: float
    lever_mass: float  # this and the next three: for each band
    lever_damping: float
    beam_mass: float
    beam_damping: float
    beam_is_free: bool
    rim_table: int  # its start in Machine.rim_tables
    is_round: bool
    high_spot: float  # of the rim, above its mean circle

    give: float  # how far the shaft can rock on the band's elasticity
    contact_rate: float  # of a pad's vibration on the rim [1/s]

    slider_damping: float  # the lining's shear damping, with that of an implicit stage
    slider_mobility: float  # its inverse
    quiet_level: float  # this and the next: at which short steps last showed no vibration
    quiet_friction: float
    longest_step: float
    is_asleep: bool  # it is at rest, and its states are held still
    marked_angle: float  # of the shaft, at the final standstill so far
    highest_force: float  # on any pad so far
    shaken_force: float  # the same, at the times when a pad shook
    shaken_time: float  # in all
    calm_force: float  # the highest force, and the shaft's speed, at the machine's `calm_time`
    calm_speed: float
    unrest: float  # how fast its states change, in tolerances a step
    gripping: bool
    energy: float


class Contact:
    """A brake, a clutch, or any other dry friction."""

    kind: int
    body: Index
    is_clutch: bool
    is_brake: bool  # its shaft's standstill ends a stop
    is_jam: bool
    signal: Index
    part: int
    full_torque: float  # of a plain contact
    level_per_angle: float  # the part by which its level grows as its body moves on
    static_ratio: float
    law: FrictionLaw
    own_law: OwnLaw
    temperature: float
    first_pad: int
    pads: int  # on each band
    places: int  # the same, filled up to whole lanes
    bands: int
    copies: float  # equal pads and bands are worked out once, and count this many times
    probe: int  # of its torque; if it has pads, its slip and their torques follow
    force_probe: int  # of the first pad's normal force, with elastic contact
    depth_probe: int  # of its penetration
    radius: float  # at which the pads slide
    inverse_area: float  # of one pad; 0 if it is not known
    band_radius: float
    radius_ratio: float  # the rim's radius over the band's
    band_force: float
    tight_share: float  # of the anchor's tension, which a differential lever feeds back
    energising: float  # the direction in which a band tightens itself
    elastic: ElasticBand
    is_heated: bool
    heat: Heat
    is_traction: bool  # ropes on a wheel, whose level is the sum of the two sides' torques
    load_side: Index
    other_side: Index
    drum_ratio: float  # the torque that it holds at the drum, over its own; 0 if it holds no load
    behind_clutch: bool
    state: int

    impulse_scale: float  # what stops the machine
    closed: bool
    marked_work: float  # at its last standstill
    # At rest and fully applied, with no credit for static friction: at time 0 or, under a law that
    # remembers, the least so far.
    lowering_torque: float
    lifting_torque: float
    direction: float
    logged_direction: float
    # At full level, if friction is constant.
    forward_sliding: float
    backward_sliding: float
    forward_holding: float
    backward_holding: float

    level: float
    slip: float
    torque: float  # resists positive slip
    power: float
    slid: float  # of ropes on a wheel: how far, in both directions together
    unbalance: float  # the difference of their two tensions over the sum
    # The last answer of `spread_holding_torque`, from which the next search starts.
    last_level: float  # signed as the torque
    last_goal: float
    last_used: float
    last_slope: float
    capacity_level: float  # for which the next two were last worked out
    forward_capacity: float
    backward_capacity: float
    work: float
    impulse: float


class Catch:
    """What stops a conveyance without its rope: a buffer, a rail brake or the ground.

    Its dry friction is a contact on that body. The ground's is a jam.
    """

    contact: Index
    way: float  # the only motion that it resists; 0 for both
    is_service: bool  # a rail brake that every stop sets
    face: float  # how far the body moves that way to meet it
    friction: Curve  # the contact's level against the stroke; a rail brake has none
    spring: Curve  # the force against the stroke
    damping: float
    orifice: Curve  # against the stroke: the square of the speed, over the oil's force
    strength: float  # the spring's highest force

    crushed: float  # the deepest stroke so far; friction acts only there
    marked_stroke: float  # the same, at its last standstill
    is_pressed: bool  # its spring is
    is_touched: bool
    has_left: bool
    stage: int  # of the first strike
    sense: float  # of the motion then
    strike_time: float
    strike_speed: float
    slow_time: float
    rest_time: float
    hard_since: float  # the retardation is above HARD_RETARDATION
    hard_time: float  # in this touch
    longest_hard_time: float

    stroke: float
    force: float  # but for the friction
    whole_force: float
    energy: float
    retardation: float  # this and the next: 0 unless it is touched
    rebound: float


class Pad:
    """All its fields are floats, so that eight pads fit in lanes; a truth is 1 or 0."""

    exists: float  # 0 for a place that only fills up the lanes
    fitted: float  # 0 for a missing pad too
    force: float  # the sum of normal pressure at full level, without self-energising
    energising: float  # a pivoted shoe: friction arm over normal arm, signed
    gap: float
    slack: float  # of the span on its lever side
    lining: float  # its number in Machine.linings
    coefficient: float
    size: float  # its area over the mean
    half_in: float  # the angle between the rim and the span on its lever side
    half_out: float  # the same on its anchor side

    # Worked out from those at the start, and copied from its lining.
    inverse_size: float
    sine_in: float
    cosine_in: float
    sine_out: float
    cosine_out: float
    inverse_span: (
        float  # of the length of that span; 0 for the one to the anchor, which does not tilt
    )
    span_stiffness: float
    span_damping: float
    flexure: float  # the band's bending moment here, for each radian; 0 at the hinged end pads
    fade_start: float
    inverse_fade_span: float
    fade_factor: float
    heat_share: float
    conductivity: float
    wear_onset: float
    load_share: float  # in steady travel: its load over that on a rigid band

    touching: float
    touch_time: float
    touch_impulse: float

    normal_force: float
    friction: float
    torque: float
    tension: float  # on its anchor side
    power: float
    rubbing_torque: float  # its torque when it last slid
    temperature: float  # of its rubbing face
    rim_temperature: float  # of the rim as it leaves the pad
    spot_temperature: float  # the hottest place of that face, at the pad's trailing edge
    flash_temperature: float  # that plus flash
    wear: float
    penetration: float
    radial_speed: float
    impulse: float
    braking_impulse: float
    work: float
    heated_impulse: float  # at the end of the last slow step
    heated_work: float
    # For an elastic band's long steps; see heat_trend.py.
    known_temperature: float
    known_wear: float
    warming: float
    wearing: float
    first_temperature: float
    first_wear: float
    unnudged_torque: float
    # What a user's law was last given, and its answer.
    sliding_speed: float
    pressure: float
    load: float
    law_value: float


class Drive:
    body: Index
    signal: Index
    law: int
    full_torque: float
    frequency: float  # above 0: times a sine of time
    phase: float
    speed_scale: float
    curve: Curve
    dissipates: bool
    freewheel: bool  # it acts only while its body turns backward
    is_heated: bool  # this and the next two: of an eddy-current brake
    drift: float  # of its critical speed, per joule of heat
    cooling_rate: float  # the part of its heat that it sheds in a second
    breakdown_slip: float  # this and the next two: of an induction motor
    resistance: float
    starting_gain: float
    is_metered: bool
    state: int

    torque: float
    power: float
    regenerated: float
    heat: float  # above that of the cool brake
    work: float
    impulse: float
