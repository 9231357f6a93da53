"""A unit: a pump, elements in series, and a device that takes energy back from the brine."""

import functools
from typing import NamedTuple

import numpy as np

from plantsim.base.units import GRAVITY, L_H, ZERO_C
from plantsim.parts.quantities import figure
from plantsim.parts.trace import Curve, Steady
from plantsim.physics.seawater import seawater
from plantsim.site.feed import Feed
from plantsim.supply.osmosis.element import (
    MOST_DROP,
    Element,
    WaterStream,
    grams_per_litre,
    most_feed,
    osmotic_pressure,
    pressure_drop,
    separate,
)
from plantsim.supply.osmosis.keys import OsmosisDesign, OsmosisKeys

BAR = 1e5  # Pa
# These three are assumed: L/m²h by g/L of feed, the most that "auto" concentrates, and an element's limit.
USUAL_FLUX = ((5.0, 30.0), (25.0, 15.0))
MOST_BRINE_G_L, MOST_UNIT_RECOVERY = 60.0, 0.75
MOST_RECOVERY = 0.2
CHECKED_G_L, CHECKED_C = (30.0, 40.0), (20.0, 30.0)  # around the measured 35 g/L and 25 to 28 °C

POINT = {
    "permeate_l_h": figure("Permeate", "L/h", main=True),
    "permeate_salt_mg_l": figure("Salt in the permeate", "mg/L", main=True),
    "electricity_w": figure("Electricity", "W", main=True),
    "electricity_kwh_m3": figure("Electricity per m³ of water", "kWh/m³", main=True),
    "recovery_fraction": figure("Recovery", "", main=True),
    "feed_l_h": figure("Feed", "L/h"),
    "pressure_bar": figure("Feed pressure", "bar"),
    "osmotic_bar": figure("Osmotic pressure of the feed", "bar"),
    "flux_l_m2h": figure("Mean flux", "L/m²h"),
    "brine_l_h": figure("Brine", "L/h"),
    "brine_salt_g_l": figure("Salt in the brine", "g/L"),
    "brine_bar": figure("Brine pressure", "bar"),
}


class Unit(NamedTuple):
    feed: WaterStream
    permeate: WaterStream
    brine: WaterStream
    power: float  # W
    warnings: tuple[str, ...]


def through(
    element: Element, count: int, feed: WaterStream, temp: float
) -> tuple[WaterStream, WaterStream, float]:
    """The mixed permeate, the last brine, and the highest recovery of an element."""
    flow = salt = highest = 0.0
    for _ in range(count):
        permeate, brine = separate(element, feed, temp)
        flow, salt = flow + permeate.flow, salt + permeate.flow * permeate.salt
        highest, feed = max(highest, permeate.flow / feed.flow), brine
    return WaterStream(flow, salt / flow if flow else 0.0), feed, highest


def _inlet(keys: OsmosisKeys, salt: float, temp: float) -> WaterStream:
    from scipy.optimize import brentq

    sheet = keys.sheet
    wanted = float(np.interp(salt, *USUAL_FLUX)) * sheet.area_m2 * keys.elements
    bearable = min(max(1 - salt / MOST_BRINE_G_L, sheet.recovery), MOST_UNIT_RECOVERY)
    # A feed that is too salty to be concentrated gets less flux, since more flow would only waste power.
    by_elements = 1 - (1 - sheet.recovery) ** keys.elements
    share = by_elements if bearable == sheet.recovery else min(by_elements, bearable)
    flow = keys.feed_l_h or min(wanted / share, most_feed(sheet.area_m2))
    if keys.pressure_bar is not None:
        return WaterStream(flow, salt, keys.pressure_bar)

    def excess(pressure: float) -> float:
        made = through(keys.chosen, keys.elements, WaterStream(flow, salt, pressure), temp)[0].flow
        return made - min(wanted, bearable * flow)

    most = sheet.max_pressure_bar
    return WaterStream(flow, salt, most if excess(most) <= 0 else brentq(excess, 0.0, most, xtol=1e-6))


def unit_of(design: OsmosisDesign) -> Unit:
    return _unit(design.ro.model_copy(update={"units": 1}), design.feed)


