"""What the logs of all rigs share: their outputs, their times, and the rows that can be used.

A rig's log has `time_s` and is expected to be tidy: a bad row is refused. A plant's log has stamps, or is of
a whole field: its bad rows are skipped and counted.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import DAY, HOUR, KWH, Array, Mask, Whole
from plantsim.physics.surroundings import DEFAULT_WIND
from plantsim.tables.fields import Field, LogSource, lacking, read_log
from plantsim.tables.notes import Log
from plantsim.tables.numbers import is_error, to_number
from plantsim.tables.stamps import MARKS
from plantsim.tables.units import SPEED, TEMPERATURE
from plantsim.weather.quantities import recognise
from plantsim.weather.record import Options

MOST_ROWS = 1_000_000
GAP_STEPS = 5  # A pause of more than this many usual steps starts a new stretch.
OPTIONAL = ("wind_speed", "relative_humidity")


class Measured(NamedTuple):
    """What a log may have measured, and the names of its scores."""

    stem: str
    label: str
    suffix: str
    unit: str
    total_suffix: str = ""  # of its sum over time, where it has one
    total_unit: str = ""
    per_total: float = 1.0  # its unit times seconds, in one unit of the sum

    @property
    def name(self) -> str:
        return f"{self.stem}_{self.suffix}"

    @property
    def error_unit(self) -> str:
        return self.unit.replace("°C", "K")

    def error(self, kind: str) -> str:
        """The name of its "rmse" or "bias"."""
        return f"{self.stem}_{kind}_{'k' if self.suffix == 'c' else self.suffix}"

    @property
    def total(self) -> str:
        return f"{self.stem}_{self.total_suffix}" if self.total_suffix else ""

    @property
    def total_error(self) -> str:
        return f"{self.stem}_error_fraction"


HEAT = Measured("heat", "Heat", "w", "W", "kwh", "kWh", KWH)
ELECTRICITY = Measured("electricity", "Electricity", "w", "W", "kwh", "kWh", KWH)
DISTILLATE = Measured("distillate", "Distillate", "l_h", "L/h", "l", "L", HOUR)
BASIN = Measured("basin_temp", "Basin temperature", "c", "°C")
GLASS = Measured("glass_temp", "Glass temperature", "c", "°C")
OUTPUTS = (HEAT, ELECTRICITY, DISTILLATE, BASIN, GLASS)


def as_in_weather(name: str, heading: str) -> bool:
    """In a rig's log, "T_out" and "temp" are not the air's."""
    is_clear = name != "temp_air" or any(word in heading.lower() for word in ("air", "amb"))
    return is_clear and (recognise(heading) or ("",))[0] == name


SHARED_FIELDS = {
    "time_s": Field("s", {"s": (1, 0)}, -1e12, 1e12),
    "temp_air": Field("°C", TEMPERATURE, -90, 70, lambda heading: as_in_weather("temp_air", heading)),
    "wind_speed": Field("m/s", SPEED, 0, 90, lambda heading: as_in_weather("wind_speed", heading)),
}


@dataclass
class RigLog:
    """The rows that can be used, in order of time."""

    name: str
    time: Array  # s; for stamps, since 1970 on the site's standard time
    has_stamps: bool
    conditions: dict[str, Array]  # with each row's `seconds`, and 1 in `starts` where a stretch begins
    measured: dict[Measured, Array]  # NaN in the rows that are not scored
    seconds: Array  # that each row counts for in a sum
    skipped: int
    warnings: list[str]
    needs_fluid: bool = False  # whether a flow or the heat was worked out with the fluid's properties

    @property
    def days(self) -> Whole:
        return ((self.time if self.has_stamps else self.time - self.time[0]) // DAY).astype(np.int64)


class LogRows:
    """A log while it is read: `read` its columns, check them, and `finish`."""

    def __init__(
        self, source: LogSource, fields: Mapping[str, Field], options: Options, is_field: bool
    ) -> None:
        self.notes, self.options = Log(), options
        self.log = log = read_log(source, fields, options.column, self.notes)
        self.name, self.is_rig = log.table.name, not (is_field or log.has_stamps)
        if "time_s" not in log and not log.has_stamps:
            raise lacking(log, "no time: neither time_s in seconds, nor dates and times", "time")

    def need(self, *names: str) -> None:
        for name in (name for name in names if name not in self.log):
            raise lacking(self.log, f"0 columns named {name}", name)

    def read(self, names: Collection[str]) -> dict[str, Array]:
        """Those of these columns that the log has, in the order of its rows."""
        table = self.log.table
        if not 2 <= len(table) <= MOST_ROWS:
            raise InputError(
                f"{self.name} has {len(table):,} row(s).",
                f"Give a log of 2 to {MOST_ROWS:,}.",
                file=self.name,
            )
        if table.left_out:
            self.notes.warn(f"{len(table.left_out)} row(s) of {self.name} hold no data and were passed over.")
        self._read_times()
        return {name: self._values(name, self.step, self.is_rig) for name in names if name in self.log}

    def _read_times(self) -> None:
        """The times in order, the rows that they belong to, and the usual step. A time is its row's start."""
        log, options, where, marks = self.log, self.options, self.log.table.where, None
        if log.has_stamps:
            seconds, zone, marks = log.stamps(options.time_zone, options.date_order, self.notes)
            lead = options.site.utc_offset - zone if options.site and zone is not None else 0.0
            time, order = np.unique(seconds + lead * HOUR + options.shift_minutes * 60, return_index=True)
        else:
            time = self._clock_times() if log.is_clock else self._values("time_s", 1.0, True)
            self.refuse_bad({"time_s": time})
            order = np.arange(len(time))
            for row in np.flatnonzero(np.diff(time) < 1e-3)[:1]:
                raise InputError(
                    f"time_s goes from {time[row]:g} to {time[row + 1]:g}. It must rise; sort the log, or "
                    "replay each day by itself.",
                    at=where(row + 1),
                )
        if repeats := len(log.table) - len(time):
            self.notes.warn(f"{repeats} row(s) repeat an earlier row's time, and were skipped.")
        step = float(np.median(np.diff(time))) if len(time) > 1 else np.inf
        if step > HOUR:
            remedy = "Give each row its time of day" if log.has_stamps else "Give time_s in seconds"
            raise InputError(f"rows are {step:g} s apart. {remedy}, at most an hour apart.", at=where(1))
        self.marks = options.stamps or marks
        if log.has_stamps:
            time = time + (MARKS[self.marks or "start"] - 0.5) * step
        self.time, self.order, self.step = time, order, step

    def _clock_times(self) -> Array:
        """Times of day with no date. One that is over half a day before the last is on the next day."""
        table, seconds = self.log.table, []
        for row, cell in enumerate(table.texts("time_s")):
            found = re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))? ?(?:([ap])m)?", cell.strip().lower())
            if not found:
                raise InputError(
                    f"'{printable(cell)}' is not a time.", "Write it as 13:30.", at=table.where(row)
                )
            hour = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
            seconds.append(hour * HOUR + int(found[2]) * 60 + int(found[3] or 0))
        times: Array = seconds + DAY * np.cumsum(np.diff(seconds, prepend=0) < -DAY / 2)
        return times

    def _values(self, name: str, step: float, is_rig: bool) -> Array:
        log, table = self.log, self.log.table
        if is_rig:
            for cell in dict.fromkeys(cells := table.texts(name)):
                if not is_error(cell) and all(to_number(cell, mark) is None for mark in ".,"):
                    raise InputError(
                        f"{name} holds '{printable(cell)}', which is not a number.",
                        "Correct it, or remove the row.",
                        at=table.where(cells.index(cell)),
                    )
            is_result = log.fields[name].is_result
            values = table.numbers(name) if is_result else table.numbers(name, "remove the row")
            for row in [] if is_result else table.errors(name)[:1]:
                raise InputError(
                    f"{name} is the error value '{printable(table.texts(name)[row])}'.",
                    "Correct it, or remove the row.",
                    at=table.where(row),
                )
        else:
            values = table.readings(name, self.notes)
            middle = np.nanmedian(values) if np.isfinite(values).any() else np.nan
            if log.fields[name].units is TEMPERATURE and log.units[name] in ("", "c") and 200 < middle < 500:
                log.units[name] = "k"
                self.notes.warn(f"{name} is typically {middle:.0f}, so it was read as kelvin.")
            if name == "relative_humidity" and not log.units[name] and middle <= 1.1:
                log.units[name] = "fraction"
        if name == "flow_l_h":
            log.units[name] = log.units[name] or "lh"
        return log.converted(name, values, step)

    def refuse_bad(self, columns: Mapping[str, Array], may_be_empty: Collection[str] = ()) -> None:
        where = self.log.table.where
        for name, values in columns.items():
            field = self.log.fields[name]
            for row in np.flatnonzero((values < field.low) | (values > field.high))[:1]:
                hint = " If this is the log of a whole field, add --array." if name == "flow_kg_s" else ""
                raise InputError(
                    f"{name} is {values[row]:g}. It must be from {field.low:g} to {field.high:g} "
                    f"{field.unit}.{hint}",
                    at=where(row),
                )
            for row in np.flatnonzero(np.isnan(values) & (not field.is_result and name not in may_be_empty))[
                :1
            ]:
                raise InputError(f"{name} is empty.", "Fill it in, or remove the row.", at=where(row))

    def blank_bad(self, name: str, values: Array, limits: tuple[float, float] | None = None) -> None:
        """Make NaN of what cannot be right. A column that is mostly so has the wrong unit, and is refused."""
        field = self.log.fields[name]
        low, high = limits or (field.low, field.high)
        wrong = (values < low) | (values > high)
        if 2 * wrong.sum() > np.isfinite(values).sum():
            raise InputError(
                f"{name} is {values[wrong][0]:g}, and in most rows it is outside {low:g} to {high:g} "
                f"{field.unit}.",
                f"Give its unit with --column {name}=HEADER:UNIT.",
                at=self.log.table.where(int(wrong.argmax())),
            )
        values[wrong] = np.nan

    def finish(self, columns: Mapping[str, Array], outputs: Collection[Measured], restart: str) -> RigLog:
        """From columns in the order of the file. `restart` says how the model goes on after a pause."""
        time, notes = self.time, self.notes
        ordered = {name: values[self.order] for name, values in columns.items()}
        measured = {each: ordered.pop(each.name, np.full(len(time), np.nan)) for each in outputs}
        kept = self._usable(ordered)
        seconds, time = intervals(time, self.step)[0][kept], time[kept]
        measured = {each: values[kept] for each, values in measured.items()}
        for each, values in measured.items():
            if 0 < (empty := np.isnan(values).sum()) < len(values):
                notes.warn(
                    f"{each.name} is empty or wild in {empty} row(s), which are left out of its score."
                )
        conditions = {name: values[kept] for name, values in ordered.items()}
        conditions["seconds"], pauses = intervals(time, self.step)
        conditions["starts"] = np.concatenate(([1.0], pauses))
        if pauses.any() and restart:
            first = self.log.table.where(self.order[kept][pauses.argmax() + 1])
            notes.warn(
                f"The log pauses {pauses.sum()} time(s), first before {first}. After each pause {restart}."
            )
        skipped = len(self.log.table) - len(time)
        return RigLog(
            self.name, time, self.log.has_stamps, conditions, measured, seconds, skipped, notes.warnings
        )

    def _usable(self, columns: dict[str, Array]) -> Mask:
        """The rows that have every condition. Wind and humidity matter little, and are interpolated."""
        missing, time = {name: np.isnan(values) for name, values in columns.items()}, self.time
        bad: Mask = np.any([rows for name, rows in missing.items() if name not in OPTIONAL], axis=0)
        for name in (name for name in OPTIONAL if name in columns):
            if (count := (missing[name] & ~bad).sum()) and not missing[name].all():
                columns[name] = np.interp(time, time[~missing[name]], columns[name][~missing[name]])
                self.notes.warn(f"{name} is empty or out of range in {count} row(s), and was interpolated.")
        if bad.any():
            worst = max(missing.keys() - OPTIONAL, key=lambda name: (missing[name].sum(), name))
            problem = f"{worst} is empty or out of range in {missing[worst].sum():,} row(s)"
            first = self.log.table.where(self.order[missing[worst].argmax()])
            if (~bad).sum() < 2:
                raise InputError(f"{first}: {problem}, which leaves nothing to replay.", "Check that column.")
            self.notes.warn(
                f"{bad.sum():,} of {len(bad):,} rows were skipped. For one, {problem}, first at {first}."
            )
        return ~bad

    def assume_wind(self, conditions: dict[str, Array]) -> None:
        if "wind_speed" not in conditions:
            conditions["wind_speed"] = np.full(len(conditions["seconds"]), DEFAULT_WIND)
            self.notes.warn(f"The log has no wind_speed, so {DEFAULT_WIND:g} m/s is assumed.")

    def clip(
        self, columns: dict[str, Array], name: str, high: Array | float = np.inf, also: str = ""
    ) -> None:
        """Sensors commonly read a little below zero."""
        if name in columns:
            clipped = np.clip(columns[name], 0.0, high)
            if count := int((clipped != columns[name]).sum()):
                self.notes.warn(f"{name} is below zero{also} in {count} row(s), and was clipped.")
            columns[name] = clipped


def without_empty(columns: Mapping[str, Array], names: Collection[str]) -> dict[str, Array]:
    """Those of `names` that hold nothing are as good as absent."""
    return {
        name: values for name, values in columns.items() if name not in names or np.isfinite(values).any()
    }


def intervals(time: Array, usual: float) -> tuple[Array, Mask]:
    """How long each row holds (halfway to each neighbour), and which steps are pauses."""
    steps = np.diff(time)
    pauses = steps > GAP_STEPS * usual
    steps = np.concatenate(([usual], np.where(pauses, usual, steps), [usual]))
    return (steps[:-1] + steps[1:]) / 2, pauses
