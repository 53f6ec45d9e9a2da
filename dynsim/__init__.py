"""dynsim: hoist and drawworks braking in the time domain."""

import importlib
from typing import TYPE_CHECKING, Any

from dynsim.errors import InputError, SolverError
from dynsim.version import __version__

if TYPE_CHECKING:
    from dynsim.model.chain import Chain
    from dynsim.result.hdf5 import load_result
    from dynsim.result.result import Result
    from dynsim.scenario.loading import load_scenario
    from dynsim.scenario.schema import Scenario
    from dynsim.studies.chain_run import simulate_chain
    from dynsim.studies.stop import simulate

# Loaded on first use, so that `dynsim --help` does not wait for numba.
_HOMES = {
    "Chain": "model.chain",
    "Result": "result.result",
    "Scenario": "scenario.schema",
    "load_result": "result.hdf5",
    "load_scenario": "scenario.loading",
    "simulate": "studies.stop",
    "simulate_chain": "studies.chain_run",
}

__all__ = [
    "Chain",
    "InputError",
    "Result",
    "Scenario",
    "SolverError",
    "__version__",
    "load_result",
    "load_scenario",
    "simulate",
    "simulate_chain",
]


def __getattr__(name: str) -> Any:
    if name in ("formulas", "plots"):
        return importlib.import_module(f"dynsim.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'dynsim' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"dynsim.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
