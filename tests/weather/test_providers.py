"""Each provider's layout, filled with the same made-up weather, and read by pvlib too where it can."""

# ruff: noqa: E501 (a line of a file is kept on one line)

import json

import numpy as np
import pandas as pd
import pvlib
import pytest
from support import shared_file

from plantsim.base.errors import InputError
from plantsim.weather import read_weather
from plantsim.weather.formats.lambert import latitude_and_longitude

HOUR = pd.Timedelta(hours=1)
BERLIN, CAPE, DENVER = (52.4, 13.1, 1), (-33.9, 18.9, 2), (39.7, -105.2, -7)


def lines(data, hours, line):
    """A line for each row, whose stamp is `hours` after the local start of its interval."""
    rows = data.assign(bhi=data["ghi"] - data["dhi"]).itertuples()
    return "".join(line(row.Index + hours * HOUR, row) + "\n" for row in rows)


def nasa(data, clock="LST", unit="Wh/m^2", factor=1):
    legend = "".join(f"ALLSKY_SFC_SW_{name}     CERES All Sky ({unit}) \n" for name in ("DWN", "DNI", "DIFF"))
    return (
        f"-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates (month/day/year): 07/10/2019 through 07/12/2019 in {clock}\n"
        "Location: latitude  52.4   longitude 13.1 \nelevation from MERRA-2: Average for 0.5 x 0.625 degree "
        f"lat/lon region = 40.5 meters\nThe value for missing source data: -999 \n{legend}"
        "T2M     MERRA-2 Temperature at 2 Meters (C)\n-END HEADER-\n"
        "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DNI,ALLSKY_SFC_SW_DIFF,T2M,WS2M,WS10M\n"
    ) + lines(
        data,
        0 if clock == "LST" else -1,
        lambda t, r: (
            f"{t:%Y,%m,%d,%H},{r.ghi * factor},{r.dni * factor},{r.dhi * factor},{r.temp_air},0,{r.wind_speed}"
        ),
    )


def nasa_json(data):
    names = {"ghi": "ALLSKY_SFC_SW_DWN", "dni": "ALLSKY_SFC_SW_DNI", "temp_air": "T2M", "wind_speed": "WS10M"}
    table = data[list(names)].rename(columns=names).set_axis((data.index - HOUR).strftime("%Y%m%d%H"))
    units = dict(zip(table, ("Wh/m^2", "Wh/m^2", "C", "m/s"), strict=True))
    return json.dumps({
        "geometry": {"coordinates": [13.1, 52.4, 40.5]}, "properties": {"parameter": table.to_dict()},
        "header": {"fill_value": -999.0, "time_standard": "UTC"},
        "parameters": {name: {"units": unit} for name, unit in units.items()},
    })  # fmt: skip


def open_meteo(data, hours=1, zone="Europe/Berlin", beam="direct_normal_irradiance", tail=""):
    return (
        f"latitude,longitude,elevation,utc_offset_seconds,timezone\n52.4,13.1,38,{hours * 3600},{zone}\n\n"
        f"time,temperature_2m (°C),shortwave_radiation{tail} (W/m²),{beam}{tail} (W/m²),wind_speed_10m (km/h)\n"
        + lines(
            data,
            hours - bool(tail) / 2,
            lambda t, r: (
                f"{t:%Y-%m-%dT%H:%M},{r.temp_air},{r.ghi},{r.dni if 'normal' in beam else r.bhi},{r.wind_speed * 3.6}"
            ),
        )
        + "\ntime,temperature_2m_max (°C)\n2019-07-10,30.1\n"
    )


def open_meteo_json(data):
    names = {"temp_air": "temperature_2m", "ghi": "shortwave_radiation", "dni": "direct_normal_irradiance"}
    hourly = data.rename(columns=names | {"wind_speed": "wind_speed_10m"})[
        [*names.values(), "wind_speed_10m"]
    ]
    return json.dumps({
        "latitude": 52.4, "longitude": 13.1, "utc_offset_seconds": 0, "timezone": "GMT",
        "hourly_units": {"time": "iso8601", "temperature_2m": "°C", "wind_speed_10m": "m/s"},
        "hourly": {"time": list(data.index.strftime("%Y-%m-%dT%H:%M"))} | hourly.to_dict("list"),
    }, indent=1)  # fmt: skip


