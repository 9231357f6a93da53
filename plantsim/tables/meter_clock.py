"""The time of a meter's rows: their clock, what they mark, and how long they last."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Whole
from plantsim.tables.header import Header
from plantsim.tables.notes import Log
from plantsim.tables.readings import Choices, Readings
from plantsim.tables.stamps import (
    DAY,
    HOUR,
    StampClock,
    calendar,
    clock_from_text,
    distinct,
    kind_of_cell,
    likely_marks,
    starts_and_ends,
)
from plantsim.tables.table import UserTable
from plantsim.tables.times import marks_in, read_clock
from plantsim.tables.zones import (
    ZONE_STATEMENT,
    Stated,
    hours_of,
    named_zone,
    on_one_clock,
    skipped_in,
    standard_hours,
    utc_hours,
    zone_in,
)

LONG_ROW = 20 * HOUR  # Rows this far apart are days, or longer.


class MeterClock:
    """`written` has the stamps of all the rows, and `instants` tells which of them are of one time."""

    def __init__(
        self,
        table: UserTable,
        header: Header,
        times: Mapping[str, int],
        others: Sequence[int],
        choices: Choices,
        log: Log,
    ) -> None:
        """`others` are the further columns that hold dates or times."""
        self._table, self._choices = table, choices
        above = "\n".join("; ".join(cells)[:400] for cells in header.above)
        headings = " ".join(header.below(at) for at in times.values())
        hint = (
            "dmy"
            if re.search(r"(?i)dd\W?mm", headings)
            else "mdy"
            if re.search(r"(?i)mm\W?dd\W?y", headings)
            else ""
        )
        self.written = read_clock(table, choices.date_order, log, hint)
        self.instants = self.written.seconds - (0 if self.written.offsets is None else self.written.offsets)
        self._role = next(
            role for role in ("time", "stamp", "date", "hour", "day", "day_of_year") if role in times
        )
        first = table.texts(self._role)[0].strip()
        self._has_times = self._role in ("time", "hour") or (kind_of_cell(first) != "date" and ":" in first)
        self._end = next((at for at in others[::-1] if marks_in(header.headings[at]) == "end"), None)
        self._marks = choices.stamps or marks_in(headings) or self.written.marks
        self._marks = self._marks or ("start" if self._end is not None else None)
        said = re.search(ZONE_STATEMENT, above, re.IGNORECASE)
        zone = said["zone"] if said else ""
        year = int(calendar(self.written.seconds[:1])[0][0])
        hours = next(
            (z for z in (zone_in(headings), utc_hours(zone), standard_hours(zone, year)) if z is not None),
            None,
        )
        self._stated = Stated(
            hours,
            zone if "/" in zone and hours == standard_hours(zone, year) is not None else None,
            may_merge=True,
        )
        self._year, self._is_zero = year, re.search(r"[-+]00(:?00)?\W*$", first) is not None
        if choices.step_minutes:
            log.warn(f"{log.option('step_minutes')} is not used, since the rows have stamps.")

    def settled(self, readings: Readings, places: Whole, log: Log) -> Readings:
        """The readings of these rows in order of time, on one clock."""
        zone_name = self._choices.time_zone or ""
        if self.written.offsets is None and zone_name and utc_hours(zone_name) is None:
            # Some meters keep a blank row for the hour that clocks skip.
            real = ~skipped_in(named_zone(zone_name, log), readings.seconds) | (
                np.nan_to_num(readings.values) != 0
            )
            if real.any():
                readings, places = (
                    replace(readings, values=readings.values[real], rows=readings.rows[real]),
                    places[real],
                )
        written, offsets = self.written.seconds[places], self.written.offsets
        clock = StampClock(written, None if offsets is None else offsets[places])
        steps = np.diff(distinct(self.instants[places]))
        step = int(np.median(steps)) if len(steps) else DAY
        is_utc = not self._is_zero and (
            self._stated.zone == 0 if clock.offsets is None else not clock.offsets.any()
        )
        is_utc &= clock.offsets is not None or not (self._stated.zone_name or zone_name)
        if step >= LONG_ROW:
            seconds, zone, marks = self._days(clock, log), None, self._marks or "start"
        else:
            seconds, zone = self._standard(clock, readings, is_utc, log)
            marks = self._marks or _likely_marks(distinct(written), step, zone is None) or "start"
        order = np.argsort(seconds, kind="stable")
        seconds, moved = seconds[order], (seconds - written)[order]
        is_even = (np.diff(seconds) == step).all()
        lengths = None if is_even or marks != "start" else self._lengths(places)
        return replace(
            readings,
            seconds=seconds,
            values=readings.values[order],
            rows=readings.rows[order],
            marks=marks,
            lengths=None if lengths is None else lengths[order],
            zone=zone,
            is_utc=is_utc and zone == 0,
            has_year=self.written.has_year,
            has_times=self._has_times,
            merged=seconds[:-1][(np.diff(moved) == HOUR) & (np.diff(seconds) == HOUR + step)],
        )

    def _standard(
        self, clock: StampClock, readings: Readings, is_utc: bool, log: Log
    ) -> tuple[Whole, float | None]:
        """The user's zone is that of stamps with no offset. Stamps that have one are shown in it, but a fixed
        offset replaces any other than UTC itself."""
        given = self._choices.time_zone
        if clock.offsets is None or given is None:
            return on_one_clock(clock, readings.where, self._stated, given, log)
        seconds, zone = on_one_clock(clock, readings.where, self._stated, None, log)
        assert zone is not None
        hours = hours_of(given, self._year, log)
        if is_utc or utc_hours(given) is None:
            return seconds + round((hours - zone) * HOUR), hours
        if hours != zone:
            log.warn(
                f"{log.option('time_zone', given)} replaces the offset of the stamps, which is UTC{zone:+g}."
            )
        return seconds, hours

    def _days(self, clock: StampClock, log: Log) -> Whole:
        """Rows of a day keep their written dates.

        In UTC, a day's stamp is often the midnight of somewhere else.
        """
        seconds, choices = clock.seconds, self._choices
        in_utc = self._stated.zone == 0 if clock.offsets is None else not clock.offsets.any()
        if not in_utc or not (seconds % DAY).any():
            return seconds
        hours = hours_of(choices.time_zone, self._year, log) if choices.time_zone else choices.utc_offset
        local = seconds + round((hours or 0) * HOUR)
        midnight = (local + DAY // 2) // DAY * DAY
        is_midnight = (seconds % 900 == 0) & (
            np.abs(local - midnight) <= (DAY if hours is None else 2 * HOUR)
        )
        if is_midnight.any():
            log.note(
                "The stamps are midnights given in UTC, so each is taken as the start of the nearest day."
            )
        return np.where(is_midnight, midnight, local)

    def _lengths(self, places: Whole) -> Whole | None:
        """From each row's start to its end, where the file gives both. An end at 00:59 is one at 01:00."""
        table, starts = self._table, self.written.seconds
        ends = (
            starts_and_ends(table.texts(self._role))[1] if self._end is None else table.texts(str(self._end))
        )
        with suppress(InputError):
            if ends:
                is_time = kind_of_cell(ends[0]) == "time"
                days = ["2000-01-01"] * len(ends) if is_time else ends
                end = clock_from_text(
                    days, ends if is_time else None, table.where, self._choices.date_order, "", Log()
                )
                lengths = end.seconds - starts
                if end.offsets is not None and self.written.offsets is not None:
                    lengths -= end.offsets - self.written.offsets
                lengths = lengths % DAY if is_time else lengths.clip(0)
                lengths += np.where(lengths % 60 == 59, 1, np.where(lengths % 300 == 240, 60, 0))
                return lengths[places]
        return None


def _likely_marks(written: Whole, step: int, is_local: bool) -> str | None:
    """Stamps such as 00:59 end their rows too. Half past the hour in UTC may be a whole hour at the site."""
    if step > 120 and np.isin(written % step, (step - 1, step - 60)).all():
        return "end"
    return likely_marks(written, step * is_local) if len(written) > 1 else None
