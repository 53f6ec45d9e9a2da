"""Values as people write them, slips that are warned of, and all errors in one run."""

import math

import pytest
from helpers import case
from terminal import refusal, succeeds

import dynsim
from dynsim.notices import Audience, worded
from dynsim.output.upgrading import with_notices
from dynsim.scenario.completion import completed
from dynsim.scenario.dotted_keys import look_up
from dynsim.scenario.loading import bundled_scenarios
from dynsim.studies.cautions import cautions

G, LB, FT, RPM = 9.80665, 0.45359237, 0.3048, math.pi / 30
TORQUE = "brakes.service.torque"


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        *((TORQUE, text, 105 * LB * G * FT) for text in ("105 lb-ft", "105 ft-lbs", "1260 lb-in")),
        *((TORQUE, text, 4.21 * G) for text in ("4.21 KgM", "4,21 кгм", "421 kg.cm")),
        ("rope.breaking_force", "9571kg", 9571 * G),
        ("rope.breaking_force", "300,000 lbf", 3e5 * LB * G),
        ("load.mass", "347kN", 347e3 / G),
        ("load.mass", "5 тс", 5000),
        ("load.mass", "5 short ton", 1e4 * LB),
        ("load.mass", "2 long tons", 4480 * LB),
        ("load.mass", "10,000 lb", 1e4 * LB),
        ("load.mass", "12.500 kg", 12.5),
        *(
            ("stop.motor_speed", text, 1750 * RPM)
            for text in ("1,750 rpm", "1750 r.p.m.", "1750 U/min")
        ),
        ("stop.hook_speed", "8 mpm", 8 / 60),
        ("stop.hook_speed", "30 feet per minute", FT / 2),
        *(("gearbox.ratio", text, 31.5) for text in ("31.5:1", "i=31,5", "1/31.5", "1 : 31.5")),
        *(("rope.reeving", text, 2) for text in ("2:1", "2/1", "4/2")),
        *(("rope.diameter", text, 0.03175) for text in ("1 1/4 in", '1-1/4"', "1¼ in")),
        ("drum.diameter", "2 ft 6 in", 2.5 * FT),
    ],
)
def test_what_the_key_makes_unambiguous_is_read(key, text, value):
    assert look_up(case("crane-rigid", {key: text}), key)[0] == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("text", ["30 PS", "30 л.с.", "30 к.с."])
def test_a_metric_horsepower_is_not_the_english_one(text):
    motor = case("jobs/nameplate", {"motor.rated_power": text}).motor
    assert motor.rated_power == pytest.approx(30 * 735.49875)


def test_up_and_down_are_directions():
    found = [
        case("crane-rigid", {"stop.direction": word}).stop.direction for word in ("Up", "down")
    ]
    assert found == ["lift", "lower"]


def test_falls_over_rope_ends_give_both_keys():
    rope = case("crane-rigid", {"rope": {"reeving": "8/2"}}).rope
    assert (rope.reeving, rope.falls) == (4, 8)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("load.mass", "10,000 kg", "comma is ambiguous"),
        ("stop.drum_speed", "1,750 rpm", "comma is ambiguous"),
        ("gearbox.ratio", "1,750", "comma is ambiguous"),
        ("load.mass", "5 tons", "short ton"),
        ("motor.inertia", "3 kgf*m^2", "gd2"),
        ("motor.gd2", "3 lb*ft^2", "wk2"),
        ("gearbox.efficiency", "1/30", "one decimal number"),
        ("rope.diameter", "11/4 in", "put a space"),
        ("brakes.service.trigger.overspeed", "100 %", "200 %"),
    ],
)
def test_what_has_two_meanings_stays_refused(key, text, words):
    with pytest.raises(dynsim.InputError, match=words):
        case("crane-rigid", {key: text})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"load.mass": "12.500 kg"}, 'write "12500 kg"'),
        ({"stop.motor_speed": "1.450 1/min"}, 'write "1450 1/min"'),
        ({TORQUE: "1.600 Nm"}, 'write "1600 Nm"'),
        ({TORQUE: "373 kN*m"}, "times the torque of the load"),
        ({"motor.rated_speed": "1450 rpm"}, "its rated speed is 1450 rpm"),
        ({"motor.rated_speed": "710 rpm", "motor.rated_power": "2.2 kW"}, "is rated at 2.2 kW"),
        ({"rope": {"falls": 4}}, "no rope.reeving"),
        ({"rope.breaking_force": "2 kN"}, "above rope.breaking_force"),
        ({"brakes.service.delay": "150 s"}, "whether ms were meant"),
    ],
    ids=str,
)
def test_a_likely_slip_is_warned_of(changes, words):
    scenario = case("crane-rigid", changes)
    assert words in " ".join(dynsim.simulate(scenario).summary.warnings)
    assert words in " ".join(dynsim.rate_brakes(scenario).warnings)
    assert words in dynsim.check(scenario).headline


