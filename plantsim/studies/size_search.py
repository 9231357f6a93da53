"""The search for one design's sizes: differential evolution over all of them, and then a descent.

The "early" sizes are those of the light and heat stages, which are run once for each set of them. A try of
the other, "late" sizes runs only the supply stage and the money, and is about ten times as quick. So the
descent moves the early sizes a step at a time, and fits the late ones anew to each step.
"""

import itertools
import math
from collections import OrderedDict
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.designs.loading import find_key, load_design
from plantsim.money.appraisal import ECONOMICS, Appraisal
from plantsim.money.bill import BILLED
from plantsim.parts.trace import Trace
from plantsim.plants.design import Design
from plantsim.plants.kind import collect
from plantsim.plants.registry import kind_named
from plantsim.studies.economics import spread
from plantsim.studies.requirement import Requirement
from plantsim.studies.result import Result
from plantsim.supply.bus import inputs_of
from plantsim.supply.first_filling import year_ahead
from plantsim.supply.part import Setting, SupplyPart
from plantsim.supply.stage import run_supply, unsettled
from plantsim.weather import Weather

BUDGET = 2200  # in runs of the heat stage
TRY_COST = 0.12  # of the supply stage and the money, in the same runs
EVOLVING = 0.45  # the share of the budget that the first evolutions may take
MEMBERS_A_KEY = 6
FEW = 12  # values of a count
PATIENCE, GAIN = 15, 1e-3  # An evolution ends after so many generations that gained less than this share.
STEPS = (1.25, 1.1, 1.03)  # of the early sizes. The first is also the grid on which they evolve.
MARGIN = 0.06  # The search reaches this far past each bound and is clipped, so it can land right on one.
KEPT_RUNS = 300
_MISSED = 1e13  # more than any cost
Values = tuple[float, ...]


class Size(NamedTuple):
    """A key that is searched, on a scale that is logarithmic but for its lowest values."""

    key: str
    low: float
    high: float
    whole: bool
    early: bool  # whether the heat stage depends on it
    needs: int | None  # the place of the size whose 0 removes this one's part

    @property
    def shift(self) -> float:
        return 1.0 if self.whole else self.high / 300

    def at(self, place: float, grid: float) -> float:
        if not 0 < place < 1:
            return self.low if place <= 0 else self.high
        shift = self.shift
        return self.rounded(
            (self.low + shift) * ((self.high + shift) / (self.low + shift)) ** place - shift, grid
        )

    def place_of(self, value: float) -> float:
        shift = self.shift
        return math.log((value + shift) / (self.low + shift), (self.high + shift) / (self.low + shift))

    def stepped(self, value: float, factor: float) -> float:
        """A whole number moves by at least 1, and a size of 0 can grow."""
        change = max(value, self.shift) * (factor - 1)
        return self.rounded(value + (math.copysign(max(abs(change), 1), change) if self.whole else change))

    def rounded(self, value: float, grid: float = 0.0) -> float:
        if grid and self.early and value > 0:
            value = grid ** round(math.log(value, grid))
        return min(max(round(value) if self.whole else float(f"{value:.3g}"), self.low), self.high)


class Try(NamedTuple):
    """`lines` are the present costs that `cost` adds up. One that misses a yield has only its capital."""

    excess: float
    cost: float
    lines: dict[str, float]

    @property
    def score(self) -> float:
        return self.cost + (_MISSED * (1 + math.log1p(min(self.excess, 1e30))) if self.excess else 0.0)


def _is_spread(name: str) -> bool:
    return name.startswith(("p50", "p90"))


def _is_money(name: str) -> bool:
    return name in ECONOMICS or _is_spread(name)


def sizes_of(design: Design, fixed: Collection[str]) -> list[Size]:
    needs, found = design.needs, list[Size]()
    for sort in design.part_types:
        first = None
        for number, (name, (low, high)) in enumerate(sort(design).sizes(needs).items()):
            key = find_key(design.kind, name)
            whole = key.takes(int)
            low, high = (min(float(f"{each:.2g}"), key.range[1]) for each in (low, high))
            if name in fixed or high <= low:
                continue
            low, high = (int(low), int(high)) if whole else (low, high)
            found.append(Size(name, low, high, whole, not issubclass(sort, SupplyPart), first))
            first = first if number else len(found) - 1
    return found


