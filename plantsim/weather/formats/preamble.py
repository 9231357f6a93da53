"""What a file says above its data: the site, the stamps' zone and meaning, units and codes for "no data".

The facts are texts under these keys. A provider's entry may give any of them.

    latitude, longitude, elevation, name  the site
    west, easting, northing               a longitude without its sign; the site on the DWD's grid
    zone, zone_seconds, us_zone           the stamps' clock: hours, "UTC+1" or "Europe/Madrid"; seconds; "MST"
    zone_of_longitude, solar_time         the stamps follow the nearest 15° meridian, or the sun itself
    local_zone, utc_anywhere              the site's standard time; whether stamps in UTC leave it open
    marks, delay, typical, date_order     as in `WeatherRecord` and `Options`
    tables_follow, unnamed_columns        other tables may stand below; rows may be longer than the header
    plane_tilt, plane_from_south          the plane that the light is on; west of south is positive
    may_accumulate                        energy may be summed from midnight
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.tables.cells import Row, Sheet, is_value
from plantsim.tables.notes import Log
from plantsim.tables.numbers import to_number
from plantsim.tables.table import split_heading
from plantsim.tables.units import Units, unit_in
from plantsim.tables.zones import ZONE_STATEMENT, standard_hours, utc_hours
from plantsim.weather.formats.lambert import latitude_and_longitude
from plantsim.weather.formats.providers import Format
from plantsim.weather.site import Site, degrees, hours_from_sun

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
_US_ZONES = {"est": -5, "cst": -6, "mst": -7, "pst": -8, "akst": -9, "hst": -10}
_IS = r"\b ?(?:\([^()\n]*\))?[ :=;]+"
_ANGLE = (
    r"[-+−]?\d+(?:[.,]\d+)?(?: ?[°º](?: ?[\d.]+['′](?: ?[\d.]+(?:[\"″]|′′))?)?)?"
    r"(?: ?(?:[NSEW]|north|south|east|west)\b)?"
)
_STATEMENTS = (
    rf"\blat(?:itude)?{_IS}(?P<latitude>{_ANGLE})",
    rf"\blon(?:g|gitude)?{_IS}(?P<longitude>{_ANGLE})",
    rf"\b(?:elevation|altitude){_IS}(?P<elevation>-?\d+(?:[.,]\d+)?) ?(?:m\b|met|;|$)",
    ZONE_STATEMENT,
    r"(?:time|stamp|averaging).*\b(?P<marks>start|beginning|end|cent(?:er|re)|middle) of (?:the |each )?"
    r"(?:averaging |time )?(?:period|interval)\b(?![ :=;]*\d)",
)
_MARKS = {"beginning": "start", "center": "middle", "centre": "middle"}
_CODE = re.compile(
    r"(?i)(?:no[ _-]?(?:data|value)|missing|fill[ _]?value)[^\d\n]*?(-\d+(?:\.\d+)?|99+(?:\.9+)?)(?!\d)"
)


def lines_above_data(sheet: Sheet) -> list[tuple[int, str]]:
    """The numbered lines at the top of a sheet that hold words, with cells parted by "; " or by spaces."""
    mark = " " if sheet.separator == " " else "; "
    return [
        (number, mark.join(cells)[:2000])
        for place, (number, cells) in enumerate(sheet.head)
        if place < 2 or not any(map(is_value, cells[:1])) or not any(map(is_value, cells[1:]))
    ]


def stated_facts(text: str, format: Format, found: Mapping[str, str]) -> dict[str, str]:
    """`found`, with what the sentences above a table state, and what is known of its provider."""

    def matches(patterns: Sequence[str]) -> dict[str, str]:
        hits = (re.search(pattern, text, re.IGNORECASE | re.MULTILINE) for pattern in patterns)
        return {key: value for hit in hits if hit for key, value in hit.groupdict().items()}

    facts = {**format.fixed, **matches(_STATEMENTS), **found, **matches(format.facts)}
    if "marks" in facts:
        facts["marks"] = _MARKS.get(facts["marks"].lower(), facts["marks"].lower())
    if "west" in facts:
        facts["longitude"] = f"-{facts['west']}"
    if (
        {"easting", "northing"} <= facts.keys()
        and facts["easting"].isdecimal()
        and facts["northing"].isdecimal()
    ):
        place = latitude_and_longitude(float(facts["easting"]), float(facts["northing"]))
        facts = dict(zip(("latitude", "longitude"), (f"{each:.4f}" for each in place), strict=True)) | facts
    return facts


def stated_unit(text: str, heading: str, units: Units) -> str:
    """The unit that a legend gives a column, as in "T2M  Temperature (C)" or "temperature in °C"; or ""."""
    inline = re.search(rf"(?i)(?<!\w){re.escape(heading)} in ([^;,\n]+)", text) if heading else None
    return unit_in(_legend(text, heading), units) or (unit_in(f"({inline[1]})", units) if inline else "")


def stated_code(text: str, heading: str, headings: Sequence[str]) -> float | None:
    """The number that stands for "no data" in a column: its own line's in a legend, or the whole file's."""
    found = _CODE.search(_legend(text, heading))
    for line in text.split("\n"):
        if not found and _CODE.search(line) and not any(_legend(line, other) for other in headings):
            found = _CODE.search(line)
    return float(found[1]) if found else None


def _legend(text: str, heading: str) -> str:
    words = "[ _]".join(map(re.escape, re.split("[ _]", heading[:120])))
    found = re.search(rf"(?im)^[# \d.]*?{words}(?=[ .:;=]).*", text) if heading else None
    return found[0] if found else ""


def key_of(text: str) -> str:
    bare = split_heading(text)[0]
    return next((key for key, names in _KEYS.items() if re.fullmatch(names, bare)), bare)


def facts_in(rows: Sequence[Row]) -> dict[str, str]:
    """The facts in a row of names over one of values, in a TMY3 station line, or in "name: value" lines."""
    facts: dict[str, str] = {}
    named = -1  # The place of a row of values under their names. It may look like a TMY3 line, and is none.
    for place, (_, cells) in enumerate(rows):
        keys = [key_of(cell) for cell in cells]
        if {"latitude", "longitude"} <= set(keys) and all(to_number(cell or "x") is None for cell in cells):
            facts |= dict(zip(keys, rows[place + 1][1] if place + 1 < len(rows) else [], strict=False))
            named = place + 1
        elif place != named and cells[0].isdecimal() and (numbers := _station_numbers(cells)):
            station = (cells[1], *numbers)
            facts |= dict(zip(("name", "zone", "latitude", "longitude", "elevation"), station, strict=True))
            facts["tmy3"] = cells[0]
        else:
            line = "; ".join(cells)[:1000]
            for key, value in re.findall(
                r"(?<![\w-])([A-Za-z][A-Za-z _]*(?:\([^()]*\))?)\s*[:=;]+\s*([-+−]?\d[\d.,]*)(?=;|$)", line
            ):
                facts.setdefault(key_of(key), value.rstrip(","))
    return facts


def _station_numbers(cells: list[str]) -> list[str]:
    """The zone, latitude, longitude and elevation of a TMY3 line. Other fields may stand around them."""
    fours = (cells[first : first + 4] for first in range(3, len(cells) - 3))
    return next(
        (four for four in fours if all(map(is_value, four[:3])) and to_number(four[3]) is not None), []
    )


def site_from(
    facts: Mapping[str, object], name: str, log: Log, given: Site | None, year: int = 2020
) -> tuple[Site | None, float | None]:
    """The site, and the hours by which the stamps lead UTC, where the facts state them.

    With a `given` site, a header that cannot be read is passed over.
    """
    zone, local = (_hours(facts, key, year) for key in ("zone", "local_zone"))
    if local is None and "/" in str(facts.get("zone", "")):
        local = zone
    zone = _US_ZONES.get(str(facts.get("us_zone")).lower(), zone)
    if (seconds := number_in(facts, "zone_seconds")) is not None:
        zone = seconds / 3600
    if zone is not None and not -12 <= zone <= 14:
        raise InputError(
            f"{name}: the time zone in the header is {zone:g}. It must be from -12 to 14 hours.", file=name
        )
    if "latitude" not in facts or "longitude" not in facts:
        return None, zone
    numbers = {
        key: degrees(str(facts[key]), sides) for key, sides in (("latitude", "NS"), ("longitude", "EW"))
    }
    place = printable(facts.get("name", "")).strip(" -")
    elevation = number_in(facts, "elevation") or 0.0
    try:
        latitude, longitude = (facts[key] if number is None else number for key, number in numbers.items())
        site = Site(latitude, longitude, 0, elevation if -500 <= elevation <= 9000 else 0.0)  # type: ignore[arg-type]
    except InputError as error:
        if given:
            return None, zone
        raise InputError(
            f"{name}: {error} Correct the header, or give --site LAT,LON,UTC_OFFSET.", file=name
        ) from None
    if "zone_of_longitude" in facts:
        zone = round(site.longitude / 15)
    is_open = local is None and ("zone_of_longitude" in facts or ("utc_anywhere" in facts and zone == 0))
    local = local if local is not None and -12 <= local <= 14 else zone
    if "solar_time" in facts:
        zone = site.longitude / 15
        log.warn(
            f"{name} is in true solar time, which is read as mean solar time. The two differ by up to 16 "
            "minutes; a download in universal time avoids this."
        )
    if local is None or is_open or (local == 0 and hours_from_sun(site.longitude, 0) > 2.5):
        local = round(site.longitude / 15)
        if not given:
            log.note(
                f"The site's standard time is taken from its longitude as UTC{local:+g}; "
                "--site overrides this."
            )
    return replace(site, utc_offset=local, name="" if place.lower() == "unknown" else place), zone


def _hours(facts: Mapping[str, object], key: str, year: int) -> float | None:
    text = str(facts.get(key, ""))
    readings = (number_in(facts, key), utc_hours(text), standard_hours(text, year))
    return next((hours for hours in readings if hours is not None), None)


def number_in(facts: Mapping[str, object], key: str) -> float | None:
    number = to_number(str(facts.get(key, "")))
    return None if number is None or math.isnan(number) else number


def plane_in(facts: Mapping[str, object]) -> tuple[float, float] | None:
    """Its tilt, and its azimuth from north."""
    tilt, from_south = number_in(facts, "plane_tilt"), number_in(facts, "plane_from_south")
    return (
        None
        if tilt is None or from_south is None or not 0 <= tilt <= 90
        else (tilt, (from_south + 180) % 360)
    )


def delay_in(facts: Mapping[str, object], name: str) -> float:
    """The seconds from a PVGIS stamp to the instant at which the satellite saw the site."""
    hours = number_in(facts, "delay") or 0.0
    if abs(hours) > 2:
        raise InputError(
            f"{name}: an irradiance time offset of {hours:g} hours cannot be.",
            "Correct the header.",
            file=name,
        )
    return hours * 3600
