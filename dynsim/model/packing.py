"""Packing a chain into the kernels' record. Any number may be an array over cases."""

import math
from dataclasses import dataclass, field

from dynsim.errors import InputError
from dynsim.kernels import codes
from dynsim.kernels.elastic_band import BLOCKS
from dynsim.kernels.rates import PAD_STATES
from dynsim.model.chain import Chain, Condition, Part, Points
from dynsim.model.record import Record, cell
from dynsim.scenario.cases import Number, Refusal, larger, require

STEPS_PER_PERIOD = 8  # of a prescribed sine, which error control cannot see on a held shaft


@dataclass
class Packed:
    """A chain in the kernels' terms, with the way back from numbers to names."""

    record: Record = field(default_factory=Record)
    index: dict[Part | None, int] = field(default_factory=lambda: {None: codes.GROUND})
    labels: list[str] = field(default_factory=list)  # of the parts in the event log
    first_pad: dict[Part, int] = field(default_factory=dict)
    owners: list[tuple[int, str]] = field(default_factory=list)  # first state, and whose it is
    counts: dict[str, int] = field(default_factory=dict)
    columns: list[int] = field(default_factory=list)

    def cell(self, part: Part, quantity: str) -> int:
        """Where the kernels leave a part's quantity. A gear's "passed" is its output torque."""
        return cell("bodies" if part.array == "gears" else part.array, self.index[part], quantity)

    def pad_cells(self, part: Part, quantity: str) -> list[int]:
        first = self.first_pad[part]
        return [cell("pads", first + place, quantity) for place in range(len(part.pads))]

    def append(self, array: str, fields: dict[str, Number]) -> int:
        index = self.counts.get(array, 0)
        self.record.put(array, index, fields)
        self.counts[array] = index + 1
        return index

    def add_probe(self, watched: int) -> int:
        """Keep the extremes of a cell. Returns the probe's number."""
        index = self.append("probes", {"cell": watched})
        self.record.put("", 0, {"probe_count": index + 1})
        return index

    def set_columns(self, columns: list[int]) -> None:
        """The cells that each row of the history holds, after the time."""
        self.columns = columns
        self.record.table("columns")[: len(columns)] = columns
        self.record.put("", 0, {"column_count": len(columns)})

    def owner(self, state: int) -> str:
        return next(name for first, name in reversed(self.owners) if first <= state)

    def label(self, part: Part) -> int:
        self.labels.append(part.label or part.name)
        return len(self.labels) - 1

    def states(self, count: int, name: str) -> int:
        first = self.counts.get("states", 0)
        self.owners.append((first, name))
        self.counts["states"] = first + count
        return first

    def curve(self, name: str, points: Points) -> dict[str, int]:
        first = self.counts.get("points", 0)
        area, (last_x, last_y) = 0.0, points[0]
        for x, y in points:
            area = area + (x - last_x) * (y + last_y) / 2
            self.append("points", {"x": x, "y": y, "area": area})
            last_x, last_y = x, y
        return {f"{name}.first": first, f"{name}.count": len(points)}


def pack(chain: Chain, settings: dict[str, Number]) -> Packed:
    """`settings` are fields of the machine itself: tolerance, time limit and so on."""
    packed = Packed()
    joints = _pack_bodies(chain, packed)
    max_step: Number = math.inf
    for part in chain._elements.values():
        if part.array == "gears":
            continue
        fields = {"part": packed.label(part), **part.fields}
        for name, points in part.curves.items():
            fields.update(packed.curve(name, points))
        packed.index[part] = packed.counts.get(part.array, 0)
        if part.array == "springs":
            ends = zip(("first", "second", "support"), part.bodies, strict=False)
            fields = {"arm": 1.0, "sense": 1.0, "break_time": math.inf, **fields}
            fields.update(
                {end: packed.index[body] for end, body in ends}, top=packed.index[part.top]
            )
        else:
            fields.update(body=packed.index[part.bodies[-1]], signal=_pack_timing(part, packed))
        if part.array == "drives":
            fields["state"] = packed.states(2, part.name)
            if frequency := fields.get("frequency"):
                max_step = min(max_step, math.tau / frequency / STEPS_PER_PERIOD)
        elif part.array == "contacts":
            fields.update(_pack_pads(part, packed))
            if fields["is_clutch"]:
                packed.record.put("bodies", fields["body"], {"clutch": packed.index[part]})
        packed.append(part.array, fields)
    for part in chain._strands:
        fields = {"first": packed.index[part.sections[0]], "count": len(part.sections)}
        fields.update(part.fields, **packed.curve("modes", part.curves["modes"]))
        packed.index[part] = packed.append("strands", fields)
    for part in chain._elements.values():
        for condition in part.timing.triggers if part.timing else ():
            signal = packed.record.table(part.array)[packed.index[part]]["signal"]
            _pack_trigger(condition, packed, signal=signal)
    for condition in chain._limits:
        _pack_trigger(condition, packed, ends_run=True)

    energy_state = packed.states(4, "the energy balance")
    counts = packed.counts
    if counts["states"] > codes.MAX_STATES:
        raise InputError(
            f"the machine has over {codes.MAX_STATES} states; use fewer pads or masses"
        )
    arrays = ("spring", "strand", "signal", "contact", "drive", "trigger", "pad", "state")
    totals = {f"{name}_count": counts.get(f"{name}s", 0) for name in arrays}
    totals.update(body_count=counts["bodies"], joint_count=joints, max_step=max_step)
    packed.record.put("", 0, {**totals, "energy.state": energy_state, **settings})
    return packed


