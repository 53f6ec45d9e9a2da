"""Libraries that dynsim runs without, and that it loads only for the feature that needs them."""

import importlib
from types import ModuleType

from dynsim.errors import InputError

is_command = False  # this process is the `dynsim` program, so no library is loaded for a caller


class MissingLibrary(InputError, ImportError):
    """An optional library is not installed."""


def optional_library(module: str, purpose: str, package: str = "") -> ModuleType:
    """`package` is its name for pip, if that differs."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError:
        package = package or module.partition(".")[0]
        raise MissingLibrary(f"{purpose} needs {package}; run: pip install {package}") from None
