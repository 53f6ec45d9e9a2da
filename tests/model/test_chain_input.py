"""A chain that cannot be is refused by name."""

import math

import pytest

import dynsim


def three_bodies():
    chain = dynsim.Chain()
    for name in "abc":
        chain.add_body(name, 1.0)
    return chain


def loop(chain):
    for first, second in ("ab", "bc", "ca"):
        chain.add_gear(first + second, first, second)


FAULTS = {
    "used twice": lambda chain: chain.add_body("a", 1.0),
    "inertia = -1": lambda chain: chain.add_body("d", -1.0),
    "speed = nan": lambda chain: chain.add_body("d", 1.0, speed=math.nan),
    "d.inertia is 0": lambda chain: chain.add_body("d", 0.0),
    "no body 'x'": lambda chain: chain.add_spring("s", "a", "x", 1.0),
    "ratio = 0": lambda chain: chain.add_gear("g", "a", "b", 0.0),
    "efficiency of 1.2": lambda chain: chain.add_gear("g", "a", "b", efficiency=1.2),
    "static_ratio = 0.5": lambda chain: chain.add_brake("k", "a", 1.0, static_ratio=0.5),
    "must start at 0": lambda chain: chain.add_brake("k", "a", 1.0, level=[(1, 1)]),
    "form a loop": loop,
    "backlash needs a stiffness": lambda chain: chain.add_spring("s", "a", "b", 0, 5, backlash=1),
    "same second body": lambda chain: [chain.add_gear(name, name, "c") for name in "ab"],
    "speed must be 0": lambda chain: [
        chain.add_body("d", 1.0, speed=2.0),
        chain.add_gear("g", "a", "d"),
    ],
    "a/b": lambda chain: chain.add_body("a/b", 1.0),
    "too many bodies": lambda chain: [chain.add_body(str(n), 1.0) for n in range(600)],
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_chain_is_refused(message):
    def build_and_run():
        chain = three_bodies()
        FAULTS[message](chain)
        dynsim.simulate_chain(chain, 1.0)

    with pytest.raises(dynsim.InputError, match=message):
        build_and_run()


def test_a_rope_in_a_chain_only_pulls_and_the_result_can_be_stored(tmp_path):
    chain = dynsim.Chain()
    chain.add_body("load", 10.0, weight=-100.0, angle=0.05)
    chain.add_rope("rope", None, "load", 1e4)
    result = dynsim.simulate_chain(chain, 0.3)
    # A weight dropped from h on a spring: W (1 + sqrt(1 + 2 h k / W)).
    assert result.summary.parts.rope.peak_torque == pytest.approx(100 * (1 + math.sqrt(11)))
    assert result.events[0][:3] == (pytest.approx(0.1), "taut", "rope")
    result.save(tmp_path / "chain.h5")
    assert dynsim.load_result(tmp_path / "chain.h5").summary == result.summary
