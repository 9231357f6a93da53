"""The best design within bounds and requirements."""

import itertools
import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.base.units import Array
from plantsim.designs.design_file import flatten
from plantsim.designs.loading import DesignSource, find_key
from plantsim.parts.quantities import Quantity
from plantsim.plants.design import Design
from plantsim.studies.economics import ranking_warnings
from plantsim.studies.operating_point import CONDITIONS
from plantsim.studies.requirement import Requirement
from plantsim.studies.result import Figures, Result
from plantsim.studies.trial import Trial, make_trial
from plantsim.studies.weather_choice import WeatherSource
from plantsim.studies.workers import run_locally

MOST_KEYS = 12
GENERATIONS = 60
EXHAUSTIVE = 1000  # Whole-number keys with no more combinations than this are all tried.
MARGIN = 0.05  # The search reaches this far past each bound and is clipped, so it can land right on one.


@dataclass(frozen=True, repr=False)
class Optimum:
    """The winner: its `design`, its varied keys as `values`, its `result`, and the `history` of every try."""

    design: Design
    values: dict[str, Any]
    result: Result | Figures
    history: pd.DataFrame
    objective: str
    sense: str  # "max" or "min"
    requirements: tuple[Requirement, ...]
    bounds: dict[str, tuple[float, float]]
    seed: int
    quantities: dict[str, Quantity]

    @property
    def summary(self) -> dict[str, Any]:
        """The varied keys and the winner's figures."""
        return {**self.values, **(self.result.summary if isinstance(self.result, Result) else self.result)}

    def __repr__(self) -> str:
        return f"<Optimum: {self.objective} = {self.summary[self.objective]:.6g} at {self.values}>"

    def _repr_html_(self) -> str:
        return str(pd.DataFrame({"best": self.values}).to_html()) + self.result._repr_html_()


class _Search:
    """Scores places in the unit cube, and remembers every design that it tried."""

    def __init__(
        self,
        trial: Trial,
        bounds: dict[str, tuple[float, float]],
        objective: str,
        sign: float,
        requirements: tuple[Requirement, ...],
        workers: int | None,
        progress: Callable[[int], None] | None,
    ) -> None:
        self.trial, self.bounds, self.objective, self.sign = trial, bounds, objective, sign
        self.requirements, self.workers, self.progress = requirements, workers, progress
        self.whole = {
            key: key not in CONDITIONS and find_key(trial.design.kind, key).takes(int) for key in bounds
        }
        self.tried: dict[tuple[float, ...], dict[str, Any]] = {}
        self.places: dict[tuple[float, ...], Array] = {}

    def values_at(self, place: Array) -> tuple[float, ...]:
        values: list[float] = []
        for (key, (low, high)), fraction in zip(
            self.bounds.items(), np.clip(place, 0.0, 1.0).tolist(), strict=True
        ):
            if self.whole[key]:
                values.append(int(min(low + fraction * (high - low + 1), high)))
            else:  # Seven digits keep the winner's file readable, and let near-repeats share a run.
                values.append(min(max(float(f"{low + fraction * (high - low):.7g}"), low), high))
        return tuple(values)

    def rows_at(self, places: Iterable[Array]) -> list[dict[str, Any]]:
        wanted = [(self.values_at(place), np.array(place)) for place in places]
        self.places |= dict(wanted)
        new = list(dict.fromkeys(values for values, _ in wanted if values not in self.tried))
        batches = ({at: (0, dict(zip(self.bounds, values, strict=True)))} for at, values in enumerate(new))
        done = {
            at: row for rows in run_locally(self.trial, batches, self.workers) for at, row in rows.items()
        }
        for at, values in enumerate(new):
            self.tried[values] = done[at]
        if len(new) == len(self.tried):  # the first designs, which span the bounds
            self.trial.check_names(
                [self.objective, *(need.name for need in self.requirements)], done.values()
            )
        if self.progress:
            self.progress(len(self.tried))
        return [self.tried[values] for values, _ in wanted]

    def rank(self, row: Mapping[str, Any]) -> tuple[float, float]:
        """How far a row breaks the requirements, and its cost. Less is better."""
        if row.get(self.objective) is None:
            return 1e30, 1e30
        return min(sum(need.excess(row) for need in self.requirements), 1e30), self.sign * row[self.objective]

    def ranks(self, columns: Array) -> Array:
        places = np.reshape(columns, (len(self.bounds), -1)).T
        return np.array([self.rank(row) for row in self.rows_at(places)]).reshape(-1, 2).T

    def best(self) -> tuple[float, ...]:
        return min(self.tried, key=lambda values: self.rank(self.tried[values]))

    def run(self, seed: int) -> None:
        from scipy.optimize import NonlinearConstraint, differential_evolution, minimize

        count = len(self.bounds)
        levels = [int(high - low + 1) for low, high in self.bounds.values()]
        if all(self.whole.values()) and math.prod(levels) <= EXHAUSTIVE:
            self.rows_at(map(np.array, itertools.product(*((np.arange(n) + 0.5) / n for n in levels))))
            return
        # A coarse grid with the corners first: it finds a small feasible region, and a plateau's edge.
        per_key = max(int(200 ** (1 / count)), 2) if count < 8 else 1
        self.rows_at(map(np.array, itertools.product(np.linspace(0, 1, min(per_key, 33)), repeat=count)))
        differential_evolution(
            lambda columns: self.ranks(columns)[1],
            [(-MARGIN, 1 + MARGIN)] * count,
            constraints=NonlinearConstraint(
                lambda columns: self.ranks(columns)[:1].reshape(1, *np.shape(columns)[1:]), -np.inf, 0.0
            ),
            x0=self.places[self.best()],
            maxiter=GENERATIONS,
            tol=1e-7,
            rng=seed,
            polish=False,
            updating="deferred",
            vectorized=True,
        )

        def cost(place: Array) -> float:
            excess, value = self.ranks(place)[:, 0]
            return 1e30 if excess > 0 else float(value)

        start = self.places[self.best()]
        simplex = np.vstack([start, start + 0.01 * np.diag(np.where(start < 0.5, 1.0, -1.0))])
        options = {"initial_simplex": simplex, "maxfev": 60 * count, "xatol": 1e-6, "fatol": math.inf}
        minimize(cost, start, method="Nelder-Mead", options=options)


