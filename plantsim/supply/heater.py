"""The heater that brings hot water to its set point. It holds no heat, so it runs as the water is drawn."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np

from plantsim.base.schema import Section, setting
from plantsim.base.units import ZERO_C, Array
from plantsim.heat.hot_water import HotWater
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle, refuse_idle
from plantsim.parts.item import Item
from plantsim.parts.part import PartDesign, Reads
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.trace import Trace
from plantsim.physics.water_tables import water_at
from plantsim.site.clock import column
from plantsim.site.demand import Demand, draw_of, peak_heat_kw
from plantsim.supply.part import Setting, SupplyPart

LEAST_LIFT = 20.0  # K. A heat pump's exchangers and fan keep it from gaining more in hot air.
HEAT_PUMP = Evidence(
    "Heat pump",
    "nothing",
    "Its COP is an assumed share of Carnot's, from the air to the set point, with no frost and no store.",
)


class HeaterKeys(Section):
    kind: Literal["fuel", "electric", "heat-pump"] = setting(
        "fuel", "", "What gives the auxiliary heat; fuel is bought at costs.heat_per_kwh"
    )
    carnot_fraction: float = setting(0.35, "", "A heat pump's COP over Carnot's", ge=0.1, le=0.8)


class HeaterPrices(Section):
    heater_per_kw: float = setting(
        50.0, "money/kW", "Electric heater, for the peak hour's heat", ge=0, le=1e9
    )
    heat_pump_per_kw: float = setting(640.0, "money/kW", "Heat pump, likewise", ge=0, le=1e9)
    heater_life_years: int = setting(15, "years", "Life of either", ge=1, le=100)


class HeaterDesign(PartDesign):
    heater: HeaterKeys
    costs: HeaterPrices
    demand: Reads[Demand]


class Heater(SupplyPart):
    """One that burns fuel is taken to be there already, as it is when everything is bought."""

    design: HeaterDesign
    switches = ("heater.kind",)
    absence = 'no electric heater or heat pump (heater.kind = "fuel")'
    quantities: ClassVar = {"heater_kwh": energy("Heater's electricity")}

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
            yield Idle("heater", "kind carnot_fraction", "no hot water is used (demand.hot_water_l_day = 0)")

    def items(self) -> dict[str, Item]:
        costs, kw = self.design.costs, peak_heat_kw(self.design.demand)
        label, price = (
            ("Heat pump", costs.heat_pump_per_kw) if self.is_pump else ("Heater", costs.heater_per_kw)
        )
        return {label: Item(price * kw, costs.heater_life_years)}

    def evidence(self) -> tuple[Evidence, ...]:
        return (HEAT_PUMP,) if self.is_pump else ()

    def provide(self, setting: Setting, columns: Mapping[str, Array]) -> Trace:
        if "auxiliary_kwh" not in columns:
            return Trace({})

        def cop() -> Array:
            setting.weather.require("temp_air", purpose="the heat pump")
            hot = self.design.demand.set_temp_c
            lift = np.maximum(hot - column(setting.weather, "temp_air"), LEAST_LIFT)
            return np.maximum(self.design.heater.carnot_fraction * (hot + ZERO_C) / lift, 1.0)

        return Trace(
            {"heater_kwh": columns["auxiliary_kwh"] / (setting.kept("cop", cop) if self.is_pump else 1)}
        )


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
            none = np.zeros(len(setting.weather.data))
            return draw_of(self.design.demand, setting.weather, water_at()).columns(none) | {
                "hot_water_kwh": none
            }

        return Trace(setting.kept("hot water", unheated))
