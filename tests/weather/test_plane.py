"""Weather whose light was measured on a tilted plane."""

import json

import numpy as np
import pandas as pd
import pvlib
import pytest
from support import shared_file

import plantsim
from plantsim import InputError, read_weather
from plantsim.cli import main
from plantsim.reports import page

SITE, HOUR = (48.2, 16.4, 1), pd.Timedelta(hours=1)


def panels(tilt=30, azimuth=200, **more):
    return plantsim.load_design("pv-module", {"array": {"tilt_deg": tilt, "azimuth_deg": azimuth, **more}})


@pytest.fixture
def level(make):
    return make.weather(site=SITE)


@pytest.fixture
def tilted(level):
    """By pvlib, on the plane of `panels`."""
    sun = pvlib.solarposition.spa_python((level.index - HOUR / 2).tz_localize("UTC"), *SITE[:2]).set_axis(
        level.index
    )
    light = (level[name] for name in ("dni", "ghi", "dhi"))
    found = pvlib.irradiance.get_total_irradiance(
        30, 200, sun["apparent_zenith"], sun["azimuth"], *light, 1322, albedo=0.2, model="haydavies"
    )
    return found.fillna(0).join(level[["temp_air", "wind_speed"]])


@pytest.mark.parametrize("heading", ["poa_global", "Irradiance (W/m2)", "GTI", "In-plane sensor [W/m²]"])
@pytest.mark.parametrize("design", ["pv-ro", "solar-heater"])
def test_a_collector_in_the_plane_takes_its_light_as_measured(heading, design, tilted, save):
    path = save(tilted[["poa_global", "temp_air"]].rename(columns={"poa_global": heading}).to_csv())
    design = plantsim.load_design(design, {"array.tilt_deg": 31, "array.azimuth_deg": 200})
    result = plantsim.simulate(design, read_weather(path, site=SITE, plane="30,200"))
    np.testing.assert_allclose(
        result.hourly["incident_kwh"] / design.aperture_m2, tilted["poa_global"] / 1000, atol=1e-9
    )
    assert "plane" not in " ".join(result.summary["warnings"])
    assert abs(result.summary["balance_error_kwh"]) < 1e-6


@pytest.mark.parametrize(
    "design",
    [panels(20, 100), "lcpv-new", plantsim.load_design(panels(), {"pv.kwp": 1})],
    ids=["flat", "tracker", "beside"],
)
def test_any_other_is_estimated_with_a_warning(design):
    year = read_weather("greensboro")
    light = plantsim.simulate(panels(), year).hourly["poa_global_w_m2"]
    weather = read_weather(
        year.data[["temp_air", "wind_speed"]].assign(poa=light), site=year.site, plane=(30, 200)
    )
    found, true = (plantsim.simulate(design, each).summary for each in (weather, year))
    assert found["electricity_kwh"] == pytest.approx(
        true["electricity_kwh"], rel=0.2 if design == "lcpv-new" else 0.05
    )
    assert sum("transposed back" in text for text in found["warnings"]) == 1


def test_the_sensor_wins_over_ghi_only_with_plane(level, tilted):
    both = level.assign(poa=0.8 * tilted["poa_global"])
    light = [
        plantsim.simulate(panels(), read_weather(both, site=SITE, plane=plane)).hourly["poa_global_w_m2"]
        for plane in (None, "30,200")
    ]
    assert light[0].sum() == pytest.approx(tilted["poa_global"].sum(), rel=0.01)
    np.testing.assert_allclose(light[1], both["poa"], atol=1e-9)
    other = plantsim.simulate(panels(60), read_weather(both, site=SITE, plane="30,200")).summary
    assert (
        other["electricity_kwh"]
        == plantsim.simulate(panels(60), read_weather(level, site=SITE)).summary["electricity_kwh"]
    )
    assert "that sensor is not used" in other["warnings"][-1]


