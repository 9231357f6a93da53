"""Amounts over stretches of time that follow one another, and what a gap between rows may have held."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from plantsim.base.units import Array, Mask, Whole
from plantsim.tables.stamps import DAY, HOUR, distinct

# All these limits are assumed.
_RUN = 8  # So many rows in a row make a step.
_LATE = 1.5  # A row that comes over this many steps after the last follows a gap.
_LITTLE = 0.02  # of a usual day
_TWILIGHT = 1.5 * HOUR  # A logger may wake this much later than usual, if it then finds little light.


class Pieces(NamedTuple):
    """`amounts[i]` lies between `edges[i]` and `edges[i + 1]`, and is NaN where it is not known.

    A piece is a `gap` if no row stands for it. A running total gives a gap's amount, but not when it came.
    """

    edges: Whole
    amounts: Array
    gaps: Mask

    def over(self, edges: Whole, firm: bool = False) -> tuple[Array, Array]:
        """The amount between each two of these edges, and the share of that time for which it is known.

        A piece that an edge cuts is shared by time. With `firm`, a gap that is cut counts as not known.
        """
        cuts = distinct(self.edges[(self.edges > edges[0]) & (self.edges < edges[-1])], edges)
        piece = np.searchsorted(self.edges, cuts[:-1], "right") - 1
        inside = (piece >= 0) & (piece < len(self.amounts))
        piece, lengths = piece.clip(0, len(self.amounts) - 1), np.diff(cuts)
        shares = lengths / np.diff(self.edges)[piece]
        known = inside & np.isfinite(self.amounts[piece]) & ~(firm & self.gaps[piece] & (shares < 1))
        bins, count = np.searchsorted(edges, cuts[:-1], "right")[known] - 1, len(edges) - 1
        sums = np.bincount(bins, (self.amounts[piece] * shares)[known], count)
        return sums.astype(float), np.bincount(bins, lengths[known], count) / np.diff(edges)


def usual_step(seconds: Whole) -> int:
    steps = rounded_steps(np.diff(seconds))
    return int(np.quantile(steps, 0.5, method="lower")) if len(steps) else DAY


def nearly_even(seconds: Whole, step: int) -> Whole:
    """Stamps that are a few seconds out, as loggers' and spreadsheets' are, on their step."""
    even = (seconds + step // 2) // step * step
    return np.where(np.abs(seconds - even) <= min(step // 10, 60), even, seconds)


def on_their_step(seconds: Whole, step: int) -> Whole:
    """Likewise for stamps in order, unless two would then be one."""
    moved = nearly_even(seconds, step)
    return moved if DAY % step == 0 and (np.diff(moved) > 0).all() else seconds


def spans_of(seconds: Whole) -> tuple[Whole, Mask]:
    """For each two rows, the step that holds there, and whether rows are missing between them.

    The step may change within a file. A log with no step, such as one of changes, may pause for an hour.
    """
    apart = np.diff(seconds)
    steps, usual = rounded_steps(apart), usual_step(seconds)
    run = np.cumsum(np.diff(steps, prepend=-1) != 0)
    count = np.bincount(run)[run]
    regular = pd.Series(
        np.where(
            (count >= _RUN) | ((count >= 4) & (steps * count >= DAY / 2) & (steps < DAY / 2)), steps, np.nan
        )
    )
    before, after = regular.ffill().to_numpy(), regular.bfill().to_numpy()
    local = np.nan_to_num(np.where((steps == after) | np.isnan(before), after, before), nan=usual).astype(
        np.int64
    )
    has_step = 2 * (steps % local == 0).sum() >= len(steps)
    return local, apart > (_LATE * local if has_step or usual >= DAY else max(HOUR, 3 * usual))


def of_rows(seconds: Whole, values: Array, marks: str, stated: Whole | None, is_rate: bool) -> Pieces:
    """From rows that each hold an amount, or a mean rate an hour. `stated` are their lengths, where not 0."""
    if marks == "end":
        back = of_rows(-seconds[::-1], values[::-1], "start", None, is_rate)
        return Pieces(-back.edges[::-1], back.amounts[::-1], back.gaps[::-1])
    steps, missing = spans_of(seconds)
    apart = np.diff(seconds)
    lengths = np.append(np.where(missing, steps, apart), steps[-1] if len(steps) else DAY)
    if lengths[-1] > 27 * DAY and lengths[-1] < 32 * DAY:
        lengths[-1] = pd.Timestamp(seconds[-1], unit="s").days_in_month * DAY
    if stated is not None:
        # A bill's last day belongs to it, and a row that a clock change stretches ends with the next.
        stated = stated + DAY * ((stated[:-1] + DAY == apart).mean() > 0.5 if len(apart) else 0)
        lengths = np.minimum(np.where(stated > 0, stated, lengths), np.append(apart, np.iinfo(np.int64).max))
    starts = seconds - (marks == "middle") * (np.append(steps[:1], DAY)[0] // 2)
    read = np.isfinite(values)
    starts, ends = starts[read], (starts + lengths)[read]
    edges = distinct(starts, ends)
    amounts = np.full(len(edges) - 1, np.nan)
    amounts[np.searchsorted(edges, starts)] = (values * (lengths / HOUR) if is_rate else values)[read]
    return Pieces(edges, amounts, np.isnan(amounts))


def of_gains(seconds: Whole, gains: Array, all_seconds: Whole) -> Pieces:
    """From a total's gains between its true readings. `all_seconds` are the times of all its rows."""
    steps, missing = spans_of(all_seconds)
    first = np.searchsorted(all_seconds, seconds[:-1])
    gaps = missing[first] | (np.diff(seconds) > np.maximum(_LATE * steps[first], np.diff(all_seconds)[first]))
    pieces = Pieces(seconds, gains, gaps | np.isnan(gains))
    rows, held, days = gains[~pieces.gaps], gains[gaps & np.isfinite(gains)], np.ptp(seconds) / DAY
    if (
        len(rows)
        and rows.all()
        and len(held) >= days / 2
        and np.median(held) <= 2 * np.median(rows)
        and steps[0] < DAY
    ):
        # It is logged only on a change, so each gain came in the step before its row.
        late = np.flatnonzero(gaps & (gains <= 1.5 * rows.max()))
        return _narrowed(pieces, late, seconds[late + 1] - steps[first[late]], seconds[late + 1], firm=True)
    return pieces


