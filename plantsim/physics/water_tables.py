"""Tabulates water from CoolProp (IAPWS-95), once for each pressure."""

import functools
import zlib
from importlib.metadata import version
from pathlib import Path

import numpy as np

from plantsim.base.stored_arrays import stored_arrays
from plantsim.base.units import ATMOSPHERE, Array
from plantsim.physics.water import ENTHALPY, HEAT_CAPACITY, LATENT_HEAT, TEMP, VAPOUR_PRESSURE, Table, Water

TRIPLE_POINT = 273.16  # K
COLDEST = 200.0  # K
HOTTEST_STEAM = 1273.0  # K
GAS_CONSTANT = 461.52  # J/kg K, of water vapour
_LIQUID_ROWS = 400  # from the triple point to boiling
_STEAM_ROWS = 300


@functools.lru_cache(maxsize=64)
def water_at(pressure: float = ATMOSPHERE) -> Water:
    """The tables of water at a pressure in Pa."""
    recipe = zlib.crc32(Path(__file__).read_bytes())
    name = f"water-{float(pressure)!r}Pa-coolprop{version('CoolProp')}-{recipe:08x}"
    liquid, steam = stored_arrays(name, 2, lambda: _tabulate(pressure))
    enthalpies = np.linspace(liquid[0, ENTHALPY], liquid[-1, ENTHALPY], len(liquid))
    temps = np.interp(enthalpies, liquid[:, ENTHALPY], liquid[:, TEMP])
    return Water(
        liquid=_table(liquid[:, TEMP], liquid),
        liquid_by_enthalpy=_table(enthalpies, temps[:, None]),
        steam=_table(np.sqrt(steam[:, ENTHALPY] - steam[0, ENTHALPY]), steam),
        boiling_temp=float(liquid[-1, TEMP]),
        liquid_enthalpy=float(liquid[-1, ENTHALPY]),
        vapour_enthalpy=float(steam[0, ENTHALPY]),
    )


def _table(axis: Array, rows: Array) -> Table:
    return Table(float(axis[0]), float((len(axis) - 1) / (axis[-1] - axis[0])), np.array(rows, order="C"))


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
    below = step * np.arange(int((TRIPLE_POINT - COLDEST) / step), 0, -1)
    rows = np.tile(first, (len(below), 1))
    rows[:, TEMP] -= below
    rows[:, ENTHALPY] -= below * first[HEAT_CAPACITY]
    rows[:, VAPOUR_PRESSURE] *= np.exp(
        first[LATENT_HEAT] / GAS_CONSTANT * (1 / TRIPLE_POINT - 1 / rows[:, TEMP])
    )
    return rows
