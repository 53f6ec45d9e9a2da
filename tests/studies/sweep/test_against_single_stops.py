"""A sweep builds its cases as arrays and steps them in one record; a single stop does neither."""

import math

import numpy as np
import pytest
from helpers import case

import dynsim
from dynsim import casewise
from dynsim.sections.fields import walk
from dynsim.studies.cautions import cautions
from dynsim.studies.sweep.sweeping import sweep


def service(**keys):
    return {"brakes.service": {"shaft": "coupling", **keys}}


LAW = {
    "speed_scale": "5 m/s",
    "high_speed_factor": 0.9,
    "pressure_scale": "1 MPa",
    "high_pressure_factor": 0.9,
    "fade_start": "21 degC",
    "fade_end": "300 degC",
    "fade_factor": 0.7,
}
DISC = {"type": "disc", "outer_radius": "200 mm", "inner_radius": "120 mm", "pairs": 2}
DISC |= {"force": "5 kN", "friction": 0.35}
CRANK = {"type": "enveloping", "diameter": "160 mm", "eccentricity": "2 mm", "friction": 0.3}
CRANK |= {"crank_torque": "80 N*m"}
ROPE = {"reeving": 2, "construction": "6x19-steel", "diameter": "20 mm", "length": "30 m"}
ARMS = {"force_arm": "0.4 m", "normal_arm": "0.2 m", "friction_arm": "0.05 m"}

# Name: reference scenario, overrides, and the beginning of the keys to vary.
MACHINES = {
    "rigid": ("crane-rigid", {"brakes.service.rise_time": "0.1 s"}, ""),
    "elastic": (
        "crane-elastic",
        {"gearbox.efficiency": 0.9, "gearbox.backlash": "0.1 deg", "rope.sheave_factor": 1.02},
        "",
    ),
    "lifting": ("crane-elastic", {"stop.direction": "lift", "stop.settle_time": "0.1 s"}, ""),
    "shoe": ("crane-shoe", {"brakes.service.lever": ARMS}, "brakes"),
    "hot shoe": (
        "crane-shoe",
        {"brakes.service.thermal": {"cooling": "water"}, "brakes.service.friction_law": LAW},
        "brakes",
    ),
    "disc": ("crane-rigid", service(**DISC, pad_angle="60 deg", time_constant="30 ms"), "brakes"),
    "round pad": ("crane-rigid", service(**DISC, pad_shape="round"), "brakes"),
    "worn disc": (
        "crane-rigid",
        service(**DISC, pad_angle="60 deg", theory="uneven-wear", wear_ratio=1.5),
        "brakes",
    ),
    "offset disc": (
        "crane-rigid",
        service(**DISC, pad_angle="60 deg", theory="uneven-wear", force_offset="2 mm"),
        "brakes",
    ),
    "enveloping": ("crane-rigid", service(**CRANK, contact_angle="90 deg"), "brakes"),
    "measured enveloping": ("crane-rigid", service(**CRANK, efficiency=6), "brakes"),
    "band": (
        "drawworks-band",
        {
            "brakes.main.lever": {"force_arm": "1 m", "slack_arm": "1 m", "tight_arm": "20 mm"},
            "brakes.main.pad_thickness": "30 mm",
        },
        "",
    ),
    "bare band": ("drawworks-band", {"brakes.main.pads_on": "rim"}, "brakes"),
    "lined band": (
        "drawworks-band",
        {"brakes.main.lining": "retinax-fk24a", "brakes.main.pads": 4},
        "brakes",
    ),
    "elastic band": (
        "drawworks-band",
        {
            "brakes.main.contact": "elastic",
            "brakes.main.pads": 3,
            "brakes.main.delay": "0 s",
            "brakes.main.rise_time": "1 ms",
            "brakes.main.clearance": "0.05 mm",
            "brakes.main.thickness_scatter": "0.01 mm",
            "brakes.main.rim": {"runout": "0.1 mm"},
            "brakes.main.elastic": {},
            "stop.time_limit": "20 ms",
        },
        "brakes",
    ),
    "two stages and auxiliaries": (
        "crane-rigid",
        {
            "brakes.service.rise_time": "0.1 s",
            "brakes.service.first_stage": 0.7,
            "brakes.service.second_stage_delay": "0.2 s",
            "brakes.eddy": {
                "type": "eddy-current",
                "shaft": "motor",
                "torque": "100 N*m",
                "critical_speed": "500 rpm",
                "heat_capacity": "1 kJ/K",
            },
            "brakes.water": {
                "type": "hydrodynamic",
                "shaft": "drum",
                "torque": "2 kN*m",
                "rated_speed": "14 rpm",
            },
        },
        "brakes",
    ),
    "regulated": (
        "crane-rigid",
        {"brakes.service.deceleration": "0.2 m/s^2", "brakes.service.rise_time": "0.1 s"},
        "brakes",
    ),
    "catalogue rope on layers": (
        "crane-rigid",
        {
            "rope": {**ROPE, "total_length": "130 m"},
            "drum.width": "0.6 m",
            "drum.layers": 3,
            "structure": {"type": "girder", "mass": "5 t", "stiffness": "8 MN/m"},
        },
        ("rope", "drum", "structure", "load"),
    ),
    "incline": (
        "crane-rigid",
        {
            "rope": {**ROPE, "resistance": 0.1, "masses": 2},
            "load.incline": "30 deg",
            "load.rolling_resistance": 0.02,
            "load.room_below": "10 m",
            "counterweight": {"mass": "4 t", "rope_length": "40 m"},
        },
        ("rope", "load", "counterweight", "gravity"),
    ),
    "string": (
        "drawworks-band",
        {
            "load.mass": "20 t",
            "rope.stiffness": "20 MN/m",
            "string": {
                "length": "2 km",
                "mass_per_metre": "30 kg/m",
                "axial_stiffness": "700 MN",
                "end_mass": "20 t",
                "masses": 3,
            },
        },
        ("string", "load"),
    ),
    "late motor and clutch": (
        "crane-rigid",
        {
            "motor.drop_out": "50 ms",
            "motor.ramp_time": "50 ms",
            "clutch": {"torque": "300 N*m", "release_time": "0.2 s"},
        },
        ("motor", "clutch"),
    ),
    "faults": (
        "crane-elastic",
        {
            "faults.shaft": {"type": "broken-shaft", "shaft": "gearbox", "time": "50 ms"},
            "faults.weak": {"type": "brake-failure", "brake": "service", "remaining": 0.5},
            "faults.power": {"type": "power-loss", "time": "0.3 s"},
            "brakes.safety": {
                "type": "torque",
                "shaft": "drum",
                "torque": "30 kN*m",
                "trigger": {"overspeed": "0.3 m/s", "position": "-0.1 m", "rope_force": "1 MN"},
            },
        },
        ("faults", "brakes.safety"),
    ),
    "jam": (
        "crane-elastic",
        {"faults.jam": {"type": "jammed-drum", "time": "50 ms"}, "stop.settle_time": "0.2 s"},
        ("faults", "load"),
    ),
}


