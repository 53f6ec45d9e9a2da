"""A drivetrain of any shape: bodies, the links between them, and what acts on them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from dynsim.errors import InputError
from dynsim.kernels import codes
from dynsim.scenario.cases import Number, either, require

Points = Sequence[tuple[Number, Number]]
ALWAYS: Points = ((0.0, 1.0),)


@dataclass(eq=False)
class Timing:
    """A part's level against time, and the conditions that command it."""

    curve: Points = ALWAYS  # from the end of the delay
    fields: dict[str, Number] = field(default_factory=dict)  # of the kernels' Signal
    triggers: list["Condition"] = field(default_factory=list)


@dataclass(eq=False)
class Part:
    """One element. `fields` and `curves` go, by name, into its record in the kernels."""

    name: str
    array: str  # of the machine record; a gear is stored with its output body
    fields: dict[str, Number]
    bodies: tuple["Part | None", ...] = ()  # None is the ground
    curves: dict[str, Points] = field(default_factory=dict)
    timing: Timing | None = None
    pads: list[dict[str, Number]] = field(default_factory=list)
    top: "Part | None" = None  # of a rope section: the section that pays the rope out
    sections: list["Part"] = field(default_factory=list)  # of a strand, from the top
    label: str = ""  # its name in the event log, if that differs


@dataclass(eq=False)
class Condition:
    """Met when a part's field passes a threshold, upward for a positive `sense`."""

    part: Part
    quantity: str
    sense: Number
    threshold: Number
    awaited: bool = True


