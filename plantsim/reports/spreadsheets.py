"""Tables as CSV and as a workbook. Users' text never becomes a formula."""

import io
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from plantsim.base.text import plain
from plantsim.reports.blocks import Worksheet
from plantsim.reports.wording import decimals_for

SHEET_ROWS = 1_000_000  # Excel holds 1,048,576; a longer table goes on in another sheet.
CELL_LETTERS = 32_767
_CHUNK = 20_000


def to_csv(frame: pd.DataFrame) -> str:
    """One header row, and `time` first where the table has it."""
    if not isinstance(frame.index, pd.DatetimeIndex):
        return _general_csv(frame)
    if not all(dtype == np.float64 for dtype in frame.dtypes) or frame.isna().to_numpy().any():
        return _general_csv(frame.set_axis(_stamps(frame.index)).rename_axis("time").reset_index())
    # Long tables are all numbers, and this is several times quicker than pandas.
    line = "%s" + ",%.12g" * frame.shape[1] + "\n"
    parts = [_general_csv(pd.DataFrame(columns=["time", *frame]))]
    for at in range(0, len(frame), _CHUNK):
        part = frame.iloc[at : at + _CHUNK]
        rows = zip(_stamps(part.index), *(part.to_numpy().T + 0.0).tolist(), strict=True)
        parts.append("".join(line % row for row in rows))
    return "".join(parts)


def _stamps(index: pd.DatetimeIndex) -> list[str]:
    """ISO 8601. Tables are in standard time, so one offset holds throughout."""
    offset = index[0].isoformat(timespec="seconds")[19:]
    return [
        stamp + offset for stamp in np.datetime_as_string(index.tz_localize(None).to_numpy(), "s").tolist()
    ]


def _general_csv(frame: pd.DataFrame) -> str:
    texts = {name: column.map(_quoted) for name, column in frame.items() if column.dtype.kind not in "fiub"}
    return str(frame.assign(**texts).rename(columns=_quoted).to_csv(index=False, lineterminator="\n"))


def _quoted(value: Any) -> Any:
    """An apostrophe before text that a spreadsheet would take for a formula."""
    value = _flat(value)
    return (
        "'" + value if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
    )


def _flat(value: Any) -> Any:
    if isinstance(value, list | tuple):
        value = " | ".join(map(str, value))
    return plain(value) if isinstance(value, str) else value


def to_xlsx(sheets: Sequence[Worksheet]) -> bytes:
    """A sheet a table, under three frozen rows: label, unit and result name."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator = "plantsim"
    for sheet in sheets:
        for part, at in enumerate(range(0, max(len(sheet.frame), 1), SHEET_ROWS), 1):
            name = sheet.name if part == 1 else f"{sheet.name} {part}"
            _fill(book.create_sheet(name[:31]), sheet._replace(frame=sheet.frame.iloc[at : at + SHEET_ROWS]))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(page: Any, sheet: Worksheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    frame, glossary = sheet.frame, sheet.glossary
    units = [glossary.stored_unit(name) for name in frame]
    formats = [_number_format(column) for _, column in frame.items()]
    if isinstance(frame.index, pd.DatetimeIndex):  # Excel's dates have no offset, so it is given as the unit.
        offset = frame.index[0].isoformat(timespec="seconds")[19:]
        units.insert(0, f"UTC{offset}" if offset else "local time")
        formats.insert(0, "yyyy-mm-dd" if frame.index.is_normalized else "yyyy-mm-dd hh:mm")
        frame = frame.tz_localize(None).rename_axis("time").reset_index()
    for at, (name, column) in enumerate(frame.items(), 1):
        longest = 0 if column.dtype.kind in "fiubM" else max((len(str(item)) for item in column), default=0)
        width = max(17 if column.dtype.kind == "M" else 13, len(name) + 1, min(longest + 2, 60))
        page.column_dimensions[get_column_letter(at)].width = width
    page.freeze_panes = "B4"
    headings = ([glossary.label(name) for name in frame], units, list(frame))
    for row, font in zip(headings, (Font(bold=True), Font(), Font(color="5B6672", size=9)), strict=True):
        cells = [WriteOnlyCell(page) for _ in row]
        for cell in cells:
            cell.font, cell.fill = font, PatternFill("solid", fgColor="E8EEF4")
            cell.alignment = Alignment(wrap_text=True, vertical="top")
        page.append(_filled(cells, row))
    # Each row is written as it is appended, so one styled cell serves a whole column.
    cells = [WriteOnlyCell(page) for _ in formats]
    for cell, number_format in zip(cells, formats, strict=True):
        cell.number_format = number_format
    for values in frame.itertuples(index=False, name=None):
        page.append(_filled(cells, values))


def _filled(cells: Sequence[Any], values: Sequence[Any]) -> Iterator[Any]:
    for cell, value in zip(cells, values, strict=True):
        if isinstance(value, str | list | tuple):
            cell.value = _flat(value)[:CELL_LETTERS]
            cell.data_type = "s"
        else:
            cell.value = None if isinstance(value, float) and not math.isfinite(value) else value
        yield cell


def _number_format(column: pd.Series) -> str:
    if column.dtype.kind != "f":
        return "General"
    sizes = column.abs()
    if sizes.max() > 1e4 * sizes[sizes > 0].median():  # No one format suits the whole column.
        return "General"
    decimals = decimals_for([sizes.max() * (1 + 1e-12)], digits=5)
    return "0.00E+00" if decimals is None else "#,##0" + ("." + "0" * decimals if decimals else "")