def era5(data):
    return "valid_time,t2m,ssrd,fdir,u10,v10,latitude,longitude\n" + lines(
        data,
        0,
        lambda t, r: (
            f"{t},{r.temp_air + 273.15},{r.ghi * 3600},{r.bhi * 3600},{r.wind_speed * 0.6},{r.wind_speed * -0.8},52.4,13.1"
        ),
    )


def cams(data):
    step = data.index[1] - data.index[0]
    return (
        "# Latitude (positive North, ISO 19115): 52.4\n# Longitude (positive East, ISO 19115): 13.1\n"
        "# Altitude (m): 39.00\n# Time reference: Universal time (UT)\n"
        f"# Summarization (integration) period: 0 year 0 month 0 day 0 h {step.seconds // 60} min 0 s\n"
        "# Observation period;TOA;Clear sky GHI;GHI;BHI;DHI;BNI\n"
    ) + lines(
        data * (step / HOUR),
        -1,
        lambda t, r: (
            f"{t:%Y-%m-%dT%H:%M:%S}.0/{t + step:%Y-%m-%dT%H:%M:%S}.0;1;1;{r.ghi};{r.bhi};{r.dhi};{r.dni}"
        ),
    )


def solargis(data, day="Date"):
    return (
        "#File type: Solargis_TS60\n#Latitude: 52.4\n#Longitude: 13.1\n#Columns:\n"
        "#Time - time reference UTC+1, time step 60 min\n#GHI - Global [Wh/m2], no data value -9\n#Data:\n"
        f"{day};Time;GHI;DNI;DIF;TEMP;WS\n"
    ) + lines(
        data,
        0.5,
        lambda t, r: (
            f"{t:{'%j' if day == 'Day' else '%d.%m.%Y'};%H:%M};{r.ghi};{r.dni};{r.dhi};{r.temp_air};{r.wind_speed}"
        ),
    )


def solaranywhere(data):
    return (
        '0,Town,NA,1,52.4,13.1,41,"Data Version: 3.6 / LatLon Resolution: 0.01 / Averaging Method: End of Period"\n'
        "ObservationTime(LST),Global Horizontal Irradiance (GHI) W/m2,Direct Normal Irradiance (DNI) W/m2,"
        "AmbientTemperature (deg C),WindSpeed (m/s),Clear Sky GHI,ObservationTime(GMT)\n"
    ) + lines(
        data,
        1,
        lambda t, r: (
            f"{t:%m/%d/%Y %H:%M},{r.ghi},{r.dni},{r.temp_air},{r.wind_speed},1,{t - HOUR:%m/%d/%Y %H:%M}"
        ),
    )


def ninja(data):
    return (
        "# Renewables.ninja Weather (Point API) - 52.400, 13.100 - Version: 1.0\n"
        "# Units: time in UTC, local_time in Europe/Berlin, t2m in °C, swgdn in W/m²\n"
        "time,local_time,t2m,swgdn,wind_speed\n"
    ) + lines(
        data,
        -1,
        lambda t, r: f"{t:%Y-%m-%d %H:%M},{t + 2 * HOUR:%Y-%m-%d %H:%M},{r.temp_air},{r.ghi},{r.wind_speed}",
    )


def pvgis_hourly(data, slope=0):
    return (
        "Latitude (decimal degrees):\t52.400\nLongitude (decimal degrees):\t13.100\nElevation (m):\t38\n"
        f"Radiation database:\tPVGIS-SARAH3\n\n\nSlope: {slope} deg. \nAzimuth: 0 deg. \n"
        "time,Gb(i),Gd(i),Gr(i),H_sun,T2m,WS10m,Int\n"
        + lines(
            data, -0.5, lambda t, r: f"{t:%Y%m%d:%H%M},{r.bhi},{r.dhi},0.0,1,{r.temp_air},{r.wind_speed},0.0"
        )
        + "\nGb(i): Beam (direct) irradiance on the inclined plane (plane of the array) (W/m2)\n"
    )


