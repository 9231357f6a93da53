"""Marks the equations that run both in Python and in compiled code. It does not import numba."""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

NEW_EQUATIONS: list[tuple[Callable[..., Any], bool]] = []  # that numba has not been told of; whether inlined


def equation(function: F) -> F:
    """Leave a function as plain Python, and let kernels call the same function compiled."""
    NEW_EQUATIONS.append((function, False))
    return function


def hot_equation(function: F) -> F:
    """An equation of a kernel's innermost loop: it is always inlined."""
    NEW_EQUATIONS.append((function, True))
    return function


def call(function: int, records: tuple[int, ...]) -> bool:
    """Call a function with records, all given by their addresses. Returns whether it ran to its end.

    Nothing checks that the records are of the sorts that `address_of` was given.
    """
    raise TypeError("Only a kernel can call a function by its address.")


def float_at(address: int) -> float:
    """The float in this place. Nothing checks that there is one."""
    raise TypeError("Only a kernel can read from an address.")


def prefetch(address: int) -> None:
    """In a kernel, have the processor fetch this place in the meantime. It need not be a valid one."""