class SizeSearch:
    def __init__(
        self, design: Design, weather: Weather, sizes: list[Size], required: list[Requirement], pool: Executor
    ) -> None:
        self.design, self.setting, self.sizes, self.required = design, Setting(weather), sizes, required
        self.pool, self.tried, self.runs = pool, dict[Values, Try](), 0
        self._collected: OrderedDict[Values, tuple[Design, Trace] | None] = OrderedDict()
        year = year_ahead(weather)
        self._first_year = Setting(year) if year and len(year.data) < len(weather.data) else None
        self._late = {at: size for at, size in enumerate(sizes) if not size.early}
        known, asked = kind_named(design.kind).quantities | ECONOMICS, {need.name for need in required}
        parts = (known[name].of + known[name].over for name in asked if name in known)
        every = [sort(design) for sort in design.part_types]
        used = {name for part in every for item in part.items().values() for name in item.results}
        self._read = {*inputs_of(every), *BILLED, *used, *asked, *(name for names in parts for name in names)}
        summed = self._read | {"hours", "temp_air_c"}
        self._quantities = {name: known[name] for name in known if name in summed}
        if "water_cost_per_l" in asked or any(map(_is_spread, asked)):
            self._read, self._quantities = set(known), known

    def _collect(self, early: Values) -> tuple[Design, Trace] | None:
        """None for sizes that cannot be built or solved."""
        keys = (size.key for size in self.sizes if size.early)
        try:
            design = load_design(self.design, dict(zip(keys, early, strict=True)))
            trace = collect(design, design.parts, self.setting.weather)
        except InputError:
            return None
        kept = {name: values.copy() for name, values in trace.columns.items() if name in self._read}
        return design, Trace(kept, figures=trace.figures)

    def _supplied(self, design: Design, collected: Trace) -> Trace:
        """Of several years, the first settles the stores, as it does in a plain run."""
        parts, first = design.parts, None
        if self._first_year and unsettled(parts):
            rows = len(self._first_year.weather.data)
            year = Trace({name: values[:rows] for name, values in collected.columns.items()})
            first = run_supply(parts, self._first_year, year).start
        return run_supply(parts, self.setting, collected, first)

    def _try(self, values: Values, design: Design, collected: Trace) -> Try:
        tables: dict[str, Any] = {}
        for size, value in zip(self.sizes, values, strict=True):
            if not size.early:
                table, _, key = size.key.partition(".")
                tables[table] = tables.get(table, getattr(design, table)).model_copy(update={key: value})
        design, weather = design.model_copy(update=tables), self.setting.weather
        result = Result(design, weather, self._supplied(design, collected), self._quantities)
        if excess := sum(need.excess(result.summary) for need in self.required if not _is_money(need.name)):
            return Try(excess, sum(design.prices.values()), {})
        money = Appraisal(result, self.setting)
        row = result.summary | money.figures("water_cost_per_l" in self._read)
        row |= spread(result, money.years) if any(map(_is_spread, self._read)) else {}
        return Try(sum(need.excess(row) for need in self.required), row["lifetime_cost"], money.lines)

    def scores(self, wanted: Iterable[Values]) -> list[float]:
        wanted = [self._without_idle(values) for values in wanted]
        new = {
            values: tuple(value for size, value in zip(self.sizes, values, strict=True) if size.early)
            for values in wanted
            if values not in self.tried
        }
        unrun = list(dict.fromkeys(early for early in new.values() if early not in self._collected))
        self._collected |= zip(unrun, self.pool.map(self._collect, unrun), strict=True)
        self.runs += len(unrun)
        for values, early in new.items():
            self._collected.move_to_end(early)
            found = self._collected[early]
            self.tried[values] = self._try(values, *found) if found else Try(math.inf, _MISSED, {})
        while len(self._collected) > KEPT_RUNS:
            self._collected.popitem(last=False)
        return [self.tried[values].score for values in wanted]

    def _without_idle(self, values: Values) -> Values:
        return tuple(
            value if size.needs is None or values[size.needs] else 0.0
            for size, value in zip(self.sizes, values, strict=True)
        )

    @property
    def best(self) -> Values:
        return min(self.tried, key=lambda values: self.tried[values].score)

    @property
    def spent(self) -> float:
        return (self.runs + TRY_COST * len(self.tried)) / BUDGET

    def _best_of(self, candidates: list[Values]) -> Values:
        """The first, of those that are equally good."""
        scores = self.scores(candidates)
        self._tell()
        return self._without_idle(candidates[scores.index(min(scores))])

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
                found = [
                    self._descended(self._evolved(each, self._late, limit), step, limit) for each in found
                ]
            self._fitted(self._evolved(self._best_of(found), self._late, limit + 0.1 * budget), 1.002)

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
        shape = (max(round(MEMBERS_A_KEY * count * self._more), 8), count)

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

    def _fitted(self, values: Values, finest: float = 1.01) -> Values:
        """Each late size in turn moves while that pays, in ever smaller steps."""
        values = self._best_of([values])
        for _ in range(2):
            was_met = not self.tried[values].excess
            for at in self._late:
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
