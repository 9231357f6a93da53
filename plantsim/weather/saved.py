"""Weather as it was run, for a result folder. It is read back exactly, and nothing is repaired again."""

import json
import os
from dataclasses import astuple
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, Field

from plantsim.base.errors import InputError
from plantsim.base.text import first_bytes, printable, read_text
from plantsim.base.units import HOUR
from plantsim.weather.model import Climate, Weather
from plantsim.weather.plane_light import SensorPlane
from plantsim.weather.site import as_site, fixed_zone

FILE = "weather-as-run.json"
_MARK = b'{"plantsim_weather":'


class _Saved(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)

    plantsim_weather: Literal[1] = 1  # the format's version
    name: str
    format: str
    site: tuple[float, float, float, float, str] | None
    utc_offset: float = Field(ge=-14, le=14)
    has_zone: bool
    typical: bool
    step_seconds: float = Field(gt=0, le=HOUR)
    sun_offset_seconds: float = Field(ge=-HOUR, le=HOUR)
    clock_shift_minutes: float | None
    climate: Climate | None
    plane: SensorPlane | None = None
    notes: list[str]
    warnings: list[str]
    time: list[str]  # the start of each row, in standard time
    columns: dict[str, list[float]]


def to_text(weather: Weather, climate: Climate | None) -> str:
    index = weather.data.index
    saved = _Saved.model_construct(
        name=weather.name,
        format=weather.format,
        site=astuple(weather.site) if weather.site else None,
        utc_offset=index[0].utcoffset().total_seconds() / HOUR,
        has_zone=weather.has_zone,
        typical=bool(weather._typical),
        step_seconds=weather.step_seconds,
        sun_offset_seconds=weather._sun_offset,
        clock_shift_minutes=weather._clock_shift,
        climate=climate,
        plane=weather._plane,
        notes=weather.notes,
        warnings=weather.warnings,
        time=index.tz_localize(None).to_numpy().astype("datetime64[s]").astype(str).tolist(),
        columns={str(name): values.astype(float).tolist() for name, values in weather.data.items()},
    )
    lines = (f"{json.dumps(name)}: {json.dumps(getattr(saved, name))}" for name in _Saved.model_fields)
    return "{" + ",\n".join(lines) + "}\n"


def is_saved(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and _MARK in b"".join(first_bytes(source, 100).split())


def read_saved(path: str | os.PathLike[str]) -> Weather:
    text = read_text(path)
    try:
        saved = _Saved.model_validate(json.loads(text))
        index = pd.DatetimeIndex(np.array(saved.time, "datetime64[us]"))
        data = pd.DataFrame(saved.columns, index=index.tz_localize(fixed_zone(saved.utc_offset)))
        described = (saved.name, saved.format, saved.notes, saved.warnings)
        weather = Weather(data, as_site(saved.site), *described, step_seconds=saved.step_seconds)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is damaged, or is from a later plantsim ({printable(error, 150)}).",
            "Copy it again, or give other weather with --weather.",
            file=path,
        ) from None
    weather._typical, weather.has_zone, weather._climate = saved.typical, saved.has_zone, saved.climate
    weather._sun_offset, weather._clock_shift = saved.sun_offset_seconds, saved.clock_shift_minutes
    weather._plane = saved.plane if "poa_global" in data else None
    return weather
