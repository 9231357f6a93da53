"""Weather by place, from stand-ins on loopback that answer as the providers' documentation says."""

import datetime
import functools
import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest
from support import SITE, station

import plantsim
from plantsim.weather import online

year = functools.cache(lambda: plantsim.read_weather("greensboro").data)
TODAY = pd.Timestamp.now("UTC").tz_localize(None).normalize()


def hours_from(starts):
    """Greensboro's rows that begin at these times in UTC."""
    local = starts - pd.Timedelta(hours=5)
    day = local.day_of_year - (local.is_leap_year & (local.day_of_year > 59))
    return year().iloc[24 * (day - 1) + local.hour]


def pvgis(asked):
    assert (asked["lat"], asked["lon"], asked["outputformat"]) == ("36.1", "-79.95", "json")
    starts = pd.date_range("2011", periods=8760, freq="h")
    names = {"temp_air": "T2m", "ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)", "wind_speed": "WS10m"}
    rows = hours_from(starts)[list(names)].rename(columns=names).to_dict("records")
    rows = [
        {"time(UTC)": f"{2011 + at.month % 3}{at:%m%d:%H%M}", **row}
        for at, row in zip(starts, rows, strict=True)
    ]
    place = {"latitude": 36.1, "longitude": -79.95, "elevation": 270.0, "irradiance_time_offset": 0.5}
    return {"inputs": {"location": place}, "outputs": {"months_selected": [], "tmy_hourly": rows}, "meta": {}}


def open_meteo(path, asked, brighter):
    assert (asked["wind_speed_unit"], asked["timezone"]) == ("ms", "GMT")
    if path == "/v1/archive":
        stamps = pd.date_range(asked["start_date"], asked["end_date"] + " 23:00", freq="h")
    else:
        assert path == "/v1/forecast" and int(asked["past_days"]) <= 92
        first = TODAY - pd.Timedelta(days=int(asked["past_days"]))
        stamps = pd.date_range(
            first, TODAY + pd.Timedelta(hours=24 * int(asked["forecast_days"]) - 1), freq="h"
        )
    rows = hours_from(stamps - pd.Timedelta(hours=1))
    rows = rows.assign(**{name: brighter * rows[name] for name in ("ghi", "dni", "dhi")})
    names = {"shortwave_radiation": "ghi", "direct_normal_irradiance": "dni", "diffuse_radiation": "dhi"}
    names |= {"temperature_2m": "temp_air", "dew_point_2m": "temp_dew", "wind_speed_10m": "wind_speed"}
    units = dict(zip(names, ["W/m²"] * 3 + ["°C", "°C", "m/s"], strict=True))
    lags = (stamps > TODAY - pd.Timedelta(days=5)) & (path == "/v1/archive")
    hourly = {name: np.where(lags, None, rows[names[name]]).tolist() for name in asked["hourly"].split(",")}
    about = {
        "latitude": 36.125,
        "longitude": -80.0,
        "elevation": 270.0,
        "utc_offset_seconds": 0,
        "timezone": "GMT",
    }
    return about | {
        "hourly_units": {"time": "iso8601", **units},
        "hourly": {"time": list(stamps.strftime("%Y-%m-%dT%H:%M")), **hourly},
    }


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        url, server = urlsplit(self.path), self.server
        asked = dict(parse_qsl(url.query))
        server.calls.append((url.path, asked))
        status, body = server.refusal or (
            200,
            pvgis(asked) if url.path.endswith("/tmy") else open_meteo(url.path, asked, server.brighter),
        )
        self.send_response(status)
        self.end_headers()
        try:
            for chunk in (
                body() if callable(body) else [body if isinstance(body, bytes) else json.dumps(body).encode()]
            ):
                self.wfile.write(chunk)
        except OSError:
            pass

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as own:
        own.calls, own.refusal, own.brighter = [], None, 1.0
        threading.Thread(target=own.serve_forever, args=(0.02,), daemon=True).start()
        monkeypatch.setenv("PLANTSIM_PVGIS_URL", f"http://127.0.0.1:{own.server_port}/api/v5_3/")
        monkeypatch.setenv("PLANTSIM_OPEN_METEO_URL", f"http://127.0.0.1:{own.server_port}")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(online, "cache_folder", lambda: tmp_path / "cache")
        yield own
        own.shutdown()


def test_pvgis_gives_a_year_once_and_a_folder_keeps_it(server, cli):
    first, said = cli(f"run pv-module --weather pvgis --site {SITE} --json --out a")
    assert first["electricity_kwh"] == pytest.approx(
        plantsim.simulate("pv-module").summary["electricity_kwh"], rel=0.003
    )
    assert "Sending the site's place to PVGIS (127.0.0.1)" in said
    assert "© European Union" in Path("a/report.html").read_text(encoding="utf-8")
    assert (
        cli("run a --json")[0]["electricity_kwh"]
        == cli(f"run pv-module --weather pvgis --site {SITE} --json")[0]["electricity_kwh"]
    )
    assert [path for path, _ in server.calls] == ["/api/v5_3/tmy"]


@pytest.mark.parametrize(
    ("ago", "days", "paths"),
    [(400, 3, ["archive"]), (20, None, ["forecast"]), (120, None, ["archive", "forecast"])],
)
def test_open_meteo_gives_whole_days_that_are_over(server, ago, days, paths):
    start = (TODAY - pd.Timedelta(days=ago)).date()
    weather = plantsim.read_weather("open-meteo", site=SITE, start=start, days=days)
    index = weather.data.index
    assert [path for path, _ in server.calls] == [f"/v1/{each}" for each in paths]
    assert (index[0].date(), index[0].hour, index[-1].hour) == (start, 0, 23)
    assert index[-1].date() == (
        start + datetime.timedelta(days=2) if days else online.yesterday(weather.site)
    )
    np.testing.assert_allclose(weather.data["ghi"], hours_from(index.tz_convert(None))["ghi"])
    assert "non-commercial" in str(weather.warnings) and "https://open-meteo.com/" in str(weather.warnings)


