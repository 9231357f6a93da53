"""Who gets the electricity and the water of each row. Energies are AC kWh in a row, and water is litres.

Desalters, stores and backups are lists, and each list is served in its order.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from plantsim.base.units import Array
from plantsim.compiling.jit import kernel

NOTHING_L = 1e-6  # A smaller shortfall is rounding, and does not make a day short.
# Limits are for one row. A store's `level` moves from the start's to the end's.
DESALTER = np.dtype([("most", "f8"), ("kwh_per_l", "f8")])
STORE = np.dtype([("size", "f8"), ("most_flow", "f8"), ("one_way", "f8"), ("level", "f8")])


class Rules(NamedTuple):
    """The defaults are those of a site with a grid and nothing else."""

    connected: bool = True
    most_export: float = math.inf
    cistern: float = 0.0  # all the stores of water
    reserve: float = 0.0
    takes_all_water: bool = True  # There is no need, so all that is made is used.


class Offer(NamedTuple):
    """What is fixed in each row, whatever the stores hold."""

    surplus: Array  # the AC less all that must be served
    distillate: Array
    water_need: Array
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


class Work(NamedTuple):
    """By desalter, store or backup, and then by row."""

    desalted: Array
    charge: Array
    discharge: Array
    level: Array
    backed: Array
    water_level: Array  # by row alone


@kernel
def dispatch(
    rules: Rules,
    desalters: Any,
    stores: Any,
    backups: Array,
    water: float,
    offer: Offer,
    out: Shares,
    work: Work,
) -> None:
    """`backups` holds the most that each gives in a row, and `water` the litres stored at the start."""
    short_day, most_backup = -1, 0.0
    for number in range(len(backups)):
        most_backup += backups[number]
    for row in range(len(offer.surplus)):
        net, need, made = offer.surplus[row], offer.water_need[row], offer.distillate[row]
        can_give, lacking = most_backup, need - made
        for number in range(len(stores)):
            can_give += min(stores[number].level * stores[number].one_way, stores[number].most_flow)

        for number in range(len(desalters)):
            per_litre = desalters[number].kwh_per_l
            litres = net / per_litre
            if not rules.takes_all_water:
                # Up to the reserve it may use the grid, or what the load leaves of the stores and backups.
                backed = math.inf if rules.connected else (net + can_give) / per_litre
                urgent = min(rules.reserve + lacking - water, backed)
                litres = max(min(litres, rules.cistern + lacking - water), urgent)
            work.desalted[number, row] = litres = min(max(litres, 0.0), desalters[number].most)
            if litres > 0.0:
                net, made, lacking = net - litres * per_litre, made + litres, lacking - litres
                if abs(net) < 1e-12 * litres * per_litre:  # rounding
                    net = 0.0

        surplus, deficit = max(net, 0.0), max(-net, 0.0)
        for number in range(len(stores)):
            store, charge, discharge = stores[number], 0.0, 0.0
            if net >= 0.0:
                charge = min(surplus, store.most_flow, (store.size - store.level) / store.one_way)
                store.level = min(store.level + charge * store.one_way, store.size)
            else:
                discharge = min(deficit, store.level * store.one_way, store.most_flow)
                store.level = max(store.level - discharge / store.one_way, 0.0)
            surplus, deficit = surplus - charge, deficit - discharge
            work.charge[number, row], work.discharge[number, row] = charge, discharge
            work.level[number, row] = store.level
        for number in range(len(backups)):
            work.backed[number, row] = given = 0.0 if rules.connected else min(deficit, backups[number])
            deficit -= given
        deficit = deficit if deficit > -1e-12 * net else 0.0  # rounding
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
        out.water_used_l[row], out.water_short_l[row], out.water_spilled_l[row] = used, short, spilled
        out.days_short_of_water[row], work.water_level[row] = 1.0 if is_first_short else 0.0, water
