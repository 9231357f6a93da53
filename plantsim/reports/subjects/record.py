"""A running record: its open events, the last day, and the month and the year so far."""

import datetime
import re
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from plantsim.base.text import counted, in_sentence
from plantsim.designs.labels import label_of
from plantsim.plants.registry import kind_named
from plantsim.reports.blocks import (
    Block,
    Chart,
    Charts,
    Column,
    Export,
    Notes,
    Page,
    PageSection,
    Table,
    Tile,
    Tiles,
    Worksheet,
)
from plantsim.reports.drawing import record as drawing
from plantsim.reports.glossary import FROM_STORE, Glossary
from plantsim.reports.subjects import answers, basis, common, events, headline, supply
from plantsim.reports.subjects.designs import design_blocks
from plantsim.reports.wording import ABSENT, as_given, fixed, listed
from plantsim.studies.daily.checking import USUAL_DAYS
from plantsim.studies.daily.diagnosis import product_of
from plantsim.studies.daily.events import FAINT, WINDOW
from plantsim.studies.daily.record import DailyRecord
from plantsim.studies.folder import STATE_FILE, RunFile

LISTED_MONTHS, DRAWN_DAYS, MOST_NOTES, MOST_OPEN = 24, 90, 30, 3


def summary(record: DailyRecord) -> Any:
    if not record.added:
        return []
    rows = record.table.iloc[-record.added :]
    events = record.diagnosis.events
    return [
        {
            "time": time.isoformat(),
            **row,
            "events": [f"{each.result} {each.kind}" for each in events if each.covers(time.date())],
        }
        for time, row in zip(rows.index, rows.to_dict("records"), strict=True)
    ]


def _glossary(record: DailyRecord) -> Glossary:
    quantities = kind_named(record.design.kind).quantities
    return Glossary(record.design.shown(quantities), record.design)


def _names(record: DailyRecord) -> list[str]:
    """What is metered, then the plant's other outputs."""
    table = record.table
    outputs = [name for name in _glossary(record).outputs(table) if table[name].any()]
    return list(dict.fromkeys(name for name in (*record.stored.measured, *outputs) if name in table))


def _off(rows: pd.DataFrame, name: str) -> float | None:
    """Measured less expected in per cent, over the days that have both."""
    both = rows.reindex(columns=[name, f"measured_{name}"]).dropna().sum()
    return float(100 * (both.iloc[1] - both.iloc[0]) / abs(both.iloc[0])) if both.iloc[0] else None


def _periods(record: DailyRecord) -> dict[str, pd.DataFrame]:
    table, last = record.table, record.table.index[-1]
    year = table[table.index.year == last.year]
    return {
        f"{last.day} {last:%B}" + f" {last.year}" * (not _is_typical(record)): table.iloc[-1:],
        f"{last:%B} so far": year[year.index.month == last.month],
        f"{'The year' if _is_typical(record) else last.year} so far": year,
    }


def _is_typical(record: DailyRecord) -> bool:
    return bool(record.stored.state and record.stored.state.typical_year)


def _day(record: DailyRecord, day: datetime.date) -> str:
    return common.day_text(day, _is_typical(record))


def _from_store(rows: pd.DataFrame, names: list[str]) -> float | None:
    """The heat that the tank gave up, where the hot water is more than what was collected."""
    if not {"hot_water_kwh", "heat_collected_kwh"} <= set(names) or not supply.draws_on_its_store(
        rows.sum(numeric_only=True).to_frame().T
    ):
        return None
    return -float(rows["tank_stored_kwh"].sum())


def _performance_ratio(record: DailyRecord, rows: pd.DataFrame, name: str) -> float | None:
    """In per cent: the electricity, measured if it is, over the rating times the collectors' light."""
    design, own = record.design, f"measured_{name}" if name in record.stored.measured else name
    made, light = rows.reindex(columns=[own, "incident_kwh"]).dropna().sum()
    ratio = (
        headline.performance_ratio(design, made, light) if product_of(name, design) == "electricity" else None
    )
    return None if ratio is None else 100 * ratio