def dwd(data, place="Lage: 52°24'N <- B.  13°06'O <- L.    80 Meter über NN"):
    return f"{place}\n\nMM DD HH     t    p   WG  RF    B    D   A\n***\n" + lines(
        data,
        0,
        lambda t, r: (
            f"{t.month:2} {t.day:2} {t.hour + 1:2} {r.temp_air:5} 1005 {r.wind_speed:4} 50 {r.bhi:4.0f} {r.dhi:4.0f} 320"
        ),
    )


def sauran(data):
    return (
        "ABC - A university,Latitude: -33.9,Longitude: 18.9,Elevation: 120 m\n"
        "TmStamp,RecNum,TrackerWM_Avg,Tracker2WM_Avg,SunWM_Avg,AirTC_Avg,WS_ms_S_WVT\n"
        ",,W/m^2,W/m^2,W/m^2,Deg C,meters/second\nTmStamp,RecNum,Avg,Avg,Avg,Avg,WVc\n"
    ) + lines(data, 1, lambda t, r: f"{t:%d/%m/%Y %H:%M:%S},1,{r.dni},0,{r.ghi},{r.temp_air},{r.wind_speed}")


def toa5(data):
    return (
        '"TOA5","Roof","CR1000","1","Std.32","CPU:a.CR1","1","Hourly"\n'
        '"TIMESTAMP","RECORD","AirTF_Avg","SlrkW_Avg","DNI_Avg","WS_ms_Avg"\n'
        '"TS","RN","Deg F","kW/m^2","W/m^2","meters/second"\n"","","Avg","Avg","Avg","Avg"\n'
    ) + lines(data, 1, lambda t, r: f'"{t}",1,{r.temp_air * 1.8 + 32},{r.ghi / 1000},{r.dni},{r.wind_speed}')


def midc(data, raw=False):
    return (
        f"{',Year,DOY' if raw else 'DATE (MM/DD/YYYY)'},MST,Global 40-South PSP [W/m^2],"
        "Global CMP22 (vent/cor) [W/m^2],Direct NIP [W/m^2],Temperature @ 50m [deg C],Temperature @ 2m [deg C],"
        "Avg Wind Speed @ 3m [m/s]\n"
    ) + lines(
        data,
        0,
        lambda t, r: (
            f"{t:{'0,%Y,%j,%H%M' if raw else '%m/%d/%Y,%H:%M'}},1,{r.ghi},{r.dni},1,{r.temp_air},{r.wind_speed}"
        ),
    )


def surfrad(data):
    return " Town\n   39.70  105.20 1700 m version 1\n" + lines(
        data,
        7 + (data.index[1] - data.index[0]) / HOUR,
        lambda t, r: (
            f" {t:%Y %j %m %d %H %M} 0.0 60.0 {r.ghi} 0 1.0 0 {r.dni} 0 {r.dhi} 0 {'-9999.9 1 ' * 11}"
            f"{r.temp_air} 0 50.0 0 {r.wind_speed} 0 180.0 0 820.0 0"
        ),
    )


