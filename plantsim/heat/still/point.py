"""The still with its basin and its glass held at given temperatures."""

from itertools import pairwise

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import HOUR, LITRE, ZERO_C
from plantsim.heat.still.basins import Basins, Effect, basins_of, effect
from plantsim.heat.still.keys import BasinDesign
from plantsim.parts.quantities import figure
from plantsim.parts.trace import Curve, Steady
from plantsim.physics.evaporation import brine_activity
from plantsim.physics.water_tables import water_at

POINT = {
    "distillate_l_h": figure("Distillate", "L/h", main=True),
    "still_heat_w": figure("Heat", "W", main=True),
    "evaporation_w": figure("Heat carried by the vapour", "W"),
    "flux_l_m2h": figure("Distillate per area of basin", "L/m²h"),
    "effects": figure("Effects, from the bottom up", ""),
    "cover_temp_c": figure("Cover temperature", "°C"),
}


def point(design: BasinDesign, basin: float = 60.0, glass: float = 45.0) -> Steady:
    """The lowest `basin` and the `glass` are in °C. The basins hold the feed, and the sun is left out.

    The heat is what the lowest basin gives to its cover and its drains, without the loss through its base.
    """
    water = water_at()
    if basin + ZERO_C >= water.boiling_temp:
        raise InputError(f"--basin {basin:g} °C would boil.", "Give at most 99.9 °C.", key="--basin")
    still = basins_of(design.still, design.feed, water, 0.0, 0.0)
    temps, effects = _stack(still, basin + ZERO_C, glass + ZERO_C)
    per_kg_s = HOUR / (LITRE * still.well_density)
    litres = per_kg_s * sum(each.vapour.value for each in effects)
    values = {
        "basin_temp_c": basin,
        "still_glass_temp_c": glass,
        "distillate_l_h": litres,
        "flux_l_m2h": litres / still.area,
        "still_heat_w": _given_off(effects[0]),
        "evaporation_w": sum(each.vapour.value * each.latent for each in effects),
    }
    table = [
        {
            "basin_temp_c": warm - ZERO_C,
            "cover_temp_c": cool - ZERO_C,
            "distillate_l_h": float(per_kg_s * each.vapour.value),
        }
        for (warm, cool), each in zip(pairwise(temps), effects, strict=True)
    ]
    basins = np.linspace(min(basin, glass), min(max(basin, glass) + 10, 99.9), 13)
    line = [
        per_kg_s * sum(each.vapour.value for each in _stack(still, temp + ZERO_C, glass + ZERO_C)[1])
        for temp in basins
    ]
    title, lines = f"Distillate under glass at {glass:g} °C", {"Distillate": np.array(line)}
    curve = Curve(title, "Basin (°C)", "Distillate (L/h)", basins, lines, (basin, litres))
    warnings = [] if litres else ["The still makes no water: the basin must be warmer than the glass."]
    figures = {name: float(value) for name, value in values.items()}
    return Steady(figures | ({"effects": table} if len(table) > 1 else {}), [curve], warnings)


def _given_off(up: Effect) -> float:
    return up.dry.value + up.vapour.value * (up.released + up.carried)


def _stack(still: Basins, bottom: float, glass: float) -> tuple[list[float], list[Effect]]:
    """The temperatures from the lowest basin to the glass, with each basin between them in balance."""
    water, activity = water_at(), brine_activity(still.well_salinity)

    def between(warm: float, cool: float) -> Effect:
        return effect(still, water, warm, cool, activity)

    def downwards(top: float) -> list[float]:
        """Each basin is as warm as it must be to give the one above what that loses."""
        temps = [top, glass]
        for _ in range(still.effects - 1):
            cool, needed = temps[0], _given_off(between(temps[0], temps[1]))

            def spare(warm: float, cool: float = cool, needed: float = needed) -> float:
                up = between(warm, cool)
                return up.dry.value + up.vapour.value * up.released - needed

            is_reached = spare(cool) < 0 < spare(bottom + 1)
            temps.insert(0, brentq(spare, cool, bottom + 1) if is_reached else bottom + 1 if needed else cool)
        return temps

    temps = np.linspace(bottom, glass, max(still.effects, 1) + 1).tolist()
    if still.effects > 1 and bottom > glass:
        from scipy.optimize import brentq

        temps = [bottom, *downwards(brentq(lambda top: downwards(top)[0] - bottom, glass, bottom))[1:]]
    return temps, [between(*pair) for pair in pairwise(temps)]
