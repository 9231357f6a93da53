"""Deriving the parts of sunlight that a file lacks."""

import numpy as np
import pandas as pd

from plantsim.base.units import ATMOSPHERE, DAY, Array
from plantsim.weather.model import Weather
from plantsim.weather.quantities import IRRADIANCE
from plantsim.weather.record import Log

_LOWEST_SUN = 87.0  # degrees of zenith; below it, dividing by the cosine magnifies any error (as in pvlib)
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
    if (
        "dni" in absent and sums.get("dhi", 0) > 0.99 * sums["ghi"]
    ):  # a copy of ghi, which would derive no beam
        absent.add("dhi")
    for name in sorted(absent):
        log.note(f"The column {name} holds only a placeholder, and is left out.")
    if sums.get("dni") == 0 and "dni" not in absent:
        log.warn("dni is zero in every row, so a concentrator will make nothing.")
    if is_long and "temp_air" in columns and not np.nan_to_num(columns["temp_air"]).any():
        log.warn("temp_air is 0 °C in every row. If that stands for absent data, give --temp-air.")
    return {name: values for name, values in columns.items() if name not in absent}


def derived(weather: Weather, log: Log) -> dict[str, Array]:
    """Those of dni, ghi and dhi that the weather lacks and that follow from the others."""
    have = {name: weather.data[name].to_numpy() for name in IRRADIANCE if name in weather.data}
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
