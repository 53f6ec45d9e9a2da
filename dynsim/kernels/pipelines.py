"""Two changes to how numba turns a function into machine code. They rely on its insides."""

from collections.abc import Callable
from typing import Any

import llvmlite.binding
from numba.core.compiler import Compiler


class _OwnLibrary(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        library = self.state.targetctx.codegen().create_library(function.__qualname__)
        library.enable_object_caching()
        self.adapt(library)
        self.state.library = library
        return super().compile_extra(function)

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
        optimise = library._optimize_final_module

        def hide_and_optimise() -> None:
            for each in library._final_module.functions:
                if each.linkage.name == "linkonce_odr":
                    each.linkage = "internal"
            optimise()

        library._optimize_final_module = hide_and_optimise
