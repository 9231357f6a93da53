"""Weather by place, from PVGIS or Open-Meteo. Nothing else in plantsim reaches out to a server.

An answer is kept in the cache as a file, and is then read as any other. pvlib's client for PVGIS is not used,
since it has no limit on an answer's size and drops the status of a refusal.
"""

import datetime
import hashlib
import json
import logging
import os
import re
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from plantsim.base.errors import InputError
from plantsim.base.files import write_files
from plantsim.base.stored_arrays import cache_folder
from plantsim.base.text import printable
from plantsim.base.version import __version__
from plantsim.weather.period import first_day
from plantsim.weather.site import Site

LIMIT_BYTES, LIMIT_SECONDS = 30_000_000, 60.0
MOST_DAYS = 3660
RECENT_DAYS, ARCHIVE_LAG = 90, 7  # The forecast goes back 92 days, and the archive lags five.
FIRST_DAY = datetime.date(1940, 1, 2)
ONE_DAY = datetime.timedelta(days=1)
_HOURLY = "shortwave_radiation,direct_normal_irradiance,diffuse_radiation,temperature_2m,dew_point_2m"
_HOURLY += ",wind_speed_10m"


class Provider(NamedTuple):
    label: str
    variable: str  # of the environment, which names another server
    credit: str
    page: str  # where to get a file instead
    has_terms: bool


PVGIS = Provider(
    "PVGIS",
    "PLANTSIM_PVGIS_URL",
    "The weather is a typical year from PVGIS, © European Union. It is free to use.",
    "https://re.jrc.ec.europa.eu/pvg_tools/",
    False,
)
OPEN_METEO = Provider(
    "Open-Meteo",
    "PLANTSIM_OPEN_METEO_URL",
    "Weather data by Open-Meteo.com (https://open-meteo.com/), CC BY 4.0. It comes from a model, and is less "
    "sure than a sensor's. Its free service is for non-commercial use; for other use, set "
    "PLANTSIM_OPEN_METEO_KEY.",
    "https://open-meteo.com/en/docs/historical-weather-api",
    True,
)
PROVIDERS = {"pvgis": PVGIS, "open-meteo": OPEN_METEO}


class Answer(NamedTuple):
    path: Path
    first: datetime.date
    last: datetime.date


def provider_of(source: object) -> Provider | None:
    return PROVIDERS.get(source.strip().lower()) if isinstance(source, str) else None


def _site(provider: Provider, site: Site | None) -> Site:
    if site is None:
        raise InputError(
            f"--weather {provider.label.lower()} needs the place.",
            "Add --site LAT,LON,UTC_OFFSET, as in --site 36.8,-2.4,1.",
            key="--site",
        )
    return site


def yesterday(site: Site) -> datetime.date:
    return (datetime.datetime.now(datetime.UTC) + datetime.timedelta(hours=site.utc_offset)).date() - ONE_DAY


def days_asked(
    provider: Provider, site: Site | None, start: Any, days: Any, order: str | None = None, usual: int = 365
) -> tuple[datetime.date, datetime.date]:
    """The first and the last, which is over. With no start, the `usual` number end yesterday."""
    end = yesterday(_site(provider, site))
    if provider is PVGIS:
        return end, end
    if days is not None and not (isinstance(days, int) and 1 <= days <= MOST_DAYS):
        raise InputError(f"--days {days} cannot be used.", f"Give 1 to {MOST_DAYS}.", key="--days")
    first = end - ((days or usual) - 1) * ONE_DAY
    if start is not None:
        year, month, day, _ = first_day(start, order)
        try:
            first = datetime.date(year or end.year - ((month, day) > (end.month, end.day)), month, day)
        except ValueError:
            first = datetime.date.min
    last = min(first + (days - 1) * ONE_DAY, end) if days and first >= FIRST_DAY else end
    if not FIRST_DAY <= first <= end or (last - first).days >= MOST_DAYS:
        raise InputError(
            f"Open-Meteo gives up to {MOST_DAYS:,} days from {FIRST_DAY} to {end}, and --start is {start}.",
            "Give a day that is over, with its year, and --days.",
            key="--start",
        )
    return first, last


def fetched(provider: Provider, site: Site | None, first: datetime.date, last: datetime.date) -> Answer:
    """From the cache, unless Open-Meteo may have corrected those days since."""
    site, server = _site(provider, site), os.environ.get(provider.variable, "").strip().rstrip("/")
    asked: list[object] = [provider.label, server, site.latitude, site.longitude]
    if provider is OPEN_METEO:
        is_recent = (yesterday(site) - last).days < ARCHIVE_LAG
        asked += [
            site.utc_offset,
            first,
            last,
            is_recent and f"{datetime.datetime.now(datetime.UTC):%Y%m%d%H}",
        ]
    folder, name = (
        cache_folder() / "weather" / hashlib.sha256(repr(asked).encode()).hexdigest()[:24],
        f"{provider.label}.json",
    )
    if not (folder / name).is_file():
        content = _pvgis(site, server) if provider is PVGIS else _open_meteo(site, server, first, last)
        try:
            write_files(folder, {name: json.dumps(content)})
        except InputError:  # The cache is closed to writing.
            write_files(folder := Path(tempfile.mkdtemp(prefix="plantsim-")), {name: json.dumps(content)})
    return Answer(folder / name, first, last)


