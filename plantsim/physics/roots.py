"""A bracketing root finder for kernels, which cannot call scipy. The caller keeps the loop:

    for _ in range(MOST_TRIES):
        x = guess(bracket)
        bracket = narrowed(bracket, x, f(x))
        if is_closed(bracket, tolerance):
            break

It is false position with the scaling of Anderson and Björck (1973), so it never leaves the bracket.
"""

from typing import NamedTuple

import numpy as np

from plantsim.compiling.marks import hot_equation

MOST_TRIES = 200


class Bracket(NamedTuple):
    """Two points at which a function has opposite signs."""

    old: float
    old_value: float
    new: float
    new_value: float


@hot_equation
def guess(bracket: Bracket) -> float:
    rise = bracket.new_value - bracket.old_value
    return bracket.new - bracket.new_value / rise * (bracket.new - bracket.old) if rise else bracket.new


@hot_equation
def narrowed(bracket: Bracket, x: float, value: float) -> Bracket:
    if (value < 0.0) != (bracket.new_value < 0.0) or bracket.new_value == 0.0:
        return Bracket(bracket.new, bracket.new_value, x, value)
    scale = 1.0 - value / bracket.new_value
    return Bracket(bracket.old, bracket.old_value * (scale if scale > 0.01 else 0.5), x, value)


@hot_equation
def is_closed(bracket: Bracket, tolerance: float) -> bool:
    """Whether the newest value is within `tolerance` of zero, or rounding leaves nothing to narrow."""
    return abs(bracket.new_value) <= tolerance or abs(bracket.new - bracket.old) <= 1e-15 * abs(bracket.new)


@hot_equation
def cube_root(x: float) -> float:
    """Of a number from 1e-60 to 1e60, to 1e-14, and quicker than `**`.

    A third of the bits of a float is a first guess, within 3 %. It is multiplied by the [4/4] Padé
    approximant of the cube root of x / guess³, which takes one division.
    """
    bits = np.float64(x).view(np.uint64) // np.uint64(3) + np.uint64(0x2A9F7893782DA1CE)
    root = float(np.uint64(bits).view(np.float64))
    cube = root * root * root
    xx, xc, cc = x * x, x * cube, cube * cube
    above = xx * (91.0 * xx + 1001.0 * xc) + cc * (1716.0 * xx + 572.0 * xc + 22.0 * cc)
    below = xx * (22.0 * xx + 572.0 * xc) + cc * (1716.0 * xx + 1001.0 * xc + 91.0 * cc)
    return root * above / below
