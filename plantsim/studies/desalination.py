"""The figures by which desalters of any sort are compared."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from plantsim.parts.quantities import figure
from plantsim.parts.roles import Desalter

DESALINATION = {
    "water_made_l_day": figure("Water a day", "L/day"),
    "water_made_m3_day": figure("Water a day", "m³/day"),
    "water_made_l_m2_day": figure("Water a day, per m² of aperture", "L/m² day"),
    "heat_kwh_m3": figure("Heat per m³ of water", "kWh/m³"),
    "electricity_kwh_m3": figure("Electricity per m³ of water", "kWh/m³"),
    "recovery_fraction": figure("Recovery", ""),
    "brine_l_day": figure("Brine a day", "L/day"),
    "product_salt_mg_l": figure("Salt in the water", "mg/L"),
    "water_cost_per_m3": figure("Levelised cost of the water used", "money/m³"),
}


def desalination_figures(summary: Mapping[str, Any], desalters: Sequence[Desalter]) -> dict[str, float]:
    """Nothing for a plant that made no water. Water is taken to hold no salt unless its desalter says so."""

    def total(names: Iterable[str]) -> float:
        return float(sum(summary.get(name, 0.0) for name in dict.fromkeys(names)))

    litres, days = total(each.makes for each in desalters), summary["hours"] / 24
    if litres <= 0:
        return {}
    found = {
        "water_made_l_day": litres / days,
        "water_made_m3_day": litres / days / 1000,
        **({"water_made_l_m2_day": litres / days / summary["aperture_m2"]} if summary["aperture_m2"] else {}),
        "heat_kwh_m3": 1000 * total(name for each in desalters for name in (each.heat, each.sun)) / litres,
        "electricity_kwh_m3": 1000 * total(each.electricity for each in desalters) / litres,
    }
    if summary.get("feed_l", 0.0) >= litres:
        found |= {"recovery_fraction": litres / summary["feed_l"], "brine_l_day": summary["brine_l"] / days}
    if summary.get("water_cost_per_l") is not None:
        found["water_cost_per_m3"] = 1000 * summary["water_cost_per_l"]
    return found | {"product_salt_mg_l": 1e6 * total(each.salt for each in desalters) / litres}
