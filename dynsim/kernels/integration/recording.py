"""What is kept of a run: extremes, history rows and the log of pad impacts."""

from dynsim.kernels.data import codes
from dynsim.kernels.data.codes import ELASTIC_BAND, END, MIDDLE, NEW, START
from dynsim.kernels.data.guards import guard_value
from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Pad
from dynsim.kernels.data.states import NORMAL_IMPULSE
from dynsim.kernels.jit.decorators import inlined, kernel
from dynsim.kernels.jit.dtypes import Pointer
from dynsim.kernels.jit.intrinsics import slots


@inlined
def take_readings(machine: Machine, sample: int) -> None:
    """Copy the probes, then the guards, from the last rate call."""
    readings, values = machine.readings[sample], slots(machine)
    for index in range(machine.probe_count):
        readings[index] = values[machine.probes[index].slot]
    for index in range(machine.guard_count):
        readings[machine.probe_count + index] = guard_value(machine, machine.guards[index])


@inlined
def keep_extremes(machine: Machine, sample: int) -> None:
    readings = machine.readings[sample]
    for index in range(machine.probe_count):
        probe, value = machine.probes[index], readings[index]
        if value > probe.contact_high:
            probe.contact_high = value
        if value > probe.interval_high:
            probe.interval_high = value
            if value > probe.high:
                probe.high = value
        if value < probe.interval_low:
            probe.interval_low = value
            if value < probe.low:
                probe.low = value


@kernel
def write_row(machine: Machine, history: Pointer, sample: int, time: float) -> None:
    """Append the last rate call to the history. A row for the same instant is replaced."""
    if machine.column_count == 0:
        return
    width, values = machine.column_count + 1, slots(machine)
    repeated = machine.row_count > 0 and time - history[(machine.row_count - 1) * width] < 1e-12
    if not repeated and machine.row_count < machine.row_capacity:
        machine.row_count += 1
    for index in range(machine.refined_count, machine.probe_count if repeated else 0):
        probe = machine.probes[index]
        probe.interval_high = max(probe.interval_high, probe.row_high)
        probe.interval_low = min(probe.interval_low, probe.row_low)
    start = (machine.row_count - 1) * width
    history[start] = time
    for index in range(machine.column_count):
        history[start + index + 1] = values[machine.columns[index]]
    for index in range(machine.refined_count, machine.probe_count):
        probe = machine.probes[index]
        probe.row_high, probe.row_low = probe.interval_high, probe.interval_low
        probe.interval_high = probe.interval_low = machine.readings[sample, index]


@kernel
def log_impact(machine: Machine, index: int, pad: Pad, end: float, impulse: float) -> None:
    pad.touching, probe = False, machine.probes[pad.force_probe]
    if machine.impact_count < codes.MAX_IMPACTS:
        impact = machine.impacts[machine.impact_count]
        impact.pad, impact.start, impact.duration = index, pad.touch_time, end - pad.touch_time
        impact.peak, impact.impulse = probe.contact_high, impulse - pad.touch_impulse
        machine.impact_count += 1
    probe.contact_high = 0.0


@kernel
def track_impacts(machine: Machine, start: float, end: float, closing: bool) -> None:
    """Follow each pad's contact over a step whose end state is in row NEW.

    `closing` ends the contacts that last to the end of the run.
    """
    for number in range(machine.contact_count):
        contact = machine.contacts[number]
        count = contact.bands * contact.pads if contact.kind == ELASTIC_BAND else 0
        for place in range(count):
            index = contact.first_pad + place
            pad = machine.pads[index]
            impulse = machine.vectors[NEW, contact.elastic.state + NORMAL_IMPULSE * count + place]
            if closing:
                if pad.touching:
                    log_impact(machine, index, pad, end, impulse)
                continue
            before = machine.readings[START, pad.depth_probe]
            for sample in range(MIDDLE, END + 1):
                depth = machine.readings[sample, pad.depth_probe]
                if (depth > 0.0) != (pad.touching != 0):
                    part = before / (before - depth) if before * depth < 0.0 else 0.0
                    time = start + 0.5 * (end - start) * (sample - MIDDLE + part)
                    if pad.touching:
                        log_impact(machine, index, pad, time, impulse)
                    else:
                        pad.touching, pad.touch_time = True, time
                before = depth
            if not pad.touching:
                pad.touch_impulse = impulse
