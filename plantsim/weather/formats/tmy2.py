"""TMY2 files: fixed columns, hour-ending, in the site's standard time (Marion and Urban 1995, section 3)."""

import re

import numpy as np

from plantsim.base.errors import InputError, Place
from plantsim.base.text import printable
from plantsim.base.units import Array
from plantsim.tables.cells import Sheet
from plantsim.tables.notes import Log
from plantsim.tables.stamps import clock_from_parts
from plantsim.weather.formats.preamble import site_from
from plantsim.weather.record import Options, WeatherColumn, WeatherRecord

_HEADER = re.compile(
    r"^ *\d{5} (?P<name>.{0,40}?) +(?P<zone>[-+]?\d\d?) +(?P<ns>[NS]) *(?P<lat>\d\d?) +(?P<lat_minutes>\d\d?)"
    r" +(?P<ew>[EW]) *(?P<lon>\d{1,3}) +(?P<lon_minutes>\d\d?) +(?P<elevation>-?\d+) *\n",
    re.IGNORECASE | re.MULTILINE,
)
_TIME = {"year": (1, 3), "month": (3, 5), "day": (5, 7), "hour": (7, 9)}
# Each quantity's characters, its unit, and the name that pvlib's reader gives it.
FIELDS = {
    "ghi": ((17, 21), "W/m²", "GHI"),
    "dni": ((23, 27), "W/m²", "DNI"),
    "dhi": ((29, 33), "W/m²", "DHI"),
    "temp_air": ((67, 71), "0.1 °C", "DryBulb"),
    "temp_dew": ((73, 77), "0.1 °C", "DewPoint"),
    "relative_humidity": ((79, 82), "%", "RHum"),
    "pressure": ((84, 88), "mbar", "Pressure"),
    "wind_speed": ((95, 98), "0.1 m/s", "Wspd"),
}
_USED = max(end for (_, end), _, _ in FIELDS.values())  # characters of a row


def read_tmy2(sheet: Sheet, options: Options, log: Log) -> WeatherRecord | None:
    """The file's content, or None if it is not a TMY2 file."""
    header = _HEADER.search(sheet.text[:1000])
    if header is None:
        return None
    first = sheet.text.count("\n", 0, header.end()) + 1
    lines = {
        number: line if line.startswith(" ") else f" {line}"
        for number, line in enumerate(sheet.text[header.end() :].split("\n"), start=first)
        if line.strip()
    }
    if not lines:
        raise InputError(
            f"{sheet.name} has no rows of data under its header.",
            "Check that it was saved whole.",
            file=sheet.name,
        )
    usual = int(np.median([len(line.rstrip()) for line in lines.values()]))
    for number, line in lines.items():
        if len(line.rstrip()) != usual or usual < _USED:
            raise InputError(
                f"{sheet.name}, row {number} is not as long as a TMY2 row.",
                "Download the file again.",
                file=sheet.name,
            )

    rows = np.array(list(lines))
    digits = np.array(list(lines.values()), f"U{_USED}").view(np.int32).reshape(-1, _USED) - ord("0")

    def numbers(name: str, start: int, end: int) -> Array:
        field = digits[:, start:end]
        values = field @ 10 ** np.arange(end - start)[::-1]
        for at in np.flatnonzero(((field < 0) | (field > 9)).any(axis=1)):  # A sign, a space or a slip.
            text = lines[rows[at]][start:end]
            try:
                values[at] = int(text)
            except ValueError:
                raise InputError(
                    f"the {name} '{printable(text)}' in characters {start + 1} to {end} is not a number.",
                    "Correct it.",
                    at=Place(sheet.name, rows[at]),
                ) from None
        return np.array(values, dtype=float)

    parts = {name: numbers(name, *span) for name, span in _TIME.items()}
    clock = clock_from_parts(parts, lambda index: f"{sheet.name}, row {rows[index]}", log)
    columns = {
        name: WeatherColumn(numbers(name, *span), name, unit) for name, (span, unit, _) in FIELDS.items()
    }
    facts = {
        **header.groupdict(),
        "name": " ".join(header["name"].split()),
        "latitude": (int(header["lat"]) + int(header["lat_minutes"]) / 60)
        * (1 if header["ns"] in "Nn" else -1),
        "longitude": (int(header["lon"]) + int(header["lon_minutes"]) / 60)
        * (1 if header["ew"] in "Ee" else -1),
    }
    site, zone = site_from(facts, sheet.name, log, options.site)
    return WeatherRecord(sheet.name, "TMY2", clock, columns, rows, site, zone, "end", typical=True)
