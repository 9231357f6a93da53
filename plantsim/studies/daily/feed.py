"""The days of a weather file that grows, or of a folder of files.

So that a call's cost does not grow with the record, what was read before is only checked by its digest, and
only the end is parsed. That end must give the last recorded days again, or else everything is read.
"""

import datetime
import hashlib
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import read_bytes
from plantsim.base.units import DAY, HOUR
from plantsim.plants.design import WeatherChoice
from plantsim.studies.daily.record import Record
from plantsim.weather import Weather
from plantsim.weather.gaps import SHORT_GAP
from plantsim.weather.quantities import ESSENTIAL, SUNLIGHT
from plantsim.weather.read import read_whole, reading_options
from plantsim.weather.timeline import Timeline

TABLES = (".csv", ".tsv", ".txt", ".dat", ".epw", ".tm2", ".json", ".xlsx", ".zip", ".gz")
OVERLAP_DAYS = 4


class Stretch(NamedTuple):
    """A file, or what is parsed of it."""

    name: str
    content: bytes


@dataclass
class IncomingWeather:
    """`weather` has every gap filled, and `grid` has the values as they were read."""

    weather: Weather
    grid: Timeline

    def __post_init__(self) -> None:
        grid = self.grid
        # Rows after the file's last were moved there from its start, unless they are a night that was added.
        last = None if grid.series.daylight_only else int(grid.sources.argmax()) + 1
        days, first, counts = np.unique(grid.starts[:last] // int(DAY), return_index=True, return_counts=True)
        self.whole_days: dict[datetime.date, slice] = {
            day.item(): slice(start, start + count)
            for day, start, count in zip(days.astype("datetime64[D]"), first, counts, strict=True)
            if count * grid.step == DAY
        }

    def digest(self, day: datetime.date) -> str:
        columns = {name: values[self.whole_days[day]] for name, values in sorted(self.grid.columns.items())}
        parts = [
            name.encode() + (np.nan_to_num(values, nan=-1e9).round(6) + 0.0).tobytes()
            for name, values in columns.items()
            if not np.isnan(values).all()
        ]
        return hashlib.sha256(b"".join(parts)).hexdigest()[:16] if parts else ""

    def dead(self, day: datetime.date) -> list[str]:
        """The columns that matter and lack over three hours of the day, or over one of its daylight."""
        rows, step, found = self.whole_days[day], self.grid.step, []
        for name in (name for name in ESSENTIAL if name in self.grid.columns):
            missing = np.isnan(self.grid.columns[name][rows])
            if self.grid.series.daylight_only:  # Its nights are absent on purpose.
                missing &= self.grid.sources[rows] >= 0
            is_dead = missing.sum() * step > SHORT_GAP
            if is_dead and name in SUNLIGHT and name in self.weather.data and not missing.all():
                hours = np.arange(len(missing)) * step / HOUR
                lit = (self.weather.data[name].to_numpy()[rows] > 0) | (np.abs(hours - 12) < 4)
                is_dead = (missing & lit).sum() * step > HOUR
            found += [name] if is_dead else []
        return found

    def last_days(self) -> dict[str, datetime.date]:
        """Of each file."""
        series = self.grid.series
        return {
            name: np.datetime64(int(series.middles[series.files == number].max()), "s").item().date()
            for number, name in enumerate(series.names)
            if (series.files == number).any()
        }


def weather_files(sources: Sequence[str], others: Sequence[Path]) -> list[str]:
    """With each folder replaced by its tables, but for the `others` that the call reads."""
    found, skipped = [], {path.resolve() for path in others}
    for source in sources:
        if not Path(source).is_dir():
            found.append(source)
            continue
        files = [
            str(path)
            for path in sorted(Path(source).iterdir())
            if path.suffix.lower() in TABLES
            and not path.name.startswith((".", "~"))
            and path.is_file()
            and path.stat().st_size
            and path.resolve() not in skipped
        ]
        if not files:
            raise InputError(f"The folder {source} holds no weather file ({', '.join(TABLES)}).")
        found += files
    return found


def read_feed(
    files: Sequence[str], choice: WeatherChoice, record: Record
) -> tuple[IncomingWeather, dict[str, tuple[int, str, datetime.date]]]:
    """The weather that the record needs, and the files' facts for the next call."""
    if not all(Path(file).is_file() for file in files):
        return _parsed(files, choice, record), {}
    parts = [Stretch(Path(file).name, read_bytes(file)) for file in files]
    feed = _recent(parts, choice, record)
    if feed is None:
        try:
            feed = _read(parts, choice, record)
        except InputError:  # Files that a long outage parts cannot be read as one.
            new = [part for part in parts if part.name not in record.files]
            if not 0 < len(new) < len(parts):
                raise
            feed = _read(new, choice, record)
    last = {name: facts[2] for name, facts in record.files.items()} | feed.last_days()
    return feed, {
        part.name: (len(part.content), _digest(part.content), last[part.name])
        for part in parts
        if part.name in last
    }


def _digest(content: bytes | memoryview) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _recent(parts: list[Stretch], choice: WeatherChoice, record: Record) -> IncomingWeather | None:
    """The last few days and what is new, or None where all must be read."""
    if not (record.next_day and record.state and record.weather_since):
        return None
    known = (record.next_day - record.weather_since).days
    if record.state.typical_year or (record.state.climate is None and 365 <= known < 365 + 31):
        return None  # The mains follow the climate as soon as the files hold a year.
    chosen, since = [], record.next_day - datetime.timedelta(days=OVERLAP_DAYS)
    for part in parts:
        if part.name not in record.files:
            chosen.append(part)
            continue
        size, digest, last = record.files[part.name]
        if _digest(memoryview(part.content)[:size]) != digest:
            return None
        if last >= since or len(part.content) > size:
            needed = size * (OVERLAP_DAYS + max((last - since).days, 0)) // max(known, 1)
            chosen.append(_tail(part, size - needed) if len(parts) == 1 else part)
    with suppress(InputError):
        feed = _read(chosen, choice, record)
        days = [day for day in record.days[-OVERLAP_DAYS:] if day.time.date() in feed.whole_days]
        if any(day.weather for day in days) and all(
            feed.digest(day.time.date()) == day.weather for day in days
        ):
            return feed
    return None


def _tail(part: Stretch, offset: int) -> Stretch:
    """The header of a text file, and its lines from `offset` on."""
    first_row = re.search(rb'(?m)^"?\d', part.content[:100_000])
    cut = part.content.find(b"\n", max(offset, 0)) + 1
    if not first_row or cut <= first_row.start():
        return part
    return Stretch(part.name, part.content[: first_row.start()] + part.content[cut:])


def _read(parts: list[Stretch], choice: WeatherChoice, record: Record) -> IncomingWeather:
    """Copies are parsed, so that what is read is what was digested, while the logger goes on writing."""
    failure = None
    for attempt in _settled(parts):
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, str(number), part.name) for number, part in enumerate(attempt)]
            for path, part in zip(paths, attempt, strict=True):
                path.parent.mkdir()
                path.write_bytes(part.content)
            try:
                return _parsed(list(map(str, paths)), choice, record)
            except InputError as error:
                failure = failure or error
    assert failure is not None
    raise failure


def _settled(parts: list[Stretch]) -> Iterator[list[Stretch]]:
    """The files as they are, and then without a last line or a last file that has only been begun."""
    yield parts
    if parts and not (last := parts[-1]).content.endswith(b"\n"):
        yield [*parts[:-1], Stretch(last.name, last.content[: last.content.rfind(b"\n") + 1])]
    if len(parts) > 1 and parts[-1].content.count(b"\n") < parts[-2].content.count(b"\n") / 4:
        yield parts[:-1]


def _parsed(files: Sequence[str], choice: WeatherChoice, record: Record) -> IncomingWeather:
    keys = choice.model_dump(exclude={"source", "start", "days", "temp_air"})
    options = replace(reading_options(**keys), running=True)
    return IncomingWeather(*read_whole(list(files), options, choice.temp_air, record.next_day))
