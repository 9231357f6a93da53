"""Who gets the electricity and the water of each row. Energies are AC kWh in a row, and water is litres.

Desalters, stores and backups are lists, and each list is served in its order.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.compiling.jit import kernel

NOTHING_L = 1e-6  # A smaller shortfall is rounding, and does not make a day short.
ROUNDING = 1e-12  # of the energies in a row
# Limits are for one row. A store's `level` moves from the start's to the end's.
DESALTER = np.dtype([("most", "f8"), ("kwh_per_l", "f8")])
STORE = np.dtype([("size", "f8"), ("most_flow", "f8"), ("one_way", "f8"), ("level", "f8")])
BACKUP = np.dtype([("most", "f8"), ("least", "f8"), ("charges", "?")])


class Rules(NamedTuple):
    """The defaults are those of a site with a grid and nothing else."""

    connected: bool = True
    most_export: float = math.inf
    cistern: float = 0.0  # all the stores of water
    reserve: float = 0.0
    takes_all_water: bool = True  # There is no need, so all that is made is used.
    heats: bool = False  # whether a heater is steered here. The last three are in kWh of heat.
    most_heat: float = 0.0
    heat_store: float = 0.0
    heat_leak: float = 0.0  # the share of the stored heat that a row loses


class Offer(NamedTuple):
    """What is fixed in each row, whatever the stores hold."""

    surplus: Array  # the AC less all that must be served, but for a heater that is steered here
    distillate: Array
    water_need: Array
    heat_need: Array
    cop: Array
    day: Any


class Shares(NamedTuple):
    """What becomes of it, under the result names."""

    import_kwh: Array
    unmet_kwh: Array
    export_kwh: Array
    curtailed_kwh: Array
    water_used_l: Array
    water_short_l: Array
    water_spilled_l: Array
    days_short_of_water: Array


class Heated(NamedTuple):
    """By row. All but the first are heat."""

    electricity: Array
    element: Array
    charge: Array
    discharge: Array
    loss: Array
    level: Array


class Work(NamedTuple):
    """By desalter, store or backup, and then by row."""

    desalted: Array
    charge: Array
    discharge: Array
    level: Array
    backed: Array
    water_level: Array  # by row alone


class First(NamedTuple):
    """The levels at the start. `again` says that the outputs hold a pass that began with others."""

    water: float
    heat: float
    again: bool = False


@kernel
def dispatch(
    rules: Rules,
    desalters: Any,
    stores: Any,
    backups: Any,
    first: First,
    offer: Offer,
    out: Shares,
    work: Work,
    heated: Heated,
) -> None:
    """A pass `again` stops once a day ends with the levels of the last pass, since the rest would repeat."""
    water, heat, short_day, most_backup, rows = first.water, first.heat, -1, 0.0, len(offer.surplus)
    for number in range(len(backups)):
        most_backup += backups[number].most
    for row in range(rows):
        net, need, made = offer.surplus[row], offer.water_need[row], offer.distillate[row]
        can_give, lacking, spare_heat = 0.0, need - made, 0.0
        for number in range(len(stores)):
            can_give += min(stores[number].level * stores[number].one_way, stores[number].most_flow)

        if rules.heats:  # The store serves first, then the heater within its rating, and then an element.
            heated.loss[row] = lost = rules.heat_leak * heat
            heated.discharge[row] = drawn = min(heat - lost, offer.heat_need[row])
            rated = min(offer.heat_need[row] - drawn, rules.most_heat)
            heated.element[row] = element = offer.heat_need[row] - drawn - rated
            heated.electricity[row] = taken = rated / offer.cop[row] + element
            heat, net, spare_heat = heat - lost - drawn, net - taken, rules.most_heat - rated

        for number in range(len(desalters)):
            per_litre = desalters[number].kwh_per_l
            litres = net / per_litre
            if not rules.takes_all_water:
                # Up to the reserve it may use the grid, or what the load leaves of the stores and backups.
                backed = math.inf if rules.connected else (net + can_give + most_backup) / per_litre
                urgent = min(rules.reserve + lacking - water, backed)
                litres = max(min(litres, rules.cistern + lacking - water), urgent)
            work.desalted[number, row] = litres = min(max(litres, 0.0), desalters[number].most)
            if litres > 0.0:
                net, made, lacking = net - litres * per_litre, made + litres, lacking - litres
                if abs(net) < ROUNDING * litres * per_litre:
                    net = 0.0

        rounding, has_run = ROUNDING * abs(net), False
        for number in range(len(backups)):
            given = 0.0
            if not rules.connected and -net - can_give > rounding:
                given, has_run = -net - can_give, True
                if backups[number].charges:
                    given = -net
                    for at in range(len(stores)):
                        room = (stores[at].size - stores[at].level) / stores[at].one_way
                        given += min(room, stores[at].most_flow)
                given = min(max(given, backups[number].least), backups[number].most)
            work.backed[number, row], net = given, net + given

        surplus, deficit, is_same = max(net, 0.0), max(-net, 0.0), first.again
        for number in range(len(stores)):
            store, charge, discharge = stores[number], 0.0, 0.0
            if net >= 0.0:
                charge = min(surplus, store.most_flow, (store.size - store.level) / store.one_way)
                store.level = min(store.level + charge * store.one_way, store.size)
            else:
                discharge = min(deficit, store.level * store.one_way, store.most_flow)
                store.level = max(store.level - discharge / store.one_way, 0.0)
            surplus, deficit = surplus - charge, deficit - discharge
            is_same = is_same and work.level[number, row] == store.level
            work.charge[number, row], work.discharge[number, row] = charge, discharge
            work.level[number, row] = store.level
        deficit = deficit if deficit > rounding else 0.0

        if has_run and surplus > 0.0:  # What the stores leave of a backup's excess makes water.
            for number in range(len(desalters)):
                per_litre = desalters[number].kwh_per_l
                litres = min(surplus / per_litre, desalters[number].most - work.desalted[number, row])
                if not rules.takes_all_water:
                    litres = max(min(litres, rules.cistern + lacking - water), 0.0)
                work.desalted[number, row] += litres
                surplus, made, lacking = (
                    max(surplus - litres * per_litre, 0.0),
                    made + litres,
                    lacking - litres,
                )

        if rules.heats:
            heated.charge[row] = gained = min(surplus * offer.cop[row], spare_heat, rules.heat_store - heat)
            if gained > 0.0:
                taken = min(gained / offer.cop[row], surplus)
                heated.electricity[row] += taken
                heat, surplus = min(heat + gained, rules.heat_store), surplus - taken
            is_same = is_same and heated.level[row] == heat
            heated.level[row] = heat

        export = min(surplus, rules.most_export) if rules.connected else 0.0
        out.import_kwh[row] = deficit if rules.connected else 0.0
        out.unmet_kwh[row] = 0.0 if rules.connected else deficit
        out.export_kwh[row], out.curtailed_kwh[row] = export, surplus - export

        used, short, spilled = made, 0.0, 0.0
        if not rules.takes_all_water:
            left = water - lacking
            short, spilled = max(-left, 0.0), max(left - rules.cistern, 0.0)
            used, water = max(need - short, 0.0), min(max(left, 0.0), rules.cistern)
        is_first_short = short > NOTHING_L and offer.day[row] != short_day
        if is_first_short:
            short_day = offer.day[row]
        is_same = is_same and work.water_level[row] == water
        out.water_used_l[row], out.water_short_l[row], out.water_spilled_l[row] = used, short, spilled
        out.days_short_of_water[row], work.water_level[row] = 1.0 if is_first_short else 0.0, water
        if is_same and row + 1 < rows and offer.day[row + 1] != offer.day[row]:
            return
