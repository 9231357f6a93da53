"""Where the sun is, from pvlib's implementation of NREL's Solar Position Algorithm (Reda and Andreas 2004).

The slow part of the algorithm, the sun's place among the stars, is evaluated twice a day and interpolated,
which costs under 0.001°. A million rows then take a fraction of a second.
"""

import hashlib
from importlib.metadata import version

import numpy as np

from plantsim.base.stored_arrays import stored_arrays
from plantsim.base.units import ATMOSPHERE, DAY, SOLAR_CONSTANT, Array
from plantsim.weather.site import Site

DEGREES_PER_SECOND = 360 / DAY
_HORIZON = -0.5667  # degrees: the true elevation at which refraction shows the sun's centre on the horizon
_RADIUS = 0.26667  # degrees, of the sun's disc
_DELTA_T = 67.0  # s, terrestrial less universal time, as in pvlib
_PARALLAX = 8.794 / 3600  # degrees
_SCALE_HEIGHT = 8435.0  # m, of the air's pressure; only refraction depends on it


class SunPath:
    """The sun's hour angle and declination, in degrees, and its distance in AU, at the given Unix times."""

    def __init__(self, site: Site, times: Array) -> None:
        self.site, half = site, DAY / 2
        before = np.unique(np.floor(times / half))
        knots = np.union1d(before, before + 1) * half
        sidereal, ascension, declination, distance = _ephemeris(knots)
        lead = _wrapped(sidereal - ascension - _mean_hour_angle(knots))  # the equation of time
        self.hour_angle = _wrapped(_mean_hour_angle(times) + np.interp(times, knots, lead) + site.longitude)
        self.declination: Array = np.interp(times, knots, declination)
        self.distance = np.interp(times, knots, distance)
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
        latitude, tilt, turn = (np.radians(x) for x in (self.site.latitude, self.declination, hour_angle))
        sine = np.sin(latitude) * np.sin(tilt) + np.cos(latitude) * np.cos(tilt) * np.cos(turn)
        angle = np.degrees(np.arcsin(np.clip(sine, -1, 1)))
        return angle - _PARALLAX * np.cos(np.radians(angle))


def _ephemeris(times: Array) -> tuple[Array, ...]:
    """The sidereal time, right ascension, declination and distance, which are the same for every site.

    They are kept in the cache, since pvlib takes longer to import than a year takes to run.
    """

    def work_out() -> tuple[Array, ...]:
        from pvlib import spa

        angles = spa.solar_position(times, 0.0, 0.0, 0.0, 0.0, 0.0, _DELTA_T, 0.0, 1, sst=True)
        return *angles, spa.earthsun_distance(times, _DELTA_T, 1)

    name = hashlib.sha256(times.tobytes() + repr((_DELTA_T, version("pvlib"))).encode()).hexdigest()[:20]
    return stored_arrays(name, 4, work_out, "sun")


def sun_position(site: Site, centres: Array, step: float) -> dict[str, Array]:
    """The sun for intervals of `step` seconds around the Unix times `centres`, under pvlib's names."""
    path = SunPath(site, centres)
    hour_angle, _ = path.sunlit(step)
    elevation = path.elevation(hour_angle)
    millibar = ATMOSPHERE / 100 * np.exp(-site.elevation / _SCALE_HEIGHT)
    latitude, tilt, turn = (np.radians(x) for x in (site.latitude, path.declination, hour_angle))
    from_south = np.arctan2(np.sin(turn), np.cos(turn) * np.sin(latitude) - np.tan(tilt) * np.cos(latitude))
    return {
        "apparent_zenith": 90 - elevation - _refraction(elevation, millibar),
        "zenith": 90 - elevation,
        "azimuth": (np.degrees(from_south) + 180) % 360,
        "dni_extra": SOLAR_CONSTANT / path.distance**2,
    }


def _refraction(elevation: Array, millibar: float) -> Array:
    """Degrees by which air of 12 °C lifts the sun, while any of its disc shows. The paper's equation 42."""
    shows = elevation >= _HORIZON - _RADIUS
    seen = np.where(shows, elevation, 0.0)
    lift = 1.02 / (60 * np.tan(np.radians(seen + 10.3 / (seen + 5.11))))
    return shows * (millibar / 1010) * (283 / 285) * lift


def _mean_hour_angle(times: Array) -> Array:
    return times % DAY * DEGREES_PER_SECOND - 180


def _wrapped(degrees: Array) -> Array:
    return (degrees + 180) % 360 - 180