class Chain:
    """A drivetrain built in code, in SI. Run it with `dynsim.simulate_chain`.

    All bodies share one positive direction. A body may as well travel as turn: then read mass for
    inertia, position for angle and force for torque. Bodies are referred to by name, and None is
    the ground. A `level` is a list of (time, factor) points from time 0, joined by straight lines;
    two points at one time make a jump, and the last factor stays.
    """

    def __init__(self) -> None:
        self._bodies: dict[str, Part] = {}
        self._elements: dict[str, Part] = {}
        self._strands: list[Part] = []
        self._limits: list[Condition] = []  # each ends the run

    def add_body(
        self,
        name: str,
        inertia: float,
        *,
        angle: float = 0.0,
        speed: float = 0.0,
        weight: float = 0.0,
    ) -> None:
        """A body with its initial angle and speed. `weight` is a constant torque on it."""
        _check(name, inertia=(inertia, 0.0), angle=(angle, None), speed=(speed, None))
        _check(name, weight=(weight, None))
        self._body(name, inertia, initial_angle=angle, initial_speed=speed, weight=weight)

    def add_spring(
        self,
        name: str,
        first: str | None,
        second: str | None,
        stiffness: float,
        damping: float = 0.0,
        *,
        ratio: float = 1.0,
        backlash: float = 0.0,
        stretch: float = 0.0,
    ) -> None:
        """A spring and damper, stretched by first / `ratio` - second + `stretch`.

        Stiffness, damping, the total `backlash` and its torque are at the second body.
        """
        _check(name, stiffness=(stiffness, 0.0), damping=(damping, 0.0), backlash=(backlash, 0.0))
        _check(name, ratio=(ratio, _TINY), stretch=(stretch, None))
        require(stiffness > 0 or backlash == 0, f"{name}: backlash needs a stiffness above 0")
        ends = self._find(name, first), self._find(name, second)
        self._spring(name, *ends, stiffness, damping, backlash, arm=1 / ratio, preload=stretch)

    def add_rope(
        self,
        name: str,
        first: str | None,
        second: str | None,
        stiffness: float,
        damping: float = 0.0,
        *,
        radius: float = 1.0,
        stretch: float = 0.0,
    ) -> None:
        """A spring that only pulls, stretched by first x `radius` - second + `stretch`."""
        _check(name, radius=(radius, _TINY), stiffness=(stiffness, _TINY))
        self.add_spring(name, first, second, stiffness, damping, ratio=1 / radius, stretch=stretch)
        self._elements[name].fields.update(ROPE)

    def add_gear(
        self,
        name: str,
        first: str,
        second: str,
        ratio: float = 1.0,
        *,
        efficiency: float = 1.0,
        reverse_efficiency: float | None = None,
        drag: float = 0.0,
        reverse_drag: float | None = None,
    ) -> None:
        """A rigid link on which the first body turns `ratio` times as fast as the second.

        `efficiency` and `drag` (a torque at the first body) hold while the first body drives, and
        by default also in reverse. The second body's initial speed follows from the first's.
        """
        reverse, back = either(reverse_efficiency, efficiency), either(reverse_drag, drag)
        _check(name, ratio=(ratio, _TINY), drag=(drag, 0.0), reverse_drag=(back, 0.0))
        for value in (efficiency, reverse):
            require(
                0 < value <= 1, f"{name}: an efficiency of {{}} is not above 0 and at most 1", value
            )
        ends = self._find(name, first, ground=False), self._find(name, second, ground=False)
        gear = self._gear(name, *ends, ratio, efficiency, reverse)
        gear.fields.update(drag=drag, reverse_drag=back)
        gear.fields["is_lossy"] = gear.fields["is_lossy"] or drag > 0 or back > 0

    def add_brake(
        self,
        name: str,
        body: str,
        torque: float,
        *,
        static_ratio: float = 1.0,
        level: Points = ALWAYS,
    ) -> None:
        """Dry friction to the ground: `torque` while sliding, `static_ratio` times that at rest."""
        self._friction(name, (body,), torque, static_ratio, level).fields["is_brake"] = True

    def add_clutch(
        self,
        name: str,
        first: str,
        second: str,
        torque: float,
        *,
        static_ratio: float = 1.0,
        level: Points = ALWAYS,
    ) -> None:
        """Dry friction between two bodies. Its slip is the second's speed less the first's."""
        self._friction(name, (first, second), torque, static_ratio, level)

    def add_torque(
        self,
        name: str,
        body: str,
        torque: float,
        *,
        level: Points = ALWAYS,
        frequency: float = 0.0,
        phase: float = 0.0,
    ) -> None:
        """Torque x level; with a `frequency` [rad/s], also x sin(frequency t + phase)."""
        _check(name, torque=(torque, None), frequency=(frequency, 0.0), phase=(phase, None))
        timing = _timing(name, level, None)
        part = self._find(name, body, ground=False)
        self._drive(name, part, timing, full_torque=torque, frequency=frequency, phase=phase)

    def add_eddy_current_brake(
        self,
        name: str,
        body: str,
        torque: float,
        critical_speed: float,
        *,
        heat_capacity: float = math.inf,
        temperature_coefficient: float = 0.0,
        level: Points = ALWAYS,
    ) -> None:
        """A brake with its peak `torque` at `critical_speed`, which rises as the brake warms."""
        _check(name, torque=(torque, 0.0), critical_speed=(critical_speed, _TINY))
        _check(name, temperature_coefficient=(temperature_coefficient, 0.0))
        require(heat_capacity > 0, f"{name}: heat_capacity = {{}} must be above 0", heat_capacity)
        fields = eddy_current(torque, critical_speed, temperature_coefficient / heat_capacity)
        self._drive(name, self._find(name, body, ground=False), _timing(name, level, 0.0), **fields)

    # The hoist builder uses the methods below, whose numbers may be arrays and are already checked.

    def _body(self, name: str, inertia: Number, **fields: Number) -> Part:
        return _enter(self._bodies, Part(name, "bodies", {"inertia": inertia, **fields}))

    def _spring(
        self,
        name: str,
        first: Part | None,
        second: Part | None,
        stiffness: Number,
        damping: Number,
        backlash: Number = 0.0,
        **fields: Number,
    ) -> Part:
        flanks = {"upper_flank": backlash / 2, "lower_flank": -backlash / 2}
        fields = {"stiffness": stiffness, "damping": damping, **flanks, **fields}
        return _enter(self._elements, Part(name, "springs", fields, (first, second)))

    def _strand(self, name: str, sections: list[Part], modes: Points, **fields: Number) -> Part:
        """Damping by mode for springs that were added one after another."""
        strand = Part(
            f"{name} waves", "strands", fields, curves={"modes": modes}, sections=sections
        )
        self._strands.append(strand)
        return strand

    def _gear(
        self, name: str, first: Any, second: Any, ratio: Number, efficiency: Number, reverse: Number
    ) -> Part:
        fields = {"ratio": ratio, "efficiency": efficiency, "reverse_efficiency": reverse}
        fields["is_lossy"] = (efficiency < 1) | (reverse < 1)
        return _enter(self._elements, Part(name, "gears", fields, (first, second)))

    def _contact(
        self, name: str, bodies: tuple[Any, ...], timing: Timing, **fields: Number
    ) -> Part:
        fields = {"static_ratio": 1.0, "is_clutch": len(bodies) == 2, **fields}
        return _enter(self._elements, Part(name, "contacts", fields, bodies, timing=timing))

    def _drive(self, name: str, body: Part | None, timing: Timing, **fields: Number) -> Part:
        fields = {"speed_scale": 1.0, **fields}
        return _enter(self._elements, Part(name, "drives", fields, (body,), timing=timing))

    def _friction(
        self, name: str, bodies: tuple[str, ...], torque: float, static_ratio: float, level: Points
    ) -> Part:
        _check(name, torque=(torque, 0.0), static_ratio=(static_ratio, 1.0))
        parts = tuple(self._find(name, body, ground=False) for body in bodies)
        timing = _timing(name, level, 0.0)
        return self._contact(name, parts, timing, full_torque=torque, static_ratio=static_ratio)

    def _find(self, user: str, name: str | None, ground: bool = True) -> Part | None:
        if name is None and ground:
            return None
        if name not in self._bodies:
            raise InputError(f"{user}: there is no body {name!r}; add it first with add_body")
        return self._bodies[name]


