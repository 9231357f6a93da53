"""Green Button XML (NAESB's ESPI), as a table. Nothing outside the file is ever read."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from plantsim.base.errors import InputError
from plantsim.tables.cells import Row, Sheet

# The codes of IEC 61968-9.
_UNITS = {"31": "J", "38": "W", "42": "m3", "61": "VA", "63": "var", "71": "VAh", "72": "Wh", "73": "varh"}
_UNITS |= {
    "119": "ft3",
    "125": "m3/h",
    "128": "gal",
    "130": "imp gal",
    "132": "BTU",
    "134": "L",
    "169": "therm",
}
_FLOWS = {"1": "import", "4": "net", "19": "export"}
_GAS = ("7", "8")
_BLOCK = 1 << 20


@dataclass
class _Entry:
    """One entry of the feed: its links by their relation, and what it holds."""

    links: dict[str, list[str]] = field(default_factory=dict)
    reading_type: dict[str, str] | None = None
    readings: list[tuple[str, str, str]] = field(default_factory=list)  # start, duration, value


def from_green_button(sheet: Sheet) -> Sheet:
    if re.search("<!(DOCTYPE|ENTITY)", sheet.text, re.IGNORECASE):
        raise InputError(
            f"{sheet.name} is a web page, or XML with a DOCTYPE or entities, which is not read.",
            "Give Green Button XML as it was downloaded, or CSV.",
            file=sheet.name,
        )
    try:
        entries, offset = _entries(sheet.text)
        zone = datetime.timezone(datetime.timedelta(seconds=int(offset))) if int(offset or 0) else None
        rows = list(enumerate(_rows(entries, zone)))
    except (ParseError, ValueError, OverflowError, LookupError) as error:
        raise InputError(
            f"{sheet.name} is XML that is damaged or cut short.", "Download it again.", file=sheet.name
        ) from error
    if len(rows) < 2:
        raise InputError(
            f"{sheet.name} is XML, but holds no readings of Green Button.",
            "Download it as CSV.",
            file=sheet.name,
        )

    def again() -> Iterator[Row]:
        return iter(rows)

    return Sheet(sheet.name, again, decimal=".")


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _leaves(element: Element) -> dict[str, str]:
    return {_name(each): (each.text or "").strip() for each in element.iter()}


def _entries(text: str) -> tuple[list[_Entry], str]:
    """The entries, and the seconds by which the place's standard time leads UTC."""
    parser: XMLPullParser = XMLPullParser(["end"])
    entries, offset, text = [_Entry()], "", text.lstrip()
    for start in range(0, len(text), _BLOCK):
        parser.feed(text[start : start + _BLOCK])
        for _, element in parser.read_events():  # type: ignore[misc]
            assert isinstance(element, Element)
            name, entry = _name(element), entries[-1]
            if name == "link":
                entry.links.setdefault(element.get("rel", ""), []).append(element.get("href", "").rstrip("/"))
            elif name == "tzOffset":
                offset = (element.text or "").strip()
            elif name == "ReadingType":
                entry.reading_type = _leaves(element)
            elif name == "IntervalReading":
                found = _leaves(element)
                entry.readings.append((found["start"], found["duration"], found.get("value", "")))
            elif name == "entry":
                entries.append(_Entry())
            if name in ("IntervalReading", "ReadingType", "entry"):
                element.clear()
    parser.close()
    return entries, offset


def _rows(entries: list[_Entry], zone: datetime.tzinfo | None) -> Iterator[list[str]]:
    """A block of readings belongs to a meter reading, which links to its type. Without links, order tells."""
    types = {
        link: each.reading_type
        for each in entries
        if each.reading_type
        for link in each.links.get("self", ())
    }
    linked: dict[str, dict[str, str]] = {}
    for entry in entries:
        related = entry.links.get("related", [])
        for kind in (types[link] for link in related if link in types):
            linked |= {
                link.removesuffix("/IntervalBlock"): kind for link in (*related, *entry.links.get("self", ()))
            }
    latest = next((each.reading_type for each in entries if each.reading_type), {})
    meters: dict[str, int] = {}
    yield ["Start", "End", "Register", "Value", "Unit"]
    for entry in entries:
        latest = entry.reading_type or latest
        if not entry.readings:
            continue
        owner = [*entry.links.get("up", ()), *entry.links.get("self", ()), ""][0].partition("/IntervalBlock")[
            0
        ]
        kind = linked.get(owner, latest)
        unit = _UNITS.get(kind.get("uom", ""), f"code {kind['uom']}" if kind.get("uom") else "")
        meter = meters.setdefault(
            owner.partition("/MeterReading")[0] * ("/MeterReading" in owner), len(meters)
        )
        is_gas = kind.get("commodity") in _GAS or unit == "therm"
        register = (
            f"{'gas ' * is_gas}{_FLOWS.get(kind.get('flowDirection', '1'), 'reading')} in {unit or 'units'}"
        )
        register += f", meter {meter + 1}" * bool(meter)
        register += ", daily" * (int(entry.readings[0][1]) >= 80_000)
        power = int(kind.get("powerOfTenMultiplier") or 0)
        for start, duration, value in entry.readings:
            ends = (_stamp(int(start) + passed, zone) for passed in (0, int(duration)))
            yield [*ends, register, f"{value}e{power}" if value and power else value, unit]


def _stamp(seconds: int, zone: datetime.tzinfo | None) -> str:
    time = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC) + datetime.timedelta(seconds=seconds)
    return time.astimezone(zone).isoformat() if zone else time.isoformat().replace("+00:00", "Z")
