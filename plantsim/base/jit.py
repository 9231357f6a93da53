"""Marks the code that is compiled: equations that run both in Python and in kernels, and the kernels.

A kernel can also call a function by its address. Each is then compiled and cached by itself, once, however
they are combined. `compiler.py`, and with it numba, is imported only if the cache lacks the code.
"""

import functools
import hashlib
import importlib
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from plantsim.base import calling
from plantsim.base.files import PACKAGE

if TYPE_CHECKING:
    from plantsim.base.machine_code import MachineCode

F = TypeVar("F", bound=Callable[..., Any])

_COMPILED_SOURCES = (
    *(f"base/{name}.py" for name in ("jit", "calling", "compiler", "machine_code", "units")),
    *(f"{folder}/**/*.py" for folder in ("physics", "engine", "heat", "collectors", "supply")),
)
_FILES = [path for pattern in _COMPILED_SOURCES for path in sorted(PACKAGE.glob(pattern))]


def _times_written() -> list[int | None]:
    return [path.stat().st_mtime_ns if path.exists() else None for path in _FILES]


# Of all code that a kernel can call. Once a file changes, the fingerprint may not describe what is imported.
_WRITTEN = _times_written()
_FINGERPRINT = hashlib.sha256(b"".join(path.read_bytes() for path in _FILES)).hexdigest()
_FIRST_CALL = threading.Lock()
_CODE: dict[tuple[Any, ...], "MachineCode"] = {}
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
    """Compile a stepper at its first call. It is called from Python only, and returns an int or nothing."""

    @functools.wraps(function)
    def compiled(*arguments: Any) -> int:
        return calling.run(address_of(function, *arguments), arguments)

    return cast(F, compiled)


def address_of(function: Callable[..., Any], *arguments: Any) -> int:
    """Compile a function for arguments of these sorts. For `call`, they are numpy records."""
    key = (function, calling.sort_of(arguments))
    if key not in _CODE:
        with _FIRST_CALL:
            if key not in _CODE:
                _CODE[key] = _code_for(function, arguments)
    return _CODE[key].addresses[0]


def call(address: int, records: tuple[Any, ...]) -> None:
    """Call the function at `address` with these records, or their addresses. Its errors pass up.

    Nothing checks that they are of the sorts that `address_of` was given.
    """
    raise TypeError("Only a kernel can call a function by its address.")


def prefetch(array: Any, place: tuple[int, ...]) -> None:
    """In a kernel, have the processor fetch `array[place]` in the meantime. It may lie past the end."""


def _code_for(function: Callable[..., Any], arguments: tuple[Any, ...]) -> "MachineCode":
    from plantsim.base.machine_code import MachineCode

    def compiler() -> Any:
        return importlib.import_module("plantsim.base.compiler")

    source = function.__code__
    place = (function.__module__, function.__qualname__, source.co_firstlineno)
    is_watched = Path(source.co_filename).resolve() in _FILES and not function.__closure__
    is_known = is_watched and _times_written() == _WRITTEN
    return MachineCode(
        lambda: compiler().compiled(function, arguments),
        (_FINGERPRINT, place, calling.sort_of(arguments), _numba()),
        "functions" if is_known else None,
        provide=compiler,
    )


@functools.cache
def _numba() -> tuple[Any, ...]:
    """Its version and settings."""
    from importlib.metadata import version

    return version("numba"), sorted(each for each in os.environ.items() if each[0].startswith("NUMBA_"))
