"""Tabulates water (IAPWS-95) and its mixtures with glycol from CoolProp, once for each pressure."""

import functools
import math
import zlib
from importlib.metadata import version
from pathlib import Path

import numpy as np

from plantsim.base.stored_arrays import stored_arrays
from plantsim.base.units import ATMOSPHERE, ZERO_C, Array
from plantsim.physics.water import (
    CONDUCTIVITY,
    DENSITY,
    ENTHALPY,
    HEAT_CAPACITY,
    LATENT_HEAT,
    TEMP,
    VAPOUR_PRESSURE,
    VISCOSITY,
    PropertyTable,
    Water,
)

TRIPLE_POINT = 273.16  # K
HOTTEST_STEAM = 1273.0  # K
_HOTTEST_GLYCOL = 373.1  # K
GAS_CONSTANT = 461.52  # J/kg K, of water vapour
_LIQUID_ROWS = 400  # from the triple point to boiling
_SUPERCOOLED_ROWS = 303  # down to 200 K or below. Tables of one shape share their compiled code.
LIQUID_ROWS = _SUPERCOOLED_ROWS + _LIQUID_ROWS
_STEAM_ROWS = 300
# What `_tabulate` gives at one atmosphere, so that most runs never wait for CoolProp to load.
SHIPPED = Path(__file__).with_name("water_at_1_atm.npz")


@functools.lru_cache(maxsize=64)
def water_at(pressure: float = ATMOSPHERE) -> Water:
    """The tables of water at a pressure in Pa."""
    if pressure == ATMOSPHERE:
        with np.load(SHIPPED) as shipped:
            return _tables(shipped["liquid"], shipped["steam"])
    liquid, steam = stored_arrays(_name(f"water-{float(pressure)!r}Pa"), 2, lambda: _tabulate(pressure))
    return _tables(liquid, steam)


@functools.lru_cache(maxsize=64)
def glycol_at(fraction: float, pressure: float) -> Water:
    """The tables of water with this mass fraction of propylene glycol, as a liquid that does not boil.

    CoolProp's data run from the mixture's freezing point to 100 °C. Beyond them the properties are held at
    their last values. The boiling point is taken to be water's, which is a few kelvin low.
    """
    water = water_at(pressure)

    def tabulate() -> tuple[Array]:
        from CoolProp.CoolProp import PropsSI

        rows = water.liquid.rows.copy()
        temps = np.clip(rows[:, TEMP], freezing_temp(fraction) + 0.1, _HOTTEST_GLYCOL)
        for column, name in ((DENSITY, "D"), (HEAT_CAPACITY, "C"), (VISCOSITY, "V"), (CONDUCTIVITY, "L")):
            rows[:, column] = PropsSI(name, "T", temps, "P", 1e6, f"INCOMP::MPG[{fraction:.6f}]")
        capacity = rows[:, HEAT_CAPACITY]
        gained = np.cumsum(np.diff(rows[:, TEMP]) * (capacity[1:] + capacity[:-1]) / 2)
        rows[:, ENTHALPY] = np.concatenate(([0.0], gained))
        return (rows,)

    (liquid,) = stored_arrays(_name(f"glycol-{fraction!r}-{float(pressure)!r}Pa"), 1, tabulate)
    return _tables(liquid, water.steam.rows)._replace(liquid_enthalpy=math.inf, vapour_enthalpy=math.inf)


@functools.lru_cache(maxsize=64)
def freezing_temp(glycol_fraction: float) -> float:
    """In K, of water with this mass fraction of propylene glycol."""

    def look_up() -> tuple[Array]:
        from CoolProp.CoolProp import PropsSI

        return (np.array(PropsSI("T_freeze", "T", 300, "P", 1e6, f"INCOMP::MPG[{glycol_fraction:.6f}]")),)

    if not glycol_fraction:
        return ZERO_C
    return float(stored_arrays(_name(f"freezing-{glycol_fraction!r}"), 1, look_up)[0])


def _name(table: str) -> str:
    return f"{table}-coolprop{version('CoolProp')}-{zlib.crc32(Path(__file__).read_bytes()):08x}"


def _tables(liquid: Array, steam: Array) -> Water:
    enthalpies = np.linspace(liquid[0, ENTHALPY], liquid[-1, ENTHALPY], len(liquid))
    found = [
        np.interp(enthalpies, liquid[:, ENTHALPY], liquid[:, column]) for column in (TEMP, HEAT_CAPACITY)
    ]
    return Water(
        liquid=_table(liquid[:, TEMP], liquid),
        liquid_by_enthalpy=_table(enthalpies, np.column_stack(found)),
        steam=_table(np.sqrt(steam[:, ENTHALPY] - steam[0, ENTHALPY]), steam),
        boiling_temp=float(liquid[-1, TEMP]),
        liquid_enthalpy=float(liquid[-1, ENTHALPY]),
        vapour_enthalpy=float(steam[0, ENTHALPY]),
    )


def _table(axis: Array, rows: Array) -> PropertyTable:
    return PropertyTable(
        float(axis[0]), float((len(axis) - 1) / (axis[-1] - axis[0])), np.array(rows, order="C")
    )


def _tabulate(pressure: float) -> tuple[Array, Array]:
    import CoolProp

    state, saturated = CoolProp.AbstractState("HEOS", "Water"), CoolProp.AbstractState("HEOS", "Water")

    def row() -> list[float]:
        return [
            state.T(),
            state.hmass(),
            state.rhomass(),
            state.cpmass(),
            state.viscosity(),
            state.conductivity(),
        ]

    def liquid_row(temp: float) -> list[float]:
        state.update(CoolProp.PT_INPUTS, pressure, temp)
        saturated.update(CoolProp.QT_INPUTS, 1.0, temp)
        latent = saturated.hmass() - saturated.saturated_liquid_keyed_output(CoolProp.iHmass)
        return [*row(), saturated.p(), latent]

    def steam_row(enthalpy: float) -> list[float]:
        state.update(CoolProp.HmassP_INPUTS, enthalpy, pressure)
        return row()

    saturated.update(CoolProp.PQ_INPUTS, pressure, 1.0)
    boiling, dry = saturated.T(), saturated.hmass()
    state.specify_phase(CoolProp.iphase_liquid)
    liquid = np.array([liquid_row(temp) for temp in np.linspace(TRIPLE_POINT, boiling, _LIQUID_ROWS)])
    state.specify_phase(CoolProp.iphase_gas)
    state.update(CoolProp.PT_INPUTS, pressure, boiling)
    first = row()
    first[ENTHALPY] = dry
    state.unspecify_phase()
    state.update(CoolProp.PT_INPUTS, pressure, HOTTEST_STEAM)
    enthalpies = dry + np.linspace(0.0, 1.0, _STEAM_ROWS)[1:] ** 2 * (state.hmass() - dry)
    return np.vstack([_supercooled(liquid), liquid]), np.array([first, *map(steam_row, enthalpies)])


def _supercooled(liquid: Array) -> Array:
    """Rows below freezing: the properties at 0 °C, and Clausius and Clapeyron's vapour pressure."""
    first, step = liquid[0], liquid[1, TEMP] - liquid[0, TEMP]
    below = step * np.arange(_SUPERCOOLED_ROWS, 0, -1)
    rows = np.tile(first, (len(below), 1))
    rows[:, TEMP] -= below
    rows[:, ENTHALPY] -= below * first[HEAT_CAPACITY]
    rows[:, VAPOUR_PRESSURE] *= np.exp(
        first[LATENT_HEAT] / GAS_CONSTANT * (1 / TRIPLE_POINT - 1 / rows[:, TEMP])
    )
    return rows
