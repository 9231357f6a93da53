"""Compiles with numba what `jit.py` marks."""

import ctypes
import functools
import logging
import re
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, register_jitable, type_callable

from plantsim.base import calling, jit
from plantsim.base.errors import InputError
from plantsim.base.machine_code import Made

# Without the runtime (`_nrt`), arrays inside named tuples are not reference-counted at every call.
# The price: compiled code cannot allocate, so its caller passes in every array.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "fastmath": {"contract", "arcp", "nsz"}}
_CONVENTION = cpu_target.target_context.call_conv  # Starting the target also gives LLVM numba's C functions.
_NUMBERS = {"double": ctypes.c_double, "i8": ctypes.c_bool, "i64": ctypes.c_int64}


def compiled(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Made:
    if numba.config.DISABLE_JIT:
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but a simulation must be compiled. Unset it for plantsim."
        )
    _announce()
    while jit.NEW_EQUATIONS:
        equation, is_hot = jit.NEW_EQUATIONS.pop()
        register_jitable(forceinline=is_hot, **_OPTIONS)(equation)
    dispatcher = numba.njit(function, no_cfunc_wrapper=True, no_cpython_wrapper=True, **_OPTIONS)
    dispatcher.compile(tuple(map(numba.typeof, arguments)))
    [result] = dispatcher.overloads.values()
    calls = re.findall(r"^declare [^@]*@(\w+)\(", result.library.get_llvm_str(), re.MULTILINE)
    _check(function.__name__, result, arguments, calls)
    _, _, (code, _) = result.library.serialize_using_object_code()
    return Made(code, [result.fndesc.llvm_func_name], calls)


@functools.cache
def _announce() -> None:
    logging.getLogger("plantsim").warning(
        "Compiling the simulation kernel. This happens once, and takes some seconds."
    )


def _check(name: str, result: Any, arguments: tuple[Any, ...], calls: list[str]) -> None:
    """That the code can be called as `calling.py` does, and in another process."""
    if result.signature.return_type not in (numba.int64, numba.void):
        raise TypeError(f"{name} must return an int or nothing.")
    if "numba_gil_ensure" in calls:
        raise TypeError(
            f"{name} needs Python, as to print. Write the value into one of its arguments instead."
        )
    if result.library.has_dynamic_globals:
        raise TypeError(f"{name} reads a global array that is too large to copy. Pass it as an argument.")
    takes = _CONVENTION.get_function_type(numba.void, result.signature.args).args[2:]
    sorts = [ctypes.c_void_p if each.is_pointer else _NUMBERS.get(str(each)) for each in takes]
    if sorts != [type(each) for each in calling.taken_apart(arguments)]:
        raise RuntimeError(
            f"numba {numba.__version__} passes arguments in a way that this plantsim does not know. "
            "Upgrade plantsim, or install an earlier numba."
        )


@type_callable(jit.call)
@type_callable(jit.prefetch)
def _returns_nothing(_: Any) -> Any:
    return lambda first, second: numba.void


@lower_builtin(jit.call, numba.types.Integer, numba.types.BaseTuple)
def _call(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
    pointer, convention = cgutils.voidptr_t, context.call_conv
    values = [
        (builder.inttoptr if x.type == ir.IntType(64) else builder.bitcast)(x, pointer)
        for x in cgutils.unpack_tuple(builder, arguments[1])
    ]
    sorts = [numba.types.voidptr] * len(values)
    function = builder.inttoptr(arguments[0], convention.get_function_type(numba.void, sorts).as_pointer())
    status, _ = convention.call_function(builder, function, numba.void, sorts, values)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return context.get_dummy_value()


@lower_builtin(jit.prefetch, numba.types.Array, numba.types.BaseTuple)
def _prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    known = context.make_array(array)(context, builder, arguments[0])
    indices = cgutils.unpack_tuple(builder, arguments[1])
    item = cgutils.get_item_pointer(context, builder, array, known, indices)
    pointer, number = cgutils.voidptr_t, cgutils.int32_t
    hint = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
    builder.call(
        builder.module.declare_intrinsic("llvm.prefetch", [pointer], hint),
        [builder.bitcast(item, pointer), number(0), number(3), number(1)],  # read, keep, data
    )
    return context.get_dummy_value()
