"""Which rows of a sheet are its header.

Where the headings are known, as in weather and a rig's log, it is the one of `header_rows` that names the
most. Where they are not, as in a meter's export, it is what stands above the first row of dated readings.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise, zip_longest
from typing import NamedTuple

from plantsim.tables.cells import Row, Sheet, is_value
from plantsim.tables.measures import Measure, is_unit, measure_of
from plantsim.tables.named import NamedColumn
from plantsim.tables.numbers import WITH_UNIT, to_number
from plantsim.tables.stamps import MONTHS, kind_of_cell
from plantsim.tables.table import is_remark
from plantsim.tables.times import are_serial, is_data, time_columns, time_role
from plantsim.tables.units import foreign_unit, is_no_unit

MOST_ROWS = 8  # of one header
_YEAR_OR_MONTH = re.compile(rf"(?<![\d.,])(19|20)\d\d(?!\d)|(?<![a-z])({'|'.join(MONTHS)})[a-z]*\W?\d")
_CAMPBELL = ("TS", "RN", "Smp", "Tot")


class Header(NamedTuple):
    """`row` is the last row above the data. `lines` are the header's rows, and `above` those before them."""

    row: int
    headings: list[str]
    lines: list[list[str]]
    above: list[list[str]]

    def find(self, column: NamedColumn) -> tuple[int, str] | None:
        """By the whole heading or its number, or else by any one line of it."""
        for headings in (self.headings, *self.lines):
            places, unit = column.places(headings)
            if len(places) == 1:
                return places[0], unit
        return None if column.places(self.headings)[0] else column.find(self.headings)

    def unit(self, at: int) -> Measure | None:
        """What a row of units gives a column."""
        rows = [
            line for line in self.lines if line != self.headings and at < len(line) and _is_lower_line(line)
        ]
        return next(
            (measure_of(line[at]) for line in rows if not is_no_unit(line[at]) and line[at] not in _CAMPBELL),
            None,
        )

    def below(self, at: int) -> str:
        """All that the header says of a column."""
        return " ".join(dict.fromkeys(line[at] for line in self.lines if at < len(line) and line[at]))


def header_rows(sheet: Sheet) -> Iterator[tuple[int, Row]]:
    """Each row of words, and its place. One that repeats a heading comes first joined to the row above."""
    for place, (number, cells) in enumerate(sheet.head):
        if sum(map(is_value, cells)) <= len(cells) / 2:
            upper = sheet.head[place - 1][1] if place else []
            if _repeats(cells) and len(upper) > len(cells) / 2 and not any(map(is_value, upper)):
                lines = [_aligned(sheet, sheet.head[place - 1], (number, cells)), cells]
                yield place, (number, _joined(lines))
            yield place, (number, cells)


def is_upper_line(sheet: Sheet, place: int) -> bool:
    """Whether the headings of the times stand not in this row, but in the next."""
    own, *others = (cells for _, cells in sheet.head[place : place + 2])
    return not any(map(time_role, own)) and any(
        time_role(cell) for cells in others for cell in cells if _repeats(cells)
    )


def dated_header(sheet: Sheet, named: Sequence[NamedColumn] = ()) -> tuple[Header, dict[str, int]] | None:
    """The header and the columns of time, by role; or None for a sheet with no dates.

    `named` are the user's.
    """
    rows = [row for row in sheet.head if row[1]]
    if (first := _first_of_data(rows)) is None:
        return None
    below = [row for row in rows[first:] if not is_remark(row[1])]
    header = header_above(sheet, rows[:first], below)
    given = {each.name: found[0] for each in named if (found := header.find(each))}
    times = time_columns(header.headings, below, given)
    if not times.keys() & {"stamp", "date", "day", "day_of_year"} or _is_no_stamp(
        header, below, times, given
    ):
        return None
    return header, times


