"""A year's needs, and what is still paid for them. Only what is used, or exported, has a value."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from plantsim.money.costs import Costs
from plantsim.parts.item import Item
from plantsim.parts.part import Part, PartDesign
from plantsim.supply.grid import GridKeys
from plantsim.supply.heater import HeaterKeys
from plantsim.supply.part import GridBill

# The results that `bill_of` reads.
BILLED = frozenset(
    "load_kwh import_kwh export_kwh unmet_kwh hot_water_kwh auxiliary_kwh water_used_l water_short_l".split()  # noqa: SIM905
)


class PricedDesign(PartDesign):
    costs: Costs
    heater: HeaterKeys
    grid: GridKeys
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
    """`saved` is the need less what is bought. It is negative where a plant buys more than the site did.

    `baseline`, `worth`, `earned` and `running` are money.
    """

    needed: Products
    saved: Products
    baseline: Products  # of buying every need
    worth: Products  # what the plant saves of that
    exported: float = 0.0
    earned: float = 0.0  # by the exports
    to_grid: float = 0.0  # paid for the imports
    running: Mapping[str, float] = MappingProxyType({})  # of each item
    emitted: float = 0.0  # kg of CO₂, by the items

    @property
    def value(self) -> float:
        return sum(self.worth) + self.earned

    def towards(self, other: "Bill", share: float) -> "Bill":
        """That share of the way to another year's."""

        def between(own: float, others: float) -> float:
            return own + share * (others - own)

        return self._replace(
            saved=Products(*map(between, self.saved, other.saved)),
            worth=Products(*map(between, self.worth, other.worth)),
            exported=between(self.exported, other.exported),
            earned=between(self.earned, other.earned),
            running={label: between(cost, other.running[label]) for label, cost in self.running.items()},
        )


def bill_of(
    design: PricedDesign,
    total: Callable[[str], float],
    items: Mapping[str, Item],
    tariff: tuple[GridBill, GridBill] | None = None,
) -> Bill:
    """`total` gives a year's amount of a result, or 0. Unmet load and short water count as bought.

    `tariff` holds the grid's bills without the plant and with it, unless the prices are flat.
    """
    costs = design.costs
    load, auxiliary, used = total("load_kwh"), total("auxiliary_kwh"), total("water_used_l")
    heat, fuel = total("hot_water_kwh") + auxiliary, auxiliary if design.heater.kind == "fuel" else 0.0
    imported, unmet, exported = total("import_kwh"), total("unmet_kwh"), total("export_kwh")
    needed = Products(load, heat, used + total("water_short_l"))
    saved = Products(load - imported - unmet, heat - fuel, used)
    price = costs.electricity_per_kwh
    before, after = tariff or (
        GridBill(price * load, 0.0),
        GridBill(price * imported, costs.export_per_kwh * exported),
    )
    lacking = unmet * (price if costs.unmet_per_kwh is None else costs.unmet_per_kwh)
    return Bill(
        needed,
        saved,
        needed.priced(costs)._replace(electricity=before.paid),
        saved.priced(costs)._replace(electricity=before.paid - after.paid - lacking),
        exported,
        after.earned,
        after.paid,
        {
            label: sum(use.value * total(use.result) for use in item.running)
            for label, item in items.items()
            if item.running
        },
        sum(use.value * total(use.result) for item in items.values() for use in item.carbon),
    )
