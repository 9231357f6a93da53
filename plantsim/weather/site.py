"""Where the weather was taken."""

import math
from dataclasses import dataclass
from datetime import timedelta, timezone

from plantsim.base.errors import InputError
from plantsim.base.table_numbers import to_number
from plantsim.base.text import printable

_RANGES = {
    "latitude": (-90, 90, "degrees, north positive"),
    "longitude": (-180, 180, "degrees, east positive"),
    "utc_offset": (-12, 14, "hours"),
    "elevation": (-500, 9000, "m"),
}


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
        """Read "LAT,LON,UTC_OFFSET", with the elevation in metres as an optional fourth number."""
        numbers = [to_number(part) for part in text.split(";" if ";" in text else ",")]
        if len(numbers) not in (3, 4) or None in numbers:
            raise InputError(
                f"Cannot read the site '{printable(text)}'. Write --site LAT,LON,UTC_OFFSET with north and "
                "east positive, such as --site 33.45,-111.98,-7."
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


def fixed_zone(hours: float) -> timezone:
    return timezone(timedelta(minutes=round(hours * 60)))


def hours_from_sun(longitude: float, utc_offset: float) -> float:
    """How far a clock is from mean solar time. Real time zones stay within about three hours."""
    return abs((utc_offset - longitude / 15 + 12) % 24 - 12)
