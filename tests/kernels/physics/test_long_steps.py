"""A quiet elastic band takes long implicit steps, and they hide nothing that short ones show."""

import numpy as np
import pytest
from band_family import drawworks
from sizes import sample

import dynsim
from dynsim.kernels.integration import long_steps
from dynsim.model.hoist.assembly import Hoist
from dynsim.solver.run import Run
from dynsim.studies.stop.convergence import HEADLINES, convergence
from dynsim.studies.stop.probes import StopProbes


def long_and_short(scenario, monkeypatch):
    usual, reset = dynsim.simulate(scenario), Run._reset

    def with_short_steps(run):
        run.record.set(max_step=1e-4)  # too short for an implicit step to pay
        reset(run)

    monkeypatch.setattr(Run, "_reset", with_short_steps)
    return usual, dynsim.simulate(scenario)


def finished(scenario):
    probes = StopProbes(Hoist(dynsim.load_scenario(scenario)))
    run = Run(probes.packed)
    return probes, run, run.finish()


def longest_short_step(run):
    return run.record.table("contacts")[0]["elastic"]["longest_step"]


def test_the_method_has_order_four_and_damps_what_is_too_fast():
    matrix = long_steps.EARLIER + np.diag([0.0] + [long_steps.DIAGONAL] * 5)
    nodes, weights = long_steps.NODES, matrix[-1]
    trees = [nodes**0, nodes, nodes**2, matrix @ nodes, nodes**3, nodes * (matrix @ nodes)]
    trees += [matrix @ nodes**2, matrix @ matrix @ nodes]
    exact = 1 / np.array([1, 2, 3, 6, 4, 8, 12, 24])
    assert trees @ weights == pytest.approx(exact, abs=1e-14)
    assert trees[:4] @ long_steps.ERROR == pytest.approx(0, abs=1e-14)
    assert abs(np.linalg.solve(np.eye(6) + 1e7 * matrix, np.ones(6))[-1]) < 1e-5


@pytest.mark.parametrize("seed", sample([3, 6], range(20, 36)))
def test_long_steps_give_the_figures_and_histories_of_short_ones(seed, monkeypatch):
    long, short = long_and_short(drawworks(seed, 12 + seed), monkeypatch)
    keys = (*HEADLINES, "brakes.main.peak_torque", "brakes.main.peak_pad_force")
    assert [long.summary[key] for key in keys] == pytest.approx(
        [short.summary[key] for key in keys], rel=2e-3
    )
    assert long.summary.energy_residual < 1e-6
    rows = np.flatnonzero((long.time > 0.4) & (long.time < 0.95 * long.summary.braking_time))
    for name, within in (("pad_normal_force", 2e-3), ("torque", 2e-3)):
        found = long[f"brakes/main/{name}"][rows]
        expected = short[f"brakes/main/{name}"][np.searchsorted(short.time, long.time[rows] - 1e-9)]
        assert abs(found - expected).max() < within * abs(expected).max()


def test_a_sliding_band_with_many_pads_takes_far_fewer_steps_than_its_highest_mode_asks():
    _, run, _ = finished(drawworks(0, 60))
    assert run.record["steps"] < 0.3 * run.record["time"] / longest_short_step(run)


def test_a_quiet_band_begins_to_judder_when_it_does_so_in_short_steps(monkeypatch):
    # Its friction falls ever more steeply as a flywheel slows.
    law = {"speed_scale": "0.3 m/s", "high_speed_factor": 0.6}
    changes = {"brakes.main.friction_law": law, "brakes.main.torque": "150 kN*m"}
    changes |= {"drum.inertia": "60000 kg*m^2", "stop.hook_speed": "0.15 m/s"}
    scenario = dynsim.load_scenario(drawworks(8, 12), changes | {"stop.settle_time": "0 s"})
    run = Run(StopProbes(Hoist(scenario)).packed)
    run.run_to(1.0)
    steps = run.record["steps"]
    run.run_to(2.0)
    assert run.record["steps"] - steps < 0.3 / longest_short_step(run)
    starts, swings = [], []
    for result in long_and_short(scenario, monkeypatch):
        time, torque = (result[key][result.time > 1] for key in ("time", "brakes/main/torque"))
        starts.append(time[np.argmax(abs(np.diff(torque)) > 0.05 * torque[0])])
        swings.append(torque[time > starts[-1]].std() / torque[0])
    assert starts[1] > 4
    assert swings[1] > 0.1
    assert starts[0] == pytest.approx(starts[1], abs=0.03)
    assert swings[0] == pytest.approx(swings[1], rel=0.15)


def test_only_the_closing_is_repeated_when_only_it_rattles():
    probes, run, outcome = finished(
        drawworks(8) | {"stop": drawworks(8)["stop"] | {"hook_speed": "3 m/s"}}
    )
    assert run.record["may_be_chaotic"]
    found = convergence(probes, run, outcome, probes.figures(run.record.floats.__getitem__))
    assert not found.doubt
    assert 0 < found.cost < 0.7 * run.cost


def test_a_band_that_wakes_to_rock_goes_back_to_long_steps():
    probes = StopProbes(Hoist(dynsim.load_scenario("drawworks-life")))
    run = Run(probes.packed)
    run.run_to(0.7)
    assert run.record["stop.final_stop_time"] < 0.7
    before = run.record["steps"]
    run.run_to(1.3)
    assert run.record["steps"] - before < 0.2 * 0.6 / longest_short_step(run)
