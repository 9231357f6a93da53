"""A column of readings as numbers in kWh or L. Nothing about its marks or units is guessed."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import Array
from plantsim.tables.measures import Measure, measure_of
from plantsim.tables.notes import Log
from plantsim.tables.numbers import WITH_UNIT
from plantsim.tables.table import UserTable

Check = Callable[[Measure | None, str], Measure | None]  # refuses a unit that cannot be used, at that place


def values_of(
    table: UserTable,
    column: str,
    given: Measure | None,
    stated: Measure | None,
    units: Sequence[str] | None,
    checked: Check,
    log: Log,
) -> tuple[Array, Measure | None]:
    """The unit is the one `given` by the user, or else each cell's own, that of `units`, or the `stated`
    one."""
    table, own = _without_units(table, column)
    units = None if given else own or units
    measure, sizes = given or stated, None
    if units is not None:
        first = {unit: at for at, unit in list(enumerate(units))[::-1] if unit.strip(" -")}
        known = {unit: checked(measure_of(unit), table.where(at)) for unit, at in first.items()}
        found = [each for each in known.values() if each]
        if len({(each.kind, each.is_rate) for each in found}) > 1:
            raise InputError(
                f"the rows have units that cannot be mixed, {printable(' and '.join(known))}.",
                "Keep the rows of one.",
                at=table.where(max(first.values())),
            )
        if found:
            measure = stated if stated and stated[:3] in [each[:3] for each in found] else found[-1]
            sizes = np.array([(known.get(unit) or measure).size for unit in units])
    measure = checked(measure, table.name)
    alike, unit = table, measure
    if units is not None and sizes is not None and np.ptp(sizes) and table.has_only_doubtful_marks(column):
        marked = table.first_marked(column)[0]  # 800 W says nothing of the point in 1.250 kW.
        alike, unit = table.only(np.flatnonzero(sizes == sizes[marked])), known.get(units[marked]) or measure
    values = table.readings(column, log, _decimal(alike, column, unit, log))
    for index in np.flatnonzero(np.abs(values) > 1e30)[:1]:
        raise InputError(
            f"{values[index]:g} is too large for a reading. Empty that cell.", at=table.where(index)
        )
    return values * (sizes if sizes is not None else measure.size if measure else 1.0), measure


def _without_units(table: UserTable, column: str) -> tuple[UserTable, list[str] | None]:
    cells = table.texts(column)
    parts = {
        cell: found
        for cell in set(cells)
        if cell[-1:] > "9" or cell[-1:] in ("%", " ", "3")
        if (found := WITH_UNIT.fullmatch(cell))
    }
    if (
        2 * sum(cell in parts for cell in cells)
        < sum(bool(re.search("[1-9]", cell)) for cell in cells[: len(cells) * bool(parts)])
        or not parts
    ):
        return table, None  # A stray "12x" among numbers is a slip, and no unit.
    numbers = [parts[cell][1] if cell in parts else cell for cell in cells]
    return table.with_texts(column, numbers), [
        parts[cell][2].strip() if cell in parts else "" for cell in cells
    ]


def _decimal(table: UserTable, column: str, measure: Measure | None, log: Log) -> str:
    """Where every mark stands before three digits, only the file's separator can vouch for it.

    Between commas a point is a decimal mark. Between semicolons a comma is, unless the unit is as small as
    Wh, in which thousands are as likely as thousandths. No running total counts thousandths of such a unit.
    """
    if decimal := table.decimal(column):
        return decimal
    index, mark = table.first_marked(column)
    is_small = measure is not None and measure.size < (1 if measure.kind == "kWh" else 10)
    usual = "," if table.separator == ";" else "."
    values = table.values(column, mark)[0]
    is_total = (
        len(values) > 24
        and max((np.diff(values) >= 0).mean(), (np.diff(values) <= 0).mean()) == 1
        and np.ptp(values) > 0
    )
    if mark == usual and (not is_small or (table.separator == "," and not is_total)):
        return mark
    words = ("point", "comma") if mark == "." else ("comma", "point")
    raise InputError(
        f"the {words[0]} in '{printable(table.texts(column)[index])}' could mark thousands or decimals, and "
        "no other number shows which.",
        f"For thousands, give {log.option('decimal', words[1])}. For decimals, give "
        f"{log.option('decimal', words[0])}.",
        at=table.where(index),
    )
