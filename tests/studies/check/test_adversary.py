"""No stop that a check did not choose breaks a limit that it passed."""

import pytest
from adversary import attack

# Random hoists that pass their check and whose stops are quick. They were picked to use many kinds
# of part; tests/support/adversary.py runs any others.
QUICK_HOISTS = [
    *(1019, 1055, 1064, 1115, 1145, 1161, 1237, 1270, 1280, 1351, 1368, 1466),
    *(1468, 1474, 1750, 1788, 1814, 1886, 1909, 1917, 1928, 1937, 1972, 2088),
    *(2158, 2166, 2172, 2248, 2266, 2338, 2415, 2436, 2526, 2536, 2631, 2753),
]


@pytest.mark.parametrize("seed", QUICK_HOISTS)
def test_no_other_stop_breaks_a_limit_that_passed(seed):
    counts, breaches = attack(seed, 20, recheck=seed % 4 == 0)
    assert counts["stops"] >= 10
    assert [each[:3] for each in breaches] == []
