"""What a report says of a site's needs."""

from functools import partial
from typing import NamedTuple

import pandas as pd

from plantsim.base.text import counted
from plantsim.parts.roles import Product
from plantsim.plants.design import Design
from plantsim.reports.blocks import Block, Chart, Charts, Column, Notes, Panels, Table
from plantsim.reports.drawing import series
from plantsim.reports.drawing import supply as drawing
from plantsim.reports.glossary import NOISE, Glossary
from plantsim.reports.subjects import common
from plantsim.reports.wording import ABSENT, listed, share
from plantsim.studies.result import Result

_HEATERS = {
    "fuel": "from fuel",
    "electric": "from the electric heater",
    "heat-pump": "from the heat pump",
}
_WATER = [
    "water_need_l",
    "water_made_l",
    "water_used_l",
    "water_short_l",
    "water_spilled_l",
    "days_short_of_water",
]


def needed(result: Result) -> list[str]:
    """The products that the site has a need for."""
    design, totals = result.design, result.summary
    stated = {
        "Electricity": not design.uses_all("electricity"),
        "Hot water": not design.uses_all("electricity") or not design.uses_all("water"),
        "Drinking water": not design.uses_all("water"),
    }
    amounts = ("load_kwh", "hot_water_l", "water_need_l")
    return [
        product for product, name in zip(stated, amounts, strict=True) if stated[product] and totals.get(name)
    ]


class Supplied(NamedTuple):
    """A product that the plant gives or the site needs. `made` is the result that holds its production."""

    product: str
    made: str
    need: float | None
    share: float | None  # of the need, from the plant
    rest: str  # what becomes of the rest of the need

    @property
    def name(self) -> str:
        return f"{self.product.lower().replace(' ', '_')}_met_fraction"


def supplied(result: Result) -> list[Supplied]:
    design, totals, stated = result.design, result.summary, needed(result)
    glossary, rows = Glossary(result.quantities, design), []
    names = {
        "Electricity": glossary.electricity,
        "Hot water": "hot_water_kwh",
        "Drinking water": "water_made_l" if "water_made_l" in totals else "distillate_l",
    }
    for product, name in names.items():
        if product in stated or (product == "Hot water" and totals.get(name) and totals.get("hot_water_l")):
            shares = drawing.balance_of(design, product, result.yearly).shares
            need = float(sum(values.sum() for values in shares.values()))
            own = float(
                sum(values.sum() for (label, _), values in shares.items() if label not in drawing.BOUGHT)
            )
            is_electric = product == "Hot water" and not own and design.heater.kind != "fuel"
            met = None if is_electric or not need else own / need
            rows.append(Supplied(product, name, need, met, _rest(result, glossary, product)))
        elif totals.get(name):
            rows.append(Supplied(product, name, None, None, ""))
    return rows


def _is_some(result: Result, name: str) -> bool:
    return bool(result.summary.get(name, 0.0) >= NOISE)


def _unmet(result: Result, glossary: Glossary) -> str:
    hours = result.summary.get("unmet_hours")
    return f", in {glossary.spoken('unmet_hours', hours)}" if hours else ""


def _short(result: Result) -> str:
    return f", on {counted(round(result.summary['days_short_of_water']), 'day')}"


def _rest(result: Result, glossary: Glossary, product: str) -> str:
    def amount(name: str, words: str) -> str:
        return f"{glossary.spoken(name, result.summary[name])} {words}" if _is_some(result, name) else ""

    if product == "Drinking water":
        return amount("water_short_l", f"bought{_short(result)}")
    if product == "Hot water":
        return amount("auxiliary_kwh", _HEATERS[result.design.heater.kind])
    parts = [
        amount("import_kwh", "from the grid"),
        amount("unmet_kwh", f"not supplied{_unmet(result, glossary)}"),
    ]
    return "; ".join(filter(None, [*parts, amount("own_unmet_kwh", "of that for the plant's own pumps")]))


def not_met(result: Result) -> list[str]:
    """A sentence on the needs that nothing covers, if there are any."""
    glossary, totals, said = Glossary(result.quantities, result.design), result.summary, []
    if _is_some(result, "unmet_kwh"):
        unmet = glossary.spoken("unmet_kwh", totals["unmet_kwh"])
        said.append(f"{unmet} of electricity is not supplied{_unmet(result, glossary)}")
    if _is_some(result, "water_short_l"):
        short = glossary.spoken("water_short_l", totals["water_short_l"])
        said.append(f"{short} of drinking water must be bought{_short(result)}")
    return [f"{'; '.join(said)}."] if said else []


def heater_alone(result: Result) -> str:
    """What a plant with no other product gives, if it has an electric heater or a heat pump."""
    return f"only hot water {_HEATERS[result.design.heater.kind]}" * _is_some(result, "heater_kwh")


def fuel_burnt(result: Result) -> list[str]:
    glossary, totals = Glossary(result.quantities, result.design), result.summary
    return [
        f"The {each.name} runs for {glossary.spoken(each.hours, totals[each.hours])} and burns "
        f"{glossary.spoken(each.fuel, totals[each.fuel])} of fuel."
        for each in result.design.backups
        if totals.get(each.fuel)
    ]


def draws_on_its_store(table: pd.DataFrame) -> bool:
    """Whether any row gives more hot water than it collects."""
    is_more = table["hot_water_kwh"] > table["heat_collected_kwh"]
    return "tank_stored_kwh" in table and bool((is_more & (table["tank_stored_kwh"] < 0)).any())


