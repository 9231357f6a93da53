"""Membrane distillation in the plant. An exchanger heats the feed with water from the top of the tank.

The modules hold no heat. Their steady state is tabulated against the tank's temperature once, and they run
for a share of the time that rises across a band.
"""

import functools
from collections.abc import Iterator
from typing import Any, ClassVar, NamedTuple

import numpy as np

from plantsim.base.units import HOUR, KWH, ZERO_C, Array
from plantsim.engine.network import OUTSIDE, put
from plantsim.engine.solver import Watch
from plantsim.heat.membrane.keys import (
    MembraneDesign,
    duty_of,
    plant_price,
    pump_power,
)
from plantsim.heat.membrane.module import MODULES, ModuleDuty, steady_state
from plantsim.heat.membrane.point import POINT, no_water, point, range_warnings
from plantsim.heat.stage import Circuit, HeatPart, Plant
from plantsim.parts import accuracy
from plantsim.parts.doubt import Doubt, times
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle
from plantsim.parts.item import Item
from plantsim.parts.quantities import Quantity, energy, ratio
from plantsim.parts.roles import DESALTED, DRINKING_WATER, Desalter, feed_box
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Flow, Trace
from plantsim.physics.ramps import LIMIT_BAND, opening
from plantsim.physics.seawater import seawater
from plantsim.physics.water import (
    HEAT_CAPACITY,
    PropertyTable,
    between,
    kg_per_litre,
    liquid_property,
    locate,
)
from plantsim.physics.water_tables import water_at
from plantsim.site.needs import Bounds, Needs

START_BAND = 3.0  # K
HOT_WATER_MARGIN = 3.0  # K above the set point, below which the tank's heat is kept for hot water
RUNNING_SCALE = 3.0  # K of error that a miss of all the modules' time counts for
DULL_L_M2 = 3.0  # a day, from a m² of membrane; it bounds a search
_ROWS = 41
_HEAT, _DISTILLATE, _LATENT, _INLET = range(4)

MODULE = Evidence("Membrane distillation module", "a measurement", str(accuracy.MEMBRANE), at_point=True)
COUPLING = Evidence(
    "Membranes in the plant",
    "nothing",
    "Their exchanger, pumps and control are assumed, and start-up, fouling and wetting are left out.",
)


class Modules(NamedTuple):
    table: PropertyTable  # of all the modules while they run, by the top of the tank
    top: int
    running: int
    outputs: int  # the first of four terms, in the order of the table's columns


