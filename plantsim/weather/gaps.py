"""Filling what is missing, or refusing to."""

from dataclasses import replace

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import counted
from plantsim.base.units import Array, Mask
from plantsim.tables.notes import Log
from plantsim.tables.stamps import DAY, HOUR, date_text
from plantsim.weather.quantities import ESSENTIAL, SUNLIGHT
from plantsim.weather.timeline import Series, Timeline

SHORT_GAP = 3 * HOUR


def without_empty_ends(series: Series, fill_long: bool, log: Log, only_blank: bool = False) -> Series:
    """Drop the rows at either end that hold no weather, as where a provider has not yet caught up."""
    missing = {name: np.isnan(values) for name, values in series.columns.items() if name in ESSENTIAL}
    if not missing or series.daylight_only:
        return series
    empty, lacking = np.all([*missing.values()], axis=0), np.any([*missing.values()], axis=0)
    dark = np.all([missing[name] for name in missing if name in SUNLIGHT] or [empty], axis=0)
    is_year = len(empty) * series.step >= 365 * DAY  # it stays whole if a short gap is all that it lacks
    cuts = []
    for end, order in (("start", slice(None)), ("end", slice(None, None, -1))):
        blank, partial = (int(np.argmin(rows[order])) for rows in (empty, dark if fill_long else lacking))
        count = 0 if is_year and blank * series.step <= SHORT_GAP else blank
        if (
            partial * series.step > (DAY if fill_long else SHORT_GAP)
            and partial <= len(empty) / 2
            and not only_blank
        ):
            count = partial
        if count:
            names = [name for name in missing if missing[name][order][count - 1]]
            first = 0 if end == "start" else len(empty) - count
            (log.warn if count > blank else log.note)(
                f"The {end} of the weather lacks {', '.join(names)}, and was dropped: "
                f"{counted(count, 'row')}, from {series.where(first)}."
            )
        cuts.append(count)
    keep = slice(cuts[0], len(empty) - cuts[1])
    if len(series.rows[keep]) < 2:
        raise InputError(
            f"{series.names[0]} has fewer than two rows with weather.", "Check that it is whole."
        )
    columns = {name: values[keep] for name, values in series.columns.items()}
    return replace(
        series,
        files=series.files[keep],
        rows=series.rows[keep],
        middles=series.middles[keep],
        columns=columns,
    )


