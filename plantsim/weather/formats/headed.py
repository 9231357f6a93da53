"""Tables with a row of column names: every provider's in `providers.py`, and users' own."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import takewhile

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import counted, printable
from plantsim.base.units import Whole
from plantsim.tables.cells import Row, Sheet
from plantsim.tables.notes import Log
from plantsim.tables.stamps import DAY, HOUR, calendar, day_numbers
from plantsim.tables.table import UserTable, simple_name, table_below
from plantsim.tables.times import marks_in, read_clock
from plantsim.tables.units import simple_unit
from plantsim.tables.zones import standard_hours, zone_in
from plantsim.weather.formats.columns import (
    Choice,
    find_header,
    given_columns,
    times_beside_weather,
    weather_columns,
)
from plantsim.weather.formats.preamble import (
    delay_in,
    facts_in,
    lines_above_data,
    plane_in,
    site_from,
    stated_code,
    stated_facts,
    stated_unit,
)
from plantsim.weather.formats.providers import (
    NSRDB,
    OWN,
    PVGIS,
    THESIS,
    format_of,
    has_solar_models,
    provider_of,
)
from plantsim.weather.quantities import READ
from plantsim.weather.record import Options, WeatherColumn, WeatherRecord
from plantsim.weather.site import Site

THESIS_SITE = Site(33.45, -111.98, -7, 358, "Phoenix")  # assumed: the site of Kerzmann's work
THESIS_YEAR = 2005  # assumed


_EXTRAS = ("wind_east", "wind_north", "latitude", "longitude")  # columns that only a provider can name


def read_headed(sheet: Sheet, options: Options, log: Log) -> WeatherRecord | None:
    """The sheet's content, or None if it has no header that names the time and some weather."""
    lines = lines_above_data(sheet)
    format = provider_of("\n".join(line for _, line in lines))
    header = find_header(sheet, format, options.column)
    if header is None:
        return None
    number, headings = header
    facts = facts_in([row for row in sheet.head if row[0] < number])
    if format == OWN:
        format = format_of(headings, facts)
    above = "\n".join(line for row, line in lines if row < number)
    facts = stated_facts(
        "\n".join(line for row, line in lines if row <= number) if format.facts else above, format, facts
    )
    if has_solar_models(headings):
        log.note(
            f"Irradiance is from the {(options.solar_model or 'metstat').upper()} model (--solar-model)."
        )
    elif options.solar_model:
        log.note(f"--solar-model is not used for {sheet.name}, which holds one set of irradiance.")
    given = given_columns(headings, format, options.column)
    times = times_beside_weather(headings, [row for row in sheet.head if row[0] > number], given)
    plane = plane_in(facts)
    chosen = weather_columns(sheet.name, headings, format, options, bool(options.plane or plane), log)
    positions = times | {name: given[name] for name in _EXTRAS if name in given}
    positions |= {name: choice.position for name, choice in chosen.items()}
    table = _table(sheet, header, positions, facts)
    if table.left_out and not format.name.startswith(PVGIS.name):
        log.note(
            f"Words were passed over in {counted(len(table.left_out), 'row')}, from row {table.left_out[0]}."
        )
    columns = {name: _column(table, name, choice, log) for name, choice in chosen.items()}
    for name, column in columns.items():
        stated = facts.get(f"{simple_name(column.heading)}units") or stated_unit(
            above, column.heading, READ[name].units
        )
        column.unit = column.unit or stated or format.units.get(name, "")
        code = stated_code(above, column.heading, headings)
        column.values[column.values == (format.codes.get(name, np.nan) if code is None else code)] = np.nan
    if (
        "wind_east" in table
        and "wind_north" in table
        and "wind_speed" not in (each.name for each in options.column)
    ):
        columns["wind_speed"] = WeatherColumn(
            np.hypot(table.numbers("wind_east"), table.numbers("wind_north")), "wind"
        )
    clock = read_clock(table, options.date_order, log, facts.get("date_order", ""))
    if "may_accumulate" in facts:
        _undo_daily_sums(columns, clock.seconds, log)
    year = int(calendar(clock.seconds[:1])[0][0])
    site, zone = site_from(facts | _place_in(table), sheet.name, log, options.site, year)
    time_headings = " ".join(f"{table.headings[role]} {table.units[role]}" for role in times)
    own_zone = next((z for z in (format.zone, zone_in(time_headings)) if z is not None), None)
    marks = facts.get("marks") or (
        format.marks if clock.marks is None or format.marks == "end" else clock.marks
    )
    record = WeatherRecord(
        sheet.name,
        format.name,
        clock,
        columns,
        table.rows,
        site,
        zone if own_zone is None else own_zone,
        marks,
    )
    record.typical, record.delay = format.typical or "typical" in facts, delay_in(facts, sheet.name)
    record.headings, record.plane = headings, plane
    record.unused = [each for place, each in enumerate(headings) if each and place not in positions.values()]
    if "local" in time_headings.lower() and standard_hours(facts.get("local_zone", ""), year) is not None:
        record.zone_name = facts["local_zone"]
    if format == OWN:
        if own_zone is None and standard_hours(facts.get("zone", ""), year) is not None:
            record.zone_name = facts["zone"]
        _finish_own(record, time_headings, log)
    if format == THESIS:
        _finish_thesis(record, options, log)
    if format == NSRDB and "version" in facts and (version := re.match(r"v?(\d)\.", str(facts["version"]))):
        record.format += f" v{version[1]}"
    if format == NSRDB and site and record.zone is None:
        raise InputError(
            f"{sheet.name}: the header's Time Zone cannot be read.",
            "Correct it, or download the file again.",
            file=sheet.name,
        )
    return record


