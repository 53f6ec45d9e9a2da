"""Changes to how numba turns a function into machine code. They rely on its insides."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

import llvmlite.binding
import numba
from numba.core.caching import Cache
from numba.core.compiler import Compiler, DefaultPassBuilder

from dynsim.kernels.jit.dtypes import Pointer, numpy_type
from dynsim.kernels.jit.lanes import Lanes

# numba's passes for what no kernel uses, such as closures, array expressions and `with`.
_NEEDLESS = {
    *("WithLifting", "InlineClosureLikes", "RewriteSemanticConstants", "DeadBranchPrune"),
    *("GenericRewrites", "RewriteDynamicRaises", "MakeFunctionToJitFunction", "InlineInlinables"),
    *("FindLiterallyCalls", "LiteralUnroll", "LiteralPropagationSubPipelinePass"),
    *("InlineOverloads", "NopythonRewrites", "NoPythonSupportedFeatureValidation"),
}
# Older versions put a function's attribute on its result, which LLVM refuses.
_CAN_MARK_FUNCTIONS = tuple(map(int, llvmlite.__version__.split(".")[:2])) >= (0, 48)


class _OwnLibrary(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        library = self.state.targetctx.codegen().create_library(function.__qualname__)
        library.enable_object_caching()
        library._optimize_functions = lambda module: setattr(
            module, "data_layout", library._codegen._data_layout
        )
        self.adapt(library)
        self.state.library = library
        return super().compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [each for each in manager.passes if each[0].__name__ not in _NEEDLESS]
        manager.finalize()
        return [manager]

    def adapt(self, library: Any) -> None:
        raise NotImplementedError


class ForCopying(_OwnLibrary):
    """For a kernel that only runs as a copy inside its callers: it gets no machine code itself."""

    def adapt(self, library: Any) -> None:
        finalise = library._finalize_final_module

        def finalise_a_stand_in() -> None:
            library._finalized = True
            module = library._get_module_for_linking()
            # numba writes to each function's environment variable, so those must exist.
            names = [each.name for each in module.global_variables if "NumbaEnv" in each.name]
            text = "\n".join(f'@"{name}" = common global ptr null' for name in names)
            library._final_module = llvmlite.binding.parse_assembly(text)
            library._final_module.name = module.name
            library._final_module.data_layout = module.data_layout
            finalise()

        library._optimize_final_module = lambda: None
        library._finalize_final_module = finalise_a_stand_in


class SelfContained(_OwnLibrary):
    """For a cached function: it calls its own copies of the kernels, in every process alike."""

    def adapt(self, library: Any) -> None:
        def hide_and_optimise() -> None:
            for each in library._final_module.functions:
                if each.linkage.name == "linkonce_odr":
                    each.linkage = "internal"
                    # A part that a machine lacks would crowd the registers of its caller.
                    is_forced = b"alwaysinline" in b"".join(each.attributes)
                    if _CAN_MARK_FUNCTIONS and "dynsim" in each.name and not is_forced:
                        each.add_function_attribute("noinline")
            # Loops are short, or in lanes already, so unrolling would only cost time twice.
            options = llvmlite.binding.create_pipeline_tuning_options(speed_level=2)
            options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
            builder = llvmlite.binding.create_pass_builder(library._codegen._tm, options)
            builder.getModulePassManager().run(library._final_module, builder)

        library._optimize_final_module = hide_and_optimise


# Kernels allocate nothing, so reference counting is off.
SELF_CONTAINED: dict[str, Any] = {"pipeline_class": SelfContained, "_nrt": False}
_PLAIN = numba.types.Number, numba.types.Boolean
_unlinked: list[tuple[str, Any, Callable[..., None]]] = []
_linked: list[Any] = []  # keeps the machine code alive


@functools.cache
def _numba_type(annotation: Any) -> Any:
    plain = {float: numba.float64, int: numba.int64, bool: numba.boolean}
    if annotation is Lanes:  # given one float
        return numba.float64
    if annotation is Pointer:
        return numba.types.CPointer(numba.float64)
    return plain.get(annotation) or numba.from_dtype(numpy_type(annotation))


def _annotations(function: Callable[..., Any]) -> list[Any]:
    return [kind for name, kind in function.__annotations__.items() if name != "return"]


def copied(function: Callable[..., Any], **options: object) -> Any:
    """Compile a function to be copied into its callers.

    A plain number gets the type in its annotation. Left to itself, numba compiles a function again
    for every constant integer that it is given.
    """
    options.update(no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False)
    dispatcher = numba.njit(pipeline_class=ForCopying, **options)(function)
    template = dispatcher.get_call_template

    def for_declared_types(given: tuple[Any, ...], _: object) -> Any:
        pairs = zip(given, _annotations(function), strict=True)
        return template(
            tuple(_numba_type(name) if isinstance(kind, _PLAIN) else kind for kind, name in pairs),
            {},
        )

    dispatcher.get_call_template = for_declared_types
    return dispatcher


def by_name(function: Callable[..., None]) -> Any:
    """A function that `link` compiles once, and that its callers find by its name.

    numba would copy it into each caller and optimise it again, which doubles the first run's time.
    """
    symbol = f"dynsim_{function.__name__}"
    signature = numba.void(*map(_numba_type, _annotations(function)))
    _unlinked.append((symbol, signature, function))
    return numba.types.ExternalFunction(symbol, signature)


@contextlib.contextmanager
def hurried() -> Iterator[None]:
    """Leave out two things that numba does, and that these kernels do not need.

    Before each pass it spells out the argument types, which is slow for the record. Before it reads
    the cache it imports all that it can compile, which takes a tenth of a short run.
    """
    spelt_out, load = numba.types.Record.__repr__, Cache.load_overload

    def load_at_once(cache: Cache, signature: object, context: object) -> object:
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    setattr(numba.types.Record, "__repr__", numba.types.Type.__repr__)  # noqa: B010
    setattr(Cache, "load_overload", load_at_once)  # noqa: B010
    try:
        yield
    finally:
        setattr(numba.types.Record, "__repr__", spelt_out)  # noqa: B010
        setattr(Cache, "load_overload", load)  # noqa: B010


def link(**options: object) -> None:
    while _unlinked:
        symbol, signature, function = _unlinked[0]
        _linked.append(numba.cfunc(signature, **SELF_CONTAINED, **options)(function))
        llvmlite.binding.add_symbol(symbol, _linked[-1].address)
        del _unlinked[0]
