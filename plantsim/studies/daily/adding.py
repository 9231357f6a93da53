"""Runs one day of a record, from the state of the day before."""

import datetime
import math
from contextlib import suppress

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.designs.design_file import flatten, toml_value
from plantsim.designs.loading import design_keys
from plantsim.parts.trace import STEPPER
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.studies.daily.feed import IncomingWeather
from plantsim.studies.daily.record import DESIGN_CHANGED, Record, RecordedDay, Status, design_of
from plantsim.studies.simulation import simulate
from plantsim.studies.state import State, difference, fits, warmed
from plantsim.weather import Weather
from plantsim.weather.quantities import SUNLIGHT
from plantsim.weather.read import read_again
from plantsim.weather.record import Options

ONE_DAY = datetime.timedelta(days=1)
SETTLING_DAYS = 3  # for the stores that a changed design adds or resizes
ALIKE = 0.002  # A changed design that moves a day's amount by less leaves that meter's events as they are.
KEPT_STATES = 100  # days. Of older ones, each month's first keeps its state.


def add_day(
    record: Record, design: Design, feed: IncomingWeather, day: datetime.date, warm_up: int | None
) -> None:
    start = datetime.datetime.combine(day, datetime.time(), feed.weather.data.index.tz)
    weather, status, notes = _weather_of(feed, day, design)
    digest = feed.digest(day) if day in feed.whole_days else ""
    entry = RecordedDay(time=start, status=status, design=design.name, weather=digest, notes=notes)
    state, entry.doubtful = record.state, day in feed.weather._doubted
    record.states[day] = state
    if (old := day - KEPT_STATES * ONE_DAY).day != 1:
        record.states.pop(old, None)
    if weather is None:  # The stores wait as they are.
        record.state = state and state.model_copy(update={"time": start + ONE_DAY})
    else:
        changes, before = "", dict[str, float]()
        if state and record.design:
            state = state.model_copy(update={"time": start})
            if changes := _changes(design_of(record), design):
                before = _amounts(design_of(record), weather, state)
                state, settled = _carried(design, weather, state)
                entry.notes.append(f"{DESIGN_CHANGED}: {changes}.{settled}")
        result = simulate(design, weather, state=state, warm_up=None if state else warm_up)
        entry.results = {name: float(value) for name, value in result.daily.iloc[0].items()}
        entry.unaltered = [
            name
            for name, amount in before.items()
            if math.isclose(entry.results.get(name, 0), amount, rel_tol=ALIKE)
        ]
        entry.warnings = [text for text in result.summary["warnings"] if text not in weather.warnings]
        keys = flatten(design.model_dump(mode="json"))
        if changes or not record.designs:
            if not record.designs and record.design:  # Release 0.2 kept only the last.
                record.designs[design_since(record)] = record.design
            record.designs[day] = keys
        record.state, record.design = result.state, keys
        if state is None and warm_up:
            record.states[day] = result.start
    record.days.append(entry)


def design_since(record: Record) -> datetime.date:
    """The day on which the record's last design began."""
    changed = (
        day for day in reversed(record.days) if any(note.startswith(DESIGN_CHANGED) for note in day.notes)
    )
    return next(changed, record.days[0]).time.date()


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
    idle = ("weather.source", "weather.start", "weather.days", "fitted", "description", "project")
    keys = [
        key for key, declared in design_keys(new.kind).items() if key not in idle and not declared.same_as
    ]
    return ", ".join(
        f"{key} from {_short(before[key])} to {_short(after[key])}"
        for key in keys
        if before[key] != after[key]
    )


def _amounts(design: Design, weather: Weather, state: State) -> dict[str, float]:
    """Of one day, where they are not 0. They show which meters a change of design has no bearing on."""
    with suppress(InputError):
        day = simulate(design, weather, state=state).daily.iloc[0]
        return {
            name: float(amount) for name, amount in day.items() if name.endswith(("_kwh", "_l")) and amount
        }
    return {}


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
