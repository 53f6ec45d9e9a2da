"""How kernels are compiled, and where the compiled code is kept."""

import contextlib
import functools
import gc
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from dynsim.kernels.declaring import Pointer, numpy_type
from dynsim.kernels.pipelines import ForCopying, SelfContained

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting is off. The fast-math flags leave out "no NaN"
# and "no infinity": the stepper looks for the first and "never" is written as the second.
_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
}


def source_hash(folder: Path = Path(__file__).parent) -> str:
    """A digest of every kernel source: numba's own check misses a change in a callee's file."""
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(folder.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _cache_folder() -> str | None:
    """The first writable place for compiled code; None means compiling in every process."""
    user = getattr(os, "getuid", lambda: None)()
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    candidates = [
        os.environ.get("DYNSIM_CACHE_DIR"),
        os.path.join(home or os.path.expanduser("~/.cache"), "dynsim"),
        os.path.join(tempfile.gettempdir(), f"dynsim-{user}"),
    ]
    for root in filter(None, candidates):
        try:
            os.makedirs(root, mode=0o700, exist_ok=True)
            # Cached code is executed, so it must not come from a folder that someone else owns.
            if user is not None and os.stat(root).st_uid != user:
                continue
            folder = os.path.join(root, source_hash())
            os.makedirs(folder, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


CACHE_FOLDER = _cache_folder()


class _CompileNotice(event.Listener):
    """Says once, on standard error, why the first run is slow."""

    said = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("dynsim.kernels"):
            self.said = True
            again = "once" if CACHE_FOLDER else "in every run: no cache folder is writable"
            print(f"dynsim: compiling the kernels, under a minute ({again})", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


@functools.cache
def _numba_type(annotation: Any) -> Any:
    plain = {float: numba.float64, int: numba.int64, bool: numba.boolean}
    if annotation is Pointer:
        return numba.types.CPointer(numba.float64)
    return plain.get(annotation) or numba.from_dtype(numpy_type(annotation))


def _argument_types(function: Callable[..., Any]) -> tuple[Any, ...]:
    declared = function.__annotations__.items()
    return tuple(_numba_type(annotation) for name, annotation in declared if name != "return")


@contextlib.contextmanager
def _own_cache() -> Iterator[bool]:
    """Point numba at our folder, but not for the caller's own functions."""
    others = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = CACHE_FOLDER or others
    try:
        yield CACHE_FOLDER is not None
    finally:
        numba.config.CACHE_DIR = others


def kernel(function: Function, **options: bool) -> Function:
    """Compile a function that only other kernels call, for the types in its annotations.

    Left to itself, numba compiles a function again for every constant integer that it is given.
    """
    options.update(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    dispatcher = numba.njit(pipeline_class=ForCopying, **options, **_OPTIONS)(function)
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda *_: template(_argument_types(function), {})
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A kernel on the hot path that is copied into its callers, to spare the call."""
    return kernel(function, forceinline=True)


def uncompiled(function: Function) -> Function:
    """A kernel of plain arithmetic as Python, so that the model can use it on floats and arrays."""
    return cast(Function, getattr(function, "py_func", function))


_CACHED = {"pipeline_class": SelfContained, **_OPTIONS}
_unlinked: list[tuple[str, Any, Callable[..., None]]] = []
_linked: list[Any] = []  # keeps the machine code alive


def linked(function: Function) -> Function:
    """Like `kernel`, for a large function that returns nothing and takes no array.

    numba copies a callee into each caller and optimises it again. This one is compiled once and
    called by name, which halves the time of the first run.
    """
    symbol = f"dynsim_{function.__name__}"
    signature = numba.void(*_argument_types(function))
    _unlinked.append((symbol, signature, function))
    return cast(Function, numba.types.ExternalFunction(symbol, signature))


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


def _link() -> None:
    with global_compiler_lock, _collector_paused(), _own_cache() as cache:
        while _unlinked:
            symbol, signature, function = _unlinked[0]
            _linked.append(numba.cfunc(signature, cache=cache, **_CACHED)(function))
            llvmlite.binding.add_symbol(symbol, _linked[-1].address)
            del _unlinked[0]


def entry(function: Function) -> Function:
    """Compile and cache a function that Python calls. It runs without the interpreter's lock."""
    with _own_cache() as cache:
        compiler = numba.njit(cache=cache, nogil=True, no_cfunc_wrapper=True, **_CACHED)
        dispatcher = compiler(function)
    compile_alone = dispatcher.compile

    def link_and_compile(signature: Any) -> Any:
        _link()
        return compile_alone(signature)

    dispatcher.compile = link_and_compile
    return cast(Function, dispatcher)


@intrinsic
def cells(typing_context: Any, record: Any) -> Any:
    """A record's memory as a row of floats, so that a field can be named by a number."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(signature.return_type))

    return numba.types.CPointer(numba.types.float64)(record), generate
