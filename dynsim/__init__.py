"""dynsim: hoist and drawworks braking in the time domain."""

import importlib
from typing import TYPE_CHECKING, Any

from dynsim.errors import InputError, SolverError
from dynsim.version import __version__

if TYPE_CHECKING:
    from dynsim.model.chain import Chain
    from dynsim.output.hdf5 import load_result
    from dynsim.report import write_report
    from dynsim.result.result import Result
    from dynsim.scenario.loading import Scenario, load_scenario
    from dynsim.studies.chain import simulate_chain
    from dynsim.studies.check.run import check
    from dynsim.studies.compare.run import compare
    from dynsim.studies.duty.run import simulate_duty
    from dynsim.studies.fit.run import fit
    from dynsim.studies.natural_modes import natural_modes
    from dynsim.studies.rating.run import rate_brakes
    from dynsim.studies.sizing import size
    from dynsim.studies.stop.simulate import simulate
    from dynsim.studies.sweep.run import sweep

# Loaded on first use, so that `dynsim --help` does not wait for numba.
_HOMES = {
    "Chain": "model.chain",
    "Result": "result.result",
    "Scenario": "scenario.loading",
    "check": "studies.check.run",
    "compare": "studies.compare.run",
    "fit": "studies.fit.run",
    "load_result": "output.hdf5",
    "load_scenario": "scenario.loading",
    "natural_modes": "studies.natural_modes",
    "rate_brakes": "studies.rating.run",
    "simulate": "studies.stop.simulate",
    "simulate_chain": "studies.chain",
    "simulate_duty": "studies.duty.run",
    "size": "studies.sizing",
    "sweep": "studies.sweep.run",
    "write_report": "report",
}

__all__ = [
    "Chain",
    "InputError",
    "Result",
    "Scenario",
    "SolverError",
    "__version__",
    "check",
    "compare",
    "fit",
    "load_result",
    "load_scenario",
    "natural_modes",
    "rate_brakes",
    "simulate",
    "simulate_chain",
    "simulate_duty",
    "size",
    "sweep",
    "write_report",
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
