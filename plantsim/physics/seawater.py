"""Salt water, from CoolProp's MITSW (Sharqawy, Lienhard and Zubair 2010)."""

import functools
from importlib.metadata import version

import numpy as np

from plantsim.base.stored_arrays import stored_arrays
from plantsim.base.units import ZERO_C, Array
from plantsim.physics.water import Fluid

SALTIEST = 120.0  # g/kg. Beyond it the properties go on along their last slope.
_SALT_STEP, _TEMP_STEP = 10.0, 2.0
_MOLAR_MASS_RATIO = 18.015 / 58.443  # water over NaCl


@functools.cache
def _table() -> Array:
    """By salinity, temperature and property."""

    def tabulate() -> tuple[Array]:
        from CoolProp.CoolProp import PropsSI

        temps, salts = ZERO_C + np.arange(0, 101, _TEMP_STEP), np.arange(0, SALTIEST + 1, _SALT_STEP) / 1000
        rows = [
            [PropsSI(name, "T", temps, "P", 1e6, f"INCOMP::MITSW[{salt:g}]") for name in "DCVL"]
            for salt in salts
        ]
        return (np.array(rows).transpose(0, 2, 1).copy(),)

    return stored_arrays(f"seawater-coolprop{version('CoolProp')}", 1, tabulate)[0]


def seawater(temp: float, salinity: float) -> Fluid:
    """At a temperature in K and a salinity in g/kg."""
    table, salt, warmth = _table(), salinity / _SALT_STEP, (temp - ZERO_C) / _TEMP_STEP
    i, j = min(int(salt), len(table) - 2), min(max(int(warmth), 0), table.shape[1] - 2)
    cool, warm = table[i, j : j + 2] + (salt - i) * (table[i + 1, j : j + 2] - table[i, j : j + 2])
    return Fluid(temp, *(cool + (warmth - j) * (warm - cool)).tolist())


def sodium_chloride_activity(salinity: float) -> float:
    """The vapour pressure of a solution of NaCl over pure water's: (1 − x)(1 − 0.5 x − 10 x²).

    x is the salt's mole fraction. Unlike `evaporation.brine_activity`, it holds to saturation.
    """
    moles = salinity * _MOLAR_MASS_RATIO
    x = moles / (moles + 1000 - salinity)
    return (1 - x) * (1 - 0.5 * x - 10 * x * x)


def sea_osmotic_pressure(temp: float, salinity: float) -> float:
    """In Pa: φ m ρ R T, with Sharqawy's osmotic coefficient φ and the molality m of Nayar et al. (2016).

    It holds from 10 to 120 g/kg, and is about 2 % low at 4 g/kg.
    """
    t, s = temp - ZERO_C, salinity / 1000
    coefficient = (
        0.89453 + 4.1561e-4 * t - 4.6262e-6 * t**2 + 2.2211e-11 * t**4
        - s * (0.11445 + 1.4783e-3 * t + 1.3526e-8 * t**3)
        + s**2 * (7.0132 + 5.696e-2 * t - 2.8624e-4 * t**2)
    )  # fmt: skip
    return coefficient * 31.843 * s / (1 - s) * seawater(temp, 0.0).density * 8.3144626 * temp
