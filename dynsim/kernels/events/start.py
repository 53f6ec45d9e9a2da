"""The start of a run."""

import math

from dynsim.kernels.data import codes
from dynsim.kernels.data.codes import ELASTIC_BAND, ROWS, SCALE, STATE
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Contact
from dynsim.kernels.data.states import (
    ALONG_SPEED,
    IMPULSE,
    RADIAL_SPEED,
    SLID,
    SPEED,
    anchor_index,
    angle_index,
    band_states,
    lever_index,
    speed_index,
)
from dynsim.kernels.events.catches import reset_catch
from dynsim.kernels.integration.step_limits import survey_springs
from dynsim.kernels.integration.vectors import fill
from dynsim.kernels.jit.decorators import kernel, linked
from dynsim.kernels.jit.dtypes import LANES
from dynsim.kernels.jit.intrinsics import row_of
from dynsim.kernels.jit.lanes import lanes_of, one_of, spread, store
from dynsim.kernels.physics.band_forces import lag_shear
from dynsim.kernels.physics.conduction import lay_nodes
from dynsim.kernels.physics.curves import value_and_area
from dynsim.kernels.physics.elastic_band import lay_band
from dynsim.kernels.physics.friction import rate_contact_once
from dynsim.kernels.physics.heat import note_core_temperature
from dynsim.kernels.physics.own_law import memory_end, reset_states, store_states
from dynsim.kernels.physics.pad_layout import lay_pads
from dynsim.kernels.physics.rigid_groups import weigh_groups
from dynsim.kernels.physics.strands import reset_strand

FIRST_STEP = 1e-4  # s
ANGLE_TIME = 0.02  # s: an angle's scale is what its body covers in this time
# A band's states have the scale that gives this many times its force in a span. So at the default
# tolerance a step may miss by a ten-thousandth of that force.
BAND_SCALE = 1e3
TEMPERATURE, PASS_RISE = 100.0, 1e4  # the second is only an estimate, so it may be coarse
# An elastic band's heat takes steps of this length times the cube root of the tolerance: 0.5 ms.
HEAT_STEP = 0.108  # s


@kernel
def reset_heat(machine: Machine, contact: Contact) -> None:
    heat = contact.heat
    nodes = heat.pass_state - heat.lining.state
    fill(machine, STATE, heat.lining.state, nodes, heat.initial_temperature)
    fill(machine, SCALE, heat.lining.state, nodes, TEMPERATURE)
    fill(machine, SCALE, heat.pass_state, heat.wear_state - heat.pass_state, PASS_RISE)
    lay_nodes(machine, contact)
    note_core_temperature(machine, contact)


@kernel
def reset_band(machine: Machine, contact: Contact) -> None:
    band, at, block = contact.elastic, contact.elastic.state, contact.elastic.block
    stiffness = one_of(machine.pads, contact.first_pad + contact.pads - 1).span_stiffness
    travel = BAND_SCALE * contact.band_force / stiffness
    speed = travel * math.sqrt(stiffness / band.pad_mass)
    fill(machine, SCALE, at, band_states(block, contact.bands), travel)
    fill(machine, SCALE, at + RADIAL_SPEED * block, block, speed)
    fill(machine, SCALE, at + ALONG_SPEED * block, block, speed)
    machine.vectors[SCALE, at + lever_index(block) + SPEED] = speed
    for number in range(contact.bands):
        machine.vectors[SCALE, at + anchor_index(block, number) + SPEED] = speed
    band.highest_force = band.shaken_force = band.shaken_time = 0.0
    band.is_asleep = False
    lag_shear(band, 0.0)
    lay_band(machine, contact)
    if contact.is_heated:
        machine.heat_step = HEAT_STEP * machine.tolerance ** (1.0 / 3.0)


@kernel
def reset_contact(machine: Machine, contact: Contact) -> None:
    contact.closed, contact.direction, contact.logged_direction = False, 1.0, math.nan
    contact.marked_work = contact.impulse = 0.0
    contact.lowering_torque = contact.lifting_torque = math.inf if contact.drum_ratio > 0.0 else 0.0
    contact.capacity_level = contact.last_level = math.nan
    contact.impulse_scale = machine.energy.scale / machine.bodies[contact.body].speed_scale
    if contact.is_traction:
        machine.vectors[SCALE, contact.state + SLID] = machine.bodies[contact.body].speed_scale
    zero = spread(0.0)
    for at in range(0, contact.bands * contact.places, LANES):
        pad = lanes_of(machine.pads, contact.first_pad + at)
        pad.temperature = pad.flash_temperature = spread(contact.temperature)
        pad.touching = pad.touch_impulse = pad.impulse = pad.work = pad.wear = zero
        pad.heated_impulse = pad.heated_work = pad.rubbing_torque = zero
        pad.known_temperature, pad.known_wear = pad.temperature, zero
        pad.warming = pad.wearing = zero
        pad.braking_impulse = spread(math.nan)
    lay_pads(machine, contact)
    reset_states(machine, contact)
    store_states(machine, contact, row_of(machine.vectors, STATE))
    for at in range(contact.own_law.state, memory_end(contact), LANES):
        store(row_of(machine.vectors, SCALE), at, lanes_of(machine.pad_states, at).scale)
    contact.own_law.sound = contact.own_law.rested_share = 1.0
    rate_contact_once(machine, contact)
    if contact.is_heated:
        reset_heat(machine, contact)
    if contact.kind == ELASTIC_BAND:
        reset_band(machine, contact)


