"""Time zones and daylight saving."""

import re
import zoneinfo
from typing import NamedTuple

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import Mask, Whole
from plantsim.tables.notes import Log
from plantsim.tables.stamps import DAY, HOUR, SUNDAY, StampClock, Where, date_text

# A zone for each rule of changing clocks on a Sunday, with the hours that it skips and repeats.
_RULES = {
    "America/New_York": (2, 1), "Europe/Paris": (2, 2), "Europe/London": (1, 1), "Europe/Athens": (3, 3),
    "Australia/Sydney": (2, 2), "Pacific/Auckland": (2, 2), "America/Mexico_City": (2, 1),
    "America/Santiago": (0, -1), "America/Sao_Paulo": (0, -1), "America/Asuncion": (0, -1),
}  # fmt: skip
ZONE_STATEMENT = (  # in the lines above a header, with cells parted by "; "
    r"\b(?:time ?(?:zone|reference)|time(?:s|stamps?)? (?:are |is )?in)[ :=;(]+"
    r"(?P<zone>(?:utc|gmt)\b(?: ?[-+−] ?\d\d?(?:[:.]\d\d?)?)?|[a-z]+/[\w/+-]+)"
)


class Stated(NamedTuple):
    """What a file or its format says of the clock."""

    zone: float | None = None  # hours by which the stamps lead UTC
    zone_name: str | None = None  # a clock with daylight saving that they follow
    is_standard: bool = False  # whether they are known to have no daylight saving
    may_merge: bool = False  # whether the two runs of the autumn's hour may share their rows, as in a meter


def utc_hours(text: str) -> float | None:
    """The offset in "UTC", "UTC-7", "GMT+05:30" or "+1"."""
    text = text.strip().lower().replace("−", "-")
    found = re.fullmatch(r"(?:utc|gmt|z)?\s*(?:([-+]?)\s*(\d\d?(?:\.\d+)?)(?::?(\d\d))?)?", text)
    if not found or not text or float(found[2] or 0) > 14:
        return None
    return (float(found[2] or 0) + int(found[3] or 0) / 60) * (-1 if found[1] == "-" else 1)


def zone_in(headings: str) -> float | None:
    """The zone in a heading such as "time (UTC)" or "Date Time, GMT-07:00"."""
    found = re.search(r"(?<![a-z])(?:utc|gmt)(?![a-z])(?:\s*[-+]\d\d?(?:[:.]?\d\d?)?)?", headings.lower())
    return utc_hours(found[0]) if found else None


def standard_hours(name: str, year: int) -> float | None:
    """The standard time of a zone such as Europe/Madrid, in hours ahead of UTC; None for any other text."""
    zone = _zone(name) if "/" in name else None
    return _standard(zone, year) / HOUR if zone else None


def named_zone(name: str, log: Log) -> zoneinfo.ZoneInfo:
    if (zone := _zone(name)) is None:
        raise InputError(
            f"{log.option('time_zone')} '{printable(name)}' is not known.",
            "Give a name such as Europe/Madrid, or UTC, or an offset such as UTC-7.",
            key=log.option("time_zone"),
        )
    return zone


def hours_of(name: str, year: int, log: Log) -> float:
    """The standard time of any zone that a user may give."""
    hours = utc_hours(name)
    return _standard(named_zone(name, log), year) / HOUR if hours is None else hours


def on_one_clock(
    clock: StampClock, where: Where, stated: Stated, time_zone: str | None, log: Log
) -> tuple[Whole, float | None]:
    """The stamps without daylight saving, and the hours by which they then lead UTC, if that is known."""
    seconds, offsets = clock.seconds, clock.offsets
    if offsets is not None:
        if time_zone:
            log.warn(f"{log.option('time_zone')} is not used, since the stamps carry their own UTC offset.")
        standard = int(offsets.min())
    elif time_zone is None and stated.zone_name:
        try:
            offsets, standard = _zone_offsets(seconds, where, stated.zone_name, log)
        except InputError:
            log.note(
                f"The stamps do not skip the hour that {stated.zone_name} does, so they are standard time."
            )
            return seconds, stated.zone
    elif time_zone is None:
        is_local = stated.zone is None and not stated.is_standard
        return _without_daylight_saving(seconds, stated.may_merge, log) if is_local else seconds, stated.zone
    elif (hours := utc_hours(time_zone)) is not None:
        return seconds, hours
    else:
        offsets, standard = _zone_offsets(seconds, where, time_zone, log)
    if (offsets != standard).any():
        log.note(f"Stamps with daylight saving were converted to standard time, UTC{standard / HOUR:+g}.")
    return seconds - offsets + standard, standard / HOUR


def skipped_in(zone: zoneinfo.ZoneInfo, seconds: Whole) -> Mask:
    """The stamps that never showed on that zone's clocks."""
    return np.asarray(_localised(seconds, zone).isna())


def _zone(name: str) -> zoneinfo.ZoneInfo | None:
    try:
        return zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        return None


def _second_runs(seconds: Whole) -> Mask:
    """The rows whose stamp an earlier row has too. In a table with the newest first, a later row."""
    return np.asarray(pd.Index(seconds).duplicated(keep="last" if seconds[0] > seconds[-1] else "first"))


def _localised(seconds: Whole, zone: zoneinfo.ZoneInfo) -> pd.DatetimeIndex:
    written = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    return written.tz_localize(zone, ambiguous=~_second_runs(seconds), nonexistent="NaT")


