"""The start of a run, and all that happens at an event."""

import math

from dynsim.kernels.data import codes
from dynsim.kernels.data.codes import ELASTIC_BAND, NEW, SCALE, STAGE, START, STATE
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Contact
from dynsim.kernels.data.states import (
    ALONG_SPEED,
    IMPULSE,
    NORMAL_IMPULSE,
    PAD_STATES,
    RADIAL_SPEED,
    REGULATOR,
    SPEED,
    anchor_index,
    angle_index,
    band_states,
    lever_index,
    speed_index,
)
from dynsim.kernels.events.outcome import update_outcome
from dynsim.kernels.events.switching import (
    choose_flanks,
    follow_schedule,
    form_groups,
    log_friction,
    post_guards,
    release_one,
)
from dynsim.kernels.integration.recording import keep_extremes, take_readings, track_impacts
from dynsim.kernels.integration.step_limits import survey_springs
from dynsim.kernels.jit.decorators import kernel, linked
from dynsim.kernels.physics.elastic_band import lay_band
from dynsim.kernels.physics.energy import (
    close_balance,
    mechanical_energy,
    read_integrals,
    thermal_energy,
)
from dynsim.kernels.physics.heat import note_core_temperature
from dynsim.kernels.physics.rates import compute_rates
from dynsim.kernels.physics.strands import note_slack, reset_strand

FIRST_STEP = 1e-4  # s
RESTART_ANGLE = 0.2  # of the fastest spring, in the first step after an event
ANGLE_TIME = 0.02  # s: an angle's scale is what its body covers in this time
# Scales of a band's states: at the default tolerance, a few newtons in a span.
PAD_TRAVEL, PAD_SPEED, PAD_IMPULSE = 0.1, 3e3, 1e5
TEMPERATURE, PASS_RISE = 100.0, 1e4  # the second is only an estimate, so it may be coarse
MOST_INSTANT_SWITCHES = 200  # in a row, each within an instant of the last
INSTANT = 1e-9  # s
MOST_SWITCHES = 200_000
QUIET_SWITCHES = 4.0  # more for each second: a hoist at rest is still judged twice a second


@kernel
def fill(machine: Machine, row: int, start: int, count: int, value: float) -> None:
    for index in range(start, start + count):
        machine.vectors[row, index] = value


@kernel
def reset_contact(machine: Machine, contact: Contact) -> None:
    count = contact.bands * contact.pads
    contact.closed, contact.direction, contact.logged_direction = False, 1.0, math.nan
    contact.friction_scale = contact.marked_work = 0.0
    impulse = machine.energy.scale / machine.bodies[contact.body].speed_scale
    machine.vectors[SCALE, contact.state + IMPULSE] = impulse
    machine.vectors[SCALE, contact.state + REGULATOR] = 1.0
    machine.vectors[STATE, contact.state + REGULATOR] = contact.initial_level
    fill(machine, SCALE, contact.state + PAD_STATES, count, impulse)
    for index in range(count):
        pad = machine.pads[contact.first_pad + index]
        pad.temperature = pad.flash_temperature = contact.temperature
        pad.touching, pad.touch_impulse, pad.braking_impulse = False, 0.0, math.nan
    if contact.is_heated:
        heat = contact.heat
        nodes = heat.wear_state - heat.lining.state
        fill(machine, STATE, heat.lining.state, nodes, heat.initial_temperature)
        fill(machine, SCALE, heat.lining.state, nodes, TEMPERATURE)
        fill(machine, STATE, heat.pass_state, count, 0.0)
        fill(machine, SCALE, heat.pass_state, count, PASS_RISE)
        note_core_temperature(machine, contact)
    if contact.kind == ELASTIC_BAND:
        at = contact.elastic.state
        fill(machine, SCALE, at, band_states(count, contact.bands), PAD_TRAVEL)
        fill(machine, SCALE, at + RADIAL_SPEED * count, count, PAD_SPEED)
        fill(machine, SCALE, at + ALONG_SPEED * count, count, PAD_SPEED)
        fill(machine, SCALE, at + NORMAL_IMPULSE * count, count, PAD_IMPULSE)
        machine.vectors[SCALE, at + lever_index(count) + SPEED] = PAD_SPEED
        for band in range(contact.bands):
            machine.vectors[SCALE, at + anchor_index(count, band) + SPEED] = PAD_SPEED
        lay_band(machine, contact)


