"""Keys for every type of brake."""

import math
from typing import Literal

from dynsim.scenario.fields import Rows, Section, count, option, quantity, table, values
from dynsim.scenario.lining import FrictionLaw, LiningName, Thermal
from dynsim.scenario.timing import Trigger

MAX_PADS = 512
BY_AREA = "for a pad of 120 x 230 mm, in proportion to its area (assumed)."


class Brake(Section):
    """Keys of every brake: where it acts, and when."""

    shaft: Literal["motor", "coupling", "drum"] | None = option("Required in a hoist.", None)
    delay: float = quantity("time", "From the command to first contact.", 0.0, least=0)
    rise_time: float = quantity("time", "Linear rise to full force.", 0.0, least=0)
    time_constant: float | None = quantity("time", "A first-order rise in place of that.", None)
    level_table: Rows | None = table(
        ("time", "number"),
        "In place of a rise: part of the full force against time from first contact.",
        least=0,
        most=1,
    )
    first_stage: float | None = quantity(
        "number",
        "Two stages: the part of the force at which the rise pauses.",
        None,
        above=0,
        most=1,
    )
    second_stage_delay: float | None = quantity(
        "time", "Two stages: from first contact until the rise goes on.", None
    )
    trigger: Trigger | None = option("What sets this brake.", None)
    on_power_loss: Literal["sets", "releases", "unaffected"] | None = option(
        "Default: a friction brake sets, an eddy-current brake releases, a hydrodynamic one is "
        "unaffected.",
        None,
    )


class FrictionBrake(Brake):
    """Keys of every friction brake."""

    friction: float | None = quantity(
        "number", "Sliding coefficient. Required unless a lining gives it.", None, above=0, most=2
    )
    static_ratio: float = quantity("number", "Static over sliding friction.", 1.0, least=1, most=5)
    friction_law: FrictionLaw | None = option("How the coefficient varies, pad by pad.", None)
    lining: LiningName | None = option("Fills in keys left out, and turns heat on.", None)
    temperature: float = quantity(
        "temperature", "Of lining and rim: at time 0 with heat on, else throughout.", 293.15
    )
    thermal: Thermal | None = option("Turns heat and wear on.", None)
    deceleration: float | None = quantity(
        "acceleration",
        "Regulate the force to this hook deceleration; `rise_time` limits how fast it changes.",
        None,
    )
    pressure_limit: float | None = quantity("pressure", "What the lining allows.", None)
    temperature_limit: float | None = quantity("temperature", "What the lining allows.", None)
    speed_limit: float | None = quantity("speed", "The sliding speed that it allows.", None)


class TorqueBrake(FrictionBrake):
    """A brake known only by its torque. It needs no `friction`."""

    type: Literal["torque"] = option("This type.")
    torque: float = quantity("torque", "Sliding torque at full force.")
    diameter: float | None = quantity("length", "Of the friction path; for a law or heat.", None)


class ShoeLever(Section):
    """Shoes on pivoted levers. The arms are about the pivot, and `force` acts on each lever."""

    force_arm: float = quantity("length", "Of the applied force.")
    normal_arm: float = quantity("length", "Of the wheel's normal force.")
    friction_arm: float = quantity("length", "Of the friction force.", least=0)
    leading_shoes: int | None = count(
        "How many shoes friction pulls on when lowering. Default: half, rounded up.",
        None,
        least=0,
        most=16,
    )


class ShoeBrake(FrictionBrake):
    """Shoes pressed on a wheel."""

    type: Literal["shoe"] = option("This type.")
    diameter: float = quantity("length", "Of the wheel.")
    wrap: float = quantity("angle", "Arc of one shoe.", above=0, most=math.pi)
    width: float | None = quantity("length", "Of a shoe. Needed for pressure and heat.", None)
    force: float | None = quantity("force", "Pressing each shoe.", None)
    torque: float | None = quantity(
        "torque",
        "In place of `force`: the rated torque. It holds at any `friction`, which then only sets "
        "the force.",
        None,
    )
    theory: Literal["flat", "bondarenko", "long-shoe"] = option("For the torque.", "long-shoe")
    shoes: int = count("How many.", 2, most=16)
    lever: ShoeLever | None = option("Makes the shoes leading and trailing.", None)


