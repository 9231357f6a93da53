"""What draws say: each result's range, which inputs drive it, and whether a difference is clear."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Array
from plantsim.money.appraisal import ECONOMICS
from plantsim.plants.idle import idle_keys
from plantsim.studies.draws import EXCESS, Drawable, Drawing, Drawn, drawn
from plantsim.studies.requirement import Requirement
from plantsim.studies.result import Result

CLEAR = 0.9  # of the draws, in which a difference has one sign
LEAST_SHARE = 0.01
_ALSO = ("ac_electricity_kwh", "water_made_l", "lifetime_cost", "capital_cost")  # beside the main results
_NOISE = 1e-9  # relative


class Lead(NamedTuple):
    """Of one design over another. Ties count as half in `chance`."""

    chance: float
    above: float  # shares of the draws
    below: float
    drivers: list[tuple[str, float]]

    @property
    def is_clear(self) -> bool:
        return max(self.above, self.below) >= CLEAR


def add_ranges(results: Sequence[Result], drawing: Drawing, required: Sequence[Requirement] = ()) -> None:
    """Put `ranges` and `drivers` into each summary, and the draws themselves into `drawn`."""
    subjects = [
        Drawable(each.design, each.weather, _names(each), tuple(required), each.start) for each in results
    ]
    for result, found in zip(results, drawn(subjects, drawing), strict=True):
        if 2 * len(found.errors) > drawing.count:
            raise InputError(
                f"Most draws cannot be run. {found.errors[0]}", "Narrow the ranges under [uncertainty]."
            )
        figures = {name: values for name, values in found.figures.items() if name != EXCESS}
        result.drawn, warnings = found, result.summary.pop("warnings")
        for key, since in idle_keys(
            result.design, [key for key, *_ in result.design.uncertainty.keys]
        ).items():
            warnings.append(f"The range of {key} has no effect, since {since}.")
        if found.errors:
            warnings.append(
                f"{len(found.errors)} draws could not be run, and are left out. {found.errors[0]}"
            )
        result.summary |= {
            "ranges": {name: percentiles(values) for name, values in figures.items()},
            "drivers": {
                name: [list(each) for each in drivers([found], name, values)]
                for name, values in figures.items()
            },
            "warnings": warnings,
        }


def _names(result: Result) -> tuple[str, ...]:
    idle, known = result.design.idle_results, result.quantities
    return tuple(
        name
        for name in result.summary
        if name in known and (known[name].main or name in _ALSO) and name not in idle
    )


def percentiles(values: Array) -> list[float | None]:
    """The 10th, 50th and 90th. One that does not exist is None."""
    kept = np.minimum(values[~np.isnan(values)], 1e300)
    return [
        each if each < 1e200 else None for each in np.percentile(kept, [10, 50, 90], method="hazen").tolist()
    ]


def drivers(draws: Sequence[Drawn], name: str, result: Array) -> list[tuple[str, float]]:
    """Each input's share of the result's variance, by standardised regression, largest first.

    Together they come to what a straight line explains. With few draws, each input is fitted alone.
    A price can only seem to drive a result that is no money, so it is left out there.
    """
    inputs: dict[str, tuple[str, Array]] = {}
    for each in draws:
        for one, values in zip(each.inputs, each.values, strict=True):
            if name in ECONOMICS or not one.doubt.key.startswith(("costs.", "tariff.")):
                inputs.setdefault(one.stream or one.doubt.key, (one.doubt.key, values))
    kept = np.isfinite(result)
    y = result[kept]
    varied = [(key, values[kept]) for key, values in inputs.values() if len(y) and np.ptp(values[kept]) > 0]
    if not varied or np.ptp(y) <= _NOISE * np.abs(y).max():
        return []
    x = np.column_stack([(values - values.mean()) / values.std() for _, values in varied])
    y = (y - y.mean()) / y.std()
    if len(y) >= len(varied) + 5:
        slopes = np.linalg.lstsq(x, y)[0]
        explained = 1 - float(np.var(y - x @ slopes))
    else:
        slopes = x.T @ y / len(y)
        explained = min(float(slopes @ slopes), 1.0)
    shares: dict[str, float] = {}
    for (key, _), slope in zip(varied, slopes, strict=True):
        shares[key] = shares.get(key, 0.0) + float(explained * slope**2 / (slopes @ slopes or 1.0))
    return sorted(
        ((key, share) for key, share in shares.items() if share >= LEAST_SHARE), key=lambda each: -each[1]
    )


def lead(own: Drawn, other: Drawn, name: str) -> Lead | None:
    if name not in own.figures or name not in other.figures:
        return None
    ours, theirs = (np.minimum(each.figures[name], 1e300) for each in (own, other))
    difference = ours - theirs
    difference[np.abs(difference) <= _NOISE * np.abs(ours)] = 0.0
    count = max(int((~np.isnan(difference)).sum()), 1)
    above, below = (int(each.sum()) / count for each in (difference > 0, difference < 0))
    difference[np.abs(difference) > 1e200] = math.inf
    return Lead(above + (1 - above - below) / 2, above, below, drivers([own, other], name, difference))
