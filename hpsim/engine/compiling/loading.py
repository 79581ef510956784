"""Loads machine code with LLVM alone. Importing numba and starting its compiler would take longer than a run."""

import ctypes
import sys
from typing import Any, NamedTuple

import llvmlite.binding as llvm

from hpsim.engine.memo import memo

# The C functions that LLVM may call on its own account, so that they are not among a code's needs.
_MATHEMATICS = ("ceil", "cos", "exp", "exp2", "floor", "fmod", "log", "log10", "log2", "pow", "round", "sin", "trunc")


class MachineCode(NamedTuple):
    """An object file that holds one function with all its helpers."""

    content: bytes
    symbol: str
    needs: tuple[str, ...]  # functions from outside, such as exp


class Loaded(NamedTuple):
    """The function's address, which is good for as long as the engine lives."""

    address: int
    engine: Any


@memo
def processor() -> str:
    """Return all of this computer that machine code depends on."""
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system, and numba then uses none
        features = ""
    return f"{llvm.llvm_version_info} {llvm.get_process_triple()} {llvm.get_host_cpu_name()} {features}"


def load(code: MachineCode) -> Loaded:
    """Link the code into this process. Each gets an engine of its own, so that no two names can clash."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    together = True if sys.platform == "linux" else None  # the code may count on having its constants near it
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly("", llvm.create_context()), machine, use_lmm=together)
    called = (*code.needs, *_MATHEMATICS)
    if sys.platform == "win32":
        _bind_to_pythons_runtime(called)
    if not all(map(llvm.address_of_symbol, called)):
        # numba brings functions that the C library lacks, or that LLVM does not find there. It adds them as it
        # first compiles.
        import numba

        numba.njit(lambda: None)()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code.content))
    engine.finalize_object()
    return Loaded(engine.get_function_address(code.symbol), engine)


def _bind_to_pythons_runtime(names: tuple[str, ...]) -> None:
    """Name the C runtime that Python uses. A Windows process may hold several, and LLVM takes the first it finds."""
    try:
        runtime = ctypes.CDLL("ucrtbase")
    except OSError:  # a Python that was built on another runtime
        return
    for name in names:
        if function := getattr(runtime, name, None):
            llvm.add_symbol(name, ctypes.cast(function, ctypes.c_void_p).value)
