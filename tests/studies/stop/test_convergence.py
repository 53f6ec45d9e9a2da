"""An elastic band's figures are converged, or the run says that they are not."""

import functools

import designed_hoists
import pytest
from helpers import case
from sizes import sample

import dynsim
from dynsim.model.hoist.assembly import Hoist
from dynsim.studies.check.cases import Case, events
from dynsim.studies.check.trials import run_as_it_is
from dynsim.studies.stop import convergence
from dynsim.studies.stop.convergence import HEADLINES

# With nothing to calm it, a closing band rattles for the whole stop.
RATTLING = {
    "brakes.main.contact": "elastic",
    "brakes.main.elastic.hanger_damping": "0 N*s/m",
    "brakes.main.elastic.contact_damping": "0 s/m",
    "stop.settle_time": "0.1 s",
    "stop.hook_speed": "0.5 m/s",
}


def doubts(summary):
    return [text for text in summary.warnings if "not converged" in text]


@functools.cache
def rattling_stop():
    return dynsim.simulate(dynsim.load_scenario("drawworks", RATTLING))


@pytest.mark.parametrize("name", ["band-rocks", "band-closes-late"])
def test_a_slip_of_microns_is_no_new_standstill(name):
    stops = [dynsim.simulate(case(name, {"solver.tolerance": t})) for t in (1e-7, 3e-8, 1e-10)]
    mass = f"{stops[0].scenario.load.mass} kg"
    swept = dynsim.sweep(case(name), {"load.mass": ["1 t", mass]})["final_stop_time"][1]
    times = [stop.summary.final_stop_time for stop in stops]
    assert [*times, swept] == pytest.approx([times[-1]] * 4, rel=1e-3)
    after = stops[0]["drum/angle"][stops[0].time >= times[0]]
    assert abs(after - after[0]).max() < 2e-3  # rad: under a millimetre at the hook


def test_an_elastic_band_that_truly_slides_again_stops_when_a_rigid_one_does():
    # The load is lifted, turns back before the brake is fully on, and is caught again.
    late = {"stop.direction": "lift", "brakes.main.delay": "0.3 s", "stop.hook_speed": "0.3 m/s"}
    rigid, elastic = (
        dynsim.simulate(
            dynsim.load_scenario("drawworks", {**late, "brakes.main.contact": c})
        ).summary
        for c in ("rigid", "elastic")
    )
    assert rigid.final_stop_time > 2 * rigid.braking_time
    assert elastic.final_stop_time == pytest.approx(rigid.final_stop_time, rel=0.02)


# Random hoists with an elastic band and a quick stop. The figures of the first five once moved.
@pytest.mark.parametrize("seed", sample([4, 272, 392, 487, 1173, 755], [29, 1079, 1166, 727]))
def test_figures_agree_with_a_tight_tolerance_unless_the_run_warns(seed):
    data = designed_hoists.machine(seed)
    usual = dynsim.simulate(data).summary
    tight = dynsim.simulate(dynsim.load_scenario(data, {"solver.tolerance": 1e-10})).summary
    assert seed in (755, 727) or not doubts(usual)
    if not doubts(usual):
        assert [usual[key] or 0.0 for key in HEADLINES] == pytest.approx(
            [tight[key] or 0.0 for key in HEADLINES], rel=0.01
        )
        for name, brake in tight.brakes.items():
            force = usual.brakes[name].get("peak_pad_force", 0.0)
            assert force == pytest.approx(brake.get("peak_pad_force", 0.0), rel=0.05)


def test_a_band_that_jerks_loose_once_more_is_repeated():
    """Tighter tolerances give this band a peak pad force from 99 to 107 kN."""
    summary = dynsim.simulate(designed_hoists.machine(20567)).summary
    assert doubts(summary) or summary.brakes["b1"].peak_pad_force > 0.95 * 99e3


def test_a_chaotic_band_is_named_in_a_stop_and_in_a_sweep():
    (doubt,) = doubts(rattling_stop().summary)
    assert "repeats at tighter tolerances change" in doubt
    vary = {"brakes.main.elastic.hanger_damping": ["0 N*s/m", "30 kN*s/m"]}
    words = dynsim.sweep(rattling_stop().scenario, vary)["warnings"]
    assert ["not-converged" in each for each in words] == [True, False]


@pytest.mark.thorough
def test_a_rope_that_slaps_for_ever_is_not_converged_either():
    assert doubts(dynsim.simulate(designed_hoists.machine(75)).summary)


@pytest.mark.thorough
def test_a_check_takes_the_worse_value_of_a_chaotic_stop():
    limits = {"limits.loads": ["rated"], "limits.directions": ["lower"]}
    scenario = dynsim.load_scenario(rattling_stop().scenario, limits)
    trial = run_as_it_is(scenario, None, Case(events(scenario)[0], "rated", 200e3, 1.0))
    rows = {row.measure: row.value for row in dynsim.check(scenario).figures}
    is_worse = []
    for measure, key in (
        ("peak_pressure", "brakes.main.peak_pressure"),
        ("braking_time", "final_stop_time"),
        ("peak_rope_force", "highest_rope_force"),
        ("braking_distance", "stopping_distance"),
    ):
        assert rows[measure] >= max(each[key] for each in (trial.figures, *trial.repeats))
        is_worse.append(rows[measure] > trial.figures[key])
    assert any(is_worse)


@pytest.mark.parametrize(
    ("changes", "cost", "is_doubted"),
    [
        ([0.0], 0.1, False),
        ([1e-3] * 3, 0.1, False),
        ([9e-3] * 8, 0.1, False),
        ([5e-3] * 5 + [0.02], 0.1, True),
        ([9e-3] * 4, 0.9, True),
    ],
)
def test_repeats_go_on_while_they_are_neither_near_nor_far(changes, cost, is_doubted, monkeypatch):
    def stop(change):
        return convergence.Repeat("held", dict.fromkeys(HEADLINES, 1 + change))

    left = list(changes)
    monkeypatch.setattr(convergence, "_repeat", lambda *_, **__: (stop(left.pop(0)), cost))
    found = convergence.repeated(Hoist(dynsim.load_scenario("deep-hoist")), stop(0.0), 0.01, False)
    assert (left, bool(found.doubt)) == ([], is_doubted)
