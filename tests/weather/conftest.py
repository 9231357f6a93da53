"""A made-up week of weather, and writers that put any weather into each format."""

import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pvlib
import pytest

LATITUDE, LONGITUDE, UTC_OFFSET = 36.5, -105.25, -7
HOUR = pd.Timedelta(hours=1)


def made_up(start="2019-07-10", days=7, minutes=60, site=(LATITUDE, LONGITUDE, UTC_OFFSET)):
    """Weather with passing cloud that obeys ghi = dhi + dni cos z, indexed by naive local interval starts."""
    step = pd.Timedelta(minutes=minutes)
    index = pd.date_range(start, periods=days * 1440 // minutes, freq=step, name="time")
    middles = (index + step / 2 - site[2] * HOUR).tz_localize("UTC")
    height = np.cos(np.radians(pvlib.solarposition.spa_python(middles, *site[:2])["zenith"].to_numpy())).clip(
        0
    )
    random = np.random.default_rng(1)
    dni = np.round(950 * height**0.3 * random.uniform(0.5, 1, len(index)))
    dhi = np.round(120 * height**0.5)
    hours = np.arange(len(index)) * minutes / 60
    columns = {
        "dni": dni,
        "ghi": np.round(dhi + dni * height),
        "dhi": dhi,
        "temp_air": np.round(20 - 8 * np.cos((hours - 3) * np.pi / 12) + random.uniform(0, 2, len(index)), 1),
        "wind_speed": np.round(random.uniform(0.5, 6, len(index)), 1),
    }
    return pd.DataFrame(columns, index=index)


def _rows(data, shift, line):
    return "".join(
        line(time + shift, row) + "\n" for time, row in zip(data.index, data.itertuples(), strict=True)
    )


def nsrdb(data, zone=UTC_OFFSET, minute=None):
    middle = (data.index[1] - data.index[0]) / 2 if minute is None else pd.Timedelta(minutes=minute)
    return (
        "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,"
        "DNI Units,Temperature "
        f"Units,Version\nNSRDB,1,-,-,-,{LATITUDE},{LONGITUDE},{zone},0,{UTC_OFFSET},w/m2,c,4.0.1\n"
        "Year,Month,Day,Hour,Minute,Clearsky DNI,DNI,DHI,GHI,Temperature,Wind Direction,Wind Speed\n"
    ) + _rows(
        data,
        middle + (zone - UTC_OFFSET) * HOUR,
        lambda t, r: (
            f"{t.year},{t.month},{t.day},{t.hour},{t.minute},1,{r.dni:g},{r.dhi:g},{r.ghi:g},"
            f"{r.temp_air},180,{r.wind_speed}"
        ),
    )


def station(data):
    return (
        "YYYY-MM-DD,HH:MM (LST),Zenith (deg),SUNY Glo (Wh/m^2),SUNY Dir (Wh/m^2),SUNY Dif (Wh/m^2),"
        "METSTAT Glo (Wh/m^2),METSTAT Dir (Wh/m^2),METSTAT Dif (Wh/m^2),METSTAT CSKY Dir (Wh/m^2),Meas Dir "
        "(Wh/m^2)\n"
    ) + _rows(
        data,
        0 * HOUR,
        lambda t, r: (
            f"{t:%Y-%m-%d},{t.hour + 1}:00,99.0,{r.ghi / 2},{r.dni / 2},{r.dhi / 2},"
            f"{r.ghi:g},{r.dni:g},{r.dhi:g},1,-9900"
        ),
    )


def sam(data):
    return (
        f"Source,City,lat,lon,tz,elev\nTMY2,Taos,{LATITUDE},{LONGITUDE},{UTC_OFFSET},0\n"
        "yr,mo,day,hr,gh,beam,df,tdry,twet,wspd,wdir\n"
    ) + _rows(
        data,
        0 * HOUR,
        lambda t, r: (
            f"{t.year},{t.month},{t.day},{t.hour},{r.ghi},{r.dni},{r.dhi},{r.temp_air},5,{r.wind_speed},9"
        ),
    )


def tmy3(data):
    return (
        f'723000,"TAOS, MUNICIPAL",NM,{UTC_OFFSET}.0,{LATITUDE},{LONGITUDE},0\n'
        "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),GHI source,DNI (W/m^2),DNI uncert (%),"
        "DHI (W/m^2),Dry-bulb (C),Wspd (m/s)\n"
    ) + _rows(
        data,
        0 * HOUR,
        lambda t, r: (
            f"{t:%m/%d/%Y},{t.hour + 1:02}:00,0,{r.ghi:g},1,{r.dni:g},8,{r.dhi:g},{r.temp_air},{r.wind_speed}"
        ),
    )


def tmy2(data):
    return " 23000 TAOS                   NM  -7 N 36 30 W 105 15     0\n" + _rows(
        data,
        0 * HOUR,
        lambda t, r: (
            f" {t:%y%m%d}{t.hour + 1:02}00000000{r.ghi:04.0f}A1{r.dni:04.0f}A1{r.dhi:04.0f}A1"
            f"{'0000?0' * 4}00A700A7{r.temp_air * 10:04.0f}A70050A7050A70790A7"
            f"180A7{r.wind_speed * 10:03.0f}A7"
            "0161A777777A70999999999013F8062F8000A788E7"
        ),
    )


def epw(data, comment="", shift=0 * HOUR):
    step = (data.index[1] - data.index[0]).seconds // 60
    return (
        f"LOCATION,Montaña,NM,USA,own,723000,{LATITUDE},{LONGITUDE},{UTC_OFFSET}.0,0\nDESIGN CONDITIONS,0\n"
        "TYPICAL/EXTREME PERIODS,0\nGROUND TEMPERATURES,0\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\nCOMMENTS 1,\n"
        f"COMMENTS 2,{comment}\nDATA PERIODS,1,{60 // step},Data,Sunday, 1/ 1,12/31\n"
    ) + _rows(
        data,
        shift,
        lambda t, r: (
            f"{t.year},{t.month},{t.day},{t.hour + 1},{t.minute + step},?9?9,{r.temp_air},99.9,999,"
            f"999999,0,0,9999,{r.ghi:g},{r.dni:g},{r.dhi:g},0,0,0,0,180,{r.wind_speed},0,0,9,9,9,9,9,0.1,0,88,999,0,1"
        ),
    )


def pvgis(data):
    return (
        f"Latitude (decimal degrees): {LATITUDE}\nLongitude (decimal degrees): {LONGITUDE}\nElevation (m): "
        "0\n"
        "Irradiance Time Offset (h): 0.5\nmonth,year\n7,2019\ntime(UTC),T2m,G(h),Gb(n),Gd(h),WS10m,WD10m\n"
        + _rows(
            data,
            -UTC_OFFSET * HOUR,
            lambda t, r: f"{t:%Y%m%d:%H%M},{r.temp_air},{r.ghi},{r.dni},{r.dhi},{r.wind_speed},10.0",
        )
        + "\nT2m: 2-m air temperature (degree Celsius)\n\nPVGIS (c) European Union, 2001-2025\n"
    )


def pvgis_json(data):
    names = {"temp_air": "T2m", "ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)", "wind_speed": "WS10m"}
    rows = data.rename(columns=names).assign(
        **{"time(UTC)": (data.index - UTC_OFFSET * HOUR).strftime("%Y%m%d:%H%M")}
    )
    place = {"latitude": LATITUDE, "longitude": LONGITUDE, "elevation": 0, "irradiance_time_offset": 0.5}
    return json.dumps({"inputs": {"location": place}, "outputs": {"tmy_hourly": rows.to_dict("records")}})


def plain(data, date_format="%Y-%m-%d %H:%M"):
    return data.to_csv(date_format=date_format, lineterminator="\n")


WRITERS = {
    "nsrdb": nsrdb,
    "nsrdb_utc": lambda data: nsrdb(data, zone=0),
    "station": station,
    "sam": sam,
    "tmy3": tmy3,
    "tmy2": tmy2,
    "epw": epw,
    "epw_pvgis": lambda data: epw(data, "Irradiance Time Offset (h):-0.5", -UTC_OFFSET * HOUR),
    "pvgis": pvgis,
    "pvgis_json": pvgis_json,
    "plain": plain,
}


@pytest.fixture(scope="session")
def make():
    """`make.weather(...)` makes up weather, and `make.nsrdb(data)` and so on give a file's text."""
    return SimpleNamespace(weather=made_up, site=(LATITUDE, LONGITUDE, UTC_OFFSET), **WRITERS)


@pytest.fixture(params=WRITERS)
def each_format(request):
    return request.param


@pytest.fixture
def week():
    return made_up()


@pytest.fixture
def save(tmp_path):
    def save(content, name="weather.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture(scope="session")
def same():
    def same(weather, expected):
        """Assert that the weather holds the expected columns at the expected local times."""
        assert list(weather.data.index.tz_localize(None)) == list(expected.index)
        np.testing.assert_allclose(weather.data[list(expected)], expected, atol=1e-6)

    return same
