"""The one path from any source to Weather."""

import math
import numbers
import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError, suggestion
from plantsim.base.files import data_file
from plantsim.base.table_cells import MAX_ROWS, too_many_rows
from plantsim.base.table_numbers import to_number
from plantsim.base.text import printable
from plantsim.base.units import Array
from plantsim.weather.clock_check import check_clock, check_noon
from plantsim.weather.combine import are_apart, brought_onto, in_chains, joined
from plantsim.weather.formats import read_file
from plantsim.weather.formats.frame import read_frame
from plantsim.weather.gaps import filled
from plantsim.weather.irradiance import derived, without_false_zeros
from plantsim.weather.model import Weather
from plantsim.weather.quantities import IRRADIANCE, QUANTITIES
from plantsim.weather.record import Log, Options, Record
from plantsim.weather.site import Site, as_site, fixed_zone, hours_from_sun
from plantsim.weather.stamps import DATE_ORDERS, DAY
from plantsim.weather.sun import pvlib_file
from plantsim.weather.timeline import MARKS, Grid, Series, hourly_or_finer, in_order, on_grid

BUILT_IN = {
    "thesis": "9 and 10 July, from the thesis's tables; direct sunlight and air temperature only",
    "miami": "Miami, Florida: a typical year (TMY2), hot and humid",
    "greensboro": "Greensboro, North Carolina: a typical year (TMY3), temperate",
    "sand-point": "Sand Point, Alaska: a typical year (TMY3), cold and cloudy",
}
_PVLIB_YEARS = {"miami": "12839.tm2", "greensboro": "723170TYA.CSV", "sand-point": "703165TY.csv"}

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame | tuple[pd.DataFrame, Mapping[str, Any]]


def read_weather(
    source: Source | Sequence[Source],
    *,
    site: Site | Sequence[float] | str | None = None,
    temp_air: float | Source | None = None,
    shift_minutes: float | None = None,
    fill_gaps: bool = False,
    date_order: str | None = None,
    stamps: str | None = None,
    time_zone: str | None = None,
    solar_model: str | None = None,
) -> Weather:
    """Read weather in any known format, and put it in one form. Each repair is listed in its `notes`.

    source: a file, a name in `BUILT_IN`, a DataFrame, the (data, metadata) pair from a pvlib reader, or a
        list of these for one site: consecutive periods in any order, or a second file with missing columns.
    site: a Site, (latitude, longitude, utc_offset) or "LAT,LON,UTC_OFFSET". It replaces the file's own.
    temp_air: the air temperature, as a constant in °C or a second file. It replaces the file's own.
    shift_minutes: added to every stamp, to correct a clock that disagrees with the sun.
    fill_gaps: also fill gaps of over 3 hours, from the same hours of the nearest days.
    date_order: "dmy", "mdy" or "ymd", for dates such as 01/02/2024.
    stamps: "start", "middle" or "end": what a stamp marks in its interval. An instant is a "middle".
    time_zone: the clock that the stamps follow, such as "UTC", "UTC-7" or "Europe/Madrid".
    solar_model: "metstat" (the default) or "suny", in an NSRDB 1991-2010 file.
    """
    options = Options(
        as_site(site),
        _number("--shift-minutes", shift_minutes, -1440, 1440, "minutes")
        if shift_minutes is not None
        else 0.0,
        bool(fill_gaps),
        _choice("--date-order", date_order, DATE_ORDERS),
        _choice("--stamps", stamps, MARKS),
        None if time_zone is None else str(time_zone),
        _choice("--solar-model", solar_model, ("metstat", "suny")),
    )
    sources = list(source) if isinstance(source, list | tuple) and not _is_pair(source) else [source]
    if not sources:
        raise InputError("The list of weather files is empty. Name at least one.")
    log = Log()
    constant = to_number(temp_air) if isinstance(temp_air, str) else temp_air
    is_constant = isinstance(constant, numbers.Real)
    files = _Files(options, log)
    parts = [files.read(each, many=len(sources) > 1, with_air=temp_air is None) for each in sources]
    air = None if temp_air is None or is_constant else files.read_air(temp_air)
    chains = in_chains(parts)
    place, utc_offset = files.site(chains[0])
    grid, columns = _even(joined(chains[0], utc_offset, log), utc_offset, options, log)
    for other in [*(joined(chain, utc_offset, log) for chain in chains[1:]), *([air] if air else [])]:
        columns |= _supplied(grid, columns, other, utc_offset, options, log)
    if is_constant:
        value = _number("--temp-air", constant, QUANTITIES["temp_air"].low, QUANTITIES["temp_air"].high, "°C")
        columns["temp_air"] = np.full(len(grid.starts), value)
        log.note(f"The air temperature is {value:g} °C throughout, as given.")
    names = grid.series.names
    name = names[0] if len(names) == 1 else f"{names[0]} to {names[-1]}"
    formats = dict.fromkeys(files.formats[each] for each in names)
    weather = _finished(grid, columns, place, utc_offset, name, ", ".join(formats), options, log)
    weather.recipe = _recipe(sources, float(constant) if is_constant else temp_air, options)  # type: ignore[arg-type]
    return weather


