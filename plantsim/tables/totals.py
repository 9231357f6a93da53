"""Running totals: telling them from amounts, and what they gained between their true readings."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from plantsim.base.units import Array, Mask, Whole
from plantsim.tables.stamps import DAY, HOUR, distinct

# All these limits are assumed.
_COMES_BACK = 0.9  # A reading that drops is false if a later jump makes up this share of the drop.
_DEEP = 0.5  # A total that restarts falls below this share of itself.
_WILD = 200.0  # A gain this many times the usual high one is a new meter, if it is also a month's worth.
_FARTHEST = 20_000  # rows. A total that comes back later than this counts as reset.
_BRIEF = 3 * HOUR  # A daily total that is low for longer has restarted.


class TotalsShape(NamedTuple):
    """The kind of total that readings may be, or "" if they cannot; and the kind that they surely are, or
    ""."""

    total: str = ""
    surely: str = "amounts"
    is_ramp: bool = False  # rising by the same step all day, as made-up amounts do


def shape_of(seconds: Whole, values: Array, step: int) -> TotalsShape:
    """Amounts fall as much as they rise. A total falls only by a slip, or when it restarts."""
    times, read = seconds[values != 0], values[values != 0]  # A logger that sleeps may write zeros.
    moves = np.diff(read)
    rises, falls = moves[moves > 0], moves[moves < 0]
    is_level = len(read) > 1 and np.ptp(read) < 0.1 * np.abs(read).min()
    if step >= DAY:
        if len(falls) > (len(values) + 5) // 10:
            return TotalsShape()
        is_likely = len(rises) > 2 * len(falls) and (is_level or (len(rises) > 1 and not len(falls)))
        enough = 9 if step >= 28 * DAY and not is_level else 6  # The seasons raise amounts for months on end.
        is_sure = len(rises) >= enough + 4 * len(falls)
        return TotalsShape("totals", "totals" if is_sure else "" if is_likely else "amounts")
    if not len(rises):
        return TotalsShape("" if len(falls) else "totals")
    high = np.quantile(rises, 0.9)
    drops = (moves < -high) | (read[1:] < _DEEP * read[:-1])
    days = max(np.ptp(times) / DAY, 1.0)
    lit_days = max(min(days, len(distinct(times // DAY)) - 1), 1.0)
    comes_back = moves > max(5 * high, -_DEEP * np.median(moves[drops]) if drops.any() else 0)
    restarts = max(drops.sum() - comes_back.sum(), 0)
    to_zero = ((values[1:] == 0) & (values[:-1] != 0)).sum()
    slips = -moves[(moves < 0) & ~drops].sum()
    if slips > 0.1 * rises.clip(max=high).sum() or restarts > 1.5 * lit_days or len(rises) < 3 * restarts:
        return TotalsShape()
    if restarts >= 0.6 * lit_days:
        if (read[1:] < _DEEP * read[:-1])[drops].mean() < 0.8 or to_zero > 2.5 * days + 2:
            return TotalsShape()
        is_ramp = np.ptp(rises) < 1e-3 * high
        return TotalsShape(
            "daily-totals",
            "amounts" if is_ramp else "daily-totals" * bool(len(rises) >= 6 * restarts),
            is_ramp,
        )
    if len(rises) >= max(8, 2 * days) and (len(values) > 48 or is_level):
        return TotalsShape("totals", "totals")
    is_likely = len(rises) > 2 * len(falls) and (is_level or len(rises) > 2)
    return TotalsShape("totals", "" if is_likely else "amounts")


def false_readings(seconds: Whole, values: Array, is_daily: bool) -> Mask:
    """Those that drop and come back, jump and return, or step back a little."""
    false = np.zeros(len(values), dtype=bool)
    high = _usual_gain(values)
    if not is_daily and (read := np.flatnonzero(values != 0)).size:  # Zeros before or after all that is read.
        false[: read[0]] = values[read[0]] > 5 * np.diff(values[read]).clip(max=_WILD * high).max(initial=0)
        false[read[-1] + 1 :] = True
    done = 0
    for fall in (np.flatnonzero(np.diff(values) < 0) + 1).tolist():
        if fall <= done or false[fall]:
            continue
        top, low = values[fall - 1], values[fall]
        back = _first(values, fall, lambda block, top=top: block >= top)  # type: ignore[misc]
        rise = fall - _first(values[fall - 1 :: -1], 0, lambda block, low=low: block <= low)  # type: ignore[misc]
        drop, is_small = _COMES_BACK * (top - low), top - low <= high and low > _DEEP * top
        if back < len(values):
            is_dip = is_small or values[back] - values[back - 1] >= drop
            is_dip &= not is_daily or low > _DEEP * top or seconds[back] - seconds[fall] <= _BRIEF
        else:
            is_dip = is_small
        is_spike = (
            rise > 0
            and values[rise] - values[rise - 1] >= drop
            and not (is_daily and low < _DEEP * top and top < 5 * high)
        )
        is_spike &= not false[rise - 1] or rise == fall - 1
        if is_spike and is_dip and fall - rise == back - fall == 1:
            # One of two is false: the one further off.
            trend = np.interp(
                seconds[rise:back],
                seconds[[rise - 1, min(back, len(values) - 1)]],
                values[[rise - 1, min(back, len(values) - 1)]],
            )
            is_dip = abs(low - trend[1]) >= abs(top - trend[0])
        if is_dip and not (is_spike and fall - rise < back - fall):
            false[fall:back], done = True, back
        elif is_spike:
            false[rise:fall] = True
    return false


def gains(seconds: Whole, values: Array, is_daily: bool) -> Array:
    """From each true reading to the next. NaN where the meter was reset or replaced."""
    moves, steps = np.diff(values), np.diff(seconds)
    if is_daily:
        restarts = moves < 0
        # Where the log pauses each night, a total may restart unseen after a very dull day.
        nights = (steps > _BRIEF) & (np.diff(seconds // DAY) > 0)
        restarts |= nights & ((restarts & nights).sum() > restarts.sum() / 2)
        # What came between the last reading and a restart at 0 is taken as in the row before, if
        # that is brief or nothing.
        before = np.concatenate(([0.0], moves[:-1].clip(0))) * (steps <= _BRIEF)
        last = np.where((before > 0) & (steps > HOUR / 4), np.nan, before)
        return np.where(restarts, np.where(values[1:] == 0, last, values[1:]), moves)
    rates = moves / steps
    wild = np.zeros(len(moves), dtype=bool)
    if (rates > 0).sum() > 2:
        wild = rates > _WILD * np.quantile(rates[rates > 0], 0.9, method="lower")
        wild &= moves > 30 * moves[(moves > 0) & ~wild].sum() / max(np.ptp(seconds) / DAY, 1)
    return np.where((moves < 0) | wild, np.nan, moves)


def ends_its_rows(seconds: Whole, values: Array) -> bool:
    """Whether a daily total has counted each row's own amount.

    It then begins at midnight, as just restarted.
    """
    firsts = (np.flatnonzero(np.diff(values) < 0) + 1)[:1]
    is_midnight = seconds[0] % DAY in (0, DAY - HOUR)  # in summer time too
    return bool(
        is_midnight
        and len(firsts)
        and seconds[firsts[0]] == seconds[0] + DAY
        and values[[0, firsts[0]]].all()
    )


def _usual_gain(values: Array) -> float:
    """A high one, from one reading to the next."""
    moves = np.diff(values[values != 0])
    return float(np.quantile(moves[moves > 0], 0.9, method="lower")) if (moves > 0).any() else 0.0


def _first(values: Array, start: int, test: Callable[[Array], Mask]) -> int:
    """The first place from `start` on that passes, or the length. It looks in ever larger blocks."""
    size = 16
    while start < len(values) and size <= _FARTHEST:
        if (passed := test(values[start : start + size])).any():
            return start + int(passed.argmax())
        start, size = start + size, size * 4
    return len(values)
