"""A history's rows move in blocks, and none is lost on the way."""

import numpy as np

import dynsim
from dynsim.solver import history


def test_rows_that_are_moved_in_many_blocks_are_the_same_and_are_freed(monkeypatch):
    whole, left, given_up = dynsim.simulate("drawworks"), [], history.History.given_up

    def watched(self):
        yield from given_up(self)
        left.append(len(self.array))

    monkeypatch.setattr(history, "FIRST_BYTES", 2**14)
    monkeypatch.setattr(history, "BLOCK_BYTES", 2**15)
    monkeypatch.setattr(history, "LEAST_BLOCKS", 0)
    monkeypatch.setattr(history.History, "given_up", watched)
    moved = dynsim.simulate("drawworks")
    for name in whole:
        np.testing.assert_array_equal(moved[name], whole[name])
    assert len(left) > 3
    assert not any(left)
