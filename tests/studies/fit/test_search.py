"""The fit's own Levenberg-Marquardt against scipy's least squares, on a curve in closed form."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import least_squares

from dynsim.studies.fit.problem import Counter, Problem
from dynsim.studies.fit.search import descend
from dynsim.studies.fit.unknowns import Unknown

TIME = np.linspace(0, 2, 400)
NOISE, KNEE = 0.01, 0.04
TRUTH = np.array([1.0, 0.8, 6.0, 0.3])
STARTS = np.array([[0.5, 0.3, 5.3, 0.0], [1.8, 2.0, 6.6, 0.1], [0.7, 1.5, 5.5, -0.4]])
WIDE = np.full(4, 20.0)
# `descend` ends when a step gains less than this in log likelihood: a tenth of a standard error.
LEAST_GAIN = 0.005


def bounce(values):
    size, decay, frequency, level = np.transpose(values)[..., None]
    return size * np.exp(-decay * TIME) * np.cos(frequency * TIME) + level


class Curve(Problem):
    """The fit's own loss and slopes, with `bounce` in place of the simulator."""

    def __init__(self, log, high):
        sensor = SimpleNamespace(target=log, range=np.ptp(log), floor=0.0)
        subject = SimpleNamespace(sensors=[sensor], model=SimpleNamespace(cost=0.0))
        ranges = [(-20.0, top) for top in high]
        unknowns = [Unknown("", (0,), "1", 0.0, each, each, 1.0, True) for each in ranges]
        super().__init__([subject], unknowns, Counter(None))
        self.start, self.knees = STARTS[0], np.array([KNEE])

    def misses(self, places):
        return [bounce(places) - self.sensors[0].target]


def logged(spikes=0):
    draw = np.random.default_rng(0)
    log = draw.normal(bounce(TRUTH), NOISE)
    log[draw.choice(len(TIME), spikes, replace=False)] += 0.5
    return log


def assert_as_scipy(place, log, high):
    exact = dict.fromkeys(("ftol", "xtol", "gtol"), 1e-13)
    options = {"bounds": (-WIDE, high), "loss": "huber", "f_scale": KNEE}
    theirs = least_squares(lambda values: bounce(values) - log, STARTS[0], **options, **exact)
    assert theirs.success
    errors = np.sqrt(np.diag(np.linalg.inv(theirs.jac.T @ theirs.jac)) * 2 * theirs.cost / len(log))
    assert np.abs((place - theirs.x) / errors).max() < np.sqrt(2 * LEAST_GAIN)


@pytest.mark.parametrize("start", STARTS, ids=str)
@pytest.mark.parametrize("spikes", [0, 12])
def test_a_descent_ends_where_scipy_does(start, spikes):
    log = logged(spikes)
    found = descend(Curve(log, WIDE), start[None], np.inf)
    assert found.is_settled
    assert_as_scipy(found.places[0], log, WIDE)


def test_with_one_value_held_at_its_bound_the_others_end_where_scipys_do():
    log, high = logged(), np.array([20.0, 0.7, 20.0, 20.0])
    (place,) = descend(Curve(log, high), STARTS[:1], np.inf).places
    assert place[1] == 0.7
    assert_as_scipy(place, log, high)


def test_starts_in_one_batch_merge_into_one_minimum_ahead_of_a_false_one():
    log, too_fast = logged(), [1.0, 0.8, 19.0, 0.3]
    found = descend(Curve(log, WIDE), np.array([too_fast, *STARTS]), np.inf)
    assert len(found.places) == 2
    assert_as_scipy(found.places[0], log, WIDE)
