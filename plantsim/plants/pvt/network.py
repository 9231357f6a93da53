"""The plant's bodies, and the heat flows between them at one instant, with their slopes.

One panel stands for all: the tank and its flows are divided among them. A collector from a datasheet is one
body, WATER, and has only the flows up to GAIN.
"""

from typing import Any, NamedTuple

import numpy as np

from plantsim.base.jit import hot_equation
from plantsim.base.units import Array
from plantsim.components.glazed_panel import Layers, film_conductance, panel_power, still_conductance
from plantsim.components.rated_collector import Rating, air_loss, outlet_factor
from plantsim.components.tank import drawn_heat, tank_loss, tap
from plantsim.physics.network import FLOW, OUTSIDE, set_flow
from plantsim.physics.ramps import closing, ramp
from plantsim.physics.surroundings import radiation, wind_coefficient
from plantsim.physics.water import CONDUCTIVITY, HEAT_CAPACITY, Water, liquid, liquid_property, liquid_temp

TANK, WATER, EXCHANGER, CELLS, GLASS, BACK = range(1, 7)
TANK_LOSS, DRAW, FILL, LOOP, TO_AIR, TO_SKY, GAIN = range(7)
GLASS_GAIN, ELECTRICITY, GAP, BOND, INSULATION, BACK_LOSS, FILM = range(7, 14)


def new_flows(glazed: bool) -> Any:
    """Two sets of flows, each with its source, its target and the third body that it depends on."""
    front = GLASS if glazed else WATER
    ends = {
        TANK_LOSS: (TANK, OUTSIDE, OUTSIDE),
        DRAW: (TANK, OUTSIDE, OUTSIDE),
        FILL: (TANK, OUTSIDE, OUTSIDE),
        LOOP: (WATER, TANK, EXCHANGER if glazed else OUTSIDE),
        TO_AIR: (front, OUTSIDE, OUTSIDE),
        TO_SKY: (front, OUTSIDE, OUTSIDE),
        GAIN: (OUTSIDE, CELLS if glazed else WATER, OUTSIDE),
        GLASS_GAIN: (OUTSIDE, GLASS, OUTSIDE),
        ELECTRICITY: (CELLS, OUTSIDE, OUTSIDE),
        GAP: (CELLS, GLASS, OUTSIDE),
        BOND: (CELLS, EXCHANGER, OUTSIDE),
        INSULATION: (EXCHANGER, BACK, OUTSIDE),
        BACK_LOSS: (BACK, OUTSIDE, OUTSIDE),
        FILM: (EXCHANGER, WATER, TANK),
    }
    flows = np.zeros((2, FILM + 1 if glazed else GAIN + 1), FLOW)
    flows["source"], flows["target"], flows["third"] = zip(
        *(ends[k] for k in range(flows.shape[1])), strict=True
    )
    return flows


class Plant(NamedTuple):
    water: Water
    glazed: bool
    layers: Layers
    rating: Rating
    load: float
    capacities: Array  # J/K of each body that is not water
    differential: bool
    start_difference: float  # K
    full_difference: float
    open_tank: bool
    full_mass: float
    heel_mass: float
    tank_conductance: float
    room_temp: float
    tank_limit: float
    set_enthalpy: float


class Conditions(NamedTuple):
    """What holds through one row of the weather."""

    light: float  # W/m² on the cells
    gain: float  # W absorbed by the cells, or by a collector from a datasheet
    glass_gain: float
    air: float
    radiant: float
    wind: float
    allowed: float  # share of the time that the timer lets the loop run
    flow: float  # m³/s while it runs
    demand: float  # kg/s
    supply: float
    mains_enthalpy: float


class Pumping(NamedTuple):
    """The share of the time that the loop runs."""

    share: float
    by_sensor: float  # per K of the body that the controller senses
    by_tank: float
    called_for: float  # what the panels' warmth alone would ask for


@hot_equation
def set_temperatures(plant: Plant, bodies: Any) -> None:
    for i in range(1, len(bodies)):
        body = bodies[i]
        if i == TANK or (i == WATER and plant.glazed):
            body.temp = liquid_temp(plant.water, body.enthalpy)
            body.capacity = body.mass * liquid_property(plant.water, body.temp, HEAT_CAPACITY)
        else:
            body.temp, body.capacity = body.enthalpy / plant.capacities[i], plant.capacities[i]


@hot_equation
def _pumping(plant: Plant, now: Conditions, lead: float, gain: float, tank_temp: float) -> Pumping:
    """The sensor reads `gain` times the `lead` of its body over the tank."""
    called_for = ramp(gain * lead, plant.start_difference, plant.full_difference)
    warm, slope = called_for if plant.differential else 1.0, 0.0
    if 0.0 < warm < 1.0:
        slope = gain / (plant.full_difference - plant.start_difference)
    room, room_slope = closing(tank_temp, plant.tank_limit)
    allowed = now.allowed
    return Pumping(
        allowed * warm * room,
        allowed * slope * room,
        allowed * (warm * room_slope - slope * room),
        called_for,
    )


