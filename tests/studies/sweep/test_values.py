"""Ranges, lists, tolerances and distributions, as users write them."""

import math

import numpy as np
import pytest
from helpers import case
from scipy import stats

import dynsim
from dynsim import InputError
from dynsim.studies.sweep.plan import make_plan

FRICTION = "brakes.service.friction"


def plan(vary, samples=None, seed=0, paired=False):
    return make_plan(case("crane-shoe"), vary, samples, seed, paired)


@pytest.mark.parametrize(
    ("key", "given", "expected"),
    [
        ("load.mass", "5 t:12.5 t:4", [5e3, 7.5e3, 1e4, 12.5e3]),
        ("load.mass", "12,5:5 т:2", [12.5e3, 5e3]),
        ("load.mass", "100 kg : 10 t : 3 : log", [1e2, 1e3, 1e4]),
        ("load.mass", "5 t,8 t", [5e3, 8e3]),
        ("load.mass", "5; 7,5; 10 t", [5e3, 7.5e3, 1e4]),
        ("load.mass", "7,5 t, 800 kg", [7.5e3, 800]),
        ("load.mass", "5 t", [5e3]),
        ("load.mass", ["5 t", "8 t"], [5e3, 8e3]),
        ("load.mass", (np.array([5, 8]), "t"), [5e3, 8e3]),
        ("load.mass", ([5, 8], "t"), [5e3, 8e3]),
        ("load.mass", ("5 t", "8 t"), [5e3, 8e3]),
        (FRICTION, "0.3,0.35,0.4", [0.3, 0.35, 0.4]),
        (FRICTION, "0.5,1", [0.5, 1]),
        (FRICTION, "0,3, 0,35", [0.3, 0.35]),
        (FRICTION, "0.3; 35 %", [0.3, 0.35]),
        (FRICTION, np.array([0.3, 0.4]), [0.3, 0.4]),
        ("brakes.service.shoes", "1,2,4", [1, 2, 4]),
        ("brakes.service.shoes", range(1, 4), [1, 2, 3]),
        ("brakes.service.temperature", "20:120 degC:2", [293.15, 393.15]),
        ("brakes.service.thermal.rim_thickness", "5; 10 mm", [0.005, 0.01]),
    ],
)
def test_values_are_read_as_meant(key, given, expected):
    assert plan({key: given}).columns[key] == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("key", "given", "words"),
    [
        ("load.mas", "1 t; 2 t", "did you mean mass"),
        ("load", "1 t; 2 t", "is a section"),
        ("load.mass.x", "1; 2", "not a section"),
        ("brakes.servise.force", "1; 2 kN", "did you mean service"),
        ("name", "a; b", "does not affect a stop"),
        ("load.mass", "5:12:10", "unit is missing"),
        ("load.mass", [5, 8], "unit is missing"),
        ("load.mass", np.array([5.0, 8.0]), "unit is missing"),
        ("load.mass", stats.norm(5, 1), "unit is missing"),
        ("load.mass", ([5, math.nan], "t"), "finite"),
        ("load.mass", "5 t:0.5 t:12 t", "FIRST:LAST:POINTS"),
        ("load.mass", "5 t:12 t:0.5", "FIRST:LAST:POINTS"),
        ("load.mass", "5 t:12 t", "FIRST:LAST:POINTS"),
        ("load.mass", "5 t:12 t:1", "from 2 to"),
        ("load.mass", "5 t:12 t:1e12", "from 2 to"),
        ("load.mass", "0 t:12 t:5:log", "above zero"),
        ("load.mass", "5,10 t", "semicolons"),
        ("load.mass", "100,200,300 kg", "semicolons"),
        ("load.mass", "1,250.5 kg", "semicolons"),
        (FRICTION, "normal(0,35,0,02)", "semicolons"),
        ("load.mass", "5 t;; 8 t", "empty"),
        ("load.mass", [], "empty"),
        ("load.mass", 5, "give text"),
        ("load.mass", "-5; -8 t", "no value is in range"),
        ("load.mass", "normal(5 t)", "MEAN, DEVIATION"),
        ("load.mass", "norml(5 t, 1 t)", "did you mean normal"),
        ("load.mass", "uniform(8 t, 5 t)", "must rise"),
        ("brakes.service.delay", "±10 %", "above zero"),
        ("rope.stiffness", "±10 %", "gives no value for this key"),
        ("brakes.service.temperature", "±10 %", "percentage of a temperature"),
        ("gearbox.efficiency", "85 % ± 2 %", "two meanings"),
        ("brakes.service.shoes", "1:4:3", "2.5 is not a whole number"),
        ("brakes.service.shoes", "2 ± 1", "list its values"),
        ("stop.direction", "lower; left", "lower, lift"),
    ],
)
def test_bad_values_are_refused_by_key_with_a_remedy(key, given, words):
    with pytest.raises(InputError, match=words) as refusal:
        plan({key: given})
    assert key.partition(".")[0] in str(refusal.value)


