"""Threads that take turns at their Python, so that one runs it while the others are in the stepper.

numpy gives up the GIL at every sum of arrays. Two threads that are both in Python then wake each other
many times, reach the stepper together, and meet again after it. A thread that waits once instead
falls behind, and stays out of the other's way.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

# A thread waits no longer than this, and then goes on out of turn. So turns cannot cause a deadlock, and on
# long weather numpy's own work is still shared among the cores.
PATIENCE = 0.005  # s


class _Place(threading.local):
    takes_turns = has_turn = False


_TURN, _PLACE = threading.Lock(), _Place()


@contextmanager
def taking_turns() -> Iterator[None]:
    _PLACE.takes_turns = True
    try:
        _take()
        yield
    finally:
        _PLACE.takes_turns = False
        _give()


def between_turns(code: Callable[..., Any], *arguments: Any) -> Any:
    """Run code that releases the GIL."""
    if not _PLACE.takes_turns:
        return code(*arguments)
    _give()
    found = code(*arguments)
    _take()
    return found


def _take() -> None:
    _PLACE.has_turn = _PLACE.has_turn or _TURN.acquire(timeout=PATIENCE)


def _give() -> None:
    if _PLACE.has_turn:
        _PLACE.has_turn = False
        _TURN.release()
