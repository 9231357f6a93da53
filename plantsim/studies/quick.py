"""A run that gives only the figures asked for, and builds no tables: for draws and searches."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from plantsim.base.units import Array
from plantsim.money.appraisal import ECONOMICS, YEAR_HOURS, Appraisal
from plantsim.money.bill import BILLED
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.plants.runner import Runner
from plantsim.studies.economics import spread
from plantsim.studies.requirement import Requirement
from plantsim.studies.result import Result
from plantsim.supply.bus import inputs_of
from plantsim.supply.stage import COLLECTORS_OWN


class Worst(NamedTuple):
    """The value that comes nearest to breaking a requirement, or breaks it most."""

    excess: float
    value: float | None
    when: str  # for a sentence, or ""


class QuickRun(NamedTuple):
    figures: dict[str, Any]
    money: Appraisal | None  # None under a year
    worst: list[Worst]  # of each requirement

    @property
    def excess(self) -> float:
        return sum(each.excess for each in self.worst)


def _is_spread(name: str) -> bool:
    return name.startswith(("p50", "p90"))


class Quick:
    """For designs of one kind. A requirement holds in every whole year, new and at the end of life.

    `read` is all that they need of the stages of light and heat.
    """

    def __init__(
        self, design: Design, names: Collection[str] = (), required: Sequence[Requirement] = ()
    ) -> None:
        self.required, self.asked = required, {*names, *(need.name for need in required)}
        known = kind_named(design.kind).quantities | ECONOMICS
        every = [sort(design) for sort in design.part_types]
        summed = self.asked | {
            term for name in self.asked & set(known) for term in known[name].of + known[name].over
        }
        summed |= {"electricity_kwh", "hours", COLLECTORS_OWN}
        self.read = {*inputs_of(every), *BILLED, *summed}
        self.read |= {name for part in every for item in part.items().values() for name in item.results}
        self.read |= {name for part in every if part.desalter for name in (*part.desalter[:3], "brine_l")}
        self.has_spread = any(map(_is_spread, self.asked))
        if self.has_spread or any(name.startswith("levelised") for name in self.asked):
            self.read = summed = set(known)
        self._absent = {name for name, each in known.items() if each.combine == "sum"}
        self._quantities = {name: each for name, each in known.items() if name in summed}

    def run(self, design: Design, runner: Runner, is_continued: bool = False) -> QuickRun:
        parts = design.parts
        trace = runner.trace(design, parts)
        result = Result(design, runner.weather, trace, self._quantities, parts=parts)
        figures, money = result.summary, None
        if figures["hours"] >= YEAR_HOURS:
            result.is_continued = is_continued
            money = Appraisal(result, runner.setting, trace.columns, parts)
            figures |= money.figures(
                "water_cost_per_l" in self.asked, "internal_rate_of_return" in self.asked
            )
            figures |= spread(result, money.years) if self.has_spread else {}
        for need in self.required:  # A plant has none of what an absent part would give or use.
            if need.name not in figures and need.name in self._absent:
                figures[need.name] = 0.0
        years = list(self._years(result, money)) if self.required else []
        return QuickRun(figures, money, [_worst(need, figures, years) for need in self.required])

    def _years(self, result: Result, money: Appraisal | None) -> Iterator[tuple[str, Mapping[str, Any]]]:
        if money is None:
            return
        ages = {"": money.first.columns}
        if money.last is not money.first:
            ages["at the end of its life"] = money.last.columns
        for age, columns in ages.items():
            if not age and not money.is_refilled and money.what_if.rows == slice(None):
                continue  # That is the summary.
            for year, rows in money.whole_years.items():
                cut: dict[str, Array] = {
                    name: columns[name][rows] for name in self._quantities if name in columns
                }
                yield " ".join(filter(None, (f"in {year}" * bool(year), age))), result.totals_of(cut)


def _worst(
    need: Requirement, figures: Mapping[str, Any], years: list[tuple[str, Mapping[str, Any]]]
) -> Worst:
    found = [(when, totals) for when, totals in years if need.name in totals]
    if not found or figures["hours"] <= YEAR_HOURS + 24:
        found.insert(0, ("", figures))
    excess, when, totals = max(
        ((need.excess(each), when, each) for when, each in found), key=lambda row: row[0]
    )
    return Worst(excess, totals.get(need.name), when)