def filled(grid: Timeline, wanted: Mask, fill_long: bool, log: Log) -> dict[str, Array]:
    """The columns without gaps. A long gap in one that plants can do without leaves that column out.

    A long gap outside the `wanted` rows is filled unasked, since it serves only for the year's climate.
    """
    columns = {}
    outage = np.any([np.isnan(grid.columns[name]) for name in ESSENTIAL if name in grid.columns], axis=0)
    for name, given in grid.columns.items():
        values = _with_nights(name, given, grid, log) if grid.series.daylight_only else given.copy()
        missing = np.isnan(values)
        if not missing.any():
            columns[name] = values
            continue
        edges = np.flatnonzero(np.diff(missing, prepend=False, append=False))
        firsts, lengths = edges[::2], edges[1::2] - edges[::2]
        is_long = (lengths * grid.step > SHORT_GAP) | missing.all()
        if is_long.any():
            matters = is_long & (np.add.reduceat(missing & wanted, firsts) > 0)
            worst = int(np.argmax(lengths * matters if matters.any() else lengths))
            gap = _gap_text(name, grid, firsts[worst], lengths[worst])
            if matters.sum() > 1:
                gap += f", the longest of {matters.sum():,} gaps of over 3 hours"
            in_long_gap = np.zeros(len(values), dtype=bool)
            in_long_gap[missing] = is_long.repeat(lengths)
            is_shared = not matters.any() and not (in_long_gap & ~outage).any()  # the whole logger was off
            if missing.all() or (name not in ESSENTIAL and not fill_long and not is_shared):
                remedy = "" if missing.all() else "; --fill-gaps would keep it"
                (log.warn if name in (*ESSENTIAL, "wind_speed") else log.note)(
                    f"{gap}, so the column is left out{remedy}."
                )
                continue
            if not fill_long and matters.any():
                raise InputError(
                    f"{gap}. Only gaps of up to 3 hours are filled unasked. Supply the values, or use "
                    "--fill-gaps to fill them from the same hours of the nearest days, or choose other days "
                    "with --start and --days."
                )
            slots = np.arange(len(values)) % (DAY // grid.step)
            never = len(np.setdiff1d(slots, slots[~missing])) * grid.step / HOUR
            if never and matters.any():
                taken = "taken as dark" if name in SUNLIGHT else "interpolated across"
                log.warn(f"No day has {name} for {never:g} of its hours, so these were {taken}.")
            values[in_long_gap] = _from_nearest_days(name, values, DAY // grid.step)[in_long_gap]
            if matters.any():
                log.warn(
                    f"{gap}. In all, {in_long_gap.sum() * grid.step / HOUR:g} hours were filled, "
                    "from other days where they have them."
                )
            else:
                log.note(f"{gap}, which is outside the days that are used.")
        if not is_long.all():
            short = int(lengths[~is_long].sum())
            (log.warn if name in ESSENTIAL and short > len(values) / 20 else log.note)(
                f"{name} was interpolated over {counted(int((~is_long).sum()), 'gap')} of up to 3 hours "
                f"({counted(short, 'row')}), the first at {date_text(grid.starts[firsts[~is_long][0]])}."
            )
        columns[name] = _interpolated(values)
    return columns


def along_the_sun(values: Array, missing: Mask, height: Array, step: float) -> Array:
    """Bend short gaps in ghi to the sun's `height`, since a straight line cuts off the top of the day."""
    values = values.copy()
    for first, end in np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2):
        sides = [first - 1, end]
        if first and end < len(values) and (end - first) * step <= SHORT_GAP and height[sides].min() > 0.25:
            share = np.interp(np.arange(first, end), sides, values[sides] / height[sides])
            values[first:end] = share * height[first:end]
    return values


def _interpolated(values: Array, period: int | None = None) -> Array:
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known], period=period) if len(known) else values


def _from_nearest_days(name: str, values: Array, per_day: int) -> Array:
    """Interpolate between days, at each time of day. Hours that no day has are taken for night."""
    guess = values.copy()
    for slot in range(min(per_day, len(values))):
        guess[slot::per_day] = _interpolated(values[slot::per_day])
    return np.nan_to_num(guess) if name in SUNLIGHT else guess


def _with_nights(name: str, values: Array, grid: Timeline, log: Log) -> Array:
    """Add the hours before each day's first row and after its last."""
    log.note(
        "The table has no nights. They were added with no sun, and with the air temperature interpolated."
    )
    listed = grid.sources.reshape(-1, DAY // grid.step) >= 0
    begun, unfinished = listed.cumsum(axis=1) > 0, listed[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    night = (begun != unfinished).ravel()
    return np.where(night, 0.0 if name in SUNLIGHT else _interpolated(values, len(values)), values)


def _gap_text(name: str, grid: Timeline, first: int, length: int) -> str:
    series, inside = grid.series, grid.sources[first : first + length]
    when = f"for {length * grid.step / HOUR:g} hours from {date_text(grid.starts[first])}"
    if (inside >= 0).all():
        rows = series.rows[inside]
        return (
            f"{series.names[series.files[inside[0]]]}, rows {rows[0]} to {rows[-1]}: {name} is missing {when}"
        )
    before, after = grid.sources[:first], grid.sources[first + length :]
    neighbours = [*before[before >= 0][-1:], *after[after >= 0][:1]]
    places = [series.where(index) for index in neighbours] or series.names
    if len(places) == 2 and series.files[neighbours[0]] == series.files[neighbours[1]]:
        places = [f"{series.names[series.files[neighbours[0]]]}, between rows {series.rows[neighbours[0]]}"]
        places.append(str(series.rows[neighbours[1]]))
    return f"{' and '.join(places)}: {name} is missing {when}"
