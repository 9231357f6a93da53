"""Which columns of a table give the time, and the stamps that they hold."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

import numpy as np

from plantsim.base.errors import InputError
from plantsim.tables.cells import Row, is_value
from plantsim.tables.notes import Log
from plantsim.tables.numbers import WITH_UNIT
from plantsim.tables.stamps import (
    HOUR,
    MONTHS,
    TYPICAL_LEAP_YEAR,
    TYPICAL_YEAR,
    StampClock,
    clock_from_parts,
    clock_from_text,
    kind_of_cell,
)
from plantsim.tables.table import UserTable, simple_name, split_heading, words_of

_ZONE = r"(utc|gmt|local|lst|standard|std|[a-z]{1,2}[sd]t|cet)?\d*"
TIME_NAMES = {
    "year": "year|yr|yyyy|jahr",
    "month": "month|mon|mo|monat",
    "day": "day|dy|dd|dayofmonth|tag",
    "day_of_year": "doy|dayofyear",
    "hour": "hours?|hr|hh|hour(ofday|ofyear|ending|beginning)|stunde",
    "minute": "minutes?|min|mn",
    "second": "seconds?|sec",
    "date": "date|datum|fecha|data|yyyymmdd|ddmmyyyy|mmddyyyy",
    "time": "time(stamp|ofday)?|date(and)?time|stamp|(period|interval|time)(start|end)|(start|end)time|hhmm"
    "|hoursinday|zeit(stempel)?|uhrzeit|heure|hora|ora|tmstamp|validtime|observation(time|period)|measuredon",
}
_STARTS = {
    "start",
    "starting",
    "begin",
    "beginning",
    "from",
    "van",
    "von",
    "beginn",
    "debut",
    "inicio",
    "fra",
}
_ENDS = {"end", "ending", "until", "till", "to", "tot", "bis", "ende", "fin", "fine", "fim", "hasta", "til"}
_STAMP = re.compile(
    rf"\d[-/.年]\d+[-/.月]\d|\d{{8}}|(?<![a-z])({'|'.join(MONTHS)})|^\W*\d+[-/.]\d.*\d:\d|^\d{{5}}\b",
    re.IGNORECASE,
)


def time_columns(headings: Sequence[str], below: Sequence[Row], named: Mapping[str, int]) -> dict[str, int]:
    """The positions of the columns that give the time, by role; none if they do not give all of it.

    `named` holds the positions that are known, under any names. Where headings do not tell, the cells do.
    """
    found = _by_headings(headings, below, named)
    first = found.get("stamp", found.get("date"))
    if first is None and found.keys() - {"hour_of_year"}:
        return found
    rows = [cells + [""] * len(headings) for _, cells in below if any(map(is_data, cells))]

    def told_apart(way: Mapping[str, int]) -> int:
        return len({tuple(cells[at] for at in way.values()) for cells in rows})

    is_known = first is not None and (first in named.values() or time_role(headings[first]) is not None)
    if is_known and (told_apart(found) > len(rows) / 2 or len(found) > 1):
        return found
    others = {at for role, at in named.items() if role not in TIME_NAMES}
    free = sorted(set(range(len(headings))) - others, key=lambda at: (marks_in(headings[at]) == "end", at))
    kinds = kinds_of(below)
    dates = [at for at in free if kinds.get(at) in ("stamp", "date")]
    dates = dates or [at for at in free if are_serial(below, at)]
    if first is not None and (is_known or first in dates):
        dates = [first, *(at for at in dates if at != first and first not in named.values())]
        dates.sort(key=lambda at: marks_in(headings[at]) == "end")
    ways = [found] if first in dates[:1] else []
    for date in dates:
        times = [at for at in free if kinds.get(at) == "time" or _counts_periods(rows, date, at)]
        ways += [{"stamp": date}, *({"date": date, "time": at} for at in times)]
    # The first that tells the rows apart about as well as any: not the date of a revision, nor a bare date.
    most = max(map(told_apart, ways), default=0)
    return next((way for way in ways if told_apart(way) > 0.75 * most), found)


def kinds_of(rows: Sequence[Row]) -> dict[int, str]:
    """The columns that hold mostly a "stamp", a "date" or a "time", by position."""
    sample = [cells for _, cells in rows if any(map(is_data, cells))]
    sample = sample[:: max(1, len(sample) // 12)]
    kinds = {}
    for at, column in enumerate(zip_longest(*sample, fillvalue="")):
        found = [kind_of_cell(cell) for cell in column if cell]
        if 2 * found.count("") < len(found):
            kinds[at] = "stamp" if "stamp" in found else Counter(found).most_common(1)[0][0]
    return kinds


def are_serial(rows: Sequence[Row], at: int) -> bool:
    """Whether plain numbers are stamps: compact dates, Unix times or a spreadsheet's days, on some step."""
    cells = [row[at] for _, row in rows[:60] if at < len(row) and any(map(is_data, row))]
    pattern = r"(19|20)\d\d[01]\d[0-3]\d(\d\d){0,3}|1\d{9}(\d{3}|\.\d+)?|[345]\d{4}([.,]\d+)?"
    if len(set(cells)) < 2 or not all(re.fullmatch(pattern, cell) for cell in cells):
        return False
    numbers = sorted({float(cell.replace(",", ".")) for cell in cells})
    steps = Counter(round(after - before, 4) for before, after in pairwise(numbers))
    return numbers[0] > 1e5 or (len(steps) <= 3 + len(numbers) / 8 and steps.most_common(1)[0][0] <= 1)