@hot_equation
def set_tank_flows(plant: Plant, now: Conditions, supply: float, draw: float, tank: Any, flows: Any) -> None:
    """Heat is counted from the mains. FILL is what it takes to bring the water gained to the tank's state."""
    lost = tank_loss(plant.tank_conductance, tank.temp, plant.room_temp)
    set_flow(flows[TANK_LOSS], lost, plant.tank_conductance, 0.0, 0.0)
    slope = draw * tank.capacity / tank.mass
    if plant.open_tank:
        drawn = drawn_heat(draw, tank.enthalpy, now.mains_enthalpy)
        flows[FILL].value = drawn_heat(supply - draw, tank.enthalpy, now.mains_enthalpy)
    else:
        drawn = tap(draw, tank.enthalpy, now.mains_enthalpy, plant.set_enthalpy)[0]
        slope = slope if now.mains_enthalpy <= tank.enthalpy < plant.set_enthalpy else 0.0
    set_flow(flows[DRAW], drawn, slope, 0.0, 0.0)


@hot_equation
def set_panel_flows(plant: Plant, now: Conditions, bodies: Any, flows: Any) -> Pumping:
    flows[GAIN].value = now.gain
    return _glazed(plant, now, bodies, flows) if plant.glazed else _rated(plant, now, bodies, flows)


@hot_equation
def _conduct(flow: Any, conductance: float, source_temp: float, target_temp: float) -> None:
    set_flow(flow, conductance * (source_temp - target_temp), conductance, -conductance, 0.0)


@hot_equation
def _glazed(plant: Plant, now: Conditions, bodies: Any, flows: Any) -> Pumping:
    layers, tank, water = plant.layers, bodies[TANK], bodies[WATER]
    plate, cells, glass, back = (
        bodies[EXCHANGER].temp,
        bodies[CELLS].temp,
        bodies[GLASS].temp,
        bodies[BACK].temp,
    )
    to_air = layers.area * (layers.air_coefficient if layers.air_coefficient else wind_coefficient(now.wind))
    _conduct(flows[TO_AIR], to_air, glass, now.air)
    _conduct(flows[BACK_LOSS], to_air, back, now.air)
    _conduct(flows[BOND], layers.bond, cells, plate)
    _conduct(flows[INSULATION], layers.insulation, plate, back)
    value, by_glass, _ = radiation(layers.sky_emission, glass, now.radiant)
    set_flow(flows[TO_SKY], value, by_glass, 0.0, 0.0)
    value, by_cells, by_glass = radiation(layers.gap_emission, cells, glass)
    set_flow(
        flows[GAP], value + layers.gap * (cells - glass), by_cells + layers.gap, by_glass - layers.gap, 0.0
    )
    value, by_cells = panel_power(layers, now.light, cells, plant.load)
    set_flow(flows[ELECTRICITY], value, by_cells, 0.0, 0.0)
    flows[GLASS_GAIN].value = now.glass_gain

    lead = plate - tank.temp
    pump, film, mass_flow = _pumping(plant, now, lead, 1.0, tank.temp), 0.0, 0.0
    if pump.share > 0.0:
        inlet = liquid(plant.water, tank.temp)
        mass_flow = now.flow * inlet.density
        film = film_conductance(layers, inlet, mass_flow)
    still = still_conductance(layers, liquid_property(plant.water, water.temp, CONDUCTIVITY))
    set_flow(
        flows[FILM],
        pump.share * film * lead + still * (plate - water.temp),
        film * (pump.share + pump.by_sensor * lead) + still,
        -still,
        film * (pump.by_tank * lead - pump.share),
    )
    carried, running = mass_flow * (water.enthalpy - tank.enthalpy), pump.share * mass_flow
    set_flow(
        flows[LOOP],
        pump.share * carried,
        running * water.capacity / water.mass,
        pump.by_tank * carried - running * tank.capacity / tank.mass,
        pump.by_sensor * carried,
    )
    return pump


@hot_equation
def _rated(plant: Plant, now: Conditions, bodies: Any, flows: Any) -> Pumping:
    fluid, tank_temp = bodies[WATER].temp, bodies[TANK].temp
    lost, conductance = air_loss(plant.rating, fluid - now.air, now.wind)
    set_flow(flows[TO_AIR], lost, conductance, 0.0, 0.0)
    flows[TO_SKY].value = radiation(plant.rating.emission, now.air, now.radiant)[0]
    lead, rate, factor = fluid - tank_temp, 0.0, 1.0
    if now.flow > 0.0:
        inlet = liquid(plant.water, tank_temp)
        rate = now.flow * inlet.density * inlet.heat_capacity
        factor = outlet_factor(conductance, rate)
    pump, rate = _pumping(plant, now, lead, factor, tank_temp), rate * factor
    by_fluid, by_tank = pump.share + pump.by_sensor * lead, pump.by_tank * lead - pump.share
    set_flow(flows[LOOP], pump.share * rate * lead, rate * by_fluid, rate * by_tank, 0.0)
    return pump
