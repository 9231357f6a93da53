"""Several files as one weather: consecutive periods, or a second file that supplies missing columns."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Array, Whole
from plantsim.tables.notes import Log
from plantsim.tables.stamps import DAY, HOUR, TYPICAL_YEAR, calendar, date_text, day_numbers
from plantsim.weather.quantities import ESSENTIAL, SUNLIGHT
from plantsim.weather.site import Site
from plantsim.weather.timeline import Series, Timeline

_SAME_SITE = 0.5  # degrees


def are_apart(first: Site, second: Site) -> bool:
    east = abs((first.longitude - second.longitude + 180) % 360 - 180)
    return max(abs(first.latitude - second.latitude), east) > _SAME_SITE


def in_chains(parts: list[Series]) -> list[list[Series]]:
    """Group files that follow one another. The first group is the one with the most irradiance."""
    chains: list[list[Series]] = []
    for part in sorted(parts, key=lambda part: (part.typical, -len(part.columns.keys() & SUNLIGHT))):
        for chain in chains:
            if all(_can_follow(part, other) for other in chain):
                chain.append(part)
                break
        else:
            chains.append([part])
    return sorted(chains, key=lambda chain: not chain[0].columns.keys() & SUNLIGHT)


def joined(chain: list[Series], utc_offset: float, log: Log) -> Series:
    """One series from files that follow one another."""
    if len(chain) == 1:
        return chain[0]
    chain = sorted(chain, key=lambda part: part.middles[0])
    first = chain[0]
    zones = [utc_offset if part.zone is None else part.zone for part in chain]
    middles = [
        part.middles + round((zones[0] - zone) * HOUR) for part, zone in zip(chain, zones, strict=True)
    ]
    for place, (before, after) in enumerate(pairwise(chain)):
        apart = int(middles[place + 1][0] - middles[place][-1])
        pair = f"{before.names[0]} and {after.names[0]}"
        if before.step != after.step or apart % before.step:
            raise InputError(
                f"{pair} have different steps ({before.step / 60:g} and {after.step / 60:g} minutes), or "
                "stamps that do not line up.",
                "Download both with the same settings.",
            )
        if apart < 0 or apart > 31 * DAY:
            raise InputError(
                f"{pair} do not follow one another: one ends at {date_text(middles[place][-1])} and the "
                f"other starts at {date_text(middles[place + 1][0])}.",
                "Give consecutive periods, or run them apart.",
            )
    common = [name for name in first.columns if all(name in part.columns for part in chain)]
    for part in chain:
        for name in sorted(part.columns.keys() - common):
            (log.warn if name in ESSENTIAL else log.note)(f"{name} is not in every file, and is left out.")
    times = np.concatenate(middles)
    keep = np.diff(times, prepend=times[0] - 1) > 0
    if not keep.all():
        log.note(
            "Where one file ends with the stamp that the next begins with, the first of the two rows is used."
        )
    return replace(
        first,
        names=[part.names[0] for part in chain],
        files=np.repeat(np.arange(len(chain)), [len(part.rows) for part in chain])[keep],
        rows=np.concatenate([part.rows for part in chain])[keep],
        middles=times[keep],
        columns={name: np.concatenate([part.columns[name] for part in chain])[keep] for name in common},
    )


def brought_onto(grid: Timeline, other: Timeline, columns: dict[str, Array], log: Log) -> dict[str, Array]:
    """The `columns` of `other` at the times of `grid`. A typical year is matched by date and hour."""
    wanted, known = grid.starts + grid.step // 2, other.starts + other.step // 2
    name, reach = other.series.names[0], max(grid.step, other.step)
    period = None
    if not _covers(known, wanted, reach, leap_days=True):
        span = f"{date_text(grid.starts[0])} to {date_text(grid.starts[-1])}"
        wanted, (known, once) = _time_of_year(wanted), np.unique(_time_of_year(known), return_index=True)
        if not (other.series.typical or grid.series.typical) or not _covers(known, wanted, reach):
            raise InputError(
                f"{name} does not cover {span}, the period of {grid.series.names[0]}.",
                "Give a file for that period, or a typical year.",
                file=name,
            )
        columns, period = {column: values[once] for column, values in columns.items()}, 365 * DAY
        log.warn(f"{name} is not of the same year, so its {', '.join(columns)} was matched by date and hour.")
    log.note(f"From {name}: {', '.join(columns)}.")
    count = max(1, grid.step // other.step)  # finer rows are averaged
    times = (wanted[:, None] + ((np.arange(count) + 0.5) / count - 0.5) * grid.step).ravel()
    return {
        column: np.interp(times, known, values, period=period).reshape(len(grid.starts), -1).mean(axis=1)
        for column, values in columns.items()
    }


def _can_follow(part: Series, other: Series) -> bool:
    overlap = min(part.middles[-1], other.middles[-1]) - max(part.middles[0], other.middles[0])
    alike = bool(part.columns.keys() & other.columns.keys() & set(ESSENTIAL))
    return alike and overlap <= 0 and not (part.typical or other.typical)


def _covers(known: Whole, wanted: Whole, reach: int, leap_days: bool = False) -> bool:
    """Whether a known time lies near each wanted one. A typical year or a download may lack 29 February."""
    after = np.searchsorted(known, wanted).clip(max=len(known) - 1)
    near = np.minimum(np.abs(known[after] - wanted), np.abs(known[(after - 1).clip(min=0)] - wanted)) <= reach
    _, month, day = calendar(wanted)
    return bool((near | ((month == 2) & (day == 29) & leap_days & near.any())).all())


def _time_of_year(seconds: Whole) -> Whole:
    _, month, day = calendar(seconds)
    day = np.where(month == 2, np.minimum(day, 28), day)
    return day_numbers(np.full_like(month, TYPICAL_YEAR), month, day) * DAY + seconds % DAY
