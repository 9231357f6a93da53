"""The sentences that open the report of a run or a comparison."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from plantsim.base.text import counted
from plantsim.money.appraisal import YEAR_HOURS
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import supply
from plantsim.reports.subjects.prices import assumed_prices
from plantsim.reports.wording import in_sentence, listed, rounded
from plantsim.studies.result import Result

if TYPE_CHECKING:
    from plantsim.studies.comparison import Comparison

# These end up in another product, or are spent.
_NOT_PRODUCTS = ("heat_collected_kwh", "pv_kwh", "teg_kwh", "oxygen_kg")


def products(glossary: Glossary, present: Iterable[str]) -> list[str]:
    """What a client gets. Electricity is net of the pumps."""
    names = [name for name in glossary.outputs(set(present)) if name not in _NOT_PRODUCTS]
    return [name.replace("electricity", "net_electricity") for name in names]


def amounts(glossary: Glossary, values: Mapping[str, Any], names: Iterable[str]) -> str:
    """As in: 12 kWh of electricity and 90 L of distillate."""
    return listed([f"{glossary.spoken(n, values[n])} of {in_sentence(glossary.label(n))}" for n in names])


def _period(hours: float) -> str:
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
    said = [f"In {_period(totals['hours'])} the plant gives {given}."]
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
    return " ".join(said)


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


def of_comparison(comparison: "Comparison", glossary: Glossary) -> str:
    table = comparison.table
    made = {in_sentence(glossary.label(name)): (name, table[name]) for name in products(glossary, table)}
    desalted = {each.makes for result in comparison.results.values() for each in result.design.desalters}
    water = [name for name, _ in made.values() if name in desalted]
    if len(water) > 1:  # Desalters of two sorts make one product.
        made = {label: each for label, each in made.items() if each[0] not in water}
        made["drinking water"] = (water[0], table[water].sum(axis=1))
    made = {label: (name, values.fillna(0)) for label, (name, values) in made.items() if values.max() > 0}
    period = _period(table["hours"].iloc[0])
    if not made:
        said = [f"In {period} no design gives anything."]
    elif len(table) == 2:
        changes = [_change(glossary, label, name, *values) for label, (name, values) in made.items()]
        said = [f"In {period}, against {table.index[0]}, {table.index[1]} gives {listed(changes)}."]
    else:
        best: dict[str, list[str]] = {}
        for label, (name, values) in made.items():
            level = list(values.index[values >= values.max() * (1 - 1e-9)])
            who = f"{level[0]} gives" if len(level) == 1 else f"{listed(level)} give"
            best.setdefault(who, []).append(f"{label} ({glossary.spoken(name, values.max())})")
        said = [f"In {period} {'; '.join(f'{who} the most {listed(what)}' for who, what in best.items())}."]
    if table["aperture_m2"].nunique() > 1:
        low, high = (rounded(table["aperture_m2"].agg(end)) for end in ("min", "max"))
        said.append(f"Their apertures differ, from {low} to {high} m².")
    return " ".join([*said, *_best_value(comparison, glossary)])


def _change(glossary: Glossary, label: str, name: str, old: float, new: float) -> str:
    if old <= 0 or new <= 0:
        now, before = (glossary.spoken(name, value) if value else "none" for value in (new, old))
        return f"{now} of {label} (against {before})" if new else f"no {label} (against {before})"
    if abs(change := 100 * (new / old - 1)) < 0.05:
        return f"as much {label}"
    if change > 100:
        return f"{rounded(new / old, 2)} times the {label}"
    return f"{abs(change):.{0 if abs(change) >= 10 else 1}f} % {'more' if change > 0 else 'less'} {label}"


def _best_value(comparison: "Comparison", glossary: Glossary) -> list[str]:
    """Only where the money is worked out on equal terms."""
    results, name = comparison.results, "net_present_value"
    currencies = {result.design.costs.currency for result in results.values()}
    if name not in comparison.table or comparison.warnings or len(currencies) > 1:
        return []
    values = comparison.table[name]
    assumed = assumed_prices({design: (each.design, each.summary) for design, each in results.items()})
    prices = f"At {'assumed' if assumed else 'these'} prices"
    if values.max() <= 0:
        return [f"{prices} no design has a positive net present value."]
    best = "all have the same" if values.nunique() == 1 else f"{values.idxmax()} has the highest"
    return [f"{prices} {best} net present value, {glossary.spoken(name, values.max())}."]
