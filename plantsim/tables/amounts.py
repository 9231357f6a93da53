"""From readings of any kind to the amount of each hour or day."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import counted, printable
from plantsim.base.units import Array, Whole
from plantsim.tables import intervals, totals
from plantsim.tables.intervals import Pieces
from plantsim.tables.meaning import meaning_of, says_power, says_total
from plantsim.tables.meter_clock import LONG_ROW
from plantsim.tables.notes import Log
from plantsim.tables.readings import KINDS, Readings
from plantsim.tables.stamps import DAY, HOUR, calendar, date_text

Days = dict[datetime.date, float]
_BRIEF_GAP, _LONGEST_HOLD = 600, 12 * HOUR  # s, assumed
_UNITS = {"kWh": ("kWh", "kW"), "L": ("L", "L/h"), "": ("kWh", "kW", "L")}
Misfit = Callable[[Days], float]  # how far the days are from what is expected


@dataclass
class Amounts:
    """`kind` is one of `KINDS`. `step` is the usual one, in seconds. `first` and `end` bound the rows."""

    readings: Readings
    kind: str
    step: int
    pieces: Pieces
    first: int
    end: int

    def hours(self) -> tuple[int, Array]:
        """The start of the first hour, and each hour's amount: NaN with no reading, and scaled up with
        some."""
        phase = self.first % HOUR if self.step % HOUR == 0 and self.first % 900 == 0 else 0
        first = (self.first - phase) // HOUR * HOUR + phase
        sums, known = self.pieces.over(np.arange(first, self.end + HOUR, HOUR))
        return first, sums / np.where(known > 0, known, np.nan)

    def days(self, utc_offset: float | None = None) -> Days:
        """Those that are known whole, on the clock with that offset."""
        zone = self.readings.zone
        shift = 0 if zone is None or utc_offset is None else round((utc_offset - zone) * HOUR)
        numbers = np.arange((self.first + shift) // DAY, (self.end + shift - 1) // DAY + 2)
        sums, known = self.pieces.over(numbers * DAY - shift, firm=True)
        dates = numbers[:-1].astype("datetime64[D]")
        return dict(zip(dates[known == 1].tolist(), sums[known == 1].tolist(), strict=True))


def amounts_of(readings: Readings, kind: str | None, log: Log, misfit: Misfit | None = None) -> Amounts:
    """`kind` is the user's.

    Where the readings leave it open, the `misfit` to a plant's days may settle it.
    """
    if not np.isfinite(readings.values).any():
        raise InputError(
            f"{readings.name} has no reading under '{printable(readings.heading)}'.",
            "Name another column.",
            file=readings.name,
        )
    step = intervals.usual_step(readings.seconds) if readings.is_dated else int(readings.lengths[0])  # type: ignore[index]
    step = max(step, DAY) if step >= LONG_ROW else step
    measure = readings.measure
    if measure and measure.is_rate and kind not in (None, "rates"):
        raise InputError(
            f"{log.option('readings', kind)} does not fit '{printable(readings.heading)}' in "
            f"{readings.name}, whose unit, {measure.text}, is a rate.",
            "Leave it out, or give the right unit with "
            f"{log.option('column', f'{readings.column}:{measure.kind}')}.",
        )
    read = np.isfinite(readings.values)
    is_one_day = not readings.is_dated and len(read) * step <= DAY
    shape = (
        totals.TotalsShape()
        if is_one_day
        else totals.shape_of(readings.seconds[read], readings.values[read], step)
    )
    if measure and measure.is_rate and kind is None and shape.surely == "totals" and step < DAY:
        raise InputError(
            f"The values under '{printable(readings.heading)}' in {readings.name} only rise, as a meter's "
            f"total does, but {measure.text} is a rate.",
            f"Give a total's unit with {log.option('column', f'{readings.column}:{measure.kind}')}, or else "
            f"{log.option('readings', 'rates')}.",
        )
    moves = np.diff(readings.values[read])
    if kind == "totals" and not shape.total and (moves < 0).sum() > 10 + (moves > 0).sum() / 2:
        raise InputError(
            f"{log.option('readings', kind)} does not fit '{printable(readings.heading)}' in "
            f"{readings.name}, which falls in {(moves < 0).sum():,} rows.",
            "Leave it out, or name the column of the total.",
        )
    if kind == "totals" and shape.surely == "daily-totals":
        kind = shape.surely
    kind = "rates" if measure and measure.is_rate else kind or _kind(readings, shape, step, log, misfit)
    return _as(readings, kind, step, log, misfit)


def name_a_wild_hour(first: int, hours: Array, readings: Readings, log: Log) -> None:
    """Warn of an hour that is over ten times (assumed) the high ones among the rest."""
    used = np.sort(hours[hours > 0])
    if len(used) > 8 and used[-1] > 10 * (high := np.quantile(used[:-1], 0.95)):
        time = first + HOUR * int(np.nanargmax(hours))
        row = min(int(np.searchsorted(readings.seconds, time)), len(readings.rows) - 1)
        when = date_text(time) if readings.has_year else date_text(time)[5:]
        log.warn(
            f"{readings.where(row)}: the hour from {when} holds {used[-1]:,.6g}, which is "
            f"{used[-1] / high:,.0f} times the high hours of the rest. It is used as it is. If it is a "
            "slip, correct it."
        )


def _kind(readings: Readings, shape: totals.TotalsShape, step: int, log: Log, misfit: Misfit | None) -> str:
    if shape.total and misfit and (step >= DAY or shape.surely != shape.total):
        kinds = ("amounts", shape.total)
        kind = min(kinds, key=lambda each: misfit(_as(readings, each, step, Log(), misfit).days()))
    elif shape.total and says_total(readings.heading) and (not shape.surely or shape.is_ramp):
        kind = shape.total
    elif not (kind := shape.surely):
        raise InputError(
            f"The values under '{printable(readings.heading)}' in {readings.name} could be "
            f"{KINDS[shape.total]}, or {KINDS['amounts']}.",
            f"Say which, with {log.option('readings', shape.total)} or {log.option('readings', 'amounts')}.",
        )
    elif shape.is_ramp:
        log.warn(
            f"The values rise evenly through each day, and are taken as amounts. If they are "
            f"{KINDS[shape.total]}, give {log.option('readings', shape.total)}."
        )
    if readings.measure or kind != "amounts" or readings.are_amounts:
        return kind
    if not readings.is_dated and step < DAY:
        return "rates"  # as SAM and DHWcalc write them
    is_hourly = step == HOUR and intervals.spans_of(readings.seconds)[0].min() == HOUR
    if not is_hourly and (says_power(readings.heading) or (step < DAY and not misfit)):
        units = list(_UNITS[readings.wanted.kind])
        if says_power(readings.heading):  # The likelier comes first.
            units.insert(0, units.pop(1))
        options = (log.option("column", f"{readings.column}:{unit}") for unit in units)
        raise InputError(
            f"'{printable(readings.heading)}' in {readings.name} has no unit, and could be a rate or the "
            "amount in each row.",
            f"Add its unit to the heading, or give it, as in {' or '.join(options)}.",
        )
    return kind


def _as(readings: Readings, kind: str, step: int, log: Log, misfit: Misfit | None) -> Amounts:
    is_total = kind == "totals" or (kind == "daily-totals" and step < DAY)
    if is_total and step >= DAY:
        return _from_total_of_days(readings, step, log, misfit)
    if step >= 28 * DAY and readings.lengths is None and (calendar(readings.seconds + DAY)[2] == 1).all():
        days = calendar(readings.seconds)[2]  # A month may stand under its last day.
        readings = replace(readings, seconds=readings.seconds - (days - 1) * DAY, marks="start")
    if step >= DAY:
        ends = readings.marks == "end"  # "Until 2 June 00:00" ends 1 June, but "until 2 June" ends 2 June.
        seconds = (readings.seconds - (ends and readings.has_times)) // DAY * DAY + DAY * ends
        readings = _once_a_day(readings, seconds, np.arange(len(seconds)), log)
    else:
        readings = replace(readings, seconds=intervals.on_their_step(readings.seconds, step))
    if is_total:
        pieces = _from_total(readings, kind == "daily-totals", step, log)
    else:
        marks = "start" if step >= DAY and readings.marks == "middle" else readings.marks
        pieces = intervals.of_rows(
            readings.seconds, readings.values, marks, readings.lengths, kind == "rates"
        )
        pieces = _bridged(pieces, readings, log) if kind == "rates" and step < DAY else pieces
        pieces = _with_autumn_hours(pieces, readings.merged, kind == "rates", log)
    first, end = int(pieces.edges[0]), int(pieces.edges[-1])
    if readings.is_dated and "made" in readings.wanted.meanings and not _is_use(readings, misfit):
        known = np.isfinite(pieces.amounts).all()
        pieces = intervals.with_nights(pieces, step, is_total)
        if not known and np.isfinite(pieces.amounts[1:-1]).all():
            log.note("Hours of the night with no reading count as nothing.")
    return Amounts(readings, kind, step, intervals.with_small_gaps(pieces), first, end)


def _bridged(pieces: Pieces, readings: Readings, log: Log) -> Pieces:
    """A rate goes on through a brief gap.

    One that is logged only when it changes holds until the next row.
    """
    lengths = np.diff(pieces.edges)
    rates, gaps = pieces.amounts / lengths, np.flatnonzero(pieces.gaps)
    steps = np.diff(readings.seconds)
    has_step = (np.abs(steps - np.median(steps)) <= 0.1 * steps).mean() > 0.4 if len(gaps) else True
    if not has_step and (np.diff(readings.values) != 0).mean() > 0.8 and readings.marks == "start":
        filled = gaps[lengths[gaps] <= _LONGEST_HOLD]
        rate = rates[filled - 1]
        log.warn(
            "The rows come only when the value changes, so each holds until the next, for up to 12 hours."
        )
    else:
        filled = gaps[lengths[gaps] <= _BRIEF_GAP]
        rate = (rates[filled - 1] + rates[filled + 1]) / 2
        for first in pieces.edges[filled[:1]]:
            log.note(
                f"The rate was interpolated over {counted(len(filled), 'gap')} of up to 10 minutes, first "
                f"at {date_text(first)}."
            )
    amounts = pieces.amounts.copy()
    amounts[filled] = rate * lengths[filled]
    return Pieces(pieces.edges, amounts, np.isnan(amounts))


def _is_use(readings: Readings, misfit: Misfit | None) -> bool:
    """A plant's meter may be called anything. With no plant beside it, the heading tells a load."""
    return misfit is None and meaning_of(readings.heading) in ("use", "import")


