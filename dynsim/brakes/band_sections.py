"""The sections inside a band brake: its lever, its rim and its own mechanics."""

from dynsim.sections.fields import (
    Absent,
    Rows,
    Section,
    count,
    optional,
    quantity,
    table,
    zero_or_more,
)


class BandLever(Section):
    """A lever pulls the band. `force` is then the force on the handle, for each band."""

    force_arm: float = quantity(
        "length", "The force on the handle has this arm about the lever's pivot."
    )
    slack_arm: float = quantity(
        "length",
        "The band's slack end has this arm about the pivot. That end is slack when the band "
        "self-energises.",
    )
    tight_arm: float = quantity(
        "length",
        "The band's tight end has this arm about the pivot. It is 0 for a simple lever, and "
        "positive if that end helps to apply the brake.",
        0.0,
        least=-100,
    )


def _swing(times: str) -> float:
    words = f"The rim's radius varies by this much, from lowest to highest, {times} in each turn."
    return zero_or_more("length", words, most=0.05)


class Rim(Section):
    """The rim is not round.

    Run-out, ovality and waviness are measured from the lowest radius to the highest.
    """

    runout: float = _swing("once")
    ovality: float = _swing("twice")
    waviness: float = _swing("`waves` times")
    waves: int | Absent = count(
        "The rim has this many waves round it. The key is required with `waviness`.", None, most=64
    )
    harmonics: Rows | Absent = table(
        ("number", "length", "angle"),
        "Each row adds a cosine to the rim's radius, with its order, amplitude and phase.",
        rising=False,
    )
    profile: Rows | Absent = table(
        ("angle", "length"),
        "This table gives the measured radius, or its deviation, over one turn. A spline joins "
        "the points.",
    )


class Elastic(Section):
    """These keys describe the mechanics of a band with `contact = "elastic"`.

    All defaults are assumed.
    """

    band_thickness: float = quantity("length", "The steel band has this thickness.", 0.006)
    band_width: float | Absent = optional(
        "length", "The steel band has this width. The default is `pad_width`."
    )
    modulus: float = quantity("pressure", "The steel band has this Young's modulus.", 2.1e11)
    band_damping_ratio: float = zero_or_more(
        "number",
        "One pad that vibrates on one span of the band has this damping ratio.",
        0.05,
        most=1,
    )
    pad_mass: float | Absent = optional(
        "mass",
        "Each pad has this mass. The default is 3.5 kg for 120 x 230 mm, scaled by the area "
        "(assumed).",
    )
    contact_stiffness: float | Absent = optional(
        "stiffness",
        "The contact of a pad with the rim has this stiffness. The default is 400 MN/m for 120 x "
        "230 mm, scaled by the area (assumed).",
    )
    contact_damping: float = zero_or_more(
        "slowness", "The contact force grows by this fraction for each unit of closing speed.", 0.5
    )
    shear_stiffness: float | Absent = optional(
        "stiffness",
        "The lining of a pad has this stiffness in shear. The default is 150 MN/m for 120 x 230 "
        "mm, scaled by the area (assumed).",
    )
    shear_damping_ratio: float = quantity(
        "number",
        "A stuck pad that vibrates in shear has this damping ratio.",
        0.1,
        least=0.01,
        most=1,
    )
    hanger_damping: float | Absent = optional(
        "damping",
        "The band's hangers and rollers give each pad this radial damping. The default is 1.5 "
        "kN*s/m for 120 x 230 mm, scaled by the area (assumed).",
        least=0,
    )
    stick_speed: float = quantity(
        "speed", "Below this sliding speed, the friction rises to its static value.", 0.02
    )
    lever_mass: float = quantity(
        "mass", "The lever has this mass, referred to the live end of each band.", 10.0
    )
    lever_damping: float = zero_or_more(
        "damping", "The lever has this damping, referred to the live end of each band.", 4000.0
    )
    beam_mass: float = quantity(
        "mass", "The equaliser beam has this mass, referred to the dead end of each band.", 20.0
    )
    beam_damping: float = zero_or_more(
        "damping",
        "The equaliser beam has this damping, referred to the dead end of each band.",
        4000.0,
    )
