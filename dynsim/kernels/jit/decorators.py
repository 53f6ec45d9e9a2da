"""The decorators that make a function a kernel."""

import contextlib
import functools
import gc
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from dynsim.kernels.jit import cache
from dynsim.kernels.jit.mode import MODE

Function = TypeVar("Function", bound=Callable[..., Any])

# The fast-math flags leave out "no NaN" and "no infinity": the stepper looks for the first, and
# "never" is written as the second.
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}}
_FIRST_CALLS = threading.RLock()

if MODE == "patched":
    from dynsim.kernels.jit import numba_patches


def compile_wait() -> str:
    """What a compile takes, in words. `make plain` measures both modes."""
    plain = "up to about five minutes and 1.5 GB of memory"
    length = "up to about a minute" if MODE == "patched" else plain
    kept = "later runs reuse it" if cache.CACHE_FOLDER else "no cache folder is writable to keep it"
    return f"which takes {length}; {kept}"


class _CompileNotice(event.Listener):
    """Says once, on standard error, why the first run is slow."""

    said = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("dynsim.kernels"):
            self.said = True
            print(f"dynsim: compiling the solver, {compile_wait()}", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


def kernel(function: Function, is_inlined: bool = False) -> Function:
    """A function that only other kernels call."""
    options = {"forceinline": is_inlined}  # else numba would take the caller's choice
    if MODE == "patched":
        return cast(Function, numba_patches.copied(function, **options, **_OPTIONS))
    return function if MODE == "python" else numba.njit(**options, **_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A kernel on the hot path that is copied into its callers, to spare the call."""
    return kernel(function, is_inlined=True)


def linked(function: Function) -> Function:
    """A large kernel that returns nothing and takes no array, and so can be compiled just once."""
    if MODE == "patched":
        return cast(Function, numba_patches.by_name(function))
    return kernel(function)


def uncompiled(function: Function) -> Function:
    """A kernel of plain arithmetic as Python, so that the model can use it on floats and arrays."""
    return cast(Function, getattr(function, "py_func", function))


def entry(function: Function) -> Function:
    """A cached function that Python calls. It runs without the interpreter's lock.

    Its first argument is the machine, as an array of one record.
    """
    if MODE == "python":

        def interpreted(record: np.ndarray, *arguments: object) -> object:
            with np.errstate(all="ignore"):  # as in compiled code
                return function(record.view(np.recarray), *arguments)

        return cast(Function, functools.wraps(function)(interpreted))

    options = _OPTIONS | (
        {**numba_patches.SELF_CONTAINED, "no_cfunc_wrapper": True} if MODE == "patched" else {}
    )
    with cache.own_cache() as is_cached:
        dispatcher = numba.njit(cache=is_cached, nogil=True, **options)(function)
    is_ready = False

    def compiled(*arguments: object) -> object:
        nonlocal is_ready
        if not is_ready:
            _prepare(dispatcher, tuple(map(numba.typeof, arguments)))
            is_ready = True
        return dispatcher(*arguments)

    return cast(Function, functools.wraps(function)(compiled))


def _prepare(dispatcher: Any, signature: tuple[object, ...]) -> None:
    """Load or compile an entry. A damaged cache is thrown away and made anew."""

    def load() -> None:
        with cache.own_cache() as is_cached:
            if MODE == "patched":
                numba_patches.link(cache=is_cached, **_OPTIONS)
        dispatcher.compile(signature)

    hurried = numba_patches.hurried() if MODE == "patched" else contextlib.nullcontext()
    with _FIRST_CALLS, cache.locked(), _collector_paused(), hurried:
        try:
            load()
        except numba.NumbaError:
            raise
        except Exception:  # unpickling a damaged file can raise nearly anything
            if not cache.discard():
                raise
            load()


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Compiling makes millions of objects that stay, and searching them for cycles is slow."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