def _recipe(sources: list[Any], temp_air: Any, options: Options) -> dict[str, Any] | None:
    """The arguments in plain values, as a design's `[weather]` table holds them; None for a DataFrame."""

    def lasting(source: Any) -> str:
        return (
            source
            if isinstance(source, str) and source.lower() in BUILT_IN
            else str(Path(source).expanduser().absolute())
        )

    air_file = [] if temp_air is None or isinstance(temp_air, float) else [temp_air]
    if not all(isinstance(source, str | os.PathLike) for source in sources + air_file):
        return None
    site = options.site and ",".join(map(str, astuple(options.site)[:4]))
    air = lasting(temp_air) if air_file else temp_air
    return vars(options) | {"source": tuple(map(lasting, sources)), "site": site, "temp_air": air}


class _Files:
    """Reads the sources one at a time, and remembers what each says of itself."""

    def __init__(self, options: Options, log: Log) -> None:
        self.options, self.log = options, log
        self.sites: dict[str, Site] = {}
        self.formats: dict[str, str] = {}
        self.rows = 0

    def read(self, source: object, many: bool, with_air: bool) -> Series:
        own = Log()
        record = _record(source, self.options, own)
        if not with_air and len(record.columns) > 1:
            record.columns.pop("temp_air", None)
        return self._kept(record, self.options, own, many)

    def read_air(self, source: object) -> Series:
        options, own = Options(self.options.site, fill_gaps=self.options.fill_gaps), Log()
        options = replace(options, date_order=self.options.date_order)
        if (
            isinstance(source, str)
            and re.fullmatch(r"[-+]?[\d.,]+\s*\D{1,6}", source)
            and not os.path.lexists(source)
        ):
            raise InputError(
                f"--temp-air '{source}' is neither a file nor a number. Give a bare number, in °C."
            )
        record = _record(source, options, own)
        if "temp_air" not in record.columns:
            raise InputError(
                f"{record.name} has no air temperature. Give --temp-air another file, or a number."
            )
        record.columns = {"temp_air": record.columns["temp_air"]}
        return self._kept(record, options, own, many=True)

    def site(self, chain: list[Series]) -> tuple[Site | None, float]:
        """The site, and the hours by which its standard time leads UTC."""
        main = [part.names[0] for part in chain]
        found = sorted(self.sites.items(), key=lambda item: item[0] not in main)
        for name, other in found[1:]:
            if are_apart(found[0][1], other):
                problem = f"{found[0][0]} is for {found[0][1]}, but {name} is for {other}."
                if name in main:
                    raise InputError(f"{problem} Give files of one site.")
                self.log.warn(problem)
        site = self.options.site or (found[0][1] if found else None)
        if site is None:
            if chain[0].zone is None:
                self.log.note("No site is given, so the stamps are taken as local time, and labelled UTC+0.")
            elif chain[0].zone == 0:
                self.log.warn(
                    "The stamps are in UTC, so days and schedules follow UTC. Give --site for local time."
                )
            return None, chain[0].zone or 0.0
        if found and self.options.site:
            (self.log.warn if are_apart(site, found[0][1]) else self.log.note)(
                f"--site replaces the site in {found[0][0]}, {found[0][1]}."
            )
            if not are_apart(site, found[0][1]):
                site = replace(site, elevation=site.elevation or found[0][1].elevation)
        elif found and found[0][0] not in main:
            self.log.warn(f"The site is taken from {found[0][0]}: {site}. --site overrides this.")
        if hours_from_sun(site.longitude, site.utc_offset) > 3.5 and site.utc_offset != 0:
            self.log.warn(
                f"UTC{site.utc_offset:+g} is far from the sun's time at longitude {site.longitude:g}. "
                "Check the signs: both are negative west of Greenwich."
            )
        return site, site.utc_offset

    def _kept(self, record: Record, options: Options, own: Log, many: bool) -> Series:
        self.rows += len(record.rows)
        if self.rows > MAX_ROWS:
            raise too_many_rows(f"The weather, with {record.name},")
        if record.name in self.formats:  # the same name in another folder
            record.name += f" (file {len(self.formats) + 1})"
        series = hourly_or_finer(in_order(record, options, own), own)
        self.formats[record.name] = record.format
        if record.site:
            self.sites[record.name] = record.site
            if series.zone is None:
                series.zone = None if options.site else record.site.utc_offset
        for note in own.notes:
            if note in own.warnings:
                self.log.warn(f"{record.name}: {note}" if many else note)
            else:
                self.log.note(note)
        return series


