"""The weather as steppers need it: plain arrays, and each row's place in the day and the year."""

import functools
import weakref
from typing import TYPE_CHECKING, Any

import numpy as np

from plantsim.base.units import DAY, HOUR, Array

if TYPE_CHECKING:
    from plantsim.weather import Weather
    from plantsim.weather.model import Climate

_SUNLIGHT = ("dni", "ghi", "dhi", "poa_global")
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


class Clock:
    """The start of each row, in the site's standard time."""

    def __init__(self, index: Any) -> None:
        self.index = index
        self.local = index.tz_localize(None).to_numpy().astype("datetime64[s]")

    @functools.cached_property
    def hour_of_day(self) -> Array:
        """From 0 to below 24, with fractions."""
        return self.local.astype(np.int64) % int(DAY) / HOUR

    @functools.cached_property
    def whole_hour(self) -> Any:
        return self.hour_of_day.astype(np.intp)

    @functools.cached_property
    def day_of_year(self) -> Any:
        """From 1."""
        return self.index.day_of_year.to_numpy().astype(np.intp)

    @functools.cached_property
    def month(self) -> Any:
        """From 0 to 11."""
        return self.local.astype("datetime64[M]").astype(np.intp) % 12

    @functools.cached_property
    def month_rows(self) -> Any:
        """How many fall in each of the twelve months."""
        return np.bincount(self.month, minlength=12)

    @functools.cached_property
    def month_starts(self) -> Any:
        """The first row of each month."""
        return self.periods("M")[0]

    @functools.cached_property
    def hour_of_common_year(self) -> Any:
        """From 0 to 8759, by the date. 29 February counts as the 28th."""
        day = np.minimum(self.index.day.to_numpy(), np.array(MONTH_DAYS)[self.month]) - 1
        return 24 * (np.cumsum([0, *MONTH_DAYS])[self.month] + day) + self.whole_hour

    @functools.cached_property
    def day_starts(self) -> Any:
        """The first row of each day."""
        return self.periods("D")[0]

    @functools.cached_property
    def day(self) -> Any:
        """Each row's day, counted from 0."""
        return np.repeat(np.arange(len(self.day_starts)), np.diff(self.day_starts, append=len(self.local)))

    def periods(self, unit: str) -> tuple[Any, Any]:
        """The first row of each hour ("h"), day ("D"), month ("M") or year ("Y"), and when each begins."""
        period = self.local.astype(f"datetime64[{unit}]")
        first = np.flatnonzero(np.concatenate(([True], period[1:] != period[:-1])))
        return first, period[first].astype("datetime64[s]")


_CLOCKS: dict[int, Clock] = {}


def clock_of(weather: "Weather") -> Clock:
    """The weather's clock, made once: a sweep asks for it thousands of times."""
    data = weather.data
    clock = _CLOCKS.get(id(data))
    if clock is None:
        weakref.finalize(data, _CLOCKS.pop, id(data), None)
    if clock is None or not clock.index.is_(data.index):
        clock = _CLOCKS[id(data)] = Clock(data.index)
    return clock


def climate_of(weather: "Weather") -> "Climate | None":
    """That of the whole file, also when only some days are run. None where it holds less than a year."""
    from plantsim.weather.model import Climate

    whole = weather.whole
    if weather._climate or len(whole.data) * whole.step_seconds < 365 * DAY or "temp_air" not in whole.data:
        return weather._climate
    air, clock = column(whole, "temp_air"), clock_of(whole)
    sums = np.bincount(clock.month[clock.month_starts], np.add.reduceat(air, clock.month_starts), 12)
    monthly = (sums / np.maximum(clock.month_rows, 1)).tolist()
    southern = whole.site.latitude < 0 if whole.site else monthly[0] > monthly[6]
    return Climate(float(sums.sum()) / len(air), max(monthly) - min(monthly), bool(southern))


def column(weather: "Weather", name: str, default: float | None = None) -> Array:
    """A fresh, writable array of one weather column, so that kernels always see the same array type."""
    data = weather.data
    if default is not None and name not in data.columns:
        return np.full(len(data), default)
    # A view of one block is far quicker to get than a Series, but any other table would be converted whole.
    values = (
        data.to_numpy()[:, data.columns.get_loc(name)] if data.columns.is_(weather._block) else data[name]
    )
    if weather._brighter != 1 and name in _SUNLIGHT:
        return weather._brighter * np.asarray(values, dtype=np.float64)
    return np.array(values, dtype=np.float64)


def hours_between(start: float, end: float) -> float:
    """From one hour of the day to another, which may lie past midnight."""
    return end - start + (24 if end < start else 0)


def timer_share(weather: "Weather", start: float, end: float) -> Array:
    """The share of each row that lies between two hours of the day, which may span midnight."""
    if (start, end) == (0, 24):
        return np.ones(len(weather.data))
    length, row = hours_between(start, end), weather.step_seconds / HOUR
    since_start = (clock_of(weather).hour_of_day - start) % 24
    hours = np.clip(length - since_start, 0, row) + np.clip(since_start + row - 24, 0, length)
    return np.round(hours / row, 9)