def assert_same(result, place, single, note=""):
    """Rounding may differ, and with it the steps; so the two agree to the solver's tolerance."""
    summary = single.summary.flat()
    assert result["outcome"][place] == summary["outcome"], note
    for name in result.summary.statistics.flat():
        figure, _, last = name.rpartition(".")
        if last != "min" or figure.startswith("energy"):
            continue
        swept, alone = result[figure][place], summary.get(figure)
        if alone is None:
            assert not math.isfinite(swept), (note, figure)
        else:
            assert swept == pytest.approx(alone, rel=1e-5, abs=1e-9), (note, figure)


@pytest.mark.parametrize("machine", MACHINES)
def test_every_number_varies_as_in_single_stops(machine, monkeypatch):
    name, overrides, beginnings = MACHINES[machine]
    scenario = case(name, {"stop.settle_time": "0 s", **overrides})
    bisected = []
    halve = np.array_split
    monkeypatch.setattr(casewise, "_halves", lambda rows: bisected.append(rows) or halve(rows, 2))
    compared = 0
    for key, value, spec in walk(scenario):
        if spec is None or spec.form in ("list", "table") or not key.startswith(beginnings):
            continue
        others = [value + 1] if spec.form == "count" else [value * 1.02 or 1e-3, value * 0.98]
        other = next((each for each in others if spec.allows(each)), None)
        if other is None:
            continue
        # The changed case comes second, so that it shows what the first left in the record.
        values = [spec.written(value), spec.written(other)]
        result = sweep(scenario, {key: values}, figures=["*"], workers=1)
        try:
            single = dynsim.simulate(dynsim.load_scenario(scenario, {key: values[1]}))
        except dynsim.InputError:
            assert result["outcome"][1] == "invalid", key
            continue
        assert_same(result, 1, single, key)
        assert not bisected, f"{key} cannot be built as an array"
        compared += 1
    assert compared >= 2


