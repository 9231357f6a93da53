"""The columns under a header.

    table = table_below(sheet, header, {"time_s": 0, "poa_global": 3})
    table.numbers("poa_global")        # float array, NaN where a cell is empty
    "wind_speed" in table              # whether a column was loaded
    table.where(3)                     # "log.csv, row 7", for a message about the fourth value

It takes any decimal mark, and passes over blank rows, comments, a row of units and a footer.
"""

import math
import re
import unicodedata
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile, islice

import numpy as np
from numpy.typing import NDArray

from plantsim.base.errors import InputError, Place
from plantsim.base.text import counted, printable
from plantsim.base.units import Array
from plantsim.tables.cells import HEAD_ROWS, MAX_ROWS, Row, Sheet, too_many_rows, trimmed
from plantsim.tables.notes import Log
from plantsim.tables.numbers import NO_READING, decimal_by_sizes, decimal_marks, is_error, to_number
from plantsim.tables.stamps import kind_of_cell

_JOIN = "\0"  # a column is kept as one string, which takes a tenth of the memory of a list
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


@dataclass
class UserTable:
    """The chosen columns of a table, by the names that the caller gave them."""

    name: str
    rows: NDArray[np.int64]  # each value's row in the file, from 1
    headings: dict[str, str]  # as the file writes them
    units: dict[str, str]  # from a row of units under the header, or ""
    left_out: list[int]  # rows under the header that hold no data: comments, a footer or totals
    _columns: dict[str, str]
    separator: str
    _decimal: str

    def __contains__(self, column: str) -> bool:
        return column in self._columns

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, index: int) -> Place:
        return Place(self.name, self.rows[index])

    def texts(self, column: str) -> list[str]:
        return self._columns[column].split(_JOIN)

    def errors(self, column: str) -> list[int]:
        """The places of the cells that hold an error value, such as #DIV/0!, and so count as missing."""
        if not re.search("[#:∞fF]", self._columns[column]):
            return []
        return [index for index, cell in enumerate(self.texts(column)) if is_error(cell)]

    def sample(self, column: str, count: int = 60) -> list[str]:
        """Some of the cells that are not empty, from all over the column."""
        text = self._columns[column]
        if len(text) > 20_000:  # a stretch from here and there, without the cells that are cut
            stretches = (text[at : at + 400] for at in range(0, len(text), len(text) // count))
            text = (
                _JOIN.join(part for each in stretches for part in each.split(_JOIN)[1:-1]).strip(_JOIN)
                or text
            )
        cells = [cell.strip() for cell in text.split(_JOIN) if cell.strip()]
        return cells[:: max(1, len(cells) // count)]

    def only(self, places: NDArray[np.int64]) -> "UserTable":
        columns = {
            name: _JOIN.join(np.array(self.texts(name), dtype=object)[places]) for name in self._columns
        }
        return replace(self, rows=self.rows[places], _columns=columns)

    def with_texts(self, column: str, cells: Sequence[str]) -> "UserTable":
        return replace(self, _columns=self._columns | {column: _JOIN.join(cells)})

    def numbers(self, column: str, remedy: str = "leave the cell empty") -> Array:
        """The column's values, NaN where missing or an error value. Other text raises an InputError."""
        decimal = self._usual_decimal(column)
        values, words = self.values(column, decimal)
        for index in words[:1]:
            raise InputError(f"{self.no_number(column, index, decimal)}.", f"Correct it, or {remedy}.")
        return values

    def readings(self, column: str, log: Log, decimal: str | None = None) -> Array:
        """As `numbers`, but a few words such as "fault", and loggers' codes, count as missing."""
        decimal = decimal or self._usual_decimal(column)
        values, words = self.values(column, decimal)
        if len(words) > np.isfinite(values).sum():
            raise InputError(
                f"{self.no_number(column, words[0], decimal)}, nor is most of that column.",
                "Correct it, or name another column.",
            )
        codes = np.flatnonzero(np.isin(values, NO_READING))
        values[codes] = np.nan
        if faults := sorted([*words, *self.errors(column), *codes]):
            log.warn(
                f"{self.where(faults[0])}: '{printable(self.texts(column)[faults[0]])}' under "
                f"'{printable(self.headings[column])}' is no reading, and counts as missing "
                f"({counted(len(faults), 'such cell')})."
            )
        return values

    def values(self, column: str, decimal: str) -> tuple[Array, list[int]]:
        """The numbers, with NaN for all else; and the places of the cells that hold some unknown word."""
        cells = self.texts(column)
        if decimal == "." and not re.search(r"[^-+.\deE \0]", self._columns[column]):
            try:
                if np.isfinite(values := np.fromiter(map(float, cells), float, len(cells))).all():
                    return values, []
            except ValueError:
                pass
        known = {
            cell: math.nan if is_error(cell) else to_number(cell, decimal) for cell in dict.fromkeys(cells)
        }
        words = [at for at, cell in enumerate(cells) if known[cell] is None] if None in known.values() else []
        return np.array([known[cell] for cell in cells], dtype=float), words

    def no_number(self, column: str, index: int, decimal: str) -> str:
        return (
            f"{self.where(index)}: '{printable(self.texts(column)[index])}' under "
            f"'{printable(self.headings[column])}' is not a number with a decimal "
            f"{'comma' if decimal == ',' else 'point'}"
        )

    def decimal(self, column: str) -> str | None:
        """The decimal mark that the column shows, or failing that the other columns; None if neither does."""
        text = self._columns[column]
        if self._decimal or not re.search(r"\d[.,]|[.,]\d", text):
            return self._decimal or "."
        marks = decimal_marks(text)
        if not marks:
            for other in self._columns.values():
                if to_number(other[:80].partition(_JOIN)[0]) is not None:  # not a column of dates
                    marks |= decimal_marks(other)
        if len(marks) == 1:
            return marks.pop()
        if marks:
            return "," if text.count(",") > text.count(".") else "."
        return decimal_by_sizes(text)

    def has_only_doubtful_marks(self, column: str) -> bool:
        """Whether it has points or commas, and each could mark thousands."""
        text = self._columns[column]
        return bool(re.search(r"\d[.,]\d", text)) and not decimal_marks(text)

    def first_marked(self, column: str) -> tuple[int, str]:
        """The place of the first number with a point or a comma, and that mark."""
        found = re.search(r"(?<=\d)[.,]|[.,](?=\d)", self._columns[column])
        assert found is not None
        return self._columns[column].count(_JOIN, 0, found.start()), found[0]

    def _usual_decimal(self, column: str) -> str:
        """Where the numbers leave it open, a point is the decimal mark. So is a comma between semicolons."""
        if decimal := self.decimal(column):
            return decimal
        index, mark = self.first_marked(column)
        if mark == "." or self.separator == ";":
            return mark
        raise InputError(
            f"the comma in '{printable(self.texts(column)[index])}' could mark decimals or thousands.",
            "Save the numbers with a decimal point and no thousands mark.",
            at=self.where(index),
        )


def simple_name(heading: str) -> str:
    """A heading reduced to its small letters and digits: "Temp. Air" and "temp_air" are both "tempair"."""
    return re.sub("[^a-z0-9]", "", unicodedata.normalize("NFKD", heading[:200]).lower())


def words_of(heading: str) -> str:
    """In small letters with no accents, and with spaces for all signs: "PeriodEnd_1" is "period end 1"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-zA-Z]{3})(?=\d)", " ", heading[:200])
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced)).lower()
    return " ".join(re.findall(r"\d+(?:\.\d+)+|[^\W_]+", plain))


def split_heading(heading: str) -> tuple[str, list[str]]:
    """The simple name without what stands in brackets, and what stands in them."""
    return simple_name(_BRACKETS.sub("", heading[:200])), _BRACKETS.findall(heading[:200])


def table_below(sheet: Sheet, header: Row, columns: Mapping[str, int]) -> UserTable:
    """Load the columns at the given positions from the rows under `header`."""
    start, headings = header
    width = len(headings)
    body = dropwhile(lambda row: row[0] <= start, sheet.rows())
    below = [row for row in sheet.head if row[0] > start and not is_remark(row[1])]
    room = _room(sheet, header, below)
    words = []  # rows of units, or a header's second line
    for number, cells in below[:3]:
        if any(re.match(r"\W?\d(?!/[a-z])", cell) for cell in cells) or _is_dated(cells[0]):
            break
        words.append(cells + [""] * width)
        start = number
    blocks: dict[str, list[str]] = {name: [] for name in columns}
    numbers, widths, left_out = array("q"), array("q"), []
    while block := list(islice(body, 250)):
        kept = []
        for number, cells in block:
            count = len(cells)
            if not cells[0][:1].isdigit() and (is_remark(cells) or _is_words(cells)):
                if len(set(trimmed(cells)) & set(headings) - {""}) > 1 and trimmed(cells) != headings:
                    raise InputError(
                        "a second, different header.", "Split the file.", at=Place(sheet.name, number)
                    )
                left_out.append(number)
                continue
            if count < width:
                cells = cells + [""] * (width - count)
            elif count > room and sheet.separator and "".join(cells[room:]).strip():
                count = -len(trimmed(cells))
            kept.append(cells)
            numbers.append(number)
            widths.append(count)
        if len(numbers) > MAX_ROWS:
            raise too_many_rows(sheet.name)
        for name, position in columns.items():
            blocks[name] += [_JOIN.join([cells[position] for cells in kept])] if kept else []
    texts = {name: _JOIN.join(blocks.pop(name)) for name in columns}
    if not numbers:
        raise InputError(
            f"{sheet.name} has no rows of data under its header.",
            "Check that it was saved whole.",
            file=sheet.name,
        )
    if sheet.separator:
        _check_widths(sheet.name, np.array(widths), np.array(numbers), width)
    return UserTable(
        sheet.name,
        np.array(numbers),
        {name: headings[position] for name, position in columns.items()},
        {name: words[0][position] if words else "" for name, position in columns.items()},
        left_out,
        texts,
        sheet.separator,
        sheet.decimal,
    )


def table_of(sheet: Sheet, rows: Sequence[Row], columns: Mapping[str, tuple[int, str]]) -> UserTable:
    """From rows that are at hand. `columns` gives each one's position and heading."""
    texts = {name: _JOIN.join(cells[at] for _, cells in rows) for name, (at, _) in columns.items()}
    headings = {name: heading for name, (_, heading) in columns.items()}
    numbers = np.array([number for number, _ in rows])
    return UserTable(
        sheet.name, numbers, headings, dict.fromkeys(columns, ""), [], texts, sheet.separator, sheet.decimal
    )


def _room(sheet: Sheet, header: Row, below: list[Row]) -> int:
    """How many cells a row may fill: also those under empty headings, unless they may be cut-off decimals."""
    number, headings = header
    written = next((cells for row, cells in islice(sheet.rows(), HEAD_ROWS) if row == number), [])
    has_points = any(re.fullmatch(r"-?\d*\.\d+", cell) for _, cells in below for cell in cells)
    has_words = not any(cell.isdecimal() for _, cells in below for cell in cells[len(headings) :])
    return max(len(headings), len(written) if sheet.separator != "," or has_points or has_words else 0)


def _check_widths(name: str, widths: NDArray[np.int64], numbers: NDArray[np.int64], width: int) -> None:
    """Refuse rows whose cells may have slid under the wrong heading. Overfull rows have negative widths."""
    usual = min(width, int(np.median(np.abs(widths))))
    for index in np.flatnonzero((widths < usual) & (widths != 1))[:1]:
        remedy = "Add the missing cells, empty if need be, or remove the row if the file was cut short."
        if widths[index] < 0:
            remedy = "Name every column. With decimal commas, separate the cells by semicolons."
        raise InputError(
            f"{name}, row {numbers[index]} has {abs(widths[index])} cells under a header of {width}. "
            f"{remedy}",
            file=name,
        )


def _is_dated(cell: str) -> bool:
    return re.search(r"\d:\d\d", cell) is not None


def _is_words(cells: list[str]) -> bool:
    """Whether a row holds no number and no time, as a footer or a repeated header does."""
    written = [cell for cell in cells if cell.strip()]
    if len(written) == 1 and re.match(r"[^\W\d]{4}", written[0]) and not kind_of_cell(written[0]):
        return True  # a title, also one with a date in it
    return (
        not _is_dated(written[0])
        and all(to_number(cell) is None for cell in written)
        and not (len(written) > 1 and is_error(written[0]))
    )


def is_remark(cells: list[str]) -> bool:
    """Whether a row is a comment, a ruled line, or a total or mean of the others."""
    first = next((cell.strip() for cell in cells if cell.strip()), "")
    if first.isupper() and is_error(first):
        return False
    pattern = r"#(?!N/A|NV).*|//.*|sep=.?|[-=_]{4,}|(grand )?(totals?|sum|summe|mean|average|min|max)\b[^\d]*"
    return re.fullmatch(pattern, first[:200], re.IGNORECASE) is not None