def _totals(record: DailyRecord, periods: dict[str, pd.DataFrame], title: str) -> Table:
    """A row for each period and yield."""
    glossary, names, rows = _glossary(record), _names(record), []
    for period, part in periods.items():
        run = int((part["status"] != "no weather").sum())
        count = counted(len(part), "day") + (
            f", {len(part) - run} with no weather" if run < len(part) else ""
        )
        for at, name in enumerate(names):
            label = "" if at else period if len(part) == run == 1 else f"{period} ({count})"
            both = part.reindex(columns=[name, f"measured_{name}"])
            cells = glossary.cells(name, (both.dropna() if len(both.dropna()) else both).sum(min_count=1))
            rows.append(
                (
                    label,
                    glossary.titled(name),
                    *cells,
                    fixed(_off(part, name), 1, sign=True),
                    fixed(_performance_ratio(record, part, name), 0),
                )
            )
        if taken := _from_store(part, names):
            rows.append(("", glossary.titled(FROM_STORE), glossary.value(FROM_STORE, taken), *[ABSENT] * 3))
    headings = [
        ("", ""),
        ("", ""),
        ("Expected", ""),
        ("Measured", ""),
        ("Deviation", "%"),
        ("Performance ratio", "%"),
    ]
    columns = [
        Column(label, [row[at] for row in rows], unit, text=at < 2)
        for at, (label, unit) in enumerate(headings)
    ]
    return Table(
        title, [each for at, each in enumerate(columns) if at < 3 or set(each.cells) != {ABSENT}], keys=2
    )


def _about(record: DailyRecord) -> list[str]:
    notes = (
        ["A row with a measured figure covers only the days that have both figures."]
        if record.stored.measured
        else []
    )
    return [*notes, *filter(None, [record.stored.credit])]


def _flag_words(record: DailyRecord, flags: list[str]) -> list[str]:
    glossary = _glossary(record)
    return [f"{glossary.label(name)} {words}" for name, _, words in (flag.partition(" ") for flag in flags)]


def _verdict(record: DailyRecord) -> str:
    last = record.table.iloc[-1]
    if last["status"] == "no weather":
        return "The last day had no usable weather, so nothing is expected of it."
    if not last[[f"measured_{name}" for name in record.stored.measured]].notna().any():
        return "The last day has no reading yet." if record.stored.measured and not record.silent else ""
    if record.open_events:
        return ""
    is_young = len(record.table) < 3 * WINDOW  # Too few healthy days for a drift to be an event.
    flags = [
        flag
        for flag in last["flags"]
        if (is_young or "drifts" not in flag) and flag.split()[0] not in record.diagnosis.offsets
    ]
    if flags:
        words = listed([in_sentence(each) for each in _flag_words(record, flags)])
        return f"No event is open, but the last day differs from what is expected: {words}."
    return "No event is open."


def _answer(record: DailyRecord) -> str:
    glossary, last, day = _glossary(record), record.table.iloc[-1], next(iter(_periods(record)))
    lines = [events.sentence(record, glossary, each) for each in record.open_events[:MOST_OPEN]]
    lines += [
        f"The meter of {glossary.noun(name)} has no reading after {_day(record, last)}. Check its "
        "logger, and that the plant runs."
        for name, (last, _) in record.silent.items()
    ]
    names = [
        name for name in _names(record) if product_of(name, record.design) and name != "heat_collected_kwh"
    ]
    said = [_verdict(record)]
    if last["status"] != "no weather" and names and not record.stored.measured:
        said.append(f"On {day} the plant should have given {answers.amounts(glossary, last, names)}.")
    return "\n".join(filter(None, [*lines, " ".join(said).strip(), *events.offsets(record, glossary)]))


def brief(record: DailyRecord) -> Page:
    if not record.stored.days:
        return Page("", "The weather holds no whole day yet, so the record is not begun.", [], [])
    lead = [f"Added {counted(record.added, 'day')}." if record.added else "There is no new whole day."]
    lead[0] += f" The record runs to {_day(record, record.table.index[-1])}."
    is_new = record.added or record.recomputed
    blocks: list[Block] = [_totals(record, _periods(record), ""), Notes(_about(record))] if is_new else []
    return Page(
        "", record.design.project or record.design.name, lead, [PageSection("", blocks)], _answer(record)
    )


def _tiles(record: DailyRecord) -> Tiles:
    glossary, last, tiles = _glossary(record), record.table.iloc[-1:], []
    for name in [*_names(record)[:6], *["incident_kwh"] * bool(record.design.aperture_m2)]:
        expected, measured = last.reindex(columns=[name, f"measured_{name}"]).iloc[0]
        value, remark = glossary.value(name, expected), "expected"
        if pd.notna(measured):
            off = "" if (share := _off(last, name)) is None else f" ({share:+.0f} %)"
            value, remark = glossary.value(name, measured), f"measured, against {value} expected{off}"
        tiles.append(Tile(glossary.label(name), value, glossary.unit(name), remark))
    if taken := _from_store(last, _names(record)):
        tiles.append(Tile(glossary.label(FROM_STORE), glossary.value(FROM_STORE, taken), "kWh", "expected"))
    return Tiles(tiles)