def test_choices_counts_tables_and_left_out_keys_vary_as_in_single_stops():
    scenario = case("crane-shoe", {"stop.settle_time": "0 s"})
    vary = {
        "stop.direction": ["lower", "lift"],
        "brakes.service.lining": [None, "woven"],
        "brakes.service.shoes": [2, 3],
        "brakes.service.level_table": [[["0 s", 0.5], ["0.1 s", 1]], [["0 s", 1]]],
        "load.mass": ["8 t", "10 t"],
    }
    result = sweep(scenario, vary, figures=["*"])
    for place, choices in enumerate(np.ndindex(2, 2, 2, 2, 2)):
        settings = {key: vary[key][choice] for key, choice in zip(vary, choices, strict=True)}
        settings = {key: value for key, value in settings.items() if value is not None}
        assert_same(result, place, dynsim.simulate(dynsim.load_scenario(scenario, settings)))
    assert np.isnan(result["brakes.service.peak_temperature"]).sum() == 16


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("coupling.stiffness", ["20 kN*m/rad", "1e13 N*m/rad", "30 kN*m/rad"]),
        ("solver.method", ["auto", "RK45", "LSODA"]),
    ],
)
def test_cases_that_need_a_stock_method_are_run_alone(key, values):
    scenario = case("crane-elastic", {"stop.settle_time": "0 s"})
    if key == "coupling.stiffness":
        scenario = dynsim.load_scenario(scenario, {"coupling.damping": "1e6 N*m*s/rad"})
    result = sweep(scenario, {key: values})
    singles = [dynsim.simulate(dynsim.load_scenario(scenario, {key: each})) for each in values]
    assert singles[1].summary.method != "compiled"
    for place, single in enumerate(singles):
        assert_same(result, place, single)


SPEEDS = [["0 m/s", 1], ["12 m/s", 0.9]]
FAST_LIFT = {"stop.direction": "lift", "stop.motor_speed": "9000 rpm"}
WARNED = {
    "rope-pushes": ("crane-rigid", {"stop.direction": "lift"}, "torque", "373 N*m; 30 kN*m"),
    "slack-rope": ("crane-elastic", FAST_LIFT, "torque", "450; 5000 N*m"),
    "slides-again": ("crane-elastic", {"stop.direction": "lift"}, "torque", "5000; 450 N*m"),
    "stiff": ("crane-elastic", {}, "coupling.stiffness", "2e4; 1e13 N*m/rad"),
    "motor-on": ("crane-elastic", {}, "motor.drop_out", "0; 100 s"),
    "short-settling": ("crane-elastic", {"limits.dynamic_factor": 2}, "stop.settle_time", "3; 0 s"),
    "pressure": ("crane-shoe", {}, "pressure_limit", "1; 0.1 MPa"),
    "temperature": (
        "crane-shoe",
        {"brakes.service.thermal": {}},
        "temperature_limit",
        "900; 294 K",
    ),
    "sliding-speed": ("crane-shoe", {}, "speed_limit", "20; 5 m/s"),
    "beyond-table": (
        "crane-shoe",
        {"brakes.service.friction_law.speed_table": SPEEDS},
        "stop.motor_speed",
        "710; 900 rpm",
    ),
    "ignored-keys": ("drawworks-band", {}, "brakes.main.thickness_scatter", "0; 1 mm"),
    "rigid-jam": (
        "crane-rigid",
        {"rope.stiffness": "4 MN/m", "faults.jam": {"type": "jammed-drum"}},
        "gearbox.stiffness",
        "10 MN*m/rad; none",
    ),
}


@pytest.mark.parametrize("word", WARNED)
def test_a_case_has_the_warnings_of_its_single_stop(word):
    name, overrides, key, values = WARNED[word]
    key, scenario = key if "." in key else f"brakes.service.{key}", case(name, overrides)
    result = sweep(scenario, {key: values})
    assert [word in words.split() for words in result["warnings"]] == [False, True]
    for value, words in zip(result[key], result["warnings"], strict=True):
        unit = result.series[key].units
        written = value if isinstance(value, str) or unit == "1" else f"{float(value)!r} {unit}"
        single = dynsim.load_scenario(scenario, {} if value == "none" else {key: written})
        of_the_stop = set(dynsim.simulate(single).summary.warnings) - set(cautions(single))
        assert len(words.split()) == len(of_the_stop)
