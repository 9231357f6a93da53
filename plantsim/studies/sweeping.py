"""Every combination of some keys of a design."""

import hashlib
import itertools
import logging
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from plantsim.base.errors import InputError
from plantsim.designs.design_file import flatten
from plantsim.designs.loading import DesignSource
from plantsim.parts.evidence import Evidence
from plantsim.parts.quantities import Quantity
from plantsim.plants.design import Design
from plantsim.studies.journal import Journal
from plantsim.studies.pareto import on_front, parse_goals
from plantsim.studies.trial import Trial, make_trial
from plantsim.studies.weather_choice import WeatherSource
from plantsim.studies.workers import Rows, run_locally, run_on_cluster
from plantsim.weather import Weather

MOST_ROWS = 100_000
_log = logging.getLogger("plantsim")


@dataclass(frozen=True)
class SweepInfo:
    """What a sweep's table was made from. It is kept in `table.attrs["sweep"]`, for figures and reports."""

    design: Design
    keys: tuple[str, ...]
    weathers: tuple[str, ...]  # names; with more than one, the table has a `weather` column
    conditions: dict[str, float] | None  # None over a period
    pareto: dict[str, str]  # two results and "max" or "min", or nothing
    quantities: dict[str, Quantity]
    journal: Path | None
    evidence: tuple[Evidence, ...]  # of the models that the rows use
    weather: Weather | None = None  # where all the rows ran on one

    def __deepcopy__(self, _: Any) -> "SweepInfo":
        return self  # pandas copies `attrs` deeply at every operation.


