"""Compiles with numba what `jit.py` marks, and keeps it in the cache folder."""

import logging
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, register_jitable, type_callable

from plantsim.base import jit
from plantsim.base.cache import cache_folder, prune
from plantsim.base.machine_code import MachineCode, Made

# Without the runtime (`_nrt`), arrays inside named tuples are not reference-counted at every call.
# The price: compiled code cannot allocate, so its caller passes in every array.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "fastmath": {"contract", "arcp", "nsz"}}
_SHELF = ("kernels", f"{jit.FINGERPRINT}-numba{numba.__version__}")


def part_code(function: Callable[..., None], layouts: tuple[np.dtype[Any], ...]) -> MachineCode:
    """A function of records that only kernels call. numba's own cache would take twice as long to load it."""

    def make() -> Made:
        dispatcher = numba.njit(function, no_cfunc_wrapper=True, no_cpython_wrapper=True, **_OPTIONS)
        _compile(dispatcher, tuple(map(numba.from_dtype, layouts)))
        [compiled] = dispatcher.overloads.values()
        _, _, (code, _) = compiled.library.serialize_using_object_code()
        return code, [compiled.fndesc.llvm_func_name]

    # Starting numba's target also tells LLVM where the C functions are that the code may call.
    target = cpu_target.target_context.codegen().magic_tuple()
    place = (function.__module__, function.__qualname__, function.__code__.co_firstlineno)
    recipe = (numba.__version__, target, place, [each.descr for each in layouts])
    return MachineCode(make, recipe, "parts" if jit.is_in_fingerprint(function) else None)


def kernel_for(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
    signature = tuple(numba.typeof(argument) for argument in arguments)
    folder = cache_folder(*_SHELF) if jit.is_in_fingerprint(function) else None
    if folder is not None:
        prune(folder.parent, keep=8)
        try:
            return _kernel(function, signature, folder)
        except numba.core.errors.NumbaError:
            raise
        except Exception:  # A damaged cache file can raise anything while it is unpickled.
            shutil.rmtree(folder, ignore_errors=True)
    return _kernel(function, signature, folder and cache_folder(*_SHELF))


def _kernel(function: Callable[..., Any], signature: tuple[Any, ...], folder: Path | None) -> Any:
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        dispatcher = numba.njit(function, nogil=True, cache=bool(folder), no_cfunc_wrapper=True, **_OPTIONS)
    finally:
        config.CACHE_DIR = before
    if not _load_directly(dispatcher, signature):
        _compile(dispatcher, signature)
    return dispatcher


def _compile(dispatcher: Any, signature: tuple[Any, ...]) -> None:
    while jit.NEW_EQUATIONS:
        equation, is_hot = jit.NEW_EQUATIONS.pop()
        register_jitable(forceinline=is_hot, **_OPTIONS)(equation)
    with event.install_listener("numba:compile", _Announcer()):
        dispatcher.compile(signature)


def _load_directly(dispatcher: Any, signature: tuple[Any, ...]) -> bool:
    """Take a cached kernel without starting numba's compiler, which would double the time of a short run.

    Its runtime is not started either, since no kernel uses it. This leans on numba's internals. Where they
    differ, or nothing is cached, the usual way follows.
    """
    try:
        from numba.core.compiler_lock import global_compiler_lock

        with global_compiler_lock:
            cached = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
            if cached is not None:
                dispatcher.add_overload(cached)
    except (AttributeError, ImportError, TypeError):
        return False
    return cached is not None


class _Announcer(event.Listener):
    """Tells the user, once in a process, why this run is slow."""

    said = False

    def on_start(self, _: Any) -> None:
        if not _Announcer.said:
            _Announcer.said = True
            logging.getLogger("plantsim").warning(
                "Compiling the simulation kernel. This happens once, and takes some seconds."
            )

    def on_end(self, _: Any) -> None:
        pass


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
