"""Deriving the parts of sunlight that a file lacks."""

import numpy as np
import pandas as pd

from plantsim.base.units import ATMOSPHERE, DAY, Array
from plantsim.tables.notes import Log
from plantsim.weather.model import Weather
from plantsim.weather.plane_light import horizontal_from
from plantsim.weather.quantities import IRRADIANCE
from plantsim.weather.sun import SunPath

_LOWEST_SUN = 87.0  # degrees of zenith; below it, dividing by the cosine magnifies any error (as in pvlib)
_LOW_BEAM = 200.0  # W/m², assumed: the most DNI that a lower sun is given, where the file states its beam
_LONGEST_OVERCAST = 30 * DAY


def without_false_zeros(columns: dict[str, Array], step: float, log: Log) -> dict[str, Array]:
    """Leave out columns of zeros that stand for absent data."""
    sums = {name: float(np.nansum(columns[name])) for name in IRRADIANCE if name in columns}
    is_long = len(next(iter(columns.values()), ())) * step > _LONGEST_OVERCAST
    absent = set()
    if sums.get("dni") == 0 and sums.get("ghi", 0) > 0:
        overcast = sums.get("dhi", 0) > 0.9 * sums["ghi"] and not is_long
        absent |= set() if overcast else {"dni"}
    if sums.get("dhi") == 0 and sums.get("ghi", 0) > 0 and (is_long or "dni" in absent):
        absent.add("dhi")
    if sums.get("ghi") == 0 and sums.get("dni", 0) + sums.get("dhi", 0) > 0:
        absent |= {"ghi"} | ({"dhi"} if sums.get("dhi") == 0 else set())
    if "dni" in absent and sums.get("dhi", 0) > 0.99 * sums["ghi"]:
        absent.add("dhi")  # a copy of ghi, which would derive no beam
    for name in sorted(absent):
        log.note(f"The column {name} holds only a placeholder, and is left out.")
    if sums.get("dni") == 0 and "dni" not in absent:
        log.warn("dni is zero in every row, so a concentrator will make nothing.")
    if is_long and "temp_air" in columns and not np.nan_to_num(columns["temp_air"]).any():
        log.warn("temp_air is 0 °C in every row. If that stands for absent data, give --temp-air.")
    return {name: values for name, values in columns.items() if name not in absent}


def with_level_beam(columns: dict[str, Array], log: Log) -> dict[str, Array]:
    """Put the beam on the horizontal to use: with ghi or dhi, it gives the other."""
    columns = dict(columns)
    if "bhi" not in columns:
        return columns
    beam = columns["bhi"]
    if "ghi" in columns and "dhi" not in columns:
        log.note("dhi was derived as ghi less the beam on the horizontal.")
        columns["dhi"] = (columns["ghi"] - beam).clip(min=0)
    elif "dhi" in columns and "ghi" not in columns:
        log.note("ghi was derived as dhi plus the beam on the horizontal.")
        columns["ghi"] = columns["dhi"] + beam
    return columns


def derived(weather: Weather, log: Log) -> dict[str, Array]:
    """Those of dni, ghi and dhi that the weather lacks and that follow from the others."""
    have = {name: weather.data[name].to_numpy() for name in IRRADIANCE if name in weather.data}
    if weather._plane and "ghi" not in have and len(have) < 2:
        return _from_the_plane(weather, have, log)
    if weather._plane:
        log.note(f"A collector on the sensor's plane, {weather._plane}, takes its light from poa_global.")
    if "bhi" in weather.data and weather.site is None:
        log.warn("The beam on the horizontal gives DNI only with the site. Give --site LAT,LON,UTC_OFFSET.")
    elif "bhi" in weather.data:
        log.warn("DNI is absent, and was derived as the beam on the horizontal / cos(zenith).")
        return {"dni": _facing_the_sun(weather, weather.data["bhi"].to_numpy())}
    if weather.site is None or len(have) == 3 or ("ghi" not in have and len(have) < 2):
        return {}
    zenith = weather.sun["zenith"].to_numpy()
    cosine = np.cos(np.radians(zenith)).clip(min=0)
    if "ghi" not in have:
        log.note("ghi was derived as dhi + dni × cos(zenith).")
        return {"ghi": have["dhi"] + have["dni"] * cosine}
    new = {}
    if "dni" not in have:
        if "dhi" in have:
            log.warn("DNI is absent, and was derived as (ghi − dhi) / cos(zenith).")
            beam = (have["ghi"] - have["dhi"]) / np.where(zenith < _LOWEST_SUN, cosine, np.inf)
        else:
            log.warn(
                "DNI is absent, and was derived from GHI with the DIRINT model. A year's sum may be out by "
                "15 %, and single hours by much more."
            )
            beam = _dirint(weather)
        new["dni"] = beam.clip(0, weather.sun["dni_extra"].to_numpy())
    if "dhi" not in have:
        log.note("dhi was derived as ghi − dni × cos(zenith).")
        new["dhi"] = (have["ghi"] - (have | new)["dni"] * cosine).clip(min=0)
    return new


def _from_the_plane(weather: Weather, have: dict[str, Array], log: Log) -> dict[str, Array]:
    weather.require("site", purpose="light on a plane")
    assert weather._plane is not None
    weather._plane = plane = weather._plane._replace(is_alone=True)
    data, sun = weather.data, {name: values.to_numpy() for name, values in weather.sun.items()}
    sun["day"] = (data.index.normalize() - data.index[0].normalize()).days.to_numpy()
    beam = data["poa_direct"].to_numpy() if "poa_direct" in data else None
    how = "its beam as given" if beam is not None or "dni" in have else "Erbs's rule for the beam's share"
    log.note(
        f"The light is that on a plane of {plane}, and a collector in that plane takes it as it is. The "
        f"horizontal light was worked back from it, with {how}."
    )
    return horizontal_from(plane, data["poa_global"].to_numpy(), sun, beam, have.get("dni"))


def _facing_the_sun(weather: Weather, level_beam: Array) -> Array:
    """The steady DNI that gives this mean beam on the horizontal over each interval."""
    assert weather.site is not None
    zenith = weather.sun["zenith"].to_numpy()
    cosine = np.cos(np.radians(zenith))
    if not weather._sun_offset:  # means, not instants: the part of the cosine that turns daily is averaged
        path = SunPath(weather.site, weather._instants())
        steady = np.sin(np.radians(weather.site.latitude)) * np.sin(np.radians(path.declination))
        cosine = steady + (cosine - steady) * np.sinc(
            path.sunlit(weather.step_seconds)[1] * weather.step_seconds / DAY
        )
    beam = level_beam / np.where(cosine > 0, cosine, np.inf)
    return beam.clip(0, np.where(zenith < _LOWEST_SUN, weather.sun["dni_extra"].to_numpy(), _LOW_BEAM))


def _dirint(weather: Weather) -> Array:
    """Perez and others (1992), ASHRAE Transactions 98(1), 354–369."""
    from pvlib.atmosphere import alt2pres
    from pvlib.irradiance import dirint

    data = weather.data
    pressure = alt2pres(weather.site.elevation) if weather.site else ATMOSPHERE
    times = pd.DatetimeIndex(data.index)
    with np.errstate(all="ignore"):
        beam = dirint(data["ghi"], weather.sun["zenith"], times, pressure, use_delta_kt_prime=len(data) > 2)
    return np.nan_to_num(beam.to_numpy())
