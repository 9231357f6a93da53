"""What a file says above its data: the site, the stamps' zone, and units."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from plantsim.base.errors import InputError
from plantsim.base.table import split_heading
from plantsim.base.table_cells import Row
from plantsim.base.table_numbers import to_number
from plantsim.base.text import printable
from plantsim.weather.record import Log
from plantsim.weather.site import Site, hours_from_sun
from plantsim.weather.zones import utc_hours

_KEYS = {
    "latitude": "lat|latitude",
    "longitude": "lon|long|lng|longitude",
    "zone": "tz|timezone|utcoffset",
    "zone_seconds": "utcoffsetseconds",
    "local_zone": "localtimezone",
    "elevation": "el|elev|elevation|siteelevation|altitude",
    "name": "city|name|site|sitename|station",
    "delay": "irradiancetimeoffset",
}


def key_of(text: str) -> str:
    bare = split_heading(text)[0]
    return next((key for key, names in _KEYS.items() if re.fullmatch(names, bare)), bare)


def facts_in(rows: Sequence[Row]) -> dict[str, str]:
    """The facts in a row of names over one of values, in a TMY3 station line, or in "name: value" lines."""
    facts: dict[str, str] = {}
    for place, (_, cells) in enumerate(rows):
        keys = [key_of(cell) for cell in cells]
        if {"latitude", "longitude"} <= set(keys) and all(to_number(cell or "x") is None for cell in cells):
            facts |= dict(zip(keys, rows[place + 1][1] if place + 1 < len(rows) else [], strict=False))
        elif len(cells) >= 7 and cells[0].isdecimal() and all(to_number(c) is not None for c in cells[-4:]):
            station = (cells[1], *cells[-4:])
            facts |= dict(zip(("name", "zone", "latitude", "longitude", "elevation"), station, strict=True))
            facts["tmy3"] = cells[0]
        else:
            line = "; ".join(cells)[:1000]
            for key, value in re.findall(
                r"([A-Za-z][A-Za-z _]*(?:\([^()]*\))?)\s*[:=;]+\s*([-+−]?\d[\d.,]*)(?=;|$)", line
            ):
                facts.setdefault(key_of(key), value.rstrip(","))
    return facts


def site_from(
    facts: Mapping[str, object], name: str, log: Log, given: Site | None
) -> tuple[Site | None, float | None]:
    """The site, and the hours by which the stamps lead UTC, where the facts state them.

    With a `given` site, a header that cannot be read is passed over.
    """
    zone = number_in(facts, "zone")
    if zone is None and "zone" in facts:
        zone = utc_hours(str(facts["zone"]))
    if (seconds := number_in(facts, "zone_seconds")) is not None:
        zone = seconds / 3600
    if zone is not None and not -12 <= zone <= 14:
        raise InputError(f"{name}: the time zone in the header is {zone:g}. It must be from -12 to 14 hours.")
    if "latitude" not in facts or "longitude" not in facts:
        return None, zone
    numbers = {key: number_in(facts, key) for key in ("latitude", "longitude")}
    place = printable(facts.get("name", "")).strip(" -")
    elevation = number_in(facts, "elevation") or 0.0
    try:
        latitude, longitude = (facts[key] if number is None else number for key, number in numbers.items())
        site = Site(latitude, longitude, 0, elevation if -500 <= elevation <= 9000 else 0.0)  # type: ignore[arg-type]
    except InputError as error:
        if given:
            return None, zone
        raise InputError(f"{name}: {error} Correct the header, or give --site LAT,LON,UTC_OFFSET.") from None
    local = number_in(facts, "local_zone")
    local = local if local is not None and -12 <= local <= 14 else zone
    if local is None or (local == 0 and hours_from_sun(site.longitude, 0) > 2.5):
        local = round(site.longitude / 15)
        if not given:
            log.note(
                f"The site's standard time is taken from its longitude as UTC{local:+g}; "
                "--site overrides this."
            )
    return replace(site, utc_offset=local, name="" if place.lower() == "unknown" else place), zone


def number_in(facts: Mapping[str, object], key: str) -> float | None:
    number = to_number(str(facts.get(key, "")))
    return None if number is None or math.isnan(number) else number


def delay_in(facts: Mapping[str, object], name: str) -> float:
    """The seconds from a PVGIS stamp to the instant at which the satellite saw the site."""
    hours = number_in(facts, "delay") or 0.0
    if abs(hours) > 2:
        raise InputError(
            f"{name}: an irradiance time offset of {hours:g} hours cannot be. Correct the header."
        )
    return hours * 3600
