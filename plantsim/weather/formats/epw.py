"""EnergyPlus weather files. Rows end their interval, in the site's standard time."""

import re

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Array
from plantsim.tables.cells import Sheet, is_value
from plantsim.tables.notes import Log
from plantsim.tables.numbers import to_number
from plantsim.tables.stamps import HOUR, clock_from_parts
from plantsim.tables.table import simple_name, table_below
from plantsim.weather.formats.preamble import delay_in, site_from
from plantsim.weather.record import Options, WeatherColumn, WeatherRecord
from plantsim.weather.site import hours_from_sun

_TIME = {"year": 0, "month": 1, "day": 2, "hour": 3, "minute": 4}
# Each quantity's position, and the value from which it counts as missing (EnergyPlus, Auxiliary Programs).
FIELDS = {
    "temp_air": (6, 99.9),
    "temp_dew": (7, 99.9),
    "relative_humidity": (8, 999),
    "pressure": (9, 999_999),
    "ghi_infrared": (12, 9999),
    "ghi": (13, 9999),
    "dni": (14, 9999),
    "dhi": (15, 9999),
    "wind_speed": (21, 999),
    "albedo": (32, 999),
}


def read_epw(sheet: Sheet, options: Options, log: Log) -> WeatherRecord | None:
    """The file's content, or None if it is not an EPW file."""
    lines = {simple_name(cells[0]): (number, cells) for number, cells in reversed(sheet.head[:20]) if cells}
    if "location" not in lines or not lines.keys() & {"dataperiods", "designconditions"}:
        return None
    location = lines["location"][1]
    data = [(number, cells) for number, cells in sheet.head if cells and is_value(cells[0])]
    if len(location) < 10 or not data or len(data[0][1]) <= FIELDS["wind_speed"][0]:
        raise InputError(
            f"{sheet.name} is an EPW file whose LOCATION line or data rows are cut short.",
            "Download it again.",
            file=sheet.name,
        )
    keys = ("name", "latitude", "longitude", "zone", "elevation")
    facts = dict(zip(keys, (location[1], *_place(location)), strict=True))
    comments = " ".join(" ".join(lines[key][1]) for key in ("comments1", "comments2") if key in lines)
    if offset := re.search(r"(?i)irradiance time offset \(h\):\s*(-?[\d.,]+)", comments):
        facts["delay"] = offset[1]
    site, zone = site_from(facts, sheet.name, log, options.site)
    positions = _TIME | {name: place for name, (place, _) in FIELDS.items() if place < len(data[0][1])}
    names = {place: name for name, place in positions.items()}
    headings = [names.get(place, "-") for place in range(max(35, len(data[0][1])))]
    table = table_below(sheet, (data[0][0] - 1, headings), positions)
    parts = {name: table.numbers(name) for name in _TIME}
    minutes = _minutes(parts.pop("minute"), parts["hour"])
    clock = clock_from_parts(parts | {"hour": np.zeros(len(table))}, table.where, log)
    for index in np.flatnonzero(~np.isin(parts["hour"], np.arange(1, 25)))[:1]:
        raise InputError(
            "an EPW file's hours are numbered 1 to 24.", "Correct that row.", at=table.where(index)
        )
    clock.seconds += np.round((parts["hour"] - 1) * HOUR + minutes * 60).astype(np.int64)
    columns = {
        name: WeatherColumn(without_missing(name, table.numbers(name)), name)
        for name in FIELDS
        if name in table
    }
    typical = re.search(r"(?i)tmy|iwec|cwec|swera", " ".join(location)) is not None
    record = WeatherRecord(sheet.name, "EPW", clock, columns, table.rows, site, zone, "end", typical=typical)
    if offset:
        record.format, record.zone, record.marks = "EPW (PVGIS)", 0, "middle"
        record.delay, written = delay_in(facts, sheet.name), clock.seconds[0]
        if record.delay < 0:  # the offset counts from the hour's end: label the row by its start
            record.clock.seconds, record.delay = clock.seconds - HOUR, record.delay + HOUR
        shift = (record.delay + (record.clock.seconds[0] - written) + ((zone or 0) + 0.5) * HOUR) / 60
        log.note(
            "The rows of an EPW file from PVGIS are instants in UTC, whatever its header says. "
            f"The clock was corrected by a shift of {shift:+.0f} minutes."
        )
    return record


def _place(location: list[str]) -> list[str]:
    """Latitude, longitude, zone and elevation: fields 7 to 10, or later where commas cut the place's name."""
    fours = [location[first : first + 4] for first in range(6, len(location) - 3)]

    def doubt(four: list[str]) -> float:
        latitude, longitude, zone, _ = (to_number(cell) if is_value(cell) else None for cell in four)
        if latitude is None or longitude is None or zone is None or abs(latitude) > 90 or abs(zone) > 14:
            return 3
        return (hours_from_sun(longitude, zone) > 3.5) + (not is_value(four[3])) + four[0].startswith("000")

    return min(fours, key=doubt)


def without_missing(name: str, values: Array) -> Array:
    return np.where(values >= FIELDS[name][1], np.nan, values)


def _minutes(written: Array, hours: Array) -> Array:
    """The minute at which each row ends. Hourly files write 0, 30 or 60, and all mean 60."""
    if len(hours) < 2 or np.mean(np.diff(hours) == 0) < 0.3:
        return np.full(len(hours), 60.0)
    minutes = np.nan_to_num(written).clip(0, 60)
    if minutes[0] == 0:  # numbered by their starts
        return minutes + minutes[1]
    return np.where(minutes == 0, 60.0, minutes)
