"""The money over a plant's life, in constant prices. Capital is paid first, the rest at years' ends."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.money.bill import Bill, Products
from plantsim.money.costs import Costs

_FORCES = np.log1p([*np.linspace(-0.5, 0.5, 41), 0.6, 0.8, 1, 1.3, 1.6, 2, 3, 4, 6, 10])  # log(1 + rate)


class Priced(NamedTuple):
    """An item of a plant that has been run, so that its use is known."""

    price: float
    lifetime: float = math.inf  # years. One that lasts as long as the plant has no salvage.
    replacement: float = 0.0


def annuity_factor(rate: float, years: int) -> float:
    """The present value of 1 paid at the end of each year: (1 − (1 + r)⁻ⁿ) / r."""
    return -math.expm1(-years * math.log1p(rate)) / rate if rate > 0 else float(years)


def renewals(item: Priced, years: int) -> list[tuple[float, float]]:
    """When each replacement is paid, in years, and its price. The life that remains is sold at the end."""
    if item.lifetime == math.inf:
        return []
    count = max(math.ceil(years / item.lifetime - 1e-9) - 1, 0)
    remaining_life = (count + 1) * item.lifetime - years
    salvage = (item.replacement if count else item.price) * remaining_life / item.lifetime
    return [
        *((number * item.lifetime, item.replacement) for number in range(1, count + 1)),
        (years, -salvage),
    ]


def output_left(costs: Costs, year: int) -> float:
    """Of the cells, in that year. The first year has it all."""
    return float((1 - costs.degradation_fraction) ** (year - 1))


def _ageing(costs: Costs) -> tuple[float, ...]:
    """How far each year is on the way from the first year's output to the last's.

    Where only a battery fades, that is in step with the years.
    """
    return _shares_aged(output_left(costs, 2), costs.lifetime_years)


@functools.lru_cache(maxsize=64)
def _shares_aged(left_a_year: float, years: int) -> tuple[float, ...]:
    lost = [1 - left_a_year**passed for passed in range(years)]
    lost = lost if lost[-1] else list(map(float, range(years)))
    return tuple(each / (lost[-1] or 1.0) for each in lost)


@functools.lru_cache(maxsize=16)
def _discounts(when: tuple[float, ...]) -> tuple[Array, Array]:
    times = np.array(when, float)
    return times, np.exp(-np.outer(_FORCES, times))


@dataclass(frozen=True)
class Account:
    """`first` and `last` are the bills of those two years. The years between follow the cells' output."""

    costs: Costs
    items: Mapping[str, Priced]
    first: Bill
    last: Bill

    @property
    def capital(self) -> float:
        given = self.costs.capital
        return sum(item.price for item in self.items.values()) if given is None else given

    @property
    def upkeep(self) -> float:
        """The first year's, with the running costs."""
        return self._upkeep(self.first)

    def _upkeep(self, bill: Bill) -> float:
        return self.capital * self.costs.upkeep_fraction + sum(bill.running.values())

    @property
    def annuity(self) -> float:
        return annuity_factor(self.costs.discount_rate, self.costs.lifetime_years)

    @functools.cached_property
    def renewal_costs(self) -> dict[str, float]:
        """The present cost of each item's replacements, less its salvage."""
        rate, years = self.costs.discount_rate, self.costs.lifetime_years
        return {
            label: sum(price / (1 + rate) ** year for year, price in paid)
            for label, item in self.items.items()
            if (paid := renewals(item, years))
        }

    @property
    def item_costs(self) -> dict[str, float]:
        """The present cost of each item, with its upkeep and replacements."""
        kept_up = 1 + self.annuity * self.costs.upkeep_fraction
        running = self.mean_bill.running
        return {
            label: item.price * kept_up
            + self.annuity * running.get(label, 0.0)
            + self.renewal_costs.get(label, 0.0)
            for label, item in self.items.items()
        }

    @property
    def plant_cost(self) -> float:
        return self.capital + self.annuity * self._upkeep(self.mean_bill) + sum(self.renewal_costs.values())

    @property
    def baseline(self) -> Products:
        """The present cost of buying each need."""
        return Products(*(self.annuity * each for each in self.first.baseline))

    @functools.cached_property
    def mean_bill(self) -> Bill:
        """The one bill for every year that has the same present value."""
        if self.last is self.first:
            return self.first
        discount = 1 + self.costs.discount_rate
        aged = sum(each / discount**year for year, each in enumerate(_ageing(self.costs), 1)) / self.annuity
        return self.first.towards(self.last, aged)

    @property
    def purchases(self) -> Products:
        """The present cost of what is still bought."""
        saved = self.mean_bill.worth
        return Products(
            *(need - self.annuity * less for need, less in zip(self.baseline, saved, strict=True))
        )

    @property
    def net_present_value(self) -> float:
        return self.annuity * self.mean_bill.value - self.plant_cost

    def _payments(self) -> tuple[list[float], list[tuple[float, float]]]:
        """Against buying everything: the start's and each year's, and apart from those the renewals."""
        first, last = (bill.value - self._upkeep(bill) for bill in (self.first, self.last))
        cash = [-self.capital, *(first + aged * (last - first) for aged in _ageing(self.costs))]
        return cash, [
            each for item in self.items.values() for each in renewals(item, self.costs.lifetime_years)
        ]

    def cash_flow(self) -> list[float]:
        """At the start, and at the end of each year."""
        cash, renewed = self._payments()
        for when, price in renewed:
            year = math.ceil(when - 1e-9)  # One that falls within a year bears interest until its end.
            cash[year] -= price * (1 + self.costs.discount_rate) ** (year - when)
        return cash

    @property
    def internal_rate(self) -> float | None:
        """The highest real rate at which the net present value falls through 0, from −50 to 1,000 %."""
        cash, renewed = self._payments()
        times, discounts = _discounts((*range(len(cash)), *(when for when, _ in renewed)))
        amounts = np.array([*cash, *(-price for _, price in renewed)])
        values = discounts @ amounts
        moments = amounts * times
        for at in np.flatnonzero((values[:-1] > 0) & (values[1:] <= 0))[-1:]:
            low, high = _FORCES[at : at + 2].tolist()
            force = low + (high - low) * float(values[at] / (values[at] - values[at + 1]))
            for _ in range(3):  # Newton's steps
                factors = np.exp(-force * times)
                force = min(max(force + float(amounts @ factors) / float(moments @ factors), low), high)
            return math.expm1(force)
        return None
