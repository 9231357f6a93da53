"""Tables with a row of column names: NSRDB, SAM CSV, TMY3, PVGIS, the thesis's tables, and users' own."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from plantsim.base.errors import InputError
from plantsim.base.table import simple_name, table_below
from plantsim.base.table_cells import Row, Sheet
from plantsim.base.text import printable
from plantsim.weather.formats.columns import has_solar_models, read_clock, time_columns, weather_columns
from plantsim.weather.formats.preamble import delay_in, facts_in, site_from
from plantsim.weather.record import Column, Log, Options, Record, count_text
from plantsim.weather.site import Site
from plantsim.weather.stamps import DAY, calendar, day_numbers
from plantsim.weather.zones import utc_hours

THESIS_SITE = Site(33.45, -111.98, -7, 358, "Phoenix")  # assumed: the site of Kerzmann's work
THESIS_YEAR = 2005  # assumed


@dataclass(frozen=True)
class Format:
    name: str
    marks: str | None = None  # what its stamps mark; None where the stamps themselves must tell
    typical: bool = False
    zone: float | None = None


NSRDB = Format("NSRDB PSM", "middle")
STATION = Format("NSRDB 1991-2010", "end")
TMY3 = Format("TMY3", "end", typical=True)
PVGIS = Format("PVGIS", "middle", typical=True, zone=0)
THESIS = Format("thesis table", "end")
OWN = Format("table")


def format_of(headings: Sequence[str], facts: Mapping[str, object]) -> Format:
    """The format that a header and the facts above it belong to."""
    names = {simple_name(heading) for heading in headings}
    has_site = {"latitude", "longitude"} <= facts.keys()
    if "hoursinday" in names:
        return THESIS
    if has_solar_models(headings) or {"hhmmlst", "yyyymmdd"} <= names:
        return STATION
    if "tmy3" in facts or {"etrwm2", "ghisource"} <= names:
        return TMY3
    if {"datemmddyyyy", "timehhmm"} <= names and (has_site or names & {"etrwm2", "ghiextra"}):
        return TMY3
    if "timeutc" in names and names & {"gh", "gbn", "t2m"}:
        return PVGIS
    if "zone_seconds" in facts:  # its irradiance is the mean of the hour before the stamp
        return Format("Open-Meteo", "end")
    has_hour, has_minute = bool(names & {"hour", "hr"}), bool(names & {"minute", "min"})
    if simple_name(str(facts.get("source", ""))) == "nsrdb" and (has_minute or not has_hour):
        return NSRDB
    if has_minute and not has_site and names & {"fillflag", "clearskyghi", "solarzenithangle"}:
        return NSRDB
    if has_site and "zone" in facts and has_hour and names & {"month", "mo"}:
        # SAM places the sun at the minute given, or in the middle of the hour if there is none.
        return Format("SAM CSV", "middle" if has_minute else "start")
    return OWN


def read_headed(sheet: Sheet, header: Row, options: Options, log: Log) -> Record:
    number, headings = header
    facts = facts_in([row for row in sheet.head if row[0] < number])
    format = format_of(headings, facts)
    if format == THESIS:  # its "solar radiation" is the direct beam
        headings = [re.sub(r"(?i)solar[\s_]*radiation", "dni", heading) for heading in headings]
    if has_solar_models(headings):
        log.note(
            f"Irradiance is from the {(options.solar_model or 'metstat').upper()} model (--solar-model)."
        )
    elif options.solar_model:
        log.note(f"--solar-model is not used for {sheet.name}, which holds one set of irradiance.")
    times = time_columns(headings, [row for row in sheet.head if row[0] > number])
    quantities = weather_columns(sheet.name, headings, options.solar_model, log)
    table = table_below(sheet, header, times | {name: place for name, (place, _) in quantities.items()})
    if table.left_out and format != PVGIS:
        log.note(
            f"Words were passed over in {count_text(len(table.left_out), 'row')}, "
            f"from row {table.left_out[0]}."
        )
    columns = {
        name: Column(table.numbers(name), table.headings[name], unit or table.units[name])
        for name, (_, unit) in quantities.items()
    }
    if format.name in (NSRDB.name, "SAM CSV"):
        _add_stated_units(columns, facts)
    site, zone = site_from(facts, sheet.name, log, options.site)
    clock = read_clock(table, options.date_order, log)
    time_headings = " ".join(f"{table.headings[role]} {table.units[role]}" for role in times)
    zone = next((z for z in (format.zone, _zone_in(time_headings), zone) if z is not None), None)
    marks = format.marks if clock.marks is None or format.marks == "end" else clock.marks
    record = Record(sheet.name, format.name, clock, columns, table.rows, site, zone, marks)
    if format == OWN:
        _finish_own(
            record, time_headings, [h for h in headings if h and h not in table.headings.values()], log
        )
    if format == THESIS:
        _finish_thesis(record, options, log)
    if format == NSRDB and "version" in facts and (version := re.match(r"v?(\d)\.", str(facts["version"]))):
        record.format += f" v{version[1]}"
    if format == NSRDB and site and zone is None:
        raise InputError(
            f"{sheet.name}: the header's Time Zone cannot be read. Correct it, or download the file again."
        )
    return replace(record, typical=format.typical, delay=delay_in(facts, sheet.name))


def _add_stated_units(columns: dict[str, Column], facts: Mapping[str, str]) -> None:
    for column in columns.values():
        column.unit = column.unit or facts.get(f"{simple_name(column.heading)}units", "")


def _zone_in(headings: str) -> float | None:
    """The zone in a heading such as "time (UTC)" or "Date Time, GMT-07:00"."""
    found = re.search(r"(?<![a-z])(?:utc|gmt)(?![a-z])(?:\s*[-+]\d\d?(?:[:.]?\d\d?)?)?", headings.lower())
    return utc_hours(found[0]) if found else None


def _finish_own(record: Record, time_headings: str, unused: list[str], log: Log) -> None:
    words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", time_headings).lower())
    if {"end", "ending"} & set(words):
        record.clock.marks = "end"
    if unused:
        log.note(f"Columns that are not used: {printable(', '.join(unused), 200)}.")


def _finish_thesis(record: Record, options: Options, log: Log) -> None:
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
