"""What the site needs: hot water, electricity and drinking water. Also the mains water that is heated."""

import functools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from pydantic import field_validator

from plantsim.base.schema import Section, setting
from plantsim.base.units import HOUR, KWH, ZERO_C, Array
from plantsim.physics.water import ENTHALPY, Water, kg_per_litre, liquid_column, liquid_enthalpy
from plantsim.physics.water_tables import water_at
from plantsim.site.clock import MONTH_DAYS, climate_of, clock_of
from plantsim.site.needs import Needs
from plantsim.site.profile_period import YEAR, ProfilePeriod, hours_ahead, period_of, placed

if TYPE_CHECKING:
    from plantsim.weather import Weather

MAINS_TEMP_C = 19.85
SEASONAL = 0.1  # A profile has seasons where a month is this far from the mean.
PROFILES = {
    "even": (0,) * 7 + (1,) * 17,
    "morning-evening": (0, 0, 0, 0, 0, 1, 8, 14, 10, 4, 2, 2, 3, 2, 2, 2, 3, 6, 11, 12, 9, 5, 3, 1),
    "constant": (1,) * 24,
    "household": (5, 4, 4, 4, 4, 5, 7, 10, 10, 8, 7, 7, 8, 8, 7, 7, 8, 10, 13, 15, 15, 13, 10, 7),
    "daytime": (2, 2, 2, 2, 2, 2, 3, 4, 7, 8, 8, 8, 7, 7, 8, 8, 7, 5, 4, 4, 3, 3, 2, 2),
}
Profile = Literal["even", "morning-evening", "constant", "household", "daytime"] | tuple[float, ...]


class Need(NamedTuple):
    """Its keys in `[demand]`, its unit, and the words that name it in a heading."""

    amount: str
    profile: str
    column: str
    period: str
    unit: str
    words: str


HOT_WATER = Need(
    "hot_water_l_day", "profile", "hot_water_column", "hot_water_period", "L", r"\b(hot|dhw|warm)"
)
ELECTRICITY = Need(
    "electricity_kwh_day",
    "electricity_profile",
    "electricity_column",
    "electricity_period",
    "kWh",
    "^electricity( k?wh?)?$",
)
DRINKING = Need(
    "water_l_day", "water_profile", "water_column", "water_period", "L", r"\b(drink|potable)|^water( l)?$"
)
READING_KEYS = ("readings", "time_zone", "stamps", "date_order", "decimal", "step_minutes")  # for any file
NEEDS = {need.profile: need for need in (HOT_WATER, ELECTRICITY, DRINKING)}


def _column(profile: str) -> Any:
    return setting(None, "", f'The column of the file in {profile}, as HEADER[:UNIT]; " + " adds several', "")


def _period(profile: str) -> Any:
    return setting(None, "", f"When {profile} was measured, which its file sets: start, clock and days", "")


