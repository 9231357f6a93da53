"""The few figures that head a run's report: its size, its yields, the shares met, and its money."""

from collections.abc import Mapping
from typing import Any

from plantsim.base.text import counted, rating_text
from plantsim.money.appraisal import YEAR_HOURS
from plantsim.plants.design import Design
from plantsim.reports.blocks import Tile
from plantsim.reports.glossary import SAVING, Glossary
from plantsim.reports.subjects import bills, common, supply
from plantsim.reports.subjects.prices import assumed_prices, priced
from plantsim.reports.wording import fixed, share
from plantsim.studies.result import Result

MOST_TILES = 8


def performance_ratio(design: Design, electricity: float, light: float) -> float | None:
    """The electricity over the rating times the collector's light. That on additional PV is not known."""
    if (
        not (design.aperture_m2 and design.rated_kw and light > 0)
        or design.rated_kw != design.collector.rated_kw
    ):
        return None
    return electricity / (design.rated_kw * light / design.aperture_m2)


def tiles(result: Result) -> list[Tile]:
    """Where they would be too many, a yield becomes the remark of the share that it meets."""
    glossary = Glossary(result.quantities, result.design)
    totals, rows = result.summary, supply.supplied(result)
    size, costs = _size(result), _money(result, glossary)
    made = {
        row.product: common.tiles(glossary, totals, [row.made])[0] for row in rows if totals.get(row.made)
    }
    if "Electricity" in made:
        made["Electricity"] = made["Electricity"]._replace(remark=_quality(result.design, totals, glossary))
    met = {
        row.product: Tile(
            f"{row.product} from the plant", share(row.share), "%", "of the need", row.name, row.share
        )
        for row in rows
        if row.share is not None
    }
    for product in ("Hot water", "Drinking water"):
        if len([*size, *made, *met, *costs]) > MOST_TILES and product in made and product in met:
            tile = made.pop(product)
            met[product] = met[product]._replace(remark=f"of the need, with {tile.value} {tile.unit}")
    found = [*size, *made.values(), *met.values(), *costs]
    if costs:
        return found
    # A run that is too short for money is a study of how the plant works.
    states = [n for n in glossary.main(totals) if glossary[n].combine != "sum" and n != "solar_fraction"]
    return [*found, *common.tiles(glossary, totals, states)][:MOST_TILES]


def _size(result: Result) -> list[Tile]:
    kw, area = result.design.rated_kw, result.summary.get("area_m2", result.design.aperture_m2)
    if kw >= 0.01:
        return [Tile("Size", rating_text(kw), "kWp", f"on {rating_text(area)} m²", "rated_kw", kw)]
    return [Tile("Size", rating_text(area), "m²", "of collector", "area_m2", area)] if area else []


def _quality(design: Design, totals: Mapping[str, Any], glossary: Glossary) -> str:
    made, said = totals[glossary.electricity], []
    if YEAR_HOURS <= totals["hours"] <= YEAR_HOURS + 24 and design.rated_kw:
        said.append(f"{fixed(made / design.rated_kw, 0)} kWh/kWp")
    if ratio := performance_ratio(design, made, totals["incident_kwh"]):
        said.append(f"performance ratio {fixed(100 * ratio, 0)}\N{NO-BREAK SPACE}%")
    return ", ".join(said)


def _money(result: Result, glossary: Glossary) -> list[Tile]:
    if "capital_cost" not in result.summary:
        return []
    totals, life = result.summary | {SAVING: bills.yearly_saving(result)}, result.design.costs.lifetime_years
    capital, saving, payback = common.tiles(glossary, totals, ["capital_cost", SAVING, "payback_years"])
    return [
        capital._replace(remark="at assumed prices" * bool(assumed_prices(priced(result)))),
        saving._replace(
            remark="in the first year, after O&M"
            if result.design.grid.connected
            else "if electricity could be bought"
        ),
        payback._replace(
            remark=f"beyond its life of {counted(life, 'year')}" * ((payback.amount or 0) > life)
        ),
    ]
