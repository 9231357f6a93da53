"""A plant's log, as loggers write it."""

import json

import numpy as np
import pandas as pd
import pvlib
import pytest
from CoolProp.CoolProp import PropsSI
from support import GRAZ, GRAZ_SITE, shared_file

import plantsim

SITE = "40,-4,1"
FIELD = plantsim.load_design(
    "solar-heater", {"array.panels": 20, "array.tilt_deg": 35, "array.soiling_fraction": 0}
)
NAMES = {"poa_global": "G", "poa_diffuse": "Gd", "temp_air": "Ta:K", "inlet_temp_c": "Tin:°F"}
NAMES |= {"outlet_temp_c": "Tout", "flow_kg_s": "V:m³/h", "time": "when"}


def tidy(day="2024-03-20"):
    """Two clear days, with the angle of incidence from pvlib and the fluid from CoolProp."""
    time = pd.date_range(day, periods=288, freq="10min", tz="Etc/GMT-1")
    place = pvlib.location.Location(40, -4)
    sun, sky = (get(time + pd.Timedelta("5min")) for get in (place.get_solarposition, place.get_clearsky))
    angles = (35, 180, sun["apparent_zenith"], sun["azimuth"])
    light = pvlib.irradiance.get_total_irradiance(*angles, sky["dni"], sky["ghi"], sky["dhi"]).set_axis(time)
    log = light[["poa_global", "poa_diffuse"]].assign(aoi=pvlib.irradiance.aoi(*angles).to_numpy())
    log = log.assign(dni=sky["dni"].to_numpy(), temp_air=12.0, wind_speed=2.0, inlet_temp_c=50.0)
    log["flow_kg_s"] = np.where(log["poa_global"] > 300, 0.6, 1e-4)
    log["outlet_temp_c"] = 50 + log["poa_global"] / 100
    capacity = PropsSI(
        "C", "T", 273.15 + 50 + log["poa_global"].to_numpy() / 200, "P", 3e5, "INCOMP::MPG[0.4]"
    )
    return log.assign(heat_w=log["flow_kg_s"] * capacity * (log["outlet_temp_c"] - 50))


def as_logged(log):
    density = PropsSI("D", "T", 323.15, "P", 3e5, "INCOMP::MPG[0.4]")
    columns = {
        "when": log.index.tz_convert("UTC").strftime("%d.%m.%Y %H:%M"),
        "G": log["poa_global"],
        "Gd": log["poa_diffuse"],
        "Ta": log["temp_air"] + 273.15,
        "Tin": log["inlet_temp_c"] * 1.8 + 32,
        "Tout": log["outlet_temp_c"],
        "V": log["flow_kg_s"] / density * 3600,
        "Wind (km/h)": log["wind_speed"] * 3.6,
    }
    return pd.DataFrame(columns).reset_index(drop=True)


def replayed(log, design=FIELD, **options):
    return plantsim.replay(design, log, **{"array": True, "site": SITE} | options)


def test_a_loggers_file_gives_what_the_tidy_log_gives(tmp_path):
    log = tidy()
    as_logged(log).to_csv(tmp_path / "log.csv", sep=";", decimal=",", index=False)
    found, known = replayed(tmp_path / "log.csv", column=NAMES, time_zone="UTC"), replayed(log)
    pumped = log["heat_w"][log["flow_kg_s"] > 0.1]
    assert found["heat_measured_kwh"] == pytest.approx(pumped.sum() / 6000, rel=2e-3)
    assert found["heat_model_kwh"] == pytest.approx(known["heat_kwh"], rel=1e-3)
    assert [row["day"] for row in found["daily"]] == ["2024-03-20", "2024-03-21"]
    assert found["daily"][0]["measured_heat_kwh"] == pytest.approx(
        pumped["2024-03-20"].sum() / 6000, rel=2e-3
    )
    assert found["monthly"][0]["heat_kwh"] == pytest.approx(found["heat_kwh"])
    assert sum(row["measured_heat_w"] is not None for row in found["series"]) == len(pumped)
    json.dumps(dict(found), allow_nan=False)