def needs_table(result: Result) -> Table:
    """Each product's production and, where the site has a need, how much of it is met."""
    glossary, totals, rows = Glossary(result.quantities, result.design), result.summary, []
    for row in supplied(result):
        label = glossary.label(row.made) if row.product == "Electricity" else row.product
        made, need = (glossary.value(row.made, each) for each in (totals.get(row.made, 0.0), row.need))
        rows.append(
            (
                label,
                glossary.unit(row.made),
                made,
                need,
                ABSENT if row.share is None else share(row.share),
                row.rest,
            )
        )
    for each in (each for each in result.design.backups if totals.get(each.makes)):
        use = [glossary.spoken(name, totals[name]) for name in (each.hours, each.fuel) if name]
        about = f"It runs for {use[0]} on {use[1]} of fuel, and counts as the plant" if len(use) == 2 else ""
        rows.append(
            (each.name.capitalize(), "kWh", glossary.value(each.makes, totals[each.makes]), "", "", about)
        )
    headings = ("", "", "Production", "Need", "From the plant, %", "The rest")
    columns = [
        Column(label, [row[at] for row in rows], text=at in (0, 1, 5)) for at, label in enumerate(headings)
    ]
    return Table("", columns if any(row[3] != ABSENT for row in rows) else columns[:3], keys=2)


def notes(result: Result) -> Notes:
    design, totals, said = result.design, result.summary, []
    made: dict[Product, float] = {
        "electricity": totals["electricity_kwh"],
        "water": totals.get("water_made_l", 0),
    }
    if free := [name for name, amount in made.items() if amount and design.uses_all(name)]:
        said.append(
            f"The site's need for {listed(free)} is not given, so it is assumed to use the whole production."
        )
    if "Electricity" in needed(result):
        said.append("The need for electricity includes any electric heater, pumps, trackers and desalter.")
    if salt := totals.get("permeate_salt_mg_l"):
        limit = design.ro.max_salt_mg_l
        said.append(
            f"The permeate holds {salt:,.0f} mg/L of salt, which is {'within' if salt <= limit else 'above'} "
            f"the limit of {limit:,.0f} mg/L."
        )
    return Notes([" ".join(said)] * bool(said))


def by_period(result: Result) -> Charts:
    """Two products at most: each against its need, or else its production alone."""
    glossary, period, charts = Glossary(result.quantities, result.design), series.natural_period(result), {}
    for row in supplied(result):
        if row.product in needed(result) and row.share is not None:
            draw = partial(drawing.need_by_period, result, row.product, period)
            charts[row.product] = Chart(f"{row.product} against the need", draw, 2.2)
        elif result.summary.get(row.made) and len(result.daily) <= 2:
            draw = partial(series.hourly, result, row.made)
            charts[row.product] = Chart(f"{glossary.label(row.made)} by hour", draw, 2.2)
        elif result.summary.get(row.made):
            draw = partial(series.totals, result, row.made, by=period)
            charts[row.product] = Chart(f"{glossary.label(row.made)} by {period}", draw, 2.2)
    return Charts([chart for product, chart in charts.items() if len(charts) < 3 or product != "Hot water"])


def _electricity(design: Design) -> list[str]:
    """What comes in, and then where it goes."""
    stores = [each for each in design.stores if each.product == "electricity"]
    return [
        *(
            "rated_kw",
            "ac_electricity_kwh" if design.gives_ac else "electricity_kwh",
            *(each.discharge for each in stores),
        ),
        *(*(each.makes for each in design.backups), "import_kwh", "unmet_kwh"),
        *("load_kwh", "heater_kwh", "pump_kwh", "tracker_kwh", "standby_kwh"),
        *(each.electricity for each in design.desalters if not (each.heat or each.sun)),
        *(*(each.charge for each in stores), "export_kwh", "curtailed_kwh"),
        *("peak_import_kw", "unmet_hours", "own_unmet_kwh", "battery_cycles"),
        *(name for each in design.backups for name in (each.hours, each.fuel)),
    ]


def details(result: Result) -> list[Block]:
    design, glossary = result.design, Glossary(result.quantities, result.design)
    totals, products = result.summary | {"rated_kw": design.rated_kw}, needed(result)
    if not products:
        return []
    period = series.natural_period(result)
    electric = [name for name in _electricity(design) if abs(totals.get(name, 0.0)) >= NOISE]
    tables = [
        common.figures_table("Electricity", glossary, totals, electric),
        common.figures_table("Drinking water", glossary, totals, _WATER if "water_need_l" in totals else []),
    ]
    periods = [
        Chart("Hot water against the need", partial(drawing.need_by_period, result, "Hot water", period), 2.7)
    ] * bool("Hot water" in products and totals.get("hot_water_kwh"))
    weeks = [
        Chart(f"{product} in its worst week", partial(drawing.need_in_week, result, product), 2.7)
        for product in products
        if product != "Hot water"
    ]
    stores = [
        Chart(glossary.label(each.level), partial(drawing.store_level, result, each.level, each.size), 2.5)
        for each in design.stores
    ]
    if totals.get("days_short_of_water") and period != "day":
        short = partial(series.totals, result, "days_short_of_water", by=period)
        periods.append(Chart("Days short of water", short, 2.7))
    panels = Panels([table for table in tables if table.rows])
    return [panels, Charts([*periods, *weeks, *stores])]
