"""What the sun's place does to a concentrator: its trackers run, and the beam's spectrum shifts."""

from typing import TYPE_CHECKING

import numpy as np

from plantsim.base.units import Array
from plantsim.site.clock import column

if TYPE_CHECKING:
    from plantsim.weather import Weather

# The SolFocus SF-1100S of Sandia's module library (2010), from the constant term up.
AIR_MASS_TERMS = (0.823921, 0.227477, -0.088651, 0.0113872, -0.000515416)


def spectral_factor(weather: "Weather") -> Array:
    """The cells' efficiency over that at an air mass of 1.5."""
    weather.require("site", purpose="the cells' spectrum (array.spectrum)")
    from pvlib import atmosphere

    assert weather.site is not None
    factor, lit = np.ones(len(weather.data)), np.flatnonzero(column(weather, "dni"))
    relative = atmosphere.get_relative_airmass(weather.sun["apparent_zenith"].to_numpy()[lit].clip(max=90))
    air_mass = atmosphere.get_absolute_airmass(relative, atmosphere.alt2pres(weather.site.elevation))
    factor[lit] = np.polynomial.polynomial.polyval(air_mass, AIR_MASS_TERMS).clip(min=0)
    return factor


def sun_is_up(weather: "Weather") -> Array:
    """1 or 0 in each row. Without a site, the sun is up while there is a beam."""
    up = weather.sun["apparent_zenith"].to_numpy() < 90 if weather.site else column(weather, "dni") > 0
    return np.asarray(up, float)
