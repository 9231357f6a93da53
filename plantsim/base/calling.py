"""Calls compiled code from Python in numba's convention, without numba, which is slow to import.

A function takes a place for its result, a place for its error, and then its arguments, taken apart into
numbers and addresses. It returns 0 for success. `compiler.py` checks each function's types against this.
"""

import ctypes
import pickle
from collections.abc import Iterator
from typing import Any

import numpy as np


class _Error(ctypes.Structure):
    _fields_ = (("pickled", ctypes.c_void_p), ("length", ctypes.c_int32))


def sort_of(value: Any) -> Any:
    """What the code for this argument depends on."""
    if isinstance(value, np.void):
        return value.dtype
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable, flags.aligned
    if isinstance(value, tuple):
        return type(value), *map(sort_of, value)
    return _number_sort(value)


def _number_sort(value: Any) -> Any:
    if isinstance(value, float):
        return ctypes.c_double
    if isinstance(value, bool | np.bool_):
        return ctypes.c_bool
    if isinstance(value, int | np.int64):
        return ctypes.c_int64
    raise TypeError(f"Compiled code takes floats, ints, bools, arrays, records and tuples, not {value!r}.")


def taken_apart(value: Any) -> Iterator[Any]:
    if isinstance(value, np.void):
        yield ctypes.c_void_p(np.frombuffer(value, np.uint8).ctypes.data)
    elif isinstance(value, np.ndarray):
        yield from (ctypes.c_void_p(), ctypes.c_void_p())  # its owners, which only numba's runtime needs
        yield from map(ctypes.c_int64, (value.size, value.itemsize))
        yield ctypes.c_void_p(value.ctypes.data)
        yield from map(ctypes.c_int64, (*value.shape, *value.strides))
    elif isinstance(value, tuple):
        for each in value:
            yield from taken_apart(each)
    else:
        yield _number_sort(value)(value)


def run(address: int, arguments: tuple[Any, ...]) -> int:
    """The whole number that the function returns, or 0 if it returns nothing. The GIL is released."""
    result, error = ctypes.c_int64(), ctypes.POINTER(_Error)()
    values = (ctypes.byref(result), ctypes.byref(error), *taken_apart(arguments))
    function = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 2, *map(type, values[2:]))(address)
    if function(*values):
        sort, details, _ = pickle.loads(ctypes.string_at(error.contents.pickled, error.contents.length))
        raise sort(*details or ())
    return result.value
