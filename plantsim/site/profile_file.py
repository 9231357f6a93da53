"""A need's profile from a user's file, as the amount in each hour of a day, some days or a year."""

import datetime
from typing import NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import counted
from plantsim.base.units import Array
from plantsim.site.demand import PROFILES, Demand, Need
from plantsim.site.profile_period import LEAP_DAY, YEAR, ProfilePeriod, places_of, same_weekday, weekdays_from
from plantsim.tables.amounts import Amounts, amounts_of, name_a_wild_hour
from plantsim.tables.bare import SHARES
from plantsim.tables.cells import Sheet
from plantsim.tables.meaning import Wanted
from plantsim.tables.meter import open_export
from plantsim.tables.notes import Log
from plantsim.tables.readings import Choices
from plantsim.tables.stamps import DAY, HOUR

MOST_MISSING = 0.1


class FileProfile(NamedTuple):
    hours: list[float]
    period: ProfilePeriod
    heading: str  # of the column that was chosen among several, or ""
    gives_amount: bool  # whether it says how much is used on a mean day
    column: str  # the heading that was read, however it was chosen
    log: Log


def read_profile(
    sheets: list[Sheet], need: Need, column: str | None, choices: Choices, log: Log
) -> FileProfile:
    export = open_export(sheets, choices, log)
    readings = export.readings(column, Wanted(need.unit, ("use", "import"), need.words), log)
    for index in np.flatnonzero(readings.values < 0)[:1]:
        raise InputError(
            "the use is negative.", "Give the use alone, without exports.", at=readings.where(index)
        )
    amounts = amounts_of(readings, choices.readings, log)
    if readings.measure is None and (readings.is_dated or amounts.kind.endswith("totals")):
        option = log.option("column", f"{readings.column}:UNIT")
        log.warn(f"It states no unit, so {need.unit} is taken. For another, give {option}.")
    if readings.measure == SHARES:
        log.warn(f"The values are weights, which give no amount. Set demand.{need.amount}.")
    first, hours = _on_a_shape(amounts, need, log) if amounts.step >= DAY else amounts.hours()
    name_a_wild_hour(first, hours, readings, log)
    days = round(len(hours) / 24)
    if readings.is_dated:
        hours = _as_a_year(readings.name, first, hours, readings.has_year, log)
    elif days == YEAR + 1:
        hours = np.delete(hours, np.s_[24 * LEAP_DAY : 24 * (LEAP_DAY + 1)])
    zone = None if readings.zone is None else datetime.timezone(datetime.timedelta(hours=readings.zone))
    start = datetime.datetime(1970, 1, 1, tzinfo=zone) + datetime.timedelta(seconds=first)
    return FileProfile(
        [float(f"{value:.12g}") for value in hours.tolist()],
        ProfilePeriod(days, start if readings.has_year else None, readings.is_utc),
        readings.heading * (not column and sum(not each.is_empty for each in export.channels) > 1),
        readings.measure != SHARES and (len(hours) > 24 or amounts.step >= DAY),
        readings.heading,
        log,
    )


def _on_a_shape(amounts: Amounts, need: Need, log: Log) -> tuple[int, Array]:
    """Rows of a day or longer give each day's amount, and the need's default profile gives its hours."""
    name = Demand.model_fields[need.profile].default
    log.warn(f'The rows are days or longer, so each day has the shape of the profile "{name}".')
    sums, known = amounts.pieces.over(np.arange(amounts.first, amounts.end + 1, DAY))
    return amounts.first, np.outer(np.where(known == 1, sums, np.nan), PROFILES[name]).ravel() / sum(
        PROFILES[name]
    )


def _as_a_year(name: str, first: int, hours: Array, has_weekdays: bool, log: Log) -> Array:
    """Each hour on its own date. Several years are averaged, and less than one repeats. One day stays one."""
    days = round(len(hours) / 24)
    hours = np.append(hours, np.full(12, np.nan))[: 24 * days]
    if days > YEAR:
        return filled(name, _averaged(first, hours), log)
    hours = filled(name, hours, log)
    if days == 1:
        return np.roll(hours, first // HOUR % 24)
    if days < YEAR:
        log.warn(
            f"It holds {days} days, which are repeated through the year. For seasons, set demand.months."
        )
    cycle = 24 * (days // 7 * 7 if days >= 7 and has_weekdays else days)  # Whole weeks keep the weekdays.
    repeated = np.append(hours, hours[np.arange(len(hours), 24 * (YEAR + 1)) % cycle])
    return by_date(first, repeated, len(hours))[0]


def by_date(first: int, hours: Array, measured: int) -> Array:
    """A row for each year that passes, with its hours in the order of the calendar.

    A 29 February among the first `measured` hours is left out.
    """
    day, is_leap_day = places_of(((first + HOUR * np.arange(measured)) // DAY).astype("datetime64[D]"))
    hours = np.delete(hours, np.flatnonzero(is_leap_day))
    years = np.append(hours, np.full(-len(hours) % (24 * YEAR), np.nan)).reshape(-1, 24 * YEAR)
    return np.roll(years, 24 * day[0] + (0 if is_leap_day[0] else first % DAY // HOUR), axis=1)


def _averaged(first: int, hours: Array) -> Array:
    """The years are laid over each other weekday on weekday, unless they agree better date on date."""
    dated = by_date(first, hours, len(hours)).reshape(-1, YEAR, 24)
    start = np.datetime64(first + DAY // 2, "s").item().date()
    start += datetime.timedelta(days=(start.month, start.day) == (2, 29))
    weekdays = [weekdays_from(start.replace(year=start.year + passed)) for passed in range(len(dated))]
    by_weekday = np.array(
        [year[same_weekday(own, weekdays[0], False)] for year, own in zip(dated, weekdays, strict=True)]
    )

    def mean(years: Array) -> Array:
        counts = np.isfinite(years).sum(axis=0)
        return np.nansum(years, axis=0) / np.where(counts, counts, np.nan)

    return mean(min((by_weekday, dated), key=lambda years: np.nansum((years - mean(years)) ** 2))).ravel()


def filled(name: str, hours: Array, log: Log) -> Array:
    days = hours.reshape(-1, 24)
    missing = np.isnan(days)
    if not len(days) or missing.mean() > MOST_MISSING or missing.all(axis=0).any():
        raise InputError(
            f"{name} lacks more than {100 * MOST_MISSING:g} % of its hours, or holds no whole day.",
            "Fill the gaps, or keep a stretch that is whole.",
        )
    if count := int(missing.sum()):
        log.warn(
            f"{counted(count, 'hour')} ha{'ve' if count > 1 else 's'} no reading. Each takes the mean of "
            "that time of day."
        )
    return np.where(missing, np.nanmean(days, axis=0), days).ravel()