class Membranes(HeatPart):
    design: MembraneDesign
    switches = ("md.modules",)
    absence = "no membrane distillation (md.modules = 0)"
    quantities: ClassVar = {
        **DESALTED,
        "md_heat_kwh": energy("Heat to the membranes"),
        "md_pump_kwh": energy("Pumps of the membranes"),
        "md_hours": Quantity("Membranes running", "h"),
        "md_inlet_c_h": Quantity("Their hot inlet, times those hours", "°C h"),
        "md_inlet_temp_c": ratio("Hot inlet of the membranes", ("md_inlet_c_h",), ("md_hours",), unit="°C"),
        **POINT,
    }
    points: ClassVar = {"md": point}
    desalter = Desalter("distillate_l", "md_pump_kwh", "md_heat_kwh", kwh_per_l=0.002, heat_kwh_per_l=0.15)

    @property
    def present(self) -> bool:
        return bool(self.design.md.modules)

    @property
    def start_c(self) -> float:
        demand = self.design.demand
        kept = demand.set_temp_c + HOT_WATER_MARGIN if demand.hot_water_l_day else 0.0
        return float(max(self.design.md.start_temp_c, kept))

    def idle(self) -> Iterator[Idle]:
        if self.design.tank.layers == 1:
            yield Idle("md", "return_height", "the tank has one layer (tank.layers = 1), and is fully mixed")
        if self.start_c > self.design.md.start_temp_c:
            yield Idle(
                "md", "start_temp_c", f"the tank keeps its heat for hot water up to {self.start_c:g} °C"
            )

    def items(self) -> dict[str, Item]:
        keys, costs = self.design.md, self.design.costs
        each = costs.exchanger_per_w_k * keys.exchanger_w_k
        each += 2 * costs.pump_each  # for the feed and for the tank's water
        plant = costs.md_plant_factor * plant_price(keys.modules) + keys.modules * each + costs.pump_each
        membranes = keys.modules * costs.md_membrane_per_m2 * MODULES[keys.module][0]
        return {
            "Membrane distillation": Item(plant),
            "Distillation membranes": Item(membranes, costs.md_membrane_life_years),
        }

    def sizes(self, needs: Needs) -> Bounds:
        most = needs.water / (DULL_L_M2 * MODULES[self.design.md.module][0])
        return {"md.modules": (1, int(most) + 2)} if self.present else {}

    def sketch(self) -> Sketch:
        keys = self.design.md
        box = Box("Membranes", f"{keys.modules:,} × {keys.module}, {keys.flow_l_h:g} L/h", 2, 2)
        links = (
            Link("Tank", box.name, "heat"),
            Link("Feed", box.name, "water"),
            Link(box.name, DRINKING_WATER.name, "water"),
        )
        return Sketch((box, feed_box(self.design.feed), DRINKING_WATER), links)

    def doubts(self) -> list[Doubt]:
        return times("md.exchanger_w_k", self.design.md.exchanger_w_k, 2 / 3, 1.5)

    def title(self) -> str:
        return f"{self.design.md.modules}-module membrane distillation unit"

    def evidence(self) -> tuple[Evidence, ...]:
        return (MODULE, COUPLING)

    def wire(self, plant: Plant) -> None:
        keys, duty, tank, start = self.design.md, duty_of(self.design), plant.tank, self.start_c + ZERO_C
        table = _tabulated(duty, start, keys.max_temp_c + ZERO_C, keys.exchanger_w_k)
        top, enters = tank.layers[-1], tank.layer_at(keys.return_height)
        running = plant.term(top, book="md_hours", low=0.0)
        heat = plant.flow(
            enters, OUTSIDE, top, running, book=Flow("Tank", "Membrane distillation", "md_heat_kwh"), low=0.0
        )
        for column in ("md_kg", "evaporation_kwh", "md_inlet_c_seconds"):
            plant.term(top, running, book=column, low=0.0)
        plant.watch(Watch((running,), RUNNING_SCALE, curves=False), 1.0)
        # The tank's water carries as much heat for each K as the feed, so the exchanger's ends are alike.
        rate = keys.modules * duty.mass_flow * seawater(start, duty.salinity).heat_capacity
        tank.circuits.append(
            Circuit(running, rate / liquid_property(tank.water, start, HEAT_CAPACITY), top, enters)
        )
        self.table = table._replace(rows=table.rows * (keys.modules, keys.modules, keys.modules, 1))
        plant.add(Modules(self.table, top, running, heat), _evaluate)

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        design, keys = self.design, self.design.md
        hours, litres = columns["md_hours"], columns["md_kg"] / kg_per_litre(water_at(), design.feed.temp_c)
        feed, pumping = (
            hours * (keys.modules * keys.flow_l_h),
            hours * (keys.modules * pump_power(design) * HOUR / KWH),
        )
        salt = hours * (keys.modules * duty_of(design).mass_flow * HOUR * design.feed.salt_g_kg / 1000)
        own = {
            "distillate_l": litres,
            "feed_l": feed,
            "brine_l": feed - litres,
            "salt_in_kg": salt,
            "salt_out_kg": salt,
            "md_pump_kwh": pumping,
            "pump_kwh": pumping,
            "md_inlet_c_h": columns["md_inlet_c_seconds"] / HOUR,
        }
        if not hours.any():
            remedy = "Enlarge the array, or lower md.start_temp_c or demand.set_temp_c."
            if self.start_c + START_BAND > design.tank.max_temp_c - LIMIT_BAND:
                remedy = "Raise tank.max_temp_c, or lower md.start_temp_c or demand.set_temp_c."
            cause = f"the tank never reaches the {self.start_c:g} °C at which they start"
            return Trace(own, warnings=[f"The membranes make no water: {cause}. {remedy}"])
        ran = hours > 0
        inlets = own["md_inlet_c_h"][ran] / hours[ran]
        warnings = [] if litres.any() else [no_water(design, float(inlets.max()))]
        # A fifth of the running time may lie beyond either end of the range, as where the modules start.
        order = np.argsort(inlets)
        shares = np.cumsum(hours[ran][order]) / hours.sum()
        coolest, hottest = np.interp((0.2, 0.8), shares, inlets[order])
        return Trace(own, warnings=warnings + range_warnings(design, coolest, hottest))


@functools.lru_cache(maxsize=256)
def _tabulated(duty: ModuleDuty, start: float, hottest: float, exchanger: float) -> PropertyTable:
    """One module, from the tank's temperature `start` to the one that gives the `hottest` inlet."""
    from scipy.interpolate import PchipInterpolator

    # The exchanger leaves the inlet below the tank by the heat over its conductance.
    coolest = min(start - steady_state(duty, start).heat / exchanger, hottest - 1.0)
    inlets = np.linspace(max(coolest, min(duty.cold, hottest - 1.0)), hottest, 7)
    found = [steady_state(duty, inlet) for inlet in inlets]
    rows = np.array(
        [
            (each.heat, each.distillate, each.latent, inlet - ZERO_C)
            for each, inlet in zip(found, inlets, strict=True)
        ]
    )
    tank = inlets + rows[:, _HEAT] / exchanger
    temps = np.linspace(start, max(tank[-1], start + 1.0), _ROWS)
    return PropertyTable(
        start, (_ROWS - 1) / (temps[-1] - start), PchipInterpolator(tank, rows)(temps.clip(tank[0], tank[-1]))
    )


def _evaluate(modules: Modules, net: Any) -> None:
    table, top = modules.table, net.value[modules.top]
    running, by_top = opening(top, table.start, table.start + START_BAND)
    put(net, modules.running, running, (by_top, 0.0))
    net.high[modules.running] = 1.0
    row, fraction = locate(table, top)
    moving = running * table.per_step if fraction < 1.0 else 0.0
    for column in range(4):
        value = between(table, row, min(max(fraction, 0.0), 1.0), column)
        slope = moving * (table.rows[row + 1, column] - table.rows[row, column])
        put(net, modules.outputs + column, running * value, (slope, value))
