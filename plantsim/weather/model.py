"""Weather in its one normal form, whatever file it came from."""

import copy
import datetime
import html
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from plantsim.base.errors import InputError
from plantsim.base.text import printable
from plantsim.base.units import DAY, HOUR, KWH, Array
from plantsim.tables.named import listed
from plantsim.weather.period import chosen_period
from plantsim.weather.plane_light import SensorPlane
from plantsim.weather.site import Site, as_site, fixed_zone
from plantsim.weather.sun import sun_position

_SITE_REMEDY = "give it with --site LAT,LON,UTC_OFFSET"
_LACKS = {
    "site": ("the site", _SITE_REMEDY),
    "temp_air": (
        "the air temperature (temp_air)",
        "give a constant in °C or a second file with --temp-air, such as --temp-air 20",
    ),
    "dni": ("direct normal irradiance (dni)", "use a file with a dni or a ghi column"),
    "ghi": ("global horizontal irradiance (ghi)", "use a file with a ghi column, or --weather greensboro"),
    "dhi": ("diffuse horizontal irradiance (dhi)", "use a file with a dhi or a ghi column"),
}


class Climate(NamedTuple):
    """What a year or more of weather says of its site."""

    mean_air_c: float
    monthly_range_k: float  # the warmest month's mean less the coldest's
    southern: bool


