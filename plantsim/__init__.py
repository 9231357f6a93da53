"""Simulate solar plants that make electricity, hot water and drinking water, hour by hour.

The names in `__all__` are the public interface. Each is imported at first use, so that the command starts fast.
"""

import importlib
from typing import TYPE_CHECKING, Any

from plantsim.base.version import __version__

if TYPE_CHECKING:
    from plantsim.base.errors import InputError
    from plantsim.plants.design import Design
    from plantsim.plants.loading import load_design
    from plantsim.plants.result import Result
    from plantsim.studies.operating_point import point
    from plantsim.studies.simulation import simulate
    from plantsim.weather import Site, Weather, read_weather

_HOMES = {
    "Design": "plants.design",
    "InputError": "base.errors",
    "Result": "plants.result",
    "Site": "weather",
    "Weather": "weather",
    "load_design": "plants.loading",
    "point": "studies.operating_point",
    "read_weather": "weather",
    "simulate": "studies.simulation",
}

__all__ = [
    "Design",
    "InputError",
    "Result",
    "Site",
    "Weather",
    "__version__",
    "load_design",
    "point",
    "read_weather",
    "simulate",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'plantsim' has no attribute '{name}'")
    globals()[name] = getattr(importlib.import_module(f"plantsim.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
