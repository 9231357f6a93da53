"""Either sort of flat collector, as a run, an operating point and a replay all use it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from plantsim.base.units import KWH, ZERO_C, Array
from plantsim.collectors.flat.control import PumpRules, Surroundings
from plantsim.collectors.flat.glazed_flows import wire_glazed
from plantsim.collectors.flat.keys import FlatDesign
from plantsim.collectors.flat.rated_collector import rated_power
from plantsim.collectors.flat.rated_flows import wire_rated
from plantsim.collectors.flat.rated_nodes import wire_nodes
from plantsim.engine.wiring import Wiring
from plantsim.heat.stage import Stream
from plantsim.light.plane import Plane, surroundings_temp


def is_glazed(design: FlatDesign) -> bool:
    return bool(design.array.collector == "glazed")


def area_of(design: FlatDesign) -> float:
    return float(design.array.panels * (design.panel if is_glazed(design) else design.datasheet).area_m2)


def surroundings(
    design: FlatDesign, plane: Plane, wind: Array, weather: Callable[[str], Any]
) -> Surroundings:
    """`weather` gives a column by its name, or None."""
    area, panel, sheet = area_of(design), design.panel, design.datasheet
    if is_glazed(design):
        light = plane.weighted(lambda cosine: panel.glass(cosine).transmittance)
        gain, in_glass = (
            panel.cell_absorptance * light,
            plane.weighted(lambda cosine: panel.glass(cosine).absorptance),
        )
    else:
        light = plane.weighted(sheet.beam_modifier, sheet.kd)
        gain, in_glass = sheet.gain(light, plane.total, wind), np.zeros(len(light))
    air, radiant = weather("temp_air") + ZERO_C, surroundings_temp(weather, plane.tilt)
    return Surroundings(light, area * gain, area * in_glass, air, radiant, wind)


def wire_panels(
    plant: Wiring, design: FlatDesign, loop: Stream, rules: PumpRules, around: Surroundings
) -> None:
    rated = wire_nodes if (design.datasheet.nodes or 1) > 1 else wire_rated
    (wire_glazed if is_glazed(design) else rated)(plant, design, loop, rules, around)


def beside_the_heat(
    design: FlatDesign, around: Surroundings, cell_temp_c: Array, seconds: Array | float
) -> dict[str, Array]:
    """What to add to the engine's columns. A datasheet's heat was measured with its electricity taken out."""
    kwh = seconds / KWH
    columns = {"cell_light_kwh": kwh * area_of(design) * around.light}
    if is_glazed(design):
        return columns
    electricity = (
        kwh * design.array.panels * rated_power(design.datasheet, around.light, cell_temp_c + ZERO_C)
    )
    return columns | {"electricity_kwh": electricity, "absorbed_kwh": electricity}