def sweep(
    design: DesignSource,
    weather: WeatherSource | list[WeatherSource] | None,
    vary: Mapping[str, Iterable[Any]],
    *,
    point: bool | Mapping[str, float] = False,
    pareto: Sequence[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    client: Any = None,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """Run every combination of the values of some keys.

    design: a built-in name, a TOML file, a result folder or a `Design`.
    weather: one weather, a list of separate ones, or None for the design's own.
    vary: dotted keys, each with the values that it takes.
    point: True, or conditions such as `{"inlet": 30}`, to solve operating points instead of a period.
    pareto: two result names, each with an optional "max:" or "min:". It adds the column `pareto`.
    out: a folder that keeps finished rows, so that the same call resumes.
    workers: how many designs run at a time; by default one for each core.
    client: a Dask client or scheduler address, to run them there.
    progress: called with the number of rows done and the total.

    Returns a DataFrame with one row for each combination: the keys, the summary, and `error`.

    >>> len(plantsim.sweep("lcpv-new", None, {"tank.volume_l": [300, 600], "array.rows": [2, 3]}))
    4
    """
    sources = weather if isinstance(weather, list) else [weather]
    grid = checked_grid(vary, len(sources))
    trial = make_trial(design, sources, grid, point)
    goals = parse_goals(pareto) if pareto else {}
    for key in goals.keys() & grid.keys():
        if not all(isinstance(value, int | float) for value in grid[key]):
            raise InputError(
                f"--pareto cannot rank {key}, since not all its values are numbers.",
                "Name a result.",
                key="--pareto",
            )
    combinations = itertools.product(range(len(trial.weathers)), *grid.values())
    cases = [(weather, dict(zip(grid, values, strict=True))) for weather, *values in combinations]
    if results := goals.keys() - grid.keys():  # A wrong name should not show only after a long sweep.
        trial.check_names(results, trial.rows([cases[0], cases[-1]]))
    journal = None
    if out is not None:
        journal = Journal(Path(out), hashlib.sha256(f"{trial.fingerprint()}{grid!a}".encode()).hexdigest())
    rows: Rows = journal.read() if journal else {}
    if rows:
        _log.warning("Resuming: %d of %d rows were already done.", len(rows), len(cases))
    missing = [number for number in range(len(cases)) if number not in rows]
    size = min(max(len(missing) // 64, 1), 8 if client is None else 32)
    batches = (
        {number: cases[number] for number in missing[at : at + size]} for at in range(0, len(missing), size)
    )
    if missing:
        for done in (
            run_locally(trial, batches, workers) if client is None else run_on_cluster(trial, batches, client)
        ):
            if journal:
                journal.append(done)
            rows |= done
            if progress:
                progress(len(rows), len(cases))
    names = _weather_names(trial)
    table = _table(
        [(names[weather], values, rows[number]) for number, (weather, values) in enumerate(cases)],
        len(names) > 1,
    )
    if goals:
        _mark_front(table, goals)
    path = journal.path if journal else None
    evidence = _evidence(trial, [values for at, (_, values) in enumerate(cases) if not rows[at]["error"]])
    table.attrs["sweep"] = SweepInfo(
        trial.design,
        tuple(grid),
        names,
        trial.conditions,
        goals,
        trial.quantities(grid),
        path,
        evidence,
        trial.weathers[0] if len(names) == 1 else None,
    )
    return table


def check_size(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(
            f"The sweep has {rows:,} rows, and the limit is {MOST_ROWS:,}.", "Use fewer values, or optimize."
        )


def checked_grid(vary: Mapping[str, Iterable[Any]], weathers: int) -> dict[str, list[Any]]:
    if not vary or not weathers:
        raise InputError("There is nothing to sweep.", "Give --vary KEY=a,b,c or --vary KEY=low:high:count.")
    lists = {}
    for key, values in vary.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{key} must be given a list of values, such as [400, 900].", key=key)
        lists[key] = values if isinstance(values, Sized) else list(itertools.islice(values, MOST_ROWS + 1))
        if not len(lists[key]):
            raise InputError(f"{key} has no values.", "Give at least one.", key=key)
    check_size(weathers * math.prod(len(values) for values in lists.values()))
    return flatten(
        {
            key: [item.item() if hasattr(item, "item") else item for item in values]
            for key, values in lists.items()
        }
    )


def _evidence(trial: Trial, solved: list[dict[str, Any]]) -> tuple[Evidence, ...]:
    """A key may switch a part on or off, so each key's first and last few values are looked at."""
    designs = [] if solved else [trial.design]
    for key in solved[0] if solved else ():
        rows = list({repr(values[key]): values for values in solved}.values())
        designs += map(trial.changed, rows[:4] + rows[4:][-4:])
    found = (each for design in designs for each in design.evidence)
    return tuple(dict.fromkeys(each for each in found if each.at_point or trial.conditions is None))


def _weather_names(trial: Trial) -> tuple[str, ...]:
    names = [weather.name if weather else trial.design.weather.source[0] for weather in trial.weathers]
    return tuple(name if names.count(name) == 1 else f"{name} ({at})" for at, name in enumerate(names, 1))


def _table(rows: list[tuple[str, dict[str, Any], dict[str, Any]]], several_weathers: bool) -> pd.DataFrame:
    table = pd.DataFrame([{"weather": weather, **values, **row} for weather, values, row in rows])
    table = table.drop(
        columns=["warnings", "error", *([] if several_weathers else ["weather"])], errors="ignore"
    )
    never_given = [name for name in table if table[name].isna().all()]
    table[never_given] = table[never_given].astype(float)
    table["warnings"] = [row.get("warnings", []) for _, _, row in rows]
    table["error"] = pd.Series([row["error"] for _, _, row in rows], dtype=object)
    return table


def _mark_front(table: pd.DataFrame, goals: dict[str, str]) -> None:
    """Each weather has its own front."""
    table["pareto"] = False
    if goals.keys() <= set(table):
        for _, part in table.groupby("weather") if "weather" in table else [("", table)]:
            scores = [
                part[name].where(part["error"].isna()).to_numpy(float) * (1 if sense == "max" else -1)
                for name, sense in goals.items()
            ]
            table.loc[part.index, "pareto"] = on_front(*scores)
