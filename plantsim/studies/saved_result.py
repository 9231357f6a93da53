"""A result, opened from its folder without running it."""

import functools
import io
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.base.out_folder import left_by_earlier, require_finished
from plantsim.base.text import printable, read_text
from plantsim.base.units import HOUR, Array
from plantsim.designs.loading import load_design
from plantsim.money.appraisal import ECONOMICS
from plantsim.parts.trace import Trace
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.studies.folder import is_built_in, run_file
from plantsim.studies.result import Result
from plantsim.studies.weather_choice import weather_for
from plantsim.weather import Weather, read_weather, saved

_NEEDED = ("design.toml", "summary.json", "hourly.csv", "daily.csv", "monthly.csv")


def load_result(folder: str | os.PathLike[str]) -> Result:
    """Open the stored result of one run. The run is not repeated.

    folder: what `run --out`, `optimize --out` or `save` wrote.

    Returns a `Result` with the folder's summary and tables.

    >>> paths = plantsim.save(plantsim.simulate("lcpv-new"), "results")
    >>> daily = plantsim.load_result("results").daily
    """
    folder = Path(folder).expanduser()
    require_finished(folder)
    for name in left_by_earlier(folder, _NEEDED):
        raise InputError(
            f"{folder} is incomplete, and mixes the files of several studies: its {name} is from an earlier "
            "one than its summary.json.",
            "Repeat the run into a folder of its own.",
            file=folder,
        )
    for name in (name for name in _NEEDED if not (folder / name).is_file()):
        raise InputError(
            f"{folder} is not the folder of one run: it has no {name}.",
            "Name one from `run --out`.",
            file=folder,
        )
    try:
        return SavedResult(folder)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{folder} is damaged, or mixes the files of several studies ({printable(repr(error), 150)}).",
            "Copy it again, or repeat it with `plantsim run DIR`.",
            file=folder,
        ) from None


class SavedResult(Result):
    """Its tables and its summary are the folder's. A folder of release 0.1 has no `state`."""

    def __init__(self, folder: Path) -> None:
        design, run = load_design(folder / "design.toml"), run_file(folder)
        tables = {name: _table(folder / f"{name}.csv") for name in ("hourly", "daily", "monthly")}
        hourly, quantities = tables["hourly"], {**kind_named(design.kind).quantities, **ECONOMICS}
        name = ", ".join(source.replace("\\", "/").rpartition("/")[2] for source in design.weather.source)
        air = hourly.filter(["temp_air_c"]).rename(columns={"temp_air_c": "temp_air"})
        hours = Weather(air.assign(hours=hourly["hours"]), name=name, step_seconds=HOUR)
        ratios = [name for name, quantity in design.shown(quantities).items() if quantity.combine == "ratio"]
        columns = {name: values.to_numpy() for name, values in hourly.items() if name not in ratios}
        super().__init__(design, hours, Trace(columns), quantities)
        for table in (table for table, frame in tables.items() if frame.empty or list(frame) != list(hourly)):
            raise ValueError(f"{table}.csv is empty, or has other columns than hourly.csv")
        summary = json.loads(read_text(folder / "summary.json"))
        for column in (column for column in columns if column not in summary):
            raise ValueError(f"summary.json has no {column}, and is not of this run")
        self.summary = summary | {"warnings": [str(text) for text in summary["warnings"]]}
        has_weather = run is not None and (folder / saved.FILE).is_file()
        self.weather = saved.read_saved(folder / saved.FILE) if has_weather else _named(design, hours)
        self.flows = tuple(run.flows) if run else _flows_of(design, summary)
        vars(self).update(tables, state=run and run.end, first_state=run and run.start)
        self.start = run.start if run else None
        self.is_continued = self.start is not None and not self.start.cold

    @functools.cached_property
    def columns(self) -> Mapping[str, Array]:
        """One value a row of the weather. Shorter rows share their hour evenly."""
        columns = dict(self._columns)
        if "load_kwh" not in columns:  # Release 0.1 had no needs, and counted all that was made as used.
            net = columns["net_electricity_kwh"]
            columns |= {"load_kwh": np.maximum(net, 0.0), "import_kwh": np.maximum(-net, 0.0)}
            columns |= {"water_used_l": columns["distillate_l"]} if "distillate_l" in columns else {}
        if len(self.weather.data) == len(self.hourly):
            return columns
        hour = self.hourly.index.searchsorted(self.weather.data.index, side="right") - 1
        rows = np.bincount(hour)[hour]
        return {
            name: values[hour] / (rows if self.quantities[name].combine == "sum" else 1)
            for name, values in columns.items()
        }

    @functools.cached_property
    def steps(self) -> pd.DataFrame:
        if self.weather.step_seconds != HOUR:
            raise InputError("A folder keeps hours, and no shorter steps. `simulate(folder)` gives them.")
        return self.hourly


def _table(path: Path) -> pd.DataFrame:
    frame = pd.read_csv(io.StringIO(read_text(path)), index_col="time").astype(float)
    return frame.set_axis(pd.to_datetime(frame.index, format="ISO8601").as_unit("us"))


def _named(design: Design, hours: Weather) -> Weather:
    """Release 0.1 only named its weather. Where that is gone or has changed, the hours stand in for it."""
    choice = design.weather
    files = [*choice.source, *([choice.temp_air] if isinstance(choice.temp_air, str) else [])]
    if is_built_in(design) or not any(os.path.exists(name) and not os.path.isfile(name) for name in files):  # noqa: PTH110, PTH113
        try:
            weather = weather_for(design)
            if weather.data.index.floor("h").unique().equals(hours.data.index):
                return weather
        except InputError:
            pass
    hours.notes.append("The folder does not hold its weather, so only the air's temperature is known.")
    return hours


def _flows_of(design: Design, summary: dict[str, Any]) -> tuple[Any, ...]:
    """The arrows of the energy diagram follow from the design, so one hour of any weather shows them."""
    flows = kind_named(design.kind).run(design, read_weather("miami").alone(slice(1))).flows
    return tuple(flow for flow in flows if flow.column in summary)
