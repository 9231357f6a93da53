"""A CSV file or a workbook as numbered rows of text cells."""

import csv
import datetime
import io
import os
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any

from plantsim.base.errors import InputError, Place
from plantsim.base.text import LIMIT_BYTES, decode, printable, read_bytes
from plantsim.tables.archive import ZIP, too_large, unpacked

MAX_ROWS = 20_000_000
MAX_COLUMNS = 2_000
HEAD_ROWS = 200  # a header is sought this far down

Row = tuple[int, list[str]]  # the row's number in the file, from 1, and its cells

_VALUE = re.compile(r"\s*[-+−]?[.,]?\d[\d\s.,:/TZ'’+-]*(?:[eE][-+]?\d+\s*)?")


@dataclass
class Sheet:
    """One grid of cells. `rows()` starts again from the top each time, and leaves out blank rows."""

    name: str
    rows: Callable[[], Iterator[Row]]
    separator: str = ""  # none in a workbook or a single column
    text: str = ""  # none in a workbook
    decimal: str = ""  # the decimal mark, where the format or the user fixes it
    are_amounts: bool = False  # whether its layout shows that values with no unit are no rates

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, trimmed, without their empty cells at the end."""
        return [(number, trimmed(cells)) for number, cells in islice(self.rows(), HEAD_ROWS)]


def open_sheets(path: str | os.PathLike[str], limit_bytes: int = LIMIT_BYTES) -> list[Sheet]:
    """The one sheet of a text file, or those of an xlsx workbook. The content decides, not the name."""
    return sheets_in(printable(Path(path).name, 200), read_bytes(path, limit_bytes), limit_bytes)


def sheets_in(name: str, content: bytes, limit_bytes: int = LIMIT_BYTES) -> list[Sheet]:
    """Likewise, from a file that has been read, and may be an archive of one table."""
    files = unpacked(content, name, limit_bytes)
    if len(files) > 1:
        raise InputError(
            f"There are several tables: {files[0][0]}, {files[1][0]}.", "Unpack it, and name one."
        )
    return sheets_of(*files[0], limit_bytes)


def files_in(path: str | os.PathLike[str]) -> list[tuple[str, bytes]]:
    """The name and content of a file, or of each table in it if it is a zip or gzip archive."""
    return unpacked(read_bytes(path), printable(Path(path).name, 200), LIMIT_BYTES)


def sheets_of(name: str, content: bytes, limit_bytes: int = LIMIT_BYTES) -> list[Sheet]:
    if content.startswith(ZIP):
        return _workbook(content, name, limit_bytes)
    text = decode(content, name)
    if text.count("\n") > MAX_ROWS + HEAD_ROWS:
        raise too_many_rows(name)
    separator = _separator(text)
    return [Sheet(name, partial(text_rows, text, separator, name), separator, text)]


def sheet_of_frame(frame: Any, name: str, **options: Any) -> Sheet:
    """A DataFrame as the CSV file that it would make, with its rows of data counted from 1."""
    text = frame.to_csv(lineterminator="\n", **options).replace("\0", "")
    return Sheet(name, lambda: ((number - 1, cells) for number, cells in text_rows(text, ",", name)), ",")


def too_many_rows(name: str) -> InputError:
    return InputError(
        f"{name} has more than the limit of {MAX_ROWS:,} rows.", "Use a part, or a longer step.", file=name
    )


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time, rather than a word."""
    return len(cell) < 60 and _VALUE.fullmatch(cell) is not None


def trimmed(cells: list[str]) -> list[str]:
    cells = [unicodedata.normalize("NFKC", cell).strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def text_rows(text: str, separator: str, name: str) -> Iterator[Row]:
    lines = _lines(text)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if len(cells) > MAX_COLUMNS and len(cells := trimmed(cells)) > MAX_COLUMNS:
                raise InputError(f"more than the limit of {MAX_COLUMNS:,} columns.", at=Place(name, number))
            if cells and (cells[0].strip() or "".join(cells).strip()):
                if reader.line_num - number > 20:
                    raise csv.Error
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            "a quotation mark is not closed, or a cell is far too long.",
            "Mend that row.",
            at=Place(name, number),
        ) from None


