"""Compilation: equations that run both in Python and inside kernels, and kernels cached on disk.

A kernel can also call a function by its address. Each is then compiled and cached by itself, once, however
they are combined.
"""

import functools
import hashlib
import logging
import shutil
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic, register_jitable

from plantsim.base.cache import cache_folder, prune
from plantsim.base.files import PACKAGE

F = TypeVar("F", bound=Callable[..., Any])

# Without the runtime (`_nrt`), arrays inside named tuples are not reference-counted at every call.
# The price: compiled code cannot allocate, so its caller passes in every array.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "fastmath": {"contract", "arcp", "nsz"}}
_COMPILED_SOURCES = (
    "base/jit.py",
    "base/units.py",
    *(f"{folder}/**/*.py" for folder in ("physics", "engine", "heat", "collectors", "supply")),
)
_FIRST_CALL = threading.Lock()
_log = logging.getLogger("plantsim")


def equation(function: F) -> F:
    """Leave a function as plain Python, and let kernels call the same function compiled."""
    return cast(F, register_jitable(forceinline=False, **_OPTIONS)(function))


def hot_equation(function: F) -> F:
    """An equation of a kernel's innermost loop: it is always inlined."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def kernel(function: F) -> F:
    """Compile a stepper at its first call. It releases the GIL, and is called from Python only."""
    ready: list[Callable[..., Any]] = []

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        if not ready:
            with _FIRST_CALL:
                if not ready:
                    ready.append(_load(function, arguments))
        return ready[0](*arguments)

    return cast(F, call)


_CALLED: dict[tuple[Any, ...], tuple[int, Any]] = {}  # each address, and what keeps its code in memory


def address_of(function: Callable[..., None], *records: Any) -> int:
    """Compile a function of these numpy records, for `call`."""
    key = (function, *(record.dtype for record in records))
    if key not in _CALLED:
        with _FIRST_CALL:
            if key not in _CALLED:
                dispatcher: Any = _load(function, records)
                [compiled] = dispatcher.overloads.values()
                name = compiled.fndesc.llvm_func_name
                _CALLED[key] = compiled.library.get_pointer_to_function(name), dispatcher
    return _CALLED[key][0]


def _call(_: Any, address: Any, records: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer, convention = cgutils.voidptr_t, context.call_conv
        sorts = [numba.types.voidptr] * len(records)
        values = [
            (builder.inttoptr if x.type == ir.IntType(64) else builder.bitcast)(x, pointer)
            for x in cgutils.unpack_tuple(builder, arguments[1])
        ]
        sort = convention.get_function_type(numba.void, sorts)
        function = builder.inttoptr(arguments[0], sort.as_pointer())
        status, _ = convention.call_function(builder, function, numba.void, sorts, values)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return context.get_dummy_value()

    return numba.void(address, records), generate


# In a kernel: call(address of a function, a tuple of its records or of their addresses). Errors pass up.
call: Callable[[int, tuple[Any, ...]], None] = intrinsic(_call)


def _prefetch(_: Any, array: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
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

    return numba.void(array, place), generate


# In a kernel: have the processor fetch array[place] while other work goes on. The place may lie past the end.
prefetch: Callable[[Any, tuple[int, ...]], None] = intrinsic(_prefetch)


def source_fingerprint(package: Path = PACKAGE) -> str:
    """A hash of all code that a kernel can call. numba itself only watches the kernel's own file."""
    digest = hashlib.sha256(numba.__version__.encode())
    for pattern in _COMPILED_SOURCES:
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:20]


# Taken at import, so that it describes the code in memory even if files change later.
_FINGERPRINT = source_fingerprint()


class _Announcer(event.Listener):
    """Tells the user, once in a process, why this run is slow."""

    said = False

    def on_start(self, _: Any) -> None:
        if not _Announcer.said:
            _Announcer.said = True
            _log.warning("Compiling the simulation kernel. This happens once, and takes some seconds.")

    def on_end(self, _: Any) -> None:
        pass


_record_type = functools.cache(numba.from_dtype)


def _load(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
    signature = tuple(
        _record_type(each.dtype) if isinstance(each, np.void) else numba.typeof(each) for each in arguments
    )
    is_ours = (
        Path(function.__code__.co_filename).resolve().is_relative_to(PACKAGE)
    )  # and so in the fingerprint
    folder = cache_folder("kernels", _FINGERPRINT) if is_ours else None
    with event.install_listener("numba:compile", _Announcer()):
        if folder is not None:
            prune(folder.parent, keep=8)
            try:
                return _compile(function, signature, folder)
            except numba.core.errors.NumbaError:
                raise
            except Exception:  # A damaged cache file can raise anything while it is unpickled.
                shutil.rmtree(folder, ignore_errors=True)
        return _compile(function, signature, folder and cache_folder("kernels", _FINGERPRINT))


def _compile(function: Callable[..., Any], signature: tuple[Any, ...], folder: Path | None) -> Any:
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        dispatcher = numba.njit(function, nogil=True, cache=bool(folder), no_cfunc_wrapper=True, **_OPTIONS)
    finally:
        config.CACHE_DIR = before
    if not _load_directly(dispatcher, signature):
        dispatcher.compile(signature)
    return dispatcher


def _load_directly(dispatcher: Any, signature: tuple[Any, ...]) -> bool:
    """Take a cached kernel without starting numba's compiler, which would double the time of a short run.

    This leans on numba's internals. Where they differ, or nothing is cached, the usual way follows.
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
