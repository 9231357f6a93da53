"""One design at its best sizes: the search for them, with or without draws, and what each part earns."""

import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import in_sentence
from plantsim.designs.loading import load_design
from plantsim.money.appraisal import LINES
from plantsim.parts.part import Collector
from plantsim.plants.design import Design
from plantsim.plants.idle import idle_keys
from plantsim.plants.runner import Runner
from plantsim.studies.draws import EXCESS, Drawable, Drawing, drawn
from plantsim.studies.offer import without_sun
from plantsim.studies.quick import Quick, QuickRun
from plantsim.studies.requirement import Requirement
from plantsim.studies.result import Result
from plantsim.studies.simulation import result_of
from plantsim.studies.size_search import SizeSearch
from plantsim.studies.sizes import Size, Values, keys_at
from plantsim.supply.part import SupplyPart

PRICE_FACTORS = (0.5, 2.0)
SEARCH_DRAWS, MOST_ROUNDS = 200, 8
SAFETY = 1.5  # standard errors of a share of those draws
NO_SOURCE = "a source of electricity"


@dataclass(frozen=True, repr=False)
class Sized:
    """One design at its best sizes or, if it has `missed` requirements, at those that come nearest."""

    result: Result
    sizes: list[Size]
    best: Values
    missed: list[str]
    repriced: dict[tuple[str, float], float]  # the least cost of any try, with a line's price multiplied

    @property
    def limits(self) -> list[str]:
        """The results whose requirements it misses."""
        return [found[1] for text in self.missed if (found := re.match(r"(\w+)[<>]=", text))]

    @property
    def missed_in_words(self) -> list[str]:
        def worded(found: re.Match[str]) -> str:
            each = self.result.quantities[found[1]]
            unit = each.unit.replace("money", self.result.design.costs.currency)
            side = "most" if found[2] == "<" else "least"
            return f"{in_sentence(each.label)} of at {side} {found[3]} {unit}".strip()

        return [re.sub(r"^(\w+)([<>])=(\S+)", worded, text) for text in self.missed]

    @property
    def values(self) -> dict[str, Any]:
        """By key. A size of a part that is left out is 0, where its key allows that."""
        keys = keys_at(self.result.design, self.sizes, self.best)
        idle = {size.key for size in self.sizes if size.needs is not None and not self.best[size.needs]}
        zero = dict.fromkeys(idle & {"battery.kw"}, 0.0)  # as release 0.2 gave it
        return {key: list(value) if isinstance(value, tuple) else value for key, value in keys.items()} | zero

    @property
    def at_bounds(self) -> dict[str, str]:
        """A part that is left out has only its first key here."""
        return {
            size.key: {size.high: "upper", size.low: "lower"}[value]
            for size, value in zip(self.sizes, self.best, strict=True)
            if value in (size.low, size.high)
            and (size.needs is None or self.best[size.needs])
            and not size.choices
        }


class Earning(NamedTuple):
    """Of one part, against the same plant without it."""

    part: str
    capital: float
    saves: float  # over the life, less all that it costs
    is_needed: bool  # for the requirements


def _at_best(search: SizeSearch) -> Design:
    return load_design(search.design, keys_at(search.design, search.sizes, search.best) or {"format": 1})


def make_sure(search: SizeSearch, confidence: float, drawing: Drawing, effort: float) -> None:
    """Search on until the requirements hold in so many draws, with a margin for their small number.

    Each round adds the worst draw that must be met to those that every try is checked in.
    """
    share = 1 - confidence - SAFETY * math.sqrt(confidence * (1 - confidence) / drawing.count)
    allowed = max(int(share * drawing.count), 0)
    for _ in range(MOST_ROUNDS):
        if search.tried[search.best].excess:
            return
        subject = Drawable(
            _at_best(search).with_chosen(search.design.chosen), search.weather, (), tuple(search.required)
        )
        [found] = drawn([subject], drawing)
        excess = np.nan_to_num(found.figures[EXCESS])
        if np.count_nonzero(excess) <= allowed:
            return
        search.also_in(subject, found.of(int(np.argsort(-excess, kind="stable")[allowed])), effort)


def winner(search: SizeSearch, confidence: float | None) -> Sized:
    """The best sizes, in a plain run."""
    # A key of a part that the search has left out is not idle, since it had its say in that.
    highest = tuple(
        size.high if not size.early else value for size, value in zip(search.sizes, search.best, strict=True)
    )
    largest = search.design.with_values(keys_at(search.design, search.sizes, highest))
    chosen, design = search.design.chosen, _at_best(search)
    tried = idle_keys(design, chosen).keys() - idle_keys(largest, chosen).keys()
    result = result_of(design.with_chosen(chosen - tried), Runner(search.weather))
    outcome = Quick(design, (), search.required).run(design, Runner(search.weather))
    missed = [
        f"{need} (it gives {'none' if value is None else f'{value:,.6g}'}{' ' * bool(when)}{when})"
        for need, (excess, value, when) in zip(search.required, outcome.worst, strict=True)
        if excess
    ]
    if not (design.grid.connected or design.rated_kw or design.backups) and result.summary["unmet_kwh"]:
        missed.append(NO_SOURCE)
    if not missed and search.tried[search.best].excess:
        missed.append(f"a confidence of {confidence:g}")
    met = [each for each in search.tried.values() if not each.excess]
    repriced = {
        (line, factor): min((each.cost + (factor - 1) * each.lines[line] for each in met), default=math.nan)
        for line in LINES
        for factor in PRICE_FACTORS
    }
    return Sized(result, search.sizes, search.best, missed, repriced)


def earnings(sized: Sized, required: list[Requirement]) -> list[Earning]:
    """Each part in turn is left out, and the other sizes stay. A collector takes its tank and still along."""
    design, runner = sized.result.design, Runner(sized.result.weather)

    def run(plant: Design) -> QuickRun:
        return Quick(plant, (), required).run(plant, runner)

    whole, found = run(design), []
    for part in (part for part in design.parts if part.title()):
        try:
            if isinstance(part, Collector):
                kept = {
                    f"{table}.{key}": value
                    for table in ("pv", "inverter")
                    for key, value in getattr(design, table)
                }
                less = run(without_sun(design, kept))
            elif part.switches and (isinstance(part, SupplyPart) or part.desalter):
                table, _, name = part.switches[0].partition(".")
                section = type(getattr(design, table))
                keys = {f"{table}.{key}": field.default for key, field in section.model_fields.items()}
                keys = keys if isinstance(part, SupplyPart) else {f"{table}.{name}": 0}
                less = run(load_design(design, keys))
            else:
                continue
        except InputError:
            continue
        capital, cost = (
            whole.figures[name] - less.figures[name] for name in ("capital_cost", "lifetime_cost")
        )
        found.append(Earning(part.title(), capital, -cost, less.excess > 0))
    return found
