"""The one path from any source to Weather."""

import datetime
import math
import numbers
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import Array, Mask
from plantsim.tables.named import named_columns
from plantsim.tables.notes import Log
from plantsim.tables.numbers import to_number
from plantsim.tables.stamps import DATE_ORDERS, DAY, MARKS
from plantsim.weather.clock_check import check_clock, check_noon
from plantsim.weather.combine import brought_onto, in_chains, joined
from plantsim.weather.formats.columns import COLUMN_NAMES
from plantsim.weather.gaps import along_the_sun, filled, without_empty_ends
from plantsim.weather.guesses import settled
from plantsim.weather.irradiance import derived, with_level_beam, without_false_zeros
from plantsim.weather.model import Weather, naming_advice
from plantsim.weather.online import days_asked, fetched, provider_of
from plantsim.weather.period import chosen_period, first_day
from plantsim.weather.plane_light import SensorPlane, as_facing
from plantsim.weather.quantities import QUANTITIES, SUNLIGHT
from plantsim.weather.record import Options
from plantsim.weather.saved import is_saved, read_saved
from plantsim.weather.sensors import Sensors
from plantsim.weather.site import Site, as_site, fixed_zone
from plantsim.weather.sources import BUILT_IN, Source, Sources, is_pair
from plantsim.weather.timeline import Series, Timeline, on_grid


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
    column: str | Sequence[str] | Mapping[str, str] | None = None,
    plane: str | Sequence[float] | None = None,
    start: str | datetime.date | None = None,
    days: int | None = None,
) -> Weather:
    """Read weather in any known format, and put it in one form. Each repair is listed in its `notes`.

    source: a file, a name in `BUILT_IN`, a DataFrame, the (data, metadata) pair from a pvlib reader, or a
        list of these for one site: consecutive periods in any order, or a second file with missing columns.
        "pvgis" (a typical year) and "open-meteo" (past days) send the `site` to that provider.
    site: a Site, (latitude, longitude, utc_offset) or "LAT,LON,UTC_OFFSET". It replaces the file's own.
    temp_air: the air temperature, as a constant in °C or a second file. It replaces the file's own.
    shift_minutes: added to every stamp, to correct a clock that disagrees with the sun.
    fill_gaps: also fill gaps of over 3 hours, from the same hours of the nearest days.
    date_order: "dmy", "mdy" or "ymd", for dates such as 01/02/2024.
    stamps: "start", "middle" or "end": what a stamp marks in its interval. An instant is a "middle".
    time_zone: the clock that the stamps follow, such as "UTC", "UTC-7" or "Europe/Madrid".
    solar_model: "metstat" (the default) or "suny", in an NSRDB 1991-2010 file.
    column: which column holds what, as "NAME=HEADER[:UNIT]", a list of these, or {NAME: "HEADER[:UNIT]"}.
    plane: "TILT,AZIMUTH" or a pair, in degrees, of the sensor whose light is `poa_global`.
    start, days: as for `Weather.period`. Given here, a long gap outside these days does not matter.

    Returns a `Weather`, whose `data` is a DataFrame with pvlib's column names and units.

    >>> len(plantsim.read_weather("miami", start="06-01", days=2).data)
    48
    """
    options = reading_options(
        site, shift_minutes, fill_gaps, date_order, stamps, time_zone, solar_model, column, plane
    )
    listed = source if isinstance(source, list | tuple) else [source]
    if provider := next(filter(None, map(provider_of, listed)), None):
        if len(listed) > 1:
            raise InputError(
                f"The weather from {provider.label} cannot be joined to other weather.",
                "Give --weather once.",
                key="--weather",
            )
        answer = fetched(
            provider, options.site, *days_asked(provider, options.site, start, days, options.date_order)
        )
        weather = read_whole(answer.path, options, temp_air)[0]
        weather.name, weather.notes = provider.label, [*weather.notes, provider.credit]
        weather.warnings = [*weather.warnings, *[provider.credit] * provider.has_terms]
        return (
            weather.period(answer.first, (answer.last - answer.first).days + 1)
            if provider.has_terms
            else weather.period(start, days)
        )
    if is_saved(source):
        weather = read_saved(source)  # type: ignore[arg-type]
        if options == Options() and temp_air is None:
            return weather.period(start, days)
        frame = weather.data if weather.has_zone else weather.data.tz_localize(None)
        changed = read_again(weather, frame, options, temp_air)
        changed.name = weather.name
        return changed.period(start, days)
    return read_whole(source, options, temp_air, start, days)[0].period(start, days)


def read_again(weather: Weather, frame: pd.DataFrame, options: Options, temp_air: Any = None) -> Weather:
    """Some of the weather's own columns, read with its site and its plane unless the options give others."""
    plane = weather._plane if "poa_global" in frame else None
    options = replace(
        options, site=options.site or weather.site, plane=options.plane or (plane and plane[:2])
    )
    again = read_whole(frame, options, temp_air)[0]
    again._typical = weather._typical
    if plane and again._plane:
        again._plane = again._plane._replace(is_alone=plane.is_alone or again._plane.is_alone)
    return again


