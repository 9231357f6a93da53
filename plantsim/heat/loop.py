"""The collector loop: its fluid, pumps and pipes, and an optional exchanger to the tank.

The loop holds no heat. With neither pipe losses nor an exchanger, the collector's inlet is the tank's
bottom. Otherwise it is a body that follows what comes round the loop.
"""

import functools
import math
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np
from pydantic import model_validator

from plantsim.base.schema import Section, setting
from plantsim.base.units import HOUR, KWH, L_H, ZERO_C, Array
from plantsim.engine.network import OUTSIDE, put
from plantsim.engine.wiring import Body
from plantsim.heat.pump import Duty, Pipe, Pump, PumpPrices, curve_warnings, pipe_duty
from plantsim.heat.stage import Circuit, HeatPart, Plant, Stream
from plantsim.heat.tank_keys import TankKeys
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import refuse_idle
from plantsim.parts.item import Item
from plantsim.parts.part import PartDesign, Reads
from plantsim.parts.quantities import Quantity, energy, figure
from plantsim.parts.trace import Flow, Trace
from plantsim.physics.convection import counterflow
from plantsim.physics.water import HEAT_CAPACITY, Fluid, Water, liquid, liquid_property, liquid_temp
from plantsim.physics.water_tables import glycol_at, water_at
from plantsim.site.demand import Demand

# What "auto" gives. All are assumed; the flow is that of the published concentrator and panel alike.
FLOW_L_H_M2 = 45.0
EXCHANGER_W_M2K = 150.0
PUMP_LOAD = 0.6  # of a pump's greatest flow
PIPE_SPEED = 0.6  # m/s
NARROWEST_PIPE = 0.013  # m
MOST_PUMPS = 1000
TANK_SIDE_PIPE = 2.0  # m, between the exchanger and the tank
FOLLOWING_SECONDS = 0.1

LOOP = Evidence(
    "Pumps and pipes",
    "nothing",
    "The pumps follow an assumed curve between a datasheet's end points. Pipes and exchanger follow textbook "
    "equations, and lose only the heat that the design states.",
)


class LoopKeys(Section):
    """Pumps work in parallel, each on a pipe of its own unless its bore is "auto"."""

    flow_l_h: float | None = setting(
        908.0,
        "L/h",
        f'Flow through the whole array; "auto" is {FLOW_L_H_M2:g} for each m² of aperture',
        "recovered",
        ge=0.001,
        le=1e6,
    )
    pressure_kpa: float = setting(101.325, "kPa", "Absolute pressure", "recovered", ge=90, le=1000)
    pumps: int | None = setting(
        1, "", 'Number of loop pumps; "auto" is as many as the flow needs', "published", ge=1, le=MOST_PUMPS
    )
    pipe_length_m: float | None = setting(
        20.0, "m", """Length of each pump's pipe, out and back; "auto" is 10 + 2 √aperture""", ge=0, le=1000
    )
    pipe_diameter_m: float | None = setting(
        0.02,
        "m",
        f'Bore of that pipe; "auto" is one main for all the pumps, for about {PIPE_SPEED:g} m/s',
        ge=0.005,
        le=0.5,
    )
    fittings_k: float = setting(10.0, "", "Sum of the loss coefficients of its fittings", ge=0, le=1000)
    pipe_loss_w_mk: float = setting(
        0.0, "W/m K", "Heat loss of that pipe to the air; 0.2 if well insulated", ge=0, le=20
    )
    exchanger_w_k: float | None = setting(
        0.0,
        "W/K",
        f'Counterflow exchanger to the tank; 0 is none, and "auto" {EXCHANGER_W_M2K:g} a m² of aperture',
        ge=0,
        le=1e8,
    )
    tank_flow_l_h: float | None = setting(
        None,
        "L/h",
        """Flow on the exchanger's tank side; "auto" carries as much heat as the loop's""",
        ge=0.001,
        le=1e6,
    )
    glycol_fraction: float = setting(
        0.0, "", "Propylene glycol in the loop, by mass; flat panels only", ge=0, le=0.6
    )

    @model_validator(mode="after")
    def _keeps_glycol_from_the_tap(self) -> Self:
        if self.exchanger_w_k == 0:
            refuse_idle(self, "loop", "loop.exchanger_w_k = 0", ["tank_flow_l_h"])
            if self.glycol_fraction:
                raise ValueError(
                    f"loop.glycol_fraction = {self.glycol_fraction:g} needs an exchanger between the "
                    'loop and the tank. Set loop.exchanger_w_k, to "auto" or a number, or the glycol to 0'
                )
        return self


