"""Dates and times as people and programs write them."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import Array, Whole
from plantsim.tables.notes import Log
from plantsim.tables.numbers import to_number

Where = Callable[[int], str]

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
TYPICAL_YEAR, TYPICAL_LEAP_YEAR = 1990, 1992
FIRST_YEAR, LAST_YEAR = 1800, 2200
DAY, HOUR = 86400, 3600
SUNDAY = 3  # what is left of a day's number since 1970, over whole weeks
MARKS = {"start": 0.5, "middle": 0.0, "end": -0.5}  # steps from a stamp to the middle of its interval

_SPREADSHEET_EPOCH = 25569  # a spreadsheet's number for 1 January 1970
MONTHS = (  # how the names begin in English, German, French, Spanish, Italian, Portuguese and Dutch
    "jan|ene|gen", "fe[bv]", "mar|mrz|maa|mrt", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu", "jul|juil|lug",
    "aug|aou|ago", "se[pt]", "o[cktu]t", "nov", "d[ei][cz]",
)  # fmt: skip
_FILLERS = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|de|at|t")
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "est": -5, "edt": -4}
_ZONES |= {"cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_ZONES |= {"mez": 1, "mesz": 2, "wet": 0, "west": 1, "bst": 1, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}
_TIME = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d?)(?::(?P<second>\d\d?(?:[.,]\d+)?))?|(?=\s?[ap]\.?\s?m\b))(?!\d)"
    r"\s*(?:(?P<half>[ap])\.?\s?m\b\.?|uhr\b|h\b|dst\b)?"
    rf"\s*(?P<zone>(?:{'|'.join(_ZONES)})\b)?"
    r"\s*(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?![\d/.-]))?"
)
_OF_DAY = r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?"
_SPANS = [  # two times of one date, an ISO 8601 interval, and two whole stamps or dates
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(.*{_OF_DAY})\s*(?:-|–|to|bis|a|à)\s*({_OF_DAY})\s*",
        r"(.*:\d\d[^/]*)/(\d{4}-\d\d-\d\d[t ].*)",
        r"(?:from )?(.*\d[-/.]\d+[-/.]\d.*?)\s+(?:-|–|to|bis|tot|au?|à)\s+(.*\d[-/.]\d+[-/.]\d.*)",
    )
]
_DOTTED_HALF = re.compile(r"(?<![\d.])(\d\d?)\.(\d\d)(?:\.(\d\d)(?:\.\d{3,9})?)?(?= ?[ap]\.?m\b)")
# JavaScript names the zone after its offset, and SAS joins the time to the year with a colon.
_SPARE = re.compile(r"(?<=[-+]\d{4}) \([^\d)]*\)?$|(?<=[a-z/]\d{4}):(?=\d\d:\d\d)")
PERIODS = (24, 48, 96, 144, 288)  # in a day
_COMPACT = re.compile(r"((?:18|19|20|21)\d{6})[t:_ ]?(\d\d)(\d\d)?(\d\d)?(z|[-+]\d\d:?\d\d)?")
_DOTTED_TIME = re.compile(r"(?<=[ t])(\d\d?)(?:\.(\d\d)(?:\.(\d\d))?)?$")


@dataclass
class StampClock:
    """Time stamps as they are written."""

    seconds: Whole  # since 1970, on the file's own clock
    offsets: Whole | None = None  # s ahead of UTC, where each stamp says
    marks: str | None = None  # the "start", "middle" or "end" of the interval, where the numbering shows it
    has_year: bool = True


def clock_from_text(
    dates: Sequence[str], times: Sequence[str] | None, where: Where, order: str | None, hint: str, log: Log
) -> StampClock:
    """Read stamps from one column, or from a column of dates and one of times.

    `order` is the user's order of day and month; `hint` is the header's, which may be out of date.
    """
    given, ends = starts_and_ends(dates if times is None else times)
    if times is not None and not ends and (periods := _from_periods(dates, given, where, order, hint, log)):
        return periods
    dates, times = (
        (given, None) if times is None else (_filled_down(dates, log), _as_hours_and_minutes(given))
    )
    is_unix = times is None and _are_unix(dates)
    day_codes: dict[str, int] = {}
    known_times: dict[str, tuple[int, int | None]] = {}
    codes, seconds, offsets = [], [], []
    for index, cell in enumerate(dates):
        date, time = _split(cell, is_unix)
        time = time if times is None else times[index]
        if time not in known_times:
            parsed = _time(time) if time or times is None else None
            if parsed is None:
                raise _unreadable(where(index), cell if times is None else times[index], "time of day")
            known_times[time] = parsed
        second, offset = known_times[time]
        codes.append(day_codes.setdefault(date, len(day_codes)))
        seconds.append(second)
        offsets.append(offset)
    rows = np.array(codes)
    first_rows = np.unique(rows, return_index=True)[1]
    days, has_year = _days(
        list(day_codes), lambda code: where(first_rows[code]), order, hint, log, len(day_codes) == len(rows)
    )
    of_day, marks = _renumbered(days[rows], np.array(seconds), log)
    marks = "start" if ends else marks
    if None in offsets and any(offset is not None for offset in offsets):
        raise InputError(
            "this stamp has no UTC offset, while others do.",
            "Write all alike.",
            at=where(offsets.index(None)),
        )
    return StampClock(
        days[rows] * DAY + of_day, None if None in offsets else np.array(offsets), marks, has_year
    )


def clock_from_parts(parts: Mapping[str, Array], where: Where, log: Log) -> StampClock:
    """Read stamps from columns year (optional), month and day (or day_of_year), hour, minute and second."""
    limits = {"year": (0, LAST_YEAR), "month": (1, 12), "day": (1, 31), "day_of_year": (1, 366)}
    limits |= {"hour": (0, 24), "minute": (0, 60), "second": (0, 60)}
    for name, values in parts.items():
        low, high = limits[name]
        good = (values >= low) & (values <= high)
        if name == "year":
            good &= (values < 100) | (values >= FIRST_YEAR)
        if name not in ("hour", "minute", "second"):
            good &= values == np.round(values)
        for index in np.flatnonzero(~good)[:1]:
            value = "missing" if np.isnan(values[index]) else f"{values[index]:g}"
            raise InputError(f"the {name} is {value}, which cannot be.", "Correct that row.", at=where(index))
    whole = {name: values.astype(np.int64) for name, values in parts.items()}
    if "month" in parts and "day" in parts:
        month, day = whole["month"], whole["day"]
        year = _full_year(whole["year"]) if "year" in parts else _assumed_years(month, day)
        days = day_numbers(year, month, day)
        for index in np.flatnonzero(days >= day_numbers(year, month + 1, np.ones_like(day)))[:1]:
            raise _unreadable(where(index), f"{year[index]}-{month[index]:02}-{day[index]:02}", "date")
    else:
        day = whole["day_of_year"]
        assumed = TYPICAL_LEAP_YEAR if day.max() == 366 else TYPICAL_YEAR
        year = _full_year(whole["year"]) if "year" in parts else np.full_like(day, assumed)
        days = day_numbers(year, np.ones_like(day), day)
    hour = parts["hour"]
    minute = parts["minute"] if "minute" in parts else _implied_minutes(days * 25 + hour, log)
    if (minute == 60).any() and minute.min() > 0 and hour.min() >= 1 and hour.max() == 24:
        of_day, marks = np.round((hour - 1) * HOUR + minute * 60).astype(np.int64), "end"
        log.note("Hours are numbered 1 to 24, and minute 60 ends each.")
        return StampClock(days * DAY + of_day, None, marks, "year" in parts)
    of_day = np.round(hour * HOUR + minute * 60 + parts.get("second", 0)).astype(np.int64)
    of_day, found = _renumbered(days, of_day, log)
    return StampClock(
        days * DAY + of_day, None, found or ("end" if (minute == 60).any() else None), "year" in parts
    )


def distinct(*times: Whole) -> Whole:
    """All of them in order, each once. numpy's own way hashes them, which is far slower for a million
    stamps."""
    ordered = np.sort(np.concatenate(times), kind="stable")
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) > 0]


def day_numbers(year: Whole, month: Whole, day: Whole) -> Whole:
    """Days since 1970."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    return months.astype("datetime64[D]").astype(np.int64) + day - 1


