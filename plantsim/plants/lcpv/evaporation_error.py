"""What a step's straight line misses of the evaporation, which curves upwards with temperature.

The miss has nearly always the same sign, so over a year it would add up. Each step therefore makes good the
one before, and the miss also limits the length of a step.
"""

from typing import Any, NamedTuple

from plantsim.base.jit import hot_equation
from plantsim.base.units import Array
from plantsim.physics.evaporation import Slope, at_shift

VAPOUR_SCALE = 5.0  # K of error that a miss as large as the evaporation itself counts for
FAINT_VAPOUR = 5e-6  # kg/m²s, below which evaporation needs no relative accuracy


class Arrears(NamedTuple):
    """Evaporation still to be made good."""

    mass: Array  # kg, by body
    seconds: Array  # one value: the last step's length, which is the least time to spread it over


@hot_equation
def _miss(state: Any, trial: Any, i: int) -> float:
    """kg/s at the end of the step."""
    old, new = state[i], trial[i]
    line = Slope(old.vapour, old.vapour_warm, old.vapour_cool)
    return new.vapour - max(at_shift(line, new.temp - old.temp, trial[i + 1].temp - state[i + 1].temp), 0.0)


@hot_equation
def vapour_error(state: Any, trial: Any, area: float) -> float:
    """The miss as an error in K. In a cool still it would not show in the temperatures."""
    miss, scale = 0.0, FAINT_VAPOUR * area
    for i in range(1, len(state) - 1):
        miss += abs(_miss(state, trial, i))
        scale += max(state[i].vapour, trial[i].vapour)
    return VAPOUR_SCALE * miss / scale


@hot_equation
def extra_vapour(arrears: Arrears, i: int, seconds: float) -> float:
    """kg/s that basin `i` makes good in a step of this length."""
    return arrears.mass[i] / max(seconds, arrears.seconds[0])


@hot_equation
def add_extra_heat(arrears: Arrears, bodies: Any, preheat: float, seconds: float, sign: float) -> None:
    """Add the heat of that vapour to the bodies' net flows, or with a sign of −1 take it out again."""
    for i in range(1, len(bodies) - 1):
        basin, vapour = bodies[i], sign * extra_vapour(arrears, i, seconds)
        basin.net -= vapour * (basin.released + basin.carried - preheat)
        bodies[i + 1].net += vapour * basin.released


@hot_equation
def carry_over(arrears: Arrears, state: Any, trial: Any, seconds: float) -> None:
    """The miss grows as the square of the time, so its mean over a step is a third of that at the end."""
    for i in range(1, len(state) - 1):
        arrears.mass[i] += seconds * (_miss(state, trial, i) / 3.0 - extra_vapour(arrears, i, seconds))
    arrears.seconds[0] = seconds
