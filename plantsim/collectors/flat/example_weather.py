"""The made-up days of MathWorks's hybrid solar panel example."""

from typing import TYPE_CHECKING

import numpy as np

from plantsim.base.units import DAY, HOUR, SOLAR_CONSTANT, ZERO_C
from plantsim.light.flat_array import TILT_WITHOUT_SITE
from plantsim.parts.part import PartDesign
from plantsim.weather.made_up import repeated_day

if TYPE_CHECKING:
    from plantsim.weather import Weather

STEP = 300.0  # s
SUNRISE, SUNSET = 6.0, 19.0  # h
PEAK = 1088.7  # W/m² on the panel: assumed, so that three days give the published 43.7889 kWh
WIDEST_ANGLE = 60.0  # degrees of incidence, at sunrise and sunset
AIR, SKY = 295.0, 290.0  # K


def example_weather(design: PartDesign) -> "Weather":
    """The example gives only the light on its panel and the angle. Here they come from a sun that crosses the
    normal of the default plane from east to west, so a panel that is turned away gets less.
    """
    hour = np.arange(STEP / 2, DAY, STEP) / HOUR
    progress = np.clip((hour - SUNRISE) / (SUNSET - SUNRISE), 0.0, 1.0)
    angle, tilt = np.radians(WIDEST_ANGLE * (1 - 2 * progress)), np.radians(TILT_WITHOUT_SITE)
    east, north, up = np.sin(angle), -np.cos(angle) * np.sin(tilt), np.cos(angle) * np.cos(tilt)
    dni = np.where(progress < 1, PEAK * np.sin(np.pi * progress) / np.cos(angle), 0.0)
    day = {
        "dni": dni,
        "ghi": dni * up,
        "dhi": 0.0,
        "temp_air": AIR - ZERO_C,
        "temp_radiant": SKY - ZERO_C,
        "albedo": 0.0,
        "solar_zenith": np.degrees(np.arccos(up)),
        "solar_azimuth": np.degrees(np.arctan2(east, north)) % 360,
        "dni_extra": SOLAR_CONSTANT,
    }
    note = "Made-up days: a half sine of beam light from 06:00 to 19:00, with constant air and sky."
    return repeated_day(day, STEP, design.weather_days or 3, "example-days", note)
