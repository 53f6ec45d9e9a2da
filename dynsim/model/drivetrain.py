"""The turning parts of a hoist, from the rotor to the drum, wound up by the steady torque."""

import math
from collections.abc import Mapping
from typing import Any

from dynsim.model.chain import Chain, Part, Timing
from dynsim.model.ropes import moving_body
from dynsim.model.statics import Statics
from dynsim.scenario.cases import Number, either, require, uniform, where


class Drivetrain:
    """Adds those parts to a chain, and keeps them by role."""

    def __init__(self, chain: Chain, statics: Statics, torques: Mapping[str, Number]) -> None:
        self.chain, self.statics, self.torques = chain, statics, torques
        self.scenario: Any = statics.scenario
        self.bodies: dict[str, Part] = {}  # motor, coupling, drum
        self.shafts: dict[str, Part] = {}  # clutch, coupling, gearbox
        self._build()

    def _turning(self, name: str, inertia: Number, shaft: str) -> Part:
        return moving_body(self.chain, self.statics, name, inertia, self.statics.shaft_ratio(shaft))

    def _link(
        self, name: str, first: Part, second: Part, shaft: Any, torque: Number, ratio: Number
    ) -> None:
        """An elastic shaft, wound up by `torque` on the flank that carries it."""
        flank = where(torque >= 0, 0.5, -0.5) * shaft.backlash
        elastic = shaft.stiffness, shaft.damping, shaft.backlash
        preload = flank + torque / shaft.stiffness
        self.shafts[name] = self.chain._spring(
            name, first, second, *elastic, arm=1 / ratio, preload=preload
        )

    def _build(self) -> None:
        scenario, statics, chain = self.scenario, self.statics, self.chain
        motor, coupling, gearbox = scenario.motor, scenario.coupling, scenario.gearbox
        steady = self.torques["coupling"]
        geared = gearbox.moment if gearbox else 0.0
        last = None
        if motor is not None:
            inertia = motor.moment + (0.0 if coupling else geared)
            last = self.bodies["motor"] = self._turning("motor", inertia, "motor")
        if coupling is not None:
            wheel = self._turning("coupling", coupling.moment + geared, "coupling")
            self.bodies["coupling"] = wheel
            if last is not None and scenario.clutch is not None:
                last = self._build_clutch(last, steady)
            if last is not None and coupling.stiffness is not None:
                self._link("coupling", last, wheel, coupling, steady, 1.0)
            elif last is not None:
                self.shafts["coupling"] = chain._gear("coupling", last, wheel, 1.0, 1.0, 1.0)
            last = wheel
        elif last is None and gearbox is not None:
            last = self._turning("gearbox", geared, "coupling")

        drum = self.bodies["drum"] = self._turning("drum", statics.drum_inertia, "drum")
        if last is None:
            return
        ratio, efficiencies = statics.ratio, (statics.gear_efficiency, statics.reverse_efficiency)
        if gearbox is None or gearbox.stiffness is None:
            self.shafts["gearbox"] = chain._gear("gearbox", last, drum, ratio, *efficiencies)
            return
        if uniform((efficiencies[0] < 1) | (efficiencies[1] < 1)):
            output = self._turning("gearbox output", 0.0, "drum")
            chain._gear("gear mesh", last, output, ratio, *efficiencies)
            last, ratio = output, 1.0
        self._link("gearbox", last, drum, gearbox, self.torques["gearbox"], ratio)

    def _build_clutch(self, motor: Part, steady: Number) -> Part:
        clutch = self.scenario.clutch
        require(
            clutch.torque * clutch.static_ratio >= abs(steady),
            "clutch.torque = {} N*m cannot carry the steady {} N*m before the stop; raise it",
            clutch.torque,
            abs(steady),
        )
        hub = self._turning("clutch", clutch.inertia, "coupling")
        timing = Timing(fields={"cut_time": either(clutch.release_time, math.inf)})
        if clutch.release_time is not None:
            timing.fields["rise_time"] = clutch.release_time
        part = self.chain._contact("clutch", (motor, hub), timing, full_torque=clutch.torque)
        part.fields.update(
            static_ratio=clutch.static_ratio, drum_ratio=self.statics.drum_ratio("motor")
        )
        self.shafts["clutch"] = part
        return hub