@linked
def reset(machine: Machine) -> None:
    """Put the record at time 0, leaving no trace of an earlier run."""
    fill(machine, STATE, 0, machine.state_count, 0.0)
    fill(machine, SCALE, 0, machine.state_count, machine.energy.scale)
    for index in range(1, machine.body_count):
        body = machine.bodies[index]
        machine.vectors[STATE, angle_index(index)] = body.initial_angle
        machine.vectors[STATE, speed_index(index)] = body.initial_speed
        machine.vectors[SCALE, angle_index(index)] = body.speed_scale * ANGLE_TIME
        machine.vectors[SCALE, speed_index(index)] = body.speed_scale
        body.engaged = body.parent != 0 and not body.is_clutched
        body.direction, body.has_friction, body.gain, body.branch_drag = 1.0, False, 1.0, 0.0
    for index in range(machine.spring_count):
        spring = machine.springs[index]
        spring.broken, spring.side = False, 0.0
        spring.has_gap = spring.is_rope or spring.upper_flank > 0.0
    for index in range(machine.strand_count):
        reset_strand(machine, machine.strands[index])
    for index in range(machine.signal_count):
        signal = machine.signals[index]
        signal.command_time, signal.factor, signal.active = signal.scheduled, 1.0, False
        signal.piece_time = signal.piece_level = signal.slope = 0.0
        signal.started = False
    for index in range(machine.drive_count):
        drive = machine.drives[index]
        impulse = machine.energy.scale / machine.bodies[drive.body].speed_scale
        machine.vectors[SCALE, drive.state + IMPULSE] = impulse
    for index in range(machine.contact_count):
        reset_contact(machine, machine.contacts[index])
    for index in range(machine.trigger_count):
        machine.triggers[index].armed, machine.triggers[index].last_distance = True, math.inf
    for index in range(machine.probe_count):
        probe = machine.probes[index]
        probe.high = probe.interval_high = probe.contact_high = -math.inf
        probe.low = probe.interval_low = math.inf
    survey_springs(machine)
    stop = machine.stop
    stop.braking_time = stop.braking_distance = stop.final_stop_time = math.nan
    stop.held_since, stop.check_time, stop.momentum, stop.rising_windows = math.inf, 0.0, 0.0, 0
    stop.in_flight, stop.snatch_time, stop.restarts, stop.momentum_gain = False, -math.inf, 0, 0.0
    machine.status, machine.has_stuck_group, machine.next_step = codes.RUNNING, False, FIRST_STEP
    machine.time = machine.steps = machine.switches = machine.switch_time = 0.0
    machine.pace_time = machine.pace_steps = machine.energy.impact = 0.0
    machine.instant_switches = machine.event_count = machine.impact_count = machine.row_count = 0
    machine.next_sample = 1.0


@kernel
def settle_modes(machine: Machine) -> bool:
    """Choose the mode that holds from now on. False if some guard is still below zero."""
    time = machine.time
    compute_rates(machine, time, STATE, STAGE)
    choose_flanks(machine)
    for index in range(machine.strand_count):
        note_slack(machine, machine.strands[index])
    if machine.switches == 0.0:
        for index in range(machine.contact_count):  # a duty brings its own temperatures
            if machine.contacts[index].is_heated:
                note_core_temperature(machine, machine.contacts[index])
        compute_rates(machine, time, STATE, STAGE)
        machine.energy.initial = mechanical_energy(machine)
        machine.energy.initial_heat = thermal_energy(machine)
    is_impulsive = follow_schedule(machine)
    before = mechanical_energy(machine) if is_impulsive else 0.0
    form_groups(machine, True)
    for _ in range(4 * machine.body_count):
        compute_rates(machine, time, STATE, STAGE)
        if not release_one(machine):
            break
    if is_impulsive:
        machine.energy.impact += before - mechanical_energy(machine)
    log_friction(machine)
    post_guards(machine)
    take_readings(machine, START)
    machine.switches += 1.0
    for index in range(machine.guard_count):
        if machine.readings[START, machine.probe_count + index] < 0.0:
            machine.failed_index = machine.guards[index].part
            return False
    return True


@linked
def handle_event(machine: Machine) -> None:
    """Handle the present instant: the new mode, and the outcome if there is one."""
    is_instant = machine.time - machine.switch_time < INSTANT
    machine.instant_switches = machine.instant_switches + 1 if is_instant else 0
    machine.switch_time = machine.linear_time = machine.time
    machine.at_event = False
    # A long step into a contact that starts now could leap through it with no error showing.
    machine.next_step = min(machine.next_step, RESTART_ANGLE / machine.fastest_rate)
    while not settle_modes(machine) and machine.instant_switches <= MOST_INSTANT_SWITCHES:
        machine.instant_switches += 1
    allowed = MOST_SWITCHES + QUIET_SWITCHES * machine.time
    if machine.instant_switches > MOST_INSTANT_SWITCHES or machine.switches > allowed:
        machine.status = codes.CHATTER
    if machine.stop.is_hoist:
        update_outcome(machine)
        compute_rates(machine, machine.time, STATE, STAGE)
    elif machine.time >= machine.time_limit and machine.status == codes.RUNNING:
        machine.status = codes.FINISHED
    if machine.next_time > machine.time_limit:
        machine.next_time = machine.time_limit
    keep_extremes(machine, START)
    if machine.status != codes.RUNNING:
        read_integrals(machine)
        close_balance(machine)
        if machine.has_elastic_band:
            for index in range(machine.state_count):
                machine.vectors[NEW, index] = machine.vectors[STATE, index]
            track_impacts(machine, machine.time, machine.time, True)
