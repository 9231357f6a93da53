"""Water and steam at one pressure: look-ups in tables made from CoolProp (see `water_tables`)."""

from typing import NamedTuple

import numpy as np

from plantsim.base.units import LITRE, ZERO_C, Array
from plantsim.compiling.marks import hot_equation

# Columns of the tables. The last two are saturation values at the row's temperature.
TEMP, ENTHALPY, DENSITY, HEAT_CAPACITY, VISCOSITY, CONDUCTIVITY, VAPOUR_PRESSURE, LATENT_HEAT = range(8)


class PropertyTable(NamedTuple):
    """Rows at even steps of one variable."""

    start: float
    per_step: float  # 1 / step
    rows: Array


class Water(NamedTuple):
    liquid: PropertyTable  # by temperature, from 200 K to boiling
    liquid_by_enthalpy: PropertyTable  # two columns: temperature and heat capacity
    steam: PropertyTable  # by the root of the enthalpy above saturated vapour's, where properties bend most
    boiling_temp: float  # K
    liquid_enthalpy: float  # J/kg, saturated
    vapour_enthalpy: float  # J/kg, saturated


class Fluid(NamedTuple):
    """The properties of one phase at one state."""

    temp: float  # K
    density: float  # kg/m³
    heat_capacity: float  # J/kg K
    viscosity: float  # Pa s
    conductivity: float  # W/m K


@hot_equation
def row_below(position: float, rows: int) -> int:
    """Of a table with so many rows; never the last. The mask spares compiled code its tests of the sign."""
    return int(min(position, rows - 2.0)) & 0xFFFF if position > 0.0 else 0


@hot_equation
def locate(table: PropertyTable, x: float) -> tuple[int, float]:
    """The row below `x`, and the fraction of the way to the next. Beyond the ends it leaves 0 to 1."""
    position = (x - table.start) * table.per_step
    row = row_below(position, table.rows.shape[0])
    return row, position - row


@hot_equation
def between(table: PropertyTable, row: int, fraction: float, column: int) -> float:
    low = table.rows[row, column]
    return low + fraction * (table.rows[row + 1, column] - low)


@hot_equation
def liquid_property(water: Water, temp: float, column: int) -> float:
    """One property of the liquid, held at its last value beyond the table."""
    row, fraction = locate(water.liquid, temp)
    return between(water.liquid, row, min(max(fraction, 0.0), 1.0), column)


@hot_equation
def with_slope(water: Water, temp: float, column: int) -> tuple[float, float]:
    """One property of the liquid, and its slope with the temperature."""
    row, fraction = locate(water.liquid, temp)
    low = water.liquid.rows[row, column]
    rise = water.liquid.rows[row + 1, column] - low
    return low + min(max(fraction, 0.0), 1.0) * rise, rise * water.liquid.per_step


def kg_per_litre(water: Water, temp_c: float) -> float:
    """For the volumes of a design, which gives temperatures in °C."""
    return LITRE * float(liquid_property(water, temp_c + ZERO_C, DENSITY))


@hot_equation
def liquid_enthalpy(water: Water, temp: float) -> float:
    row, fraction = locate(water.liquid, temp)
    return between(water.liquid, row, fraction, ENTHALPY)


def liquid_column(water: Water, temps: Array, column: int) -> Array:
    """One property of the liquid, at many temperatures."""
    return np.interp(temps, water.liquid.rows[:, TEMP], water.liquid.rows[:, column])


@hot_equation
def liquid_temp(water: Water, enthalpy: float) -> float:
    row, fraction = locate(water.liquid_by_enthalpy, enthalpy)
    return between(water.liquid_by_enthalpy, row, fraction, TEMP)


@hot_equation
def vapour_pressure(water: Water, temp: float) -> tuple[float, float]:
    """The saturation pressure of pure water in Pa, and its slope in Pa/K."""
    return with_slope(water, temp, VAPOUR_PRESSURE)


@hot_equation
def _fluid(table: PropertyTable, x: float, temp: float) -> Fluid:
    row, fraction = locate(table, x)
    fraction = min(max(fraction, 0.0), 1.0)
    return Fluid(
        temp,
        between(table, row, fraction, DENSITY),
        between(table, row, fraction, HEAT_CAPACITY),
        between(table, row, fraction, VISCOSITY),
        between(table, row, fraction, CONDUCTIVITY),
    )


@hot_equation
def liquid(water: Water, temp: float) -> Fluid:
    return _fluid(water.liquid, temp, temp)


@hot_equation
def steam(water: Water, enthalpy: float) -> Fluid:
    """Steam at an enthalpy. Beyond the table (1273 K) its properties stay those of the last row."""
    rows = water.steam.rows
    last = rows.shape[0] - 1
    beyond = max(enthalpy - rows[last, ENTHALPY], 0.0)
    x = max(enthalpy - beyond - water.vapour_enthalpy, 0.0) ** 0.5
    row, fraction = locate(water.steam, x)
    return _fluid(
        water.steam, x, between(water.steam, row, fraction, TEMP) + beyond / rows[last, HEAT_CAPACITY]
    )


@hot_equation
def quality(water: Water, enthalpy: float) -> float:
    """The mass fraction of vapour: 0 for liquid, 1 for steam."""
    fraction = (enthalpy - water.liquid_enthalpy) / (water.vapour_enthalpy - water.liquid_enthalpy)
    return min(max(fraction, 0.0), 1.0)


@hot_equation
def temperature(water: Water, enthalpy: float) -> float:
    """The temperature at an enthalpy, in any phase."""
    if enthalpy < water.liquid_enthalpy:
        return liquid_temp(water, enthalpy)
    return water.boiling_temp if enthalpy <= water.vapour_enthalpy else steam(water, enthalpy).temp
