"""What is known of each provider's tables. A provider is one entry here; `headed.py` reads them all."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from plantsim.tables.table import simple_name

SOLAR_MODEL = re.compile(r"\s*(metstat|suny)[\s_]*(glo|dir|dif)\s*(\(.*\))?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Format:
    name: str
    marks: str | None = None  # what its stamps mark; None where the stamps themselves must tell
    typical: bool = False
    zone: float | None = None  # hours by which its stamps always lead UTC
    sign: str = ""  # a pattern that the lines above its data show, with cells parted by "; "
    names: Mapping[str, str] = field(default_factory=dict)  # quantity or time role: pattern for simple names
    units: Mapping[str, str] = field(default_factory=dict)  # where the file states none
    codes: Mapping[str, float] = field(default_factory=dict)  # for "no data", where the file states none
    facts: tuple[str, ...] = ()  # patterns whose named groups are facts; see `preamble.py`
    fixed: Mapping[str, str] = field(default_factory=dict)  # facts that hold unless the file states others
    headings: tuple[str, ...] = ()  # of a file that has none; they follow its second line


NSRDB = Format("NSRDB PSM", "middle")
STATION = Format("NSRDB 1991-2010", "end")
TMY3 = Format("TMY3", "end", typical=True)
PVGIS = Format("PVGIS", "middle", typical=True, zone=0)
THESIS = Format("thesis table", "end", names={"dni": "solarradiation"})
DAVIS = Format("Davis WeatherLink", "end", names={"ghi": "solarrad", "relative_humidity": "outhum"})
OWN = Format("table")

_ANYWHERE = {"utc_anywhere": "yes"}  # stamps in UTC say nothing of the site's own time
_AVERAGED = "(shortwave|direct|diffuse)_radiation|direct_normal_irradiance"
OPEN_METEO = Format(
    "Open-Meteo", "end", sign="utc_offset_seconds",
    names={"bhi": "directradiation", "wind_speed": "windspeed10m"},
    fixed=_ANYWHERE | {"tables_follow": "yes"},
)  # fmt: skip
ERA5 = Format(
    "ERA5", "end", zone=0,
    sign=r"^(?=.*\b(valid_time|latitude)\b)(?=.*time\b).*\bssrd\b|\bvalid_time\b.*\bt2m\b",
    names={
        "ghi": "ssrd", "bhi": "fdir", "ghi_infrared": "strd", "temp_dew": "d2m", "wind_east": "u10",
        "wind_north": "v10", "latitude": "latitude", "longitude": "longitude",
    },
    units=dict.fromkeys(("ghi", "bhi", "ghi_infrared"), "J/m²"),
    fixed=_ANYWHERE | {"may_accumulate": "yes"},
)  # fmt: skip
_CAMPBELL = {
    "ghi": r"(slrk?w|slrfdk?w|sunwm|cmp112slrw|solglobal1)(avg)?|slr[mk]jtot",
    "dni": "(trackerwm|chp1slrw|soldirect)(avg)?",
    "dhi": "(shadowwm|cmp111slrw|solglobal2)(avg)?",
    "temp_air": "airt[cf]?(avg)?",
    "wind_speed": "ws(ms|mph|kph)(avg|swvt)?",
    "pressure": "bp(mb|mbar|hpa|kpa|mmhg|inhg)?(avg)?",
}
_SENSOR = r"(\d|vent|cor|calc|band|corr|platform|tracker)*"
_PVGIS_HOURLY = Format("PVGIS hourly", "middle", zone=0, sign=r"^(?=.*\btime\b).*\bGb?\(i\)", fixed=_ANYWHERE)

PROVIDERS = (
    replace(
        OPEN_METEO, marks="middle",
        sign=rf"\A(?![\s\S]*({_AVERAGED})(?!_instant))(?=[\s\S]*utc_offset_seconds)[\s\S]*_instant",
        names={
            "ghi": "shortwaveradiationinstant", "dni": "directnormalirradianceinstant",
            "dhi": "diffuseradiationinstant", "bhi": "directradiationinstant", "wind_speed": "windspeed10m",
        },
    ),
    OPEN_METEO,
    ERA5,
    Format(
        "NASA POWER", "start", sign=r"-BEGIN HEADER-[\s\S]*POWER",
        names={"wind_speed": "ws10m", "albedo": "allskysrfalb", "ghi_infrared": "allskysfclwdwn"},
        facts=(r"through .* in (?P<zone>UTC)", r"through .* in (?P<zone_of_longitude>LST)",
               r"region = (?P<elevation>-?[\d.]+) meters"),
        fixed=_ANYWHERE,
    ),
    Format(
        "CAMS", "start", sign=r"^(?=.*Observation period(;|$)).*\bGHI\b",
        units=dict.fromkeys(("ghi", "dni", "dhi", "bhi"), "Wh/m²"),
        facts=(r"Time reference: (?P<solar_time>True solar time)",),
        fixed=_ANYWHERE | {"zone": "UTC"},
    ),
    Format(
        "Solargis", "middle", sign=r"^#.*Solargis[\s\S]*^#\s*Data:",
        names={"day_of_year": "day", "pressure": "ap", "temp_dew": "td"},
        codes=dict.fromkeys(("ghi", "dni", "dhi"), -9),
        facts=(r"Site name: (?P<name>[^;\n]+)",),
        fixed=_ANYWHERE,
    ),
    Format(
        "SolarAnywhere", "end", sign=r"\A.*(Data Version:.*Averaging Method|Clean Power Research)",
        facts=(r"Type: (?P<typical>Typical)",),
        fixed={"date_order": "mdy"},
    ),
    Format(
        "renewables.ninja", "start", zone=0, sign=r"^\W*Renewables\.ninja",
        names={"time": "time", "ghi": "(radiation|irradiance)surface|swgdn"},
        facts=(r"\) - (?P<latitude>-?[\d.]+)[,;] (?P<longitude>-?[\d.]+)",
               r"local_time in (?P<local_zone>[\w/+-]+)"),
        fixed=_ANYWHERE,
    ),
    replace(  # on a level plane, its three parts are those of the horizontal
        _PVGIS_HOURLY, sign=r"^Slope:\W*0(\.0*)? deg[\s\S]*\bGb?\(i\)",
        names={"ghi": "gi", "bhi": "gbi", "dhi": "gdi"},
    ),
    replace(
        _PVGIS_HOURLY,
        facts=(r"^Slope:[ ;]*(?P<plane_tilt>[\d.]+) deg",
               r"^Azimuth:[ ;]*(?P<plane_from_south>-?[\d.]+) deg"),
    ),
    Format(
        "KNMI hourly", "end", zone=0, sign=r"^#? ?STN; YYYYMMDD; HH?(;|$)",
        names={
            "hour": "hh?", "ghi": "q", "temp_air": "t", "temp_dew": "td", "wind_speed": "fh",
            "relative_humidity": "u", "wind_direction": "dd", "precipitation": "rh",
        },
        units={"ghi": "J/cm²", "temp_air": "0.1 °C", "temp_dew": "0.1 °C", "wind_speed": "0.1 m/s"},
        facts=(r"^# \d{3}:? +(?P<longitude>\d\.\d+) +(?P<latitude>5\d\.\d+)"
               r" +(?P<elevation>-?[\d.]+) +(?P<name>.*)",),
        fixed={"local_zone": "1"},
    ),
    Format(
        "DWD test reference year", "end", typical=True, zone=1, sign=r"\bMM\W+DD\W+HH\b.*\bWG\b.*\bB\W+D\b",
        names={
            "month": "mm", "temp_air": "t", "pressure": "p", "wind_speed": "wg", "relative_humidity": "rf",
            "bhi": "b", "dhi": "d", "ghi_infrared": "a",
        },
        facts=(
            r"Lage\W+(?P<latitude>\d+\D{1,2}\d+'N)\D+(?P<longitude>\d+\D{1,2}\d+')[OE]",
            r"(?P<elevation>-?\d+)\W+Meter\W+\w*ber\W+NN",
            r"Station: (?P<name>.+?) WMO", r"Rechtswert\W+(?P<easting>\d{7})\b",
            r"Hochwert\W+(?P<northing>\d{7})\b",
        ),
        fixed={"zone": "1"},
    ),
    Format(
        "SAURAN", "end", sign=r"Latitude.*\n(.*\n)?.*\bTm ?Stamp", names=_CAMPBELL,
        facts=(r"^(?P<name>[^;\n]+); Latitude",),
        fixed={"local_zone": "2", "date_order": "dmy"},
    ),
    Format("Campbell TOA5", "end", sign=r"^TOA5\b|^TIMESTAMP; RECORD\b|\bTmStamp\b", names=_CAMPBELL),
    Format(
        "NREL MIDC", sign=r"^(?=.*(DATE \(MM/DD/YYYY\)|\bDOY\b))(.*; )?(HOUR-)?(AK|[ECMPH])ST(;|$)",
        names={
            "time": "(ak|[ecmph])st",
            "ghi": f"global(horiz|horizontal|psp|spp|cmp?|li200r?|licor){_SENSOR}",
            "dni": f"direct(normal|s?nip|chp|ch){_SENSOR}",
            "dhi": f"diffuse(horiz|horizontal|psp|cmp?)?{_SENSOR}",
            "temp_air": "(air|(tower|deck)?drybulb)temp(erature)?|temperature2m",
            "wind_speed": r"avgwindspeed(\d\d?(m|ft))?",
            "relative_humidity": "(tower|deck)rh",
        },
        facts=(r"(?:^|; )(?:HOUR-)?(?P<us_zone>(?:AK|[ECMPH])ST)(?:;|$)",),
        fixed={"date_order": "mdy", "unnamed_columns": "yes"},
    ),
    Format(
        "SURFRAD", "end", zone=0, sign=r"\A.*\n[\d.]+\W+[\d.]+\W+\d+\W+m\W+version\W+\d",
        headings=(
            "year", "", "month", "day", "hour", "minute", "", "", "ghi", "", "", "", "dni", "", "dhi", "",
            "ghi_infrared", *[""] * 21, "temp_air", "", "relative_humidity", "", "wind_speed", "", "", "",
            "pressure", "",
        ),
        facts=(r"\A(?P<name>.*)\n(?P<latitude>[\d.]+)\W+(?P<west>[\d.]+)\W+(?P<elevation>\d+)",),
        fixed=_ANYWHERE | {"unnamed_columns": "yes"},
    ),
)  # fmt: skip


def provider_of(text: str) -> Format:
    """The provider whose sign the lines above the data show, or OWN."""
    return next((each for each in PROVIDERS if re.search(each.sign, text, re.IGNORECASE | re.MULTILINE)), OWN)


def format_of(headings: Sequence[str], facts: Mapping[str, object]) -> Format:
    """The format of a table with no provider's sign, from its header and the facts above it."""
    names = {simple_name(heading) for heading in headings}
    has_site = {"latitude", "longitude"} <= facts.keys()
    if "hoursinday" in names:
        return THESIS
    if {"tempout", "hitemp", "lowtemp"} <= names:
        return DAVIS
    if has_solar_models(headings) or {"hhmmlst", "yyyymmdd"} <= names:
        return STATION
    if "tmy3" in facts or {"etrwm2", "ghisource"} <= names:
        return TMY3
    if {"datemmddyyyy", "timehhmm"} <= names and (has_site or names & {"etrwm2", "ghiextra"}):
        return TMY3
    if "timeutc" in names and names & {"gh", "gbn", "t2m"}:
        return PVGIS
    if "zone_seconds" in facts:
        return OPEN_METEO
    has_hour, has_minute = bool(names & {"hour", "hr"}), bool(names & {"minute", "min"})
    if simple_name(str(facts.get("source", ""))) == "nsrdb" and (has_minute or not has_hour):
        return NSRDB
    if has_minute and not has_site and names & {"fillflag", "clearskyghi", "solarzenithangle"}:
        return NSRDB
    if has_site and "zone" in facts and has_hour and names & {"month", "mo"}:
        # SAM places the sun at the minute given, or in the middle of the hour if there is none.
        return Format("SAM CSV", "middle" if has_minute else "start", names={"dni": "beam"})
    return OWN


def has_solar_models(headings: Sequence[str]) -> bool:
    return any(SOLAR_MODEL.fullmatch(heading) for heading in headings)
