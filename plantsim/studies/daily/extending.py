"""Add the new whole days to a record. Each is run by itself, so it does not matter how many a call adds."""

import datetime
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.version import __version__
from plantsim.designs.design_file import flatten, toml_value
from plantsim.designs.loading import design_keys
from plantsim.logs.meters import read_meters
from plantsim.parts.trace import STEPPER
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.studies.daily.feed import IncomingWeather, read_feed, weather_files
from plantsim.studies.daily.record import DailyRecord, Record, RecordedDay, Status, design_of
from plantsim.studies.simulation import simulate
from plantsim.studies.state import State, difference, fits, follows, warmed
from plantsim.studies.weather_choice import makes_its_weather
from plantsim.tables.notes import Log
from plantsim.tables.readings import Choices
from plantsim.weather import Weather
from plantsim.weather.period import chosen_period, first_day
from plantsim.weather.quantities import SUNLIGHT
from plantsim.weather.read import read_again
from plantsim.weather.record import Options

ONE_DAY = datetime.timedelta(days=1)
LONGEST_OUTAGE = 62  # days that are passed unasked
SETTLING_DAYS = 3  # for the stores that a changed design adds or resizes
FULL_HOURS = 24  # No day brings more than this many hours of 1000 W/m², or of the rated power.
CHANGED = (
    "The weather of this day changed after it was recorded. Its figures are those of the earlier weather."
)


class Meters(NamedTuple):
    file: Path
    named: Sequence[str] | None = None
    choices: Choices = Choices()


def extended(
    record: Record,
    design: Design,
    *,
    state: State | None = None,
    warm_up: int | None = None,
    meters: Meters | None = None,
    band: float | None = None,
) -> DailyRecord:
    """Change `record` in place. The weather is the design's. `state` and `warm_up` start a new record."""
    if makes_its_weather(design):
        raise InputError(
            f"The weather of {design.name} is made up, and does not grow.", "Give --weather FILE."
        )
    files = weather_files(design.weather.source, [meters.file] if meters else [])
    feed, facts = read_feed(files, design.weather, record)
    changed, days = list(_changed_days(record, feed)), _new_days(record, feed, design, state)
    warnings, before = list(feed.weather.warnings) if days else [], len(record.days)
    if changed:
        warnings.append(
            f"The weather of {len(changed)} recorded day(s) has changed, from {changed[0]}. They keep their "
            "figures, with a note. To work them out again, start a new record in another folder."
        )
    if days and not record.days:
        record.state = state
    for day in days:
        _add(record, design, feed, day, warm_up)
    added = record.days[before:]
    if days and not any(day.results for day in record.days):
        raise InputError(f"No day has usable weather. {' '.join(added[0].notes)} {' '.join(warnings)}")
    if days or changed:
        record.files, record.version = facts, __version__
        record.weather_since = record.weather_since or min(feed.whole_days)
    if record.days and meters:
        warnings += _read_meters(record, meters, design)
        warnings += _beside_dc(record, added)
    record.band = record.band if band is None else band
    warnings += [f"{day.time:%Y-%m-%d}: {note}" for day in added for note in day.notes]
    if added and not before and state is None and not warm_up and record.state and record.state.stores:
        warnings.append(
            "The record starts from the design's own starting values, so its first days may be off. A new "
            "record can start with --warm-up DAYS."
        )
    found = DailyRecord(record, len(added), warnings)
    for time, flags in found.table["flags"].iloc[before:].items() if added else ():
        warnings += [f"{time:%Y-%m-%d}: Measured against expected, {', '.join(flags)}."] if flags else []
    return found


def _changed_days(record: Record, feed: IncomingWeather) -> Iterator[datetime.date]:
    for day in record.days:
        if (date := day.time.date()) in feed.whole_days and (now := feed.digest(date)) not in (
            "",
            day.weather,
        ):
            day.weather, day.notes = now, list(dict.fromkeys([*day.notes, CHANGED]))
            yield date


def _new_days(
    record: Record, feed: IncomingWeather, design: Design, state: State | None
) -> list[datetime.date]:
    """From the record's end, or from `--start`, to the last whole day, or to the end of `--days`."""
    choice, known = design.weather, sorted(feed.whole_days)
    if not known:
        return []
    asked = None
    if choice.start is not None:
        year, month, day, _ = first_day(choice.start, choice.date_order)
        if record.days:  # That day may be gone from the files by now.
            held = [*(each.time.date() for each in record.days), *known]
            asked = next(
                (d for d in held if (d.month, d.day) == (month, day) and year in (None, d.year)), None
            )
        else:
            dates = feed.weather.data.index.tz_localize(None).to_numpy().astype("datetime64[D]")
            how = {"order": choice.date_order, "typical": feed.weather._typical, "wraps": False}
            asked = chosen_period(dates, feed.weather.name, choice.start, 1, **how).first  # type: ignore[arg-type]
    elif state is not None and not record.days:
        starts = {day: feed.weather.data.index[feed.whole_days[day].start] for day in known}
        asked = next((day for day in known if follows(state, starts[day], feed.weather._typical)), None)
    first = record.next_day or asked or known[0]
    last = known[-1]
    if choice.days is not None:
        last = min(
            last,
            (asked or (record.days[0].time.date() if record.days else first)) + (choice.days - 1) * ONE_DAY,
        )
    if (known[0] - first).days > LONGEST_OUTAGE and asked is None:
        raise InputError(
            f"The record's next day is {first}, but the weather begins on {known[0]}.",
            f"Check the file. To pass over the days between, add --start {known[0]}.",
        )
    days = [first + number * ONE_DAY for number in range((last - first).days + 1)]
    return [day for day in days if day in feed.whole_days or (day.month, day.day) != (2, 29)]


