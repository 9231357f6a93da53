"""Compiled functions, kept in the cache folder as machine code and loaded by LLVM."""

import functools
import hashlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from plantsim.base.stored_arrays import stored_arrays


class Made(NamedTuple):
    code: bytes
    names: Sequence[str]  # of its functions
    calls: Sequence[str] = ()  # C functions


class MachineCode:
    """`addresses` are those of the functions, for as long as this object lives.

    `recipe` holds all that the code depends on, but for LLVM and the processor. Without a `shelf`, the code
    is not kept. `provide` is called if the code calls a C function that LLVM has not been given.
    """

    def __init__(
        self,
        make: Callable[[], Made],
        recipe: object,
        shelf: str | None,
        provide: Callable[[], Any] = lambda: None,
    ) -> None:
        def arrays() -> tuple[Any, ...]:
            code, names, calls = make()
            return np.frombuffer(code, np.uint8), np.array(names), np.array(calls, str)

        name = hashlib.sha256(repr((recipe, llvmlite.__version__, _processor())).encode()).hexdigest()[:20]
        code, names, calls = arrays() if shelf is None else stored_arrays(name, 3, arrays, shelf)
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
        # "exp" stands for the mathematical functions, which LLVM may call of its own accord.
        if not all(map(llvm.address_of_symbol, ["exp", *calls.tolist()])):
            provide()
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code.tobytes()))
        self._engine.finalize_object()
        self.addresses: list[int] = [self._engine.get_function_address(each) for each in names.tolist()]


def assembled(text: str) -> bytes:
    """The machine code of a module in LLVM's language."""
    module, machine = llvm.parse_assembly(text), _machine()
    module.data_layout = str(machine.target_data)
    return machine.emit_object(module)


@functools.cache
def _processor() -> tuple[str, str, str]:
    return llvm.get_default_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def _machine() -> Any:
    triple, *model = _processor()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(triple).create_target_machine(*model, opt=1, jit=True)
