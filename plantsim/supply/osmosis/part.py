"""Reverse osmosis in the plant. Its units run at one operating point, for a share of each row."""

import functools
import math
from typing import ClassVar

from plantsim.parts import accuracy
from plantsim.parts.doubt import Doubt, times
from plantsim.parts.evidence import Evidence
from plantsim.parts.item import Item, Use
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.roles import DESALTED, DRINKING_WATER, Desalter, Throughput, feed_box
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Trace
from plantsim.site.needs import Bounds, Needs
from plantsim.supply.loads import AC_BUS, Loads
from plantsim.supply.osmosis.keys import OsmosisDesign
from plantsim.supply.osmosis.unit import POINT, Unit, point, unit_of
from plantsim.supply.part import Bus, SupplyPart

LEAST_HOURS = 2.0  # in which the most units of a search make a day's water
ELEMENT = Evidence(
    "Reverse osmosis element",
    "a measurement",
    f"{accuracy.OSMOSIS} Other elements rest on their datasheets.",
    at_point=True,
)
UNIT = Evidence(
    "Reverse osmosis in the plant",
    "nothing",
    "Its pumps and energy recovery have assumed efficiencies. It starts and stops freely, with no "
    "flushing or fouling.",
)


class Osmosis(SupplyPart):
    design: OsmosisDesign
    switches = ("ro.units",)
    absence = "no reverse osmosis (ro.units = 0)"
    quantities: ClassVar = {
        "permeate_l": Quantity("Permeate", "L"),
        "ro_kwh": energy("Reverse osmosis"),
        "ro_hours": Quantity("Reverse osmosis running", "h"),
        **{name: DESALTED[name] for name in ("feed_l", "brine_l", "salt_in_kg", "salt_out_kg")},
        "product_salt_kg": Quantity("Salt in the permeate", "kg"),
        **POINT,
    }
    points: ClassVar = {"ro": point}
    desalter = Desalter("permeate_l", "ro_kwh", salt="product_salt_kg", kwh_per_l=0.005)

    @property
    def present(self) -> bool:
        return bool(self.design.ro.units)

    @functools.cached_property
    def unit(self) -> Unit:
        return unit_of(self.design)

    def items(self) -> dict[str, Item]:
        keys, costs = self.design.ro, self.design.costs
        area = keys.units * keys.elements * keys.sheet.area_m2
        running = (Use("permeate_l", costs.ro_per_m3 / 1000),) if costs.ro_per_m3 else ()
        return {
            "Reverse osmosis": Item(costs.ro_each * keys.units + costs.ro_per_m2 * area, running=running),
            "Reverse osmosis membranes": Item(costs.ro_membrane_per_m2 * area, costs.ro_membrane_life_years),
        }

    def sizes(self, needs: Needs) -> Bounds:
        others = (
            sort(self.design) for sort in self.design.part_types if sort.desalter and sort is not Osmosis
        )
        is_wanted = needs.is_offered and needs.water and not any(part.present for part in others)
        if not (self.present or is_wanted) or not self.unit.permeate.flow:
            return {}
        most = math.ceil(needs.water / (LEAST_HOURS * self.unit.permeate.flow)) + 1
        own_flow = {} if self.design.ro.feed_l_h else {"ro.elements": (1, 6)}
        return {"ro.units": (int(not needs.is_offered), most), **own_flow}

    def sketch(self) -> Sketch:
        keys, feed = self.design.ro, self.design.feed
        box = Box("Reverse osmosis", f"{keys.units:,} × {self.unit.permeate.flow:,.0f} L/h", 3, 0)
        source = feed_box(feed)._replace(name="Salt water", column=4, row=0)
        links = (
            Link(AC_BUS.name, box.name, "electricity"),
            Link(source.name, box.name, "water"),
            Link(box.name, DRINKING_WATER.name, "water"),
        )
        return Sketch((box, source, AC_BUS, Loads(self.design).tap), links)

    def doubts(self) -> list[Doubt]:
        keys = self.design.ro
        return [
            *times("ro.pump_efficiency", keys.pump_efficiency, 0.8, 1.1),
            *times("ro.energy_recovery", keys.energy_recovery, 0.85, 1.05),
        ]

    def title(self) -> str:
        return f"{self.throughput.litres_h:,.0f} L/h reverse osmosis unit"

    def evidence(self) -> tuple[Evidence, ...]:
        return (ELEMENT, UNIT)

    @property
    def throughput(self) -> Throughput:
        flow = self.unit.permeate.flow
        return Throughput(self.design.ro.units * flow, self.unit.power / flow / 1000 if flow else 1.0)

    def report(self, bus: Bus) -> Trace:
        feed, permeate, brine, _, warnings = self.unit
        hours = bus.columns["permeate_l"] / (permeate.flow or 1.0)  # of one unit
        rates = {
            "ro_hours": 1 / self.design.ro.units,
            "feed_l": feed.flow,
            "brine_l": brine.flow,
            "salt_in_kg": feed.flow * feed.salt / 1000,
            "salt_out_kg": brine.flow * brine.salt / 1000,
            "product_salt_kg": permeate.flow * permeate.salt / 1000,
        }
        figures = {"permeate_salt_mg_l": 1000 * permeate.salt} if permeate.flow else {}
        return Trace({name: rate * hours for name, rate in rates.items()}, (), list(warnings), figures)