class Weather:
    """Evenly spaced weather at one place. `read_weather` makes it from a file or a DataFrame.

    `data` has pvlib's column names and units, and no missing value. Its index, `time`, is the start of each
    interval in the site's standard time; an absent 29 February is skipped. `notes` lists every repair and
    assumption, and `warnings` those of them that should be shown with every result.

    The constructor takes a frame that is already in this form, with any further columns.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        site: Site | None = None,
        name: str = "",
        format: str = "",
        notes: Iterable[str] = (),
        warnings: Iterable[str] = (),
        *,
        step_seconds: float | None = None,
    ) -> None:
        self.site = as_site(site)
        self.data = _in_normal_form(data, self.site)
        self.name = name
        self.format = format
        self.warnings = list(warnings)
        self.notes = list(dict.fromkeys([*notes, *self.warnings]))
        self.step_seconds = _step(self.data.index, step_seconds)
        self.recipe: dict[str, Any] | None = None  # what to read to get it again, if it came from files
        self.has_zone = True  # False where local stamps are only labelled UTC
        self._typical = False
        self._plane: SensorPlane | None = None  # that of `poa_global`
        self._date_order: str | None = None
        self._unused: list[str] = []  # the headings of the columns that were not read
        self._sun_offset = 0.0  # s from the middle of a row's interval to the instant that it describes
        self._clock_shift: float | None = None  # minutes
        self._climate: Climate | None = None  # where it is known from weather that is no longer here
        self._block: pd.Index | None = None  # the columns, while they are known to be one block of floats
        self._whole: Weather | None = None
        self._sun: pd.DataFrame | None = None
        self._doubted: frozenset[datetime.date] = frozenset()  # days on which a sensor seems to have failed
        self._brighter = 1.0  # `site.clock.column` multiplies the sunlight by this

    @property
    def whole(self) -> "Weather":
        """The weather that `period` cut this from, or itself."""
        return self._whole or self

    @property
    def sun(self) -> pd.DataFrame:
        """`apparent_zenith`, `zenith` and `azimuth` in degrees and `dni_extra` in W/m², for each row.

        Where the sun rises or sets within an interval, it is placed in the middle of the sunlit part.
        """
        if self._sun is None:
            self.require("site", purpose="the sun's position")
            assert self.site is not None
            columns = sun_position(self.site, self._instants(), self.step_seconds)
            self._sun = pd.DataFrame(columns, index=self.data.index)
        return self._sun

    def require(self, *columns: str, purpose: str = "this plant") -> None:
        """Raise an InputError naming the columns (or "site") that are absent, and how to supply them."""
        present = self.data.columns
        lacks = {
            column: _LACKS.get(column, (column, f"add a {column} column, or a second file that has one"))
            for column in columns
            if not (self.site if column == "site" else column in present)
        }
        if not self.site and ("ghi" in present or ("dni" in present and "dhi" in present)):
            for column in lacks.keys() & {"dni", "dhi", "ghi"}:
                why = ", so that irradiance can be derived" * ("site" not in lacks)
                lacks[column] = (lacks[column][0], _SITE_REMEDY + why)
        if lacks:
            what = " and ".join(what for what, _ in lacks.values())
            remedies = dict.fromkeys(
                remedy.replace("give it", "give the site") for _, remedy in lacks.values()
            )
            raise InputError(
                f"{self.name or 'The weather'} lacks {what}, which {purpose} needs. "
                f"To supply it, {'; '.join(remedies)}.{naming_advice(self._unused, lacks)}"
            )

    def period(self, start: str | datetime.date | None = None, days: int | None = None) -> "Weather":
        """Whole days from `start` ("07-09" or a full date; by default the first), by default to the end.

        A typical year runs on from 31 December into its own January, and ignores the year of `start`.
        """
        if start is None and days is None:
            return self
        row_days = self.data.index.tz_localize(None).to_numpy().astype("datetime64[D]")
        wraps = self._typical and self._whole is None
        chosen = chosen_period(
            row_days, self.name, start, days, order=self._date_order, typical=self._typical, wraps=wraps
        )
        part = self.rows(chosen.rows)
        part.notes += filter(None, [chosen.note])
        part.recipe = self.recipe and self.recipe | {"start": str(chosen.first), "days": chosen.days}
        if (in_january := chosen.rows < chosen.rows[0]).any():
            year = pd.Timedelta(days=len(np.unique(row_days)))
            part.data = part.data.set_axis(part.data.index.where(~in_january, part.data.index + year))
            part.notes.append("The period runs past 31 December into the start of the same typical year.")
        return part

    def rows(self, chosen: Any) -> "Weather":
        """Some consecutive rows, by their places."""
        part = copy.copy(self)
        part.data, part.notes, part.warnings = self.data.iloc[chosen], list(self.notes), list(self.warnings)
        part._whole, part._sun, part.recipe = self.whole, None, None
        return part

    def brighter(self, factor: float) -> "Weather":
        """For a run alone: the models see so many times the sunlight, and `data` is shared as it is."""
        scaled = copy.copy(self)
        scaled._brighter, scaled._whole = (
            factor * self._brighter,
            self._whole and self._whole.brighter(factor),
        )
        return scaled

    def alone(self, chosen: Any) -> "Weather":
        """As `rows`, but with no tie to the rest."""
        part = self.rows(chosen)
        part._whole = None
        return part

    def describe(self) -> dict[str, Any]:
        """What was read, as a flat mapping that is ready for JSON. What is absent is None."""
        data, site = self.data, self.site

        def energy(column: str) -> float | None:
            return float(data[column].sum() * self.step_seconds / KWH) if column in data else None

        return {
            "name": self.name,
            "format": self.format,
            "site": site.name if site else None,
            "latitude": site.latitude if site else None,
            "longitude": site.longitude if site else None,
            "utc_offset": site.utc_offset if site else None,
            "elevation_m": site.elevation if site else None,
            "start": data.index[0].isoformat(),
            "end": (data.index[-1] + pd.Timedelta(seconds=self.step_seconds)).isoformat(),
            "days": len(data) * self.step_seconds / DAY,
            "typical_year": self._typical,
            "rows": len(data),
            "step_minutes": self.step_seconds / 60,
            "columns": [str(column) for column in data.columns],
            "dni_kwh_m2": energy("dni"),
            "ghi_kwh_m2": energy("ghi"),
            "dhi_kwh_m2": energy("dhi"),
            "poa_global_kwh_m2": energy("poa_global"),
            "plane_tilt_deg": self._plane.tilt if self._plane else None,
            "plane_azimuth_deg": self._plane.azimuth if self._plane else None,
            "temp_air_mean_c": float(data["temp_air"].mean()) if "temp_air" in data else None,
            "clock_shift_minutes": self._clock_shift,
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        span = (
            f"{self.name or 'the weather'} ({self.data.index[0]:%Y-%m-%d} to {self.data.index[-1]:%Y-%m-%d})"
        )
        return f"<Weather {span}, {len(self.data):,} rows of {self.step_seconds / 60:g} min>"

    def _repr_html_(self) -> str:
        def shown(value: object) -> str:
            if isinstance(value, list):
                return "<br>".join(map(shown, value))
            return html.escape(f"{value:.6g}" if isinstance(value, float) else str(value))

        facts = {**self.describe(), "columns": ", ".join(map(str, self.data.columns)), "warnings": None}
        rows = (
            f'<tr><th>{key}</th><td style="text-align:left">{shown(value)}</td></tr>'
            for key, value in facts.items()
            if value not in (None, "", [])
        )
        return f"<table>{''.join(rows)}</table>"

    def _instants(self) -> Array:
        """The Unix time that each row describes."""
        return _unix(self.data.index) + self.step_seconds / 2 + self._sun_offset


def naming_advice(unused: list[str], lacks: Iterable[str]) -> str:
    """A sentence on how to read one of the `unused` columns as what is lacking, if there are any."""
    name = next((name for name in lacks if name != "site"), None)
    if not unused or name is None:
        return ""
    return (
        f" These columns are not used: {listed(unused)}. If one of them holds it, name it with "
        f'--column "{name}=HEADER", or "{name}=HEADER:UNIT".'
    )


def _unix(index: pd.DatetimeIndex) -> Array:
    return (index.tz_convert(None).to_numpy() - np.datetime64(0, "s")) / np.timedelta64(1, "s")


def _in_normal_form(data: pd.DataFrame, site: Site | None) -> pd.DataFrame:
    remedy = "Pass the table to read_weather, which puts it in order."
    if not isinstance(getattr(data, "index", None), pd.DatetimeIndex) or data.empty or data.index.hasnans:
        raise InputError(f"Weather needs a DataFrame with rows, indexed by time. {remedy}")
    try:
        data = data.astype("float64")
    except (TypeError, ValueError) as error:
        raise InputError(f"Weather needs columns of numbers. {remedy}") from error
    for column, values in data.items():
        if not np.isfinite(values.to_numpy()).all():
            raise InputError(f"The weather's column {printable(column)} has missing values. {remedy}")
    index = data.index
    if index.tz is None:
        index = index.tz_localize(fixed_zone(site.utc_offset if site else 0))
    standard = index[0].utcoffset() - (index[0].dst() or datetime.timedelta())
    zone = fixed_zone(site.utc_offset if site else standard.total_seconds() / HOUR)
    return data.set_axis(index.tz_convert(zone).rename("time"))


def _step(index: pd.DatetimeIndex, given: float | None) -> float:
    steps = np.diff(_unix(index))
    step = float(given or (steps.min() if len(steps) else HOUR))
    for row in np.flatnonzero((np.abs(steps - step) > 1e-3) | (steps <= 0)):
        after = index[row + 1]
        if not (steps[row] == step + DAY and after.is_leap_year and (after.month, after.day) == (3, 1)):
            raise InputError(
                f"The weather's rows are not evenly spaced at {after}.",
                "Pass the table to read_weather, which puts it in order.",
            )
    return step