@kernel
def reset_chain(machine: Machine) -> None:
    """The bodies, springs and strands."""
    state, scale = row_of(machine.vectors, STATE), row_of(machine.vectors, SCALE)
    for index in range(1, machine.body_count):
        body, angle, speed = (
            machine.bodies[index],
            angle_index(index),
            speed_index(machine.body_count, index),
        )
        state[angle], state[speed] = body.initial_angle, body.initial_speed
        scale[angle], scale[speed] = body.speed_scale * ANGLE_TIME, body.speed_scale
        body.engaged = body.parent != 0 and not body.is_clutched
        body.direction, body.has_friction, body.gain, body.branch_drag = 1.0, False, 1.0, 0.0
        body.inverse_ratio, body.inverse_efficiency = 1.0 / body.ratio, 1.0 / body.efficiency
    for index in range(machine.spring_count):
        spring = machine.springs[index]
        spring.broken, spring.side, spring.remaining, spring.surveyed = False, 0.0, 1.0, 1.0
        spring.has_gap = spring.is_rope or spring.upper_flank > 0.0
        if spring.winding.count:
            spring.wound = value_and_area(machine, spring.winding, 0.0)[1]
    for index in range(machine.strand_count):
        reset_strand(machine, machine.strands[index])
    weigh_groups(machine)


@linked
def reset(machine: Machine) -> None:
    """Put the record at time 0, leaving no trace of an earlier run."""
    for row in range(ROWS):  # lanes may read a little beyond the last state
        for at in range(0, machine.slow_end + machine.pad_count + LANES, LANES):
            store(row_of(machine.vectors, row), at, machine.energy.scale if row == SCALE else 0.0)
    machine.known_modes, machine.is_long, machine.pair, machine.is_refused = 0, False, 0, False
    machine.long_step = machine.long_pause = machine.calm_time = 0.0
    machine.heat_time, machine.heat_step, machine.holding_time = 0.0, math.inf, math.inf
    reset_chain(machine)
    for index in range(machine.signal_count):
        signal = machine.signals[index]
        signal.command_time, signal.factor, signal.active = signal.scheduled, 1.0, False
        signal.piece_time = signal.piece_level = signal.slope = 0.0
        signal.started, signal.demand = False, 1.0
    for index in range(machine.controller_count):
        controller = machine.controllers[index]
        machine.vectors[STATE, controller.state] = controller.initial_state
        machine.vectors[SCALE, controller.state] = controller.state_scale
    for index in range(machine.drive_count):
        drive = machine.drives[index]
        impulse = machine.energy.scale / machine.bodies[drive.body].speed_scale
        machine.vectors[SCALE, drive.state + IMPULSE] = impulse
    for index in range(machine.contact_count):
        reset_contact(machine, machine.contacts[index])
    for index in range(machine.catch_count):
        reset_catch(machine, machine.catches[index])
    for index in range(machine.trigger_count):
        machine.triggers[index].armed, machine.triggers[index].last_distance = True, math.inf
    for at in range(0, machine.probe_count, LANES):
        probe = lanes_of(machine.probes, at)
        probe.high = probe.interval_high = probe.contact_high = spread(-math.inf)
        probe.earlier_high, probe.earlier_low = spread(-math.inf), spread(math.inf)
        probe.low = probe.interval_low = spread(math.inf)
        probe.steepest = spread(0.0)
    machine.fastest_rate = survey_springs(machine)
    stop = machine.stop
    stop.impact_speed, stop.was_slack, stop.other_was_slack = math.nan, False, False
    stop.braking_time = stop.braking_distance = stop.final_stop_time = math.nan
    stop.trip_time, stop.trip_speed, stop.nearness, stop.window_start = math.nan, math.nan, 0.0, 0.0
    stop.held_since, stop.check_time, stop.momentum, stop.rising_windows = math.inf, 0.0, 0.0, 0
    stop.in_flight, stop.snatch_time, stop.restarts, stop.momentum_gain = False, -math.inf, 0, 0.0
    machine.status, machine.has_stuck_group, machine.next_step = codes.RUNNING, False, FIRST_STEP
    machine.time = machine.steps = machine.spared_steps = machine.switches = machine.switch_time = (
        0.0
    )
    machine.pace_time = machine.pace_steps = machine.energy.impact = (
        machine.energy.slowly_cooled
    ) = 0.0
    machine.instant_switches = machine.event_count = machine.impact_count = machine.row_count = 0
    machine.pace_switches, machine.strict_until, machine.rope_switches = 0.0, 0.0, 0
    machine.strict_steps, machine.pause_time, machine.pauses = 0, math.inf, 0.0
    stop.verdict, stop.is_on_its_way, stop.is_unsettled = codes.UNFINISHED, False, 0.0
    machine.next_sample, machine.wanted_rows = 1.0, 0.0
