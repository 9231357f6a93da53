"""A table of numbers with no dates: the hours of a day or a year, in a column or a row."""

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from plantsim.base.errors import InputError, Place
from plantsim.base.text import printable
from plantsim.base.units import Array
from plantsim.tables.cells import Row, Sheet, trimmed
from plantsim.tables.channels import MeterChannel, measure_for, picked, stated_above, stated_for
from plantsim.tables.header import Header, header_above
from plantsim.tables.meaning import Wanted
from plantsim.tables.measures import Measure
from plantsim.tables.notes import Log
from plantsim.tables.numbers import WITH_UNIT, to_number
from plantsim.tables.readings import Choices, Readings
from plantsim.tables.stamps import DAY, HOUR, TYPICAL_LEAP_YEAR, TYPICAL_YEAR
from plantsim.tables.table import is_remark, table_of
from plantsim.tables.times import time_role
from plantsim.tables.values import values_of

SHARES = Measure("", 1.0, True, "%")  # weights, which give a shape and no amount
_ROWS_AN_HOUR = (1, 2, 3, 4, 6, 10, 12, 20, 30, 60)
_CLOCK = r"(\d\d?)(?::(\d\d)(?::00)?)?\s*(?:([ap])\.?m\.?|h)?"
_SHARE = re.compile(r"(?i)%|percent|p\.?u\.?|fraction|share|weights?")


