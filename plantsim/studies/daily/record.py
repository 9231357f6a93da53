"""What a daily record keeps. `record.json` is replaced in one step, and every other file follows from it."""

import datetime
import functools
import hashlib
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import AwareDatetime, BaseModel, ConfigDict

from plantsim.base.errors import InputError
from plantsim.base.files import remove_leftovers
from plantsim.base.version import __version__
from plantsim.designs.loading import Draft
from plantsim.plants.design import Design
from plantsim.studies.daily.checking import with_meters
from plantsim.studies.daily.diagnosis import Diagnosis, Event, diagnosed
from plantsim.studies.folder import read_json
from plantsim.studies.state import State

SILENT_DAYS = 3  # with no reading, before a warning
RECORD_FILE = "record.json"
WAIT_SECONDS = 600.0
DEFAULT_BAND = 0.15
MODEL_WIDENING = 1.5  # assumed
DESIGN_CHANGED = "The design changed"

Status = Literal["ok", "estimated", "filled", "no weather"]


class RecordedDay(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)

    time: AwareDatetime
    status: Status
    design: str
    weather: str  # a digest of the day's rows as they were read, or "" if there were none
    results: dict[str, float] = {}
    notes: list[str] = []
    warnings: list[str] = []
    doubtful: bool = False  # A sensor seems to have failed.
    unaltered: list[str] = []  # Where the design changed: the amounts that the one before gives too.


class Record(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)

    format: Literal[1] = 1
    version: str = __version__
    design: dict[str, Any] = {}  # the keys of the last day's
    state: State | None = None
    band: float = DEFAULT_BAND
    weather_since: datetime.date | None = None
    files: dict[str, tuple[int, str, datetime.date]] = {}  # each one's size, digest and last day
    measured: dict[str, dict[datetime.date, float]] = {}
    meter_notes: list[str] = []
    days: list[RecordedDay] = []
    # So that days can be worked out again: how some began, and the keys from each change of design on.
    states: dict[datetime.date, State | None] = {}
    designs: dict[datetime.date, dict[str, Any]] = {}
    credit: str = ""  # of weather that comes from a model

    @property
    def wider_band(self) -> float:
        return self.band * (MODEL_WIDENING if self.credit else 1.0)

    @property
    def next_day(self) -> datetime.date | None:
        return self.days[-1].time.date() + datetime.timedelta(days=1) if self.days else None


@dataclass
class DailyRecord:
    """A record after a call: how many days that `added`, and what it has to say."""

    stored: Record
    added: int = 0
    warnings: list[str] = field(default_factory=list)
    inputs: str = "DESIGN --weather FILE --measured FILE"  # of this call, as `calibrate` would take them
    recomputed: int = 0

    @functools.cached_property
    def text(self) -> str:
        return self.stored.model_dump_json() + "\n"

    @property
    def stamp(self) -> str:
        """Changes whenever the record does."""
        return hashlib.sha256(self.text.encode()).hexdigest()[:12]

    @functools.cached_property
    def design(self) -> Design:
        return design_of(self.stored)

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        """One row a day, as `daily.csv` has it."""
        days = self.stored.days
        index = pd.to_datetime([day.time for day in days], utc=True).tz_convert(days[-1].time.tzinfo)
        frame = pd.DataFrame([day.results for day in days], index=index.rename("time"), dtype=float)
        measured = {
            name: [amounts.get(day.time.date()) for day in days]
            for name, amounts in self.stored.measured.items()
        }
        words = {
            name: [getattr(day, name) for day in days] for name in ("status", "design", "notes", "warnings")
        }
        return with_meters(frame, measured, self.stored.wider_band).assign(**words)

    @functools.cached_property
    def diagnosis(self) -> Diagnosis:
        """It is worked out anew from the days, and is not stored."""
        days = self.stored.days
        if not days:
            return Diagnosis([], {})
        doubtful = np.array([day.doubtful or day.status != "ok" for day in days])
        changed = [
            any(note.startswith(DESIGN_CHANGED) and _alters_yield(note) for note in day.notes) for day in days
        ]
        renewed = {
            name: np.array(
                [is_new and name not in day.unaltered for is_new, day in zip(changed, days, strict=True)]
            )
            for name in self.stored.measured
        }
        widening = self.stored.wider_band / DEFAULT_BAND
        return diagnosed(self.table, renewed, self.design, doubtful, widening)

    @property
    def silent(self) -> dict[str, tuple[datetime.date, pd.Series]]:
        """Each meter that has stopped reporting, with its last day and what was expected of the days since.

        Readings may come late, so this is no event. But an inverter that is dead often logs nothing at all.
        """
        last = {name: max(days) for name, days in self.stored.measured.items() if days and name in self.table}
        since = {name: self.table[name][self.table.index.date > day] for name, day in last.items()}
        return {name: (last[name], each) for name, each in since.items() if (each > 0).sum() >= SILENT_DAYS}

    @property
    def open_events(self) -> list[Event]:
        """The dearest first."""
        return sorted(
            (each for each in self.diagnosis.events if each.end is None), key=lambda each: -each.worth
        )


def _alters_yield(note: str) -> bool:
    keys = re.findall(r"(?:: |, )([\w.]+) from ", note)
    return any(not key.startswith(("costs.", "tariff.", "uncertainty.", "name")) for key in keys)


def design_of(record: Record) -> Design:
    return Draft({"kind": "", **record.design}, RECORD_FILE).checked()


def record_in(folder: Path) -> Record:
    if (folder / RECORD_FILE).exists():
        return read_json(folder / RECORD_FILE, Record)
    for name in ("daily.csv", "report.html", "design.toml", "state.json"):
        if (folder / name).exists():
            raise InputError(
                f"{folder} has a {name} but no {RECORD_FILE}, so it is not a daily record.",
                "Give --out a new folder. To go on from a run, name its folder with --from.",
                file=folder,
            )
    return Record()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for other calls on this folder. SQLite's lock works on every system, and ends with its process."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(folder / ".lock", timeout=WAIT_SECONDS, isolation_level=None)
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except (OSError, sqlite3.Error) as error:
        raise InputError(
            f"Cannot lock {folder}: {error}.",
            "Wait for the other call on it to end, or check that the folder can be written.",
            file=folder,
        ) from None
    with closing(lock):
        remove_leftovers(folder)
        yield
