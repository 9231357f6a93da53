"""The plant's heat flows at one instant, with their slopes.

The bodies form a chain: the tank, each basin from the bottom up, and the glass. The loop holds no heat:
water leaves the tank, passes the receiver and the still's exchanger, and returns at once.
"""

from typing import Any, NamedTuple

import numpy as np

from plantsim.base.jit import hot_equation
from plantsim.base.units import Array
from plantsim.components.receiver_map import ReceiverMap, Response, respond
from plantsim.components.still import Basins, effect, exchanged, glass_loss, wall_rise
from plantsim.components.tank import tank_loss, tap
from plantsim.physics.chain import BODY
from plantsim.physics.evaporation import Slope
from plantsim.physics.ramps import closing, ramp
from plantsim.physics.water import DENSITY, HEAT_CAPACITY, Water, liquid_property, liquid_temp

STILL_BAND = 3.0  # K, across which the valve to the still opens

# A body of the chain. The fields after `energy` are a basin's, as in `Effect`.
_FIELDS = "energy dry dry_warm dry_cool vapour vapour_warm vapour_cool latent released carried"
BODY_RECORD = np.dtype([*BODY, *((name, "f8") for name in _FIELDS.split())], align=True)


class Plant(NamedTuple):
    loop: Water
    well: Water  # at one atmosphere
    receiver: ReceiverMap
    still: Basins
    rows: int
    tank_mass: float
    tank_conductance: float
    room_temp: float
    tank_limit: float
    set_enthalpy: float
    still_opens: float  # K in the tank


class Conditions(NamedTuple):
    """What holds through one row of the weather."""

    running: float  # share of the time that the array is on sun and the pumps run
    light: float  # W/m offered to the cells
    air: float
    sky: float
    wind_coefficient: float
    draw: float  # kg/s
    mains_enthalpy: float


class Flows(NamedTuple):
    """Flows in W, other than those from a basin to its cover. A pair is a value and its slope per K."""

    row: Response  # one row, while it runs
    row_slope: Response
    outlet_enthalpy: tuple[float, float]
    to_still: Slope
    hot_water: tuple[float, float]
    auxiliary: float
    tank_loss: float
    base_loss: float
    glass_loss: tuple[float, float]
    wall: tuple[float, float]
    wall_share: float  # of the feed, which passed the wall channel
    preheat: float  # J in the feed, per kg of distillate


@hot_equation
def set_temperatures(plant: Plant, bodies: Any) -> None:
    """Each body's temperature and heat capacity, from its energy."""
    tank = bodies[0]
    tank.temp = liquid_temp(plant.loop, tank.energy / plant.tank_mass)
    tank.capacity = plant.tank_mass * liquid_property(plant.loop, tank.temp, HEAT_CAPACITY)
    still = plant.still
    for i in range(1, still.effects + 1):
        basin = bodies[i]
        basin.temp = liquid_temp(plant.well, basin.energy / still.mass)
        basin.capacity = still.mass * liquid_property(plant.well, basin.temp, HEAT_CAPACITY)
    if still.effects:
        glass = bodies[still.effects + 1]
        glass.temp, glass.capacity = glass.energy / still.glass_capacity, still.glass_capacity


@hot_equation
def set_effects(plant: Plant, bodies: Any, activities: Array) -> None:
    """What each basin passes to its cover. It does not depend on the weather."""
    for i in range(1, plant.still.effects + 1):
        basin = bodies[i]
        up = effect(plant.still, plant.well, basin.temp, bodies[i + 1].temp, activities[i])
        basin.dry, basin.dry_warm, basin.dry_cool = up.dry
        basin.vapour, basin.vapour_warm, basin.vapour_cool = up.vapour
        basin.latent, basin.released, basin.carried = up.latent, up.released, up.carried


