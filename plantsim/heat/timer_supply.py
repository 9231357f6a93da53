"""A tank that pumps fill and drain on a timer, so that its level varies. It has no mixing valve."""

from typing import Any, ClassVar, NamedTuple

from plantsim.base.units import HOUR, KWH, L_H, ZERO_C, Array
from plantsim.engine.network import OUTSIDE, add, mean, put
from plantsim.heat.hot_water import DELIVERED, HotWater, TapDesign, drawn_heat, solar_heat
from plantsim.heat.loop import Loop
from plantsim.heat.pump import Pump, PumpPrices, pipe_duty
from plantsim.heat.stage import Plant
from plantsim.heat.tank_keys import HEEL, SupplyKeys
from plantsim.parts.item import Item
from plantsim.parts.part import Reads
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.sketch import Box, Link, Sketch, joined
from plantsim.parts.trace import Flow, Trace
from plantsim.physics.water import kg_per_litre, liquid, liquid_enthalpy
from plantsim.site.clock import timer_share


class Level(NamedTuple):
    tank: int
    full: float  # kg
    set_enthalpy: float
    offered: int  # given: kg/s
    demand: int
    mains: int  # given: J/kg
    heat: int  # flow: what the water drawn holds above the mains
    filling: int  # flow: the mains' enthalpy in the water gained
    supply: int  # kg/s
    drawn: int
    mass: int  # kg, and its negative
    less_mass: int
    delivered: int  # columns
    surplus: int
    mean_mass: int
    stored: int
    supplying: float = 0.0  # memory: kg/s until the flows next switch
    drawing: float = 0.0


class TimerDesign(TapDesign):
    supply: SupplyKeys
    costs: PumpPrices
    pump: Reads[Pump]


