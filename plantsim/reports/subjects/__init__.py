"""What can be reported on. Each subject has one module here, imported only when it is needed."""

import importlib
from typing import Any

from plantsim.base.errors import InputError

# Classes are told by name: importing them all would load every study, and numba.
_BY_CLASS = {
    "Result": "run",
    "Comparison": "comparison",
    "Optimum": "optimum",
    "Figures": "point",
    "Weather": "weather",
}
_BY_ATTRIBUTE = {"sweep": "sweep", "checks": "validation"}


def subject_name(thing: object) -> str:
    for ancestor in type(thing).__mro__:
        if ancestor.__module__.startswith("plantsim.") and ancestor.__name__ in _BY_CLASS:
            return _BY_CLASS[ancestor.__name__]
    for attribute, name in _BY_ATTRIBUTE.items():
        if attribute in getattr(thing, "attrs", ()):
            return name
    raise InputError(
        f"A {type(thing).__name__} cannot be reported on. Pass what simulate, compare, point, replay, "
        "sweep, optimize, validate or read_weather returned."
    )
