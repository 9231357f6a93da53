"""Readings that are not one to a row, laid out as if they were: JSON, NEM12, and wide tables."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from plantsim.base.errors import InputError, Place
from plantsim.base.text import printable
from plantsim.tables.cells import MAX_COLUMNS, Row, Sheet, is_value, trimmed
from plantsim.tables.channels import holds_units
from plantsim.tables.green_button import from_green_button
from plantsim.tables.measures import known_in
from plantsim.tables.notes import Log
from plantsim.tables.numbers import to_number
from plantsim.tables.stamps import PERIODS, date_readings, kind_of_cell
from plantsim.tables.table import is_remark
from plantsim.tables.times import time_role

Fields = dict[str, str]
_TOP_ROWS, _LEAST_ACROSS = 20, 5  # Lines above a header may hold a few dates too.
_NEM12_FLOWS = {"E": "import", "B": "export", "Q": "reactive", "K": "reactive"}


def one_to_a_row(sheet: Sheet, log: Log) -> Sheet:
    """Any other sheet is returned as it is."""
    start = sheet.text[:200].lstrip()
    if start.startswith("<"):
        return from_green_button(sheet)
    if is_json(sheet):
        return from_json(sheet)
    if any(cells[:1] == ["200"] and len(cells) > 8 for _, cells in sheet.head[:2]) and any(
        cells[:1] == ["300"] for _, cells in sheet.head[1:3]
    ):
        return replace(sheet, rows=lambda: _nem12_rows(sheet), text="", decimal=".")
    return _from_columns(sheet, log) or _from_days(sheet, log) or _from_months(sheet) or sheet


def is_json(sheet: Sheet) -> bool:
    return re.match(r'\s*(\{\s*("|\}|$)|\[\s*[\[{])', sheet.text[:200]) is not None


def from_json(sheet: Sheet) -> Sheet:
    """Every stamped value in it, wherever the lists stand.

    A unit or a name beside a list goes with its rows.
    """
    try:
        try:
            content = json.loads(sheet.text, parse_float=str, parse_int=str)
        except json.JSONDecodeError:  # Some loggers write an object a line.
            content = [json.loads(line, parse_float=str) for line in sheet.text.split("\n") if line.strip()]
        records = list(_records(content, {}, "value"))
    except (ValueError, RecursionError):
        raise InputError(
            f"{sheet.name} is JSON that is damaged or cut short.", "Download it again.", file=sheet.name
        ) from None
    headings = list(dict.fromkeys(name for record in records for name in record))
    if not records or len(headings) > MAX_COLUMNS / 10:
        raise InputError(
            f'{sheet.name} is JSON, but holds no list of stamped values such as {{"time": "2025-06-02", '
            '"value": 1.5}.',
            f"Download it as CSV. It begins: {printable(sheet.text, 120)}",
            file=sheet.name,
        )

    def rows() -> Iterator[Row]:
        yield 0, headings
        yield from (
            (number, [each.get(name, "") for name in headings]) for number, each in enumerate(records, 1)
        )

    return Sheet(sheet.name, rows, decimal=".")


def _text(value: Any) -> str:
    return "" if value is None else str(value).replace("\0", "")


def _is_stamp(value: Any) -> bool:
    text = _text(value) if not isinstance(value, list | dict) else ""
    is_number = re.fullmatch(r"[12]\d{9}(\d{3})?(\.\d+)?|20\d\d[01]\d[0-3]\d(\d{4}|\d{6})?", text)
    return bool(is_number) or kind_of_cell(text) in ("stamp", "date")


def _flat(record: dict[str, Any], prefix: str = "") -> Fields:
    found: Fields = {}
    for name, value in record.items():
        if isinstance(value, dict):
            found |= _flat(value, f"{prefix}{name} ")
        elif not isinstance(value, list):
            found[_text(prefix + name)] = _text(value)
    return found


def _records(node: Any, labels: Fields, key: str) -> Iterator[Fields]:
    if isinstance(node, dict):
        own = {name: _text(value) for name, value in node.items() if not isinstance(value, list | dict)}
        lists = {name: value for name, value in node.items() if isinstance(value, list) and value}
        if own and all(map(_is_stamp, list(own)[:3])):  # {"2025-06-02": 21.0, …}
            yield from (labels | {"time": stamp, key: value} for stamp, value in own.items())
        elif any(_is_stamp(values[0]) for values in lists.values()):  # {"time": […], "kwh": […]}
            length = max(map(len, lists.values()))
            whole = {name: values for name, values in lists.items() if len(values) == length}
            labels = labels | _labels(own)
            yield from (
                labels | _flat(dict(zip(whole, row, strict=True)))
                for row in zip(*whole.values(), strict=True)
            )
        else:
            # {"type": {"unit": "W"}, …}
            for value in (each for each in node.values() if isinstance(each, dict)):
                if not any(isinstance(each, list | dict) for each in value.values()):
                    labels = labels | {
                        name: text for name, text in _labels(_flat(value)).items() if "unit" in name.lower()
                    }
            for name, value in node.items():
                yield from _records(value, labels | _labels(own), _text(name))
    elif isinstance(node, list) and node:
        first = node[0]
        if isinstance(first, list) and any(map(_is_stamp, first)):  # [[stamp, value], …]
            names = [
                key if len(first) == 2 and not _is_stamp(cell) else f"column {at + 1}"
                for at, cell in enumerate(first)
            ]
            rows = (row for row in node if isinstance(row, list))
            yield from (labels | _flat(dict(zip(names, row, strict=False))) for row in rows)
        elif (
            isinstance(first, dict) and any(map(_is_stamp, _flat(first).values())) and not _holds_rows(first)
        ):
            yield from (_flat(each) | labels for each in node if isinstance(each, dict))
        else:
            for each in node:
                yield from _records(each, labels, key)


def _holds_rows(record: dict[str, Any]) -> bool:
    return any(isinstance(value, list) and next(_records(value, {}, ""), None) for value in record.values())


def _labels(own: Fields) -> Fields:
    return {
        name: text
        for name, text in own.items()
        if re.fullmatch(r"(?i)(\w*_)?units?|uom|type|name|label", name)
    }


def _nem12_rows(sheet: Sheet) -> Iterator[Row]:
    """AEMO's Meter Data File Format: a record 200 names a register, and each 300 after it holds a day."""
    yield 0, ["Date", "Start", "Register", "Value", "Unit"]
    register, unit, minutes = "", "", 0
    day: list[Row] = []
    for number, written in sheet.rows():
        cells = [cell.strip() for cell in written]
        if (
            cells[0] == "400"
            and len(cells) > 3
            and cells[3].startswith("N")
            and (cells[1] + cells[2]).isdecimal()
        ):
            for _, row in day[int(cells[1][:4] or 1) - 1 : int(cells[2][:4] or 0)]:
                row[3] = ""  # "null": these periods were not read
        elif cells[0] == "200":
            if len(cells) < 9 or cells[8] not in ("1", "5", "10", "15", "30", "60"):
                raise InputError(
                    "this NEM12 record has no interval length.",
                    "Download it again.",
                    at=Place(sheet.name, number),
                )
            register = f"{cells[1]} {cells[4]} {_NEM12_FLOWS.get(cells[4][:1].upper(), '')}".strip()
            unit, minutes = cells[7], int(cells[8])
        elif cells[0] == "300":
            count = 1440 // minutes if minutes else len(cells)
            if len(cells) < count + 2 or is_value("".join(cells[count + 2 : count + 3])):
                raise InputError(
                    "this NEM12 record does not hold one day of the periods that its record 200 states.",
                    "Download it again.",
                    at=Place(sheet.name, number),
                )
            yield from day
            is_null = "".join(cells[count + 2 : count + 3]).startswith("N")
            day = [
                (number, [cells[1], _of_day(at * minutes), register, "" if is_null else value, unit])
                for at, value in enumerate(cells[2 : count + 2])
            ]
    yield from day


