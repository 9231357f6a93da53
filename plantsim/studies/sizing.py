"""Which plant meets a site's needs, how large, and at what cost."""

import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError, suggestion
from plantsim.designs.design_file import flatten
from plantsim.designs.loading import DesignSource, Draft, draft_of, overlaid
from plantsim.designs.overlays import Overlay, OverlaySource, read_overlays
from plantsim.money.appraisal import LINES, PURCHASES, YEAR_HOURS, Appraisal
from plantsim.plants.design import Design
from plantsim.plants.uncertainty import NO_DRAWS
from plantsim.studies.comparison import MOST_DESIGNS, distinct_names
from plantsim.studies.draws import EXCESS, Drawing
from plantsim.studies.offer import implied, offered
from plantsim.studies.ranges import add_ranges
from plantsim.studies.requirement import Requirement
from plantsim.studies.simulation import simulate
from plantsim.studies.size_search import SizeSearch
from plantsim.studies.sized import (
    NO_SOURCE,
    PRICE_FACTORS,
    SEARCH_DRAWS,
    Earning,
    Sized,
    earnings,
    make_sure,
    winner,
)
from plantsim.studies.sizes import sizes_of
from plantsim.studies.weather_choice import WeatherSource, weather_for
from plantsim.studies.workers import worker_count
from plantsim.supply.part import SupplyPart
from plantsim.weather import Weather

DEFAULT_DESIGNS = ("lcpv-still", "lcpv-md", "solar-md", "solar-heater", "pv-ro")
BUYING = "Buy everything"
CHECK_DRAWS = 100


