"""What many tests share."""

from pathlib import Path

import dynsim

CASES = Path(__file__).parents[1] / "cases"
GRAVITY = 9.80665


def case(name, overrides=None):
    """One of the reference scenarios in tests/cases, such as "crane-rigid"."""
    return dynsim.load_scenario(CASES / f"{name}.toml", overrides)


def events(result, part, *kinds):
    """The (time, kind, direction) of one part's events, of the given kinds or of all."""
    chosen = [e for e in result.events if e.part == part and (not kinds or e.kind in kinds)]
    return [(event.time, event.kind, event.direction) for event in chosen]


def headline(result, units):
    return result.blocks(units)[1].text
