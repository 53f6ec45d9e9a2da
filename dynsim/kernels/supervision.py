"""When a hoist's stop is over, and how it ended."""

import math

from dynsim.kernels import codes
from dynsim.kernels.codes import ELASTIC_BAND, STATE
from dynsim.kernels.compiling import kernel, linked
from dynsim.kernels.curves import final_level
from dynsim.kernels.energy import read_integrals
from dynsim.kernels.friction import resisting_torque
from dynsim.kernels.layout import Machine
from dynsim.kernels.modes import guard_value, log_event
from dynsim.kernels.parts import Contact

# A brake's work must grow by this part for a later standstill to count as the final one.
FURTHER_WORK = 1e-4
RUNAWAY_WINDOWS = 2
ROUNDING = 1e-9  # of the initial energy or momentum: less than this is no work, and no motion


@kernel
def mark_connected(machine: Machine) -> None:
    """Flood outward from the drum through whole springs and engaged joints."""
    for index in range(machine.body_count):
        machine.bodies[index].connected = index == machine.stop.drum
    spreading = True
    while spreading:
        spreading = False
        for index in range(machine.spring_count + machine.body_count):
            if index < machine.spring_count:
                spring = machine.springs[index]
                one, other, whole = int(spring.first), int(spring.second), not spring.broken
            else:
                other = index - machine.spring_count
                one, whole = machine.bodies[other].parent, machine.bodies[other].engaged != 0
            first, second = machine.bodies[one], machine.bodies[other]
            if whole and one and other and first.connected != second.connected:
                first.connected = second.connected = spreading = True


@kernel
def holding_margin(machine: Machine, static: bool) -> float:
    """What the commanded brakes can hold at rest, fully applied, over the static load."""
    direct = behind = 0.0
    clutch = 0.0
    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        signal = machine.signals[contact.signal]
        # A brake behind a clutch holds through it, even while it slips.
        useful = contact.behind_clutch or machine.bodies[contact.body].connected
        if contact.margin_weight == 0.0 or signal.command_time == math.inf or not useful:
            continue
        contact.level, contact.slip = final_level(machine, signal), 0.0
        grip = contact.static_ratio if static else 1.0
        part = contact.margin_weight * resisting_torque(
            machine, contact, machine.stop.falling, grip
        )
        if contact.is_clutch:
            clutch = part
        elif contact.behind_clutch:
            behind += part
        else:
            direct += part
    return direct + (behind if behind < clutch else clutch)


@kernel
def quiet_time(machine: Machine) -> float:
    """When the last scheduled change is over."""
    last = 0.0
    for index in range(machine.signal_count):
        signal = machine.signals[index]
        end = signal.command_time + signal.delay + signal.rise_time
        last = end if last < end < math.inf else last
    return last if last > machine.stop.last_fault else machine.stop.last_fault


@kernel
def note_standstill(machine: Machine, contact: Contact) -> None:
    stop = machine.stop
    read_integrals(machine)
    if math.isnan(stop.braking_time):
        stop.braking_time = stop.final_stop_time = machine.time
        stop.braking_distance = abs(machine.rows[STATE, 2 * stop.hook - 2])
        log_event(machine, codes.STANDSTILL, contact.part, 0.0)
        for index in range(machine.pad_count):
            machine.pads[index].braking_impulse = machine.pads[index].impulse
    if contact.work > contact.marked_work * (1.0 + FURTHER_WORK) + ROUNDING * machine.energy.scale:
        stop.final_stop_time, contact.marked_work = machine.time, contact.work
    stop.momentum, stop.rising_windows = 0.0, 0


@kernel
def watch_flight(machine: Machine) -> bool:
    """Whether the load flies on a slack rope, for the first time since the brake last slid.

    The first snatch is the hardest, and an undamped rope would go slack again for ever.
    """
    stop = machine.stop
    flying = False
    for index in range(machine.spring_count):
        spring = machine.springs[index]
        flying = flying or (spring.is_rope != 0 and spring.side == 0.0 and spring.preload > 0.0)
    flying = flying and machine.bodies[stop.hook].direction != 0.0
    stopped = not math.isnan(stop.braking_time)
    first = stopped and stop.snatch_time < max(stop.final_stop_time, stop.last_fault)
    if first and stop.in_flight and not flying:
        stop.snatch_time = machine.time
    stop.in_flight = flying
    return first and flying


