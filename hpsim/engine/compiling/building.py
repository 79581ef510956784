"""Turns functions into machine code with numba. It is imported only when something must be compiled."""

import hashlib
import logging
import math
import re
import tempfile
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_jitable, register_model

from hpsim.engine.compiling import public
from hpsim.engine.compiling.loading import MachineCode, load
from hpsim.engine.compiling.own_code import NotCompilableError
from hpsim.engine.compiling.pointers import call, fails, prefetch
from hpsim.engine.layout import Kind, Layout
from hpsim.engine.memo import memo
from hpsim.physics.kernel import KERNELS, ArrayKind

_SLOT_BYTES = 8
# The public compiler counts references. Arrays in a record have no owner, so this is never called for them.
_RELEASE = "NRT_MemInfo_call_dtor"

_log = logging.getLogger("hpsim")
_registered: set[Callable[..., Any]] = set()


class Record(types.Record):
    """A numba record that may hold array headers, for which numpy has no dtype."""

    @property
    def dtype(self) -> np.dtype:
        return np.dtype((np.void, self.size))

    def __repr__(self) -> str:
        # numba words every call that does not match, as it looks for one that does. All fields would take long.
        return "Record(...)"

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        # numba's default is a counter, which gives code cached by different processes clashing names.
        return f"Record_{hashlib.sha256(self.name.encode()).hexdigest()[:16]}", ()


register_model(Record)(models.RecordModel)


@memo
def _compiler() -> ModuleType:
    """Return the shortcuts if they work with this numba, or else the public compiler."""
    try:
        chosen = import_module("hpsim.engine.compiling.shortcuts")
        _try_out(chosen)
    except Exception as error:
        chosen = public
        _log.warning(
            f"hpsim's shortcuts do not work with numba {numba.__version__} ({type(error).__name__}), so it uses "
            "numba's public compiler. That is slower to compile and to run. Upgrade hpsim, or install an older numba."
        )
    overload(fails, strict=False, jit_options=chosen.PART)(_compiled_fails)
    overload(prefetch, strict=False, jit_options=chosen.PART)(_compiled_prefetch)
    return chosen


def _try_out(compiler: ModuleType) -> None:
    """Raise unless a method and a kernel, each with a helper, can be compiled and give the right answer."""

    @register_jitable(**compiler.PART)
    def root(number: float) -> float:
        return math.sqrt(number)

    def method(record: Any, dt: float) -> None:
        record.number = root(record.number) + dt

    kind = Record([("number", {"type": types.float64, "offset": 0})], _SLOT_BYTES, aligned=True)
    loaded, record = load(_emitted(compiler.optimised(method, types.none(kind, types.float64)))), np.array([9.0])
    call(loaded.address, record.ctypes.data, 1.0)
    with tempfile.TemporaryDirectory() as folder:
        answer = compiler.dispatcher_of(lambda number: root(number), Path(folder))(record[0])
    if answer != 2.0:
        raise ArithmeticError(answer)


def machine_code(function: Callable[..., Any], layout: Layout, **options: Any) -> MachineCode:
    """Compile a function of a record and the step's length."""
    _register_kernels()
    return _emitted(_compiler().optimised(function, types.none(_numba_type(layout), types.float64), **options))


def _emitted(code: public.Optimised) -> MachineCode:
    """Return an object file, unless the code needs anything of the process that compiled it."""
    module = code.module
    needs = tuple(each.name for each in module.functions if each.is_declaration and not each.name.startswith("llvm."))
    if any(each.name.startswith("numba.dynamic.globals") for each in module.global_variables):
        raise NotCompilableError("It reads an array that is too large to be a constant, or calls a function in C.")
    if any(re.match("_?Py|NRT_|numba_gil", name) for name in needs if name != _RELEASE):
        raise NotCompilableError("It prints, or makes text, a list or an array.")
    if any("random_state" in name for name in needs):
        raise NotCompilableError("It draws random numbers, which would not follow Python's seed.")
    return MachineCode(code.machine.emit_object(module), code.symbol, needs)


def own_machine_code(
    function: Callable[..., Any], layout: Layout, helpers: Iterable[Callable[..., Any]]
) -> MachineCode:
    """Compile a user's method. As in Python, an index outside its array is an error."""
    for helper in helpers:
        register_jitable(**_compiler().PART, boundscheck=True)(helper)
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
    return _compiler().dispatcher_of(function, folder, **options)


def _register_kernels() -> None:
    for each in KERNELS.keys() - _registered:
        register_jitable(**_compiler().PART | KERNELS[each])(each)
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
        values = [builder.inttoptr(arguments[1], context.get_value_type(types.voidptr)), arguments[2]]
        status, _ = convention.call_function(builder, function, types.none, kinds, values)
        with builder.if_then(status.is_user_exc, likely=False):
            convention.return_status_propagate(builder, status)
        return status.is_error

    return types.boolean(types.int64, types.int64, types.float64), generate


def _compiled_fails(method: Any, record: Any, dt: Any) -> Any:
    return lambda method, record, dt: _call(method, record, dt)


@intrinsic
def _prefetch(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer, whole = builder.inttoptr(arguments[0], ir.IntType(8).as_pointer()), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, whole, whole, whole])
        to_read, into_all_caches, data = whole(0), whole(3), whole(1)
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind)
        builder.call(function, [pointer, to_read, into_all_caches, data])
        return context.get_dummy_value()

    return types.none(types.int64), generate


def _compiled_prefetch(address: Any) -> Any:
    return lambda address: _prefetch(address)
