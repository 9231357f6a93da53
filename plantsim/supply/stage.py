"""Runs the supply stage. Its parts first add what they make and need; then the bus shares it all out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from plantsim.parts.part import Part
from plantsim.parts.roles import Store
from plantsim.parts.trace import SIZE_OF, Trace
from plantsim.supply.bus import Levels, share_out, shortfalls
from plantsim.supply.part import Bus, Setting, SupplyPart

COLLECTORS_OWN = "collector_electricity_kwh"


def unsettled(parts: Iterable[Part]) -> list[str]:
    """The stores whose first filling no key gives."""
    return [store.name for part in parts if (store := part.store) and store.start_fill is None]


def run_supply(
    parts: Sequence[Part], setting: Setting, collected: Trace, state: Levels | None = None
) -> Trace:
    """`collected` is left as it is. A store that neither `state` nor its keys fill starts as it ends."""
    whole = replace(collected, columns=dict(collected.columns))
    supply = [part for part in parts if isinstance(part, SupplyPart)]
    for part in supply:
        _add(whole, part.provide(setting, whole.columns))
    if whole.columns["electricity_kwh"] is not collected.columns["electricity_kwh"]:
        # With another source beside it, the energy diagram stays the collector's own.
        whole.columns[COLLECTORS_OWN] = collected.columns["electricity_kwh"]
        whole.flows = tuple(
            flow._replace(column=COLLECTORS_OWN) if flow.column == "electricity_kwh" else flow
            for flow in whole.flows
        )
    bus = share_out(parts, setting, whole.columns, state)
    whole.columns |= shortfalls(bus)
    if made := [whole.columns[backup.makes] for part in supply if (backup := part.backup)]:
        charges = [
            store.charge for part in supply if (store := part.store) and store.product == "electricity"
        ]
        passed_on = sum((whole.columns[name] for name in charges), whole.columns["curtailed_kwh"])
        whole.columns["backup_spare_kwh"] = np.minimum(sum(made[1:], made[0]), passed_on)
    for part in supply:
        if store := part.store:
            _add(whole, _stored(store, bus))
        _add(whole, part.report(bus))
    return whole


def _stored(store: Store, bus: Bus) -> Trace:
    levels, first = bus.columns[store.level], bus.starts[store.name]
    trace = Trace({}, state={store.name: [float(levels[-1])], SIZE_OF + store.name: [store.size]})
    trace.start[store.name] = [first]
    if store.product == "heat":
        return trace
    if store.product == "water":
        trace.columns[store.charge] = np.diff(levels, prepend=first)
        is_idle, need = bus.rules.takes_all_water, "demand.water_l_day"
    else:
        is_idle, need = not (bus.has_load or bus.columns[store.discharge].any()), "demand.electricity_kwh_day"
    if is_idle:
        trace.warnings.append(f"The {store.name} is idle, since all the {store.product} is used. Set {need}.")
    return trace


def _add(whole: Trace, own: Trace) -> None:
    columns = whole.columns
    for name, values in own.columns.items():
        columns[name] = columns[name] + values if name in columns else values
    whole.warnings = whole.warnings + own.warnings
    whole.figures, whole.state = whole.figures | own.figures, whole.state | own.state
    whole.start = whole.start | own.start
