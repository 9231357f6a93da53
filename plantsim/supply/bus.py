"""Shares out the electricity and the water among what the parts declare, and settles their stores."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from plantsim.base.units import Array
from plantsim.parts.part import Part
from plantsim.parts.roles import Store
from plantsim.site.clock import clock_of
from plantsim.supply.dispatch import (
    BACKUP,
    DESALTER,
    STORE,
    First,
    Heated,
    Offer,
    Rules,
    Shares,
    Work,
    dispatch,
)
from plantsim.supply.part import AS_AC, Bus, Setting, SupplyPart

Levels = Mapping[str, Sequence[float | None]]  # A level of None is what a year ends with.
OWN_USE, SITE_USE = ("pump_kwh", "tracker_kwh"), ("heater_kwh", "standby_kwh", "load_kwh")
_GRID = ("import_kwh", "unmet_kwh", "export_kwh", "curtailed_kwh")
_WATER = ("water_used_l", "water_short_l", "water_spilled_l", "days_short_of_water")
# Results hold these as zeros where a plant lacks the part: every plant, and every one with water.
_ALWAYS = (*OWN_USE, *SITE_USE, "battery_charge_kwh", "battery_discharge_kwh", "ro_kwh", "generator_kwh")
_WITH_WATER = ("distillate_l", "permeate_l")
_SETTLING_PASSES = 6


def inputs_of(parts: Iterable[Part]) -> set[str]:
    """The columns that `share_out` reads."""
    made = {part.desalter.makes for part in parts if part.desalter}
    return {
        "electricity_kwh",
        AS_AC,
        "auxiliary_kwh",
        "water_need_l",
        "distillate_l",
        *OWN_USE,
        *SITE_USE,
        *made,
    }


def share_out(
    parts: Sequence[Part], setting: Setting, columns: dict[str, Array], state: Levels | None = None
) -> Bus:
    """Put the bus's flows into `columns`, in place of any that are there. `parts` are of every stage."""
    bus, zeros = Bus(setting, columns), setting.zeros
    supply = [part for part in parts if isinstance(part, SupplyPart)]
    columns["dc_after_losses_kwh"] = _less(columns["electricity_kwh"], columns, [AS_AC])
    columns["ac_electricity_kwh"] = columns["dc_after_losses_kwh"]
    for part in supply:
        part.connect(bus)
    if AS_AC in columns:
        columns["ac_electricity_kwh"] = columns["ac_electricity_kwh"] + columns[AS_AC]
    net = _less(columns["ac_electricity_kwh"], columns, OWN_USE, zeros)
    surplus = _less(net, columns, SITE_USE[bus.rules.heats : None if bus.has_load else -1], zeros)
    # Heat parts have made their water by now. That of supply parts waits for the electricity.
    made = dict.fromkeys(part.desalter.makes for part in parts if part.desalter and part not in supply)
    distillate = _total([columns[name] for name in made], zeros)

    if bus.rules == Rules() and not any(part.desalter or part.store or part.backup for part in supply):
        # Nothing is stored or limited, so the rows do not depend on each other.
        exported = np.maximum(surplus, 0.0)
        found = {"export_kwh": exported, "import_kwh": exported - surplus, "water_used_l": distillate}
    else:
        needs = (columns.get(name, zeros) for name in ("water_need_l", "auxiliary_kwh"))
        cop = zeros if bus.cop is None else bus.cop
        offer = Offer(
            surplus, distillate, next(needs), next(needs), cop, clock_of(setting.weather).day_of_year
        )
        found = _dispatched(bus, supply, offer, state or {})
    if not bus.has_load:
        found["load_kwh"] = _total([found.pop(name) for name in _GRID[2:] if name in found], zeros)

    electric = [part.desalter for part in supply if part.desalter]
    columns |= dict.fromkeys((*_GRID, *(name for name in _ALWAYS if name not in columns)), zeros)
    if made or electric or "distillate_l" in columns or not bus.rules.takes_all_water:
        columns |= dict.fromkeys((*_WATER, *(name for name in _WITH_WATER if name not in columns)), zeros)
        columns["water_made_l"] = _total([distillate, *(found[each.makes] for each in electric)], zeros)
    else:
        found = {name: values for name, values in found.items() if name not in _WATER}
    columns |= found
    columns["net_electricity_kwh"] = _less(net, columns, [each.electricity for each in electric])
    return bus


