"""What the sun's place does to a concentrator: its slant and shade, its spectrum, and the trackers' work."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.collectors.concentrator.keys import Lenses
from plantsim.light.field import FieldLight
from plantsim.light.one_axis import end_loss, turned
from plantsim.light.shading import tracker_shade
from plantsim.site.clock import column

if TYPE_CHECKING:
    from plantsim.weather import Weather

# The SolFocus SF-1100S of Sandia's module library (2010), from the constant term up.
AIR_MASS_TERMS = (0.823921, 0.227477, -0.088651, 0.0113872, -0.000515416)


class SunSeen(NamedTuple):
    """From a site, in degrees."""

    latitude: float
    zenith: Array
    bearing: Array


class Beam(NamedTuple):
    """In W/m² of aperture."""

    field: FieldLight
    past_the_end: Array | float
    arriving: Array  # what the optics then aim at the cells


def beam_of(array: Lenses, dni: Array, sun: SunSeen | None, cosine: Array | None = None) -> Beam:
    """`sun` is needed for shade, and for one axis unless the `cosine` of the incidence is known."""
    shaded, incident, lit = np.zeros(len(dni)), dni, slice(None) if sun is None else np.flatnonzero(dni)
    if array.tracking == "two-axis" and not (array.is_shaded or array.soiling_fraction):
        return Beam(FieldLight(dni, shaded, shaded), 0.0, dni)
    if array.tracking != "two-axis":
        if sun is not None:
            rows = turned(array.tracking, sun.latitude, sun.zenith[lit], sun.bearing[lit])
        slant, incident = rows.cosine if cosine is None else cosine[lit], np.zeros(len(dni))
        incident[lit] = dni[lit] * slant
        if array.is_shaded:
            shaded[lit] = incident[lit] * rows.shade(array.ground_cover, array.rows)
    elif array.is_shaded:
        assert sun is not None
        shaded[lit] = dni[lit] * tracker_shade(array.ground_cover, sun.zenith[lit], sun.bearing[lit])
    field = FieldLight(incident, shaded, array.soiling_fraction * (incident - shaded))
    if array.tracking == "two-axis":
        return Beam(field, 0.0, field.arriving)
    arriving, lost = field.arriving, np.zeros(len(dni))
    lost[lit] = arriving[lit] * end_loss(slant, array.focal_length_m / array.length_m)
    return Beam(field, lost, arriving - lost)


def tracked_beam(array: Lenses, weather: "Weather") -> Beam:
    if array.tracking != "two-axis":
        weather.require("site", purpose="tracking on one axis (array.tracking)")
    elif array.is_shaded:
        weather.require("site", purpose="the trackers' shade (array.ground_cover)")
    else:
        return beam_of(array, column(weather, "dni"), None)
    assert weather.site is not None
    zenith, bearing = (weather.sun[name].to_numpy() for name in ("apparent_zenith", "azimuth"))
    return beam_of(array, column(weather, "dni"), SunSeen(weather.site.latitude, zenith, bearing))


def spectral_factor(zenith: Array, elevation: float) -> Array:
    """The cells' efficiency over that at an air mass of 1.5, at a site so many metres high."""
    from pvlib import atmosphere

    relative = atmosphere.get_relative_airmass(zenith.clip(max=90))
    air_mass = atmosphere.get_absolute_airmass(relative, atmosphere.alt2pres(elevation))
    factor: Array = np.polynomial.polynomial.polyval(air_mass, AIR_MASS_TERMS).clip(min=0)
    return factor


def spectrum_of(weather: "Weather") -> Array:
    weather.require("site", purpose="the cells' spectrum (array.spectrum)")
    assert weather.site is not None
    factor, lit = np.ones(len(weather.data)), np.flatnonzero(column(weather, "dni"))
    factor[lit] = spectral_factor(weather.sun["apparent_zenith"].to_numpy()[lit], weather.site.elevation)
    return factor


def sun_is_up(weather: "Weather") -> Array:
    """1 or 0 in each row. Without a site, the sun is up while there is a beam."""
    up = weather.sun["apparent_zenith"].to_numpy() < 90 if weather.site else column(weather, "dni") > 0
    return np.asarray(up, float)
