"""The equations of a basin still."""

from typing import NamedTuple

from plantsim.base.units import L_H, ZERO_C
from plantsim.compiling.marks import hot_equation
from plantsim.heat.still.keys import StillKeys
from plantsim.physics.convection import effectiveness
from plantsim.physics.evaporation import Slope, dunkle
from plantsim.physics.surroundings import radiation
from plantsim.physics.water import (
    HEAT_CAPACITY,
    LATENT_HEAT,
    Water,
    liquid,
    liquid_enthalpy,
    liquid_property,
    vapour_pressure,
)
from plantsim.site.feed import Feed

GLASS_HEAT_CAPACITY = 2500.0 * 750.0  # J/m³K, soda-lime glass


class Basins(NamedTuple):
    """The still, in SI."""

    effects: int
    area: float
    mass: float  # of the water in a basin
    glass_area: float
    glass_capacity: float
    emissivity: float
    base_conductance: float
    exchanger: float
    mass_transfer: float
    wall_flow: float  # kg/s
    wall_effectiveness: float
    feed_ratio: float  # feed over distillate
    well_temp: float
    well_enthalpy: float
    well_density: float
    well_salinity: float  # g/kg


class Effect(NamedTuple):
    """What passes from a basin to its cover. Enthalpies are per kg of distillate."""

    dry: Slope  # W, by convection and radiation
    vapour: Slope  # kg/s
    latent: float
    released: float  # to the cover
    carried: float  # away in distillate and brine, above the well's enthalpy


def basins_of(still: StillKeys, feed: Feed, water: Water, wall_flow_l_h: float, exchanger: float) -> Basins:
    well = liquid(water, feed.temp_c + ZERO_C)
    wall_flow, glass_area = wall_flow_l_h * L_H * well.density, still.basin_m2 * still.glass_per_basin
    return Basins(
        effects=still.effects,
        area=still.basin_m2,
        mass=float(still.basin_m2 * still.depth_m * well.density),
        glass_area=glass_area,
        glass_capacity=glass_area * still.glass_thickness_m * GLASS_HEAT_CAPACITY,
        emissivity=still.emissivity,
        base_conductance=still.base_loss_w_m2k * still.basin_m2,
        exchanger=exchanger,
        mass_transfer=still.mass_transfer_factor,
        wall_flow=float(wall_flow),
        wall_effectiveness=effectiveness(still.wall_w_k, float(wall_flow * well.heat_capacity)),
        feed_ratio=1 / still.recovery,
        well_temp=well.temp,
        well_enthalpy=float(liquid_enthalpy(water, well.temp)),
        well_density=float(well.density),
        well_salinity=feed.salt_g_kg,
    )


@hot_equation
def effect(still: Basins, water: Water, temp: float, cover_temp: float, activity: float) -> Effect:
    """Vapour leaves the brine at `temp`, condenses on the cover and runs off at `cover_temp`."""
    pressure, slope = vapour_pressure(water, temp)
    brine = (activity * pressure, activity * slope)
    convection, evaporation = dunkle(temp, cover_temp, brine, vapour_pressure(water, cover_temp))
    radiated = radiation(still.emissivity, temp, cover_temp)
    latent = liquid_property(water, temp, LATENT_HEAT)
    warm, cool = liquid_enthalpy(water, temp), liquid_enthalpy(water, cover_temp)
    area, per_watt = still.area, still.area * still.mass_transfer / latent
    return Effect(
        Slope(
            area * (convection.value + radiated[0]),
            area * (convection.by_warm + radiated[1]),
            area * (convection.by_cool + radiated[2]),
        ),
        Slope(per_watt * evaporation.value, per_watt * evaporation.by_warm, per_watt * evaporation.by_cool),
        latent,
        latent + warm - cool,
        cool - still.well_enthalpy + (still.feed_ratio - 1.0) * (warm - still.well_enthalpy),
    )


@hot_equation
def glass_loss(
    still: Basins, temp: float, air: float, sky: float, wind_coefficient: float
) -> tuple[float, float]:
    """Heat lost to wind and sky in W, and its slope with the glass's temperature."""
    radiated = radiation(still.emissivity, temp, sky)
    area = still.glass_area
    return area * (wind_coefficient * (temp - air) + radiated[0]), area * (wind_coefficient + radiated[1])


@hot_equation
def wall_rise(still: Basins, water: Water, glass_temp: float) -> tuple[float, float]:
    """The enthalpy that well water gains in the wall channel, and its slope with the glass's temperature."""
    rise = liquid_enthalpy(water, glass_temp) - still.well_enthalpy
    return still.wall_effectiveness * rise, still.wall_effectiveness * liquid_property(
        water, glass_temp, HEAT_CAPACITY
    )


@hot_equation
def exchanged(still: Basins, loop: Water, flow: float, enthalpy: float, basin_temp: float) -> Slope:
    """Heat in W from `flow` kg/s of the loop to the basin; `by_warm` is per J/kg of the loop's enthalpy.

    Steam first condenses at the boiling point, and what is left of the exchanger cools the liquid.
    A loop that is cooler than the basin bypasses it.
    """
    capacity = liquid_property(loop, basin_temp, HEAT_CAPACITY)
    above = min(enthalpy, loop.liquid_enthalpy) - liquid_enthalpy(loop, basin_temp)
    if above <= 0.0:
        return Slope(0.0, 0.0, 0.0)
    condensing = flow * max(enthalpy - loop.liquid_enthalpy, 0.0)
    conductance, used = still.exchanger, 0.0
    if condensing > 0.0:
        gap = loop.boiling_temp - basin_temp
        if condensing >= conductance * gap:
            return Slope(conductance * gap, 0.0, -conductance)
        used = condensing / gap
    share = effectiveness(conductance - used, flow * capacity)
    return Slope(
        condensing + share * flow * above, share * flow, -share * flow * capacity - (1.0 - share) * used
    )


@hot_equation
def salinity_after(still: Basins, salinity: float, feed: float, brine: float) -> float:
    """A basin's salt in g/kg after `feed` kg came in and `brine` kg left at the new salinity."""
    return (still.mass * salinity + feed * still.well_salinity) / (still.mass + brine)
