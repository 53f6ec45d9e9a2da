"""`make plain` takes minutes, so here only its comparison is tried: it must be able to fail."""

import math

import plain_mode
import pytest


def differences(patched, plain):
    return list(plain_mode.differences({"crane": patched}, {"crane": plain}))


@pytest.fixture(scope="module")
def crane():
    return plain_mode.stop("crane-12t")


@pytest.mark.parametrize("key", ["braking_time", "highest_rope_force", "brakes.service.energy"])
def test_rounding_passes_but_an_error_in_the_fourth_digit_does_not(crane, key):
    assert differences(crane, crane | {key: crane[key] * (1 + 1e-9)}) == []
    (line,) = differences(crane, crane | {key: crane[key] * (1 + 1e-4)})
    assert key in line


@pytest.mark.parametrize(
    "change", [{"outcome": "runaway"}, {"braking_time": None}, {"braking_time": math.nan}]
)
def test_another_outcome_or_a_lost_figure_is_a_difference(crane, change):
    assert len(differences(crane, crane | change)) == 1


def test_a_run_with_no_figures_does_not_pass(crane):
    assert differences({}, {})
    assert differences(crane, {})
