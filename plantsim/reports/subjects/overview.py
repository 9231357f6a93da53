"""The project, its site and its plant, for a report's first page."""

from plantsim.base.text import rounded
from plantsim.designs.built_in import built_in_designs
from plantsim.money.appraisal import YEAR_HOURS, Appraisal
from plantsim.reports.blocks import Beside, Column, PageSection, Table
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import common
from plantsim.reports.wording import fixed, number
from plantsim.studies.result import Result


def place_of(result: Result) -> str:
    site = result.weather.site
    name = site.name if site else ""
    return (
        " ".join(word.title() if len(word) > 2 else word for word in name.split()) if name.isupper() else name
    )


def title(result: Result, is_named: bool = True) -> str:
    """The project's name. A built-in design's name says nothing to a client."""
    design, place = result.design, place_of(result)
    name = design.name if is_named and design.name not in ("", *built_in_designs()) else "Solar plant"
    return design.project or name + f" at {place}" * bool(place)


def needs_a_day(result: Result) -> dict[str, str]:
    design, totals, days, found = result.design, result.summary, result.summary["hours"] / 24, {}
    if not design.uses_all("electricity"):
        found["Electric load"] = f"{rounded(totals['load_kwh'] / days, 4)} kWh a day"
    if totals.get("hot_water_l"):
        found["Hot water"] = (
            f"{rounded(totals['hot_water_l'] / days, 4)} L a day at {design.demand.set_temp_c:.3g} °C"
        )
    if not design.uses_all("water"):
        found["Drinking water"] = f"{rounded(totals['water_need_l'] / days, 4)} L a day"
    return found


def _site(result: Result) -> Table:
    weather, design = result.weather, result.design
    about, site = weather.describe(), weather.site
    ways = [(site.latitude, "NS"), (site.longitude, "EW")] if site else []
    place = ", ".join(f"{abs(angle):.2f}° {letters[angle < 0]}" for angle, letters in ways)
    sun = {"global": about["ghi_kwh_m2"], "direct": about["dni_kwh_m2"]}
    hours = result.summary["hours"]
    years = hours / YEAR_HOURS if hours > YEAR_HOURS + 24 else 1.0
    light = [f"{number(each / years)} kWh/m² {name}" for name, each in sun.items() if each is not None]
    facts = {
        "Place": ", ".join(filter(None, [place_of(result), place])),
        "Weather": ", ".join(filter(None, [weather.name, common.period_text(about)])),
        "Sunlight" + " a year" * (years > 1): ", ".join(light),
        **needs_a_day(result),
        "Grid": "connected" if design.grid.connected else "none",
        "Feed water": f"{design.feed.salt_g_kg:.4g} g/kg of salt" if design.desalters else "",
    }
    return common.facts_table("The site", {label: text for label, text in facts.items() if text})


def _plant(result: Result) -> Table:
    """A row for each main part, with the price of all its items. Minor parts share a row."""
    design, site, glossary = result.design, result.weather.site, Glossary(result.quantities, result.design)
    is_priced = "capital_cost" in result.summary
    prices = (
        {label: item.price for label, item in Appraisal(result).account.items.items()} if is_priced else {}
    )
    rows, minor = [], dict[str, float]()
    for part in design.main_parts_first:
        own = {label: prices.get(label, 0.0) for label in part.items()}
        if name := part.title():
            planes = [each for each in part.facings(site.latitude if site else None) if each]
            facing = "".join(f", tilt {tilt:.0f}°, azimuth {azimuth:.0f}°" for tilt, azimuth in planes[:1])
            rows.append(
                (name + (facing if len(planes) < 2 else f" on {len(planes)} faces"), sum(own.values()))
            )
        else:
            minor |= {label: price for label, price in own.items() if price}
    if minor:
        rows.append((", ".join(minor).lower().capitalize(), sum(minor.values())))
    if not is_priced:
        return Table("The plant", [Column("", [name for name, _ in rows], text=True)])
    total = result.summary["capital_cost"]
    decimals = glossary.decimals("capital_cost", [total])
    columns = [
        Column("", [*(name for name, _ in rows), glossary.titled("capital_cost")], text=True),
        Column("", [fixed(price, decimals) for price in (*(price for _, price in rows), total)]),
    ]
    return Table("The plant", columns, tones={len(rows): "total"})


def section(result: Result) -> PageSection:
    return PageSection("", [Beside([_site(result)], [_plant(result)])])
