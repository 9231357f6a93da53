"""A battery on the AC side: a store with a limit on its power, and the same loss each way."""

from collections.abc import Mapping
from typing import ClassVar

from plantsim.base.schema import Section, setting
from plantsim.base.text import rating_text
from plantsim.base.units import Array
from plantsim.parts import accuracy
from plantsim.parts.doubt import Doubt, times
from plantsim.parts.evidence import Evidence
from plantsim.parts.item import Item, Use
from plantsim.parts.part import PartDesign
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.roles import Store
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Trace
from plantsim.site.needs import Bounds, Needs
from plantsim.supply.loads import AC_BUS
from plantsim.supply.part import Bus, Setting, SupplyPart

USUAL_HOURS = 2.0
MOST_DAYS = 5.0  # of the need, in a search
BATTERY = Evidence(
    "Battery",
    "another model",
    f"{accuracy.BATTERY} Its wear counts only in the costs, and its life in cycles is assumed.",
)


class BatteryKeys(Section):
    kwh: float = setting(0.0, "kWh", "Usable capacity; 0 is no battery", ge=0, le=1e7)
    kw: float | None = setting(
        None, "kW", f'Most AC power in or out; "auto" is the capacity in {USUAL_HOURS:g} hours', ge=0, le=1e7
    )
    round_trip: float = setting(0.9, "", "AC out over AC in", ge=0.3, le=1)
    start_fill: float | None = setting(
        None, "", 'Share that is charged at the start; "auto" is what a year ends with', ge=0, le=1
    )
    life_cycles: float | None = setting(
        None,
        "",
        'Full cycles that wear it out, if they come before its years; "auto" is no limit',
        ge=1,
        le=1e7,
    )
    end_fraction: float = setting(
        1.0, "", "Share of its capacity that is left when it is replaced", ge=0.1, le=1
    )
    standby_w: float = setting(0.0, "W", "What its electronics draw at all times", ge=0, le=1e7)


class BatteryPrices(Section):
    battery_per_kwh: float = setting(570.0, "money/kWh", "Battery, per usable kWh", "published", ge=0, le=1e9)
    battery_per_kw: float = setting(910.0, "money/kW", "Its power electronics", "published", ge=0, le=1e9)
    battery_life_years: float = setting(10.0, "years", "Longest life of both", "published", ge=1, le=100)
    battery_replacement_fraction: float = setting(
        1.0, "", "Price of replacing both, over their first price", ge=0, le=10
    )


class BatteryDesign(PartDesign):
    battery: BatteryKeys
    costs: BatteryPrices


class Battery(SupplyPart):
    design: BatteryDesign
    switches = ("battery.kwh",)
    absence = "no battery (battery.kwh = 0)"
    quantities: ClassVar = {
        "battery_charge_kwh": energy("Battery charge"),
        "battery_discharge_kwh": energy("Battery discharge"),
        "battery_level_kwh": Quantity("Energy in the battery", "kWh", "mean"),
        "battery_cycles": Quantity("Full cycles of the battery", ""),
        "standby_kwh": energy("Battery standby"),
    }

    @property
    def present(self) -> bool:
        return bool(self.design.battery.kwh)

    @property
    def kw(self) -> float:
        keys = self.design.battery
        return float(keys.kwh / USUAL_HOURS if keys.kw is None else keys.kw)

    @property
    def store(self) -> Store:
        keys = self.design.battery
        return Store(
            "battery",
            "electricity",
            keys.kwh,
            keys.start_fill,
            level="battery_level_kwh",
            charge="battery_charge_kwh",
            discharge="battery_discharge_kwh",
            most_kw=self.kw,
            round_trip=keys.round_trip,
        )

    def items(self) -> dict[str, Item]:
        costs = self.design.costs
        price = costs.battery_per_kwh * self.design.battery.kwh + costs.battery_per_kw * self.kw
        cycles = self.design.battery.life_cycles
        worn = Use("battery_cycles", cycles) if cycles else None
        return {
            "Battery": Item(price, costs.battery_life_years, worn, costs.battery_replacement_fraction * price)
        }

    def faded(self) -> dict[str, float]:
        keys = self.design.battery
        return (
            {"battery.kwh": keys.end_fraction * keys.kwh, "battery.kw": self.kw}
            if keys.end_fraction < 1
            else {}
        )

    def provide(self, setting: Setting, columns: Mapping[str, Array]) -> Trace:
        drawn = self.design.battery.standby_w / 1000 * setting.hours
        return Trace({"standby_kwh": setting.zeros + drawn} if drawn else {})

    def report(self, bus: Bus) -> Trace:
        passed = bus.columns["battery_charge_kwh"] + bus.columns["battery_discharge_kwh"]
        return Trace({"battery_cycles": passed / (2 * self.design.battery.kwh)})

    def sizes(self, needs: Needs) -> Bounds:
        if not (self.design.rated_kw or needs.is_offered):
            return {}
        daily = needs.most_electricity
        return {"battery.kwh": (0.0, MOST_DAYS * daily), "battery.kw": (daily / 200, daily / 2)}

    def sketch(self) -> Sketch:
        box = Box("Battery", f"{self.design.battery.kwh:,.4g} kWh, {self.kw:,.3g} kW", 2, -1)
        links = (Link(AC_BUS.name, box.name, "electricity"), Link(box.name, AC_BUS.name, "electricity"))
        return Sketch((box, AC_BUS), links)

    def doubts(self) -> list[Doubt]:
        return times("battery.round_trip", self.design.battery.round_trip, 0.95, 1.02)

    def title(self) -> str:
        return f"{rating_text(self.design.battery.kwh)} kWh battery"

    def evidence(self) -> tuple[Evidence, ...]:
        return (BATTERY,)
