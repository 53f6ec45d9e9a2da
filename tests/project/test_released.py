"""All that a release offered is still there. The files in released/ are never changed."""

import json
from pathlib import Path

import pytest
from interface import interface


@pytest.fixture(scope="module")
def today():
    return interface()


@pytest.mark.parametrize(
    "release", sorted(Path(__file__).with_name("released").glob("*.json")), ids=lambda p: p.stem
)
def test_no_name_argument_flag_or_key_is_gone(today, release):
    then = json.loads(release.read_text(encoding="utf-8"))
    # An argument that was required may since have gained a default.
    kept = {
        owner: {*names, *(each.partition("=")[0] for each in names)}
        for owner, names in today.items()
    }
    gone = {owner: set(names) - kept.get(owner, set()) for owner, names in then.items()}
    assert {owner: names for owner, names in gone.items() if names} == {}
    # A new argument needs a default.
    for owner in (owner for owner in then if owner.endswith("()")):
        assert [each for each in set(today[owner]) - set(then[owner]) if "=" not in each] == []