@kernel
def settled_time(machine: Machine) -> float:
    """The settle time is over, and so is one bounce after a later standstill or a snatch."""
    stop = machine.stop
    late = max(stop.final_stop_time, stop.snatch_time) + min(stop.settle_time, stop.window)
    return max(max(stop.braking_time, stop.last_fault) + stop.settle_time, late)


@kernel
def is_running_away(machine: Machine) -> bool:
    """Judge one more window by the momentum of the whole drive, which springs cannot change."""
    stop = machine.stop
    momentum = 0.0
    for index in range(1, machine.body_count):
        body = machine.bodies[index]
        if body.connected:
            momentum += body.inertia * body.hook_ratio * body.speed
    growth = momentum / stop.momentum if stop.momentum else 0.0
    # An auxiliary brake can bring a load that nothing holds to a steady speed.
    unheld = stop.holding_margin < 1.0 and growth > 0.999
    initial = 2.0 * machine.energy.scale / machine.bodies[stop.hook].speed_scale
    rising = momentum * stop.falling > ROUNDING * initial and (growth > 1.0 or unheld)
    stop.rising_windows = stop.rising_windows + 1 if rising else 0
    stop.momentum = momentum
    awaited = False
    for index in range(machine.trigger_count):
        trigger = machine.triggers[index]
        distance = guard_value(machine, trigger.guard)
        nearing = distance < trigger.last_distance - 1e-6 * abs(distance)
        awaited = awaited or (trigger.armed != 0 and trigger.awaited != 0 and nearing)
        trigger.last_distance = distance
    return stop.rising_windows >= RUNAWAY_WINDOWS and not awaited


@linked
def supervise(machine: Machine) -> None:
    """Note a standstill, end the run if its outcome is clear, else schedule the next look.

    It overwrites the pads' forces, so the rates must be evaluated again afterwards.
    """
    stop, time = machine.stop, machine.time
    mark_connected(machine)
    holding = jammed = False
    for index in range(machine.contact_count):
        contact = machine.contacts[index]
        body = machine.bodies[contact.body]
        jammed = jammed or (contact.is_jam != 0 and contact.closed != 0)
        commanded = machine.signals[contact.signal].command_time <= time
        if contact.is_brake and commanded and body.connected:
            if body.speed == 0.0:
                note_standstill(machine, contact)
            if contact.kind == ELASTIC_BAND:
                holding = holding or contact.elastic.gripping != 0
            else:
                holding = holding or body.direction == 0.0
    if not holding:
        stop.held_since = math.inf
    elif stop.held_since > time:
        stop.held_since = time
    stop.holding_margin = holding_margin(machine, True)
    if machine.status != codes.RUNNING:
        return

    quiet = quiet_time(machine)
    secure = holding and (jammed or stop.holding_margin >= 1.0)
    awaiting_snatch = watch_flight(machine)
    if not math.isnan(stop.braking_time):
        if stop.settle_time == 0.0 and time >= stop.last_fault:
            # A brake that is fully on and strong enough will win over the rebound.
            ended = secure or (
                time == stop.final_stop_time >= quiet and holding_margin(machine, False) >= 1.0
            )
        else:
            deadline = min(max(settled_time(machine), quiet), machine.time_limit)
            if time < deadline:
                machine.next_time = min(deadline, machine.next_time)
            stays = secure or time >= stop.held_since + RUNAWAY_WINDOWS * stop.window
            ended = (
                stays and time >= deadline and (time >= machine.time_limit or not awaiting_snatch)
            )
        if ended:
            machine.status = codes.HELD
            return
    if secure:  # a load in flight gains speed, but is not running away
        stop.momentum, stop.rising_windows = 0.0, 0
    if time <= quiet:
        stop.check_time, stop.momentum, stop.rising_windows = quiet, 0.0, 0
    if time >= stop.check_time:
        stop.check_time = time + stop.window
        if is_running_away(machine):
            machine.status = codes.RUNAWAY
    if stop.check_time < machine.next_time:
        machine.next_time = stop.check_time
    if time >= machine.time_limit and machine.status == codes.RUNNING:
        rising = stop.rising_windows >= RUNAWAY_WINDOWS
        machine.status = codes.RUNAWAY if rising else codes.UNFINISHED
