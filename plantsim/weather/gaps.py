"""Filling what is missing, or refusing to."""

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Array
from plantsim.weather.quantities import ESSENTIAL, IRRADIANCE
from plantsim.weather.record import Log, count_text, date_text
from plantsim.weather.stamps import DAY, HOUR
from plantsim.weather.timeline import Grid

SHORT_GAP = 3 * HOUR


def filled(grid: Grid, fill_long: bool, log: Log) -> dict[str, Array]:
    """The columns without gaps. A long gap in one that plants can do without leaves that column out."""
    columns = {}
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
            worst = int(np.argmax(lengths))
            gap = _gap_text(name, grid, firsts[worst], lengths[worst])
            if is_long.sum() > 1:
                gap += f", the longest of {is_long.sum():,} gaps of over 3 hours"
            if missing.all() or (name not in ESSENTIAL and not fill_long):
                (log.warn if name in (*ESSENTIAL, "wind_speed") else log.note)(
                    f"{gap}, so the column is left out; --fill-gaps would keep it."
                )
                continue
            if not fill_long:
                raise InputError(
                    f"{gap}. Only gaps of up to 3 hours are filled unasked. Supply the values, or use "
                    "--fill-gaps to fill them from the same hours of the nearest days."
                )
            in_long_gap = np.zeros(len(values), dtype=bool)
            in_long_gap[missing] = is_long.repeat(lengths)
            slots = np.arange(len(values)) % (DAY // grid.step)
            if never := len(np.setdiff1d(slots, slots[~missing])) * grid.step / HOUR:
                taken = "taken as dark" if name in IRRADIANCE else "interpolated across"
                log.warn(f"No day has {name} for {never:g} of its hours, so these were {taken}.")
            values[in_long_gap] = _from_nearest_days(name, values, DAY // grid.step)[in_long_gap]
            log.warn(
                f"{gap}. In all, {in_long_gap.sum() * grid.step / HOUR:g} hours were filled, "
                "from other days where they have them."
            )
        if not is_long.all():
            short = int(lengths[~is_long].sum())
            (log.warn if name in ESSENTIAL and short > len(values) / 20 else log.note)(
                f"{name} was interpolated over {count_text(int((~is_long).sum()), 'gap')} of up to 3 hours "
                f"({count_text(short, 'row')}), the first at {date_text(grid.starts[firsts[~is_long][0]])}."
            )
        columns[name] = _interpolated(values)
    return columns


def _interpolated(values: Array, period: int | None = None) -> Array:
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known], period=period) if len(known) else values


def _from_nearest_days(name: str, values: Array, per_day: int) -> Array:
    """Interpolate between days, at each time of day. Hours that no day has are taken for night."""
    guess = values.copy()
    for slot in range(min(per_day, len(values))):
        guess[slot::per_day] = _interpolated(values[slot::per_day])
    return np.nan_to_num(guess) if name in IRRADIANCE else guess


def _with_nights(name: str, values: Array, grid: Grid, log: Log) -> Array:
    """Add the hours before each day's first row and after its last."""
    log.note(
        "The table has no nights. They were added with no sun, and with the air temperature interpolated."
    )
    listed = grid.sources.reshape(-1, DAY // grid.step) >= 0
    begun, unfinished = listed.cumsum(axis=1) > 0, listed[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    night = (begun != unfinished).ravel()
    return np.where(night, 0.0 if name in IRRADIANCE else _interpolated(values, len(values)), values)


def _gap_text(name: str, grid: Grid, first: int, length: int) -> str:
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
