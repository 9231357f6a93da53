"""A simulated period."""

import re
from collections.abc import Container
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from plantsim.money.appraisal import ECONOMICS
from plantsim.plants.design import Design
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
    Tiles,
    Worksheet,
)
from plantsim.reports.drawing import series
from plantsim.reports.drawing.energy_flow import flows_of, sankey, sankey_height
from plantsim.reports.drawing.maps import hour_map
from plantsim.reports.drawing.plant import sketch, sketch_height
from plantsim.reports.glossary import AC, FROM_STORE, Glossary
from plantsim.reports.subjects import answers, basis, bills, common, headline, money, overview, supply, sure
from plantsim.reports.subjects.designs import design_blocks
from plantsim.reports.subjects.prices import priced
from plantsim.reports.wording import fixed
from plantsim.studies.folder import STATE_FILE, RunFile, with_weather_saved
from plantsim.studies.result import Result

HOURLY_DAYS = 10  # A longer run is shown as maps and as its mean day.
LISTED_DAYS = 732  # A longer run's days are only in daily.csv.
TERMINAL_COLUMNS = 6
PERIOD_TITLES = {"day": "Day by day", "month": "Month by month", "year": "Year by year"}


def summary(result: Result) -> Any:
    return result.summary


def _glossary(result: Result) -> Glossary:
    return Glossary(result.quantities, result.design)


def brief(result: Result) -> Page:
    lead, title = [common.weather_line(result.weather)], result.design.project or result.design.name
    return Page("", title, lead, [PageSection("", brief_blocks(result))], answers.of_run(result))


def brief_blocks(result: Result) -> list[Block]:
    glossary, totals = _glossary(result), result.summary
    main = _main(result, result.daily)
    sums = [name for name in ("incident_kwh", *glossary.outputs(main), "pump_kwh") if name in main]
    listed = [*(name for name in main if name in sums), *(n for n in main if glossary[n].combine != "sum")]
    listed = listed[: max(TERMINAL_COLUMNS, len(sums))]
    others = [name for name in main if name not in listed] + ["balance_error_kwh"]
    blocks: list[Block] = [supply.needs_table(result), supply.notes(result)]
    if is_priced := "capital_cost" in totals:
        blocks += [*bills.blocks(result), money.figures_table(result), money.years_table(result)]
    blocks += [
        replace(period_table(result, "day" if len(result.daily) <= 31 else "month", listed), title=""),
        common.figures_table("", glossary, totals, others),
    ]
    return blocks + [*sure.in_short(result)] * (is_priced or "ranges" in totals)


def period_labels(index: pd.DatetimeIndex, period: str, typical: bool) -> list[str]:
    if period == "day":
        return [common.day_text(day, typical) for day in index]
    return list(index.strftime("%Y" if period == "year" else "%b" if typical else "%b %Y"))


def period_table(result: Result, period: str, names: list[str], folded: bool = False) -> Table:
    """The last row is the whole run: sums, peaks, and ratios of sums."""
    glossary, frame, totals = _glossary(result), getattr(result, series.TABLES[period]), result.summary
    labels = period_labels(frame.index, period, result.weather.describe()["typical_year"])
    if {"hot_water_kwh", "heat_collected_kwh"} <= set(names) and supply.draws_on_its_store(frame):
        frame, totals = (
            frame.assign(**{FROM_STORE: -frame["tank_stored_kwh"]}),
            totals | {FROM_STORE: -totals["tank_stored_kwh"]},
        )
        at = names.index("hot_water_kwh")
        names = [*names[:at], FROM_STORE, *names[at:]]
    columns = [Column(period.capitalize(), [*labels, "Total"], text=True)]
    for name in names:
        # The rows take the total's decimals, if that leaves them three digits.
        whole, own = glossary.decimals(name, [totals[name]]), glossary.decimals(name, frame[name])
        decimals = whole if whole is not None and own is not None and whole == own - 1 else own
        cells = [glossary.cell(name, value, decimals) for value in frame[name]]
        columns.append(
            Column(glossary.label(name), [*cells, glossary.value(name, totals[name])], glossary.unit(name))
        )
    return Table(PERIOD_TITLES[period], columns, tones={len(frame): "total"}, folded=folded)