def _chart(record: DailyRecord) -> Charts:
    """One chart of all the meters or, with none, one for each expected yield."""
    table, stored, glossary = record.table, record.stored, _glossary(record)
    typical = _is_typical(record)
    begun = min((each.start for each in record.open_events), default=table.index[-1].date())
    count = min(max(DRAWN_DAYS, (table.index[-1].date() - begun).days + 30), 366)
    percents = {}
    for name in (name for name in stored.measured if name in table):
        expected = table[name].where(
            table[name] >= FAINT * table[name].rolling(USUAL_DAYS, min_periods=1).mean()
        )
        percents[glossary.label(name)] = (
            100 * table[f"measured_{name}"] / expected.where(expected > 0)
        ).iloc[-count:]
    if percents:
        draw = partial(drawing.ratios, percents, record.diagnosis.events, stored.wider_band, typical)
        return Charts([Chart("Measured over expected, day by day", draw, 2.8)], wide=True)
    charts = [
        Chart(
            glossary.label(name),
            partial(drawing.days, table[name].iloc[-45:], f"{glossary.unit(name)} per day", typical),
            2.5,
        )
        for name in _names(record)
    ]
    return Charts(charts)


def _earlier_months(record: DailyRecord) -> Table:
    table = record.table
    months = 12 * table.index.year + table.index.month
    recent = table[(months < months[-1]) & (months >= months[-1] - LISTED_MONTHS)]
    periods = {
        f"{rows.index[0]:%b}" + f" {rows.index[0].year}" * (not _is_typical(record) or len(table) > 366): rows
        for _, rows in recent.groupby([recent.index.year, recent.index.month])
    }
    return replace(_totals(record, dict(reversed(periods.items())), "Earlier months"), folded=True)


def _in_labels(note: str) -> str:
    """A record stores the keys of a change of design."""
    return re.sub(r"\b[a-z]+\.\w+(?= from )", lambda key: in_sentence(label_of(key[0])), note)


def report(record: DailyRecord) -> Page:
    table, stored, glossary, design = record.table, record.stored, _glossary(record), record.design
    notes = [
        f"{_day(record, day.time)}: {_in_labels(note)}" for day in reversed(stored.days) for note in day.notes
    ]
    notes[MOST_NOTES:] = ["Earlier notes are in daily.csv."] * (len(notes) > MOST_NOTES)
    day, *longer = _periods(record).items()
    facts = {"First day": _day(record, table.index[0]), "Days": f"{len(table):,}", "Record": record.stamp}
    found = record.diagnosis.events
    listed_events = [*record.open_events, *(each for each in reversed(found) if each.end)]
    band = f"A deviation of up to {as_given(100 * stored.wider_band)} % is normal. Dull days are not drawn."
    sections = [
        PageSection(day[0], [_tiles(record), Notes(stored.days[-1].warnings, "Warnings of that day")]),
        PageSection(
            "Recent days",
            [_chart(record), Notes([band] * bool(stored.measured) + [events.SUGGESTED] * bool(found))],
        ),
        PageSection("The month and the year", [_totals(record, dict(longer), ""), Notes(_about(record))]),
        PageSection("Events", [events.table(record, glossary, "", listed_events)]),
    ]
    appendix = [
        PageSection(
            "The record",
            [
                _earlier_months(record),
                Notes([*stored.meter_notes, *notes], "Notes"),
                common.facts_table("", facts),
            ],
        ),
        basis.basis_section(design.evidence, {}),
        PageSection("Design", design_blocks(design, costs=False)),
    ]
    return Page(
        "Daily report",
        design.project or design.name,
        [design.description],
        sections,
        _answer(record),
        appendix,
    )


def export(record: DailyRecord) -> Export:
    state = record.stored.state
    files = {STATE_FILE: RunFile(version=record.stored.version, end=state).text()} if state else {}
    return Export(
        [
            Worksheet("daily", record.table, _glossary(record)),
            Worksheet("events", events.frame(record), Glossary({})),
        ],
        record.design,
        files=files,
    )
