"""Stops that are run together are the stops that would be run alone, on any number of cores."""

import math
import threading

import numpy as np
import pytest
from adversary.machines import SOUND, hoist
from sizes import sample

import dynsim
from dynsim.studies import cores
from dynsim.studies.check import search, together
from dynsim.studies.check.judging import Checker
from dynsim.watching import watching

BUNDLED = ("deep-hoist", "koepe-winder", "drawworks-trip", "drawworks-crown-saver", "lift-safety")
RANDOM = [hoist(seed) for seed in range(SOUND, SOUND + 40)]


def said(trial):
    """Of a stop that is lost, a check shows no warning."""
    return [str(each) for each in trial.notices if each.code != "duty" and not trial.is_lost]


@pytest.mark.parametrize(
    "source", sample(["crane-inverter", "lift", RANDOM[0]], [*BUNDLED, *RANDOM[1:]])
)
def test_a_stop_that_is_built_with_others_is_the_stop_built_alone(source, monkeypatch):
    asked = {}

    def run(scenario, travel, cases):
        found = together.run_together(scenario, travel, cases)
        asked.update(found)
        return found

    monkeypatch.setattr(search, "run_together", run)
    monkeypatch.setattr(search, "MOST_COST", 0.3)
    checker = Checker(dynsim.load_scenario(source))
    for case in list(asked)[:: math.ceil(len(asked) / 30)]:
        trial = asked[case]
        alone = together.run_together(checker.scenario, checker.stops.travel, [case])[case]
        assert (trial.case, trial.outcome, trial.doubt) == (alone.case, alone.outcome, alone.doubt)
        assert (said(trial), trial.overran) == (said(alone), alone.overran)
        assert trial.figures == pytest.approx(alone.figures, rel=1e-4, abs=1e-5, nan_ok=True)
        assert trial.cost == pytest.approx(alone.cost, rel=0.02)
        assert trial.spare_room == pytest.approx(alone.spare_room, abs=1e-6)
        for name, torques in alone.resting.items():
            assert trial.resting[name] == pytest.approx(torques)


@pytest.mark.parametrize("name", sample(["crane-12t"], ["crane-inverter", "inclined-hoist"]))
def test_running_ahead_changes_nothing_in_the_search(name, monkeypatch):
    ahead = Checker(dynsim.load_scenario(name))
    monkeypatch.setattr(search, "MOST_AT_ONCE", 1)
    monkeypatch.setattr(search, "LEAST_AT_ONCE", 1)
    monkeypatch.setattr(together, "_can_share", lambda _: False)
    one_by_one = Checker(dynsim.load_scenario(name))
    assert [each.case for each in ahead.trials] == [each.case for each in one_by_one.trials]


def test_no_figure_depends_on_the_number_of_cores(monkeypatch):
    monkeypatch.setattr(together, "WORTH_HELPING", 0.0)
    found = []
    for count in (1, 5):
        monkeypatch.setattr(cores, "core_count", lambda count=count: count)
        found.append(repr(Checker(dynsim.load_scenario("lift")).trials))
    assert found[0] == found[1]


def test_an_error_in_any_thread_ends_a_check_and_leaves_no_thread(monkeypatch):
    monkeypatch.setattr(cores, "core_count", lambda: 3)
    before, told = set(threading.enumerate()), []

    def give_up(_):
        told.append(None)
        if len(told) == 40:
            raise TimeoutError

    with watching(give_up), pytest.raises(TimeoutError):
        dynsim.check("crane-inverter")
    assert set(threading.enumerate()) <= before
    assert len(told) < 60


def test_the_search_for_a_vibration_takes_one_thread_and_gives_the_others_back(monkeypatch):
    usual, counts, eigvals = cores.blas_threads(2), [], np.linalg.eigvals
    if not usual:
        pytest.skip("this numpy has no OpenBLAS")

    def counted(matrix):
        counts.append(cores.blas_threads(1))
        return eigvals(matrix)

    monkeypatch.setattr(np.linalg, "eigvals", counted)
    law = {"speed_scale": "5 m/s", "high_speed_factor": 0.9}
    dynsim.simulate(dynsim.load_scenario("crane-12t", {"brakes.service.friction_law": law}))
    assert (set(counts), cores.blas_threads(usual)) == ({1}, 2)


def test_a_search_ends_early_only_once_it_has_failed():
    name = "peak_deceleration"
    machine = dynsim.load_scenario("crane-12t")
    quick, whole = (
        next(x.value for x in Checker(machine, is_thorough=each).figures() if x.measure == name)
        for each in (False, True)
    )
    assert quick < 0.99 * whole
    for limit, status in ((1.01 * whole, "pass"), ((quick + whole) / 2, "fail")):
        limited = machine.replace({f"limits.{name}": limit})
        full, short = Checker(limited), Checker(limited, ends_at_failure=True)
        rows = short.rows()
        assert (rows[1].status, short.stops.has_failed) == (status, status == "fail")
        assert len(short.trials) < len(full.trials) if status == "fail" else rows == full.rows()
        again = Checker(limited, is_thorough=False, suspects=short.spots(rows[1:2]))
        assert again.rows()[1].status == status
