"""Functions in LLVM's language, assembled by llvmlite, kept in the cache folder, and loaded."""

import functools
import hashlib
from collections.abc import Sequence
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from plantsim.base.stored_arrays import stored_arrays


class MachineCode:
    """`addresses` are those of the functions with these `names`, for as long as this object lives."""

    def __init__(self, text: str, names: Sequence[str]) -> None:
        name = hashlib.sha256(repr((text, llvmlite.__version__, processor())).encode()).hexdigest()[:20]
        [code] = stored_arrays(name, 1, lambda: (np.frombuffer(assembled(text), np.uint8),), "solvers")
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code.tobytes()))
        self._engine.finalize_object()
        self.addresses: list[int] = [self._engine.get_function_address(each) for each in names]


def assembled(text: str) -> bytes:
    """The machine code of a module in LLVM's language."""
    module, machine = llvm.parse_assembly(text), _machine()
    module.data_layout = str(machine.target_data)
    return machine.emit_object(module)


@functools.cache
def processor() -> tuple[str, str, str]:
    """The process's triple, and the processor's name and features."""
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system.
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _machine() -> Any:
    triple, *model = processor()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(triple).create_target_machine(*model, opt=1)
