"""Thermal radiation from the sky and the ground onto a tilted plane. Arguments are arrays, in K."""

import math

import numpy as np

from plantsim.base.units import STEFAN_BOLTZMANN, ZERO_C, Array
from plantsim.physics.surroundings import swinbank_sky_temp

GROUND_EMISSIVITY = 0.95


def dew_point(temp_air: Array, relative_humidity: Array) -> Array:
    """Magnus's formula with the constants of Alduchov and Eskridge (1996); the humidity is in per cent."""
    celsius = temp_air - ZERO_C
    level = np.log(np.clip(relative_humidity, 0.1, 100.0) / 100) + 17.625 * celsius / (243.04 + celsius)
    return ZERO_C + 243.04 * level / (17.625 - level)


def clear_sky_infrared(temp_air: Array, temp_dew: Array | None) -> Array:
    """W/m² on level ground, from Swinbank's sky temperature or, given the dew point, the sky's emissivity.

    That is 0.711 + 0.56 x + 0.73 x², x the dew point in °C over 100 (Berdahl and Martin 1984). The parabola
    turns at −38 °C, and is held there.
    """
    if temp_dew is None:
        return STEFAN_BOLTZMANN * np.square(np.square(swinbank_sky_temp(temp_air)))  # type: ignore[arg-type]
    x = np.maximum((temp_dew - ZERO_C) / 100, -0.38)
    return np.minimum(0.711 + x * (0.56 + 0.73 * x), 1.0) * STEFAN_BOLTZMANN * np.square(np.square(temp_air))


def radiant_temp(sky_infrared: Array, temp_air: Array, tilt_deg: float) -> Array:
    """The temperature of a black body that radiates as the sky and the ground do onto the plane."""
    sky_view = (1 + math.cos(math.radians(tilt_deg))) / 2
    ground = GROUND_EMISSIVITY * np.square(np.square(temp_air))
    return np.sqrt(np.sqrt(sky_view / STEFAN_BOLTZMANN * sky_infrared + (1 - sky_view) * ground))