def pvgis(tilted, form, parts):
    names = (
        {"poa_direct": "Gb(i)", "poa_sky_diffuse": "Gd(i)", "poa_ground_diffuse": "Gr(i)"}
        if parts
        else {"poa_global": "G(i)"}
    )
    names |= {"temp_air": "T2m", "wind_speed": "WS10m"}
    rows = tilted[list(names)].rename(columns=names).assign(Int=0)
    rows = rows.set_axis((tilted.index - HOUR / 2).strftime("%Y%m%d:%H%M")).reset_index()
    if form == "json":
        fixed = {"slope": {"value": 30, "optimal": False}, "azimuth": {"value": 20, "optimal": False}}
        place = {"latitude": 48.2, "longitude": 16.4, "elevation": 0}
        inputs = {
            "location": place,
            "meteo_data": {"radiation_db": "PVGIS-SARAH3"},
            "mounting_system": {"fixed": fixed},
        }
        return json.dumps(
            {"inputs": inputs, "outputs": {"hourly": rows.to_dict("records")}, "meta": {"inputs": {}}}
        )
    return (
        "Latitude (decimal degrees):\t48.200\nLongitude (decimal degrees):\t16.400\nElevation "
        "(m):\t0\nRadiation database:\tPVGIS-SARAH3\n\n\nSlope: 30 deg. (optimum)\nAzimuth: 20 deg. "
        f"\n{rows.to_csv(index=False)}\nT2m: 2-m air temperature (degree Celsius)\n"
    )


@pytest.mark.parametrize("parts", [True, False])
@pytest.mark.parametrize("form", ["csv", "json"])
@pytest.mark.parametrize("by_pvlib", [False, True])
def test_a_tilted_series_from_pvgis_states_its_plane(form, parts, by_pvlib, level, tilted, save):
    path = save(pvgis(tilted, form, parts))
    weather = read_weather(pvlib.iotools.read_pvgis_hourly(path, pvgis_format=form) if by_pvlib else path)
    assert (weather.describe()["plane_tilt_deg"], weather.describe()["plane_azimuth_deg"]) == (30, 200)
    light = plantsim.simulate(panels(), weather).hourly["poa_global_w_m2"]
    np.testing.assert_allclose(light, tilted["poa_global"], atol=1e-9)
    if parts:  # With the beam given, nothing is left to a split while the sun is well on the plane.
        noon = level.between_time("10:00", "15:00")
        np.testing.assert_allclose(
            weather.data.between_time("10:00", "15:00")[["dni", "ghi", "dhi"]],
            noon[["dni", "ghi", "dhi"]],
            rtol=0.01,
        )


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        (["poa"], {"site": SITE}, "--plane 30,180"),
        (["poa"], {"plane": "30,200"}, "--site"),
        (["poa"], {"site": SITE, "plane": "30,-20"}, "azimuth from 0 to 360"),
        (["poa_east", "poa_west"], {"site": SITE, "plane": "30,200"}, "--column poa_global=poa_east"),
        (["ghi", "S1"], {"site": SITE, "plane": "30,200"}, "no light on a plane.*'S1'"),
        (["S1"], {"site": SITE, "column": "poa_global=S1"}, "--plane TILT,AZIMUTH"),
        (["poa (lux)"], {"site": SITE, "plane": "30,200"}, "unit 'lux'"),
    ],
)
def test_what_is_lacking_is_named(columns, options, message, tilted):
    with pytest.raises(InputError, match=message):
        read_weather(tilted[["temp_air"]].assign(**dict.fromkeys(columns, tilted["poa_global"])), **options)


def test_a_folder_and_a_daily_record_keep_the_plane(tilted, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(page, "to_svg", lambda *_: b"")
    tilted[["poa_global", "temp_air"]].to_csv("w.csv")
    design = plantsim.load_design(
        panels(), {"weather": {"source": "w.csv", "site": "48.2,16.4,1", "plane": [30, 200]}}
    )
    result = plantsim.simulate(design)
    plantsim.save(result, "run")
    assert plantsim.simulate("run").summary == result.summary
    with pytest.raises(SystemExit, match="0"):
        main(
            [
                "daily",
                "run/design.toml",
                "--weather",
                "w.csv",
                "--site",
                "48.2,16.4,1",
                "--plane",
                "30,200",
                "--out",
                "record",
            ]
        )
    np.testing.assert_allclose(
        pd.read_csv("record/daily.csv")["electricity_kwh"], result.daily["electricity_kwh"]
    )


def test_the_albuquerque_year_from_its_plane_alone():
    design = plantsim.load_design(shared_file("plants-measured/pv-albuquerque/s1.toml"))
    plane = {"weather.plane": "35,180", "weather.column": ["ghi=none", "dni=none", "dhi=none"]}
    level, alone = (plantsim.simulate(each) for each in (design, plantsim.load_design(design, plane)))
    assert "worked back" in " ".join(alone.weather.notes)
    assert alone.summary["electricity_kwh"] == pytest.approx(level.summary["electricity_kwh"], rel=0.04)
