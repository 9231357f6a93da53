"""Keys that name a file of prices or of PV's yield. The design then holds its numbers, so it stands alone."""

from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from plantsim.base.errors import InputError
from plantsim.base.schema import AUTO
from plantsim.base.text import printable, read_bytes
from plantsim.designs.profiles import LIMIT_BYTES, as_key, warn_of
from plantsim.site.demand import Demand
from plantsim.supply.tariff import PRICES
from plantsim.tables.notes import Log

YEAR_KEYS = (*(f"tariff.{name}" for name in PRICES), "pv.profile")
_SHARED = ("date_order", "decimal", "step_minutes")  # with the files of `[demand]`


def with_years_read(values: dict[str, Any]) -> dict[str, Any]:
    for key in YEAR_KEYS:
        if isinstance(path := values.get(key), str) and _names_a_file(path):
            try:
                values = values | _keys_from(key, path, values)
            except ValidationError:  # The design's check names the option that is wrong.
                values = values | {key: None}
            except InputError as error:
                raise error.within(
                    f"{key} = '{printable(path, 200)}' cannot be used", file=path, key=key
                ) from None
    return values


def _names_a_file(text: str) -> bool:
    return text.strip().lower() != AUTO and bool(text.strip(" +-.,0123456789eE"))


def _keys_from(key: str, path: str, values: dict[str, Any]) -> dict[str, Any]:
    from plantsim.site.year_file import read_prices, read_yield
    from plantsim.tables.cells import sheets_in
    from plantsim.tables.readings import Choices

    content, name = read_bytes(path, LIMIT_BYTES), printable(Path(path).name, 200)
    sheets, log = sheets_in(name, content, LIMIT_BYTES), Log(option=partial(as_key, "pv.profile_column"))
    demand = Demand(**{each: values[f"demand.{each}"] for each in _SHARED if f"demand.{each}" in values})
    choices = Choices(**{each: getattr(demand, each) for each in _SHARED})
    if key == "pv.profile":
        column = values.get("pv.profile_column")
        column = None if column in (None, AUTO) else str(column)
        hours, offset = read_yield(sheets, content[:4000].decode("latin-1"), column, choices, log)
    else:
        hours, offset = read_prices(sheets, key == "tariff.export_per_kwh", choices, log)
    warn_of(name, log)
    table = key.partition(".")[0]
    clock = values.get(f"{table}.utc_offset")
    others = [each for each in YEAR_KEYS if each.startswith(table) and len(_listed(values.get(each))) > 24]
    if others and len(hours) > 24 and (None if clock == AUTO else clock) != offset and offset is not None:
        raise InputError(
            f"its stamps are on another clock than those of {others[0]}.", "Give both files the same zone."
        )
    return {key: hours} | ({} if offset is None else {f"{table}.utc_offset": offset})


def _listed(value: Any) -> list[Any] | tuple[Any, ...]:
    return value if isinstance(value, list | tuple) else ()
