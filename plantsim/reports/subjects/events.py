"""What a daily report says of a plant's events."""

import datetime

import pandas as pd

from plantsim.base.text import counted, in_sentence
from plantsim.reports.blocks import Column, Table, Tone
from plantsim.reports.glossary import Glossary
from plantsim.reports.wording import fixed
from plantsim.studies.daily.diagnosis import Event, product_of
from plantsim.studies.daily.record import DailyRecord

MOST_LISTED = 30
SUGGESTED = "What to check is a suggestion from the pattern of the days, and no diagnosis."
_NAMES = {
    "heat_collected_kwh": "solar heat",
    "water_made_l": "drinking water",
    **dict.fromkeys(("electricity_kwh", "ac_electricity_kwh", "dc_after_losses_kwh"), "electricity"),
}
_KINDS = {"stopped": "Stopped", "step": "A lasting drop", "drift": "A slow fall", "high": "Too high"}


def _day(record: DailyRecord, day: datetime.date) -> str:
    return f"{day.day} {day:%B}" + f" {day.year}" * (day.year != record.table.index[-1].year)


def _worth(event: Event) -> str:
    return fixed(event.worth, 0 if event.worth >= 10 else 2)


def sentence(record: DailyRecord, glossary: Glossary, event: Event) -> str:
    what = _NAMES.get(event.result) or in_sentence(glossary.label(event.result))
    since = f"since {_day(record, event.start)} ({counted(event.days, 'day')})"
    opening = {
        "stopped": f"No {what} {since}",
        "step": f"Less {what} {since}, after a sudden drop",
        "drift": f"Slowly less {what} {since}",
        "high": f"More {what} than the sun allows {since}",
    }[event.kind]
    lost = f": {glossary.spoken(event.result, event.lost)} lost, worth {_worth(event)} {glossary.currency}"
    return f"{opening}{lost * (event.kind != 'high')}. Check {event.check}."


def offsets(record: DailyRecord, glossary: Glossary) -> list[str]:
    """A meter that has always differed by as much is no event."""
    design, said = record.design, []
    for name, level in record.diagnosis.offsets.items():
        product = product_of(name, design)
        key = "array.soiling_fraction" if hasattr(design, "array") else "still.sun_fraction"
        if product == "electricity" and name != "electricity_kwh":
            key = "inverter.dc_loss_fraction"
        elif (
            product == "heat"
            and "datasheet" in type(design).model_fields
            and "datasheet" not in design.idle_tables
        ):
            key = "datasheet.eta0"
        said.append(
            f"The {in_sentence(glossary.label(name))} is steadily {abs(100 * (level - 1)):.0f} % "
            f"{'above' if level > 1 else 'below'} what is expected, so the design needs calibrating: "
            f"plantsim calibrate {record.inputs} --fit {key} --out fitted"
        )
    return said


def table(record: DailyRecord, glossary: Glossary, title: str, events: list[Event]) -> Table:
    events = events[:MOST_LISTED]
    lost = [glossary.spoken(each.result, each.lost) if each.kind != "high" else "" for each in events]
    columns = [
        Column("From", [_day(record, each.start) for each in events], text=True),
        Column("To", [_day(record, each.end) if each.end else "still on" for each in events], text=True),
        Column("Days", [f"{each.days:,}" for each in events]),
        Column("Meter", [glossary.label(each.result) for each in events], text=True),
        Column("What", [_KINDS[each.kind] for each in events], text=True),
        Column("Lost", lost),
        Column(
            "Worth",
            [_worth(each) if each.kind != "high" else "" for each in events],
            glossary.currency,
        ),
        Column("Check", [each.check for each in events], text=True),
    ]
    tones: dict[int, Tone] = {at: "bad" for at, each in enumerate(events) if each.end is None}
    return Table(title, columns, tones=tones)


def frame(record: DailyRecord) -> pd.DataFrame:
    rows = [each._replace(start=str(each.start), end=str(each.end or "")) for each in record.diagnosis.events]  # type: ignore[arg-type]
    return pd.DataFrame(rows, columns=Event._fields)
