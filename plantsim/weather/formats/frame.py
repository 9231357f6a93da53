"""DataFrames, and the (data, metadata) pairs that pvlib's readers return."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError, Place
from plantsim.base.text import printable
from plantsim.base.units import Array, Whole
from plantsim.tables.cells import MAX_ROWS, sheet_of_frame, too_many_rows
from plantsim.tables.notes import Log
from plantsim.tables.numbers import is_error, to_number
from plantsim.tables.stamps import FIRST_YEAR, LAST_YEAR, StampClock
from plantsim.weather.formats import epw, tmy2
from plantsim.weather.formats.columns import no_header, weather_columns
from plantsim.weather.formats.headed import read_headed
from plantsim.weather.formats.preamble import delay_in, key_of, number_in, plane_in, site_from
from plantsim.weather.formats.providers import ERA5, NSRDB, OWN, PVGIS, TMY3, Format, format_of
from plantsim.weather.record import Options, WeatherColumn, WeatherRecord

# pvlib labels the rows of these two by the start of the hour, and leaves their units and codes as they are.
_EPW, _TMY2 = Format("EPW", "start"), Format("TMY2", "start", typical=True)


def read_frame(
    name: str, frame: pd.DataFrame, metadata: Mapping[str, Any], options: Options, log: Log
) -> WeatherRecord:
    if frame.empty:
        raise InputError(
            f"{name} is empty.", "Give one with a time index and columns such as dni and temp_air.", file=name
        )
    if len(frame) > MAX_ROWS:
        raise too_many_rows(name)
    facts = _facts(metadata)
    site, zone = site_from(facts, name, log, options.site)
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.to_timestamp()
    if not isinstance(frame.index, pd.DatetimeIndex):
        record = _as_text(name, frame, options, log)
        zone = zone if record.zone is None else record.zone
        return replace(record, site=site, zone=zone, delay=delay_in(facts, name))
    headings = [str(heading) for heading in frame.columns]
    format = _format(headings, facts)
    plane = plane_in(facts)
    chosen = weather_columns(name, headings, format, options, bool(options.plane or plane), log)
    columns = {
        quantity: WeatherColumn(
            _numbers(name, frame.iloc[:, place], headings[place]), headings[place], unit, doubt
        )
        for quantity, (place, unit, doubt) in chosen.items()
    }
    for quantity, column in columns.items():
        if format == _EPW:
            column.values = epw.without_missing(quantity, column.values)
        if format == _TMY2 and quantity in tmy2.FIELDS and column.heading == tmy2.FIELDS[quantity][2]:
            column.unit = tmy2.FIELDS[quantity][1]
    label = "DataFrame" if format == OWN else f"DataFrame ({format.name})"
    rows = np.arange(1, len(frame) + 1)
    record = WeatherRecord(name, label, _clock(name, frame.index), columns, rows, site, zone, format.marks)
    used = {choice.position for choice in chosen.values()}
    record.headings, record.unused = (
        headings,
        [each for place, each in enumerate(headings) if place not in used],
    )
    return replace(record, typical=format.typical, delay=delay_in(facts, name), plane=plane)


def _facts(metadata: Mapping[str, Any], depth: int = 3) -> dict[str, Any]:
    """The metadata, with what PVGIS nests under "inputs" and "location" brought to the top."""
    facts: dict[str, Any] = {}
    for key, value in metadata.items():
        if not isinstance(value, Mapping):
            facts[key_of(str(key))] = value
        elif key == "mounting_system" and isinstance(fixed := value.get("fixed"), Mapping):
            angles = {name: each.get("value") for name, each in fixed.items() if isinstance(each, Mapping)}
            facts |= {"plane_tilt": angles.get("slope"), "plane_from_south": angles.get("azimuth")}
        elif depth and key in ("inputs", "location"):
            facts |= _facts(value, depth - 1) | {"pvgis": True}
    if "radiationdatabase" in facts:  # PVGIS's CSV, whose angles are texts such as "30 deg."
        tilt, azimuth = (str(facts.get(name, "")).partition(" ")[0] for name in ("slope", "azimuth"))
        facts |= {"pvgis": True, "plane_tilt": tilt, "plane_from_south": azimuth} if tilt else {}
    if "surfradversion" in facts and (longitude := number_in(facts, "longitude")):
        facts["longitude"] = -abs(longitude)  # all its stations are in the west, and some files omit the sign
    return facts


def _format(headings: list[str], facts: Mapping[str, Any]) -> Format:
    if "surfradversion" in facts:
        return Format("SURFRAD", "end")
    if "jobid" in facts:
        return Format(ERA5.name, ERA5.marks)
    if "usaf" in facts:
        return TMY3
    if "data_source_unct" in headings or "wmocode" in facts:
        return _EPW
    if {"DryBulb", "DryBulbSource"} <= set(headings) or "wban" in facts:
        return _TMY2
    if "pvgis" in facts or "IR(h)" in headings:
        return replace(PVGIS, typical=False)
    if {"Year", "Month", "Day", "Hour", "Minute"} <= set(headings) and "source" not in facts:
        return NSRDB
    return format_of(headings, facts)


def _clock(name: str, index: pd.DatetimeIndex) -> StampClock:
    def seconds(naive: pd.DatetimeIndex) -> Whole:
        return naive.round("s").to_numpy().astype("datetime64[s]").astype(np.int64)

    for row in np.flatnonzero(~((index.year >= FIRST_YEAR) & (index.year <= LAST_YEAR)))[:1]:
        raise InputError(
            f"the time is {index[row]}.", "Correct it, or drop the row.", at=Place(name, row + 1)
        )
    written = seconds(index.tz_localize(None))
    if index.tz is None:
        return StampClock(written)
    if not (saving := index[0].dst()):
        return StampClock(written, written - seconds(index.tz_convert(None)))
    standard = round((index[0].utcoffset() - max(saving, timedelta())).total_seconds())
    return StampClock(seconds(index.tz_convert(None)) + standard, np.full(len(index), standard))


def _numbers(name: str, column: pd.Series, heading: str) -> Array:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(dtype=float, na_value=np.nan, copy=True)
    values = [np.nan if is_error(cell) else to_number(cell) for cell in map(str, column)]
    if None in values:
        row = values.index(None)
        raise InputError(
            f"'{printable(column.iloc[row])}' under '{printable(heading)}' is not a number.",
            "Correct it, or make it NaN.",
            at=Place(name, row + 1),
        )
    return np.array(values, dtype=float)


def _as_text(name: str, frame: pd.DataFrame, options: Options, log: Log) -> WeatherRecord:
    """Read a frame whose time is in its columns, or is text, as the CSV file that it would make."""
    sheet = sheet_of_frame(frame, name, index=not pd.api.types.is_integer_dtype(frame.index))
    record = read_headed(sheet, options, log)
    if record is None:
        raise no_header([sheet], options.column)
    return replace(record, format="DataFrame")
