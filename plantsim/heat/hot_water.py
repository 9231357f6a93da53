"""Hot water from the top of the tank, through a mixing valve and an in-line heater."""

from typing import Any, ClassVar, NamedTuple

from plantsim.base.units import Array
from plantsim.compiling.marks import hot_equation
from plantsim.engine.network import OUTSIDE, put
from plantsim.heat.stage import Circuit, HeatPart, Plant
from plantsim.heat.tank_keys import SupplyKeys, TankKeys
from plantsim.parts.part import PartDesign, Reads
from plantsim.parts.quantities import Quantity, energy, ratio
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Flow, Trace
from plantsim.site.demand import Demand, draw_of

DELIVERED = Flow("Tank", "Hot water", "hot_water_kwh")


class Tap(NamedTuple):
    top: int
    set_enthalpy: float
    demand: int  # given: kg/s
    mains: int  # given: J/kg
    heat: int
    drawn: int  # kg/s through the tank, if it passes from layer to layer


class TapDesign(PartDesign):
    demand: Demand
    supply: Reads[SupplyKeys]
    tank: Reads[TankKeys]


class HotWater(HeatPart):
    design: TapDesign
    details = ("hot_water_l", "mains_temp_c")
    heats = True
    quantities: ClassVar = {
        "hot_water_kwh": energy("Solar hot water", main=True),
        "auxiliary_kwh": energy("Auxiliary heat", main=True),
        "solar_fraction": ratio(
            "Solar fraction", ("hot_water_kwh",), ("hot_water_kwh", "auxiliary_kwh"), True
        ),
        "mains_temp_c": Quantity("Mains temperature", "°C", "mean"),
        "hot_water_l": Quantity("Hot water drawn", "L"),
    }

    @property
    def present(self) -> bool:
        return bool(self.design.supply.mode == "mains")

    def sketch(self) -> Sketch:
        demand = self.design.demand
        box = Box("Hot water", f"{demand.hot_water_l_day:,.0f} L/day, {demand.set_temp_c:.3g} °C", 0, 1)
        return Sketch((box,), (Link("Tank", "Hot water", "heat"),))

    def wire(self, plant: Plant) -> None:
        self.draw = draw_of(self.design.demand, plant.weather, plant.tank.water)
        self.wire_draw(plant)

    def wire_draw(self, plant: Plant) -> None:
        tank, draw = plant.tank, self.draw
        top, entry = tank.layers[-1], tank.layer_at(self.design.tank.mains_height)
        heat = plant.flow(entry, OUTSIDE, top, book=DELIVERED, low=0.0)
        drawn = OUTSIDE
        if top != entry:
            drawn = plant.term(top, low=0.0)
            tank.circuits.append(Circuit(drawn, 1.0, top, entry))
        plant.add(
            Tap(top, draw.set_enthalpy, plant.given(draw.mass), plant.given(draw.mains), heat, drawn),
            _evaluate,
        )

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        if not plant.explains:
            return Trace({"auxiliary_kwh": self.draw.auxiliary_kwh(columns["hot_water_kwh"])})
        return Trace(self.draw.columns(columns["hot_water_kwh"]))


def _evaluate(tap: Tap, net: Any) -> None:
    demand, mains = net.given[tap.demand], net.given[tap.mains]
    enthalpy, capacity = net.enthalpy[tap.top], net.heat_capacity[tap.top]
    heat = solar_heat(demand, enthalpy, mains, tap.set_enthalpy)
    net.high[tap.heat] = solar_heat(demand, tap.set_enthalpy, mains, tap.set_enthalpy)
    is_tempered = enthalpy > mains and enthalpy >= tap.set_enthalpy
    drawn = demand if enthalpy >= mains and not is_tempered else 0.0
    put(net, tap.heat, heat, (drawn * capacity,))
    if tap.drawn and is_tempered:
        drawn = heat / (enthalpy - mains)
        put(net, tap.drawn, drawn, (-drawn * capacity / (enthalpy - mains),))
    elif tap.drawn:
        put(net, tap.drawn, drawn, (0.0,))


@hot_equation
def drawn_heat(mass_flow: float, enthalpy: float, mains_enthalpy: float) -> float:
    """Heat that leaves, in W, when a draw in kg/s is replaced by mains water."""
    return mass_flow * (enthalpy - mains_enthalpy)


@hot_equation
def solar_heat(demand: float, tank_enthalpy: float, mains_enthalpy: float, set_enthalpy: float) -> float:
    """The tank's heat, in W, in a `demand` of so many kg/s at the set point.

    The valve tempers water above the set point, so that heat stays in the tank and earns no credit.
    It passes mains water alone while the tank is colder than the mains.
    """
    return drawn_heat(demand, max(min(tank_enthalpy, set_enthalpy), mains_enthalpy), mains_enthalpy)
