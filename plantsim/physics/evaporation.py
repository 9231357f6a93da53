"""Evaporation in a closed basin still at one atmosphere."""

import math
from typing import NamedTuple

from plantsim.compiling.marks import hot_equation
from plantsim.physics.roots import cube_root

DUNKLE_LIMIT = 358.15  # K. Above it other laws of evaporation give a still much more or less water.
SALINITY_LIMIT = 160.0  # g/kg


class Slope(NamedTuple):
    """A flow from a warm body to a cool one, and how it changes with the temperature of each."""

    value: float
    by_warm: float
    by_cool: float


@hot_equation
def brine_activity(salinity: float) -> float:
    """The vapour pressure of brine over pure water's, for a salinity in g/kg (Nayar et al. 2016)."""
    return math.exp(-4.5818e-4 * salinity - 2.0443e-6 * salinity * salinity)


@hot_equation
def dunkle(
    water_temp: float, cover_temp: float, water_vapour: tuple[float, float], cover_vapour: tuple[float, float]
) -> tuple[Slope, Slope]:
    """Convection and evaporation from water to cover, in W/m² (Dunkle 1961).

        ΔT' = (Tw − Tg) + (Pw − Pg) Tw / (268900 − Pw)    hc = 0.884 ΔT'^⅓    q_evap = 0.016273 hc (Pw − Pg)

    Each vapour is a pressure in Pa and its slope in Pa/K. Under a warmer cover the air is stable and
    carries nothing, and distillate, having run off, does not evaporate back.
    """
    (pw, pw_slope), (pg, pg_slope) = water_vapour, cover_vapour
    per_pascal = 1.0 / (268900.0 - pw)
    buoyancy = water_temp * per_pascal
    warmer, wetter = water_temp - cover_temp, pw - pg
    lift = warmer + wetter * buoyancy
    if lift <= 0.0 or warmer <= 0.0:
        return Slope(0.0, 0.0, 0.0), Slope(0.0, 0.0, 0.0)
    growth = 1.0 / (3.0 * max(lift, 0.05))  # d ln hc / d lift. The cube root is vertical at 0.
    by_warm = growth * (1.0 + pw_slope * buoyancy + wetter * per_pascal * (1.0 + buoyancy * pw_slope))
    by_cool = -growth * (1.0 + pg_slope * buoyancy)
    hc, lewis = 0.884 * cube_root(lift), 0.016273 if wetter > 0.0 else 0.0
    return (
        _times(hc, warmer, 1.0 + by_warm * warmer, by_cool * warmer - 1.0),
        _times(lewis * hc, wetter, pw_slope + by_warm * wetter, by_cool * wetter - pg_slope),
    )


@hot_equation
def _times(factor: float, value: float, by_warm: float, by_cool: float) -> Slope:
    return Slope(factor * value, factor * by_warm, factor * by_cool)