def _from_total(readings: Readings, is_daily: bool, step: int, log: Log) -> Pieces:
    read = np.flatnonzero(np.isfinite(readings.values))
    all_seconds = readings.seconds
    false = totals.false_readings(all_seconds[read], readings.values[read], is_daily)
    for at in read[false][:1]:
        log.warn(
            f"{readings.where(at)}: the total at {date_text(all_seconds[at])} does not fit those around it, "
            f"and is passed over ({counted(int(false.sum()), 'such reading')})."
        )
    read = read[~false]
    seconds, values = all_seconds[read], readings.values[read]
    if is_daily and totals.ends_its_rows(seconds, values):
        seconds, all_seconds = (
            np.append(seconds[0], each + step) for each in (seconds, all_seconds[read[0] :])
        )
        values, read = np.insert(values, 0, 0.0), np.insert(read, 0, read[0])
    if len(seconds) < 2:
        return Pieces(np.array([all_seconds[0], all_seconds[0] + step]), np.array([np.nan]), np.array([True]))
    gains = totals.gains(seconds, values, is_daily)
    for at in np.flatnonzero(np.isnan(gains))[: not is_daily]:
        log.warn(
            f"{readings.where(read[at + 1])}: the total goes from {values[at]:.10g} to "
            f"{values[at + 1]:.10g} and stays there, as when a meter is reset or replaced "
            f"({counted(int(np.isnan(gains).sum()), 'such time')}). What came between the two is not known."
        )
    return intervals.of_gains(seconds, gains, all_seconds)


