"""What a report says of a design: its keys, and where their values come from."""

from collections.abc import Iterable, Mapping
from typing import Any

from plantsim.base.schema import Key, keys_of
from plantsim.designs.design_file import flatten
from plantsim.designs.labels import label_of, title_of
from plantsim.plants.design import Design
from plantsim.reports.blocks import Block, Column, Notes, Panels, Table
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects.prices import is_priced
from plantsim.reports.wording import ABSENT, as_given


def plant_keys(design: Design) -> dict[str, tuple[Key, Any, bool]]:
    """The keys of the plant and its costs, with their values and whether those are the defaults."""
    values = flatten(design.model_dump())
    return {
        key.name: (key, values[key.name], as_given(values[key.name]) == as_given(key.field.default))
        for key in sorted(keys_of(type(design)), key=lambda key: key.name.startswith("costs."))
        if "." in key.name
        and not key.same_as
        and key.name.partition(".")[0] not in ("weather", "uncertainty", *design.idle_tables)
    }


def key_column(heading: str, keys: Iterable[str]) -> Column:
    """Each key's label, with the key itself."""
    keys = list(keys)
    return Column(heading, [label_of(key) for key in keys], text=True, names=keys)


def design_blocks(design: Design, costs: bool = True, varied: tuple[str, ...] = ()) -> list[Block]:
    """A table for each table of the design file."""
    glossary = Glossary({}, design)
    rows: dict[str, list[tuple[str, ...]]] = {}
    fitted: dict[str, list[str]] = {}
    for name, (key, value, is_default) in plant_keys(design).items():
        table = name.rpartition(".")[0]
        shown, origin = as_given(value), key.origin if is_default else "set"
        if logs := design.fitted_to(name, value):
            origin = "fitted"
            fitted.setdefault(logs, []).append(name)
        if name in varied:
            shown, origin = ABSENT, "varied"
        if table != "costs" or (costs and (varied or is_priced(design, name))):
            rows.setdefault(table, []).append((name, shown, glossary.priced(key.unit), origin))
    tables = []
    for table, found in rows.items():
        columns = [Column("", cells, text=True) for cells in zip(*found, strict=True)]
        columns[1] = columns[1]._replace(text=max(map(len, columns[1].cells)) > 18)
        tables.append(Table(title_of(table), [key_column("", columns[0].cells), *columns[1:]], keys=4))
    legend = (
        'A value marked "set" was chosen for this design. The others are defaults: "published" in a source, '
        '"recovered" from its results, or "assumed". Below each label is its key in the design file.'
    )
    fits = [f"Fitted to {logs}: {', '.join(names)}." for logs, names in fitted.items()]
    return [Panels(tables), Notes([legend, *fits])]


def differing_keys(designs: Mapping[str, Design]) -> Table:
    """The keys that designs share but give different values."""
    keys = [plant_keys(design) for design in designs.values()]
    glossary = Glossary({}, *designs.values())
    declared = {name: key for each in keys for name, (key, *_) in each.items()}
    names = [name for name in declared if len({as_given(each[name][1]) for each in keys if name in each}) > 1]
    columns = [
        key_column("", names),
        Column("Unit", [glossary.priced(declared[name].unit) for name in names], text=True),
    ]
    for label, each in zip(designs, keys, strict=True):
        cells = [as_given(each[name][1]) if name in each else ABSENT for name in names]
        columns.append(Column(label, cells, text=max(map(len, cells), default=0) > 24))
    return Table("What differs", columns, keys=2)