def reading_options(
    site: object = None,
    shift_minutes: object = None,
    fill_gaps: bool = False,
    date_order: str | None = None,
    stamps: str | None = None,
    time_zone: str | None = None,
    solar_model: str | None = None,
    column: object = None,
    plane: object = None,
    known: Collection[str] = COLUMN_NAMES,
) -> Options:
    """The checked choices of `read_weather`. `known` are the names that a column may be given."""
    return Options(
        as_site(site),
        _number("--shift-minutes", shift_minutes, -1440, 1440, "minutes")
        if shift_minutes is not None
        else 0.0,
        bool(fill_gaps),
        _choice("--date-order", date_order, DATE_ORDERS),
        _choice("--stamps", stamps, MARKS),
        None if time_zone is None else str(time_zone),
        _choice("--solar-model", solar_model, ("metstat", "suny")),
        named_columns(column, known),
        as_facing(plane),
    )


def read_whole(
    source: Any, options: Options, temp_air: Any, start: object = None, days: object = None
) -> tuple[Weather, Timeline]:
    """All the weather, and the values as they were before gaps were filled."""
    sources = list(source) if isinstance(source, list | tuple) and not is_pair(source) else [source]
    if not sources:
        raise InputError("The list of weather files is empty.", "Name at least one.")
    log = Log()
    constant = to_number(temp_air) if isinstance(temp_air, str) else temp_air
    is_constant = isinstance(constant, numbers.Real)
    files = Sources(options, log)
    parts = [
        part for each in sources for part in files.read(each, len(sources) > 1, with_air=temp_air is None)
    ]
    air = [] if temp_air is None or is_constant else in_chains(files.read_air(temp_air))
    files.check_named()
    chains = in_chains(parts)
    place, utc_offset = files.site(chains[0])
    series = joined(chains[0], utc_offset, log)
    series = without_empty_ends(series, options.fill_gaps, log, only_blank=options.running)
    grid = _even(series, utc_offset, options.shift_minutes, log)
    wanted = _wanted(grid, start, days, options)
    judged = wanted & (options.fill_gaps or not options.running)
    columns = filled(grid, judged, options.fill_gaps or options.running, log)
    for chain in (*chains[1:], *air):
        columns |= _supplied(grid, wanted, columns, joined(chain, utc_offset, log), utc_offset, options, log)
    read = set(columns)
    if is_constant:
        value = _number("--temp-air", constant, QUANTITIES["temp_air"].low, QUANTITIES["temp_air"].high, "°C")
        columns["temp_air"] = np.full(len(grid.starts), value)
        log.note(f"The air temperature is {value:g} °C throughout, as given.")
    weather = _assembled(grid, columns, place, utc_offset, files)
    _finish(weather, grid, read, wanted, files)
    weather.recipe = _recipe(sources, float(constant) if is_constant else temp_air, options)  # type: ignore[arg-type]
    return weather, grid


def check_choices(
    start: object = None, site: object = None, column: object = None, plane: object = None
) -> None:
    """Refuse at once what `read_weather` could not take for any file."""
    if start is not None:
        first_day(start, None)
    as_site(site)
    as_facing(plane)
    named_columns(column, COLUMN_NAMES)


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
    column = tuple(map(str, options.column))
    return {name: value for name, value in vars(options).items() if name != "running"} | {
        "source": tuple(map(lasting, sources)),
        "site": site,
        "temp_air": air,
        "column": column,
        "plane": options.plane and ",".join(map(str, options.plane)),
    }


def _even(series: Series, utc_offset: float, shift_minutes: float, log: Log) -> Timeline:
    if shift_minutes:
        log.note(f"The clock was shifted by {shift_minutes:+g} minutes, as asked.")
    series = replace(series, columns=without_false_zeros(series.columns, series.step, log))
    return on_grid(series, utc_offset, shift_minutes, log)


def _name(grid: Timeline) -> str:
    names = grid.series.names
    return names[0] if len(names) == 1 else f"{names[0]} to {names[-1]}"


