"""Compiles with numba.

numba keeps code beside the file that defines a function. So each function gets an entry of a few lines, in a
folder of its own in our cache. That leaves numba's settings, and a user's other numba code, as they are.
"""

import functools
import hashlib
import logging
import os
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic, overload, register_jitable

from plantsim.base.errors import InputError
from plantsim.base.stored_arrays import cache_folder, drop_least_used
from plantsim.compiling import marks
from plantsim.compiling.machine_code import processor

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}}
_KERNEL = "def {name}({arguments}):\n    return function({arguments})\n"
_BY_ADDRESS = "def {name}({arguments}, finished):\n    function({records})\n    finished[0] = 1\n"


def compiled(
    function: Callable[..., Any], arguments: tuple[Any, ...], by_address: bool, recipe: str | None
) -> Any:
    """A `cfunc` or a kernel for arguments of these sorts. Without a `recipe`, it is not kept."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but a simulation must be compiled.", "Unset it for plantsim."
        )
    while marks.NEW_EQUATIONS:
        equation, is_hot = marks.NEW_EQUATIONS.pop()
        register_jitable(forceinline=is_hot, **_OPTIONS)(equation)
    settings = sorted(each for each in os.environ.items() if each[0].startswith("NUMBA_"))
    setting = (recipe, numba.__version__, sys.version, settings, processor())
    name, names = hashlib.sha256(repr(setting).encode()).hexdigest()[:20], range(len(arguments))
    text = (_BY_ADDRESS if by_address else _KERNEL).format(
        name=(entry := f"entry_{name}"),
        arguments=", ".join(f"x{at}" for at in names),
        records=", ".join(f"carray(x{at}, 1)[0]" for at in names),
    )
    sorts, file = tuple(map(numba.typeof, arguments)), cache_folder().absolute() / "code" / name / "entry.py"

    def make(cache: bool) -> Any:
        inlined = numba.njit(function, inline="always", **_OPTIONS)
        scope = {"__name__": __name__, "function": inlined, "carray": numba.carray}
        exec(compile(text, file, "exec"), scope)
        if by_address:
            signature = numba.void(*map(numba.types.CPointer, (*sorts, numba.int64)))
            return numba.cfunc(signature, cache=cache, **_OPTIONS)(scope[entry])
        return numba.njit([sorts], cache=cache, nogil=True, **_OPTIONS)(scope[entry])

    # The second try is for a damaged cache. A fault of the function itself shows again in the last.
    for _ in range(2 if recipe else 0):
        with suppress(Exception):
            _prepare(file, text)
            return make(cache=True)
        shutil.rmtree(file.parent, ignore_errors=True)
    _announce()
    return make(cache=False)


def _prepare(file: Path, text: str) -> None:
    """The entry is written only once, since numba compiles again when it changes."""
    if not any(file.parent.glob("*/*")) and not (file.exists() and "NUMBA_CACHE_DIR" in os.environ):
        _announce()
    if file.exists():
        with suppress(OSError):
            os.utime(file.parent)
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError), file.open("x", encoding="utf-8") as new:
        new.write(text)
    drop_least_used(file.parent.parent)


@functools.cache
def _announce() -> None:
    logging.getLogger("plantsim").warning(
        "Compiling the simulation kernel. This happens once, and takes some seconds."
    )


@intrinsic
def _call(_: Any, function: Any, records: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        whole = ir.IntType(64)
        with builder.goto_entry_block():
            finished = builder.alloca(whole)
        builder.store(whole(0), finished)
        places = [builder.extract_value(values[1], at) for at in range(len(records))]
        pointers = [*(builder.inttoptr(place, finished.type) for place in places), finished]
        sort = ir.FunctionType(ir.VoidType(), [finished.type] * len(pointers))
        builder.call(builder.inttoptr(values[0], ir.PointerType(sort)), pointers)
        return builder.load(finished)

    return numba.int64(function, records), code


@intrinsic
def _float_at(_: Any, address: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.load(builder.inttoptr(values[0], ir.PointerType(ir.DoubleType())))

    return numba.float64(address), code


@intrinsic
def _prefetch(_: Any, address: Any) -> Any:
    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        pointer, number, name = ir.PointerType(ir.IntType(8)), ir.IntType(32), "llvm.prefetch.p0"
        sort = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        known = (each for each in builder.module.functions if each.name == name)
        hint = next(known, None) or ir.Function(builder.module, sort, name)
        builder.call(hint, [builder.inttoptr(values[0], pointer), number(0), number(3), number(1)])  # to read
        return values[0]

    return address(address), code


@overload(marks.call, jit_options={"forceinline": True})
def _compiled_call(function, records):  # type: ignore[no-untyped-def]  # numba compares the two signatures.
    return lambda function, records: _call(function, records) == 1


@overload(marks.float_at, jit_options={"forceinline": True})
def _compiled_float_at(address):  # type: ignore[no-untyped-def]
    return lambda address: _float_at(address)


@overload(marks.prefetch, jit_options={"forceinline": True})
def _compiled_prefetch(address):  # type: ignore[no-untyped-def]
    return lambda address: _prefetch(address)
