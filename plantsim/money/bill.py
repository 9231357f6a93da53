"""A year's needs, and how much of them is still bought. Only what is used, or exported, has a value."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.money.costs import Costs
from plantsim.parts.clock import clock_of
from plantsim.parts.part import Part
from plantsim.supply.stage import Setting, SupplyPart, share_out

Yearly = Callable[[Array], float]  # from a column to its amount in a year
_INPUTS = ("electricity_kwh", "pump_kwh", "tracker_kwh", "heater_kwh", "distillate_l", "water_need_l")
_HEAT = ("hot_water_kwh", "auxiliary_kwh")
# What the supply stage and a bill read of the stages before them, and what a bill reads of the supply stage.
COLLECTED = frozenset({"electricity_kwh", "pump_kwh", "tracker_kwh", "distillate_l", *_HEAT})
BILLED = COLLECTED | {
    *_INPUTS,
    "load_kwh",
    "import_kwh",
    "export_kwh",
    "unmet_kwh",
    "water_used_l",
    "water_short_l",
}


class Amounts(NamedTuple):
    """Of each product: in kWh, kWh and litres, or in money."""

    electricity: float
    heat: float
    water: float

    def priced(self, costs: Costs) -> "Amounts":
        return Amounts(
            self.electricity * costs.electricity_per_kwh,
            self.heat * costs.heat_per_kwh,
            self.water * costs.water_per_l,
        )


class Bill(NamedTuple):
    """`saved` is the need less what is bought. It is negative where a plant buys more than the site did."""

    needed: Amounts
    saved: Amounts
    exported: float = 0.0

    def value(self, costs: Costs) -> float:
        return sum(self.saved.priced(costs)) + self.exported * costs.export_per_kwh


def bill_of(design: Any, total: Callable[[str], float]) -> Bill:
    """`total` gives a year's amount of a result, or 0. Unmet load and short water count as bought."""
    load, auxiliary, used = total("load_kwh"), total("auxiliary_kwh"), total("water_used_l")
    heat, fuel = total("hot_water_kwh") + auxiliary, auxiliary if design.heater.kind == "fuel" else 0.0
    return Bill(
        Amounts(load, heat, used + total("water_short_l")),
        Amounts(load - total("import_kwh") - total("unmet_kwh"), heat - fuel, used),
        total("export_kwh"),
    )


class WhatIf(NamedTuple):
    """Shares out a run's rows again, after a change. The heat stage's rows stay as they are."""

    design: Any
    parts: list[Part]
    setting: Setting
    columns: Mapping[str, Array]
    yearly: Yearly

    def aged(self, left: float) -> Bill:
        """With cells that give this share of their first year's electricity."""
        return self._bill(self.parts, {"electricity_kwh": left * self.columns["electricity_kwh"]})

    def without_water(self, first: Bill) -> Bill:
        """The heat that the desalter took replaces auxiliary heat, as far as the same day had any."""
        works, columns = [part.for_water for part in self.parts if part.for_water], self.columns
        pumps, heats = (
            [columns[name] for name in names if name in columns]
            for names in ([each.pumps for each in works], [each.heat for each in works])
        )
        clock, changes = clock_of(self.setting.weather), {"pump_kwh": columns["pump_kwh"] - sum(pumps)}
        replaced: Any = 0.0
        if heats and "auxiliary_kwh" in columns:
            auxiliary = columns["auxiliary_kwh"]
            taken, lacked = (
                np.add.reduceat(each, clock.day_starts) for each in (sum(heats[1:], heats[0]), auxiliary)
            )
            share = np.divide(taken, lacked, out=np.ones(len(taken)), where=lacked > np.abs(taken))
            share = (share * (taken > 0))[clock.day]
            replaced = share * auxiliary
        if not any(isinstance(part, SupplyPart) for part in self.parts):  # Every kWh then has its tariff.
            gained = (sum(map(self.yearly, pumps)), self.yearly(replaced) if np.ndim(replaced) else 0.0)
            return first._replace(saved=Amounts(first.saved[0] + gained[0], first.saved[1] + gained[1], 0.0))
        if np.ndim(replaced):
            changes["heater_kwh"] = (1 - share) * columns["heater_kwh"]
            changes["auxiliary_kwh"] = auxiliary - replaced
            changes["hot_water_kwh"] = columns["hot_water_kwh"] + replaced
        return self._bill([part for part in self.parts if not part.for_water], changes)

    def _bill(self, parts: list[Part], changes: dict[str, Array]) -> Bill:
        names = (*_INPUTS, *_HEAT, *(() if self.design.uses_all("electricity") else ("load_kwh",)))
        columns = {name: self.columns[name] for name in names if name in self.columns} | changes
        share_out([part for part in parts if isinstance(part, SupplyPart)], self.setting, columns)
        return bill_of(self.design, lambda name: self.yearly(columns[name]) if name in columns else 0.0)
