"""All of hpsim's use of numba. It is imported only when something must be compiled."""

import hashlib
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from llvmlite.binding import Linkage
from numba import types
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.serialize import dumps
from numba.extending import intrinsic, models, overload, register_jitable, register_model

from hpsim.engine.cache import CheckedFiles
from hpsim.engine.compiling.loading import MachineCode
from hpsim.engine.compiling.own_code import NotCompilableError
from hpsim.engine.compiling.pointers import fails
from hpsim.engine.layout import Kind, Layout
from hpsim.physics.kernel import KERNELS, ArrayKind

_SLOT_BYTES = 8
# Compiled code allocates nothing, so numba's reference counting can go. It would cost more than the models do.
# Divisions by constants may become multiplications; NaN and the order of sums keep their meaning.
_OPTIONS = {"_nrt": False, "fastmath": {"arcp", "contract"}}

_registered: set[Callable[..., Any]] = set()


class Record(types.Record):
    """A numba record that may hold array headers, for which numpy has no dtype."""

    @property
    def dtype(self) -> np.dtype:
        return np.dtype((np.void, self.size))

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        # numba's default is a counter, which gives code cached by different processes clashing names.
        return f"Record_{hashlib.sha256(self.name.encode()).hexdigest()[:16]}", ()


register_model(Record)(models.RecordModel)


class _Unfinished(JITCodeLibrary):
    """Code that is only linked into its callers.

    numba would optimise each helper and make machine code of it, and do both again within every caller.
    """

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            _mark_lone_record(function)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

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


class _ForLinking(Compiler):
    def define_pipelines(self) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()


_PART = {**_OPTIONS, "pipeline_class": _ForLinking, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def machine_code(function: Callable[..., Any], layout: Layout, **options: Any) -> MachineCode:
    """Compile a function of a record and the step's length."""
    _register_kernels()
    dispatcher = numba.njit(function, **_PART, **options)
    dispatcher.compile(types.none(_numba_type(layout), types.float64))
    (result,) = dispatcher.overloads.values()
    library, symbol = result.library, result.fndesc.llvm_func_name
    module = library._final_module
    for each in module.functions:
        if not each.is_declaration and each.name != symbol:
            each.linkage = Linkage.internal  # no one else calls it, so LLVM may reshape it or fold it into its caller
    JITCodeLibrary._optimize_final_module(library)
    needs = tuple(each.name for each in module.functions if each.is_declaration and not each.name.startswith("llvm."))
    if library.has_dynamic_globals:
        raise NotCompilableError("It reads an array that is too large to be a constant, or calls a function in C.")
    if any(re.match("_?Py|NRT_|numba_gil", name) for name in needs):
        raise NotCompilableError("It prints, or makes text, a list or an array.")
    if any("random_state" in name for name in needs):
        raise NotCompilableError("It draws random numbers, which would not follow Python's seed.")
    return MachineCode(library._codegen._tm.emit_object(module), symbol, needs)


def own_machine_code(
    function: Callable[..., Any], layout: Layout, helpers: Iterable[Callable[..., Any]]
) -> MachineCode:
    """Compile a user's method. As in Python, an index outside its array is an error."""
    for helper in helpers:
        register_jitable(**_PART, boundscheck=True)(helper)
    try:
        return machine_code(function, layout, boundscheck=True)
    except NotCompilableError:
        raise
    except KeyError as error:  # numba's answer to a name that the record lacks
        raise NotCompilableError(f"It uses {error.args[0]}, which is not a declared number or port.") from error
    except Exception as error:
        raise NotCompilableError(_cause(str(error) or repr(error))) from error


def _cause(message: str) -> str:
    """Return the gist of numba's message, which is long and shows the whole record."""
    message = re.sub(r"\x1b\[[\d;]*m", "", message)
    place = re.search(r'File "(.+?)", line (\d+)', message)
    where = f" ({Path(place[1]).name}, line {place[2]})" if place else ""
    if "NRT" in message or "returning of array" in message:
        return f"It makes text, a list or an array{where}."
    lines = [line.strip() for line in message.splitlines() if line.strip() and not line.startswith("Failed in")]
    return f"numba says{where}: {lines[0].partition('Record(')[0].rstrip('.: ')}."


def dispatcher_of(function: Callable[..., Any], folder: Path | None, **options: Any) -> Any:
    """Return a kernel that Python can call, and that numba compiles for the arguments that it gets."""
    _register_kernels()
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


def _register_kernels() -> None:
    for each in KERNELS.keys() - _registered:
        register_jitable(**_PART | KERNELS[each])(each)
        _registered.add(each)


def _numba_type(kind: Kind) -> Any:
    """Return the type by which compiled code sees a record or one of its members."""
    if isinstance(kind, Layout):
        members = kind.members.items()
        fields = [(name, {"type": _numba_type(each), "offset": slot * _SLOT_BYTES}) for name, (slot, each) in members]
        return Record(fields, kind.size * _SLOT_BYTES, aligned=True)
    if isinstance(kind, ArrayKind):
        return types.Array(getattr(types, kind.dtype), kind.ndim, "C")
    return types.float64 if kind is float else types.int64


@intrinsic
def _call(typing_context: Any, method: Any, record: Any, dt: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention, kinds = context.call_conv, [types.voidptr, types.float64]
        function = builder.inttoptr(arguments[0], convention.get_function_type(types.none, kinds).as_pointer())
        values = [builder.inttoptr(arguments[1], cgutils.voidptr_t), arguments[2]]
        status, _ = convention.call_function(builder, function, types.none, kinds, values)
        with cgutils.if_unlikely(builder, status.is_user_exc):
            convention.return_status_propagate(builder, status)
        return status.is_error

    return types.boolean(types.int64, types.int64, types.float64), generate


@overload(fails, strict=False, jit_options=_PART)
def _compiled_fails(method: Any, record: Any, dt: Any) -> Any:
    return lambda method, record, dt: _call(method, record, dt)