@hot_equation
def _loop(
    plant: Plant, now: Conditions, bodies: Any
) -> tuple[Response, Response, tuple[float, float], Slope]:
    """The receiver, and the heat that the loop leaves in the still."""
    tank, to_still = bodies[0], Slope(0.0, 0.0, 0.0)
    enthalpy, capacity = tank.energy / plant.tank_mass, tank.capacity / plant.tank_mass
    if now.running == 0.0:
        idle = Response(0.0, 0.0, 0.0, 0.0, now.air, now.air)
        return idle, Response(0.0, 0.0, 0.0, 0.0, 0.0, 0.0), (enthalpy, capacity), to_still
    focus, focus_slope = closing(tank.temp, plant.tank_limit)
    row, slope = respond(plant.receiver, plant.loop, tank.temp, now.air, now.light, focus, focus_slope)
    row_flow = plant.receiver.flow * liquid_property(plant.loop, tank.temp, DENSITY)
    outlet = (enthalpy + row.heat / row_flow, capacity + slope.heat / row_flow)
    if plant.still.effects and tank.temp > plant.still_opens:
        basin_temp = bodies[1].temp
        full = exchanged(plant.still, plant.loop, plant.rows * row_flow, outlet[0], basin_temp)
        spare = ramp(tank.temp, plant.still_opens, plant.still_opens + STILL_BAND)
        spare_slope = 1.0 / STILL_BAND if spare < 1.0 else 0.0
        room, room_slope = closing(basin_temp, plant.well.boiling_temp)
        to_still = Slope(
            now.running * spare * room * full.value,
            now.running * room * (spare * full.by_warm * outlet[1] + spare_slope * full.value),
            now.running * spare * (room * full.by_cool + room_slope * full.value),
        )
    return row, slope, outlet, to_still


@hot_equation
def linearise(plant: Plant, now: Conditions, bodies: Any) -> Flows:
    """Set every body's net heat flow and its slopes, and return the flows that make them up."""
    tank, still = bodies[0], plant.still
    row, row_slope, outlet, to_still = _loop(plant, now, bodies)
    enthalpy = tank.energy / plant.tank_mass
    hot_water, auxiliary = tap(now.draw, enthalpy, now.mains_enthalpy, plant.set_enthalpy)
    untempered = now.mains_enthalpy <= enthalpy < plant.set_enthalpy
    hot_water_slope = now.draw * tank.capacity / plant.tank_mass if untempered else 0.0
    lost, rows = tank_loss(plant.tank_conductance, tank.temp, plant.room_temp), plant.rows * now.running
    tank.net = rows * row.heat - to_still.value - hot_water - lost
    tank.by_own = rows * row_slope.heat - to_still.by_warm - hot_water_slope - plant.tank_conductance
    tank.by_next = -to_still.by_cool

    base, outside, wall, wall_share, preheat = 0.0, (0.0, 0.0), (0.0, 0.0), 0.0, 0.0
    if still.effects:
        glass = bodies[still.effects + 1]
        base = still.base_conductance * (bodies[1].temp - now.air)
        outside = glass_loss(still, glass.temp, now.air, now.sky, now.wind_coefficient)
        if now.running * still.wall_flow > 0.0:
            rise, rise_slope = wall_rise(still, plant.well, glass.temp)
            wall = (now.running * still.wall_flow * rise, now.running * still.wall_flow * rise_slope)
            feed = 0.0
            for i in range(1, still.effects + 1):
                feed += still.feed_ratio * bodies[i].vapour
            wall_share = now.running * still.wall_flow / max(feed, still.wall_flow)
            preheat = wall_share * still.feed_ratio * rise
        arriving = Slope(to_still.value - base, to_still.by_warm, to_still.by_cool - still.base_conductance)
        for i in range(1, still.effects + 1):
            basin = bodies[i]
            taken, given = basin.released + basin.carried - preheat, basin.released
            basin.net = arriving.value - basin.dry - taken * basin.vapour
            basin.by_previous = arriving.by_warm
            basin.by_own = arriving.by_cool - basin.dry_warm - taken * basin.vapour_warm
            basin.by_next = -basin.dry_cool - taken * basin.vapour_cool
            arriving = Slope(
                basin.dry + given * basin.vapour,
                basin.dry_warm + given * basin.vapour_warm,
                basin.dry_cool + given * basin.vapour_cool,
            )
        glass.net = arriving.value - outside[0] - wall[0]
        glass.by_previous = arriving.by_warm
        glass.by_own = arriving.by_cool - outside[1] - wall[1]
    return Flows(
        row, row_slope, outlet, to_still, (hot_water, hot_water_slope), auxiliary, lost, base, outside, wall,
        wall_share, preheat,
    )  # fmt: skip
