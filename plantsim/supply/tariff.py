"""What the grid charges: prices by the hour, a monthly charge on the highest import, and net metering."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import field_validator

from plantsim.base.schema import Section, setting
from plantsim.base.units import Array
from plantsim.parts import accuracy
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle
from plantsim.parts.part import PartDesign, Reads
from plantsim.site.clock import clock_of
from plantsim.site.hourly import YEAR_HOURS, checked_hours, in_rows, is_weekend, utc_offset_key
from plantsim.supply.grid import GridKeys
from plantsim.supply.part import Billing, GridBill, Setting, SupplyPart

Price = float | tuple[float, ...] | None
PRICES = ("per_kwh", "weekend_per_kwh", "export_per_kwh")
MOST_PRICE = 1e6
_RANGE = (-MOST_PRICE, MOST_PRICE)
MOST_PERIODS = 48  # With more prices than this, net metering takes each month as one period.
TARIFF = Evidence(
    "Tariff",
    "another model",
    f"{accuracy.TARIFF} The battery serves the load first, and does not trade on prices or shave peaks.",
)


class TariffKeys(Section):
    per_kwh: Price = setting(
        None,
        "money/kWh",
        'Price of imports: a number, 24 from 00:00, or a file of a year; "auto" is costs.electricity_per_kwh',
        each=_RANGE,
    )
    weekend_per_kwh: Price = setting(
        None, "money/kWh", 'The same on Saturdays and Sundays; "auto" is tariff.per_kwh', each=_RANGE
    )
    export_per_kwh: Price = setting(
        None, "money/kWh", 'Paid for exports, likewise; "auto" is costs.export_per_kwh', each=_RANGE
    )
    demand_per_kw_month: float = setting(
        0.0, "money/kW", "Charge on each month's highest import", ge=0, le=1e9
    )
    fixed_per_month: float = setting(0.0, "money", "Fixed charge a month", ge=0, le=1e12)
    net_metering: bool = setting(
        False, "", "Exported kWh offset imports, and are carried from month to month until the year's end"
    )
    utc_offset: float | None = utc_offset_key("a year of prices")

    @field_validator(*PRICES, mode="before")
    @classmethod
    def _by_the_hour(cls, value: Any) -> Any:
        if type(value) in (int, float) and not abs(value) <= MOST_PRICE:
            raise ValueError(f"it must be from {-MOST_PRICE:g} to {MOST_PRICE:g}")
        return checked_hours(value, (24, YEAR_HOURS), -MOST_PRICE, MOST_PRICE)


_FLAT = {name: field.default for name, field in TariffKeys.model_fields.items()}


class FlatPrices(Section):
    electricity_per_kwh: float
    export_per_kwh: float


class TariffDesign(PartDesign):
    tariff: TariffKeys
    grid: Reads[GridKeys]
    costs: Reads[FlatPrices]


class Tariff(SupplyPart):
    design: TariffDesign
    switches = ("tariff.",)

    @property
    def present(self) -> bool:
        return vars(self.design.tariff) != _FLAT

    def idle(self) -> Iterator[Idle]:
        keys = self.design.tariff
        if not any(isinstance(price := getattr(keys, name), tuple) and len(price) > 24 for name in PRICES):
            yield Idle("tariff", "utc_offset", "no price is given for a whole year")
        if not self.design.grid.connected:
            yield Idle(
                "tariff", " ".join(TariffKeys.model_fields), "there is no grid (grid.connected = false)"
            )
            return
        if self.design.uses_all("electricity"):
            since = 'all the electricity counts as used (demand.electricity_kwh_day = "auto")'
            yield Idle("tariff", "export_per_kwh demand_per_kw_month net_metering", since)
        if keys.per_kwh is not None:
            yield Idle("costs", "electricity_per_kwh", "tariff.per_kwh is given")
        if keys.export_per_kwh is not None:
            yield Idle("costs", "export_per_kwh", "tariff.export_per_kwh is given")

    def evidence(self) -> tuple[Evidence, ...]:
        return (TARIFF,) if self.design.grid.connected else ()

    def billing(self, setting: Setting, rows: slice, years: int) -> Billing | None:
        if not self.design.grid.connected:
            return None
        keys, costs, has_load = self.design.tariff, self.design.costs, not self.design.uses_all("electricity")
        flat = (costs.electricity_per_kwh, costs.export_per_kwh)
        return setting.kept(
            "tariff",
            (keys, flat, rows, has_load),
            lambda: _Charges(keys, flat, setting, rows, years, has_load),
        )


class _Charges:
    """A tariff laid over the rows of some whole years."""

    def __init__(
        self,
        keys: TariffKeys,
        flat: tuple[float, float],
        setting: Setting,
        rows: slice,
        years: int,
        has_load: bool,
    ) -> None:
        def priced(given: Price, otherwise: float) -> Array:
            return in_rows(otherwise if given is None else given, keys.utc_offset, setting.weather)[rows]

        self.keys, self.rows, self.years, self.hours = keys, rows, years, setting.hours
        self.has_load = has_load
        self.buy, self.sell = priced(keys.per_kwh, flat[0]), priced(keys.export_per_kwh, flat[1])
        if keys.weekend_per_kwh is not None:
            self.buy = np.where(
                is_weekend(setting.weather)[rows], priced(keys.weekend_per_kwh, 0.0), self.buy
            )
        month = clock_of(setting.weather).month[rows]
        self.starts = np.flatnonzero(np.diff(month, prepend=-1))
        # A year that begins within a month ends with the rest of that month.
        self.months = np.arange(len(self.starts)) % (12 * years)
        if keys.net_metering:
            prices, period = np.unique(self.buy, return_inverse=True)
            self.periods = len(prices) if len(prices) <= MOST_PERIODS else 1
            lengths = np.diff(self.starts, append=len(month))
            self.cell = np.repeat(self.months, lengths) * self.periods + period * (self.periods > 1)

    def __call__(self, imports: Array, exports: Array) -> GridBill:
        keys, imports, exports = self.keys, imports[self.rows], exports[self.rows]
        paid, earned = float(self.buy @ imports), float(self.sell @ exports)
        if keys.net_metering and exports.any():
            paid, left = self._netted(imports, exports)
            earned *= left / float(exports.sum())
        if keys.demand_per_kw_month and self.has_load:
            peaks = np.zeros(12 * self.years)
            np.maximum.at(peaks, self.months, np.maximum.reduceat(imports, self.starts))
            paid += keys.demand_per_kw_month * float(peaks.sum()) / self.hours
        return GridBill(paid / self.years + 12 * keys.fixed_per_month, earned / self.years)

    def _netted(self, imports: Array, exports: Array) -> tuple[float, float]:
        """What is paid, and the kWh that the years end with. Each price is a period with its own credit.

        As in SAM, the year's end pays only for the credit that all the periods together would have left.
        """
        taken, given, worth = (
            np.bincount(self.cell, each, 12 * self.years * self.periods).reshape(self.years, 12, -1)
            for each in (imports, exports, self.buy * imports)
        )
        owed = np.cumsum(taken - given, axis=1)
        billed = np.maximum.accumulate(np.maximum(owed, 0.0), axis=1)  # kWh, since the year began
        price = worth / np.where(taken > 0, taken, 1.0)
        paid = price * np.diff(billed, axis=1, prepend=0.0)
        pooled = owed.sum(axis=2)
        return float(paid.sum()), float((pooled.max(axis=1, initial=0.0) - pooled[:, -1]).sum())
