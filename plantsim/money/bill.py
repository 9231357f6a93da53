"""A year's needs, and how much of them is still bought. Only what is used, or exported, has a value."""

from collections.abc import Callable
from typing import NamedTuple

from plantsim.money.costs import Costs
from plantsim.parts.part import Part, PartDesign
from plantsim.supply.heater import HeaterKeys

# The results that `bill_of` reads.
BILLED = frozenset(
    "load_kwh import_kwh export_kwh unmet_kwh hot_water_kwh auxiliary_kwh water_used_l water_short_l".split()  # noqa: SIM905
)


class PricedDesign(PartDesign):
    costs: Costs
    heater: HeaterKeys
    parts: list[Part]


class Products(NamedTuple):
    """Of each product: in kWh, kWh and litres, or in money."""

    electricity: float
    heat: float
    water: float

    def priced(self, costs: Costs) -> "Products":
        return Products(
            self.electricity * costs.electricity_per_kwh,
            self.heat * costs.heat_per_kwh,
            self.water * costs.water_per_l,
        )


class Bill(NamedTuple):
    """`saved` is the need less what is bought. It is negative where a plant buys more than the site did."""

    needed: Products
    saved: Products
    exported: float = 0.0

    def value(self, costs: Costs) -> float:
        return sum(self.saved.priced(costs)) + self.exported * costs.export_per_kwh


def bill_of(design: PricedDesign, total: Callable[[str], float]) -> Bill:
    """`total` gives a year's amount of a result, or 0. Unmet load and short water count as bought."""
    load, auxiliary, used = total("load_kwh"), total("auxiliary_kwh"), total("water_used_l")
    heat, fuel = total("hot_water_kwh") + auxiliary, auxiliary if design.heater.kind == "fuel" else 0.0
    return Bill(
        Products(load, heat, used + total("water_short_l")),
        Products(load - total("import_kwh") - total("unmet_kwh"), heat - fuel, used),
        total("export_kwh"),
    )