def _table(sheet: Sheet, header: Row, positions: Mapping[str, int], facts: Mapping[str, str]) -> UserTable:
    number, headings = header
    if "unnamed_columns" in facts:
        headings = headings + [""] * (max(len(cells) for _, cells in sheet.head) - len(headings))
    if "tables_follow" in facts and headings[0]:
        rows = sheet.rows

        def is_before_next(row: Row) -> bool:
            return row[0] <= number or row[1][0] != headings[0] or row[1] == headings

        sheet = replace(sheet, rows=lambda: takewhile(is_before_next, rows()))
    return table_below(sheet, (number, headings), positions)


def _column(table: UserTable, name: str, choice: Choice, log: Log) -> WeatherColumn:
    if errors := table.errors(name):
        cell = printable(table.texts(name)[errors[0]])
        log.note(
            f"{table.where(errors[0])}: {name} is the error value '{cell}', which "
            f"counts as missing ({counted(len(errors), 'such row')})."
        )
    unit = next((unit for unit in (choice.unit, table.units[name]) if simple_unit(unit)), "")  # "-" is none
    return WeatherColumn(table.numbers(name), table.headings[name], unit, choice.doubt)


def _place_in(table: UserTable) -> dict[str, str]:
    """The site, where every row repeats it."""
    if "latitude" not in table or "longitude" not in table:
        return {}
    latitude, longitude = table.numbers("latitude"), table.numbers("longitude")
    for index in np.flatnonzero((latitude != latitude[0]) | (longitude != longitude[0]))[:1]:
        raise InputError(
            f"{table.where(index)} is for another place than the first row.", "Keep one grid point."
        )
    return {"latitude": f"{latitude[0]:.5f}", "longitude": f"{(longitude[0] + 180) % 360 - 180:.5f}"}


def _undo_daily_sums(columns: dict[str, WeatherColumn], seconds: Whole, log: Log) -> None:
    """ERA5-Land sums energy from 00:00 UTC. Such a column falls only at 01:00, when a new sum begins."""
    starts = seconds % DAY == HOUR
    follows = np.diff(seconds, prepend=seconds[0]) == HOUR
    for name in sorted(columns.keys() & {"ghi", "ghi_infrared"}):
        values = columns[name].values
        gain = np.diff(values, prepend=np.nan)
        within = gain[follows & ~starts]
        if len(within) >= 22 and (within > 1e5).any() and not (within < -1e3).any():
            columns[name].values = np.where(starts, values, np.where(follows, gain, np.nan))
            log.note(f"{name} is summed from midnight UTC, as in ERA5-Land, so each hour's part was taken.")


def _finish_own(record: WeatherRecord, time_headings: str, log: Log) -> None:
    if marks_in(time_headings) == "end":
        record.clock.marks = "end"
    if record.unused:
        log.note(f"Columns that are not used: {printable(', '.join(record.unused), 200)}.")


def _finish_thesis(record: WeatherRecord, options: Options, log: Log) -> None:
    record.daylight_only = True
    clock = record.clock
    if not clock.has_year:
        year, month, day = calendar(clock.seconds)
        if not ((month == 2) & (day == 29)).any():
            clock.seconds = day_numbers(year - year[0] + THESIS_YEAR, month, day) * DAY + clock.seconds % DAY
            clock.has_year = True
            log.note(f"The table names no year; {THESIS_YEAR} is assumed.")
    if not record.site and not options.site:
        record.site = THESIS_SITE
        log.note(f"The table names no site; {THESIS_SITE} is assumed.")
