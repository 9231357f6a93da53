"""The weather that a design is run on."""

import os
from collections.abc import Sequence
from typing import TypeAlias

import pandas as pd

from plantsim.base.errors import InputError
from plantsim.plants.design import Design, WeatherChoice
from plantsim.plants.registry import kind_named
from plantsim.tables.numbers import to_number
from plantsim.weather import Weather, read_weather

WeatherSource: TypeAlias = Weather | str | os.PathLike[str] | pd.DataFrame | Sequence[str | os.PathLike[str]]


def makes_its_weather(design: Design) -> bool:
    """Whether the design's `[weather]` names weather that its kind makes up, such as a constant sun."""
    return len(design.weather.source) == 1 and design.weather.source[0] in kind_named(design.kind).weathers


def weather_for(design: Design, source: WeatherSource | None = None) -> Weather:
    """`source` as weather, or else what the design's `[weather]` table names."""
    if isinstance(source, Weather):
        return source
    own = kind_named(design.kind).weathers
    if source is not None:
        return own[source](design) if isinstance(source, str) and source in own else read_weather(source)
    options = design.weather.model_dump()
    sources, start, days = options.pop("source"), options.pop("start"), options.pop("days")
    try:
        if makes_its_weather(design):
            return _adjusted(own[sources[0]](design), **options).period(start, days)
        return read_weather(
            sources[0] if len(sources) == 1 else list(sources), start=start, days=days, **options
        )
    except InputError as error:
        if key := WeatherChoice.key_of(error.key or ""):
            raise error.within(remedy=f"In a design file, the key is {key}.") from None
        raise


def _adjusted(made: Weather, temp_air: float | str | None, **reading: object) -> Weather:
    """Made-up weather takes a constant air temperature, and none of the options for reading a file."""
    air = to_number(str(temp_air)) if temp_air is not None else None
    if temp_air is not None and not (air is not None and -90 <= air <= 70):
        raise InputError(
            f"--temp-air for the made-up weather {made.name} must be a number, -90 to 70 °C.",
            key="--temp-air",
        )
    for name in (name for name, value in reading.items() if value):
        raise InputError(
            f"--{name.replace('_', '-')} does not apply to the made-up weather {made.name}.",
            "Leave it out, or give --weather.",
        )
    if air is not None:
        made.data = made.data.assign(temp_air=air)
        made.notes.append(f"The air temperature is {air:g} °C throughout, as given.")
    return made
