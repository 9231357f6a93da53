"""A running record: the last day, the month and the year so far."""

from functools import partial
from typing import Any

import pandas as pd

from plantsim.base.text import counted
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
    Panels,
    Table,
    Tile,
    Tiles,
    Tone,
    Worksheet,
)
from plantsim.reports.drawing.record import days
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import answers, basis, common
from plantsim.reports.subjects.designs import design_blocks
from plantsim.reports.wording import as_given, fixed
from plantsim.studies.daily.checking import DRIFT_DAYS, USUAL_DAYS, allowed
from plantsim.studies.daily.record import DailyRecord
from plantsim.studies.folder import STATE_FILE, RunFile

LISTED_DAYS, DRAWN_DAYS, MOST_NOTES = 31, 45, 30


def summary(record: DailyRecord) -> Any:
    if not record.added:
        return []
    rows = record.table.iloc[-record.added :]
    return [
        {"time": time.isoformat(), **row}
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
        f"{last.day} {last:%B %Y}": table.iloc[-1:],
        f"{last:%B} so far": year[year.index.month == last.month],
        f"{last.year} so far": year,
    }


def _totals(record: DailyRecord, title: str, rows: pd.DataFrame) -> Table:
    glossary, names = _glossary(record), ["incident_kwh", *_names(record)]
    sums = rows.reindex(columns=[*names, *(f"measured_{name}" for name in names)]).sum(min_count=1)
    cells = [glossary.cells(name, sums[[name, f"measured_{name}"]]) for name in names]
    columns = [Column("", [glossary.titled(name) for name in names], text=True)]
    columns.append(Column("Expected", [pair[0] for pair in cells]))
    if record.stored.measured:
        columns.append(Column("Measured", [pair[1] for pair in cells]))
        columns.append(Column("Off", [fixed(_off(rows, name), 1, sign=True) for name in names], "%"))
    run = int((rows["status"] != "no weather").sum())
    count = counted(len(rows), "day") + (f", {len(rows) - run} with no weather" if run < len(rows) else "")
    return Table(title if len(rows) == run == 1 else f"{title} ({count})", columns)


def _about_off(record: DailyRecord) -> Notes:
    return Notes(['"Off" compares only the days that have both figures.'] if record.stored.measured else [])


def _flag_words(record: DailyRecord, flags: list[str]) -> list[str]:
    glossary = _glossary(record)
    return [f"{glossary.label(name)} {words}" for name, _, words in (flag.partition(" ") for flag in flags)]


def _verdict(record: DailyRecord) -> str:
    last = record.table.iloc[-1]
    if last["status"] == "no weather":
        return "The last day had no usable weather, so nothing is expected of it."
    if last["flags"]:
        return f"Measured is out of its band: {'; '.join(_flag_words(record, last['flags'])).lower()}."
    if last[[f"measured_{name}" for name in record.stored.measured]].notna().any():
        return "The last day's readings are within their band."
    return "The last day has no reading yet." if record.stored.measured else ""


def _answer(record: DailyRecord) -> str:
    glossary, last, day = _glossary(record), record.table.iloc[-1], next(iter(_periods(record)))
    names = [name.removeprefix("net_") for name in answers.products(glossary, _names(record))]
    if last["status"] == "no weather" or not names:
        return _verdict(record)
    expected = f"On {day} the plant should have given {answers.amounts(glossary, last, names)}."
    return f"{_verdict(record)} {expected}".strip()


def brief(record: DailyRecord) -> Page:
    if not record.stored.days:
        return Page("", "The weather holds no whole day yet, so the record is not begun.", [], [])
    lead = [f"Added {counted(record.added, 'day')}." if record.added else "There is no new whole day."]
    lead[0] += f" The record runs to {record.table.index[-1]:%Y-%m-%d}."
    tables = [_totals(record, title, rows) for title, rows in _periods(record).items()]
    blocks: list[Block] = [*tables, _about_off(record)] if record.added else []
    return Page("", record.design.name, lead, [PageSection("", blocks)], _answer(record))


def _tiles(record: DailyRecord) -> Tiles:
    glossary, last, tiles = _glossary(record), record.table.iloc[-1:], []
    for name in [*_names(record)[:7], "incident_kwh"]:
        expected, measured = last.reindex(columns=[name, f"measured_{name}"]).iloc[0]
        value, remark = glossary.value(name, expected), "expected"
        if pd.notna(measured):
            off = "" if (share := _off(last, name)) is None else f" ({share:+.0f} %)"
            value, remark = glossary.value(name, measured), f"measured, against {value} expected{off}"
        tiles.append(Tile(glossary.label(name), value, glossary.unit(name), remark))
    return Tiles(tiles)


