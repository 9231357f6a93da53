"""From stamps as written to one even sequence of intervals in the site's standard time."""

from dataclasses import dataclass, replace

import numpy as np

from plantsim.base.errors import InputError, Place
from plantsim.base.text import counted
from plantsim.base.units import Array, Whole
from plantsim.tables.cells import MAX_ROWS, too_many_rows
from plantsim.tables.intervals import rounded_steps
from plantsim.tables.notes import Log
from plantsim.tables.stamps import (
    DAY,
    HOUR,
    MARKS,
    TYPICAL_LEAP_YEAR,
    TYPICAL_YEAR,
    calendar,
    date_text,
    day_numbers,
    likely_marks,
)
from plantsim.tables.zones import Stated, on_one_clock
from plantsim.weather.quantities import in_standard_units
from plantsim.weather.record import Options, WeatherRecord


@dataclass
class Series:
    """Rows in order of time and in pvlib's units. Rows and values may still be missing."""

    names: list[str]
    files: Whole  # each row's place in `names`
    rows: Whole  # and its row in that file
    middles: Whole  # s since 1970, `zone` hours ahead of UTC
    zone: float | None
    step: int
    columns: dict[str, Array]
    typical: bool
    delay: float
    daylight_only: bool

    def where(self, index: int) -> Place:
        return Place(self.names[self.files[index]], self.rows[index])


@dataclass
class Timeline:
    """Evenly spaced intervals, NaN where a value is missing."""

    starts: Whole  # s since 1970 in standard time
    step: int
    sun_offset: float  # s from the middle of an interval to the instant that its row describes
    columns: dict[str, Array]
    sources: Whole  # each interval's place in the series, or -1
    series: Series


def in_order(record: WeatherRecord, options: Options, log: Log) -> Series:
    """Settle the stamps' year, zone, order, step and meaning."""
    if len(record.rows) < 2:
        raise InputError(
            f"{record.name} has only one row, so its time step is unknown.",
            "Give two or more.",
            file=record.name,
        )
    marks = options.stamps or record.marks or record.clock.marks
    stated = Stated(record.zone, record.zone_name, record.marks is not None)
    seconds, zone = on_one_clock(record.clock, record.where, stated, options.time_zone, log)
    marks = marks or likely_marks(seconds)
    seconds, mixed = _in_one_year(record, seconds, marks == "end", log)
    if not record.clock.has_year:
        log.note(f"The dates have no year; they are placed in {date_text(seconds[0])[:4]}.")
    order = _sorted_once(record, seconds, log)
    seconds = seconds[order]
    step = _step(record, seconds, order)
    seconds = _without_jitter(record, seconds, order, step, log)
    marks = marks or likely_marks(seconds, step) or "start"
    if options.stamps or not record.marks:
        log.note(f"Each stamp is taken to mark the {marks} of its interval; --stamps overrides this.")
    columns = in_standard_units(record, step, 0.5 if options.running else 0.05 * options.fill_gaps, log)
    return Series(
        [record.name],
        np.zeros(len(order), dtype=np.int64),
        record.rows[order],
        seconds + int(MARKS[marks] * step),
        zone,
        step,
        {name: values[order] for name, values in columns.items()},
        record.typical or mixed or not record.clock.has_year,
        record.delay,
        record.daylight_only,
    )


