"""A site's needs, as parts see them when they say between which bounds they are sized."""

import math
from typing import NamedTuple

# The lowest and highest value of each key. A choice goes by its place.
Bounds = dict[str, tuple[float, float]]

# The upper bounds meet the needs on a dull day. These yields a day only set how far a search looks.
DULL_KWH_KWP = 0.7
DULL_HEAT_KWH_M2 = 0.7


class Needs(NamedTuple):
    """A day's, in kWh and litres. The `most_` two hold what the desalter and the heater may take."""

    most_electricity: float
    most_heat: float
    water: float  # 0 for a design with no desalter
    is_offered: bool = False  # whether a search may add the parts that the design lacks

    def most_units(self, area_m2: float, rated_kw: float, heats: bool) -> int:
        """How many panels or rows, each of this size, a search goes up to."""
        for_heat = self.most_heat / (DULL_HEAT_KWH_M2 * area_m2) if heats else 0.0
        for_electricity = self.most_electricity / (DULL_KWH_KWP * rated_kw) if rated_kw else 0.0
        return max(math.ceil(max(for_heat, for_electricity)), 2)
