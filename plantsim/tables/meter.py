"""A load's or a meter's file, in any layout, as readings.

export = open_export("load.csv", Choices(), log)
readings = export.readings("Import T1 + Import T2:kWh", Wanted("kWh", ("use", "import")), log)
"""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError, Place
from plantsim.base.text import LIMIT_BYTES, counted, printable
from plantsim.base.units import Array, Whole
from plantsim.tables.bare import BareTable
from plantsim.tables.cells import Sheet, open_sheets
from plantsim.tables.channels import (
    MOST_LABELS,
    MeterChannel,
    Pick,
    holds_units,
    labels_of,
    measure_for,
    picked,
    stated_above,
    stated_for,
)
from plantsim.tables.header import Header, dated_header, has_dates
from plantsim.tables.intervals import nearly_even, usual_step
from plantsim.tables.layouts import one_to_a_row
from plantsim.tables.meaning import Wanted, meaning_of
from plantsim.tables.measures import Measure, known_in, measure_of
from plantsim.tables.meter_clock import MeterClock
from plantsim.tables.notes import Log
from plantsim.tables.numbers import WITH_UNIT, is_error, is_missing, to_number
from plantsim.tables.readings import DECIMALS, Choices, Readings
from plantsim.tables.stamps import date_text, distinct, kind_of_cell
from plantsim.tables.table import table_below
from plantsim.tables.times import time_role
from plantsim.tables.values import values_of

MOST_REPEATED = 0.25  # of the rows. More show that stamps lack a part, or that rows are of several things.


def open_export(
    source: str | os.PathLike[str] | list[Sheet], choices: Choices, log: Log, limit_bytes: int = LIMIT_BYTES
) -> "DatedTable | BareTable":
    """Of a workbook, the first sheet with dates, or else the first with numbers."""
    choices.check(log)
    sheets = source if isinstance(source, list) else open_sheets(source, limit_bytes)
    sheets = [
        replace(sheet, decimal=DECIMALS[choices.decimal]) if choices.decimal else sheet for sheet in sheets
    ]
    laid_out = (one_to_a_row(sheet, log) for sheet in sheets)
    dated = [(sheet, *found) for sheet in laid_out if (found := dated_header(sheet, choices.times))]
    if dated:
        sheet, header, times = max(dated, key=lambda found: min(len(found[0].head), 24))
        for other, *_ in (each for each in dated if each[0] is not sheet):
            log.warn(f"Only {sheet.name} was read, though {other.name} holds dated rows too.")
        return DatedTable(sheet, header, times, choices, log)
    for sheet in sheets:
        if row := has_dates(sheet):
            raise InputError(
                f"'{printable(' | '.join(row[1]), 100)}' has a date, but no column gives the time of each "
                "row.",
                "Write each stamp in one cell, as 2025-07-09 13:00, beside its reading.",
                at=Place(sheet.name, row[0]),
            )
    return BareTable(sheets, choices, log)


