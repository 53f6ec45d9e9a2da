"""Ropes and drill strings as links and lumped masses."""

from dataclasses import dataclass

from dynsim.model.chain import ROPE, Chain, Condition, Part
from dynsim.model.statics import Side, Statics
from dynsim.model.waves import wave_damping
from dynsim.scenario.cases import Number, uniform

SHORTEST_FALL = 0.01  # of its length at time 0: the hook has reached the top


@dataclass
class Hung:
    """One side of the hoist in the chain."""

    end: Part  # the load or the counterweight
    top: Part  # the link at the drum
    bottom: Part  # the link at the hook
    masses: list[Part]  # all that hangs, from the top down
    strand: Part | None = None  # of a rope with mass


def moving_body(
    chain: Chain, statics: Statics, name: str, inertia: Number, ratio: Number, **fields: Number
) -> Part:
    """A body that moves steadily at `ratio` times the hook's speed."""
    speed = statics.hook_speed * ratio
    initial = statics.direction * speed
    return chain._body(
        name, inertia, initial_speed=initial, speed_scale=speed, hook_ratio=ratio, **fields
    )


def hang(
    chain: Chain, statics: Statics, side: Side, drum: Part, support: tuple[Part | None, Number]
) -> Hung:
    """Hang one side from the drum. Its coordinates are positive when the load rises."""
    is_load = side.sense > 0
    name = "rope" if is_load else "counterweight rope"
    string = statics.scenario.string if is_load else None
    mass, weight = side.mass, side.weight
    if string is not None and statics.scenario.load is not None:
        mass = statics.scenario.load.mass
        weight = mass * statics.scenario.gravity * statics.along
    end = moving_body(chain, statics, side.name, mass, 1.0, weight=-side.sense * weight)
    lowest = [end] if string is None else [end, *_hang_string(chain, statics, end)]
    efficiencies = statics.lifting_efficiency, statics.lowering_efficiency
    if side.stiffness is None:
        link = chain._gear(name, drum, end, 1 / statics.arm, *efficiencies)
        return Hung(end, link, link, lowest)

    above = drum
    if uniform(efficiencies[0] < 1):
        # The sheaves' losses act on the drum, through a gear to a point with no mass.
        above = moving_body(chain, statics, f"{name} take-off", 0.0, 1 / statics.arm)
        sheaves = "sheaves" if is_load else "counterweight sheaves"
        chain._gear(sheaves, drum, above, 1.0, *efficiencies)
    links: list[Part] = []
    masses: list[Part] = []
    lumps = side.masses
    force, damping = side.top_force(statics.direction), side.damping
    if lumps:
        waves = wave_damping(lumps, side.stiffness, side.rope_mass, side.mass, side.damping_ratio)
        damping = waves.per_stiffness * side.stiffness
    for number in range(lumps + 1):
        below = end
        if number < lumps:
            lump = -side.sense * side.rope_weight / lumps
            title = f"{name} mass {number + 1}"
            below = moving_body(chain, statics, title, side.rope_mass / lumps, 1.0, weight=lump)
            masses.append(below)
        # Each mass sits in the middle of its piece, so the two end sections are half as long.
        stiffer = 1 if not lumps else 2 * lumps if number in (0, lumps) else lumps
        link = chain._spring(
            name if number == lumps else f"{name} section {number + 1}",
            above,
            below,
            side.stiffness * stiffer,
            damping * stiffer,
            sense=side.sense,
            preload=force / (side.stiffness * stiffer),
            **ROPE,
        )
        links.append(link)
        if side.length is not None:
            link.fields["length"], link.top = side.length, links[0]
        above, force = below, force - side.rope_weight / max(lumps, 1)

    top = links[0]
    top.bodies = (*top.bodies, support[0])
    top.fields.update(arm=statics.arm, support_arm=support[1])
    if side.length is not None:
        top.fields["weight_per_travel"] = side.rope_weight / side.length
    if side.winding.radii is not None:
        arms = [(angle, radius / statics.rope.reeving) for angle, radius in side.winding.radii]
        top.curves["winding"] = arms
    hung = Hung(end, top, links[-1], masses + lowest)
    if lumps:
        per_travel = side.rope_mass / side.length
        hung.strand = chain._strand(name, links, waves.modes, mass_per_travel=per_travel)
    return hung


def ends_of_travel(statics: Statics, side: Side, hung: Hung) -> list[Condition]:
    """Those that the user gives, and those that the rope and the drum set."""
    limits, load = [], statics.scenario.load
    assert load is not None
    for way, room in ((1.0, load.room_above), (-1.0, load.room_below)) if side.sense > 0 else ():
        if room is not None:
            limits.append(Condition(hung.end, "angle", way, way * room))
    if side.length is not None:
        top = side.sense * side.length * (1 - SHORTEST_FALL)
        limits.append(Condition(hung.end, "angle", side.sense, top, False))
    for way, length in ((side.sense, side.winding.room), (-side.sense, side.winding.wound)):
        if length is not None:
            travel = way * length / statics.rope.reeving
            limits.append(Condition(hung.top, "travel", way, travel, False))
    return limits


def _hang_string(chain: Chain, statics: Statics, hook: Part) -> list[Part]:
    string = statics.scenario.string
    assert string is not None
    pull = statics.scenario.gravity * statics.along * string.buoyancy_factor
    pipe, lumps = string.mass_per_metre * string.length, string.masses
    stiffness = string.axial_stiffness / string.length
    waves = wave_damping(lumps, stiffness, pipe, string.end_mass, string.damping_ratio)
    damping = waves.per_stiffness * stiffness
    pieces = [(pipe / lumps, 2 * lumps if number == 0 else lumps) for number in range(lumps)]
    if uniform(string.end_mass > 0):
        pieces.append((string.end_mass, 2 * lumps))
    masses, links = [], []
    above, force = hook, (pipe + string.end_mass) * pull
    for number, (mass, stiffer) in enumerate(pieces, 1):
        below = moving_body(chain, statics, f"string mass {number}", mass, 1.0, weight=-mass * pull)
        name = "string" if number == 1 else f"string section {number}"
        preload = force / (stiffness * stiffer)
        elastic = stiffness * stiffer, damping * stiffer
        links.append(chain._spring(name, above, below, *elastic, preload=preload))
        masses.append(below)
        above, force = below, force - mass * pull
    chain._strand("string", links, waves.modes)
    return masses
