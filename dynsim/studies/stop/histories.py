"""Which quantities a run keeps in time, and how its rows become named arrays."""

from dataclasses import dataclass, field

import numpy as np

from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.packed import Packed
from dynsim.model.parts import Contact, Drive, Part
from dynsim.model.record import slot
from dynsim.output.data import Series
from dynsim.scenario.completion import has_load, is_drum_known
from dynsim.scenario.dotted_keys import own_spec
from dynsim.scenario.loading import Scenario
from dynsim.solver.history import History, unwritten
from dynsim.studies.stop.probes import StopProbes

OF_A_STATE = "A state of each pad's friction law"
RESISTS = "positive when it resists the initial motion"
Factor = float | Floats  # one for all pads, or one for each


@dataclass
class HistoryPlan:
    """Histories by name, each one slot, or one slot a pad, times a factor."""

    columns: dict[tuple[int, bool], int] = field(default_factory=dict)  # by slot, and if its rate
    entries: list[tuple[str, list[int], str, str, Factor, int]] = field(default_factory=list)

    def add(
        self,
        name: str,
        slots: int | list[int],
        units: str,
        about: str,
        factor: Factor = 1.0,
        bands: int = 0,
        is_rate: bool = False,
    ) -> None:
        slots = [slots] if isinstance(slots, int) else slots
        columns = [
            self.columns.setdefault((each, is_rate), len(self.columns) + 1) for each in slots
        ]
        self.entries.append((name, columns, units, about, factor, bands))

    def start(self, packed: Packed) -> None:
        """Have a run write these histories."""
        kept = sum(map(len, {tuple(columns) for _, columns, *_ in self.entries}))
        rates = [place for place, (_, is_rate) in enumerate(self.columns) if is_rate]
        packed.set_columns([each for each, _ in self.columns], kept, rates)

    def series(self, history: History, is_last_use: bool) -> dict[str, Series]:
        """At its last use, the history's memory goes over to the series."""
        count = len(history.rows)
        series = {"time": Series(history.rows[:, 0].copy(), "s", "Time from the stop command")}
        copies: list[tuple[slice, Factor, Floats]] = []
        for name, columns, units, about, factor, bands in self.entries:
            # The pads' columns lie side by side, and equal pads share theirs.
            distinct = columns[-1] + 1 - columns[0]
            values = unwritten(count, len(columns) // distinct, distinct)
            factors = np.reshape(factor, values.shape[1:]) if np.ndim(factor) else factor
            copies.append((slice(columns[0], columns[-1] + 1), factors, values))
            if bands:
                axes = ("time", *pad_axes("/".join(name.split("/")[:2])))
                series[name] = Series(values.reshape(count, bands, -1), units, about, axes)
            else:
                series[name] = Series(values.reshape(count), units, about)
        for span in history.given_up() if is_last_use else [slice(count)]:
            for own, factors, values in copies:
                np.multiply(history.array[span, None, own], factors, out=values[span])
        return series


def pad_axes(group: str) -> tuple[str, str]:
    return f"{group}/band", f"{group}/pad"


def state_unit(scenario: Scenario, part: Contact, state: str) -> str:
    """That of its initial value."""
    spec = own_spec(scenario, f"{part.name}.friction_law.states.{state}.initial")
    return spec.unit if spec else "1"


def pad_numbers(group: str, bands: int, count: int) -> dict[str, Series]:
    """The two axes of a brake's pad arrays."""
    band, pad = pad_axes(group)
    pads = np.arange(1, count // bands + 1)
    return {
        band: Series(np.arange(1, bands + 1), "1", "Band number", (band,)),
        pad: Series(pads, "1", "Pad number, from the lever end", (pad,)),
    }


def plan_histories(probes: StopProbes) -> HistoryPlan:
    hoist, packed, plan = probes.hoist, probes.packed, HistoryPlan()

    def add(name: str, part: Part, own: str, units: str, about: str, factor: float = 1.0) -> None:
        plan.add(name, packed.slot(part, own), units, about, factor)

    sides = zip(hoist.statics.sides, hoist.suspensions, strict=True)
    for side, suspension in sides if has_load(hoist.scenario) else ():
        name, rope = side.name, "rope" if side.sense > 0 else "counterweight_rope"
        for quantity, own, units in (
            ("position", "angle", "m"),
            ("speed", "speed", "m/s"),
            ("acceleration", "acceleration", "m/s^2"),
        ):
            about = f"{quantity.capitalize()} of the {name}, upward"
            add(f"{name}/{quantity}", suspension.end, own, units, about, side.sense)
        sign = side.sense if side.stiffness is None else 1.0
        ends = ("force", name), ("top_force", "top")
        for (quantity, end), watched in zip(ends, probes.rope_slots(suspension), strict=False):
            about = f"Tension of all falls, at the {end}"
            plan.add(f"{rope}/{quantity}", watched, "N", about, sign)
    for name, body in hoist.bodies.items():
        if name == "structure":
            about = "Rise of the structure from its static deflection"
            add("structure/position", body, "angle", "m", about)
        elif name != "drum" or is_drum_known(hoist.scenario):
            add(f"{name}/angle", body, "angle", "rad", f"Angle of the {name}, lifting positive")
            add(f"{name}/speed", body, "speed", "rad/s", f"Speed of the {name}, lifting positive")
    for name, link in hoist.known_shafts.items():
        about = f"Torque that the {name} passes toward the load, lifting positive"
        sign = -1.0 if isinstance(link, Contact) else 1.0
        add(f"{name}/torque", link, link.output, "N*m", about, sign)
    if hoist.motor is not None:
        add("motor/torque", hoist.motor, "torque", "N*m", "Motor torque, lifting positive")
    if hoist.motor is not None and hoist.motor.is_metered:
        about = "Power that the motor gives to its shaft; below 0 it regenerates"
        add("motor/power", hoist.motor, "power", "W", about)
    if (ropes := hoist.traction) is not None:
        radius = hoist.statics.winding.radius
        for name, own, units, about, factor in (
            ("slip", "slid", "m", "How far the ropes have slid over the wheel", radius),
            ("slip_speed", "slip", "m/s", "Of the ropes over the wheel, lifting positive", radius),
            ("unbalance", "unbalance", "1", "Load's tension less the other, over their sum", -1.0),
        ):
            add(f"traction/{name}", ropes, own, units, about, factor)
    if (string := hoist.assembly.elements.get("string")) is not None:
        add("string/force", string, "force", "N", "Tension at the top of the string")
    for name in hoist.scenario.shaft_brakes:
        _plan_brake(plan, probes, name, hoist.brakes[name])
    for key, catch in hoist.catches.items():
        group = key.replace(".", "/")
        add(f"{group}/force", catch, catch.output, "N", "Size of its force on the conveyance")
        if key.startswith("buffers."):
            about = "Travel beyond its face; below 0 before it"
            add(f"{group}/stroke", catch, "stroke", "m", about)
        elif key.startswith("brakes."):
            add(f"{group}/level", catch.contact, "level", "1", "Applied force over the full force")
    return plan


def _plan_brake(plan: HistoryPlan, probes: StopProbes, name: str, part: Contact | Drive) -> None:
    packed, group, way = probes.packed, f"brakes/{name}", probes.hoist.statics.direction
    torque, sign = packed.slot(part, "torque"), -way if isinstance(part, Drive) else way
    plan.add(f"{group}/torque", torque, "N*m", f"Brake torque, {RESISTS}", sign)
    about = "Rate of change of the brake torque at this instant"
    plan.add(f"{group}/torque_rate", torque, "N*m/s", about, sign, is_rate=True)
    if isinstance(part, Contact):
        about = "Applied force over the full force"
        plan.add(f"{group}/level", packed.slot(part, "level"), "1", about)
        if part.pads:
            _plan_pads(plan, probes, name, part)
        if part.elastic is not None:
            _plan_extremes(plan, probes, group, part)


def _plan_pads(plan: HistoryPlan, probes: StopProbes, name: str, part: Contact) -> None:
    packed, group, way = probes.packed, f"brakes/{name}", probes.hoist.statics.direction
    design = probes.hoist.designs[name]

    def add(quantity: str, own: str, units: str, about: str, factor: Factor = 1.0) -> None:
        slots, is_rate = packed.pad_slots(part, own), quantity == f"{own}_rate"
        plan.add(f"{group}/pad_{quantity}", slots, units, about, factor, part.bands, is_rate)

    add("torque", "torque", "N*m", f"Torque of each pad, {RESISTS}", way)
    add("torque_rate", "torque", "N*m/s", "Rate of change of that torque at this instant", way)
    add("normal_force", "normal_force", "N", "Sum of the normal pressure on each pad")
    add("friction", "friction", "1", "Sliding friction coefficient of each pad, by its law")
    about = "Sliding speed at the friction surface, in the direction of the initial motion"
    plan.add(f"{group}/sliding_speed", packed.slot(part, "slip"), "m/s", about, way * design.radius)
    for state, places in packed.pad_states.get(part, {}).items():
        slots = [slot("pad_states", place, "value") for place in places]
        unit = state_unit(probes.hoist.scenario, part, state)
        plan.add(f"{group}/pad_state/{state}", slots, unit, OF_A_STATE, 1.0, part.bands)
    if design.pad_area is not None:
        areas = design.pad_area * np.array(design.sizes)
        add("pressure", "normal_force", "Pa", "Mean pressure on each pad", 1 / areas)
    if design.pad_length is not None:
        lengths = design.pad_length * np.array(design.sizes)
        add("torque_gradient", "torque", "N*m/m", "Pad torque over pad length", way / lengths)
        add("tension", "tension", "N", "Band tension on the anchor side of each pad")
    if part.heat is not None:
        add("temperature", "temperature", "K", "Surface temperature of each pad")
        add("wear", "wear", "m", "Depth worn off each pad")
        for own, units, about in (
            ("rim_temperature", "K", "Surface temperature of the hottest rim"),
            ("rim_stress", "Pa", "Thermal compression of its surface, by elastic theory"),
        ):
            plan.add(f"{group}/{own}", packed.slot(part, f"heat.{own}"), units, about)


def _plan_extremes(plan: HistoryPlan, probes: StopProbes, group: str, part: Contact) -> None:
    """Of an elastic band, whose impacts are shorter than a sample."""
    packed, way = probes.packed, probes.hoist.statics.direction
    torques, forces = (packed.pad_slots(part, own) for own in ("torque", "normal_force"))
    for end, word, sense in (("max", "Highest", 1.0), ("min", "Lowest", -1.0)):
        for name, watched, units, noun, sign, bands in (
            ("torque", [packed.slot(part)], "N*m", "brake torque", way, 0),
            ("pad_torque", torques, "N*m", "pad torque", way, part.bands),
            ("pad_normal_force", forces, "N", "normal force", 1.0, part.bands),
        ):
            kept = "interval_high" if sense * sign > 0 else "interval_low"
            slots = [probes.probe_slot(each, kept) for each in watched]
            about = f"{word} {noun} since the sample before"
            plan.add(f"{group}/{name}_{end}", slots, units, about, sign, bands)
