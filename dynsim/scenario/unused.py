"""Keys that no study of a machine can use, and why."""

import functools
from collections.abc import Callable, Collection, Iterator
from fnmatch import fnmatchcase
from typing import NamedTuple

from dynsim.brakes.band import ELASTIC_ONLY
from dynsim.notices import Notice
from dynsim.scenario.completion import gearing_speeds, known_speeds
from dynsim.scenario.given import given_keys, replaced_by
from dynsim.scenario.schema import ScenarioKeys
from dynsim.sections.drive import RAMP_KEYS
from dynsim.sections.friction_law import FADE_KEYS, OWN_KEYS, FrictionLaw
from dynsim.sections.limits import Limits
from dynsim.sections.operation import NAMED, SPEED_KEYS

# These describe the file or the computation, and are meant to change no figure.
WITHOUT_EFFECT = (
    *("name", "format_version", "catalogues", "document.*", "solver.*", "limits.search_effort"),
)


class _Machine:
    """Reads a scenario for one key. A name that starts with a dot is in that key's own part."""

    def __init__(self, scenario: ScenarioKeys, key: str, varied: Collection[str]) -> None:
        self.scenario, self.key, self.varied = scenario, key, varied
        self.part = ".".join(key.split(".")[:2])
        self.is_certain = True  # nothing that was read is varied

    def __call__(self, key: str) -> object:
        """The value; None if it, or its section, is left out."""
        node: object = self.scenario
        path = ""
        for name in (self.part + key if key[0] == "." else key).split("."):
            same = [path + each for each in (name, *replaced_by(name))]
            node = node.get(name) if isinstance(node, dict) else getattr(node, name, None)
            path += f"{name}."
            if any(v in same or (node is None and v.startswith(path)) for v in self.varied):
                self.is_certain = False
            if node is None:
                break
        return node

    def has(self, keys: str) -> bool:
        """Whether any of them is given, and is not 0."""
        return any(self(key) for key in keys.split())

    def number(self, key: str) -> float:
        return value if isinstance(value := self(key), int | float) else 0.0


class Unused(NamedTuple):
    keys: str  # patterns, with spaces between them
    when: Callable[[_Machine], object]
    reason: str  # in a notice's fields; a key that starts with a dot is of the same part


def _under(section: str, names: Collection[str]) -> str:
    return " ".join(f"{section}.{name} {section}.{name}.*" for name in names)


def _is_cold(m: _Machine) -> bool:
    m(".lining")  # which turns the heat model on
    return not m(".thermal.enabled")


def _law_reads(m: _Machine, name: str) -> bool:
    for key in ("formula", "map", "fade_start", "temperature_table"):
        m(f".friction_law.{key}")  # which a study may vary
    return isinstance(law := m(".friction_law"), FrictionLaw) and law.reads(name)


def _is_bare_torque(m: _Machine) -> bool:
    return m(".type") == "torque" and _is_cold(m) and not m(".friction_law")


def _is_rigid_band(m: _Machine) -> bool:
    return m(".contact") == "rigid"


def _has_life(m: _Machine) -> bool:
    return m.has("duty") and not _is_cold(m) and not m(".plain") and m(".pads_on") == "band"


def _has_own_speed(m: _Machine) -> bool:
    """Whether the mains set the speed, and nothing else follows from that of the stop."""
    parts = ["motor", *(f"brakes.{name}" for name in m.scenario.brakes)]
    has_trip = any(m(f"{part}.trigger.overspeed_ratio") for part in parts)
    return m("drive.type") == "mains" and not has_trip and not gearing_speeds(m.scenario)


def _is_idle_nameplate(m: _Machine) -> bool:
    """With no drive, a speed far from the rated one is warned of."""
    is_standing_in = not m("stop.motor_speed") and "motor_speed" in known_speeds(m.scenario)
    is_read = m.has("motor.rated_power motor.model drive.frequency") or is_standing_in
    return m.has("drive") and not is_read


def _runs(m: _Machine, load: str) -> bool:
    return isinstance(loads := m("limits.loads"), tuple) and load in loads


_CASE_KEYS = ("rules", "load", "loads", "directions", "apply_to", "search_effort", "approach")
_OWN_LIMITS = [name for name in Limits.model_fields if not name.endswith(_CASE_KEYS)]
_FACTORS = [name for name in FrictionLaw.model_fields if name not in OWN_KEYS]
_WORN = ("clearance", "pad_thicknesses")  # a life and a duty use these with rigid contact too
_LAYERS = "drum.barrel_diameter drum.layer drum.layers drum.width"
_HEAT_OFF = "heat is off for this brake; give it a {.lining:name} or {.thermal.enabled} = true"
_RIGID = 'the band has rigid contact; set {.contact} = "elastic"'
_NO_LIFE = "it serves `dynsim life`, which needs a {duty:section} and a band with pads and heat"

