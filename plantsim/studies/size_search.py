"""The search for one design's sizes: differential evolution over all of them, and then a descent.

The "early" sizes are those of the light and heat stages, which are run once for each set of them. A try of
the other, "late" sizes runs only the supply stage and the money, and is about ten times as quick. So the
descent moves the early sizes a step at a time, and fits the late ones anew to each step.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.designs.loading import load_design
from plantsim.plants.design import Design
from plantsim.plants.runner import Runner
from plantsim.studies.draws import Drawable
from plantsim.studies.quick import Quick
from plantsim.studies.requirement import Requirement
from plantsim.studies.sizes import Size, Values, keys_at, without_idle
from plantsim.weather import Weather

BUDGET = 2200  # in runs of the heat stage
TRY_COST = 0.2  # of the supply stage and the money, in the same runs
EVOLVING = 0.45  # the share of the budget that the first evolutions may take
MEMBERS_A_KEY, MOST_MEMBERS = 6, 24  # twice as many with requirements
FEW = 12  # values of a count
PATIENCE, GAIN = 15, 1e-3  # An evolution ends after so many generations that gained less than this share.
STEPS = (1.25, 1.1, 1.03)  # of the early sizes. The first is also the grid on which they evolve.
GROWTH = (1.1, 1.3, 1.7, 2.5, 4)  # of sizes that fall short in a draw
MARGIN = 0.06  # The search reaches this far past each bound and is clipped, so it can land right on one.
KEPT_RUNS = 300
_MISSED = 1e13  # more than any cost


class Try(NamedTuple):
    """`lines` are the present costs that `cost` adds up."""

    excess: float
    cost: float
    lines: dict[str, float]

    @property
    def score(self) -> float:
        return self.cost + (_MISSED * (1 + math.log1p(min(self.excess, 1e30))) if self.excess else 0.0)


class SizeSearch:
    """The requirements must also hold in each of the `trials`, which are draws with their runners."""

    def __init__(
        self, design: Design, weather: Weather, sizes: list[Size], required: list[Requirement], pool: Executor
    ) -> None:
        self.design, self.weather, self.sizes, self.required = design, weather, sizes, required
        self.pool, self.tried, self._count = pool, dict[Values, Try](), 0
        self._quick = Quick(design, (), required)
        self._runner = Runner(
            weather, None, KEPT_RUNS * 8784 // max(len(weather.data), 8784), self._quick.read
        )
        self._trials: list[tuple[Drawable, Mapping[str, float], Runner]] = []
        self._built: dict[Values, Design | None] = {}
        self._late = {at: size for at, size in enumerate(sizes) if not size.early}
        self._early = [size._replace(needs=None) for size in sizes if size.early]

    def _build(self, early: Values) -> Design | None:
        """With its light and heat run. None for sizes that cannot be built or solved."""
        try:
            design = load_design(self.design, keys_at(self.design, self._early, early))
            self._runner.collect(design, design.parts)
        except InputError:
            return None
        return design

    def _try(self, values: Values, design: Design) -> Try:
        design = design.with_values(keys_at(design, self.sizes, values))
        outcome = self._quick.run(design, self._runner)
        excess = outcome.excess
        for subject, draw, runner in reversed(self._trials):
            if not excess:
                self._count += 1
                try:
                    excess = self._quick.run(subject.changed(design, draw), runner).excess
                except InputError:
                    excess = math.inf
        assert outcome.money is not None
        if self._trials and excess:  # To miss in a draw is less bad than to miss as given.
            excess = 1 + excess if outcome.excess else 1 - 1 / (1 + excess) or 1e-16
        return Try(excess, outcome.figures["lifetime_cost"], {} if excess else outcome.money.lines)

    def scores(self, wanted: Iterable[Values]) -> list[float]:
        wanted = [without_idle(self.sizes, values) for values in wanted]
        new = {
            values: tuple(value for size, value in zip(self.sizes, values, strict=True) if size.early)
            for values in wanted
            if values not in self.tried
        }
        unrun = list(dict.fromkeys(early for early in new.values() if early not in self._built))
        self._built |= zip(unrun, (self.pool.map if len(unrun) > 1 else map)(self._build, unrun), strict=True)
        self._count += len(new)
        for values, early in new.items():
            design = self._built[early]
            self.tried[values] = self._try(values, design) if design else Try(math.inf, _MISSED, {})
        return [self.tried[values].score for values in wanted]

    @property
    def best(self) -> Values:
        return min(self.tried, key=lambda values: self.tried[values].score)

    @property
    def spent(self) -> float:
        return (
            len(self._built) + sum(runner.runs for *_, runner in self._trials) + TRY_COST * self._count
        ) / BUDGET

    def _best_of(self, candidates: list[Values]) -> Values:
        """The first, of those that are equally good."""
        scores = self.scores(candidates)
        self._tell()
        return without_idle(self.sizes, candidates[scores.index(min(scores))])

    def run(self, seed: int, effort: float, progress: Callable[[float], None]) -> None:
        """`effort` multiplies the budget. Its root multiplies the starts, the members and the patience."""
        self._tell = lambda: progress(min(self.spent / effort, 0.99))
        self._random, self._more = np.random.default_rng(seed), math.sqrt(effort)
        largest = tuple(size.high for size in self.sizes)
        self.scores([largest, tuple(size.low for size in self.sizes)])
        starts = max(round(self._more), 1)
        for _ in range(starts):
            budget, regions = effort / starts, self._regions()
            limit, share = self.spent + budget, EVOLVING * budget / len(regions)
            found = [self._fitted(self._evolved(largest, each, self.spent + share, True)) for each in regions]
            for step in STEPS:
                found.sort(key=lambda values: self.tried[values].score)
                least = self.tried[found[0]].score
                # A region stays in while it is within half a step of the best.
                found = [
                    each for each in found if self.tried[each].score <= least + abs(least) * (step - 1) / 2
                ]
                found = [self._switched(each, limit) for each in found]
                if self.required:  # Steps in one size at a time cannot follow the edge of a requirement.
                    found = [self._evolved(each, self._late, limit) for each in found]
                found = [self._descended(each, step, limit) for each in found]
            best = self._switched(self._best_of(found), limit + 0.1 * budget)
            self._fitted(self._evolved(best, self._late, limit + 0.1 * budget), 1.002)

    def also_in(self, subject: Drawable, draw: Mapping[str, float], effort: float) -> None:
        """Search on from the best so far, for sizes that meet the requirements in this draw too."""
        best, limit = self.best, self.spent + 0.3 * effort
        self._trials.append((subject, draw, subject.runner_for(draw, KEPT_RUNS // 10)))
        self.tried = {}
        self._tell = lambda: None
        # One size may be all that is short. Growing the collectors too would leave a long way back down.
        growing = self._growing(best)
        late = [at for at in growing if at in self._late]
        starts = [
            self._best_of([best, *(self._moved(best, dict.fromkeys(places, each)) for each in GROWTH)])
            for places in (*([at] for at in growing), late, growing)
        ]
        starts = sorted(dict.fromkeys(starts), key=lambda values: self.tried[values].score)
        best = self._best_of([self._fitted(each) for each in starts[:2]])
        for step in STEPS[:2]:
            best = self._descended(best, step, limit)
            best = self._evolved(best, self._late, (self.spent + limit) / 2)
        self._fitted(best, 1.002)

    def _growing(self, values: Values) -> list[int]:
        return [
            at
            for at, size in enumerate(self.sizes)
            if values[at] and not size.choices and size.high > FEW * size.whole
        ]

    def _switched(self, values: Values, limit: float) -> Values:
        """Each optional part in turn is taken out, or put in at a middling size, and the rest refitted."""
        for at, size in self._late.items():
            if size.low or size.needs is not None or self.spent >= limit:
                continue
            others = (
                range(len(size.choices))
                if size.choices
                else [0 if values[at] else size.at(0.5, 0) or size.grain]
            )
            for value in (each for each in others if each != values[at]):
                trial = (*values[:at], value, *values[at + 1 :])
                values = self._best_of(
                    [values, self._fitted(trial, 1.1, held=at if size.choices or not value else None)]
                )
        return values

    def _regions(self) -> list[dict[int, Size]]:
        """A count of few values, such as a still's effects, is searched at its least and above that apart.

        One wide basin in the sun and a high stack are two different plants, with worse ones between them.
        """
        sizes = dict(enumerate(self.sizes))
        counts = [at for at, size in sizes.items() if size.early and size.whole and size.high <= FEW]
        if not counts:
            return [sizes]
        at = min(counts, key=lambda at: sizes[at].high)
        size = sizes[at]
        return [sizes | {at: size._replace(high=size.low)}, sizes | {at: size._replace(low=size.low + 1)}]

    def _evolved(self, start: Values, free: dict[int, Size], limit: float, anywhere: bool = False) -> Values:
        """Differential evolution of the `free` sizes, from near `start` or from anywhere in their bounds."""
        from scipy.optimize import differential_evolution

        if not free:
            return start
        count, record, patience = len(free), list[float](), round(PATIENCE * self._more) + 1
        shape = (
            max(round(min(MEMBERS_A_KEY * count, MOST_MEMBERS * (1 + bool(self.required))) * self._more), 8),
            count,
        )

        def values_at(place: list[float]) -> Values:
            moved = {at: free[at].at(each, STEPS[0]) for at, each in zip(free, place, strict=True)}
            return tuple(moved.get(at, value) for at, value in enumerate(start))

        def is_done(intermediate_result: Any) -> bool:
            self._tell()
            record.append(float(intermediate_result.fun))
            before = record[-patience] if len(record) >= patience else math.inf
            return self.spent >= limit or before - record[-1] < GAIN * abs(record[-1])

        near = np.array([1.0 if anywhere else size.place_of(start[at]) for at, size in free.items()])
        first = self._random.uniform(-MARGIN, 1 + MARGIN, shape)
        first = first if anywhere else near + 0.2 * (first - 0.5)
        first[0] = near
        found = differential_evolution(
            lambda columns: self.scores(map(values_at, np.reshape(columns, (count, -1)).T.tolist())),
            [(-MARGIN, 1 + MARGIN)] * count,
            strategy="randtobest1bin",
            init=first,
            recombination=0.9,
            mutation=(0.4, 0.9),
            tol=0,
            rng=self._random,
            polish=False,
            updating="deferred",
            vectorized=True,
            callback=is_done,
        )
        return self._best_of([*([] if anywhere else [start]), values_at(found.x.tolist())])

    def _moved(self, values: Values, factors: dict[int, float]) -> Values:
        return tuple(
            self.sizes[at].stepped(value, factors[at]) if at in factors else value
            for at, value in enumerate(values)
        )

    def _fitted(self, values: Values, finest: float = 1.01, held: int | None = None) -> Values:
        """Each late size in turn moves while that pays, in ever smaller steps."""
        values = self._best_of([values])
        for _ in range(2):
            was_met = not self.tried[values].excess
            for at in (at for at, size in self._late.items() if at != held and not size.choices):
                step = 1.4
                while step > finest:
                    down = self._best_of([values, self._moved(values, {at: 1 / step})])
                    moved = (
                        down if down != values else self._best_of([values, self._moved(values, {at: step})])
                    )
                    values, step = moved, math.sqrt(step) if moved == values else step
            if was_met:  # Otherwise a size may have grown for want of a later one, and can shrink again.
                break
        return values

    def _descended(self, best: Values, step: float, limit: float) -> Values:
        """The early sizes move one at a time and, where that fails, a whole one together with another."""
        early, ways = [at for at, size in enumerate(self.sizes) if size.early], (1 / step, step)
        moves = [{at: way} for at in early for way in ways]
        if step != STEPS[-1]:
            pairs = [
                two for two in itertools.combinations(early, 2) if any(self.sizes[at].whole for at in two)
            ]
            moves += [
                dict(zip(two, way, strict=True)) for two in pairs for way in itertools.product(ways, ways)
            ]
        failed, seen = 0, {best}
        for move in itertools.cycle(moves):
            failed += 1
            if failed > len(moves) or self.spent >= limit:
                break
            while (moved := self._moved(best, move)) not in seen and self.spent < limit:
                seen.add(moved)
                if (found := self._best_of([best, self._fitted(moved)])) == best:
                    break
                best, failed = found, 0
                seen.add(best)
        return best