def _offsets(seconds: Whole, local: pd.DatetimeIndex) -> Whole:
    return seconds - local.tz_convert(None).to_numpy().astype("datetime64[s]").astype(np.int64)


def _zone_offsets(seconds: Whole, where: Where, name: str, log: Log) -> tuple[Whole, int]:
    zone = named_zone(name, log)
    local, early = _localised(seconds, zone), 0
    if local.hasnans or local.has_duplicates:  # A stamp that ends its row may be on the clock of that row.
        within = _localised(seconds - 1, zone)
        local, early = (local, 0) if within.hasnans or within.has_duplicates else (within, 1)
    for index in np.flatnonzero(local.isna())[:1]:
        raise InputError(
            f"clocks in {name} skipped {date_text(seconds[index])}, so these stamps do not follow its "
            "daylight saving.",
            f"Leave out {log.option('time_zone')}, or give a fixed offset such as UTC-7.",
            at=where(index),
        )
    return _offsets(seconds - early, local), _standard(zone, local[0].year)


def _standard(zone: zoneinfo.ZoneInfo, year: int) -> int:
    return int(min(pd.Timestamp(year, month, 15, tz=zone).utcoffset().total_seconds() for month in (1, 7)))


class _Change(NamedTuple):
    """The clock moves by `shift` seconds. Stamps from `at` on are after it, and so are `doubled` ones."""

    at: int
    shift: int
    is_seen: bool = True


def _without_daylight_saving(seconds: Whole, may_merge: bool, log: Log) -> Whole:
    """Undo daylight saving where it shows: an hour skipped or doubled on a day when clocks change."""
    times, counts = np.unique(seconds, return_counts=True)
    seen = _changes_seen(times, counts)
    fits = [changes for rule in (_RULES if seen else ()) if (changes := _by_rule(rule, times, seen))]
    if not fits:
        return seconds
    changes = max(fits, key=lambda each: sum(change.is_seen for change in each))
    first = date_text(next(change.at - HOUR * (change.shift < 0) for change in changes if change.is_seen))
    if not may_merge and any(not change.is_seen and _is_whole(times, change.at) for change in changes):
        log.warn(
            f"An hour is skipped or doubled at {first}, as with daylight saving, but the clock does not "
            f"change back. If the stamps do follow daylight saving, name their zone with "
            f"{log.option('time_zone')}."
        )
        return seconds
    (log.note if sum(change.is_seen for change in changes) > 1 else log.warn)(
        f"The stamps follow daylight saving (the clock changes at {first}) and were converted to standard "
        f"time. {log.option('time_zone')} overrides this."
    )
    saving = np.cumsum([HOUR * (changes[0].shift < 0), *(change.shift for change in changes)])
    passed = np.searchsorted(
        [change.at for change in changes], seconds + HOUR * _second_runs(seconds), "right"
    )
    return seconds - saving[passed]


def _changes_seen(times: Whole, counts: Whole) -> dict[int, _Change]:
    """Each hour that is skipped or doubled in the night to a Sunday, by that day's number."""
    steps = np.diff(times)
    if len(steps) < 3 or np.median(steps) > HOUR:
        return {}
    skips = np.flatnonzero((steps - np.roll(steps, 1) == HOUR) | (steps - np.roll(steps, -1) == HOUR)) + 1
    twice = np.flatnonzero(counts[:-1] == 2)
    last = twice[counts[twice + 1] == 1]
    first = np.searchsorted(times, times[last + 1] - HOUR)
    doubled = last[np.cumsum(counts)[last] - np.cumsum(counts)[first - 1] == 2 * (last - first + 1)]
    doubled = doubled[counts[np.searchsorted(times, times[doubled + 1] - HOUR) - 1] == 1] + 1
    return {
        int(at + HOUR) // DAY: _Change(int(at), shift)
        for places, shift in ((skips, HOUR), (doubled, -HOUR))
        for at in times[places]
        if (at + HOUR) // DAY % 7 == SUNDAY and (at + HOUR) % DAY <= 6 * HOUR
    }


def _by_rule(name: str, times: Whole, seen: dict[int, _Change]) -> list[_Change]:
    """That zone's changes within these times; none if none is `seen`, or if a spring's hour is there."""
    if (zone := _zone(name)) is None:
        return []
    days = np.arange(times[0] // DAY, times[-1] // DAY + 2)
    sundays = days[days % 7 == SUNDAY]
    before, after = (
        _offsets(noons, _localised(noons, zone))
        for noons in (sundays * DAY - DAY // 2, sundays * DAY + DAY // 2)
    )
    changes = []
    for day, shift in zip(
        sundays[before != after].tolist(), (after - before)[before != after].tolist(), strict=True
    ):
        at = day * DAY + (_RULES[name][shift < 0] + 1) * HOUR
        if day in seen and seen[day].shift == shift:
            changes.append(seen[day])
        elif abs(shift) != HOUR or (shift > 0 and _is_whole(times, at)):
            return []
        elif times[0] < at <= times[-1]:
            changes.append(_Change(at, shift, False))
    return changes if any(change.is_seen for change in changes) else []


def _is_whole(times: Whole, at: int) -> bool:
    """Whether the night around that time has a row in each hour."""
    first, end = np.searchsorted(times, [at - 3 * HOUR, at + 3 * HOUR])
    return len(np.unique(times[first:end] // HOUR)) >= 6