class Sizing:
    """`results` maps each design's name to the `Result` of its best sizes, cheapest first.

    Those that cannot meet the requirements come last.
    """

    def __init__(
        self,
        sized: dict[str, Sized],
        required: list[Requirement],
        seed: int,
        notes: list[str],
        confidence: float | None = None,
    ) -> None:
        order = sorted(sized, key=lambda n: (bool(sized[n].missed), sized[n].result.summary["lifetime_cost"]))
        self.sized = {name: sized[name] for name in order}
        self.results = {name: each.result for name, each in self.sized.items()}
        self.requirements, self.seed, self._notes = required, seed, notes
        self.confidence = confidence

    @functools.cached_property
    def chances(self) -> dict[str, dict[str, float]]:
        """Of each design, with draws. The cheapest is among those that meet the requirements as given."""
        draws = {name: each.drawn.figures for name, each in self.results.items() if each.drawn}
        met = {
            name: np.nan_to_num(draws[name]["lifetime_cost"], nan=np.inf)
            for name in draws
            if not self.sized[name].missed
        }
        lowest = {name: cost == np.min([*met.values()], axis=0) for name, cost in met.items()}
        return {
            name: {
                "chance_feasible": float(np.mean(figures[EXCESS] == 0))
                * (NO_SOURCE not in self.sized[name].missed),
                "chance_cheapest": float(np.mean(lowest[name] / sum(lowest.values())))
                if name in met
                else 0.0,
            }
            for name, figures in draws.items()
        }

    @functools.cached_property
    def earnings(self) -> list[Earning]:
        """Of each part of the cheapest plant."""
        best = next(iter(self.sized.values()))
        return [] if best.missed else earnings(best, self.requirements)

    @property
    def summaries(self) -> list[dict[str, Any]]:
        return [
            {"design": name, "holds": each.result.design.title, **each.values}
            | {"feasible": not each.missed, "missed": each.missed, "at_bounds": list(each.at_bounds)}
            | self.chances.get(name, {})
            | ({} if at or each.missed else {"earnings": [part._asdict() for part in self.earnings]})
            | each.result.summary
            for at, (name, each) in enumerate(self.sized.items())
        ]

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        """One row a design, with its sizes and its single figures."""
        keys = dict.fromkeys(key for each in self.sized.values() for key in each.values)
        frame = pd.DataFrame(self.summaries).set_index("design")
        frame = frame.assign(**{name: frame[name].map("; ".join) for name in ("missed", "at_bounds")})
        first = ["feasible", "missed", "lifetime_cost", *keys]
        return frame[
            [
                *first,
                *(
                    name
                    for name in frame
                    if name not in (*first, "warnings", "years", "ranges", "drivers", "earnings")
                ),
            ]
        ]

    @functools.cached_property
    def sensitivity(self) -> pd.DataFrame:
        """The lifetime costs with one price halved or doubled, each at the best of the sizes tried."""
        met = {name: each for name, each in self.sized.items() if not each.missed}
        baseline = Appraisal(next(iter(self.results.values()))).account.baseline
        bought = dict(zip(PURCHASES, baseline, strict=True))
        rows = {
            (line, factor): {name: each.repriced[line, factor] for name, each in met.items()}
            | {BUYING: sum(baseline) + (factor - 1) * bought.get(line, 0.0)}
            for line in LINES
            for factor in PRICE_FACTORS
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["price", "factor"])

    @property
    def warnings(self) -> list[str]:
        """Of the study. Each result has its own."""
        found = list(self._notes)
        for name, each in self.sized.items():
            chance = self.chances.get(name, {}).get("chance_feasible", 1.0)
            if self.confidence and not each.missed and chance < self.confidence - 0.05:
                found.append(f"{name} meets the requirements in only {100 * chance:.0f} % of fresh draws.")
            if NO_SOURCE in each.missed:
                continue
            if each.missed:
                found.append(f"{name} cannot meet {' and '.join(each.missed_in_words)} within its bounds.")
            elif upper := [
                key
                for key, end in each.at_bounds.items()
                if end == "upper" and not (key == "pv.kwp" and each.result.design.pv.max_kwp)
            ]:
                found.append(
                    f"{name} has a size at the upper bound of the search, so a larger one may cost less. "
                    f"To try one, set {' and '.join(upper)}."
                )
        name, best = next(iter(self.results.items()))
        unmet, limited = best.summary.get("unmet_kwh", 0.0), {need.name for need in self.requirements}
        if (
            unmet >= 1
            and not limited & {"unmet_kwh", "unmet_hours"}
            and best.design.costs.unmet_per_kwh is None
        ):
            found.append(
                f"{name} leaves {unmet:,.0f} kWh unmet, which is priced as if it could be bought. For a "
                'plant that carries the load, add --with diesel or a limit such as --require "unmet_kwh<=50".'
            )
        return found

    def __repr__(self) -> str:
        return f"<Sizing of {', '.join(map(repr, self.results))}>"

    def _repr_html_(self) -> str:
        return str(self.table.loc[:, :"at_bounds"].T.to_html(na_rep="–"))


def size(
    designs: DesignSource | Sequence[DesignSource] = DEFAULT_DESIGNS,
    weather: WeatherSource | None = None,
    *,
    overlays: OverlaySource | Sequence[OverlaySource] = (),
    overrides: Mapping[str, Any] | None = None,
    require: Sequence[str] = (),
    seed: int = 0,
    effort: float = 1.0,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    draws: int = 0,
    confidence: float | None = None,
    client: Any = None,
) -> Sizing:
    """Size each design for a site at the least net present cost, and rank the designs.

    designs: a built-in name, a TOML file or a `Design`, or a list of these.
    weather: a year of weather, as for `simulate`.
    overlays, overrides: the site's needs, as for `load_design`. A size that they give is held.
    require: limits on results, such as "solar_fraction>=0.9".
    seed: the same seed gives the same answer.
    effort: multiplies the length of the search.
    workers: how many designs run at a time; by default one for each core.
    progress: called with the work done and its total.
    draws, client: as for `simulate`. They give each design its ranges and its chances.
    confidence: the share of draws in which the requirements must hold.

    Returns a `Sizing`, whose `table` has each design's sizes and its `lifetime_cost`. Every design is offered
    the same equipment, and one more, "no-solar", has no collector or PV.

    >>> table = plantsim.size("pv-ro", "miami", overlays="clinic", effort=0.2).table
    """
    sources: Any = designs if isinstance(designs, list | tuple) else [designs]
    layers = [*read_overlays(overlays), Overlay("--set", flatten(overrides or {}))]
    drawing = Drawing(draws, seed, workers, client, progress)
    return size_drafts(list(map(draft_of, sources)), layers, weather, require, effort, drawing, confidence)