@pytest.mark.parametrize(
    ("key", "given", "mean", "deviation"),
    [
        ("load.mass", "±12 %", 12500, 1500 / math.sqrt(3)),
        ("load.mass", "10 +/- 1 t", 1e4, 1000 / math.sqrt(3)),
        ("load.mass", "uniform(4,10 t)", 7000, 3000 / math.sqrt(3)),
        ("load.mass", "normal(10 t, 5 %)", 1e4, 500),
        ("load.mass", "normal(10; 1; 10; 30 t)", 1e4 + 1e3 * math.sqrt(2 / math.pi), 602.81),
        ("load.mass", "lognormal(10 t, 3 t)", 1e4, 3000),
        ("load.mass", "triangular(3 t, 3 t, 9 t)", 5000, 6000 / math.sqrt(18)),
        ("load.mass", (stats.gamma(9), "t"), 9000, 3000),
        (FRICTION, "normal(0.35,0.02)", 0.35, 0.02),
        ("brakes.service.temperature", "normal(100 degC, 10 degC)", 373.15, 10),
    ],
)
def test_samples_have_the_mean_and_deviation_asked_for(key, given, mean, deviation):
    values = plan({key: given}, samples=8192).columns[key]
    assert values.mean() == pytest.approx(mean, rel=2e-4)
    assert values.std() == pytest.approx(deviation, rel=3e-3)


def test_a_seed_fixes_the_samples_and_more_of_them_begin_alike():
    vary = {"load.mass": "±10 %", FRICTION: "±10 %"}
    few, many, other = (plan(vary, *each).columns for each in ((100, 1), (1000, 1), (100, 2)))
    assert np.array_equal(few[FRICTION], many[FRICTION][:100])
    assert not np.isin(few[FRICTION], other[FRICTION]).any()
    assert abs(np.corrcoef(many["load.mass"], many[FRICTION])[0, 1]) < 0.02


def test_the_first_key_changes_slowest_and_each_point_gets_the_same_samples():
    columns = plan({"load.mass": "1; 2 t", FRICTION: "±5 %", "rope.reeving": "1;2;3"}, 4).columns
    assert columns["load.mass"].tolist() == [1e3] * 12 + [2e3] * 12
    assert columns["rope.reeving"].tolist() == ([1] * 4 + [2] * 4 + [3] * 4) * 2
    assert (columns[FRICTION].reshape(6, 4) == columns[FRICTION][:4]).all()


def test_paired_lists_are_walked_together():
    columns = plan({"load.mass": "1; 2 t", FRICTION: "0.3; 0.4"}, paired=True).columns
    assert list(zip(*columns.values(), strict=True)) == [(1e3, 0.3), (2e3, 0.4)]
    with pytest.raises(InputError, match="the same length"):
        plan({"load.mass": "1; 2 t", FRICTION: "0.3; 0.4; 0.5"}, paired=True)


def test_too_many_cases_and_idle_samples_are_refused():
    with pytest.raises(InputError, match=r"100000000 cases, and the limit"):
        plan({"load.mass": "1:2 t:10000", FRICTION: "0.3:0.4:10000"})
    with pytest.raises(InputError, match="only for a tolerance"):
        plan({"load.mass": "1; 2 t"}, samples=10)


def test_both_of_scipys_kinds_of_distribution_draw_the_same_cases():
    old, new = (
        dynsim.sweep("crane-12t", {"load.mass": (each, "t")}, samples=5)["load.mass"]
        for each in (stats.norm(10, 0.5), stats.Normal(mu=10, sigma=0.5))
    )
    assert new == pytest.approx(old)