def header_above(sheet: Sheet, above: Sequence[Row], below: Sequence[Row]) -> Header:
    """The header of the rows `below`. Without one, the columns are called by their numbers."""
    width = max(len(cells) for _, cells in below)
    usual = Counter(len(cells) for _, cells in below).most_common(1)[0][0]
    rows = [row for row in above if not re.fullmatch(r"[-=_#]*|sep=.?", "".join(row[1]))]
    stack: list[list[str]] = []  # from the data upwards
    for row in rows[: -MOST_ROWS - 1 : -1]:
        cells = _aligned(sheet, row, rows[-1]) if stack else row[1]
        is_short = len(cells) < max(min(2, usual), usual / 2) and not (not stack and is_unit(cells[-1]))
        if is_short or any(map(_has_date, cells)):
            break
        stack.append(cells)
    count, headings = _lines_of_header(stack)
    headings = [
        heading or f"column {at + 1}"
        for at, heading in zip_longest(range(max(width, len(headings))), headings)
    ]
    is_dated = any(_has_date(cell) for cell in below[0][1])
    if stack and is_dated and sheet.separator == "," and usual > len(stack[count - 1]) and _are_cut(below):
        headings = headings[: len(stack[count - 1])]  # The rows are then refused as too long.
    return Header(
        below[0][0] - 1, headings, stack[:count][::-1], [cells for _, cells in rows[: len(rows) - count]]
    )


def _lines_of_header(stack: list[list[str]]) -> tuple[int, list[str]]:
    """How many of these lines, counted up from the data, belong to the header; and the headings."""
    if not stack:
        return 0, []
    lower = next(
        (at for at, cells in enumerate(stack) if not _is_lower_line(cells) or any(map(time_role, cells))),
        len(stack),
    )
    if lower < min(3, len(stack)) and stack[lower][0] and not _repeats(stack[lower]):
        units_above = [
            cells for cells in stack[lower + 1 : lower + 2] if not cells[0] and _is_lower_line(cells)
        ]
        return lower + 1 + len(units_above), stack[lower]
    # Headings that are only units, or that repeat, go on upwards, as does all under an empty corner.
    count = 1
    if lower or _repeats(stack[0]):
        count = min(2, len(stack))
        while count < len(stack) and (not stack[count][0] or _repeats(_joined(stack[:count]))):
            count += 1
    return count, _joined(stack[:count][::-1])


def has_dates(sheet: Sheet) -> Row | None:
    """A row that shows that the sheet's values are dated, however badly."""
    loose = re.compile(r"(?<![\d.,])\d{1,4}([-/.])\d\d?\1\d{2,4}(?![\d,])|\d[年月日]")
    dated = [row for row in sheet.head if any(_has_date(cell) or loose.search(cell[:80]) for cell in row[1])]
    # 13-02 is an hour's span, unless it stands in row after row.
    dated += [
        row
        for above, row in pairwise(sheet.head)
        if any(re.fullmatch(r"\d\d?[-/]\d\d?", cell) for cell in {*row[1]} & {*above[1]})
    ]
    odd = {number: cell for number, cells in sheet.head for cell in cells if _may_be_date(cell[:80])}
    if len(set(odd.values())) > 1:  # One that never changes is a name.
        dated += [row for row in sheet.head if row[0] in odd and row not in dated]
    dated = [row for row in dated if any(map(is_data, row[1]))]
    return dated[-1] if len(dated) > len(sheet.head) / 2 or len(dated) > 8 else None


def _may_be_date(cell: str) -> bool:
    """Whether a cell holds a year or a month's name beside another number, in a spelling that is not read."""
    if to_number(cell) is not None or len(re.findall(r"\d+", cell)) < 2 or kind_of_cell(cell) == "time":
        return False
    unit = WITH_UNIT.fullmatch(cell)
    return not (unit and is_unit(unit[2])) and _YEAR_OR_MONTH.search(cell.lower()) is not None


def _has_date(cell: str) -> bool:
    return kind_of_cell(cell) in ("stamp", "date")


