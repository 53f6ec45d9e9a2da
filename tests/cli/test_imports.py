"""A command loads only what it uses."""

import os
import subprocess
import sys

import pytest

import dynsim
from dynsim.kernels.jit.mode import MODE

# No command below needs any of these.
UNUSED = {"numba", "pint", "matplotlib", "h5py", "pandas", "filelock", "dateutil", "tomlkit"}
UNUSED |= {"dynsim.tables.reader", "dynsim.pages.check", "dynsim.studies.sweep.sweeping"}
SIMULATOR = {"scipy", "llvmlite", "dynsim.kernels", "dynsim.model"}
_CODE = """
import sys
from dynsim.cli import main
status = main()
print(*sys.modules, file=sys.stderr)
sys.exit(status)
"""


def loaded_by(*words, **environment):
    """The modules, and what the command printed."""
    command = [sys.executable, "-c", _CODE, *words]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stderr.split()), done.stdout


@pytest.mark.parametrize("words", [["list"], ["keys", "load"], ["catalogue"]])
def test_looking_something_up_loads_no_simulator(words):
    assert not loaded_by(*words)[0] & (UNUSED | SIMULATOR)


@pytest.mark.skipif(MODE != "patched", reason="only this mode runs without numba")
def test_a_stop_runs_from_the_cache_without_numba_and_through_scipy():
    dynsim.simulate("crane-12t")  # which compiles, if need be
    modules = loaded_by("run", "crane-12t")[0]
    assert "scipy.integrate" in modules
    assert not modules & {*UNUSED, "scipy.stats", "scipy.signal", "scipy.interpolate"}


def test_a_rating_is_the_same_with_no_kernel_compiled_and_loads_neither_numba_nor_scipy(tmp_path):
    dynsim.simulate("crane-12t")
    words = "brake", "drawworks-worn", "--verbose"
    (modules, compiled), (bare, interpreted) = (
        loaded_by(*words, **cache) for cache in ({}, {"DYNSIM_CACHE_DIR": str(tmp_path)})
    )
    assert not (modules | bare) & {*UNUSED, "scipy"}
    assert compiled == interpreted


def test_a_rating_at_constant_friction_loads_no_solver():
    unused = {"dynsim.kernels.entries", "llvmlite", "dynsim.output.fit", "yaml"}
    assert not loaded_by("brake", "crane-12t")[0] & unused
