"""What a report says of the costs of a run."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from plantsim.base.text import counted
from plantsim.money.account import Account
from plantsim.money.appraisal import Appraisal, shares_its_cost
from plantsim.reports.blocks import (
    Beside,
    Block,
    Chart,
    Charts,
    Column,
    Notes,
    PageSection,
    Table,
)
from plantsim.reports.drawing import series
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import bills, common
from plantsim.reports.wording import fixed
from plantsim.studies.result import Result

MAIN = (
    "capital_cost",
    "payback_years",
    "internal_rate_of_return",
    "lifetime_cost",
    "baseline_cost",
    "net_present_value",
)
MEANING = (
    "The net present cost is that of all the site's needs: capital, O&M, replacements and what is still "
    "bought, less exports and salvage. The net present value is what that saves against buying everything."
)


def loss(result: Result) -> str:
    glossary, life = Glossary(result.quantities, result.design), result.design.costs.lifetime_years
    more = glossary.spoken("net_present_value", -result.summary["net_present_value"])
    return f"over {counted(life, 'year')} it costs {more} more than buying everything"


def figures_table(result: Result) -> Table:
    totals, costs = result.summary, result.design.costs
    levelised = [name for name in totals if name.startswith("levelised")] * (not shares_its_cost(totals))
    names = [*MAIN, *levelised, "water_cost_per_l", "co2_avoided_kg_year"]
    if totals.get("water_cost_per_l") is not None:
        names = [name for name in names if name != "levelised_water_per_l"]
    names = [name for name in names if name == "payback_years" or totals.get(name) is not None]
    title = f"Over {counted(costs.lifetime_years, 'year')}, discounted at {100 * costs.discount_rate:.3g} %"
    return common.figures_table(title, Glossary(result.quantities, result.design), totals, names)


def years_table(result: Result) -> Table:
    """Each whole year's yield, and the yields that half and nine tenths of the years exceed."""
    years = pd.DataFrame(result.summary.get("years", []))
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


def section(result: Result) -> PageSection:
    if "capital_cost" not in result.summary:
        return PageSection(
            "Money", [Notes(["Costs and carbon are worked out only for a year of weather or more."])]
        )
    costs, cash = result.design.costs, Appraisal(result).account.cash_flow()
    chart = Chart(
        "Cash flow by year", partial(series.cash_flow, cash, costs.discount_rate, costs.currency), 1.95
    )
    return PageSection(
        "Money", [*bills.blocks(result), Beside([figures_table(result)], [Charts([chart])]), Notes([MEANING])]
    )


def details(result: Result) -> list[Block]:
    if "capital_cost" not in result.summary:
        return []
    note = "P50 and P90 are the yields that half and nine tenths of the years exceed."
    account, glossary = Appraisal(result).account, Glossary(result.quantities, result.design)
    return [
        Beside([_items(account, glossary)], [_cash_flow(account, glossary)]),
        *_levelised(result),
        years_table(result),
        Notes([note] * ("years" in result.summary)),
    ]


def _levelised(result: Result) -> list[Block]:
    if not shares_its_cost(result.summary):
        return []
    names = [name for name in result.summary if name.startswith("levelised")]
    title = "Levelised costs, with the whole cost shared in proportion to the value of each product"
    return [
        replace(
            common.figures_table(title, Glossary(result.quantities, result.design), result.summary, names),
            folded=True,
        )
    ]


def _items(account: Account, glossary: Glossary) -> Table:
    items = {label: item for label, item in account.items.items() if item.price}
    decimals = glossary.decimals("capital_cost", [account.capital])
    lives = [fixed(item.lifetime if item.lifetime < 100 else None, 1) for item in items.values()]
    renewals = [fixed(account.renewal_costs.get(label), decimals) for label in items]
    columns = [
        Column("Item", list(items), text=True),
        Column("Capital", [fixed(item.price, decimals) for item in items.values()], glossary.currency),
        Column("Life", lives, "years"),
        Column("Replacements less salvage", renewals, f"present {glossary.currency}"),
    ]
    return Table("Capital by part", columns)


def _cash_flow(account: Account, glossary: Glossary) -> Table:
    cash, rate = np.array(account.cash_flow()), account.costs.discount_rate
    sums = {
        "In that year": cash,
        "Sum": cash.cumsum(),
        "Discounted sum": (cash / (1 + rate) ** np.arange(len(cash))).cumsum(),
    }
    columns = [
        Column(label, glossary.cells("capital_cost", each), glossary.currency) for label, each in sums.items()
    ]
    return Table("Cash flow by year", [Column("Year", list(map(str, range(len(cash)))), text=True), *columns])
