"""A logger's table: the columns that are asked for, in their own units, and the time of each row."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError, Place
from plantsim.base.text import printable
from plantsim.base.units import HOUR, Array, Whole
from plantsim.tables.cells import Sheet, open_sheets, sheet_of_frame
from plantsim.tables.header import header_rows
from plantsim.tables.layouts import from_json, is_json
from plantsim.tables.named import NamedColumn, listed
from plantsim.tables.notes import Log
from plantsim.tables.table import UserTable, simple_name, split_heading, table_below
from plantsim.tables.times import TIME_NAMES, kinds_of, read_clock, time_columns, time_role
from plantsim.tables.units import Units, convert, is_no_unit, simple_unit, stated_in, unit_in
from plantsim.tables.zones import Stated, on_one_clock, zone_in

LogSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame


class Field(NamedTuple):
    """A column that a log may have. The first of its `units` is `unit`, in which `low` and `high` are."""

    unit: str
    units: Units
    low: float = -np.inf
    high: float = np.inf
    is_named: Callable[[str], bool] = lambda heading: False  # by a heading other than its own name
    is_result: bool = False  # It is scored, and does not drive the model, so it may have gaps.


@dataclass
class LogTable:
    table: UserTable
    headings: list[str]  # all that the file has
    units: dict[str, str]  # of the fields that it has, as `simple_unit` spells them; "" where none is stated
    fields: Mapping[str, Field]
    is_clock: bool = False  # whether its `time_s` holds times of day, such as 13:30

    def __contains__(self, name: str) -> bool:
        return name in self.units

    @property
    def has_stamps(self) -> bool:
        return any(name not in self.units for name in self.table.headings)

    def converted(self, name: str, values: Array, step: float = HOUR) -> Array:
        unit = self.units[name]
        return convert(values, unit, self.fields[name].units, step) if unit else values

    def stamps(
        self, time_zone: str | None, date_order: str | None, notes: Log
    ) -> tuple[Whole, float | None, str | None]:
        """Seconds since 1970 without daylight saving, their lead on UTC in hours, and what they mark."""
        table = self.table
        clock = read_clock(table, date_order, notes)
        above = " ".join(f"{table.headings[name]} {table.units[name]}" for name in table.headings)
        return *on_one_clock(clock, table.where, Stated(zone_in(above)), time_zone, notes), clock.marks


def read_log(
    source: LogSource, fields: Mapping[str, Field], named: Sequence[NamedColumn], notes: Log
) -> LogTable:
    """The header is the row that names the most `fields`."""
    sheets = _sheets_in(source)
    rows = [(sheet, row) for sheet in sheets for _, row in header_rows(sheet)]
    if not rows:
        raise InputError(f"{sheets[0].name} has no header.", "Add a first row that names the columns.")

    def score(cells: list[str]) -> tuple[int, bool]:
        found = sum(bool(each.places(cells)[0]) for each in named)
        return found + sum(_field_of(cell, fields) is not None for cell in cells), len(cells) > 1

    sheet, header = max(rows, key=lambda found: score(found[1][1]))
    headings, places, units = header[1], {}, {}
    for each in named:
        if not each.is_none:
            if (found := each.find(headings)) is None:
                raise each.absent(sheet.name, headings)
            places[each.name], units[each.name] = found
    settled, taken = {each.name for each in named}, set(places.values())
    candidates = [(found, at) for at, cell in enumerate(headings) if (found := _field_of(cell, fields))]
    ranks: dict[str, int] = {}
    for (rank, name), place in sorted(candidates):
        if name in settled or place in taken:
            continue
        if ranks.setdefault(name, rank) == rank and places.setdefault(name, place) != place:
            raise InputError(
                f"two columns are named {name}.",
                f"Remove one, or choose with --column {name}=HEADER.",
                at=Place(sheet.name, header[0]),
            )
    below = [row for row in sheet.head if row[0] > header[0]]
    times = {} if "time_s" in places else time_columns(headings, below, places)
    clocks = [
        at for at, kind in kinds_of(below).items() if kind == "time" and time_role(headings[at]) == "time"
    ]
    if is_clock := bool(clocks and not times and "time_s" in fields.keys() - places.keys()):
        places["time_s"] = clocks[0]
    places = {name: place for name, place in places.items() if name not in TIME_NAMES}
    table = table_below(sheet, header, places | times)
    stated = {name: _unit(table, name, units.get(name, ""), fields[name], notes) for name in places}
    return LogTable(table, headings, stated, fields, is_clock)


def lacking(log: LogTable, what: str, name: str) -> InputError:
    return InputError(
        f"{log.table.name} has {what}. Its columns are {listed(log.headings)}. If one of them holds it, "
        f'name it with --column "{name}=HEADER", or "{name}=HEADER:UNIT".',
        file=log.table.name,
    )


def _field_of(heading: str, fields: Mapping[str, Field]) -> tuple[int, str] | None:
    """How sure the name is, with 0 for our own, and the field."""
    for name in fields:
        if simple_name(name) in (simple_name(heading), split_heading(heading)[0]):
            return 0, name
    return next(((1, name) for name, field in fields.items() if field.is_named(heading)), None)


def _unit(table: UserTable, name: str, given: str, field: Field, notes: Log) -> str:
    below = (
        ""
        if is_no_unit(table.units[name]) or table.units[name].lower() in ("smp", "tot")
        else table.units[name]
    )
    heading = table.headings[name]
    is_known = simple_unit(below) in field.units and not unit_in(heading, field.units)
    unit = given or (below if is_known else stated_in(heading, field.units, notes) or below)
    if unit and simple_unit(unit) not in field.units:
        raise InputError(
            f"{table.name}, {name}: the unit '{printable(unit)}' is not known.",
            f"Convert the column to {field.unit}, or give its right unit with --column {name}=HEADER:UNIT.",
            file=table.name,
        )
    return simple_unit(unit)


def _sheets_in(source: object) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        index = source.index
        keep = index.name not in source.columns and (index.name or not pd.api.types.is_numeric_dtype(index))
        return [sheet_of_frame(source, "The log", index=bool(keep), index_label=index.name or "time")]
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"A {type(source).__name__} is not a log.", "Give a CSV or xlsx file, or a DataFrame."
        )
    return [from_json(sheet) if is_json(sheet) else sheet for sheet in open_sheets(source)]
