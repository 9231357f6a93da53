"""What can be reported on. Each subject has one module here, imported only when it is needed."""

import importlib
from typing import Any, Protocol, cast

from plantsim.base.errors import InputError
from plantsim.reports.blocks import Export, Page

# Classes are told by name: importing them all would load every study.
_BY_CLASS = {
    "Result": "run",
    "Comparison": "comparison",
    "Optimum": "optimum",
    "DailyRecord": "record",
    "Calibration": "calibration",
    "MeterFit": "calibration",
    "Figures": "point",
    "Weather": "weather",
    "Metered": "meter",
    "Sizing": "sizing",
}
_BY_ATTRIBUTE = {"sweep": "sweep", "checks": "validation"}


class Subject(Protocol):
    """What each module here offers."""

    def summary(self, thing: Any) -> Any:
        """What `--json` prints."""

    def brief(self, thing: Any) -> Page:
        """What the terminal shows."""

    def report(self, thing: Any) -> Page:
        """What `report.html` holds."""

    def export(self, thing: Any) -> Export:
        """The other files of `--out`."""


def subject_of(thing: object) -> Subject:
    classes = [each.__name__ for each in type(thing).__mro__ if each.__module__.startswith("plantsim.")]
    names = [_BY_CLASS[name] for name in classes if name in _BY_CLASS]
    names += [name for key, name in _BY_ATTRIBUTE.items() if key in getattr(thing, "attrs", ())]
    if not names:
        raise InputError(
            f"This {type(thing).__name__} cannot be reported on.",
            "Pass what simulate, compare, point, replay, calibrate, sweep, optimize, validate or "
            "read_weather returned.",
        )
    return cast(Subject, importlib.import_module(f"{__name__}.{names[0]}"))