def _record(source: Any, options: Options, log: Log) -> Record:
    if _is_pair(source):
        return read_frame("DataFrame", source[0], source[-1], options, log)
    if isinstance(source, pd.DataFrame | pd.Series):
        return read_frame("DataFrame", pd.DataFrame(source), {}, options, log)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"Cannot read weather from {printable(type(source).__name__)}. Give a file, "
            "a built-in name or a DataFrame."
        )
    name = source.lower() if isinstance(source, str) else ""
    if name in BUILT_IN:
        path = pvlib_file(f"data/{_PVLIB_YEARS[name]}") if name in _PVLIB_YEARS else None
        return replace(read_file(path or data_file("thesis/weather-as-printed.tsv"), options, log), name=name)
    if name and not Path(name).suffix and not os.path.lexists(source):
        raise InputError(
            "There is no weather file or built-in weather "
            f"'{printable(source, 300)}'.{suggestion(name, BUILT_IN)} The built-in ones are "
            f"{', '.join(BUILT_IN)}."
        )
    return read_file(source, options, log)


def _even(series: Series, utc_offset: float, options: Options, log: Log) -> tuple[Grid, dict[str, Array]]:
    if options.shift_minutes:
        log.note(f"The clock was shifted by {options.shift_minutes:+g} minutes, as asked.")
    series = replace(series, columns=without_false_zeros(series.columns, series.step, log))
    grid = on_grid(series, utc_offset, options.shift_minutes, log)
    return grid, filled(grid, options.fill_gaps, log)


def _supplied(
    grid: Grid, have: Collection[str], other: Series, utc_offset: float, options: Options, log: Log
) -> dict[str, Array]:
    """The columns of a second file that the first lacks. Sunlight is never mixed from two years."""
    new = {name: values for name, values in other.columns.items() if name not in have}
    if other.typical != grid.series.typical:
        new = {name: values for name, values in new.items() if name not in IRRADIANCE}
    if not new:
        raise InputError(
            f"{other.names[0]} neither follows {grid.series.names[0]} nor adds a column to it. Give "
            "consecutive periods that do not overlap; typical years can only be run one at a time."
        )
    options = replace(options, shift_minutes=0.0)
    return brought_onto(grid, *_even(replace(other, columns=new), utc_offset, options, log), log)


def _finished(
    grid: Grid,
    columns: dict[str, Array],
    site: Site | None,
    utc_offset: float,
    name: str,
    format: str,
    options: Options,
    log: Log,
) -> Weather:
    if not columns:
        raise InputError(f"{name} holds no usable weather. {' '.join(log.warnings)}")
    index = (
        pd.DatetimeIndex(grid.starts.astype("datetime64[s]"))
        .as_unit("us")
        .tz_localize(fixed_zone(utc_offset))
    )
    weather = Weather(pd.DataFrame(columns, index=index), site, name, format, step_seconds=grid.step)
    weather._typical, weather._sun_offset = grid.series.typical, grid.sun_offset
    given = {column: columns[column] for column in IRRADIANCE if column in columns}
    weather.has_zone = site is not None or grid.series.zone is not None
    if not weather.has_zone:
        check_noon(grid.starts + grid.step // 2, given, log)
    elif site and name != "thesis":  # its clock is known to be right, and it must load quickly
        weather._clock_shift = check_clock(
            site, weather._instants(), grid.step, given, options.shift_minutes, log
        )
    if weather._typical and len(index) * grid.step > 31 * DAY and (grid.starts[-1] + grid.step) % DAY:
        log.warn(f"This typical year stops at {index[-1]:%d %B, %H:%M}. Check that the file is whole.")
    data = weather.data.assign(**derived(weather, log))
    weather.data = data[[column for column in QUANTITIES if column in data]]
    weather.notes, weather.warnings = log.notes, log.warnings
    return weather


def _is_pair(source: object) -> bool:
    """Whether this is what a pvlib reader returns."""
    return (
        isinstance(source, tuple | list)
        and len(source) >= 2
        and isinstance(source[0], pd.DataFrame)
        and isinstance(source[-1], Mapping)
    )


def _choice(flag: str, given: str | None, known: Collection[str]) -> str | None:
    if given is not None and str(given).lower() not in known:
        raise InputError(f"{flag} is '{printable(given)}'. It must be one of {', '.join(known)}.")
    return None if given is None else str(given).lower()


def _number(flag: str, given: Any, low: float, high: float, unit: str) -> float:
    try:
        value = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not low <= value <= high:
        raise InputError(
            f"{flag} is {printable(given)}. It must be a number from {low:g} to {high:g} {unit}."
        )
    return value
