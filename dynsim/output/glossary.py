"""The unit and meaning of each key in a stop's summary. A `*` stands for a name."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import NamedTuple

from dynsim.scenario.reference import declaration


class Term(NamedTuple):
    unit: str  # SI; "1" for a plain number, "" for text
    label: str
    meaning: str


_FIRST = "up to the first standstill"
_HOLDING = "of the friction brakes that the command sets, as in `dynsim check`"
TERMS: dict[str, Term] = {
    "outcome": Term(
        "",
        "Outcome",
        "`held` if friction brakes hold the load with the motor off; else `runaway`, "
        "`end-of-travel`, `unfinished`, `motor-only`, `creeping`, `unsettled`, `snagged` or "
        "`jammed`. A stepped run that is left before then is `controlled`",
    ),
    "inputs": Term("", "Inputs", "of a stepped run: those that the user's controller set"),
    "direction": Term("", "Direction", "`lower` or `lift`"),
    "initial_speed": Term("m/s", "Initial hook speed", "before the command"),
    "braking_time": Term(
        "s",
        "Braking time",
        "from the command to the first standstill of a braked shaft connected to the drum",
    ),
    "braking_distance": Term(
        "m", "Braking distance", "the hook's travel up to the first standstill"
    ),
    "final_stop_time": Term(
        "s",
        "Final stop time",
        "the last standstill; later than the braking time if the brake slid again or ropes slipped",
    ),
    "stopping_distance": Term(
        "m", "Stopping distance", "from the hook's highest point to its lowest, bounce included"
    ),
    "peak_acceleration": Term(
        "m/s^2", "Peak acceleration", "of the hook or any conveyance, in either direction"
    ),
    "highest_rope_force": Term(
        "N", "Highest force in any rope", "of all falls, at the conveyance or at the top"
    ),
    "lowest_rope_force": Term(
        "N",
        "Lowest force in any rope",
        "of all falls, at the conveyance or at the top; 0 if any part of a rope goes slack",
    ),
    "highest_dynamic_factor": Term(
        "1", "Highest dynamic factor", "of the load or the counterweight"
    ),
    "slack_rope": Term("", "Slack rope", "whether a rope goes slack, or a rigid one would"),
    "peak_travel": Term(
        "m", "Furthest travel", "of the hook along the initial motion, rebound included"
    ),
    "final_position": Term(
        "m", "Final position", "of the hook at the end of the run, above its start"
    ),
    "peak_speed": Term("m/s", "Highest hook speed", "in either direction"),
    "peak_deceleration": Term(
        "m/s^2", "Peak deceleration of the hook", "against the initial motion"
    ),
    "mean_deceleration": Term(
        "m/s^2", "Mean deceleration of the drum", "initial hook speed over braking time"
    ),
    "peak_rope_force": Term("N", "Peak rope force", "of all falls at the hook, over the whole run"),
    "min_rope_force": Term("N", "Least rope force", "of all falls at the hook, over the whole run"),
    "dynamic_factor": Term(
        "1", "Dynamic factor", "peak rope force over the load's weight along its track"
    ),
    "peak_line_force": Term(
        "N",
        "Peak line force",
        "in the most loaded single line, with the rope's weight and the sheaves' losses",
    ),
    "holding_margin": Term(
        "1",
        "Holding margin",
        "static torque of the brakes that are set and connected at the end, "
        "over that of the load and the rope that then hangs, with the losses helping",
    ),
    "peak_rope_stress": Term("Pa", "Peak rope stress", "the peak line force over `rope.area`"),
    "peak_rope_stretch": Term(
        "m", "Peak rope stretch", "from no load, under the peak rope force and the rope's weight"
    ),
    "peak_derrick_load": Term(
        "N", "Peak derrick load", "what the falls, the fast line and the dead line put on the crown"
    ),
    "brake_factor": Term("1", "Brake / static torque", _HOLDING),
    "hoisting_brake_factor": Term("1", "Brake / hoisting torque", _HOLDING),
    "motor_brake_factor": Term("1", "Brake / motor torque", _HOLDING),
    "rope_slip": Term("m", "Rope slip", "how far the ropes slid over a friction wheel, in all"),
    "traction_margin": Term(
        "1",
        "Margin to rope slip",
        "the tension ratio at which the ropes slip, over the highest one. Once they slip it is "
        "below 1: their travel in the stop, over that travel plus the slip",
    ),
    "traction.peak_tension_ratio": Term(
        "1", "Peak tension ratio", "of the two sides, at the wheel"
    ),
    "traction.heat": Term("J", "Heat of the slip", "in the ropes and the wheel's lining"),
    "drive.regenerated_energy": Term(
        "J", "Regenerated energy", "taken from the shaft by the motor"
    ),
    "drive.delivered_energy": Term("J", "Delivered energy", "given to the shaft by the motor"),
    "drive.peak_power": Term("W", "Peak power", "at the motor's shaft, in either direction"),
    "drive.peak_regenerated_power": Term("W", "Peak regenerated power", "at the motor's shaft"),
    "drive.peak_torque": Term("N*m", "Peak motor torque", "in either direction"),
    "drive.release_time": Term("s", "End of the torque", "in a stop of category 1"),
    "initial_shaft_speed": Term("rad/s", "Initial shaft speed", "of a rig with no load"),
    "braking_angle": Term("rad", "Braking angle", f"that such a rig turns, {_FIRST}"),
    "static.hook_load": Term("N", "Hook load", "the weight along the track"),
    "static.lifting_line_force": Term("N", "Line pull in lifting", "in one line at the drum"),
    "static.lowering_line_force": Term("N", "Line pull in lowering", "in one line at the drum"),
    "static.derrick_load": Term(
        "N", "Derrick load", "at the crown in lifting, with fast line and dead line"
    ),
    "static.rope_stress": Term("Pa", "Rope stress", "in that line in lifting, on its metal area"),
    "static.rope_stretch": Term("m", "Rope stretch", "of the falls, at rest"),
    "static.breaking_force": Term("N", "Breaking force", "of one line"),
    "static.rope_factor": Term("1", "Rope design factor", "that force over the pull in lifting"),
    "static.drum_torque": Term("N*m", "Drum torque", "in hoisting"),
    "static.hoisting_torque": Term("N*m", "Hoisting torque", "at the input shaft"),
    "static.hoisting_power": Term("W", "Hoisting power", "at the input shaft"),
    "static.lowering_energy": Term(
        "J", "Energy from lowering", "at the input shaft, over `load.room_below`"
    ),
    "static.tension_ratio": Term("1", "Tension ratio", "at the friction wheel, in steady motion"),
    "static.traction_limit": Term("1", "Ratio at which ropes slip", "exp(f α)"),
    "static.slip_deceleration": Term(
        "m/s^2", "Deceleration at which they slip", "of the hook in this stop, with rigid ropes"
    ),
    "brakes.*.brake_factor": Term("1", "Brake / static torque", "of this brake alone"),
    "brakes.*.hoisting_brake_factor": Term("1", "Brake / hoisting torque", "of this brake alone"),
    "brakes.*.motor_brake_factor": Term("1", "Brake / motor torque", "of this brake alone"),
    "brakes.*.peak_band_tension": Term(
        "N", "Peak band tension", "at the tight end of one band; at the lever, that of full force"
    ),
    "shafts.*.peak_torque": Term(
        "N*m", "Peak torque", "in a coupling or clutch, or at the gearbox's output"
    ),
    "brakes.*.peak_torque": Term("N*m", "Peak torque", "sliding or holding"),
    "brakes.*.energy": Term("J", "Energy", "turned into heat"),
    "brakes.*.impulse": Term("N*m*s", "Impulse", "time integral of its torque over the whole run"),
    "brakes.*.peak_sliding_speed": Term(
        "m/s", "Highest sliding speed", "of the shaft at the friction radius"
    ),
    "brakes.*.peak_pad_force": Term("N", "Peak pad force", "highest normal force on any pad"),
    "brakes.*.peak_pressure": Term("Pa", "Peak pressure", "highest on any pad"),
    "brakes.*.peak_temperature": Term(
        "K", "Peak temperature", "at the hottest place of any pad, with flash"
    ),
    "brakes.*.peak_surface_temperature": Term(
        "K", "Peak surface temperature", "of the hottest pad"
    ),
    "brakes.*.peak_rim_temperature": Term(
        "K", "Peak rim temperature", "at the surface; under the pads, if it turns little"
    ),
    "brakes.*.peak_rim_stress": Term(
        "Pa",
        "Peak rim stress",
        "thermal, at its surface, by elastic theory; it gives no crack life",
    ),
    "brakes.*.peak_torque_rate": Term("N*m/s", "Fastest change of torque", "of an elastic band"),
    "brakes.*.friction_slope": Term(
        "s/m",
        "Steepest fall of friction",
        "with sliding speed, up to the highest speed of the stop",
    ),
    "brakes.*.critical_friction_slope": Term(
        "s/m", "Fall that excites vibration", "the least at which a mode grows, at full force"
    ),
    "brakes.*.vibration_frequency": Term(
        "Hz", "Frequency of that vibration", "of the mode that grows first"
    ),
    "brakes.*.peak_wear": Term("m", "Deepest wear", "of any pad"),
    "brakes.*.most_loaded_pad.*": Term(
        "1", "Most loaded pad", "`band` and `pad` with the highest normal force, from 1"
    ),
    "brakes.*.hottest_pad.*": Term("1", "Hottest pad", "`band` and `pad`, from 1"),
    "brakes.*.unevenness": Term(
        "1", "Unevenness", "friction work of the hardest-working pad over the mean"
    ),
    "brakes.*.impacts": Term(
        "1", "Pad contacts", "how many times a pad of an elastic band met the rim"
    ),
    "brakes.*.pad_impulse": Term(
        "N*m*s",
        "Pad impulse",
        "time integral of each pad's torque over the whole run, by band and pad",
    ),
    "brakes.*.pad_braking_impulse": Term("N*m*s", "Pad braking impulse", f"the same {_FIRST}"),
    "normative.*.braking_time": Term(
        "s", "Braking time", "by `handbook`, `bondarenko` or `makers`"
    ),
    "normative.*.braking_distance": Term(
        "m", "Braking distance", "by `handbook`, `bondarenko` or `makers`"
    ),
    "normative.*.deviation": Term(
        "1",
        "Deviation in time",
        "the formula's time over the simulated one, less 1: negative is optimistic",
    ),
    "formula_inputs.lowering": Term("", "Lowering", "whether the load drives the motion"),
    "formula_inputs.speed": Term(
        "rad/s",
        "Shaft speed",
        "of the input shaft, or of the drum if there is none; the inputs below are at that shaft",
    ),
    "formula_inputs.radius": Term("m", "Reduced radius", "hook travel for each radian"),
    "formula_inputs.efficiency": Term("1", "Efficiency", "of gears and sheaves, lifting"),
    "formula_inputs.mass": Term("kg", "Moving mass", "all that hangs on the ropes"),
    "formula_inputs.rotor_inertia": Term(
        "kg*m^2", "Rotor inertia", "with the coupling; without both, all that turns"
    ),
    "formula_inputs.inertia_factor": Term(
        "1", "Inertia factor", "the handbook's allowance for the slower shafts"
    ),
    "formula_inputs.load_torque": Term("N*m", "Load torque", "static, times the efficiency"),
    "formula_inputs.handbook_torque": Term(
        "N*m", "Handbook brake torque", "of the friction brakes that the command sets"
    ),
    "formula_inputs.bondarenko_torque": Term(
        "N*m",
        "Bondarenko's brake torque",
        "the handbook's torque, with Bondarenko's factor for shoes",
    ),
    "formula_inputs.makers_torque": Term(
        "N*m",
        "Makers' brake torque",
        "the sliding torque of the brakes that the command sets, as simulated",
    ),
    "formula_inputs.makers_inertia": Term("kg*m^2", "Makers' inertia", "of all that moves"),
    "formula_inputs.delay": Term("s", "Delay", "the longest of the brakes that the command sets"),
    "derived.*": Term(
        "",
        "Derived value",
        "what was taken for a scenario key whose default follows from other keys, in its SI unit",
    ),
    "parts.*.peak_torque": Term("N*m", "Peak torque", "of a part of a `Chain`"),
    "parts.*.energy": Term("J", "Energy taken", "from a `Chain`, by a brake, clutch or torque"),
    "energy.released": Term(
        "J", "Energy released", "kinetic, gravitational and elastic, at the start less at the end"
    ),
    "energy.supplied": Term(
        "J",
        "Work supplied",
        "by the motor, prescribed torques and band levers, and with rope wound on or off",
    ),
    "energy.friction": Term("J", "Lost in brakes", "clutches and track included"),
    "energy.gears": Term("J", "Lost in gears", "sheaves included"),
    "energy.damping": Term("J", "Lost in damping", "of shafts, ropes and bands"),
    "energy.impact": Term("J", "Lost in faults", "in a jam, or stored in a shaft that broke"),
    "energy_residual": Term(
        "1",
        "Energy residual",
        "what the balance misses, heat included, over the energy dissipated "
        "(at least 1 % of the initial kinetic energy)",
    ),
    "end_time": Term("s", "End of run", "the last instant simulated"),
    "method": Term("", "Method", "the one in use at the end"),
    "assumptions": Term("", "Assumed", "a list of the defaults that could change the verdict"),
    "warnings": Term("", "Warnings", "a list of sentences"),
}


def term(key: str, own: Mapping[str, Term] = TERMS) -> Term:
    """The entry for a dotted summary key, among a kind's `own` and then those of a stop.

    An unknown key is its own label.
    """
    if key.startswith("derived.") and (found := declaration(key.partition(".")[2])):
        unit = found.spec.unit if found.spec else ""
        return Term(unit, key.partition(".")[2], found.field.description or "")
    if found_term := TERMS.get(key) or own.get(key):
        return found_term
    for pattern, entry in (*TERMS.items(), *own.items()):
        if fnmatchcase(key, pattern):
            return entry
    return Term("", key.rpartition(".")[2].replace("_", " ").capitalize(), "")
