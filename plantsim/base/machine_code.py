"""Compiled functions, kept in the cache folder as machine code and loaded by LLVM."""

import functools
import hashlib
import threading
from collections.abc import Callable, Sequence
from typing import Any

import llvmlite.binding as llvm
import numpy as np

from plantsim.base.jit import FINGERPRINT
from plantsim.base.stored_arrays import stored_arrays

Made = tuple[bytes, Sequence[str]]  # the code, and the names of its functions
_LOCK = threading.Lock()


class MachineCode:
    """`addresses` are those of the functions, for `jit.call`, for as long as this object lives.

    `recipe` holds all that the code depends on, but for our sources, LLVM and the processor. Without a
    `shelf`, the code is not kept.
    """

    def __init__(self, make: Callable[[], Made], recipe: object, shelf: str | None) -> None:
        def arrays() -> tuple[Any, ...]:
            code, names = make()
            return np.frombuffer(code, np.uint8), np.array(names)

        origin = (recipe, FINGERPRINT, llvm.llvm_version_info, _processor())
        name = hashlib.sha256(repr(origin).encode()).hexdigest()[:20]
        code, names = arrays() if shelf is None else stored_arrays(name, 2, arrays, shelf)
        self._engine = _engine("", getbuffer_func=lambda _: code.tobytes())
        self.addresses: list[int] = [self._engine.get_function_address(each) for each in names.tolist()]


def assembled(text: str) -> bytes:
    """The machine code of a module in LLVM's language."""
    made: list[bytes] = []
    _engine(text, notify_func=lambda _, code: made.append(code))
    return made[0]


@functools.cache
def _processor() -> tuple[str, str, str]:
    return llvm.get_default_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def _engine(text: str, **object_cache: Callable[..., Any]) -> Any:
    """LLVM's "object cache" is told of the code that it makes, or hands it code that is ready."""
    triple, *model = _processor()
    with _LOCK:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        machine = llvm.Target.from_triple(triple).create_target_machine(*model, opt=1, jit=True)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(text), machine)
        engine.set_object_cache(**object_cache)
        engine.finalize_object()
    return engine
