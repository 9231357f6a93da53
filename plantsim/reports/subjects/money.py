"""What a report says of the costs of a run."""

from dataclasses import replace
from functools import partial

import pandas as pd

from plantsim.money.appraisal import ECONOMICS, PRODUCTS, Appraisal, shares_its_cost
from plantsim.plants.design import Design
from plantsim.reports.blocks import (
    Block,
    Chart,
    Charts,
    Column,
    Notes,
    Panels,
    Table,
)
from plantsim.reports.drawing import series
from plantsim.reports.drawing import supply as drawing
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import common, prices
from plantsim.studies.result import Result


def priced(result: Result) -> prices.Priced:
    return {result.design.name: (result.design, result.summary)}


def has_a_bill(design: Design) -> bool:
    return bool(design.grid.connected) and not design.uses_all("electricity")


def figures_table(result: Result) -> Table:
    totals = result.summary
    apart = ("p50", "p90", *(["levelised"] if shares_its_cost(totals) else []))
    names = [name for name in ECONOMICS if name in totals and not name.startswith(apart)]
    names = [name for name in names if name != "replacement_cost" or totals[name]]
    names = [name for name in names if "electricity_bill" not in name or has_a_bill(result.design)]
    names = [name for name in names if name == "payback_years" or totals[name] is not None]
    return common.figures_table("Costs and carbon", Glossary(result.quantities, result.design), totals, names)


def years_table(result: Result) -> Table:
    """Each whole year's yield, and the yields that half and nine tenths of the years exceed."""
    years = pd.DataFrame(
        result.summary.get("years", []), columns=None if "years" in result.summary else ["year"]
    )
    names = [name for name in years if name != "year"]
    if not names:
        return Table("", [])
    levels = [
        {"year": p.upper(), **{name: result.summary[f"{p}_{name}"] for name in names}} for p in ("p50", "p90")
    ]
    frame = pd.concat([years, pd.DataFrame(levels)])
    columns = [Column("Year", list(map(str, frame["year"])), text=True)]
    columns += common.result_columns(Glossary(result.quantities, result.design), frame, names)
    return Table("Yield of each whole year", columns, tones={len(years): "total", len(years) + 1: "total"})


def blocks(result: Result) -> list[Block]:
    if "capital_cost" not in result.summary:
        return [Notes(["Costs and carbon are worked out only for a year of weather or more."])]
    costs = result.design.costs
    notes = [
        f"Over {costs.lifetime_years} years at a real discount rate of {100 * costs.discount_rate:.3g} %. "
        "The lifetime cost is the net present cost of the site's needs with the plant, and the net present "
        "value is what that saves against buying everything.",
        *prices.assumed_prices(priced(result)),
    ]
    if "years" in result.summary:
        notes.append("P50 and P90 are the yields that half and nine tenths of the years exceed.")
    return [
        Panels(common.halves(figures_table(result))),
        charts(result),
        Charts([Chart("Cash flow", partial(series.cash_flow, result), 2.6)]),
        years_table(result),
        Notes(notes),
        *_levelised(result),
    ]


def _levelised(result: Result) -> list[Block]:
    if not shares_its_cost(result.summary):
        return []
    names = [name for name in result.summary if name.startswith("levelised")]
    title = "Levelised costs, which only share out the cost in proportion to the tariffs"
    return [
        replace(
            common.figures_table(title, Glossary(result.quantities, result.design), result.summary, names),
            folded=True,
        )
    ]


def charts(result: Result) -> Charts:
    account, costs = Appraisal(result).account, result.design.costs
    items = dict(
        sorted(
            ((name, item.price) for name, item in account.items.items() if item.price), key=lambda x: -x[1]
        )
    )
    values = dict(
        zip(
            (label.capitalize() for label, *_ in PRODUCTS.values()),
            account.first.worth,
            strict=True,
        )
    )
    values = {name: value for name, value in (values | {"Exports": account.first.earned}).items() if value}
    height = max(0.34 * len(items) + 0.7, 1.9)
    return Charts(
        [
            Chart(
                title,
                partial(drawing.stacked_bars, {name: {"": x} for name, x in rows.items()}, label),
                height,
            )
            for title, rows, label in (
                ("Capital by part", items, f"Installed cost ({costs.currency})"),
                ("Value by product", values, f"Saved in the first year ({costs.currency})"),
            )
            if rows
        ]
    )
