"""Who gets the electricity and the water of each row. Energies are AC kWh in a row, and water is litres."""

import math
from typing import NamedTuple

from plantsim.base.units import Array
from plantsim.compiling.jit import kernel

# The rows of the kernel's output.
OUTPUTS = (
    "import_kwh",
    "unmet_kwh",
    "export_kwh",
    "curtailed_kwh",
    "battery_charge_kwh",
    "battery_discharge_kwh",
    "battery_level_kwh",
    "permeate_l",
    "water_used_l",
    "water_short_l",
    "water_spilled_l",
    "cistern_level_l",
    "days_short_of_water",
)
NOTHING_L = 1e-6  # A smaller shortfall is rounding, and does not make a day short.


class Rules(NamedTuple):
    """The defaults are those of a site with a grid and nothing else. Limits are for one row."""

    connected: bool = True
    most_export: float = math.inf
    battery: float = 0.0
    most_flow: float = 0.0  # into or out of the battery
    one_way: float = 1.0  # its efficiency
    most_permeate: float = 0.0
    kwh_per_litre: float = 1.0
    cistern: float = 0.0
    reserve: float = 0.0
    takes_all_water: bool = True  # There is no need, so all that is made is used.


@kernel
def dispatch(
    rules: Rules, spare: Array, distillate: Array, need: Array, day: Array, levels: Array, out: Array
) -> None:
    """`spare` is the AC less all that must be served. `levels`, of battery and cistern, move to the end's."""
    stored, water, short_day = levels[0], levels[1], -1
    for row in range(len(spare)):
        net, lacking = spare[row], need[row] - distillate[row]
        can_give = min(stored * rules.one_way, rules.most_flow)

        permeate = 0.0
        if rules.most_permeate > 0.0:
            permeate = net / rules.kwh_per_litre
            if not rules.takes_all_water:
                # Up to the reserve it may use the grid, or what the load leaves in the battery.
                backed = math.inf if rules.connected else (net + can_give) / rules.kwh_per_litre
                urgent = min(rules.reserve + lacking - water, backed)
                permeate = max(min(permeate, rules.cistern + lacking - water), urgent)
            permeate = min(max(permeate, 0.0), rules.most_permeate)
            if permeate > 0.0:
                net -= permeate * rules.kwh_per_litre
                if abs(net) < 1e-12 * permeate * rules.kwh_per_litre:  # rounding
                    net = 0.0

        charge = discharge = bought = surplus = 0.0
        if net >= 0.0:
            charge = min(net, rules.most_flow, (rules.battery - stored) / rules.one_way)
            stored, surplus = min(stored + charge * rules.one_way, rules.battery), net - charge
        else:
            discharge = min(-net, can_give)
            stored = max(stored - discharge / rules.one_way, 0.0)
            if -net - discharge > -1e-12 * net:
                bought = -net - discharge
        export = min(surplus, rules.most_export) if rules.connected else 0.0

        used, short, spilled = distillate[row] + permeate, 0.0, 0.0
        if not rules.takes_all_water:
            left = water + permeate - lacking
            short, spilled = max(-left, 0.0), max(left - rules.cistern, 0.0)
            used, water = max(need[row] - short, 0.0), min(max(left, 0.0), rules.cistern)
        first_short = short > NOTHING_L and day[row] != short_day
        if first_short:
            short_day = day[row]

        out[0, row] = bought if rules.connected else 0.0
        out[1, row] = 0.0 if rules.connected else bought
        out[2, row] = export
        out[3, row] = surplus - export
        out[4, row] = charge
        out[5, row] = discharge
        out[6, row] = stored
        out[7, row] = permeate
        out[8, row] = used
        out[9, row] = short
        out[10, row] = spilled
        out[11, row] = water
        out[12, row] = 1.0 if first_short else 0.0
    levels[0], levels[1] = stored, water