def is_data(cell: str) -> bool:
    """Whether a cell holds a number, with or without its unit, or a date or a time."""
    return is_value(cell) or bool(kind_of_cell(cell)) or WITH_UNIT.fullmatch(cell) is not None


def marks_in(headings: str) -> str | None:
    """What stamps mark, if their headings say. A word inside another, as in "Calendar", means nothing."""
    words = set(re.sub(r"\b(start|end)(?=date|time|datum|zeit|uhrzeit)", r"\1 ", words_of(headings)).split())
    return "start" if words & _STARTS else "end" if words & _ENDS else None


def _counts_periods(rows: Sequence[list[str]], date: int, at: int) -> bool:
    """Whether a column counts the periods from 1, or the hours from 0, through the first date."""
    numbers = {cells[at] if at < len(cells) else "" for cells in rows if cells[date] == rows[0][date]}
    first = 0 if len(numbers) == 24 and "0" in numbers else 1
    return len(numbers) > 22 and numbers == {str(first + number) for number in range(len(numbers))}


def _by_headings(headings: Sequence[str], below: Sequence[Row], named: Mapping[str, int]) -> dict[str, int]:
    found = {role: position for role, position in named.items() if role in TIME_NAMES}
    for position, heading in enumerate(headings):
        if (role := time_role(heading)) and (position not in named.values() or role == "day"):
            found.setdefault(role, position)
    data = [cells for _, cells in below[:12] if any(map(is_data, cells))]

    def shows(position: int | None, pattern: re.Pattern[str] | str = _STAMP) -> bool:
        cells = [row[position][:80] for row in data if position is not None and position < len(row)]
        return any(re.search(pattern, cell) for cell in cells)

    def only(*roles: str) -> dict[str, int]:
        return {role: found[role] for role in roles if role in found}

    if "date" not in found and shows(found.get("day")):
        found["date"] = found.pop("day")
    if "time" not in found and shows(found.get("hour"), r":|\d\s?[aApP]"):
        found["time"] = found.pop("hour")
    clock = only("time") or (only("hour", "minute", "second") if "hour" in found else {})
    unnamed = 0 if 0 not in (*found.values(), *named.values()) else None
    if "time" not in named and shows(unnamed, r"\d:\d\d\s?(Z|[-+]\d\d)") and shows(unnamed):
        return {"stamp": 0}
    if shows(found.get("time")) and not (
        "date" in found and shows(found["time"], r"^1(899|900)|^\d+\.\d+\.\d+$")
    ):
        return {"stamp": found["time"]}
    if "date" in found and data:
        has_own_time = shows(found["date"], r"(?<![\d:])(?!00?:00|12:00(:00)? ?[aA])\d\d?:\d\d")
        return only("date") | clock if clock and not has_own_time else {"stamp": found["date"]}
    if clock and {"month", "day"} <= found.keys():
        return only("year", "month", "day") | clock
    if clock and "day_of_year" in found:
        return only("year", "day_of_year") | clock
    if shows(unnamed):
        return {"date": 0} | clock if clock and not shows(unnamed, r"\d:\d\d") else {"stamp": 0}
    if found.keys() == {"hour"} and len(below) > 30 and all(is_value(row[0]) for row in data):
        return {"hour_of_year": found["hour"]}
    return {}


