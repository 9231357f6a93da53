"""A load's or a meter's readings as they are written, and what its user may say of them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from plantsim.base.errors import InputError, Place
from plantsim.base.text import printable
from plantsim.base.units import Array, Whole
from plantsim.tables.meaning import Wanted
from plantsim.tables.measures import Measure
from plantsim.tables.named import NamedColumn
from plantsim.tables.notes import Log
from plantsim.tables.stamps import DATE_ORDERS, MARKS

KINDS = {
    "amounts": "the amount in each row",
    "rates": "a rate, which is integrated over time",
    "totals": "a running total",
    "daily-totals": "a total that restarts each day",
}
DECIMALS = {"point": ".", "comma": ","}
_ALLOWED: dict[str, Any] = {
    "readings": KINDS,
    "stamps": MARKS,
    "date_order": DATE_ORDERS,
    "decimal": DECIMALS,
}


@dataclass(frozen=True)
class Choices:
    """The options for one file. None leaves a matter to the file."""

    readings: str | None = None
    time_zone: str | None = None
    stamps: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    step_minutes: float | None = None  # of a file with no stamps
    times: tuple[NamedColumn, ...] = ()  # the columns of time
    utc_offset: float | None = None  # of the site, where it is known already

    def __post_init__(self) -> None:
        for name in _ALLOWED:
            if isinstance(given := getattr(self, name), str):
                object.__setattr__(self, name, given.strip().lower())

    def check(self, log: Log) -> None:
        for name, allowed in _ALLOWED.items():
            if (given := getattr(self, name)) not in (None, *allowed):
                raise InputError(
                    f"{log.option(name)} is '{printable(given)}'. It must be one of {', '.join(allowed)}.",
                    key=log.option(name),
                )
        if (step := self.step_minutes) is not None and not (1 <= step <= 1440 and 1440 % step == 0):
            raise InputError(
                f"{log.option('step_minutes')} is {step:g}. It must divide a day, as 1, 15 or 60 do.",
                key=log.option("step_minutes"),
            )


@dataclass
class Readings:
    """One column, or the sum of several, in order of time. Values are in kWh or L, or in that an hour."""

    name: str  # of the file
    heading: str
    column: str  # as the option names it
    wanted: Wanted
    measure: Measure | None  # None where no unit is stated
    seconds: Whole  # since 1970, in standard time
    values: Array  # NaN where there is no reading
    rows: Whole
    marks: str = "start"
    lengths: Whole | None = None  # of the rows, where the file gives their ends too; 0 where it does not
    zone: float | None = None  # hours by which `seconds` lead UTC; None for the site's own time
    is_utc: bool = False  # whether the file says so outright. "+00:00" may also be a winter in London
    is_dated: bool = True
    has_year: bool = True
    has_times: bool = True
    are_amounts: bool = False  # whether the layout shows that values with no unit are no rates
    merged: Whole = field(default_factory=lambda: np.zeros(0, np.int64))  # when autumn hours are merged

    def where(self, index: int) -> Place:
        return Place(self.name, self.rows[index])