class DiscBrake(FrictionBrake):
    """Rings or pads pressed on a disc."""

    type: Literal["disc"] = option("This type.")
    outer_radius: float | None = quantity("length", "Of the lining.", None)
    inner_radius: float | None = quantity("length", "Of the lining.", None)
    pairs: int = count("Pairs of friction surfaces; a caliper has two.", most=128)
    force: float = quantity("force", "On each pair.")
    theory: Literal["uniform-pressure", "uniform-wear", "equal-work", "uneven-wear"] = option(
        "For the friction radius.", "uniform-wear"
    )
    pad_angle: float | None = quantity(
        "angle", "Arc of a sector pad. Default: a full ring.", None, above=0, most=math.tau
    )
    pad_shape: Literal["sector", "round"] = option("A round pad spans the two radii.", "sector")
    outline: Rows | None = table(
        ("length", "length"), "In place of the radii: corners (x, y) from the axis.", rising=False
    )
    wear_ratio: float | None = quantity(
        "number", "For `uneven-wear`: outer over inner wear.", None, least=0
    )
    force_offset: float | None = quantity(
        "length",
        "In its place: the force acts this far outside the even-wear point.",
        None,
        least=-10,
    )


class EnvelopingBrake(FrictionBrake):
    """A shoe that a crank rolls against the inside of a drum (Kamalyan and Kuznetsov, 2008)."""

    type: Literal["enveloping"] = option("This type.")
    diameter: float = quantity("length", "Inside the drum.")
    eccentricity: float = quantity("length", "Length of the crank.")
    crank_torque: float = quantity("torque", "On the crank, at full force.")
    contact_angle: float | None = quantity(
        "angle", "Where the force acts.", None, above=0, most=3.14
    )
    efficiency: float | None = quantity(
        "number", "In its place: measured brake torque over crank torque.", None
    )
    theory: Literal["exact", "approximate"] = option("For the efficiency.", "exact")


class BandLever(Section):
    """The band's lever. With it, `force` is that on the handle, for each band."""

    force_arm: float = quantity("length", "Of the applied force.")
    slack_arm: float = quantity("length", "Of the end that is slack when the band self-energises.")
    tight_arm: float = quantity(
        "length", "Of the other end: 0 for a simple lever, positive if it helps.", 0.0, least=-100
    )


class Rim(Section):
    """A rim that is not round. The first three are swings of the radius, lowest to highest."""

    runout: float = quantity("length", "Once a turn.", 0.0, least=0, most=0.05)
    ovality: float = quantity("length", "Twice a turn.", 0.0, least=0, most=0.05)
    waviness: float = quantity("length", "`waves` times a turn.", 0.0, least=0, most=0.05)
    waves: int | None = count("Required with `waviness`.", None, most=64)
    harmonics: Rows | None = table(
        ("number", "length", "angle"),
        "Order, amplitude and phase of further cosines.",
        rising=False,
    )
    profile: Rows | None = table(
        ("angle", "length"), "Measured radius, or its deviation, over one turn; joined by a spline."
    )


class Elastic(Section):
    """The band's own mechanics, for `contact = "elastic"`. All defaults are assumed."""

    band_thickness: float = quantity("length", "Of the steel band.", 0.006)
    band_width: float | None = quantity("length", "Default: `pad_width`.", None)
    modulus: float = quantity("pressure", "Young's modulus of the band.", 2.1e11)
    band_damping_ratio: float = quantity("number", "Of a pad on one span.", 0.05, least=0, most=1)
    pad_mass: float | None = quantity("mass", f"Default: 3.5 kg {BY_AREA}", None)
    contact_stiffness: float | None = quantity("stiffness", f"Default: 400 MN/m {BY_AREA}", None)
    contact_damping: float = quantity(
        "slowness", "Added force over elastic force, per closing speed.", 0.5, least=0
    )
    shear_stiffness: float | None = quantity("stiffness", f"Default: 150 MN/m {BY_AREA}", None)
    shear_damping_ratio: float = quantity("number", "Of a stuck pad.", 0.1, least=0.01, most=1)
    hanger_damping: float | None = quantity(
        "damping",
        f"Radial, of the band's hangers and rollers. Default: 1.5 kN*s/m {BY_AREA}",
        None,
        least=0,
    )
    stick_speed: float = quantity("speed", "Below this, friction rises to the static.", 0.02)
    lever_mass: float = quantity("mass", "For each band, at the band's end.", 10.0)
    lever_damping: float = quantity("damping", "For each band, at the band's end.", 4000.0, least=0)
    beam_mass: float = quantity("mass", "For each band, at its anchor.", 20.0)
    beam_damping: float = quantity("damping", "For each band, at its anchor.", 4000.0, least=0)


