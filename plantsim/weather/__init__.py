"""Weather: a reader for each format, one normalising path, and the sun's position."""

from plantsim.weather.model import Weather
from plantsim.weather.read import BUILT_IN, read_weather
from plantsim.weather.site import Site

__all__ = ["BUILT_IN", "Site", "Weather", "read_weather"]
