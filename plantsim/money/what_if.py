"""A year as the money sees it: as it was run, with settled stores, aged, or without some of its parts."""

import functools
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.money.bill import Bill, PricedDesign, Products, bill_of
from plantsim.parts.item import Item
from plantsim.parts.part import Part
from plantsim.site.clock import clock_of
from plantsim.supply.bus import share_out, shortfalls
from plantsim.supply.part import AS_AC, Bus, Setting, SupplyPart


class Year(NamedTuple):
    """`columns` are the rows of a whole run."""

    bill: Bill
    columns: Mapping[str, Array]


class WhatIf:
    """Shares out a run's rows again, with stores that start as they end. The heat stage's rows stay.

    A year is the mean of so many `years` in these `rows`. `totals` are sums that are known already.
    """

    def __init__(
        self,
        design: PricedDesign,
        parts: list[Part],
        setting: Setting,
        columns: Mapping[str, Array],
        rows: slice,
        years: int,
        totals: Mapping[str, Any],
    ) -> None:
        self.design, self.setting, self.columns, self.parts = design, setting, columns, parts
        self.rows, self.years, self._totals = rows, years, totals
        self.items = {part: part.items() for part in self.parts}
        supply = [part for part in self.parts if isinstance(part, SupplyPart)]
        self._billing = next(filter(None, (part.billing(setting, rows, years) for part in supply)), None)

    def total(self, columns: Mapping[str, Array], name: str) -> float:
        if (values := columns.get(name, self.setting.zeros)) is self.setting.zeros:
            return 0.0
        if name in self._totals and values is self.columns.get(name):
            return float(self._totals[name])
        return float(values[self.rows].sum()) / self.years

    def as_run(self) -> Year:
        return self._year(self.parts, self.columns)

    def settled(self) -> Year:
        return self._shared(self.parts, {})

    def aged(self, left: float, faded: Mapping[str, float]) -> Year:
        """With cells that give this share of their first year's electricity, and with these keys changed."""
        changes = {
            name: left * self.columns[name] for name in ("electricity_kwh", AS_AC) if name in self.columns
        }
        if not faded:
            return self._shared(self.parts, changes)
        design = self.design.with_values(faded)
        return self._shared(
            self.parts, changes, [type(part)(design) if part.faded() else part for part in self.parts]
        )

    def without(self, removed: Collection[Part], first: Bill) -> Bill:
        """Without these desalters, stores or backups. `first` is the bill with them.

        The heat that a desalter took replaces auxiliary heat, as far as the same day had any.
        """
        columns, kept = self.columns, [part for part in self.parts if part not in removed]
        thermal = [part.desalter for part in removed if part.desalter and not isinstance(part, SupplyPart)]
        pumps = [each.electricity for each in thermal if each.electricity in columns]
        heats = [columns[each.heat] for each in thermal if each.heat in columns]
        clock, replaced = clock_of(self.setting.weather), self.setting.zeros
        if is_heated := bool(heats) and "auxiliary_kwh" in columns:
            auxiliary = columns["auxiliary_kwh"]
            taken, lacked = (
                np.add.reduceat(each, clock.day_starts) for each in (sum(heats[1:], heats[0]), auxiliary)
            )
            share = np.divide(taken, lacked, out=np.ones(len(taken)), where=lacked > np.abs(taken))
            share = (share * (taken > 0))[clock.day]
            replaced = share * auxiliary
        if not any(isinstance(part, SupplyPart) for part in self.parts) and not any(p.desalter for p in kept):
            # Every kWh then has its tariff, and there is nothing to share out.
            electricity = first.saved.electricity + sum(self.total(columns, name) for name in pumps)
            saved = Products(electricity, first.saved.heat + self.total({"": replaced}, ""), 0.0)
            running = {
                label: first.running[label] for p in kept for label in self.items[p] if label in first.running
            }
            return first._replace(saved=saved, worth=saved.priced(self.design.costs), running=running)
        changes = {"pump_kwh": columns["pump_kwh"] - sum(columns[name] for name in pumps)} if pumps else {}
        if is_heated:
            changes["heater_kwh"] = (1 - share) * columns["heater_kwh"]
            changes["auxiliary_kwh"] = auxiliary - replaced
            changes["hot_water_kwh"] = columns["hot_water_kwh"] + replaced
        return self._shared(kept, changes).bill

    def _reported(self, parts: list[Part], bus: Bus) -> dict[str, Array]:
        found: dict[str, Array] = {}
        for part in parts:
            if isinstance(part, SupplyPart) and (part.desalter or part.store or part.backup):
                for name, values in part.report(bus).columns.items():
                    found[name] = found[name] + values if name in found else values
        return found

    @functools.cached_property
    def _unreported(self) -> dict[str, Array]:
        """The run's columns, less what the supply stage's parts added to them once it was shared out."""
        thermal = {
            name for part in self.parts if not isinstance(part, SupplyPart) for name in part.quantities
        }
        columns = dict(self.columns)
        sharing = [part for part in self.parts if part.desalter and not thermal.isdisjoint(part.quantities)]
        for name, values in self._reported(sharing, Bus(self.setting, columns)).items():
            if name in thermal and name in columns:
                columns[name] = columns[name] - values
        return {name: columns[name] for name in thermal if name in columns}

    def _shared(self, parts: list[Part], changes: dict[str, Array], aged: list[Part] | None = None) -> Year:
        columns = {**self.columns, **changes}
        settled = {store.name: [None] for part in parts if (store := part.store)}
        bus = share_out(aged or parts, self.setting, columns, settled)
        columns |= shortfalls(bus)
        for name, values in self._reported(parts, bus).items():
            columns[name] = values + self._unreported[name] if name in self._unreported else values
        return self._year(parts, columns)

    def _year(self, parts: list[Part], columns: Mapping[str, Array]) -> Year:
        items: dict[str, Item] = {label: item for part in parts for label, item in self.items[part].items()}
        tariff = None
        if billing := self._billing:
            tariff = (
                billing(columns["load_kwh"], self.setting.zeros),
                billing(columns["import_kwh"], columns["export_kwh"]),
            )
        return Year(bill_of(self.design, functools.partial(self.total, columns), items, tariff), columns)
