"""A test file that moves must not drop out of `make quick` unnoticed."""

from pathlib import Path

from sizes import LONGEST, QUICK


def test_the_sizes_name_only_tests_that_exist():
    tests = Path(__file__).parents[1]
    assert [name for name in (*QUICK, *LONGEST) if not (tests / name).exists()] == []