def shortfalls(bus: Bus) -> dict[str, Array]:
    """What follows from the imports and the unmet energy. The plant's own use is served first."""
    columns, zeros, hours = bus.columns, bus.setting.zeros, bus.setting.hours
    if bus.rules.connected:
        return {
            "peak_import_kw": columns["import_kwh"] if hours == 1 else columns["import_kwh"] / hours,
            "unmet_hours": zeros,
            "own_unmet_kwh": zeros,
        }
    own = np.minimum(
        _less(columns["unmet_kwh"], columns, SITE_USE, zeros), _total([columns[n] for n in OWN_USE], zeros)
    )
    return {
        "peak_import_kw": zeros,
        "unmet_hours": hours * (columns["unmet_kwh"] > 0),
        "own_unmet_kwh": own * (own > 1e-9 * columns["unmet_kwh"]),
    }


def _total(columns: list[Array], zeros: Array) -> Array:
    columns = [each for each in columns if each is not zeros]
    return sum(columns[1:], columns[0]) if columns else zeros


def _less(
    energy: Array, columns: Mapping[str, Array], names: Iterable[str], zeros: Array | None = None
) -> Array:
    for name in names:
        energy = energy if columns.get(name, zeros) is zeros else energy - columns[name]
    return energy


def _dispatched(bus: Bus, parts: list[SupplyPart], offer: Offer, state: Levels) -> dict[str, Array]:
    """Leaves each store's first level in `bus.starts`."""
    hours, rows = bus.setting.hours, len(offer.surplus)
    desalters = [(part.desalter, part.throughput) for part in parts if part.desalter]
    backups = [backup for part in parts if (backup := part.backup)]
    stores = [store for part in parts if (store := part.store)]
    electric, water, heat = (
        [each for each in stores if each.product == name] for name in ("electricity", "water", "heat")
    )
    rules = bus.rules._replace(
        cistern=sum((each.size for each in water), 0.0),
        reserve=sum((each.reserve for each in water), 0.0),
        heat_store=sum((each.size for each in heat), 0.0),
    )
    rates = np.array([(rate.litres_h * hours, rate.kwh_per_l) for _, rate in desalters], DESALTER)
    held = np.array(
        [(each.size, each.most_kw * hours, math.sqrt(each.round_trip), 0) for each in electric], STORE
    )
    sets = np.array([(each.kw * hours, each.least_kw * hours, each.charges) for each in backups], BACKUP)
    out = Shares(*np.empty((len(Shares._fields), rows)))
    heated = Heated(*np.empty((len(Heated._fields), rows * rules.heats)))
    work = Work(
        desalted=np.empty((len(desalters), rows)),
        **{name: np.empty((len(electric), rows)) for name in ("charge", "discharge", "level")},
        backed=np.empty((len(backups), rows)),
        water_level=np.empty(rows),
    )
    shares = [each.size / rules.cistern for each in water]  # Stores of water fill alike.

    stores, count = electric + water + heat, len(electric)
    given = [_first_level(each, state) for each in stores]
    start = [min(max(level or 0.0, 0.0), each.size) for level, each in zip(given, stores, strict=True)]
    # From empty, to where that ends, and lower until a pass ends with no less than it began with.
    for number in range(_SETTLING_PASSES + 1):
        held["level"] = start[:count]
        first = First(sum(start[count : count + len(water)], 0.0), start[-1] if heat else 0.0, number > 0)
        dispatch(rules, rates, held, sets, first, offer, out, work, heated)
        ends = [*work.level[:, -1], *(each * work.water_level[-1] for each in shares), *heated.level[-1:]]
        moving = [
            level is None and (end < begun - 1e-9 if number else end > begun)
            for level, begun, end in zip(given, start, ends, strict=False)
        ]
        if not any(moving):
            break
        if number < _SETTLING_PASSES - 1:
            start = [float(ends[at]) if moves else start[at] for at, moves in enumerate(moving)]
        else:
            start = [0.0 if level is None else begun for level, begun in zip(given, start, strict=True)]
    bus.starts = {store.name: float(level) for store, level in zip(stores, start, strict=True)}

    found = out._asdict()
    for (desalter, rate), litres in zip(desalters, work.desalted, strict=True):
        found |= {desalter.makes: litres, desalter.electricity: rate.kwh_per_l * litres}
    for at, store in enumerate(electric):
        found |= {
            store.charge: work.charge[at],
            store.discharge: work.discharge[at],
            store.level: work.level[at],
        }
    found |= {store.level: share * work.water_level for store, share in zip(water, shares, strict=True)}
    if rules.heats:
        found |= {"heater_kwh": heated.electricity, "element_kwh": heated.element}
    for store in heat:
        found |= {store.charge: heated.charge, store.discharge: heated.discharge}
        found |= {store.loss: heated.loss, store.level: heated.level}
    return found | {backup.makes: values for backup, values in zip(backups, work.backed, strict=True)}


def _first_level(store: Store, state: Levels) -> float | None:
    if store.name in state:
        return state[store.name][0]
    return None if store.start_fill is None else store.start_fill * store.size
