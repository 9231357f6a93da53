"""A run's bill after a change: with aged cells, or without some of its parts."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.money.bill import Bill, PricedDesign, Products, bill_of
from plantsim.parts.part import Part
from plantsim.site.clock import clock_of
from plantsim.supply.bus import share_out
from plantsim.supply.part import Setting, SupplyPart


class WhatIf(NamedTuple):
    """Shares out a run's rows again. The heat stage's rows stay as they are."""

    design: PricedDesign
    parts: list[Part]
    setting: Setting
    columns: Mapping[str, Array]
    yearly: Callable[[Array], float]  # from a column to its amount in a year

    def aged(self, left: float) -> Bill:
        """With cells that give this share of their first year's electricity."""
        return self._bill(self.parts, {"electricity_kwh": left * self.columns["electricity_kwh"]})

    def without(self, removed: Collection[Part], first: Bill) -> Bill:
        """Without these desalters, stores or backups. `first` is the bill with them.

        The heat that a desalter took replaces auxiliary heat, as far as the same day had any.
        """
        columns, kept = self.columns, [part for part in self.parts if part not in removed]
        thermal = [part.desalter for part in removed if part.desalter and not isinstance(part, SupplyPart)]
        pumps = [columns[each.electricity] for each in thermal if each.electricity in columns]
        heats = [columns[each.heat] for each in thermal if each.heat in columns]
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
        if not any(isinstance(part, SupplyPart) for part in self.parts) and not any(p.desalter for p in kept):
            # Every kWh then has its tariff, and there is nothing to share out.
            electricity = first.saved.electricity + sum(map(self.yearly, pumps))
            heat = first.saved.heat + (self.yearly(replaced) if np.ndim(replaced) else 0.0)
            return first._replace(saved=Products(electricity, heat, 0.0))
        if np.ndim(replaced):
            changes["heater_kwh"] = (1 - share) * columns["heater_kwh"]
            changes["auxiliary_kwh"] = auxiliary - replaced
            changes["hot_water_kwh"] = columns["hot_water_kwh"] + replaced
        return self._bill(kept, changes)

    def _bill(self, parts: list[Part], changes: dict[str, Array]) -> Bill:
        columns = {**self.columns, **changes}
        share_out(parts, self.setting, columns)
        return bill_of(self.design, lambda name: self.yearly(columns[name]) if name in columns else 0.0)