def size_drafts(
    drafts: list[Draft],
    layers: list[Overlay],
    weather: WeatherSource | Callable[[Design], Weather] | None,
    require: Sequence[str],
    effort: float,
    drawing: Drawing,
    confidence: float | None,
) -> Sizing:
    """`weather` may be a function that reads it for the first design."""
    if not 1 <= len(drafts) <= MOST_DESIGNS:
        raise InputError(f"size takes 1 to {MOST_DESIGNS} designs, such as pv-ro solar-md.")
    if confidence is not None and not (isinstance(confidence, float) and 0.5 <= confidence <= 0.99):
        raise InputError(
            f"--confidence {confidence} cannot be used.", "Give 0.5 to 0.99.", key="--confidence"
        )
    if not isinstance(effort, int | float) or not 0.01 <= effort <= 100:
        raise InputError(f"--effort {effort} cannot be used.", "Give 0.01 to 100.", key="--effort")
    required = list(map(Requirement.parse, [require] if isinstance(require, str) else require))
    given = [draft.checked() for draft in overlaid(drafts, layers)]
    fixed = {key for layer in layers for key in layer.values}
    named, notes = offered(given, distinct_names([each.name for each in given]), fixed)
    designs = list(named.values())
    year = weather(designs[0]) if callable(weather) else weather_for(designs[0], weather)
    if len(year.data) * year.step_seconds < YEAR_HOURS * 3600:
        raise InputError(
            f"size needs a whole year of weather to work out costs, and {designs[0].name} would run on "
            f"{len(year.data) * year.step_seconds / 86400:.4g} days of {year.name}.",
            "Give a year with --weather, and no --days. A file of needs goes after --with.",
        )
    _check_names(required, designs, year)
    required += implied(designs[0], required)
    if confidence and not required:
        raise InputError(
            "--confidence is the share of draws in which the requirements hold, and there are none.",
            'Add one, such as --require "days_short_of_water<=0".',
            key="--confidence",
        )
    count, sized = drawing.count or (CHECK_DRAWS if confidence else 0), {}
    steps = 100 * len(named) + 50 * bool(count)

    def done(designs: float) -> None:
        if drawing.progress:
            drawing.progress(int(100 * designs), steps)

    with ThreadPoolExecutor(worker_count(drawing.workers)) as pool:
        for at, (name, design) in enumerate(named.items()):
            held = fixed if at < len(given) else fixed | {"array.panels", "pv.kwp"}
            search = SizeSearch(design, year, sizes_of(design, held), required, pool)
            search.run(drawing.seed, effort, lambda share, at=at: done(at + share))  # type: ignore[misc]
            if confidence:
                own = dataclasses.replace(
                    drawing, count=max(SEARCH_DRAWS, round(8 / (1 - confidence))), progress=None, series=1
                )
                make_sure(search, confidence, own, effort)
            sized[name] = winner(search, confidence)
            done(at + 1)
    if count:
        check = dataclasses.replace(
            drawing, count=count, progress=lambda now, total: done(len(named) + now / total / 2)
        )
        add_ranges([each.result for each in sized.values()], check, required)
    elif designs[0].uncertainty.is_given:
        notes.append(NO_DRAWS)
    return Sizing(sized, required, drawing.seed, notes, confidence)


def _check_names(required: list[Requirement], designs: list[Design], year: Weather) -> None:
    if not required:
        return
    results = [simulate(design, year) for design in designs]
    known = {name for result in results for name in result.quantities if name in result.summary}
    known |= {
        name for sort in designs[0].part_types if issubclass(sort, SupplyPart) for name in sort.quantities
    }
    for need in required:
        if need.name not in known:
            raise InputError(
                f"--require '{need}': no design has that result.{suggestion(need.name, known)} `plantsim "
                "run --json` lists the names.",
                key="--require",
            )
