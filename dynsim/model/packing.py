"""Packing a chain into the kernels' record. Any float may be an array over cases."""

import dataclasses
import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from dynsim.casewise import InvalidCases, larger, require
from dynsim.errors import InputError
from dynsim.kernels.data import codes, states
from dynsim.kernels.jit.decorators import uncompiled
from dynsim.model.parts import (
    Assembly,
    Body,
    Contact,
    Drive,
    Gear,
    Link,
    Part,
    Points,
    Signal,
    Spring,
    Strand,
    TriggerCondition,
)
from dynsim.model.record import Record, slot

STEPS_PER_PERIOD = 8  # of a prescribed sine, which error control cannot see on a held shaft
_SCALARS = (float, int)
_NEVER_IF_NONE = ("break_time", "cut_time")

Fields = dict[str, float]  # by their dotted names in the record


@dataclass
class Packed:
    """A chain in the kernels' terms, with the way back from numbers to names."""

    record: Record = field(default_factory=Record)
    index: dict[Part, int] = field(default_factory=dict)
    labels: list[str] = field(default_factory=list)  # of the parts in the event log
    first_pad: dict[Contact, int] = field(default_factory=dict)
    owners: list[tuple[int, str]] = field(default_factory=list)  # first state, and whose it is
    counts: dict[str, int] = field(default_factory=dict)
    columns: list[int] = field(default_factory=list)

    def slot(self, part: Part, quantity: str = "") -> int:
        """Where the kernels leave a part's quantity; by default, what it passes on."""
        return slot(part.array, self.index[part], quantity or part.output)

    def pad_slots(self, part: Contact, quantity: str) -> list[int]:
        first = self.first_pad[part]
        return [slot("pads", first + place, quantity) for place in range(len(part.pads))]

    def append(self, array: str, fields: Mapping[str, float]) -> int:
        index = self.counts.get(array, 0)
        self.record.put(array, index, fields)
        self.counts[array] = index + 1
        return index

    def add_probe(self, watched: int) -> int:
        """Keep the extremes of a slot. Returns the probe's number."""
        index = self.append("probes", {"slot": watched})
        self.record.set(probe_count=index + 1)
        return index

    def set_columns(self, columns: list[int]) -> None:
        """The slots that each row of the history holds, after the time."""
        self.columns = columns
        self.record.table("columns")[: len(columns)] = columns
        self.record.set(column_count=len(columns))

    def owner(self, state: int) -> str:
        return next(name for first, name in reversed(self.owners) if first <= state)

    def label(self, part: Part) -> int:
        self.labels.append(part.label or part.name)
        return len(self.labels) - 1

    def add_states(self, count: int, name: str) -> int:
        first = self.counts.get("states", 0)
        self.owners.append((first, name))
        self.counts["states"] = first + count
        return first

    def fields(self, declared: object, prefix: str = "") -> Fields:
        """A dataclass by dotted names. A part becomes its number, and points become a curve."""
        fields: Fields = {}
        kind: type = type(declared)
        for name in _packed_names(kind):
            value, key = getattr(declared, name), prefix + name
            if isinstance(value, _SCALARS):
                if value or name in _NEVER_IF_NONE:  # all else starts as zero
                    fields[key] = value
            elif value is None:
                if name in _NEVER_IF_NONE:
                    fields[key] = math.inf
            elif isinstance(value, Part):
                fields[key] = self.index[value]
            elif isinstance(value, list | tuple):
                fields[f"{key}.first"], fields[f"{key}.count"] = self._curve(value), len(value)
            elif isinstance(value, dict):
                fields.update({f"{key}.{place}": item for place, item in value.items()})
            elif dataclasses.is_dataclass(value):
                fields.update(self.fields(value, f"{key}."))
            else:
                fields[key] = value
        return fields

    def _curve(self, points: Points) -> int:
        first = self.counts.get("points", 0)
        area, (last_x, last_y, *_) = 0.0, points[0]
        for x, y, *slope in points:
            area = area + (x - last_x) * (y + last_y) / 2
            self.append("points", {"x": x, "y": y, "area": area, "slope": sum(slope)})
            last_x, last_y = x, y
        return first


@functools.cache
def _packed_names(declared: type) -> list[str]:
    return [each.name for each in dataclasses.fields(declared) if each.metadata.get("packed", True)]


def pack(assembly: Assembly, **settings: float) -> Packed:
    """`settings` are fields of the machine itself: tolerance, time limit and so on."""
    packed = Packed()
    joints = _pack_bodies(assembly, packed)
    max_step = math.inf
    for part in assembly.elements.values():
        if isinstance(part, Gear):
            continue
        packed.index[part] = packed.counts.get(part.array, 0)
        packed.append(part.array, packed.fields(part) | _more_fields(part, packed))
        if isinstance(part, Drive) and part.frequency:
            max_step = min(max_step, math.tau / part.frequency / STEPS_PER_PERIOD)
    for part in assembly.elements.values():
        for condition in part.signal.triggers if isinstance(part, Drive | Contact) else ():
            signal = packed.record.table(part.array)[packed.index[part]]["signal"]
            _pack_trigger(condition, packed, signal=signal)
    for condition in assembly.ends_of_run:
        _pack_trigger(condition, packed, ends_run=True)

    energy_state = packed.add_states(states.ENERGY_STATES, "the energy balance")
    counts = packed.counts
    if counts["states"] > codes.MAX_STATES:
        raise InputError(
            f"the machine has over {codes.MAX_STATES} states; use fewer pads or masses"
        )
    arrays = ("spring", "strand", "signal", "contact", "drive", "trigger", "pad", "state")
    parts = (*assembly.bodies.values(), *assembly.elements.values())
    packed.record.set(
        **{f"{name}_count": counts.get(f"{name}s", 0) for name in arrays},
        **{"energy.state": energy_state},
        body_count=counts["bodies"],
        joint_count=joints,
        max_step=max_step,
        has_linear_parts=all(part.is_linear for part in parts),
        **settings,
    )
    return packed