class LoopPrices(PumpPrices):
    pipe_per_m: float = setting(
        0.0, "money/m", "The loop's pipe, beyond what a pump's price holds", ge=0, le=1e9
    )
    exchanger_per_w_k: float = setting(0.3, "money/(W/K)", "A plate heat exchanger", ge=0, le=1e9)


class WayBack(NamedTuple):
    """From the collector's outlet to its inlet: a pipe, the exchanger or the tank, and a second pipe."""

    fluid: Water
    rate: float  # W/K of the stream
    pipe_loss: float  # the share of its warmth over the air's that the stream loses in one pipe
    exchange: float  # the share of its warmth over the tank's that it leaves there
    air: int
    bottom: int
    inlet: int
    running: int
    enthalpy: int
    arriving: int
    lost: int


class Piped(Protocol):
    def pressure_drop(self, fluid: Fluid) -> Callable[[float], float]:
        """In Pa, for the loop's flow in m³/s."""


class LoopDesign(PartDesign):
    loop: LoopKeys
    pump: Pump
    costs: LoopPrices
    demand: Reads[Demand]
    tank: Reads[TankKeys]
    collector: Piped


class Loop(HeatPart):
    design: LoopDesign
    details = ("tank_heat_kwh", "pipe_loss_kwh")
    quantities: ClassVar = {
        "tank_heat_kwh": energy("Heat to the tank"),
        "pipe_loss_kwh": energy("Pipe loss"),
        "loop_pump_kwh": energy("Loop pump"),
        "pump_hours": Quantity("Loop running", "h"),
        "loop_flow_l_h": figure("Loop flow delivered", "L/h"),
        "loop_pumps": figure("Loop pumps", ""),
    }

    @property
    def fluid(self) -> Water:
        keys = self.design.loop
        pressure = keys.pressure_kpa * 1e3
        return glycol_at(keys.glycol_fraction, pressure) if keys.glycol_fraction else water_at(pressure)

    @property
    def flow(self) -> float:
        """m³/s that the design asks for."""
        return float((self.design.loop.flow_l_h or FLOW_L_H_M2 * self.design.aperture_m2) * L_H)

    @property
    def exchanger(self) -> float:
        given = self.design.loop.exchanger_w_k
        return float(EXCHANGER_W_M2K * self.design.aperture_m2 if given is None else given)

    @functools.cached_property
    def pumps(self) -> int:
        needed = math.ceil(self.flow / (PUMP_LOAD * self.design.pump.max_flow_l_h * L_H) - 1e-9)
        return self.design.loop.pumps or max(min(needed, MOST_PUMPS), 1)

    @functools.cached_property
    def pipe(self) -> Pipe:
        keys, length = self.design.loop, self.design.loop.pipe_length_m
        length = 10 + 2 * math.sqrt(self.design.aperture_m2) if length is None else length
        speed = PIPE_SPEED * (25 / max(length, 25)) ** 0.4  # A longer pipe then takes about the same head.
        bore = max(math.sqrt(self.flow / speed * 4 / math.pi), NARROWEST_PIPE)
        return Pipe(length, keys.pipe_diameter_m or bore, keys.fittings_k, shared=not keys.pipe_diameter_m)

    @property
    def pipe_metres(self) -> float:
        return self.pipe.length * (1 if self.pipe.shared else self.pumps)

    @functools.cached_property
    def duty(self) -> Duty:
        """Of the loop's pumps, rated with liquid at the set point."""
        fluid = liquid(self.fluid, self.design.demand.set_temp_c + ZERO_C)
        drop = self.design.collector.pressure_drop(fluid)
        return pipe_duty(self.design.pump, self.pumps, self.flow, self.pipe, fluid, drop)

    def items(self) -> dict[str, Item]:
        costs, pumps = self.design.costs, self.pumps * (2 if self.exchanger else 1)
        pipes = costs.pipe_per_m * self.pipe_metres
        return {"Loop": Item(costs.pump_each * pumps + pipes + costs.exchanger_per_w_k * self.exchanger)}

    def evidence(self) -> tuple[Evidence, ...]:
        return (LOOP,)

    def wire(self, plant: Plant) -> None:
        design, tank, duty = self.design, plant.tank, self.duty
        fluid, water = (liquid(each, design.demand.set_temp_c + ZERO_C) for each in (self.fluid, tank.water))
        self.rate = duty.flow * fluid.density * fluid.heat_capacity
        self.tank_flow, inlet, power = self.rate / water.heat_capacity, tank.layers[0], duty.power  # kg/s
        self.exchange = 1.0
        if self.exchanger:
            asked = (
                design.loop.tank_flow_l_h * L_H
                if design.loop.tank_flow_l_h
                else self.tank_flow / water.density
            )
            side = pipe_duty(design.pump, self.pumps, asked, self.pipe._replace(length=TANK_SIDE_PIPE), water)
            self.tank_flow, power = side.flow * water.density, power + side.power
            self.exchange = (
                counterflow(self.exchanger, self.rate, self.tank_flow * water.heat_capacity) / self.rate
            )
        if self.exchanger or design.loop.pipe_loss_w_mk:
            mass, start = duty.flow * fluid.density * FOLLOWING_SECONDS, design.tank.start_temp_c + ZERO_C
            inlet = plant.body(Body("collector's inlet", self.fluid, mass, start, follows=True))
        plant.loop = Stream(self.fluid, inlet, tank.layer_at(design.tank.return_height), duty.flow, power)

    def close(self, plant: Plant) -> None:
        loop, bottom = plant.loop, plant.tank.layers[0]
        plant.tank.circuits.append(Circuit(loop.running, self.tank_flow, bottom, loop.sink))
        if loop.inlet == bottom:
            return
        one_way = self.design.loop.pipe_loss_w_mk * self.pipe_metres / 2
        lost = Flow("Loop", "Pipe loss", "pipe_loss_kwh")
        way = WayBack(
            fluid=loop.fluid,
            rate=self.rate,
            pipe_loss=-math.expm1(-one_way / self.rate),
            exchange=self.exchange,
            air=plant.given(plant.air),
            bottom=bottom,
            inlet=loop.inlet,
            running=loop.running,
            enthalpy=loop.enthalpy,
            arriving=plant.flow(OUTSIDE, loop.inlet, loop.enthalpy, bottom, loop.inlet),
            lost=plant.flow(loop.sink, OUTSIDE, loop.enthalpy, bottom, loop.running, book=lost),
        )
        plant.add(way, _evaluate)

    def report(self, plant: Plant, columns: dict[str, Array]) -> Trace:
        pumping = columns["pump_hours"] * (plant.loop.pump_power * HOUR / KWH)
        own = {"loop_pump_kwh": pumping, "pump_kwh": pumping}
        figures = {"loop_flow_l_h": self.duty.flow / L_H, "loop_pumps": float(self.pumps)}
        if not plant.explains:
            return Trace(own, figures=figures)
        left = columns["heat_collected_kwh"] - sum(
            columns[arrow.column] for arrow in plant.arrows.values() if arrow.source == "Loop"
        )
        own["tank_heat_kwh"] = left
        if "pipe_loss_kwh" not in columns:
            own["pipe_loss_kwh"] = np.zeros(len(left))
        warnings = curve_warnings("loop.flow_l_h", self.flow / L_H, self.duty)
        if self.flow < (fitting := FLOW_L_H_M2 * self.design.aperture_m2) * L_H / 4:
            warnings.append(
                f"The loop's {self.flow / L_H:g} L/h is a low flow for this array, and holds it back. "
                f'Set loop.flow_l_h and loop.pumps to "auto", which gives {fitting:,.0f} L/h here.'
            )
        if (
            "pipe_loss_kwh" in columns
            and (lost := columns["pipe_loss_kwh"].sum()) > 0.25 * columns["heat_collected_kwh"].sum() > 0
        ):
            warnings.append(
                f"The pipes lose {100 * lost / columns['heat_collected_kwh'].sum():.0f} % of the heat. "
                "Check loop.pipe_loss_w_mk and loop.pipe_length_m."
            )
        return Trace(own, (Flow("Loop", "Tank", "tank_heat_kwh"),), warnings, figures)


