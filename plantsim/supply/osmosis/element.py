"""One spiral-wound element, by solution and diffusion.

    J = A f [P_mean − (π(c_wall) − π(c_p))]        y = J area / Q_feed
    c_wall = c_feed (−ln(1 − y) / y) exp(0.7 y)     c_p = B f c_wall / (J + B f)

The units are the trade's, as its constants are: bar above the air's pressure, L/h, L/m²h and g/L.
"""

import functools
import math
from typing import NamedTuple

from plantsim.base.units import ZERO_C
from plantsim.physics.seawater import sea_osmotic_pressure, seawater

RATED_TEMP = ZERO_C + 25.0
_GAS_CONSTANT = 0.083144626  # L bar / mol K
_SALT_G_MOL = 58.443
_SATURATED_G_L = 317.0
MOST_DROP = 1.0  # bar, that FilmTec allows in one element
_DROP_POWER = 1.43
_MEASURED_AREA = 2.8  # m², of the element whose pressure drop was measured


class ElementSheet(NamedTuple):
    """A datasheet's test point, at 25 °C, and its limit."""

    area_m2: float
    permeate_m3_day: float
    rejection: float
    salt_g_l: float
    pressure_bar: float
    recovery: float
    max_pressure_bar: float


class Element(NamedTuple):
    sheet: ElementSheet
    water: float  # A, in L/m²h bar
    salt: float  # B, in L/m²h
    in_sea_salt: bool = False  # Datasheets are for NaCl.


class WaterStream(NamedTuple):
    flow: float
    salt: float
    pressure: float = 0.0


def grams_per_litre(salt_g_kg: float, temp: float) -> float:
    return salt_g_kg * seawater(temp, salt_g_kg).density / 1000


def osmotic_pressure(salt: float, temp: float, is_sea_salt: bool = False) -> float:
    """Of NaCl: 2 φ m R T, with φ = 0.918 + 0.0889 w + 4.92 w² for the mass fraction w."""
    salt = min(salt, _SATURATED_G_L)
    share = salt / seawater(temp, salt / (1 + 0.00075 * salt)).density
    if is_sea_salt:
        return sea_osmotic_pressure(temp, 1000 * share) / 1e5
    molality = 1000 * share / (1 - share) / _SALT_G_MOL
    return 2 * (0.918 + 0.0889 * share + 4.92 * share**2) * molality * _GAS_CONSTANT * temp


def temperature_factor(temp: float) -> float:
    """FilmTec's rule, for both permeabilities."""
    return math.exp((2640.0 if temp >= RATED_TEMP else 3020.0) * (1 / RATED_TEMP - 1 / temp))


def wall_salt(feed_salt: float, recovery: float) -> float:
    """The mean along the element, raised by FilmTec's rule for polarisation."""
    along = -math.log1p(-recovery) / recovery if recovery else 1.0
    return feed_salt * along * math.exp(0.7 * recovery)


def pressure_drop(area: float, mean_flow: float) -> float:
    """Measured on the SW30-2540. A larger element has a wider channel, in proportion to its area."""
    return float(0.030 * (mean_flow / 60 * _MEASURED_AREA / area) ** _DROP_POWER)


def most_feed(area: float) -> float:
    """The flow that loses `MOST_DROP` in an element."""
    return float((MOST_DROP / pressure_drop(area, 1.0)) ** (1 / _DROP_POWER))


def _driving(
    element: Element, feed: WaterStream, recovery: float, permeate_salt: float, temp: float
) -> float:
    mean = feed.pressure - pressure_drop(element.sheet.area_m2, feed.flow * (1 - recovery / 2)) / 2
    wall, permeate = (
        osmotic_pressure(salt, temp, element.in_sea_salt)
        for salt in (wall_salt(feed.salt, recovery), permeate_salt)
    )
    return mean - wall + permeate


def separate(element: Element, feed: WaterStream, temp: float) -> tuple[WaterStream, WaterStream]:
    """The permeate and the brine.

    At or below the feed's osmotic pressure there is no permeate. The equations would give a salty trickle.
    """
    from scipy.optimize import brentq

    area, warmth = element.sheet.area_m2, temperature_factor(temp)

    def permeate_salt(recovery: float) -> float:
        leak = element.salt * warmth
        return min(leak * wall_salt(feed.salt, recovery) / (recovery * feed.flow / area + leak), feed.salt)

    def excess(recovery: float) -> float:
        driving = _driving(element, feed, recovery, permeate_salt(recovery), temp)
        return element.water * warmth * driving - recovery * feed.flow / area

    recovery, most = 0.0, 0.99
    if _driving(element, feed, 0.0, 0.0, temp) > 0:
        recovery = most if excess(most) >= 0 else brentq(excess, 0.0, most, xtol=1e-13)
    permeate = WaterStream(recovery * feed.flow, permeate_salt(recovery) if recovery else 0.0)
    left = max(feed.pressure - pressure_drop(area, feed.flow * (1 - recovery / 2)), 0.0)
    brine_salt = (feed.salt - recovery * permeate.salt) / (1 - recovery)
    return permeate, WaterStream(feed.flow - permeate.flow, brine_salt, left)


@functools.lru_cache(maxsize=64)
def from_sheet(sheet: ElementSheet) -> Element:
    """The permeabilities that repeat the test point. `water` is not above 0 where none can."""
    flow, salt = sheet.permeate_m3_day * 1000 / 24, (1 - sheet.rejection) * sheet.salt_g_l
    feed, flux = WaterStream(flow / sheet.recovery, sheet.salt_g_l, sheet.pressure_bar), flow / sheet.area_m2
    driving = _driving(Element(sheet, 0.0, 0.0), feed, sheet.recovery, salt, RATED_TEMP)
    leak = flux * salt / (wall_salt(sheet.salt_g_l, sheet.recovery) - salt)
    return Element(sheet, flux / driving if driving > 0 else 0.0, leak)
