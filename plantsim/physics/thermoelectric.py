"""A thermoelectric module with constant properties, on a resistor."""

import math
from typing import NamedTuple

from plantsim.compiling.marks import hot_equation


class Couples(NamedTuple):
    pairs: float
    seebeck: float  # V/K, of a pair
    least_product: float  # (RΛ)min of a pair, in Ω W/K
    load: float  # Ω


class Conversion(NamedTuple):
    current: float  # A
    power: float  # W
    heat_in: float  # W, at the hot side
    heat_out: float  # W, at the cold side


def least_product(
    conductivity_a: float, resistivity_a: float, conductivity_b: float, resistivity_b: float
) -> float:
    """Resistance times conductance of a pair with the best ratio of leg areas: (√(λ_A ρ_A) + √(λ_B ρ_B))²."""
    return (math.sqrt(conductivity_a * resistivity_a) + math.sqrt(conductivity_b * resistivity_b)) ** 2


@hot_equation
def figure_of_merit(couples: Couples) -> float:
    """Z = α² / (RΛ)min, in 1/K."""
    return couples.seebeck * couples.seebeck / couples.least_product


@hot_equation
def best_resistance(couples: Couples, hot: float, cold: float) -> float:
    """The resistance of a pair that gives the highest efficiency: R_L / (n m), m = √(1 + Z T_mean)."""
    return couples.load / (couples.pairs * math.sqrt(1.0 + figure_of_merit(couples) * 0.5 * (hot + cold)))


@hot_equation
def convert(couples: Couples, resistance: float, cold: float, drop: float) -> Conversion:
    """Peltier's heat at each side, conduction between them, and half of Joule's heat to each.

    The hot side is `drop` above `cold`.
    """
    pairs, hot = couples.pairs, cold + drop
    current = pairs * couples.seebeck * drop / (couples.load + pairs * resistance)
    peltier, conducted = pairs * couples.seebeck * current, pairs * couples.least_product / resistance * drop
    half_joule = 0.5 * current * current * pairs * resistance
    return Conversion(
        current,
        current * current * couples.load,
        peltier * hot + conducted - half_joule,
        peltier * cold + conducted + half_joule,
    )
