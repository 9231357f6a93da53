"""Runs designs many times, with their doubtful inputs drawn anew. All the designs share each draw."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.turns import taking_turns
from plantsim.base.units import Array
from plantsim.designs.loading import load_design
from plantsim.plants.design import Design
from plantsim.plants.runner import Runner, early_tables, uses_the_engine
from plantsim.site.clock import climate_of
from plantsim.studies.inputs import NEED, SUN, Input, inputs_for, need_amounts
from plantsim.studies.quick import Quick, QuickRun
from plantsim.studies.requirement import Requirement
from plantsim.studies.state import State
from plantsim.studies.workers import Case, run_locally, run_on_cluster, worker_count
from plantsim.weather import Weather

FEWEST, MOST = 10, 10_000
BATCH = 5
EXCESS = "excess"  # Among a draw's figures: by how much it misses its requirements.
# With these steps in place of the default ones, a year's water moves by under 0.3 % in the built-in designs,
# and by up to 2 % where the desalter gets little heat.
_DEFAULT_STEPS, _COARSE_STEPS = (2, 0.3), (1, 1.0)


@dataclass(frozen=True)
class Drawing:
    """How many draws, and where they run. Another `series` of the same seed gives other draws."""

    count: int = 0
    seed: int = 0
    workers: int | None = None
    client: Any = None
    progress: Callable[[int, int], None] | None = None
    series: int = 0

    def __post_init__(self) -> None:
        count, seed = self.count, self.seed
        if not isinstance(count, int) or not (count == 0 or FEWEST <= count <= MOST):
            raise InputError(
                f"--draws {count} cannot be used.", f"Give 0, or {FEWEST} to {MOST}.", key="--draws"
            )
        if not isinstance(seed, int) or seed < 0:
            raise InputError(
                f"--seed {seed} cannot be used.", "Give a whole number, 0 or more.", key="--seed"
            )
        if self.workers is not None:
            worker_count(self.workers)


@dataclass(frozen=True)
class Drawable:
    """A design on its weather, and what is wanted of each draw."""

    design: Design
    weather: Weather
    names: tuple[str, ...] = ()
    required: tuple[Requirement, ...] = ()
    state: State | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @functools.cached_property
    def inputs(self) -> list[Input]:
        return inputs_for(self.design, len(self.weather.data) * self.weather.step_seconds / 3600)

    @functools.cached_property
    def quick(self) -> Quick:
        return Quick(self.design, self.names, self.required)

    @functools.cached_property
    def _prepared(self) -> Weather:
        """What does not depend on the sun's strength is found once."""
        weather = self.weather.brighter(1.0)
        weather._climate = climate_of(self.weather)
        weather._sun = self.weather._sun
        return weather

    @functools.cached_property
    def _shared(self) -> Runner | None:
        """Where no input bears on light or heat, those run once."""
        early = {SUN, NEED, *early_tables(type(self.design))}
        is_early = any(each.doubt.key.partition(".")[0] in early for each in self.inputs)
        return None if is_early else self.runner_for({}, 1)

    @functools.cached_property
    def is_stepped(self) -> bool:
        """Whether every draw runs the engine."""
        return self._shared is None and uses_the_engine(self.design)

    def runner_for(self, values: Mapping[str, float], keep: int = 0) -> Runner:
        stores = self.state.stores if self.state else None
        return Runner(self._prepared.brighter(values.get(SUN, 1.0)), stores, keep, self.quick.read)

    def changed(self, design: Design, values: Mapping[str, float]) -> Design:
        """The parts' own ranges are legal. The user's are checked."""
        changes: dict[str, Any] = {key: value for key, value in values.items() if key not in (SUN, NEED)}
        if own := {key: changes.pop(key) for key, *_ in design.uncertainty.keys if not _is_price(key)}:
            design = load_design(design, own)
        if NEED in values:
            changes |= {key: values[NEED] * amount for key, amount in need_amounts(design).items()}
        solver = getattr(design, "solver", None)
        if (
            solver
            and (solver.substeps_per_hour, solver.tolerance_k) == _DEFAULT_STEPS
            and not (self.required or self._shared)
        ):
            changes |= dict(
                zip(("solver.substeps_per_hour", "solver.tolerance_k"), _COARSE_STEPS, strict=True)
            )
        return design.with_values(changes)

    def run(self, values: Mapping[str, float]) -> QuickRun:
        is_continued = self.state is not None and not self.state.cold
        return self.quick.run(
            self.changed(self.design, values), self._shared or self.runner_for(values), is_continued
        )


def _is_price(key: str) -> bool:
    return key.startswith("costs.") and "_per_" in key


class Drawn(NamedTuple):
    """By draw. A figure that does not exist, such as a payback that never comes, is infinite.

    All the figures of a draw that could not be run are NaN, and `errors` says why.
    """

    inputs: list[Input]
    values: Array  # by input
    figures: dict[str, Array]
    errors: list[str]

    def of(self, draw: int) -> dict[str, float]:
        return _case(self.inputs, self.values, draw)


def _case(inputs: list[Input], values: Array, draw: int) -> dict[str, float]:
    return {
        each.doubt.key: int(value) if each.is_whole else value
        for each, value in zip(inputs, values[:, draw].tolist(), strict=True)
    }


class _Job(NamedTuple):
    subjects: Sequence[Drawable]

    def rows(self, cases: Iterable[Case]) -> list[dict[str, Any]]:
        with taking_turns() if all(each.is_stepped for each in self.subjects) else nullcontext():
            return [self._row(self.subjects[at], values) for at, values in cases]

    def _row(self, subject: Drawable, values: dict[str, Any]) -> dict[str, Any]:
        try:
            outcome = subject.run(values)
        except InputError as error:
            return {"error": str(error)}
        figures = ((name, outcome.figures.get(name)) for name in subject.names)
        return {name: math.inf if value is None else value for name, value in figures} | {
            EXCESS: outcome.excess
        }


def drawn(subjects: Sequence[Drawable], drawing: Drawing) -> list[Drawn]:
    """The answer depends on the seed alone, and not on the workers or on which designs are drawn together."""
    count, seed = drawing.count, (drawing.seed, drawing.series)
    values = [
        np.reshape([each.values(count, seed) for each in subject.inputs], (-1, count)) for subject in subjects
    ]
    total = count * len(subjects)
    batches = (
        {
            row: (row // count, _case(subjects[row // count].inputs, values[row // count], row % count))
            for row in range(first, min(first + BATCH, total))
        }
        for first in range(0, total, BATCH)
    )
    job, rows = _Job(subjects), dict[int, dict[str, Any]]()
    is_local = drawing.client is None
    for done in (
        run_locally(job, batches, drawing.workers)
        if is_local
        else run_on_cluster(job, batches, drawing.client)
    ):
        rows |= done
        if drawing.progress:
            drawing.progress(len(rows), total)
    found = []
    for at, subject in enumerate(subjects):
        own = [rows[at * count + draw] for draw in range(count)]
        figures = {
            name: np.array([row.get(name, np.nan) for row in own], float) for name in (*subject.names, EXCESS)
        }
        found.append(
            Drawn(subject.inputs, values[at], figures, [row["error"] for row in own if "error" in row])
        )
    return found