@functools.lru_cache(maxsize=256)
def _unit(keys: OsmosisKeys, source: Feed) -> Unit:
    temp = source.temp_c + ZERO_C
    feed = _inlet(keys, grams_per_litre(source.salt_g_kg, temp), temp)
    permeate, brine, highest = through(keys.chosen, keys.elements, feed, temp)
    lift = seawater(temp, source.salt_g_kg).density * GRAVITY * source.lift_m
    work = feed.flow * (feed.pressure * BAR + lift) - keys.energy_recovery * brine.flow * brine.pressure * BAR
    warnings = _warnings(keys, source, feed, permeate, highest)
    return Unit(feed, permeate, brine, work * L_H / keys.pump_efficiency, tuple(warnings))


def _warnings(
    keys: OsmosisKeys, source: Feed, feed: WaterStream, permeate: WaterStream, highest: float
) -> list[str]:
    found, can_rise = [], feed.pressure < keys.sheet.max_pressure_bar
    if not permeate.flow:
        osmotic = osmotic_pressure(feed.salt, source.temp_c + ZERO_C, keys.salt == "sea")
        return [
            f"Reverse osmosis makes no water: its {feed.pressure:.3g} bar, less the loss along the element, "
            f"is not above the feed's osmotic pressure of {osmotic:.3g} bar. "
            f"{'Raise ro.pressure_bar, or lower' if can_rise else 'Lower'} "
            "feed.salt_g_kg or ro.feed_l_h."
        ]
    if 1000 * permeate.salt > keys.max_salt_mg_l:
        found.append(
            f"The permeate holds {1000 * permeate.salt:,.0f} mg/L of salt, which is above the "
            f"{keys.max_salt_mg_l:g} of drinking water. Choose a tighter ro.element"
            f"{', or raise ro.pressure_bar' * can_rise}."
        )
    if (drop := pressure_drop(keys.sheet.area_m2, feed.flow * (1 - highest / 2))) > MOST_DROP:
        found.append(
            f"The first element loses {drop:.2g} bar, and FilmTec allows {MOST_DROP:.1f}. Lower ro.feed_l_h "
            f"to {most_feed(keys.sheet.area_m2):,.0f} or less."
        )
    if feed.pressure > keys.sheet.max_pressure_bar:
        found.append(
            f"The feed's {feed.pressure:g} bar is above the element's limit of "
            f"{keys.sheet.max_pressure_bar:g} bar. Lower ro.pressure_bar."
        )
    if highest > max(MOST_RECOVERY, keys.sheet.recovery * 1.01):
        found.append(
            f"One element has a recovery of {100 * highest:.0f} %, and above {100 * MOST_RECOVERY:.0f} % "
            "it would foul. Raise ro.feed_l_h, or lower ro.pressure_bar."
        )
    is_near = CHECKED_G_L[0] <= feed.salt <= CHECKED_G_L[1] and CHECKED_C[0] <= source.temp_c <= CHECKED_C[1]
    if keys.element != "SW30-2540" or not is_near:
        found.append(
            "Reverse osmosis is checked only for the SW30-2540, at 35 g/L and 25 to 28 °C. This unit has "
            f"{keys.element} elements, at {feed.salt:.3g} g/L and {source.temp_c:.3g} °C."
        )
    return found


def point(design: OsmosisDesign) -> Steady:
    """All the units, or one where the design has none."""
    keys, temp, count = design.ro, design.feed.temp_c + ZERO_C, max(design.ro.units, 1)
    feed, permeate, brine, power, warnings = unit_of(design)
    values = {
        "permeate_l_h": count * permeate.flow,
        "permeate_salt_mg_l": 1000 * permeate.salt,
        "electricity_w": count * power,
        "electricity_kwh_m3": power / permeate.flow if permeate.flow else None,
        "recovery_fraction": permeate.flow / feed.flow,
        "feed_l_h": count * feed.flow,
        "pressure_bar": feed.pressure,
        "osmotic_bar": osmotic_pressure(feed.salt, temp, keys.salt == "sea"),
        "flux_l_m2h": permeate.flow / (keys.sheet.area_m2 * keys.elements),
        "brine_l_h": count * brine.flow,
        "brine_salt_g_l": brine.salt,
        "brine_bar": brine.pressure,
    }
    pressures = np.linspace(0, max(keys.sheet.max_pressure_bar, feed.pressure), 25)
    flows = [
        through(keys.chosen, keys.elements, feed._replace(pressure=at), temp)[0].flow for at in pressures
    ]
    labels = ("Permeate against pressure, at this feed", "Feed pressure (bar)", "Permeate (L/h)")
    curve = Curve(
        *labels, pressures, {"Permeate": count * np.array(flows)}, (feed.pressure, count * permeate.flow)
    )
    return Steady(values, [curve], list(warnings))