def report(result: Result) -> Page:
    design = result.design
    lead = [f"Design: {design.name}" + f". {design.description}" * bool(design.description)]
    answer = answers.of_run(result)
    return Page("Simulation report", overview.title(result), lead, sections(result), answer, appendix(result))


def _is_crowded(result: Result) -> bool:
    """Ranges and warnings take the room of the first pages' charts."""
    return "capital_cost" in result.summary and (
        "ranges" in result.summary or len(result.summary["warnings"]) > 2
    )


def sections(result: Result, title: str = "") -> list[PageSection]:
    """The two pages that stand alone."""
    charts = [supply.by_period(result)] * (not _is_crowded(result))
    return [
        PageSection(
            title, [Tiles(headline.tiles(result)), common.first_warnings(result.summary["warnings"])]
        ),
        overview.section(result),
        PageSection("Supply", [supply.needs_table(result), supply.notes(result), *charts]),
        money.section(result),
        sure.section(result),
    ]


def appendix(result: Result) -> list[PageSection]:
    design, totals = result.design, result.summary
    return [
        common.later_warnings(totals["warnings"]),
        sketch_section(design),
        PageSection(
            "Supply and need", [*[supply.by_period(result)] * _is_crowded(result), *supply.details(result)]
        ),
        PageSection("Where the energy went", energy(result)),
        PageSection("Yield", _yield(result)),
        PageSection("Hour by hour", _hours(result)),
        PageSection("Costs and cash flow", money.details(result)),
        PageSection("Ranges", sure.details(result)),
        basis.basis_section(design.evidence, priced(result)),
        PageSection("All totals", [_all_totals(result), Notes(["Minor totals that are 0 are left out."])]),
        weather_section(result),
        PageSection("Design", design_blocks(design)),
    ]


def sketch_section(design: Design) -> PageSection:
    plan = Chart("Parts and what passes between them", partial(sketch, design), sketch_height(design), True)
    return PageSection("The plant's parts", [Charts([plan])])


def _main(result: Result, present: Container[str]) -> list[str]:
    """A plant without pumps has no figures for them."""
    idle = () if result.summary["pump_kwh"] else ("pump_kwh", "net_electricity_kwh")
    return [name for name in _glossary(result).main(present) if name not in idle]


def _all_totals(result: Result) -> Panels:
    labelled = {
        name: replace(quantity, label=f"{quantity.label}, mean") if quantity.combine == "mean" else quantity
        for name, quantity in result.quantities.items()
    }
    apart = {*ECONOMICS, *result.design.idle_results, *(each.salt for each in result.design.desalters)}
    apart |= set() if result.design.gives_ac else {"dc_after_losses_kwh", AC}
    names = [
        name
        for name in common.scalars(result.summary)
        if name not in apart and name[:4] not in ("p50_", "p90_") and labelled[name].unit != "°C h"
    ]
    names = [name for name in names if result.summary[name] or labelled[name].main]
    return Panels(
        common.halves(common.figures_table("", Glossary(labelled, result.design), result.summary, names))
    )


def weather_section(result: Result) -> PageSection:
    """How the file's columns were read is left to the weather's own report."""
    notes = [
        re.sub(r"; it is labelled \d+", "", note)
        for note in result.weather.notes
        if note not in result.summary["warnings"] and " was converted from " not in note
    ]
    facts = {
        label: text for label, text in common.weather_facts(result.weather).items() if label != "Columns"
    }
    return PageSection("Weather", [common.facts_table("", facts), Notes(notes)])