class DatedTable:
    """`channels` are the columns that may be read."""

    def __init__(
        self, sheet: Sheet, header: Header, times: Mapping[str, int], choices: Choices, log: Log
    ) -> None:
        self.name, self.header, self._are_amounts = sheet.name, header, sheet.are_amounts
        for named in (each for each in choices.times if not header.find(each)):
            raise named.absent(sheet.name, header.headings, log.option("meter"))
        others = [at for at in range(len(header.headings)) if at not in times.values()]
        self.table = table_below(
            sheet, (header.row, header.headings), {**times, **{str(at): at for at in others}}
        )
        if self.table.left_out:
            log.note(
                f"Rows without a reading were passed over: {counted(len(self.table.left_out), 'row')}, from "
                f"row {self.table.left_out[0]}."
            )
        samples = {at: self.table.sample(str(at)) for at in others}
        timed = [at for at in others if _mostly(samples[at], kind_of_cell)]
        self.clock = MeterClock(self.table, header, times, timed, choices, log)
        others = [at for at in others if at not in timed]
        numeric = [at for at in others if _holds_numbers(samples[at]) and not self._counts_rows(at)]
        self._empty = [at for at in others if all(map(is_missing, samples[at]))]
        numeric = sorted({*numeric, *(at for at in self._empty if header.below(at))})
        self._units = [
            at for at in others if at not in numeric and holds_units(header.headings[at], samples[at])
        ]
        self._times = distinct(self.clock.instants)
        self.channels = self._channels(numeric, {at: samples[at] for at in others})

    def readings(self, column: str | None, wanted: Wanted, log: Log) -> Readings:
        pick = picked(self.name, self.header, self.channels, column, wanted, log)
        parts = [self._values(pick, channel, unit, wanted.kind, log) for channel, unit in pick.channels]
        measures = [measure for _, _, measure in parts]
        if len({measure and (measure.kind, measure.is_rate) for measure in measures}) > 1:
            raise InputError(
                f"{self.name}: the units of '{printable(pick.heading, 120)}' differ, so they cannot be "
                "added.",
                f"Give each its own, as in {log.option('column', 'A:kWh + B:Wh')}.",
                file=self.name,
            )
        places, values = parts[0][:2] if len(parts) == 1 else self._added([part[:2] for part in parts])
        rows = self.table.rows[places]
        found = Readings(
            self.name,
            pick.heading,
            pick.column,
            wanted,
            measures[0],
            self.clock.written.seconds[places],
            values,
            rows,
        )
        found.are_amounts = self._are_amounts
        return _each_time_once(self.clock.settled(found, places, log), log)

    def _counts_rows(self, at: int) -> bool:
        """As the index of a DataFrame does, or a second column of hours."""
        heading = self.header.headings[at]
        is_index = self.table.texts(str(at))[:3] in (["0", "1", "2"], ["1", "2", "3"])
        return bool(time_role(heading) and not stated_for(heading)) or (
            is_index
            and at == 0
            and len(self.header.headings) > 2
            and re.fullmatch(r"column 1|#|index", heading) is not None
        )

    def _tells_rows_apart(self, at: int) -> bool:
        """Whether a column numbers the things, such as inverters, whose rows share their stamps."""
        instants = self.clock.instants
        if stated_for(self.header.headings[at]) or len(self._times) > (1 - MOST_REPEATED) * len(instants):
            return False
        codes, labels = pd.factorize(np.array(self.table.texts(str(at)), dtype=object))
        is_few = len(labels) <= min(MOST_LABELS, 2 * len(instants) / len(self._times))
        return is_few and pd.Index(instants * MOST_LABELS + codes).duplicated().mean() < 0.01

    def _channels(self, numeric: list[int], samples: Mapping[int, list[str]]) -> list[MeterChannel]:
        header, table = self.header, self.table
        is_code = re.compile(r"(?i)register|channel|meter|direction|type")
        codes = [
            at
            for at in numeric
            if meaning_of(header.headings[at]) == "other"
            or is_code.fullmatch(header.headings[at])
            or (len(numeric) > 1 and self._tells_rows_apart(at))
        ]
        words = [at for at in samples if at not in numeric]
        texts = {
            at: [cell.strip() for cell in table.texts(str(at))] for at in (*words, *codes)[:20] if samples[at]
        }
        for at in texts.keys() & codes:  # "inverter 2", since a bare 2 would name the second column
            named = {cell: f"{header.headings[at]} {cell}" for cell in set(texts[at]) if len(cell) < 3}
            texts[at] = [named.get(cell, cell) for cell in texts[at]]
        # What every row says, such as "Active Import (kW)", is said of the column.
        always = [cells[0] for at, cells in texts.items() if at in words and len(set(cells)) == 1]
        told = [
            text
            for text in always
            if meaning_of(text) not in ("", "other") or re.search(r"(?i)\bgas\b", text)
        ]
        bracketed = (
            known_in(inside) for text in always for inside in re.findall(r"[(\[](.*?)[)\]]", text[:200])
        )
        general = next(filter(None, bracketed), None) or stated_above(header.above)
        labels = labels_of(texts, self.clock.instants)
        numbers = [
            at for at in numeric if len(set(samples[at])) == 1 and re.fullmatch(r"0|\d{5,}", samples[at][0])
        ]
        numbers *= any(len(set(samples[at])) > 1 for at in numeric if meaning_of(header.headings[at]) == "")
        values = [at for at in numeric if at not in (*codes, *self._empty, *numbers)] or numeric
        groups = (
            [(label, labels[0] == code) for code, label in enumerate(labels[1])] if labels else [("", None)]
        )
        channels = []
        for label, rows in groups:
            for at in values if labels else numeric:
                own = header.headings[at]
                heading = label if label and len(values) == 1 else f"{label} {own}".strip()
                stated = [stated_for(own), stated_for(header.below(at)), header.unit(at), stated_for(label)]
                known = next((each for each in stated if each and each.kind), None)
                measure = known or self._unit_beside(at, rows) or next(filter(None, stated), general)
                meaning = heading if meaning_of(heading) or not told else f"{told[0]} {heading}"
                if at in numbers and not label and not stated[0] and not meaning_of(own):
                    meaning = "number"  # of a meter or an account
                channels.append(MeterChannel(heading, at, measure, meaning, rows, at in self._empty))
        return channels

    def _unit_cells(self, at: int) -> list[str] | None:
        """The column of units that goes with a column of values: the next to its right, or else to its
        left."""
        beside = min(self._units, key=lambda other: (other < at, abs(other - at)), default=None)
        return None if beside is None else self.table.texts(str(beside))

    def _unit_beside(self, at: int, rows: np.ndarray | None) -> Measure | None:
        cells = self._unit_cells(at) or []
        places = range(len(cells)) if rows is None or not cells else np.flatnonzero(rows)
        return next((found for place in places if (found := measure_of(cells[place]))), None)

    def _values(
        self, pick: Pick, channel: MeterChannel, given: Measure | None, kind: str, log: Log
    ) -> tuple[Whole, Array, Measure | None]:
        places = np.arange(len(self.table)) if channel.rows is None else np.flatnonzero(channel.rows)
        is_own = (own := stated_for(self.header.below(channel.at))) is not None and bool(own.kind)
        units = None if is_own else self._unit_cells(channel.at)
        table = self.table if channel.rows is None else self.table.only(places)
        units = units if units is None or channel.rows is None else [units[place] for place in places]

        def checked(measure: Measure | None, where: str) -> Measure | None:
            return measure_for(pick, measure, kind, where, log)

        return places, *values_of(table, str(channel.at), given, channel.measure, units, checked, log)

    def _added(self, parts: list[tuple[Whole, Array]]) -> tuple[Whole, Array]:
        """Row by row of one time.

        Where only one register runs at a time, the others may be blank or absent.
        """
        frames, step = [], usual_step(distinct(self.clock.instants[parts[0][0]]))
        for places, values in parts:
            instants = pd.Series(nearly_even(self.clock.instants[places], step))
            index = pd.MultiIndex.from_arrays([instants, instants.groupby(instants).cumcount()])
            frames.append(pd.DataFrame({"place": places, "value": values}, index=index))
        both = pd.concat(frames, axis=1)
        places, values = both["place"].min(axis=1).to_numpy().astype(np.int64), both["value"].to_numpy()
        present = np.isfinite(values).sum(axis=1)
        takes_turns = (present == len(parts)).sum() <= (present > 0).sum() / 2
        sums = np.where(present > 0, np.nansum(values, axis=1), np.nan) if takes_turns else values.sum(axis=1)
        return np.sort(places), sums[np.argsort(places)]


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _holds_numbers(cells: list[str]) -> bool:
    def is_number(cell: str) -> bool:
        if unit := WITH_UNIT.fullmatch(cell):
            return not re.search(r"\d{3}", unit[2])  # not a meter's serial number
        return is_error(cell) or any(to_number(cell.lstrip("$€£"), mark) is not None for mark in ".,")

    return 4 * sum(map(is_number, cells)) > len(cells)


