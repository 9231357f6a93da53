"""Numbers and users' text as they are shown."""

import math
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from plantsim.base.text import rounded

ABSENT = "–"


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def decimals_for(values: Iterable[Any], digits: int = 4, apart: bool = False) -> int | None:
    """The decimals that give the largest value `digits` digits, or one fewer below 10; None for exponents.

    `apart` adds up to three more where the values would otherwise look alike.
    """
    found = [float(value) for value in values if is_number(value)]
    largest = max(map(abs, found), default=0.0)
    if largest >= 1e12 or 0 < largest < 1e-4:
        return None
    if all(value.is_integer() for value in found):
        return 0
    decimals = max(digits - 1 - (largest < 10) - math.floor(math.log10(largest)), 0)
    spread = max(found) - min(found)
    if apart and spread > 1e-9 * largest:
        return min(max(decimals, 1 - math.floor(math.log10(spread))), decimals + 3)
    return decimals


def fixed(value: Any, decimals: int | None, sign: bool = False, digits: int = 3) -> str:
    if not is_number(value):
        return ABSENT
    plus = "+" if sign else ""
    if decimals is None:
        return f"{value:{plus}.{digits - 1}e}" if value else "0"
    return f"{value:{plus},.{decimals}f}" if round(value, decimals) else f"{0:.{decimals}f}"


def number(value: Any, digits: int = 4) -> str:
    return fixed(value, decimals_for([value], digits), digits=max(digits - 1, 2))


def share(fraction: float) -> str:
    """In per cent. Nearly all is not rounded up to all, nor a little down to none."""
    if 1e-9 < fraction < 0.005 or 0.995 <= fraction < 1 - 1e-9:
        return "over 99" if fraction > 0.5 else "under 1"
    return fixed(100 * fraction, 0)


def change(new: float, old: float) -> tuple[str, str]:
    """Against a positive `old`, with its unit: in per cent or, from twice as much, as a factor."""
    if new >= 2 * old:
        return rounded(new / old, 2), "times"
    percent = 100 * (new / old - 1)
    decimals = 1 if abs(percent) >= 0.1 else 2 if abs(percent) >= 0.005 else 3 if abs(percent) >= 5e-4 else 0
    return fixed(percent, decimals, sign=True), "%"


def as_given(value: Any) -> str:
    """A key's value, with the digits that it was given."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.7g}" if math.isfinite(value) else ABSENT
    if isinstance(value, list | tuple) and len(value) > 24 and is_number(value[0]):
        return f"{len(value):,} values, with a mean of {math.fsum(value) / len(value):.7g}"
    if isinstance(value, list | tuple):
        return ", ".join(map(as_given, value))
    return "auto" if value is None else str(value)


def listed(items: Sequence[str], joint: str = "and") -> str:
    """As in: a, b and c."""
    return f" {joint} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
