"""Works a record out again from the first day whose weather has changed, each day with its own design."""

import datetime

from plantsim.base.text import counted
from plantsim.designs.loading import Draft
from plantsim.studies.daily.adding import ONE_DAY, add_day, design_since
from plantsim.studies.daily.feed import IncomingWeather
from plantsim.studies.daily.record import DESIGN_CHANGED, RECORD_FILE, Record

WARM_UP_DAYS = 14  # where the state of that day is not known
CORRECTED = "Its weather was corrected, so it was worked out again."
KEPT = "The weather of this day changed after it was recorded. Its figures are those of the earlier weather."


def corrected(record: Record, feed: IncomingWeather) -> tuple[int, list[str]]:
    """Change `record` in place. Returns how many days were worked out again, and the warnings."""
    dates = [day.time.date() for day in record.days]
    changed = [
        date
        for date, day in zip(dates, record.days, strict=True)
        if date in feed.whole_days and feed.digest(date) not in ("", day.weather)
    ]
    if not changed:
        return 0, []
    designs, warnings = record.designs or {design_since(record): record.design}, []
    known = (
        min(designs)
        if min(designs) > min(date for date, day in zip(dates, record.days, strict=True) if day.results)
        else dates[0]
    )
    if lost := [date for date in changed if date < known]:
        for day in (record.days[dates.index(date)] for date in lost):
            day.weather, day.notes = feed.digest(day.time.date()), list(dict.fromkeys([*day.notes, KEPT]))
        warnings.append(
            f"The weather of {counted(len(lost), 'day')} has changed, from {lost[0]}. They keep their "
            "figures, since the record does not hold the design that they had."
        )
    if not (changed := changed[len(lost) :]):
        return 0, warnings
    first = changed[0]
    while (
        first not in record.states
        and first > known
        and first - ONE_DAY in feed.whole_days
        and any(date < first for date in record.states)
    ):
        first -= ONE_DAY
    count = _again(record, feed, designs, first, set(changed))
    warnings.append(
        f"The weather of {counted(len(changed), 'recorded day')} has changed, so the record is worked out "
        f"again from {changed[0]}."
    )
    return count, warnings


def _again(
    record: Record,
    feed: IncomingWeather,
    designs: dict[datetime.date, dict[str, object]],
    first: datetime.date,
    changed: set[datetime.date],
) -> int:
    at = next(place for place, day in enumerate(record.days) if day.time.date() >= first)
    later, record.days = record.days[at:], record.days[:at]
    built = {
        since: Draft({"kind": "", **keys}, RECORD_FILE).checked() for since, keys in sorted(designs.items())
    }

    def since(date: datetime.date) -> datetime.date:
        return max((each for each in designs if each <= date), default=min(designs))

    is_known = first in record.states
    record.state, record.design = (
        record.states.get(first),
        designs[since(first - ONE_DAY if is_known else first)],
    )
    record.designs = {date: keys for date, keys in designs.items() if date < first} or {
        since(first): record.design
    }
    for old in later:
        date = old.time.date()
        if old.results and not (date in feed.whole_days and feed.digest(date)):  # Its file is gone.
            record.days.append(old)
            record.state = record.state and record.state.model_copy(update={"time": old.time + ONE_DAY})
            continue
        add_day(record, built[since(date)], feed, date, None if is_known or not at else WARM_UP_DAYS)
        notes = record.days[-1].notes
        kept = [
            note
            for note in old.notes
            if note.startswith(DESIGN_CHANGED) and not any(each.startswith(DESIGN_CHANGED) for each in notes)
        ]
        notes += kept + [CORRECTED] * (date in changed or CORRECTED in old.notes)
    return len(later)
