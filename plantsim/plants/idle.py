"""The keys that a user has set and that have no effect, each with the reason.

It follows from the parts: a key is idle where every part that declares it is absent, where a part that is
there says so, or where it is a price that changes no item.
"""

from collections.abc import Collection, Iterator

from plantsim.base.schema import keys_of
from plantsim.money.costs import Costs
from plantsim.parts.idle_keys import Idle
from plantsim.parts.part import Part
from plantsim.plants.design import Design
from plantsim.site.demand import idle_demand

_OWNERS: dict[type[Design], dict[str, list[type[Part]]]] = {}  # for each kind, the parts that declare a key


def idle_warnings(design: Design, besides: type[Part] | None = None) -> list[str]:
    """One for each reason. The part `besides` counts as there."""
    by_reason: dict[str, list[str]] = {}
    is_absent = besides is not None and not besides(design).present
    for key, reason in idle_keys(design, design.chosen).items():
        if not is_absent or besides not in _owners(type(design)).get(key, ()):
            by_reason.setdefault(reason, []).append(key)
    return [
        f"{', '.join(keys[:-1]) + ' and ' + keys[-1] + ' have' if keys[1:] else keys[0] + ' has'} no effect, "
        f"since {reason}."
        for reason, keys in by_reason.items()
    ]


def idle_keys(design: Design, keys: Collection[str]) -> dict[str, str]:
    """Those of `keys` that are idle, each with its reason."""
    if not keys:
        return {}
    parts, owners, found = design.parts, _owners(type(design)), {}
    present = {type(part) for part in parts}
    stated = {
        f"{table}.{key}": since for table, names, since in _stated(design, parts) for key in names.split()
    }
    for key in sorted(keys):
        own = owners.get(key, ())
        if key in stated:
            found[key] = stated[key]
        elif own and present.isdisjoint(own) and not any(key.startswith(part.switches) for part in own):
            found[key] = "the design has " + " and ".join(dict.fromkeys(part.absence for part in own))
        elif own and key.startswith("costs.") and not is_priced(design, key):
            found[key] = "the design has none of what it prices"
    return found


def is_priced(design: Design, key: str) -> bool:
    """Whether the design has what a key of `[costs]` prices. It has, if another value changes an item."""
    name = key.removeprefix("costs.")
    if name in Costs.model_fields or getattr(design.costs, name) is None:
        return True
    costs = design.costs.model_copy(update={name: getattr(design.costs, name) + 1})
    now, changed = (
        {label: item for label, item in each.items.items() if item.price or item.running}
        for each in (design, design.model_copy(update={"costs": costs}))
    )
    return now != changed


def _owners(design: type[Design]) -> dict[str, list[type[Part]]]:
    if design not in _OWNERS:
        owners: dict[str, list[type[Part]]] = {}
        for part in design.part_types:
            for table, section in part.tables.items():
                for key in keys_of(section, f"{table}."):
                    owners.setdefault(key.same_as or key.name, []).append(part)
        _OWNERS[design] = owners
    return _OWNERS[design]


def _stated(design: Design, parts: list[Part]) -> Iterator[Idle]:
    for part in parts:
        yield from part.idle()
    has_tank = any(part.heats for part in parts)
    for keys, since in idle_demand(design.demand, has_tank):
        yield Idle("demand", keys, since)
    if not design.rated_kw:
        yield Idle("costs", "degradation_fraction", "the design has no cells")
    if design.grid.connected:
        yield Idle("costs", "unmet_per_kwh", "there is a grid (grid.connected = true)")
    if not design.grid.connected:
        yield Idle("costs", "export_per_kwh", "there is no grid (grid.connected = false)")
    elif design.uses_all("electricity"):
        since = 'all the electricity counts as used (demand.electricity_kwh_day = "auto")'
        yield Idle("costs", "export_per_kwh", since)
    if not design.desalters:
        yield Idle("costs", "water_co2_kg_l", "the design has no desalter")
        if design.uses_all("water"):
            yield Idle("costs", "water_per_l", "the design has no desalter, and no need for drinking water")
    if not design.demand.hot_water_l_day:
        yield Idle(
            "costs", "heat_per_kwh heat_co2_kg_kwh", "no hot water is used (demand.hot_water_l_day = 0)"
        )
    elif not has_tank and design.heater.kind == "fuel":
        yield Idle("costs", "heat_co2_kg_kwh", 'the plant replaces no fuel (heater.kind = "fuel")')
