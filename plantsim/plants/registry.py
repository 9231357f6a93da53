"""The kinds of plant, each a list of parts. A kind's parts are imported only when it is used."""

import functools
import pkgutil
from typing import TYPE_CHECKING, Any, NamedTuple

from plantsim.base.errors import InputError, suggestion

if TYPE_CHECKING:
    from plantsim.plants.kind import Kind


class Recipe(NamedTuple):
    parts: tuple[str, ...]  # as module:class, in the order in which they are wired
    defaults: tuple[tuple[str, Any], ...] = ()  # keys whose default differs for this kind


_STORE = ("plantsim.heat.tank:Tank", "plantsim.heat.loop:Loop")
# What takes heat from the loop or the tank, with any collector.
HEAT_USERS = (
    "plantsim.heat.hot_water:HotWater",
    "plantsim.heat.timer_supply:TimerSupply",
    "plantsim.heat.still.part:Still",
    "plantsim.heat.membrane.part:Membranes",
)
# What every kind has after its heat. Each may use what those before it provide.
SUPPLY = (
    "plantsim.supply.loads:Loads",
    "plantsim.supply.side_pv:SidePv",
    "plantsim.supply.heater:Heater",
    "plantsim.supply.battery:Battery",
    "plantsim.supply.generator:DieselGenerator",
    "plantsim.supply.osmosis.part:Osmosis",
    "plantsim.supply.cistern:Cistern",
    "plantsim.supply.brine:BrineDisposal",
    "plantsim.supply.grid:Grid",
    "plantsim.supply.tariff:Tariff",
    "plantsim.supply.inverter:Inverter",
)
_NO_TANK, _NO_HOT_WATER = "plantsim.supply.heater:NoSolarHeat", ("demand.hot_water_l_day", 0.0)

# By the `kind` of a design file.
KINDS = {
    "lcpv": Recipe((*_STORE, "plantsim.collectors.concentrator.part:Concentrator", *HEAT_USERS)),
    "pvt": Recipe(
        (*_STORE, "plantsim.collectors.flat.part:FlatPanels", *HEAT_USERS),
        (("still.effects", 0), ("solver.tolerance_k", 0.05)),
    ),
    "still": Recipe(
        ("plantsim.collectors.passive_still:PassiveStill", _NO_TANK),
        (("still.sun_fraction", 0.7), ("still.wall_flow_l_h", 0.0), _NO_HOT_WATER),
    ),
    "pv": Recipe(("plantsim.collectors.plain_pv.part:PlainPv", _NO_TANK), (_NO_HOT_WATER,)),
    "pv-teg": Recipe(("plantsim.collectors.hybrid.part:Hybrid", _NO_TANK), (_NO_HOT_WATER,)),
}


def kind_named(name: str) -> "Kind":
    if name not in KINDS:
        raise InputError(
            f"kind = '{name}' is not known.{suggestion(name, KINDS)}", f"Use one of: {', '.join(KINDS)}."
        )
    return _kind(name, KINDS[name], SUPPLY)


@functools.cache
def _kind(name: str, recipe: Recipe, supply: tuple[str, ...]) -> "Kind":
    from plantsim.plants.kind import Kind

    return Kind(
        name, tuple(map(pkgutil.resolve_name, (*recipe.parts, *supply))), dict(recipe.defaults), kind_named
    )
