"""What a run or an operating point gives back."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from plantsim.base.units import HOUR, Array
from plantsim.parts.part import Part
from plantsim.parts.quantities import Quantity
from plantsim.parts.trace import Curve, Trace
from plantsim.plants.design import Design
from plantsim.site.clock import clock_of, column
from plantsim.studies.state import State, state_at
from plantsim.supply.stage import COLLECTORS_OWN

if TYPE_CHECKING:
    from plantsim.weather import Weather

_REDUCERS: dict[str, np.ufunc] = {"sum": np.add, "mean": np.add, "max": np.maximum, "min": np.minimum}


class Result:
    """A simulated period: `summary`, and the tables `steps`, `hourly`, `daily`, `monthly` and `yearly`.

    The tables are built when they are first read. `design` and `weather` are what was run.
    """

    def __init__(
        self,
        design: Design,
        weather: "Weather",
        trace: Trace,
        quantities: Mapping[str, Quantity],
        start: State | None = None,
        parts: Sequence[Part] | None = None,
    ) -> None:
        self.start, self.began, self.ended = start, trace.start, trace.state
        self.is_continued = start is not None and not start.cold
        self.drawn: Any = None  # its `draws.Drawn`, if it has ranges
        self.design = design
        self.weather = weather
        self.quantities = design.shown(quantities) if parts is None else dict(quantities)
        if (
            COLLECTORS_OWN in trace.columns
        ):  # With another source beside it, efficiencies stay the collector's.
            for name, each in self.quantities.items():
                if "electricity_kwh" in each.of:
                    of = tuple(COLLECTORS_OWN if part == "electricity_kwh" else part for part in each.of)
                    self.quantities[name] = replace(each, of=of)
        self.flows = trace.flows
        self._clock = clock_of(weather)
        rows = len(self._clock.local)
        self._columns = {name: values for name, values in trace.columns.items() if name in quantities}
        if parts is None:  # Whoever gives them wants no tables.
            self._columns["hours"] = np.full(rows, weather.step_seconds / HOUR)
        if "temp_air_c" in quantities and "temp_air" in weather.data.columns:
            self._columns["temp_air_c"] = column(weather, "temp_air")
        totals = self.totals_of(self._columns)
        totals["hours"] = rows * weather.step_seconds / HOUR
        self.summary: dict[str, Any] = {
            **totals,
            "aperture_m2": design.aperture_m2,
            "area_m2": sum(part.area_m2 for part in parts or design.parts),
            **trace.figures,
            "warnings": [*weather.warnings, *trace.warnings],
        }

    @property
    def columns(self) -> Mapping[str, Array]:
        """The rows of `steps` as arrays, without the ratios. Some share their memory, so change none."""
        return self._columns

    @functools.cached_property
    def state(self) -> State | None:
        """What the plant holds at the end, for `simulate(…, state=…)`."""
        return state_at(self.design, self.weather, self.ended, end=True)

    @functools.cached_property
    def first_state(self) -> State | None:
        """What it takes to start this run again in the same way, beyond its design and its own weather."""
        if self.start or not self.began:
            return self.start
        return state_at(self.design, self.weather, self.began, end=False, cold=True)

    def totals_of(self, columns: Mapping[str, Array]) -> dict[str, float]:
        """Of some of its columns, or of others by their names."""
        return self._combine(
            columns, lambda how, values: float(how.reduce(values)), len(next(iter(columns.values())))
        )

    def _combine(
        self, columns: Mapping[str, Array], reduce: Callable[[np.ufunc, Array], Any], rows: Any
    ) -> dict[str, Any]:
        """Every column over groups of so many `rows`, in the glossary's order."""
        combined = {}
        done: dict[tuple[int, str], Any] = {}  # Many names may share one array of zeros.
        for name, values in columns.items():
            how = self.quantities[name].combine
            if (key := (id(values), how)) not in done:
                done[key] = reduce(_REDUCERS[how], values)
            combined[name] = done[key] / rows if how == "mean" else done[key]
        ordered = {}
        for name, quantity in self.quantities.items():
            if name in combined:
                ordered[name] = combined[name]
            elif quantity.combine == "ratio":
                tops = [combined[part] for part in quantity.of if part in combined]
                bottoms = [combined[part] for part in quantity.over if part in combined]
                if tops and bottoms and isinstance(tops[0], float):
                    ordered[name] = sum(tops) / bottom if (bottom := sum(bottoms)) > 0 else 0.0
                elif tops and bottoms:
                    top, bottom = sum(tops), sum(bottoms)
                    ordered[name] = np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom > 0)
        return ordered

    def _table(self, first: Any, starts: Any) -> pd.DataFrame:
        index = pd.DatetimeIndex(starts, name="time").tz_localize(self._clock.index.tz)
        rows = np.diff(first, append=len(self._clock.local))
        alone = len(first) == len(self._clock.local)
        columns = self._combine(
            self._columns, lambda how, values: values if alone else how.reduceat(values, first), rows
        )
        return pd.DataFrame(columns, index=index.as_unit(self._clock.index.unit), copy=True)

    @functools.cached_property
    def steps(self) -> pd.DataFrame:
        """One row a weather row."""
        return self._table(np.arange(len(self._clock.local)), self._clock.local)

    @functools.cached_property
    def hourly(self) -> pd.DataFrame:
        return self._table(*self._clock.periods("h"))

    @functools.cached_property
    def daily(self) -> pd.DataFrame:
        return self._table(*self._clock.periods("D"))

    @functools.cached_property
    def monthly(self) -> pd.DataFrame:
        return self._table(*self._clock.periods("M"))

    @functools.cached_property
    def yearly(self) -> pd.DataFrame:
        """One row a calendar year; `hours` shows which are whole."""
        return self._table(*self._clock.periods("Y"))

    def __repr__(self) -> str:
        return f"<Result of {self.design.name!r} on {self.weather.name!r}, {self.summary['hours']:g} hours>"

    def _repr_html_(self) -> str:
        idle = self.design.idle_results
        shown = {name: value for name, value in self.summary.items() if name not in idle}
        return _html(self.design.name, shown, self.quantities)


@dataclass(frozen=True, eq=False, repr=False)
class Figures(Mapping[str, Any]):
    """Named figures of one design, read like a dictionary: an operating point, or a replayed log."""

    design: Design
    figures: dict[str, Any]
    quantities: Mapping[str, Quantity]
    curves: list[Curve]
    part: str = "collector"  # whose figures they are

    def __getitem__(self, name: str) -> Any:
        return self.figures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.figures)

    def __len__(self) -> int:
        return len(self.figures)

    def __repr__(self) -> str:
        shown = {name: value for name, value in self.figures.items() if not isinstance(value, list)}
        return f"<Figures of {self.design.name!r}: {shown}>"

    def _repr_html_(self) -> str:
        return _html(self.design.name, self.figures, self.quantities)


def _html(title: str, values: Mapping[str, Any], quantities: Mapping[str, Quantity]) -> str:
    """The main figures and the warnings as a table for Jupyter; pandas escapes the text."""
    rows = {
        quantity.label: f"{values[name]:,.5g} {quantity.unit}"
        for name, quantity in quantities.items()
        if quantity.main and values.get(name) is not None
    }
    rows |= {f"Warning {number}": text for number, text in enumerate(values["warnings"], 1)}
    with pd.option_context("display.max_colwidth", None):
        return str(pd.DataFrame({title: rows}).to_html())