def _pvgis(site: Site, server: str) -> Any:
    url = f"{server or 'https://re.jrc.ec.europa.eu/api/v5_3'}/tmy"
    answer = _get(PVGIS, url, {"lat": site.latitude, "lon": site.longitude, "outputformat": "json"})
    outputs = answer.get("outputs")
    if (
        not isinstance(outputs, dict)
        or not isinstance(rows := outputs.get("tmy_hourly"), list)
        or len(rows) < 8760
    ):
        raise _failure(PVGIS, "its answer holds no whole year")
    return answer


def _open_meteo(site: Site, server: str, first: datetime.date, last: datetime.date) -> Any:
    """Its stamps are in UTC, and end the hour of the light."""
    key, today = (
        os.environ.get("PLANTSIM_OPEN_METEO_KEY", "").strip(),
        datetime.datetime.now(datetime.UTC).date(),
    )
    asked = {"latitude": site.latitude, "longitude": site.longitude, "hourly": _HOURLY}
    asked |= {"wind_speed_unit": "ms", "timezone": "GMT", **({"apikey": key} if key else {})}
    midnight = datetime.datetime.combine(first, datetime.time()) - datetime.timedelta(hours=site.utc_offset)
    end = midnight + (last - first) + ONE_DAY + datetime.timedelta(minutes=59)
    calls: list[tuple[str, str, dict[str, Any]]] = []
    since = midnight.date()
    if (today - since).days > RECENT_DAYS:
        until = min(end.date(), today - ARCHIVE_LAG * ONE_DAY)
        calls.append(("archive-api", "archive", {"start_date": str(since), "end_date": str(until)}))
        since = until + ONE_DAY
    if since <= end.date():
        calls.append(("api", "forecast", {"past_days": max((today - since).days, 0), "forecast_days": 1}))
    rows: dict[str, tuple[Any, ...]] = {}
    names = _HOURLY.split(",")
    for host, path, period in calls:
        base = re.sub(r"/v1(/\w+)?$", "", server) or f"https://{'customer-' * bool(key)}{host}.open-meteo.com"
        answer = _get(OPEN_METEO, f"{base}/v1/{path}", asked | period)
        try:
            hourly = answer["hourly"]
            names = [name for name in names if name in hourly or rows]
            for stamp, *values in zip(hourly["time"], *(hourly[name] for name in names), strict=True):
                if midnight < datetime.datetime.fromisoformat(stamp) <= end and None not in values:
                    rows.setdefault(stamp, tuple(values))
        except (LookupError, TypeError, ValueError):
            raise _failure(OPEN_METEO, "its answer holds no hourly values") from None
    if not rows or not names:
        raise _failure(OPEN_METEO, f"it has no values from {first} to {last}")
    stamps = sorted(rows)
    about: dict[str, Any] = {name: answer[name] for name in ("elevation", "hourly_units") if name in answer}
    about |= {
        "latitude": site.latitude,
        "longitude": site.longitude,
        "utc_offset_seconds": 0,
        "timezone": "GMT",
    }
    return about | {
        "hourly": {
            "time": stamps,
            **{name: [rows[each][at] for each in stamps] for at, name in enumerate(names)},
        }
    }


def _failure(provider: Provider, reason: str) -> InputError:
    return InputError(
        f"{provider.label} gave no weather: {reason.rstrip('.')}.",
        f"Try again later, or save a file from {provider.page} and name it with --weather FILE.",
        key="--weather",
    )


def _get(provider: Provider, url: str, asked: Mapping[str, Any]) -> dict[str, Any]:
    """No message repeats the address, which may hold a key."""
    import requests
    import urllib3

    host, content, deadline = urlsplit(url).hostname, bytearray(), time.monotonic() + LIMIT_SECONDS
    what = "place" if provider is PVGIS else "place and the dates"
    logging.getLogger("plantsim").warning(
        "Note: Sending the site's %s to %s (%s).", what, provider.label, host
    )
    headers = {"User-Agent": f"plantsim/{__version__}"}
    try:
        with requests.get(
            url, asked, headers=headers, timeout=LIMIT_SECONDS / 2, stream=True, allow_redirects=False
        ) as got:
            while chunk := got.raw.read1(65536, decode_content=True):
                content += chunk
                if len(content) > LIMIT_BYTES:
                    raise _failure(provider, f"its answer is over {LIMIT_BYTES // 10**6} MB")
                if time.monotonic() > deadline:
                    raise _failure(provider, f"its answer took over {LIMIT_SECONDS:g} seconds")
    except (requests.RequestException, urllib3.exceptions.HTTPError, OSError) as error:
        is_slow = "timeout" in type(error).__name__.lower()
        raise _failure(
            provider, f"{host} {'did not answer in time' if is_slow else 'cannot be reached'}"
        ) from None
    try:
        answer = json.loads(content)
    except (ValueError, RecursionError):
        answer = None
    if got.status_code == 200 and isinstance(answer, dict) and not answer.get("error"):
        return answer
    reason = str(answer.get("message") or answer.get("reason") or "") if isinstance(answer, dict) else ""
    reason = printable(reason.replace(str(asked.get("apikey", "\0")), "…"), 300)
    meaning = {200: "its answer is no weather", 429: "too many calls", 529: "it is overloaded"}.get(
        got.status_code, "it refused"
    )
    raise _failure(provider, f"{meaning} (status {got.status_code}){': ' * bool(reason)}{reason}")
