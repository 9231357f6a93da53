"""Marks the code that is compiled: equations that run both in Python and in kernels, and the kernels.

A kernel can also call a function by its address. Each is then compiled and cached by itself, once, however
they are combined. The work is `compiler.py`'s, which is imported, with numba, only when compiled code runs.
"""

import functools
import hashlib
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from plantsim.base.files import PACKAGE

if TYPE_CHECKING:
    from plantsim.base.machine_code import MachineCode

F = TypeVar("F", bound=Callable[..., Any])

_COMPILED_SOURCES = (
    *(f"base/{name}.py" for name in ("jit", "compiler", "machine_code", "units")),
    *(f"{folder}/**/*.py" for folder in ("physics", "engine", "heat", "collectors", "supply")),
)
_FIRST_CALL = threading.Lock()
_CALLED: dict[tuple[Any, ...], "MachineCode"] = {}
NEW_EQUATIONS: list[tuple[Callable[..., Any], bool]] = []  # that numba has not been told of; whether inlined


def equation(function: F) -> F:
    """Leave a function as plain Python, and let kernels call the same function compiled."""
    NEW_EQUATIONS.append((function, False))
    return function


def hot_equation(function: F) -> F:
    """An equation of a kernel's innermost loop: it is always inlined."""
    NEW_EQUATIONS.append((function, True))
    return function


def kernel(function: F) -> F:
    """Compile a stepper at its first call. It releases the GIL, and is called from Python only."""
    ready: list[Callable[..., Any]] = []

    @functools.wraps(function)
    def compiled(*arguments: Any) -> Any:
        if not ready:
            from plantsim.base.compiler import kernel_for

            with _FIRST_CALL:
                if not ready:
                    ready.append(kernel_for(function, arguments))
        return ready[0](*arguments)

    return cast(F, compiled)


def address_of(function: Callable[..., None], *records: Any) -> int:
    """Compile a function of these numpy records, for `call`."""
    key = (function, tuple(record.dtype for record in records))
    if key not in _CALLED:
        from plantsim.base.compiler import part_code

        with _FIRST_CALL:
            if key not in _CALLED:
                _CALLED[key] = part_code(*key)
    return _CALLED[key].addresses[0]


def call(address: int, records: tuple[Any, ...]) -> None:
    """Call the function at `address` with these records, or their addresses. Its errors pass up."""
    raise TypeError("Only a kernel can call a function by its address.")


def prefetch(array: Any, place: tuple[int, ...]) -> None:
    """In a kernel, have the processor fetch `array[place]` in the meantime. It may lie past the end."""


def is_in_fingerprint(function: Callable[..., Any]) -> bool:
    """Any other is not kept on disk, since a change to it would go unnoticed."""
    return Path(function.__code__.co_filename).resolve() in _FILES and not function.__closure__


# Of all code that a kernel can call: numba itself only watches the kernel's own file. It is taken at import,
# so that it describes the code in memory even if files change later.
_FILES = [path for pattern in _COMPILED_SOURCES for path in sorted(PACKAGE.glob(pattern))]
FINGERPRINT = hashlib.sha256(b"".join(path.read_bytes() for path in _FILES)).hexdigest()[:20]