def _first_of_data(rows: Sequence[Row]) -> int | None:
    """Lines above the header may hold dates and numbers too, but seldom three in a row, and in one column."""
    places = [place for place, (_, cells) in enumerate(rows) if not is_remark(cells)]
    dates = Counter(at for place in places for at, cell in enumerate(rows[place][1]) if _has_date(cell))
    column, count = dates.most_common(1)[0] if dates else (None, 0)
    counts = {place: sum(map(is_data, rows[place][1])) for place in places}
    if count * 8 < sum(number > 1 for number in counts.values()):
        column = None  # These few dates belong to a title, or stand only in the first row of each day.

    def is_row(place: int) -> bool:
        cell = "".join(rows[place][1][column : column + 1]) if column is not None else ""
        return _has_date(cell) or (counts[place] > 1 and (not cell or cell[0].isdigit()))

    runs = [list(run) for is_run, run in groupby(places, is_row) if is_run]
    longest = max(map(len, runs), default=0)
    shapes = [Counter(len(rows[place][1]) for place in run).most_common(1)[0][0] for run in runs]
    usual = shapes[[len(run) for run in runs].index(longest)] if runs else 0
    for run, shape in zip(runs, shapes, strict=True):
        after = next((rows[place][1] for place in places if place > run[-1]), [])
        is_above_header = len(after) >= usual and not any(map(is_data, after))
        if (
            len(run) == longest
            or (len(run) > 2 and shape == usual)
            or (shape == usual and not is_above_header)
        ):
            return run[0]
    return None


def _is_no_stamp(
    header: Header, below: Sequence[Row], times: Mapping[str, int], given: Mapping[str, int]
) -> bool:
    """Under no heading of a time, the cells themselves must show that they are stamps."""
    at = times.get("stamp", times.get("date"))
    if at is None or given or time_role(header.headings[at]) not in (None, "hour"):
        return False
    return not are_serial(below, at) and not any(
        _has_date(cells[at]) for _, cells in below if at < len(cells)
    )


def _is_lower_line(cells: Sequence[str]) -> bool:
    """Whether a line of a header holds only units, or words such as "Avg".

    A date's format may stand first.
    """

    def is_lower(cell: str) -> bool:
        is_foreign = foreign_unit(cell) and len(cell) < 8
        return bool(is_no_unit(cell) or is_unit(cell) or is_foreign or cell[0] in "([" or cell in _CAMPBELL)

    is_short = any(map(is_unit, cells)) and all(len(cell) < 9 for cell in cells[1:])
    is_first_lower = is_lower(cells[0]) or re.search(r"(?i)yy|hh|^-$", cells[0]) is not None
    return is_first_lower and (is_short or all(map(is_lower, cells[1:])))


def _repeats(cells: Sequence[str]) -> bool:
    written = [cell for cell in cells if cell]
    return len(set(written)) < len(written)


def _are_cut(below: Sequence[Row]) -> bool:
    """Whether the last cells may be decimals, cut off at their comma."""
    return all(cells[-1].isdecimal() for _, cells in below)


def _joined(lines: Sequence[Sequence[str]]) -> list[str]:
    return [" ".join(dict.fromkeys(filter(None, column))) for column in zip_longest(*lines, fillvalue="")]


def _aligned(sheet: Sheet, upper: Row, lower: Row) -> list[str]:
    """The upper row's words over the lower's cells.

    Where spaces part the columns, by their place in the line.
    """
    if sheet.separator != " ":
        return upper[1]
    lines = sheet.text[:400_000].split("\n")
    if lower[0] > len(lines):
        return upper[1]
    words, cells = (list(re.finditer(r"\S+", lines[row[0] - 1])) for row in (upper, lower))
    found = [""] * len(cells)
    for word in words if cells else ():
        at = next((at for at, cell in enumerate(cells) if cell.end() > word.start()), len(cells) - 1)
        found[at] = f"{found[at]} {word[0]}".strip()
    return found
