"""Runs designs of one kind on one weather, stage by stage, and keeps what later runs can use again."""

import functools
import threading
from collections import OrderedDict
from collections.abc import Container
from typing import TYPE_CHECKING, Any, cast

from plantsim.heat.stage import HeatPart, SolvedDesign, run_heat
from plantsim.light.flat_array import facing_the_pole
from plantsim.parts.part import Part
from plantsim.parts.trace import Trace
from plantsim.plants.design import Design
from plantsim.site.demand import need_warnings
from plantsim.supply.first_filling import year_ahead
from plantsim.supply.part import Setting, SupplyPart
from plantsim.supply.stage import run_supply, unsettled

if TYPE_CHECKING:
    from plantsim.weather import Weather

Stores = dict[str, list[float]]


@functools.cache
def early_tables(design: type[Design]) -> tuple[str, ...]:
    """The tables that the stages of light and heat may read."""
    early = (sort for sort in design.part_types if not issubclass(sort, SupplyPart))
    return tuple(sorted({table for sort in early for table in sort.read_tables} - {"costs"}))


def uses_the_engine(design: Design) -> bool:
    return any(isinstance(part, HeatPart) for part in design.parts)


class Runner:
    """The weather's step is an hour or less, and every run starts from `state`.

    Light and heat are run once for each set of their own keys, of which the last `keep` are kept, with the
    columns in `read` or else all. Threads may share a runner.
    """

    def __init__(
        self,
        weather: "Weather",
        state: Stores | None = None,
        keep: int = 0,
        read: Container[str] | None = None,
    ) -> None:
        self.weather, self.state, self.setting = weather, state, Setting(weather)
        self._keep, self._read, self._lock = keep, read, threading.Lock()
        self._kept: OrderedDict[Any, Trace] = OrderedDict()
        self.runs = 0  # of light and heat

    def run(self, design: Design) -> Trace:
        """With all its warnings."""
        parts, weather = design.parts, self.weather
        trace = self.trace(design, parts)
        trace.warnings = [*trace.warnings, *need_warnings(design.demand, weather)]
        latitude = weather.site.latitude if weather.site else None
        facings = [part.facings(latitude) for part in parts]
        trace.warnings += [text for own in facings if (text := facing_the_pole(own, latitude))][:1]
        if weather._plane:
            from plantsim.weather.plane_light import plane_warnings

            trace.warnings += plane_warnings(weather._plane, (each for own in facings for each in own))
        return trace

    def trace(self, design: Design, parts: list[Part]) -> Trace:
        collected, state = self.collect(design, parts), self.state
        unfilled = [name for name in unsettled(parts) if name not in (state or {})]
        if unfilled and (year := self._year_ahead) is not self:
            first = dict.fromkeys(unfilled, [0.0])  # noqa: RUF024
            if year is not None:
                first = run_supply(parts, year.setting, year.collect(design, design.parts)).start
            state = first | (state or {})
        return run_supply(parts, self.setting, collected, state)

    @functools.cached_property
    def _year_ahead(self) -> "Runner | None":
        year = year_ahead(self.weather)
        return self if year is self.weather else Runner(year, None, self._keep, self._read) if year else None

    def collect(self, design: Design, parts: list[Part]) -> Trace:
        """The stages of light and heat, which no later one changes."""
        key = tuple(getattr(design, table) for table in early_tables(type(design))) if self._keep else None
        with self._lock:
            if (known := self._kept.get(key)) is not None:
                self._kept.move_to_end(key)
                return known
            self.runs += 1
        if heat := [part for part in parts if isinstance(part, HeatPart)]:
            trace = run_heat(cast(SolvedDesign, design), heat, self.weather, self.state, self._read)
        else:
            trace = design.collector.run(self.weather)
        if self._keep:
            if (read := self._read) is not None:
                trace.columns = {name: each.copy() for name, each in trace.columns.items() if name in read}
            with self._lock:
                self._kept[key] = trace
                if len(self._kept) > self._keep:
                    self._kept.popitem(last=False)
        return trace