def _pack_bodies(chain: Chain, packed: Packed) -> int:
    """Number the bodies depth first along gears and clutches. Returns the number of joints."""
    if not chain._bodies:
        raise InputError("the chain is empty; add a body with add_body")
    above: dict[Part | None, Part] = {}
    below: dict[Part | None, list[Part]] = {}
    for part in chain._elements.values():
        if part.array == "gears" or part.fields.get("is_clutch"):
            first, second = part.bodies
            if second in above:
                raise InputError(
                    f"{part.name} and {above[second].name} have the same second body; turn one "
                    "round, since a body can be the second of only one gear or clutch"
                )
            above[second] = part
            below.setdefault(first, []).append(part)
    packed.append("bodies", {})  # the ground

    for body in chain._bodies.values():
        if body not in above:
            _place(packed, below, body, None, codes.GROUND, 0.0)
    for body in chain._bodies.values():
        if body not in packed.index:
            raise Refusal(f"gears and clutches form a loop through {body.name}; make one a spring")
    return len(above)


def _place(
    packed: Packed,
    below: dict[Part | None, list[Part]],
    body: Part,
    joint: Part | None,
    parent: int,
    speed: Number,
) -> Number:
    """Pack a subtree; returns the inertia that is rigidly tied to its first body for good."""
    fields = {"part": packed.label(body), "ratio": 1.0, "break_time": math.inf, **body.fields}
    fields.update(parent=parent, joint_part=packed.label(joint or body))
    if joint is not None and joint.array == "gears":
        fields.update(joint.fields)
        geared, given = speed / fields["ratio"], fields["initial_speed"]
        require(
            (given == 0) | (abs(given - geared) <= 1e-9 * abs(geared)),
            f"{body.name}: its speed must be {{}}, as the gear {joint.name} makes it",
            geared,
        )
        fields["initial_speed"] = geared
    else:
        fields["is_clutched"] = joint is not None
    index = packed.index[body] = packed.append("bodies", fields)
    packed.states(2, body.label or body.name)
    inertia = fields["inertia"]
    for child in below.get(body, ()):
        assert child.bodies[1] is not None
        carried = _place(packed, below, child.bodies[1], child, index, fields["initial_speed"])
        if child.array == "gears":
            packed.index[child] = packed.index[child.bodies[1]]
        inertia = larger(inertia, carried)
    packed.record.put("bodies", index, {"subtree_end": packed.counts["bodies"]})
    if joint is not None and joint.array == "gears" and "break_time" not in joint.fields:
        return inertia
    name = body.label or body.name
    require(inertia > 0, f"{name}.inertia is 0, but this part can turn on its own; give it one")
    return 0.0


def _pack_timing(part: Part, packed: Packed) -> int:
    assert part.timing is not None
    curve = part.timing.curve
    fields = {"cut_time": math.inf, "rise_time": curve[-1][0], **part.timing.fields}
    fields.update(packed.curve("curve", curve), part=packed.label(part))
    return packed.append("signals", fields)


def _pack_trigger(condition: Condition, packed: Packed, **action: Number) -> None:
    guard = {
        "guard.cell": packed.cell(condition.part, condition.quantity),
        "guard.sense": -condition.sense,
        "guard.threshold": -condition.sense * condition.threshold,
        "guard.part": packed.label(condition.part),
    }
    packed.append("triggers", {**guard, "awaited": condition.awaited, **action})


def _pack_pads(part: Part, packed: Packed) -> dict[str, Number]:
    """Pack a contact's pads and give it its states."""
    count, bands = len(part.pads), part.fields.get("bands", 0)
    first = packed.first_pad[part] = packed.counts.get("pads", 0)
    for pad in part.pads:
        packed.append("pads", pad)
    fields = {"first_pad": first, "state": packed.states(PAD_STATES + 2 * count, part.name)}
    if part.fields.get("kind") == codes.ELASTIC_BAND:
        fields["elastic.state"] = packed.states(BLOCKS * count + 2 + 2 * bands, part.name)
        packed.record.put("", 0, {"has_elastic_band": True})
    if part.fields.get("is_heated"):
        # Lining, rim and wear lie in one run, which a duty cycle carries from stop to stop.
        fields["heat.lining.state"] = packed.states(codes.NODES * count, part.name)
        fields["heat.pass_state"] = packed.states(count, part.name)
        fields["heat.rim.state"] = packed.states(codes.NODES * bands, part.name)
        fields["heat.wear_state"] = packed.states(count, part.name)
    return fields
