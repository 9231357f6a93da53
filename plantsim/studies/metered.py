"""What a load's or a meter's file holds, for `plantsim meter`."""

import datetime
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from plantsim.base.text import counted
from plantsim.base.units import DAY, HOUR
from plantsim.tables.amounts import Amounts, amounts_of, name_a_wild_hour
from plantsim.tables.meaning import Wanted
from plantsim.tables.meter import open_export
from plantsim.tables.notes import Log
from plantsim.tables.readings import Choices


@dataclass
class Metered:
    """`hourly` is None where the rows are days. Hours and days that are not known whole are NaN."""

    amounts: Amounts
    unit: str
    hourly: pd.Series | None
    daily: pd.Series
    other_columns: list[str]
    notes: list[str]
    warnings: list[str]

    def describe(self) -> dict[str, Any]:
        amounts, readings, hourly = self.amounts, self.amounts.readings, self.hourly
        known = np.isfinite(amounts.pieces.amounts)
        total = float(amounts.pieces.amounts[known].sum())
        first, end = self.span
        covered = amounts.pieces.over(np.array([first, end]))[1][0] * (end - first) / DAY
        whole = self.daily.dropna()
        has_peak = hourly is not None and hourly.notna().any()
        return {
            "name": readings.name,
            "column": readings.heading,
            "stated_unit": readings.measure.text if readings.measure else None,
            "readings": amounts.kind,
            "stamps": readings.marks,
            "utc_offset": readings.zone,
            "step_minutes": amounts.step / 60,
            "rows": len(readings.values),
            "start": _times(first, readings.zone).isoformat() if readings.is_dated else None,
            "end": _times(end, readings.zone).isoformat() if readings.is_dated else None,
            "days": (end - first) / DAY,
            "unit": self.unit,
            "total": total,
            "mean_day": total / covered
            if covered and (covered >= 0.999 * (end - first) / DAY or whole.empty)
            else float(whole.mean())
            if len(whole)
            else None,
            "peak_hour": float(hourly.max()) if has_peak else None,  # type: ignore[union-attr]
            "peak_time": hourly.idxmax().isoformat() if has_peak else None,  # type: ignore[union-attr]
            "notes": self.notes,
            "warnings": self.warnings,
        }

    @property
    def span(self) -> tuple[int, int]:
        """That of the rows, or of their days where the nights around them count as nothing."""
        amounts = self.amounts
        first, end = amounts.first // int(DAY) * int(DAY), -(-amounts.end // int(DAY)) * int(DAY)
        known = amounts.pieces.over(np.unique([first, amounts.first, amounts.end, end]))[1]
        return first if known[0] == 1 else amounts.first, end if known[-1] == 1 else amounts.end


def read_metered(path: str | os.PathLike[str], column: str | None, choices: Choices) -> Metered:
    log = Log()
    export = open_export(path, choices, log)
    readings = export.readings(column, Wanted("", ("use", "import", "made")), log)
    amounts = amounts_of(readings, choices.readings, log)
    unit = readings.measure.kind if readings.measure and readings.measure.kind else "kWh"
    if readings.measure is None:
        option = log.option("column", f"{readings.column}:UNIT")
        log.warn(f"No unit is stated, so kWh or kW is taken. For another, give {option}.")
    if (negative := int((readings.values < 0).sum())) > 0:
        where = readings.where(int(np.argmax(readings.values < 0)))
        log.warn(f"{where}: the reading is negative ({counted(negative, 'such row')}). A load may not be.")
    hourly = None
    if amounts.step < DAY:
        first, hours = amounts.hours()
        name_a_wild_hour(first, hours, readings, log)
        hourly = pd.Series(hours, _times(first + HOUR * np.arange(len(hours)), readings.zone))
    days, numbers = (
        amounts.days(),
        np.arange(amounts.first // DAY, (amounts.end - 1) // DAY + 1).astype(np.int64),
    )
    amount_of = [days.get(day, np.nan) for day in numbers.astype("datetime64[D]").tolist()]
    daily = pd.Series(amount_of, _times(numbers * DAY, readings.zone), dtype=float)
    missing = daily.index[daily.isna()]
    if not days:
        log.warn("No day is whole: each has a gap, or the rows cover only a part of it.")
    elif len(inner := missing.difference(daily.index[[0, -1]])):
        log.warn(f"Readings are missing on {counted(len(inner), 'day')}, first on {inner[0]:%Y-%m-%d}.")
    others = [each.heading for each in export.channels if each.heading not in readings.heading.split(" + ")]
    return Metered(amounts, unit, hourly, daily, others, log.notes, log.warnings)


def _times(seconds: Any, zone: float | None) -> Any:
    clock = None if zone is None else datetime.timezone(datetime.timedelta(hours=zone))
    found = pd.to_datetime(seconds, unit="s").tz_localize(clock)
    return found.rename("time") if isinstance(found, pd.Index) else found
