"""Kernels, which Python calls, and parts' functions, which a kernel calls by their address.

Each is compiled and cached by itself, once, however they are combined. numba is imported at the first call.
"""

import functools
import hashlib
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numpy as np

from plantsim.base.files import PACKAGE
from plantsim.compiling.marks import F

_COMPILED_SOURCES = (
    "base/units.py",
    *(f"{folder}/**/*.py" for folder in ("compiling", "physics", "engine", "heat", "collectors", "supply")),
)
_FILES = [path for pattern in _COMPILED_SOURCES for path in sorted(PACKAGE.glob(pattern))]


def _times_written() -> list[int | None]:
    return [path.stat().st_mtime_ns if path.exists() else None for path in _FILES]


# numba watches only a function's own file, so the cache is named by all code that a kernel can call.
# Once a file changes, the fingerprint may not describe what is imported.
_WRITTEN = _times_written()
_FINGERPRINT = hashlib.sha256(b"".join(path.read_bytes() for path in _FILES)).hexdigest()
_FIRST_CALL = threading.Lock()
_CODE: dict[tuple[Any, ...], Any] = {}


def kernel(function: F) -> F:
    """Compile a function at its first call. It is called from Python only, and releases the GIL."""

    @functools.wraps(function)
    def compiled(*arguments: Any) -> Any:
        return _code_for(function, arguments, by_address=False)(*arguments)

    return cast(F, compiled)


def address_of(function: Callable[..., None], *records: Any) -> int:
    """Compile a function for numpy records of these sorts, for `marks.call`."""
    return int(_code_for(function, records, by_address=True).address)


def _code_for(function: Callable[..., Any], arguments: tuple[Any, ...], by_address: bool) -> Any:
    key = (function, _sort_of(arguments), by_address)
    if (code := _CODE.get(key)) is None:
        from plantsim.compiling.compiler import compiled

        with _FIRST_CALL:
            if (code := _CODE.get(key)) is None:
                code = _CODE[key] = compiled(function, arguments, by_address, _recipe(*key))
    return code


def _layout_flags() -> int:
    """All of an array's flags, less the one that says whether it owns its memory."""
    owner = np.zeros(2)
    return ~(owner.flags.num ^ owner[:].flags.num)


_LAYOUT = _layout_flags()


def _sort_of(value: Any) -> Any:
    """What the code for this argument depends on."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num & _LAYOUT
    if isinstance(value, np.void):
        return value.dtype
    if isinstance(value, tuple):
        return type(value), *map(_sort_of, value)
    return float if isinstance(value, float) else type(value)


def _recipe(function: Callable[..., Any], *sorts: Any) -> str | None:
    """All of ours that the code depends on, or None if that is not known, and the code must not be kept."""
    source = function.__code__
    if Path(source.co_filename).resolve() not in _FILES or function.__closure__:
        return None
    place = (function.__module__, function.__qualname__, source.co_firstlineno)
    return repr((_FINGERPRINT, place, sorts)) if _times_written() == _WRITTEN else None
