"""When a profile was measured, and where each of its hours falls in other weather.

A design holds a dated profile as the 8,760 hours from 1 January, each on its own date and clock. Its period
gives their weekdays and that clock, in the form of an ISO 8601 interval: "2025-01-13T00:00+01:00/P7D".
"""

import datetime
import functools
import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Array, Whole
from plantsim.site.clock import MONTH_DAYS, clock_of

if TYPE_CHECKING:
    from plantsim.weather import Weather

YEAR = 365  # days
LEAP_DAY = 59  # counted from 0
NEAR_HOURS = 3  # Stamps whose offset is further from the site's are from another place.
_SHIFTS = np.array([0, *(sign * days for days in range(1, 9) for sign in (-1, 1))])


class ProfilePeriod(NamedTuple):
    days: int
    start: datetime.datetime | None = None  # with no zone if it is the site's own time
    is_utc: bool = False  # whether the file says so outright

    def __str__(self) -> str:
        start = self.start.isoformat(timespec="minutes") + "/" if self.start else ""
        return f"{start.replace('+00:00', 'Z') if self.is_utc else start}P{self.days}D"

    @property
    def zone(self) -> float | None:
        offset = self.start.utcoffset() if self.start else None
        return None if offset is None else offset.total_seconds() / 3600


@functools.lru_cache(maxsize=64)
def period_of(text: str) -> ProfilePeriod:
    found = re.fullmatch(r"(?:((?:18|19|2\d)\d\d-\d\d-\d\d.{0,20})/)?P([1-9]\d{0,5})D", text.strip().upper())
    try:
        if found:
            start = datetime.datetime.fromisoformat(found[1]) if found[1] else None
            return ProfilePeriod(int(found[2]), start, "Z" in (found[1] or ""))
    except ValueError:
        pass
    raise ValueError(
        'give its first hour and its days, as "2025-01-13T00:00+01:00/P7D", or "P365D" with no dates'
    )


def weekdays_from(first: datetime.date, days: int = YEAR + 1) -> Whole:
    """Of each date from 1 January, in the year that begins on `first`. Monday is 0.

    After so many `days`, a profile repeats, and passes no further 29 February.
    """
    dates = np.datetime64(first) + np.arange(YEAR + 1)
    places, is_leap_day = places_of(dates)
    dates = dates[~is_leap_day | (np.arange(YEAR + 1) >= days)][:YEAR]
    return np.roll((dates.astype(np.int64) + 3) % 7, places[0])


def places_of(dates: np.ndarray) -> tuple[Whole, np.ndarray]:
    """Each date's day in a common year, from 0; and whether it is a 29 February."""
    months = dates.astype("datetime64[M]")
    month, day = months.astype(np.int64) % 12, (dates - months).astype(np.int64)
    return np.cumsum([0, *MONTH_DAYS])[month] + day, (month == 1) & (day == 28)


def same_weekday(have: Whole, wanted: Whole, once: bool) -> Whole:
    """For each day of a year, the nearest day of another that has its weekday.

    With `once`, each day is used once, so the year's total holds. A year has one weekday 53 times, so a day
    or two beside the ends may then have another.
    """
    near = (np.arange(YEAR)[:, None] + _SHIFTS) % YEAR
    rank = (have[near] == wanted[:, None]).argmax(axis=1)
    days = near[np.arange(YEAR), rank]
    if once:
        order = np.argsort(rank, kind="stable")
        free = set(range(YEAR)) - set(days.tolist())
        for day in np.delete(order, np.unique(days[order], return_index=True)[1]).tolist():
            apart = {other: min((other - day) % YEAR, (day - other) % YEAR) for other in sorted(free)}
            days[day] = min(apart, key=lambda other: apart[other] + 10 * (have[other] != wanted[day]))
            free.remove(int(days[day]))
    return days


def hours_ahead(
    period: ProfilePeriod, use: Array, is_stated: bool, weather: "Weather", key: str
) -> float | None:
    """By how much the site's clock leads the profile's, or None if it is from another place.

    `is_stated` says that the user has named its clock.
    """
    if (zone := period.zone) is None:
        return 0.0
    is_firm = period.is_utc or is_stated
    if not weather.has_zone:
        if period.is_utc:
            raise InputError(
                f"The stamps of demand.{key} are in UTC, "
                "and the weather does not say what the site's time is.",
                "Give --site LAT,LON,UTC_OFFSET, or the site's zone as in "
                "--set demand.time_zone=Europe/Madrid.",
            )
        return 0.0
    site = weather.data.index[0].utcoffset().total_seconds() / 3600
    if is_firm or abs(site - zone) <= NEAR_HOURS:
        return site - zone
    if zone:
        return None
    # "+00:00" is UTC, or else the winter of a place such as London. A load is least at night.
    day = use.mean(axis=0)
    may_be_local = period.days < 200 and not 4 <= period.start.month <= 9  # type: ignore[union-attr]
    if may_be_local and day[:6].sum() < 0.8 * np.roll(day, round(site))[:6].sum():
        raise InputError(
            f"The stamps of demand.{key} are at +00:00, and the site is at UTC{site:+g}. As UTC they would "
            "put the quiet hours in the daytime or the evening.",
            f"To keep the hours as written, give --set demand.time_zone=UTC{site:+g}. To move them to the "
            "site's clock, give --set demand.time_zone=UTC.",
        )
    return site


def placed(use: Array, period: ProfilePeriod, ahead: float, weather: "Weather") -> Array:
    """The amount an hour in each row of the weather, from a row of 24 for each day of the year, or for
    all."""
    assert period.start is not None
    clock, hours = clock_of(weather), use.ravel()
    whole, part = divmod(ahead + period.start.minute / 60, 1)
    hours = np.roll(hours, int(whole))
    hours = (1 - part) * hours + part * np.roll(hours, 1) if part else hours
    if len(use) == 1:
        return hours[clock.whole_hour]
    day = clock.hour_of_common_year // 24
    if period.days >= 7:
        first = (period.start + datetime.timedelta(hours=ahead + 12)).date()
        dates = clock.local[clock.day_starts].astype("datetime64[D]")
        years, of_day = dates.astype("datetime64[Y]").astype(np.int64) + 1970, day[clock.day_starts]
        if weather._typical:  # It begins on a Monday, as in SAM, and so did 1990.
            years[:] = 1990
        else:
            of_day[places_of(dates)[1]] = LEAP_DAY - 7
        for year in np.unique(years).tolist():
            of_day[years == year] = _days_for(first, period.days, year)[of_day[years == year]]
        day = of_day[clock.day]
    return hours[24 * day + clock.whole_hour]


@functools.lru_cache(maxsize=64)
def _days_for(first: datetime.date, days: int, year: int) -> Whole:
    return same_weekday(weekdays_from(first, days), weekdays_from(datetime.date(year, 1, 1)), days >= YEAR)
