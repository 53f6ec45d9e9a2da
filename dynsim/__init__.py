"""dynsim: hoist and drawworks braking in the time domain."""

import importlib
from typing import TYPE_CHECKING

from dynsim.errors import InputError, SolverError
from dynsim.version import __version__

# Loaded on first use, so that `dynsim --help` does not wait for numba.
_PACKAGES = ("brakes", "formulas", "plots")
_HOMES = {
    "Chain": "dynsim.model.chain",
    "Checks": "dynsim.studies.check.checking",
    "Comparison": "dynsim.studies.compare.comparing",
    "Fit": "dynsim.studies.fit.fitting",
    "Rating": "dynsim.studies.rating.figures",
    "Recording": "dynsim.studies.fit.logs.choosing",
    "Result": "dynsim.result.result",
    "Scenario": "dynsim.scenario.loading",
    "Simulation": "dynsim.studies.stepping",
    "Sizing": "dynsim.studies.sizing",
    "Solution": "dynsim.studies.solving",
    "solve": "dynsim.studies.solving",
    "Summary": "dynsim.output.summary",
    "check": "dynsim.studies.check.checking",
    "compare": "dynsim.studies.compare.comparing",
    "fit": "dynsim.studies.fit.fitting",
    "load_result": "dynsim.result.result",
    "load_scenario": "dynsim.scenario.loading",
    "natural_modes": "dynsim.studies.natural_modes",
    "pad_ranges": "dynsim.studies.sweep.pad_ranges",
    "rate_brakes": "dynsim.studies.rating.figures",
    "simulate": "dynsim.studies.simulate",
    "simulate_chain": "dynsim.studies.chain",
    "simulate_duty": "dynsim.studies.duty.cycle",
    "simulate_life": "dynsim.studies.life.wearing",
    "size": "dynsim.studies.sizing",
    "sweep": "dynsim.studies.sweep.sweeping",
    "write_report": "dynsim.result.reporting",
}

if TYPE_CHECKING:
    from dynsim import brakes as brakes
    from dynsim import formulas as formulas
    from dynsim import plots as plots
    from dynsim.model.chain import Chain
    from dynsim.output.summary import Summary
    from dynsim.result.reporting import write_report
    from dynsim.result.result import Result, load_result
    from dynsim.scenario.loading import Scenario, load_scenario
    from dynsim.studies.chain import simulate_chain
    from dynsim.studies.check.checking import Checks, check
    from dynsim.studies.compare.comparing import Comparison, compare
    from dynsim.studies.duty.cycle import simulate_duty
    from dynsim.studies.fit.fitting import Fit, fit
    from dynsim.studies.fit.logs.choosing import Recording
    from dynsim.studies.life.wearing import simulate_life
    from dynsim.studies.natural_modes import natural_modes
    from dynsim.studies.rating.figures import Rating, rate_brakes
    from dynsim.studies.simulate import simulate
    from dynsim.studies.sizing import Sizing, size
    from dynsim.studies.solving import Solution, solve
    from dynsim.studies.stepping import Simulation
    from dynsim.studies.sweep.pad_ranges import pad_ranges
    from dynsim.studies.sweep.sweeping import sweep
else:  # hidden from type checkers, which would accept any name

    def __getattr__(name: str) -> object:
        if name in _PACKAGES:
            return importlib.import_module(f"dynsim.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'dynsim' has no attribute {name!r}")
        value = globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
        return value


__all__ = [
    "Chain",
    "Checks",
    "Comparison",
    "Fit",
    "InputError",
    "Rating",
    "Recording",
    "Result",
    "Scenario",
    "Simulation",
    "Sizing",
    "Solution",
    "SolverError",
    "Summary",
    "__version__",
    "check",
    "compare",
    "fit",
    "load_result",
    "load_scenario",
    "natural_modes",
    "pad_ranges",
    "rate_brakes",
    "simulate",
    "simulate_chain",
    "simulate_duty",
    "simulate_life",
    "size",
    "solve",
    "sweep",
    "write_report",
]


def __dir__() -> list[str]:
    return [*__all__, *_PACKAGES]
