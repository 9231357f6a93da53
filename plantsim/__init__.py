"""Simulate solar plants that make electricity, hot water and drinking water, hour by hour.

The names in `__all__` are the public interface. Each is imported at first use, so the command starts fast.
"""

import importlib
from typing import TYPE_CHECKING, Any

from plantsim.base.version import __version__

if TYPE_CHECKING:
    from plantsim.base.errors import InputError
    from plantsim.designs.loading import load_design
    from plantsim.plants.design import Design
    from plantsim.reports import figures
    from plantsim.reports.saving import save
    from plantsim.studies.calibration import calibrate
    from plantsim.studies.comparing import compare
    from plantsim.studies.comparison import Comparison
    from plantsim.studies.operating_point import point
    from plantsim.studies.optimization import Optimum, optimize
    from plantsim.studies.replay import replay
    from plantsim.studies.result import Result
    from plantsim.studies.saved_result import load_result
    from plantsim.studies.simulation import simulate
    from plantsim.studies.sizing import Sizing, size
    from plantsim.studies.sweeping import sweep
    from plantsim.validation.cases import validate
    from plantsim.weather import Site, Weather, read_weather

_HOMES = {
    "Comparison": "studies.comparison",
    "Design": "plants.design",
    "InputError": "base.errors",
    "Optimum": "studies.optimization",
    "Result": "studies.result",
    "Site": "weather",
    "Sizing": "studies.sizing",
    "Weather": "weather",
    "calibrate": "studies.calibration",
    "compare": "studies.comparing",
    "load_design": "designs.loading",
    "load_result": "studies.saved_result",
    "optimize": "studies.optimization",
    "point": "studies.operating_point",
    "read_weather": "weather",
    "replay": "studies.replay",
    "save": "reports.saving",
    "simulate": "studies.simulation",
    "size": "studies.sizing",
    "sweep": "studies.sweeping",
    "validate": "validation.cases",
}

__all__ = [
    "Comparison",
    "Design",
    "InputError",
    "Optimum",
    "Result",
    "Site",
    "Sizing",
    "Weather",
    "__version__",
    "calibrate",
    "compare",
    "figures",
    "load_design",
    "load_result",
    "optimize",
    "point",
    "read_weather",
    "replay",
    "save",
    "simulate",
    "size",
    "sweep",
    "validate",
]


def __getattr__(name: str) -> Any:
    if name == "figures":
        return importlib.import_module("plantsim.reports.figures")
    if name not in _HOMES:
        raise AttributeError(f"module 'plantsim' has no attribute '{name}'")
    globals()[name] = getattr(importlib.import_module(f"plantsim.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
