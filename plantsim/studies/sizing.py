"""Which plant meets a site's needs, how large, and at what cost."""

import functools
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import pandas as pd

from plantsim.base.errors import InputError, suggestion
from plantsim.designs.design_file import flatten
from plantsim.designs.loading import DesignSource, Draft, draft_of, load_design, overlaid
from plantsim.designs.overlays import Overlay, OverlaySource, read_overlays
from plantsim.money.appraisal import LINES, PURCHASES, YEAR_HOURS, Appraisal
from plantsim.plants.design import Design
from plantsim.plants.idle import idle_keys
from plantsim.studies.comparison import MOST_DESIGNS, Comparison, distinct_names
from plantsim.studies.requirement import Requirement
from plantsim.studies.result import Result
from plantsim.studies.simulation import simulate
from plantsim.studies.size_search import Size, SizeSearch, sizes_of
from plantsim.studies.weather_choice import WeatherSource, weather_for
from plantsim.studies.workers import worker_count
from plantsim.weather import Weather

DEFAULT_DESIGNS = ("lcpv-still", "lcpv-md", "solar-md", "solar-heater", "pv-ro")
BUYING = "Buy everything"
PRICE_FACTORS = (0.5, 2.0)
_NEEDS = {"electricity": "demand.electricity_kwh_day", "water": "demand.water_l_day"}


@dataclass(frozen=True, repr=False)
class Sized:
    """One design at its best sizes or, if it has `missed` requirements, at those that come nearest."""

    result: Result
    values: dict[str, float]
    sizes: list[Size]
    missed: list[str]
    repriced: dict[tuple[str, float], float]  # the least cost of any try, with a line's price multiplied

    @property
    def at_bounds(self) -> dict[str, str]:
        """A part that is left out has only its first key here."""
        values = list(self.values.values())
        return {
            size.key: {size.high: "upper", size.low: "lower"}[value]
            for size, value in zip(self.sizes, values, strict=True)
            if value in (size.low, size.high) and (size.needs is None or values[size.needs])
        }


