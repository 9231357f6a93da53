"""Keys that hold a value for each hour of a day or of a year: prices, and the yield of PV."""

import functools
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from plantsim.base.schema import setting
from plantsim.base.units import Array
from plantsim.site.clock import clock_of

if TYPE_CHECKING:
    from plantsim.weather import Weather

YEAR_HOURS = 8760


def utc_offset_key(of: str) -> Any:
    return setting(
        None,
        "h",
        f"""The clock of {of}, which a file with zones sets; "auto" is the site's""",
        ge=-12,
        le=14,
    )


def checked_hours(value: Any, counts: tuple[int, ...], low: float, high: float) -> Any:
    """For a validator. `designs.year_files` has read any file by now."""
    if not isinstance(value, list | tuple):
        return value
    if len(value) not in counts:
        raise ValueError(
            f"it has {len(value):,} values. Give {' or '.join(f'{n:,}' for n in counts)}, from 00:00"
        )
    if (
        not {*map(type, value)} <= {int, float}
        or not low <= min(value) <= max(value) <= high
        or math.isnan(sum(value))
    ):
        raise ValueError(f"its values must be numbers from {low:g} to {high:g}")
    return value


@functools.lru_cache(maxsize=16)
def _as_array(hours: tuple[float, ...]) -> Array:
    return np.array(hours, float)


def in_rows(hours: float | tuple[float, ...], utc_offset: float | None, weather: "Weather") -> Array:
    """The value in each row of the weather. A year goes by the date, and 29 February repeats the 28th."""
    clock = clock_of(weather)
    if not isinstance(hours, tuple):
        return np.full(len(clock.local), float(hours))
    values = _as_array(hours)
    if len(values) == 24:
        return values[clock.whole_hour]
    if utc_offset is None:
        return values[clock.hour_of_common_year]
    weather.require("site", purpose="a year of hours on another clock")
    ahead = weather.data.index[0].utcoffset().total_seconds() / 3600 - utc_offset
    middle = clock.hour_of_day % 1 + weather.step_seconds / 7200
    return values[(clock.hour_of_common_year + np.floor(middle - ahead).astype(np.intp)) % YEAR_HOURS]


def is_weekend(weather: "Weather") -> Any:
    """Of each row. A typical year begins on a Monday, as in SAM."""
    clock = clock_of(weather)
    if weather._typical:
        return clock.hour_of_common_year // 24 % 7 >= 5
    return (clock.local.astype("datetime64[D]").astype(np.int64) + 3) % 7 >= 5
