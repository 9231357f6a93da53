"""The costs and the carbon of a run."""

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from plantsim.base.units import Array
from plantsim.money.account import Account, Priced, output_left
from plantsim.money.bill import PricedDesign, Products
from plantsim.money.what_if import WhatIf
from plantsim.parts.item import Item
from plantsim.parts.part import Collector, Part
from plantsim.parts.quantities import Quantity, figure
from plantsim.site.clock import clock_of
from plantsim.supply.part import Setting

if TYPE_CHECKING:
    from plantsim.weather import Weather

YEAR_HOURS = 8760.0
SHORTEST_LIFE, LONGEST_LIFE = 1 / 365, 1e9  # years, of an item that wears by use


class Valued(NamedTuple):
    """A product, and its keys in `Costs`."""

    label: str
    unit: str
    price: str
    carbon: str


# By the result that shows that a plant has the product, in the order of `Products`.
PRODUCTS = {
    "net_electricity_kwh": Valued("electricity", "kWh", "electricity_per_kwh", "electricity_co2_kg_kwh"),
    "hot_water_kwh": Valued("heat", "kWh", "heat_per_kwh", "heat_co2_kg_kwh"),
    "distillate_l": Valued("water", "L", "water_per_l", "water_co2_kg_l"),
}
# What a net present cost pays for.
PURCHASES = ("Bought electricity", "Fuel", "Bought water")  # in the order of `Products`
COLLECTORS, WATER, OTHER = "Collectors and PV", "Desalter and cistern", "Other equipment"
BACKUP = "Generator and its fuel"
LINES = (*PURCHASES, COLLECTORS, WATER, OTHER, BACKUP)


def spread_of(name: str, label: str, unit: str) -> dict[str, Quantity]:
    return {f"{p}_{name}": figure(f"{p.upper()} yield of {label}", f"{unit}/year") for p in ("p50", "p90")}


ECONOMICS = {
    "capital_cost": figure("Capital cost", "money"),
    "annual_value": figure("Saving on purchases, with exports", "money/year"),
    "annual_upkeep": figure("O&M and running costs", "money/year"),
    "baseline_electricity_bill": figure("Electricity bill without the plant", "money/year"),
    "electricity_bill": figure("Electricity bill, less exports", "money/year"),
    "replacement_cost": figure("Replacements less salvage, present cost", "money"),
    "lifetime_cost": figure("Net present cost", "money"),
    "baseline_cost": figure("Net present cost of buying everything", "money"),
    "net_present_value": figure("Net present value", "money", main=True),
    "payback_years": figure("Simple payback", "years", main=True),
    "internal_rate_of_return": figure("Internal rate of return", ""),
    "water_cost_per_l": figure("Levelised cost of the water used", "money/L"),
    **{
        f"levelised_{price}": figure(f"Levelised cost of {label}", f"money/{unit}")
        for label, unit, price, _ in PRODUCTS.values()
    },
    "co2_avoided_kg_year": figure("CO₂ avoided", "kg/year"),
    **{
        name: each
        for of, one in PRODUCTS.items()
        for name, each in spread_of(of, one.label, one.unit).items()
    },
}


class Run(Protocol):
    """What the money reads of a result."""

    design: Any
    weather: "Weather"
    summary: dict[str, Any]
    is_continued: bool  # from a state

    @property
    def columns(self) -> Mapping[str, Array]: ...


class Appraisal:
    """The money of a run of a year or more. Its year is the mean of the whole calendar years.

    It gains nothing from a first filling of the stores. `first` and `last` are those years of the life.
    """

    def __init__(
        self,
        result: Run,
        setting: Setting | None = None,
        columns: Mapping[str, Array] | None = None,
        parts: list[Part] | None = None,
    ) -> None:
        design: PricedDesign = result.design
        self.result = result
        self.whole_years, self.years = _whole_years(result)
        first, *_, last = 2 * list(self.whole_years.values())
        rows = slice(first.start, last.stop)
        totals = result.summary if rows == slice(None) else {}
        self.what_if = what_if = WhatIf(
            design,
            parts or design.parts,
            setting or Setting(result.weather),
            columns or result.columns,
            rows,
            len(self.whole_years),
            totals,
        )
        parts, costs = what_if.parts, design.costs
        stores = [store for part in parts if (store := part.store)]
        self.is_refilled = any(result.is_continued or store.start_fill is not None for store in stores)
        self.first = self.last = what_if.settled() if self.is_refilled else what_if.as_run()
        left = output_left(costs, costs.lifetime_years) if result.summary["electricity_kwh"] else 1.0
        if (faded := {key: value for part in parts for key, value in part.faded().items()}) or left < 1:
            self.last = what_if.aged(left, faded)
        self.items = list(what_if.items.items())
        items = {label: item for _, own in self.items for label, item in own.items()}
        scale = 1.0
        if costs.capital is not None:  # The parts keep their shares of a price for the whole.
            scale = costs.capital / (sum(item.price for item in items.values()) or 1.0)
        total = functools.partial(what_if.total, self.first.columns)
        priced = {label: _priced(item, scale, total) for label, item in items.items()}
        self.account = Account(costs, priced, self.first.bill, self.last.bill)

    @property
    def lines(self) -> dict[str, float]:
        """The present cost of each of `LINES`, and of the exports."""
        account = self.account
        found = dict.fromkeys(LINES, 0.0) | dict(zip(PURCHASES, account.purchases, strict=True))
        costs = account.item_costs
        for part, items in self.items:
            collects = isinstance(part, Collector) or part.rated_kw
            line = (
                WATER if part.is_for_water else COLLECTORS if collects else BACKUP if part.backup else OTHER
            )
            found[line] += sum(costs[label] for label in items)
        return found | {"Exports": -account.annuity * account.mean_bill.earned}

    def water_cost(self) -> float | None:
        """What the desalter and the cistern add in a year, with the energy that they take, for each litre."""
        account = self.account
        if not (used := account.first.saved.water) > 0:
            return None
        for_water = {part: items for part, items in self.items if part.is_for_water}
        labels = {label for items in for_water.values() for label in items}
        own = sum(cost for label, cost in account.item_costs.items() if label in labels) / account.annuity
        energy_without, energy_with = (
            bill.value
            - bill.worth.water
            - sum(cost for label, cost in bill.running.items() if label not in labels)
            for bill in (self.what_if.without(for_water, account.first), account.first)
        )
        return (own + energy_without - energy_with) / used

    def figures(self, water_cost: bool = True, rate: bool = True) -> dict[str, Any]:
        summary = self.result.summary
        found = appraise(self.account, [name for name in PRODUCTS if name in summary])
        if rate:
            found["internal_rate_of_return"] = self.account.internal_rate
        if water_cost and "water_used_l" in self.first.columns:
            found["water_cost_per_l"] = self.water_cost()
        return found


