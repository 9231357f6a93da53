"""Runs a comparison: on one weather or at each of several sites, or from results as they are stored."""

import copy
import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from plantsim.base.errors import InputError
from plantsim.base.out_folder import left_by_earlier, require_finished
from plantsim.base.text import read_text
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.loading import DesignSource, load_design, result_folder
from plantsim.plants.design import Design
from plantsim.plants.runner import Runner
from plantsim.plants.uncertainty import NO_DRAWS
from plantsim.studies.comparison import DEFAULT_PAIR, MOST_DESIGNS, Comparison, distinct_names
from plantsim.studies.draws import Drawing
from plantsim.studies.folder import read_json
from plantsim.studies.ranges import add_ranges
from plantsim.studies.result import Result
from plantsim.studies.saved_result import load_result
from plantsim.studies.simulation import result_of
from plantsim.studies.state import State, continued
from plantsim.studies.terms import equalised
from plantsim.studies.weather_choice import WeatherSource, makes_its_weather, weather_for
from plantsim.weather import Weather, read_weather
from plantsim.weather.sources import BUILT_IN

MOST_SITES = 12
NEAR_DEGREES = 0.5  # Files whose places are nearer than this are of one site.
Compared = DesignSource | Result


def compare(
    designs: Sequence[Compared] = DEFAULT_PAIR,
    weather: WeatherSource | Sequence[Weather] | None = None,
    *,
    equal: bool = False,
    draws: int = 0,
    seed: int = 0,
    workers: int | None = None,
    client: Any = None,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Set several designs side by side, on the same weather.

    designs: a list of built-in names, TOML files or `Design`s. `Result`s and result folders are taken as they
        are, unless `weather` or `equal` is given. A comparison's own folder, alone, repeats it.
    weather: a `Weather`, anything that `read_weather` takes, or None for the first design's. A list with
        several sites gives a comparison at each.
    equal: give every design the first one's feed, losses, needs and tariff.
    draws, seed, workers, client, progress: as for `simulate`. Draws add `chance_higher` to the summaries.

    Returns a `Comparison`, with the `results`, a `table` of their summaries, and its `differences`.

    >>> table = plantsim.compare(["lcpv-old", "lcpv-new"], "miami").table
    """
    drawing, given = Drawing(draws, seed, workers, client, progress), designs
    if (folder := comparison_folder(designs)) is not None:
        if weather is None and not equal:
            return _drawn(_repeated(folder), drawing)
        given = files_of(folder)
    if (
        isinstance(given, str | Design)
        or not isinstance(given, Sequence)
        or not 2 <= len(given) <= MOST_DESIGNS
    ):
        raise InputError(
            f"compare takes a list of 2 to {MOST_DESIGNS} designs, such as lcpv-old lcpv-new.",
            "For more, use sweep.",
        )
    is_run_again = weather is not None or equal
    stored = [None if is_run_again else _stored(each) for each in given]
    loaded = [
        own.design if own else each.design if isinstance(each, Result) else load_design(each)
        for each, own in zip(given, stored, strict=True)
    ]
    names = distinct_names([name_of(each) or design.name for each, design in zip(given, loaded, strict=True)])
    loaded, notes = equalised(loaded, names) if equal else (loaded, [])
    if weather is None and isinstance(first := stored[0] or given[0], Result):
        weather = first.weather
    sites = _sites(loaded[0], weather)

    def at(shared: Weather) -> Comparison:
        results = {}
        for name, design, own in zip(names, loaded, stored, strict=True):
            alike = design.model_copy(update={"weather": loaded[0].weather})
            # Made-up weather follows each design's own keys, as it would in a run.
            is_made = weather is None and makes_its_weather(alike)
            results[name] = own or result_of(alike, Runner(weather_for(alike) if is_made else shared))
        return Comparison(results, notes)

    return _drawn({site: at(each) for site, each in sites.items()}, drawing)


def _drawn(sites: dict[str, Comparison], drawing: Drawing) -> Comparison:
    results = {f"{name} at {site}": each for site, own in sites.items() for name, each in own.results.items()}
    first = next(iter(sites.values()))
    if drawing.count and all(
        "dni" in each.weather.data or "ghi" in each.weather.data for each in results.values()
    ):
        add_ranges(list(results.values()), drawing)
    elif drawing.count:
        first.notes.append("There are no ranges, since a stored result does not hold its weather.")
    elif any(each.design.uncertainty.is_given for each in results.values()):
        first.notes.append(NO_DRAWS)
    return Comparison(results, first.notes, sites) if len(sites) > 1 else first


def name_of(source: object) -> str:
    """That of a result folder, or ""."""
    folder = result_folder(source)
    return folder.resolve().name if folder and os.path.isdir(str(source)) else ""  # noqa: PTH112


def _stored(source: Compared) -> Result | None:
    """A copy, with no draws of another study."""
    if not isinstance(source, Result):
        if not name_of(source):
            return None
        source = load_result(str(source))
    result = copy.copy(source)
    result.summary = {
        name: copy.copy(value) for name, value in source.summary.items() if name not in ("ranges", "drivers")
    }
    result.drawn = None
    return result


def comparison_folder(designs: Any) -> Path | None:
    """Where the one thing given is the folder of a comparison."""
    source = designs[0] if isinstance(designs, list | tuple) and len(designs) == 1 else designs
    if not isinstance(source, str | os.PathLike) or os.fspath(source).lower() in built_in_designs():
        return None
    return Path(source) if os.path.isfile(Path(source) / "design-1.toml") else None  # noqa: PTH113


def _rows_of(folder: Path) -> list[tuple[str, str, Path]]:
    """Each row's site, name and design file."""
    require_finished(folder)
    try:
        rows = json.loads(read_text(folder / "summary.json"))
        return [
            (str(row.get("site", "")), str(row["design"]), folder / f"design-{at}.toml")
            for at, row in enumerate(rows, 1)
        ]
    except (ValueError, TypeError, KeyError, AttributeError):
        raise InputError(
            f"{folder} is not the folder of a comparison.",
            "Name two or more designs or result folders.",
            file=folder,
        ) from None


def files_of(folder: Path) -> list[str]:
    """The designs of a comparison's folder, each once."""
    return list({name: str(path) for _, name, path in reversed(_rows_of(folder))}.values())[::-1]


def _repeated(folder: Path) -> dict[str, Comparison]:
    sites: dict[str, dict[str, Result]] = {}
    for site, name, path in _rows_of(folder):
        design, start = load_design(path), path.with_name(path.stem.replace("design", "start") + ".json")
        state = (
            read_json(start, State) if start.is_file() and not left_by_earlier(folder, [start.name]) else None
        )
        weather = continued(design, weather_for(design), state) if state else weather_for(design)
        sites.setdefault(site, {})[name] = result_of(
            design, Runner(weather, state.stores if state else None), state
        )
    return {site: Comparison(results) for site, results in sites.items()}


def _sites(design: Design, weather: Any) -> dict[str, Weather]:
    """By name. Files of one site are joined, and a file with no site goes with the one before it."""
    sources = design.weather.source if weather is None else weather
    if not isinstance(sources, list | tuple) or len(sources) < 2:
        return {"": weather_for(design, weather)}

    def read(files: Sequence[Any]) -> Weather:
        if len(files) == 1 and isinstance(files[0], Weather):
            return files[0]
        if weather is not None:
            return read_weather(files[0] if len(files) == 1 else list(files))
        return weather_for(design.with_values({"weather.source": tuple(files)}))

    groups: list[tuple[Weather | None, list[Any]]] = []
    for source in sources:
        try:
            alone: Weather | None = read([source])
        except InputError:  # It may need the others.
            alone = None
        is_read = isinstance(source, Weather)
        if (
            near := next(
                (each for each in reversed(groups) if not is_read and _is_near(each[0], alone)), None
            )
        ) is None:
            groups.append((alone, [source]))
        else:
            near[1].append(source)
    if len(groups) > MOST_SITES:
        raise InputError(f"compare takes up to {MOST_SITES} sites.", "For more, use sweep.", key="--weather")
    found = [alone if alone and len(files) == 1 else read(files) for alone, files in groups]
    return dict(zip(distinct_names(list(map(_place, found))), found, strict=True))


def _place(weather: Weather) -> str:
    is_named = weather.name not in BUILT_IN and weather.site and weather.site.name.strip(" -")
    if is_named and weather.site:
        return weather.site.name.title()
    return weather.name.title() if weather.name in BUILT_IN else Path(weather.name).stem or "site"


def _is_near(one: Weather | None, other: Weather | None) -> bool:
    if not (one and other and one.site and other.site):
        return True
    apart = (one.site.latitude - other.site.latitude, one.site.longitude - other.site.longitude)
    return max(map(abs, apart)) < NEAR_DEGREES