class BandBrake(FrictionBrake):
    """Bands with pads. Keys from `clearance` on act only with elastic contact."""

    type: Literal["band"] = option("This type.")
    bands: int = count("How many, each on its own rim.", 1, most=8)
    diameter: float = quantity("length", "Of the rim.")
    pads: int = count("On each band; pad 1 is at the lever end.", most=MAX_PADS)
    wrap: float = quantity("angle", "Pads x pitch.", above=0, most=math.tau)
    pad_length: float | None = quantity("length", "Along the rim. Default: the whole pitch.", None)
    pad_width: float | None = quantity("length", "Needed for pressure, heat and elasticity.", None)
    pad_thickness: float = quantity(
        "length", "With 0 the band acts at the rim's radius.", 0.0, least=0
    )
    force: float = quantity("force", "Tension at the lever end, in each band.")
    lever: BandLever | None = option("A simple or differential lever.", None)
    self_energising: Literal["lower", "lift"] = option("When the band tightens itself.", "lower")
    pads_on: Literal["band", "rim"] = option("On the rim, the bare band slides on them.", "band")
    contact: Literal["rigid", "elastic"] = option("Elastic gives each pad's impacts.", "rigid")
    clearance: float | None = quantity(
        "length",
        "Between released pads and rim. Default: 1.5 mm (assumed).",
        None,
        least=0,
        most=0.05,
    )
    rim: Rim | None = option("Default: perfectly round.", None)
    thickness_scatter: float = quantity(
        "length", "Standard deviation of the pads' thickness.", 0.0, least=0, most=0.01
    )
    seed: int = count("Of that scatter.", 0, least=0, most=2**31)
    pad_thicknesses: tuple[float, ...] | None = values(
        "length",
        "Measured, band by band from the lever end; give a missing pad a typical one. Differences "
        "from the mean count.",
        above=0,
    )
    missing_pads: Rows | None = table(
        ("number", "number"), "Band and pad of each missing one.", rising=False
    )
    band_slack: tuple[float, ...] | None = values(
        "length", "Extra length of each band, from uneven adjustment.", least=0, most=0.1
    )
    beam: Literal["free", "jammed"] = option("The beam that equalises the anchors.", "free")
    elastic: Elastic | None = option("Masses, stiffnesses and damping.", None)


class EddyCurrentBrake(Brake):
    """An auxiliary brake with torque 2 T z / (1 + z²), z the speed over the critical speed."""

    type: Literal["eddy-current"] = option("This type.")
    torque: float = quantity("torque", "T, the peak torque.")
    critical_speed: float = quantity("angular_speed", "Of its shaft, at that peak.")
    heat_capacity: float | None = quantity("heat_capacity", "Default: it stays cool.", None)
    temperature_coefficient: float = quantity(
        "per_temperature", "Of the critical speed, as it warms in a stop.", 0.00392, least=0
    )


class HydrodynamicBrake(Brake):
    """An auxiliary brake whose torque goes as the square of its speed."""

    type: Literal["hydrodynamic"] = option("This type.")
    torque: float = quantity("torque", "At the rated speed.")
    rated_speed: float = quantity("angular_speed", "Of its shaft.")


BRAKE_TYPES: dict[str, type[Brake]] = {
    "torque": TorqueBrake,
    "shoe": ShoeBrake,
    "disc": DiscBrake,
    "enveloping": EnvelopingBrake,
    "band": BandBrake,
    "eddy-current": EddyCurrentBrake,
    "hydrodynamic": HydrodynamicBrake,
}
