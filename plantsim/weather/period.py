"""The days that `--start` and `--days` choose, and the row that `--at` does."""

import datetime
import re
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import Whole
from plantsim.tables.stamps import date_readings

DATE_FORMS = "Write month-day, such as 07-09 for 9 July, or a full date such as 2005-07-09 or 9 Jul 2005"


class Day(NamedTuple):
    year: int | None
    month: int
    day: int
    note: str = ""  # where day and month could be either way round


class Period(NamedTuple):
    rows: Whole  # these fall back to 0 where a typical year runs on into its own January
    first: datetime.date
    days: int
    note: str


def read_day(start: object, order: str | None = None) -> Day | None:
    """A date as a weather file may write it, or None. 07-09 is always 9 July; 07/09 follows `order`."""
    text = f"{start:%Y-%m-%d}" if isinstance(start, datetime.date) else str(start)[:80].strip().lower()
    text = re.sub(r"[ t]00:00(:00)?$", "", text)
    readings = date_readings(text)
    if re.fullmatch(r"\d\d?-\d\d?", text):
        order = "mdy"
    elif len(set(readings.values())) == 1 and (order is None or re.search(r"^\d{4}|[a-z]{3}", text)):
        order = next(iter(readings))
    elif order is None and re.match(r"\d\d?\.", text):
        order = "dmy"
    if order is None and readings:
        year, month, day = readings.get("mdy") or next(iter(readings.values()))
        shown = f"{day} {datetime.date(2000, month, 1):%B}"
        return Day(year, month, day, f"The start {text} is read as {shown}; --date-order overrides this.")
    return Day(*readings[order]) if order in readings else None


def first_day(start: object, order: str | None) -> Day:
    if (day := read_day(start, order)) is None:
        in_order = f" in the order {order}" if read_day(start) else ""
        raise InputError(
            f"--start '{printable(start)}' is not a date{in_order}. {DATE_FORMS}.", key="--start"
        )
    return day


def chosen_period(
    row_days: NDArray[np.datetime64],
    name: str,
    start: object,
    days: Any,
    *,
    order: str | None,
    typical: bool,
    wraps: bool,
) -> Period:
    """The rows of whole days from `start`. A `typical` year ignores the year; one that `wraps` has no end."""
    if days is not None and (isinstance(days, bool) or not _is_count(days)):
        raise InputError(f"--days is {printable(days)}. It must be a whole number, 1 or more.", key="--days")
    unique, first_rows = np.unique(row_days, return_index=True)
    dates, edges = unique.tolist(), [*first_rows, len(row_days)]
    span = f"{name or 'the weather'} ({dates[0]} to {dates[-1]})"
    first, note = 0, ""
    if start is not None:
        year, month, day, note = first_day(start, order)
        fits = [(d.month, d.day) == (month, day) and (typical or year in (None, d.year)) for d in dates]
        if not any(fits):
            text = f"{start:%Y-%m-%d}" if isinstance(start, datetime.date) else printable(start).strip()
            raise InputError(
                f"--start {text} is not in {span}. It is read as {day} {datetime.date(2000, month, 1):%B}.",
                "Choose a day that the weather holds.",
                key="--start",
            )
        first = fits.index(True)
    last = len(dates) if days is None else first + int(days)
    rows = np.arange(edges[first], edges[min(last, len(dates))])
    if last > len(dates):
        if not (wraps and 365 <= len(dates) >= last - first):
            raise InputError(
                f"--days {printable(days)} from {dates[first]} runs past the end of {span}.",
                f"Use --days {len(dates) - first} or fewer, or an earlier --start.",
                key="--days",
            )
        rows = np.concatenate([rows, np.arange(edges[last - len(dates)])])
    return Period(rows, dates[first], last - first, note)


def row_at(index: Any, step: float, at: object, name: str, typical: bool, order: str | None) -> int:
    """The row that holds a time, which is on the weather's own clock unless it has an offset."""
    text = str(at).strip()
    with suppress(ValueError):
        moment = datetime.datetime.fromisoformat(text)
        if moment.tzinfo and index.tz:
            moment = moment.astimezone(index.tz)
        text = f"{moment:%Y-%m-%d %H:%M}" if ":" in text else text
    found = re.fullmatch(r"(.+?)[ tT,]+([01]?\d|2[0-3]):([0-5]\d)(:\d\d)?", text[:80])
    if not found or (day := read_day(found[1], order)) is None:
        raise InputError(
            f"--at '{printable(at)}' is not a date and a time.",
            'Write "07-09 12:00" for noon on 9 July, or 2005-07-09T12:00.',
            key="--at",
        )
    past = 3600 * (int(found[2]) - index.hour) + 60 * (int(found[3]) - index.minute) - index.second
    fits = (index.month == day.month) & (index.day == day.day) & (past >= 0) & (past < step)
    for row in np.flatnonzero(fits if typical or day.year is None else fits & (index.year == day.year))[:1]:
        return int(row)
    span = f"{index[0]:%Y-%m-%d} to {index[-1]:%Y-%m-%d}"
    raise InputError(
        f"--at {printable(at)} is not in {name or 'the weather'} ({span}).",
        "Choose a time that the weather holds.",
        key="--at",
    )


def _is_count(value: Any) -> bool:
    try:
        return bool(value >= 1 and value == int(value))
    except (TypeError, ValueError, OverflowError):
        return False
