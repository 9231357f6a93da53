"""A run's money and its spread between years, and what a study should know before it ranks by cost."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from plantsim.money.appraisal import ECONOMICS, PRODUCTS, YEAR_HOURS, Appraisal, shares_its_cost
from plantsim.studies.result import Result
from plantsim.supply.part import Setting


def annual_figures(result: Result, setting: Setting) -> dict[str, Any]:
    """The summary's costs and carbon, and over several years their spread. Under a year: nothing."""
    if result.summary["hours"] < YEAR_HOURS:
        return {}
    appraisal = Appraisal(result, setting)
    return appraisal.figures() | spread(result, appraisal.years)


def spread(result: Result, years: list[int]) -> dict[str, Any]:
    """P50, P90 and each yield of these calendar years, where there are several."""
    if len(years) < 2:
        return {}
    made = [each.makes for each in result.design.desalters if result.summary.get(each.makes)]
    names = [name for name in dict.fromkeys([*PRODUCTS, *made]) if name in result.summary]
    table, found = result.yearly.iloc[years], dict[str, Any]()
    for name in names:
        # With Weibull's plotting position, nine years in ten exceed P90 however few there are.
        p50, p90 = np.percentile(table[name], [50, 10], method="weibull")
        found |= {f"p50_{name}": float(p50), f"p90_{name}": float(p90)}
    rows = [{"year": at.year, **{name: float(row[name]) for name in names}} for at, row in table.iterrows()]
    return found | {"years": rows}


def ranking_warnings(names: Iterable[str], summary: Mapping[str, Any]) -> list[str]:
    """For a study that ranks designs by these results."""
    return [
        f"The {ECONOMICS[name].label.lower()} is a poor guide to a plant with several products: they share "
        "the cost by their tariffs, so making less of one can make it look cheaper. Rank by the net present "
        "cost, as with --minimize lifetime_cost."
        for name in names
        if name.startswith("levelised_") and shares_its_cost(summary)
    ]
