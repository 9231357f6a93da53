"""What a part costs: to install, to run and to replace."""

import math
from typing import NamedTuple


class Use(NamedTuple):
    """A figure that goes with a result, such as `ro_hours` or `permeate_l`."""

    result: str
    value: float


class Item(NamedTuple):
    """One line of a plant's price. Its life is the shorter of `life_years` and `life_use`, or the plant's."""

    price: float  # installed
    life_years: float = math.inf
    life_use: Use | None = None  # It is worn out after so much of that result.
    replacement: float | None = None  # None is its price.
    running: tuple[Use, ...] = ()  # money for each unit of those results
    carbon: tuple[Use, ...] = ()  # kg of CO₂, likewise

    @property
    def results(self) -> list[str]:
        return [each.result for each in (*self.running, *self.carbon, self.life_use) if each]
