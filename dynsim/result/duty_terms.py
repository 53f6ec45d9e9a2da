"""The unit and meaning of each key in a duty cycle's summary, and of its arrays by stop."""

from dynsim.result.glossary import Term

TERMS: dict[str, Term] = {
    "passed": Term("", "Passed", "no stop or travel of a duty failed"),
    "stops": Term("1", "Stops made", "a duty ends early at a load not held or a spent pad"),
    "planned_stops": Term("1", "Stops planned", "repeats x the stops of one cycle"),
    "failed_stops": Term("1", "Stops that failed", "with the travel before each"),
    "first_failure.stop": Term("1", "Stop", "the first to fail, or the next after a failed travel"),
    "first_failure.cycle": Term("1", "Cycle", "in which that happened, from 1"),
    "first_failure.operation": Term("1", "Operation", "its place in the list, from 1"),
    "first_failure.reason": Term("", "Reason", "a sentence"),
    "duration": Term("s", "Duration", "of all travels, stops and waits"),
    "longest_braking_time": Term("s", "Longest braking time", "of any stop"),
    "longest_braking_distance": Term("m", "Longest braking distance", "of any stop"),
    "least_holding_margin": Term("1", "Least holding margin", "at the end of any stop"),
    "brakes.*.travel_energy": Term("J", "Energy in travel", "taken while holding a steady speed"),
    "brakes.*.wear_limit": Term("m", "Wear limit", "at which a pad is spent"),
    "brakes.*.most_worn_pad.*": Term("1", "Most worn pad", "`band` and `pad`, from 1"),
    "brakes.*.life": Term("1", "Its life in cycles", "at the mean wear of this duty"),
    "brakes.*.pad_life": Term("1", "Pad life", "the same, by band and pad"),
}

# Unit and description, by the last part of an array's name.
BY_STOP: dict[str, tuple[str, str]] = {
    "stop": ("1", "Stop number"),
    "cycle": ("1", "Cycle number"),
    "start_time": ("s", "Time of the stop command, from the start of the duty"),
    "position": ("m", "Of the hook at the command, above its start"),
    "load_mass": ("kg", "Mass on the hook, with any string"),
    "hook_speed": ("m/s", "Before the command, upward"),
    "braking_time": ("s", "From the command to the first standstill"),
    "braking_distance": ("m", "Hook travel over that time"),
    "peak_deceleration": ("m/s^2", "Of the hook, against the initial motion"),
    "peak_rope_force": ("N", "Of all falls at the hook"),
    "holding_margin": ("1", "Static torque of the brakes over that of the load, after the stop"),
    "energy_residual": ("1", "What the stop's energy balance misses, over the energy dissipated"),
    "outcome": ("1", "How the stop ended"),
    "failed": ("1", "1 if the stop, or the travel before it, broke a limit or was not held"),
    "energy": ("J", "Taken by the brake in the stop"),
    "travel_energy": ("J", "Taken by the brake in steady travel since the stop before"),
    "start_temperature": ("K", "Surface of the hottest pad at the command"),
    "peak_temperature": ("K", "Surface plus flash, in the stop or the travel before it"),
    "wear": ("m", "Of the most worn pad, since the start of the duty"),
}
