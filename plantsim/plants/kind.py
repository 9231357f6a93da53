"""A kind of plant: all that studies, reports and commands need of it, put together from its parts."""

import copy
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pydantic import create_model

from plantsim.base.schema import Section, subsection
from plantsim.heat.demand import need_warnings
from plantsim.heat.stage import HeatPart, run_heat
from plantsim.money.costs import Costs
from plantsim.parts.part import Collector, Part
from plantsim.parts.quantities import EVERY_RUN, Quantity
from plantsim.parts.trace import Trace
from plantsim.plants.design import Design
from plantsim.supply.first_filling import year_ahead
from plantsim.supply.stage import Setting, SupplyPart, run_supply

if TYPE_CHECKING:
    from plantsim.weather import Weather


class Kind:
    """`design` is the class of its designs, and `quantities` every name that it gives."""

    def __init__(self, name: str, parts: tuple[type[Part], ...], defaults: Mapping[str, Any]) -> None:
        [collector] = [part for part in parts if issubclass(part, Collector)]
        self.weathers, self.replay = collector.weathers, collector.replay
        self.points = {name: part for part in parts for name in part.points}  # the part that solves each
        self.quantities: dict[str, Quantity] = dict(EVERY_RUN)
        sections: dict[str, list[type[Section]]] = {"costs": [Costs]}
        for part in dict.fromkeys((collector, *parts)):
            # A name that a supply part shares with an earlier part keeps its label.
            known = self.quantities if issubclass(part, SupplyPart) else {}
            self.quantities |= {name: each for name, each in part.quantities.items() if name not in known}
            for table, section in part.tables.items():
                sections.setdefault(table, []).append(section)
        tables: dict[str, Any] = {table: _table(table, found, defaults) for table, found in sections.items()}
        for table, model in tables.items():
            if model not in sections[table]:  # It was made here, so pickle cannot find it by name.
                model.__reduce_ex__ = lambda self, _, table=table: (_restored, (name, table, dict(self)))
        fields: dict[str, Any] = {table: (model, subsection()) for table, model in tables.items()}
        self.design: type[Design] = create_model(f"{name.title()}Design", __base__=Design, **fields)
        self.design.part_types, self.design.collector_type = parts, collector

    def run(self, design: Design, weather: "Weather", state: dict[str, list[float]] | None = None) -> Trace:
        """The stages of a run, in order. The weather's step is an hour or less."""
        parts = design.parts
        collected = collect(design, parts, weather, state)
        supply = [part for part in parts if isinstance(part, SupplyPart)]
        unfilled = [part.settles for part in supply if part.settles and part.settles not in (state or {})]
        if unfilled and (year := year_ahead(weather)) is not weather:
            first = dict.fromkeys(unfilled, [0.0])  # noqa: RUF024
            if year is not None:
                first = run_supply(supply, Setting(year), collect(design, design.parts, year)).start
            state = first | (state or {})
        trace = run_supply(supply, Setting(weather), collected, state)
        trace.warnings = [*trace.warnings, *need_warnings(design.demand, weather)]
        if weather._plane:
            from plantsim.weather.plane_light import plane_warnings

            latitude = weather.site.latitude if weather.site else None
            trace.warnings += plane_warnings(
                weather._plane, (each for part in parts for each in part.facings(latitude))
            )
        return trace


def collect(
    design: Design, parts: list[Part], weather: "Weather", state: dict[str, list[float]] | None = None
) -> Trace:
    """The stages of light and heat, which no later one changes."""
    heat = [part for part in parts if isinstance(part, HeatPart)]
    return run_heat(design, heat, weather, state) if heat else design.collector.run(weather)


def _table(table: str, sections: list[type[Section]], defaults: Mapping[str, Any]) -> type[Section]:
    """One table with the keys of all the parts that share it."""
    extended = {base for section in sections for base in section.__mro__[1:]}
    bases = tuple(section for section in reversed(dict.fromkeys(sections)) if section not in extended)
    changed: dict[str, Any] = {}
    for base in bases:
        for name, field in base.model_fields.items():
            if f"{table}.{name}" in defaults:
                changed[name] = (field.annotation, copy.copy(field))
                changed[name][1].default = defaults[f"{table}.{name}"]
    return bases[0] if len(bases) == 1 and not changed else create_model(table, __base__=bases, **changed)


def _restored(kind: str, table: str, values: dict[str, Any]) -> Any:
    from plantsim.plants.registry import kind_named

    model: Any = kind_named(kind).design.model_fields[table].annotation
    return model(**values)
