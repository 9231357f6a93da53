"""What `size` offers: the same site and the same equipment to every design, and one design with no sun."""

from collections.abc import Collection, Sequence

from plantsim.base.errors import InputError
from plantsim.designs.loading import design_keys, load_design
from plantsim.plants.design import Design
from plantsim.plants.runner import early_tables
from plantsim.studies.requirement import Requirement
from plantsim.studies.sizes import sizes_of
from plantsim.studies.terms import OF_THE_SITE, equalised
from plantsim.supply.part import SupplyPart

NO_SUN = "no-solar"
_NEEDS = {"electricity": "demand.electricity_kwh_day", "water": "demand.water_l_day"}
_USUAL = "pv-ro"  # Its inverter goes to a design that has none, and it is the plant with no sun.


def offered(
    designs: Sequence[Design], names: Sequence[str], fixed: Collection[str]
) -> tuple[dict[str, Design], list[str]]:
    """By name, with notes of what was changed. The keys in `fixed` are the user's."""
    notes: list[str] = []
    designs = [_with_needs(design, notes) for design in designs]
    designs, changed = equalised(designs, names, OF_THE_SITE, _equipment(designs[0]))
    usual = load_design(_USUAL)
    inverter = {f"inverter.{key}": value for key, value in usual.inverter if f"inverter.{key}" not in fixed}
    found = dict(zip(names, designs, strict=True))
    for name, design in found.items():
        if "inverter" in design.idle_tables and not any(key.startswith("inverter.") for key in fixed):
            found[name] = load_design(design, inverter).with_chosen(design.chosen)
            notes.append(f"{name} has no inverter, so it is given that of {_USUAL}.")
    found[NO_SUN + "_" * (NO_SUN in found)] = without_sun(designs[0], {})
    return found, list(dict.fromkeys([*notes, *changed]))


def _equipment(design: Design) -> list[str]:
    """The keys and prices of the supply parts that any design may be given."""
    early = [sort for sort in design.part_types if not issubclass(sort, SupplyPart)]
    keys = {
        f"{table}.{name}"
        for sort in design.part_types
        if issubclass(sort, SupplyPart)
        for table, section in sort.tables.items()
        for name in section.model_fields
        if table == "costs" or table not in (*early_tables(type(design)), "inverter", "demand", "feed")
    }
    # Sizes are the search's, and a tank's price is not taken from a design that has no tank.
    keys -= {size.key for size in sizes_of(design, ())} | {"pv.kwp", "ro.units", "ro.elements"}
    return sorted(keys - ({"costs.tank_per_l"} if not any(sort.heats for sort in early) else set()))


def without_sun(design: Design, sizes: dict[str, object]) -> Design:
    """Its site, its prices and its supply parts, with these sizes, but no collector and no PV."""
    known, values = design_keys(load_design(_USUAL).kind), design.model_dump()
    tables = {table for sort in design.part_types if issubclass(sort, SupplyPart) for table in sort.tables}
    keys = {
        key: value
        for table in sorted({*tables, "costs", "weather", "uncertainty"} - {"pv", "inverter"})
        for name, value in values[table].items()
        if (key := f"{table}.{name}") in known and not key.startswith("costs.array")
    }
    keys["uncertainty.keys"] = [
        row for row in design.uncertainty.keys if row[0] in keys or row[0].startswith("inverter.")
    ]
    about = {
        "name": NO_SUN,
        "description": "No collector and no PV: the rest of the equipment alone",
        "project": design.project,
        "array.panels": 0,
    }
    return load_design(_USUAL, keys | sizes | about).with_chosen(())


def _with_needs(design: Design, notes: list[str]) -> Design:
    """Without a need, all that is made would count as used, and the largest plant would win."""
    unstated = [key for product, key in _NEEDS.items() if design.uses_all(product)]  # type: ignore[arg-type]
    if len(unstated) == len(_NEEDS):
        raise InputError(
            f"{design.name} has no needs to be sized for.",
            f"Add --with guesthouse, --with clinic, or --with a file that gives {' and '.join(unstated)}.",
        )
    if design.costs.capital is not None:
        raise InputError(
            f"{design.name} has one costs.capital for any size.", 'Set it to "auto" to size the plant.'
        )
    notes += [
        f"No need for {product} is given, so it is taken as 0. Set {key}."
        for product, key in _NEEDS.items()
        if key in unstated
    ]
    design = load_design(design, dict.fromkeys(unstated, 0))
    thermal = [part for part in design.parts if part.desalter and not isinstance(part, SupplyPart)]
    if thermal and not design.needs.water:
        keys = [f"{key}=0" for part in thermal for key in part.switches]
        notes.append(
            f"{design.name} pays for a desalter, but no drinking water is needed. Give demand.water_l_day"
            + (f", or take the desalter out with --set {' --set '.join(keys)}." if keys else ".")
        )
    return design


def implied(design: Design, required: Sequence[Requirement]) -> list[Requirement]:
    """With no grid, a plant must run its own pumps. Where a generator is allowed, it must carry the load."""
    if design.grid.connected:
        return []
    names = ["own_unmet_kwh"]
    is_free = not {"unmet_kwh", "unmet_hours"} & {need.name for need in required}
    if design.generator.allowed and is_free and design.costs.unmet_per_kwh is None:
        names.append("unmet_kwh")
    return [Requirement(name, True, 0.0) for name in names if all(need.name != name for need in required)]