def energy(result: Result) -> list[Block]:
    flows, totals, glossary = flows_of(result), result.summary, _glossary(result)
    if not any(flow.size for flow in flows) and not result.design.aperture_m2:
        return []
    light, error = totals["incident_kwh"], glossary.value("balance_error_kwh", totals["balance_error_kwh"])
    table = Table(
        "Every flow",
        [
            Column("From", [flow.source for flow in flows], text=True),
            Column("To", [flow.target for flow in flows], text=True),
            Column("Energy", [glossary.value("incident_kwh", flow.size) for flow in flows], "kWh"),
            Column(
                "Of the sunlight", [fixed(100 * f.size / light if light else None, 2) for f in flows], "%"
            ),
        ],
        keys=2,
        folded=True,
    )
    note = (
        f"Energy in, less every outflow and the change in storage, is {error} kWh. "
        "Flows under 0.05 % of the largest are not drawn, and a negative one is turned round."
    )
    if totals.get("pv_beside_kwh"):
        note += " The sunlight and the efficiencies cover the collector alone, without the additional PV."
    chart = Chart("Energy over the whole run, in kWh", partial(sankey, result), sankey_height(result), True)
    return [Charts([chart]), Notes([note]), table]


def _yield(result: Result) -> list[Block]:
    glossary, period = _glossary(result), series.natural_period(result)
    main = _main(result, result.daily)
    blocks: list[Block] = []
    for by in dict.fromkeys([period, series.finer_period(result)]):
        groups = glossary.by_unit(glossary.outputs(main))
        if by == period and len(_efficiencies(result)) > 2:
            groups.append(_efficiencies(result))
        charts = [
            Chart(
                f"{series.kind_of(glossary, names)} by {by}",
                partial(series.totals, result, names, by=by),
                2.7,
            )
            for names in groups
        ]
        blocks.append(Charts(charts, wide=by != period))
    blocks.append(period_table(result, period, main))
    if period == "year":
        blocks.append(period_table(result, "month", main, folded=True))
    if period != "day":
        listed = len(result.daily) <= LISTED_DAYS
        blocks.append(
            period_table(result, "day", main, True) if listed else Notes(["Each day is in daily.csv."])
        )
    return blocks


def _efficiencies(result: Result) -> list[str]:
    ratios = [name for name in result.daily if result.quantities[name].combine == "ratio"]
    idle = result.design.idle_results
    return [name for name in ratios if "efficiency" in name and name not in idle]


def _hours(result: Result) -> list[Block]:
    glossary, table = _glossary(result), result.hourly
    outputs = glossary.outputs(table)
    states = [name for name in table if glossary[name].combine == "mean" and "_level_" not in name]
    states = [name for name in states if name not in glossary.idle]
    # An efficiency of stored heat, which is also drawn at night, means nothing for one hour.
    efficiencies = [
        name
        for name in _efficiencies(result)
        if table[name].max() <= 1
        and not table.loc[table["incident_kwh"] == 0, list(glossary[name].of)].to_numpy().any()
    ]
    groups = [*glossary.by_unit(["incident_kwh", *outputs]), *glossary.by_unit(states), efficiencies]
    long = len(result.daily) > HOURLY_DAYS
    charts = [
        Chart(
            series.kind_of(glossary, names) + (" on the mean day" if long else ""),
            partial(series.hourly, result, names, mean_day=long),
        )
        for names in groups
        if names
    ]
    if not long:
        return [Charts(charts, wide=len(result.daily) > 3)]
    peaks = {name.replace("_max", "") for name in glossary.main(table)}
    mapped = [*outputs, *(name for name in states if name in peaks)]
    maps = [Chart(glossary.label(name), partial(hour_map, result, name), 2.4) for name in mapped]
    return [Charts(maps), Charts(charts)]


def export(result: Result) -> Export:
    glossary = _glossary(result)
    names = ["hourly", "daily", "monthly", *(["yearly"] if len(result.daily) > 366 else [])]
    about = common.summary_sheet(
        glossary, result.summary, design=result.design.name, weather=result.weather.name
    )
    sheets = [about, *(Worksheet(name, getattr(result, name), glossary) for name in names)]
    if result.state is None:  # opened from a folder that had neither its state nor its weather
        return Export(sheets, result.design)
    design, files = with_weather_saved(result.design, result.weather)
    run = RunFile(start=result.first_state, end=result.state, flows=list(result.flows))
    return Export(sheets, design, files=files | {STATE_FILE: run.text()})
