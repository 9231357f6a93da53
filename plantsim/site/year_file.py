"""A year of prices, or of a PV plant's AC, from a user's file."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Array
from plantsim.site.profile_file import by_date, filled
from plantsim.site.profile_period import LEAP_DAY, YEAR
from plantsim.tables.amounts import amounts_of
from plantsim.tables.cells import Sheet
from plantsim.tables.meaning import Wanted
from plantsim.tables.measures import PRICE, YIELD, Measure, price_in
from plantsim.tables.meter import open_export
from plantsim.tables.notes import Log
from plantsim.tables.readings import Choices, Readings
from plantsim.tables.stamps import HOUR

_PVGIS_RATING = re.compile(r"Nominal power of the PV system.*\(kWp\):\s*(\d+\.?\d*)")


class FileYear(NamedTuple):
    hours: list[float]  # from 1 January, or the 24 of a day
    utc_offset: float | None


def read_prices(sheets: list[Sheet], are_sold: bool, choices: Choices, log: Log) -> FileYear:
    """In money a kWh."""
    words = "sell|export|feed|einspeis|venta|vente" if are_sold else "buy|import|bezug|compra|achat"
    readings = open_export(sheets, choices, log).readings(None, Wanted(PRICE, (), words), log)
    readings.measure = readings.measure or price_in("")
    return _year(readings, "rates", log, may_be_a_day=True)


def read_yield(sheets: list[Sheet], head: str, column: str | None, choices: Choices, log: Log) -> FileYear:
    """In kW. `head` is the file's first text. PVGIS's series is in W and in UTC, and states its rating."""
    wanted = Wanted(YIELD, ("made", "export"), r"^(p|e ?grid|ac system output)\b")
    readings = open_export(sheets, choices, log).readings(column, wanted, log)
    if rating := _PVGIS_RATING.search(head):
        readings = replace(readings, values=readings.values / (float(rating[1]) or 1.0), zone=0.0)
        readings.seconds = readings.seconds // HOUR * HOUR
    if readings.measure is None:
        is_watts = rating or 200 < np.nanmax(readings.values, initial=0.0) < 1500
        readings.values = readings.values / (1000 if is_watts else 1)
        readings.measure = Measure("kWh", 1.0, True, "W" if is_watts else "kW")
        if is_watts and not rating:
            option = log.option("column", f"{readings.column}:UNIT")
            log.warn(f"It states no unit, so W for each kWp is taken. For another, give {option}.")
    if (readings.values < 0).any():
        log.note("What the plant draws at night is left out.")
        readings.values = np.maximum(readings.values, 0.0)
    return _year(readings, None, log, may_be_a_day=False)


def _year(readings: Readings, kind: str | None, log: Log, may_be_a_day: bool) -> FileYear:
    amounts = amounts_of(readings, kind, log)
    first, hours = amounts.hours()
    days = round(len(hours) / 24)
    if days == 1 and may_be_a_day:
        return FileYear(_rounded(np.roll(filled(readings.name, hours[:24], log), first // HOUR % 24)), None)
    if days < YEAR or (amounts.step > HOUR and not may_be_a_day):
        raise InputError(
            f"{readings.name} holds {days} days, in steps of {amounts.step / 60:g} minutes.",
            "Give a whole year, by the hour or in shorter steps.",
            file=readings.name,
        )
    if days > YEAR + 1:
        log.warn(
            f"It holds {days:,} days. The first year is used, since a mean of years would be too smooth."
        )
    if readings.is_dated:
        hours = np.append(hours, np.full(12, np.nan))[: 24 * min(days, YEAR + 1)]
        hours = by_date(first, hours, len(hours))[0]
    elif days > YEAR:
        hours = np.delete(hours, np.s_[24 * LEAP_DAY : 24 * (LEAP_DAY + 1)])
    return FileYear(_rounded(filled(readings.name, hours, log)), readings.zone)


def _rounded(hours: Array) -> list[float]:
    return [float(f"{value:.9g}") for value in hours.tolist()]
