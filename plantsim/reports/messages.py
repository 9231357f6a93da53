"""The warnings of many rows, said once each."""

import re
from collections.abc import Iterable, Sequence

from plantsim.base.text import counted

# A number that stands alone, and not one within a name, a date or a time.
_NUMBER = re.compile(r"(?<![^\s(])(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)(?![-.,:/]?\w)")


def merged(texts: Iterable[str]) -> list[tuple[int, str]]:
    """Each kind of message with its count, the commonest first. A number that differs becomes its range."""
    kinds: dict[tuple[str, ...], list[list[str]]] = {}
    for text in texts:
        parts = _NUMBER.split(text)
        kinds.setdefault(tuple(parts[::2]), []).append(parts[1::2])
    found = []
    for words, numbers in kinds.items():
        ranges = [_range(column) for column in zip(*numbers, strict=True)]
        found.append((len(numbers), "".join(map("".join, zip(words, [*ranges, ""], strict=True)))))
    return sorted(found, key=lambda each: -each[0])


def _range(numbers: Sequence[str]) -> str:
    low, high = (pick(numbers, key=lambda text: float(text.replace(",", ""))) for pick in (min, max))
    return low if low == high else f"{low} to {high}"


def by_rows(texts: Iterable[str], rows: int, most: int) -> list[str]:
    """At most so many kinds of message, each with the number of the `rows` that have it."""
    kinds = merged(texts)
    lines = [f"{count:,} of {counted(rows, 'row')}: {text}" for count, text in kinds[:most]]
    more = f"And {len(kinds) - most} more. --json and sweep.csv give each row's."
    return lines + [more] * (len(kinds) > most)