def _from_total_of_days(readings: Readings, step: int, log: Log, misfit: Misfit | None) -> Amounts:
    """A reading stands for the nearest midnight. Under a bare date it is that of the day's end."""
    midnights = (readings.seconds + DAY // 2 - 1) // DAY * DAY
    nearest_last = np.lexsort(
        (-np.abs(readings.seconds - midnights), np.isfinite(readings.values), midnights)
    )
    pieces = _from_total(_once_a_day(readings, midnights, nearest_last, Log()), False, step, log)
    ways = [pieces]
    if not (readings.seconds % DAY).any():  # A date alone may mean either end of its day.
        ways = [pieces, pieces._replace(edges=pieces.edges + DAY)][:: 1 if readings.has_times else -1]
    found = [Amounts(readings, "totals", step, way, int(way.edges[0]), int(way.edges[-1])) for way in ways]
    usual, other = found[0], found[-1]
    is_other = misfit and len(usual.days()) >= 4 and misfit(other.days()) < misfit(usual.days()) / 2
    chosen = other if is_other else usual
    if len(ways) > 1:
        log.note(f"Each total is that of the {'start' if chosen.pieces is pieces else 'end'} of its day.")
    return chosen


def _once_a_day(readings: Readings, midnights: Whole, order: Whole, log: Log) -> Readings:
    """On these midnights. Of the rows of one day, the last in `order` counts."""
    kept = order[np.diff(midnights[order], append=np.iinfo(np.int64).max) > 0]
    for at in np.setdiff1d(order, kept)[:1]:
        log.warn(
            f"{readings.where(at)}: its day has a later row, which counts "
            f"({counted(len(order) - len(kept), 'such row')})."
        )
    lengths = (
        None if readings.lengths is None else np.round(readings.lengths[kept] / DAY).astype(np.int64) * DAY
    )
    return replace(
        readings,
        seconds=midnights[kept],
        values=readings.values[kept],
        rows=readings.rows[kept],
        lengths=lengths,
    )


def _with_autumn_hours(pieces: Pieces, merged: Whole, is_rate: bool, log: Log) -> Pieces:
    """Where the hour that clocks repeat has one set of rows, they hold the mean of both, or their sum."""
    amounts, gaps = pieces.amounts.copy(), pieces.gaps.copy()
    for time in merged.tolist():
        gap = int(np.searchsorted(pieces.edges, time)) + np.arange(2)
        for at in (
            at for at in gap if at < len(gaps) and gaps[at] and np.ptp(pieces.edges[at : at + 2]) == HOUR
        ):
            start = pieces.edges[at]
            before, both, _, after = pieces.over(start + HOUR * np.arange(-2, 3))[0]
            if is_rate or both > 0.75 * (before + after):
                amounts[np.searchsorted(pieces.edges, start - HOUR) : at] *= 1 if is_rate else 0.5
                amounts[at], gaps[at] = both if is_rate else both / 2, False
                log.note(
                    f"The hour that clocks repeated on {date_text(start)[:10]} is merged, and was shared out."
                )
    return Pieces(pieces.edges, amounts, gaps)
