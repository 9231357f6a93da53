"""Add the new whole days to a record. Each is run by itself, so it does not matter how many a call adds."""

import datetime

from plantsim.base.errors import InputError
from plantsim.base.text import counted
from plantsim.base.version import __version__
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.studies.daily.adding import ONE_DAY, add_day
from plantsim.studies.daily.checking import DRIFT_DAYS
from plantsim.studies.daily.correcting import corrected
from plantsim.studies.daily.diagnosis import Event
from plantsim.studies.daily.feed import IncomingWeather, read_feed, weather_files
from plantsim.studies.daily.metering import Meters, meters_beside
from plantsim.studies.daily.record import DailyRecord, Record, RecordedDay
from plantsim.studies.state import State, follows
from plantsim.studies.weather_choice import makes_its_weather
from plantsim.weather.online import OPEN_METEO, days_asked, fetched, provider_of
from plantsim.weather.period import chosen_period, first_day
from plantsim.weather.site import as_site

LONGEST_OUTAGE = 62  # days that are passed unasked
FIRST_DAYS, REFETCHED_DAYS = 7, 7  # from Open-Meteo: of a new record, and of the recorded ones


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
    feed, facts = read_feed(_files(record, design, meters), design.weather, record)
    stamp = [day.weather for day in record.days]
    recomputed, warnings = corrected(record, feed)
    changed, days = stamp != [day.weather for day in record.days], _new_days(record, feed, design, state)
    warnings, before = [*(feed.weather.warnings if days else ()), *warnings], len(record.days)
    if days:
        record.credit = OPEN_METEO.credit if "Open-Meteo" in feed.weather.format else ""
        warnings += [record.credit] * (bool(record.credit) and not before)
    if days and not record.days:
        record.state = state
    for day in days:
        add_day(record, design, feed, day, warm_up)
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
    found = DailyRecord(record, len(added), warnings, recomputed=recomputed)
    warnings += _flagged(found, before) if added else []
    warnings += _silent(found) if meters and record.days else []
    return found


def _silent(record: DailyRecord) -> list[str]:
    known = kind_named(record.design.kind).quantities
    return [
        f"{known[name].label}: The meter has no reading after {last}. In the {counted(len(since), 'day')} "
        f"since, {since.sum():,.0f} {known[name].unit} were expected. Check its logger, and that the plant "
        "runs."
        for name, (last, since) in record.silent.items()
    ]


def _flagged(record: DailyRecord, before: int) -> list[str]:
    """Of the new days that lie in no event. A drift's flag also looks back, at the days of one."""
    events, known = record.diagnosis.events, kind_named(record.design.kind).quantities
    days = [
        (time, flags)
        for time, flags in record.table["flags"].iloc[before:].items()
        if flags and not any(_explains(each, time.date(), flags) for each in events)
    ]
    if not days:
        return []
    time, flags = days[-1]
    words = "; ".join(
        f"{known[name].label} {how}" for name, _, how in (each.partition(" ") for each in flags)
    )
    earlier = f" daily.csv flags {counted(len(days) - 1, 'earlier day')} too." * (len(days) > 1)
    return [f"{time:%Y-%m-%d}: Measured against expected: {words}.{earlier}"]


def _explains(event: Event, day: datetime.date, flags: list[str]) -> bool:
    reach = DRIFT_DAYS if all("drifts" in flag for flag in flags) else 1
    return any(event.covers(day - back * ONE_DAY) for back in range(reach))


def _files(record: Record, design: Design, meters: Meters | None) -> list[str]:
    """A provider's answer is a file too. Its last days are asked for again, since it corrects them."""
    choice = design.weather
    if not (provider := provider_of(choice.source[0]) if len(choice.source) == 1 else None):
        return weather_files(choice.source, [meters.file] if meters else [])
    site, start = as_site(choice.site), choice.start
    if record.next_day:
        start = str(max(record.next_day - REFETCHED_DAYS * ONE_DAY, record.days[0].time.date()))
    first, last = days_asked(
        provider, site, start, None if start else choice.days, choice.date_order, FIRST_DAYS
    )
    return [str(fetched(provider, site, first, last).path)]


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


def _read_meters(record: Record, meters: Meters, design: Design) -> list[str]:
    """Returns its warnings."""
    found, notes = meters_beside(DailyRecord(record).table, design, meters)
    for name, amounts in found.items():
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
        "If it measures AC, add --meter ac_electricity_kwh=HEADER. If it measures DC at the inverter, add "
        "--meter dc_after_losses_kwh=HEADER."
    ]
