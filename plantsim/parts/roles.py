"""What a part can be to the site: a desalter, a store or a backup source.

Supply, money, studies and reports read these declarations, and know no part by name.
"""

import math
from typing import Literal, NamedTuple

from plantsim.parts.quantities import Quantity, ratio
from plantsim.parts.sketch import Box
from plantsim.site.feed import Feed

Product = Literal["electricity", "water", "heat"]


class Desalter(NamedTuple):
    """The result names of what it makes and takes. Thermal desalters may share "distillate_l".

    The two figures per litre are rough, and only set how far `size` searches.
    """

    makes: str  # litres
    electricity: str = ""  # A heat part adds this to `pump_kwh` too.
    heat: str = ""  # from the loop or the tank
    sun: str = ""  # that it takes in directly
    salt: str = ""  # kg left in its water
    kwh_per_l: float = 0.0
    heat_kwh_per_l: float = 0.0


class Throughput(NamedTuple):
    """Of an electric desalter while it runs. The supply stage runs it for a share of each row."""

    litres_h: float
    kwh_per_l: float


class Store(NamedTuple):
    """Amounts are in kWh or litres. `name` is its name in a state and in sentences.

    A plant has one store of heat here at most, which is that of its electric heater.
    """

    name: str
    product: Product
    size: float
    start_fill: float | None  # None is what a year ends with.
    level: str  # result names
    charge: str = ""  # For water, the net gain of each row.
    discharge: str = ""
    most_kw: float = math.inf
    round_trip: float = 1.0
    loss: str = ""  # the result name, for heat
    reserve: float = 0.0  # Below this, electric desalters may use the stores, the backups and the grid.


class Backup(NamedTuple):
    """A source that can be steered.

    Where there is no grid, it runs in the rows that the stores cannot carry.
    """

    name: str
    makes: str  # the result name of its AC
    kw: float
    least_kw: float = 0.0  # while it runs
    charges: bool = False  # whether it then gives the whole deficit, and all that the stores can take
    hours: str = ""  # the result names of its running time and its fuel
    fuel: str = ""


# In a ratio, these stand for the names that the desalters of a kind of plant declare.
DESALTERS_HEAT, DESALTERS_SUN = "the desalters' heat", "the desalters' sunlight"
DRINKING_WATER = Box("Drinking water", "", 3, 1)
DESALTED = {
    "distillate_l": Quantity("Distillate", "L", main=True),
    "gain_output_ratio": ratio(
        "Gain output ratio", ("evaporation_kwh",), (DESALTERS_HEAT, DESALTERS_SUN), main=True
    ),
    "evaporation_kwh": Quantity("Latent heat of the distillate", "kWh"),
    "feed_l": Quantity("Feed", "L"),
    "brine_l": Quantity("Brine", "L"),
    "salt_in_kg": Quantity("Mass of salt in the feed", "kg"),
    "salt_out_kg": Quantity("Mass of salt in the brine", "kg"),
}


def feed_box(feed: Feed) -> Box:
    return Box("Feed", f"{feed.salt_g_kg:.3g} g/kg of salt", 3, 2)
