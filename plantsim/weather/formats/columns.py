"""Which row of a table is its header, and which columns hold the time and the weather."""

import re
from collections.abc import Sequence

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.table import Table, simple_name, split_heading
from plantsim.base.table_cells import Row, Sheet, is_value
from plantsim.base.text import printable
from plantsim.weather.quantities import ESSENTIAL, IRRADIANCE, PLANE_OF_ARRAY, recognise
from plantsim.weather.record import Clock, Log
from plantsim.weather.stamps import (
    HOUR,
    MONTHS,
    TYPICAL_LEAP_YEAR,
    TYPICAL_YEAR,
    clock_from_parts,
    clock_from_text,
)

_ZONE = r"(utc|gmt|local|lst|standard|std|[a-z]{1,2}[sd]t|cet)?\d*"
_TIME_NAMES = {
    "year": "year|yr|yyyy|jahr",
    "month": "month|mon|mo|monat",
    "day": "day|dy|dd|dayofmonth|tag",
    "day_of_year": "doy|dayofyear",
    "hour": "hours?|hr|hh|hour(ofday|ofyear|ending|beginning)|stunde",
    "minute": "minutes?|min|mn",
    "second": "seconds?|sec",
    "date": "date|datum|fecha|data|yyyymmdd|ddmmyyyy|mmddyyyy",
    "time": "time(stamp|ofday)?|date(and)?time|stamp|(period|interval|time)(start|end)|(start|end)time|hhmm"
    "|hoursinday|zeit(stempel)?|uhrzeit|heure|hora|ora",
}
_STAMP = re.compile(
    rf"\d[-/.年]\d+[-/.月]\d|\d{{8}}|(?<![a-z])({'|'.join(MONTHS)})|^\W*\d+[-/.]\d.*\d:\d|^\d{{5}}\b",
    re.IGNORECASE,
)
_SOLAR_MODEL = re.compile(r"\s*(metstat|suny)[\s_]*(glo|dir|dif)\s*(\(.*\))?\s*", re.IGNORECASE)


def find_header(sheet: Sheet) -> Row | None:
    """The row that names the most weather columns and stands above rows with a time."""
    best, most = None, 0
    for place, (number, cells) in enumerate(sheet.head):
        if len(cells) < 2 or sum(map(is_value, cells)) > len(cells) / 2:
            continue
        count = sum(
            _quantity(cell, "metstat") is not None or recognise(cell, True) is not None for cell in cells
        )
        count += any(PLANE_OF_ARRAY.fullmatch(simple_name(cell)) for cell in cells)
        if count and (times := time_columns(cells, sheet.head[place + 1 :])) and count + len(times) > most:
            best, most = (number, cells), count + len(times)
    return best


def no_header(sheets: Sequence[Sheet]) -> InputError:
    """The error for a file in which `find_header` found none."""
    name = sheets[0].name
    rows = [(sheet, place) for sheet in sheets for place in range(min(30, len(sheet.head)))]
    for sheet, place in rows:
        number, cells = sheet.head[place]
        has_time = len(cells) > 1 and any(map(_time_role, cells))
        if has_time or sum(recognise(cell) is not None for cell in cells) > (len(cells) > 8):
            lack = "no dates and times: give time, or date and time, or year, month, day and hour"
            if time_columns(cells, sheet.head[place + 1 :]):
                lack = "no weather column: name the columns dni, ghi, dhi, temp_air or wind_speed"
            if place + 1 == len(sheet.head):
                lack = "no rows of data under it. Check that the file was saved whole"
            return InputError(
                f"{sheet.name}, row {number}: the header '{printable(', '.join(cells), 120)}' has {lack}."
            )
    return InputError(
        f"{name} is not weather in a known format (NSRDB, SAM CSV, TMY3, TMY2, EPW or PVGIS CSV). "
        "A table of your own needs a header such as time,dni,temp_air."
    )


def time_columns(headings: Sequence[str], below: Sequence[Row]) -> dict[str, int]:
    """The positions of the columns that give the time, by role; none if they do not give all of it."""
    found: dict[str, int] = {}
    for position, heading in enumerate(headings):
        if role := _time_role(heading):
            found.setdefault(role, position)
    data = [cells for _, cells in below[:12] if any(map(is_value, cells))]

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
    unnamed = 0 if 0 not in found.values() and recognise(headings[0]) is None else None
    if shows(unnamed, r"\d:\d\d\s?(Z|[-+]\d\d)") and shows(unnamed):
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
    if "hour" in clock and "day_of_year" in found:
        return only("year", "day_of_year") | clock
    if shows(unnamed):
        return {"date": 0} | clock if clock and not shows(unnamed, r"\d:\d\d") else {"stamp": 0}
    if found.keys() == {"hour"} and len(below) > 30 and all(is_value(row[0]) for row in data):
        return {"hour_of_year": found["hour"]}
    return {}


