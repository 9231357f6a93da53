"""The sentences that open the report of a run."""

from collections.abc import Iterable, Mapping
from typing import Any

from plantsim.base.text import counted
from plantsim.money.appraisal import YEAR_HOURS
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import money, supply, sure
from plantsim.reports.subjects.prices import assumed_prices, priced
from plantsim.reports.wording import listed, share
from plantsim.studies.result import Result


def amounts(glossary: Glossary, values: Mapping[str, Any], names: Iterable[str]) -> str:
    """As in: 12 kWh of AC electricity and 90 L of distillate."""
    return listed([f"{glossary.spoken(name, values[name])} of {glossary.noun(name)}" for name in names])


def period_of(hours: float) -> str:
    if YEAR_HOURS <= hours <= YEAR_HOURS + 24:
        return "a year"
    if hours > YEAR_HOURS:
        return counted(round(hours / YEAR_HOURS, 1), "year")
    return counted(round(hours / 24, 2), "day") if hours >= 24 else counted(round(hours, 2), "hour")


def of_run(result: Result) -> str:
    """What is wrong comes first. Then what it gives, what it meets, what it costs, and how sure that is."""
    glossary = Glossary(result.quantities, result.design)
    totals, rows = result.summary, supply.supplied(result)
    names, said = [row.made for row in rows if totals.get(row.made, 0) > 0], []
    if lacking := totals.get("own_unmet_kwh"):
        said.append(
            "The plant cannot run as simulated: its own pumps lack "
            f"{glossary.spoken('own_unmet_kwh', lacking)} of electricity, so its yields are overstated."
        )
    if totals.get("net_present_value", 0) <= -0.5:
        said.append(f"The plant loses money: {money.loss(result)}.")
    wrong, said = " ".join(said), []
    gives = amounts(glossary, totals, names) or supply.heater_alone(result) or "nothing"
    said.append(f"In {period_of(totals['hours'])} the plant gives {gives}.")
    if met := [f"{_share(row.share)} of the {row.product.lower()}" for row in rows if row.share is not None]:
        said.append(f"It supplies {listed(met)} that the site needs.")
    said += [*supply.fuel_burnt(result), *supply.not_met(result)]
    if "capital_cost" in totals:
        who = "At assumed prices it" if assumed_prices(priced(result)) else "It"
        said.append(
            f"{who} costs {glossary.spoken('capital_cost', totals['capital_cost'])} and {pays(result)}."
        )
    return "\n".join(filter(None, [wrong, " ".join(said), *sure.in_brief(result, names)]))


def pays(result: Result) -> str:
    years, life = result.summary["payback_years"], result.design.costs.lifetime_years
    if not years:
        return "never pays back" if years is None else "pays back at once"
    beyond = f", which is beyond its life of {counted(life, 'year')}" * (years > life)
    return f"pays back in {Glossary(result.quantities).spoken('payback_years', years)}{beyond}"


def _share(fraction: float) -> str:
    return {"100": "all", "0": "none"}.get(share(fraction)) or f"{share(fraction)} %"
