"""A provider's JSON, laid out as the CSV table that the same provider gives."""

import json
from collections.abc import Iterable
from typing import Any

from plantsim.base.errors import InputError
from plantsim.tables.cells import Sheet
from plantsim.tables.layouts import from_json, is_json

Rows = Iterable[Iterable[Any]]


def as_table(sheet: Sheet) -> Sheet:
    """The table in the JSON of Open-Meteo, NASA POWER or PVGIS, or in a list of records.

    Any other file is returned as it is.
    """
    if not is_json(sheet):
        return sheet
    layouts = {'"utc_offset_seconds"': _open_meteo, '"fill_value"': _nasa_power, '"meteo_data"': _pvgis}
    layouts['"tmy_hourly"'] = _pvgis
    layout = next((layout for sign, layout in layouts.items() if sign in sheet.text), None)
    if layout is None:
        return from_json(sheet)
    try:
        content = json.loads(sheet.text)
        if isinstance(content, list):
            (content,) = content
        rows = [
            ["" if cell is None else str(cell).replace("\0", "") for cell in row] for row in layout(content)
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{sheet.name} is damaged or cut short, or does not hold hourly values for one site.",
            "Download it again.",
            file=sheet.name,
        ) from error
    return Sheet(sheet.name, lambda: ((n, row) for n, row in enumerate(rows, 1) if any(row)), ",")


def _open_meteo(content: Any) -> Rows:
    keys = [
        key
        for key in ("latitude", "longitude", "elevation", "utc_offset_seconds", "timezone")
        if key in content
    ]
    step = "hourly" if "hourly" in content else "minutely_15"
    columns, units = content[step], content.get(f"{step}_units", {})
    yield from (keys, [content[key] for key in keys])
    yield [f"{name} ({units[name]})" if name in units and name != "time" else name for name in columns]
    yield from zip(*columns.values(), strict=True)


def _nasa_power(content: Any) -> Rows:
    header, columns = content["header"], content["properties"]["parameter"]
    yield ["-BEGIN HEADER- NASA/POWER"]
    yield [f"Dates: first through last in {header['time_standard']}"]
    yield [f"Missing: {header['fill_value']}"]
    yield from zip(("Longitude", "Latitude", "Elevation"), content["geometry"]["coordinates"], strict=False)
    yield ["time", *(f"{name} ({content['parameters'][name]['units']})" for name in columns)]
    for stamp in next(iter(columns.values()), ()):
        yield [stamp, *(values[stamp] for values in columns.values())]


def _pvgis(content: Any) -> Rows:
    inputs, outputs = content.get("inputs", {}), content["outputs"]
    rows = outputs.get("tmy_hourly") or outputs["hourly"]
    yield from inputs.get("location", {}).items()
    if fixed := inputs.get("mounting_system", {}).get("fixed"):
        yield [f"Slope: {fixed['slope']['value']} deg."]
        yield [f"Azimuth: {fixed['azimuth']['value']} deg."] if "azimuth" in fixed else []
    yield rows[0]
    yield from ([row[name] for name in rows[0]] for row in rows)
