"""What a reader hands to the normalising path."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from plantsim.base.table_named import NamedColumn
from plantsim.base.units import Array
from plantsim.weather.site import Site

Whole = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass
class Log:
    """The repairs and assumptions made so far. Every warning is also a note."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        self.note(text)
        if text not in self.warnings:
            self.warnings.append(text)


@dataclass(frozen=True)
class Options:
    """The user's choices; see `read_weather`."""

    site: Site | None = None
    shift_minutes: float = 0.0
    fill_gaps: bool = False
    date_order: str | None = None
    stamps: str | None = None
    time_zone: str | None = None
    solar_model: str | None = None
    column: tuple[NamedColumn, ...] = ()
    running: bool = False  # For a daily record: fill every gap, and leave it to the caller to judge each day.


@dataclass
class Clock:
    """Time stamps as they are written."""

    seconds: Whole  # since 1970, on the file's own clock
    offsets: Whole | None = None  # s ahead of UTC, where each stamp says
    marks: str | None = None  # the "start", "middle" or "end" of the interval, where the numbering shows it
    has_year: bool = True


@dataclass
class Column:
    """Values as they are written, NaN where missing."""

    values: Array
    heading: str
    unit: str = ""
    doubt: str = ""  # "slight" or "strong" where the heading leaves open what kind of sunlight this is


@dataclass
class Record:
    """One file's content, before any repair."""

    name: str
    format: str
    clock: Clock
    columns: dict[str, Column]
    rows: Whole  # each value's row in the file
    site: Site | None = None
    zone: float | None = None  # hours by which the stamps lead UTC; None for the site's own time
    marks: str | None = None  # what the format's stamps mark; an instant is a "middle"
    delay: float = 0.0  # s from a stamp to the instant at which irradiance was taken
    typical: bool = False
    daylight_only: bool = False
    zone_name: str | None = None  # a clock with daylight saving that the header says the stamps follow
    headings: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)  # the headings of the columns that were not read

    def where(self, index: int) -> str:
        return f"{self.name}, row {self.rows[index]}"


def date_text(seconds: float) -> str:
    return str(np.datetime64(int(seconds), "s"))[:16].replace("T", " ")
