"""Least squares on some keys of a design, within their ranges."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Array
from plantsim.designs.design_file import flatten
from plantsim.designs.loading import find_key, load_design
from plantsim.plants.design import Design

MOST_KEYS = 12
ALIKE = 0.9  # Keys that correlate this much cannot be told apart.
NUDGE = 2e-3  # of a key's scale, for its slope: far above the stepper's noise
DIGITS = 5


class Unknown(NamedTuple):
    """A key that is fitted. The solver moves it in units of its `scale`."""

    key: str
    start: float
    low: float
    high: float
    scale: float


class Fit(NamedTuple):
    values: dict[str, Any]
    rmse: float
    errors: Array  # standard errors, were the residuals independent
    correlation: Array
    converged: bool


def unknowns_of(design: Design, keys: Sequence[str]) -> list[Unknown]:
    if not 1 <= len(keys) <= MOST_KEYS:
        raise InputError(f"Name 1 to {MOST_KEYS} keys to fit, as in --fit datasheet.eta0.")
    values, found = flatten(design.model_dump()), {}
    for name in keys:
        key = find_key(design.kind, str(name).strip().lower())
        key = find_key(design.kind, key.same_as) if key.same_as else key
        if not key.takes(float) or key.takes(str):
            raise InputError(
                f"{key.name} cannot be fitted, since it does not take every number in a range.", key=key.name
            )
        if (start := values[key.name]) is None:
            raise InputError(
                f'{key.name} is "auto".',
                f"Give it a value to start from: --set {key.name}=VALUE.",
                key=key.name,
            )
        low, high = key.range
        found[key.name] = Unknown(key.name, start, low, high, max(abs(start), min(high - low, 10.0) / 20))
    return list(found.values())


def fit_keys(
    design: Design,
    unknowns: Sequence[Unknown],
    fixed: Mapping[str, Any],
    errors: Callable[[Design], Array],
    remedy: str,
) -> Fit:
    """The values that make the squares of `errors` least, with the keys `fixed` changed too.

    `remedy` is for a key that has no effect.
    """
    from scipy.optimize import least_squares

    names = [each.key for each in unknowns]
    start, low, high, scale = np.array([each[1:] for each in unknowns], float).T
    first = errors(load_design(design, fixed))
    if len(first) < 5 * len(names):
        raise InputError(
            f"The data have {len(first)} measured value(s) to fit {len(names)} key(s) to.",
            "Give more days.",
        )

    def residuals(x: Array) -> Array:
        try:
            return errors(
                load_design(design, {**fixed, **dict(zip(names, (x * scale).tolist(), strict=True))})
            )
        except InputError:  # Keys limit one another, and the solver steps back from here.
            return np.full(len(first), math.inf)

    def slopes(x: Array) -> Array:
        here, columns = residuals(x), []
        for nudge in NUDGE * np.eye(len(x)):
            column = (residuals(x + nudge) - here) / NUDGE
            if not np.isfinite(column).all():
                column = (here - residuals(x - nudge)) / NUDGE
            columns.append(np.nan_to_num(column, posinf=0.0, neginf=0.0))
        return np.transpose(columns)

    bounds = low / scale, high / scale
    x = np.clip(start / scale, bounds[0] + 1e-3 * NUDGE, bounds[1] - 1e-3 * NUDGE)
    for name, column in zip(names, slopes(x).T, strict=True):
        if not np.abs(column).max() > 1e-6:
            raise InputError(
                f"{name} has no effect on what was measured, so it cannot be fitted.",
                remedy,
            )
    # The solver sizes its first step by the start's distance from 0, so that is put at 1.
    shift = x - 1
    solved = least_squares(
        lambda y: residuals(y + shift),
        x - shift,
        lambda y: slopes(y + shift),
        (bounds[0] - shift, bounds[1] - shift),
        ftol=1e-6,
        xtol=1e-5,
        max_nfev=60,
    )
    rmse, sizes = float(np.sqrt(np.mean(solved.fun**2))), np.linalg.norm(solved.jac, axis=0) + 1e-12
    alike = (solved.jac / sizes).T @ (solved.jac / sizes)
    inverse = np.linalg.inv(alike + 1e-10 * np.eye(len(names)))
    spread = np.sqrt(np.diag(inverse))
    exact = dict(zip(names, ((solved.x + shift) * scale).tolist(), strict=True))
    values = {name: float(f"{value:.{DIGITS}g}") for name, value in exact.items()}
    if not np.isfinite(residuals(np.array([*values.values()]) / scale)).all():
        values = exact
    correlation = inverse / np.outer(spread, spread)
    return Fit(values | dict(fixed), rmse, rmse * spread / sizes * scale, correlation, solved.status > 0)


def marked(design: Design, values: Mapping[str, Any], data: str) -> Design:
    """With these values, each marked as fitted to those data."""
    earlier = [mark for mark in design.fitted if mark.partition(" = ")[0] not in values]
    marks = [f"{key} = {value!r} to {data[:200]}" for key, value in values.items()]
    return load_design(design, {**values, "fitted": [*earlier, *marks]})


def doubts_of(unknowns: Sequence[Unknown], found: Fit) -> Iterator[str]:
    for (row, one), (column, other) in itertools.combinations(enumerate(unknowns), 2):
        if abs(alike := found.correlation[row, column]) > ALIKE:
            yield (
                f"{one.key} and {other.key} cannot be told apart in these data (correlation {alike:.2f}). "
                "Trust them only together. Fit one of them, or add data of other conditions."
            )
    for each, error in zip(unknowns, found.errors, strict=True):
        value = found.values[each.key]
        if min(value - each.low, each.high - value) < 1e-3 * each.scale:
            yield (
                f"{each.key} ended on a bound of its range, at {value:g}. It may stand in for something that "
                "the design lacks; check the units and the other keys."
            )
        elif error > max(abs(value), each.scale) / 2:
            yield f"These data say little about {each.key}: its standard error is {error:.2g}. Leave it out."
    if not found.converged:
        yield "The fit did not settle. Fit fewer keys, or start nearer with --set."