def test_bad_rows_are_skipped_and_counted():
    log = as_logged(tidy()).astype(object)
    for row, (name, cell) in enumerate([("G", "fault"), ("Ta", -9999), ("V", 65535), ("Tin", None)], 14):
        log.loc[5 * row, name] = cell
    log.loc[60, "Tout"], log.loc[61, "Gd"] = 850, -400
    found = replayed(pd.concat([log, log.iloc[:1]]), column=NAMES, time_zone="UTC")
    assert (found["rows"], found["rows_skipped"]) == (284, 5)
    assert any("4 of 288 rows were skipped" in text for text in found["warnings"])
    good = tidy().drop(tidy().index[[60, 70, 75, 80, 85]]).query("flow_kg_s > 0.1")
    assert found["measured_heat_kwh"] == pytest.approx(good["heat_w"].sum() / 6000, rel=2e-3)


@pytest.mark.parametrize(("absent", "within"), [(["poa_diffuse"], 1e-4), (["poa_diffuse", "dni"], 0.02)])
def test_the_diffuse_light_is_derived_where_it_is_not_logged(absent, within):
    found = replayed(tidy().drop(columns=["aoi", *absent]))
    assert found["heat_kwh"] == pytest.approx(replayed(tidy())["heat_kwh"], rel=within)


def test_rows_shade_a_field_in_winter_and_not_a_lone_collector():
    log, rows = tidy("2024-12-20"), plantsim.load_design(FIELD, {"array.ground_cover": 0.7})
    assert replayed(log, rows)["heat_kwh"] < 0.7 * replayed(log)["heat_kwh"]
    assert replayed(log, rows, array=False)["heat_kwh"] == replayed(log, array=False)["heat_kwh"]


def test_dirt_takes_its_share_of_the_light():
    dirty, dim = plantsim.load_design(FIELD, {"array.soiling_fraction": 0.1}), tidy()
    dim[["poa_global", "poa_diffuse"]] *= 0.9
    assert replayed(tidy(), dirty)["heat_kwh"] == pytest.approx(replayed(dim)["heat_kwh"])


def test_a_fields_log_without_array_is_warned_of():
    assert "add --array" in replayed(tidy(), array=False)["warnings"][0]
    assert not any("times that modelled" in text for text in replayed(tidy())["warnings"])


def test_a_clock_far_from_the_sun_is_warned_of():
    found = replayed(tidy().drop(columns="aoi"), shift_minutes=240)
    assert any("daylight while the sun is down" in text for text in found["warnings"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"site": None}, "Give --site"),
        ({"column": NAMES | {"flow_kg_s": "V:furlongs"}}, "unit 'furlongs' is not known"),
        ({"column": NAMES | {"poa_global": "Gx"}}, "no such column"),
        ({"column": NAMES | {"inlet_temp_c": "Tin:K"}}, "in most rows it is outside"),
        ({"column": NAMES | {"outlet_temp_c": "none"}}, "no measured output"),
        ({"column": {"time": "when"}}, "Its columns are 'when', 'G'"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_remedy(options, message):
    with pytest.raises(plantsim.InputError, match=message):
        replayed(as_logged(tidy()), **{"column": NAMES} | options)


def test_the_measured_field_replays_as_it_was_logged():
    names = {
        "poa_global": "rd_gti",
        "poa_diffuse": "rd_dti",
        "temp_air": "te_amb:K",
        "inlet_temp_c": "te_in:K",
    }
    names |= {"outlet_temp_c": "te_out:K", "flow_kg_s": "vf:m3/s", "wind_speed": "ve_wind"}
    found = replayed(shared_file("field-measured/as_logged.csv"), GRAZ, site=GRAZ_SITE, column=names)
    # The publisher's own fluid gives 2,643 kWh, and is within 1.2 % of ours.
    assert found["heat_measured_kwh"] == pytest.approx(2643, rel=0.015)
    assert found["heat_model_kwh"] == pytest.approx(2643, rel=0.07)


@pytest.mark.parametrize("month", ["march", "may", "july"])
def test_the_certificate_gives_the_measured_months(month):
    found = replayed(shared_file(f"field-measured/{month}.csv"), GRAZ, site=GRAZ_SITE)
    assert found["heat_model_kwh"] == pytest.approx(found["heat_measured_kwh"], rel=0.07)


@pytest.mark.parametrize("heading", ["flow_kg_s (lb/min)", "flow_kg_s [kW]"])
def test_a_unit_in_a_heading_that_is_not_known_is_refused(heading):
    with pytest.raises(plantsim.InputError, match="flow_kg_s: the unit"):
        replayed(tidy().rename(columns={"flow_kg_s": heading}))
