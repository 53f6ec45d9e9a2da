"""The two Runge-Kutta pairs: their order, their stability, and the choice between them."""

import numpy as np
import pytest
from scipy.integrate import RK45

import dynsim
from dynsim.kernels.integration import step_limits
from dynsim.kernels.integration.dormand_prince import (
    BASIS,
    RK_NODES,
    USUAL,
    WEIGHTS,
    WIDE,
    WIDE_SHARE,
)
from dynsim.model.hoist.assembly import Hoist
from dynsim.solver.run import Run
from dynsim.studies.stop.probes import StopProbes


def trees(pair):
    """Butcher's conditions up to order 5: the order, the stages' factors and the exact sum."""
    a, c = WEIGHTS[pair, :7], RK_NODES[pair]
    yield from [(1, c**0, 1), (2, c, 2), (3, c**2, 3), (3, a @ c, 6)]
    yield from [(4, c**3, 4), (4, c * (a @ c), 8), (4, a @ c**2, 12), (4, a @ a @ c, 24)]
    yield from [(5, c**4, 5), (5, c**2 * (a @ c), 10), (5, (a @ c) ** 2, 20)]
    yield from [(5, c * (a @ c**2), 15), (5, c * (a @ a @ c), 30), (5, a @ c**3, 20)]
    yield from [(5, a @ (c * (a @ c)), 40), (5, a @ a @ c**2, 60), (5, a @ a @ a @ c, 120)]


def one_step(pair, z):
    """What a step makes of y' = z y from 1, and its estimate of its error."""
    stages = np.linalg.solve(np.eye(7) - z * WEIGHTS[pair, :7], np.ones(7))
    return stages[6], z * WEIGHTS[pair, 7] @ stages


def test_the_usual_pair_is_that_of_scipy():
    assert np.array_equal(WEIGHTS[USUAL, :6, :5], RK45.A)
    assert np.array_equal(WEIGHTS[USUAL, 6:], [[*RK45.B, 0], RK45.E])
    assert np.array_equal(RK_NODES[USUAL], [*RK45.C, 1])
    assert np.array_equal(BASIS[USUAL, :4, :7], RK45.P.T)


@pytest.mark.parametrize("pair", [USUAL, WIDE])
def test_a_pair_has_the_orders_five_and_four(pair):
    assert WEIGHTS[pair, :7].sum(axis=1) == pytest.approx(RK_NODES[pair], abs=1e-14)
    assert not WEIGHTS[pair][WEIGHTS[USUAL] == 0].any()
    for order, factors, density in trees(pair):
        assert WEIGHTS[pair, 6] @ factors == pytest.approx(1 / density, abs=1e-13)
        for place in (0.3, 0.8, 1.0) if order < 5 else ():
            dense = place ** np.arange(1, 8) @ BASIS[pair, :, :7]
            assert dense @ factors == pytest.approx(place**order / density, abs=1e-13)
            assert WEIGHTS[pair, 7] @ factors == pytest.approx(0, abs=1e-13)


@pytest.mark.parametrize("z", [0.05j, 0.3j, 1j, -0.05, -0.3])
def test_at_the_same_estimate_the_wide_pair_is_as_exact(z):
    (usual, estimate), (wide, own) = one_step(USUAL, z), one_step(WIDE, WIDE_SHARE * z)
    assert abs(own) == pytest.approx(abs(estimate), rel=0.15)
    assert abs(wide - np.exp(WIDE_SHARE * z)) / WIDE_SHARE < abs(usual - np.exp(z))


@pytest.mark.parametrize("ratio", [1e-5, 1e-4, 1e-3, 9e-3, step_limits.WIDE_DAMPING, 0.02])
def test_the_longest_wide_step_leaves_every_mode_of_a_rope_half_of_its_damping(ratio):
    longest = step_limits.wide_angle(ratio) * 2**0.5 * (1 + step_limits.RESURVEY) ** 0.5
    for angle in np.linspace(0.05, longest, 100):
        decay = ratio * 2**0.5 * angle
        assert -np.log(abs(one_step(WIDE, complex(-decay, angle))[0])) > 0.5 * decay


def test_the_longest_steps_of_heat_are_stable():
    assert abs(one_step(USUAL, -step_limits.CONDUCTION_STEP)[0]) < 1
    for length in np.linspace(1, step_limits.WIDE_CONDUCTION_STEP, 50):
        assert abs(one_step(WIDE, -length)[0]) < 0.4


@pytest.mark.parametrize("direction", ["lower", "lift"])
def test_a_short_rope_with_mass_takes_wide_steps_and_gives_the_figures_of_short_ones(direction):
    changes = {"stop.position": "-170 m", "stop.direction": direction}
    found = []
    for tolerance in (1e-7, 1e-12):
        scenario = dynsim.load_scenario("koepe-winder", changes | {"solver.tolerance": tolerance})
        probes = StopProbes(Hoist(scenario))
        (run := Run(probes.packed)).finish()
        found.append((run.record, probes.figures(run.record.floats.__getitem__)))
    (record, usual), (_, tight) = found
    assert record["spared_steps"] > 1.5 * record["steps"]
    for key in ("final_stop_time", "stopping_distance", "highest_rope_force", "lowest_rope_force"):
        assert usual[key] == pytest.approx(tight[key], rel=2e-5)