class TimerSupply(HotWater):
    design: TimerDesign
    switches = ("supply.mode",)
    absence = 'no timer (supply.mode = "mains")'
    quantities: ClassVar = {
        "surplus_heat_kwh": energy("Heat drawn above the set point or below the mains"),
        "supply_heat_kwh": energy("Heat in the supply water, from 0 °C"),
        "drawn_heat_kwh": energy("Heat in the water drawn, from 0 °C"),
        "tank_volume_l": Quantity("Water in the tank", "L", "mean"),
        "tank_volume_min_l": Quantity("Least water in the tank", "L", "min"),
        "tank_volume_max_l": Quantity("Most water in the tank", "L", "max"),
        "supply_kg": Quantity("Water pumped in", "kg"),
        "drawn_kg": Quantity("Water pumped out", "kg"),
        "tank_stored_kg": Quantity("Water stored in the tank", "kg"),
        "refused_kg": Quantity("Supply held back by a full tank", "kg"),
        "shortfall_kg": Quantity("Demand missed by an empty tank", "kg"),
        "mass_error_kg": Quantity("Mass balance error", "kg"),
    }

    @property
    def present(self) -> bool:
        return not super().present

    def items(self) -> dict[str, Item]:
        return {"Supply and demand pumps": Item(2 * self.design.costs.pump_each)}

    def sketch(self) -> Sketch:
        keys = self.design.supply
        box = Box("Cold water", f"pumped, {keys.start_hour:g} to {keys.end_hour:g} h", 0, 2)
        return joined([super().sketch(), Sketch((box,), (Link("Cold water", "Tank", "water"),))])

    def wire_draw(self, plant: Plant) -> None:
        keys, demand, [tank] = self.design.supply, self.design.demand, plant.tank.layers
        litres = demand.hot_water_l_day if keys.water_l_day is None else keys.water_l_day
        rate = litres * kg_per_litre(plant.tank.water, demand.set_temp_c) / (keys.daily_hours * HOUR)
        self.offered = rate * timer_share(plant.weather, keys.start_hour, keys.end_hour)
        body = plant.bodies[tank - 1]
        self.full, plant.bodies[tank - 1] = (
            body.mass,
            body._replace(mass=body.mass * keys.start_fill, fills=True),
        )
        level = Level(
            tank=tank,
            full=self.full,
            set_enthalpy=self.draw.set_enthalpy,
            offered=plant.given(self.offered),
            demand=plant.given(self.draw.mass),
            mains=plant.given(self.draw.mains),
            heat=plant.flow(tank, OUTSIDE, tank),
            filling=plant.flow(OUTSIDE, tank),
            supply=plant.term(book="supply_kg"),
            drawn=plant.term(book="drawn_kg"),
            mass=plant.term(),
            less_mass=plant.term(),
            delivered=plant.column(DELIVERED),
            surplus=plant.column(Flow("Tank", "Surplus in the water", "surplus_heat_kwh")),
            mean_mass=plant.column("tank_kg_mean"),
            stored=plant.column("tank_stored_kg"),
        )
        plant.book(level.filling, "tank_stored_kwh", -1.0)  # Heat is counted from the mains.
        plant.peak(level.mass, "tank_kg_max")
        plant.peak(level.less_mass, "less_tank_kg_max")
        plant.add(level, _evaluate, _book)

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        trace, water, seconds = super().report(plant, columns), plant.tank.water, plant.weather.step_seconds
        supplied, drawn = columns["supply_kg"], columns["drawn_kg"]
        litres = 1 / kg_per_litre(water, self.design.tank.start_temp_c)
        kwh_per_kg = (self.draw.mains - liquid_enthalpy(water, ZERO_C)) / KWH
        trace.columns |= {
            "tank_volume_l": columns["tank_kg_mean"] * litres,
            "tank_volume_min_l": -columns["less_tank_kg_max"] * litres,
            "tank_volume_max_l": columns["tank_kg_max"] * litres,
            "refused_kg": (self.offered * seconds - supplied).round(9) + 0.0,
            "shortfall_kg": (self.draw.mass * seconds - drawn).round(9) + 0.0,
            "mass_error_kg": supplied - drawn - columns["tank_stored_kg"],
            "supply_heat_kwh": supplied * kwh_per_kg,
            "drawn_heat_kwh": drawn * kwh_per_kg + columns["hot_water_kwh"] + columns["surplus_heat_kwh"],
            "pump_kwh": 0.0 * drawn,
        }
        fluid, pipe = liquid(water, self.design.demand.set_temp_c + ZERO_C), Loop(self.design).pipe
        for name, moved, rate in (
            ("supply", supplied, self.offered.max()),
            ("demand", drawn, self.draw.mass.max()),
        ):
            if (
                rate > 0
            ):  # Each works through a pipe like the loop's, and at a lower rate for part of the time.
                duty = pipe_duty(self.design.pump, 1, rate / fluid.density, pipe, fluid)
                trace.columns["pump_kwh"] += moved * (duty.power / (duty.flow * fluid.density) / KWH)
                if duty.limited:
                    trace.warnings.append(
                        f"The {name} of {rate / fluid.density / L_H:.0f} L/h is beyond one pump's "
                        f"{duty.flow / L_H:.0f} L/h. The model moves it all the same, as more pumps would."
                    )
        if (shortfall := trace.columns["shortfall_kg"].sum()) > 1e-6 * self.full:
            trace.warnings.append(
                f"The tank ran dry, and {shortfall:,.1f} kg of the demand came from the mains and the "
                "heater. Raise tank.volume_l, supply.start_fill or supply.water_l_day."
            )
        if (refused := trace.columns["refused_kg"].sum()) > 1e-6 * self.full:
            trace.warnings.append(
                f"The tank was full, so {refused:,.1f} kg of the supply was held back. "
                "Raise tank.volume_l, or lower supply.start_fill or supply.water_l_day."
            )
        return trace


def _evaluate(level: Any, net: Any) -> None:
    tank, mass, mains = level.tank, net.mass[level.tank], net.given[level.mains]
    if net.fresh:  # When the tank is full or empty, the larger flow gives way.
        supply, draw = net.given[level.offered], net.given[level.demand]
        room = level.full - mass if supply > draw else mass - HEEL * level.full
        if supply == draw or room <= 1e-12 * level.full:
            supply = draw = min(supply, draw)
        else:
            net.lasts = min(net.lasts, room / abs(supply - draw))
        level.supplying, level.drawing = supply, draw
    supply, draw = level.supplying, level.drawing
    net.inflow[tank] = supply - draw
    put(net, level.heat, drawn_heat(draw, net.enthalpy[tank], mains), (draw * net.heat_capacity[tank],))
    net.value[level.filling] = (supply - draw) * mains
    net.value[level.supply], net.value[level.drawn] = supply, draw
    net.value[level.mass], net.value[level.less_mass] = mass, -mass


def _book(level: Level, before: Any, after: Any, step: Any) -> None:
    tank = level.tank
    enthalpy = before.enthalpy[tank] + before.shift[tank] * before.heat_capacity[tank]
    delivered = solar_heat(level.drawing, enthalpy, before.given[level.mains], level.set_enthalpy)
    add(step, level.delivered, delivered)
    add(step, level.surplus, mean(before, level.heat) - delivered)
    add(step, level.mean_mass, 0.5 * (before.mass[tank] + after.mass[tank]))
    step.ledger[level.stored] += after.mass[tank] - before.mass[tank]
