"""What goes wrong during a stop: lost power, failed brakes, broken shafts, jams and snags."""

from dataclasses import dataclass

from dynsim.model.chain import Chain, Part, Timing
from dynsim.scenario.brakes import Brake
from dynsim.scenario.cases import Number, require, smaller
from dynsim.scenario.schema import Scenario

JAM_TORQUE = 1e18  # more than any machine can bring to bear
_ON_POWER_LOSS = {"eddy-current": "releases", "hydrodynamic": "unaffected"}


def response_to_power_loss(brake: Brake) -> str:
    return brake.on_power_loss or _ON_POWER_LOSS.get(getattr(brake, "type", ""), "sets")


@dataclass
class Faults:
    """Adds a scenario's faults to the parts of its chain."""

    chain: Chain
    scenario: Scenario
    brakes: dict[str, Part]
    motor: Part | None  # None if its torque ends at time 0

    def add(self, shafts: dict[str, Part], drum: Part, hook: Part) -> None:
        for name, fault in self.scenario.faults.items():
            key = f"faults.{name}"
            if fault.type == "brake-failure":
                _cut(key, self.brakes[fault.brake], fault.time, fault.remaining)
            elif fault.shaft is not None:
                shafts[fault.shaft].fields["break_time"] = fault.time
            elif fault.type == "power-loss":
                self._lose_power(key, fault.time)
            else:
                body = drum if fault.type == "jammed-drum" else hook
                timing = Timing(fields={"scheduled": fault.time})
                jam = self.chain._contact(key, (body,), timing, full_torque=JAM_TORQUE)
                jam.fields.update(is_jam=True, is_brake=body is drum)
                jam.label = body.name

    def _lose_power(self, key: str, time: Number) -> None:
        if self.motor is not None:
            _cut(key, self.motor, time, 0.0)
        for name, brake in self.scenario.brakes.items():
            response = response_to_power_loss(brake)
            timing = self.brakes[name].timing
            assert timing is not None
            if response == "releases":
                _cut(key, self.brakes[name], time, 0.0)
            elif response == "sets":
                timing.fields["scheduled"] = smaller(timing.fields.get("scheduled", 0.0), time)


def _cut(key: str, part: Part, time: Number, remaining: Number) -> None:
    assert part.timing is not None
    fields = part.timing.fields
    require(
        "cut_time" not in fields, f"{key}: another fault already takes out {part.name}; keep one"
    )
    fields.update(cut_time=time, cut_factor=remaining)