# The first row that fits a key gives the reason.
UNUSED = (
    Unused(
        _under("brakes.NAME.friction_law", _FACTORS),
        lambda m: m.has(".friction_law.formula .friction_law.map"),
        "the law's formula or map takes the place of its factors",
    ),
    Unused(
        "brakes.NAME.friction_law.parameters.*",
        lambda m: not _law_reads(m, m.key.rpartition(".")[2]),
        "no formula reads it",
    ),
    Unused("brakes.NAME.thermal.lining_area", _is_bare_torque, _HEAT_OFF),
    Unused(
        "brakes.NAME.thermal.[!el]* brakes.NAME.thermal.lining_[!a]* brakes.NAME.temperature_limit",
        _is_cold,
        _HEAT_OFF,
    ),
    Unused(
        _under("brakes.NAME.friction_law", FADE_KEYS),
        lambda m: _is_cold(m) and m.number(".temperature") <= m.number(".friction_law.fade_start"),
        _HEAT_OFF,
    ),
    Unused(
        "brakes.NAME.temperature",
        lambda m: _is_cold(m) and not _law_reads(m, "T"),
        "heat is off, and the friction does not depend on the temperature",
    ),
    Unused(
        "brakes.NAME.thermal.water_*",
        lambda m: m(".thermal.cooling") != "water",
        '{.thermal.cooling} is not "water"',
    ),
    Unused(
        "brakes.NAME.thermal.air_transfer brakes.NAME.thermal.ambient",
        lambda m: m(".thermal.cooling") == "none",
        '{.thermal.cooling} is "none"',
    ),
    Unused(
        "brakes.NAME.thermal.hardness",
        lambda m: not m(".thermal.spot_radius"),
        "{.thermal.spot_radius} is 0",
    ),
    Unused(
        "brakes.NAME.thermal.wear_onset brakes.NAME.thermal.wear_doubling",
        lambda m: not m(".thermal.wear_rate"),
        "{.thermal.wear_rate} is 0",
    ),
    Unused(
        "brakes.NAME.thermal.wear_limit",
        lambda m: not m.has("duty .pad_thicknesses"),
        "there is no {duty:section}",
    ),
    Unused(
        _under("brakes.NAME", ("friction", "diameter", "radius", "speed_limit", "pressure_limit")),
        lambda m: _is_bare_torque(m) and not m(".model"),
        "this brake is known only by its torque, and has no friction law or heat",
    ),
    Unused("brakes.NAME.adjust_after", lambda m: not _has_life(m), _NO_LIFE),
    Unused(
        _under("brakes.NAME", [name for name in (*ELASTIC_ONLY, "seed") if name not in _WORN]),
        _is_rigid_band,
        _RIGID,
    ),
    Unused(
        "brakes.NAME.clearance",
        lambda m: _is_rigid_band(m) and (not _has_life(m) or m(".adjust_after")),
        _RIGID,
    ),
    Unused(
        "brakes.NAME.pad_thicknesses",
        lambda m: _is_rigid_band(m) and (_is_cold(m) or not m("duty")),
        _RIGID,
    ),
    Unused(
        "brakes.NAME.elastic.stick_speed",
        lambda m: m(".static_ratio") == 1,
        "{.static_ratio} is 1, so the friction does not rise at rest",
    ),
    Unused("brakes.NAME.seed", lambda m: not m(".thickness_scatter"), "{.thickness_scatter} is 0"),
    Unused("brakes.NAME.rim.waves", lambda m: not m(".rim.waviness"), "{.rim.waviness} is 0"),
    Unused(
        "brakes.NAME.beam brakes.NAME.elastic.beam_*",
        lambda m: m(".bands") == 1,
        "a single band has no equaliser beam",
    ),
    Unused("brakes.NAME.elastic.beam_*", lambda m: m(".beam") == "jammed", "the beam is jammed"),
    Unused(
        "brakes.NAME.lever.leading_shoes",
        lambda m: not m(".lever.friction_arm"),
        "{.lever.friction_arm} is 0, so no shoe leads",
    ),
    Unused(
        "brakes.NAME.temperature_coefficient",
        lambda m: not m(".heat_capacity"),
        "the brake stays cool; give {.heat_capacity}",
    ),
    Unused(
        "motor.breakdown_ratio motor.starting_ratio",
        lambda m: m("drive.type") != "mains",
        'the motor\'s curve counts only with {drive.type} = "mains"',
    ),
    Unused(
        "motor.breakdown_ratio",
        lambda m: m("drive.breakdown_torque"),
        "{drive.breakdown_torque} is given in its place",
    ),
    Unused("motor.rated_speed", _is_idle_nameplate, "it needs {motor.rated_power}"),
    Unused(
        _under("drive", RAMP_KEYS),
        lambda m: m("drive.stop_category") == 0,
        "a stop of category 0 has no ramp",
    ),
    Unused(
        "drive.acceleration",
        lambda m: not m.has("stop.from_rest duty.starts"),
        "nothing starts from rest; see {stop.from_rest} and {duty.starts}",
    ),
    Unused(
        "load.hoisting_class",
        lambda m: not m.has("stop.from_rest load.grounded"),
        "the load is not picked up; see {load.grounded}",
    ),
    Unused(
        _under("stop", SPEED_KEYS), _has_own_speed, "on the mains the motor's curve sets the speed"
    ),
    Unused(
        "drum.winding",
        lambda m: max(map(m.number, ("drum.layers", "drum.layer"))) < 2,
        "the drum has one layer",
    ),
    Unused(
        "rope.lead_sheaves",
        lambda m: m("rope.sheave_factor") == 1 and m("rope.block_efficiency") in (None, 1),
        "the sheaves have no losses; give {rope.sheave_factor}",
    ),
    Unused(
        "rope.diameter",
        lambda m: not m.has(f"rope.construction rope.model {_LAYERS}"),
        "it needs {rope.construction}, or a drum with layers",
    ),
    Unused(
        "rope.grade",
        lambda m: m("rope.breaking_force") and not m("rope.model"),
        "{rope.breaking_force} is given in its place",
    ),
    Unused(
        "rope.resistance",
        lambda m: not m.has("rope.mass_per_metre rope.construction"),
        "the rope has no mass; give {rope.mass_per_metre}",
    ),
    Unused(
        "structure.damping",
        lambda m: not m("structure.stiffness"),
        "the structure is rigid; give {structure.stiffness}",
    ),
    Unused(
        "traction.deflector_side traction.deflector_diameter",
        lambda m: not m("traction.deflector_inertia"),
        "the pulley has no inertia; give {traction.deflector_inertia}",
    ),
    Unused(
        "traction.emergency_deceleration",
        lambda m: (
            not m("traction.groove") or (m("traction.use") != "lift" and not m("limits.rules"))
        ),
        'it serves the traction cases of {traction.use} = "lift", which need {traction.groove}',
    ),
    Unused("limits.test_load", lambda m: not _runs(m, "test"), "{limits.loads} leaves it out"),
    Unused(
        "limits.apply_to",
        lambda m: all(m(f"limits.{name}") is None for name in _OWN_LIMITS),
        "{limits:section} has no limit of its own",
    ),
    Unused(
        "limits.apply_to",
        lambda m: not _runs(m, "test") and len(m.scenario.brakes) < 2,
        "no stop is run with the test load or a failed brake",
    ),
    Unused(
        "stop.position",
        lambda m: not m.has("rope.length load.room_above load.room_below"),
        "nothing follows the hook; give {rope.length}, {load.room_above} or {load.room_below}",
    ),
    Unused("gravity", lambda m: not m("load.mass"), "there is no {load.mass}"),
    Unused("rope.mass_per_metre", lambda m: not m("rope.length"), "it needs {rope.length}"),
    Unused("limits.*_load", lambda m: m("load.static_torque"), "it needs {load.mass}"),
)


def unused_keys(scenario: ScenarioKeys, varied: Collection[str] = ()) -> Iterator[Notice]:
    """Of the keys that the user typed, and of those that a study varies."""
    for key in dict.fromkeys([*given_keys(scenario.as_given()), *varied]):
        for row in _rows_for(key):
            machine = _Machine(scenario, key, varied)
            if row.when(machine) and machine.is_certain:
                code = "no-effect" if key in varied else "unused-key"
                reason = Notice("", row.reason, machine.part)
                yield Notice(code, "{part} has no effect: {reason}.", key, reason=reason)
                break


@functools.lru_cache(maxsize=4096)
def _rows_for(key: str) -> list[Unused]:
    section, _, rest = key.partition(".")
    if section in NAMED:
        key = f"{section}.NAME.{rest.partition('.')[2]}"
    return [
        row
        for row in UNUSED  # most of their patterns are plain keys, and not worth compiling
        if any(fnmatchcase(key, x) if "*" in x else key == x for x in row.keys.split())
    ]