ROPE = {"is_rope": True, "upper_flank": 0.0, "lower_flank": -math.inf}
_TINY = 1e-300


def eddy_current(torque: Number, critical_speed: Number, drift: Number) -> dict[str, Number]:
    return {
        "law": codes.EDDY_CURRENT,
        "full_torque": torque,
        "speed_scale": critical_speed,
        "drift": drift,
        "dissipates": True,
    }


def _enter(parts: dict[str, Part], part: Part) -> Part:
    if part.name in parts:
        raise InputError(f"the name {part.name!r} is used twice; give each part its own")
    parts[part.name] = part
    return part


def _check(name: str, **arguments: tuple[float, float | None]) -> None:
    """Each argument with its least value, or None if any finite one will do."""
    if not name or not name.isprintable() or set(name) & set("./") or name in ("time", "events"):
        raise InputError(f"the name {name!r} must be printable, without . or /, and not reserved")
    for argument, (value, least) in arguments.items():
        if not math.isfinite(value) or (least is not None and value < least):
            bound = (
                "" if least is None else " above 0" if least == _TINY else f" at least {least:g}"
            )
            raise InputError(f"{name}: {argument} = {value!r} must be a finite number{bound}")


def _timing(name: str, level: Points, least: float | None) -> Timing:
    points = [(float(time), float(factor)) for time, factor in level]
    for time, factor in points:
        _check(name, time=(time, 0.0), level=(factor, least))
    if not points or points[0][0] != 0 or any(a[0] > b[0] for a, b in pairwise(points)):
        raise InputError(f"{name}: the times of a level must start at 0 and never fall")
    return Timing(points)
