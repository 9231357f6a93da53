"""A simulated period."""

from collections.abc import Container
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from plantsim.money.appraisal import ECONOMICS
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
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import answers, basis, common, money, prices, supply, sure
from plantsim.reports.subjects.designs import design_blocks
from plantsim.reports.wording import fixed, number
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
    lead = [common.weather_line(result.weather)]
    return Page("", result.design.name, lead, [PageSection("", brief_blocks(result))], answers.of_run(result))


def brief_blocks(result: Result) -> list[Block]:
    glossary, totals = _glossary(result), result.summary
    main = _main(result, result.daily)
    sums = [name for name in ("incident_kwh", *glossary.outputs(main), "pump_kwh") if name in main]
    listed = [*(name for name in main if name in sums), *(n for n in main if glossary[n].combine != "sum")]
    listed = listed[: max(TERMINAL_COLUMNS, len(sums))]
    others = [name for name in main if name not in listed] + ["balance_error_kwh"]
    blocks: list[Block] = [
        replace(period_table(result, "day" if len(result.daily) <= 31 else "month", listed), title=""),
        common.figures_table("", glossary, totals, others),
        supply.needs_table(result),
    ]
    if "capital_cost" in totals:
        notes = prices.assumed_prices(money.priced(result)) + basis.basis_in_brief(
            result.design.evidence, money.priced(result)
        )
        blocks += [money.figures_table(result), Notes(notes), money.years_table(result)]
    return blocks + sure.blocks(result, inputs=False)


def period_labels(index: pd.DatetimeIndex, period: str, typical: bool) -> list[str]:
    forms = {"hour": "%Y-%m-%d %H:%M", "day": "%Y-%m-%d", "month": "%b" if typical else "%b %Y", "year": "%Y"}
    return list(index.strftime(forms[period]))


def period_table(result: Result, period: str, names: list[str], folded: bool = False) -> Table:
    """The last row is the whole run: sums, peaks, and ratios of sums."""
    glossary, frame = _glossary(result), getattr(result, series.TABLES[period])
    labels = period_labels(frame.index, period, result.weather.describe()["typical_year"])
    columns = [Column(period.capitalize(), [*labels, "Total"], text=True)]
    for name in names:
        decimals = glossary.decimals(name, frame[name])
        cells = [glossary.cell(name, value, decimals) for value in (*frame[name], result.summary[name])]
        columns.append(Column(glossary.label(name), cells, glossary.unit(name)))
    return Table(PERIOD_TITLES[period], columns, tones={len(frame): "total"}, folded=folded)


def report(result: Result) -> Page:
    lead = [result.design.description, common.weather_line(result.weather)]
    return Page("Simulation report", result.design.name, lead, sections(result), answers.of_run(result))


def sections(result: Result, headline: str = "") -> list[PageSection]:
    design, totals = result.design, result.summary
    plan = Chart("Parts and what passes between them", partial(sketch, design), sketch_height(design), True)
    return [
        PageSection(
            headline,
            [_headline(result), Notes(totals["warnings"], "Warnings")],
        ),
        PageSection(sure.TITLE, sure.blocks(result)),
        basis.basis_section(design.evidence, money.priced(result) if "capital_cost" in totals else {}),
        PageSection("The plant", [Charts([plan])]),
        PageSection("Supply and need", supply.supply_blocks(result)),
        PageSection("Where the energy went", _energy(result)),
        PageSection("Yield", _yield(result)),
        PageSection("Hour by hour", _hours(result)),
        PageSection("Costs", money.blocks(result)),
        PageSection("All totals", [_all_totals(result)]),
        weather_section(result),
        PageSection("Design", design_blocks(design)),
    ]


def _main(result: Result, present: Container[str]) -> list[str]:
    """A plant without pumps has no figures for them."""
    idle = () if result.summary["pump_kwh"] else ("pump_kwh", "net_electricity_kwh")
    return [name for name in _glossary(result).main(present) if name not in idle]


def _headline(result: Result) -> Tiles:
    """Tiles come in rows of four; figures that follow from others make way for whole rows."""
    names = _main(result, result.summary)
    spare = ["auxiliary_kwh", "electricity_kwh", "pump_kwh"] if "net_electricity_kwh" in names else []
    spare, extra = [name for name in spare if name in names], len(names) % 4
    if extra <= len(spare):
        names = [name for name in names if name not in spare[:extra]]
    remark = "at assumed prices" if prices.assumed_prices(money.priced(result)) else ""
    tiles = zip(names, common.tiles(_glossary(result), result.summary, names), strict=True)
    return Tiles([tile._replace(remark=remark) if name in ECONOMICS else tile for name, tile in tiles])


def _all_totals(result: Result) -> Panels:
    labelled = {
        name: replace(quantity, label=f"{quantity.label}, mean") if quantity.combine == "mean" else quantity
        for name, quantity in result.quantities.items()
    }
    apart = {*ECONOMICS, *result.design.idle_results}
    names = [
        name
        for name in common.scalars(result.summary)
        if name not in apart and name[:4] not in ("p50_", "p90_")
    ]
    return Panels(
        common.halves(common.figures_table("", Glossary(labelled, result.design), result.summary, names))
    )


def weather_section(result: Result) -> PageSection:
    notes = [note for note in result.weather.notes if note not in result.summary["warnings"]]
    return PageSection(
        "Weather", [common.facts_table("", common.weather_facts(result.weather)), Notes(notes)]
    )


def _energy(result: Result) -> list[Block]:
    if not result.design.aperture_m2:
        return []
    flows, totals = flows_of(result), result.summary
    light, error = totals["incident_kwh"], number(totals["balance_error_kwh"], 3)
    table = Table(
        "Every flow",
        [
            Column("From", [flow.source for flow in flows], text=True),
            Column("To", [flow.target for flow in flows], text=True),
            Column("Energy", [number(flow.size) for flow in flows], "kWh"),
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
    if added := totals.get("pv_beside_kwh"):
        note += (
            " The diagram, the sunlight and the efficiencies cover the collector alone. The additional PV "
            "gives "
            f"another {number(added)} kWh."
        )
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
