"""The turning parts of a hoist, from the rotor to the drum, wound up by the steady torque."""

from collections.abc import Mapping

from dynsim.casewise import require, same_in_all_cases, where
from dynsim.model.hoist.ropes import moving_body
from dynsim.model.hoist.statics import Statics
from dynsim.model.parts import Assembly, Contact, Gear, Link, Mass, Signal, Spring
from dynsim.sections.machine import Shaft


class Drivetrain:
    """Adds those parts to an assembly, and keeps them by role."""

    def __init__(self, assembly: Assembly, statics: Statics, torques: Mapping[str, float]) -> None:
        self.add, self.statics, self.torques = assembly.add, statics, torques
        self.bodies: dict[str, Mass] = {}  # motor, coupling, drum
        self.shafts: dict[str, Link] = {}  # clutch, coupling, gearbox
        last = self._build_input()
        drum = self.bodies["drum"] = self._turning("drum", statics.drum_inertia, "drum")
        self.input = self.bodies.get("motor") or last or drum  # on which a drive acts
        if last is not None:
            self._build_gearbox(last, drum)

    def _turning(self, name: str, inertia: float, shaft: str) -> Mass:
        return self.add(moving_body(self.statics, name, inertia, self.statics.shaft_ratio(shaft)))

    def _link(self, name: str, first: Mass, second: Mass, shaft: Shaft, ratio: float) -> None:
        """An elastic shaft, wound up by its steady torque on the flank that carries it."""
        torque = self.torques[name]
        spring = Spring(name, first, second, shaft.stiffness, shaft.damping, shaft.backlash)
        flank = where(torque >= 0, 0.5, -0.5) * shaft.backlash
        spring.arm, spring.preload = 1 / ratio, flank + torque / shaft.stiffness
        self.shafts[name] = self.add(spring)

    def _build_input(self) -> Mass | None:
        """Returns the body that drives the gearbox, if anything does."""
        scenario = self.statics.scenario
        motor, coupling, gearbox = scenario.motor, scenario.coupling, scenario.gearbox
        geared = gearbox.moment if gearbox else 0.0
        last = None
        if motor is not None:
            inertia = motor.moment + (0.0 if coupling else geared)
            last = self.bodies["motor"] = self._turning("motor", inertia, "motor")
        if coupling is None:
            return self._turning("gearbox", geared, "coupling") if gearbox and not last else last
        wheel = self._turning("coupling", coupling.moment + geared, "coupling")
        self.bodies["coupling"] = wheel
        if last is not None and scenario.clutch is not None:
            last = self._build_clutch(last)
        if last is not None and coupling.stiffness is not None:
            self._link("coupling", last, wheel, coupling, 1.0)
        elif last is not None:
            self.shafts["coupling"] = self.add(Gear("coupling", last, wheel))
        return wheel

    def _build_gearbox(self, last: Mass, drum: Mass) -> None:
        statics, gearbox = self.statics, self.statics.scenario.gearbox
        ratio, efficiencies = statics.ratio, (statics.gear_efficiency, statics.reverse_efficiency)
        if gearbox is None or gearbox.stiffness is None:
            self.shafts["gearbox"] = self.add(Gear("gearbox", last, drum, ratio, *efficiencies))
            return
        if same_in_all_cases((efficiencies[0] < 1) | (efficiencies[1] < 1)):
            output = self._turning("gearbox output", 0.0, "drum")
            self.add(Gear("gear mesh", last, output, ratio, *efficiencies))
            last, ratio = output, 1.0
        self._link("gearbox", last, drum, gearbox, ratio)

    def _build_clutch(self, motor: Mass) -> Mass:
        clutch, steady = self.statics.scenario.clutch, abs(self.torques["coupling"])
        require(
            clutch.torque * clutch.static_ratio >= steady,
            "{clutch.torque} = {torque:N*m} cannot carry the steady {steady:N*m} before the stop; "
            "raise it",
            code="too-weak",
            torque=clutch.torque,
            steady=steady,
        )
        hub = self._turning("clutch", clutch.inertia, "coupling")
        signal = Signal(cut_time=clutch.release_time, rise_time=clutch.release_time)
        part = Contact("clutch", hub, signal, clutch.torque, clutch.static_ratio, driver=motor)
        part.drum_ratio = self.statics.drum_ratio("motor")
        self.shafts["clutch"] = self.add(part)
        return hub