def test_a_record_on_open_meteo_takes_its_corrections_and_has_wider_bands(server, cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PLANTSIM_OPEN_METEO_KEY", "hush-hush")
    call = f"daily pv-ro --weather open-meteo --site {SITE} --json --out r"
    days, _ = cli(call)
    assert len(days) == 7 and days[-1]["time"][:10] == str(online.yesterday(plantsim.Site(36.1, -79.95, -5)))
    Path("m.csv").write_text(
        "date,ac_electricity_kwh\n"
        + "".join(f"{day['time'][:10]},{0.8 * day['ac_electricity_kwh']}\n" for day in days)
    )
    cli(f"{call} --measured m.csv")
    assert " low" not in Path("r/daily.csv").read_text().replace("drifts low", "")
    assert "Open-Meteo.com" in Path("r/report.html").read_text(encoding="utf-8")
    server.brighter = 0.9
    monkeypatch.setattr(online, "cache_folder", lambda: tmp_path / "later")
    assert "worked out again" in cli(call)[1]
    assert pd.read_csv("r/daily.csv")["incident_kwh"].sum() == pytest.approx(
        0.9 * sum(day["incident_kwh"] for day in days), rel=0.02
    )
    assert server.calls[0][1]["apikey"] == "hush-hush"
    assert not any(b"hush-hush" in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())


@pytest.mark.parametrize(("name", "days"), [("pvgis", 365), ("open-meteo", 3)])
def test_the_weather_command_shows_what_a_provider_gives(server, cli, name, days):
    found, _ = cli(f"weather {name} --site {SITE} --days {days} --json --out a")
    assert found["rows"] == 24 * days
    assert "cannot be joined" in cli(f"weather {name} miami --site {SITE}", code=2)[1]
    assert f"Did you mean '{name}'" in cli(f"weather {name[:-1]} --site {SITE}", code=2)[1]


def trickle():
    for _ in range(100):
        time.sleep(0.05)
        yield b" "


@pytest.mark.parametrize(
    ("name", "refusal", "words"),
    [
        (
            "pvgis",
            (400, {"message": "Location over the sea. Please, select another location", "status": 400}),
            "over the sea",
        ),
        ("pvgis", (429, b"Too Many Requests"), "too many calls"),
        ("pvgis", (529, b"<html>busy</html>"), "overloaded"),
        ("pvgis", (400, {"detail": "other"}), "status 400"),
        ("pvgis", (200, {"outputs": {}}), "no whole year"),
        ("pvgis", (302, b""), "status 302"),
        (
            "open-meteo",
            (429, {"error": True, "reason": "Daily API request limit exceeded"}),
            "limit exceeded",
        ),
        ("open-meteo", (200, b"[1"), "is no weather"),
        ("open-meteo", (200, {"hourly": {"time": []}}), "no values"),
        ("open-meteo", (200, lambda: (b" " * 10**6 for _ in range(40))), "over 30 MB"),
        ("open-meteo", (200, trickle), "took over"),
    ],
)
def test_a_refusal_gives_its_reason_and_the_way_to_use_a_file(server, monkeypatch, name, refusal, words):
    server.refusal = refusal
    monkeypatch.setattr(online, "LIMIT_SECONDS", 1.0 if words == "took over" else 60.0)
    with pytest.raises(plantsim.InputError, match=words) as error:
        plantsim.read_weather(name, site=SITE)
    assert "--weather FILE" in error.value.remedy


def test_no_network_no_site_and_a_day_that_is_not_over_are_named(server):
    for options, words in (
        ({}, "needs the place"),
        ({"site": SITE, "start": str(TODAY.date() + datetime.timedelta(days=1))}, "is over"),
    ):
        with pytest.raises(plantsim.InputError, match=words):
            plantsim.read_weather("open-meteo", **options)
    assert not server.calls
    server.shutdown()
    server.server_close()
    with pytest.raises(plantsim.InputError, match="cannot be reached"):
        plantsim.read_weather("pvgis", site=SITE)


def test_nothing_else_reaches_out(cli, monkeypatch):
    def refuse(*where, **_):
        pytest.fail(f"A connection to {where}")

    for name in ("connect", "connect_ex", "sendto"):
        monkeypatch.setattr(socket.socket, name, refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    station(days=4).to_csv("w.csv")
    for command in (
        "run pv-ro",
        "compare pv-ro pv-module --draws 10",
        "daily pv-ro",
        "sweep pv-ro --vary array.panels=1,2",
    ):
        cli(f"{command} --weather w.csv --site {SITE} --out {command.split()[0]}")
    cli("run pv-module --weather https://127.0.0.1/w.csv", code=2)
    with pytest.raises(pytest.fail.Exception, match="A connection"):  # The guard itself works.
        socket.create_connection(("127.0.0.1", 9))
    sources = Path(plantsim.__file__).parent.rglob("*.py")
    reaching = ("import requests", "urllib.request", "http.client", "iotools.get_", "import httpx")
    assert [
        path.name for path in sources if any(each in path.read_text(encoding="utf-8") for each in reaching)
    ] == ["online.py"]
