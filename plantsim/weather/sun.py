"""Where the sun is, from pvlib's implementation of NREL's Solar Position Algorithm (Reda and Andreas 2004).

The slow part of the algorithm, the sun's place among the stars, is evaluated twice a day and interpolated,
which costs under 0.001°. A million rows then take a fraction of a second.
"""

import importlib
import importlib.util
import sys
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from plantsim.base.units import ATMOSPHERE, DAY, SOLAR_CONSTANT, Array
from plantsim.weather.site import Site

DEGREES_PER_SECOND = 360 / DAY
_HORIZON = -0.5667  # degrees: the true elevation at which refraction shows the sun's centre on the horizon
_DELTA_T = 67.0  # s, terrestrial less universal time, as in pvlib
_PARALLAX = 8.794 / 3600  # degrees
_SCALE_HEIGHT = 8435.0  # m, of the air's pressure; only refraction depends on it


class SunPath:
    """The sun's hour angle and declination, in degrees, and its distance in AU, at the given Unix times."""

    def __init__(self, site: Site, times: Array) -> None:
        self.site = site
        spa, half = _spa(), DAY / 2
        before = np.unique(np.floor(times / half))
        knots = np.union1d(before, before + 1) * half
        arguments = (knots, site.latitude, site.longitude, 0.0, 0.0, 0.0, _DELTA_T, 0.0, 1)
        sidereal, ascension, declination = spa.solar_position(*arguments, sst=True)
        lead = _wrapped(sidereal - ascension - _mean_hour_angle(knots))  # the equation of time
        self.hour_angle = _wrapped(_mean_hour_angle(times) + np.interp(times, knots, lead) + site.longitude)
        self.declination = np.interp(times, knots, declination)
        self.distance = np.interp(times, knots, spa.earthsun_distance(knots, _DELTA_T, 1))
        latitude, tilt = np.radians(site.latitude), np.radians(self.declination)
        cosine = (np.sin(np.radians(_HORIZON)) - np.sin(latitude) * np.sin(tilt)) / (
            np.cos(latitude) * np.cos(tilt)
        )
        self.sunset_angle = np.degrees(np.arccos(np.clip(cosine, -1, 1)))

    def sunlit(self, step: float, shift: float = 0.0) -> tuple[Array, Array]:
        """The hour angle in the middle of each interval's sunlit part, and that part's share of it."""
        centre, half = _wrapped(self.hour_angle + shift * DEGREES_PER_SECOND), step / 2 * DEGREES_PER_SECOND
        limit = np.where(self.sunset_angle < 180, self.sunset_angle, np.inf)
        first, last = np.maximum(centre - half, -limit), np.minimum(centre + half, limit)
        return np.where(last > first, (first + last) / 2, centre), np.maximum(last - first, 0) / (2 * half)

    def elevation(self, hour_angle: Array) -> Array:
        """Degrees above the horizon, without refraction."""
        with np.errstate(invalid="ignore"):  # rounding can take the sine past 1 under the sun
            angle = _spa().topocentric_elevation_angle_without_atmosphere(
                self.site.latitude, self.declination, hour_angle
            )
        angle = np.nan_to_num(angle, nan=90.0)
        return angle - _PARALLAX * np.cos(np.radians(angle))


def sun_position(site: Site, centres: Array, step: float) -> dict[str, Array]:
    """The sun for intervals of `step` seconds around the Unix times `centres`, under pvlib's names."""
    spa, path = _spa(), SunPath(site, centres)
    hour_angle, _ = path.sunlit(step)
    elevation = path.elevation(hour_angle)
    millibar = ATMOSPHERE / 100 * np.exp(-site.elevation / _SCALE_HEIGHT)
    refraction = spa.atmospheric_refraction_correction(millibar, 12.0, elevation, -_HORIZON)
    from_south = spa.topocentric_astronomers_azimuth(hour_angle, path.declination, site.latitude)
    return {
        "apparent_zenith": 90 - elevation - refraction,
        "zenith": 90 - elevation,
        "azimuth": spa.topocentric_azimuth_angle(from_south),
        "dni_extra": SOLAR_CONSTANT / path.distance**2,
    }


def pvlib_file(name: str) -> Path:
    """A file inside pvlib, found without importing it."""
    spec = importlib.util.find_spec("pvlib")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("pvlib is not installed. Install plantsim with its dependencies.")
    return Path(spec.origin).parent / name


@cache
def _spa() -> Any:
    """`pvlib.spa`, which needs only numpy. Loading it alone saves the seconds that all of pvlib takes."""
    file = pvlib_file("spa.py")
    spec = importlib.util.spec_from_file_location("_pvlib_spa", file)
    if "pvlib" in sys.modules or not file.is_file() or spec is None or spec.loader is None:
        return importlib.import_module("pvlib.spa")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _mean_hour_angle(times: Array) -> Array:
    return times % DAY * DEGREES_PER_SECOND - 180


def _wrapped(degrees: Array) -> Array:
    return (degrees + 180) % 360 - 180
