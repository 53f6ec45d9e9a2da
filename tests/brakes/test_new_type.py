"""A type of brake that is defined here alone works in every study."""

import math
from typing import ClassVar, Literal

import pytest
from helpers import case
from terminal import refusal, succeeds

import dynsim
from dynsim.brakes import Design, FrictionBrake, ThermalDefaults, option, quantity, register_brake
from dynsim.brakes.registry import BRAKE_TYPES


class ConeBrake(FrictionBrake):
    """A cone that is pressed along its axis."""

    source: ClassVar[str] = "Cone brake: the equilibrium of a wedge."

    type: Literal["cone"] = option("This type.")
    force: float = quantity("force", "Along the axis.")
    diameter: float = quantity("length", "Mean, of the lining.")
    width: float = quantity("length", "Of the lining, along its slope.")
    half_angle: float = quantity("angle", "Between the lining and the axis.", most=math.pi / 2)

    def design(self, key, running):
        radius = self.diameter / 2
        torque = self.friction * self.force / math.sin(self.half_angle) * radius
        design = Design.of_one_pad(torque, self.friction, radius)
        design.pad_area = design.rim_area = math.pi * self.diameter * self.width
        return design

    def thermal_defaults(self):
        return ThermalDefaults(lining_thickness=0.0031, rim_thickness=0.0097)


CONE = {"type": "cone", "shaft": "coupling", "friction": 0.4, "force": "3 kN"}
CONE |= {"diameter": "400 mm", "width": "50 mm", "half_angle": "30 deg"}
TORQUE = 480.0  # 0.4 x 3000 N / sin 30 deg x 0.2 m


@pytest.fixture
def crane():
    register_brake(ConeBrake)
    yield case("crane-rigid", {"brakes.service": CONE, "brakes.service.thermal": {}})
    BRAKE_TYPES.pop("cone", None)


def test_it_stops_a_hoist_as_its_torque_does_and_has_its_own_thermal_defaults(crane):
    summary = dynsim.simulate(crane).summary
    plain = dynsim.simulate(case("crane-rigid", {"brakes.service.torque": f"{TORQUE} N*m"})).summary
    assert summary.braking_time == pytest.approx(plain.braking_time, rel=1e-7)
    assert summary.brakes.service.peak_pressure == pytest.approx(6000 / (math.pi * 0.4 * 0.05))
    assert summary["derived.brakes.service.thermal.rim_thickness"] == 0.0097
    assert summary.brakes.service.peak_temperature > 300


def test_every_study_takes_it(crane):
    alone = dynsim.simulate(crane).summary
    assert dynsim.rate_brakes(crane).brakes.service.torque == pytest.approx(TORQUE)
    assert dynsim.compare(crane).lower.braking_time == pytest.approx(alone.braking_time)
    swept = dynsim.sweep(crane, {"brakes.service.force": "3; 4 kN"})
    assert swept["braking_time"][0] == pytest.approx(alone.braking_time)
    duty = dynsim.simulate_duty(crane.replace({"duty.operations": [{"action": "stop"}]}))
    assert duty.summary.longest_braking_time == pytest.approx(alone.braking_time)
    limited = crane.replace({"limits.brake_factor": 2.0, "limits.loads": "rated"})
    least = dynsim.size(limited, between=("2 kN", "3 kN")).ranges[0].low
    assert least == pytest.approx(3000 * 2.0 / alone.holding_margin, rel=1e-3)
    assert "half_angle" in succeeds("keys", "cone").out


def test_its_result_is_reported_and_saved_and_says_what_it_needs_to_open(crane, tmp_path):
    result, file = dynsim.simulate(crane), tmp_path / "cone.h5"
    dynsim.write_report(result, tmp_path / "cone.html")
    assert ConeBrake.source in (tmp_path / "cone.html").read_text(encoding="utf-8")
    result.save(file)
    assert dynsim.load_result(file).scenario == crane
    del BRAKE_TYPES["cone"]
    assert "the package that defines it" in refusal("show", file)


def test_a_type_must_name_its_source_and_thermal_defaults():
    class Careless(FrictionBrake):
        type: Literal["careless"] = option("This type.")

    with pytest.raises(TypeError, match="must define its own source"):
        register_brake(Careless)
