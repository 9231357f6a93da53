"""The sentences that open the report of a run."""

from collections.abc import Iterable, Mapping
from typing import Any

from plantsim.base.text import counted
from plantsim.money.appraisal import YEAR_HOURS
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import supply, sure
from plantsim.reports.subjects.prices import assumed_prices
from plantsim.reports.wording import in_sentence, listed
from plantsim.studies.result import Result

# These end up in another product, or are spent.
_NOT_PRODUCTS = ("heat_collected_kwh", "pv_kwh", "teg_kwh", "oxygen_kg")


def products(glossary: Glossary, present: Iterable[str]) -> list[str]:
    """What a client gets. Electricity is net of the pumps."""
    names = [name for name in glossary.outputs(set(present)) if name not in _NOT_PRODUCTS]
    return [name.replace("electricity", "net_electricity") for name in names]


def amounts(glossary: Glossary, values: Mapping[str, Any], names: Iterable[str]) -> str:
    """As in: 12 kWh of electricity and 90 L of distillate."""
    return listed([f"{glossary.spoken(n, values[n])} of {in_sentence(glossary.label(n))}" for n in names])


def period_of(hours: float) -> str:
    if YEAR_HOURS <= hours <= YEAR_HOURS + 24:
        return "a year"
    if hours > YEAR_HOURS:
        return counted(round(hours / YEAR_HOURS, 1), "year")
    return counted(round(hours / 24, 1), "day") if hours >= 24 else counted(round(hours, 1), "hour")


def of_run(result: Result) -> str:
    glossary, totals = Glossary(result.quantities, result.design), result.summary
    names = products(glossary, totals)
    if not totals["pump_kwh"] or totals["net_electricity_kwh"] < 0:
        names = [name.removeprefix("net_") for name in names]
    given = amounts(glossary, totals, [name for name in names if totals[name] > 0]) or "nothing"
    said = [f"In {period_of(totals['hours'])} the plant gives {given}."]
    met = {need.lower(): supply.met_share(result, need) for need in supply.needed(result)}
    if lacking := totals.get("own_unmet_kwh"):
        said.insert(
            0,
            "The plant cannot run as simulated: its own pumps lack "
            f"{glossary.spoken('own_unmet_kwh', lacking)} of "
            "electricity, so its yields are overstated.",
        )
    if met.get("hot water") == 0 and "electricity" in met and result.design.heater.kind != "fuel":
        del met["hot water"]
        met = {need.replace("electricity", "electricity (water heating included)"): met[need] for need in met}
    if met:
        shares = [f"{_share(share)} of the {need}" for need, share in met.items()]
        said.append(f"It supplies {listed(shares)} that the site needs.")
    for backup in (each for each in result.design.backups if totals.get(each.fuel)):
        hours, fuel = (glossary.spoken(name, totals[name]) for name in (backup.hours, backup.fuel))
        said.append(f"The {backup.name} runs for {hours} and burns {fuel}.")
    if "capital_cost" in totals:
        years, life = totals["payback_years"], result.design.costs.lifetime_years
        pays = f"pays back in {glossary.spoken('payback_years', years)}" if years else "never pays back"
        pays = "pays back at once" if years == 0 else pays
        pays += f", which is beyond its life of {counted(life, 'year')}" if years and years > life else ""
        who = "At assumed prices it" if assumed_prices({"": (result.design, totals)}) else "It"
        said.append(f"{who} costs {glossary.spoken('capital_cost', totals['capital_cost'])} and {pays}.")
    return " ".join([*said, *sure.in_brief(result, names)])


def _share(share: float) -> str:
    """A need that is nearly met is not rounded up to all of it."""
    return (
        "all"
        if share > 1 - 1e-9
        else "none"
        if not share
        else "over 99 %"
        if share > 0.99
        else f"{100 * share:.0f} %"
    )