# How each is written, its site, its step in minutes, and what it lacks.
LAYOUTS = {
    "nasa": (nasa, BERLIN, 60, ""),
    "nasa_utc_mj": (
        lambda data: nasa(data, "UTC", "MJ/hr", 0.0036).replace("WS10M\n", "WS10M\n,-,-,-,-,-,-,-,-,-\n"),
        BERLIN,
        60,
        "",
    ),
    "nasa_json": (nasa_json, BERLIN, 60, ""),
    "open_meteo": (open_meteo, BERLIN, 60, ""),
    "open_meteo_summer": (lambda data: open_meteo(data, 2), BERLIN, 60, ""),
    "open_meteo_gmt": (lambda data: open_meteo(data, 0, "GMT"), BERLIN, 60, ""),
    "open_meteo_level": (lambda data: open_meteo(data, beam="direct_radiation"), BERLIN, 60, "dni"),
    "open_meteo_instant": (lambda data: open_meteo(data, tail="_instant"), BERLIN, 60, ""),
    "open_meteo_json": (open_meteo_json, BERLIN, 60, ""),
    "era5": (era5, BERLIN, 60, "dni"),
    "cams": (cams, BERLIN, 15, "temp_air wind_speed"),
    "solargis": (solargis, BERLIN, 60, ""),
    "solargis_tmy": (lambda data: solargis(data, "Day"), BERLIN, 60, ""),
    "solaranywhere": (solaranywhere, BERLIN, 60, ""),
    "ninja": (ninja, BERLIN, 60, "dni"),
    "pvgis_hourly": (pvgis_hourly, BERLIN, 60, "dni"),
    "dwd_2010": (dwd, BERLIN, 60, "dni"),
    "dwd_2015": (
        lambda data: dwd(data, "Rechtswert : 4203500 Meter\nHochwert : 2847500 Meter"),
        BERLIN,
        60,
        "dni",
    ),
    "sauran": (sauran, CAPE, 60, ""),
    "toa5": (toa5, CAPE, 60, "site"),
    "midc": (midc, DENVER, 10, "site"),
    "midc_raw": (lambda data: midc(data, raw=True), DENVER, 10, "site"),
    "surfrad": (surfrad, DENVER, 3, ""),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_providers_file_gives_its_site_and_weather(layout, make, save, same):
    write, site, minutes, lacks = LAYOUTS[layout]
    data = make.weather("1990-07-10", 3, minutes, site)
    weather = read_weather(save(write(data)), site=site if lacks == "site" else None)
    found = (weather.site.latitude, weather.site.longitude, weather.site.utc_offset)
    assert found == pytest.approx(site, abs=0.01)
    same(weather, data.drop(columns=["dhi", *lacks.split()], errors="ignore"))
    assert ["DNI is absent" in warning for warning in weather.warnings] == [True] * (lacks == "dni")
    if layout != "ninja":  # it has ghi alone
        assert weather.data["dni"].sum() == pytest.approx(data["dni"].sum(), rel=0.02)


@pytest.mark.parametrize(
    ("layout", "reader", "ends"),
    [
        ("cams", pvlib.iotools.read_cams, False),
        ("solaranywhere", pvlib.iotools.read_solaranywhere, True),
        ("surfrad", pvlib.iotools.read_surfrad, True),
    ],
)
def test_pvlib_reads_the_same_and_its_pair_can_be_passed(layout, reader, ends, make, save):
    write, site, minutes, _ = LAYOUTS[layout]
    file = save(write(make.weather(days=3, minutes=minutes, site=site)))
    ours, (theirs, metadata) = read_weather(file), reader(file)
    assert (ours.data.index + pd.Timedelta(minutes=minutes * ends) == theirs.index).all()
    np.testing.assert_allclose(ours.data[["dni", "ghi"]], theirs[["dni", "ghi"]])
    from_pair = read_weather((theirs, metadata))
    assert (from_pair.data.index == ours.data.index).all()
    assert from_pair.site.longitude == ours.site.longitude


@pytest.mark.parametrize("raw", [False, True])
def test_midc_agrees_with_pvlib(raw, make, save):
    file = save(midc(make.weather(days=1, minutes=10), raw))
    ours, theirs = read_weather(file).data, pvlib.iotools.read_midc(file, raw_data=raw)
    assert (ours.index == theirs.index).all()
    np.testing.assert_allclose(ours["dni"], theirs["Direct NIP [W/m^2]"])


def test_pvgis_hourly_agrees_with_pvlib(make, save):
    data = make.weather(site=BERLIN)
    file = save(pvgis_hourly(data))
    ours, theirs = read_weather(file).data, pvlib.iotools.read_pvgis_hourly(file)[0]
    assert (ours.index + HOUR / 2 == theirs.index).all()
    np.testing.assert_allclose(ours["ghi"], theirs["poa_direct"] + theirs["poa_sky_diffuse"])


def test_the_dwds_grid():
    """The expected values are PROJ's, for EPSG:3034."""
    assert latitude_and_longitude(4201500, 2848500) == pytest.approx((52.412353, 13.066407), abs=1e-6)
    assert latitude_and_longitude(3670500, 2242500) == pytest.approx((46.719833, 5.545189), abs=1e-6)


def test_a_steady_beam_is_recovered_from_its_hourly_means_on_the_horizontal():
    minutes = pd.date_range("2019-06-10 00:00:30", periods=1440, freq="min", tz="Etc/GMT-1")
    height = np.cos(np.radians(pvlib.solarposition.spa_python(minutes, *BERLIN[:2])["zenith"])).clip(lower=0)
    weather = read_weather((800 * height).resample("h").mean().rename("bhi"), site=BERLIN)
    np.testing.assert_allclose(weather.data["dni"][5:19], 800, rtol=3e-4)


def test_era5_land_sums_from_midnight(make, save):
    data = make.weather(days=3, site=BERLIN)
    summed = data["ghi"].groupby((data.index - HOUR).date).cumsum()
    weather = read_weather(save(era5(data.assign(ghi=summed, dhi=summed)).replace("fdir", "other")))
    np.testing.assert_allclose(weather.data["ghi"][-71:], data["ghi"][-71:])


def test_a_code_holds_only_for_the_columns_that_it_is_stated_for(make, save):
    data = make.weather(days=3, site=BERLIN)
    truth = data["ghi"].copy()
    data.loc["2019-07-11 12:00", ["ghi", "dni", "dhi", "temp_air"]] = -9
    weather = read_weather(save(solargis(data)))
    assert weather.data["temp_air"].min() == -9
    assert weather.data["ghi"].iloc[36] == pytest.approx(truth.iloc[[35, 37]].mean(), rel=0.04)


def test_what_stands_above_a_table_of_ones_own_is_used(make, save, same):
    data = make.weather(days=3, site=BERLIN)[["dni", "temp_air"]]
    written = data.assign(dni=data["dni"] / 1000).set_axis(data.index + 2 * HOUR)
    written.iloc[1, 0] = -88
    above = (
        "# Latitude 52°24'N  Longitude: 13.1 E\n# Time zone: Europe/Berlin\n# No data: -88\n"
        "# Stamps mark the end of the interval\n# dni: direct normal [kW/m2]\n"
    )
    weather = read_weather(save(above + make.plain(written)))
    same(weather, data)
    assert str(weather.site) == "52.4, 13.1, UTC+1"
    assert weather.warnings == []


def test_files_that_people_brought():
    index = shared_file("cases/weather/index.csv")
    for case in pd.read_csv(index).fillna({"options": ""}).itertuples():
        weather = read_weather(index.parent / case.file, site=case.options.removeprefix("--site=") or None)
        found = weather.describe()
        exact = ("rows", "latitude", "longitude", "utc_offset")
        assert [found[key] for key in exact] == pytest.approx([getattr(case, key) for key in exact]), (
            case.file
        )
        late = weather.data.index[0].tz_localize(None) - pd.Timestamp(case.start)
        assert abs(late.total_seconds()) <= (60 if case.file == "surfrad.dat" else 0), case.file
        slack = {"epw_one_dawn_spike.epw": 0.2, "solargis_no_data_code.csv": 0.3, "nasa_power_mj.csv": 0.05}
        slack |= {"dwd_try.dat": 0.02, "pvgis_hourly_flat.csv": 0.02}  # ghi is the sum of two rounded columns
        within = slack.get(case.file, 0.011)
        assert found["ghi_kwh_m2"] == pytest.approx(case.ghi_kwh_m2, abs=within), case.file
        if case.dni_derived == "yes":
            within = case.dni_kwh_m2 * (0.2 if "DIRINT" in weather.warnings[0] else 0.03)
        assert found["dni_kwh_m2"] == pytest.approx(case.dni_kwh_m2, abs=within), case.file
        assert len(weather.warnings) == (case.dni_derived == "yes" or "spike" in case.file), case.file
        if not np.isnan(case.mean_air_c):
            assert found["temp_air_mean_c"] == pytest.approx(case.mean_air_c, abs=0.011), case.file


@pytest.mark.parametrize("layout", ["cams", "pvgis_hourly", "midc", "era5", "ninja"])
def test_a_title_and_another_order_of_columns_change_nothing(layout, make, save):
    write, site, minutes, _ = LAYOUTS[layout]
    text, mark = write(make.weather(days=2, minutes=minutes, site=site)), ";" if layout == "cams" else ","
    width = text.splitlines()[20].count(mark)
    turned = [
        mark.join(line.split(mark)[::-1]) if line.count(mark) == width else line for line in text.splitlines()
    ]
    expected = read_weather(save(text), site=site).data
    pd.testing.assert_frame_equal(
        read_weather(save("\n".join(["My site", *turned])), site=site).data, expected
    )


def test_ninjas_local_time_serves_where_its_utc_column_is_gone(make, save, same):
    data = make.weather(days=2, site=BERLIN)
    same(read_weather(save(ninja(data).replace("\ntime,", "\nother,"))), data[["ghi"]])


def test_a_station_number_under_its_names_is_no_tmy3_line(tmp_path):
    rows = "".join(f"2001,3,1,{hour},0,0,12\n" for hour in range(24))
    (tmp_path / "sam.csv").write_text(
        "Location,City,Region,Country,Lat,Lng,tz,Elevation,Source\n"
        f"94150,Gove,NT,Australia,-12.3,136.8,9.5,52,Ours\nYear,Month,Day,Hour,Beam,Diffuse,Tdry\n{rows}"
    )
    site = read_weather(tmp_path / "sam.csv").site
    assert (site.latitude, site.longitude, site.utc_offset, site.elevation) == (-12.3, 136.8, 9.5, 52)


def test_knmis_tenths_and_hours_that_end_in_utc(make, save):
    data = make.weather(site=(52.1, 5.18, 1))
    top = "# STN  LON(east)  LAT(north)  ALT(m)  NAME\n# 260  5.180  52.100  1.90  De Bilt\n# STN,YYYYMMDD,   HH,   DD,   FH,    T,    Q,   RH\n"

    def line(t, r):
        return f"  260,{t:%Y%m%d},{t.hour + 1:5},  240,{r.wind_speed * 10:5.0f},{r.temp_air * 10:5.0f},{r.ghi * 0.36:.2f},    3"

    weather = read_weather(save(top + lines(data, -1, line)))
    assert str(weather.site) == "De Bilt (52.1, 5.18, UTC+1)" and "relative_humidity" not in weather.data
    assert weather.data.index[0].tz_localize(None) == data.index[0]
    np.testing.assert_allclose(
        weather.data[["ghi", "temp_air", "wind_speed"]], data[["ghi", "temp_air", "wind_speed"]]
    )


@pytest.mark.parametrize("mark", ["\t", " "])
def test_davis_header_of_two_rows(mark, make, save):
    data = make.weather(site=BERLIN)[3:]
    rows = [
        ["", "", "Temp", "Hi", "Low", "Solar", "Hi Solar"],
        ["Date", "Time", "Out", "Temp", "Temp", "Rad.", "Rad."],
    ]
    rows += [
        [f"{t + HOUR:%d.%m.%y}", f"{t + HOUR:%H:%M}", r.temp_air, 40, -5, r.ghi, 999]
        for t, r in data.iterrows()
    ]
    weather = read_weather(
        save(
            "".join(
                mark.join(f"{cell:>{9 * (mark == ' ')}}" if mark == " " else str(cell) for cell in row) + "\n"
                for row in rows
            )
        ),
        site=BERLIN,
    )
    assert weather.data.index[0].tz_localize(None) == data.index[0]
    np.testing.assert_allclose(weather.data[["ghi", "temp_air"]], data[["ghi", "temp_air"]])


@pytest.mark.parametrize("form", ["to_csv", "to_json"])
def test_times_under_unknown_headings_in_any_column(form, make, save):
    data = make.weather()
    table = data.assign(Dzien=data.index.strftime("%d.%m.%Y"), Godz=data.index.strftime("%H:%M"))
    weather = read_weather(
        save(table.to_csv(index=False) if form == "to_csv" else table.to_json(orient="records"))
    )
    assert list(weather.data.index.tz_localize(None)) == list(data.index)
    np.testing.assert_allclose(weather.data[list(data)], data)


def test_the_unit_of_a_named_column_is_never_ignored(make, save):
    path = save(make.weather().rename(columns={"dni": "Sonde (klx)"}).to_csv())
    with pytest.raises(InputError, match="unit 'klx'"):
        read_weather(path, column="dni=Sonde")
