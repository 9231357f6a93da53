"""A diesel generator, for a site with no grid. Its fuel is a straight line over its output."""

import functools
import math
from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np

from plantsim.base.schema import Section, setting
from plantsim.base.text import rating_text
from plantsim.parts import accuracy
from plantsim.parts.doubt import Doubt, times
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle
from plantsim.parts.item import Item, Use
from plantsim.parts.part import PartDesign, Reads
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.roles import Backup
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Trace
from plantsim.site.needs import Bounds, Needs
from plantsim.supply.grid import GridKeys
from plantsim.supply.loads import AC_BUS
from plantsim.supply.part import Bus, SupplyPart

# Rating in kW, L/h for each kW of it, and L/kWh. docs/site.md gives the sources.
FUEL_LINES = np.array([(2, 0.11, 0.44), (8, 0.044, 0.283), (50, 0.033, 0.273), (1000, 0.016, 0.249)])
LEAST_HOURS = 3.0  # in which the largest set of a search makes a day's electricity
GENERATOR = Evidence(
    "Generator",
    "another model",
    f"{accuracy.GENERATOR} Cycle charging is unchecked, and the default fuel use is typical.",
)


class GeneratorKeys(Section):
    kw: float = setting(0.0, "kW", "Rated power; 0 is no generator", ge=0, le=1e7)
    allowed: bool = setting(False, "", "Whether size may choose a generator where there is no grid", "")
    strategy: Literal["cycle-charging", "load-following"] = setting(
        "cycle-charging",
        "",
        "Whether it also charges the battery while it runs, or only gives what is lacking",
    )
    min_load_fraction: float = setting(
        0.25, "", "Least output while it runs, over its rating", "published", ge=0, le=1
    )
    idle_l_h_kw: float | None = setting(
        None, "L/h kW", 'Fuel while it runs, per rated kW; "auto" follows the rating', "published", ge=0, le=2
    )
    fuel_l_kwh: float | None = setting(
        None, "L/kWh", 'Further fuel for its output; "auto" follows the rating', "published", ge=0, le=5
    )
    life_hours: float = setting(15_000.0, "h", "Running time that wears it out", "published", ge=100, le=1e7)


class GeneratorPrices(Section):
    generator_per_kw: float = setting(880.0, "money/kW", "Generator, installed", "published", ge=0, le=1e9)
    generator_upkeep_per_kw_h: float = setting(
        0.02, "money/kW h", "Its service, per rated kW and running hour", "published", ge=0, le=1e6
    )
    fuel_per_l: float = setting(1.2, "money/L", "Its fuel, delivered", ge=0, le=1e6)
    fuel_co2_kg_l: float = setting(2.69, "kg/L", "CO₂ of that fuel", "published", ge=0, le=10)


class GeneratorDesign(PartDesign):
    generator: GeneratorKeys
    costs: GeneratorPrices
    grid: Reads[GridKeys]


class DieselGenerator(SupplyPart):
    design: GeneratorDesign
    switches = ("generator.kw",)
    absence = "no generator (generator.kw = 0)"
    quantities: ClassVar = {
        "generator_kwh": energy("Generator"),
        "generator_hours": Quantity("Generator running", "h"),
        "fuel_l": Quantity("Generator's fuel", "L"),
    }

    @property
    def present(self) -> bool:
        return bool(self.design.generator.kw)

    @property
    def backup(self) -> Backup:
        keys = self.design.generator
        least, charges = keys.min_load_fraction * keys.kw, keys.strategy == "cycle-charging"
        return Backup("generator", "generator_kwh", keys.kw, least, charges, "generator_hours", "fuel_l")

    @functools.cached_property
    def _fuel_line(self) -> list[float]:
        keys, ratings = self.design.generator, np.log(FUEL_LINES[:, 0])
        return [
            float(np.interp(math.log(keys.kw), ratings, FUEL_LINES[:, at])) if given is None else given
            for at, given in enumerate((keys.idle_l_h_kw, keys.fuel_l_kwh), 1)
        ]

    def idle(self) -> Iterator[Idle]:
        yield Idle("generator", "allowed", "generator.kw is given")
        if self.design.grid.connected:
            since = "the generator never runs where there is a grid (grid.connected = true)"
            yield Idle("generator", "strategy min_load_fraction idle_l_h_kw fuel_l_kwh life_hours", since)
            yield Idle("costs", "fuel_per_l fuel_co2_kg_l generator_upkeep_per_kw_h", since)

    def items(self) -> dict[str, Item]:
        keys, costs = self.design.generator, self.design.costs
        service = Use("generator_hours", costs.generator_upkeep_per_kw_h * keys.kw)
        item = Item(
            costs.generator_per_kw * keys.kw,
            life_use=Use("generator_hours", keys.life_hours),
            running=(Use("fuel_l", costs.fuel_per_l), service),
            carbon=(Use("fuel_l", costs.fuel_co2_kg_l),),
        )
        return {"Generator": item}

    def sizes(self, needs: Needs) -> Bounds:
        is_offered = (self.design.generator.allowed or self.present) and not self.design.grid.connected
        return {"generator.kw": (0.0, needs.most_electricity / LEAST_HOURS)} if is_offered else {}

    def sketch(self) -> Sketch:
        box = Box("Generator", f"{self.design.generator.kw:,.4g} kW", 2, -2)
        return Sketch((box, AC_BUS), (Link(box.name, "Site", "electricity"),))

    def doubts(self) -> list[Doubt]:
        return times("generator.fuel_l_kwh", self._fuel_line[1], 0.9, 1.25)

    def title(self) -> str:
        return f"{rating_text(self.design.generator.kw)} kW generator"

    def evidence(self) -> tuple[Evidence, ...]:
        return (GENERATOR,)

    def report(self, bus: Bus) -> Trace:
        keys, made, (idle, slope) = self.design.generator, bus.columns["generator_kwh"], self._fuel_line
        hours = bus.setting.hours * (made > 0).astype(float)
        trace = Trace({"generator_hours": hours, "fuel_l": idle * keys.kw * hours + slope * made})
        if self.design.grid.connected:
            trace.warnings.append(
                "The generator never runs, since there is a grid. Set grid.connected = false."
            )
        return trace