def _priced(item: Item, scale: float, total: Callable[[str], float]) -> Priced:
    """`total` gives a year's amount of a result."""
    lifetime = item.life_years
    if item.life_use:  # One that is never used is as new at the end.
        used = max(total(item.life_use.result), item.life_use.value / LONGEST_LIFE)
        lifetime = max(min(lifetime, item.life_use.value / used), SHORTEST_LIFE)
    replacement = item.price if item.replacement is None else item.replacement
    return Priced(scale * float(item.price), lifetime, scale * float(replacement))


def _whole_years(result: Run) -> tuple[dict[int, slice], list[int]]:
    """The rows of each year that counts, under its number or 0; and their places among the run's years."""
    hours, count = result.summary["hours"], len(result.weather.data)
    if hours <= YEAR_HOURS + 24:
        return {0: slice(None)}, []
    starts, dates = clock_of(result.weather).periods("Y")
    edges = np.append(starts, count).tolist()
    whole = np.flatnonzero(np.diff(edges) * (hours / count) > YEAR_HOURS - 1e-3).tolist()
    if not whole:  # The first 365 days hold each season once.
        return {0: slice(round(YEAR_HOURS / hours * count))}, []
    return {dates[at].item().year: slice(edges[at], edges[at + 1]) for at in whole}, whole


def appraise(account: Account, products: Iterable[str] = PRODUCTS) -> dict[str, Any]:
    """For the levelised costs, the products share the yearly cost in proportion to their value.
    Where electricity is the only one, it is the cost over all that is used or exported.

    A figure that does not exist (a payback that never comes, the cost of a product that is not made) is None.
    """
    costs, capital, bill = account.costs, account.capital, account.mean_bill
    value, upkeep = account.first.value, account.upkeep
    values, amounts = bill.worth, bill.saved
    if amounts.heat <= 0 and amounts.water <= 0 and amounts.electricity + bill.exported > 0:
        values, amounts, shared_by = (
            Products(1.0, 0.0, 0.0),
            Products(amounts.electricity + bill.exported, 0, 0),
            1.0,
        )
    else:
        shared_by = sum(max(worth, 0.0) for worth in (*values, bill.earned))
    # Electricity that the plant takes beyond what it makes is a cost to the other products.
    yearly_cost = account.plant_cost / account.annuity - sum(min(worth, 0.0) for worth in values)
    levelised = {
        f"levelised_{PRODUCTS[name].price}": (
            yearly_cost * worth / shared_by / amount if amount > 0 and shared_by > 0 else None
        )
        for name, amount, worth in zip(PRODUCTS, amounts, values, strict=True)
        if name in products
    }
    factors = [getattr(costs, each.carbon) for each in PRODUCTS.values()]
    carbon = sum(amount * factor for amount, factor in zip(account.first.saved, factors, strict=True))
    baseline, gain = sum(account.baseline), account.net_present_value
    return {
        "capital_cost": capital,
        "annual_value": value,
        "annual_upkeep": upkeep,
        "baseline_electricity_bill": account.first.baseline.electricity,
        "electricity_bill": account.first.to_grid - account.first.earned,
        "replacement_cost": float(sum(account.renewal_costs.values())),
        "lifetime_cost": baseline - gain,
        "baseline_cost": baseline,
        "net_present_value": gain,
        "payback_years": capital / (value - upkeep) if value > upkeep else None,
        **levelised,
        "co2_avoided_kg_year": carbon + account.first.exported * factors[0] - account.first.emitted,
    }


def shares_its_cost(summary: Mapping[str, Any]) -> bool:
    """Whether there are several products, so that each levelised cost is only its tariff rescaled."""
    costs = (summary.get(f"levelised_{price}") for _, _, price, _ in PRODUCTS.values())
    return sum(cost is not None and cost == cost for cost in costs) > 1
