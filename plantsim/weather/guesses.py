"""Testing a guess at what a column holds, such as "direct radiation", against the sun's geometry."""

from collections.abc import Mapping

import numpy as np

from plantsim.base.text import printable
from plantsim.base.units import DAY, HOUR, Array
from plantsim.tables.notes import Log
from plantsim.weather.model import Weather
from plantsim.weather.record import WeatherColumn


def settled(weather: Weather, guesses: Mapping[str, WeatherColumn], log: Log) -> dict[str, str | None]:
    """What each doubtful column is: its name, "bhi" for a beam that proves horizontal, or None if unknown."""
    names: dict[str, str | None] = {}
    for name in sorted(guesses.keys() & set(weather.data), reverse=True):
        column, heading = guesses[name], printable(guesses[name].heading)
        if name == "ghi":
            values = weather.data[name].to_numpy()
            fits = not weather.site or not _exceeds(*_beside_the_sun(weather, values), 1.1, 50)
            found = name if fits else None
        else:
            found = _kind_of_beam(weather, names.get("ghi", "ghi") is not None, column.doubt)
        names[name] = found or (name if column.doubt == "slight" else None)
        if names[name] is None:
            kinds = (
                "dni=HEADER if it faces the sun, or --column bhi=HEADER if it is the beam on the horizontal"
            )
            kinds = kinds if name == "dni" else "ghi=HEADER or --column dni=HEADER, if it is one of these"
            log.warn(
                f"The column '{heading}' is not used, since the sun's geometry does not show it to be "
                f"{name}. Give --column {kinds}."
            )
        elif found == "bhi":
            log.warn(
                f"The column '{heading}' fits the beam on the horizontal, and is read as that. "
                "If it faces the sun, give --column dni=HEADER."
            )
        elif name == "ghi":
            log.warn(
                f"The column '{heading}' is taken to be ghi. If it is not global horizontal irradiance, name "
                "it with --column NAME=HEADER."
            )
        elif column.doubt == "strong":
            log.note(
                f"The column '{heading}' is taken to be dni, since it is too strong for a level surface."
            )
    return names


def _kind_of_beam(weather: Weather, trusts_ghi: bool, doubt: str) -> str | None:
    """A beam on the horizontal never passes ghi or the light above the air. DNI does, when the sun is low."""
    data = weather.data
    beam = data["dni"].to_numpy()
    if "ghi" in data and trusts_ghi:
        limit, clear = data["ghi"].to_numpy(), 0.6
        if "dhi" in data and beam.max() > 200:
            level = limit - data["dhi"].to_numpy()
            if np.abs(level - beam).sum() < 0.02 * beam.sum():
                return "bhi"
            return "dni" if beam.sum() > 1.05 * level.sum() else None
    elif weather.site and doubt == "strong":
        (beam, limit), clear = _beside_the_sun(weather, beam), 0.55
    else:
        return None
    if _exceeds(beam, limit, 1.05, 20):
        return "dni"
    is_clear = ((beam > 200) & (beam > clear * limit)).any()
    low_sun_hours = ((beam > 10) & (limit < 300)).sum() * weather.step_seconds / HOUR
    return "bhi" if is_clear and low_sun_hours >= 2 and not (beam > limit + 20).any() else None


def _exceeds(values: Array, limit: Array, factor: float, margin: float) -> bool:
    return bool((values > factor * limit + margin).sum() > 0.02 * (values > 50).sum())


def _beside_the_sun(weather: Weather, values: Array) -> tuple[Array, Array]:
    """Each day's values and its level light above the air, both sorted, since the clock may be off."""
    top = (weather.sun["dni_extra"] * np.cos(np.radians(weather.sun["zenith"])).clip(lower=0)).to_numpy()
    day = np.arange(len(values)) * weather.step_seconds // DAY
    return values[np.lexsort((values, day))], top[np.lexsort((top, day))]
