"""Where the weather was taken."""

import math
import re
from dataclasses import dataclass
from datetime import timedelta, timezone

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.tables.numbers import to_number
from plantsim.tables.zones import utc_hours

_RANGES = {
    "latitude": (-90, 90, "degrees, north positive"),
    "longitude": (-180, 180, "degrees, east positive"),
    "utc_offset": (-12, 14, "hours"),
    "elevation": (-500, 9000, "m"),
}
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW]?)\s*(?P<sign>[-+]?)(?P<d>{_PART})\s*(?:[°º]|DEG)?"
    rf"\s*(?:(?P<m>{_PART})\s*['′’]\s*(?:(?P<s>{_PART})\s*(?:[\"″”]|''|′′))?)?\s*(?P<after>[NSEW]|NORTH|SOUTH|EAST|WEST|)"
)


@dataclass(frozen=True)
class Site:
    """A place: degrees north and east, hours by which its standard time leads UTC, and metres of height."""

    latitude: float
    longitude: float
    utc_offset: float
    elevation: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        for key, (low, high, unit) in _RANGES.items():
            given = getattr(self, key)
            try:
                value = float(given)
            except (TypeError, ValueError, OverflowError):
                value = math.nan
            if not low <= value <= high:
                raise InputError(
                    f"The site's {key} is {printable(given)}. It must be from {low} to {high} ({unit})."
                )
            object.__setattr__(self, key, value)

    @classmethod
    def parse(cls, text: str) -> "Site":
        """Read "LAT,LON,UTC_OFFSET", with the elevation in metres as an optional fourth number.

        "33.4N,112W,UTC-7" and "33°24'N,112°W,-7:00" are read too.
        """
        parts = text.split(";" if ";" in text else "," if "," in text else None)
        if len(parts) > 1 and degrees(parts[0], "NS") is None and to_number(parts[1]) is None:
            parts[:2] = parts[1], parts[0]  # the letters show that the longitude stands first
        numbers = [degrees(part, letters) for part, letters in zip(parts, ("NS", "EW"), strict=False)]
        numbers += [utc_hours(part) if to_number(part) is None else to_number(part) for part in parts[2:3]]
        numbers += [to_number(re.sub(r"(?<=[\d ])m$", "", part.strip())) for part in parts[3:]]
        if len(numbers) not in (3, 4) or None in numbers:
            raise InputError(
                f"Cannot read the site '{printable(text)}'.",
                "Write --site LAT,LON,UTC_OFFSET with north and east positive, such as --site "
                "33.45,-111.98,-7.",
            )
        return cls(*numbers)  # type: ignore[arg-type]

    def __str__(self) -> str:
        place = f"{self.latitude:g}, {self.longitude:g}, UTC{self.utc_offset:+g}"
        return f"{self.name} ({place})" if self.name else place


def as_site(given: object) -> Site | None:
    """A Site from any of the ways in which a caller may give one."""
    if given is None or isinstance(given, Site):
        return given
    if isinstance(given, tuple | list) and 3 <= len(given) <= 5:
        return Site(*given)
    return Site.parse(str(given))


def degrees(text: str, letters: str) -> float | None:
    """An angle such as -112, 112W, W 112.5 or 112°30'W. `letters` is "NS" or "EW"."""
    if (number := to_number(text)) is not None:
        return number
    found = _ANGLE.fullmatch(text[:60].strip().upper().replace("−", "-").replace("Â", ""))
    side = (found["before"] + found["after"])[:1] if found else ""
    if not found or side not in letters or (found["before"] and found["after"]):
        return None
    whole, minutes, seconds = (float((found[part] or "0").replace(",", ".")) for part in ("d", "m", "s"))
    if max(minutes, seconds) >= 60 or (found["sign"] == "-" and side == letters[0]):
        return None
    return (whole + minutes / 60 + seconds / 3600) * (-1 if found["sign"] == "-" or side == letters[1] else 1)


def fixed_zone(hours: float) -> timezone:
    return timezone(timedelta(minutes=round(hours * 60)))


def hours_from_sun(longitude: float, utc_offset: float) -> float:
    """How far a clock is from mean solar time. Real time zones stay within about three hours."""
    return abs((utc_offset - longitude / 15 + 12) % 24 - 12)
