"""The heater that brings hot water to its set point. Without a store, it runs as the water is drawn."""

import functools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np

from plantsim.base.schema import Section, setting
from plantsim.base.text import rating_text
from plantsim.base.units import ZERO_C, Array
from plantsim.heat.hot_water import HotWater
from plantsim.heat.tank_keys import TankKeys, TankPrices
from plantsim.parts import accuracy
from plantsim.parts.doubt import Doubt, times
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle, refuse_idle
from plantsim.parts.item import Item
from plantsim.parts.part import PartDesign, Reads
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.roles import Store
from plantsim.parts.trace import Trace
from plantsim.physics.water_tables import water_at
from plantsim.site.clock import column
from plantsim.site.demand import Demand, draw_of, heat_per_litre, peak_heat_kw
from plantsim.site.needs import Bounds, Needs
from plantsim.supply.part import Bus, Setting, SupplyPart

LEAST_LIFT, WARM_LIFT = 20.0, 40.0  # K. Staffell's curve is read between these.
USUAL_SHARE = 0.35  # of Carnot's COP. Staffell's curve is that of such a heat pump.
USABLE = 0.8  # of a store. Assumed: the rest is lukewarm.
MUCH = 0.1  # of the heat
MOST_DAYS = 3.0  # of the need, in a search
HEAT_PUMP = Evidence("Heat pump", "a measurement", f"{accuracy.HEAT_PUMP} Frost is left out.")
HEATER_STORE = Evidence(
    "Heater's store",
    "nothing",
    f"Only a surplus heats it. It is at the set point, and an assumed {100 * USABLE:g} % of it can be used.",
)


class HeaterKeys(Section):
    kind: Literal["fuel", "electric", "heat-pump"] = setting(
        "fuel", "", "What gives the auxiliary heat; fuel is bought at costs.heat_per_kwh"
    )
    carnot_fraction: float = setting(USUAL_SHARE, "", "A heat pump's COP over Carnot's", ge=0.1, le=0.8)
    kw: float | None = setting(
        None,
        "kW",
        """Most heat that it gives; "auto" is the mean day's busiest hour. An element gives the rest""",
        gt=0,
        le=1e7,
    )
    store_l: float = setting(
        0.0, "L", "A store that it heats with surplus electricity; 0 is none", ge=0, le=1e7
    )


class HeaterPrices(TankPrices):
    heater_per_kw: float = setting(
        50.0, "money/kW", "Electric heater or element, per kW of heat", ge=0, le=1e9
    )
    heat_pump_per_kw: float = setting(640.0, "money/kW", "Heat pump, likewise", ge=0, le=1e9)
    heater_life_years: int = setting(15, "years", "Life of either", ge=1, le=100)


class HeaterDesign(PartDesign):
    heater: HeaterKeys
    costs: HeaterPrices
    demand: Reads[Demand]


def heat_pump_cop(share: float, hot_c: float, air_c: Array) -> Array:
    """A share of Carnot's. In warm air, Staffell et al. (2012) limit it to 6.81 − 0.121 ΔT + 0.00063 ΔT²."""
    lift = np.maximum(hot_c - air_c, LEAST_LIFT)
    warm = np.minimum(lift, WARM_LIFT)
    most = (6.81 - 0.121 * warm + 0.00063 * warm * warm) / USUAL_SHARE
    return np.maximum(share * np.minimum((hot_c + ZERO_C) / lift, most), 1.0)