def _of_day(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _is_date(cell: str) -> bool:
    return kind_of_cell(cell) in ("date", "stamp") or bool(
        re.fullmatch(r"\d{8}", cell) and date_readings(cell)
    )


def _warn_of_no_unit(stated: Sequence[str], holder: str, log: Log) -> None:
    if not any(map(known_in, stated)):
        log.warn(
            f"The table has a day in each {holder}, and states no unit. Its values are taken as the amount "
            f"in each period, in kWh or L. {log.option('column', 'value:UNIT')} overrides this."
        )


def _from_columns(sheet: Sheet, log: Log) -> Sheet | None:
    """The dates stand across the top. Each row below is a period of the day, or one thing that is metered."""
    for place, (top, cells) in enumerate(sheet.head[:_TOP_ROWS]):  # noqa: B007
        dates = {at: cell for at, cell in enumerate(cells) if _is_date(cell)}
        if len(set(dates.values())) >= _LEAST_ACROSS and max(dates) - min(dates) == len(dates) - 1:
            break
    else:
        return None
    above, first = sheet.head[:place], min(dates)
    below = [
        (number, own)
        for number, written in islice(sheet.rows(), place + 1, place + MAX_COLUMNS)
        if any(map(is_value, (own := trimmed(written))[first:])) and not is_remark(own)
    ]
    if not below or any(_is_date(cell) for _, own in below[:3] for cell in own):
        return None

    def cell_of(own: list[str], at: int) -> str:
        return own[at] if at < len(own) else ""

    periods = (_times_of([own[at] for _, own in below]) for at in range(first))
    if times := next(filter(None, periods), None):
        _warn_of_no_unit([*(cell for _, own in above for cell in own), *cells], "column", log)
        unit = next((found.text for cell in cells if (found := known_in(cell))), "")
        rows = [(top, ["date", "time", f"value ({unit})" if unit else "value"])]
        rows += [
            (below[row][0], [_without_midnight(date), time, cell_of(below[row][1], at)])
            for at, date in dates.items()
            for row, time in times.items()
        ]
        return replace(sheet, rows=lambda: iter([*above, *rows]), text="", are_amounts=True)
    units = [at for at in range(first) if holds_units(cells[at], [own[at] for _, own in below])]
    names = [
        " ".join(f"({cell})" if at in units else cell for at, cell in enumerate(own[:first]) if cell)
        for _, own in below
    ]
    rows = [(top, ["time", *(name or "value" for name in names)])]
    rows += [(below[0][0], [date, *(cell_of(own, at) for _, own in below)]) for at, date in dates.items()]
    return replace(sheet, rows=lambda: iter([*above, *rows]), text="")


def _without_midnight(date: str) -> str:
    return re.sub(r"[ T]00:00(:00)?$", "", date)


def _from_days(sheet: Sheet, log: Log) -> Sheet | None:
    """A date, and then the day's values under their times or numbers, or under no header."""
    wide = [row for row in sheet.head if len(row[1]) > 24]
    days = [row for row in wide if any(map(_is_date, row[1][:8]))]
    if not days:
        return None
    first, cells = days[0]
    date = next(at for at, cell in enumerate(cells) if _is_date(cell))
    header = next((row for row in wide[::-1] if row[0] < first), None)
    if header:
        headings, times = header[1], _times_of(header[1])
    else:
        count = sum(to_number(cell) is not None for cell in cells[date + 1 :])
        is_daily = len({row[1][date][:10] for row in days}) == len(days) and count in PERIODS
        headings, times = [], {date + 1 + at: _of_day(at * 1440 // count) for at in range(count * is_daily)}
    if not times or date in times:
        return None
    above = [row for row in sheet.head if row[0] < (header or days[0])[0]]
    labels = [
        at
        for at in range(min(times))
        if at != date and not re.search("(?i)total|sum", "".join(headings[at : at + 1]))
    ]
    stated = [*(cell for _, cells in above for cell in cells), *headings, *cells[: min(times)]]
    unit = next((found.text for cell in headings[min(times) :] if (found := known_in(cell))), "")
    _warn_of_no_unit(stated, "row", log)
    names = [headings[at] if at < len(headings) and headings[at] else f"label {at + 1}" for at in labels]

    def rows() -> Iterator[Row]:
        yield from above
        yield first - 1, ["date", "time", f"value ({unit})" if unit else "value", *names]
        for number, cells in sheet.rows():
            cells = trimmed(cells)
            if number >= first and not is_remark(cells) and cells != headings and len(cells) > date:
                kept = [
                    f"{names[k]} {cells[at]}" if is_value(cells[at]) else cells[at]
                    for k, at in enumerate(labels)
                    if at < len(cells)
                ]
                day = _without_midnight(cells[date])
                yield from (
                    (number, [day, time, cells[at], *kept]) for at, time in times.items() if at < len(cells)
                )

    return replace(sheet, rows=rows, text="", are_amounts=True)


def _from_months(sheet: Sheet) -> Sheet | None:
    """Rows such as "2023-01" or "Jan 2023" begin on the first of their month."""
    roles = ([time_role(cell) for cell in cells] for _, cells in sheet.head[:10])
    has_columns = any(each[:2] == ["year", "month"] and not any(each[2:]) for each in roles)

    def dated(cells: list[str]) -> list[str]:
        first = cells[0].strip()
        if has_columns and time_role(first) == "year":
            return ["date", "", *cells[2:]]
        if has_columns and re.fullmatch(r"(19|20)\d\d", first) and len(cells) > 2:
            return [f"{first}-{cells[1].strip()}-01", "", *cells[2:]]
        if found := re.fullmatch(r"((?:19|20)\d\d)[-/](\d\d?)|(\d\d?)[-/]((?:19|20)\d\d)", first):
            return [f"{found[1] or found[4]}-{found[2] or found[3]}-01", *cells[1:]]
        is_named = re.fullmatch(r"[^\W\d]{3,9}\.?[ -](?:19|20)\d\d", first) and date_readings(
            f"1 {first.lower()}"
        )
        return [f"1 {first}", *cells[1:]] if is_named else cells

    if sum(dated(cells) != cells for _, cells in sheet.head if cells) < max(2, len(sheet.head) / 2):
        return None
    return replace(sheet, rows=lambda: ((number, dated(cells)) for number, cells in sheet.rows()))


def _times_of(headings: Sequence[str]) -> dict[int, str]:
    """The time or the number of each period of the day that the headings name, by position."""
    clocks = {}
    for at, cell in enumerate(headings):
        if kind_of_cell(cell) == "time":
            clocks[at] = cell
        elif inside := re.search(
            r"(?i)\d\d?:\d\d(?: ?[ap]m)?(?: ?- ?\d\d?:\d\d(?: ?[ap]m)?)?|\d\d? ?[ap]m", cell
        ):
            clocks[at] = inside[0]
    if len(clocks) >= 24:
        return clocks
    pattern = r"(?i)(?:h|he|hr|hour|hora|ora|uur|stunde|hh|p|period|interval)?[ _]?(\d{1,3})h?"
    numbers = {
        at: int(found[1]) for at, cell in enumerate(headings) if (found := re.fullmatch(pattern, cell))
    }
    least = min(numbers.values(), default=2)
    is_day = any(len(numbers) in (count, count + count // 24) for count in PERIODS)
    if not is_day or least > 1 or list(numbers.values()) != list(range(least, least + len(numbers))):
        return {}
    return {at: str(number - least + 1) for at, number in numbers.items()}