def read_clock(table: UserTable, date_order: str | None, log: Log, usual_order: str = "") -> StampClock:
    """The stamps of a table loaded with the columns that `time_columns` chose.

    `usual_order` of day and month counts only where the dates themselves leave it open.
    """
    if "hour_of_year" in table:
        return _hours_of_year(table)
    months_by_name = "month" in table and table.texts("month")[0].strip()[:3].isalpha()
    if not months_by_name and not any(role in table for role in ("stamp", "date", "time")):
        parts = {role: table.numbers(role) for role in TIME_NAMES if role in table}
        return clock_from_parts(parts, table.where, log)

    def joined(mark: str, *roles: str) -> list[str]:
        columns = [table.texts(role) for role in roles if role in table]
        return [
            mark.join(part.strip().removesuffix(".0") for part in row) for row in zip(*columns, strict=True)
        ]

    role = "stamp" if "stamp" in table else "date"
    times = joined(":", "time", "hour", "minute", "second") if role == "date" else None
    if "day_of_year" in table:
        parts = {role: table.numbers(role) for role in ("year", "day_of_year") if role in table}
        days = clock_from_parts(
            parts | {"hour": np.zeros(len(table)), "minute": np.zeros(len(table))}, table.where, log
        )
        dates = np.datetime_as_string(days.seconds.astype("datetime64[s]"), "D").tolist()
        return replace(clock_from_text(dates, times, table.where, "ymd", "", log), has_year=days.has_year)
    if role not in table:
        return clock_from_text(joined("-", "year", "month", "day"), times, table.where, "ymd", "", log)
    heading = simple_name(table.headings[role] + table.units[role])
    hint = "dmy" if "ddmmyy" in heading else "mdy" if "mmddyy" in heading and "yymmdd" not in heading else ""
    return clock_from_text(table.texts(role), times, table.where, date_order, hint or usual_order, log)


def time_role(heading: str) -> str | None:
    bare = split_heading(heading)[0]
    bare = re.sub("(yyyymmdd|ddmmyyyy|mmddyyyy|hhmm(ss)?)+$", "", bare) or bare
    return next(
        (role for role, names in TIME_NAMES.items() if re.fullmatch(f"{_ZONE}({names}){_ZONE}", bare)), None
    )


def _hours_of_year(table: UserTable) -> StampClock:
    hours = table.numbers("hour_of_year")
    for index in np.flatnonzero(~((hours >= 0) & (hours <= 8784) & (np.diff(hours, prepend=-1) > 0)))[:1]:
        raise InputError(
            "without a date, the hours must count up through one year.",
            "Add a date column.",
            at=table.where(index),
        )
    new_year = np.datetime64(str(TYPICAL_LEAP_YEAR if hours[-1] >= 8783 else TYPICAL_YEAR), "s").astype(
        np.int64
    )
    return StampClock(
        new_year + np.round(hours * HOUR).astype(np.int64), None, "end" if hours[0] == 1 else None, False
    )
