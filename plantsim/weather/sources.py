"""From what the user names (files, built-in years, DataFrames) to series, and to one site."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from plantsim.base.errors import InputError, suggestion
from plantsim.base.files import data_file
from plantsim.base.text import exists, printable
from plantsim.tables.cells import MAX_ROWS, too_many_rows
from plantsim.tables.notes import Log
from plantsim.weather.combine import are_apart
from plantsim.weather.formats import read_file
from plantsim.weather.formats.frame import read_frame
from plantsim.weather.model import naming_advice
from plantsim.weather.online import PROVIDERS
from plantsim.weather.plane_light import SensorPlane
from plantsim.weather.record import Options, WeatherColumn, WeatherRecord
from plantsim.weather.site import Site, hours_from_sun
from plantsim.weather.timeline import Series, hourly_or_finer, in_order

BUILT_IN = {
    "thesis": "9 and 10 July, from the thesis's tables; direct sunlight and air temperature only",
    "miami": "Miami, Florida: a typical year (TMY2), hot and humid",
    "greensboro": "Greensboro, North Carolina: a typical year (TMY3), temperate",
    "sand-point": "Sand Point, Alaska: a typical year (TMY3), cold and cloudy",
}
_PVLIB_YEARS = {"miami": "12839.tm2", "greensboro": "723170TYA.CSV", "sand-point": "703165TY.csv"}

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame | tuple[pd.DataFrame, Mapping[str, Any]]


class Sources:
    """Reads the sources one at a time, and remembers what each says of itself."""

    def __init__(self, options: Options, log: Log) -> None:
        self.options, self.log = options, log
        self.sites: dict[str, Site] = {}
        self.formats: dict[str, str] = {}
        self.headings: dict[str, list[str]] = {}
        self.unused: list[str] = []
        self.guesses: dict[str, WeatherColumn] = {}
        self.plane = options.plane  # that of `poa_global`
        self.rows = 0

    def read(self, source: object, many: bool, with_air: bool) -> list[Series]:
        records = _records(source, self.options)
        for record, _ in records:
            if not with_air and len(record.columns) > 1:
                record.columns.pop("temp_air", None)
        return [self._kept(record, self.options, own, many or len(records) > 1) for record, own in records]

    def read_air(self, source: object) -> list[Series]:
        given = self.options
        options = Options(
            given.site, fill_gaps=given.fill_gaps, date_order=given.date_order, column=given.column
        )
        if isinstance(source, str) and re.fullmatch(r"[-+]?[\d.,]+\s*\D{1,6}", source) and not exists(source):
            raise InputError(
                f"--temp-air '{source}' is neither a file nor a number.",
                "Give a bare number, in °C.",
                key="--temp-air",
            )
        records = _records(source, options)
        for record, _ in records:
            if "temp_air" not in record.columns:
                raise InputError(
                    f"{record.name} has no air temperature. Give --temp-air another file, or a number."
                    + naming_advice(record.unused, ["temp_air"])
                )
            record.columns = {"temp_air": record.columns["temp_air"]}
        return [self._kept(record, options, own, many=True) for record, own in records]

    def check_named(self) -> None:
        """Refuse a --column that fits none of the files."""
        for column in self.options.column:
            if not column.is_none and not any(map(column.find, self.headings.values())):
                raise column.absent(*next(iter(self.headings.items())))

    def site(self, chain: list[Series]) -> tuple[Site | None, float]:
        """The site, and the hours by which its standard time leads UTC."""
        main = [part.names[0] for part in chain]
        found = sorted(self.sites.items(), key=lambda item: item[0] not in main)
        for name, other in found[1:]:
            if are_apart(found[0][1], other):
                problem = f"{found[0][0]} is for {found[0][1]}, but {name} is for {other}."
                if name in main:
                    raise InputError(f"{problem} Give files of one site.")
                self.log.warn(problem)
        site = self.options.site or (found[0][1] if found else None)
        if site is None:
            if chain[0].zone is None:
                self.log.note("No site is given, so the stamps are taken as local time, and labelled UTC+0.")
            elif chain[0].zone == 0:
                self.log.warn(
                    "The stamps are in UTC, so days and schedules follow UTC. Give --site for local time."
                )
            return None, chain[0].zone or 0.0
        if found and self.options.site:
            (self.log.warn if are_apart(site, found[0][1]) else self.log.note)(
                f"--site replaces the site in {found[0][0]}, {found[0][1]}."
            )
            if not are_apart(site, found[0][1]):
                site = replace(site, elevation=site.elevation or found[0][1].elevation)
        elif found and found[0][0] not in main:
            self.log.warn(f"The site is taken from {found[0][0]}: {site}. --site overrides this.")
        if hours_from_sun(site.longitude, site.utc_offset) > 3.5 and site.utc_offset != 0:
            self.log.warn(
                f"UTC{site.utc_offset:+g} is far from the sun's time at longitude {site.longitude:g}. "
                "Check the signs: both are negative west of Greenwich."
            )
        return site, site.utc_offset

    def _with_plane(self, record: WeatherRecord, log: Log) -> None:
        """Add up the parts of the light on a plane. Of these, only the beam is kept beside their sum."""
        columns = record.columns
        parts = [columns.pop(name) for name in ("poa_sky_diffuse", "poa_ground_diffuse") if name in columns]
        if "poa_global" not in columns and parts and (beam := columns.get("poa_direct")):
            columns["poa_global"] = replace(beam, values=sum((part.values for part in parts), beam.values))
        if "poa_global" not in columns:
            columns.pop("poa_direct", None)
        elif record.plane and record.plane != (self.plane or record.plane):
            if not self.options.plane:
                raise InputError(
                    f"{record.name} is for another plane than the files before it.",
                    "Give files of one.",
                    file=record.name,
                )
            log.warn(f"--plane replaces the plane in the header, {SensorPlane(*record.plane)}.")
        else:
            self.plane = self.plane or record.plane

    def _kept(self, record: WeatherRecord, options: Options, own: Log, many: bool) -> Series:
        self.rows += len(record.rows)
        if self.rows > MAX_ROWS:
            raise too_many_rows(f"The weather, with {record.name},")
        if record.name in self.formats:  # the same name in another folder
            record.name += f" (file {len(self.formats) + 1})"
        for column in options.column:
            if column.is_none:  # also in the formats that fix their columns
                record.columns.pop(column.name, None)
        self._with_plane(record, own)
        self.headings[record.name] = record.headings
        self.unused += [heading for heading in record.unused if heading not in self.unused]
        self.guesses |= {name: column for name, column in record.columns.items() if column.doubt}
        series = hourly_or_finer(in_order(record, options, own), own)
        self.formats[record.name] = record.format
        if record.site:
            self.sites[record.name] = record.site
            if series.zone is None:
                series.zone = None if options.site else record.site.utc_offset
        for note in own.notes:
            if note in own.warnings:
                self.log.warn(f"{record.name}: {note}" if many else note)
            else:
                self.log.note(note)
        return series


def _records(source: Any, options: Options) -> list[tuple[WeatherRecord, Log]]:
    """What a source holds: one record, or several in an archive, each with its own notes."""
    log = Log()
    if is_pair(source):
        return [(read_frame("DataFrame", source[0], source[-1], options, log), log)]
    if isinstance(source, pd.DataFrame | pd.Series):
        return [(read_frame("DataFrame", pd.DataFrame(source), {}, options, log), log)]
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"Cannot read weather from {printable(type(source).__name__)}.",
            "Give a file, a built-in name or a DataFrame.",
        )
    name = source.lower() if isinstance(source, str) else ""
    if name in BUILT_IN:
        ((record, log),) = read_file(built_in_file(name), options)
        return [(replace(record, name=name), log)]
    if name and not Path(name).suffix and not exists(source):
        raise InputError(
            f"There is no weather file or built-in weather '{printable(source, 300)}'."
            f"{suggestion(name, [*BUILT_IN, *PROVIDERS])} The built-in ones are "
            f"{', '.join(BUILT_IN)}. With --site, {' and '.join(PROVIDERS)} fetch it."
        )
    return read_file(source, options)


def built_in_file(name: str) -> Path:
    if name in _PVLIB_YEARS:
        return pvlib_file(f"data/{_PVLIB_YEARS[name]}")
    return data_file("thesis/weather-as-printed.tsv")


def is_pair(source: object) -> bool:
    """Whether this is what a pvlib reader returns."""
    return (
        isinstance(source, tuple | list)
        and len(source) >= 2
        and isinstance(source[0], pd.DataFrame)
        and isinstance(source[-1], Mapping)
    )


def pvlib_file(name: str) -> Path:
    """A file of pvlib's examples, found without importing pvlib, which takes most of a second."""
    spec = find_spec("pvlib")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("pvlib is not installed. Install plantsim with its dependencies.")
    return Path(spec.origin).parent / name
