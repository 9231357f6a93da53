"""The files that let a result folder stand alone. They are data, and reading them runs nothing."""

import json
import os
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from plantsim.base.errors import InputError
from plantsim.base.out_folder import left_by_earlier, require_finished
from plantsim.base.text import printable, read_text
from plantsim.base.version import __version__
from plantsim.designs.loading import result_folder
from plantsim.parts.trace import Flow
from plantsim.plants.design import Design, WeatherChoice
from plantsim.plants.registry import kind_named
from plantsim.site.clock import climate_of
from plantsim.studies.state import State
from plantsim.studies.weather_choice import weather_for
from plantsim.weather import BUILT_IN, Weather, saved

STATE_FILE = "state.json"
Model = TypeVar("Model", bound=BaseModel)


class RunFile(BaseModel):
    """What `state.json` holds."""

    model_config = ConfigDict(defer_build=True)

    format: Literal[1] = 1
    version: str = __version__
    start: State | None = None
    end: State
    flows: list[Flow] = []

    def text(self) -> str:
        return json.dumps(self.model_dump(mode="json"), indent=1) + "\n"


def read_json(path: Path, model: type[Model]) -> Model:
    try:
        return model.model_validate_json(read_text(path, 200_000_000))
    except ValidationError as error:
        fault = error.errors()[0]
        where = ".".join(map(str, fault["loc"]))
        raise InputError(
            f"{path} is damaged, or is from a later plantsim ({printable(where)}: {fault['msg']}).",
            "Copy it again, or upgrade plantsim.",
            file=path,
        ) from None


def run_file(folder: Path) -> RunFile | None:
    require_finished(folder)
    is_there = (folder / STATE_FILE).is_file() and not left_by_earlier(folder, [STATE_FILE])
    return read_json(folder / STATE_FILE, RunFile) if is_there else None


def end_state(folder: str | os.PathLike[str]) -> State:
    if (found := run_file(Path(folder))) is None:
        raise InputError(
            f"{folder} holds no {STATE_FILE} of its last study, so no run can go on from it.",
            "Name a folder that `run --out` wrote. One from release 0.1 has no state: repeat it with "
            "`plantsim run DIR --out NEW`.",
            file=folder,
        )
    return found.end


def first_state(design: object) -> State | None:
    """How the run began, if `design` names a result folder or its design."""
    found = run_file(folder) if (folder := result_folder(design)) else None
    return found.start if found else None


def with_weather_saved(
    design: Design, weather: Weather, file: str = saved.FILE
) -> tuple[Design, dict[str, str]]:
    """The design with `[weather]` naming what it ran on, and the file that holds that weather."""
    files = {file: saved.to_text(weather, climate_of(weather))}
    if (named := _on_named_weather(design, weather)) is not None:
        return named, files
    days = weather.data.index.normalize()
    period = {} if weather.whole is weather else {"start": f"{days[0]:%Y-%m-%d}", "days": days.nunique()}
    return design.model_copy(update={"weather": WeatherChoice(source=(file,), **period)}), files


def _on_named_weather(design: Design, weather: Weather) -> Design | None:
    """Built-in and made-up weather keep their names, unless they were edited."""
    if weather.recipe is not None:
        design = design.model_copy(update={"weather": WeatherChoice(**weather.recipe)})
    elif design.weather.source != (weather.name,):
        design = design.model_copy(update={"weather": WeatherChoice(source=(weather.name,))})
    if not is_built_in(design):
        return None
    again = weather_for(design)
    is_same = again.data.equals(weather.data) and (again.site, climate_of(again)) == (
        weather.site,
        climate_of(weather),
    )
    return design if is_same else None


def is_built_in(design: Design) -> bool:
    """Whether the design's weather needs no file."""
    names, air = {*BUILT_IN, *kind_named(design.kind).weathers}, design.weather.temp_air
    is_file = isinstance(air, str) and air not in names and not air.replace(".", "").lstrip("-").isdecimal()
    return not is_file and all(source.lower() in names for source in design.weather.source)
