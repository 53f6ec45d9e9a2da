"""The lining is as hot as the rim that it rubs, and the rim is hottest under a pad."""

import math

import numpy as np
import pytest

import dynsim
from dynsim import formulas

ROOM = 293.15
RIM = formulas.thermal_effusivity(45, 7850, 470)
LINING = formulas.thermal_effusivity(0.58, 2290, 960)
NO_FLASH = {"spot_radius": "0 m", "cooling": "none"}


def hottest_point(result, name, area, arc, shaft):
    """Duhamel's integral for points round a thick disc, each heated while it is under the pad."""
    on = result[f"brakes/{name}/level"] > 0
    on &= result.time <= result.summary.final_stop_time
    time, angle = result.time[on], result[f"{shaft}/angle"][on]
    flux = np.abs(result[f"brakes/{name}/torque"] * result[f"{shaft}/speed"])[on] / area
    since = np.sqrt(np.maximum(time[:, None] - time, 0.0))
    weights = 2 / math.sqrt(math.pi) * (since[:, :-1] - since[:, 1:])
    places = np.linspace(0, math.tau, 360)
    is_under = (angle[1:, None] + places) % math.tau < arc
    return (weights @ (is_under * (flux[1:] + flux[:-1])[:, None] / 2)).max() / (RIM + LINING)


@pytest.mark.parametrize("direction", ["lower", "lift"])
def test_a_disc_that_turns_little_is_hot_under_its_pad(direction):
    changes = {"brakes.safety-1.thermal": NO_FLASH, "stop.direction": direction}
    result = dynsim.simulate(dynsim.load_scenario("grab-crane", changes))
    brake = result.summary.brakes["safety-1"]
    area = 2 * math.pi * (0.45**2 - 0.33**2) / 12
    rise = hottest_point(result, "safety-1", area, math.radians(30), "drum")
    assert rise > 50
    for key in ("peak_rim_temperature", "peak_surface_temperature", "peak_temperature"):
        assert brake[key] - ROOM == pytest.approx(rise, rel=0.05)


@pytest.mark.parametrize("speed", [120, 250, 710, 1400])
def test_the_peak_temperature_follows_the_hottest_point_however_often_the_disc_turns(speed):
    changes = {"brakes.service.thermal": NO_FLASH, "stop.motor_speed": f"{speed} rpm"}
    result = dynsim.simulate(
        dynsim.load_scenario("crane-disc", changes | {"solver.output_step": "0.5 ms"})
    )
    area = 2 * math.pi * (0.2**2 - 0.13**2) / 9
    rise = hottest_point(result, "service", area, math.radians(40), "coupling")
    assert 0.97 * rise < result.summary.brakes["service"].peak_temperature - ROOM < 1.25 * rise


def test_a_lining_is_never_cooler_than_its_rim_whatever_the_conductance_between_them():
    cycle = [{"action": "lower"}, {"action": "stop"}, {"action": "wait", "time": "6.5 s"}]
    hot = {"brakes.service.lining": "moulded", "duty": {"operations": cycle, "repeats": 150}}
    failures = []
    for conductance in (500, 5000):
        changes = {"brakes.service.thermal.contact_conductance": f"{conductance} W/(m^2*K)"}
        result = dynsim.simulate_duty(dynsim.load_scenario("crane-12t", hot | changes))
        pad, rim = (result[f"brakes/service/peak_{key}temperature"] for key in ("", "rim_"))
        assert (pad >= rim).all()
        assert result.summary.brakes["service"].peak_rim_temperature == rim.max()
        failures.append(result.summary.first_failure.stop)
    assert failures[0] <= failures[1] <= 132
