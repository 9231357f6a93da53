"""Least squares on some keys of a design, within their ranges."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.units import Array
from plantsim.designs.design_file import flatten
from plantsim.designs.loading import find_key, load_design
from plantsim.plants.design import Design

MOST_KEYS = 12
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
            f"The logs have {len(first)} measured value(s) to fit {len(names)} key(s) to.",
            "Give longer logs.",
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
                f"{name} has no effect on what these logs measured, so it cannot be fitted.",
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
