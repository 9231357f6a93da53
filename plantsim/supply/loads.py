"""The site's needs for electricity and drinking water on the bus, and the names of how they are met."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

from plantsim.base.units import Array
from plantsim.parts.evidence import Evidence
from plantsim.parts.part import PartDesign, Reads
from plantsim.parts.quantities import Quantity, energy, figure
from plantsim.parts.roles import DESALTED, DRINKING_WATER
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Trace
from plantsim.site.demand import (
    DRINKING,
    ELECTRICITY,
    HOT_WATER,
    Demand,
    daily_amount,
    need_series,
)
from plantsim.supply.grid import GridKeys
from plantsim.supply.heater import HeaterKeys
from plantsim.supply.part import Bus, Setting, SupplyPart

AC_BUS = Box("Electricity", "AC", 2, 0)
_HEATERS = {"fuel": "", "electric": "electric heater", "heat-pump": "heat pump"}
DISPATCH = Evidence(
    "Supply to the site",
    "nothing",
    "It follows fixed rules, row by row, with no forecast. Peaks shorter than a row are not seen.",
)


class LoadsDesign(PartDesign):
    demand: Demand
    grid: Reads[GridKeys]
    heater: Reads[HeaterKeys]


class Loads(SupplyPart):
    design: LoadsDesign
    switches = ("demand.",)
    quantities: ClassVar = {
        "collector_electricity_kwh": energy("DC electricity of the collector"),
        "dc_after_losses_kwh": energy("DC electricity after its losses"),
        "ac_electricity_kwh": energy("AC electricity"),
        "load_kwh": energy("Load"),
        "tracker_kwh": energy("Trackers"),
        "import_kwh": energy("Imported"),
        "export_kwh": energy("Exported"),
        "curtailed_kwh": energy("Curtailed"),
        "unmet_kwh": energy("Unmet load"),
        "unmet_hours": Quantity("Time with unmet load", "h"),
        "own_unmet_kwh": energy("Unmet use of the plant's own pumps"),
        "backup_spare_kwh": energy("Generator's output that is stored or dumped"),
        "peak_import_kw": Quantity("Highest import", "kW", "max"),
        "distillate_l": DESALTED["distillate_l"],
        "water_made_l": Quantity("Drinking water produced", "L"),
        "water_need_l": Quantity("Drinking water needed", "L"),
        "water_used_l": Quantity("Drinking water used", "L"),
        "water_short_l": Quantity("Drinking water short", "L"),
        "water_spilled_l": Quantity("Water spilled", "L"),
        "days_short_of_water": Quantity("Days short of water", "days"),
        "rated_kw": figure("Rated DC power", "kW"),
    }

    @property
    def daily(self) -> tuple[float | None, float | None]:
        """The electricity and the drinking water. None is all that is made."""
        return daily_amount(self.design.demand, ELECTRICITY), daily_amount(self.design.demand, DRINKING)

    @property
    def present(self) -> bool:
        return self.daily != (None, None)

    @property
    def used_tables(self) -> tuple[str, ...]:
        return ("demand", "grid", "heater")

    def shown(self, quantities: dict[str, Quantity]) -> None:
        load, water = self.daily
        names = [] if load is None else ["import_kwh" if self.design.grid.connected else "unmet_kwh"]
        names += [] if water is None else ["water_used_l", "days_short_of_water", "water_cost_per_l"]
        for name in (*names, "lifetime_cost"):
            if name in quantities:
                quantities[name] = replace(quantities[name], main=True)

    @property
    def tap(self) -> Box:
        water = self.daily[1]
        return DRINKING_WATER._replace(detail="" if water is None else f"{water:,.0f} L/day")

    def sketch(self) -> Sketch:
        design, (load, water) = self.design, self.daily
        details = [
            "" if load is None else f"{load:,.4g} kWh/day",
            _HEATERS[design.heater.kind] if daily_amount(design.demand, HOT_WATER) else "",
            "grid" if design.grid.connected else "no grid",
        ]
        boxes = [AC_BUS, Box("Site", ", ".join(filter(None, details)), 3, -1)]
        if water is not None:
            boxes.append(self.tap)
        return Sketch(tuple(boxes), (Link(AC_BUS.name, "Site", "electricity"),))

    def evidence(self) -> tuple[Evidence, ...]:
        return (DISPATCH,)

    def provide(self, setting: Setting, columns: Mapping[str, Array]) -> Trace:
        def needs() -> dict[str, Array]:
            names = {"load_kwh": ELECTRICITY, "water_need_l": DRINKING}
            return {
                name: setting.hours * need_series(self.design.demand, need, setting.weather)
                for (name, need), amount in zip(names.items(), self.daily, strict=True)
                if amount is not None
            }

        return Trace(setting.kept("needs", self.design.demand, needs))

    def connect(self, bus: Bus) -> None:
        load, water = self.daily
        bus.has_load, bus.rules = load is not None, bus.rules._replace(takes_all_water=water is None)

    def report(self, bus: Bus) -> Trace:
        return Trace({}, figures={"rated_kw": self.design.rated_kw})
