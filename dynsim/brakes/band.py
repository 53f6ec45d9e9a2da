"""Band brakes."""

import math
from functools import partial
from typing import ClassVar, Literal

from dynsim import formulas
from dynsim.brakes.base import FrictionBrake, Theories
from dynsim.brakes.design import (
    BandGeometry,
    Design,
    PadLoad,
    Running,
    TheoryFigures,
    ThermalDefaults,
)
from dynsim.casewise import or_default, require, where
from dynsim.sections.fields import Absent, Rows, Section, count, option, quantity, table, values

MAX_PADS = 512
BY_AREA = "for a pad of 120 x 230 mm, in proportion to its area (assumed)."
ELASTIC_ONLY = (
    *("clearance", "rim", "pad_thicknesses", "missing_pads", "band_slack", "elastic"),
    *("thickness_scatter", "beam"),
)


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
    waves: int | Absent = count("Required with `waviness`.", None, most=64)
    harmonics: Rows | Absent = table(
        ("number", "length", "angle"),
        "Order, amplitude and phase of further cosines.",
        rising=False,
    )
    profile: Rows | Absent = table(
        ("angle", "length"), "Measured radius, or its deviation, over one turn; joined by a spline."
    )


class Elastic(Section):
    """The band's own mechanics, for `contact = "elastic"`. All defaults are assumed."""

    band_thickness: float = quantity("length", "Of the steel band.", 0.006)
    band_width: float | Absent = quantity("length", "Default: `pad_width`.", None)
    modulus: float = quantity("pressure", "Young's modulus of the band.", 2.1e11)
    band_damping_ratio: float = quantity("number", "Of a pad on one span.", 0.05, least=0, most=1)
    pad_mass: float | Absent = quantity("mass", f"Default: 3.5 kg {BY_AREA}", None)
    contact_stiffness: float | Absent = quantity("stiffness", f"Default: 400 MN/m {BY_AREA}", None)
    contact_damping: float = quantity(
        "slowness", "Added force over elastic force, per closing speed.", 0.5, least=0
    )
    shear_stiffness: float | Absent = quantity("stiffness", f"Default: 150 MN/m {BY_AREA}", None)
    shear_damping_ratio: float = quantity("number", "Of a stuck pad.", 0.1, least=0.01, most=1)
    hanger_damping: float | Absent = quantity(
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

    source: ClassVar[str] = (
        "Band brakes: equilibrium of each pad; Euler’s law in the handbook formula. Voznyi’s "
        "(2013) curve is for comparison only, and drives no simulation."
    )

    type: Literal["band"] = option("This type.")
    bands: int = count("How many, each on its own rim.", 1, most=8)
    diameter: float = quantity("length", "Of the rim.")
    pads: int = count("On each band; pad 1 is at the lever end.", most=MAX_PADS)
    wrap: float = quantity("angle", "Pads x pitch.", above=0, most=math.tau)
    pad_length: float | Absent = quantity(
        "length", "Along the rim. Default: the whole pitch.", None
    )
    pad_width: float | Absent = quantity(
        "length", "Needed for pressure, heat and elasticity.", None
    )
    pad_thickness: float = quantity(
        "length", "With 0 the band acts at the rim's radius.", 0.0, least=0
    )
    force: float = quantity("force", "Tension at the lever end, in each band.")
    lever: BandLever | Absent = option("A simple or differential lever.", None)
    self_energising: Literal["lower", "lift"] = option("When the band tightens itself.", "lower")
    pads_on: Literal["band", "rim"] = option("On the rim, the bare band slides on them.", "band")
    contact: Literal["rigid", "elastic"] = option("Elastic gives each pad's impacts.", "rigid")
    clearance: float | Absent = quantity(
        "length",
        "Between released pads and rim. Default: 1.5 mm (assumed).",
        None,
        least=0,
        most=0.05,
    )
    rim: Rim | Absent = option("Default: perfectly round.", None)
    thickness_scatter: float = quantity(
        "length", "Standard deviation of the pads' thickness.", 0.0, least=0, most=0.01
    )
    seed: int = count("Of that scatter.", 0, least=0, most=2**31)
    pad_thicknesses: tuple[float, ...] | Absent = values(
        "length",
        "Measured, band by band from the lever end; give a missing pad a typical one. Differences "
        "from the mean count.",
        above=0,
    )
    missing_pads: Rows | Absent = table(
        ("number", "number"), "Band and pad of each missing one.", rising=False
    )
    band_slack: tuple[float, ...] | Absent = values(
        "length", "Extra length of each band, from uneven adjustment.", least=0, most=0.1
    )
    beam: Literal["free", "jammed"] = option("The beam that equalises the anchors.", "free")
    elastic: Elastic | Absent = option("Masses, stiffnesses and damping.", None)

    def check(self, key: str) -> None:
        super().check(key)
        count = self.bands * self.pads
        require(count <= MAX_PADS, f"{key}: {count} pads; the limit is {MAX_PADS} in all")
        pitch = self.wrap / self.pads
        require(pitch < math.pi, f"{key}.wrap gives a pitch of 180 deg or more; use more pads")
        if self.pad_length is not None:
            require(
                self.pad_length <= pitch * self.diameter / 2 * (1 + 1e-9),
                f"{key}.pad_length = {{}} m is more than the pitch, {{}} m, so the pads overlap; "
                "shorten it, or use fewer pads",
                self.pad_length,
                pitch * self.diameter / 2,
            )
        if self.contact == "elastic":
            require(self.pads_on == "band", f'{key}.contact = "elastic" needs pads_on = "band"')
            require(self.pad_width is not None, f'{key}.contact = "elastic" needs {key}.pad_width')
        for name, wanted, each in (
            ("pad_thicknesses", count, "pad"),
            ("band_slack", self.bands, "band"),
        ):
            if (given := getattr(self, name)) is not None:
                message = (
                    f"{key}.{name} has {len(given)} values; give {wanted}, one for each {each}"
                )
                require(len(given) == wanted, message)
        require(
            (self.pad_thicknesses is None) | (self.thickness_scatter == 0),
            f"{key}.pad_thicknesses and thickness_scatter are both given; keep one",
        )
        for band, pad in self.missing_pads or ():
            require(
                band in range(1, self.bands + 1) and pad in range(1, self.pads + 1),
                f"{key}.missing_pads: there is no pad {pad:g} on band {band:g}; count both from 1",
            )
        require(
            len(set(self.missing_pads or ())) < count, f"{key}.missing_pads leaves no pad at all"
        )
        if (rim := self.rim) is not None:
            require(
                (rim.waviness == 0) | (rim.waves is not None), f"{key}.rim.waviness needs rim.waves"
            )
            for order, _, _ in rim.harmonics or ():
                require(
                    order in range(1, 65), f"{key}.rim.harmonics: orders are whole, from 1 to 64"
                )
            if rim.profile is not None:
                require(
                    len(rim.profile) >= 3
                    and rim.profile[-1][0] - rim.profile[0][0] <= math.tau + 1e-9,
                    f"{key}.rim.profile needs at least 3 points, within one turn",
                )

    def design(self, key: str, running: Running) -> Design:
        rim, pitch, lever = self.diameter / 2, self.wrap / self.pads, self.lever
        outside, bare = rim + self.pad_thickness, self.pads_on == "rim"
        radius = outside if bare else rim
        highest = self._tension_ratio(self.highest_friction, not bare)
        if lever is not None:
            require(
                lever.tight_arm * highest < lever.slack_arm,
                f"{key}.lever self-locks: at a tension ratio of {{}} the band pulls its own "
                "lever on; keep tight_arm below {} m",
                highest,
                lever.slack_arm / highest,
            )

        def loads(direction: str) -> tuple[float, float, float]:
            """The torque, the same by Euler, and the normal force on the pad at the tight end."""
            energising = direction == self.self_energising
            way = {"energising": energising}
            plain = 1.0, self.friction, radius
            tension = self.tension(direction, False)
            euler = self.bands * tension * formulas.band_torque(*plain, self.wrap, **way)
            if bare:
                tight = tension * (self._tension_ratio(self.friction, False) if energising else 1)
                drag = formulas.band_torque(*plain, pitch, energising=False) / radius
                return euler, euler, tight * drag / self.friction
            pads = self.tension(direction, True), self.friction, rim, pitch, self.pads
            torque = formulas.padded_band_torque(*pads, thickness=self.pad_thickness, **way)
            # On an area of 1 the pressure is the force.
            force = formulas.padded_band_peak_pressure(
                *pads, 1.0, thickness=self.pad_thickness, **way
            )
            return self.bands * torque, euler, force

        torques, handbook, forces = zip(loads("lower"), loads("lift"), strict=True)
        length = or_default(self.pad_length, pitch * rim)
        design = Design(
            torques[0],
            torques[1],
            handbook,
            peak_forces=forces,
            bands=self.bands,
            pads=[PadLoad()] * (self.bands * self.pads),
            radius=radius,
            pad_length=length,
        )
        design.band = BandGeometry(
            radius=outside,
            force=self.force * (lever.force_arm / lever.slack_arm if lever else 1.0),
            tight_share=lever.tight_arm / lever.slack_arm if lever else 0.0,
            energising=-1.0 if self.self_energising == "lower" else 1.0,
            pitch=pitch,
            is_bare=bare,
        )
        if self.pad_width is not None:
            design.pad_area = length * self.pad_width
            design.rim_area = (self.wrap if bare else math.tau) * radius * self.pad_width
        return design

    def thermal_defaults(self) -> ThermalDefaults:
        lining = where(self.pad_thickness > 0, self.pad_thickness, 0.03)
        return ThermalDefaults(lining, rim_thickness=0.025 if self.pads_on == "band" else 0.006)

    @property
    def is_elastic(self) -> bool:
        return self.contact == "elastic"

    @property
    def theory_in_use(self) -> str:
        return "discrete-pads" if self.pads_on == "band" else "euler"

    def theories(self, name: str, design: Design) -> Theories:
        rows: Theories = {"discrete-pads": design.figures} if self.pads_on == "band" else {}
        rows["euler"] = design.figures if self.pads_on == "rim" else partial(_euler, design)
        rows["voznyi"] = partial(self._voznyi, False)
        return rows | {"voznyi-lower-limit": partial(self._voznyi, True)}

    def tension(self, direction: str, padded: bool) -> float:
        """At the lever's end, with discrete pads or by Euler; NaN if the lever self-locks."""
        if (lever := self.lever) is None:
            return self.force
        ratio = self._tension_ratio(self.friction, padded)
        way = {"energising": direction == self.self_energising}
        locks = formulas.band_lever_self_locks(ratio, lever.slack_arm, lever.tight_arm, **way)
        arms = lever.force_arm, lever.slack_arm, where(locks, 0.0, lever.tight_arm)
        return where(locks, math.nan, formulas.band_lever_tension(self.force, ratio, *arms, **way))

    def _tension_ratio(self, friction: float, padded: bool) -> float:
        if not padded:
            return formulas.band_tension_ratio(friction, self.wrap)
        shape = self.diameter / 2, self.wrap / self.pads
        return formulas.band_pad_ratio(friction, *shape, thickness=self.pad_thickness) ** self.pads

    def _voznyi(self, lower_limit: bool) -> TheoryFigures:
        """His laws are for the self-energising direction, from the tension at the slack end."""
        rim, padded = self.diameter / 2, self.pads_on == "band"
        band = self.tension(self.self_energising, padded), self.friction
        if padded:
            torque = formulas.voznyi_inner_torque(
                *band, rim, self.wrap, thickness=self.pad_thickness, lower_limit=lower_limit
            )
        else:
            radius = rim + self.pad_thickness
            torque = formulas.voznyi_outer_torque(*band, radius, self.wrap, lower_limit=lower_limit)
        key = "lowering_torque" if self.self_energising == "lower" else "lifting_torque"
        return {key: self.bands * torque, "note": "not an equilibrium law; for comparison only"}


def _euler(design: Design) -> TheoryFigures:
    lowering, lifting = design.handbook_torques
    if math.isnan(lowering + lifting):
        raise ValueError("by Euler's tension ratio the lever self-locks")
    return {"lowering_torque": lowering, "lifting_torque": lifting}
