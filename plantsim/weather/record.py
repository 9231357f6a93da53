"""What a reader hands to the normalising path."""

from dataclasses import dataclass, field

from plantsim.base.errors import Place
from plantsim.base.units import Array, Whole
from plantsim.tables.named import NamedColumn
from plantsim.tables.stamps import StampClock
from plantsim.weather.site import Site


@dataclass(frozen=True)
class Options:
    """The user's choices; see `read_weather`."""

    site: Site | None = None
    shift_minutes: float = 0.0
    fill_gaps: bool = False
    date_order: str | None = None
    stamps: str | None = None
    time_zone: str | None = None
    solar_model: str | None = None
    column: tuple[NamedColumn, ...] = ()
    plane: tuple[float, float] | None = None  # tilt and azimuth
    running: bool = False  # For a daily record: fill every gap, and leave it to the caller to judge each day.


@dataclass
class WeatherColumn:
    """Values as they are written, NaN where missing."""

    values: Array
    heading: str
    unit: str = ""
    doubt: str = ""  # "slight" or "strong" where the heading leaves open what kind of sunlight this is


@dataclass
class WeatherRecord:
    """One file's content, before any repair."""

    name: str
    format: str
    clock: StampClock
    columns: dict[str, WeatherColumn]
    rows: Whole  # each value's row in the file
    site: Site | None = None
    zone: float | None = None  # hours by which the stamps lead UTC; None for the site's own time
    marks: str | None = None  # what the format's stamps mark; an instant is a "middle"
    delay: float = 0.0  # s from a stamp to the instant at which irradiance was taken
    typical: bool = False
    daylight_only: bool = False
    zone_name: str | None = None  # a clock with daylight saving that the header says the stamps follow
    plane: tuple[float, float] | None = None  # that its header gives for the light
    headings: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)  # the headings of the columns that were not read

    def where(self, index: int) -> Place:
        return Place(self.name, self.rows[index])
