"""All that happens at an event."""

import math

from dynsim.kernels.data import codes
from dynsim.kernels.data.codes import ELASTIC_BAND, NEW, STAGE, START, STATE
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.events.catches import follow_catches, meet_catches
from dynsim.kernels.events.outcome import update_outcome
from dynsim.kernels.events.switching import (
    choose_flanks,
    choose_sleep,
    follow_schedule,
    form_groups,
    log_friction,
    post_guards,
    release_one,
)
from dynsim.kernels.integration.exponential import is_linear
from dynsim.kernels.integration.recording import (
    end_impacts,
    keep_extremes,
    take_readings,
    write_rates_of_change,
    write_row,
)
from dynsim.kernels.integration.step_limits import limit_step
from dynsim.kernels.integration.stepper import advance
from dynsim.kernels.integration.thermal_stepper import step_slow_states
from dynsim.kernels.integration.vectors import copy_row
from dynsim.kernels.jit.decorators import kernel, linked
from dynsim.kernels.jit.dtypes import Pointer
from dynsim.kernels.jit.intrinsics import row_of
from dynsim.kernels.physics.energy import (
    close_balance,
    mechanical_energy,
    read_integrals,
    thermal_energy,
)
from dynsim.kernels.physics.heat import note_core_temperature, read_hot_spots, read_temperatures
from dynsim.kernels.physics.heat_trend import note_trend
from dynsim.kernels.physics.rates import compute_rates
from dynsim.kernels.physics.strands import note_slack

RESTART_ANGLE = 0.2  # of the fastest spring, in the first step after an event
MOST_INSTANT_SWITCHES = 200  # in a row, each within an instant of the last
INSTANT = 1e-9  # s
MOST_SWITCHES, SWITCH_RATE = 200_000, 20_000.0  # and that many more for each second
# A run may be chaotic if a shaking pad comes this near to the highest force, if the pads shake for
# this part of the stop, or if ropes go slack or taut this often. So may a band that keeps sliding.
SHAKEN_FORCE, SHAKEN_TIME, RATTLING_ROPE = 0.75, 0.1, 40
SWITCH_EFFORT = 10  # steps


@kernel
def may_be_chaotic(machine: Machine) -> bool:
    stop_time = machine.stop.braking_time if machine.stop.braking_time > 0.0 else machine.time
    is_restless = machine.rope_switches > RATTLING_ROPE
    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        # One more slide is enough if it is jerky: then its end depends on how it broke away.
        is_jerky = contact.static_ratio > 1.0 or machine.calm_time > stop_time
        if contact.kind == ELASTIC_BAND and machine.stop.restarts > (0 if is_jerky else 1):
            is_restless = True
    machine.calm_time = math.inf if is_restless else machine.calm_time
    for index in range(machine.contact_count):
        band = machine.contacts[index].elastic
        is_restless = is_restless or band.shaken_force > SHAKEN_FORCE * band.highest_force
        is_restless = is_restless or band.shaken_time > SHAKEN_TIME * stop_time
    return is_restless


@kernel
def settle_modes(machine: Machine) -> bool:
    """Choose the mode that holds from now on. False if some guard is still below zero."""
    time = machine.time
    compute_rates(machine, time, STATE, STAGE, True)
    choose_flanks(machine)
    for index in range(machine.strand_count):
        note_slack(machine, machine.strands[index])
    if machine.switches == 0.0:
        for index in range(machine.contact_count):  # a duty brings its own temperatures
            contact = machine.contacts[index]
            if contact.is_heated:
                note_core_temperature(machine, contact)
                read_temperatures(machine, contact, row_of(machine.vectors, STATE))
                read_hot_spots(machine, contact, row_of(machine.vectors, STATE))
                note_trend(machine, contact, math.inf)
        compute_rates(machine, time, STATE, STAGE, True)
        machine.energy.initial = mechanical_energy(machine)
        machine.energy.initial_heat = thermal_energy(machine)
    is_impulsive = follow_schedule(machine)
    for index in range(machine.strand_count if is_impulsive else 0):  # a rope may have broken
        note_slack(machine, machine.strands[index])
    if machine.catch_count and meet_catches(machine):
        is_impulsive = True
    before = mechanical_energy(machine) if is_impulsive else 0.0
    form_groups(machine, True)
    for _ in range(4 * machine.body_count + machine.contact_count):
        compute_rates(machine, time, STATE, STAGE, True)
        if not (release_one(machine) or choose_sleep(machine)):
            break
    if is_impulsive:
        machine.energy.impact += before - mechanical_energy(machine)
    limit_step(machine)
    log_friction(machine)
    post_guards(machine)
    if machine.catch_count:
        follow_catches(machine)
    take_readings(machine, START)
    machine.switches += 1.0
    for index in range(machine.guard_count):
        if machine.readings[START, machine.probe_count + index] < 0.0:
            machine.failed_index = machine.guards[index].part
            return False
    return True