class Heater(SupplyPart):
    """One that burns fuel is taken to be there already, as it is when everything is bought."""

    design: HeaterDesign
    switches = ("heater.kind",)
    absence = 'no electric heater or heat pump (heater.kind = "fuel")'
    quantities: ClassVar = {
        "heater_kwh": energy("Heater's electricity"),
        "element_kwh": energy("Heat from the element, beyond the heater's rating"),
        "heater_charge_kwh": energy("Heat into the heater's store"),
        "heater_discharge_kwh": energy("Heat from the heater's store"),
        "heater_loss_kwh": energy("Loss of the heater's store"),
        "heater_level_kwh": Quantity("Heat in the heater's store", "kWh", "mean"),
    }

    @property
    def present(self) -> bool:
        return bool(self.design.heater.kind != "fuel")

    @property
    def is_pump(self) -> bool:
        return bool(self.design.heater.kind == "heat-pump")

    def check(self) -> None:
        if not self.is_pump:
            refuse_idle(self.design.heater, "heater", 'heater.kind = "electric"', ["carnot_fraction"])

    def idle(self) -> Iterator[Idle]:
        if not self.design.demand.hot_water_l_day:
            yield Idle(
                "heater",
                "kind carnot_fraction kw store_l",
                "no hot water is used (demand.hot_water_l_day = 0)",
            )

    @property
    def kw(self) -> float:
        return self.design.heater.kw or peak_heat_kw(self.design.demand)

    @property
    def is_steered(self) -> bool:
        """Otherwise it has no limit, and each row stands alone."""
        keys = self.design.heater
        return bool(keys.kw or keys.store_l) and bool(self.design.demand.hot_water_l_day)

    @functools.cached_property
    def store(self) -> Store | None:
        size = (
            USABLE * self.design.heater.store_l * heat_per_litre(self.design.demand)
            if self.is_steered
            else 0.0
        )
        names = ("heater_level_kwh", "heater_charge_kwh", "heater_discharge_kwh")
        return Store("heater's store", "heat", size, None, *names, loss="heater_loss_kwh") if size else None

    def items(self) -> dict[str, Item]:
        costs, demand = self.design.costs, self.design.demand
        if not demand.hot_water_l_day:
            return {}
        label, price = (
            ("Heat pump", costs.heat_pump_per_kw) if self.is_pump else ("Heater", costs.heater_per_kw)
        )
        element = costs.heater_per_kw * max(peak_heat_kw(demand) - self.kw, 0.0)
        items = {label: Item(price * self.kw + element, costs.heater_life_years)}
        if self.store:
            items["Heater's store"] = Item(costs.tank_per_l * self.design.heater.store_l)
        return items

    def sizes(self, needs: Needs) -> Bounds:
        demand = self.design.demand
        if not (self.present or needs.is_offered) or not (peak := peak_heat_kw(demand)):
            return {}
        return {
            **({"heater.kind": (0, 2)} if needs.is_offered else {}),
            "heater.store_l": (0.0, MOST_DAYS * demand.hot_water_l_day),
            "heater.kw": (peak / 20, 2 * peak),
        }

    def doubts(self) -> list[Doubt]:
        share = self.design.heater.carnot_fraction * (self.is_pump and self.design.demand.hot_water_l_day > 0)
        return times("heater.carnot_fraction", share, 0.32 / USUAL_SHARE, 0.41 / USUAL_SHARE, "measured")

    def title(self) -> str:
        keys = self.design.heater
        name = "heat pump" if self.is_pump else "electric heater"
        return f"{rating_text(self.kw)} kW {name}" + f" with a {keys.store_l:,.0f} L store" * bool(self.store)

    def evidence(self) -> tuple[Evidence, ...]:
        return (HEAT_PUMP,) * self.is_pump + (HEATER_STORE,) * bool(self.store)

    def _cop(self, setting: Setting) -> Array:
        inputs = (self.is_pump, self.design.heater.carnot_fraction, self.design.demand.set_temp_c)

        def cop() -> Array:
            if not self.is_pump:
                return setting.zeros + 1.0
            setting.weather.require("temp_air", purpose="the heat pump")
            return heat_pump_cop(*inputs[1:], column(setting.weather, "temp_air"))

        return setting.kept("cop", inputs, cop)

    def provide(self, setting: Setting, columns: Mapping[str, Array]) -> Trace:
        if "auxiliary_kwh" not in columns or self.is_steered:
            return Trace({})
        return Trace({"heater_kwh": columns["auxiliary_kwh"] / self._cop(setting)})

    @functools.cached_property
    def _lost_kw(self) -> float:
        """Full, the store loses as a tank of its size does at the set point."""
        tank = TankKeys.model_construct(volume_l=self.design.heater.store_l)
        return tank.conductance * max(self.design.demand.set_temp_c - tank.room_temp_c, 0.0) / 1000

    def connect(self, bus: Bus) -> None:
        if not self.is_steered:
            return
        hours, leak = bus.setting.hours, 0.0
        if self.store:
            leak = -math.expm1(-self._lost_kw * hours / self.store.size)
        bus.cop = self._cop(bus.setting)
        bus.rules = bus.rules._replace(heats=True, most_heat=self.kw * hours, heat_leak=leak)

    def report(self, bus: Bus) -> Trace:
        trace = Trace({})
        if self.is_steered and self.is_pump:
            element, heat = (float(bus.columns[name].sum()) for name in ("element_kwh", "auxiliary_kwh"))
            if element > MUCH * heat:
                trace.warnings.append(
                    f"An element gives {100 * element / heat:.0f} % of the heater's heat, with a COP of 1, "
                    "since only a surplus heats the store. Raise heater.kw, or add PV."
                )
        return trace


class UnheatedDesign(PartDesign):
    demand: Demand


class NoSolarHeat(SupplyPart):
    """The hot water of a plant that has no tank. The heater meets all of it."""

    design: UnheatedDesign
    switches = ("demand.",)
    quantities: ClassVar = {
        name: each for name, each in HotWater.quantities.items() if name != "solar_fraction"
    }

    @property
    def present(self) -> bool:
        return bool(self.design.demand.hot_water_l_day)

    def shown(self, quantities: dict[str, Quantity]) -> None:
        quantities["hot_water_kwh"] = replace(quantities["hot_water_kwh"], main=False)

    def provide(self, setting: Setting, columns: Mapping[str, Array]) -> Trace:
        def unheated() -> dict[str, Array]:
            none = setting.zeros
            return draw_of(self.design.demand, setting.weather, water_at()).columns(none) | {
                "hot_water_kwh": none
            }

        return Trace(setting.kept("hot water", self.design.demand, unheated))
