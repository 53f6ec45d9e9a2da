"""The reference scenarios against the answers of an independent solver."""

import json

import numpy as np
import pytest
import reference_solver
from helpers import CASES, GRAVITY, case
from scipy.linalg import expm
from scipy.optimize import brentq

import dynsim

ROWS = json.loads((CASES / "expected.json").read_text())


@pytest.mark.parametrize("method", [None, "RK45", "DOP853", "LSODA", "Radau", "RK23", "BDF"])
@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['case']}{list(row['set'].values())}")
def test_reference_answers_hold(row, method):
    scenario = dynsim.load_scenario(CASES / row["case"], row["set"])
    summary = dynsim.simulate(scenario, method=method).summary
    assert summary.method == (method or "compiled")
    for key, expected in row["expect"].items():
        assert summary[key] == (expected if key == "outcome" else pytest.approx(expected, rel=1e-4))
    assert summary.energy_residual < 1e-4


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['case']}{list(row['set'].values())}")
def test_the_independent_solver_gives_the_stored_answers(row):
    found = reference_solver.solve(CASES / row["case"], row["set"])
    for key, expected in row["expect"].items():
        assert found[key] == (expected if key == "outcome" else pytest.approx(expected, rel=2e-6))


def test_the_elastic_crane_stops_when_the_matrix_exponential_says():
    ratio, arm, speed = 50.94, 0.105, 710 * np.pi / 30
    links = np.array([[1, -1, 0, 0], [0, 1 / ratio, -1, 0], [0, 0, arm, -1]])
    inertia = np.array([0.72, 0.49, 36, 12500])[:, None]
    system = np.zeros((9, 9))
    system[:4, 4:8] = np.eye(4)
    system[4:8, :4] = -links.T @ np.diag([2e4, 1e7, 4e6]) @ links / inertia
    system[4:8, 4:8] = -links.T @ np.diag([4, 2e3, 9e3]) @ links / inertia
    # Counted from the steady state, the stop takes the motor's torque away and adds the brake's.
    system[4:6, 8] = -12500 * GRAVITY * arm / ratio / 0.72, 450 / 0.49
    start = np.r_[np.zeros(4), -speed * np.array([1, 1, 1 / ratio, arm / ratio]), 1]
    exact = brentq(lambda time: (expm(system * time) @ start)[5], 0.47, 0.481, xtol=1e-14)
    result = dynsim.simulate(case("crane-elastic", {"solver.tolerance": 1e-11}))
    assert result.summary.braking_time == pytest.approx(exact, rel=1e-9)