@pytest.mark.parametrize("name", bundled_scenarios())
def test_no_bundled_machine_is_doubted(name):
    assert cautions(dynsim.load_scenario(name, {"gravity": "9.810 m/s^2"})) == []


FAULTY = """name = "Winch"
[drum]
diameter = 400 mm
inertia = "12 kg"
layer = 2

[load]
mas = "2 t"

[brakes.main]
type = "disc"
pairs = 2
medium_radius = "0.3 m"
outer_radius = "0.4 m"
inner_radius = "0.2 m"
force = "9 kN"
friction = -1

[stop]
hook_speed = "30 m/min"
"""


def test_all_errors_of_a_file_come_in_one_run_with_their_lines(tmp_path):
    (tmp_path / "a.toml").write_text(FAULTY, encoding="utf-8")
    first, *rows = refusal("run", str(tmp_path / "a.toml")).splitlines()
    assert first.endswith("a.toml has 7 errors:")
    expected = {
        3: "in quotes",
        4: "moment of inertia",
        5: "needs rope.diameter",
        8: "did you mean mass?",
        13: "use one of",
        17: "above 0",
        19: "stop.direction is missing",
    }
    for row, (line, words) in zip(rows, expected.items(), strict=True):
        assert row.startswith(f"  line {line}: ")
        assert words in row


@pytest.mark.parametrize("key", ["rope.mass", "brakes.service.modell_no", "limits.max_rope_force"])
def test_no_hint_names_a_key_with_another_meaning(key):
    message = refusal("run", "crane-12t", "--set", f"{key}=200 kg")
    assert "did you mean" not in message
    assert "belongs" not in message


def test_a_torque_brake_is_not_asked_for_a_width_that_it_would_refuse():
    keys = {"lining": "woven", "diameter": "0.3 m", "thermal": {"enabled": False}}
    checks = dynsim.check(case("crane-rigid", {f"brakes.service.{k}": v for k, v in keys.items()}))
    (note,) = (row.note for row in checks.rows if row.measure == "peak_pressure")
    assert "thermal.lining_area" in note


def test_warnings_follow_the_units_but_a_users_own_words_do_not():
    out = succeeds(
        "run", "drawworks-trip", "--set", "brakes.main.speed_limit=10 m/s", "--units", "oilfield"
    )
    assert "limit of 1969 ft/min" in out.out
    text = 'a = "12 m" at 100 °C, from 3 to 6 m of 6x19 m, 1 m/s²'
    expected = 'a = "12 m" at 212 °F, from 9.843 ft to 19.69 ft of 6x19 m, 3.281 ft/s²'
    assert worded(with_notices(text), Audience("oilfield")) == expected


def test_the_default_output_is_short_and_says_where_each_figure_is_measured():
    brief, whole = (succeeds("run", "deep-hoist", *more).out for more in ((), ("--verbose",)))
    for word in ("bondarenko", "Energy residual", "Impulse", "Events"):
        assert (word in brief, word in whole) == (False, True)
    for words in ("of the hook", "in all falls", "in the most loaded line", "Peak rope stress"):
        assert words in brief
    jam = succeeds("run", "deep-hoist", "--set", "faults.a.type=jammed-drum", "--verbose").out
    assert "section" not in jam


@pytest.mark.parametrize(("overspeed", "trips_at"), [("1.1 m/s", 1.1), ("3 m/s", 1.5)])
def test_the_lower_of_two_overspeeds_trips(overspeed, trips_at):
    trigger = {"overspeed": overspeed, "overspeed_ratio": 1.5}
    hoist = {
        "drum": {"inertia": "10 kg*m^2", "diameter": "0.5 m"},
        "load": {"mass": "1 t"},
        "brakes": {"main": {"type": "torque", "torque": "5 kN*m", "trigger": trigger}},
        "stop": {"direction": "lower", "hook_speed": "1 m/s"},
    }
    assert completed(dynsim.load_scenario(hoist)).brakes["main"].trigger.overspeed == trips_at