def with_small_gaps(pieces: Pieces) -> Pieces:
    """It does not matter on which day a gap's amount came, if it is next to nothing."""
    return pieces._replace(gaps=pieces.gaps & ~(pieces.amounts <= _LITTLE * _usual_day(pieces)))


def with_nights(pieces: Pieces, step: int, is_total: bool) -> Pieces:
    """A solar meter makes nothing in a gap that lies before its usual morning or after its usual evening.

    Those hours are learnt from the meter itself, so neither the site nor the clock need be known.
    """
    lengths = np.diff(pieces.edges)
    lit = np.flatnonzero(~pieces.gaps & (pieces.amounts > 0))
    if len(lit) < 3 or step > 2 * HOUR:
        return pieces
    middles, rates = pieces.edges[lit] + lengths[lit] / 2, pieces.amounts[lit] / lengths[lit]
    pull = (pieces.amounts[lit] * np.exp(2j * np.pi * (middles % DAY) / DAY)).sum() / pieces.amounts[
        lit
    ].sum()
    midnight = round((np.angle(pull) / (2 * np.pi) - 0.5) * DAY)  # the meter's own, opposite its noon
    day = ((middles - midnight) // DAY).astype(np.int64)
    rows = pd.DataFrame({"start": pieces.edges[lit], "end": pieces.edges[lit + 1], "rate": rates})
    rows[["start", "end"]] -= (midnight + day * DAY)[:, None]
    days = rows.groupby(day).agg(
        dawn=("start", "min"),
        dusk=("end", "max"),
        peak=("rate", "max"),
        first=("rate", "first"),
        last=("rate", "last"),
    )
    fades = (days[["first", "last"]].div(days["peak"], axis=0).median(axis=None)) <= 0.5
    if abs(pull) < 0.5 or not fades:
        return pieces
    usual = days.rolling(15, center=True, min_periods=1).median()
    # The days before the first row and after the last are gaps too.
    edges = np.concatenate(([pieces.edges[0] - DAY], pieces.edges, [pieces.edges[-1] + DAY]))
    pieces = Pieces(
        edges, np.pad(pieces.amounts, 1, constant_values=np.nan), np.pad(pieces.gaps, 1, constant_values=True)
    )
    gaps = np.flatnonzero(pieces.gaps)
    starts, ends = edges[gaps], edges[gaps + 1]
    beside = np.nan_to_num(np.pad(pieces.amounts / np.diff(edges), 1), nan=0.0)
    faint = 0.2 + 0.2 * min(step / HOUR, 1)

    def usually(name: str, times: Whole) -> tuple[Array, Whole]:
        """On the day of each time, and when that day begins."""
        number = (times - midnight) // DAY
        return np.interp(number, usual.index, usual[name]), midnight + number * DAY

    def slack(times: Whole, rate: Array) -> Array:
        return np.where(rate <= faint * usually("peak", times)[0], _TWILIGHT, 0.0)

    # From its start, a gap is dark until the next dawn. Likewise back from its end, until the dusk before.
    dawn, begins = usually("dawn", starts)
    is_evening = starts - begins >= usually("dusk", starts)[0] - slack(starts, beside[gaps])
    dark_until = np.maximum(starts, begins + dawn + DAY * is_evening)
    dusk, begins = usually("dusk", ends - 1)
    is_morning = ends - begins <= usually("dawn", ends - 1)[0] + slack(ends - 1, beside[gaps + 2])
    if is_total:  # Its first reading may hold light already.
        is_morning &= np.pad(pieces.amounts, 1)[gaps + 2] <= _LITTLE * _usual_day(pieces)
    dark_since = np.minimum(ends, begins + dusk - DAY * is_morning)
    is_night = (
        (dark_until >= ends) | (dark_since <= starts) | (is_evening & is_morning & (ends - starts < DAY))
    )
    has_amount = np.isfinite(pieces.amounts[gaps])
    first = np.where(is_night, np.where(has_amount, np.maximum(starts, ends - step), ends), dark_until)
    last = np.where(is_night, ends, np.maximum(dark_since, dark_until + 1))
    return _narrowed(pieces, gaps, first.astype(np.int64), last.astype(np.int64), firm=False)


def _usual_day(pieces: Pieces) -> float:
    known = np.isfinite(pieces.amounts)
    return float(pieces.amounts[known].sum() * DAY / max(np.diff(pieces.edges)[known].sum(), DAY))


def _narrowed(pieces: Pieces, which: Whole, starts: Whole, ends: Whole, firm: bool) -> Pieces:
    """Those pieces shrink to these times, and the rest of their time holds nothing."""
    edges = distinct(pieces.edges, np.concatenate((starts, ends)))
    old = np.searchsorted(pieces.edges, edges[:-1], "right") - 1
    amounts, gaps = pieces.amounts[old], pieces.gaps[old]
    begins = np.full(len(pieces.amounts), np.iinfo(np.int64).min)
    begins[which] = np.where(ends > starts, starts, np.iinfo(np.int64).max)
    changed = np.isin(old, which)
    emptied = changed & (edges[:-1] != begins[old])
    return Pieces(edges, np.where(emptied, 0.0, amounts), gaps & ~emptied & ~(changed & firm))


def rounded_steps(steps: Whole) -> Whole:
    """To half minutes, where they are mostly a minute or longer."""
    if len(steps) and np.median(steps) >= 55:
        return np.maximum(np.round(steps / 30), 1).astype(np.int64) * 30
    return steps
