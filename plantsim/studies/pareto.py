"""The Pareto front of two results."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from plantsim.base.errors import InputError
from plantsim.base.units import Array

_PRODUCT = re.compile(
    r"(p[59]0_)?(net_)?(electricity|hot_water|heat_collected|heat|distillate|pv|teg)_(kwh|w|l)"
    r"|.*_efficiency|.*_value|solar_fraction|gain_output_ratio|co2_avoided.*|p_mp"
)


def natural_sense(name: str) -> str:
    """More is better ("max") only of products and their worth."""
    return "max" if _PRODUCT.fullmatch(name) else "min"


def parse_goals(goals: Sequence[str]) -> dict[str, str]:
    """Each result's sense, "max" or "min"."""
    parsed = {}
    for goal in goals.split(",") if isinstance(goals, str) else goals:
        sense, _, name = goal.strip().rpartition(":")
        parsed[name] = sense or natural_sense(name)
    if len(parsed) != 2 or not set(parsed.values()) <= {"max", "min"}:
        raise InputError(
            "--pareto takes two results, such as net_electricity_kwh,distillate_l or "
            "max:distillate_l,min:pump_kwh.",
            key="--pareto",
        )
    return parsed


def on_front(first: Array, second: Array) -> NDArray[np.bool_]:
    """Which points no other beats, when both are maximised. A point with a NaN is not on the front."""
    front = np.zeros(len(first), bool)
    best = (np.nan, -np.inf)
    for index in np.lexsort((-second, -first)):
        here = (first[index], second[index])
        if not np.isnan(here).any() and (here[1] > best[1] or here == best):
            front[index], best = True, here
    return front