def optimize(
    design: DesignSource,
    weather: WeatherSource | None,
    vary: Mapping[str, tuple[float, float]],
    *,
    maximize: str | None = None,
    minimize: str | None = None,
    require: Sequence[str] = (),
    point: bool | Mapping[str, float] = False,
    seed: int = 0,
    workers: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> Optimum:
    """Search for the values of some keys that give the best value of one result.

    design: a built-in name, a TOML file, a result folder or a `Design`.
    weather: as for `sweep`.
    vary: dotted keys, each with its `(low, high)` bounds.
    maximize, minimize: the result's name. Give one of the two.
    require: limits on other results, such as "solar_fraction>=0.9".
    point: as for `sweep`.
    seed: the same seed gives the same answer.
    workers: how many designs run at a time; by default one for each core.
    progress: called with the number of designs tried.

    Returns an `Optimum`, with the best `values`, their `design` and `summary`, and the `history`.

    >>> best = plantsim.optimize("lcpv-new", None, {"tank.volume_l": (200, 900)}, maximize="distillate_l")
    """
    objective = maximize or minimize
    if objective is None or (maximize and minimize):
        raise InputError("Name one result to improve, with either --maximize NAME or --minimize NAME.")
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"--seed {seed} cannot be used.", "Give a whole number, 0 or more.", key="--seed")
    requirements = tuple(map(Requirement.parse, [require] if isinstance(require, str) else require))
    vary = flatten(vary)
    trial = make_trial(design, [weather], vary, point)
    trial.check_names([objective, *(need.name for need in requirements)])
    bounds = _bounds(trial, vary)
    search = _Search(trial, bounds, objective, -1.0 if maximize else 1.0, requirements, workers, progress)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="scipy")
        search.run(seed)
    values, row = dict(zip(bounds, search.best(), strict=True)), search.tried[search.best()]
    if search.rank(row)[0] > 0:
        raise InputError(_why_none(search, values, row))
    history = pd.DataFrame(
        {**dict(zip(bounds, tried, strict=True)), **row, "feasible": search.rank(row)[0] == 0}
        for tried, row in search.tried.items()
    )
    result, sense = trial.solve(values), "max" if maximize else "min"
    if isinstance(result, Result):
        result.summary["warnings"] += ranking_warnings([objective], result.summary)
    return Optimum(
        result.design,
        values,
        result,
        history,
        objective,
        sense,
        requirements,
        bounds,
        seed,
        trial.quantities(bounds),
    )


def _bounds(trial: Trial, vary: Mapping[str, Any]) -> dict[str, tuple[float, float]]:
    if not 1 <= len(vary) <= MOST_KEYS:
        raise InputError(f"optimize varies 1 to {MOST_KEYS} keys.", "Give each as --vary KEY=low:high.")
    bounds = {}
    for name, pair in vary.items():
        numbers = (
            isinstance(pair, list | tuple)
            and len(pair) == 2
            and all(isinstance(x, int | float) for x in pair)
        )
        if not numbers or not -math.inf < pair[0] < pair[1] < math.inf:
            raise InputError(f"{name} needs two finite bounds, the lower first, as --vary {name}=low:high.")
        low, high = float(pair[0]), float(pair[1])
        if name in CONDITIONS:
            legal = CONDITIONS[name][1:]
        else:
            key = find_key(trial.design.kind, name)
            if not (key.takes(float) or key.takes(int)):
                raise InputError(
                    f"{name} is not a number, so it cannot be optimised. Sweep its values instead."
                )
            if key.takes(int) and not (low.is_integer() and high.is_integer()):
                raise InputError(f"{name} is a whole number.", "Give it whole bounds.")
            legal = key.range
        if low < legal[0] or high > legal[1]:
            raise InputError(
                f"{name}={low:g}:{high:g} leaves the key's range.",
                f"Keep within {legal[0]:g} to {legal[1]:g}.",
            )
        bounds[name] = (low, high)
    return bounds


def _why_none(search: _Search, values: dict[str, float], row: Mapping[str, Any]) -> str:
    tried = f"None of the {len(search.tried)} designs tried"
    if all(row["error"] for row in search.tried.values()):
        return f"{tried} could be run. The first: {row['error']}"
    if row.get(search.objective) is None:
        return f"{tried} has a {search.objective}. Widen the bounds, or choose another result."
    missed = ", ".join(
        f"{need} (it gives {row.get(need.name)})" for need in search.requirements if need.excess(row)
    )
    where = ", ".join(f"{key}={value:g}" for key, value in values.items())
    return (
        f"{tried} meets the requirements. The nearest, {where}, misses {missed}. "
        "Relax --require or widen --vary."
    )
