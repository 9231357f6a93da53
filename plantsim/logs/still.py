"""The log of a still: the weather and any heat that it was given, against its temperatures and its water."""

import re
from collections.abc import Callable

import numpy as np

from plantsim.base.units import HOUR, Array
from plantsim.logs.collector import FIELDS as COLLECTORS
from plantsim.logs.rows import (
    BASIN,
    DISTILLATE,
    GLASS,
    OPTIONAL,
    SHARED_FIELDS,
    LogRows,
    RigLog,
    as_in_weather,
    intervals,
    without_empty,
)
from plantsim.tables.fields import Field, LogSource, lacking, read_log
from plantsim.tables.notes import Log
from plantsim.tables.stamps import MARKS
from plantsim.tables.table import words_of
from plantsim.tables.times import TIME_NAMES
from plantsim.tables.units import LIGHT, LITRES, POWER, SECONDS, TEMPERATURE, Units
from plantsim.weather.record import Options

LONG_RISE = 12 * HOUR  # Readings that never fall for so long are a running total.
_AMOUNT: Units = {name: (size, 0) for name, size in (LITRES | {"kg": 1.0, "g": 1e-3}).items()}
_RATE: Units = {
    name + time: (size * HOUR / seconds, 0)
    for name, (size, _) in _AMOUNT.items()
    for time, seconds in SECONDS.items()
}
_WATER, _TOTAL = r"distillate|yield|condensate", r"cumul\w*|total|accumulated"
_FORMS = ("distillate_l", "distillate_total_l", "distillate_l_h")


def _says(*patterns: str, never: str = "$^") -> Callable[[str], bool]:
    def is_named(heading: str) -> bool:
        words = words_of(heading)
        return all(re.search(rf"\b({each})\b", words) for each in patterns) and not re.search(never, words)

    return is_named


def _is_light(heading: str) -> bool:
    return as_in_weather("ghi", heading) or words_of(heading).startswith("irradiance")


FIELDS = SHARED_FIELDS | {
    "ghi": Field("W/m²", LIGHT, -100, 2000, _is_light),
    "heat_w": Field("W", POWER, -1e3, 1e7, _says("heater|still heat")),
    "basin_temp_c": Field(
        "°C", TEMPERATURE, -20, 110, _says("basin|^water", "t|temp|temperature|c", never="max|in$|out"), True
    ),
    "glass_temp_c": Field("°C", TEMPERATURE, -60, 110, _says("glass|cover", "t|temp|temperature|c"), True),
    "distillate_total_l": Field("L", _AMOUNT, -1, 1e9, _says(_WATER, _TOTAL), True),
    "distillate_l_h": Field("L/h", _RATE, -1, 1e6, _says(_WATER, "h|min|s|rate"), True),
    "distillate_l": Field("L", _AMOUNT, -1, 1e9, _says(_WATER), True),
}


def is_of_a_still(source: LogSource, options: Options) -> bool:
    """Whether it has a basin's temperature or a distillate, and nothing that only a collector's log has."""
    named = {each.name for each in options.column if not each.is_none}
    if named - {*FIELDS, *TIME_NAMES}:
        return False
    if "inlet_temp_c" in read_log(source, {"inlet_temp_c": COLLECTORS["inlet_temp_c"]}, [], Log()):
        return False
    log = read_log(source, FIELDS, options.column, Log())
    return any(name in log for name in (BASIN.name, *_FORMS))


def read_still_log(source: LogSource, options: Options, *, sunlit: bool) -> RigLog:
    """A still that is not `sunlit` must have been heated."""
    rows = LogRows(source, FIELDS, options, is_field=False)
    rows.need("temp_air", "ghi" if sunlit else "heat_w")
    form = next((name for name in _FORMS if name in rows.log), _FORMS[0])
    measured = (BASIN.name, GLASS.name, form)
    columns = rows.read(["temp_air", "wind_speed", "heat_w", *["ghi"] * sunlit, *measured])
    columns = without_empty(columns, (*OPTIONAL, *measured))
    if not columns.keys() & measured:
        raise lacking(
            rows.log, "no measured output to score: basin_temp_c, glass_temp_c or distillate_l", form
        )
    if rows.is_rig:
        rows.refuse_bad(columns)
    else:
        for name, values in columns.items():
            rows.blank_bad(name, values)
    if form in columns:
        columns[DISTILLATE.name] = _as_rate(rows, form, columns.pop(form))
    restart = "the still starts again from the temperatures that were measured"
    log = rows.finish(columns, (DISTILLATE, BASIN, GLASS), restart)
    rows.assume_wind(log.conditions)
    rows.clip(log.conditions, "ghi")
    rows.clip(log.conditions, "heat_w")
    if "ghi" in rows.log and not sunlit:
        rows.notes.warn(
            "The log's sunlight is left out, since still.sun_fraction = 0. Set it to about 0.7 for a still "
            "that stood in the sun."
        )
    return log


def _as_rate(rows: LogRows, form: str, values: Array) -> Array:
    """L/h in each row of the file. A running total is read at its stamp, by default the row's middle."""
    if form == DISTILLATE.name:
        return values
    time, ordered = rows.time, values[rows.order]
    seconds, pauses = intervals(time, rows.step)
    known = np.isfinite(ordered)
    rises = np.diff(ordered[known])
    if form == "distillate_l" and time[-1] - time[0] >= LONG_RISE and rises.any() and (rises >= 0).all():
        form = "distillate_total_l"
        rows.notes.warn("The distillate never falls, so it was read as a running total.")
    if form == "distillate_total_l":
        emptied = ordered[known][1:] < ordered[known][:-1] / 2
        total = np.concatenate(([0.0], np.cumsum(np.where(emptied, ordered[known][1:], rises))))
        starts = time - np.concatenate(([rows.step], np.where(pauses, rows.step, np.diff(time)))) / 2
        read_at = time[known] - MARKS[rows.marks or "middle"] * rows.step
        ordered = np.interp(starts + seconds, read_at, total) - np.interp(starts, read_at, total)
        ordered[(starts + seconds < read_at[0]) | (starts > read_at[-1])] = np.nan
        if (large := emptied & (rises < -0.1 * np.nanmax(values))).any():
            rows.notes.warn(f"The running total of distillate starts again from zero {large.sum()} time(s).")
    rate = np.full(len(values), np.nan)
    rate[rows.order] = ordered * HOUR / seconds
    return rate