def _lines(text: str) -> Iterator[str]:
    """The lines, split a block at a time so that a large file is not held twice."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + (1 << 16))
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def _separator(text: str) -> str:
    """The mark that cuts the first lines into the most values."""
    if declared := re.match(r'"?sep=([^\w\n"])', text, re.IGNORECASE):
        return declared[1]
    lines = [line[:4000] for line in islice(filter(str.strip, _lines(text[:400_000])), 120)]
    lines = [line for line in lines if re.search(r"\d", line)][-30:]

    def cut(mark: str) -> list[list[str]]:
        return [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in lines]

    def values(mark: str) -> int:
        return sum(is_value(cell) for cells in cut(mark) if len(cells) > 1 for cell in cells)

    def cuts_alike(mark: str) -> bool:
        rows = cut(mark)[-len(lines) // 2 :]
        return len({*map(len, rows)}) == 1 and all(
            sum(cell[:1].isdigit() for cell in cells) > 1 for cells in rows
        )

    if mark := next(filter(cuts_alike, "\t;|"), ""):  # These are no part of a number, as a comma may be.
        return mark
    counts = {mark: values(mark) for mark in "\t;|,"}
    best = max(counts, key=counts.__getitem__)
    if counts[best] or cuts_alike(best := ","):
        return best
    spaced = sum(sum(map(is_value, line.split())) > 1 for line in lines)
    if spaced > len(lines) / 2:
        return " "
    return max("\t;,", key=text[:4000].count) if re.search("[\t;,]", text[:4000]) else ""


def _workbook(content: bytes, name: str, limit_bytes: int) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size <= limit_bytes:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles, which are not read
                book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            pages = sorted(book.worksheets, key=lambda page: page.sheet_state != "visible")
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise _not_a_workbook(name) from error
    if size > limit_bytes:
        raise too_large(name, limit_bytes)
    if not pages:
        raise _not_a_workbook(name)
    names = [f"{name} (sheet {printable(page.title)})" if len(pages) > 1 else name for page in pages]
    return [_sheet(page, title) for page, title in zip(pages, names, strict=True)]


def _sheet(page: Any, name: str) -> Sheet:
    sheet = Sheet(name, partial(_sheet_rows, page, name))
    if sheet.head and all(len(cells) == 1 for _, cells in sheet.head):
        # A CSV file that a spreadsheet opened without splitting it has each line in one cell.
        separator = _separator("\n".join(cells[0].replace("\r", " ") for _, cells in sheet.head))
        if separator.strip(" ") and any(cells[0].count(separator) > 1 for _, cells in sheet.head):

            def split() -> Iterator[Row]:
                return ((number, cells[0].split(separator)) for number, cells in sheet.rows())

            return Sheet(name, split, separator)
    return sheet


def _sheet_rows(page: Any, name: str) -> Iterator[Row]:
    try:
        page.reset_dimensions()  # some programs record a wrong size
        for number, values in enumerate(page.iter_rows(values_only=True), start=1):
            if number > MAX_ROWS:
                break
            if cells := trimmed([_cell_text(value) for value in values[:MAX_COLUMNS]]):
                yield number, cells
    except Exception as error:
        raise _not_a_workbook(name) from error


def _not_a_workbook(name: str) -> InputError:
    return InputError(
        f"{name} is not an xlsx workbook, or is damaged.",
        "Unpack it if it is a zip archive, or save it as CSV.",
        file=name,
    )


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." else text  # 1.2340 cannot be taken for a thousand
    if isinstance(value, datetime.datetime) and value.year <= 1900:  # 24:00 is kept as day 1
        value = value - datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value).replace("\0", "")