def _by(record: DailyRecord, title: str, groups: dict[str, pd.DataFrame]) -> Table:
    """A row for each group of days, the latest first."""
    glossary, groups = _glossary(record), dict(reversed(groups.items()))
    columns = [Column(title.split()[0], list(groups), text=True)]
    for name in _names(record):
        sums = [rows[name].sum(min_count=1) for rows in groups.values()]
        columns.append(Column(glossary.label(name), glossary.cells(name, sums), glossary.unit(name)))
        if name in record.stored.measured:
            real = [rows[f"measured_{name}"].sum(min_count=1) for rows in groups.values()]
            decimals = glossary.decimals(name, sums)
            cells = [glossary.cell(name, value, decimals) for value in real]
            offs = [fixed(_off(rows, name), 1, sign=True) for rows in groups.values()]
            columns += [
                Column("Measured", cells, glossary.unit(name), tied=True),
                Column("Off", offs, "%", tied=True),
            ]
    tones: dict[int, Tone] = {}
    if title.startswith("Day"):
        lasts = [rows.iloc[0] for rows in groups.values()]
        words = [[*_flag_words(record, day["flags"]), *({day["status"]} - {"ok"})] for day in lasts]
        tones = {at: "bad" for at, day in enumerate(lasts) if day["flags"]}
        columns += [Column("Flags", ["; ".join(each) for each in words], text=True)] if any(words) else []
    return Table(title, columns, tones=tones)


def report(record: DailyRecord) -> Page:
    table, stored, glossary, design = record.table, record.stored, _glossary(record), record.design
    typical = bool(stored.state and stored.state.typical_year)
    charts = []
    for name in _names(record):
        recent, room = table.iloc[-DRAWN_DAYS:], allowed(table[name], stored.band).iloc[-DRAWN_DAYS:]
        label = f"{glossary.unit(name)} per day"
        draw = partial(days, recent[name], recent.get(f"measured_{name}"), room, label, typical)
        charts.append(Chart(glossary.label(name), draw, 2.5))
    by_day = {f"{table.index[at]:%Y-%m-%d}": table.iloc[[at]] for at in range(len(table))[-LISTED_DAYS:]}
    by_month = {f"{rows.index[0]:%b %Y}": rows for _, rows in table.groupby(table.index.strftime("%Y-%m"))}
    band = (
        f"A day is flagged when it is over {as_given(100 * stored.band)} % off. A dull day has the band "
        f"of half the mean of {USUAL_DAYS} days. A drift is flagged when the last {DRIFT_DAYS} compared "
        "days together are off by over half their bands."
    )
    notes = [f"{day.time:%Y-%m-%d}: {note}" for day in reversed(stored.days) for note in day.notes]
    notes[MOST_NOTES:] = ["Earlier notes are in daily.csv."] * (len(notes) > MOST_NOTES)
    periods = _periods(record)
    totals = [_totals(record, title, rows) for title, rows in periods.items()]
    facts = {"First day": f"{table.index[0]:%Y-%m-%d}", "Days": f"{len(table):,}", "Record": record.stamp}
    sections = [
        PageSection("", [_tiles(record), Notes(stored.days[-1].warnings, "Warnings of the last day")]),
        PageSection("The day, the month and the year", [Panels(totals), _about_off(record)]),
        PageSection("Recent days", [Charts(charts, wide=True), _by(record, "Day by day", by_day)]),
        PageSection("", [Notes([band, *stored.meter_notes])] if stored.measured else []),
        PageSection("The record", [_by(record, "Month by month", by_month), Notes(notes, "Notes")]),
        PageSection("", [common.facts_table("", facts)]),
        basis.basis_section(design.evidence, {}),
        PageSection("Design", design_blocks(design, costs=False)),
    ]
    return Page("Daily report", design.name, [design.description], sections, _answer(record))


def export(record: DailyRecord) -> Export:
    state = record.stored.state
    files = {STATE_FILE: RunFile(version=record.stored.version, end=state).text()} if state else {}
    return Export([Worksheet("daily", record.table, _glossary(record))], record.design, files=files)