class Demand(Section):
    hot_water_l_day: float = setting(
        378.5, "L/day", "Hot water used, at the set point", "recovered", ge=0, le=1e7
    )
    set_temp_c: float = setting(48.9, "°C", "Temperature of the water delivered", "recovered", ge=20, le=90)
    profile: Profile = setting(
        "even",
        "",
        'Its use over time: "even" is 07:00 to 24:00; also 24 weights from 00:00, or a file of up to a year',
        "recovered",
    )
    mains_temp_c: float | None = setting(
        None,
        "°C",
        f'Mains water; "auto" is seasonal if the weather holds a whole year, else {MAINS_TEMP_C}',
        ge=0,
        le=45,
    )
    electricity_kwh_day: float | None = setting(
        None, "kWh/day", 'Electricity used, without the heater; "auto" uses all that is made', ge=0, le=1e7
    )
    electricity_profile: Profile = setting("household", "", "Its use over time, as for demand.profile")
    water_l_day: float | None = setting(
        None, "L/day", 'Drinking water used; "auto" uses all that is made', ge=0, le=1e7
    )
    water_profile: Profile = setting("even", "", "Its use over time, as for demand.profile")
    months: tuple[float, ...] | None = setting(
        None, "", """12 weights of a day's needs, from January; the year's totals hold. "auto" is none"""
    )
    northern_months: bool = setting(
        False,
        "",
        "Whether demand.months are for the north, and so move by half a year at a southern site",
        "",
    )
    electricity_column: str | None = _column("electricity_profile")
    water_column: str | None = _column("water_profile")
    hot_water_column: str | None = _column("profile")
    readings: Literal["amounts", "rates", "totals", "daily-totals"] | None = setting(
        None, "", "The kind of readings in the profiles' files", ""
    )
    time_zone: str | None = setting(None, "", "Clock that their stamps follow, such as Europe/Madrid", "")
    stamps: Literal["start", "middle", "end"] | None = setting(
        None, "", "What their stamps mark in a row", ""
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = setting(
        None, "", "Order of day and month in their dates", ""
    )
    decimal: Literal["point", "comma"] | None = setting(None, "", "Their decimal mark", "")
    step_minutes: float | None = setting(
        None, "min", "The step of such a file that has no stamps", ge=1, le=1440
    )
    electricity_period: str | None = _period("electricity_profile")
    water_period: str | None = _period("water_profile")
    hot_water_period: str | None = _period("profile")

    @field_validator(*(need.column for need in NEEDS.values()), "time_zone", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        """A column's number, or an offset, may be written bare."""
        return f"{value:g}" if type(value) in (int, float) else value

    @field_validator(*(need.period for need in NEEDS.values()))
    @classmethod
    def _a_period(cls, value: str | None) -> str | None:
        return None if value is None else str(period_of(value))

    @field_validator(*NEEDS, mode="before")
    @classmethod
    def _whole_days(cls, value: Any) -> Any:
        """`designs.profiles` has read any file by now."""
        if is_profile_name(value):
            return value
        if not isinstance(value, list | tuple) or len(value) % 24 or not 0 < len(value) <= 365 * 24:
            raise ValueError("give 24 numbers, one for each hour from 00:00, or the hours of up to 365 days")
        return _weights(value)

    @field_validator("months", mode="before")
    @classmethod
    def _twelve(cls, value: Any) -> Any:
        if value is None or str(value).strip().lower() == "auto":
            return None
        if not isinstance(value, list | tuple) or len(value) != 12:
            raise ValueError("give 12 numbers, one for each month from January")
        return _weights(value)


def is_profile_name(value: Any) -> bool:
    return isinstance(value, str) and value.strip().lower() in PROFILES


def _weights(values: Any) -> Any:
    if not {*map(type, values)} <= {int, float} or not (min(values) >= 0 and 0 < sum(values) < 1e15):
        raise ValueError(f"the {len(values)} weights must be numbers, none negative, and not all zero")
    return values


def daily_amount(demand: Demand, need: Need) -> float | None:
    """None where all that is made is used. Numbers in a profile are amounts, unless the day's is given."""
    amount: float | None = getattr(demand, need.amount)
    profile = getattr(demand, need.profile)
    return daily_mean(profile) if amount is None and not isinstance(profile, str) else amount


def daily_mean(hours: Any) -> float:
    return 24 * math.fsum(hours) / len(hours)


def yearly_use(demand: Demand, need: Need, is_southern: bool = False) -> Array:
    """The amount in each hour: a row for each day of the year, or one row if they are all alike."""
    months = None if _is_a_year(demand, need) else demand.months
    if months and is_southern and demand.northern_months:
        months = months[6:] + months[:6]
    return (daily_amount(demand, need) or 0.0) * _shape(getattr(demand, need.profile), months)


def _period_of(demand: Demand, need: Need) -> ProfilePeriod | None:
    text = getattr(demand, need.period)
    return period_of(text) if text and not isinstance(getattr(demand, need.profile), str) else None


def _is_a_year(demand: Demand, need: Need) -> bool:
    """A full year has its own seasons, and is used as it is."""
    return (period := _period_of(demand, need)) is not None and period.days >= YEAR


@functools.lru_cache(maxsize=32)
def _shape(profile: Profile, months: tuple[float, ...] | None) -> Array:
    """Its mean day adds up to 1. A profile of some days repeats from 1 January."""
    days = np.array(PROFILES[profile] if isinstance(profile, str) else profile, float).reshape(-1, 24)
    if len(days) > 1 or months:
        days = np.resize(days, (365, 24)) * np.repeat(months or np.ones(12), MONTH_DAYS)[:, None]
    return days / (daily_mean(days.ravel()) or 1.0)


def need_series(demand: Demand, need: Need, weather: "Weather") -> Array:
    """The amount an hour, in each row of the weather."""
    use = yearly_use(demand, need, weather.site is not None and weather.site.latitude < 0)
    clock = clock_of(weather)
    if (period := _period_of(demand, need)) and period.start:
        return placed(use, period, _hours_ahead(demand, need, period, weather) or 0.0, weather)
    return use[0][clock.whole_hour] if len(use) == 1 else use.ravel()[clock.hour_of_common_year]


def _hours_ahead(demand: Demand, need: Need, period: ProfilePeriod, weather: "Weather") -> float | None:
    return hours_ahead(period, yearly_use(demand, need), demand.time_zone is not None, weather, need.profile)


def need_warnings(demand: Demand, weather: "Weather") -> Iterator[str]:
    """Of a profile from another place, of seasons that count twice or not at all, and of idle keys."""
    periods = {need: _period_of(demand, need) for need in NEEDS.values()}
    for need, period in periods.items():
        if period and period.zone and _hours_ahead(demand, need, period, weather) is None:
            yield (
                f"The stamps of demand.{need.profile} are at UTC{period.zone:+g}, far from the site's time. "
                "It is taken to be from another place, and keeps its local hours. To move it to the site's "
                f"clock, give --set demand.time_zone=UTC{period.zone:+g}."
            )
        if demand.months and not _is_a_year(demand, need) and _has_seasons(getattr(demand, need.profile)):
            yield (
                f"The seasons count twice: demand.{need.profile} has its own, and demand.months multiplies "
                'them. Set demand.months to "auto" to use the profile as it is.'
            )
        for name in (need.column, need.period) if not period else ():
            if getattr(demand, name):
                yield f"demand.{name} has no effect, since demand.{need.profile} is not from a file."
    if not any(periods.values()):
        for name in (name for name in READING_KEYS if getattr(demand, name)):
            yield f"demand.{name} has no effect, since no profile is from a file."
    elif demand.months and all(_is_a_year(demand, need) for need in periods if daily_amount(demand, need)):
        yield "demand.months has no effect, since a full year's profile is used as it is."


def _has_seasons(profile: Profile) -> bool:
    if len(days := _shape(profile, None).sum(axis=1)) < YEAR:
        return False
    months = np.add.reduceat(days, np.cumsum([0, *MONTH_DAYS[:-1]])) / MONTH_DAYS
    return bool(np.abs(months - 1).max() > SEASONAL)


def heat_per_litre(demand: Demand) -> float:
    """In kWh, from mains at their usual temperature. It is for sizes, and no run uses it."""
    mains, water = MAINS_TEMP_C if demand.mains_temp_c is None else demand.mains_temp_c, water_at()
    rise = liquid_enthalpy(water, demand.set_temp_c + ZERO_C) - liquid_enthalpy(water, mains + ZERO_C)
    return max(rise, 0.0) * kg_per_litre(water, demand.set_temp_c) / KWH


@functools.lru_cache(maxsize=32)
def peak_heat_kw(demand: Demand) -> float:
    """In the busiest hour of the mean day."""
    return float(yearly_use(demand, HOT_WATER).mean(axis=0).max()) * heat_per_litre(demand)


class Draw(NamedTuple):
    """Hot water in each row of the weather."""

    seconds: float  # of a row
    litres: Array  # a second
    mass: Array  # kg/s
    mains_temp: Array
    mains: Array  # J/kg
    set_enthalpy: float

    def auxiliary_kwh(self, solar_kwh: Array) -> Array:
        needed = self.mass * np.maximum(self.set_enthalpy - self.mains, 0.0) * (self.seconds / KWH)
        return np.where(needed > solar_kwh * (1 + 1e-12), needed - solar_kwh, 0.0)

    def columns(self, solar_kwh: Array) -> dict[str, Array]:
        return {
            "auxiliary_kwh": self.auxiliary_kwh(solar_kwh),
            "hot_water_l": self.litres * self.seconds,
            "mains_temp_c": self.mains_temp - ZERO_C,
        }


def draw_of(demand: Demand, weather: "Weather", water: Water) -> Draw:
    litres = need_series(demand, HOT_WATER, weather) / HOUR
    mains, day = _mains_by_day(demand, weather), clock_of(weather).day_of_year
    return Draw(
        weather.step_seconds,
        litres,
        litres * kg_per_litre(water, demand.set_temp_c),
        mains[day],
        liquid_column(water, mains, ENTHALPY)[day],
        liquid_enthalpy(water, demand.set_temp_c + ZERO_C),
    )


@functools.lru_cache(maxsize=16)
def seasonal_mains(mean_air: float, monthly_range: float, southern: bool) -> Array:
    """Mains temperature in K on days 0 to 366 of the year, never below freezing.

    Burch and Christensen (2007), in °F: T = T_air + 6 + r (range / 2) sin(0.986 (day − 15 − lag) ∓ 90°),
    with r = 0.4 + 0.01 (T_air − 44) and lag = 35 − (T_air − 44). `mean_air` is the year's mean in K, and
    `monthly_range` the warmest month's mean less the coldest's.
    """
    above_44_f = (mean_air - ZERO_C) * 1.8 + 32 - 44
    angle = 0.986 * (np.arange(367) - 15 - (35 - above_44_f)) + (90 if southern else -90)
    swing = (0.4 + 0.01 * above_44_f) * monthly_range / 2
    return np.maximum(mean_air + 6 / 1.8 + swing * np.sin(np.radians(angle)), ZERO_C)


def _mains_by_day(demand: Demand, weather: "Weather") -> Array:
    if demand.mains_temp_c is not None or (climate := climate_of(weather)) is None:
        constant = MAINS_TEMP_C if demand.mains_temp_c is None else demand.mains_temp_c
        return np.full(367, constant + ZERO_C)
    return seasonal_mains(climate.mean_air_c + ZERO_C, climate.monthly_range_k, climate.southern)


def idle_demand(demand: Demand, has_tank: bool) -> Iterator[tuple[str, str]]:
    """Keys of `[demand]` that have no effect, and why. A tank's controls follow the set point in any case."""
    unneeded = [need for need in NEEDS.values() if not daily_amount(demand, need)]
    for need in unneeded:
        amount = '"auto"' if getattr(demand, need.amount) is None else "0"
        keys = need.profile + (" mains_temp_c" + " set_temp_c" * (not has_tank)) * (need is HOT_WATER)
        yield keys, f"demand.{need.amount} = {amount}"
    if len(unneeded) == len(NEEDS):
        yield "months", "the design has no needs"
    if not demand.months:
        yield "northern_months", 'demand.months = "auto"'


def needs_of(demand: Demand, kwh_per_l: float, heat_kwh_per_l: float, heats_with_electricity: bool) -> Needs:
    """For desalters that take so much for a litre."""
    load, water = (daily_amount(demand, need) or 0.0 for need in (ELECTRICITY, DRINKING))
    heat = demand.hot_water_l_day * heat_per_litre(demand)
    electricity = load + water * kwh_per_l + (heat if heats_with_electricity else 0.0)
    drinking = water if kwh_per_l or heat_kwh_per_l else 0.0
    return Needs(max(electricity, 1.0), max(heat + water * heat_kwh_per_l, 1.0), drinking)