class BareTable:
    """Its header, titles, labels and totals are passed over. One column may count the rows or the hours."""

    def __init__(self, sheets: Sequence[Sheet], choices: Choices, log: Log) -> None:
        found = ((sheet, *parts) for sheet in sheets if (parts := _numeric_rows(sheet)))
        if (first := next(found, None)) is None:
            raise InputError(f"{sheets[0].name} holds no numbers.", "Put one number in each cell.")
        sheet, above, rows, places = first
        self.name, self._choices = sheet.name, choices
        for name in (name for name in ("time_zone", "stamps", "date_order") if getattr(choices, name)):
            log.warn(f"{log.option(name)} is not used, since the rows have no dates.")
        if len(rows) <= 2 and len(places) > 2:  # A row holds the day, and its label is its heading.
            labels = [
                " ".join(cells[: places[0]]) or f"column {at + 1}" for at, (_, cells) in enumerate(rows)
            ]
            self.header = Header(0, labels, [labels], [cells for _, cells in above])
            rows = [(rows[-1][0], [cells[at] for _, cells in rows]) for at in places]
            places = list(range(len(labels)))
        else:
            self.header = header_above(sheet, above, rows)
        headings = self.header.headings
        self.table = table_of(sheet, rows, {str(at): (at, headings[at]) for at in places})
        marks = {at: np.array([_number_or_hour(cells[at]) for _, cells in rows], float) for at in places}
        steps = {at: step for at in places if (step := _step_of(marks[at]))}
        if len(places) == 1 and steps and (np.diff(marks[places[0]]) > 0).all():
            raise InputError(f"{self.name} holds only the hours.", "Put the use beside each.", file=self.name)
        counter = (
            min(steps, key=lambda at: not time_role(headings[at]), default=None) if len(places) > 1 else None
        )
        self._times = None if counter is None else (marks[counter], steps[counter])
        self._is_index = counter == 0 and [line[:1] for line in self.header.lines] == [[""]]
        general = stated_above(self.header.above)
        self.channels = [
            MeterChannel(
                headings[at], at, stated_for(headings[at]) or self.header.unit(at) or general, headings[at]
            )
            for at in places
            if at != counter and not (len(places) > 2 and time_role(headings[at]))
        ]

    def readings(self, column: str | None, wanted: Wanted, log: Log) -> Readings:
        """From 1 January at 00:00."""
        pick = picked(self.name, self.header, self.channels, column, wanted, log)

        def checked(measure: Measure | None, where: str) -> Measure | None:
            is_share = measure and _SHARE.fullmatch(measure.text)
            return SHARES if is_share else measure_for(pick, measure, wanted.kind, where, log)

        parts = [
            values_of(self.table, str(channel.at), unit, channel.measure, None, checked, log)
            for channel, unit in pick.channels
        ]
        if len({measure and (measure.kind, measure.is_rate) for _, measure in parts}) > 1:
            raise InputError(
                f"{self.name}: the units of '{printable(pick.heading)}' differ, so they cannot be added.",
                file=self.name,
            )
        values, measure, order = sum(values for values, _ in parts), parts[0][1], np.arange(len(self.table))
        if self._times and len(set(self._times[0])) == len(order):
            order = np.argsort(self._times[0])
        step = self._step(
            pick.column + ("" if measure else ":W" if wanted.kind != "L" else ":L/min"), measure, log
        )
        year = TYPICAL_LEAP_YEAR if len(order) * step == 366 * DAY else TYPICAL_YEAR
        seconds = np.datetime64(str(year), "s").astype(np.int64) + step * np.arange(len(order))
        found = Readings(
            self.name,
            pick.heading,
            pick.column,
            wanted,
            measure,
            seconds,
            np.asarray(values)[order],
            self.table.rows[order],
        )
        found.is_dated = found.has_year = False
        found.lengths = np.full(len(order), step)
        return found

    def _step(self, column: str, measure: Measure | None, log: Log) -> int:
        """In seconds: as given, as the times beside the values show, or else what makes a year or hours."""
        count, given = len(self.table), self._choices.step_minutes
        if given:
            if count * given % 1440 or count * given > 366 * 1440:
                raise InputError(
                    f"{self.name} holds {count:,} values, which in steps of {given:g} minutes are not whole "
                    "days of up to a year.",
                    f"Check the file, and {log.option('step_minutes')}.",
                    file=self.name,
                )
            return round(given * 60)

        def remedy(minutes: int) -> str:
            unit = "" if measure else f", and their unit, as in {log.option('column', column)}"
            step = log.option("step_minutes", minutes)
            return (
                f"Put the date and time beside each, or give their step, as in {step}{unit * (minutes < 60)}"
            )

        if count == 12:
            raise InputError(
                f"{self.name} holds 12 values, not 24 or whole days. If they are months, write each with "
                "its year, as 2025-01; or give the daily amount, and the seasons as demand.months.",
                file=self.name,
            )
        if count % 24:
            raise InputError(
                f"{self.name} holds {count} values, not 24 or whole days.",
                f"Give one for each hour of a day or a year. {remedy(1440)}.",
                file=self.name,
            )
        shown = 0
        if self._times and (self._times[1] != 1 or len(set(self._times[0])) < count):
            shown = round(1 / self._times[1])
        if shown in _ROWS_AN_HOUR and count % (24 * shown) == 0 and count <= 366 * 24 * shown:
            return HOUR // shown
        for rows in _ROWS_AN_HOUR:
            if count in (365 * 24 * rows, 366 * 24 * rows):
                return HOUR // rows
        minutes = 1 if count % 1440 == 0 else max(1440 // count, 15 * (count > 1440))
        if count > 366 * 24:
            raise InputError(
                f"{self.name} holds {count:,} values, which is no year. {remedy(minutes)}.", file=self.name
            )
        if count // 24 in (2, 4, 6, 12, 60) or (self._is_index and count % 1440 == 0):
            raise InputError(
                f"The {count:,} values of {self.name} could be {count // 24} days of hours, or rows of "
                f"{minutes} min. {remedy(minutes)}."
            )
        if count % 1440 == 0:
            log.warn(
                f"The {count:,} values are taken as hours. If they are minutes, give "
                f"{log.option('step_minutes', 1)}."
            )
        return HOUR


def _step_of(column: Array) -> float:
    """Of a column that counts up evenly from the start, once or day after day; otherwise 0."""
    marks = np.unique(column)
    step = float(marks[1] - marks[0]) if len(marks) >= 24 else 0.0
    is_even = 0 < step <= 1 and marks[0] <= step and np.allclose(np.diff(marks), step, atol=1e-3)
    repeats = np.array_equal(column, np.resize(column[: len(marks)], len(column)))
    return step if is_even and repeats else 0.0


def _numeric_rows(sheet: Sheet) -> tuple[list[Row], list[Row], list[int]] | None:
    """The rows above the numbers, those of the numbers, and the positions that hold them."""
    rows = [(number, trimmed(cells)) for number, cells in sheet.rows() if not is_remark(cells)]
    if rows and len(first := rows[0][1]) > 1 and first == ["", *map(str, range(len(first) - 1))]:
        # The header is pandas's, which numbers the columns.
        rows[0] = (rows[0][0], ["", *(f"column {at}" for at in range(2, len(first) + 1))])
    elif sheet.separator == "," and _is_one_column(rows):
        rows = [(number, [",".join(cells)]) for number, cells in rows]
    known = {cell: _number_or_hour(cell) for cell in {cell for _, cells in rows for cell in cells}}
    places = [
        [at for at, cell in enumerate(cells) if (value := known[cell]) is not None and not math.isnan(value)]
        for _, cells in rows
    ]
    shapes = Counter(tuple(row) for row in places if row)
    if not shapes:
        return None
    usual = list(max(shapes, key=lambda shape: (shapes[shape], len(shape))))
    full = [i for i, row in enumerate(places) if row == usual]
    for i, (number, cells) in enumerate(rows):
        is_label = known[cells[0]] is None
        is_title = i < full[0] and (is_label or cells[0] == "-") and len(places[i]) < max(2, len(usual) / 2)
        is_footer = i > full[-1] and not places[i] and is_label
        has_hole = len(full) < 3 and places[i] != list(range(usual[0], usual[-1] + 1))
        if (places[i] != usual or has_hole) and not (
            is_title or is_footer or (not cells[0] and not places[i])
        ):
            raise InputError(
                f"a number is missing, misspelt or out of place in '{printable(' | '.join(cells), 200)}'.",
                "Correct that row.",
                at=Place(sheet.name, number),
            )
    return rows[: full[0]], [rows[i] for i in full], usual


def _is_one_column(rows: list[Row]) -> bool:
    """Whether rows cut at commas are really single numbers with decimal commas."""
    data = [cells for _, cells in rows if to_number(cells[0]) is not None]
    header = [cells for _, cells in rows[: len(rows) - len(data)] if cells not in data][-1:]
    if len(data) < 2 or any(len(cells) > 2 or not "".join(cells).lstrip("-").isdecimal() for cells in data):
        return False
    firsts = [to_number(cells[0]) or 0.0 for cells in data]
    counts_up = len(set(firsts)) == len(firsts) == max(firsts) - min(firsts) + 1
    return not counts_up and not (header and len(header[0]) == 2 and all(len(cells) == 2 for cells in data))


def _number_or_hour(cell: str) -> float | None:
    """A time of day, such as 07:00, 7 AM or 07:00-08:00, is its (first) hour.

    A unit beside a number is let be.
    """
    if (value := to_number(cell)) is not None:
        return value
    if time := re.fullmatch(rf"{_CLOCK}(?:\s*(?:-|–|to)\s*{_CLOCK})?", cell[:40].lower()):
        hour = int(time[1]) % 12 + 12 * (time[3] == "p") if time[3] else int(time[1])
        return hour + int(time[2] or 0) / 60
    unit = WITH_UNIT.fullmatch(cell)
    return to_number(unit[1]) if unit and len(unit[2].split()) == 1 else to_number(cell, ".")