def _add(
    record: Record, design: Design, feed: IncomingWeather, day: datetime.date, warm_up: int | None
) -> None:
    start = datetime.datetime.combine(day, datetime.time(), feed.weather.data.index.tz)
    weather, status, notes = _weather_of(feed, day, design)
    digest = feed.digest(day) if day in feed.whole_days else ""
    entry = RecordedDay(time=start, status=status, design=design.name, weather=digest, notes=notes)
    state = record.state
    if weather is None:  # The stores wait as they are.
        record.state = state and state.model_copy(update={"time": start + ONE_DAY})
    else:
        if state and record.design:
            state = state.model_copy(update={"time": start})
            if changes := _changes(design_of(record), design):
                state, settled = _carried(design, weather, state)
                entry.notes.append(f"The design changed: {changes}.{settled}")
        result = simulate(design, weather, state=state, warm_up=None if state else warm_up)
        entry.results = {name: float(value) for name, value in result.daily.iloc[0].items()}
        entry.warnings = [text for text in result.summary["warnings"] if text not in weather.warnings]
        record.state, record.design = result.state, flatten(design.model_dump(mode="json"))
    record.days.append(entry)


def _weather_of(
    feed: IncomingWeather, day: datetime.date, design: Design
) -> tuple[Weather | None, Status, list[str]]:
    if day not in feed.whole_days or not feed.digest(day):
        return None, "no weather", ["There is no weather for this day, so it was passed."]
    weather, dead = feed.weather.rows(feed.whole_days[day]), feed.dead(day)
    lack = f"Too many hours lack {', '.join(dead)}"
    if not dead:
        return weather, "ok", []
    if design.weather.fill_gaps and all(name in weather.data for name in dead):
        return weather, "filled", [f"{lack}, so they were filled from other days."]
    derived = [name for name in SUNLIGHT if name not in feed.grid.columns]
    with suppress(InputError):
        rest = read_again(weather, weather.data.drop(columns=[*dead, *derived], errors="ignore"), Options())
        kind_named(design.kind).run(design, rest.alone(slice(1)))
        return rest, "estimated", [f"{lack}, so the day was run on the other columns."]
    return None, "no weather", [f"{lack}, so the day was passed."]


def _changes(old: Design, new: Design) -> str:
    """The keys that differ. Which files and days are read is no part of the plant."""
    if old.kind != new.kind:
        return f"kind from {old.kind} to {new.kind}"
    before, after = (flatten(each.model_dump(mode="json")) for each in (old, new))
    idle = ("weather.source", "weather.start", "weather.days", "fitted", "description")
    keys = [
        key for key, declared in design_keys(new.kind).items() if key not in idle and not declared.same_as
    ]
    return ", ".join(
        f"{key} from {_short(before[key])} to {_short(after[key])}"
        for key in keys
        if before[key] != after[key]
    )


def _short(value: object) -> str:
    """A profile may hold a year of hours."""
    return printable(toml_value(value), 100)


def _carried(design: Design, weather: Weather, state: State) -> tuple[State, str]:
    """The state for a changed design. What it has not resized goes on as it was."""
    if not difference(design, weather, state):
        return state, ""
    fresh = warmed(design, weather.alone(slice(None)), SETTLING_DAYS).stores
    kept = {name: state.stores[name] for name in fresh if name != STEPPER and fits(name, fresh, state.stores)}
    carried = state.model_copy(update={"kind": design.kind, "stores": fresh | kept})
    return carried, f" Stores that it adds or resizes start from {SETTLING_DAYS} days of this day's weather."


def _read_meters(record: Record, meters: Meters, design: Design) -> list[str]:
    """Returns its warnings."""
    table, quantities = DailyRecord(record).table, kind_named(design.kind).quantities
    names = [name for name in table if name in quantities and quantities[name].combine == "sum"]
    expected = table[[name for name in names if name.endswith(("_kwh", "_l"))]]
    notes, weather = Log(), design.weather
    choices = replace(meters.choices, date_order=weather.date_order)
    if any(Path(source).resolve() == meters.file.resolve() for source in weather.source):  # one log for both
        choices = replace(choices, time_zone=choices.time_zone or weather.time_zone, stamps=weather.stamps)
    most = dict.fromkeys(("electricity_kwh", "ac_electricity_kwh"), FULL_HOURS * design.rated_kw or np.inf)
    most["heat_collected_kwh"] = FULL_HOURS * design.aperture_m2
    for name, amounts in read_meters(meters.file, expected, most, meters.named, choices, notes).items():
        recorded = {day: amount for day, amount in amounts.items() if day < (record.next_day or day)}
        record.measured[name] = dict(sorted((record.measured.get(name, {}) | recorded).items()))
    record.meter_notes = notes.notes
    return notes.warnings


def _beside_dc(record: Record, added: list[RecordedDay]) -> list[str]:
    """Most meters stand after the inverter, where its losses would pass for a fault of the plant."""
    dc, ac = (
        sum(day.results.get(name, 0.0) for day in added) for name in ("electricity_kwh", "ac_electricity_kwh")
    )
    if "electricity_kwh" not in record.measured or "ac_electricity_kwh" in record.measured or not 0 < ac < dc:
        return []
    return [
        f"The electricity meter is set beside the cells' DC, and the AC is {100 * (1 - ac / dc):.0f} % less. "
        "If it measures AC, name its column ac_electricity_kwh, or add --meter ac_electricity_kwh=HEADER."
    ]