def read_clock(table: Table, date_order: str | None, log: Log) -> Clock:
    """The stamps of a table loaded with the columns that `time_columns` chose."""
    if "hour_of_year" in table:
        return _hours_of_year(table)
    months_by_name = "month" in table and table.texts("month")[0].strip()[:3].isalpha()
    if not months_by_name and not any(role in table for role in ("stamp", "date", "time")):
        parts = {role: table.numbers(role) for role in _TIME_NAMES if role in table}
        return clock_from_parts(parts, table.where, log)

    def joined(mark: str, *roles: str) -> list[str]:
        columns = [table.texts(role) for role in roles if role in table]
        return [
            mark.join(part.strip().removesuffix(".0") for part in row) for row in zip(*columns, strict=True)
        ]

    role = "stamp" if "stamp" in table else "date"
    times = joined(":", "time", "hour", "minute", "second") if role == "date" else None
    if role not in table:
        return clock_from_text(joined("-", "year", "month", "day"), times, table.where, "ymd", "", log)
    heading = simple_name(table.headings[role] + table.units[role])
    hint = "dmy" if "ddmmyy" in heading else "mdy" if "mmddyy" in heading and "yymmdd" not in heading else ""
    return clock_from_text(table.texts(role), times, table.where, date_order, hint, log)


def weather_columns(
    name: str, headings: Sequence[str], solar_model: str | None, log: Log
) -> dict[str, tuple[int, str]]:
    """Each quantity's position and unit. `name` is the file's."""
    candidates: dict[str, list[tuple[int, str]]] = {}
    for position, heading in enumerate(headings):
        if found := _quantity(heading, solar_model or "metstat"):
            candidates.setdefault(found[0], []).append((position, found[1]))
    chosen = {
        quantity: _surest(name, quantity, found, headings, log) for quantity, found in candidates.items()
    }
    tilted = [heading for heading in headings if PLANE_OF_ARRAY.fullmatch(simple_name(heading))]
    for position, heading in enumerate(headings):
        found = recognise(heading, vague=True)
        taken = heading in tilted or any(position == place for place, _ in chosen.values())
        if not found or taken or found[0] in chosen:
            continue
        if found[0] == "temp_air":
            log.note(f"The column '{printable(heading)}' is taken to be the air temperature.")
        elif len(chosen.keys() & IRRADIANCE) < 2:
            log.warn(
                f"The column '{printable(heading)}' is taken to be {found[0]}. If it is not, name it dni, "
                "ghi or dhi for direct normal, global horizontal or diffuse horizontal irradiance."
            )
        else:
            continue
        chosen[found[0]] = (position, found[1])
    if tilted and not chosen.keys() & IRRADIANCE:
        raise InputError(
            f"{name} has only plane-of-array irradiance ('{printable(tilted[0])}'), which holds for one tilt "
            "and cannot be split into beam and diffuse light. Use data with ghi or dni, such as an NSRDB "
            "file or a PVGIS typical year."
        )
    if not chosen:
        raise InputError(
            f"{name} has no weather column. Name the columns dni, ghi, dhi, temp_air or wind_speed."
        )
    return chosen


def has_solar_models(headings: Sequence[str]) -> bool:
    return any(_SOLAR_MODEL.fullmatch(heading) for heading in headings)


def _quantity(heading: str, solar_model: str) -> tuple[str, str] | None:
    if modelled := _SOLAR_MODEL.fullmatch(heading[:120]):
        return (
            recognise(f"{modelled[2]} Mod {modelled[3] or ''}")
            if modelled[1].lower() == solar_model
            else None
        )
    return recognise(heading)


def _surest(
    name: str, quantity: str, found: list[tuple[int, str]], headings: Sequence[str], log: Log
) -> tuple[int, str]:
    def doubt(candidate: tuple[int, str]) -> int:
        bare = split_heading(headings[candidate[0]])[0]
        return 0 if bare == simple_name(quantity) else 2 if bare in ("temp", "temperature", "wind") else 1

    first, *others = sorted(found, key=doubt)
    if others:
        both = f"'{printable(headings[first[0]])}' and '{printable(headings[others[0][0]])}'"
        if quantity in ESSENTIAL and doubt(first) == doubt(others[0]):
            raise InputError(f"{name}: the columns {both} could both be {quantity}. Remove or rename one.")
        log.note(f"Of the columns {both}, the first is taken as {quantity}.")
    return first


def _time_role(heading: str) -> str | None:
    bare = split_heading(heading)[0]
    bare = re.sub("(yyyymmdd|ddmmyyyy|mmddyyyy|hhmm(ss)?)+$", "", bare) or bare
    return next(
        (role for role, names in _TIME_NAMES.items() if re.fullmatch(f"{_ZONE}({names}){_ZONE}", bare)), None
    )


def _hours_of_year(table: Table) -> Clock:
    hours = table.numbers("hour_of_year")
    for index in np.flatnonzero(~((hours >= 0) & (hours <= 8784) & (np.diff(hours, prepend=-1) > 0)))[:1]:
        raise InputError(
            f"{table.where(index)}: without a date, the hours must count up through one year. "
            "Add a date column."
        )
    new_year = np.datetime64(str(TYPICAL_LEAP_YEAR if hours[-1] >= 8783 else TYPICAL_YEAR), "s").astype(
        np.int64
    )
    return Clock(
        new_year + np.round(hours * HOUR).astype(np.int64), None, "end" if hours[0] == 1 else None, False
    )