class Sizing:
    """`results` maps each design's name to the `Result` of its best sizes, cheapest first.

    Those that cannot meet the requirements come last.
    """

    def __init__(
        self, sized: dict[str, Sized], required: list[Requirement], seed: int, notes: list[str]
    ) -> None:
        order = sorted(sized, key=lambda n: (bool(sized[n].missed), sized[n].result.summary["lifetime_cost"]))
        self.sized = {name: sized[name] for name in order}
        self.results = {name: each.result for name, each in self.sized.items()}
        self.requirements, self.seed, self._notes = required, seed, notes

    @property
    def summaries(self) -> list[dict[str, Any]]:
        return [
            {"design": name, **each.values, "feasible": not each.missed, "missed": each.missed}
            | {"at_bounds": list(each.at_bounds), **each.result.summary}
            for name, each in self.sized.items()
        ]

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        """One row a design, with its sizes and its single figures."""
        keys = dict.fromkeys(key for each in self.sized.values() for key in each.values)
        frame = pd.DataFrame(self.summaries).set_index("design")
        frame = frame.assign(**{name: frame[name].map("; ".join) for name in ("missed", "at_bounds")})
        first = ["feasible", "missed", "lifetime_cost", *keys]
        return frame[[*first, *(name for name in frame if name not in (*first, "warnings", "years"))]]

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
        found = [*self._notes, *Comparison(self.results).warnings]
        baselines = [result.summary["baseline_cost"] for result in self.results.values()]
        if max(baselines) > 1.001 * min(baselines):
            found.append(
                "The designs differ in the cost of buying everything, so their needs or tariffs differ and "
                "the ranking is uneven. Give all of [demand] with --with."
            )
        for name, each in self.sized.items():
            if each.missed:
                found.append(f"{name} cannot meet {' and '.join(each.missed)} within its bounds.")
            elif upper := [key for key, end in each.at_bounds.items() if end == "upper"]:
                found.append(
                    f"{name} has {' and '.join(upper)} at the upper bound of the search, so a larger one may "
                    "cost less. Try one with --set."
                )
        name, best = next(iter(self.results.items()))
        unmet, limited = best.summary.get("unmet_kwh", 0.0), {need.name for need in self.requirements}
        if unmet >= 1 and "unmet_kwh" not in limited:
            found.append(
                f"{name} leaves {unmet:,.0f} kWh unmet, which is priced as if it could be bought. For a "
                'plant that carries the load, add a limit such as --require "unmet_kwh<=50".'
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

    Returns a `Sizing`, whose `table` has each design's sizes and its `lifetime_cost`.

    >>> table = plantsim.size("pv-ro", "miami", overlays="clinic", effort=0.2).table
    """
    sources: Any = designs if isinstance(designs, list | tuple) else [designs]
    layers = [*read_overlays(overlays), Overlay("--set", flatten(overrides or {}))]
    return size_drafts(
        list(map(draft_of, sources)), layers, weather, require, seed, effort, workers, progress
    )


def size_drafts(
    drafts: list[Draft],
    layers: list[Overlay],
    weather: WeatherSource | Callable[[Design], Weather] | None,
    require: Sequence[str],
    seed: int,
    effort: float,
    workers: int | None,
    progress: Callable[[int, int], None] | None,
) -> Sizing:
    """`weather` may be a function that reads it for the first design."""
    if not 1 <= len(drafts) <= MOST_DESIGNS:
        raise InputError(f"size takes 1 to {MOST_DESIGNS} designs, such as pv-ro solar-md.")
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"--seed {seed} cannot be used.", "Give a whole number, 0 or more.", key="--seed")
    if not isinstance(effort, int | float) or not 0.01 <= effort <= 100:
        raise InputError(f"--effort {effort} cannot be used.", "Give 0.01 to 100.", key="--effort")
    required = list(map(Requirement.parse, [require] if isinstance(require, str) else require))
    notes: list[str] = []
    designs = [_with_needs(draft.checked(), notes) for draft in overlaid(drafts, layers)]
    year = weather(designs[0]) if callable(weather) else weather_for(designs[0], weather)
    if len(year.data) * year.step_seconds < YEAR_HOURS * 3600:
        raise InputError(
            f"size needs a whole year of weather to work out costs, and {designs[0].name} would run on "
            f"{len(year.data) * year.step_seconds / 86400:.4g} days of {year.name}.",
            "Give a year with --weather, and no --days. A file of needs goes after --with.",
        )
    _check_names(required, [simulate(design, year) for design in designs])
    fixed, sized = {key for layer in layers for key in layer.values}, {}
    with ThreadPoolExecutor(worker_count(workers)) as pool:
        for at, (name, design) in enumerate(zip(distinct_names(designs), designs, strict=True)):

            def done(share: float, at: int = at) -> None:
                if progress:
                    progress(int(100 * (at + share)), 100 * len(designs))

            search = SizeSearch(design, year, sizes_of(design, fixed), required, pool)
            search.run(seed, effort, done)
            sized[name] = _winner(search)
            done(1.0)
    return Sizing(sized, required, seed, list(dict.fromkeys(notes)))


def _with_needs(design: Design, notes: list[str]) -> Design:
    """Without a need, all that is made would count as used, and the largest plant would win."""
    unstated = [key for product, key in _NEEDS.items() if design.uses_all(product)]  # type: ignore[arg-type]
    if len(unstated) == len(_NEEDS):
        raise InputError(
            f"{design.name} has no needs to be sized for.",
            f"Add --with guesthouse, --with clinic, or --with a file that gives {' and '.join(unstated)}.",
        )
    if design.costs.capital is not None:
        raise InputError(
            f"{design.name} has one costs.capital for any size.", 'Set it to "auto" to size the plant.'
        )
    notes += [f"{key} is not given, so it is taken as 0." for key in unstated]
    design = load_design(design, dict.fromkeys(unstated, 0))
    if design.desalters and not design.needs.water:
        keys = [f"{key}=0" for part in design.parts if part.desalter for key in part.switches]
        notes.append(
            f"{design.name} pays for a desalter, but no drinking water is needed. Give demand.water_l_day"
            + (f", or take the desalter out with --set {' --set '.join(keys)}." if keys else ".")
        )
    return design


def _check_names(required: list[Requirement], results: list[Result]) -> None:
    known = {name for result in results for name in result.quantities if name in result.summary}
    for need in required:
        if need.name not in known:
            raise InputError(
                f"--require '{need}': no design has that result.{suggestion(need.name, known)} `plantsim "
                "run --json` lists the names.",
                key="--require",
            )


def _winner(search: SizeSearch) -> Sized:
    """The best sizes, in a plain run."""
    values = dict(zip((size.key for size in search.sizes), search.best, strict=True))
    # A key of a part that the search has left out is not idle, since it had its say in that.
    largest = load_design(search.design, {size.key: size.high for size in search.sizes if not size.early})
    chosen = idle_keys(largest, search.design.chosen)
    result = simulate(
        load_design(search.design, values or {"format": 1}).with_chosen(chosen), search.setting.weather
    )
    missed = [
        f"{need} (it gives {'none' if (found := result.summary.get(need.name)) is None else f'{found:,.6g}'})"
        for need in search.required
        if need.excess(result.summary)
    ]
    met = [each for each in search.tried.values() if not each.excess]
    repriced = {
        (line, factor): min(
            (each.cost + (factor - 1) * each.lines[line] for each in met), default=float("nan")
        )
        for line in LINES
        for factor in PRICE_FACTORS
    }
    return Sized(result, values, search.sizes, missed, repriced)
