"""A kind of plant: all that studies, reports and commands need of it, put together from its parts."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pydantic import create_model

from plantsim.base.schema import Section, subsection
from plantsim.money.appraisal import PRODUCTS, spread_of
from plantsim.money.costs import Costs
from plantsim.parts.part import Collector, Part
from plantsim.parts.quantities import EVERY_RUN, Quantity
from plantsim.parts.roles import DESALTERS_HEAT, DESALTERS_SUN, Desalter
from plantsim.parts.trace import Trace
from plantsim.plants.design import Design
from plantsim.plants.runner import Runner
from plantsim.supply.part import SupplyPart

if TYPE_CHECKING:
    from plantsim.weather import Weather


class Kind:
    """`design` is the class of its designs, and `quantities` every name that it gives.

    Its classes are made here, so pickle cannot find them by name. `find` gives it the kind of a name.
    """

    def __init__(
        self,
        name: str,
        parts: tuple[type[Part], ...],
        defaults: Mapping[str, Any],
        find: Callable[[str], "Kind"],
    ) -> None:
        [collector] = [part for part in parts if issubclass(part, Collector)]
        self.weathers = collector.weathers
        self.rigs = {name: rig for part in (collector, *parts) for name, rig in part.rigs.items()}
        self.points = {name: part for part in parts for name in part.points}  # the part that solves each
        self.quantities: dict[str, Quantity] = dict(EVERY_RUN)
        sections: dict[str, list[type[Section]]] = {"costs": [Costs]}
        for part in dict.fromkeys((collector, *parts)):
            # A name that a supply part shares with an earlier part keeps its label.
            known = self.quantities if issubclass(part, SupplyPart) else {}
            self.quantities |= {name: each for name, each in part.quantities.items() if name not in known}
            for table, section in part.tables.items():
                sections.setdefault(table, []).append(section)
        self.quantities = _for_desalters(self.quantities, [part.desalter for part in parts if part.desalter])
        tables: dict[str, Any] = {table: _table(table, found, defaults) for table, found in sections.items()}
        for table, model in tables.items():
            if model not in sections[table]:
                model.__reduce_ex__ = lambda self, _, table=table: (
                    _restored_table,
                    (find, name, table, dict(self)),
                )
        fields: dict[str, Any] = {table: (model, subsection()) for table, model in tables.items()}
        self.design: type[Design] = create_model(f"{name.title()}Design", __base__=Design, **fields)
        self.design.part_types, self.design.collector_type = parts, collector
        made: Any = self.design
        made.__reduce_ex__ = lambda own, _: (_restored, (find, own.model_dump(), own.chosen))

    def run(self, design: Design, weather: "Weather", state: dict[str, list[float]] | None = None) -> Trace:
        return Runner(weather, state).run(design)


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


def _restored(find: Callable[[str], Kind], values: dict[str, Any], chosen: frozenset[str]) -> Design:
    return find(values["kind"]).design.model_validate(values).with_chosen(chosen)


def _restored_table(find: Callable[[str], Kind], kind: str, table: str, values: dict[str, Any]) -> Any:
    model: Any = find(kind).design.model_fields[table].annotation
    return model(**values)


def _for_desalters(quantities: dict[str, Quantity], desalters: list[Desalter]) -> dict[str, Quantity]:
    """With their own names in the ratios, and the spread of each one's water between years."""
    names = {
        DESALTERS_HEAT: [each.heat for each in desalters if each.heat],
        DESALTERS_SUN: [each.sun for each in desalters if each.sun],
    }

    def named(terms: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for term in terms for name in names.get(term, [term])))

    found = {
        name: replace(each, of=named(each.of), over=named(each.over)) for name, each in quantities.items()
    }
    for name in (each.makes for each in desalters if each.makes not in PRODUCTS):
        found |= spread_of(name, quantities[name].label.lower(), "L")
    return found
