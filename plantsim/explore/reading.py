"""What was read from the site's weather and load, to be shown below each."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from pydantic import ValidationError

from plantsim.base.errors import InputError
from plantsim.base.text import counted, printable
from plantsim.designs.profiles import LIMIT_BYTES, ProfileFile
from plantsim.explore.faults import in_words, options_in
from plantsim.explore.keys import LOAD, LOAD_CLOCK, LOAD_COLUMN
from plantsim.plants.design import Design
from plantsim.reports.subjects.common import weather_facts
from plantsim.reports.wording import number
from plantsim.site.demand import ELECTRICITY, READING_KEYS, Demand, daily_amount, daily_mean
from plantsim.site.profile_period import YEAR
from plantsim.tables.cells import sheets_in
from plantsim.tables.meter import open_export
from plantsim.tables.notes import Log
from plantsim.tables.readings import Choices
from plantsim.weather import Weather

MOST_COLUMNS = 20
_OF_THE_WEATHER = ("Site", "Period", "Global horizontal", "Plane of array", "Air temperature")


class WhatWasRead(NamedTuple):
    facts: tuple[tuple[str, str], ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # repairs and assumptions that need no attention
    boxes: tuple[str, ...] = ()  # the options that the warnings name
    columns: tuple[str, ...] = ()  # that could be read
    amount: float | None = None  # of a mean day, where a load's file gives that


def _with_notes(facts: Mapping[str, str], warnings: list[str], notes: list[str]) -> WhatWasRead:
    return WhatWasRead(
        tuple((label, text) for label, text in facts.items() if text),
        tuple(map(in_words, warnings)),
        tuple(in_words(note) for note in notes if note not in warnings),
        options_in(" ".join(warnings)),
    )


def of_weather(weather: Weather) -> WhatWasRead:
    facts = weather_facts(weather)
    shown = {label: facts.get(label, "") for label in _OF_THE_WEATHER}
    return _with_notes(shown, weather.warnings, weather.notes)


def of_load(values: Mapping[str, Any], design: Design | None, columns: tuple[str, ...]) -> WhatWasRead:
    """`values` are the design's keys before their check, so that a file is still known as one."""
    profile = values.get(LOAD)
    if not isinstance(profile, ProfileFile):
        shape = profile or Demand().electricity_profile
        is_hours = isinstance(shape, list | tuple)
        return WhatWasRead(
            (("Profile", counted(len(shape), "hourly value") if is_hours else printable(shape)),)
        )
    try:
        found = profile.read(ELECTRICITY, values)
    except (InputError, ValidationError):
        return WhatWasRead(columns=columns)
    start, zone, mean = found.period.start, found.period.zone, daily_mean(found.hours)
    has_months = bool(design and design.demand.months) and found.period.days < YEAR
    used = daily_amount(design.demand, ELECTRICITY) if design else None
    facts = {
        "Column": found.column,
        "Period": counted(found.period.days, "day") + (f" from {start.day} {start:%b %Y}" if start else ""),
        "Clock": ("as written" if zone is None else f"UTC{zone:+g}") if start else "",
        "Mean day": f"{number(mean)} kWh",
        "Peak hour": f"{number(max(found.hours))} kWh",
        "Scaled to": f"{number(used)} kWh a day"
        if used is not None and abs(used - mean) > 1e-6 * mean
        else "",
        "Seasons": "from the monthly weights of the needs" * has_months,
    }
    read = _with_notes(facts, found.log.warnings, found.log.notes)
    boxes = (*read.boxes, *[LOAD_COLUMN] * (len(columns) > 1), *[LOAD_CLOCK] * bool(start))
    return read._replace(boxes=boxes, columns=columns, amount=round(mean, 6) if found.gives_amount else None)


def columns_of(values: Mapping[str, Any]) -> tuple[str, ...]:
    """The headings in the load's file, or none if it cannot be opened as a table."""
    profile = values.get(LOAD)
    if isinstance(profile, ProfileFile) and isinstance(profile.content, bytes):
        with suppress(InputError, ValidationError):
            demand = Demand.model_validate({name: values.get(f"demand.{name}") for name in READING_KEYS})
            choices = Choices(**{name: getattr(demand, name) for name in READING_KEYS})
            export = open_export(sheets_in(profile.path, profile.content, LIMIT_BYTES), choices, Log())
            return tuple(each.heading for each in export.channels if not each.is_empty)[:MOST_COLUMNS]
    return ()
