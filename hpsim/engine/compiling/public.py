"""Compiles with numba's documented interface alone. It serves when ``shortcuts`` does not suit the installed numba."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite.binding as llvm
import numba

# The options of every function. Divisions by constants may become multiplications; NaN and the order of sums keep
# their meaning.
PART: dict[str, Any] = {"fastmath": {"arcp", "contract"}}


class Optimised(NamedTuple):
    """LLVM's code of a function with all that it calls, the function's name in it, and the processor that it is for."""

    module: llvm.ModuleRef
    symbol: str
    machine: llvm.TargetMachine


def optimised(function: Callable[..., Any], signature: Any, **options: Any) -> Optimised:
    """Compile a function with all that it calls. The wrapper for C is dropped, since it would swallow exceptions."""
    wrapped = numba.cfunc(signature, **PART, **options)(function)
    module, symbol = llvm.parse_assembly(wrapped.inspect_llvm()), wrapped.native_name.removeprefix("cfunc.")
    hide_all_but(symbol, module)
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    optimise(module, machine, level=1)
    return Optimised(module, symbol, machine)


def optimise(module: llvm.ModuleRef, machine: llvm.TargetMachine, level: int) -> None:
    """Run LLVM's usual passes."""
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=level))
    builder.getModulePassManager().run(module, builder)


def hide_all_but(symbol: str, module: llvm.ModuleRef) -> None:
    """Tell LLVM that no one else calls the other functions, so that it may reshape, fold or drop them."""
    for function in module.functions:
        if not function.is_declaration:
            function.linkage = llvm.Linkage.external if function.name == symbol else llvm.Linkage.internal


def dispatcher_of(function: Callable[..., Any], folder: Path | None, **options: Any) -> Any:
    """Return a kernel that Python can call. It is not kept, since numba's own cache would miss a helper's edits."""
    return numba.njit(function, **PART | options)
