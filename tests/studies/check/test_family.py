"""A sizing's checks share their work, and each still finds what it would find alone."""

import math
import random

import pytest
from adversary.machines import SOUND, hoist
from sizes import sample

import dynsim
from dynsim.output.check import CheckRow
from dynsim.scenario.given import given_keys
from dynsim.sections.fields import Spec
from dynsim.studies import cores
from dynsim.studies.check import search
from dynsim.studies.check.family import CheckFamily
from dynsim.studies.check.judging import Checker
from dynsim.studies.range_search import RangeSearch
from dynsim.studies.variables import variables

BUNDLED = ("crane-inverter", "grab-crane", "lift-safety", "koepe-winder", "drawworks-crown-saver")
RANDOM = [hoist(seed) for seed in range(SOUND, SOUND + 20)]


def numeric_keys(scenario):
    for key in given_keys(scenario.as_given()):
        try:
            (variable,) = variables(scenario, key)
        except dynsim.InputError:
            continue
        if variable.value and variable.spec.form == "quantity":
            yield variable


def family_of(scenario, variable):
    family = CheckFamily(scenario, [variable], (), Checker(scenario, is_thorough=False))
    family.quick(variable.value)
    return family


def assert_as_alone(scenario, variable):
    family, values = family_of(scenario, variable), [x * variable.value for x in (0.9, 0.97, 1.04)]
    family.run_ahead(values, False)
    for value in values[::2]:
        try:
            alone = Checker(family.machine(value), is_thorough=False)
        except dynsim.InputError:
            continue
        for own, other in zip(family.quick(value).trials, alone.trials, strict=True):
            assert (own.outcome, own.doubt) == (other.outcome, other.doubt), variable.key
            wanted = pytest.approx(other.figures, rel=1e-3, abs=1e-4, nan_ok=True)
            assert own.repeats or other.repeats or own.figures == wanted, variable.key


@pytest.mark.parametrize("source", sample(["lift", "crane-inverter"], [*BUNDLED, *RANDOM]))
def test_stops_that_are_run_ahead_are_those_of_each_value_alone(source):
    scenario = dynsim.load_scenario(source)
    for variable in random.Random(0).sample(list(numeric_keys(scenario)), 5):
        assert_as_alone(scenario, variable)


def test_a_fault_has_each_value_s_own_time():
    fault = {"faults.power.type": "power-loss", "faults.power.time": "0.2 s"}
    scenario = dynsim.load_scenario("crane-inverter", fault)
    assert_as_alone(scenario, *variables(scenario, "faults.power.time"))


def test_a_quick_check_runs_no_stop_again(monkeypatch):
    scenario = dynsim.load_scenario("crane-12t")
    family = family_of(scenario, *variables(scenario, "brakes.service.torque"))
    family.run_ahead([400.0, 500.0], False)
    asked = []
    monkeypatch.setattr(search, "run_together", lambda *given: asked.extend(given[2]) or {})
    assert family.quick(500.0).trials
    assert not asked


def test_no_sizing_depends_on_the_number_of_cores(monkeypatch):
    found = []
    for count in (1, 3):
        monkeypatch.setattr(cores, "core_count", lambda count=count: count)
        sizing = dynsim.size(
            dynsim.load_scenario("crane-12t", {"limits.peak_deceleration": "3 m/s^2"})
        )
        found.append(repr((sizing.ranges, sizing.margins)))
    assert found[0] == found[1]


def searched(whole, guided=None, allowance=0.0):
    """The quick check has a margin of 1 throughout. Returns the ranges and the whole checks."""
    wholes = []

    def rows(margin, allowance=0.0):
        status = "pass" if margin >= 0 else "fail"
        bounded = {"value": 1 - margin, "limit": 1.0, "margin": margin, "allowance": allowance}
        return [CheckRow("Stop time", "braking_time", status, figure="final_stop_time", **bounded)]

    def rows_at(value, is_thorough):
        wholes.extend([value] * is_thorough)
        return rows(whole(value) - allowance, allowance) if is_thorough else rows(1.0)

    found = RangeSearch(
        *(rows_at, Spec("quantity", ("time",)), None, lambda: True),
        guided_at=lambda value: rows(guided(value)) if guided else [],
    )
    found.scan(1.0, 10.0)
    return [(each.low, each.high) for each in found.ranges()], len(wholes)


def test_the_governing_stops_spare_whole_checks():
    assert searched(lambda _: 0.3)[1] > 40
    assert searched(lambda _: 0.3, lambda _: 0.31) == ([(1.0, 10.0)], 5)


@pytest.mark.parametrize("blind", [0.0, 0.1])
def test_a_gap_that_the_quick_check_misses_is_still_found(blind):
    def whole(value):
        return 0.3 - 0.35 * math.exp(-(((value - 4.2) / 0.4) ** 2))

    (_, low), (high, _) = searched(whole, lambda value: whole(value) + blind)[0]
    half = 0.4 * math.log(0.35 / 0.3) ** 0.5
    assert (low, high) == pytest.approx((4.2 - half, 4.2 + half), abs=1.1e-3)


def test_an_allowance_leaves_values_in_doubt_only_as_far_as_it_reaches():
    assert searched(lambda _: 0.99, allowance=0.5) == ([(1.0, 10.0)], 5)
    assert searched(lambda _: 0.75, allowance=0.5)[1] > 40
