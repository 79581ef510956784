"""Compiles with numba's private parts, which saves much of the time to compile and to run. See also ``public``."""

import platform
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import numba
from llvmlite import ir
from llvmlite.binding import Linkage, ModuleRef, Target, TargetMachine
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.serialize import dumps

from hpsim.engine.cache import CheckedFiles
from hpsim.engine.compiling import public

# Compiled code allocates nothing, so numba's reference counting can go. It would cost more than the models do.
_OPTIONS = {**public.PART, "_nrt": False}
# These passes serve array expressions, closures, `with` and numba's own directives, which hpsim's kernels never have.
_NEEDLESS = (
    "nopython_rewrites",
    "inline_closure_likes",
    "make_function_op_code_to_jit_function",
    "with_lifting",
    "inline_inlinables",
    "find_literally",
    "literal_unroll",
    "LiteralPropagation",
    "dump_parfor_diagnostics",
)


class _Unfinished(JITCodeLibrary):
    """Code that is only linked into its callers.

    numba would link each helper with its own helpers, optimise it and make machine code of it, and do all that again
    within every caller.
    """

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            _mark_lone_record(function)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def _get_module_for_linking(self) -> ModuleRef:
        """Return the code with all that it calls."""
        libraries = [self]
        for library in libraries:
            if isinstance(library, _Unfinished):
                libraries += [each for each in dict.fromkeys(library._linking_libraries) if each not in libraries]
        whole = self._final_module.clone()
        # Of finished code, only what is called by then is linked, so it comes last.
        for library in sorted(libraries[1:], key=lambda each: not isinstance(each, _Unfinished)):
            is_part = isinstance(library, _Unfinished)
            whole.link_in(library._final_module if is_part else library._get_module_for_linking(), preserve=True)
        for function in whole.functions:
            if not function.is_declaration and function.linkage == Linkage.external:
                function.linkage = Linkage.linkonce_odr
        return whole

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """Takes numba's call of ``set_env``, which would write into machine code."""
        return self

    def set_env(self, name: str, environment: Any) -> None:
        pass


def _mark_lone_record(function: Any) -> None:
    """Tell LLVM that a function which gets one record reaches it by no other way, since no array lies in a record.

    It would otherwise read every field again after each write to an array, and could vectorise few loops.
    """
    records = [each for each in function.args if isinstance(getattr(each.type, "pointee", None), ir.ArrayType)]
    if len(records) == 1 and not function.is_declaration:
        records[0].add_attribute("noalias")
        records[0].attributes.dereferenceable = records[0].type.pointee.count


class _Typing:
    """numba's typing context, which here works out the type of an operation on plain numbers only once."""

    _signatures: ClassVar[dict[Any, Any]] = {}

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords or not all(isinstance(each, types.Number | types.Boolean) for each in arguments):
            return self._context.resolve_function_type(function, arguments, keywords)
        if (key := (function, *arguments)) not in self._signatures:
            self._signatures[key] = self._context.resolve_function_type(function, arguments, keywords)
        return self._signatures[key]


class _ForLinking(Compiler):
    def define_pipelines(self) -> Any:
        self.state.typingctx = _Typing(self.state.typingctx)
        self.state.library = _Unfinished(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        (pipeline,) = super().define_pipelines()
        if not self.state.flags.boundscheck:  # which only a user's code asks for
            pipeline.passes = [each for each in pipeline.passes if each[0].name() not in _NEEDLESS]
        return [pipeline]


PART = {**_OPTIONS, "pipeline_class": _ForLinking, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def optimised(function: Callable[..., Any], signature: Any, **options: Any) -> public.Optimised:
    """Compile a function with all that it calls."""
    dispatcher = numba.njit(function, **PART, **options)
    dispatcher.compile(signature)
    (result,) = dispatcher.overloads.values()
    library, symbol = result.library, result.fndesc.llvm_func_name
    module, machine = library._get_module_for_linking(), _machine(library._codegen)
    public.hide_all_but(symbol, module)
    module.verify()
    public.optimise(module, machine, level=3)
    return public.Optimised(module, symbol, machine)


def _machine(codegen: Any) -> TargetMachine:
    """Return numba's own processor, or on Linux with x86-64 one that gives a few percent faster code.

    There AVX-512 slows a step's short sums and choices, and constants can be reached without loading their address.
    """
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        return codegen._tm
    triple, name, features = codegen.magic_tuple()
    target = Target.from_triple(triple)
    return target.create_target_machine(name, f"{features},-avx512f", opt=3, reloc="pic", codemodel="small", jit=True)


def dispatcher_of(function: Callable[..., Any], folder: Path | None, **options: Any) -> Any:
    """Return a kernel that Python can call, and whose code is kept in a folder."""
    if folder is None:
        return numba.njit(function, **_OPTIONS | options)
    # numba reads this setting only while it makes a dispatcher, so other users of numba are not disturbed.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(function, cache=True, **_OPTIONS | options)
    finally:
        numba.config.CACHE_DIR = theirs
    dispatcher._cache._cache_file = CheckedFiles(folder, dumps)  # numba has no public way to choose its files
    return dispatcher
