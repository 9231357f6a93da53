"""Numbers and users' text as they are shown."""

import math
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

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


def number(value: Any, digits: int = 4, sign: bool = False) -> str:
    return fixed(value, decimals_for([value], digits), sign, max(digits - 1, 2))


def rounded(value: float, digits: int = 3) -> str:
    """For a sentence: 30,098 is 30,100."""
    value = float(f"{value:.{digits}g}")
    return f"{value:,.12g}" if 1e-4 <= abs(value) < 1e12 else f"{value:g}"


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


def in_sentence(label: str) -> str:
    """A label without its capital, unless that is part of an abbreviation."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def listed(items: Sequence[str], joint: str = "and") -> str:
    """As in: a, b and c."""
    return f" {joint} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