def _more_fields(part: Part, packed: Packed) -> Fields:
    """What a part's record holds beyond its own fields. Also packs what belongs to the part."""
    if isinstance(part, Strand):
        return {"first": packed.index[part.sections[0]], "count": len(part.sections)}
    fields: Fields = {"part": packed.label(part)}
    if isinstance(part, Spring):
        fields["upper_flank"] = part.backlash / 2
        fields["lower_flank"] = -math.inf if part.is_rope else -part.backlash / 2
    if isinstance(part, Drive | Contact):
        fields["signal"] = _pack_signal(part.signal, packed.label(part), packed)
    if isinstance(part, Drive):
        fields["state"] = packed.add_states(states.DRIVE_STATES, part.name)
    if isinstance(part, Contact):
        fields.update(_pack_pads(part, packed), is_clutch=part.driver is not None)
        if part.driver is not None:
            packed.record.put("bodies", packed.index[part.body], {"clutch": packed.index[part]})
    return fields


def _pack_bodies(assembly: Assembly, packed: Packed) -> int:
    """Number the bodies depth first along gears and clutches. Returns the number of joints."""
    if not assembly.bodies:
        raise InputError("the chain is empty; add a body with add_body")
    above: dict[Body, Part] = {}
    below: dict[Body, list[tuple[Link, Body]]] = {}
    for joint, first, second in assembly.joints():
        if second in above:
            raise InputError(
                f"{joint.name} and {above[second].name} have the same second body; turn one "
                "round, since a body can be the second of only one gear or clutch"
            )
        above[second] = joint
        below.setdefault(first, []).append((joint, second))
    packed.append("bodies", {})  # the ground

    for body in assembly.bodies.values():
        if body not in above:
            _place(packed, below, body, None, codes.GROUND, 0.0)
    for body in assembly.bodies.values():
        if body not in packed.index:
            raise InvalidCases(
                f"gears and clutches form a loop through {body.name}; make one a spring"
            )
    return len(above)


def _place(
    packed: Packed,
    below: dict[Body, list[tuple[Link, Body]]],
    body: Body,
    joint: Link | None,
    parent: int,
    parent_speed: float,
) -> float:
    """Pack a subtree; returns the inertia that is rigidly tied to its first body for good."""
    fields = {"part": packed.label(body), "ratio": 1.0, "break_time": math.inf, "parent": parent}
    fields.update(packed.fields(body), joint_part=packed.label(joint or body))
    speed = body.initial_speed
    if isinstance(joint, Gear):
        geared = parent_speed / joint.ratio
        require(
            (speed == 0) | (abs(speed - geared) <= 1e-9 * abs(geared)),
            f"{body.name}: its speed must be {{}}, as the gear {joint.name} makes it",
            geared,
        )
        speed = geared
        fields.update(packed.fields(joint), initial_speed=speed, is_lossy=joint.is_lossy)
    else:
        fields["is_clutched"] = joint is not None
    index = packed.index[body] = packed.append("bodies", fields)
    packed.add_states(states.BODY_STATES, body.label or body.name)
    inertia = body.inertia
    for link, child in below.get(body, ()):
        inertia = larger(inertia, _place(packed, below, child, link, index, speed))
        if isinstance(link, Gear):
            packed.index[link] = packed.index[child]
    packed.record.put("bodies", index, {"subtree_end": packed.counts["bodies"]})
    if isinstance(joint, Gear) and joint.break_time is None:
        return inertia
    name = body.label or body.name
    require(inertia > 0, f"{name}.inertia is 0, but this part can turn on its own; give it one")
    return 0.0


def _pack_signal(signal: Signal, label: int, packed: Packed) -> int:
    fields = packed.fields(signal) | {"part": label}
    if signal.rise_time is None:
        fields["rise_time"] = signal.curve[-1][0]
    return packed.append("signals", fields)


def _pack_trigger(condition: TriggerCondition, packed: Packed, **action: float) -> None:
    guard = {
        "guard.slot": packed.slot(condition.part, condition.quantity),
        "guard.sense": -condition.sense,
        "guard.threshold": -condition.sense * condition.threshold,
        "guard.part": packed.label(condition.part),
    }
    packed.append("triggers", {**guard, "awaited": condition.awaited, **action})


def _pack_pads(part: Contact, packed: Packed) -> Fields:
    """Pack a contact's pads and give it its states."""
    count = len(part.pads)
    first = packed.first_pad[part] = packed.counts.get("pads", 0)
    for pad in part.pads:
        packed.append("pads", packed.fields(pad))
    fields: Fields = {"first_pad": first, "pads": count and count // part.bands}
    fields["state"] = packed.add_states(states.contact_states(count), part.name)
    if part.elastic is not None:
        size = uncompiled(states.band_states)(count, part.bands)
        fields["elastic.state"] = packed.add_states(size, part.name)
        packed.record.set(has_elastic_band=True)
    if part.heat is not None:
        fields["is_heated"] = True
        for name, size in states.heat_states(count, part.bands).items():
            fields[f"heat.{name}"] = packed.add_states(size, part.name)
    return fields