@linked
def close_run(machine: Machine) -> None:
    """Sum up, after the last event."""
    read_integrals(machine)
    close_balance(machine)
    machine.may_be_chaotic = may_be_chaotic(machine)
    copy_row(machine, NEW, STATE)
    for index in range(machine.contact_count):
        if machine.contacts[index].kind == ELASTIC_BAND:
            end_impacts(machine, machine.contacts[index])


@linked
def handle_event(machine: Machine, history: Pointer) -> None:
    """Handle the present instant: the new mode, and the outcome if there is one."""
    is_instant = machine.time - machine.switch_time < INSTANT
    machine.instant_switches = machine.instant_switches + 1 if is_instant else 0
    machine.switch_time, machine.at_event, machine.linear_level = machine.time, False, -1
    if machine.is_long or machine.time == 0.0:
        machine.long_time = machine.time if machine.has_elastic_band else math.inf
    machine.is_long = False
    if machine.heat_step < math.inf:
        step_slow_states(machine)
    # A long step into a contact that starts now could leap through it with no error showing.
    machine.next_step = min(machine.next_step, RESTART_ANGLE / machine.fastest_rate)
    while not settle_modes(machine) and machine.instant_switches <= MOST_INSTANT_SWITCHES:
        machine.instant_switches += 1
    machine.linear_time = machine.time if is_linear(machine) else math.inf
    allowed = MOST_SWITCHES + SWITCH_RATE * machine.time + 2.0 * machine.pauses
    if machine.instant_switches > MOST_INSTANT_SWITCHES or machine.switches > allowed:
        machine.status = codes.CHATTER
    for index in range(machine.contact_count):
        if machine.contacts[index].own_law.sound < 0.0:
            machine.status, machine.failed_index = codes.UNSOUND_LAW, index
            return
    if machine.stop.is_hoist:
        update_outcome(machine)
        compute_rates(machine, machine.time, STATE, STAGE, True)
    elif machine.time >= machine.time_limit and machine.status == codes.RUNNING:
        machine.status = codes.FINISHED
    if machine.next_time > machine.time_limit:
        machine.next_time = machine.time_limit
    if machine.time < machine.pause_time < machine.next_time:
        machine.next_time = machine.pause_time
    keep_extremes(machine, START, START)
    write_row(machine, history, START, machine.time)
    if machine.has_rate_columns:
        write_rates_of_change(machine, history, machine.time, STATE, STAGE)
        compute_rates(machine, machine.time, STATE, STAGE, True)
    machine.effort += SWITCH_EFFORT * (machine.state_count + codes.STEP_OVERHEAD)
    if machine.status != codes.RUNNING:
        close_run(machine)


@kernel
def run_on(machine: Machine, history: Pointer) -> None:
    """Step and switch until the run is over, or until Python must have its turn."""
    while machine.status == codes.RUNNING and 2 * machine.event_count < codes.MAX_EVENTS:
        advance(machine, history)
        if not machine.at_event:
            break
        handle_event(machine, history)
        if machine.time >= machine.pause_time:
            break