def _each_time_once(readings: Readings, log: Log) -> Readings:
    """Of two rows with one time, the later one counts, as a reading that was corrected does."""
    seconds, values = readings.seconds, readings.values
    again = np.flatnonzero(np.diff(seconds) == 0)
    if not len(again):
        return readings
    differ = again[(values[again] != values[again + 1]) & np.isfinite(values[again] + values[again + 1])]
    for at in differ[:1]:
        problem = (
            f"{readings.where(at + 1)}: {date_text(seconds[at])} comes twice, with another value than in "
            f"row {readings.rows[at]}"
        )
        if len(again) > MOST_REPEATED * len(seconds):
            raise InputError(
                f"{problem}, and so do many times.",
                "Add what the stamps lack, such as minutes or AM and PM, or a column that says what each "
                "row is of.",
            )
        log.warn(f"{problem} ({counted(len(differ), 'such row')}). The later row counts.")
    if len(again) > len(differ):
        log.note(f"Exact repeats were dropped: {counted(len(again) - len(differ), 'row')}.")
    values = pd.Series(values).groupby(seconds).transform("last").to_numpy()
    kept = np.delete(np.arange(len(seconds)), again)
    return replace(
        readings,
        seconds=seconds[kept],
        values=values[kept],
        rows=readings.rows[kept],
        lengths=None if readings.lengths is None else readings.lengths[kept],
    )
