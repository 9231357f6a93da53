"""What a report says of a site's needs."""

from functools import partial

from plantsim.base.text import counted
from plantsim.plants.design import Design
from plantsim.reports.blocks import Block, Chart, Charts, Column, Notes, Panels, Table
from plantsim.reports.drawing import series
from plantsim.reports.drawing import supply as drawing
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import common
from plantsim.reports.wording import fixed, listed, number
from plantsim.studies.result import Result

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


def met_share(result: Result, product: str) -> float:
    """Of the need, by the plant. What it gives to a heater counts as electricity, and not as heat."""
    shares = drawing.balance_of(result.design, product, result.yearly).shares
    total = sum(values.sum() for values in shares.values())
    own = sum(values.sum() for (label, _), values in shares.items() if label not in drawing.BOUGHT)
    return float(own / total) if total else 0.0


def not_met(result: Result) -> list[str]:
    """A sentence on the needs that nothing covers, if there are any."""
    glossary, totals, said = Glossary(result.quantities, result.design), result.summary, []
    if totals.get("unmet_kwh", 0) >= 0.5:
        hours = (
            f", in {glossary.spoken('unmet_hours', totals['unmet_hours'])}" if "unmet_hours" in totals else ""
        )
        said.append(
            f"{glossary.spoken('unmet_kwh', totals['unmet_kwh'])} of electricity is not supplied{hours}"
        )
    if totals.get("water_short_l", 0) >= 0.5:
        days = counted(round(totals["days_short_of_water"]), "day")
        said.append(
            f"{glossary.spoken('water_short_l', totals['water_short_l'])} of drinking water must be bought, "
            f"on {days}"
        )
    return [f"{'; '.join(said)}."] if said else []


def needs_table(result: Result) -> Table:
    products, rows = needed(result), []
    for product in products:
        found = drawing.balance_of(result.design, product, result.yearly)
        need, share = sum(values.sum() for values in found.shares.values()), met_share(result, product)
        rest = {
            "Electricity": "imported" if result.design.grid.connected else "unmet",
            "Hot water": result.design.heater.kind.replace("-", " "),
            "Drinking water": f"short, on {result.summary.get('days_short_of_water', 0):,.0f} days",
        }[product]
        rows.append(
            (product, number(need), found.unit, fixed(100 * share, 1), rest if share < 1 - 1e-9 else "")
        )
    if not rows:
        return Table("", [])
    names, amounts, units, shares, rests = zip(*rows, strict=True)
    columns = [Column("Need", names, text=True), Column("Amount", amounts), Column("", units, text=True)]
    return Table("", [*columns, Column("From the plant", shares, "%"), Column("The rest", rests, text=True)])


def _electricity(design: Design) -> list[str]:
    """What comes in, and then where it goes."""
    stores = [each for each in design.stores if each.product == "electricity"]
    return [
        *("rated_kw", "ac_electricity_kwh", *(each.discharge for each in stores)),
        *(*(each.makes for each in design.backups), "import_kwh", "unmet_kwh"),
        *("load_kwh", "heater_kwh", "pump_kwh", "tracker_kwh", "standby_kwh"),
        *(each.electricity for each in design.desalters if not (each.heat or each.sun)),
        *(*(each.charge for each in stores), "export_kwh", "curtailed_kwh"),
        *("peak_import_kw", "unmet_hours", "own_unmet_kwh", "battery_cycles"),
        *(name for each in design.backups for name in (each.hours, each.fuel)),
    ]


def supply_blocks(result: Result) -> list[Block]:
    design, glossary = result.design, Glossary(result.quantities, result.design)
    totals, products = result.summary | {"rated_kw": design.rated_kw}, needed(result)
    period = series.natural_period(result)
    tables = [
        common.figures_table(
            "Electricity", glossary, totals, [name for name in _electricity(design) if totals.get(name)]
        ),
        common.figures_table("Drinking water", glossary, totals, _WATER if "water_need_l" in totals else []),
    ]
    made = {"electricity": totals["electricity_kwh"], "water": totals.get("water_made_l")}
    free = [name for name in ("electricity", "water") if made[name] and design.uses_all(name)]  # type: ignore[arg-type]
    notes = [f"No need is given for {listed(free)}, so all that is made counts as used."] if free else []
    if salt := totals.get("permeate_salt_mg_l"):
        limit = design.ro.max_salt_mg_l
        notes.append(
            f"The permeate holds {salt:,.0f} mg/L of salt, which is {'within' if salt <= limit else 'above'} "
            f"the limit of {limit:,.0f} mg/L."
        )
    if "Electricity" in products:
        notes.append(
            "The need for electricity includes the heater, and the plant's own pumps, trackers and desalter."
        )
    by_period = [
        Chart(f"{product} against the need", partial(drawing.need_by_period, result, product, period), 2.7)
        for product in products
    ]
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
        by_period.append(Chart("Days short of water", short, 2.7))
    panels = Panels([table for table in tables if table.rows])
    return [needs_table(result), Notes(notes), panels, Charts(by_period), Charts(weeks), Charts(stores)]