def on_grid(series: Series, utc_offset: float, shift_minutes: float, log: Log) -> Timeline:
    """Give each row the interval, counted from local midnight, that holds the instant it describes."""
    step = series.step
    middles, leap_days = _without_absent_leap_days(series.middles, step)
    for day in leap_days:
        log.note(f"29 February {date_text(day)[:4]} is absent and is skipped.")
    places = np.round((middles - middles[0]) / step).astype(np.int64)
    count = int(places[-1]) + 1
    if count > 10 * len(places) + 10 * DAY // step:
        after = int(np.argmax(np.diff(places))) + 1
        raise InputError(
            f"the time jumps from {date_text(series.middles[after - 1])} to "
            f"{date_text(series.middles[after])}, and most rows are missing.",
            "Check the dates, and --date-order.",
            at=series.where(after),
        )
    if count > MAX_ROWS:
        raise too_many_rows(series.names[0])
    to_local = 0 if series.zone is None else round((utc_offset - series.zone) * 60) * 60
    if to_local:
        log.note(f"Stamps in UTC{series.zone:+g} were moved to the site's standard time, UTC{utc_offset:+g}.")
    instant = middles[0] + to_local + series.delay + shift_minutes * 60
    first = int(instant // step) * step
    sun_offset = instant - first - step / 2
    if abs(sun_offset) > 1:
        log.note(
            f"Each row holds for an instant at minute {(instant - first) / 60:.3g} of its interval, "
            "and the sun is placed there."
        )
    sources = np.full(count, -1)
    sources[places] = np.arange(len(places))
    if (new_year := _whole_years_start(first, count * step, leap_days)) not in (None, first):
        sources = np.roll(sources, (first - new_year) // step)
        log.note(
            f"To keep the year whole, {counted(abs(first - new_year) // step, 'row')} that fell outside "
            "it moved to its other end."
        )
        first = new_year
    if series.daylight_only:
        before, after = first % DAY // step, -(first + count * step) % DAY // step
        sources, first = np.pad(sources, (before, after), constant_values=-1), first - before * step
    starts = first + step * np.arange(len(sources))
    for day in leap_days:
        starts[starts >= day] += DAY
    columns = {
        name: np.where(sources < 0, np.nan, values[sources]) for name, values in series.columns.items()
    }
    return Timeline(starts, step, float(sun_offset), columns, sources, series)


def hourly_or_finer(series: Series, log: Log) -> Series:
    """Repeat rows of two or three hours for each of their hours."""
    parts = series.step // HOUR
    if parts <= 1:
        return series
    log.warn(f"Each row of {parts} hours was repeated hourly. Steps this long blur the day's peaks.")
    within = np.arange(parts) * HOUR + (HOUR - series.step) // 2
    return replace(
        series,
        files=series.files.repeat(parts),
        rows=series.rows.repeat(parts),
        middles=(series.middles[:, None] + within).ravel(),
        step=HOUR,
        columns={name: values.repeat(parts) for name, values in series.columns.items()},
    )


def _in_one_year(record: WeatherRecord, seconds: Whole, at_end: bool, log: Log) -> tuple[Whole, bool]:
    """Relabel a typical year, whose months come from different years."""
    years = np.diff(seconds, prepend=seconds[0]) / (365.25 * DAY)
    jumps = np.where(np.abs(years - np.round(years)) < 0.01, np.round(years), 0).astype(np.int64)
    if not jumps.any():
        return seconds, False
    inside = seconds - at_end  # 24:00 belongs to the day that it ends
    year, month, day = calendar(inside)
    of_day = inside % DAY
    leap = (month == 2) & (day == 29)
    keep_leap = leap.any() and np.ptp(of_day[leap]) > DAY / 2
    if not keep_leap:  # these rows were pushed over midnight by a stamp's convention or zone
        day = np.where(leap & (of_day >= DAY / 2), 28, day)
    label = TYPICAL_LEAP_YEAR if keep_leap else TYPICAL_YEAR
    relabelled = day_numbers(np.full_like(year, label), month, day) * DAY + of_day + at_end
    if len(np.unique(relabelled)) < 0.99 * len(seconds):
        return seconds, False
    _refuse_mistyped_year(record, seconds, jumps)
    log.note(
        f"This is a typical year, with months from {year.min()} to {year.max()}; it is labelled {label}."
    )
    return relabelled, True


def _refuse_mistyped_year(record: WeatherRecord, seconds: Whole, jumps: Whole) -> None:
    """A typical year changes its year where a month ends. A few rows of another year are a slip."""
    offsets = np.cumsum(jumps)
    values, counts = np.unique(offsets, return_counts=True)
    is_odd = offsets != values[np.argmax(counts)]
    odd = np.flatnonzero(is_odd)
    if 2 * len(odd) >= len(seconds) or len(np.unique(seconds[odd] // DAY)) > 20:
        return

    def near_a_new(part: int, times: Whole) -> bool:
        return bool((calendar(times - DAY)[part] != calendar(times + DAY)[part]).all())

    if near_a_new(0, seconds[odd]) or (len(odd) > 2 and near_a_new(1, seconds[jumps != 0])):
        return
    usual = odd[0] - 1 if odd[0] else np.argmin(is_odd)
    raise InputError(
        f"{date_text(seconds[odd[0]])} is in another year than the rows beside it, such as "
        f"{date_text(seconds[usual])} in row {record.rows[usual]} ({counted(len(odd), 'such row')}).",
        "Correct the year.",
        at=record.where(odd[0]),
    )


def _sorted_once(record: WeatherRecord, seconds: Whole, log: Log) -> Whole:
    """The rows' places in order of time, without exact repeats."""
    order = np.argsort(seconds, kind="stable")
    if (np.diff(seconds) < 0).any():
        log.note("The rows were put in order of time.")
    again = np.flatnonzero(np.diff(seconds[order]) == 0) + 1
    same = np.ones(len(again), dtype=bool)
    for column in record.columns.values():
        first, second = column.values[order[again - 1]], column.values[order[again]]
        same &= (first == second) | (np.isnan(first) & np.isnan(second))
    for place in again[~same][:1]:
        raise InputError(
            f"{record.where(order[place])} repeats the time {date_text(seconds[order[place]])} of row "
            f"{record.rows[order[place - 1]]} with other values.",
            "Remove one; or add the missing time of day, minutes or AM and PM; or, if clocks went back, "
            "name their zone with --time-zone.",
        )
    if len(again):
        log.note(
            f"Exact repeats were dropped: {counted(len(again), 'row')}, "
            f"from row {record.rows[order[again[0]]]}."
        )
    if len(order) - len(again) < 2:
        raise InputError(
            f"{record.name}: all rows have the same time.",
            "Give each its own date and time of day.",
            file=record.name,
        )
    return np.delete(order, again)


def _step(record: WeatherRecord, seconds: Whole, order: Whole) -> int:
    steps = rounded_steps(np.diff(seconds))
    sizes, counts = np.unique(steps, return_counts=True)
    step = int(sizes[np.argmax(counts)])
    if HOUR % step and step not in (2 * HOUR, 3 * HOUR):
        raise InputError(
            f"the rows are {step / 60:g} minutes apart. The step must divide an hour, or be 2 or 3 hours: "
            "daily and monthly values cannot be simulated.",
            at=record.where(order[np.argmax(steps == step) + 1]),
        )
    return step


def _without_jitter(record: WeatherRecord, seconds: Whole, order: Whole, step: int, log: Log) -> Whole:
    """Put stamps that are a few seconds out, as loggers' and spreadsheets' are, on their step."""
    phases, counts = np.unique(seconds % step, return_counts=True)
    phase, slack = int(phases[np.argmax(counts)]), min(step // 10, 60)
    phase = 0 if min(phase, step - phase) <= slack else phase
    even = (seconds - phase + step // 2) // step * step + phase
    astray = np.abs(seconds - even) > slack
    astray[1:] |= np.diff(even) == 0
    for place in np.flatnonzero(astray)[:1]:
        raise InputError(
            f"{date_text(seconds[place])} is off the step of {step / 60:g} minutes that the other rows keep.",
            "Correct it, or resample the table to one step.",
            at=record.where(order[place]),
        )
    if moved := int((even != seconds).sum()):
        log.note(
            f"{counted(moved, 'stamp')} moved by up to {np.abs(seconds - even).max()} s to keep the step."
        )
    return even


def _without_absent_leap_days(middles: Whole, step: int) -> tuple[Whole, list[int]]:
    """Close up each missing day that is a 29 February, and list the midnights that start those days."""
    closed, days = middles.copy(), []
    missing = np.diff(middles) - step
    for before in np.flatnonzero((missing >= DAY) & (missing <= DAY + 3 * HOUR)):
        centre = (middles[before : before + 1] + middles[before + 1]) // 2
        for near in (centre, centre - 3 * HOUR, centre + 3 * HOUR):
            if [part[0] for part in calendar(near)[1:]] == [2, 29]:
                closed[before + 1 :] -= DAY
                days.append(int(near[0]) // DAY * DAY)
                break
    return closed, days


def _whole_years_start(first: int, length: int, leap_days: list[int]) -> int | None:
    """The 1 January within a day of `first`, if the rows are as many as whole years from then hold."""
    year = calendar(np.array([first + DAY, first + length + (len(leap_days) + 1) * DAY]))[0]
    start, end = day_numbers(year, np.ones_like(year), np.ones_like(year)) * DAY
    return int(start) if abs(first - start) < DAY and end - start == length + len(leap_days) * DAY else None