def _evaluate(way: WayBack, net: Any) -> None:
    """Steam counts as liquid of the same enthalpy, but loses heat to the air at its boiling point."""
    air, enthalpy, running = net.given[way.air], net.value[way.enthalpy], net.value[way.running]
    hot = liquid_temp(way.fluid, enthalpy)
    per_joule = 1.0 / liquid_property(way.fluid, hot, HEAT_CAPACITY)
    boils = enthalpy > way.fluid.liquid_enthalpy
    first = way.pipe_loss * ((way.fluid.boiling_temp if boils else hot) - air)
    first_slope = 0.0 if boils else way.pipe_loss * per_joule
    cold = hot - first - way.exchange * (hot - first - net.value[way.bottom])
    cold_slope = (1.0 - way.exchange) * (per_joule - first_slope)
    second, kept, rate = way.pipe_loss * (cold - air), 1.0 - way.pipe_loss, way.rate
    arriving = rate * (cold - second - net.value[way.inlet])
    put(net, way.arriving, arriving, (rate * kept * cold_slope, rate * kept * way.exchange, -rate))
    by_stream, by_bottom = first_slope + way.pipe_loss * cold_slope, way.pipe_loss * way.exchange
    lost = rate * (first + second)
    put(net, way.lost, running * lost, (running * rate * by_stream, running * rate * by_bottom, lost))
