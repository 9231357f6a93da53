"""Which options of a design's `[weather]` hold for another file: those on which that file is silent."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from plantsim.base.errors import InputError
from plantsim.tables.cells import files_in, sheets_of
from plantsim.tables.notes import Log
from plantsim.weather.formats import first_with_weather
from plantsim.weather.formats.providers import OWN
from plantsim.weather.online import provider_of
from plantsim.weather.read import reading_options
from plantsim.weather.record import Options, WeatherRecord
from plantsim.weather.saved import is_saved
from plantsim.weather.sources import BUILT_IN

_KEYS = (
    "site",
    "temp_air",
    "shift_minutes",
    "fill_gaps",
    "date_order",
    "stamps",
    "time_zone",
    "column",
    "plane",
)


def carried_to(file: str, keys: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the `keys` that are set and hold. Only the top of the file is parsed."""
    given = {name: keys[name] for name in _KEYS if keys[name] or (keys[name] == 0 and name == "temp_air")}
    if provider_of(file):
        return {name: value for name, value in given.items() if name == "site"}
    if not given or file.lower() in BUILT_IN or is_saved(file):
        return {}
    options = reading_options(column=keys["column"], plane=keys["plane"], date_order=keys["date_order"])
    tries = (options, replace(options, column=()), replace(options, plane=None), Options())
    found = next(((record, each) for each in tries if (record := _top_of(file, each))), None)
    if found is None:  # Reading it will say why.
        return given
    record, options = found
    is_own = record.format == OWN.name
    has_clock = record.zone is not None or record.clock.offsets is not None
    columns = [each for each in options.column if is_own or not (each.number or each.is_none)]
    holds = {
        "site": record.site is None,
        "temp_air": "temp_air" not in record.columns,
        "shift_minutes": record.site is None and not has_clock,
        "stamps": not (record.marks or record.clock.marks),
        "time_zone": not has_clock,
        "date_order": record.site is None and options.date_order,
        "plane": options.plane and "poa_global" in record.columns and record.plane is None,
    }
    given["column"] = tuple(str(each) for each in columns if each.is_none or each.find(record.headings))
    return {name: value for name, value in given.items() if holds.get(name, True) and value != ()}


def _top_of(file: str, options: Options) -> WeatherRecord | None:
    with suppress(InputError):
        for name, content in files_in(file) if Path(file).is_file() else ():  # A pipe can be read only once.
            tops = [replace(sheet, rows=partial(iter, sheet.head)) for sheet in sheets_of(name, content)]
            if record := first_with_weather(tops, options, Log()):
                return record if options.plane is None or "poa_global" in record.columns else None
    return None