def calendar(seconds: Whole) -> tuple[Whole, Whole, Whole]:
    """The year, month and day of times since 1970."""
    days = (seconds // DAY).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    count = months.astype(np.int64)
    return count // 12 + 1970, count % 12 + 1, (days - months).astype(np.int64) + 1


def date_text(seconds: float) -> str:
    return str(np.datetime64(int(seconds), "s"))[:16].replace("T", " ")


def likely_marks(seconds: Whole, step: int = 0) -> str | None:
    """Stamps in order from one step after midnight to midnight end their rows. Those on a half `step` are
    middles."""
    if 0 < seconds[0] % DAY == seconds[1] - seconds[0] and seconds[-1] % DAY == 0:
        return "end"
    return "middle" if step and seconds[0] % step * 2 == step else None


def _renumbered(days: Whole, of_day: Whole, log: Log) -> tuple[Whole, str | None]:
    """Take account of days whose hours count from 1 to 24."""
    midnights = np.flatnonzero(of_day[1:] == 0) + 1
    before = midnights - 1
    if len(midnights) and ((days[before] == days[midnights]) & (of_day[before] >= 21 * HOUR)).all():
        log.note("Midnight follows the evening under the same date, so it is read as 24:00.")
        of_day = of_day.copy()
        of_day[midnights] = DAY
    if of_day.max() > DAY and of_day.min() >= HOUR:
        log.note("Hours are numbered 1 to 24, so 60 minutes were taken from each stamp.")
        return of_day - HOUR, None
    return of_day, "end" if of_day.max() == DAY and of_day.min() > 0 else None


def _implied_minutes(hours: Array, log: Log) -> Array:
    """The minutes of a table that has none: 0, unless every hour has several rows, which SAM allows."""
    starts = np.flatnonzero(np.diff(hours, prepend=np.nan))
    per_hour = len(hours) // len(starts)
    if per_hour == 1 or 60 % per_hour or not np.array_equal(starts, np.arange(0, len(hours), per_hour)):
        return np.zeros(len(hours))
    log.note(f"There is no minute column, so the {per_hour} rows of each hour are spread evenly through it.")
    return np.arange(len(hours)) % per_hour * 60 / per_hour


def starts_and_ends(cells: Sequence[str]) -> tuple[Sequence[str], list[str]]:
    """Cut spans such as 05:00-06:00 in two. An end that never changes is a UTC offset, and no span."""
    for pattern in _SPANS:
        ends = [span[2] if (span := pattern.fullmatch(cell[:80])) else "" for cell in cells[:12]]
        if all(ends[:2]) and (pattern is not _SPANS[0] or len(set(ends)) > 1 + (len(ends) > 2)):
            spans = [pattern.fullmatch(cell[:80]) for cell in cells]
            starts = [span[1] if span else cell for span, cell in zip(spans, cells, strict=True)]
            return starts, [span[2] if span else "" for span in spans]
    return cells, []


def _from_periods(
    dates: Sequence[str], numbers: Sequence[str], where: Where, order: str | None, hint: str, log: Log
) -> StampClock | None:
    """Periods that are numbered through each day, from 1. A day on which clocks change has an hour more or
    less of them. None for any other times, and for plain hours from 1 to 24."""
    found = {text: re.fullmatch(r"\s*(\d{1,3})(?::00)?\s*", text) for text in set(numbers)}
    known = {text: int(number[1]) for text, number in found.items() if number}
    if len(known) < len(found) or min(known.values()) != 1 or len(known) < 23:
        return None
    clock = clock_from_text(_filled_down(dates, log), None, where, order, hint, log)
    period, days = np.array([known[text] for text in numbers]), clock.seconds // DAY
    each_day, day = np.unique(days, return_inverse=True)
    last = np.zeros(len(each_day), np.int64)
    np.maximum.at(last, day, period)
    count = min(PERIODS, key=lambda count: abs(count - np.median(last)))
    extra = (last - count) * 24 / count
    extra[(each_day % 7 != SUNDAY) | (np.abs(extra) != 1) | ((each_day == each_day[-1]) & (extra < 0))] = 0
    if (last > count + extra.clip(0) * count / 24).any() or (count == 24 and not extra.any()):
        return None
    since = (period - 1) * (DAY // count)
    since -= (HOUR * extra[day] * (since >= HOUR * (2 + (extra[day] > 0)))).astype(np.int64)
    log.note(f"The {count} periods of each day are numbered from 1.")
    return StampClock(days * DAY + since, None, "start", clock.has_year)


def _filled_down(dates: Sequence[str], log: Log) -> Sequence[str]:
    """Repeat a date that stands only in its day's first row, as in merged cells."""
    if all(date.strip() for date in dates):
        return dates
    log.note("Rows without a date take the date above them.")
    above = ""
    return [above := date if date.strip() else above for date in dates]


def _as_hours_and_minutes(times: Sequence[str]) -> list[str]:
    """Respell a column of times that is all 930 and 1400, or all a spreadsheet's fractions of a day."""
    values = {time: to_number(time) for time in set(times)}
    numbers = {time: value for time, value in values.items() if value is not None and 0 <= value <= 2400}
    if len(numbers) == len(values):
        if max(numbers.values()) > 24 and all(value % 1 == 0 for value in numbers.values()):
            return ["{}:{}".format(*divmod(int(numbers[time]), 100)) for time in times]
        if max(numbers.values()) <= 1 and any(value % 1 for value in numbers.values()):
            return ["{}:{}".format(*divmod(round(numbers[time] * 1440), 60)) for time in times]
    return [time.strip().lower() for time in times]


def _are_unix(cells: Sequence[str]) -> bool:
    """Whether stamps of ten digits count seconds. From 2027 on, these begin as 2005070913 does."""
    sample = [cell.strip(" '") for cell in cells[:: max(1, len(cells) // 101) | 1]]
    digits = [cell for cell in sample if len(cell) == 10 and cell.isdecimal()]
    dated = sum(bool(date_readings(cell[:8])) and int(cell[8:]) <= 24 for cell in digits)
    return bool(digits) and dated <= len(digits) * 0.75


def _split(cell: str, is_unix: bool) -> tuple[str, str]:
    """A stamp's date and its time of day."""
    cell = cell[:80].strip().lower().removeprefix("'")
    if cell[4:14:3] in ("-- :", "--t:"):  # the usual spelling, cut without a search
        return cell[:10], cell[11:]
    if cell.startswith('="'):  # a formula that keeps it as text
        cell = cell[1:].strip('"')
    cell = _SPARE.sub(" ", cell).strip()
    if cell.endswith(("m", "m.")):
        cell = _with_colons(cell)
    if not is_unix and (compact := _COMPACT.fullmatch(cell)):
        date, hour, minute, second, zone = compact.groups("")
        return date, f"{hour}:{minute or '00'}:{second or '00'}{zone}"
    if time := _TIME.search(cell):
        return f"{cell[: time.start()]} {cell[time.end() :]}", time[0].strip()
    number = to_number(cell) or 0.0
    if 1e8 < number < 1e10 or 3e11 < number < 1e13:  # Unix time, in seconds or milliseconds
        days, rest = divmod(round(number if number < 1e10 else number / 1000), DAY)
        return str(np.datetime64(days, "D")), f"{rest // HOUR}:{rest // 60 % 60}:{rest % 60}z"
    if 10_000 < number < 100_000:  # a spreadsheet's count of days
        days, rest = divmod(round(number * 1440), 1440)
        return str(np.datetime64(days - _SPREADSHEET_EPOCH, "D")), f"{rest // 60}:{rest % 60}"
    if (time := _DOTTED_TIME.search(cell)) and len(re.findall(r"\d+|[a-z]{3,}", cell[: time.start()])) >= 3:
        return cell[: time.start()], ":".join(time.groups("00"))
    return cell, ""


def _with_colons(text: str) -> str:
    """01.30 PM as 01:30:00 PM."""
    return _DOTTED_HALF.sub(lambda time: ":".join(time.groups("00")), text)


@lru_cache(maxsize=4096)
def kind_of_cell(cell: str) -> str:
    """A "stamp" has a date and a time of day. Others are a "date", a "time", or "" for any plain number."""
    cell = cell[:80].strip().lower()
    if not re.search(r"\d", cell) or to_number(cell) is not None:
        return ""
    cell = next((span[1] for pattern in _SPANS if (span := pattern.fullmatch(cell))), cell)
    if _time(cell):
        return "time"
    date, time = _split(cell, False)
    is_dated = re.search(r"\d\D+\d+\D+\d|[a-z]{3}|\d{8}|\d/\d", date) or time
    return "" if not (is_dated and date_readings(date)) else "stamp" if time else "date"


def _time(text: str) -> tuple[int, int | None] | None:
    """Seconds since midnight and seconds ahead of UTC, or None if this is no time of day."""
    if not text:
        return 0, None
    text = _with_colons(text[:80])
    text = re.sub(r"^(\d\d?)\.([0-5]\d)$", r"\1:\2", text) if not text.endswith((".25", ".50")) else text
    if (hours := to_number(text)) is not None:
        return (round(hours * 60) * 60, None) if 0 <= hours <= 24 else None
    time = _TIME.fullmatch(text)
    if time is None:
        return None
    hour, minute = int(time["hour"]), int(time["minute"] or 0)
    second = round(float((time["second"] or "0").replace(",", ".")))
    if hour > (12 if time["half"] else 24) or minute > 60 or second > 60 or int(time["hours"] or 0) > 14:
        return None
    if time["half"]:
        hour = hour % 12 + 12 * (time["half"] == "p")
    offset = _ZONES[time["zone"]] * HOUR if time["zone"] else None
    if time["sign"]:
        offset = int(f"{time['sign']}1") * (int(time["hours"]) * HOUR + int(time["minutes"] or 0) * 60)
    return hour * HOUR + minute * 60 + second, offset


def date_readings(text: str) -> dict[str, tuple[int | None, int, int]]:
    """Year, month and day by each order in which the text is a real date."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))  # without accents
    if compact := re.fullmatch(r"\s*(\d{4})(\d\d)(\d\d)\s*", plain):
        plain = "-".join(compact.groups())
    digits = re.findall("[0-9]+", plain)
    words = [word for word in re.findall("[a-z]+", plain) if not _FILLERS.fullmatch(word)]
    named = [i + 1 for word in words for i, starts in enumerate(MONTHS) if re.match(starts, word)]
    if len(named) != len(words) or len(named) > 1 or len(digits) + len(named) not in (2, 3):
        return {}
    readings = {}
    for order in DATE_ORDERS:
        letters = order if len(digits) + len(named) == 3 else order.replace("y", "")
        fields = dict(zip(letters.replace("m", "") if named else letters, digits, strict=True))
        if len(fields["d"]) > 2 or len(fields.get("m", "")) > 2 or len(fields.get("y", "00")) not in (2, 4):
            continue
        year = int(_full_year(np.array(int(fields["y"])))) if "y" in fields else None
        month, day = named[0] if named else int(fields["m"]), int(fields["d"])
        try:
            if FIRST_YEAR <= datetime.date(year or 2000, month, day).year <= LAST_YEAR:
                readings[order] = (year, month, day)
        except ValueError:
            continue
    return readings


def _days(
    texts: list[str], where: Where, order: str | None, hint: str, log: Log, are_rows: bool
) -> tuple[Whole, bool]:
    """Each distinct date as days since 1970, by the one order of day and month that suits them all."""
    readings = []
    orders = list(DATE_ORDERS)
    for code, text in enumerate(texts):
        reading = date_readings(text)
        if not reading:
            raise _unreadable(where(code), text.strip(), "date")
        if len(set(reading.values())) == 1 and re.search(r"^\W*\d{4}|[a-z]{3}", text):
            reading = dict.fromkeys(DATE_ORDERS, next(iter(reading.values())))
        if order and order not in reading:
            raise InputError(
                f"'{printable(text.strip())}' is not a date with the {DATE_ORDERS[order]}.",
                f"Correct it, or change {log.option('date_order')}.",
                at=where(code),
            )
        orders = [each for each in ([order] if order else orders) if each in reading]
        if not orders:
            raise InputError(
                f"'{printable(text.strip())}' has its day and month in another order than the dates above "
                "it.",
                "Write all dates alike, best as 2005-07-09.",
                at=where(code),
            )
        readings.append(reading)
    candidates = {each: _as_days([reading[each] for reading in readings]) for each in orders}
    has_year = readings[0][orders[0]][0] is not None
    if all(np.array_equal(days, candidates[orders[0]]) for days in candidates.values()):
        return candidates[orders[0]], has_year
    is_sorted = {
        each: abs(np.sign(np.diff(days)).sum()) == len(days) - 1 for each, days in candidates.items()
    }
    orders = (
        [each for each in orders if is_sorted[each]]
        if any(is_sorted[each] for each in orders if each != "ymd")
        else orders
    )
    breaks = {each: int((np.diff(np.unique(candidates[each])) > 1).sum()) for each in orders}
    best = [each for each in orders if breaks[each] == min(breaks.values())]
    best = [each for each in best if each != "ymd"] or best
    hint = "dmy" if re.search(r"\d\.\d+\.\d", texts[0]) else hint
    if not all(np.array_equal(candidates[each], candidates[best[0]]) for each in best):
        if hint not in best:
            raise InputError(
                f"day and month cannot be told apart in '{printable(texts[0].strip())}'.",
                f"Say which comes first with {log.option('date_order', 'dmy')} or "
                f"{log.option('date_order', 'mdy')}.",
                at=where(0),
            )
        best = [hint]
    if best[0] != hint:
        # Twelve days in a row could also be one day of each month, and so could dates with one row each.
        (log.warn if len(set(candidates[best[0]])) == 12 or (are_rows and len(orders) > 1) else log.note)(
            f"Dates were read with the {DATE_ORDERS[best[0]]}, since only then do the days follow one "
            f"another; {log.option('date_order')} overrides this."
        )
    return candidates[best[0]], has_year


def _as_days(dates: list[tuple[int | None, int, int]]) -> Whole:
    year, month, day = (np.array([date[i] or 0 for date in dates]) for i in range(3))
    return day_numbers(year if year.all() else _assumed_years(month, day), month, day)


def _assumed_years(month: Whole, day: Whole) -> Whole:
    """Years for dates that have none: one more after each December, and a leap year for any 29 February."""
    passed = np.concatenate([[0], np.cumsum(np.diff(month) == -11)]).clip(max=100)
    leap = np.flatnonzero((month == 2) & (day == 29))
    return passed + (TYPICAL_LEAP_YEAR - passed[leap[0]] if len(leap) else TYPICAL_YEAR)


def _full_year(year: Whole) -> Whole:
    return np.where(year >= 100, year, year + np.where(year < 50, 2000, 1900))


def _unreadable(where: str, text: str, what: str) -> InputError:
    return InputError(
        f"{where}: '{printable(text)}' is not a {what}.",
        "Correct it; the safest spelling is 2005-07-09 13:00.",
    )
