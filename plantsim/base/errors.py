"""The one error that bad input raises."""

import copy
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, Self, SupportsInt


class Place(str):
    """A row of a file, which reads as "load.csv, row 12"."""

    file: str
    row: int

    def __new__(cls, file: object, row: SupportsInt) -> Self:
        place = super().__new__(cls, f"{file}, row {row}")
        place.file, place.row = str(file), int(row)
        return place

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.file, self.row


class InputError(ValueError):
    """A file, key, value or date cannot be used. The message names it and gives the remedy.

    problem: what is wrong.
    remedy: what to do about it, or "" where the problem says so itself.
    file, row: where it is, or None.
    key: the design's key or the option, such as "tank.volume_l" or "--site", or None.
    """

    def __init__(
        self,
        problem: str = "",
        remedy: str = "",
        *,
        at: str = "",
        file: object = None,
        key: str | None = None,
    ) -> None:
        """`at` is put before the problem. A `Place` there also gives the file and the row."""
        self.problem, self.remedy, self.key = problem, remedy, key
        self.file = at.file if isinstance(at, Place) else None if file is None else str(file)
        self.row = at.row if isinstance(at, Place) else None
        self.places: tuple[str, ...] = (at,) if at else ()  # the outermost first
        super().__init__(self.worded())

    def within(
        self, place: str = "", *, file: object = None, key: str | None = None, remedy: str = ""
    ) -> Self:
        """The same error, as seen from further out. It keeps a file or a key that it has."""
        outer = copy.copy(self)
        outer.places = (place, *self.places) if place else self.places
        outer.file, outer.key = self.file or (None if file is None else str(file)), self.key or key
        outer.remedy = f"{self.remedy} {remedy}".strip()
        outer.args = (outer.worded(),)
        return outer

    def worded(self, known: str = "") -> str:
        """The message, less a place that is `known` to the reader."""
        places = [place for place in self.places if place != known]
        return ": ".join([*places, f"{self.problem} {self.remedy}".strip()])


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return " Did you mean 'x'?" for the known name nearest to `word`, or "" if none is near."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower()[:200], by_lower_case, n=1, cutoff=0.5)
    return f" Did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""
