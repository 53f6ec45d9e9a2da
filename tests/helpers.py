"""What many tests share."""

from pathlib import Path

import dynsim

CASES = Path(__file__).parent / "cases"
GRAVITY = 9.80665


def case(name, overrides=None):
    """One of the reference scenarios in tests/cases, such as "crane-rigid"."""
    return dynsim.load_scenario(CASES / f"{name}.toml", overrides)