def _wanted(grid: Timeline, start: object, days: object, options: Options) -> Mask:
    """The rows of the period that is asked for. A running record asks for all from `start`, a date."""
    if options.running and start is not None:
        return grid.starts >= min(np.datetime64(str(start), "s").astype(np.int64), grid.starts[-1])
    wanted = np.full(len(grid.starts), start is None and days is None)
    if not wanted[0]:
        row_days, typical = (grid.starts // DAY).astype("datetime64[D]"), grid.series.typical
        period = chosen_period(
            row_days, _name(grid), start, days, order=options.date_order, typical=typical, wraps=typical
        )
        wanted[period.rows] = True
    return wanted


def _supplied(
    grid: Timeline,
    wanted: Mask,
    have: Collection[str],
    other: Series,
    utc_offset: float,
    options: Options,
    log: Log,
) -> dict[str, Array]:
    """The columns of a second file that the first lacks. Sunlight is never mixed from two years."""
    new = {name: values for name, values in other.columns.items() if name not in have}
    if other.typical != grid.series.typical:
        new = {name: values for name, values in new.items() if name not in SUNLIGHT}
    if not new:
        raise InputError(
            f"{other.names[0]} neither follows {grid.series.names[0]} nor adds a column to it.",
            "Give consecutive periods that do not overlap; typical years can only be run one at a time.",
        )
    second = _even(replace(other, columns=new), utc_offset, 0.0, log)
    times = grid.starts[wanted]
    needed = (second.starts > times[0] - second.step) & (second.starts < times[-1] + grid.step)
    needed |= other.typical or grid.series.typical
    return brought_onto(grid, second, filled(second, needed, options.fill_gaps, log), log)


def _assembled(
    grid: Timeline, columns: dict[str, Array], site: Site | None, utc_offset: float, files: Sources
) -> Weather:
    if not columns:
        raise _nothing_usable(_name(grid), files)
    index = (
        pd.DatetimeIndex(grid.starts.astype("datetime64[s]"))
        .as_unit("us")
        .tz_localize(fixed_zone(utc_offset))
    )
    format = ", ".join(dict.fromkeys(files.formats[each] for each in grid.series.names))
    weather = Weather(pd.DataFrame(columns, index=index), site, _name(grid), format, step_seconds=grid.step)
    weather._typical, weather._sun_offset = grid.series.typical, grid.sun_offset
    weather._date_order, weather._unused = files.options.date_order, files.unused
    weather.has_zone = site is not None or grid.series.zone is not None
    if files.plane and "poa_global" in columns:
        weather._plane = SensorPlane(*files.plane)
    elif files.options.plane and not any(each.name == "poa_global" for each in files.options.column):
        raise InputError(
            f"--plane is given, but {_name(grid)} has no light on a plane (poa_global)."
            + naming_advice(files.unused, ["poa_global"])
        )
    return weather


def _finish(weather: Weather, grid: Timeline, read: Collection[str], wanted: Mask, files: Sources) -> None:
    """Check the columns that were `read` against the sun and one another, and derive the missing sunlight."""
    log, index = files.log, weather.data.index
    names = settled(weather, files.guesses, log)
    files.unused += [files.guesses[name].heading for name, found in names.items() if found is None]
    columns = {
        found: values.to_numpy() for name, values in weather.data.items() if (found := names.get(name, name))
    }
    given = {name: columns.pop(name) for name in list(columns) if name not in read and name not in SUNLIGHT}
    if weather.site and "ghi" in columns and (gaps := np.isnan(grid.columns.get("ghi", 0))).any():
        height = np.cos(np.radians(weather.sun["zenith"].to_numpy()))
        columns["ghi"] = along_the_sun(columns["ghi"], gaps, height, grid.step)
    columns = with_level_beam(columns, log)
    if weather.name != "thesis":  # it is known to be right, and it must load quickly
        sensors = Sensors(weather, columns, grid.starts, wanted, log)
        if not weather.has_zone:
            check_noon(grid.starts + grid.step // 2, sensors.sound_light(), log)
        elif weather.site:
            weather._clock_shift = check_clock(
                weather.site,
                weather._instants(),
                grid.step,
                sensors.sound_light(),
                files.options.shift_minutes,
                log,
            )
        columns |= sensors.checked_light(weather._clock_shift)
        weather._doubted = sensors.doubted_days
    if weather._typical and len(index) * grid.step > 31 * DAY and (grid.starts[-1] + grid.step) % DAY:
        log.warn(f"This typical year stops at {index[-1]:%d %B, %H:%M}. Check that the file is whole.")
    weather.data = pd.DataFrame(columns | given, index=index)
    data = weather.data.assign(**derived(weather, log))
    weather.data = data[[column for column in QUANTITIES if column in data]].copy()  # as one block
    weather._block = weather.data.columns
    if weather.data.empty:
        raise _nothing_usable(weather.name, files)
    weather.notes, weather.warnings = log.notes, log.warnings


def _nothing_usable(name: str, files: Sources) -> InputError:
    advice = naming_advice(files.unused, ["dni"])
    return InputError(f"{name} holds no usable weather. {' '.join(files.log.warnings)}{advice}", file=name)


def _choice(flag: str, given: str | None, known: Collection[str]) -> str | None:
    if given is not None and str(given).lower() not in known:
        raise InputError(f"{flag} is '{printable(given)}'. It must be one of {', '.join(known)}.", key=flag)
    return None if given is None else str(given).lower()


def _number(flag: str, given: Any, low: float, high: float, unit: str) -> float:
    try:
        value = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not low <= value <= high:
        raise InputError(
            f"{flag} is {printable(given)}. It must be a number from {low:g} to {high:g} {unit}.", key=flag
        )
    return value
